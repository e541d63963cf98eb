"""A maximum flow that follows the edits to its network."""

from collections.abc import Hashable, Iterable, Sequence
from fractions import Fraction
from typing import Any

import numpy as np

from cutclust._exact.capacities import exactly, one_capacity, to_capacities
from cutclust._exact.grid import Grid
from cutclust._exact.scalars import Number
from cutclust._exact.tuning import Tuning, network_tuning, retune_network
from cutclust._exact.units import Weights
from cutclust._names import Names, as_list
from cutclust._utils.arrays import Int32Array, Int64Array
from cutclust._utils.wording import capacity_of, in_row, size_of
from cutclust.editing.route import EDGE, REMOVE_EDGE, SET_WEIGHT, Edits, UnderEdit
from cutclust.events import Events, log_of
from cutclust.events._kinds import Kind
from cutclust.flow import _arrays
from cutclust.flow._flow_editor import FlowEditor
from cutclust.flow.capacities import Pairs
from cutclust.flow.cuts import MinCuts, min_cuts_of
from cutclust.flow.network import FlowNetwork, as_network, column, network_from_units, solve
from cutclust.flow.static import MaximumFlow, flow_of
from cutclust.graph import GraphLike
from cutclust.graph.foreign import WeightName
from cutclust.graph.rows import split_rows
from cutclust.saving import State, item


class DynamicFlow(UnderEdit[int | float], kind="DynamicFlow"):
    """A network under edit, with its maximum flow and minimum cuts.

    The parameters are those of `maximum_flow`. Each edit resumes from the flow so far and returns
    the new `value`. In a directed network an edge is the arc from u to v. A refused edit, or a
    batch with one refused row, changes nothing.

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
        source: Hashable | None = None,
        sink: Hashable | None = None,
        *,
        weight: WeightName = "capacity",
    ) -> None:
        self._start(as_network(graph, weight), source, sink)

    def _start(self, network: FlowNetwork, source: Hashable | None, sink: Hashable | None) -> None:
        solver, names, self._slots, grid = solve(network, source, sink, both_sides=True)
        self._source, self._sink = names.take(self._slots)
        self._is_directed = network.is_directed
        self._editor = FlowEditor(solver, names.sequence, self._is_directed, network_tuning(grid))

    # Edits

    def set_capacity(self, u: Hashable, v: Hashable, capacity: Number) -> int | float:
        """Give the edge this capacity, creating it and its ends if need be; 0 removes it."""
        return self._edit(SET_WEIGHT, u, v, capacity, 1)

    def add_edge(self, u: Hashable, v: Hashable, capacity: Number = 1) -> int | float:
        """Add to the capacity of the edge, creating it and its ends if need be."""
        return self._edit(EDGE, u, v, capacity, 1)

    def remove_edge(self, u: Hashable, v: Hashable, capacity: Number | None = None) -> int | float:
        """Subtract from the capacity of the edge, or remove all of it. Its ends stay."""
        if capacity is None:
            return self._edit(REMOVE_EDGE, u, v, 0, 1)
        if not capacity:
            self.capacity(u, v)  # removing nothing must not create the ends
        return self._edit(EDGE, u, v, capacity, -1)

    def add_vertex(self, v: Hashable) -> int | float:
        """Add a vertex without edges, unless it is there already."""
        return self._edit(Kind.ADD_VERTEX, v, v, 0, 1)

    def remove_vertex(self, v: Hashable) -> int | float:
        """Remove a vertex with all its edges. The source and the sink must stay."""
        return self._edit(Kind.REMOVE_VERTEX, v, v, 0, 1)

    def set_capacities(self, tails: Any, heads: Any, capacities: Any) -> int | float:
        """`set_capacity` for three equally long sequences or arrays, in one batch."""
        tails = tails if hasattr(tails, "__len__") else list(tails)
        heads = column(heads, len(tails), "heads")
        return self._edit_columns(
            SET_WEIGHT, tails, heads, column(capacities, len(tails), "capacities")
        )

    def apply(self, events: Events | Iterable[Sequence[Any]]) -> int | float:
        """Apply `Events`, or rows ``(u, v, signed change of capacity)``, in one batch."""
        if not isinstance(events, Events):
            tails, heads, changes = split_rows(events)
            changes = np.ones(len(tails), dtype=np.int64) if changes is None else changes
            return self._edit_columns(EDGE, tails, heads, changes)
        log = log_of(events)
        with self._editor:
            used, ends = np.unique(np.concatenate(log.rows[1:3]), return_inverse=True)
            tails, heads = np.split(self._editor.slots_of(log.names.take(used))[ends], 2)
            names = self._editor.slots.names
            return self._apply(Edits(names, log.rows.kinds, tails, heads, log.amounts, log.place))

    def _edit_columns(self, kind: int, tails: Any, heads: Any, values: Any) -> int | float:
        def describe(row: int) -> str:
            return capacity_of(as_list(tails)[row], as_list(heads)[row]) + in_row(row)

        amounts = to_capacities(values, describe, signed=kind == EDGE)
        kinds = np.full(len(tails), kind, np.uint8)
        with self._editor:
            ends = self._editor.slots_of(tails), self._editor.slots_of(heads)
            return self._apply(Edits(self._editor.slots.names, kinds, *ends, amounts, in_row))

    _amount_of = staticmethod(capacity_of)
    _one_amount = staticmethod(one_capacity)

    def _takes(self, amounts: Weights) -> bool:
        return bool(self._grid.noise) or self._grid.takes(amounts)

    def _retuned(self, edits: Edits) -> Tuning:
        capacities = np.concatenate(_arrays.pairs_of(self._editor.solver)[2:])
        return retune_network(self._grid.holding(capacities), edits.amounts)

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
        """The source."""
        return self._source

    @property
    def sink(self) -> Hashable:
        """The sink."""
        return self._sink

    @property
    def is_directed(self) -> bool:
        """If not, each edge has its capacity in either direction."""
        return self._is_directed

    @property
    def n_vertices(self) -> int:
        """The number of vertices."""
        return self._editor.counts()[0]

    @property
    def n_edges(self) -> int:
        """The number of arcs; in an undirected network, of edges."""
        return self._editor.counts()[1]

    def capacity(self, u: Hashable, v: Hashable) -> int | Fraction | float:
        """The exact capacity from u to v; 0 if there is no edge. The only float is infinity."""
        with self._editor:
            return exactly(self._editor.capacity(u, v), self._grid.resolution)

    def on_source_side(self, vertex: Hashable) -> bool:
        """Whether a vertex is in `source_side`, in constant time."""
        return self._editor.on_source_side(vertex)

    @property
    def source_side(self) -> frozenset[Hashable]:
        """The smallest source side of a minimum cut."""
        with self._editor:
            side = _arrays.source_side_of(self._editor.solver).tolist()
            return frozenset(v for v, slot in self._editor.slots.by_name.items() if side[slot])

    # Snapshots

    def _order(self) -> tuple[Names, Int64Array, Int32Array, tuple[int, int]]:
        """The vertices as they came: names, slots, each slot's number, and the terminals'."""
        slots = np.fromiter(self._editor.slots.by_name.values(), dtype=np.int64)
        numbers = np.zeros(self._editor.n_slots, dtype=np.int32)
        numbers[slots] = np.arange(len(slots))
        source, sink = numbers[list(self._slots)].tolist()
        return Names(list(self._editor.slots.by_name)), slots, numbers, (source, sink)

    def maximum_flow(self) -> MaximumFlow:
        """A snapshot of the flow and the smallest source side, without a new solve."""
        with self._editor:
            solver = self._editor.solver
            names, slots, numbers, terminals = self._order()
            tails, heads, units = _arrays.flows_of(solver)
            arcs = names, numbers[tails], numbers[heads], self._grid.holding(units)
            side = _arrays.source_side_of(solver)[slots]
            return flow_of(terminals, _arrays.value_of(solver), arcs, side)

    def all_min_cuts(self) -> MinCuts:
        """A snapshot of all minimum cuts, without a new solve."""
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
        """A copy of the present network, with its source and sink. Vertices are as they came."""
        with self._editor:
            names, _, numbers, _ = self._order()
            tails, heads, units, downward = _arrays.pairs_of(self._editor.solver)
            grid = self._grid
        if self._is_directed:
            tails, heads = np.concatenate([tails, heads]), np.concatenate([heads, tails])
            units = np.concatenate([units, downward])
        arcs = names, numbers[tails], numbers[heads], grid.holding(units)
        return network_from_units(*arcs, self._is_directed, (self._source, self._sink))

    def _state(self) -> State:
        return {"network": self.network()}

    def _restore(self, state: State) -> None:
        self._start(item(state, "network", FlowNetwork), None, None)

    def __repr__(self) -> str:
        size = size_of(self.n_vertices, self.n_edges, self._is_directed)
        return f"DynamicFlow(value={self.value}, {size})"
