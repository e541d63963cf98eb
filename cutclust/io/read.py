"""`read_graph`, `read_events`, and `read_arcs` for those who need the directions."""

from typing import Any

import numpy as np

from cutclust._exact.times import Duration, to_duration
from cutclust.events import Events, events_of
from cutclust.events.log import Missing, log_from_columns, question_unit, tolerates
from cutclust.events.sequence import lenient
from cutclust.graph import Graph, graph_of
from cutclust.graph.attributes import WeightName
from cutclust.graph.building import Symmetrize, csr_from_entries
from cutclust.graph.foreign import is_table
from cutclust.io.chunks import dropped_loops, read_good_lines
from cutclust.io.formats import event_stream, gexf, graphj, saved_object, table
from cutclust.io.formats.arcs import Arcs
from cutclust.io.formats.edge_list import read_timed_edge_list
from cutclust.io.formats.recognise import READERS, identify
from cutclust.io.options import EVENT_FORMATS, Columns, Negative, OnBadLines, Options
from cutclust.io.tables.frames import Frame
from cutclust.io.text.source import FileFormatError, Input, open_source


def read_graph(
    path: Input,
    *,
    format: str | None = None,
    columns: Columns = None,
    weight: WeightName = "weight",
    symmetrize: Symmetrize = None,
    negative: Negative = None,
    header: bool | None = None,
    delimiter: str | None = None,
    decimal: str | None = None,
    comments: str = "#%",
    encoding: str | None = None,
    bipartite: bool | None = None,
    sheet: str | None = None,
) -> Graph:
    """Read a graph from a file, plain or compressed, whose format is recognised by its content.

    Parameters
    ----------
    path : str, path, open file or table
        ``"-"`` is standard input. A table is one of pandas, polars or Arrow.
    format : str, optional
        ``"edgelist"`` (or ``"csv"``, ``"tsv"``, ``"snap"``, ``"konect"``, ``"sociopatterns"``),
        ``"metis"``, ``"mtx"``, ``"pajek"``, ``"gml"``, ``"graphml"``, ``"gexf"``, ``"json"``,
        ``"dimacs"``, ``"sif"``, ``"adjlist"``, ``"lgl"``, ``"matrix"``, ``"parquet"``, ``"xlsx"``
        or ``"npz"``.
    columns : str, sequence or mapping, optional
        For an edge list, the role of each column, as in ``"source,target,-,weight"``; or the
        column of each role, by heading or by number from 1, as in ``{"source": "from", "target":
        3}``. By default a header decides; without one, a third column is the weight.
    weight : str, callable or None
        The column or edge attribute that holds the weights, or a function of an edge's attributes.
        With None, every edge weighs 1.
    symmetrize : {"sum", "max", "min", "mean"}, optional
        As for `Graph`.
    negative : {"abs", "drop"}, optional
        What to do with negative weights, which are otherwise refused.
    header : bool, optional
        Whether an edge list has a header, for headings that are not known.
    delimiter : str, optional
        Between an edge list's fields; ``" "`` stands for runs of blanks.
    decimal : {".", ","}, optional
        The decimal mark. Once it is named, digits may also be grouped in thousands.
    comments : str
        The characters that start a comment line in an edge list.
    encoding : str, optional
        Needed if the file is not UTF-8 or UTF-16 and does not say what it is.
    bipartite : bool, optional
        Whether sources and targets are apart, and so get ``L`` and ``R`` before their names.
    sheet : str, optional
        Of a workbook that has several.

    Returns
    -------
    Graph

    Raises
    ------
    FileFormatError
        If the file cannot be read as asked. The message names the line.

    Examples
    --------
    >>> read_graph("examples/teams.txt")
    Graph(60 vertices, 188 edges)
    """
    common = format, columns, weight, negative, header, delimiter, decimal, comments
    options = Options(*common, None, encoding, bipartite=bipartite, sheet=sheet)
    return read_graph_and_layout(path, options, symmetrize)[0]


def read_graph_and_layout(
    path: Input, options: Options, symmetrize: Symmetrize
) -> tuple[Graph, str]:
    """The graph, and a few words on how the file was read."""
    arcs = _read(path, options)
    if symmetrize is None and arcs.asymmetry:
        arcs.asymmetry()
    if arcs.is_multigraph and arcs.is_directed is False:
        symmetrize = "sum"
    if symmetrize in ("min", "mean"):  # to which a direction that is not listed counts as zero
        arcs = arcs.one_way()
        if arcs.is_directed is False and not arcs.has_opposites():
            symmetrize = None
    return graph_of(csr_from_entries(arcs.names, arcs.entries, symmetrize, arcs.place)), arcs.layout


def read_arcs(path: Input, **options: Any) -> Arcs:
    """A file's content before it is made undirected, with the options of `read_graph`.

    No value is negative. Among directed entries, an undirected one becomes two opposite arcs.
    """
    options = {"weight": "capacity"} | options
    arcs = _read(path, Options(**options, keeps_digits=True, is_network=True))
    if arcs.is_directed is False:
        return arcs if arcs.is_multigraph else arcs.listed_once()
    return arcs.one_way()


def _read(path: Input, options: Options) -> Arcs:
    if is_table(path):
        arcs = table.read_frame(table.speaker(), Frame(path), options, False)[0]
    else:
        with open_source(path, options.encoding) as file:
            format, source, options = identify(file, options)
            if format in EVENT_FORMATS:
                raise source.error(saved_object.IS_A_STREAM)
            arcs = READERS[format](source, options)
    if options.weight is None:
        return arcs._replace(entries=arcs.entries._replace(values=None))
    return _without_negatives(arcs, options.negative)


def _without_negatives(arcs: Arcs, negative: Negative) -> Arcs:
    _, tails, heads, values, _ = arcs.entries
    if values is None:
        return arcs
    array = np.asarray(values, dtype=None if isinstance(values, np.ndarray) else object)
    try:
        is_negative = array < 0
    except TypeError:  # they are no numbers, which building the graph will say
        return arcs
    if not is_negative.any():
        return arcs
    if negative == "drop":
        return arcs.take(np.flatnonzero(~is_negative))
    if negative == "abs":
        sizes = np.abs(array.astype(np.int64) if array.dtype.kind == "i" else array)
        sizes = sizes if isinstance(values, np.ndarray) else sizes.tolist()
        return arcs._replace(entries=arcs.entries._replace(values=sizes))
    i = int(is_negative.argmax())
    u, v = arcs.names.take([tails[i], heads[i]])
    raise FileFormatError(
        f"the weight of edge ({u!r}, {v!r}){arcs.place(i)} is {values[i]}, but must not be "
        "negative; say negative='abs' or negative='drop', or weight=None to ignore all weights; "
        "if the sign marks a removal, use read_events or 'cutclust replay'"
    )


def read_events(
    path: Input,
    *,
    window: Duration | None = None,
    format: str | None = None,
    columns: Columns = None,
    weight: WeightName = "weight",
    negative: Negative = None,
    header: bool | None = None,
    delimiter: str | None = None,
    decimal: str | None = None,
    comments: str = "#%",
    time_format: str | None = None,
    encoding: str | None = None,
    missing: Missing = "error",
    on_bad_lines: OnBadLines = "error",
    bipartite: bool | None = None,
    sheet: str | None = None,
) -> Events:
    """Read a time-stamped edge list, a generated stream or saved `Events`, plain or compressed.

    Parameters
    ----------
    path : str, path, open file or table
        As for `read_graph`.
    window : number, str or timedelta, optional
        Each event of an edge list expires after this time: a number in the file's unit or, for
        seconds and dates, a string such as ``"72h"``.
    format : str, optional
        One of `read_graph`'s kinds of edge list, ``"parquet"``, ``"xlsx"``, ``"gexf"``,
        ``"graphj"``, ``"stream"`` or ``"npz"``.
    columns : str, sequence or mapping, optional
        As for `read_graph`, such as ``"time,source,target"``. By default a header decides;
        without one, lines are ``source target [weight] time``, or SocioPatterns' ``t i j``.
    negative : {"abs", "drop"}, optional
        By default a negative weight subtracts.
    time_format : str, optional
        For dates that are not in ISO form, as `datetime.strptime` takes it. Dates become seconds
        since 1970, in UTC unless they name a zone.
    missing : {"error", "ignore"}
        As for `Events`.
    on_bad_lines : {"error", "skip"}
        With "skip", a warning counts the lines of a text file that could not be read.
    weight, header, delimiter, decimal, comments, encoding, bipartite, sheet
        As for `read_graph`.

    Returns
    -------
    Events

    Raises
    ------
    FileFormatError
        If the file cannot be read as asked. The message names the line.

    Examples
    --------
    >>> len(read_events("examples/messages.txt", window="7d"))
    4000
    """
    common = format, columns, weight, negative, header, delimiter, decimal, comments
    own: dict[str, Any] = {"on_bad_lines": on_bad_lines, "bipartite": bipartite, "sheet": sheet}
    options = Options(*common, time_format, encoding, **own)
    return read_events_and_layout(path, options, window, missing)[0]


def read_events_and_layout(
    path: Input, options: Options, window: Duration | None, missing: Missing = "error"
) -> tuple[Events, str]:
    """The events, and a few words on how the file was read."""
    if window is not None:
        to_duration(window, "window")
    if is_table(path):
        timed = table.read_frame(table.speaker(), Frame(path), options, True)
        return _events(*timed, options, window, missing)
    if options.on_bad_lines == "skip":
        return read_good_lines(path, options, window, missing)
    with open_source(path, options.encoding) as file:
        format, source, options = identify(file, options)
        if format == "edgelist" or (format == "matrix" and options.format is None):
            return _events(*read_timed_edge_list(source, options, True), options, window, missing)
        if format == "parquet":
            timed = table.read_timed_parquet(source, options, True)
            return _events(*timed, options, window, missing)
        if format == "gexf":
            return gexf.read_events(source, options, window), "dynamic GEXF"
        if format == "saved":
            events, layout = saved_object.read_events(source), saved_object.LAYOUT
        elif format == "graphj":
            events, layout = graphj.read_events(source.read_bytes(), source.name), "GraphJ"
        elif format == "stream":
            events = event_stream.read_events(b"".join(source.chunks()), source.name)
            layout = "a generated stream"
        else:
            raise source.error(saved_object.without_times(format))
    if window is not None or options.weight is None or options.negative:
        raise source.error(f"as {layout}, it is replayed as it is, with no window or other weights")
    return lenient(events) if tolerates(missing) else events, layout


def _events(
    arcs: Arcs, times: Any, options: Options, window: Duration | None, missing: Missing
) -> tuple[Events, str]:
    if options.negative == "drop" and arcs.entries.values is not None:
        kept = np.flatnonzero(np.asarray(arcs.entries.values) >= 0)
        arcs = arcs.take(kept)
        times = times[kept] if isinstance(times, np.ndarray) else [times[i] for i in kept]
    elif options.negative:
        arcs = _without_negatives(arcs, options.negative)
    _, tails, heads, weights, _ = arcs.entries
    columns = arcs.names, tails, heads, weights, times
    tolerates(missing)
    try:
        log = log_from_columns(*columns, window, arcs.place, missing=missing)
    except ValueError as error:
        raise FileFormatError(str(error)) from None
    question_unit(log, window)
    return events_of(log), arcs.layout + dropped_loops(int(np.count_nonzero(tails == heads)))
