"""Capacities as integers. Unlike weights they may be infinite, and their sum has no limit."""

import math
from collections.abc import Callable
from decimal import Decimal
from fractions import Fraction
from typing import Any, NamedTuple, NoReturn

import numpy as np
import scipy.sparse.csgraph
from numpy.typing import NDArray

from cutclust._exact.weights import (
    Int32Array,
    Int64Array,
    Weights,
    _checked,
    plain,
    power_of_ten_above,
    to_weights,
    warn_rounds_to_zero,
)

INFINITE = 2**63 - 1  # in units
LIMIT = 2**62  # on a finite capacity, in units
_HEADROOM = 256  # how much the capacities may grow before a rounded grid must coarsen again


class UnboundedFlowError(ValueError):
    """A path of infinite capacity leads from the source to the sink."""


class Pairs(NamedTuple):
    """Two opposite arcs per entry, with their capacities in units."""

    lower: Int32Array
    higher: Int32Array
    upward: Int64Array
    downward: Int64Array


def to_capacities(values: Any, describe: Callable[[int], str], signed: bool = False) -> Weights:
    """Check a sequence of numbers and put them on a common grid; `describe(i)` names number i."""
    values, signs = _without_infinite(values, signed)
    array = _checked(values, describe, signed)
    if _are_integers(array):
        if array.size and max(int(array.max()), -int(array.min())) > LIMIT:
            at = next(i for i, value in enumerate(array.tolist()) if abs(value) > LIMIT)
            raise too_large(describe(at))
        weights = Weights(array.astype(np.int64))
    else:
        weights = to_weights(array, describe, signed=signed)
    return weights if signs is None else weights._replace(units=weights.units + signs * INFINITE)


def too_large(what: str) -> OverflowError:
    return OverflowError(f"{what} is above 2**62; use infinity, or divide all by a constant")


def _without_infinite(values: Any, signed: bool) -> tuple[Any, Int64Array | None]:
    """The values with 0 for each infinite one, and the signs of those."""
    if hasattr(values, "__array__") and (values := np.asarray(values)).dtype != object:
        if values.dtype.kind != "f" or not np.isinf(values).any():
            return values, None
        signs = (values == np.inf).astype(np.int64) - (signed & (values == -np.inf))
        return np.where(signs, 0, values), signs
    values = list(values)
    found = [_sign_if_infinite(value, signed) for value in values]
    if not any(found):
        return values, None
    finite = [0 if sign else value for sign, value in zip(found, values, strict=True)]
    return finite, np.array(found, dtype=np.int64)


def _sign_if_infinite(value: object, signed: bool) -> int:
    if isinstance(value, Decimal):
        value = float(value) if value.is_infinite() else 0
    if not isinstance(value, float | np.floating):
        return 0
    return 1 if value == math.inf else -1 if signed and value == -math.inf else 0


def _are_integers(array: NDArray[Any]) -> bool:
    if array.dtype.kind == "f":
        return bool((array == np.floor(array)).all() and np.abs(array).max(initial=0) <= LIMIT)
    return array.dtype != object or all(isinstance(value, int) for value in array)


def exactly(units: int, resolution: Fraction) -> int | Fraction | float:
    """A capacity as a number; the only float is infinity."""
    if units == INFINITE:
        return math.inf
    value = units if resolution == 1 else units * resolution
    return int(value) if value.denominator == 1 else value


def nearest(units: int, resolution: Fraction) -> int | float:
    return units if resolution == 1 else plain(units * resolution)


def refuse_value(n_vertices: int, pairs: tuple[Any, ...], source: int, sink: int) -> NoReturn:
    """Say why a flow has reached `INFINITE`."""
    lower, higher, upward, downward = pairs
    infinite = np.concatenate([upward, downward]) == INFINITE
    ends = np.concatenate([lower, higher])[infinite], np.concatenate([higher, lower])[infinite]
    matrix = scipy.sparse.csr_array((np.ones(len(ends[0])), ends), shape=(n_vertices,) * 2)
    if sink in scipy.sparse.csgraph.breadth_first_order(matrix, source, return_predecessors=False):
        raise UnboundedFlowError(
            "the flow is unbounded: a path of infinite capacity leads from the source to the sink"
        )
    raise OverflowError("the flow reaches 2**63 - 1; divide the capacities by a constant")


def common_grid(first: Weights, second: Weights) -> tuple[Fraction, bool]:
    """A resolution for both and all their sums, and whether it rounds. Integers stay exact."""
    denominator, total = 1, Fraction(0)
    for units, resolution, _ in (first, second):
        finite = np.abs(units[np.abs(units) != INFINITE])
        denominator = math.lcm(denominator, (int(np.gcd.reduce(finite)) * resolution).denominator)
        total += Fraction(finite.sum(dtype=np.float64) * 1.001) * resolution
    if not (first.rounded or second.rounded) and (denominator == 1 or total * denominator <= LIMIT):
        return Fraction(1, denominator), False
    resolution = power_of_ten_above((total or Fraction(1)) * _HEADROOM / LIMIT)
    return max(resolution, first.resolution if first.rounded else resolution), True


def regridded(weights: Weights, resolution: Fraction, describe: Callable[[int], str]) -> Int64Array:
    """The units at another resolution, to the nearest."""
    if weights.resolution == resolution:
        return weights.units
    up, down = (weights.resolution / resolution).as_integer_ratio()
    is_finite = np.abs(weights.units) != INFINITE
    sizes = np.abs(weights.units) * is_finite
    if 2 * (up * int(sizes.max(initial=1)) + down) > INFINITE:
        sizes = sizes.astype(object)
    sizes = (2 * up * sizes + down) // (2 * down)
    for at in np.flatnonzero(sizes > LIMIT)[:1]:
        raise too_large(describe(at))
    units = np.where(is_finite, sizes.astype(np.int64) * np.sign(weights.units), weights.units)
    for at in np.flatnonzero((units == 0) & (weights.units != 0))[:1]:
        warn_rounds_to_zero(describe(at), resolution)
    return units
