"""A stream of edits to a graph, held in arrays."""

import dataclasses
import operator
from collections.abc import Hashable, Iterable, Iterator, Sequence
from fractions import Fraction
from typing import Any, Self

import numpy as np
from numpy.typing import NDArray

from cutclust._exact.limits import TIME_LIMIT, TOTAL_LIMIT
from cutclust._exact.scalars import Number, exact, plain, whole_number
from cutclust._exact.times import Duration, to_duration
from cutclust._exact.units import Weights
from cutclust._names import Names, as_list, number_ends
from cutclust._utils.wording import counted
from cutclust.events._kinds import Kind
from cutclust.events.log import EditLog, Missing, Rows, log_from_columns, question_unit
from cutclust.events.truth import Truth
from cutclust.graph.rows import split_rows
from cutclust.partition import Partition
from cutclust.saving import Savable, State, array, item, require

_KIND_NAMES = {"edge": Kind.EDGE, "add_vertex": Kind.ADD_VERTEX}
_KIND_NAMES |= {"remove_vertex": Kind.REMOVE_VERTEX}


class Events(Savable, kind="Events"):
    """Edits to a graph in order of time, for `DynamicClustering.apply`.

    Parameters
    ----------
    sources, targets : sequence
        The two ends of each event, by name. Self-loops are dropped.
    weights : sequence, optional
        The signed change of each edge's weight; by default 1.
    times : sequence, optional
        Numbers, or datetimes, which become seconds since 1970. By these the events are sorted,
        stably; the default is 0, 1, 2, ...
    kinds : sequence of str, optional
        Per event ``"edge"`` (the default), ``"add_vertex"`` or ``"remove_vertex"``. A vertex event
        concerns its source; its target and weight are ignored.
    window : number, str or timedelta, optional
        Takes each event back after this time, so that at time T the graph holds the events later
        than T − window. A vertex that this leaves without edges leaves the graph. A string such as
        ``"72h"`` or a timedelta assumes times in seconds. A negative weight takes from the edge's
        oldest events, which then expire with what they have left.
    missing : {"error", "ignore"}
        With "ignore", a removal takes as much as there is, even if that is nothing.

    Raises
    ------
    ValueError
        If the columns differ in length, or a weight, time or kind is not valid.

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

    _log: EditLog

    def __init__(
        self,
        sources: Sequence[Hashable],
        targets: Sequence[Hashable],
        *,
        weights: Any = None,
        times: Any = None,
        kinds: Sequence[str] | None = None,
        window: Duration | None = None,
        missing: Missing = "error",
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
        ends = number_ends(sources, targets)
        self._log = log_from_columns(*ends, weights, times, window, kinds=codes, missing=missing)
        question_unit(self._log, window)

    def _part(self, start: int, stop: int) -> Self:
        part = type(self).__new__(type(self))
        vars(part).update(vars(self), _log=self._log.part(start, stop))
        return part

    def __len__(self) -> int:
        return len(self._log.given)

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
        return len(self._log) if count == len(self) else int(self._log.given[count - 1]) + 1

    def between(self, start: Number | None = None, stop: Number | None = None) -> Self:
        """The events and expiries with ``start <= time < stop``.

        Parameters
        ----------
        start, stop : time or None
            None leaves that end open.

        Returns
        -------
        Events

        Examples
        --------
        >>> import cutclust as cc
        >>> len(cc.Events("abc", "bca", times=[1, 5, 9]).between(2, None))
        2
        """
        return self._part(
            0 if start is None else self._log.row_at(start),
            len(self._log) if stop is None else self._log.row_at(stop),
        )

    def spans(
        self, *, count: int | None = None, duration: Duration | None = None
    ) -> Iterator[tuple[int | float, Self]]:
        """Consecutive slices that add up to the whole, each with the time at which it ends.

        Parameters
        ----------
        count : int, optional
            Each slice has this many events, the last one perhaps fewer.
        duration : number, str or timedelta, optional
            Or each covers this much time, counted from the first event. A span in which nothing
            happens is left out, and the last one ends with the last event.

        Yields
        ------
        (time, Events)

        Raises
        ------
        ValueError
            If the count or the duration is not positive.

        Examples
        --------
        >>> events = Events("abc", "bca", times=[0, 5, 31])
        >>> [(time, len(part)) for time, part in events.spans(duration=10)]
        [(10, 2), (31, 1)]
        """
        if (count is None) == (duration is None):
            raise TypeError("give either count= or duration=")
        if duration is not None:
            return self._spans_of_time(to_duration(duration, "duration"))
        size = whole_number(count, "count", 1)
        parts = (self[start : start + size] for start in range(0, len(self), size))
        return ((plain(part._log.time_of(-1)), part) for part in parts)

    def _spans_of_time(self, duration: Fraction) -> Iterator[tuple[int | float, Self]]:
        log, row = self._log, 0
        while row < len(log):
            first = log.time_of(0)
            end = first + ((log.time_of(row) - first) // duration + 1) * duration
            start, row = row, log.row_at(end)
            yield plain(min(end, log.time_of(-1))), self._part(start, row)

    @property
    def sources(self) -> list[Hashable]:
        """The first end of each event."""
        return self._log.names.take(self._log.rows.tails[self._log.given])

    @property
    def targets(self) -> list[Hashable]:
        """The second end of each event; for a vertex event, the vertex again."""
        return self._log.names.take(self._log.rows.heads[self._log.given])

    @property
    def weights(self) -> NDArray[Any]:
        """The signed change of weight of each event; 0 for a vertex event."""
        if self._log.floats is not None:
            return self._log.floats[self._log.given]
        return Weights(self._log.rows.units[self._log.given], self._log.resolution).values()

    @property
    def times(self) -> NDArray[Any]:
        """The time of each event, never falling."""
        return Weights(self._log.rows.ticks[self._log.given], self._log.tick).values()

    def edits(self) -> Iterator[tuple[int | float, str, Hashable, Hashable, int | Fraction]]:
        """Every edit in order, expiries included.

        Returns
        -------
        iterator of (time, kind, u, v, change)
            The change of weight is exact.

        Examples
        --------
        >>> import cutclust as cc
        >>> for edit in cc.Events("ab", "bc", times=[1, 9], window=5).edits():
        ...     print(edit)
        (1, 'edge', 'a', 'b', 1)
        (6, 'expire', 'a', 'b', -1)
        (9, 'edge', 'b', 'c', 1)
        """
        names = self._log.names.sequence
        step = 1 if self._log.resolution == 1 else self._log.resolution
        for kind, u, v, units, ticks in zip(*map(as_list, self._log.rows.columns()), strict=True):
            time = plain(ticks * self._log.tick)
            yield time, Kind(kind).name.lower(), names[u], names[v], units * step

    def ground_truth(self, time: Number | None = None) -> Partition | None:
        """The planted clusters of a generated stream.

        Parameters
        ----------
        time : int, optional
            The step at whose end to take them, which may lie outside a slice. By default they are
            those after the last of these events, and cover just the vertices that exist then.

        Returns
        -------
        Partition or None
            None if the events were not generated.

        Examples
        --------
        >>> from cutclust import generate
        >>> generate(n=40, k=4, p_omega=0, p_chi=1).events[:10].ground_truth()
        Partition(40 vertices, 4 clusters, largest 10)
        """
        return self._planted("clusters", time)

    def reference(self, time: Number | None = None) -> Partition | None:
        """As `ground_truth`, but without the splits and merges that the edges do not show yet.

        Parameters
        ----------
        time : int, optional

        Returns
        -------
        Partition or None

        Examples
        --------
        >>> import cutclust as cc
        >>> stream = cc.generate(n=20, k=2, p_omega=0, p_chi=1, t_max=5, seed=0)
        >>> stream.events.reference()
        Partition(20 vertices, 2 clusters, largest 10)
        """
        return self._planted("references", time)

    def _planted(self, which: str, time: Number | None) -> Partition | None:
        if self._log.truth is None:
            return None
        if time is None:
            return self._log.truth.after_rows(which, self._log.offset + len(self._log))
        return self._log.truth.after_step(which, exact(time) // 1)

    def _state(self) -> State:
        state: State = {
            "names": self._log.names,
            **self._log.rows._asdict(),
            "tick": self._log.tick,
        }
        state |= {"resolution": self._log.resolution, "rounded": self._log.rounded}
        if self._log.floats is not None:
            state["floats"] = self._log.floats
        if self._log.is_lenient:
            state["is_lenient"] = True
        if self._log.truth is not None:
            state |= {"truth": self._log.truth.state(), "offset": self._log.offset}
        return state

    def _restore(self, state: State) -> None:
        names, rounded = item(state, "names", Names), item(state, "rounded", bool)
        resolution, tick = item(state, "resolution", Fraction), item(state, "tick", Fraction)
        require(resolution > 0, "resolution")
        require(tick > 0, "tick")
        kinds = array(state, "kinds", np.uint8, None, 0, Kind.EXPIRE + 1)
        rows = Rows(
            kinds,
            array(state, "tails", np.int32, len(kinds), 0, len(names)),
            array(state, "heads", np.int32, len(kinds), 0, len(names)),
            array(state, "units", np.int64, len(kinds), -TOTAL_LIMIT, TOTAL_LIMIT + 1),
            array(state, "ticks", np.int64, len(kinds), 1 - TIME_LIMIT, TIME_LIMIT),
        )
        of_vertex = (kinds == Kind.ADD_VERTEX) | (kinds == Kind.REMOVE_VERTEX)
        require(np.array_equal(of_vertex, rows.tails == rows.heads), "heads")
        require(not rows.units[of_vertex].any(), "units")
        for signed in (rows.units, -rows.units):
            require(signed.sum(where=signed > 0, dtype=float) <= 1.000001 * TOTAL_LIMIT, "units")
        require((rows.ticks[1:] >= rows.ticks[:-1]).all(), "ticks")
        truth, offset = None, 0
        if "truth" in state:
            truth = Truth.restored(item(state, "truth", dict), len(names))
            offset = item(state, "offset", int)
            require(0 <= offset < TIME_LIMIT, "offset")
        floats = array(state, "floats", np.float64, len(kinds)) if "floats" in state else None
        require(floats is None or (rounded and np.isfinite(floats).all()), "floats")
        is_lenient = "is_lenient" in state and item(state, "is_lenient", bool)
        grids = resolution, rounded, tick
        self._log = EditLog(names, rows, *grids, truth, offset, floats, is_lenient=is_lenient)

    def __repr__(self) -> str:
        parts = [counted(len(self), "event")]
        if expiries := len(self._log) - len(self):
            parts.append(counted(expiries, "expiry", "expiries"))
        if len(self._log):
            parts.append(f"times {plain(self._log.time_of(0))} to {plain(self._log.time_of(-1))}")
        return f"Events({', '.join(parts)})"


def log_of(events: Events) -> EditLog:
    """The one way from another module to the arrays of a stream."""
    return events._log


def events_of(log: EditLog) -> Events:
    events = Events.__new__(Events)
    events._log = log
    return events


def lenient(events: Events) -> Events:
    """The same events, whose removals take what there is."""
    return events_of(dataclasses.replace(events._log, is_lenient=True))


def as_events(events: Events | Iterable[Sequence[Any]]) -> Events:
    """Events as they are, or made from rows (u, v, signed weight change)."""
    if isinstance(events, Events):
        return events
    sources, targets, weights = split_rows(events)
    return Events(sources, targets, weights=weights)


def _unless_vertex_event(kinds: NDArray[np.uint8], values: Any, others: list[Any]) -> list[Any]:
    rows = zip(kinds.tolist(), as_list(values), others, strict=True)
    return [value if kind == Kind.EDGE else other for kind, value, other in rows]
