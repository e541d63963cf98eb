"""Recognise a file's format by its content, and hand it to that format's reader."""

import dataclasses
import re
from collections.abc import Callable

from cutclust.io.formats import (
    adjacency_matrix,
    archives,
    dimacs,
    edge_list,
    event_stream,
    gexf,
    gml,
    graphj,
    graphml,
    matrix_market,
    metis,
    neighbour_lists,
    node_link,
    npz,
    pajek,
    saved_object,
    table,
    workbook,
    xml_files,
)
from cutclust.io.formats.arcs import Arcs
from cutclust.io.options import TABLE_FORMATS, Options
from cutclust.io.text.source import Source

READERS: dict[str, Callable[[Source, Options], Arcs]] = {
    "edgelist": edge_list.read_edge_list,
    "parquet": lambda source, options: table.read_timed_parquet(source, options, False)[0],
    "matrix": adjacency_matrix.read_matrix,
    "npz": npz.read_npz,
    "saved": saved_object.read_graph,
    "metis": metis.read_metis,
    "mtx": matrix_market.read_matrix_market,
    "pajek": pajek.read_pajek,
    "gml": gml.read_gml,
    "graphml": graphml.read_graphml,
    "gexf": gexf.read_gexf,
    "json": node_link.read_node_link,
    "dimacs": dimacs.read_dimacs,
    "adjlist": neighbour_lists.read_adjacency_list,
    "sif": neighbour_lists.read_sif,
    "lgl": neighbour_lists.read_lgl,
}
_STARTS = {
    "mtx": matrix_market.BANNER,
    "json": node_link.START,
    "pajek": pajek.START,
    "dimacs": dimacs.START,
    "gml": gml.START,
}
# A file of these formats can pass for an edge list, so its name counts too.
_SUFFIXES = {f".{name}": name for name in ("metis", "mtx", "gml", "graphml", "gexf", "json")}
_SUFFIXES |= {f".{name}": name for name in ("npz", "graphj", "sif", "lgl", "adjlist", "parquet")}
_SUFFIXES |= {".graph": "metis", ".max": "dimacs", ".adj": "adjlist", ".paj": "pajek"}
_SUFFIXES |= {".xlsx": "xlsx", ".multiline_adjlist": "adjlist"}
_WITH_ATTRIBUTES = ("edgelist", "parquet", "gml", "graphml", "gexf", "json", "adjlist")

_CONVERT = "which is not read; save the graph as an edge list, GraphML or GEXF"
_BINARY = {
    rb"\x28\xb5\x2f\xfd": "compressed with Zstandard; decompress it, or pipe it to standard input",
    rb"7z\xbc\xaf|Rar!\x1a|(?s:.{257})ustar": "a 7z, RAR or tar archive; unpack it first",
    rb"\xd0\xcf\x11\xe0": "a workbook in Excel's old format; save it as .xlsx or CSV",
    rb"\x93NUMPY": "a NumPy array; load it and pass it to Graph or Graph.from_edges",
    rb"\x80[\x02-\x05]": "a pickle; load it, if you trust it, and pass the graph to Graph",
    rb"\x89HDF|MATLAB \d": f"in the format of HDF5 or MATLAB, {_CONVERT}",
    rb"RD[XA]\d\n|X\n\0\0\0": f"in the data format of R, {_CONVERT}",
    rb"SQLite format": f"in the format of SQLite, {_CONVERT}",
    rb"nkbg0": f"in NetworKit's binary format, {_CONVERT}",
    rb"\xe2\x9b\xbe gt": f"in graph-tool's format, {_CONVERT}",
}
_COMMENTS = rb"(?:\s*+(?:(?://|#).*+|/\*(?s:.*?)\*/))*+\s*+"
_TEXTS = {  # by name: how such a file starts, and its suffixes
    "Graphviz": (rb'(strict\s+)?(di)?graph(\s+("[^"]*"|[^\s{]+))?\s*\{', ".dot .gv"),
    "graph6 or sparse6": (rb">>(di)?(graph|sparse)6<<", ".g6 .s6 .d6 .graph6 .sparse6"),
    "LEDA": (rb"LEDA\.GRAPH", ".gw .lgr .leda"),
    "UCINET's DL": (rb"dl[\s,]+n[rc]?\s*=?\s*\d", ".dl"),
    "GDF": (rb"nodedef>", ".gdf"),
    "VNA": (rb"\*(node|tie) (data|properties)", ".vna"),
    "Tulip": (rb"\(tlp\b", ".tlp"),
    "TGF": (rb"1( \D.*)?\n(?:\d++(?: [^\d\s].*+)?+\n)++#[ \t]*\n\d+ \d", ".tgf"),
    "RDF": (rb"@(prefix|base) |<\S+> <\S+> \S.* \.\n", ".nt .ttl .n3 .rdf .owl"),
    "YAML": (rb"%YAML|---\n|!!python", ".yaml .yml"),
    "Newick": (rb"\([^\n;]*+;\s*$", ".nwk .newick"),
}


def identify(source: Source, options: Options) -> tuple[str, Source, Options]:
    """The format, which is "edgelist" for every table in text, and how to read it from where."""
    format = options.format
    if source.head.startswith(archives.MAGIC):
        kind, source = archives.unpack(source)
        if kind == "xlsx" and format in (None, "xlsx", "matrix", "adjlist", *TABLE_FORMATS):
            source = workbook.sheet_as_text(source, options)
            format = None if format == "xlsx" else format
            own = {"delimiter": "tab", "decimal": options.decimal or ".", "sheet": None}
            options = dataclasses.replace(options, **own, format=format)  # type: ignore[arg-type]
        elif kind and format not in (None, "npz"):
            suffix = ".xlsx" if kind == "xlsx" else ".npz"
            raise source.error(f"this is an {suffix} archive, and not in the format {format!r}")
        elif kind:
            _checked("npz", options)
            return kind, source, options
    if format in (None, "csv", "tsv"):
        format = _recognise(source, options) if format is None else _table(source, options)
    if format in ("npz", "xlsx"):
        raise source.error(f"this is not an .{format} archive")
    return _checked("edgelist" if format in TABLE_FORMATS else format, options), source, options


def _recognise(source: Source, options: Options) -> str:
    if source.head.startswith((table.PARQUET, table.FEATHER)):
        return "parquet"
    for start, what in _BINARY.items():
        if re.match(start, source.head):
            raise source.error(f"this is {what}")
    if graphj.looks_like(source.head):
        return "graphj"
    if source.suffix in (".npz", ".graphj", ".parquet", ".xlsx"):
        return _SUFFIXES[source.suffix]
    if event_stream.looks_like(source.sample):
        return "stream"
    if xml_files.START.match(source.sample):
        return "gexf" if xml_files.root_of(source) == "gexf" else "graphml"
    for format, pattern in _STARTS.items():
        if pattern.match(source.sample):
            return format
    for name, (start, suffixes) in _TEXTS.items():
        is_so = re.match(b"%s(?:%s)" % (_COMMENTS, start), source.sample, re.IGNORECASE)
        if is_so or source.suffix in suffixes.split():
            raise source.error(f"this is in the format {name}, {_CONVERT}")
    if options.table_options():
        is_list = _SUFFIXES.get(source.suffix) in ("sif", "adjlist") and not options.columns
        return _SUFFIXES[source.suffix] if is_list else _table(source, options)
    if source.suffix in _SUFFIXES:
        is_matrix = source.suffix == ".adj" and _table(source, options) == "matrix"
        return "matrix" if is_matrix else _SUFFIXES[source.suffix]
    if metis.looks_like_metis(source):
        return "metis"
    return neighbour_lists.looks_like(source, options) or _table(source, options)


def _table(source: Source, options: Options) -> str:
    is_open = options.columns is None and options.time_format is None and options.bipartite is None
    return "matrix" if is_open and adjacency_matrix.find_shape(source, options) else "edgelist"


def _checked(format: str, options: Options) -> str:
    given = [] if format in ("edgelist", "parquet") else options.table_options()
    allowed = {"matrix": ("delimiter", "header"), "adjlist": ("delimiter",), "sif": ("delimiter",)}
    for name in [name for name in given if name not in allowed.get(format, ())]:
        raise ValueError(f"{name}= applies to edge lists, but the format is {format!r}")
    if options.sheet is not None:
        raise ValueError(f"sheet= applies to workbooks, but the format is {format!r}")
    if (
        format not in _WITH_ATTRIBUTES
        and options.weight is not None
        and not options.rule.is_default
    ):
        raise ValueError(f"the format {format!r} has no edge attribute {options.weight!r}")
    return format
