"""A sparse matrix from ``scipy.sparse.save_npz``."""

import io
import zipfile
from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.lib import format as npy
from numpy.typing import NDArray

from cutclust._names import Names
from cutclust.graph.matrices import Entries, csr_entries
from cutclust.io.formats.archives import as_damage
from cutclust.io.formats.arcs import Arcs, check_vertex_count
from cutclust.io.options import Options
from cutclust.io.text.source import Source


def read_npz(source: Source, options: Options) -> Arcs:
    """A matrix, from an archive that `unpack` has accepted."""
    with as_damage(source):
        archive = zipfile.ZipFile(io.BytesIO(source.read_bytes()))
        return _read_matrix(source, lambda key: _read_array(archive, key))


def _read_array(archive: zipfile.ZipFile, key: str) -> NDArray[Any]:
    """NumPy's own reader would allocate whatever the array's header claims."""
    with archive.open(f"{key}.npy") as member:
        is_short = npy.read_magic(member) == (1, 0)
        read_header = npy.read_array_header_1_0 if is_short else npy.read_array_header_2_0
        shape, is_fortran, dtype = read_header(member)
        if dtype.kind not in ("SU" if key == "format" else "biuf" if key == "data" else "iu"):
            raise ValueError(f"its {key!r} holds values of the type {dtype}")
        data = member.read(archive.getinfo(f"{key}.npy").file_size)
    array = np.frombuffer(data, dtype=dtype).reshape(shape, order="F" if is_fortran else "C")
    return array.astype(dtype.newbyteorder("="), copy=False)


def _read_matrix(source: Source, read: Callable[[str], NDArray[Any]]) -> Arcs:
    kind, shape, values = (
        str(read("format").astype(str).item()),
        read("shape").tolist(),
        read("data"),
    )
    if len(shape) != 2 or shape[0] != shape[1] or shape[0] < 0:
        raise source.error(f"an adjacency matrix must be square, not of shape {tuple(shape)}")
    n = shape[0]
    tails: Any
    heads: Any
    check_vertex_count(
        source, n, 2 * values.size + (len(read("indptr")) if kind[:2] == "cs" else 0)
    )
    if kind in ("csr", "csc"):
        size, tails, heads, _, _ = csr_entries(read("indptr"), read("indices"), values)
        if size != n:
            raise ValueError("indptr does not fit the shape")
        tails, heads = (tails, heads) if kind == "csr" else (heads, tails)
    elif kind == "coo":
        try:
            tails, heads = read("row"), read("col")
        except KeyError:
            tails, heads = read("coords")
    elif kind == "dia":
        diagonals, heads = np.nonzero(values[:, :n])
        tails = heads - read("offsets").astype(np.int64).reshape(len(values))[diagonals]
        inside = (tails >= 0) & (tails < n)
        tails, heads, values = tails[inside], heads[inside], values[diagonals, heads][inside]
    elif kind == "bsr":
        counts: Any = np.diff(read("indptr").astype(np.int64))
        indices = read("indices").astype(np.int64)
        if not 0 <= counts.min(initial=0) <= counts.max(initial=0) <= len(values) == counts.sum():
            raise ValueError("indptr does not fit the blocks")
        blocks, down, across = np.nonzero(values)
        tails = np.repeat(np.arange(len(counts)), counts)[blocks] * values.shape[1] + down
        heads = indices.clip(-1, n).reshape(len(values))[blocks] * values.shape[2] + across
        values = values[blocks, down, across]
    else:
        raise ValueError(f"the matrix format {kind[:20]!r} is unknown")
    if values.ndim != 1 or not values.shape == tails.shape == heads.shape:
        raise ValueError("its arrays differ in length")
    if len(values) and not all(0 <= ends.min() <= ends.max() < n for ends in (tails, heads)):
        raise ValueError(f"an index is outside 0..{n - 1}")
    entries = Entries(n, tails.astype(np.int32), heads.astype(np.int32), values)
    name = source.name
    arcs = Arcs(Names(range(n)), entries, lambda i: f" in {name}", f"a SciPy matrix ({kind})", True)
    return arcs if values.all() else arcs.take(np.flatnonzero(values))
