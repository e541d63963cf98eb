"""Build a graph's cut tree, which holds a minimum cut for every pair of vertices.

It is also called a Gomory-Hu tree. The summary gives its total weight and the lightest cut of the
whole graph.

Example: cutclust tree examples/teams.txt --pair build-0 data-7 -o tree.csv
"""

import argparse
from collections.abc import Collection, Hashable
from fractions import Fraction
from pathlib import Path

from cutclust._exact.scalars import parse_number, plain
from cutclust._exact.weights import to_weight
from cutclust._names import UnknownVertexError
from cutclust._utils.wording import counted, printable, size_of
from cutclust.cli import arguments, inputs
from cutclust.cut_trees import CutTree, cut_tree
from cutclust.io.write import SUFFIXES, write_clustering
from cutclust.io.write_graphs import write_graph, written_format

_SHOWN = 10  # names of a side


@arguments.argument
def _tree_path(text: str) -> Path:
    try:
        written_format(text, None)
    except ValueError as error:
        raise ValueError(str(error).removesuffix(", unless the format is named")) from None
    return Path(text)


@arguments.argument
def _connectivity(text: str) -> Fraction:
    return to_weight(parse_number(text), "K")


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--pair",
        nargs=2,
        action="append",
        default=[],
        metavar=("U", "V"),
        help="show a minimum cut between two vertices; may be repeated",
    )
    parser.add_argument(
        "--classes",
        type=_connectivity,
        metavar="K",
        help="count the classes of vertices that no cut lighter than K divides",
    )
    parser.add_argument(
        "--labels",
        type=arguments.result_path,
        metavar="FILE",
        help=f"with --classes: write each vertex's class ({', '.join(SUFFIXES)})",
    )
    parser.add_argument(
        "-o",
        "--output",
        type=_tree_path,
        help="write the tree as a graph, in any format of 'cutclust convert'",
    )
    inputs.add_graph_arguments(parser, vertex_weights=False)


def run(options: argparse.Namespace) -> int:
    if options.labels and options.classes is None:
        raise ValueError("--labels needs --classes K")
    arguments.check_outputs(options.file, options.output, options.labels)
    graph = inputs.load_graph(options)
    by_text = {str(name): name for name in graph.names} if options.pair else {}
    try:
        pairs = [(by_text[u], by_text[v]) for u, v in options.pair]
    except KeyError as error:
        raise UnknownVertexError(*error.args) from None
    tree = cut_tree(graph)

    lines = [
        f"{size_of(graph.n_vertices, graph.n_edges)}, "
        f"{counted(tree.n_vertices - tree.n_edges, 'component')}",
        f"tree: {counted(tree.n_edges, 'edge')}, total weight {tree.total_weight}",
    ]
    if tree.n_vertices > 1:
        lines.append(f"global minimum cut: {_cut(tree, *tree.global_min_cut())}")
    for u, v in pairs:
        cut = _cut(tree, tree.min_cut_value(u, v), tree.min_cut(u, v))
        lines.append(f"minimum cut between {u} and {v}: {cut}")
    if options.classes is not None:
        classes = tree.edge_connected_classes(options.classes)
        count, largest = f"{classes.n_clusters:,}", f"{classes.sizes.max(initial=0):,}"
        lines.append(f"{plain(options.classes)}-edge-connected classes: {count}, largest {largest}")
        if options.labels:
            write_clustering(classes, options.labels, graph=graph)
    if options.output:
        write_graph(tree.to_graph(), options.output)
    print(*map(printable, lines), sep="\n")
    return 0


def _cut(tree: CutTree, value: float, side: Collection[Hashable]) -> str:
    names = [str(name) for name in tree.names if name in side]
    shown = ", ".join(names[:_SHOWN] + ["..."] * (len(names) > _SHOWN))
    return f"{value}, around {counted(len(side), 'vertex', 'vertices')} ({shown})"
