"""`SlidingWindow`: a dynamic object at the end of a stream."""

import math
from collections.abc import Callable, Hashable
from fractions import Fraction
from typing import Any, Generic, Literal, TypeAlias, get_args

from cutclust._exact.scalars import Number
from cutclust._exact.times import (
    TICKS,
    Duration,
    Time,
    question_times,
    time_at,
    to_duration,
    to_ticks,
)
from cutclust._exact.weights import to_weight
from cutclust._names import check_name
from cutclust._utils.wording import counted, in_event, weight_of
from cutclust.editing.route import (
    EDGE,
    EXPIRE,
    NOT_THERE,
    REMOVE_EDGE,
    REMOVE_VERTEX,
    Report,
    UnderEdit,
    edit_method,
    editor_of,
    take_the_rest,
)
from cutclust.events import Events, log_of
from cutclust.events._schedule import Schedule
from cutclust.events.arrivals import Arrivals
from cutclust.events.log import REMOVAL_ADVICE, Missing, tolerates
from cutclust.saving import Savable, State, item, items, require

Late: TypeAlias = Literal["error", "drop"]
LATE: tuple[str, ...] = get_args(Late)
Steps: TypeAlias = list[tuple[int | float, Report]]
Tell: TypeAlias = Callable[[int, Any], object]  # takes the time of an edit in ticks, and its change


class SlidingWindow(Savable, Generic[Report], kind="SlidingWindow"):
    """Feeds events to a dynamic object as they arrive, and takes each back when it is too old.

    Each method that moves the time returns a list of ``(time, change)``: one pair for every event
    and every expiry that it has applied. Memory follows the events inside the window.

    Parameters
    ----------
    live : DynamicClustering, DynamicHierarchy, DynamicCommunities, DynamicCutTree or DynamicFlow
        It is edited in place. The edges that it starts with never expire.
    window : number, str, timedelta or None
        As for `Events`. With None nothing expires.
    lateness : number, str or timedelta
        How far an event may lie behind the latest time so far. Such an event counts from its
        arrival, and expires at its own time plus the window.
    late : {"error", "drop"}
        What becomes of an event that is later than that. `n_late` counts the dropped ones.
    missing : {"error", "ignore"}
        With "ignore", a removal takes as much as there is, even if that is nothing. `n_missing`
        counts the removals that found too little.

    Raises
    ------
    ValueError
        If the window or the lateness is no valid span of time.

    Notes
    -----
    A refused event is not applied. If the time has moved on before the refusal, the changes from
    that come with the next call. Use a window from one thread at a time.

    Examples
    --------
    >>> from cutclust import DynamicClustering
    >>> window = SlidingWindow(DynamicClustering(None, "1/2"), 10)
    >>> [(time, change.moved) for time, change in window.add_edge("a", "b", time=3)]
    [(3, {'a': (None, 0), 'b': (None, 0)})]
    >>> [(time, change.vanished) for time, change in window.advance(60)]
    [(13, (0,))]
    """

    _lateness: int  # in ticks, as all times here
    _drops: bool
    _is_lenient: bool

    def __init__(
        self,
        live: UnderEdit[Report],
        window: Duration | None,
        *,
        lateness: Duration = 0,
        late: Late = "error",
        missing: Missing = "error",
    ) -> None:
        if not isinstance(live, UnderEdit):
            raise TypeError(f"a window needs a dynamic object, not a {type(live).__name__}")
        self._live, self._edit, self._window = live, edit_method(live), window
        self._length = None if window is None else math.ceil(to_duration(window, "window") * TICKS)
        set_rules(self, lateness, late, missing)
        self._schedule = Schedule(editor_of(live).is_directed)
        self._now: int | None = None
        self._n_late = self._n_missing = 0
        self._untold: Steps[Report] = []

    @property
    def live(self) -> Any:
        """The dynamic object."""
        return self._live

    @property
    def time(self) -> int | float | None:
        """The latest time so far; None at first."""
        return None if self._now is None else time_at(self._now)

    @property
    def n_pending(self) -> int:
        """The number of events that have yet to expire."""
        return len(self._schedule)

    @property
    def n_late(self) -> int:
        """The number of events that were dropped as too late."""
        return self._n_late

    @property
    def n_missing(self) -> int:
        """The number of removals that found less than they asked for."""
        return self._n_missing

    def add_edge(
        self, u: Hashable, v: Hashable, weight: Number = 1, *, time: Time
    ) -> Steps[Report]:
        """Add `weight` to the edge until the window has passed.

        Parameters
        ----------
        u, v : vertex
        weight : number
        time : number or datetime
            When this happens.

        Returns
        -------
        list of (time, change)
            One pair for each edit that this caused, expiries included.

        Raises
        ------
        ValueError
            If the time is further behind than the lateness allows.

        Examples
        --------
        >>> import cutclust as cc
        >>> window = cc.SlidingWindow(cc.DynamicClustering(None, 1), 10)
        >>> [(time, len(change.moved)) for time, change in window.add_edge("a", "b", 2, time=3)]
        [(3, 2)]
        """
        return self._one(EDGE, u, v, _checked(weight, u, v), time)

    def remove_edge(
        self, u: Hashable, v: Hashable, weight: Number | None = None, *, time: Time
    ) -> Steps[Report]:
        """Take `weight` from the edge, or all of it. Its oldest events lose that much.

        Parameters
        ----------
        u, v : vertex
        weight : number, optional
        time : number or datetime
            When this happens.

        Returns
        -------
        list of (time, change)
            One pair for each edit that this caused, expiries included.

        Raises
        ------
        ValueError
            If the event is too late, or the edge has less than that.

        Examples
        --------
        >>> import cutclust as cc
        >>> window = cc.SlidingWindow(cc.DynamicClustering(None, 1), 10)
        >>> _ = window.add_edge("a", "b", 5, time=3)
        >>> _ = window.remove_edge("a", "b", 1, time=4)
        >>> window.live.weight("a", "b")
        4
        """
        if weight is None:
            return self._one(REMOVE_EDGE, u, v, 0, time)
        amount = _checked(weight, u, v)
        return self._one(EDGE, u, v, -amount, time) if amount else self.advance(time)

    def remove_vertex(self, v: Hashable, *, time: Time) -> Steps[Report]:
        """Remove a vertex with its edges.

        Parameters
        ----------
        v : vertex
        time : number or datetime
            When this happens.

        Returns
        -------
        list of (time, change)
            One pair for each edit that this caused, expiries included.

        Raises
        ------
        ValueError
            If the event is too late, or the vertex is not in the graph.

        Examples
        --------
        >>> import cutclust as cc
        >>> window = cc.SlidingWindow(cc.DynamicClustering(None, 1), 10)
        >>> _ = window.add_edge("a", "b", time=3)
        >>> _ = window.remove_vertex("a", time=4)
        >>> window.live.n_edges
        0
        """
        return self._one(REMOVE_VERTEX, v, v, 0, time)

    def advance(self, time: Time) -> Steps[Report]:
        """Move on to this time without an event. An earlier time changes nothing.

        Parameters
        ----------
        time : number or datetime

        Returns
        -------
        list of (time, change)
            One pair for each edit that this caused, expiries included.

        Examples
        --------
        >>> import cutclust as cc
        >>> window = cc.SlidingWindow(cc.DynamicClustering(None, 1), 10)
        >>> _ = window.add_edge("a", "b", 2, time=3)
        >>> [time for time, change in window.advance(99)], window.live.n_vertices
        ([13], 0)
        """
        self._move(to_ticks(time), self._keep)
        return self._told()

    def apply(self, events: Events, *, changes: bool = True) -> Steps[Report]:
        """Take many events, one by one. Those before a refused one stay.

        Parameters
        ----------
        events : Events
        changes : bool
            With False the list stays empty, which is faster.

        Returns
        -------
        list of (time, change)
            One pair for each edit that this caused, expiries included.

        Raises
        ------
        ValueError
            If an event is too late, or takes more than there is.

        Examples
        --------
        >>> import cutclust as cc
        >>> window = cc.SlidingWindow(cc.DynamicClustering(None, 1), 10)
        >>> [time for time, change in window.apply(cc.Events("ab", "bc", times=[1, 20]))]
        [1, 11, 20]
        """
        if not isinstance(events, Events):
            raise TypeError(f"expected Events, not {type(events).__name__}; see iter_events")
        log = log_of(events)
        if len(log) > len(events):
            raise ValueError("these events have a window of their own; make them without one")
        kinds, sources, targets, amounts, times = log.columns()
        arrivals = Arrivals(kinds, sources, targets, amounts, times, [*range(len(log))], in_event)
        feed(self, arrivals, self._keep if changes else None)
        return self._told() if changes else []

    def _keep(self, ticks: int, report: Report) -> None:
        self._untold.append((time_at(ticks), report))

    def _told(self) -> Steps[Report]:
        steps, self._untold = self._untold, []
        return steps

    def _one(self, kind: int, u: Hashable, v: Hashable, amount: Any, time: Time) -> Steps[Report]:
        self._take(kind, check_name(u), check_name(v), amount, to_ticks(time), self._keep)
        return self._told()

    def _move(self, ticks: int, tell: Tell) -> int:
        """Returns the present time."""
        if self._now is None:
            question_times(Fraction(ticks, TICKS), Fraction(ticks, TICKS), self._window)
        elif ticks <= self._now:
            return self._now
        while event := self._schedule.first_due(ticks):
            try:
                report = self._edit(EXPIRE, event.u, event.v, event.amount, -1)
            except NOT_THERE:  # the caller has edited the object too
                report = take_the_rest(self._live, EXPIRE, event.u, event.v)
            self._schedule.pop()
            self._now = event.due
            tell(event.due, report)
        self._now = ticks
        return ticks

    def _take(self, kind: int, u: Any, v: Any, amount: Any, ticks: int, tell: Tell) -> None:
        if self._now is not None and ticks < self._now - self._lateness:
            if not self._drops:
                raise ValueError(
                    f"an event at time {time_at(ticks)} is late by {time_at(self._now - ticks)}; "
                    "allow that with lateness=, or say late='drop'"
                )
            self._n_late += 1
            return
        now = self._move(ticks, tell)
        due = None if self._length is None else ticks + self._length
        if (kind == EDGE and u == v) or (amount > 0 and due is not None and due <= now):
            return
        if kind in (REMOVE_EDGE, REMOVE_VERTEX) or amount < 0:
            report = self._remove(kind, u, v, -amount)
        else:
            report = self._edit(kind, u, v, amount, 1)
            if amount and due is not None:
                self._schedule.add(due, u, v, amount)
        tell(now, report)

    def _remove(self, kind: int, u: Hashable, v: Hashable, amount: Any) -> Report:
        try:
            report: Report = self._edit(kind, u, v, amount, -1)
        except NOT_THERE:
            if not self._is_lenient:
                raise
            report, amount = take_the_rest(self._live, kind, u, v), None
            self._n_missing += 1
        if kind == REMOVE_VERTEX:
            self._schedule.take_vertex(u)
        else:
            self._schedule.take(u, v, amount or None)
        return report

    def _state(self) -> State:
        pending = {
            key: [getattr(event, key) for event in self._schedule]
            for key in ("due", "u", "v", "amount")
        }
        times = {"length": self._length, "lateness": self._lateness, "now": self._now}
        rules = {"drops": self._drops, "is_lenient": self._is_lenient}
        counts = {"n_late": self._n_late, "n_missing": self._n_missing}
        return {"live": self._live, **pending, **times, **rules, **counts}

    def _restore(self, state: State) -> None:
        live: Any = state.get("live")
        require(isinstance(live, UnderEdit), "live")
        SlidingWindow.__init__(self, live, None)
        self._length, self._now = (
            None if state.get(key) is None else item(state, key, int) for key in ("length", "now")
        )
        require(self._length is None or self._length > 0, "length")
        self._drops, self._is_lenient = (item(state, key, bool) for key in ("drops", "is_lenient"))
        self._lateness, self._n_late, self._n_missing = (
            item(state, key, int) for key in ("lateness", "n_late", "n_missing")
        )
        dues = items(state, "due", int)
        require(list(dues) == sorted(dues) and (not dues or self._now is not None), "due")
        columns = (items(state, key, object, len(dues)) for key in ("u", "v", "amount"))
        for due, u, v, amount in zip(dues, *columns, strict=True):
            require(u != v, "v")
            self._schedule.add(due, check_name(u), check_name(v), _checked(amount, u, v))

    def __repr__(self) -> str:
        return f"SlidingWindow(time={self.time}, {counted(self.n_pending, 'event')}, {self._live})"


def _checked(weight: Any, u: Hashable, v: Hashable) -> Any:
    """An int, a float or a Fraction."""
    if type(weight) in (int, float) and 0 <= weight < math.inf:
        return weight
    value = to_weight(weight, weight_of(u, v))
    if value.denominator == 1:
        return int(value)
    return float(value) if isinstance(weight, float) else value


def set_rules(window: SlidingWindow[Any], lateness: Duration, late: Late, missing: Missing) -> None:
    if late not in LATE:
        raise ValueError(f"late must be one of {LATE}, not {late!r}")
    window._lateness = math.floor(to_duration(lateness, "lateness", may_be_zero=True) * TICKS)
    window._drops, window._is_lenient = late == "drop", tolerates(missing)


def move_on(window: SlidingWindow[Any], ticks: int, tell: Tell | None) -> None:
    window._move(ticks, tell or _ignore)


def feed(window: SlidingWindow[Any], arrivals: Arrivals, tell: Tell | None) -> None:
    """Take events as they came. An error says where its event stands."""
    kinds, sources, targets, amounts, times, numbers, place = arrivals
    ticks = [time * TICKS if type(time) is int else to_ticks(time) for time in times]
    if tell is None and window._now is not None and ticks and not any(kinds):
        plan = window._schedule.plan(sources, targets, amounts, ticks, window._now, window._length)
        try:
            if plan and editor_of(window._live).apply_plain(plan[0], False, plan[1]) is not None:
                window._schedule.commit(*plan[2])
                window._now = ticks[-1]
                return
        except (ValueError, OverflowError):
            pass  # nothing has changed, and one by one the event to blame is found
    for i, event in enumerate(zip(kinds, sources, targets, amounts, ticks, strict=True)):
        try:
            window._take(*event, tell or _ignore)
        except (ValueError, OverflowError) as error:
            problem, semicolon, advice = str(error).partition("; ")
            if isinstance(error, NOT_THERE):
                semicolon, advice = "; ", REMOVAL_ADVICE
            kind = OverflowError if isinstance(error, OverflowError) else ValueError
            raise kind(f"{problem}{place(numbers[i])}{semicolon}{advice}") from None


def _ignore(ticks: int, report: object) -> None:
    pass
