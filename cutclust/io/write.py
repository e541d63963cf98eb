"""Results as CSV, TSV, JSON, JSON Lines and Parquet, or with their graph."""

import csv
import json
import math
import os
from collections.abc import Hashable, Mapping, Sequence
from pathlib import Path
from typing import Any, TextIO

import numpy as np

from cutclust._names import Names, as_list
from cutclust._utils.files import PathLike
from cutclust.clustering.dynamic.change import LevelChange
from cutclust.clustering.hierarchy.cluster import node_of
from cutclust.clustering.hierarchy.levels import Hierarchy, graph_under
from cutclust.clustering.result import Clustering
from cutclust.communities.result import Communities, cores_for
from cutclust.forest import forest_of
from cutclust.graph import Graph, csr_of
from cutclust.io.formats.gexf import write_gexf
from cutclust.io.formats.graphml import write_graphml
from cutclust.io.formats.node_link import write_node_link
from cutclust.io.formats.table import write_parquet
from cutclust.io.text.output import GrowingText, cell, suffix_of, text_file
from cutclust.partition import Labels, Partition, PartitionLike, labels_for, named_or_plain
from cutclust.partition.labels import names_of

SUFFIXES = (".csv", ".json", ".tsv", ".parquet", ".graphml", ".gexf")
NODE_LINK = ".graph.json"  # the ending of a result that holds its graph
WITH_CLUSTERS = {"graphml": write_graphml, "gexf": write_gexf, "json": write_node_link}
_ENCODER = json.JSONEncoder(default=str, check_circular=False)


def write_labels(partition: PartitionLike, path: PathLike) -> None:
    """Write each vertex with its cluster, whole or not at all.

    Parameters
    ----------
    partition : Partition, mapping, sets of names or labels
        Such as a `Clustering`. `Communities` get a third column, ``core``.
    path : str or path
        Ends in ``.csv``, ``.tsv``, ``.json`` or ``.parquet``; a further ``.gz``, ``.bz2`` or
        ``.xz`` compresses a text. For GraphML and GEXF see `write_graph`.

    Raises
    ------
    ValueError
        If the name has another ending.
    OSError
        If the file cannot be written.

    Examples
    --------
    >>> import tempfile
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     write_labels({"a": 0, "b": 0, "=c": 1}, f"{folder}/labels.csv")
    ...     Path(folder, "labels.csv").read_text().split()
    ['vertex,cluster', 'a,0', 'b,0', "'=c,1"]
    """
    if suffix_of(path) not in (".csv", ".tsv", ".json", ".parquet"):
        raise ValueError(
            f"the name must end in .csv, .tsv or .json, or in .parquet, unlike {os.fspath(path)!r}"
        )
    given = named_or_plain(partition)
    write_clustering(given if isinstance(given, Partition) else Partition(given), Path(path))


def write_clustering(
    clustering: Partition, path: Path, *, graph: Graph | None = None, ids: Labels | None = None
) -> None:
    """In the format of one of the `SUFFIXES`. Those of graphs hold the edges of `graph`, if any.

    `ids` are written in place of the labels.
    """
    names = names_of(clustering) if graph is None else csr_of(graph).names
    columns = columns_of(clustering, names) | ({} if ids is None else {"cluster": ids})
    if suffix_of(path) != ".json" or NODE_LINK in path.name.lower():
        _write_columns(path, names.sequence, columns, graph)
    else:
        values = {"vertex": names.sequence, "cluster": columns["cluster"].tolist()}
        if "core" in columns:
            values["core"] = columns["core"].astype(bool).tolist()
        rows = zip(*values.values(), strict=True)
        vertices = [dict(zip(values, row, strict=True)) for row in rows]
        record: dict[str, Any] = {"vertices": vertices}
        if isinstance(clustering, Clustering | Communities):
            record = {"alpha": str(clustering.alpha)} | record
        with text_file(path) as file:
            _write_json(file, record)


def columns_of(clusters: PartitionLike, names: Names) -> dict[str, Labels]:
    """What is written of each vertex."""
    columns = {"cluster": labels_for(names, clusters)}
    if isinstance(clusters, Communities):
        columns["core"] = cores_for(names, clusters).astype(np.intp)
    return columns


def write_hierarchy(hierarchy: Hierarchy, path: Path, ids: Sequence[Labels] = ()) -> None:
    """`ids`, per level, are written in place of the labels, and in JSON beside the tree."""
    if suffix_of(path) == ".json" and NODE_LINK not in path.name.lower():
        tree = _tree(hierarchy)
        for vertex, *own in zip(tree["vertices"], *map(as_list, ids), strict=True) if ids else ():
            vertex["ids"] = own
        with text_file(path) as file:
            _write_json(file, tree)
        return
    labels = ids or [level.labels for level in hierarchy]
    levels = {f"alpha={alpha}": each for alpha, each in zip(hierarchy.alphas, labels, strict=True)}
    _write_columns(path, hierarchy.names, levels, graph_under(hierarchy))


def write_change(file: TextIO | GrowingText, time: float, change: LevelChange) -> None:
    """One line of JSON. Vertices go by name, as their order in a change depends on the flows."""
    try:
        moved = sorted(change.moved.items())
    except TypeError:
        moved = sorted(change.moved.items(), key=lambda move: ascii(move[0]))
    record = {
        "time": time,
        "alpha": str(change.alpha),
        "moved": [{"vertex": v, "from": old, "to": new} for v, (old, new) in moved],
        "appeared": change.appeared,
        "vanished": change.vanished,
        "merged": [{"from": olds, "into": new} for new, olds in change.merged.items()],
        "split": [{"from": old, "into": news} for old, news in change.split.items()],
    }
    _write_json(file, record)


def _tree(hierarchy: Hierarchy) -> dict[str, Any]:
    """A flat list with parents, since a deep tree would overflow the stack of a JSON parser."""
    names = hierarchy.names
    clusters = []
    for cluster in hierarchy.clusters():
        low, high = cluster.alpha_range
        parent = cluster.parent
        clusters.append(
            {
                "id": node_of(cluster),
                "parent": None if parent is None else node_of(parent),
                "size": len(cluster),
                "alpha_low": str(low),
                "alpha_high": None if high == math.inf else str(high),
            }
        )
    finest = forest_of(hierarchy).nodes_at(0).tolist()
    return {
        "complete": hierarchy.is_complete,
        "alphas": list(map(str, hierarchy.alphas)),
        "clusters": clusters,
        "vertices": [{"vertex": v, "cluster": c} for v, c in zip(names, finest, strict=True)],
    }


def _write_json(file: TextIO | GrowingText, value: Any) -> None:
    file.write(_ENCODER.encode(value) + "\n")


def _write_columns(
    path: Path, names: Sequence[Hashable], columns: Mapping[str, Labels], graph: Graph | None
) -> None:
    suffix = suffix_of(path)
    if suffix == ".parquet":
        return write_parquet(path, {"vertex": list(names), **columns})
    with text_file(path) as file:
        if suffix[1:] in WITH_CLUSTERS:
            graph = Graph.from_edges([], vertices=names) if graph is None else graph
            WITH_CLUSTERS[suffix[1:]](file, graph, columns)
        else:
            writer = csv.writer(file, delimiter="\t" if suffix == ".tsv" else ",")
            writer.writerow(["vertex", *columns])
            writer.writerows(zip(map(cell, names), *columns.values(), strict=True))
