"""The edit methods that the dynamic classes share."""

from collections.abc import Callable, Hashable, Iterable, Iterator, Mapping, Sequence
from fractions import Fraction
from typing import Any, Generic, TypeVar

import numpy as np

from cutclust._exact.weights import (
    TOTAL_LIMIT,
    Int64Array,
    Number,
    Weights,
    to_weight,
    warn_rounds_to_zero,
)
from cutclust._names import Names
from cutclust.editing._editor import Editor, Outgrown
from cutclust.editing._graph_applier import Kind
from cutclust.editing.tuning import Size, Tuning, regrid, retune, saved_tuning, tuning_state
from cutclust.events import Events, as_events
from cutclust.events.sequence import Rows
from cutclust.graph import Graph
from cutclust.graph.undirected import counted
from cutclust.saving import Savable, State, item
from cutclust.stats import Stats

Report = TypeVar("Report")  # what an edit returns

# Plain ints, which pass into the engine faster than enum members do.
_EDGE, _SET_WEIGHT, _REMOVE_EDGE = int(Kind.EDGE), int(Kind.SET_WEIGHT), int(Kind.REMOVE_EDGE)


class Editable(Savable, Generic[Report]):
    """A graph under edit, and a result that follows it."""

    _engine: "Editor[Report]"  # a method that calls it twice does so inside ``with self._engine``

    def add_edge(self, u: Hashable, v: Hashable, weight: Number = 1) -> Report:
        """Add `weight` to the edge, creating it and its ends if need be."""
        return self._edit(_EDGE, u, v, weight, 1)

    def remove_edge(self, u: Hashable, v: Hashable, weight: Number | None = None) -> Report:
        """Subtract `weight` from the edge, or remove all of it. Its ends stay in the graph."""
        if weight is None:
            return self._edit(_REMOVE_EDGE, u, v, 0, 1)
        if not weight:
            self.weight(u, v)  # removing nothing must not create the ends
        return self._edit(_EDGE, u, v, weight, -1)

    def set_weight(self, u: Hashable, v: Hashable, weight: Number) -> Report:
        """Give the edge this weight, creating it and its ends if need be; 0 removes it."""
        return self._edit(_SET_WEIGHT, u, v, weight, 1)

    def add_vertex(
        self, v: Hashable, edges: Mapping[Any, Number] | Iterable[Any] | None = None
    ) -> Report:
        """Add a vertex, unless it is there already, and in the same step its `edges`.

        `edges` maps neighbours to weights, or lists neighbours or ``(neighbour, weight)`` pairs.
        A tuple that names a vertex of the graph is a neighbour.
        """
        if edges is None:
            return self._edit(Kind.ADD_VERTEX, v, v, 0, 1)
        if isinstance(edges, Mapping):
            pairs = list(edges.items())
        else:
            pairs = [e if isinstance(e, tuple) and e not in self else (e, 1) for e in edges]
        targets = [v, *(u for u, _ in pairs)]
        weights = [0, *(to_weight(w, _weight_of(v, u)) for u, w in pairs)]
        kinds = ["add_vertex"] + ["edge"] * len(pairs)
        return self.apply(Events([v] * len(targets), targets, weights=weights, kinds=kinds))

    def remove_vertex(self, v: Hashable) -> Report:
        """Remove a vertex with all its edges."""
        return self._edit(Kind.REMOVE_VERTEX, v, v, 0, 1)

    def apply(self, events: Events | Iterable[Sequence[Any]], *, batch: bool = True) -> Report:
        """Apply `Events`, or rows ``(u, v, signed weight change)``, and return the net change.

        With ``batch=True`` the result is repaired once, at the end. With ``batch=False`` it is
        brought up to date after each edit, and ids follow every step. If one row is refused, none
        is applied.
        """
        events = as_events(events)
        weights = Weights(events._rows.units, events._resolution, events._rounded)
        with self._engine:
            return self._apply(events._names.sequence, events._rows, weights, batch, events._place)

    def _step_through(self, events: Events) -> Iterator[tuple[int | float, Report]]:
        """Apply the edits one by one, and yield the time and the change of each."""
        for time, kind, u, v, amount in events.edits():
            sign = -1 if amount < 0 else 1
            yield time, self._edit(Kind[kind.upper()], u, v, sign * amount, sign)

    def _edit(self, kind: int, u: Hashable, v: Hashable, weight: Number, sign: int) -> Report:
        report = self._engine.edit_whole(kind, u, v, weight, sign)
        if report is not None:
            return report
        value = to_weight(weight, _weight_of(u, v))
        with self._engine:
            return self._edit_exact(kind, u, v, value, sign)

    def _edit_exact(
        self, kind: int, u: Hashable, v: Hashable, value: Fraction, sign: int
    ) -> Report:
        units = self._to_units(value)
        if units >= 0:
            try:
                return self._engine.edit(kind, u, v, sign * units)
            except Outgrown:
                pass
        zero = np.zeros(1, dtype=np.int64)
        ends = np.arange(2, dtype=np.int32)
        rows = Rows(np.array([kind], dtype=np.uint8), ends[:1], ends[1:], zero, zero)
        weights = Weights(zero + sign * bool(value), Fraction(value or 1))
        return self._apply((u, v), rows, weights, True, lambda row: "")

    def _to_units(self, weight: Fraction) -> int:
        """The weight in units of the grid, or -1 if it needs a closer look."""
        grid = self._engine.tuning.grid
        exact = weight / grid.resolution
        units = round(exact)
        fits = units == exact or (grid.noise and units)
        return units if fits and units <= TOTAL_LIMIT else -1

    def _apply(
        self,
        names: Sequence[Hashable],
        rows: Rows,
        weights: Weights,
        batch: bool,
        place: Callable[[int], str],
    ) -> Report:
        present = self._engine.tuning
        if not weights.units.any():  # then their grid says nothing about the one that is needed
            weights = Weights(weights.units)

        def attempt(tuning: Tuning) -> Report:
            resolution = tuning.grid.resolution
            units = regrid(weights.units, weights.resolution / resolution)
            if tuning.grid.noise:
                for row in np.flatnonzero((units == 0) & (weights.units > 0))[:1]:
                    ends = names[rows.tails[row]], names[rows.heads[row]]
                    warn_rounds_to_zero(_weight_of(*ends), resolution)

            def convert(old: Int64Array) -> Int64Array:
                new = regrid(old, present.grid.resolution / resolution)
                if not new.all():
                    warn_rounds_to_zero("the weight of an edge in the graph", resolution)
                return new

            return self._engine.apply(names, *rows[:3], units, batch, tuning, convert, place)

        if present.grid.takes(weights):
            try:
                return attempt(present)
            except Outgrown:
                pass
        now = self._size()
        try:
            return attempt(retune(present, weights, now, _peak(now, rows, weights)))
        except Outgrown as error:
            raise OverflowError(str(error)) from None

    def _size(self) -> Size:
        resolution = self._engine.tuning.grid.resolution
        degree, total = self._engine.weight_bounds()
        return Size(self.n_vertices, degree * resolution, total * resolution)

    @property
    def n_vertices(self) -> int:
        """The number of vertices."""
        return self._engine.counts()[0]

    @property
    def n_edges(self) -> int:
        """The number of edges."""
        return self._engine.counts()[1]

    @property
    def stats(self) -> Stats:
        """All work so far, that for the first result included."""
        return self._engine.stats

    def __contains__(self, vertex: Hashable) -> bool:
        return vertex in self._engine

    def weight(self, u: Hashable, v: Hashable) -> int | Fraction:
        """The exact weight between two vertices; 0 if there is no edge."""
        with self._engine:
            weight = self._engine.weight(u, v) * self._engine.tuning.grid.resolution
        return int(weight) if weight.denominator == 1 else weight

    def graph(self) -> Graph:
        """A copy of the present graph. Vertices are in the order in which they came."""
        with self._engine:
            grid, names = self._engine.tuning.grid, Names(self._engine.vertices())
            tails, heads, units = self._engine.edges()
        weights = Weights(units, grid.resolution, bool(grid.noise))
        return Graph._from_units(names, tails, heads, weights)

    def _state(self) -> State:
        with self._engine:
            state = {"graph": self.graph(), "stats": self.stats}
            return state | tuning_state(self._engine.tuning) | self._result_state()

    def _result_state(self) -> State:
        raise NotImplementedError

    def _restore(self, state: State) -> None:
        graph = item(state, "graph", Graph)
        self._engine = self._restored_engine(graph, saved_tuning(state, graph), state)
        self._engine.stats = item(state, "stats", Stats)

    def _restored_engine(self, graph: Graph, tuning: Tuning, state: State) -> "Editor[Report]":
        raise NotImplementedError

    def _summary(self) -> str:
        return f"{counted(self.n_vertices, 'vertex', 'vertices')}, {counted(self.n_edges, 'edge')}"


def _weight_of(u: Hashable, v: Hashable) -> str:
    return f"the weight of edge ({u!r}, {v!r})"


def _peak(now: Size, rows: Rows, weights: Weights) -> Size:
    """Bounds on the graph while the rows are applied: as if none of them removed anything."""
    vertices, ends = np.unique(np.concatenate([rows.tails, rows.heads]), return_inverse=True)
    gains = np.maximum(weights.units, 0)
    heaviest = np.bincount(ends, np.tile(gains, 2)).max(initial=0)
    margin = weights.resolution * Fraction(1001, 1000)
    return Size(
        now.n_vertices + len(vertices),
        now.degree + int(heaviest) * margin,
        now.total + int(gains.sum()) * margin,
    )
