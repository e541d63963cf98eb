"""Options and messages that several commands share."""

import argparse
import sys
from collections.abc import Callable
from fractions import Fraction
from pathlib import Path
from typing import TypeVar

import numpy as np
from tqdm import tqdm

from cutclust._numbers import is_auto, to_alpha
from cutclust.clustering.result import Clustering
from cutclust.events import Duration, Events
from cutclust.graph import SYMMETRIZE, Graph, counted
from cutclust.io.arcs import Arcs
from cutclust.io.read import FORMATS, read_arcs, read_events_and_layout, read_graph_and_layout
from cutclust.io.write import SUFFIXES

T = TypeVar("T")


def printable(text: str) -> str:
    """Escape whatever a terminal would act on."""
    return "".join(c if c.isprintable() else c.encode("unicode_escape").decode() for c in text)


def say(message: str) -> None:
    tqdm.write(printable(message), file=sys.stderr)


def argument(parse: Callable[[str], T]) -> Callable[[str], T]:
    """An argparse type that shows the message of a ValueError."""

    def checked(text: str) -> T:
        try:
            return parse(text)
        except ValueError as error:
            raise argparse.ArgumentTypeError(printable(str(error))) from None

    return checked


@argument
def alpha_value(text: str) -> Fraction | str:
    return text if is_auto(text) else to_alpha(text)


@argument
def positive_count(text: str) -> int:
    if not text.isdecimal() or int(text) == 0:
        raise ValueError(f"expected a whole number above zero, not {text!r}")
    return int(text)


@argument
def result_path(text: str) -> Path:
    if Path(text).suffix.lower() not in SUFFIXES:
        raise ValueError(f"the name must end in {' or '.join(SUFFIXES)}, unlike {text!r}")
    return Path(text)


def check_outputs(source: Path, *outputs: Path | None) -> None:
    """Refuse, before the work is done, what could not or should not be written."""
    taken = {source.resolve(): "the input"}
    for path in filter(None, outputs):
        if not path.resolve().parent.is_dir():
            raise ValueError(f"cannot write {path}: its folder does not exist")
        if path.resolve() in taken:
            raise ValueError(f"will not write {path}: it is {taken[path.resolve()]}")
        taken[path.resolve()] = "another output"


def add_file_arguments(parser: argparse.ArgumentParser, what: str, columns: str) -> None:
    parser.add_argument("file", type=Path, metavar="FILE", help=f"{what}; may be compressed")
    parser.add_argument(
        "--columns", help=f"the role of each column, such as {columns}; - skips a column"
    )
    parser.add_argument("--encoding", help="of a file that is not UTF-8 and has no byte-order mark")


def add_graph_arguments(parser: argparse.ArgumentParser) -> None:
    add_file_arguments(parser, "an edge list or a METIS file", "source,target,-,weight")
    parser.add_argument(
        "--format", choices=FORMATS, help="default: metis for .graph and .metis, else edgelist"
    )
    parser.add_argument(
        "--symmetrize", choices=SYMMETRIZE, help="how the two directions of an edge combine"
    )
    parser.add_argument(
        "--vertex-weights", choices=["degree"], help="measure clusters by volume, not by size"
    )


def load_graph(options: argparse.Namespace) -> Graph:
    check_outputs(options.file, options.output)
    graph, layout = read_graph_and_layout(
        options.file, options.format, options.columns, options.symmetrize, options.encoding
    )
    say(f"read {options.file} as {layout}")
    return graph


def add_arc_arguments(parser: argparse.ArgumentParser) -> None:
    add_file_arguments(parser, "a network", "source,target,-,weight")
    parser.add_argument("--format", choices=FORMATS, help="default: judged by the content")


def load_arcs(options: argparse.Namespace) -> Arcs:
    check_outputs(options.file, getattr(options, "output", None))
    arcs = read_arcs(
        options.file,
        format=getattr(options, "format", None),
        columns=options.columns,
        encoding=options.encoding,
    )
    say(f"read {options.file} as {arcs.layout}")
    return arcs


def add_event_arguments(parser: argparse.ArgumentParser) -> None:
    add_file_arguments(parser, "lines of: source target [weight] time", "time,source,target")


def load_events(options: argparse.Namespace, window: Duration | None) -> Events:
    events, layout = read_events_and_layout(options.file, window, options.columns, options.encoding)
    say(f"read {options.file} as {layout}: {counted(len(events), 'event')}")
    return events


def size_of(graph: Graph) -> str:
    return f"{counted(graph.n_vertices, 'vertex', 'vertices')}, {counted(graph.n_edges, 'edge')}"


def note_if_trivial(graph: Graph, clustering: Clustering) -> None:
    sizes = clustering.sizes
    at = f"note: at alpha = {clustering.alpha}"
    if not graph.n_edges:
        say(f"{at} there are only singletons, as the graph has no edges")
    elif sizes.max() == 1:
        say(f"{at} there are only singletons; try a lower alpha")
    elif np.unique(clustering.labels[graph._degrees > 0]).size == 1:
        rest = "" if len(sizes) == 1 else ", isolated vertices aside"
        say(f"{at} everything is in one cluster{rest}; try a higher alpha")
