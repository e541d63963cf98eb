"""Edges that come as rows."""

from collections.abc import Iterable, Sequence
from typing import Any

import numpy as np

from cutclust.graph.foreign import is_table, table_columns


def split_rows(rows: Iterable[Sequence[Any]]) -> tuple[Any, Any, Any]:
    """The columns of rows (u, v) or (u, v, weight); the third is None if no row has a weight."""
    if is_table(rows):
        return table_columns(rows, "weight")
    if isinstance(rows, np.ndarray) and rows.ndim == 2 and rows.shape[1] in (2, 3):
        table = np.asarray(rows)
        ends = table[:, :2]
        if ends.dtype.kind == "f" and (np.abs(ends) < 2.0**53).all() and (ends % 1 == 0).all():
            ends = ends.astype(np.int64)
        return ends[:, 0], ends[:, 1], table[:, 2] if table.shape[1] == 3 else None
    listed = list(rows)
    for position, row in enumerate(listed):
        if isinstance(row, str | bytes) or not hasattr(row, "__len__") or len(row) not in (2, 3):
            raise ValueError(f"row {position} is {row!r}, but must be (u, v) or (u, v, weight)")
    listed = [tuple(row) for row in listed]
    weights = None
    if any(len(row) == 3 for row in listed):
        weights = [row[2] if len(row) == 3 else 1 for row in listed]
    return [row[0] for row in listed], [row[1] for row in listed], weights
