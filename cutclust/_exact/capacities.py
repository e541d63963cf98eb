"""Capacities as integers. Unlike weights they may be infinite, and their sum has no limit."""

import math
from collections.abc import Callable
from decimal import Decimal
from fractions import Fraction
from typing import Any

import numpy as np
from numpy.typing import NDArray

from cutclust._exact.grid import step_for
from cutclust._exact.limits import CAPACITY_LIMIT, INFINITE, ROUNDED_LIMIT
from cutclust._exact.scalars import plain
from cutclust._exact.units import Weights
from cutclust._exact.weights import checked_array, one_weight, to_weights
from cutclust._utils.arrays import Int64Array

FEW_STEPS = 10**11  # a flow of fewer has too few digits on a rounded grid


def to_capacities(values: Any, describe: Callable[[int], str], signed: bool = False) -> Weights:
    """Check a sequence of numbers and put them on a common grid; `describe(i)` names number i."""
    values, signs = _without_infinite(values, signed)
    array = checked_array(values, describe, signed)
    if _are_integers(array):
        if array.size and max(int(array.max()), -int(array.min())) > CAPACITY_LIMIT:
            at = next(i for i, value in enumerate(array.tolist()) if abs(value) > CAPACITY_LIMIT)
            raise too_large(describe(at))
        weights = Weights(array.astype(np.int64))
    else:
        weights = to_weights(array, describe, signed=signed, warns=False)
    return weights if signs is None else weights._replace(units=weights.units + signs * INFINITE)


def one_capacity(value: Any, sign: int, what: str) -> Weights:
    """As `one_weight`. Infinity, and what is too large for exact integers, goes as in a batch."""
    if not _sign_if_infinite(value, False):
        amount = one_weight(value, sign, what)
        if amount.resolution <= CAPACITY_LIMIT:
            return amount._replace(rounded=amount.rounded and amount.resolution.denominator > 1)
        if amount.rounded:
            return amount
    amount = to_capacities([value], lambda _: what)
    return amount._replace(units=sign * amount.units)


def capped(units: Int64Array) -> Int64Array:
    """For a rounded grid. A cap changes no minimum cut as long as the flow is less."""
    return np.where(units == INFINITE, INFINITE, np.minimum(units, ROUNDED_LIMIT))


def hides_digits(units: Int64Array) -> bool:
    """Whether rounding has left some of these positive capacities with few digits."""
    return bool((units < 10**4).any() or 100 * np.count_nonzero(units < 10**10) > len(units))


def around_flow(floats: NDArray[np.float64], value: int, step: Fraction) -> Weights | None:
    """The capacities on a finer grid, if a flow of `value` steps has too few digits. Else None."""
    finer = step_for(100 * (value + len(floats)) * step)
    if not 0 < value < FEW_STEPS or finer >= step or finer < Fraction(1, 10**300):
        return None
    return Weights(on_steps(floats, finer, ROUNDED_LIMIT), finer, True)


def on_steps(floats: NDArray[np.float64], step: Fraction, cap: int) -> Int64Array:
    """Rounded, but not to 0 and not beyond the cap."""
    with np.errstate(over="ignore"):
        steps = np.rint(floats / float(step) if step > 1 else floats * float(1 / step))
    return np.where(floats == np.inf, INFINITE, np.clip(steps, floats > 0, cap).astype(np.int64))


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
        return bool(
            (array == np.floor(array)).all() and np.abs(array).max(initial=0) <= CAPACITY_LIMIT
        )
    return array.dtype != object or all(isinstance(value, int) for value in array)


def exactly(units: int, resolution: Fraction) -> int | Fraction | float:
    """A capacity as a number; the only float is infinity."""
    if units == INFINITE:
        return math.inf
    value = units if resolution == 1 else units * resolution
    return int(value) if value.denominator == 1 else value


def plain_amount(units: int, resolution: Fraction) -> int | float:
    return units if resolution == 1 else plain(units * resolution)
