"""The entries of SciPy, NumPy and raw CSR matrices, checked before any compiled code reads them."""

from typing import Any, NamedTuple

import numpy as np
import scipy.sparse
from numpy.typing import NDArray

from cutclust._exact.grid import Grid
from cutclust._exact.limits import MAX_VERTICES
from cutclust._utils.arrays import Int32Array, pair_keys


class Entries(NamedTuple):
    size: int
    rows: Int32Array
    columns: Int32Array
    values: Any
    grid: Grid | None = None  # if the values are units of one already


def matrix_entries(matrix: Any) -> Entries:
    """A masked entry is no edge, and neither is a zero. The diagonal may hold anything."""
    entries = _stored_entries(matrix)
    values = entries.values
    if isinstance(values, list):
        loops = (entries.rows == entries.columns).tolist()
        return entries._replace(values=[1 if x else y for x, y in zip(loops, values, strict=True)])
    if values.dtype.kind == "f" and not (
        values.min(initial=0) >= 0 and values.max(initial=0) < np.inf
    ):
        return entries._replace(values=np.where(entries.rows == entries.columns, 0, values))
    if values.dtype.kind == "b":  # True is an edge, however often it is stored
        keys = np.unique(pair_keys(entries.rows[values], entries.columns[values]))
        return Entries(entries.size, (keys >> 32).astype(np.int32), keys.astype(np.int32), None)
    return entries


def _refuse_edge_rows(rows: Any) -> None:
    if not isinstance(rows, list) or not 1 < len(rows) <= 3:
        return
    is_square = all(type(row) is tuple and len(row) == len(rows) for row in rows)
    if is_square and any(row[i] != rows[0][0] for i, row in enumerate(rows)):
        raise ValueError(
            "these rows may be edges or a matrix; for edges use Graph.from_edges, "
            "and for a matrix give lists or an array"
        )


def _stored_entries(matrix: Any) -> Entries:
    sparse = scipy.sparse.issparse(matrix)
    if not sparse:
        if not isinstance(matrix, list | tuple) and not hasattr(matrix, "__array__"):
            raise TypeError(
                "a graph must be a Graph, a sparse or dense matrix, a NetworkX, igraph or "
                f"NetworKit graph or a table, not {type(matrix).__name__}; "
                "see also Graph.from_edges and read_graph"
            )
        _refuse_edge_rows(matrix)
        if isinstance(matrix, np.ma.MaskedArray):
            matrix = matrix.filled(0)
        # Nested lists go in as objects, since NumPy would round large integers beside floats.
        matrix = np.asarray(matrix, dtype=None if hasattr(matrix, "__array__") else object)
        if matrix.shape == (0,):
            matrix = matrix.reshape(0, 0)
    if len(matrix.shape) != 2 or matrix.shape[0] != matrix.shape[1]:
        raise ValueError(
            f"an adjacency matrix must be square, not of shape {matrix.shape}; "
            "for a list of edges use Graph.from_edges"
        )
    size = matrix.shape[0]
    if size > MAX_VERTICES:
        raise OverflowError(f"{size} vertices are more than the limit of {MAX_VERTICES}")
    if not sparse:
        if matrix.dtype.kind not in "biufO":
            raise TypeError(f"an adjacency matrix must hold real numbers, not {matrix.dtype}")
        rows, columns = np.nonzero(matrix != 0)
        values = matrix[rows, columns]
        values = values.tolist() if matrix.dtype == object else values
        return Entries(size, rows.astype(np.int32), columns.astype(np.int32), values)
    if matrix.format in ("csr", "csc"):
        if len(matrix.indptr) != size + 1:
            raise ValueError(f"broken CSR arrays: indptr must have {size + 1} entries")
        entries = csr_entries(matrix.indptr, matrix.indices, matrix.data)
        if matrix.format == "csc":
            return entries._replace(rows=entries.columns, columns=entries.rows)
        return entries
    if matrix.format == "bsr":
        matrix = matrix.copy()
        matrix.check_format(full_check=True)
    matrix = matrix.tocoo()
    if not len(matrix.row) == len(matrix.col) == len(matrix.data):
        raise ValueError("broken COO arrays: row, col and data differ in length")
    tails, heads = (_vertices(ends, size, "COO") for ends in (matrix.row, matrix.col))
    return Entries(size, tails, heads, matrix.data)


def csr_entries(indptr: Any, indices: Any, values: Any) -> Entries:
    indptr = _integers(indptr, "indptr", "CSR").astype(np.int64)
    if not indptr.size or indptr[0] != 0:
        raise ValueError("broken CSR arrays: indptr must start with 0")
    falls = np.flatnonzero(indptr[1:] < indptr[:-1])
    if falls.size:
        raise ValueError(f"broken CSR arrays: indptr falls after position {falls[0]}")
    size = indptr.size - 1
    columns = _vertices(indices, size, "CSR")
    if indptr[-1] != columns.size:
        raise ValueError(
            f"broken CSR arrays: indptr ends at {indptr[-1]}, but there are {columns.size} indices"
        )
    if values is not None and len(values) != columns.size:
        raise ValueError(f"broken CSR arrays: {len(values)} weights for {columns.size} indices")
    rows = np.repeat(np.arange(size, dtype=np.int32), np.diff(indptr))
    return Entries(size, rows, columns, values)


def _integers(values: Any, what: str, layout: str) -> NDArray[Any]:
    array = np.asarray(values)
    if array.ndim != 1 or (array.size and array.dtype.kind not in "iu"):
        raise ValueError(f"broken {layout} arrays: {what} must be a flat array of integers")
    return array


def _vertices(values: Any, size: int, layout: str) -> Int32Array:
    array = _integers(values, "indices", layout)
    if array.size and (array.min() < 0 or array.max() >= size):
        outside = array[(array < 0) | (array >= size)]
        raise ValueError(f"broken {layout} arrays: the index {outside[0]} is outside 0..{size - 1}")
    return array.astype(np.int32)
