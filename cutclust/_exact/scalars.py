"""Single numbers as exact fractions, and back."""

import math
import numbers
import operator
from decimal import Decimal, InvalidOperation
from fractions import Fraction
from typing import Any, TypeAlias

import numpy as np

Number: TypeAlias = int | float | Fraction | Decimal | np.integer[Any] | np.floating[Any]
_EXPONENT_LIMIT = 400  # beyond any float; "1e999999999" must not be expanded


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
    if type(value) is float and math.isfinite(value):
        return Fraction(*Decimal(repr(value)).as_integer_ratio())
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


def whole_number(value: Any, what: str, least: int | None = None) -> int:
    """Check a count that a caller gives."""
    if isinstance(value, bool) or not isinstance(value, numbers.Integral):
        raise TypeError(f"{what} must be a whole number, not {value!r}")
    if least is not None and value < least:
        raise ValueError(f"{what} must be at least {least}, not {value}")
    return operator.index(value)
