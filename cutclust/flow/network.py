"""The immutable network that the flow functions take."""

import math
from collections.abc import Callable, Hashable, Iterable, Iterator, Sequence
from fractions import Fraction
from typing import Any, NamedTuple, Self, TypeAlias

import numpy as np
import scipy.sparse

from cutclust._exact.capacities import exactly, to_capacities, too_large
from cutclust._exact.grid import Grid
from cutclust._exact.limits import CAPACITY_LIMIT, INFINITE, MAX_ARCS
from cutclust._exact.units import Weights
from cutclust._names import Names, number_ends
from cutclust._utils.arrays import Int32Array, Int64Array, frozen
from cutclust._utils.wording import capacity_of, size_of
from cutclust.flow import _arrays
from cutclust.flow._solver import MaxFlow
from cutclust.flow.capacities import Pairs, refuse_value
from cutclust.graph import Graph, GraphLike, _assembly, csr_of
from cutclust.graph.foreign import WeightName, foreign_entries, is_table, table_columns
from cutclust.graph.matrices import Entries, matrix_entries
from cutclust.graph.rows import split_rows
from cutclust.saving import Savable, State, array, item, require
from cutclust.saving.checks import saved_weights

NamedArcs: TypeAlias = tuple[Names, Int32Array, Int32Array, Weights]  # tails, heads and amounts


class FlowNetwork(Savable, kind="FlowNetwork"):
    """A directed or undirected network with exact capacities, ready to be solved for many pairs.

    Parameters
    ----------
    data : graph, matrix or table
        Whatever `Graph` takes, or a FlowNetwork. Entry (i, j) of a matrix is the arc from i to j.
    names : iterable, optional
        One distinct name per vertex; by default its own, or 0..n-1 for a matrix.
    weight : str or None
        The edge attribute or column that holds the capacities. As in NetworkX, an edge without
        ``"capacity"`` has an infinite one; but if no edge has it, ``"weight"`` is used. An edge
        without any other attribute has the capacity 1, and with None every edge does.
    directed : bool, optional
        By default a `Graph` or another undirected graph is undirected, and all else is directed.
    source, sink : vertex, optional
        The pair to solve for when a call names none.

    Notes
    -----
    Self-loops and zero capacities are dropped. Repeats add up.

    Examples
    --------
    >>> FlowNetwork([[0, 3], [float("inf"), 0]], names="st")
    FlowNetwork(2 vertices, 2 arcs)
    """

    _names: Names
    _indptr: Int32Array  # as in Graph: every arc has a mate, if need be without capacity
    _heads: Int32Array
    _mates: Int32Array
    _capacities: Weights  # per arc
    _is_directed: bool
    _source: Hashable | None = None
    _sink: Hashable | None = None

    def __init__(
        self,
        data: GraphLike,
        *,
        names: Iterable[Hashable] | None = None,
        weight: WeightName = "capacity",
        directed: bool | None = None,
        source: Hashable | None = None,
        sink: Hashable | None = None,
    ) -> None:
        foreign = foreign_entries(data, weight, math.inf if weight == "capacity" else 1)
        if foreign and foreign.entries.values is None and weight == "capacity":
            foreign = foreign_entries(data, "weight")
        if foreign:
            self._fill(foreign.names, foreign.entries, foreign.is_directed, directed)
        elif weight not in ("capacity", "weight", None):
            raise ValueError(f"a {type(data).__name__} has no edge attribute {weight!r}")
        elif isinstance(data, Graph | FlowNetwork):
            self._share(data, directed)
        else:
            entries = matrix_entries(data)
            self._fill(Names(range(entries.size)), entries, None, directed)
        if weight is None:
            self._capacities = Weights(frozen(np.sign(self._capacities.units)))
        if names is not None:
            renamed = Names.checked(names, self.n_vertices)
            self._source, self._sink = (
                None if end is None else renamed.sequence[self._names.number(end)]
                for end in (self._source, self._sink)
            )
            self._names = renamed
        self._set_terminals(source, sink)

    @classmethod
    def from_edges(
        cls,
        edges: Iterable[Sequence[Any]],
        capacities: Any = None,
        *,
        vertices: Iterable[Hashable] | None = None,
        directed: bool = True,
    ) -> Self:
        """Build a network from rows ``(u, v)`` or ``(u, v, capacity)``, as `Graph.from_edges` does.

        Examples
        --------
        >>> FlowNetwork.from_edges([("s", "a", 2), ("a", "t", 0.5)])
        FlowNetwork(3 vertices, 2 arcs)
        """
        columns = table_columns(edges, "capacity") if is_table(edges) else None
        tails, heads, own = split_rows(edges) if not columns or columns[2] is None else columns
        if own is not None and capacities is not None:
            raise ValueError("capacities are given twice: in the edges and as capacities=")
        capacities = own if capacities is None else column(capacities, len(tails), "capacities")
        names, tails, heads = number_ends(tails, heads, vertices)
        network = cls.__new__(cls)
        network._fill(names, Entries(len(names), tails, heads, capacities), None, directed)
        return network

    def _share(self, other: "Graph | FlowNetwork", directed: bool | None) -> None:
        if isinstance(other, FlowNetwork):
            vars(self).update(vars(other))
        else:
            csr = csr_of(other)
            self._names, self._is_directed = csr.names, False
            self._indptr, self._heads, self._mates = csr.indptr, csr.heads, csr.mates
            self._capacities = csr.grid.holding(csr.weights)
        if directed:
            self._is_directed = True
        elif directed is not None and self._is_directed:
            self._assemble(self._names, self._both_ways(self._pairs(), True), self._capacities)
            self._is_directed = False

    def _fill(
        self,
        names: Names,
        entries: Entries,
        is_directed: bool | None,
        directed: bool | None,
        place: Callable[[int], str] = lambda i: "",
    ) -> None:
        _, tails, heads, values, _ = entries
        self._names = names
        self._is_directed = is_directed is not False if directed is None else bool(directed)
        if len(tails) > MAX_ARCS:
            raise OverflowError(f"{len(tails)} entries are more than the limit of {MAX_ARCS}")
        if values is None:
            weights = Weights(np.ones(len(tails), dtype=np.int64))
        elif entries.grid:
            weights = entries.grid.holding(values)
        else:
            weights = to_capacities(values, lambda i: self._describe(tails[i], heads[i]) + place(i))
        pairs = self._merge(tails, heads, weights.units)
        if is_directed is False or not self._is_directed:
            pairs = self._both_ways(pairs, is_directed is not False)
        self._assemble(names, pairs, weights)

    def _describe(self, tail: int, head: int) -> str:
        return capacity_of(*self._names.take([tail, head]))

    def _merge(self, tails: Int32Array, heads: Int32Array, units: Int64Array) -> Pairs:
        """Add up the repeats, in halves if a sum might not fit."""
        n = len(self._names)
        if int(units.max(initial=0)) * len(units) <= CAPACITY_LIMIT:
            return Pairs(*_assembly.merge_arcs(n, tails, heads, units))
        tails, heads, units = tails[units > 0], heads[units > 0], units[units > 0]
        # Each part is raised by 1 so that no arc drops out; `counts` takes that back.
        parts = [units * 0, units == INFINITE, units >> 31, units & (2**31 - 1)]
        merged = [_assembly.merge_arcs(n, tails, heads, part + np.int64(1)) for part in parts]
        lower, higher = merged[0][:2]
        sums = []
        for counts, *raised in zip(*(each[2:] for each in merged), strict=True):
            infinite, high, low = (part - counts for part in raised)
            total = (np.minimum(high + (low >> 31), 2**31 + 1) << 31) + (low & (2**31 - 1))
            sums.append(self._within_limit(lower, higher, total, infinite > 0))
            lower, higher = higher, lower
        return Pairs(lower, higher, *sums)

    def _both_ways(self, pairs: Pairs, may_be_mirrored: bool) -> Pairs:
        """Sum the two directions, unless they list each edge twice."""
        lower, higher, upward, downward = pairs
        if may_be_mirrored and np.array_equal(upward, downward):
            return pairs
        total = upward.astype(np.uint64) + downward.astype(np.uint64)
        units = self._within_limit(lower, higher, total, np.maximum(upward, downward) == INFINITE)
        return Pairs(lower, higher, units, units)

    def _within_limit(
        self, tails: Int32Array, heads: Int32Array, sums: Any, is_infinite: Any
    ) -> Int64Array:
        for at in np.flatnonzero((sums > sums.dtype.type(CAPACITY_LIMIT)) & ~is_infinite)[:1]:
            raise too_large(f"{self._describe(tails[at], heads[at])}, with its repeats,")
        return np.where(is_infinite, INFINITE, sums.astype(np.int64))

    def _assemble(self, names: Names, pairs: Pairs, grid: Weights) -> None:
        """From sorted pairs, whose units are those of `grid`."""
        lower, higher, upward, downward = pairs
        if 2 * len(lower) > MAX_ARCS:
            raise OverflowError(f"{len(lower)} edges are more than the limit of {MAX_ARCS // 2}")
        # Laying out the pairs' numbers in place of weights tells each arc its pair.
        numbers = np.arange(len(lower), dtype=np.int64)
        indptr, heads, mates, capacities, _ = _assembly.assemble(len(names), lower, higher, numbers)
        _arrays.fill_capacities(heads, higher, upward, downward, capacities)
        self._names = names
        self._indptr, self._heads, self._mates = frozen(indptr), frozen(heads), frozen(mates)
        self._capacities = grid._replace(units=frozen(capacities))

    def _set_terminals(self, source: Hashable | None, sink: Hashable | None) -> None:
        if source is not None:
            self._source = self.names[self._names.number(source)]
        if sink is not None:
            self._sink = self.names[self._names.number(sink)]

    @property
    def n_vertices(self) -> int:
        """The number of vertices."""
        return len(self._names)

    @property
    def n_edges(self) -> int:
        """The number of arcs; in an undirected network, of edges."""
        return int(np.count_nonzero(self._capacities.units)) // (1 if self._is_directed else 2)

    @property
    def names(self) -> Sequence[Hashable]:
        """The vertices, in the order that every array of a result follows."""
        return self._names.sequence

    @property
    def is_directed(self) -> bool:
        """If not, each edge has its capacity in either direction."""
        return self._is_directed

    @property
    def resolution(self) -> Fraction:
        """Every finite capacity is a whole multiple of this, and results are exact for those."""
        return self._capacities.resolution

    @property
    def source(self) -> Hashable | None:
        """The source to use when a call names none."""
        return self._source

    @property
    def sink(self) -> Hashable | None:
        """The sink to use when a call names none."""
        return self._sink

    def edges(self) -> Iterator[tuple[Hashable, Hashable, int | Fraction | float]]:
        """Each arc or edge once, as ``(u, v, capacity)``. The only float is infinity."""
        return named_edges(self._names, *self._edge_arrays())

    def to_scipy(self) -> Any:
        """The capacities, as a new ``csr_array`` of integers or floats."""
        values = self._capacities.values()
        if (is_infinite := self._capacities.units == INFINITE).any():
            values = np.where(is_infinite, np.inf, values)
        matrix = scipy.sparse.csr_array(
            (values, self._heads.copy(), self._indptr.copy()), shape=(self.n_vertices,) * 2
        )
        matrix.eliminate_zeros()
        return matrix

    def _edge_arrays(self) -> tuple[Int32Array, Int32Array, Weights]:
        tails, units = self._heads[self._mates], self._capacities.units
        listed = units > 0 if self._is_directed else tails < self._heads
        return tails[listed], self._heads[listed], self._capacities._replace(units=units[listed])

    def _pairs(self) -> Pairs:
        tails, units = self._heads[self._mates], self._capacities.units
        up = np.flatnonzero(tails < self._heads)
        return Pairs(tails[up], self._heads[up], units[up], units[self._mates[up]])

    def _state(self) -> State:
        terminals = [-1 if v is None else self._names.number(v) for v in (self._source, self._sink)]
        return edges_state(self._names, *self._edge_arrays()) | {
            "is_directed": self._is_directed,
            "terminals": np.array(terminals, dtype=np.int32),
        }

    def _restore(self, state: State) -> None:
        edges = saved_edges(state)
        units = edges[3].units
        require(((units <= CAPACITY_LIMIT) | (units == INFINITE)).all(), "amounts")
        vars(self).update(vars(network_from_units(*edges, item(state, "is_directed", bool))))
        terminals = array(state, "terminals", np.int32, 2, -1, self.n_vertices).tolist()
        self._set_terminals(*(None if v < 0 else self.names[v] for v in terminals))

    def __repr__(self) -> str:
        return f"FlowNetwork({size_of(self.n_vertices, self.n_edges, self._is_directed)})"


def as_network(data: GraphLike, weight: WeightName) -> FlowNetwork:
    if isinstance(data, FlowNetwork) and weight == "capacity":
        return data
    return FlowNetwork(data, weight=weight)


def network_from_entries(
    names: Names,
    entries: Entries,
    is_directed: bool | None,
    directed: bool | None,
    place: Callable[[int], str],
    terminals: tuple[Hashable | None, Hashable | None],
) -> FlowNetwork:
    """`is_directed` is what the input says of itself, and `directed` what the caller wants."""
    network = FlowNetwork.__new__(FlowNetwork)
    network._fill(names, entries, is_directed, directed, place)
    network._set_terminals(*terminals)
    return network


def network_from_units(
    names: Names,
    tails: Int32Array,
    heads: Int32Array,
    weights: Weights,
    is_directed: bool,
    terminals: tuple[Hashable | None, Hashable | None] = (None, None),
) -> FlowNetwork:
    """From arcs, or edges that are listed once, which already lie on their grid."""
    network = FlowNetwork.__new__(FlowNetwork)
    network._names, network._is_directed = names, is_directed
    pairs = network._merge(tails, heads, weights.units)
    network._assemble(names, pairs if is_directed else network._both_ways(pairs, False), weights)
    network._set_terminals(*terminals)
    return network


class Solved(NamedTuple):
    """A kernel that holds a minimum cut of a network, and what its numbers stand for."""

    solver: MaxFlow
    names: Names
    terminals: tuple[int, int]
    grid: Grid


def solve(
    network: FlowNetwork, source: Hashable | None, sink: Hashable | None, both_sides: bool
) -> Solved:
    """None stands for the network's own terminal. The sink side is found only on request."""
    ends = []
    for role, given, own in (("source", source, network.source), ("sink", sink, network.sink)):
        if given is None and own is None:
            raise ValueError(f"a {role} is needed, as the network names none")
        ends.append(network._names.number(own if given is None else given))
    terminals = ends[0], ends[1]
    if ends[0] == ends[1]:
        raise ValueError(f"the source and the sink are both {network.names[ends[0]]!r}")
    units, resolution, rounded = network._capacities
    layout = network._indptr, network._heads, network._mates, units
    solver = _arrays.solved(*layout, *terminals, both_sides)
    if _arrays.value_of(solver) == INFINITE:
        refuse_value(network.n_vertices, network._pairs(), *terminals)
    return Solved(solver, network._names, terminals, Grid.of(resolution, rounded))


def column(values: Any, length: int, what: str) -> Any:
    values = values if hasattr(values, "__len__") else list(values)
    if len(values) != length:
        raise ValueError(f"there are {len(values)} {what} for {length} edges")
    return values


def named_edges(
    names: Names, tails: Int32Array, heads: Int32Array, amounts: Weights
) -> Iterator[tuple[Hashable, Hashable, Any]]:
    values = (exactly(units, amounts.resolution) for units in amounts.units.tolist())
    return zip(names.take(tails), names.take(heads), values, strict=True)


def edges_state(names: Names, tails: Int32Array, heads: Int32Array, amounts: Weights) -> State:
    return {"names": names, "tails": tails, "heads": heads, "amounts": amounts._asdict()}


def saved_edges(state: State) -> NamedArcs:
    names = item(state, "names", Names)
    tails = array(state, "tails", np.int32, None, 0, len(names))
    heads = array(state, "heads", np.int32, len(tails), 0, len(names))
    return names, tails, heads, saved_weights(state, "amounts", len(tails), INFINITE * len(tails))
