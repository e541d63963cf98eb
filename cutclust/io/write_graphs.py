"""`write_graph`: the format that a name asks for, and that format's writer."""

import os

from cutclust._utils.files import PathLike
from cutclust.graph import GraphLike, as_graph, csr_of
from cutclust.graph.attributes import WeightName
from cutclust.io.formats.edge_list import tell_of_isolated, write_edge_list
from cutclust.io.formats.matrix_market import write_matrix_market
from cutclust.io.formats.metis import write_metis
from cutclust.io.formats.table import write_parquet
from cutclust.io.text.output import suffix_of, text_file
from cutclust.io.write import WITH_CLUSTERS, columns_of
from cutclust.partition import PartitionLike

_SUFFIXES = {".csv": "csv", ".tsv": "tsv", ".graph": "metis", ".metis": "metis", ".mtx": "mtx"}
_SUFFIXES |= dict.fromkeys([".txt", ".edges", ".edgelist"], "edgelist")
_SUFFIXES |= {f".{format}": format for format in (*WITH_CLUSTERS, "parquet")}
WRITTEN_FORMATS = tuple(dict.fromkeys(_SUFFIXES.values()))


def write_graph(
    graph: GraphLike,
    path: PathLike,
    *,
    format: str | None = None,
    clusters: "PartitionLike | None" = None,
    weight: WeightName = "weight",
) -> None:
    """Write a graph with its exact weights, whole or not at all.

    Parameters
    ----------
    graph : Graph, or what `Graph` takes
    path : str or path
        A further ``.gz``, ``.bz2`` or ``.xz`` compresses the file.
    format : {"edgelist", "csv", "tsv", "metis", "mtx", "graphml", "gexf", "json", "parquet"}
        By default the suffix decides: ``.txt``, ``.edges``, ``.csv``, ``.tsv``, ``.graph``,
        ``.metis``, ``.mtx``, ``.graphml``, ``.gexf``, ``.json`` or ``.parquet``. METIS and Matrix
        Market keep no names, and number the vertices from 1 in the order of ``graph.names``.
    clusters : Partition, mapping, sets of names or labels, optional
        For GraphML, GEXF and JSON, where it becomes the vertex attribute ``cluster``.
    weight : str or None
        As for `Graph`.

    Raises
    ------
    ValueError
        If the format is not known, or cannot hold a name or a weight.
    OSError
        If the file cannot be written.

    Examples
    --------
    >>> import pathlib, tempfile
    >>> from cutclust import Graph
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     write_graph(Graph.from_edges([("a", "b", 0.5)]), f"{folder}/graph.csv")
    ...     print(pathlib.Path(folder, "graph.csv").read_text(), end="")
    source,target,weight
    a,b,0.5
    """
    format = written_format(path, format)
    graph = as_graph(graph, weight)
    if clusters is not None and format not in WITH_CLUSTERS:
        raise ValueError(
            "only GraphML, GEXF and JSON hold clusters; write them apart, with write_labels"
        )
    if format == "parquet":
        tell_of_isolated(graph)
        return write_parquet(path, graph.to_frame("pyarrow"))
    columns = {} if clusters is None else columns_of(clusters, csr_of(graph).names)
    with text_file(path) as file:
        if format in WITH_CLUSTERS:
            WITH_CLUSTERS[format](file, graph, columns)
        elif format == "metis":
            write_metis(file, graph)
        elif format == "mtx":
            write_matrix_market(file, graph)
        else:
            write_edge_list(file, graph, {"csv": ",", "tsv": "\t", "edgelist": " "}[format])


def written_format(path: PathLike, format: str | None) -> str:
    if format is None and suffix_of(path) not in _SUFFIXES:
        raise ValueError(
            f"the name must end in one of {', '.join(_SUFFIXES)}, unlike {os.fspath(path)!r}, "
            "unless the format is named"
        )
    if format not in (None, *WRITTEN_FORMATS):
        raise ValueError(f"format must be one of {WRITTEN_FORMATS}, not {format!r}")
    return format or _SUFFIXES[suffix_of(path)]
