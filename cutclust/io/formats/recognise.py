"""Recognise a file's format by its content, and hand it to that format's reader."""

import re
from collections.abc import Callable

from cutclust.io.formats import (
    dimacs,
    edge_list,
    event_stream,
    gml,
    graphj,
    graphml,
    matrix_market,
    metis,
    npz,
    pajek,
    saved_object,
)
from cutclust.io.formats.arcs import Arcs
from cutclust.io.options import TABLE_FORMATS, Options
from cutclust.io.text.source import Source

READERS: dict[str, Callable[[Source, Options], Arcs]] = {
    "edgelist": edge_list.read_edge_list,
    "npz": npz.read_npz,
    "saved": saved_object.read_graph,
    "metis": metis.read_metis,
    "mtx": matrix_market.read_matrix_market,
    "pajek": pajek.read_pajek,
    "gml": gml.read_gml,
    "graphml": graphml.read_graphml,
    "dimacs": dimacs.read_dimacs,
}
_STARTS = {
    "mtx": matrix_market.BANNER,
    "graphml": graphml.START,
    "pajek": pajek.START,
    "dimacs": dimacs.START,
    "gml": gml.START,
}
# A damaged file of these formats can pass for an edge list, so its name counts too.
_SUFFIXES = {".graph": "metis", ".metis": "metis", ".mtx": "mtx", ".gml": "gml"}
_SUFFIXES |= {".graphml": "graphml", ".npz": "npz", ".max": "dimacs", ".graphj": "graphj"}
_FOREIGN = {
    rb"\x28\xb5\x2f\xfd": "compressed with Zstandard; decompress it, or pipe it to standard input",
    rb"\xd0\xcf\x11\xe0": "a workbook; save the sheet as CSV",
    rb"PAR1\x15": "a Parquet file; read it with pandas and pass the table to Graph",
    rb"\x93NUMPY": "a NumPy array; load it and pass it to Graph or Graph.from_edges",
    rb'\s*(\{\s*"[^"\n]*"\s*:|\[\s*[\[{])': "JSON; save the graph as an edge list or GraphML",
    rb"\s*(strict )?(di)?graph( \S+)? ?\{": "Graphviz; save the graph as an edge list or GraphML",
}


def identify(source: Source, options: Options) -> tuple[str, Source]:
    """The format, which is "edgelist" for every table, and the `Source` to read it from."""
    format = options.format
    if source.head.startswith(npz.MAGIC):
        kind, source = npz.unpack(source)
        if kind and format not in (None, "npz"):
            raise source.error(f"this is an .npz archive, and not in the format {format!r}")
        if kind:
            _checked("npz", options)
            return kind, source
    format = format or _recognise(source, options)
    if format == "npz":
        raise source.error("this is not an .npz archive")
    return _checked("edgelist" if format in TABLE_FORMATS else format, options), source


def _recognise(source: Source, options: Options) -> str:
    for start, what in _FOREIGN.items():
        if re.match(start, source.head):
            raise source.error(f"this is {what}")
    if graphj.looks_like(source.head):
        return "graphj"
    if source.suffix in (".npz", ".graphj"):
        return _SUFFIXES[source.suffix]
    if event_stream.looks_like(source.sample):
        return "stream"
    for format, pattern in _STARTS.items():
        if pattern.match(source.sample):
            return format
    if options.table_options():
        return "edgelist"
    if source.suffix in _SUFFIXES:
        return _SUFFIXES[source.suffix]
    return "metis" if metis.looks_like_metis(source) else "edgelist"


def _checked(format: str, options: Options) -> str:
    for name in options.table_options() if format != "edgelist" else []:
        raise ValueError(f"{name}= applies to edge lists, but the format is {format!r}")
    if format not in ("edgelist", "gml", "graphml") and options.weight not in ("weight", None):
        raise ValueError(f"the format {format!r} has no edge attribute {options.weight!r}")
    return format
