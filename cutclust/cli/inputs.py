"""The file that a command reads: its options, and what it holds."""

import argparse
from fractions import Fraction
from pathlib import Path
from typing import Any

from cutclust._exact.alpha import Alpha, is_auto
from cutclust._exact.times import Duration
from cutclust._utils.wording import counted
from cutclust.cli.arguments import check_outputs
from cutclust.cli.messages import say
from cutclust.clustering.dynamic.choice import Choice, stream_alphas
from cutclust.events import Events
from cutclust.events.log import MISSING
from cutclust.graph import Graph
from cutclust.graph.building import SYMMETRIZE
from cutclust.io.formats.arcs import Arcs
from cutclust.io.options import FORMATS, NEGATIVE, ON_BAD_LINES, READER_OPTIONS, Options
from cutclust.io.read import read_arcs, read_events_and_layout, read_graph_and_layout

_GRAPH_FILE = "a table of edges, a matrix, or a graph in one of the formats below"


class _Unsaid(str):
    """A default, as against the same word from the user."""


_UNSAID = _Unsaid("weight")


def add_file_arguments(parser: argparse.ArgumentParser, what: str, columns: str) -> None:
    parser.add_argument(
        "file", type=Path, metavar="FILE", help=f"{what}; may be compressed; - is standard input"
    )
    add = parser.add_argument_group(
        "how the file is read, where its content does not say"
    ).add_argument
    add("--format", choices=FORMATS, metavar="FORMAT", help=", ".join(FORMATS))
    add(
        "--columns",
        help=f"the role of each column, such as {columns} (- skips one), or the column of each "
        "role by heading or number, such as source=from,target=3",
    )
    add(
        "--weight",
        type=lambda text: None if text.lower() == "none" else text,
        default=_UNSAID,
        metavar="NAME",
        help="the column or attribute with the weights; 'none' makes each 1",
    )
    add("--negative", choices=NEGATIVE, help="take the size of a negative weight, or drop its row")
    add(
        "--header",
        action=argparse.BooleanOptionalAction,
        help="whether the first row of a table holds headings",
    )
    add(
        "--delimiter",
        metavar="CHAR",
        help="what separates the fields: a character, 'tab' or 'space'",
    )
    add("--decimal", choices=[".", ","], metavar="MARK", help="the decimal mark, '.' or ','")
    add(
        "--comments",
        default="#%",
        metavar="CHARS",
        help="the characters that start a comment line (default: #%%)",
    )
    add(
        "--bipartite",
        action=argparse.BooleanOptionalAction,
        help="whether a source and a target of one name are two vertices, as user 7 and item 7 are",
    )
    add("--sheet", metavar="NAME", help="the sheet to read, if a workbook has several")
    add(
        "--encoding",
        help="such as cp1252, for a file that is not UTF-8 and does not say what it is",
    )


def add_arc_arguments(parser: argparse.ArgumentParser) -> None:
    add_file_arguments(parser, _GRAPH_FILE, "source,target,-,weight")


def add_graph_arguments(parser: argparse.ArgumentParser, *, vertex_weights: bool = True) -> None:
    add_arc_arguments(parser)
    parser.add_argument(
        "--symmetrize", choices=SYMMETRIZE, help="how the two directions of an edge combine"
    )
    if vertex_weights:
        parser.add_argument(
            "--vertex-weights",
            choices=["degree"],
            help="count each vertex of a cluster by its degree, and not as 1",
        )


def add_event_arguments(parser: argparse.ArgumentParser) -> None:
    what = "lines of 'source target [weight] time', or a generated stream"
    add_file_arguments(parser, what, "time,source,target")
    parser.add_argument(
        "--time-format",
        metavar="FORM",
        help="the form of dates that are not ISO, such as '%%d/%%m/%%Y'",
    )
    parser.add_argument(
        "--missing",
        choices=MISSING,
        default="error",
        help="what to do with the removal of what is not there (default: error)",
    )
    parser.add_argument(
        "--on-bad-lines",
        choices=ON_BAD_LINES,
        default="error",
        help="'skip' counts the lines that cannot be read, and goes on (default: error)",
    )


def load_graph(options: argparse.Namespace) -> Graph:
    check_outputs(options.file, getattr(options, "output", None))
    reading = Options(**reader_options(options))
    graph, layout = read_graph_and_layout(
        options.file, reading, getattr(options, "symmetrize", None)
    )
    say_read(options, layout)
    return graph


def load_arcs(options: argparse.Namespace) -> Arcs:
    check_outputs(options.file, getattr(options, "output", None))
    given = {key: x for key, x in reader_options(options).items() if x is not _UNSAID}
    arcs = read_arcs(options.file, **given)
    say_read(options, arcs.layout)
    return arcs


def load_events(options: argparse.Namespace, window: Duration | None) -> Events:
    reading = Options(**reader_options(options))
    events, layout = read_events_and_layout(options.file, reading, window, options.missing)
    say_read(options, f"{layout}: {counted(len(events), 'event')}")
    return events


def alphas_for(given: list[Alpha] | None, events: Events, choice: Choice) -> list[Fraction]:
    """The values of a repeated ``--alpha``, whose default is auto."""
    alphas = stream_alphas(given or ["auto"], None, events, choice)
    if not given or any(map(is_auto, given)):
        when = "halfway through" if choice.n_moments == 1 else "at a typical moment"
        say(f"chose alpha = {alphas[-1]}, the best for the graph {when}")
    return alphas


def reader_options(options: argparse.Namespace) -> dict[str, Any]:
    return {name: value for name, value in vars(options).items() if name in READER_OPTIONS}


def say_read(options: argparse.Namespace, how: str) -> None:
    say(f"read {'standard input' if str(options.file) == '-' else options.file} as {how}")
