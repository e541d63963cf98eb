"""Times and spans of time."""

import re
from collections.abc import Callable
from datetime import timedelta
from fractions import Fraction
from typing import Any, TypeAlias

import numpy as np

from cutclust._exact.limits import DEGREE_LIMIT, TIME_LIMIT
from cutclust._exact.rounding import on_grid
from cutclust._exact.scalars import Number, exact, parse_number
from cutclust._exact.units import Weights
from cutclust._exact.weights import all_whole, checked_array

Duration: TypeAlias = Number | str | timedelta
_SECONDS = {"": 1, "s": 1, "m": 60, "min": 60, "h": 3600, "d": 86400, "w": 604800}


def to_times(values: Any, describe: Callable[[int], str]) -> Weights:
    """Check a sequence of times and put them on a common grid."""
    array = checked_array(values, describe, signed=True)
    largest = max(-exact(array.min(initial=0)), exact(array.max(initial=0)))
    if not all_whole(array):
        return on_grid(array, largest / DEGREE_LIMIT)
    if largest >= TIME_LIMIT:
        raise OverflowError(f"times must lie within 2**62 of zero, but one is {largest} from it")
    return Weights(array.astype(np.int64))


def to_duration(duration: Duration, what: str) -> Fraction:
    """A positive span of time: a number as it is; a timedelta, or "90m" and such, in seconds."""
    problem = (
        f"the {what} must be a positive number, or one with a unit (s, m, h, d, w) "
        f"such as '72h', not {duration!r}"
    )
    try:
        if isinstance(duration, timedelta):
            value = Fraction(duration // timedelta(microseconds=1), 10**6)
        elif isinstance(duration, str):
            unit = re.sub(r".*[^a-z]", "", duration.strip())
            value = parse_number(duration.strip().removesuffix(unit)) * _SECONDS[unit]
        else:
            value = exact(duration)
    except (KeyError, TypeError, ValueError):
        raise ValueError(problem) from None
    if value <= 0:
        raise ValueError(problem)
    return value
