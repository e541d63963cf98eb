"""Edges that come as rows."""

from collections.abc import Hashable, Iterable, Mapping, Sequence
from typing import Any

import numpy as np

from cutclust._names import as_mapping
from cutclust._utils.arrays import whole_as_integers
from cutclust._utils.extras import is_a
from cutclust.graph.attributes import WeightRule
from cutclust.graph.foreign import foreign_entries, is_table, weights_among

_FOR_GRAPHS = WeightRule("weight")


def split_rows(
    rows: Iterable[Sequence[Any]], rule: WeightRule = _FOR_GRAPHS
) -> tuple[Any, Any, Any]:
    """The columns of rows (u, v) or (u, v, weight); the third is None if no row has a weight."""
    if is_a(rows, "networkx.classes.reportviews", "OutMultiEdgeView"):
        rows = [row[:2] for row in rows]  # the third is a key
    elif is_a(rows, "networkx.classes.reportviews", "OutMultiEdgeDataView") and rows.keys:  # type: ignore[attr-defined]
        rows = [(*row[:2], *row[3:]) for row in rows]
    elif is_a(rows, "networkx.classes.reportviews", "OutEdgeView"):
        rows = list(rows)
    elif (is_table(rows) or isinstance(rows, Mapping)) and not _are_bare_pairs(rows):
        foreign = foreign_entries(rows, rule)
        assert foreign is not None
        names, (_, tails, heads, values, _), _ = foreign
        return names.column(tails), names.column(heads), values
    if isinstance(rows, np.ndarray) and rows.ndim == 2 and rows.shape[1] in (2, 3):
        table = np.asarray(rows)
        ends = whole_as_integers(table[:, :2])
        if ends.dtype.kind == "U" and table.shape[1] == 3:
            raise TypeError("this array holds its weights as text; give rows, or weights= apart")
        return ends[:, 0], ends[:, 1], table[:, 2] if table.shape[1] == 3 else None
    listed = list(rows)
    for position, row in enumerate(listed):
        is_row = hasattr(row, "__len__") and not isinstance(row, str | bytes | Mapping)
        if not is_row or len(row) not in (2, 3):
            raise ValueError(f"row {position} is {row!r}, but must be (u, v) or (u, v, weight)")
    listed = [tuple(row) for row in listed]
    thirds = [row[2] for row in listed if len(row) == 3]
    weights = None
    if thirds and all(isinstance(third, Mapping) for third in thirds):
        weights = weights_among([(*row, {})[:3] for row in listed], rule)
    elif thirds:
        weights = [row[2] if len(row) == 3 else 1 for row in listed]
    return [row[0] for row in listed], [row[1] for row in listed], weights


def _are_bare_pairs(rows: Any) -> bool:
    """As ``dict.fromkeys`` gives them."""
    return isinstance(rows, Mapping) and all(value is None for value in rows.values())


def weights_for(tails: Any, heads: Any, values: Any, what: str) -> Any:
    """Values that come apart from their edges: by pair if they carry pairs, else by position."""
    is_by_pair = is_a(values, "pandas", "Series") and values.index.nlevels == 2
    if is_by_pair or isinstance(values, Mapping):
        by_pair: Mapping[Hashable, Any] = as_mapping(values)
        found = []
        for u, v in zip(tails, heads, strict=True):
            if (u, v) not in by_pair and (v, u) not in by_pair:
                raise ValueError(f"the edge ({u!r}, {v!r}) is not among the {what}")
            found.append(by_pair[(u, v) if (u, v) in by_pair else (v, u)])
        return found
    return one_per_edge(values, len(tails), what)


def one_per_edge(values: Any, n_edges: int, what: str) -> Any:
    values = values if hasattr(values, "__len__") else list(values)
    if len(values) != n_edges:
        raise ValueError(f"there are {len(values)} {what} for {n_edges} edges")
    return values
