"""The immutable network that the flow functions take."""

import math
from collections.abc import Callable, Hashable, Iterable, Iterator, Sequence
from fractions import Fraction
from typing import Any, NamedTuple, Self, TypeAlias

import numpy as np
import scipy.sparse
from numpy.typing import NDArray

from cutclust._exact.capacities import exactly, hides_digits, to_capacities, too_large
from cutclust._exact.limits import CAPACITY_LIMIT, INFINITE, MAX_ARCS
from cutclust._exact.rounding import are_mirrored
from cutclust._exact.scalars import exact
from cutclust._exact.units import Weights
from cutclust._exact.weights import floats_behind
from cutclust._names import Names, number_ends
from cutclust._utils.arrays import Int32Array, Int64Array, frozen, pair_keys
from cutclust._utils.wording import capacity_of, size_of
from cutclust.flow import _arrays
from cutclust.flow.capacities import Pairs
from cutclust.flow.terminals import Terminal, Terminals, named, saved_terminals
from cutclust.graph import Graph, GraphLike, _assembly, csr_of
from cutclust.graph.attributes import WeightName, WeightRule
from cutclust.graph.foreign import is_table, named_entries
from cutclust.graph.matrices import Entries, matrix_entries
from cutclust.graph.rows import split_rows, weights_for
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
    weight : str, callable or None
        As for `Graph`, but ``"capacity"`` comes first. As in NetworkX, an edge without that has an
        infinite capacity, if others have it. An edge without any other attribute has the capacity
        1, and with None every edge does.
    directed : bool, optional
        By default a `Graph` or another undirected graph is undirected, and all else is directed.
    source, sink : vertex, or a list or set of vertices, optional
        Those to solve for when a call names none.

    Raises
    ------
    ValueError
        If a capacity is negative or NaN.
    OverflowError
        If an integer capacity is above 2**62.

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
    _floats: NDArray[np.float64] | None = None  # per arc, if the grid hides their digits
    _is_directed: bool
    _terminals = Terminals()

    def __init__(
        self,
        data: GraphLike,
        *,
        names: Iterable[Hashable] | None = None,
        weight: WeightName = "capacity",
        directed: bool | None = None,
        source: Terminal = None,
        sink: Terminal = None,
    ) -> None:
        foreign, names = named_entries(data, WeightRule(weight, True), names)
        if foreign:
            self._fill(foreign.names, foreign.entries, foreign.is_directed, directed)
        elif weight not in ("capacity", "weight", None):
            raise ValueError(f"a {type(data).__name__} has no edge attribute {weight!r}")
        elif isinstance(data, Graph | FlowNetwork):
            self._share(data, directed)
        else:
            entries = matrix_entries(data)
            self._fill(Names(range(entries.size)), entries, None, directed)
        if weight is None and not foreign:
            self._capacities, self._floats = Weights(frozen(np.sign(self._capacities.units))), None
        if names is not None:
            self._names = Names.checked(names, self.n_vertices)
        self._terminals = self._terminals.replaced(self._names, source, sink)

    @classmethod
    def from_edges(
        cls,
        edges: Iterable[Sequence[Any]],
        capacities: Any = None,
        *,
        vertices: Iterable[Hashable] | None = None,
        directed: bool = True,
    ) -> Self:
        """Build a network from a list of arcs.

        Parameters
        ----------
        edges, capacities, vertices
            As for `Graph.from_edges`, with capacities in place of weights.
        directed : bool

        Returns
        -------
        FlowNetwork

        Raises
        ------
        ValueError
            If a row is malformed, or a capacity is negative or NaN.

        Examples
        --------
        >>> FlowNetwork.from_edges([("s", "a", 2), ("a", "t", 0.5)])
        FlowNetwork(3 vertices, 2 arcs)
        """
        if is_table(edges) and capacities is None and vertices is None:
            return cls(edges, directed=directed)
        tails, heads, own = split_rows(edges, WeightRule("capacity", True))
        if own is not None and capacities is not None:
            raise ValueError("capacities are given twice: in the edges and as capacities=")
        capacities = (
            own if capacities is None else weights_for(tails, heads, capacities, "capacities")
        )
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
            self._assemble(
                self._names,
                self._both_ways(self._pairs(), True, self._capacities),
                self._capacities,
            )
            self._join_floats(True)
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
        floats = None if entries.grid else floats_behind(weights, values)
        if floats is not None and hides_digits(weights.units[floats > 0]):
            weights = weights._replace(units=np.maximum(weights.units, floats > 0))
        else:
            floats = None
        if floats is None and is_directed is not False and self._adopt(tails, heads, weights):
            return
        pairs = self._merge(tails, heads, weights.units)
        is_joined = is_directed is False or not self._is_directed
        if is_joined:
            pairs = self._both_ways(pairs, is_directed is not False, weights)
        self._assemble(names, pairs, weights)
        if floats is not None:
            self._keep_floats(tails, heads, floats)
            if is_joined:
                self._join_floats(is_directed is not False)

    def _adopt(self, tails: Int32Array, heads: Int32Array, weights: Weights) -> bool:
        """Sorted arcs that each have an equal opposite need no merging. Returns if they are so."""
        units = weights.units
        if not _sum_fits(units):
            return False
        if arrays := _assembly.assemble_symmetric(len(self._names), tails, heads, units):
            self._indptr, self._heads, self._mates = map(frozen, arrays[:3])
            self._capacities = weights._replace(units=frozen(arrays[3]))
        return bool(arrays)

    def _keep_floats(self, tails: Int32Array, heads: Int32Array, floats: Any) -> None:
        keys = pair_keys(self._heads[self._mates], self._heads)
        kept = (tails != heads) & (floats > 0)
        arcs = keys.searchsorted(pair_keys(tails[kept], heads[kept]))
        self._floats = np.bincount(arcs, floats[kept], len(keys)).astype(np.float64)

    def _join_floats(self, may_be_mirrored: bool) -> None:
        """As `_both_ways`."""
        if self._floats is not None:
            opposite = self._floats[self._mates]
            is_mirrored = may_be_mirrored and np.allclose(self._floats, opposite, 2**-21, 0)
            self._floats = (np.maximum if is_mirrored else np.add)(self._floats, opposite)

    def _describe(self, tail: int, head: int) -> str:
        return capacity_of(*self._names.take([tail, head]))

    def _merge(self, tails: Int32Array, heads: Int32Array, units: Int64Array) -> Pairs:
        """Add up the repeats, in halves if a sum might not fit."""
        n = len(self._names)
        if _sum_fits(units):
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

    def _both_ways(self, pairs: Pairs, may_be_mirrored: bool, grid: Weights) -> Pairs:
        """Sum the two directions, unless they list each edge twice."""
        lower, higher, upward, downward = pairs
        if may_be_mirrored and are_mirrored(upward, downward, grid):
            units = np.maximum(upward, downward)
            return Pairs(lower, higher, units, units)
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
        """The source to use when a call names none; a frozenset if there are several."""
        return named(self._names, self._terminals.sources)

    @property
    def sink(self) -> Hashable | None:
        """The sink to use when a call names none; a frozenset if there are several."""
        return named(self._names, self._terminals.sinks)

    def edges(self) -> Iterator[tuple[Hashable, Hashable, int | Fraction | float]]:
        """Each arc, or each undirected edge, once.

        Returns
        -------
        iterator of (u, v, capacity)
            The capacities are exact. The only float is infinity.

        Examples
        --------
        >>> import cutclust as cc
        >>> list(cc.FlowNetwork([[0, 3], [0, 0]]).edges())
        [(0, 1, 3)]
        """
        if (floats := floats_of(self)) is None:
            return named_edges(self._names, *self._edge_arrays())
        values = (x if x == math.inf else exactly(1, exact(x)) for x in floats[2].tolist())
        return zip(self._names.take(floats[0]), self._names.take(floats[1]), values, strict=True)

    def to_scipy(self) -> Any:
        """The matrix of the capacities.

        Returns
        -------
        scipy.sparse.csr_array
            A new one, of integers or floats.

        Examples
        --------
        >>> import cutclust as cc
        >>> cc.FlowNetwork.from_edges([("s", "t", 3)]).to_scipy().toarray().tolist()
        [[0, 3], [0, 0]]
        """
        values = self._capacities.values() if self._floats is None else self._floats.copy()
        if (is_infinite := self._capacities.units == INFINITE).any():
            values = np.where(is_infinite, np.inf, values)
        matrix = scipy.sparse.csr_array(
            (values, self._heads.copy(), self._indptr.copy()), shape=(self.n_vertices,) * 2
        )
        matrix.eliminate_zeros()
        return matrix

    def _listed(self, values: NDArray[Any]) -> tuple[Int32Array, Int32Array, NDArray[Any]]:
        """Each arc with a capacity, or each edge once, and its entry among these values per arc."""
        tails = self._heads[self._mates]
        listed = self._capacities.units > 0 if self._is_directed else tails < self._heads
        return tails[listed], self._heads[listed], values[listed]

    def _edge_arrays(self) -> tuple[Int32Array, Int32Array, Weights]:
        tails, heads, units = self._listed(self._capacities.units)
        return tails, heads, self._capacities._replace(units=units)

    def _pairs(self) -> Pairs:
        tails, units = self._heads[self._mates], self._capacities.units
        up = np.flatnonzero(tails < self._heads)
        return Pairs(tails[up], self._heads[up], units[up], units[self._mates[up]])

    def _state(self) -> State:
        floats = floats_of(self)
        return edges_state(self._names, *self._edge_arrays()) | {
            **({} if floats is None else {"floats": floats[2]}),
            "is_directed": self._is_directed,
            **self._terminals.state(),
        }

    def _restore(self, state: State) -> None:
        edges = saved_edges(state)
        units = edges[3].units
        require(((units <= CAPACITY_LIMIT) | (units == INFINITE)).all(), "amounts")
        vars(self).update(vars(network_from_units(*edges, item(state, "is_directed", bool))))
        if "floats" in state:
            floats = array(state, "floats", np.float64, len(units))
            require(np.array_equal(floats == math.inf, units == INFINITE), "floats")
            require((floats > 0).all() and units.all() and edges[3].rounded, "floats")
            self._keep_floats(edges[1], edges[2], floats)
            if not self._is_directed:
                self._join_floats(False)
        self._terminals = saved_terminals(state, self.n_vertices, False)

    def __repr__(self) -> str:
        return f"FlowNetwork({size_of(self.n_vertices, self.n_edges, self._is_directed)})"


def _sum_fits(units: Int64Array) -> bool:
    return int(units.max(initial=0)) * len(units) <= CAPACITY_LIMIT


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
    terminals: Terminals,
) -> FlowNetwork:
    """`is_directed` is what the input says of itself, and `directed` what the caller wants."""
    network = FlowNetwork.__new__(FlowNetwork)
    network._fill(names, entries, is_directed, directed, place)
    network._terminals = terminals
    return network


def network_from_units(
    names: Names,
    tails: Int32Array,
    heads: Int32Array,
    weights: Weights,
    is_directed: bool,
    terminals: Terminals = FlowNetwork._terminals,
) -> FlowNetwork:
    """From arcs, or edges that are listed once, which already lie on their grid."""
    network = FlowNetwork.__new__(FlowNetwork)
    network._names, network._is_directed = names, is_directed
    pairs = network._merge(tails, heads, weights.units)
    network._assemble(
        names, pairs if is_directed else network._both_ways(pairs, False, weights), weights
    )
    network._terminals = terminals
    return network


def floats_of(network: FlowNetwork) -> tuple[Int32Array, Int32Array, NDArray[np.float64]] | None:
    """Each arc or edge with its capacity as given, if the grid hides the digits of those."""
    return None if network._floats is None else network._listed(network._floats)


def largest_of(network: FlowNetwork) -> Fraction:
    """The largest finite capacity."""
    units = network._capacities.units
    return int(units.max(initial=0, where=units != INFINITE)) * network.resolution


class Layout(NamedTuple):
    """A network's arrays, for the kernels."""

    names: Names
    rows: tuple[Int32Array, Int32Array, Int32Array]  # indptr, heads and mates
    capacities: Weights
    floats: NDArray[np.float64] | None
    terminals: Terminals


def layout_of(network: FlowNetwork) -> Layout:
    rows = network._indptr, network._heads, network._mates
    return Layout(network._names, rows, network._capacities, network._floats, network._terminals)


def pairs_in(network: FlowNetwork) -> Pairs:
    return network._pairs()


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
