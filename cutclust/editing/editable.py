"""The edit methods that the dynamic results on undirected graphs share."""

from collections.abc import Hashable, Iterable, Mapping, Sequence
from fractions import Fraction
from typing import Any

import numpy as np

from cutclust._exact.scalars import Number
from cutclust._exact.tuning import Size, Tuning, retune
from cutclust._exact.weights import one_weight, to_weight
from cutclust._names import Names
from cutclust._utils.wording import size_of, weight_of
from cutclust.editing._graph_editor import GraphEditor
from cutclust.editing.route import EDGE, REMOVE_EDGE, SET_WEIGHT, Edits, Report, UnderEdit
from cutclust.editing.tuning import saved_tuning, tuning_state
from cutclust.events import Events, as_events, log_of
from cutclust.events._kinds import Kind
from cutclust.graph import Graph, graph_from_units
from cutclust.saving import State, item
from cutclust.stats import Stats


class Editable(UnderEdit[Report]):
    """A graph under edit, and a result that follows it."""

    _editor: "GraphEditor[Report]"
    _is_sharpened = False  # see `Tuning`

    def add_edge(self, u: Hashable, v: Hashable, weight: Number = 1) -> Report:
        """Add `weight` to the edge, creating it and its ends if need be."""
        return self._edit(EDGE, u, v, weight, 1)

    def remove_edge(self, u: Hashable, v: Hashable, weight: Number | None = None) -> Report:
        """Subtract `weight` from the edge, or remove all of it. Its ends stay in the graph."""
        if weight is None:
            return self._edit(REMOVE_EDGE, u, v, 0, 1)
        if not weight:
            self.weight(u, v)  # removing nothing must not create the ends
        return self._edit(EDGE, u, v, weight, -1)

    def set_weight(self, u: Hashable, v: Hashable, weight: Number) -> Report:
        """Give the edge this weight, creating it and its ends if need be; 0 removes it."""
        return self._edit(SET_WEIGHT, u, v, weight, 1)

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
        weights = [0, *(to_weight(w, weight_of(v, u)) for u, w in pairs)]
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
        log = log_of(as_events(events))
        return self._apply(Edits(log.names.sequence, *log.rows[:3], log.amounts, log.place), batch)

    _amount_of = staticmethod(weight_of)
    _one_amount = staticmethod(one_weight)

    def _retuned(self, edits: Edits) -> Tuning:
        now = self._size()
        return retune(self._editor.tuning, edits.amounts, now, _peak(now, edits))

    def _size(self) -> Size:
        resolution = self._editor.tuning.grid.resolution
        degree, total, neighbours = self._editor.weight_bounds()
        return Size(self.n_vertices, degree * resolution, total * resolution, neighbours)

    @property
    def n_vertices(self) -> int:
        """The number of vertices."""
        return self._editor.counts()[0]

    @property
    def n_edges(self) -> int:
        """The number of edges."""
        return self._editor.counts()[1]

    @property
    def stats(self) -> Stats:
        """All work so far, that for the first result included."""
        return self._editor.stats

    def weight(self, u: Hashable, v: Hashable) -> int | Fraction:
        """The exact weight between two vertices; 0 if there is no edge."""
        with self._editor:
            weight = self._editor.weight(u, v) * self._editor.tuning.grid.resolution
        return int(weight) if weight.denominator == 1 else weight

    def graph(self) -> Graph:
        """A copy of the present graph. Vertices are in the order in which they came."""
        with self._editor:
            grid, names = self._editor.tuning.grid, Names(self._editor.vertices())
            tails, heads, units = self._editor.edges()
        return graph_from_units(names, tails, heads, grid.holding(units))

    def _state(self) -> State:
        with self._editor:
            state = {"graph": self.graph(), "stats": self.stats}
            return state | tuning_state(self._editor.tuning) | self._result_state()

    def _result_state(self) -> State:
        raise NotImplementedError

    def _restore(self, state: State) -> None:
        graph = item(state, "graph", Graph)
        tuning = saved_tuning(state, graph, self._is_sharpened)
        self._editor = self._restored_editor(graph, tuning, state)
        self._editor.stats = item(state, "stats", Stats)

    def _restored_editor(self, graph: Graph, tuning: Tuning, state: State) -> "GraphEditor[Report]":
        raise NotImplementedError

    def _summary(self) -> str:
        return size_of(self.n_vertices, self.n_edges)


def _peak(now: Size, edits: Edits) -> Size:
    """Bounds on the graph while the edits are applied: as if none of them removed anything."""
    vertices, ends = np.unique(np.concatenate([edits.tails, edits.heads]), return_inverse=True)
    gains = np.maximum(edits.amounts.units, 0)
    heaviest = np.bincount(ends, np.tile(gains, 2)).max(initial=0)
    margin = edits.amounts.resolution * Fraction(1001, 1000)
    return Size(
        now.n_vertices + len(vertices),
        now.degree + int(heaviest) * margin,
        now.total + int(gains.sum()) * margin,
        now.neighbours,
    )
