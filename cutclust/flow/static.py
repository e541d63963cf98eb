"""One minimum cut, or one maximum flow."""

import functools
from collections.abc import Callable, Hashable, Iterator, Sequence
from fractions import Fraction
from typing import Any, TypeAlias, TypeVar

import numpy as np
import scipy.sparse
from numpy.typing import NDArray

from cutclust._exact.capacities import plain_amount
from cutclust._exact.limits import INFINITE
from cutclust._exact.units import Weights
from cutclust._names import Names
from cutclust._utils.arrays import Int32Array, frozen
from cutclust.flow import _arrays
from cutclust.flow.network import (
    FlowNetwork,
    NamedArcs,
    as_network,
    edges_state,
    layout_of,
    named_edges,
    saved_edges,
)
from cutclust.flow.solving import solve
from cutclust.flow.terminals import Terminal, Terminals, named, saved_terminals
from cutclust.graph import GraphLike
from cutclust.graph.attributes import WeightName
from cutclust.saving import Savable, State, array, item, require

Arcs: TypeAlias = tuple[Int32Array, Int32Array, Weights]  # tails, heads and amounts


class Solution(Savable):
    """What the results for a source and a sink have in common."""

    _names: Names
    _terminals: Terminals
    _value: int  # in units
    _resolution: Fraction
    _found: Arcs | Callable[[], Arcs]  # the arcs that the result is about, or how to find them

    def __init__(self) -> None:
        raise TypeError(f"a {type(self).__name__} is a result, and cannot be built directly")

    @property
    def names(self) -> Sequence[Hashable]:
        """The vertices, in the order that the arrays follow."""
        return self._names.sequence

    @property
    def source(self) -> Hashable:
        """The source; a frozenset if there are several."""
        return named(self._names, self._terminals.sources)

    @property
    def sink(self) -> Hashable:
        """The sink; a frozenset if there are several."""
        return named(self._names, self._terminals.sinks)

    @property
    def value(self) -> int | float:
        """That of a maximum flow and a minimum cut: an int if whole, else the nearest float."""
        return plain_amount(self._value, self._resolution)

    @property
    def exact_value(self) -> Fraction:
        """The value as a fraction."""
        return self._value * self._resolution

    @property
    def _arcs(self) -> Arcs:
        found = self._found
        if callable(found):
            found = self._found = found()
        return found

    def _named(self, mask: NDArray[np.bool_]) -> frozenset[Hashable]:
        return frozenset(self._names.take(np.flatnonzero(mask)))

    def _edges(self, chosen: Any) -> list[tuple[Hashable, Hashable, int | Fraction]]:
        tails, heads, amounts = self._arcs
        amounts = amounts._replace(units=amounts.units[chosen])
        return list(named_edges(self._names, tails[chosen], heads[chosen], amounts))

    def _state(self) -> State:
        edges = edges_state(self._names, *self._arcs)
        return edges | self._terminals.state() | {"value": self._value}

    def _restore(self, state: State) -> None:
        self._names, tails, heads, amounts = saved_edges(state)
        self._found, self._resolution = (tails, heads, amounts), amounts.resolution
        self._terminals = saved_terminals(state, len(self._names), True)
        self._value = item(state, "value", int)
        require(0 <= self._value < INFINITE, "value")


S = TypeVar("S", bound=Solution)


def solution_of(
    cls: type[S],
    names: Names,
    terminals: Terminals,
    value: int,
    resolution: Fraction,
    arcs: Arcs | Callable[[], Arcs],
) -> S:
    result = cls.__new__(cls)
    result._names, result._terminals, result._found = names, terminals, arcs
    result._value, result._resolution = value, resolution
    return result


class MinimumCut(Solution, kind="MinimumCut"):
    """The minimum cut with the smallest source side, as `minimum_cut` gives it.

    Examples
    --------
    >>> cut = minimum_cut([[0, 3, 1], [0, 0, 2], [0, 0, 0]], 0, 2)
    >>> cut.value, cut.source_mask.tolist(), cut.cut_edges
    (3, [True, True, False], [(0, 2, 1), (1, 2, 2)])
    """

    _side: NDArray[np.bool_]

    @functools.cached_property
    def _source_side(self) -> frozenset[Hashable]:
        return self._named(self._side)

    @property
    def source_side(self) -> frozenset[Hashable]:
        """The smallest source side of a minimum cut. Every other one contains it."""
        return self._source_side

    @property
    def source_mask(self) -> NDArray[np.bool_]:
        """Per vertex, whether it is in `source_side`."""
        return self._side

    @property
    def cut_edges(self) -> list[tuple[Hashable, Hashable, int | Fraction]]:
        """The edges that leave `source_side`, as ``(u, v, capacity)``."""
        tails, heads, _ = self._arcs
        return self._edges(self._side[tails] & ~self._side[heads])

    def _state(self) -> State:
        return super()._state() | {"source_side": self._side}

    def _restore(self, state: State) -> None:
        super()._restore(state)
        self._side = side = frozen(array(state, "source_side", np.bool_, len(self._names)))
        sources, sinks = self._terminals
        require(side[sources].all() and not side[sinks].any(), "source_side")

    def __repr__(self) -> str:
        side = f"{np.count_nonzero(self._side):,} of {len(self._names):,} vertices"
        return f"{type(self).__name__}(value={self.value}, {side} on the source side)"


class MaximumFlow(MinimumCut, kind="MaximumFlow"):
    """A maximum flow without cycles, and the minimum cut with the smallest source side.

    Examples
    --------
    >>> result = maximum_flow([[0, 3, 1], [0, 0, 2], [0, 0, 0]], 0, 2)
    >>> result.flow.toarray().tolist()
    [[0, 2, 1], [0, 0, 2], [0, 0, 0]]
    >>> result.residual.toarray().tolist()
    [[0, 1, 0], [2, 0, 0], [1, 2, 0]]
    """

    _network: Callable[[], FlowNetwork] | None = None

    @property
    def flow(self) -> Any:
        """A new ``csr_array`` whose entry (i, j) flows from vertex i to vertex j.

        No entry is negative, and of (i, j) and (j, i) at most one is positive.
        """
        return self._matrix(self._arcs[2].values())

    def flow_on(self, u: Hashable, v: Hashable) -> int | float:
        """What flows from `u` to `v`; 0 if flow goes the other way.

        Parameters
        ----------
        u, v : vertex

        Returns
        -------
        int or float

        Raises
        ------
        UnknownVertexError
            If a vertex is not in the graph.

        Examples
        --------
        >>> import cutclust as cc
        >>> cc.maximum_flow([[0, 3], [0, 0]], 0, 1).flow_on(0, 1)
        3
        """
        units = self._units[self._names.number(u), self._names.number(v)]
        return plain_amount(int(units), self._resolution)

    def edges(self) -> Iterator[tuple[Hashable, Hashable, int | Fraction]]:
        """Each arc that carries flow.

        Returns
        -------
        iterator of (u, v, amount)
            The amounts are exact.

        Examples
        --------
        >>> import cutclust as cc
        >>> list(cc.maximum_flow([[0, 3], [0, 0]], 0, 1).edges())
        [(0, 1, 3)]
        """
        return named_edges(self._names, *self._arcs)

    @property
    def residual(self) -> Any:
        """A new ``csr_array`` whose entry (i, j) could still go from vertex i to vertex j.

        That is the arc's capacity, less the flow on it, plus the flow in the other direction.
        """
        if self._network is None:
            raise ValueError("this flow was saved without its capacities; solve the network again")
        network, net = self._network(), self._units - self._units.T
        _, (indptr, heads, mates), capacities, floats, _ = layout_of(network)
        flows = np.ravel(net[heads[mates], heads]) if len(heads) else capacities.units
        if floats is None and capacities.resolution == self._resolution:
            # Two capacities of 2**62 make a residual that only an unsigned integer holds.
            units = (capacities.units - flows).view(np.uint64)
            exact: Any = units.view(np.int64) if units.max(initial=0) < 2**63 else units
            left = capacities._replace(units=exact).values()
            if (is_infinite := capacities.units == INFINITE).any():
                left = np.where(is_infinite, np.inf, left)
        else:
            given = capacities.values() if floats is None else floats
            left = given - Weights(flows, self._resolution).values()
            left[left < 0.75 * float(self._resolution)] = 0
            left[capacities.units == INFINITE] = np.inf
        matrix = scipy.sparse.csr_array((left, heads.copy(), indptr.copy()), shape=net.shape)
        matrix.eliminate_zeros()
        return matrix

    @functools.cached_property
    def _units(self) -> Any:
        return self._matrix(self._arcs[2].units)

    def _matrix(self, values: NDArray[Any]) -> Any:
        return scipy.sparse.csr_array((values, self._arcs[:2]), shape=(len(self._names),) * 2)

    def _state(self) -> State:
        return super()._state() | ({"network": self._network()} if self._network else {})

    def _restore(self, state: State) -> None:
        super()._restore(state)
        if "network" in state:
            network = item(state, "network", FlowNetwork)
            require(network.n_vertices == len(self._names), "network")
            self._network = lambda: network


def minimum_cut(
    graph: GraphLike,
    source: Terminal = None,
    sink: Terminal = None,
    *,
    weight: WeightName = "capacity",
) -> MinimumCut:
    """Find the lightest set of arcs without which no path leads from the source to the sink.

    Parameters
    ----------
    graph : FlowNetwork, or whatever FlowNetwork takes
        A matrix or a DiGraph is directed; a `Graph` is not. Capacities may be infinite.
    source, sink : vertex, or a list or set of vertices
        Optional if `graph` is a FlowNetwork that names them.
    weight : str, callable or None
        The edge attribute that holds the capacities; see `FlowNetwork`.

    Returns
    -------
    MinimumCut
        Of all minimum cuts, the one with the smallest source side.

    Raises
    ------
    UnboundedFlowError
        If a path of infinite capacity leads from the source to the sink.
    UnknownVertexError
        If a source or a sink is not in the graph.

    Examples
    --------
    >>> pipes = FlowNetwork.from_edges([("a", "c", 2), ("b", "c", 2), ("c", "d", 3)])
    >>> minimum_cut(pipes, "a", "d").value, minimum_cut(pipes, ["a", "b"], "d").cut_edges
    (2, [('c', 'd', 3)])
    """
    network = as_network(graph, weight)
    _, value, side, names, terminals, capacities = solve(network, source, sink)

    def crossing() -> Arcs:
        _, heads, mates = layout_of(network).rows
        inside = side[heads]
        arcs = np.flatnonzero(inside[mates] & ~inside & (capacities.units > 0))
        return heads[mates[arcs]], heads[arcs], capacities._replace(units=capacities.units[arcs])

    result = solution_of(MinimumCut, names, terminals, value, capacities.resolution, crossing)
    result._side = frozen(side)
    return result


def maximum_flow(
    graph: GraphLike,
    source: Terminal = None,
    sink: Terminal = None,
    *,
    weight: WeightName = "capacity",
) -> MaximumFlow:
    """Find a maximum flow, and the minimum cut with the smallest source side.

    Parameters
    ----------
    graph, source, sink, weight
        As for `minimum_cut`.

    Returns
    -------
    MaximumFlow
        Its value and its sides are ready. The flow on the arcs is made when it is first read,
        which takes a few more passes over the network.

    Raises
    ------
    UnboundedFlowError, UnknownVertexError
        As for `minimum_cut`.

    Examples
    --------
    >>> result = maximum_flow([[0, 3, 1], [0, 0, 2], [0, 0, 0]], 0, 2)
    >>> result.value, sorted(result.source_side), result.flow_on(0, 1)
    (3, [0, 1], 2)
    """
    network = as_network(graph, weight)
    solved = solve(network, source, sink)

    def carrying() -> Arcs:
        tails, heads, units = _arrays.flows_of(solved.solver())
        return tails, heads, solved.grid.holding(units)

    common = solved.names, solved.terminals, solved.value, solved.grid.resolution
    return with_flow(solution_of(MaximumFlow, *common, carrying), solved.side, lambda: network)


def with_flow(
    result: MaximumFlow, side: NDArray[np.bool_], network: Callable[[], FlowNetwork]
) -> MaximumFlow:
    result._side, result._network = frozen(side), network
    return result


def arcs_of(result: Solution) -> NamedArcs:
    return result._names, *result._arcs
