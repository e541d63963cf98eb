"""How a number that lies between two steps of a grid is put on it.

Amounts go to the nearer step, and a tie to the even one. Thresholds go up.
"""

import math
from fractions import Fraction
from typing import Any

import numpy as np
from numpy.typing import NDArray

from cutclust._exact.limits import CAPACITY_LIMIT, INFINITE
from cutclust._exact.scalars import exact, power_of_ten_above
from cutclust._exact.units import Weights
from cutclust._utils.arrays import Int64Array
from cutclust._utils.warn import warn

_FLOAT_DIGITS = 15  # every decimal this long survives the trip through a double
_FEW = 8  # numbers for which Python's own arithmetic is quicker than NumPy's
_BEYOND = CAPACITY_LIMIT + 1  # too large for any edge, yet safe to add to one


def is_short(value: float) -> bool:
    """Whether a float prints with so few digits that it may be meant as that decimal."""
    return float(f"{value:.{_FLOAT_DIGITS}g}") == value


def are_mirrored(upward: Int64Array, downward: Int64Array, grid: Weights) -> bool:
    """Whether two directions are equal but for rounding, even that of single precision."""
    if grid.resolution == 1 and not grid.rounded:
        return np.array_equal(upward, downward)
    parts = slice(1000), slice(None)
    return all(
        (np.abs(upward[part] - downward[part]) <= (upward[part] >> 21) + grid.rounded).all()
        for part in parts
    )


def nearest_whole(above: Any, below: int) -> Any:
    """``above / below`` rounded, for an integer or an array of them."""
    whole = above // below
    return whole + (2 * (above % below) + whole % 2 > below)


def steps_to_reach(value: Fraction, step: Fraction) -> int:
    """The least multiple of `step` that is not below `value`, in steps."""
    return -(-value // step)


def regrid(weights: Weights, resolution: Fraction) -> Int64Array:
    """The units at another resolution. Infinity stays, and what no edge could hold is capped."""
    units = weights.units
    up = weights.resolution.numerator * resolution.denominator
    down = weights.resolution.denominator * resolution.numerator
    if up == down:
        return units
    if len(units) <= _FEW:
        return np.array([_regridded(unit, up, down) for unit in units.tolist()], dtype=np.int64)
    up, down = Fraction(up, down).as_integer_ratio()
    is_infinite = np.abs(units) == INFINITE
    finite = np.where(is_infinite, 0, units)
    if max(up * int(np.abs(finite).max(initial=1)), down) < CAPACITY_LIMIT:
        return np.where(is_infinite, units, nearest_whole(finite * up, down))
    distinct, inverse = np.unique(units, return_inverse=True)
    scaled = [_regridded(unit, up, down) for unit in distinct.tolist()]
    return np.array(scaled, dtype=np.int64)[inverse]


def _regridded(unit: int, up: int, down: int) -> int:
    if abs(unit) == INFINITE:
        return unit
    return max(-_BEYOND, min(int(nearest_whole(unit * up, down)), _BEYOND))


def warn_rounds_to_zero(what: str, resolution: Fraction, is_kept: bool = False) -> None:
    warn(
        f"{what} rounds to zero at the resolution {float(resolution):g}"
        f"{', and counts as one step' * is_kept}: "
        "the weights span too many orders of magnitude",
    )


def on_grid(array: NDArray[Any], finest: Fraction) -> Weights:
    """Exactly if a grid no finer than `finest` allows it, else rounded to a power of ten."""
    if array.dtype == object:
        return _fractions_on_grid(array, finest)
    finest = max(finest, exact(np.abs(array).max()) / 10**_FLOAT_DIGITS)
    return _floats_on_grid(array, power_of_ten_above(finest))


def _floats_on_grid(array: NDArray[np.float64], resolution: Fraction) -> Weights:
    if not Fraction(1, 10**22) <= resolution <= 10**22:  # such a power of ten is no exact double
        return _fractions_on_grid(np.array([exact(x) for x in array], dtype=object), resolution)
    up, down = float(resolution.denominator), float(resolution.numerator)
    scaled = np.rint(array * up / down)
    rounded = not np.array_equal(scaled * down / up, array)
    units = scaled.astype(np.int64)
    if not rounded:
        common = math.gcd(int(np.gcd.reduce(units)), resolution.denominator)
        factor = 1
        while common % (10 * factor) == 0:
            factor *= 10
        units, resolution = units // factor, resolution * factor
    return Weights(units, resolution, rounded)


def _fractions_on_grid(array: NDArray[Any], finest: Fraction) -> Weights:
    denominator = 1
    for value in array:
        denominator = math.lcm(denominator, value.denominator)
        if denominator * finest > 1:
            break
    else:
        return Weights((array * denominator).astype(np.int64), Fraction(1, denominator))
    resolution = power_of_ten_above(finest)
    steps = (nearest_whole(*(value / resolution).as_integer_ratio()) for value in array)
    units = np.fromiter(steps, dtype=np.int64, count=len(array))
    return Weights(units, resolution, any(value % resolution for value in array))
