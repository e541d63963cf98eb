"""List the cut clusterings of a graph at all values of alpha.

Each is a level of the hierarchy, and is printed with the exact range of alpha on which it holds.

Example: cutclust hierarchy examples/teams.txt -o tree.json
"""

import argparse

from cutclust import cut_hierarchy
from cutclust._utils.wording import counted, size_of
from cutclust.cli import arguments, inputs, picture
from cutclust.io.write import write_clustering, write_hierarchy


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--alpha",
        type=arguments.alpha_value,
        action="append",
        metavar="A",
        help="only this level; may be repeated",
    )
    parser.add_argument("--all", action="store_true", help="show every level, however many")
    parser.add_argument(
        "--max-size",
        type=arguments.positive_count,
        metavar="N",
        help="take the coarsest clusters of at most N vertices; -o then writes those",
    )
    arguments.add_output_option(parser, "each level's labels, or as .json the tree")
    arguments.add_jobs_option(parser)
    picture.add_option(parser, "clusters and modularity against alpha, and the tree")
    inputs.add_graph_arguments(parser)


def run(options: argparse.Namespace) -> int:
    arguments.check_outputs(options.file, options.output, options.plot)
    graph = inputs.load_graph(options)
    hierarchy = cut_hierarchy(
        graph, options.alpha, vertex_weights=options.vertex_weights, n_jobs=options.jobs
    )
    limited = hierarchy.coarsest(options.max_size) if options.max_size else None
    if options.output and limited:
        write_clustering(limited, options.output, graph=graph)
    elif options.output:
        write_hierarchy(hierarchy, options.output)
    print(f"{size_of(graph.n_vertices, graph.n_edges)}, {counted(len(hierarchy), 'level')}")
    print(hierarchy.table(None) if options.all else hierarchy.table())
    if limited:
        clusters, largest = counted(limited.n_clusters, "cluster"), limited.sizes.max(initial=0)
        print(f"at most {options.max_size:,} vertices each: {clusters}, largest {largest:,}")
    best = hierarchy.best()  # warns if every level is trivial
    picture.save(
        options.plot,
        lambda plot, ax: plot.hierarchy(hierarchy, ax=ax),
        lambda plot, ax: plot.dendrogram(hierarchy, limited or best, ax=ax),
        size=(10, 4.5),
    )
    return 0
