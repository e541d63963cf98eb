"""A stream of edits to a graph, held in arrays."""

import enum
import operator
import re
from collections.abc import Callable, Hashable, Iterable, Iterator, Sequence
from datetime import timedelta
from fractions import Fraction
from typing import Any, NamedTuple, Self, TypeAlias

import numpy as np
from numpy.typing import NDArray

from cutclust._exact.weights import (
    TIME_LIMIT,
    TOTAL_LIMIT,
    Int32Array,
    Int64Array,
    Number,
    Weights,
    exact,
    parse_number,
    plain,
    to_times,
    to_weights,
)
from cutclust._names import Names, as_list, number_ends
from cutclust.events.truth import Truth
from cutclust.graph.undirected import counted, split_rows
from cutclust.partition import Partition
from cutclust.saving import Savable, State, array, item, require

Duration: TypeAlias = Number | str | timedelta

_SECONDS = {"": 1, "s": 1, "m": 60, "min": 60, "h": 3600, "d": 86400, "w": 604800}


class Kind(enum.IntEnum):
    """What a row does. ``_edits.pxd`` uses the same numbers."""

    EDGE = 0  # add a signed amount to the weight of an edge
    ADD_VERTEX = 1
    REMOVE_VERTEX = 2  # with its edges
    EXPIRE = 3  # as EDGE; then an end that has no edge left leaves the graph


_KIND_NAMES = {"edge": Kind.EDGE, "add_vertex": Kind.ADD_VERTEX}
_KIND_NAMES |= {"remove_vertex": Kind.REMOVE_VERTEX}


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


class Events(Savable, kind="Events"):
    """Edits to a graph in order of time, for `DynamicClustering.apply`.

    Parameters
    ----------
    sources, targets : sequence
        The two ends of each event, by name. Self-loops are dropped.
    weights : sequence, optional
        The signed change of each edge's weight; by default 1.
    times : sequence, optional
        Numbers by which the events are sorted, stably; by default 0, 1, 2, ...
    kinds : sequence of str, optional
        Per event ``"edge"`` (the default), ``"add_vertex"`` or ``"remove_vertex"``. A vertex event
        concerns its source; its target and weight are ignored.
    window : number, str or timedelta, optional
        Takes each event back after this time, so that at time T the graph holds the events later
        than T − window. A vertex that this leaves without edges leaves the graph. A string such as
        ``"72h"`` or a timedelta assumes times in seconds.

    Notes
    -----
    Lengths, indices and the arrays count the given events only. Expiries ride along: a slice holds
    those that fall due within it, so consecutive slices add up to the whole stream.

    Examples
    --------
    >>> events = Events("abc", "bca", times=[0, 5, 10], window=10)
    >>> list(events[2:].edits())
    [(10, 'expire', 'a', 'b', -1), (10, 'edge', 'c', 'a', 1)]
    """

    _names: Names
    _rows: Rows
    _given: Int64Array  # the rows that are no expiries
    _resolution: Fraction
    _rounded: bool
    _tick: Fraction  # the unit of the rows' times
    _truth: Truth | None = None  # shared by all slices
    _offset: int = 0  # how many rows of the whole stream come before this slice

    def __init__(
        self,
        sources: Sequence[Hashable],
        targets: Sequence[Hashable],
        *,
        weights: Any = None,
        times: Any = None,
        kinds: Sequence[str] | None = None,
        window: Duration | None = None,
    ) -> None:
        columns = {"targets": targets, "weights": weights, "times": times, "kinds": kinds}
        for what, column in columns.items():
            if column is not None and len(column) != len(sources):
                raise ValueError(f"there are {len(column)} {what} for {len(sources)} sources")
        codes = None
        if kinds is not None:
            for unknown in set(kinds) - set(_KIND_NAMES):
                raise ValueError(f"a kind must be one of {tuple(_KIND_NAMES)}, not {unknown!r}")
            codes = np.array([_KIND_NAMES[kind] for kind in kinds], dtype=np.uint8)
            targets = _unless_vertex_event(codes, targets, as_list(sources))
            if weights is not None:
                weights = _unless_vertex_event(codes, weights, [0] * len(codes))
        self._fill(*number_ends(sources, targets), weights, times, window, None, codes)

    @classmethod
    def _from_columns(
        cls,
        names: Names,
        tails: Int32Array,
        heads: Int32Array,
        weights: Any,
        times: Any,
        window: Duration | None,
        place: Callable[[int], str],
    ) -> Self:
        """`place(i)` says where event i stands in a file, for errors."""
        events = cls.__new__(cls)
        events._fill(names, tails, heads, weights, times, window, place, None)
        return events

    @classmethod
    def _with_truth(cls, names: Names, rows: Rows, truth: Truth) -> Self:
        """From sound rows with whole weights and times."""
        events = cls.__new__(cls)
        events._names, events._truth, events._rounded = names, truth, False
        events._resolution = events._tick = Fraction(1)
        events._set_rows(rows)
        return events

    def _fill(
        self,
        names: Names,
        tails: Int32Array,
        heads: Int32Array,
        weights: Any,
        times: Any,
        window: Duration | None,
        place: Callable[[int], str] | None,
        kinds: NDArray[np.uint8] | None,
    ) -> None:
        def where(i: int) -> str:
            return place(i) if place else f" in row {i}"

        def describe(i: int) -> str:
            return f"the weight of edge {tuple(names.take([tails[i], heads[i]]))!r}{where(i)}"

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
        ticks, self._tick, _ = to_times(times, lambda i: f"the time{where(i)}")
        kept = np.flatnonzero((tails != heads) | (kinds != Kind.EDGE))
        rows = Rows(kinds, tails, heads, grid.units, ticks)
        rows = rows.take(kept[np.argsort(ticks[kept], kind="stable")])
        self._names, self._resolution, self._rounded = names, grid.resolution, grid.rounded
        self._set_rows(rows if span is None else _with_expiries(rows, span / self._tick))

    def _set_rows(self, rows: Rows) -> None:
        self._rows = rows
        self._given = np.flatnonzero(rows.kinds != Kind.EXPIRE)

    def _part(self, start: int, stop: int) -> Self:
        part = type(self).__new__(type(self))
        vars(part).update(vars(self))
        part._set_rows(self._rows.take(slice(start, stop)))
        part._offset = self._offset + start
        return part

    def _time_of(self, row: int) -> Fraction:
        return int(self._rows.ticks[row]) * self._tick

    def _place(self, row: int) -> str:
        """Where a row stands, for errors."""
        if self._rows.kinds[row] == Kind.EXPIRE:
            return f" (an expiry at time {plain(self._time_of(row))})"
        return f" (event {self._given.searchsorted(row)})"

    def __len__(self) -> int:
        return len(self._given)

    def __getitem__(self, index: int | slice) -> Self:
        """One event or a run of them, with the expiries since the event before."""
        if isinstance(index, slice):
            start, stop, step = index.indices(len(self))
            if step != 1:
                raise ValueError("a slice of events cannot skip or reverse them")
        else:
            if not -len(self) <= operator.index(index) < len(self):
                raise IndexError(f"there is no event {index} among {len(self)}")
            start = index % len(self)
            stop = start + 1
        return self._part(self._row_after(start), self._row_after(stop))

    def _row_after(self, count: int) -> int:
        if count == 0:
            return 0
        return len(self._rows.kinds) if count == len(self) else int(self._given[count - 1]) + 1

    def between(self, start: Number | None = None, stop: Number | None = None) -> Self:
        """The events and expiries with ``start <= time < stop``; None leaves that end open."""
        return self._part(
            0 if start is None else self._row_at(start),
            len(self._rows.kinds) if stop is None else self._row_at(stop),
        )

    def _row_at(self, time: Number) -> int:
        if time in (np.inf, -np.inf):
            return len(self._rows.ticks) if time == np.inf else 0
        tick = -(-exact(time) // self._tick)
        return int(self._rows.ticks.searchsorted(max(-TIME_LIMIT, min(tick, TIME_LIMIT))))

    @property
    def sources(self) -> list[Hashable]:
        """The first end of each event."""
        return self._names.take(self._rows.tails[self._given])

    @property
    def targets(self) -> list[Hashable]:
        """The second end of each event; for a vertex event, the vertex again."""
        return self._names.take(self._rows.heads[self._given])

    @property
    def weights(self) -> NDArray[Any]:
        """The signed change of weight of each event; 0 for a vertex event."""
        return Weights(self._rows.units[self._given], self._resolution).values()

    @property
    def times(self) -> NDArray[Any]:
        """The time of each event, never falling."""
        return Weights(self._rows.ticks[self._given], self._tick).values()

    def edits(self) -> Iterator[tuple[int | float, str, Hashable, Hashable, int | Fraction]]:
        """Every edit in order, expiries included, as ``(time, kind, u, v, exact change)``."""
        names = self._names.sequence
        step = 1 if self._resolution == 1 else self._resolution
        for kind, u, v, units, ticks in zip(*map(as_list, self._rows.columns()), strict=True):
            time = plain(ticks * self._tick)
            yield time, Kind(kind).name.lower(), names[u], names[v], units * step

    def ground_truth(self, time: Number | None = None) -> Partition | None:
        """The planted clusters of a generated stream; None if the events carry none.

        They are those at the end of step `time`, which may lie outside a slice. By default they
        are those after the last of these events, and cover just the vertices that exist then.

        Examples
        --------
        >>> from cutclust import generate
        >>> generate(n=40, k=4, p_omega=0, p_chi=1).events[:10].ground_truth()
        Partition(40 vertices, 4 clusters, largest 10)
        """
        return self._planted("clusters", time)

    def reference(self, time: Number | None = None) -> Partition | None:
        """As `ground_truth`, but without the splits and merges that the edges do not show yet."""
        return self._planted("references", time)

    def _planted(self, which: str, time: Number | None) -> Partition | None:
        if self._truth is None:
            return None
        if time is None:
            return self._truth.after_rows(which, self._offset + len(self._rows.kinds))
        return self._truth.after_step(which, exact(time) // 1)

    def _state(self) -> State:
        state: State = {"names": self._names, **self._rows._asdict(), "tick": self._tick}
        state |= {"resolution": self._resolution, "rounded": self._rounded}
        if self._truth is not None:
            state |= {"truth": self._truth.state(), "offset": self._offset}
        return state

    def _restore(self, state: State) -> None:
        self._names, self._rounded = item(state, "names", Names), item(state, "rounded", bool)
        self._resolution = item(state, "resolution", Fraction)
        self._tick = item(state, "tick", Fraction)
        require(self._resolution > 0, "resolution")
        require(self._tick > 0, "tick")
        kinds = array(state, "kinds", np.uint8, None, 0, len(Kind))
        rows = Rows(
            kinds,
            array(state, "tails", np.int32, len(kinds), 0, len(self._names)),
            array(state, "heads", np.int32, len(kinds), 0, len(self._names)),
            array(state, "units", np.int64, len(kinds), -TOTAL_LIMIT, TOTAL_LIMIT + 1),
            array(state, "ticks", np.int64, len(kinds), 1 - TIME_LIMIT, TIME_LIMIT),
        )
        of_vertex = (kinds == Kind.ADD_VERTEX) | (kinds == Kind.REMOVE_VERTEX)
        require(np.array_equal(of_vertex, rows.tails == rows.heads), "heads")
        require(not rows.units[of_vertex].any(), "units")
        for signed in (rows.units, -rows.units):
            require(signed.sum(where=signed > 0, dtype=float) <= 1.000001 * TOTAL_LIMIT, "units")
        require((rows.ticks[1:] >= rows.ticks[:-1]).all(), "ticks")
        self._set_rows(rows)
        if "truth" in state:
            self._truth = Truth.restored(item(state, "truth", dict), len(self._names))
            self._offset = item(state, "offset", int)
            require(0 <= self._offset < TIME_LIMIT, "offset")

    def __repr__(self) -> str:
        parts = [counted(len(self), "event")]
        if expiries := len(self._rows.kinds) - len(self):
            parts.append(counted(expiries, "expiry", "expiries"))
        if len(self._rows.ticks):
            parts.append(f"times {plain(self._time_of(0))} to {plain(self._time_of(-1))}")
        return f"Events({', '.join(parts)})"


def as_events(events: Events | Iterable[Sequence[Any]]) -> Events:
    """Events as they are, or made from rows (u, v, signed weight change)."""
    if isinstance(events, Events):
        return events
    sources, targets, weights = split_rows(events)
    return Events(sources, targets, weights=weights)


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


def _unless_vertex_event(kinds: NDArray[np.uint8], values: Any, others: list[Any]) -> list[Any]:
    rows = zip(kinds.tolist(), as_list(values), others, strict=True)
    return [value if kind == Kind.EDGE else other for kind, value, other in rows]


def _with_expiries(rows: Rows, window: Fraction) -> Rows:
    """Merge in an expiry for each row whose window, in ticks, ends by the time of the last."""
    size = len(rows.ticks)
    # Whole ticks are all that can be told apart, so a window acts like the next whole one.
    length = -(-window // 1)
    if not size or length > int(rows.ticks[-1]) - int(rows.ticks[0]):
        return rows
    due = rows.take(np.flatnonzero((rows.ticks <= rows.ticks[-1] - length) & (rows.units != 0)))
    expiries = due._replace(
        kinds=np.full_like(due.kinds, Kind.EXPIRE), units=-due.units, ticks=due.ticks + length
    )
    merged = Rows(*map(np.concatenate, zip(expiries.columns(), rows.columns(), strict=True)))
    return merged.take(np.argsort(merged.ticks, kind="stable"))
