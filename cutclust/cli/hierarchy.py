"""List every level of a graph's hierarchy, with its exact range of alpha."""

import argparse

from cutclust import cut_hierarchy
from cutclust.cli import common
from cutclust.graph import counted
from cutclust.io.write import write_hierarchy


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--alpha",
        type=common.alpha_value,
        action="append",
        metavar="A",
        help="only this level; may be repeated",
    )
    parser.add_argument("--all", action="store_true", help="show every level, however many")
    parser.add_argument(
        "-o", "--output", type=common.result_path, help="write the tree (.json) or labels (.csv)"
    )
    common.add_graph_arguments(parser)


def run(options: argparse.Namespace) -> int:
    graph = common.load_graph(options)
    hierarchy = cut_hierarchy(graph, options.alpha, vertex_weights=options.vertex_weights)
    if options.output:
        write_hierarchy(hierarchy, options.output)
    print(f"{common.size_of(graph)}, {counted(len(hierarchy), 'level')}")
    print(hierarchy.table(None) if options.all else hierarchy.table())
    hierarchy.best()  # warns if every level is trivial
    return 0
