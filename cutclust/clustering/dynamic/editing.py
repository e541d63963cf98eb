"""The edit methods that the dynamic classes share."""

from collections.abc import Callable, Hashable, Iterable, Iterator, Mapping, Sequence
from fractions import Fraction
from typing import Any

import numpy as np

from cutclust._names import Names
from cutclust._numbers import (
    TOTAL_LIMIT,
    Int64Array,
    Number,
    Weights,
    to_weight,
    warn_rounds_to_zero,
)
from cutclust.clustering.dynamic._edits import Kind
from cutclust.clustering.dynamic._engine import Engine, Outgrown
from cutclust.clustering.dynamic.change import Change
from cutclust.clustering.dynamic.tuning import Grid, Size, Tuning, regrid, retune, tune
from cutclust.clustering.result import Clustering
from cutclust.clustering.tree import Hierarchy
from cutclust.events import Events, Rows, as_events
from cutclust.forest import forest_of
from cutclust.graph import Graph
from cutclust.stats import Stats

METHODS = ("certificates",)

# Plain ints, which pass into the engine faster than enum members do.
_EDGE, _SET_WEIGHT, _REMOVE_EDGE = int(Kind.EDGE), int(Kind.SET_WEIGHT), int(Kind.REMOVE_EDGE)


class Editable:
    """A graph under edit, with its cut clustering at one or more values of α."""

    _engine: Engine
    _units_in_one: int  # 0 unless every integer lies on the grid

    def __init__(self, graph: Graph, alphas: Sequence[Fraction], method: str) -> None:
        if method not in METHODS:
            raise ValueError(f"method must be one of {METHODS}, not {method!r}")
        grid = Grid(graph.resolution, graph.resolution * graph._rounded)
        degree = graph._max_degree * graph.resolution
        self._start(graph, tune(grid, alphas, graph.n_vertices, degree))

    def _start(self, graph: Graph, tuning: Tuning) -> None:
        self._engine = Engine(graph, tuning)
        self._follow_grid()

    def _follow_grid(self) -> None:
        numerator, denominator = self._engine.tuning.grid.resolution.as_integer_ratio()
        self._units_in_one = denominator if numerator == 1 else 0

    def add_edge(self, u: Hashable, v: Hashable, weight: Number = 1) -> Change:
        """Add `weight` to the edge, creating it and its ends if need be."""
        return self._edit(_EDGE, u, v, weight, 1)

    def remove_edge(self, u: Hashable, v: Hashable, weight: Number | None = None) -> Change:
        """Subtract `weight` from the edge, or remove all of it. Its ends stay in the graph."""
        if weight is None:
            return self._edit(_REMOVE_EDGE, u, v, 0, 1)
        if not weight:
            self.weight(u, v)  # removing nothing must not create the ends
        return self._edit(_EDGE, u, v, weight, -1)

    def set_weight(self, u: Hashable, v: Hashable, weight: Number) -> Change:
        """Give the edge this weight, creating it and its ends if need be; 0 removes it."""
        return self._edit(_SET_WEIGHT, u, v, weight, 1)

    def add_vertex(
        self, v: Hashable, edges: Mapping[Any, Number] | Iterable[Any] | None = None
    ) -> Change:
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

    def remove_vertex(self, v: Hashable) -> Change:
        """Remove a vertex with all its edges."""
        return self._edit(Kind.REMOVE_VERTEX, v, v, 0, 1)

    def apply(self, events: Events | Iterable[Sequence[Any]], *, batch: bool = True) -> Change:
        """Apply `Events`, or rows ``(u, v, signed weight change)``, and return the net change.

        With ``batch=True`` the clustering is repaired once, at the end. With ``batch=False`` it is
        brought up to date after each edit, and ids follow every step; Ctrl-C then stops between
        two edits. If one row is refused, none is applied.
        """
        events = as_events(events)
        weights = Weights(events._rows.units, events._resolution, events._rounded)
        return self._apply(events._names.sequence, events._rows, weights, batch, events._place)

    def _step_through(self, events: Events) -> Iterator[tuple[int | float, Change]]:
        """Apply the edits one by one, and yield the time and the change of each."""
        for time, kind, u, v, amount in events.edits():
            sign = -1 if amount < 0 else 1
            yield time, self._edit(Kind[kind.upper()], u, v, sign * amount, sign)

    def _edit(self, kind: int, u: Hashable, v: Hashable, weight: Number, sign: int) -> Change:
        if type(weight) is int and 0 < (units := weight * self._units_in_one) <= TOTAL_LIMIT:
            value: int | Fraction = weight
        elif type(weight) is int and weight == 0:
            value = units = 0
        else:
            value = to_weight(weight, _weight_of(u, v))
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
    ) -> Change:
        present = self._engine.tuning

        def attempt(tuning: Tuning) -> Change:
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

            try:
                return self._engine.apply(names, *rows[:3], units, batch, tuning, convert, place)
            finally:
                self._follow_grid()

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
        """All work so far, that for the first clustering included."""
        return Stats(*self._engine.work())

    def __contains__(self, vertex: Hashable) -> bool:
        return vertex in self._engine

    def weight(self, u: Hashable, v: Hashable) -> int | Fraction:
        """The exact weight between two vertices; 0 if there is no edge."""
        weight = self._engine.weight(u, v) * self._engine.tuning.grid.resolution
        return int(weight) if weight.denominator == 1 else weight

    def graph(self) -> Graph:
        """A copy of the present graph. Vertices are in the order in which they came."""
        grid = self._engine.tuning.grid
        tails, heads, units = self._engine.edges()
        weights = Weights(units, grid.resolution, bool(grid.noise))
        return Graph._from_units(Names(self._engine.vertices()), tails, heads, weights)

    def hierarchy(self) -> Hierarchy:
        """A snapshot of all levels."""
        graph, alphas = self.graph(), self._engine.tuning.alphas
        owners = map(self._engine.owners, range(len(alphas)))
        return Hierarchy._of(graph, None, *forest_of(graph._names, owners), alphas, self.stats)

    def _clustering(self, level: int) -> Clustering:
        names, alpha = Names(self._engine.vertices()), self._engine.tuning.alphas[level]
        return Clustering._from_owners(names, self._engine.owners(level), alpha, None, self.stats)

    def __getstate__(self) -> tuple[Any, ...]:
        tuning = self._engine.tuning
        ids = [self._engine.ids(level) for level in range(len(tuning.alphas))]
        return self.graph(), tuning, ids, self._engine.work()

    def __setstate__(self, state: tuple[Any, ...]) -> None:
        graph, tuning, ids, work = state
        self._start(graph, tuning)
        self._engine.restore(ids, work)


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
