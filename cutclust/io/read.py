"""`read_graph` and `read_events`."""

import os
import re
from typing import Literal, TypeAlias

from cutclust._matrices import Entries
from cutclust.events import Duration, Events
from cutclust.graph import Graph, Symmetrize
from cutclust.io.arcs import Arcs
from cutclust.io.dimacs import read_dimacs
from cutclust.io.edge_list import Columns, EdgeList
from cutclust.io.metis import read_metis
from cutclust.io.text import PathLike, TextTable

Format: TypeAlias = Literal["edgelist", "metis"] | None

FORMATS = ("edgelist", "metis")
_GRAPH_COLUMNS = {
    2: ("source", "target"),
    3: ("source", "target", "weight"),
    4: ("source", "target", "weight", "time"),
}
_EVENT_COLUMNS = {3: ("source", "target", "time"), 4: _GRAPH_COLUMNS[4]}


def read_graph(
    path: PathLike,
    *,
    format: Format = None,
    columns: Columns = None,
    symmetrize: Symmetrize = None,
    encoding: str | None = None,
) -> Graph:
    """Read an edge list or a METIS file, plain or compressed with gzip, bzip2 or xz.

    Parameters
    ----------
    path : str or path
    format : {"edgelist", "metis"}, optional
        By default METIS if the name ends in ``.graph`` or ``.metis``, else an edge list.
    columns : str or sequence of str, optional
        The role of each column of an edge list, such as ``"source,target,-,weight"``. By default
        a header line decides; without one, a third column is the weight.
    symmetrize : {"sum", "max", "min", "mean"}, optional
        As for `Graph`.
    encoding : str, optional
        Needed if the file is not UTF-8 and has no byte-order mark.

    Examples
    --------
    >>> read_graph("examples/teams.txt")
    Graph(60 vertices, 188 edges)
    """
    return read_graph_and_layout(path, format, columns, symmetrize, encoding)[0]


def read_graph_and_layout(
    path: PathLike, format: Format, columns: Columns, symmetrize: Symmetrize, encoding: str | None
) -> tuple[Graph, str]:
    """The graph, and a few words on how the file was read."""
    if format is None:
        named_metis = re.search(r"\.(graph|metis)(\.(gz|bz2|xz))?$", os.fspath(path).lower())
        format = "metis" if named_metis and columns is None else "edgelist"
    if format not in FORMATS:
        raise ValueError(f"format must be one of {FORMATS}, not {format!r}")
    if format == "metis":
        if columns is not None:
            raise ValueError("columns= applies to edge lists, not to METIS files")
        return read_metis(TextTable(path, encoding, delimited=False), symmetrize), "METIS"
    edges = EdgeList(TextTable(path, encoding, delimited=True), columns, _GRAPH_COLUMNS)
    names, tails, heads = edges.ends()
    entries = Entries(len(names), tails, heads, edges.numbers("weight"))
    return Graph._from_entries(names, entries, symmetrize, edges.place), _layout(edges)


def read_arcs(
    path: PathLike, *, format: Format = None, columns: Columns = None, encoding: str | None = None
) -> Arcs:
    """A file's content before it is made undirected."""
    name = os.fspath(path).lower()
    if format == "metis" or (format is None and name.endswith((".graph", ".metis"))):
        graph = read_graph(path, format="metis", encoding=encoding)
        tails, heads, weights = graph._edge_arrays()
        entries = Entries(graph.n_vertices, tails, heads, weights.values())
        return Arcs(graph._names, entries, lambda i: "", "METIS", False)
    if format is None and name.endswith((".max", ".gr", ".col")):
        return read_dimacs(TextTable(path, encoding, delimited=False))
    edges = EdgeList(TextTable(path, encoding, delimited=True), columns, _GRAPH_COLUMNS)
    names, tails, heads = edges.ends()
    entries = Entries(len(names), tails, heads, edges.numbers("weight"))
    return Arcs(names, entries, edges.place, _layout(edges))


def read_events(
    path: PathLike,
    *,
    window: Duration | None = None,
    columns: Columns = None,
    encoding: str | None = None,
) -> Events:
    """Read a time-stamped edge list, plain or compressed, as `Events`.

    Parameters
    ----------
    path : str or path
    window : number, str or timedelta, optional
        Each event expires after this time: a number in the file's unit or, for a file in seconds,
        a string such as ``"72h"``.
    columns : str or sequence of str, optional
        The role of each column, such as ``"time,source,target"``. By default a header line
        decides; without one, lines are ``source target time`` or ``source target weight time``.
    encoding : str, optional
        Needed if the file is not UTF-8 and has no byte-order mark.

    Examples
    --------
    >>> len(read_events("examples/messages.txt", window="7d"))
    4000
    """
    return read_events_and_layout(path, window, columns, encoding)[0]


def read_events_and_layout(
    path: PathLike, window: Duration | None, columns: Columns, encoding: str | None
) -> tuple[Events, str]:
    """The events, and a few words on how the file was read."""
    edges = EdgeList(TextTable(path, encoding, delimited=True), columns, _EVENT_COLUMNS)
    if "time" not in edges.roles:
        raise edges.table.error("events need a time column, as in columns='source,target,time'")
    names, tails, heads = edges.ends()
    weights, times = edges.numbers("weight"), edges.numbers("time")
    events = Events._from_columns(names, tails, heads, weights, times, window, edges.place)
    return events, _layout(edges)


def _layout(edges: EdgeList) -> str:
    return f"an edge list with the columns {', '.join(edges.roles)}"
