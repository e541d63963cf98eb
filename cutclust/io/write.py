"""Results as CSV, JSON and JSON Lines."""

import csv
import json
import math
from collections.abc import Hashable, Sequence
from pathlib import Path
from typing import Any, TextIO

from cutclust._files import whole_file
from cutclust.clustering.dynamic.change import LevelChange
from cutclust.clustering.result import Clustering
from cutclust.clustering.tree import Hierarchy
from cutclust.graph import Graph
from cutclust.partition import Partition

SUFFIXES = (".csv", ".json")


def write_clustering(clustering: Partition, path: Path, *, graph: Graph | None = None) -> None:
    with whole_file(path) as file:
        if path.suffix.lower() == ".csv":
            _write_labels(file, clustering.names, {"cluster": clustering.labels})
            return
        rows = zip(clustering.names, clustering.labels.tolist(), strict=True)
        vertices = [{"vertex": name, "cluster": label} for name, label in rows]
        alpha = {"alpha": str(clustering.alpha)} if isinstance(clustering, Clustering) else {}
        _write_json(file, {**alpha, "vertices": vertices})


def write_hierarchy(hierarchy: Hierarchy, path: Path) -> None:
    with whole_file(path) as file:
        if path.suffix.lower() == ".csv":
            columns = {f"alpha={level.alpha}": level.labels for level in hierarchy}
            _write_labels(file, hierarchy.names, columns)
        else:
            _write_json(file, _tree(hierarchy))


def write_change(file: TextIO, time: float, change: LevelChange) -> None:
    """One line of JSON."""
    record = {
        "time": time,
        "alpha": str(change.alpha),
        "moved": [{"vertex": v, "from": old, "to": new} for v, (old, new) in change.moved.items()],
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
                "id": cluster._node,
                "parent": None if parent is None else parent._node,
                "size": len(cluster),
                "alpha_low": str(low),
                "alpha_high": None if high == math.inf else str(high),
            }
        )
    finest = hierarchy._forest.nodes_at(0).tolist()
    return {
        "complete": hierarchy.is_complete,
        "alphas": list(map(str, hierarchy.alphas)),
        "clusters": clusters,
        "vertices": [{"vertex": v, "cluster": c} for v, c in zip(names, finest, strict=True)],
    }


def _write_json(file: TextIO, value: Any) -> None:
    file.write(json.dumps(value) + "\n")


def _write_labels(file: TextIO, names: Sequence[Hashable], columns: dict[str, Any]) -> None:
    writer = csv.writer(file)
    writer.writerow(["vertex", *columns])
    writer.writerows(zip(map(_cell, names), *columns.values(), strict=True))


def _cell(name: Hashable) -> Hashable:
    """An apostrophe keeps a spreadsheet from running a name as a formula."""
    if isinstance(name, str) and name.lstrip().startswith(("=", "+", "-", "@", "'")):
        return "'" + name
    return name
