"""Options and messages that several commands share."""

import argparse
import dataclasses
import re
import shlex
import sys
from collections.abc import Callable
from fractions import Fraction
from pathlib import Path
from typing import Any, TypeVar

import numpy as np
from tqdm import tqdm

from cutclust._exact.weights import Alpha, is_auto, to_alpha
from cutclust.clustering.dynamic.choice import stream_alphas
from cutclust.clustering.result import Clustering
from cutclust.events import Events
from cutclust.events.sequence import Duration
from cutclust.graph import Graph
from cutclust.graph.undirected import SYMMETRIZE, counted
from cutclust.io.formats.arcs import Arcs
from cutclust.io.options import FORMATS, NEGATIVE, Options
from cutclust.io.read import read_arcs, read_events_and_layout, read_graph_and_layout
from cutclust.io.write import SUFFIXES
from cutclust.io.write_graphs import suffix_of

T = TypeVar("T")

_GRAPH_FILE = "an edge list, or METIS, Matrix Market, Pajek, GML, GraphML, DIMACS or .npz"
_READER_OPTIONS = [field.name for field in dataclasses.fields(Options)]
_OPTION = re.compile(
    rf"(?<![\w,'-])({'|'.join(_READER_OPTIONS)}|symmetrize)=(?:'([^']*)'|(True|False|None))?"
)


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
    if suffix_of(text) not in SUFFIXES:
        raise ValueError(f"the name must end in {' or '.join(SUFFIXES)}, unlike {text!r}")
    return Path(text)


def add_output_option(parser: argparse.ArgumentParser, what: str) -> None:
    parser.add_argument(
        "-o", "--output", type=result_path, help=f"write {what} ({', '.join(SUFFIXES)})"
    )


def add_jobs_option(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--jobs", type=int, default=1, metavar="N", help="threads; -1 is one per core (default: 1)"
    )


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
        default="weight",
        metavar="NAME",
        help="the column or attribute with the weights; 'none' makes each 1",
    )
    add("--negative", choices=NEGATIVE, help="what to do with negative weights")
    add("--header", action=argparse.BooleanOptionalAction, help="whether an edge list has one")
    add("--delimiter", metavar="CHAR", help="between fields: a character, 'tab' or 'space'")
    add("--decimal", choices=[".", ","], metavar="MARK", help="the decimal mark, '.' or ','")
    add("--comments", default="#%", metavar="CHARS", help="start a comment line (default: #%%)")
    add("--encoding", help="of a file that is not UTF-8 and has no byte-order mark")


def add_arc_arguments(parser: argparse.ArgumentParser) -> None:
    add_file_arguments(parser, _GRAPH_FILE, "source,target,-,weight")


def add_graph_arguments(parser: argparse.ArgumentParser, *, vertex_weights: bool = True) -> None:
    add_arc_arguments(parser)
    parser.add_argument(
        "--symmetrize", choices=SYMMETRIZE, help="how the two directions of an edge combine"
    )
    if vertex_weights:
        parser.add_argument(
            "--vertex-weights", choices=["degree"], help="measure clusters by volume, not by size"
        )


def add_event_arguments(parser: argparse.ArgumentParser) -> None:
    what = "lines of 'source target [weight] time', or a generated stream"
    add_file_arguments(parser, what, "time,source,target")
    parser.add_argument(
        "--time-format", metavar="FORM", help="of dates that are not ISO, such as '%%d/%%m/%%Y'"
    )


def load_graph(options: argparse.Namespace) -> Graph:
    check_outputs(options.file, getattr(options, "output", None))
    reading = Options(**_reader_options(options))
    graph, layout = read_graph_and_layout(
        options.file, reading, getattr(options, "symmetrize", None)
    )
    _say_read(options, layout)
    return graph


def load_arcs(options: argparse.Namespace) -> Arcs:
    check_outputs(options.file, getattr(options, "output", None))
    arcs = read_arcs(options.file, **_reader_options(options))
    _say_read(options, arcs.layout)
    return arcs


def load_events(options: argparse.Namespace, window: Duration | None) -> Events:
    reading = Options(**_reader_options(options))
    events, layout = read_events_and_layout(options.file, reading, window)
    _say_read(options, f"{layout}: {counted(len(events), 'event')}")
    return events


def alphas_for(given: list[Alpha] | None, events: Events) -> list[Fraction]:
    """The values of a repeated ``--alpha``, whose default is auto."""
    alphas = stream_alphas(given or ["auto"], None, events)
    if not given or any(map(is_auto, given)):
        say(f"chose alpha = {alphas[-1]}, in the best level of the graph halfway through")
    return alphas


def _reader_options(options: argparse.Namespace) -> dict[str, Any]:
    return {name: value for name, value in vars(options).items() if name in _READER_OPTIONS}


def _say_read(options: argparse.Namespace, how: str) -> None:
    say(f"read {'standard input' if str(options.file) == '-' else options.file} as {how}")


def with_flags(message: str) -> str:
    """The library names an option as Python spells it; name it as a command does."""

    def flag(match: re.Match[str]) -> str:
        name, text, word = match.groups()
        if word in ("True", "False"):
            return f"--{name}" if word == "True" else f"--no-{name}"
        value = "none" if word else "" if text is None else shlex.quote(text)
        return f"--{name.replace('_', '-')} {value}".rstrip()

    return _OPTION.sub(flag, message)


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
