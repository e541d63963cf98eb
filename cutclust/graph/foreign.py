"""The entries of NetworkX, igraph and NetworKit graphs and of pandas tables.

None of those packages is imported here: whoever holds one of their objects has done that.
"""

import sys
from collections.abc import Hashable
from typing import Any, NamedTuple, TypeAlias

import numpy as np

from cutclust._names import Names, number_ends
from cutclust.graph.matrices import Entries

WeightName: TypeAlias = Hashable | None  # None ignores the weights

_USUAL_NAMES = ("weight", "capacity")  # defaults, so an input may lack them


class Foreign(NamedTuple):
    names: Names
    entries: Entries  # an undirected edge stands once; `values` is None if no edge has a weight
    is_directed: bool | None  # None for a table, which does not say


def foreign_entries(data: Any, weight: WeightName, missing: Any = 1) -> Foreign | None:
    """None if `data` is none of these. `missing` is for an edge without a weight beside others."""
    for package, kind, read in _READERS:
        if _is_a(data, package, kind):
            return read(data, weight, missing)
    return None


def is_table(data: Any) -> bool:
    return _is_a(data, "pandas", "DataFrame")


def _is_a(data: Any, package: str, kind: str) -> bool:
    return isinstance(data, getattr(sys.modules.get(package), kind, ()))


def _from_networkx(graph: Any, weight: WeightName, missing: Any) -> Foreign:
    edges = list(graph.edges(data=True))
    names, tails, heads = number_ends([e[0] for e in edges], [e[1] for e in edges], graph)
    values = None if weight is None else _filled([e[2].get(weight) for e in edges], weight, missing)
    return Foreign(names, Entries(len(names), tails, heads, values), graph.is_directed())


def _from_igraph(graph: Any, weight: WeightName, missing: Any) -> Foreign:
    labels = graph.vs["name"] if "name" in graph.vs.attributes() else None
    names = Names.checked(labels, graph.vcount())
    tails, heads = np.array(graph.get_edgelist(), dtype=np.int32).reshape(-1, 2).T.copy()
    given = graph.es[weight] if weight in graph.es.attributes() else [None] * len(tails)
    values = None if weight is None else _filled(given, weight, missing)
    return Foreign(names, Entries(len(names), tails, heads, values), graph.is_directed())


def _from_networkit(graph: Any, weight: WeightName, missing: Any) -> Foreign:
    if weight is not None and weight not in _USUAL_NAMES:
        raise ValueError(f"a NetworKit graph has one weight per edge, and none named {weight!r}")
    edges = list(graph.iterEdgesWeights())
    names, tails, heads = number_ends(
        [e[0] for e in edges], [e[1] for e in edges], graph.iterNodes()
    )
    values = [e[2] for e in edges] if weight is not None and graph.isWeighted() else None
    return Foreign(names, Entries(len(names), tails, heads, values), graph.isDirected())


def _from_pandas(table: Any, weight: WeightName, missing: Any) -> Foreign:
    if len(table) and table.index.equals(table.columns):
        matrix = table.to_numpy() if table.dtypes.nunique() == 1 else table.to_numpy(dtype=object)
        rows, columns = (ends.astype(np.int32) for ends in np.nonzero(matrix != 0))
        entries = Entries(len(table), rows, columns, None)
        if weight is not None:
            entries = entries._replace(values=matrix[rows, columns])
        return Foreign(Names.checked(table.index.tolist(), len(table)), entries, None)
    sources, targets, values = table_columns(table, weight)
    names, tails, heads = number_ends(sources, targets)
    return Foreign(names, Entries(len(names), tails, heads, values), None)


def table_columns(table: Any, weight: WeightName) -> tuple[Any, Any, Any]:
    """Sources, targets and weights (or None) of a pandas edge table."""
    titles = list(table.columns)
    lowered = [title.lower() if isinstance(title, str) else title for title in titles]
    if "source" in lowered and "target" in lowered:
        ends = [lowered.index("source"), lowered.index("target")]
    else:
        ends = [at for at, title in enumerate(titles) if weight not in (title, lowered[at])][:2]
    if len(ends) < 2:
        raise ValueError(f"an edge table needs a source and a target column, but has {titles}")
    for at in ends:
        for row in np.flatnonzero(table.iloc[:, at].isna())[:1]:
            raise ValueError(f"row {row} of the table has no vertex in column {titles[at]!r}")
    sources, targets = (_plain(table.iloc[:, at]) for at in ends)
    if weight is None:
        return sources, targets, None
    if weight in titles or weight in lowered:
        at = titles.index(weight) if weight in titles else lowered.index(weight)
    elif weight not in _USUAL_NAMES:
        raise ValueError(f"the table has no column {weight!r}; its columns are {titles}")
    elif titles == [0, 1, 2]:
        at = 2
    else:
        return sources, targets, None
    return sources, targets, _plain(table.iloc[:, at])


def _plain(column: Any) -> Any:
    is_numeric = isinstance(column.dtype, np.dtype) and column.dtype.kind in "biuf"
    return column.to_numpy() if is_numeric else column.tolist()


def _filled(values: list[Any], weight: Hashable, missing: Any) -> list[Any] | None:
    if any(value is not None for value in values):
        return [missing if value is None else value for value in values]
    if values and weight not in _USUAL_NAMES:
        raise ValueError(f"no edge has the attribute {weight!r}; weight=None ignores the weights")
    return None


_READERS = (
    ("networkx", "Graph", _from_networkx),
    ("igraph", "Graph", _from_igraph),
    ("networkit", "Graph", _from_networkit),
    ("pandas", "DataFrame", _from_pandas),
)
