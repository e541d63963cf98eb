"""One maximum flow."""

import functools
from collections.abc import Hashable, Iterator, Sequence
from fractions import Fraction
from typing import Any, TypeVar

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
    NamedArcs,
    as_network,
    edges_state,
    named_edges,
    saved_edges,
    solve,
)
from cutclust.graph import GraphLike
from cutclust.graph.foreign import WeightName
from cutclust.saving import Savable, State, array, item, require


class Solution(Savable):
    """What the results for one source and one sink have in common."""

    _names: Names
    _terminals: tuple[int, int]
    _value: int  # in units
    _tails: Int32Array  # the arcs that the result is about
    _heads: Int32Array
    _amounts: Weights

    def __init__(self) -> None:
        raise TypeError(f"a {type(self).__name__} is a result, and cannot be built directly")

    @property
    def names(self) -> Sequence[Hashable]:
        """The vertices, in the order that the arrays follow."""
        return self._names.sequence

    @property
    def source(self) -> Hashable:
        """The source."""
        return self.names[self._terminals[0]]

    @property
    def sink(self) -> Hashable:
        """The sink."""
        return self.names[self._terminals[1]]

    @property
    def value(self) -> int | float:
        """That of a maximum flow and a minimum cut: an int if whole, else the nearest float."""
        return plain_amount(self._value, self._amounts.resolution)

    @property
    def exact_value(self) -> Fraction:
        """The value as a fraction."""
        return self._value * self._amounts.resolution

    def _named(self, mask: NDArray[np.bool_]) -> frozenset[Hashable]:
        return frozenset(self._names.take(np.flatnonzero(mask)))

    def _state(self) -> State:
        edges = edges_state(self._names, self._tails, self._heads, self._amounts)
        return edges | {"terminals": np.array(self._terminals, np.int32), "value": self._value}

    def _restore(self, state: State) -> None:
        self._names, self._tails, self._heads, self._amounts = saved_edges(state)
        source, sink = array(state, "terminals", np.int32, 2, 0, len(self._names)).tolist()
        self._terminals, self._value = (source, sink), item(state, "value", int)
        require(0 <= self._value < INFINITE, "value")


S = TypeVar("S", bound=Solution)


def solution_of(cls: type[S], terminals: tuple[int, int], value: int, arcs: NamedArcs) -> S:
    result = cls.__new__(cls)
    result._terminals, result._value = terminals, value
    result._names, result._tails, result._heads, result._amounts = arcs
    return result


class MaximumFlow(Solution, kind="MaximumFlow"):
    """A maximum flow without cycles, and the minimum cut with the smallest source side."""

    _side: NDArray[np.bool_]

    @property
    def flow(self) -> Any:
        """A new ``csr_array`` whose entry (i, j) flows from vertex i to vertex j.

        No entry is negative, and of (i, j) and (j, i) at most one is positive.
        """
        return self._matrix(self._amounts.values())

    def flow_on(self, u: Hashable, v: Hashable) -> int | float:
        """What flows from u to v; 0 if flow goes the other way."""
        units = self._units[self._names.number(u), self._names.number(v)]
        return plain_amount(int(units), self._amounts.resolution)

    def edges(self) -> Iterator[tuple[Hashable, Hashable, int | Fraction]]:
        """Each arc that carries flow, as ``(u, v, amount)`` with the exact amount."""
        return named_edges(self._names, self._tails, self._heads, self._amounts)

    @functools.cached_property
    def _units(self) -> Any:
        return self._matrix(self._amounts.units)

    def _matrix(self, values: NDArray[Any]) -> Any:
        shape = (len(self._names),) * 2
        return scipy.sparse.csr_array((values, (self._tails, self._heads)), shape=shape)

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
        leaves = self._side[self._tails] & ~self._side[self._heads]
        amounts = self._amounts._replace(units=self._amounts.units[leaves])
        return list(named_edges(self._names, self._tails[leaves], self._heads[leaves], amounts))

    def _state(self) -> State:
        return super()._state() | {"source_side": self._side}

    def _restore(self, state: State) -> None:
        super()._restore(state)
        self._side = frozen(array(state, "source_side", np.bool_, len(self._names)))
        require(self._side[list(self._terminals)].tolist() == [True, False], "source_side")

    def __repr__(self) -> str:
        side = f"{np.count_nonzero(self._side):,} of {len(self._names):,} vertices"
        return f"MaximumFlow(value={self.value}, {side} on the source side)"


def maximum_flow(
    graph: GraphLike,
    source: Hashable | None = None,
    sink: Hashable | None = None,
    *,
    weight: WeightName = "capacity",
) -> MaximumFlow:
    """Find a maximum flow, and the minimum cut with the smallest source side.

    Parameters
    ----------
    graph : FlowNetwork, or whatever FlowNetwork takes
        A matrix or a DiGraph is directed; a `Graph` is not. Capacities may be infinite.
    source, sink : vertex
        Optional if `graph` is a FlowNetwork that names them.
    weight : str or None
        The edge attribute that holds the capacities; see `FlowNetwork`.

    Raises
    ------
    UnboundedFlowError
        If a path of infinite capacity leads from the source to the sink.

    Examples
    --------
    >>> result = maximum_flow([[0, 3, 1], [0, 0, 2], [0, 0, 0]], 0, 2)
    >>> result.value, sorted(result.source_side), result.flow_on(0, 1)
    (3, [0, 1], 2)
    """
    solver, names, terminals, grid = solve(as_network(graph, weight), source, sink, False)
    tails, heads, units = _arrays.flows_of(solver)
    arcs = names, tails, heads, grid.holding(units)
    return flow_of(terminals, _arrays.value_of(solver), arcs, _arrays.source_side_of(solver))


def flow_of(
    terminals: tuple[int, int], value: int, arcs: NamedArcs, side: NDArray[np.bool_]
) -> MaximumFlow:
    result = solution_of(MaximumFlow, terminals, value, arcs)
    result._side = frozen(side)
    return result


def arcs_of(result: Solution) -> NamedArcs:
    return result._names, result._tails, result._heads, result._amounts
