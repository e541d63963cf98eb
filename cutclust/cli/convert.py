"""Write a graph in another format.

The name of the output picks the format.

Example: cutclust convert examples/teams.txt teams.graphml
"""

import argparse
from pathlib import Path

from cutclust._utils.wording import size_of
from cutclust.cli import inputs, messages
from cutclust.io.write_graphs import WRITTEN_FORMATS, write_graph, written_format


def add_arguments(parser: argparse.ArgumentParser) -> None:
    inputs.add_graph_arguments(parser, vertex_weights=False)
    parser.add_argument(
        "output",
        type=Path,
        metavar="OUTPUT",
        help="ends in .txt, .csv, .tsv, .parquet, .graph, .mtx, .graphml, .gexf or .json, "
        "then perhaps .gz, .bz2 or .xz",
    )
    parser.add_argument("--to", choices=WRITTEN_FORMATS, help="the format, whatever the name")


def run(options: argparse.Namespace) -> int:
    format = written_format(options.output, options.to)
    graph = inputs.load_graph(options)
    write_graph(graph, options.output, format=format)
    messages.say(f"wrote {options.output}: {size_of(graph.n_vertices, graph.n_edges)}")
    return 0
