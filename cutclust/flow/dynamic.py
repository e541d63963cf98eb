"""A maximum flow that follows the edits to its network."""

from collections.abc import Callable, Hashable, Iterable, Sequence
from fractions import Fraction
from functools import partial
from typing import Any

import numpy as np

from cutclust._exact.capacities import exactly, one_capacity, to_capacities
from cutclust._exact.grid import Grid, finest_step
from cutclust._exact.limits import ROUNDED_LIMIT
from cutclust._exact.scalars import Number
from cutclust._exact.tuning import Tuning, network_tuning, retune_network
from cutclust._exact.weights import floats_behind
from cutclust._names import Names, as_list
from cutclust._utils.arrays import Int32Array, Int64Array
from cutclust._utils.wording import capacity_of, in_row, size_of
from cutclust.editing.regridding import accounts_state, restore_accounts, saved_floor, true_weights
from cutclust.editing.route import (
    EDGE,
    REMOVE_EDGE,
    SET_WEIGHT,
    Edits,
    UnderEdit,
    edits_of,
    peak_of,
)
from cutclust.events import Events, log_of
from cutclust.events._kinds import Kind
from cutclust.flow import _arrays
from cutclust.flow._flow_editor import FlowEditor
from cutclust.flow.capacities import Pairs
from cutclust.flow.cuts import MinCuts, min_cuts_of
from cutclust.flow.network import (
    FlowNetwork,
    as_network,
    floats_of,
    largest_of,
    network_from_entries,
    network_from_units,
)
from cutclust.flow.solving import solve
from cutclust.flow.static import MaximumFlow, solution_of, with_flow
from cutclust.flow.terminals import Terminal, Terminals, named
from cutclust.graph import GraphLike
from cutclust.graph.attributes import WeightName, WeightRule
from cutclust.graph.matrices import Entries
from cutclust.graph.rows import one_per_edge, split_rows
from cutclust.saving import State, item


class DynamicFlow(UnderEdit[int | float], kind="DynamicFlow"):
    """A network under edit, with its maximum flow and minimum cuts.

    Each edit resumes from the flow so far and returns the new `value`. In a directed network an
    edge is the arc from u to v. A refused edit, or a batch with one refused row, changes nothing.

    Parameters
    ----------
    graph, source, sink, weight
        As for `minimum_cut`.

    Raises
    ------
    UnboundedFlowError, UnknownVertexError
        As for `minimum_cut`.

    Examples
    --------
    >>> live = DynamicFlow([[0, 3, 1], [0, 0, 2], [0, 0, 0]], 0, 2)
    >>> live.value, live.set_capacity(1, 2, 5), sorted(live.source_side)
    (3, 4, [0])
    """

    _editor: FlowEditor

    def __init__(
        self,
        graph: GraphLike,
        source: Terminal = None,
        sink: Terminal = None,
        *,
        weight: WeightName = "capacity",
    ) -> None:
        network = as_network(graph, weight)
        self._take_over(network, source, sink, {})
        if self._grid.noise and (floats := floats_of(network)) is not None:
            tails, heads, values = floats
            rows = np.zeros((len(values), 4))
            rows[:, 0] = rows[:, 3] = np.where(values == np.inf, 0, values)
            assert self._editor.accounts is not None
            self._editor.accounts.open(tails, heads, rows)
        self._editor.settle()

    def _take_over(
        self, network: FlowNetwork, source: Terminal, sink: Terminal, saved: State
    ) -> None:
        solved = solve(network, source, sink)
        solver, names, grid = solved.solver(for_edits=True), solved.names, solved.grid
        self._slots = solved.terminals
        self._source, self._sink = (named(names, numbers) for numbers in self._slots)
        floor = saved_floor(saved, grid, largest_of(network))
        tuning = network_tuning(grid, Fraction(0))._replace(floor=floor)
        self._editor = FlowEditor(solver, names.sequence, network.is_directed, tuning)

    # Edits

    def set_capacity(self, u: Hashable, v: Hashable, capacity: Number) -> int | float:
        """Give an edge a capacity, creating it and its ends if need be.

        Parameters
        ----------
        u, v : vertex
        capacity : number
            0 removes the edge.

        Returns
        -------
        int or float
            The new `value`.

        Raises
        ------
        ValueError
            If a capacity is negative or NaN.
        UnboundedFlowError
            If a path of infinite capacity would lead from the source to the sink.

        Examples
        --------
        >>> import cutclust as cc
        >>> network = cc.FlowNetwork.from_edges([("s", "a", 3), ("a", "t", 2)])
        >>> live = cc.DynamicFlow(network, "s", "t")
        >>> live.set_capacity("a", "t", 9)
        3
        """
        return self._edit(SET_WEIGHT, u, v, capacity, 1)

    def add_edge(self, u: Hashable, v: Hashable, capacity: Number = 1) -> int | float:
        """Add to the capacity of the edge, creating it and its ends if need be.

        Parameters
        ----------
        u, v : vertex
        capacity : number

        Returns
        -------
        int or float
            The new `value`.

        Raises
        ------
        ValueError
            If a capacity is negative or NaN.
        UnboundedFlowError
            If a path of infinite capacity would lead from the source to the sink.

        Examples
        --------
        >>> import cutclust as cc
        >>> network = cc.FlowNetwork.from_edges([("s", "a", 3), ("a", "t", 2)])
        >>> live = cc.DynamicFlow(network, "s", "t")
        >>> live.add_edge("s", "t", 5)
        7
        """
        return self._edit(EDGE, u, v, capacity, 1)

    def remove_edge(self, u: Hashable, v: Hashable, capacity: Number | None = None) -> int | float:
        """Subtract from the capacity of the edge, or remove all of it. Its ends stay.

        Parameters
        ----------
        u, v : vertex
        capacity : number, optional
            By default, all that the edge has.

        Returns
        -------
        int or float
            The new `value`.

        Raises
        ------
        UnknownVertexError
            If a vertex is not in the graph.
        ValueError
            If there is no such edge, or it has less than that.

        Examples
        --------
        >>> import cutclust as cc
        >>> network = cc.FlowNetwork.from_edges([("s", "a", 3), ("a", "t", 2)])
        >>> live = cc.DynamicFlow(network, "s", "t")
        >>> live.remove_edge("s", "a", 2)
        1
        """
        if capacity is None:
            return self._edit(REMOVE_EDGE, u, v, 0, 1)
        if not capacity:
            self.capacity(u, v)  # removing nothing must not create the ends
        return self._edit(EDGE, u, v, capacity, -1)

    def add_vertex(self, v: Hashable) -> int | float:
        """Add a vertex without edges, unless it is there already.

        Parameters
        ----------
        v : vertex

        Returns
        -------
        int or float
            The new `value`.

        Examples
        --------
        >>> import cutclust as cc
        >>> network = cc.FlowNetwork.from_edges([("s", "a", 3), ("a", "t", 2)])
        >>> live = cc.DynamicFlow(network, "s", "t")
        >>> live.add_vertex("b"), "b" in live
        (2, True)
        """
        return self._edit(Kind.ADD_VERTEX, v, v, 0, 1)

    def remove_vertex(self, v: Hashable) -> int | float:
        """Remove a vertex with all its edges.

        Parameters
        ----------
        v : vertex

        Returns
        -------
        int or float
            The new `value`.

        Raises
        ------
        ValueError
            If it is a source or a sink, or is not in the network.

        Examples
        --------
        >>> import cutclust as cc
        >>> network = cc.FlowNetwork.from_edges([("s", "a", 3), ("a", "t", 2)])
        >>> live = cc.DynamicFlow(network, "s", "t")
        >>> live.remove_vertex("a")
        0
        """
        return self._edit(Kind.REMOVE_VERTEX, v, v, 0, 1)

    def set_capacities(self, tails: Any, heads: Any, capacities: Any) -> int | float:
        """`set_capacity` for many edges, in one batch.

        Parameters
        ----------
        tails, heads, capacities : sequences or arrays
            Equally long. Arrays of integers are fastest.

        Returns
        -------
        int or float
            The new `value`.

        Raises
        ------
        ValueError
            If a capacity is negative or NaN.
        UnboundedFlowError
            If a path of infinite capacity would lead from the source to the sink.

        Examples
        --------
        >>> import cutclust as cc
        >>> network = cc.FlowNetwork.from_edges([("s", "a", 3), ("a", "t", 2)])
        >>> live = cc.DynamicFlow(network, "s", "t")
        >>> live.set_capacities(["s", "a"], ["a", "t"], [7, 8])
        7
        """
        tails = tails if hasattr(tails, "__len__") else list(tails)
        heads = one_per_edge(heads, len(tails), "heads")
        capacities = one_per_edge(capacities, len(tails), "capacities")
        return self._edit_columns(SET_WEIGHT, tails, heads, capacities)

    def apply(self, events: Events | Iterable[Sequence[Any]]) -> int | float:
        """Make many edits, in one batch.

        Parameters
        ----------
        events : Events, or rows (u, v, signed change of capacity)

        Returns
        -------
        int or float
            The new `value`.

        Raises
        ------
        ValueError
            If a row is malformed, or takes more than there is.
        UnboundedFlowError
            If a path of infinite capacity would lead from the source to the sink.

        Examples
        --------
        >>> import cutclust as cc
        >>> network = cc.FlowNetwork.from_edges([("s", "a", 3), ("a", "t", 2)])
        >>> live = cc.DynamicFlow(network, "s", "t")
        >>> live.apply([("s", "a", -2), ("s", "t", 4)])
        5
        """
        if not isinstance(events, Events):
            tails, heads, changes = split_rows(events, WeightRule("capacity", True))
            changes = np.ones(len(tails), dtype=np.int64) if changes is None else changes
            return self._edit_columns(EDGE, tails, heads, changes)
        log = log_of(events)
        with self._editor:
            used, ends = np.unique(np.concatenate(log.rows[1:3]), return_inverse=True)
            tails, heads = np.split(self._editor.slots_of(log.names.take(used))[ends], 2)
            names = self._editor.slots.names
            return self._apply(edits_of(log)._replace(names=names, tails=tails, heads=heads))

    def _edit_columns(self, kind: int, tails: Any, heads: Any, values: Any) -> int | float:
        def describe(row: int) -> str:
            return capacity_of(as_list(tails)[row], as_list(heads)[row]) + in_row(row)

        amounts = to_capacities(values, describe, signed=kind == EDGE)
        kinds = np.full(len(tails), kind, np.uint8)
        with self._editor:
            ends = self._editor.slots_of(tails), self._editor.slots_of(heads)
            names, floats = self._editor.slots.names, floats_behind(amounts, values)
            return self._apply(Edits(names, kinds, *ends, amounts, in_row, floats))

    _amount_of = staticmethod(capacity_of)
    _one_amount = staticmethod(one_capacity)

    def _retuned(self, edits: Edits) -> Tuning:
        grid = self._grid
        if not grid.noise:
            grid = Grid(
                Fraction(1, finest_step(grid.holding(self._editor.arcs().units)).denominator)
            )
        return retune_network(grid, edits.amounts, peak_of(self._editor.size(), edits))

    # Queries

    @property
    def _grid(self) -> Grid:
        return self._editor.tuning.grid

    @property
    def value(self) -> int | float:
        """The value of the maximum flow: an int if whole, else the nearest float."""
        return self._editor.value()

    @property
    def exact_value(self) -> Fraction:
        """The value as a fraction."""
        with self._editor:
            return _arrays.value_of(self._editor.solver) * self._grid.resolution

    @property
    def source(self) -> Hashable:
        """The source; a frozenset if there are several."""
        return self._source

    @property
    def sink(self) -> Hashable:
        """The sink; a frozenset if there are several."""
        return self._sink

    @property
    def is_directed(self) -> bool:
        """If not, each edge has its capacity in either direction."""
        return self._editor.is_directed

    @property
    def n_vertices(self) -> int:
        """The number of vertices."""
        return self._editor.counts()[0]

    @property
    def n_edges(self) -> int:
        """The number of arcs; in an undirected network, of edges."""
        return self._editor.counts()[1]

    def capacity(self, u: Hashable, v: Hashable) -> int | Fraction | float:
        """The capacity from `u` to `v`, at the cost of the smaller of their degrees.

        Parameters
        ----------
        u, v : vertex

        Returns
        -------
        int, Fraction or math.inf
            It is exact, and 0 if there is no edge.

        Raises
        ------
        UnknownVertexError
            If a vertex is not in the graph.

        Examples
        --------
        >>> import cutclust as cc
        >>> network = cc.FlowNetwork.from_edges([("s", "a", 3), ("a", "t", 2)])
        >>> live = cc.DynamicFlow(network, "s", "t")
        >>> live.capacity("s", "a"), live.capacity("a", "s")
        (3, 0)
        """
        with self._editor:
            return exactly(self._editor.capacity(u, v), self._grid.resolution)

    def on_source_side(self, vertex: Hashable) -> bool:
        """Whether a vertex is in `source_side`, in constant time.

        Parameters
        ----------
        vertex : vertex

        Returns
        -------
        bool

        Raises
        ------
        UnknownVertexError
            If a vertex is not in the graph.

        Examples
        --------
        >>> import cutclust as cc
        >>> network = cc.FlowNetwork.from_edges([("s", "a", 3), ("a", "t", 2)])
        >>> live = cc.DynamicFlow(network, "s", "t")
        >>> live.on_source_side("a")
        True
        """
        return self._editor.on_source_side(vertex)

    @property
    def source_side(self) -> frozenset[Hashable]:
        """The smallest source side of a minimum cut."""
        with self._editor:
            side = _arrays.source_side_of(self._editor.solver).tolist()
            return frozenset(v for v, slot in self._editor.slots.by_name.items() if side[slot])

    # Snapshots

    def _order(self) -> tuple[Names, Int64Array, Int32Array, Terminals]:
        """The vertices as they came: names, slots, each slot's number, and the terminals'."""
        slots = np.fromiter(self._editor.slots.by_name.values(), dtype=np.int64)
        numbers = np.zeros(self._editor.n_slots, dtype=np.int32)
        numbers[slots] = np.arange(len(slots))
        return (
            Names(list(self._editor.slots.by_name)),
            slots,
            numbers,
            self._slots.renumbered(numbers),
        )

    def maximum_flow(self) -> MaximumFlow:
        """A snapshot of the flow and the smallest source side, without a new solve.

        Returns
        -------
        MaximumFlow

        Examples
        --------
        >>> import cutclust as cc
        >>> network = cc.FlowNetwork.from_edges([("s", "a", 3), ("a", "t", 2)])
        >>> live = cc.DynamicFlow(network, "s", "t")
        >>> live.maximum_flow().flow_on("s", "a")
        2
        """
        with self._editor:
            solver = self._editor.solver
            names, slots, numbers, terminals = self._order()
            tails, heads, units = _arrays.flows_of(solver)
            arcs = numbers[tails], numbers[heads], self._grid.holding(units)
            value, resolution = _arrays.value_of(solver), self._grid.resolution
            result = solution_of(MaximumFlow, names, terminals, value, resolution, arcs)
            side = _arrays.source_side_of(solver)[slots]
            return with_flow(result, side, self._copier(names, numbers, terminals, True))

    def all_min_cuts(self) -> MinCuts:
        """A snapshot of all minimum cuts, without a new solve.

        Returns
        -------
        MinCuts

        Examples
        --------
        >>> import cutclust as cc
        >>> network = cc.FlowNetwork.from_edges([("s", "a", 3), ("a", "t", 2)])
        >>> live = cc.DynamicFlow(network, "s", "t")
        >>> live.all_min_cuts().edges_in_every_cut
        [('a', 't', 2)]
        """
        with self._editor:
            solver = self._editor.solver
            names, slots, numbers, terminals = self._order()
            # Every vacant slot is a part of its own, which leaves gaps in the numbers.
            labels = np.unique(_arrays.parts_of(solver)[slots], return_inverse=True)[1]
            lower, higher, upward, downward = _arrays.pairs_of(solver)
            pairs = Pairs(numbers[lower], numbers[higher], upward, downward)
            value = _arrays.value_of(solver)
            return min_cuts_of(terminals, value, names, labels.astype(np.int32), pairs, self._grid)

    def network(self) -> FlowNetwork:
        """A copy of the present network, with its source and sink. Vertices are as they came.

        Returns
        -------
        FlowNetwork

        Examples
        --------
        >>> import cutclust as cc
        >>> network = cc.FlowNetwork.from_edges([("s", "a", 3), ("a", "t", 2)])
        >>> live = cc.DynamicFlow(network, "s", "t")
        >>> list(live.network().edges())
        [('s', 'a', 3), ('a', 't', 2)]
        """
        with self._editor:
            names, _, numbers, terminals = self._order()
            return self._copier(names, numbers, terminals, True)()

    def _copier(
        self, names: Names, numbers: Int32Array, terminals: Terminals, has_true_weights: bool
    ) -> Callable[[], FlowNetwork]:
        """What builds the network as it is now, also after later edits."""
        arcs, accounts = self._editor.arcs(), self._editor.accounts
        ends, is_directed = (numbers[arcs.tails], numbers[arcs.heads]), self.is_directed
        if has_true_weights and accounts and np.isin(arcs.units, (1, ROUNDED_LIMIT)).any():
            entries = Entries(len(names), *ends, true_weights(arcs, accounts))
            given = names, entries, is_directed, None, in_row, terminals
            return partial(network_from_entries, *given)
        weights = self._grid.holding(arcs.units)
        return partial(network_from_units, names, *ends, weights, is_directed, terminals)

    def _state(self) -> State:
        with self._editor:
            editor, (names, _, numbers, terminals) = self._editor, self._order()
            own = accounts_state(editor.arcs(), editor.accounts, numbers, editor.tuning)
            return {"network": self._copier(names, numbers, terminals, False)(), **own}

    def _restore(self, state: State) -> None:
        self._take_over(item(state, "network", FlowNetwork), None, None, state)
        restore_accounts(state, self._editor.arcs(), self._editor.accounts, self.is_directed, True)

    def __repr__(self) -> str:
        size = size_of(self.n_vertices, self.n_edges, self.is_directed)
        return f"DynamicFlow(value={self.value}, {size})"
