"""The arrays behind `Events`: every edit in order, expiries included."""

import dataclasses
from collections.abc import Callable
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from cutclust._exact.limits import TIME_LIMIT
from cutclust._exact.rounding import steps_to_reach
from cutclust._exact.scalars import Number, exact, plain
from cutclust._exact.times import Duration, to_duration, to_times
from cutclust._exact.units import Weights
from cutclust._exact.weights import to_weights
from cutclust._names import Names
from cutclust._utils.arrays import Int32Array, Int64Array
from cutclust._utils.wording import in_row, weight_of
from cutclust.events._kinds import Kind
from cutclust.events.truth import Truth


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
        return dataclasses.replace(self, rows=rows, offset=self.offset + start)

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
        return f" (event {self.given.searchsorted(row)})"


def log_from_columns(
    names: Names,
    tails: Int32Array,
    heads: Int32Array,
    weights: Any,
    times: Any,
    window: Duration | None,
    place: Callable[[int], str] = in_row,
    kinds: NDArray[np.uint8] | None = None,
) -> EditLog:
    """`place(i)` says where event i stands in the input, for errors."""

    def describe(i: int) -> str:
        return weight_of(*names.take([tails[i], heads[i]])) + place(i)

    size = len(tails)
    kinds = np.zeros(size, dtype=np.uint8) if kinds is None else kinds
    if window is not None and kinds.any():
        raise ValueError("a window applies to edge events only")
    if weights is None:
        grid = Weights((tails != heads).astype(np.int64))
    else:
        grid = to_weights(weights, describe, signed=window is None, ignore=tails == heads)
    span = None if window is None else to_duration(window, "window")
    # Whole ticks, so that an event expires exactly when its window ends.
    times = np.arange(size) if times is None else times
    ticks, tick, _ = to_times(times, lambda i: f"the time{place(i)}")
    kept = np.flatnonzero((tails != heads) | (kinds != int(Kind.EDGE)))
    rows = Rows(kinds, tails, heads, grid.units, ticks)
    rows = rows.take(kept[np.argsort(ticks[kept], kind="stable")])
    if span is not None:
        # Whole ticks are all that can be told apart, so a window acts like the next whole one.
        rows = _with_expiries(rows, steps_to_reach(span, tick))
    return EditLog(names, rows, grid.resolution, grid.rounded, tick)


def _with_expiries(rows: Rows, length: int) -> Rows:
    """Merge in an expiry for each row whose window of `length` ticks ends by the last row."""
    size = len(rows.ticks)
    if not size or length > int(rows.ticks[-1]) - int(rows.ticks[0]):
        return rows
    due = rows.take(np.flatnonzero((rows.ticks <= rows.ticks[-1] - length) & (rows.units != 0)))
    expiries = due._replace(
        kinds=np.full_like(due.kinds, Kind.EXPIRE), units=-due.units, ticks=due.ticks + length
    )
    merged = Rows(*map(np.concatenate, zip(expiries.columns(), rows.columns(), strict=True)))
    return merged.take(np.argsort(merged.ticks, kind="stable"))
