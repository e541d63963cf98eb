"""From a list of entries to the arrays of a graph: weights on a grid, and directions combined."""

import dataclasses
from collections.abc import Callable
from typing import Any, Literal, TypeAlias

import numpy as np

from cutclust._exact.limits import DEGREE_LIMIT, MAX_ARCS
from cutclust._exact.rounding import are_mirrored
from cutclust._exact.units import Weights
from cutclust._exact.weights import to_weights
from cutclust._names import Names
from cutclust._utils.arrays import Int32Array, Int64Array, frozen
from cutclust._utils.warn import warn
from cutclust._utils.wording import weight_of
from cutclust.graph import _assembly
from cutclust.graph.csr import Csr
from cutclust.graph.matrices import Entries

Symmetrize: TypeAlias = Literal["sum", "max", "min", "mean"] | None
SYMMETRIZE = ("sum", "max", "min", "mean")


def csr_from_entries(
    names: Names,
    entries: Entries,
    symmetrize: Symmetrize,
    place: Callable[[int], str] | None = None,
) -> Csr:
    """`place(i)` says where entry i stands in a file, for errors."""
    n, tails, heads, values, _ = entries

    def describe(i: int) -> str:
        return weight_of(*names.take([tails[i], heads[i]])) + (place(i) if place else "")

    def load(sizes: Any) -> float:
        # α can need a denominator of up to n, which multiplies every degree.
        degrees = np.bincount(tails, sizes, n) + np.bincount(heads, sizes, n)
        return float(degrees.max()) * n * (2 if symmetrize == "mean" else 1)

    is_loop = tails == heads
    if values is None:
        weights = Weights(np.broadcast_to(np.int64(1), len(tails)))
    elif entries.grid:
        weights = entries.grid.holding(values)
    else:
        weights = to_weights(values, describe, load=load, spread=4 * n, ignore=is_loop)
    csr = csr_from_units(names, tails, heads, weights, symmetrize)
    return dataclasses.replace(csr, n_loops=int(np.count_nonzero(is_loop)))


def csr_from_units(
    names: Names,
    tails: Int32Array,
    heads: Int32Array,
    weights: Weights,
    symmetrize: Symmetrize = "sum",
) -> Csr:
    """From entries whose weights already lie on their grid."""
    if symmetrize is not None and symmetrize not in SYMMETRIZE:
        raise ValueError(f"symmetrize must be one of {SYMMETRIZE}, not {symmetrize!r}")
    if len(tails) > MAX_ARCS:
        raise OverflowError(f"{len(tails)} entries are more than the limit of {MAX_ARCS}")
    arrays: Any = None
    divisor = 1
    if symmetrize != "sum":
        arrays = _assembly.assemble_symmetric(len(names), tails, heads, weights.units)
    if arrays is None:
        lower, higher, units, downward = _assembly.merge_arcs(
            len(names), tails, heads, weights.units
        )
        divisor = _combine(units, downward, symmetrize, weights)
        del downward
        if not units.all():
            lower, higher, units = lower[units > 0], higher[units > 0], units[units > 0]
        if 2 * len(units) > MAX_ARCS:
            raise OverflowError(f"{len(units)} edges are over the limit of {MAX_ARCS // 2}")
        arrays = _assembly.assemble(len(names), lower, higher, units)
    indptr, heads, mates, units, degrees = map(frozen, arrays)
    max_degree = int(degrees.max(initial=0))
    if max_degree > DEGREE_LIMIT:
        name = names.sequence[int(degrees.argmax())]
        raise OverflowError(
            f"the weights at vertex {name!r} sum to more than 2**60; divide them by a constant"
        )
    resolution = weights.resolution / divisor
    return Csr(names, indptr, heads, mates, units, degrees, max_degree, resolution, weights.rounded)


def without_weights(csr: Csr) -> Csr:
    tails, heads, _ = csr.edge_arrays()
    return csr_from_entries(csr.names, Entries(csr.n_vertices, tails, heads, None), "sum")


def _combine(
    upward: Int64Array, downward: Int64Array, symmetrize: Symmetrize, grid: Weights
) -> int:
    """Leave one weight per pair in `upward`; return the number that divides the resolution."""
    if symmetrize in ("max", "min"):
        (np.maximum if symmetrize == "max" else np.minimum)(upward, downward, out=upward)
        return 1
    if symmetrize is None:
        if are_mirrored(upward, downward, grid):
            np.maximum(upward, downward, out=upward)
            return 1
        if np.logical_and(upward, downward).any():
            warn(
                "the input is directed, so the two directions of each pair were summed; choose "
                "symmetrize='sum', 'max', 'min' or 'mean' to say what you want",
            )
    upward += downward
    if symmetrize == "mean":
        if (upward & 1).any():
            return 2
        upward >>= 1
    return 1
