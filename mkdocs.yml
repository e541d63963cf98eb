site_name: cutclust
site_dir: build/site
strict: true

theme:
  name: material
  font: false
  features: [navigation.sections, navigation.footer, content.code.copy]

validation:
  omitted_files: warn
  absolute_links: warn
  unrecognized_links: warn
  anchors: warn

markdown_extensions:
  - pymdownx.highlight
  - pymdownx.superfences
  - toc:
      permalink: true
      slugify: !!python/object/apply:pymdownx.slugs.slugify { kwds: { case: lower } }

plugins:
  - search
  - mkdocstrings:
      handlers:
        python:
          paths: []  # the installed package, as compiled classes have docstrings too
          options:
            docstring_style: numpy
            docstring_section_style: list
            filters: ["!^_"]
            inherited_members: true
            members_order: source
            merge_init_into_class: true
            separate_signature: true
            show_bases: false
            show_root_full_path: false
            show_root_heading: true
            show_source: false

nav:
  - Overview: index.md
  - Tutorial: tutorial.md
  - How to:
      - communities.md
      - clustering.md
      - dynamic.md
      - streams.md
      - flows.md
      - cut-trees.md
      - paris.md
      - plots.md
      - generator.md
      - experiments.md
      - embedding.md
      - networkx.md
      - scikit-learn.md
  - Reference:
      - Python:
          - All names: api.md
          - api/graphs.md
          - api/communities.md
          - api/clustering.md
          - api/flows.md
          - api/trees.md
          - api/generator.md
          - api/modules.md
          - api/errors.md
      - command-line.md
      - formats.md
      - numbers.md
      - saving.md
      - performance.md
      - glossary.md
      - credits.md
  - Explanation:
      - methods.md
      - when-to-use.md
      - update-methods.md
      - internals.md
