"""Times and spans of time."""

import re
from collections.abc import Callable
from datetime import UTC, date, datetime, timedelta
from fractions import Fraction
from typing import Any, TypeAlias

import numpy as np

from cutclust._exact.limits import DEGREE_LIMIT, TIME_LIMIT
from cutclust._exact.rounding import on_grid
from cutclust._exact.scalars import Number, exact, parse_number, plain
from cutclust._exact.units import Weights
from cutclust._exact.weights import all_whole, checked_array, to_weight
from cutclust._utils.warn import warn

Duration: TypeAlias = Number | str | timedelta | np.timedelta64
Time: TypeAlias = Number | date | np.datetime64

TICKS = 10**18  # in one unit of time, for a stream whose times are not known in advance
_EPOCH = datetime(1970, 1, 1, tzinfo=UTC)
_PARTS_OF_A_SECOND = {10**3: "milliseconds", 10**6: "microseconds", 10**9: "nanoseconds"}
_SECONDS = {"": 1, "s": 1, "m": 60, "min": 60, "h": 3600, "d": 86400, "w": 604800}


def to_times(values: Any, describe: Callable[[int], str]) -> Weights:
    """Check a sequence of times and put them on a common grid."""
    given = np.asarray(values) if hasattr(values, "__array__") else values
    if isinstance(given, np.ndarray) and given.dtype.kind in "mM":
        return _clock_times(given, describe)
    if len(given) and isinstance(next(iter(given)), date | np.datetime64):
        given = [to_time(value, describe(i)) for i, value in enumerate(given)]
    array = checked_array(given, describe, signed=True)
    largest = max(-exact(array.min(initial=0)), exact(array.max(initial=0)))
    if not all_whole(array):
        return on_grid(array, largest / DEGREE_LIMIT)
    if largest >= TIME_LIMIT:
        raise OverflowError(f"times must lie within 2**62 of zero, but one is {largest} from it")
    return Weights(array.astype(np.int64))


def _clock_times(array: Any, describe: Callable[[int], str]) -> Weights:
    """NumPy's times in seconds, on the coarsest power of ten that holds them."""
    for row in np.flatnonzero(np.isnat(array))[:1]:
        raise ValueError(f"{describe(int(row))} is missing")
    unit = np.datetime_data(array.dtype)[0]
    unit = unit if unit in ("ms", "us", "ns") else "ns" if unit in ("ps", "fs", "as") else "s"
    ticks = array.astype(f"{array.dtype.kind}8[{unit}]").astype(np.int64)
    tick = Fraction(1, {"s": 1, "ms": 10**3, "us": 10**6, "ns": 10**9}[unit])
    while tick < 1 and not (ticks % 10).any():
        ticks, tick = ticks // 10, tick * 10
    if np.abs(ticks).max(initial=0) >= TIME_LIMIT:
        raise OverflowError("times in nanoseconds must lie within 146 years of 1970")
    return Weights(ticks, tick)


def to_time(value: Any, what: str) -> Fraction:
    """A number as it is; a date or a datetime in seconds since 1970, in UTC if it has no zone."""
    if isinstance(value, date | np.datetime64) and value != value:
        raise ValueError(f"{what} is missing")
    if isinstance(value, np.datetime64):
        ticks, tick, _ = _clock_times(np.array([value]), lambda _: what)
        return int(ticks[0]) * tick
    if not isinstance(value, date):
        return to_weight(value, what, signed=True)
    moment = value if isinstance(value, datetime) else datetime(*value.timetuple()[:3])
    return _seconds((moment if moment.tzinfo else moment.replace(tzinfo=UTC)) - _EPOCH)


def _seconds(span: timedelta) -> Fraction:
    whole = Fraction(span // timedelta(microseconds=1), 10**6)
    return whole + Fraction(getattr(span, "nanoseconds", 0), 10**9)  # pandas has those


def to_ticks(value: Any, what: str = "the time") -> int:
    """The nearest of the `TICKS`."""
    if type(value) is int:
        return value * TICKS
    if type(value) is float and abs(value) < 4e9 and round(value * 1e6) / 1e6 == value:
        return round(value * 1e6) * (TICKS // 10**6)
    return round(to_time(value, what) * TICKS)


def time_at(ticks: int) -> int | float:
    return ticks / TICKS if ticks % TICKS else ticks // TICKS


def question_times(first: Fraction, last: Fraction, window: Duration | None) -> None:
    """Warn if a window is in seconds, and the times look as if they were not."""
    if not isinstance(window, timedelta | np.timedelta64 | str):
        return
    if isinstance(window, str) and not window.strip()[-1:].isalpha():
        return
    units = [
        (name, Fraction(count))
        for count, name in _PARTS_OF_A_SECOND.items()
        if 6.3e8 * count < first <= last < 2.5e9 * count
    ]
    span = to_duration(window, "window")
    if 32874 < first <= last < 54789 and span >= 3600 and (first % 1 or last % 1 or span > 1e4):
        units.append(("a spreadsheet's days", Fraction(1, 86400)))
    for name, factor in units:
        warn(
            f"the window is in seconds, but the times look like {name}; "
            f"if they are, give the window as the number {plain(span * factor)}"
        )


def to_duration(duration: Duration, what: str, may_be_zero: bool = False) -> Fraction:
    """A positive span of time: a number as it is; a timedelta, or "90m" and such, in seconds."""
    problem = (
        f"the {what} must be a positive number, or one with a unit (s, m, h, d, w) "
        f"such as '72h', not {duration!r}"
    )
    try:
        if isinstance(duration, timedelta):
            value = _seconds(duration)
        elif isinstance(duration, np.timedelta64):
            if np.datetime_data(duration.dtype)[0] in ("generic", "M", "Y"):
                raise ValueError
            ticks, tick, _ = _clock_times(np.array([duration]), str)
            value = int(ticks[0]) * tick
        elif isinstance(duration, str):
            unit = re.sub(r".*[^a-z]", "", duration.strip())
            value = parse_number(duration.strip().removesuffix(unit)) * _SECONDS[unit]
        else:
            value = exact(duration)
    except (KeyError, TypeError, ValueError):
        raise ValueError(problem) from None
    if value < 0 or not (value or may_be_zero):
        raise ValueError(problem)
    return value
