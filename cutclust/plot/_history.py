"""A record of a replay that stays small, however long the replay runs."""

import heapq
import math
from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass, field
from fractions import Fraction
from typing import TypeAlias

from cutclust._exact.scalars import Number
from cutclust._utils.wording import counted
from cutclust.clustering.dynamic.change import Change, LevelChange
from cutclust.clustering.dynamic.clustered import Clustered, alphas_of, ids_of
from cutclust.clustering.dynamic.live import DynamicClustering, DynamicHierarchy
from cutclust.communities import DynamicCommunities

Live: TypeAlias = DynamicClustering | DynamicHierarchy | DynamicCommunities

_MOST_SPANS = 1024
_LARGEST = 60  # the clusters of each span that are kept by id


@dataclass
class Span:
    """What happened in a span of time, and the state at its end."""

    merges: int = 0
    splits: int = 0
    time: float = 0.0
    n_vertices: int = 0
    n_singletons: int = 0
    largest: dict[int, int] = field(default_factory=dict)  # sizes by id


class Track:
    """One level. Spans are numbered from the start of the record; idle ones are left out."""

    def __init__(self, ids: Iterable[int]) -> None:
        self.sizes = Counter(ids)
        self.groups = {id_ for id_, size in self.sizes.items() if size > 1}
        self.n_vertices = self.sizes.total()
        self.spans: dict[int, Span] = {}

    def add(self, number: int, change: LevelChange) -> None:
        span = self.spans.get(number) or self.spans.setdefault(number, Span())
        span.merges += len(change.merged)
        span.splits += len(change.split)
        for old, new in change.moved.values():
            for id_, step in (new, 1), (old, -1):
                if id_ is not None:
                    self._resize(id_, step)

    def _resize(self, id_: int, step: int) -> None:
        self.n_vertices += step
        size = self.sizes[id_] = self.sizes[id_] + step
        if size > 1:
            self.groups.add(id_)
        else:
            self.groups.discard(id_)
        if not size:
            del self.sizes[id_]

    def close(self, number: int, time: float) -> None:
        span = self.spans[number]
        span.time, span.n_vertices = time, self.n_vertices
        span.n_singletons = len(self.sizes) - len(self.groups)
        largest = heapq.nlargest(_LARGEST, self.groups, key=self.sizes.__getitem__)
        span.largest = {id_: self.sizes[id_] for id_ in largest}

    def coarsen(self, factor: int) -> None:
        spans: dict[int, Span] = {}
        for number, span in self.spans.items():
            if earlier := spans.get(number // factor):
                span.merges += earlier.merges
                span.splits += earlier.splits
            spans[number // factor] = span
        self.spans = spans


class History:
    """Collects the changes of a live object, for `replay` to draw.

    Make it before the first edit that it shall follow, and hand it every change from then on. It
    keeps about a thousand equal spans of time, which widen as the record grows.

    Parameters
    ----------
    live : DynamicClustering, DynamicHierarchy or DynamicCommunities

    Examples
    --------
    >>> live = DynamicClustering(None, 1)
    >>> history = History(live)
    >>> for day, (u, v) in enumerate(["ab", "cd", "bc"]):
    ...     history.record(day, live.add_edge(u, v, 2))
    >>> history
    History(1 level, times 0 to 2)
    """

    def __init__(self, live: Live) -> None:
        if not isinstance(live, Clustered):
            raise TypeError(
                "a DynamicClustering, a DynamicHierarchy or DynamicCommunities are needed, "
                f"not {type(live).__name__}"
            )
        levels = enumerate(alphas_of(live))
        self._tracks = {alpha: Track(ids_of(live, level)) for level, alpha in levels}
        self._start = self._time = -math.inf
        self._width = 0.0  # of a span; 0 until time has moved
        self._number: int | None = None  # of the open span

    @property
    def alphas(self) -> tuple[Fraction, ...]:
        """The levels, descending."""
        return tuple(self._tracks)

    def record(self, time: Number, change: Change) -> None:
        """Note what an edit returned. Times must not fall.

        Parameters
        ----------
        time : number
        change : Change

        Raises
        ------
        ValueError
            If the time lies before the last one.

        Examples
        --------
        >>> import cutclust as cc
        >>> live = cc.DynamicClustering(cc.Graph.from_edges([("a", "b", 3), ("b", "c", 1)]), 1)
        >>> history = cc.plot.History(live)
        >>> history.record(1, live.add_edge("b", "c", 4))
        """
        now = float(time)
        if not math.isfinite(now) or now < self._time:
            raise ValueError(f"times must be finite and never fall, but the next one is {time}")
        if [level.alpha for level in change] != list(self._tracks):
            raise ValueError("the change has other values of alpha than this History")
        if self._number is None:
            self._start, self._number = now, 0
        elif now > self._time:
            self._move_to(now)
        self._time = now
        for track, level in zip(self._tracks.values(), change, strict=True):
            track.add(self._number, level)

    def _move_to(self, now: float) -> None:
        elapsed = now - self._start
        self._width = self._width or 2.0 ** (math.frexp(elapsed)[1] - 10)
        if elapsed // self._width == self._number:
            return
        self._close()
        factor = 1
        while elapsed / self._width >= _MOST_SPANS:
            self._width, factor = 2 * self._width, 2 * factor
        for track in self._tracks.values() if factor > 1 else ():
            track.coarsen(factor)
        self._number = int(elapsed // self._width)

    def _close(self) -> None:
        """Take down the present state in the open span."""
        if self._number is not None:
            for track in self._tracks.values():
                track.close(self._number, self._time)

    def __repr__(self) -> str:
        times = "empty" if self._number is None else f"times {self._start:g} to {self._time:g}"
        return f"History({counted(len(self._tracks), 'level')}, {times})"


def spans_of(history: History, alpha: Fraction) -> tuple[dict[int, Span], float, float]:
    """The spans of one level up to now, by number; when span 0 starts; and how long each is."""
    history._close()
    return history._tracks[alpha].spans, history._start, history._width
