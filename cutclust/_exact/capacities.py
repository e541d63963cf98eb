"""Capacities as integers. Unlike weights they may be infinite, and their sum has no limit."""

import math
from collections.abc import Callable
from decimal import Decimal
from fractions import Fraction
from typing import Any

import numpy as np
from numpy.typing import NDArray

from cutclust._exact.limits import CAPACITY_LIMIT, INFINITE
from cutclust._exact.scalars import plain
from cutclust._exact.units import Weights
from cutclust._exact.weights import checked_array, one_weight, to_weights
from cutclust._utils.arrays import Int64Array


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
        weights = to_weights(array, describe, signed=signed)
    return weights if signs is None else weights._replace(units=weights.units + signs * INFINITE)


def one_capacity(value: Any, sign: int, what: str) -> Weights:
    """As `one_weight`. Infinity, and what is too large for exact integers, goes as in a batch."""
    if not _sign_if_infinite(value, False):
        amount = one_weight(value, sign, what)
        if amount.resolution <= CAPACITY_LIMIT:
            return amount
    amount = to_capacities([value], lambda _: what)
    return amount._replace(units=sign * amount.units)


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
