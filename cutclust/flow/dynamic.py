"""A maximum flow that follows the edits to its network."""

import math
from collections.abc import Callable, Hashable, Iterable, Sequence
from fractions import Fraction
from typing import Any

import numpy as np
from numpy.typing import NDArray

from cutclust._exact.weights import Int32Array, Int64Array, Number, Weights, frozen, to_weight
from cutclust._names import Names, UnknownVertexError, as_list
from cutclust.events import Events
from cutclust.flow import _arrays
from cutclust.flow._flow_editor import Editor, Kind, Refusal, Verdict
from cutclust.flow.capacities import (
    LIMIT,
    Pairs,
    common_grid,
    exactly,
    nearest,
    regridded,
    to_capacities,
    too_large,
)
from cutclust.flow.cuts import MinCuts
from cutclust.flow.network import FlowNetwork, as_network, capacity_of, column, size_of
from cutclust.flow.static import MaximumFlow
from cutclust.graph import GraphLike
from cutclust.graph.foreign import WeightName
from cutclust.graph.undirected import split_rows
from cutclust.saving import Savable, State, item

_TOLERANCE = 16  # steps of a rounded grid by which a subtraction may miss the capacity
_NO_UNITS = frozen(np.zeros(0, dtype=np.int64))

# Plain ints, which pass into the editor faster than enum members do.
_ADD, _SET, _REMOVE = int(Kind.ADD), int(Kind.SET), int(Kind.REMOVE)


class DynamicFlow(Savable, kind="DynamicFlow"):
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

    _editor: Editor
    _grid: Weights  # without units
    _units_in_one: int  # 0 unless every integer lies on the grid

    def __init__(
        self,
        graph: GraphLike,
        source: Hashable | None = None,
        sink: Hashable | None = None,
        *,
        weight: WeightName = "capacity",
    ) -> None:
        network = as_network(graph, weight)
        self._start(network, network._terminals(source, sink))

    def _start(self, network: FlowNetwork, slots: tuple[int, int]) -> None:
        solver = network._solve(*slots, both_sides=True)
        self._slots, self._is_directed = slots, network.is_directed
        self._source, self._sink = network._names.take(slots)
        self._editor = Editor(solver, network.names, network.is_directed)
        self._set_grid(*network._capacities[1:])

    def _set_grid(self, resolution: Fraction, rounded: bool) -> None:
        self._grid = Weights(_NO_UNITS, resolution, rounded)
        self._units_in_one = resolution.denominator if resolution.numerator == 1 else 0
        self._editor.tolerance = _TOLERANCE * rounded

    # Edits

    def set_capacity(self, u: Hashable, v: Hashable, capacity: Number) -> int | float:
        """Give the edge this capacity, creating it and its ends if need be; 0 removes it."""
        return self._edit(_SET, u, v, capacity, 1)

    def add_edge(self, u: Hashable, v: Hashable, capacity: Number = 1) -> int | float:
        """Add to the capacity of the edge, creating it and its ends if need be."""
        return self._edit(_ADD, u, v, capacity, 1)

    def remove_edge(self, u: Hashable, v: Hashable, capacity: Number | None = None) -> int | float:
        """Subtract from the capacity of the edge, or remove all of it. Its ends stay."""
        if capacity is None:
            return self._edit(_REMOVE, u, v, 0, 1)
        if not capacity:
            self.capacity(u, v)  # removing nothing must not create the ends
        return self._edit(_ADD, u, v, capacity, -1)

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
        return self._edit_columns(_SET, tails, heads, column(capacities, len(tails), "capacities"))

    def apply(self, events: Events | Iterable[Sequence[Any]]) -> int | float:
        """Apply `Events`, or rows ``(u, v, signed change of capacity)``, in one batch."""
        if not isinstance(events, Events):
            tails, heads, changes = split_rows(events)
            changes = np.ones(len(tails), dtype=np.int64) if changes is None else changes
            return self._edit_columns(_ADD, tails, heads, changes)
        rows = events._rows
        used, ends = np.unique(np.concatenate([rows.tails, rows.heads]), return_inverse=True)
        with self._editor:
            tails, heads = np.split(self._editor.slots_of(events._names.take(used))[ends], 2)
            amounts = Weights(rows.units, events._resolution, events._rounded)
            return self._run(rows.kinds, tails, heads, amounts, events._place)

    def _edit(self, kind: int, u: Hashable, v: Hashable, amount: Number, sign: int) -> int | float:
        with self._editor:
            units = self._to_units(amount, u, v)
            if units >= 0:
                try:
                    return self._plain(self._editor.edit(kind, u, v, sign * units))
                except Refusal as refusal:
                    if refusal.args[0] != Verdict.TOO_MUCH:
                        raise _explained(refusal, lambda row: "") from None
                except OverflowError:
                    pass
            amounts = to_capacities([amount], lambda row: capacity_of(u, v))
            amounts = amounts._replace(units=sign * amounts.units)
            ends = self._editor.slots_of([u, v])
            return self._run(np.full(1, kind, np.uint8), ends[:1], ends[1:], amounts, lambda _: "")

    def _to_units(self, amount: Number, u: Hashable, v: Hashable) -> int:
        """The amount in units of the grid, or -1 if it needs a closer look."""
        if type(amount) is int and amount >= 0 and self._units_in_one:
            units = amount * self._units_in_one
        elif isinstance(amount, int | float | Fraction | np.number) and amount != math.inf:
            exact = to_weight(amount, capacity_of(u, v)) / self._grid.resolution
            units = round(exact)
            if units != exact and not (self._grid.rounded and units):
                return -1
        else:
            return -1
        return units if units <= LIMIT else -1

    def _edit_columns(self, kind: int, tails: Any, heads: Any, values: Any) -> int | float:
        def describe(row: int) -> str:
            return capacity_of(as_list(tails)[row], as_list(heads)[row]) + _in_row(row)

        amounts = to_capacities(values, describe, signed=kind == _ADD)
        with self._editor:
            ends = self._editor.slots_of(tails), self._editor.slots_of(heads)
            return self._run(np.full(len(tails), kind, np.uint8), *ends, amounts, _in_row)

    def _run(
        self,
        kinds: NDArray[np.uint8],
        tails: Int32Array,
        heads: Int32Array,
        amounts: Weights,
        place: Callable[[int], str],
    ) -> int | float:
        """Apply rows whose ends are slots: on the present grid if they fit, else on another."""

        def describe(row: int) -> str:
            names = {slot: name for name, slot in self._editor.slots.items()}
            return capacity_of(names[tails[row]], names[heads[row]]) + place(row)

        def attempt() -> int | float:
            units = regridded(amounts, self._grid.resolution, describe)
            try:
                return self._plain(self._editor.apply(kinds, tails, heads, units))
            except Refusal as refusal:
                raise _explained(refusal, place) from None

        if self._takes(amounts):
            try:
                return attempt()
            except OverflowError:
                pass
        solver, grid = self._editor.solver, self._grid
        try:
            self._regrid(amounts)
            return attempt()
        except BaseException:
            if self._editor.solver is not solver:
                self._editor.adopt(solver)
            self._set_grid(*grid[1:])
            raise

    def _takes(self, amounts: Weights) -> bool:
        _, resolution, rounded = self._grid
        if rounded or (amounts.resolution is resolution and not amounts.rounded):
            return True
        return not amounts.rounded and (amounts.resolution / resolution).denominator == 1

    def _regrid(self, amounts: Weights) -> None:
        """Move to a grid that holds the present capacities and `amounts`, and start afresh."""
        lower, higher, *both = _arrays.pairs_of(self._editor.solver)
        present = self._grid._replace(units=np.concatenate(both))
        resolution, rounded = common_grid(present, amounts)
        if resolution != present.resolution:
            units = regridded(present, resolution, lambda _: "a capacity in the network")
            upward, downward = np.split(units, 2)
            kept = (upward > 0) | (downward > 0)
            pairs = Pairs(lower[kept], higher[kept], upward[kept], downward[kept])
            self._editor.adopt(_arrays.built(self._editor.n_slots, *pairs, *self._slots))
        self._set_grid(resolution, rounded)

    # Queries

    def _plain(self, units: int) -> int | float:
        return units if self._units_in_one == 1 else nearest(units, self._grid.resolution)

    @property
    def value(self) -> int | float:
        """The value of the maximum flow: an int if whole, else the nearest float."""
        with self._editor:
            return self._plain(_arrays.value_of(self._editor.solver))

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
        with self._editor:
            return len(self._editor.slots)

    @property
    def n_edges(self) -> int:
        """The number of arcs; in an undirected network, of edges."""
        with self._editor:
            return self._editor.n_edges

    def __contains__(self, vertex: Hashable) -> bool:
        with self._editor:
            return vertex in self._editor.slots

    def capacity(self, u: Hashable, v: Hashable) -> int | Fraction | float:
        """The exact capacity from u to v; 0 if there is no edge. The only float is infinity."""
        with self._editor:
            return exactly(self._editor.capacity(u, v), self._grid.resolution)

    def on_source_side(self, vertex: Hashable) -> bool:
        """Whether a vertex is in `source_side`, in constant time."""
        with self._editor:
            return self._editor.on_source_side(vertex)

    @property
    def source_side(self) -> frozenset[Hashable]:
        """The smallest source side of a minimum cut."""
        with self._editor:
            side = _arrays.source_side_of(self._editor.solver).tolist()
            return frozenset(name for name, slot in self._editor.slots.items() if side[slot])

    # Snapshots

    def _order(self) -> tuple[Names, Int64Array, Int32Array, tuple[int, int]]:
        """The vertices as they came: names, slots, each slot's number, and the terminals'."""
        slots = np.fromiter(self._editor.slots.values(), dtype=np.int64)
        numbers = np.zeros(self._editor.n_slots, dtype=np.int32)
        numbers[slots] = np.arange(len(slots))
        source, sink = numbers[list(self._slots)].tolist()
        return Names(list(self._editor.slots)), slots, numbers, (source, sink)

    def maximum_flow(self) -> MaximumFlow:
        """A snapshot of the flow and the smallest source side, without a new solve."""
        with self._editor:
            solver = self._editor.solver
            names, slots, numbers, terminals = self._order()
            tails, heads, units = _arrays.flows_of(solver)
            edges = names, numbers[tails], numbers[heads], self._grid._replace(units=units)
            result = MaximumFlow._of(terminals, _arrays.value_of(solver), *edges)
            result._side = frozen(_arrays.source_side_of(solver)[slots])
            return result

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
            return MinCuts._from_parts(
                terminals, value, names, labels.astype(np.int32), pairs, self._grid
            )

    def network(self) -> FlowNetwork:
        """A copy of the present network, with its source and sink. Vertices are as they came."""
        with self._editor:
            names, _, numbers, _ = self._order()
            tails, heads, units, downward = _arrays.pairs_of(self._editor.solver)
            grid = self._grid
        if self._is_directed:
            tails, heads = np.concatenate([tails, heads]), np.concatenate([heads, tails])
            units = np.concatenate([units, downward])
        network = FlowNetwork._from_units(
            names, numbers[tails], numbers[heads], grid._replace(units=units), self._is_directed
        )
        network._set_terminals(self._source, self._sink)
        return network

    def _state(self) -> State:
        return {"network": self.network()}

    def _restore(self, state: State) -> None:
        network = item(state, "network", FlowNetwork)
        self._start(network, network._terminals(None, None))

    def __repr__(self) -> str:
        size = size_of(self.n_vertices, self.n_edges, self._is_directed)
        return f"DynamicFlow(value={self.value}, {size})"


def _in_row(row: int) -> str:
    return f" in row {row}"


def _explained(refusal: Refusal, place: Callable[[int], str]) -> Exception:
    verdict, row, u, v = refusal.args
    if verdict == Verdict.UNKNOWN_VERTEX:
        return UnknownVertexError(u, place(row))
    if verdict == Verdict.TOO_MUCH:
        return too_large(f"{capacity_of(u, v)}{place(row)}, with what it had,")
    problem = {
        Verdict.UNKNOWN_EDGE: f"there is no edge ({u!r}, {v!r})",
        Verdict.TOO_LITTLE: f"{capacity_of(u, v)} would become negative",
        Verdict.TERMINAL: f"cannot remove {u!r}, as it is the source or the sink",
    }[verdict]
    return ValueError(problem + place(row))
