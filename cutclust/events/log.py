"""The arrays behind `Events`: every edit in order, expiries included."""

import dataclasses
from collections.abc import Callable
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from typing import Any, Literal, NamedTuple, TypeAlias, get_args

import numpy as np
from numpy.typing import NDArray

from cutclust._exact.limits import TIME_LIMIT
from cutclust._exact.rounding import steps_to_reach
from cutclust._exact.scalars import Number, exact, plain
from cutclust._exact.times import Duration, question_times, to_duration, to_times
from cutclust._exact.units import Weights
from cutclust._exact.weights import floats_behind, to_weights
from cutclust._names import Names, as_list
from cutclust._utils.arrays import Int32Array, Int64Array
from cutclust._utils.wording import in_event, in_row, weight_of
from cutclust.events._kinds import Kind
from cutclust.events._schedule import Schedule
from cutclust.events.truth import Truth

Missing: TypeAlias = Literal["error", "ignore"]
MISSING: tuple[str, ...] = get_args(Missing)
REMOVAL_ADVICE = (
    "say missing='ignore' to allow such removals, or, if a file's sign means something else, "
    "negative='abs' or negative='drop'"
)


class Rows(NamedTuple):
    """Aligned arrays with one entry per edit, in the order in which they happen."""

    kinds: NDArray[np.uint8]
    tails: Int32Array
    heads: Int32Array
    units: Int64Array
    ticks: Int64Array

    def columns(self) -> tuple[NDArray[Any], ...]:
        return self

    def take(self, index: Any) -> "Rows":
        return Rows(*(column[index] for column in self.columns()))


@dataclass(frozen=True, eq=False)
class EditLog:
    """A whole stream or a run of its rows."""

    names: Names
    rows: Rows
    resolution: Fraction = Fraction(1)
    rounded: bool = False
    tick: Fraction = Fraction(1)  # the unit of the rows' times
    truth: Truth | None = None  # shared by all parts
    offset: int = 0  # how many rows of the whole stream come before this part
    floats: NDArray[np.float64] | None = None  # per row, if the units were rounded from these
    n_before: int = 0  # how many of the rows before this part are no expiries
    is_lenient: bool = False  # removals take what there is, and are never refused

    def __len__(self) -> int:
        return len(self.rows.kinds)

    @cached_property
    def given(self) -> Int64Array:
        """The rows that are no expiries."""
        return np.flatnonzero(self.rows.kinds != int(Kind.EXPIRE))

    @property
    def amounts(self) -> Weights:
        return Weights(self.rows.units, self.resolution, self.rounded)

    def part(self, start: int, stop: int) -> "EditLog":
        rows = self.rows.take(slice(start, stop))
        floats = None if self.floats is None else self.floats[start:stop]
        n_before = self.n_before + int(self.given.searchsorted(start))
        return dataclasses.replace(
            self, rows=rows, offset=self.offset + start, floats=floats, n_before=n_before
        )

    def columns(self) -> tuple[list[Any], ...]:
        """Kinds, both ends, changes and times, as Python's own values."""
        kinds, tails, heads, units, ticks = self.rows
        if self.floats is not None or _are_decimals(units, self.resolution):
            amounts = (self.amounts.values() if self.floats is None else self.floats).tolist()
        else:
            amounts = [unit * self.resolution for unit in units.tolist()]
        times = ticks.tolist()
        if self.tick != 1:
            times = [plain(tick * self.tick) for tick in times]
        return kinds.tolist(), self.names.take(tails), self.names.take(heads), amounts, times

    def time_of(self, row: int) -> Fraction:
        return int(self.rows.ticks[row]) * self.tick

    def row_at(self, time: Number) -> int:
        """The first row that is not before this time."""
        if time in (np.inf, -np.inf):
            return len(self) if time == np.inf else 0
        tick = steps_to_reach(exact(time), self.tick)
        return int(self.rows.ticks.searchsorted(max(-TIME_LIMIT, min(tick, TIME_LIMIT))))

    def place(self, row: int) -> str:
        """Where a row stands, for errors."""
        if self.rows.kinds[row] == Kind.EXPIRE:
            return f" (an expiry at time {plain(self.time_of(row))})"
        return in_event(self.n_before + int(self.given.searchsorted(row)))


def _are_decimals(units: Int64Array, step: Fraction) -> bool:
    """Whether these amounts mean the same as plain ints or floats."""
    if step == 1:
        return True
    is_decimal = str(1 / step).rstrip("0") == "1" and step >= Fraction(1, 10**22)
    return is_decimal and int(np.abs(units).max(initial=0)) < 10**15


def log_from_columns(
    names: Names,
    tails: Int32Array,
    heads: Int32Array,
    weights: Any,
    times: Any,
    window: Duration | None,
    place: Callable[[int], str] = in_row,
    kinds: NDArray[np.uint8] | None = None,
    missing: Missing = "error",
) -> EditLog:
    """`place(i)` says where event i stands in the input, for errors."""

    def describe(i: int) -> str:
        return weight_of(*names.take([tails[i], heads[i]])) + place(i)

    size, is_lenient = len(tails), tolerates(missing)
    kinds = np.zeros(size, dtype=np.uint8) if kinds is None else kinds
    if weights is None:
        grid = Weights((tails != heads).astype(np.int64))
    else:
        grid = to_weights(weights, describe, signed=True, ignore=tails == heads, warns=False)
    floats = floats_behind(grid, weights)
    span = None if window is None else to_duration(window, "window")
    # Whole ticks, so that an event expires exactly when its window ends.
    times = np.arange(size) if times is None else times
    ticks, tick, _ = to_times(times, lambda i: f"the time{place(i)}")
    kept = np.flatnonzero((tails != heads) | (kinds != int(Kind.EDGE)))
    order = kept[np.argsort(ticks[kept], kind="stable")]
    rows = Rows(kinds, tails, heads, grid.units, ticks).take(order)
    floats = None if floats is None else floats[order]
    log = EditLog(names, rows, grid.resolution, grid.rounded, tick, floats=floats)
    log = dataclasses.replace(log, is_lenient=is_lenient)
    if span is None or not len(log):
        return log
    # Whole ticks are all that can be told apart, so a window acts like the next whole one.
    return _with_expiries(log, steps_to_reach(span, tick), lambda row: describe(order[row]))


def tolerates(missing: Missing) -> bool:
    if missing not in MISSING:
        raise ValueError(f"missing must be one of {MISSING}, not {missing!r}")
    return missing == "ignore"


def _with_expiries(log: EditLog, length: int, describe: Callable[[int], str]) -> EditLog:
    """Merge in an expiry for each row whose window of `length` ticks ends by the last row."""
    rows = log.rows
    amounts: NDArray[Any] = rows.units if log.floats is None else log.floats
    left = amounts
    if (amounts < 0).any() or (rows.kinds == Kind.REMOVE_VERTEX).any():
        left = _left_at_expiry(log, amounts, length, describe)
    if length > int(rows.ticks[-1]) - int(rows.ticks[0]):
        return log
    due = np.flatnonzero((rows.ticks <= rows.ticks[-1] - length) & (amounts > 0))
    units = left[due]
    if log.floats is not None:
        units = np.rint(rows.units[due] * (left[due] / amounts[due])).astype(np.int64)
        units = np.where(left[due] == amounts[due], rows.units[due], units)
    kinds = np.full(len(due), Kind.EXPIRE, dtype=np.uint8)
    expiries = Rows(kinds, rows.tails[due], rows.heads[due], -units, rows.ticks[due] + length)
    merged = Rows(*map(np.concatenate, zip(expiries.columns(), rows.columns(), strict=True)))
    order = np.argsort(merged.ticks, kind="stable")
    floats = None if log.floats is None else np.concatenate([-left[due], log.floats])[order]
    return dataclasses.replace(log, rows=merged.take(order), floats=floats)


def _left_at_expiry(
    log: EditLog, amounts: NDArray[Any], length: int, describe: Callable[[int], str]
) -> NDArray[Any]:
    """Per row, what the explicit removals leave of its amount."""
    schedule, left = Schedule(), []
    kinds, tails, heads, _, ticks = map(as_list, log.rows.columns())
    rows = zip(kinds, tails, heads, amounts.tolist(), ticks, strict=True)
    for row, (kind, u, v, amount, tick) in enumerate(rows):
        while event := schedule.first_due(tick):
            left.append(event.amount)
            schedule.pop()
        if kind == Kind.REMOVE_VERTEX:
            schedule.take_vertex(u)
        elif amount > 0:
            schedule.add(tick + length, u, v, amount)
        elif amount and schedule.take(u, v, -amount) and not log.is_lenient:
            raise ValueError(
                f"{describe(row)} takes away more than the window holds, but an edge's weight "
                f"must not be negative; {REMOVAL_ADVICE}"
            )
    result = np.zeros_like(amounts)
    result[amounts > 0] = left + [event.amount for event in schedule]
    return result


def question_unit(log: EditLog, window: Duration | None) -> None:
    if len(log):
        question_times(log.time_of(0), log.time_of(-1), window)
