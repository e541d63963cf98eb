"""The layout that ``docs/internals.md`` states: layers, no cycles, and no reaching in."""

import ast
import graphlib
import re

from reference import ROOT

LAYERS = [
    "__main__ cli capi sklearn _networkx",
    "__init__",
    "_released _wiring",
    "experiments",
    "io plot",
    "baselines communities",
    "clustering cut_trees dendrogram generator",
    "flow metrics",
    "editing",
    "events graph partition forest",
    "saving",
    "_exact _names stats",
    "_core",
    "_native _utils _cython",
]
PACKAGE = ROOT / "cutclust"
SOURCES = [path for path in PACKAGE.rglob("*") if path.suffix in (".py", ".pyx", ".pxd")]
IMPORT = re.compile(
    r"^[ \t]*(?:from (cutclust\S*) c?import (\([^)]*\)|.*)|c?import (cutclust\S*))", re.M
)
BY_NAME = re.compile(r"import_module|__import__")


def module_of(path):
    return ".".join(path.relative_to(ROOT).with_suffix("").parts).removesuffix(".__init__")


MODULES = set(map(module_of, SOURCES))


def part_of(module):
    return [*module.split("."), "__init__"][1]


def imports_in(text):
    """Of the package's own modules, at any depth: in functions and for type checkers too."""
    for origin, names, whole in IMPORT.findall(text):
        for name in re.findall(r"(\w+)(?: as \w+)?", names.partition("#")[0]) or [""]:
            yield f"{origin}.{name}" if f"{origin}.{name}" in MODULES else origin or whole


def all_imports():
    return {(module_of(p), other) for p in SOURCES for other in imports_in(p.read_text("utf-8"))}


def test_imports_inside_functions_are_seen():
    text = "def f():\n    from cutclust.io import (\n        read,\n        write_graph,\n    )\n"
    assert list(imports_in(text + "    import cutclust.cli\n")) == [
        "cutclust.io.read",
        "cutclust.io",
        "cutclust.cli",
    ]


def test_imports_run_downward():
    depth = {part: i for i, layer in enumerate(LAYERS) for part in layer.split()}
    upward = [pair for pair in all_imports() if depth[part_of(pair[1])] < depth[part_of(pair[0])]]
    assert len(SOURCES) > 100
    assert upward == []
    by_name = {path.name for path in SOURCES if BY_NAME.search(path.read_text("utf-8"))}
    assert by_name == {"__init__.py", "_released.py", "extras.py"}


def test_no_modules_or_packages_import_each_other():
    for name_of in (str, part_of):
        order = graphlib.TopologicalSorter()
        for module, other in all_imports():
            # The debug build's checks are compiled into the module whose class they read.
            if name_of(module) != name_of(other) and not other.endswith("._invariants"):
                order.add(name_of(module), name_of(other))
        assert len(list(order.static_order())) > 20


def foreign_private_attributes(text):
    """Private attributes of other objects than `self`, which this file does not define."""
    code = re.sub(r'""".*?"""|"[\w.]*"|^ *(from|import) [^\n]*', "", text, flags=re.S | re.M)
    own = re.findall(r"(?:def |self\.|^ +(?=\w+: ))(_\w+)", code, re.M)
    used = re.findall(r"(?<!self)(?<!super\(\))(?<!sys)(?<=[\w)\]])\.(_[a-z]\w*)", code)
    return set(used) - {*own, "_replace", "_asdict", "_fields"}


def test_no_module_reaches_into_another():
    assert foreign_private_attributes("self._a = other._a + graph._csr") == {"_csr"}
    found = {
        module_of(path): foreign_private_attributes(path.read_text("utf-8")) for path in SOURCES
    }
    assert {module: names for module, names in found.items() if names} == {}


def test_the_root_stays_small_and_each_package_explains_itself():
    files = [path for path in PACKAGE.iterdir() if path.suffix not in ("", ".c", ".so")]
    assert len(files) <= 18
    for init in PACKAGE.glob("*/**/__init__.py"):
        text = ast.get_docstring(ast.parse(init.read_text("utf-8")))
        modules = {p.stem for p in SOURCES if p.parent == init.parent} - {"__init__"}
        assert {name for name in modules if f"`{name}`" not in text} == set(), init
        assert (ROOT / "tests" / init.relative_to(PACKAGE).parts[0]).is_dir()
