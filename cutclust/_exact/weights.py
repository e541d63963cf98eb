"""A caller's weights: checked, and put on the coarsest grid that holds them."""

from collections.abc import Callable
from fractions import Fraction
from typing import Any

import numpy as np
from numpy.typing import NDArray

from cutclust._exact.limits import DEGREE_LIMIT, TOTAL_LIMIT
from cutclust._exact.rounding import is_short, on_grid, warn_rounds_to_zero
from cutclust._exact.scalars import exact
from cutclust._exact.units import Weights
from cutclust._utils.arrays import frozen

_BLOCK = 1 << 14  # values whose temporary arrays stay in the cache
_SIGNS = {sign: frozen(np.array([sign], dtype=np.int64)) for sign in (-1, 0, 1)}


def to_weights(
    values: Any,
    describe: Callable[[int], str],
    *,
    signed: bool = False,
    load: Callable[[NDArray[np.float64]], float] | None = None,
    spread: int = 1,
    ignore: NDArray[np.bool_] | None = None,
    warns: bool = True,
) -> Weights:
    """Check a sequence of numbers and put them on a common grid.

    `describe(i)` names value i in an error. `load` maps the values' sizes, relative to the largest,
    to the biggest quantity that has to stay within `DEGREE_LIMIT`: by default their sum, and at
    most `spread` times that. It bounds how fine a grid can be chosen, and does not apply to
    integers. Values marked in `ignore` are checked, then count as zero. `warns` is for values that
    round to zero.
    """
    array = checked_array(values, describe, signed)
    if ignore is not None and ignore.any():
        array = np.where(ignore, 0, array)
    if all_whole(array):
        if _total_size(array, signed) > TOTAL_LIMIT:
            raise OverflowError("the weights sum to more than 2**61; divide them by a constant")
        return Weights(array.astype(np.int64))

    short = None if array.dtype == object else _short_decimals(array)
    if short and 2 * spread * _total_size(short.units, signed) <= DEGREE_LIMIT:
        return short
    sizes = np.abs(array)
    largest = sizes.max()
    relative = (sizes / largest).astype(np.float64)
    total = float(relative.sum())
    demand = max(total / 2, 1.0, load(relative) if load else total)
    finest = exact(largest) * Fraction(demand * 1.001) / DEGREE_LIMIT
    weights = on_grid(array, finest)
    lost = np.flatnonzero((weights.units == 0) & (array != 0))
    if lost.size and warns:
        warn_rounds_to_zero(describe(int(lost[0])), weights.resolution)
    return weights


def floats_behind(weights: Weights, values: Any) -> NDArray[np.float64] | None:
    """The `values` from which these weights were rounded, if they were."""
    if not weights.rounded:
        return None
    array = np.asarray(values)
    return np.ascontiguousarray(as_printed(array) if array.dtype.kind == "f" else array, np.float64)


def as_printed(array: NDArray[Any]) -> NDArray[np.float64]:
    """A float32 0.1 means 0.1, as a float64 0.1 does."""
    if array.dtype == np.float64:
        return array
    printed = array.astype(np.float64)
    left = np.flatnonzero(np.isfinite(printed) & (np.rint(printed) != printed))
    if array.dtype == np.float32 and len(left) > _BLOCK:
        left = _shorten(array, printed, left)
    distinct, inverse = np.unique(array[left], return_inverse=True)
    printed[left] = distinct.astype(str).astype(np.float64)[inverse]
    return printed


def _shorten(singles: NDArray[Any], printed: NDArray[np.float64], places: Any) -> Any:
    """Round to the fewest digits that give the same float32. Returns the places that are left."""
    sizes = np.abs(printed[places])
    # Here the powers of ten are exact. Below a power of two, the nearest decimal may be too far.
    is_plain = (sizes > 1e-13) & (sizes < 1e5) & (np.frexp(sizes)[0] != 0.5)
    left, places = places[~is_plain], places[is_plain]
    scales = 10.0 ** (5 - np.floor(np.log10(sizes[is_plain])))
    for _ in range(4):  # from six digits to nine
        rounded = np.rint(printed[places] * scales) / scales
        fits = rounded.astype(np.float32) == singles[places]
        printed[places[fits]] = rounded[fits]
        places, scales = places[~fits], 10 * scales[~fits]
    return np.concatenate([left, places])


def one_weight(value: object, sign: int, what: str) -> Weights:
    """A single weight, with a sign, on the grid whose step it is.

    It counts as rounded if it is a float that is no short decimal, nor an integer that fits.
    """
    weight = to_weight(value, what)
    if not weight:
        return Weights(_SIGNS[0])
    is_long = isinstance(value, float | np.floating) and (
        weight > DEGREE_LIMIT or (weight.denominator > 1 and not is_short(float(weight)))
    )
    return Weights(_SIGNS[sign], weight, is_long)


def to_weight(value: object, what: str, *, signed: bool = False) -> Fraction:
    """Check one weight and make it exact."""
    try:
        weight = exact(value)
    except TypeError:
        raise TypeError(f"{what} is {value!r}, which is not a number") from None
    except ValueError:
        raise ValueError(f"{what} is {value}, but must be finite") from None
    if weight < 0 and not signed:
        raise ValueError(f"{what} is {value}, but must not be negative")
    return weight


def checked_array(values: Any, describe: Callable[[int], str], signed: bool) -> NDArray[Any]:
    """A numeric array, or an object array of ints and Fractions where NumPy would lose digits."""
    if hasattr(values, "__array__"):
        array = np.asarray(values)
    else:
        values = list(values)
        array = np.fromiter(values, dtype=object, count=len(values))
        kinds = set(map(type, values))
        if len(kinds) == 1 and issubclass(next(iter(kinds)), float | np.number):
            array = np.array(values)
        elif kinds <= {int, float, bool} and all(abs(x) < 2**53 for x in values):
            array = np.array(values, dtype=np.float64)
    if array.ndim != 1:
        raise ValueError(f"the values must be one-dimensional, not of shape {array.shape}")
    if array.dtype.kind in "biuf":
        least, most = array.min(initial=0), array.max(initial=0)
        if not (np.isfinite(least) and np.isfinite(most) and (signed or least >= 0)):
            bad = ~np.isfinite(array) if signed else ~np.isfinite(array) | (array < 0)
            to_weight(array[bad.argmax()], describe(int(bad.argmax())), signed=signed)
        return as_printed(array) if array.dtype.kind == "f" else array
    if array.dtype.kind in "mM":
        raise TypeError(f"{array.dtype} values are not numbers; convert them to seconds first")
    fractions = (to_weight(x, describe(i), signed=signed) for i, x in enumerate(array.tolist()))
    return np.array([int(x) if x.denominator == 1 else x for x in fractions], dtype=object)


def _total_size(array: NDArray[Any], signed: bool) -> Any:
    if array.dtype == object:
        return np.abs(array).sum()
    return (np.abs(array, dtype=np.float64) if signed else array).sum(dtype=np.float64)


def all_whole(array: NDArray[Any]) -> bool:
    if array.dtype.kind == "f":
        largest = max(-array.min(initial=0), array.max(initial=0))
        parts = array[:1000], array
        return bool(largest < 2.0**53 and all(np.array_equal(np.rint(x), x) for x in parts))
    return array.dtype != object or all(isinstance(x, int) for x in array)


def _short_decimals(array: NDArray[np.float64]) -> Weights | None:
    """A shortcut: the grid that a sample needs, if it is coarse and does for all values."""
    sample = array[:: len(array) // 1000 + 1]
    largest = max(-array.min(), array.max())
    for up in (10**digits for digits in range(1, 7) if largest < 1e13 / 10**digits):
        if np.array_equal(np.rint(sample * up) / up, sample):
            units = np.empty(len(array), dtype=np.int64)
            for start in range(0, len(array), _BLOCK):
                part = array[start : start + _BLOCK]
                units[start : start + _BLOCK] = scaled = np.rint(part * up)
                if not np.array_equal(scaled / up, part):
                    return None
            return Weights(units, Fraction(1, up))
    return None
