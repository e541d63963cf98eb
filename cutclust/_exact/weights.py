"""Exact numbers: α as a fraction, and weights as integer multiples of one resolution.

Ties decide clusters, so the kernels see only integers. This module is the one place where a
caller's numbers become those integers; ``docs/numbers.md`` states the rules.
"""

import math
import numbers
from collections.abc import Callable
from decimal import Decimal, InvalidOperation
from fractions import Fraction
from typing import Any, NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from cutclust._utils.warn import warn

Number: TypeAlias = int | float | Fraction | Decimal | np.integer[Any] | np.floating[Any]
Alpha: TypeAlias = Number | str
Int32Array: TypeAlias = NDArray[np.int32]
Int64Array: TypeAlias = NDArray[np.int64]

DEGREE_LIMIT = 2**60  # on a weighted degree times the scale of α, and on a room
TOTAL_LIMIT = 2**61  # on the sum of all weights
TIME_LIMIT = 2**62
_FLOAT_DIGITS = 15  # every decimal this long survives the trip through a double
_EXPONENT_LIMIT = 400  # beyond any float; "1e999999999" must not be expanded


def frozen(array: NDArray[Any]) -> NDArray[Any]:
    """Make `array` read-only, and return it."""
    array.flags.writeable = False
    return array


def parse_number(text: str) -> Fraction:
    """Read ``"3"``, ``"0.25"``, ``"1e-3"`` or ``"3/20"`` exactly; ValueError otherwise."""
    try:
        numerator, slash, denominator = text.partition("/")
        value = _from_decimal(Decimal(numerator))
        return value / _from_decimal(Decimal(denominator)) if slash else value
    except (InvalidOperation, ZeroDivisionError):
        raise ValueError(f"{text!r} is not a number") from None


def _from_decimal(value: Decimal) -> Fraction:
    if not value.is_finite() or abs(value.adjusted()) > _EXPONENT_LIMIT:
        raise ValueError(f"{value} is not a finite number of a usable size")
    return Fraction(value)


def exact(value: object) -> Fraction:
    """The value of a weight or a time. A float means the decimal that it prints as."""
    if isinstance(value, numbers.Rational):
        return Fraction(int(value.numerator), int(value.denominator))
    if isinstance(value, np.bool_):
        return Fraction(int(value))
    if isinstance(value, float | np.floating | Decimal):
        return _from_decimal(Decimal(str(value)))
    raise TypeError(f"{value!r} is not a number")


def plain(value: Fraction) -> int | float:
    """An int if `value` is whole, else the nearest float."""
    return int(value) if value.denominator == 1 else float(value)


def is_auto(alpha: object) -> bool:
    return isinstance(alpha, str) and alpha == "auto"


def to_alpha(alpha: Alpha) -> Fraction:
    """Check α and make it exact. A float means the simplest fraction that rounds to it."""
    problem = f"alpha must be a number of zero or more, such as 0.25 or '1/4', not {alpha!r}"
    if isinstance(alpha, bool | np.bool_):
        raise TypeError(problem)
    try:
        value = parse_number(alpha) if isinstance(alpha, str) else exact(alpha)
    except (TypeError, ValueError) as error:
        raise type(error)(problem) from None
    if value < 0:
        raise ValueError(problem)
    if isinstance(alpha, float | np.floating) and value.denominator > 1:
        below, here, above = (
            Fraction(*x.as_integer_ratio())
            for x in (np.nextafter(alpha, alpha * 0), alpha, np.nextafter(alpha, alpha + 1))
        )
        return simplest_between((below + here) / 2, (here + above) / 2)
    return value


def simplest_between(low: Fraction, high: Fraction) -> Fraction:
    """The fraction of least denominator in [low, high], by their continued fractions."""
    p, q, previous_p, previous_q = 1, 0, 0, 1
    while (whole := math.ceil(low)) > high:
        whole -= 1
        p, q, previous_p, previous_q = whole * p + previous_p, whole * q + previous_q, p, q
        low, high = 1 / (high - whole), 1 / (low - whole)
    return Fraction(whole * p + previous_p, whole * q + previous_q)


def round_down(value: Fraction, max_denominator: int) -> Fraction:
    """The largest fraction that is not above `value` and has at most this denominator."""
    nearest = value.limit_denominator(max_denominator)
    if nearest <= value:
        return nearest
    # The neighbour p/q below a/b in a Farey sequence has a*q - b*p = 1, with q as large as can be.
    a, b = nearest.as_integer_ratio()
    q = max_denominator - (max_denominator - pow(a, -1, b)) % b
    return Fraction((a * q - 1) // b, q)


def power_of_ten_above(value: Fraction) -> Fraction:
    """The least power of ten that is at least the positive `value`."""
    power = Fraction(10) ** (len(str(value.numerator)) - len(str(value.denominator)) - 1)
    while power < value:
        power *= 10
    return power


class Weights(NamedTuple):
    """Numbers as ``units * resolution``; `rounded` says that this lost something."""

    units: Int64Array
    resolution: Fraction = Fraction(1)
    rounded: bool = False

    def values(self) -> NDArray[Any]:
        """Integers if the resolution is 1, else the nearest floats."""
        if self.resolution == 1:
            return self.units.copy()
        numerator, denominator = self.resolution.as_integer_ratio()
        if denominator > 10**300:
            return np.array([float(unit * self.resolution) for unit in self.units.tolist()])
        return self.units * float(numerator) / float(denominator)


def to_weights(
    values: Any,
    describe: Callable[[int], str],
    *,
    signed: bool = False,
    load: Callable[[NDArray[np.float64]], float] | None = None,
    spread: int = 1,
    ignore: NDArray[np.bool_] | None = None,
) -> Weights:
    """Check a sequence of numbers and put them on a common grid.

    `describe(i)` names value i in an error. `load` maps the values' sizes, relative to the largest,
    to the biggest quantity that has to stay within `DEGREE_LIMIT`: by default their sum, and at
    most `spread` times that. It bounds how fine a grid can be chosen, and does not apply to
    integers. Values marked in `ignore` are checked, then count as zero.
    """
    array = _checked(values, describe, signed)
    if ignore is not None and ignore.any():
        array = np.where(ignore, 0, array)
    if _all_whole(array):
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
    weights = _on_grid(array, finest)
    lost = np.flatnonzero((weights.units == 0) & (array != 0))
    if lost.size:
        warn_rounds_to_zero(describe(int(lost[0])), weights.resolution)
    return weights


def to_times(values: Any, describe: Callable[[int], str]) -> Weights:
    """Check a sequence of times and put them on a common grid."""
    array = _checked(values, describe, signed=True)
    largest = max(-exact(array.min(initial=0)), exact(array.max(initial=0)))
    if not _all_whole(array):
        return _on_grid(array, largest / DEGREE_LIMIT)
    if largest >= TIME_LIMIT:
        raise OverflowError(f"times must lie within 2**62 of zero, but one is {largest} from it")
    return Weights(array.astype(np.int64))


def warn_rounds_to_zero(what: str, resolution: Fraction) -> None:
    warn(
        f"{what} rounds to zero at the resolution {float(resolution):g}: "
        "the weights span too many orders of magnitude",
    )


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


def _checked(values: Any, describe: Callable[[int], str], signed: bool) -> NDArray[Any]:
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
        if array.dtype.kind == "f" and array.dtype != np.float64:
            # A float32 0.1 means 0.1, as a float64 0.1 does.
            distinct, inverse = np.unique(array, return_inverse=True)
            whole = distinct % 1 == 0
            array = np.where(whole, distinct, distinct.astype(str).astype(np.float64))[inverse]
            return array.astype(np.float64)
        return array
    if array.dtype.kind in "mM":
        raise TypeError(f"{array.dtype} values are not numbers; convert them to seconds first")
    fractions = (to_weight(x, describe(i), signed=signed) for i, x in enumerate(array.tolist()))
    return np.array([int(x) if x.denominator == 1 else x for x in fractions], dtype=object)


def _total_size(array: NDArray[Any], signed: bool) -> Any:
    if array.dtype == object:
        return np.abs(array).sum()
    return (np.abs(array, dtype=np.float64) if signed else array).sum(dtype=np.float64)


def _all_whole(array: NDArray[Any]) -> bool:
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
            scaled = np.rint(array * up)
            fits = np.array_equal(scaled / up, array)
            return Weights(scaled.astype(np.int64), Fraction(1, up)) if fits else None
    return None


def _on_grid(array: NDArray[Any], finest: Fraction) -> Weights:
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
    units = np.array([round(value / resolution) for value in array], dtype=np.int64)
    return Weights(units, resolution, any(value % resolution for value in array))
