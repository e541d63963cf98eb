"""A graph as an edge list, METIS, Matrix Market or GraphML."""

import bz2
import gzip
import io
import lzma
import os
import re
from collections.abc import Callable, Hashable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from decimal import Decimal
from fractions import Fraction
from functools import partial
from typing import Any, TextIO
from xml.sax.saxutils import quoteattr

import numpy as np

from cutclust._exact.weights import Int64Array
from cutclust._utils.files import PathLike, whole_binary_file, whole_file
from cutclust._utils.warn import warn
from cutclust.graph import Graph, GraphLike, as_graph
from cutclust.graph.undirected import counted
from cutclust.partition import PartitionLike, labels_for

_SUFFIXES = {".csv": "csv", ".tsv": "tsv", ".graph": "metis", ".metis": "metis", ".mtx": "mtx"}
_SUFFIXES |= dict.fromkeys([".txt", ".edges", ".edgelist"], "edgelist") | {".graphml": "graphml"}
WRITTEN_FORMATS = tuple(dict.fromkeys(_SUFFIXES.values()))
_COMPRESSORS: dict[str, Callable[[Any], Any]] = {
    ".gz": lambda file: gzip.GzipFile("", "wb", 6, file, mtime=0),
    ".bz2": partial(bz2.BZ2File, mode="wb"),
    ".xz": partial(lzma.LZMAFile, mode="wb"),
}
_STEP = 1 << 16  # edges at a time
_NOT_XML = re.compile("[^\t\n\r\x20-\ud7ff\ue000-\ufffd\U00010000-\U0010ffff]")


def write_graph(
    graph: GraphLike,
    path: PathLike,
    *,
    format: str | None = None,
    clusters: "PartitionLike | None" = None,
    weight: str | None = "weight",
) -> None:
    """Write a graph with its exact weights, whole or not at all.

    Parameters
    ----------
    graph : Graph, or what `Graph` takes
    path : str or path
        A further ``.gz``, ``.bz2`` or ``.xz`` compresses the file.
    format : {"edgelist", "csv", "tsv", "metis", "mtx", "graphml"}, optional
        By default the suffix decides: ``.txt``, ``.edges``, ``.csv``, ``.tsv``, ``.graph``,
        ``.metis``, ``.mtx`` or ``.graphml``. METIS and Matrix Market keep no names, and number the
        vertices from 1 in the order of ``graph.names``.
    clusters : Partition, mapping, sets of names or labels, optional
        For GraphML, where it becomes the vertex attribute ``cluster``.
    weight : str or None
        As for `Graph`.

    Examples
    --------
    >>> import pathlib, tempfile
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     write_graph(Graph.from_edges([("a", "b", 0.5)]), f"{folder}/graph.csv")
    ...     print(pathlib.Path(folder, "graph.csv").read_text(), end="")
    source,target,weight
    a,b,0.5
    """
    format = written_format(path, format)
    graph = as_graph(graph, weight)
    if clusters is not None and format != "graphml":
        raise ValueError("only GraphML holds clusters; write them apart, with write_labels")
    with text_file(path) as file:
        if format == "graphml":
            write_graphml(file, graph, {} if clusters is None else {"cluster": clusters})
        elif format == "metis":
            _write_metis(file, graph)
        elif format == "mtx":
            _write_matrix_market(file, graph)
        else:
            _write_edge_list(file, graph, {"csv": ",", "tsv": "\t", "edgelist": " "}[format])


def suffix_of(path: PathLike) -> str:
    """Before that of a compression."""
    stem, suffix = os.path.splitext(os.fspath(path).lower())
    return os.path.splitext(stem)[1] if suffix in _COMPRESSORS else suffix


def written_format(path: PathLike, format: str | None) -> str:
    if format is None and suffix_of(path) not in _SUFFIXES:
        raise ValueError(
            f"the name must end in one of {', '.join(_SUFFIXES)}, unlike {os.fspath(path)!r}, "
            "unless the format is named"
        )
    if format not in (None, *WRITTEN_FORMATS):
        raise ValueError(f"format must be one of {WRITTEN_FORMATS}, not {format!r}")
    return format or _SUFFIXES[suffix_of(path)]


@contextmanager
def text_file(path: PathLike) -> Iterator[TextIO]:
    """`whole_file`, compressed if its name says so."""
    compressor = _COMPRESSORS.get(os.path.splitext(path)[1].lower())
    if compressor is None:
        with whole_file(path) as file:
            yield file
    else:
        with (
            whole_binary_file(path) as binary,
            io.TextIOWrapper(compressor(binary), encoding="utf-8", newline="") as file,
        ):
            yield file


def cell(name: Hashable) -> str:
    """A name for a spreadsheet: an apostrophe keeps it from being run as a formula."""
    text = str(name)
    if not isinstance(name, int | float) and text.lstrip().startswith(("=", "+", "-", "@", "'")):
        return "'" + text
    return text


def _distinct(texts: list[str], names: Sequence[Hashable]) -> list[str]:
    if len(set(texts)) < len(texts):
        first: dict[str, Hashable] = {}
        for text, name in zip(texts, names, strict=True):
            if first.setdefault(text, name) is not name:
                raise ValueError(f"the names {first[text]!r} and {name!r} would be written alike")
    return texts


def _number(value: Fraction, allows_fractions: bool) -> str:
    """A decimal with all its digits if there is one, else a fraction or the nearest float."""
    numerator, denominator = value.as_integer_ratio()
    places = denominator.bit_length()
    digits, left_over = divmod(numerator * 10**places, denominator)
    if left_over:
        return str(value) if allows_fractions else repr(float(value))
    return f"{Decimal(f'{digits}e-{places}'):f}".rstrip("0").rstrip(".")


def _weight_texts(units: Int64Array, resolution: Fraction, allows_fractions: bool) -> list[Any]:
    if resolution == 1:
        return units.tolist()  # type: ignore[no-any-return]
    distinct, inverse = np.unique(units, return_inverse=True)
    texts = [_number(unit * resolution, allows_fractions) for unit in distinct.tolist()]
    return [texts[i] for i in inverse.tolist()]


def _is_weighted(graph: Graph) -> bool:
    return graph.resolution != 1 or bool((graph._weights != 1).any())


def _write_edges(
    file: TextIO, graph: Graph, names: Sequence[Any], template: str, allows_fractions: bool = False
) -> None:
    """`template` takes the earlier end, the later end and the weight."""
    tails, heads, weights = graph._edge_arrays()
    for start in range(0, len(tails), _STEP):
        part = slice(start, start + _STEP)
        ends = (map(names.__getitem__, end[part].tolist()) for end in (tails, heads))
        values = _weight_texts(weights.units[part], weights.resolution, allows_fractions)
        file.write("".join(map(template.format, *ends, values)))


def _write_edge_list(file: TextIO, graph: Graph, delimiter: str) -> None:
    texts = _distinct(list(map(str if delimiter == " " else cell, graph.names)), graph.names)
    forbidden = re.compile("^$|[\0\r\n]" if delimiter == " " else "^$|[\0\r]")
    needs_quotes = re.compile(r'^[#%{]|[\s",;|]')
    for i, text in enumerate(texts):
        if forbidden.search(text):
            raise ValueError(f"an edge list cannot hold the name {graph.names[i]!r}")
        if needs_quotes.search(text):
            texts[i] = '"' + text.replace('"', '""') + '"'
    if isolated := int(np.count_nonzero(graph._degrees == 0)):
        left_out = counted(isolated, "vertex", "vertices")
        warn(f"an edge list leaves out {left_out} without edges; the other formats keep them")
    width = 2 + _is_weighted(graph)
    headings = delimiter.join(["source", "target", "weight"][:width])
    file.write(f"# {headings}\n" if delimiter == " " else f"{headings}\n")
    _write_edges(file, graph, texts, delimiter.join(["{0}", "{1}", "{2}"][:width]) + "\n", True)


def _write_metis(file: TextIO, graph: Graph) -> None:
    if graph.resolution.denominator != 1:
        raise ValueError(
            f"METIS holds whole weights only, and these are multiples of {graph.resolution}; "
            "scale them, or choose another format"
        )
    is_weighted, indptr, step = _is_weighted(graph), graph._indptr.tolist(), int(graph.resolution)
    file.write(f"{graph.n_vertices} {graph.n_edges}{' 1' * is_weighted}\n")
    for vertex in range(graph.n_vertices):
        arcs = slice(indptr[vertex], indptr[vertex + 1])
        fields = [str(head + 1) for head in graph._heads[arcs].tolist()]
        if is_weighted:
            weights = graph._weights[arcs].tolist()
            fields = [f"{head} {unit * step}" for head, unit in zip(fields, weights, strict=True)]
        file.write(" ".join(fields) + "\n")


def _write_matrix_market(file: TextIO, graph: Graph) -> None:
    n = graph.n_vertices
    field = "pattern" if not _is_weighted(graph) else "integer" if graph.resolution == 1 else "real"
    file.write(f"%%MatrixMarket matrix coordinate {field} symmetric\n{n} {n} {graph.n_edges}\n")
    _write_edges(
        file, graph, range(1, n + 1), "{1} {0}\n" if field == "pattern" else "{1} {0} {2}\n"
    )


def write_graphml(file: TextIO, graph: Graph, attributes: Mapping[str, PartitionLike]) -> None:
    """Each partition becomes an attribute of the vertices."""
    labels = [labels_for(graph._names, partition) for partition in attributes.values()]
    texts = _distinct(list(map(str, graph.names)), graph.names)
    for text in filter(_NOT_XML.search, texts):
        raise ValueError(f"XML cannot hold the name {text!r}; choose another format")
    ids = list(map(quoteattr, texts))
    kind = "long" if graph.resolution == 1 else "double"
    file.write('<?xml version="1.0" encoding="UTF-8"?>\n')
    file.write('<graphml xmlns="http://graphml.graphdrawing.org/xmlns">\n')
    for i, name in enumerate(map(quoteattr, attributes)):
        file.write(f'<key id="c{i}" for="node" attr.name={name} attr.type="int"/>\n')
    file.write(f'<key id="weight" for="edge" attr.name="weight" attr.type="{kind}"/>\n')
    file.write('<graph edgedefault="undirected">\n')
    data = "".join(f'<data key="c{i}">{{}}</data>' for i in range(len(labels)))
    file.writelines(map(f"<node id={{}}>{data}</node>\n".format, ids, *labels))
    edge = '<edge source={0} target={1}><data key="weight">{2}</data></edge>\n'
    _write_edges(file, graph, ids, edge)
    file.write("</graph>\n</graphml>\n")
