"""The edit methods that the dynamic results on undirected graphs share."""

from collections.abc import Hashable, Iterable, Mapping, Sequence
from fractions import Fraction
from typing import Any

from cutclust._exact.scalars import Number
from cutclust._exact.tuning import Tuning, retune
from cutclust._exact.weights import one_weight, to_weight
from cutclust._names import Names, by_name
from cutclust._utils.wording import size_of, weight_of
from cutclust.editing._graph_editor import GraphEditor
from cutclust.editing.regridding import Listed, restore_accounts
from cutclust.editing.route import (
    EDGE,
    REMOVE_EDGE,
    SET_WEIGHT,
    Edits,
    Report,
    UnderEdit,
    edits_of,
    peak_of,
)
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
        """Add weight to an edge, creating it and its ends if need be.

        Parameters
        ----------
        u, v : vertex
        weight : number

        Returns
        -------
        Change or TreeChange
            What has changed.

        Raises
        ------
        ValueError
            If a weight is negative or not finite.
        OverflowError
            If the weights are too large for exact arithmetic.

        Examples
        --------
        >>> import cutclust as cc
        >>> live = cc.DynamicClustering(cc.Graph.from_edges([("a", "b", 3), ("b", "c", 1)]), 1)
        >>> live.add_edge("c", "d", 5).moved
        {'d': (None, 1)}
        """
        return self._edit(EDGE, u, v, weight, 1)

    def remove_edge(self, u: Hashable, v: Hashable, weight: Number | None = None) -> Report:
        """Take weight from an edge, or remove it. Its ends stay in the graph.

        Parameters
        ----------
        u, v : vertex
        weight : number, optional
            By default, all that the edge has.

        Returns
        -------
        Change or TreeChange
            What has changed.

        Raises
        ------
        UnknownVertexError
            If a vertex is not in the graph.
        ValueError
            If there is no such edge, or it has less than that.

        Examples
        --------
        >>> import cutclust as cc
        >>> live = cc.DynamicClustering(cc.Graph.from_edges([("a", "b", 3), ("b", "c", 1)]), 1)
        >>> live.remove_edge("a", "b").split
        {0: (0, 2)}
        """
        if weight is None:
            return self._edit(REMOVE_EDGE, u, v, 0, 1)
        if not weight:
            self.weight(u, v)  # removing nothing must not create the ends
        return self._edit(EDGE, u, v, weight, -1)

    def set_weight(self, u: Hashable, v: Hashable, weight: Number) -> Report:
        """Give an edge a weight, creating it and its ends if need be.

        Parameters
        ----------
        u, v : vertex
        weight : number
            0 removes the edge.

        Returns
        -------
        Change or TreeChange
            What has changed.

        Raises
        ------
        ValueError
            If a weight is negative or not finite.
        OverflowError
            If the weights are too large for exact arithmetic.

        Examples
        --------
        >>> import cutclust as cc
        >>> live = cc.DynamicClustering(cc.Graph.from_edges([("a", "b", 3), ("b", "c", 1)]), 1)
        >>> live.set_weight("b", "c", 2).merged
        {0: (0, 1)}
        """
        return self._edit(SET_WEIGHT, u, v, weight, 1)

    def add_vertex(
        self, v: Hashable, edges: Mapping[Any, Number] | Iterable[Any] | None = None
    ) -> Report:
        """Add a vertex, unless it is there already, and in the same step its edges.

        Parameters
        ----------
        v : vertex
        edges : mapping or iterable, optional
            Neighbours with their weights, or a list of neighbours or of ``(neighbour, weight)``
            pairs. A tuple that names a vertex of the graph is a neighbour.

        Returns
        -------
        Change or TreeChange
            What has changed.

        Raises
        ------
        ValueError
            If a weight is negative or not finite.
        OverflowError
            If the weights are too large for exact arithmetic.

        Examples
        --------
        >>> import cutclust as cc
        >>> live = cc.DynamicClustering(cc.Graph.from_edges([("a", "b", 3), ("b", "c", 1)]), 1)
        >>> live.add_vertex("d", {"b": 2}).moved
        {'d': (None, 0)}
        """
        if edges is None:
            return self._edit(Kind.ADD_VERTEX, v, v, 0, 1)
        if isinstance(edges, str | bytes):
            raise TypeError(f"edges must list neighbours, and a str is one name: say [{edges!r}]")
        edges = by_name(edges, None)
        if isinstance(edges, Mapping):
            pairs = list(edges.items())
        else:
            pairs = [e if isinstance(e, tuple) and e not in self else (e, 1) for e in edges]
        targets = [v, *(u for u, _ in pairs)]
        weights = [0, *(to_weight(w, weight_of(v, u)) for u, w in pairs)]
        kinds = ["add_vertex"] + ["edge"] * len(pairs)
        return self.apply(Events([v] * len(targets), targets, weights=weights, kinds=kinds))

    def remove_vertex(self, v: Hashable) -> Report:
        """Remove a vertex with all its edges.

        Parameters
        ----------
        v : vertex

        Returns
        -------
        Change or TreeChange
            What has changed.

        Raises
        ------
        UnknownVertexError
            If a vertex is not in the graph.

        Examples
        --------
        >>> import cutclust as cc
        >>> live = cc.DynamicClustering(cc.Graph.from_edges([("a", "b", 3), ("b", "c", 1)]), 1)
        >>> live.remove_vertex("c").moved
        {'c': (1, None)}
        """
        return self._edit(Kind.REMOVE_VERTEX, v, v, 0, 1)

    def apply(self, events: Events | Iterable[Sequence[Any]], *, batch: bool = True) -> Report:
        """Make many edits. If one is refused, none is made.

        Parameters
        ----------
        events : Events, or rows (u, v, signed change of weight)
        batch : bool
            Repair the result once, at the end. Otherwise it is brought up to date after each edit,
            and the ids follow every step.

        Returns
        -------
        Change or TreeChange
            The net change.

        Raises
        ------
        ValueError
            If a row is malformed, or takes more than there is. The message names the row.
        OverflowError
            If the weights are too large for exact arithmetic.

        Examples
        --------
        >>> import cutclust as cc
        >>> live = cc.DynamicClustering(cc.Graph.from_edges([("a", "b", 3), ("b", "c", 1)]), 1)
        >>> live.apply([("b", "c", -1), ("c", "d", 5)]).moved
        {'d': (None, 1)}
        """
        report = self._editor.apply_plain(events, batch)
        if report is None:
            report = self._apply(edits_of(log_of(as_events(events))), batch)
        return report

    _amount_of = staticmethod(weight_of)
    _one_amount = staticmethod(one_weight)

    def _retuned(self, edits: Edits) -> Tuning:
        now = self._editor.size()
        return retune(self._editor.tuning, edits.amounts, now, peak_of(now, edits))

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
        """The weight between two vertices.

        Parameters
        ----------
        u, v : vertex

        Returns
        -------
        int or Fraction
            It is exact, and 0 if there is no edge.

        Raises
        ------
        UnknownVertexError
            If a vertex is not in the graph.

        Examples
        --------
        >>> import cutclust as cc
        >>> live = cc.DynamicClustering(cc.Graph.from_edges([("a", "b", 3), ("b", "c", 1)]), 1)
        >>> live.weight("a", "b"), live.weight("a", "c")
        (3, 0)
        """
        with self._editor:
            weight = self._editor.weight(u, v) * self._editor.tuning.grid.resolution
        return int(weight) if weight.denominator == 1 else weight

    def graph(self) -> Graph:
        """A copy of the present graph. Vertices are in the order in which they came.

        Returns
        -------
        Graph

        Examples
        --------
        >>> import cutclust as cc
        >>> live = cc.DynamicClustering(cc.Graph.from_edges([("a", "b", 3), ("b", "c", 1)]), 1)
        >>> live.graph()
        Graph(3 vertices, 2 edges)
        """
        with self._editor:
            grid, names = self._editor.tuning.grid, Names(self._editor.vertices())
            tails, heads, units = self._editor.edges()
        return graph_from_units(names, tails, heads, grid.holding(units))

    def _state(self) -> State:
        with self._editor:
            state = {"graph": self.graph(), "stats": self.stats, **self._editor.accounts_state()}
            return state | tuning_state(self._editor.tuning) | self._result_state()

    def _result_state(self) -> State:
        raise NotImplementedError

    def _restore(self, state: State) -> None:
        graph = item(state, "graph", Graph)
        tuning = saved_tuning(state, graph, self._is_sharpened)
        self._editor = self._restored_editor(graph, tuning, state)
        self._editor.stats = item(state, "stats", Stats)
        if self._editor.accounts is not None:
            restore_accounts(state, Listed(*self._editor.edges()), self._editor.accounts, False)

    def _restored_editor(self, graph: Graph, tuning: Tuning, state: State) -> "GraphEditor[Report]":
        raise NotImplementedError

    def _summary(self) -> str:
        return size_of(self.n_vertices, self.n_edges)
