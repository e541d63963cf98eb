"""All minimum cuts between two vertices, as the closed sets of a DAG (Picard and Queyranne)."""

from collections.abc import Hashable, Iterator
from fractions import Fraction
from typing import Any

import numpy as np
import scipy.sparse

from cutclust._exact.grid import Grid
from cutclust._names import Names
from cutclust._utils.arrays import Int32Array, frozen
from cutclust._utils.wording import counted
from cutclust.flow import _arrays
from cutclust.flow.capacities import Pairs
from cutclust.flow.network import as_network, named_edges, solve
from cutclust.flow.static import Solution, solution_of
from cutclust.graph import GraphLike
from cutclust.graph.foreign import WeightName
from cutclust.saving import State, array, require


class MinCuts(Solution, kind="MinCuts"):
    """All minimum cuts between a source and a sink. Iterate over it for their source sides.

    The vertices fall into *parts* that no minimum cut splits. Part 0 is the smallest source side
    and the last part is the smallest sink side. A union of parts is a source side exactly if it
    holds the first part, not the last, and with each part its predecessors in `dag`.
    """

    # The arcs of the base class lead from a lower part to a higher one, and are saturated. One
    # without capacity stands for its opposite, which orders the two parts all the same.
    _labels: Int32Array

    @property
    def labels(self) -> Int32Array:
        """Per vertex, its part. The parts are numbered in a topological order of `dag`."""
        return self._labels

    @property
    def n_parts(self) -> int:
        """The number of parts; 2 if there is only one minimum cut."""
        return int(self._labels[self._terminals[1]]) + 1

    @property
    def dag(self) -> Any:
        """A new boolean ``csr_array``. With entry (i, j), a source side that has part j has i."""
        ends = self._labels[self._tails], self._labels[self._heads]
        marks = np.ones(len(self._tails), dtype=bool)
        return scipy.sparse.csr_array((marks, ends), shape=(self.n_parts,) * 2)

    @property
    def smallest_source_side(self) -> frozenset[Hashable]:
        """The vertices that are on the source side of every minimum cut."""
        return self._named(self._labels == 0)

    @property
    def largest_source_side(self) -> frozenset[Hashable]:
        """The vertices that are on the source side of some minimum cut."""
        return self._named(self._labels < self.n_parts - 1)

    @property
    def edges_in_some_cut(self) -> list[tuple[Hashable, Hashable, int | Fraction]]:
        """As ``(u, v, capacity)``: the edges where any less capacity means less flow."""
        return self._edges(self._amounts.units > 0)

    @property
    def edges_in_every_cut(self) -> list[tuple[Hashable, Hashable, int | Fraction]]:
        """As ``(u, v, capacity)``: the edges where more capacity means more flow."""
        span = self._labels[self._heads] - self._labels[self._tails]
        return self._edges((self._amounts.units > 0) & (span == self.n_parts - 1))

    def _edges(self, chosen: Any) -> list[tuple[Hashable, Hashable, int | Fraction]]:
        amounts = self._amounts._replace(units=self._amounts.units[chosen])
        return list(named_edges(self._names, self._tails[chosen], self._heads[chosen], amounts))

    def __iter__(self) -> Iterator[frozenset[Hashable]]:
        """Each source side once, from the smallest to the largest, in linear time apiece."""
        earlier, later = self.dag.nonzero()
        inside = np.arange(self.n_parts) == 0
        while True:
            yield self._named(inside[self._labels])
            # Count upwards in binary, skipping the sets that lack a predecessor.
            may_join = ~inside
            may_join[later[~inside[earlier]]] = False
            candidates = np.flatnonzero(may_join[:-1])
            if not candidates.size:
                return
            inside[candidates[-1]] = True
            inside[candidates[-1] + 1 :] = False

    def __contains__(self, side: Any) -> bool:
        """Whether a set of vertices is the source side of a minimum cut, in linear time."""
        mask = np.zeros(len(self._names), dtype=bool)
        mask[[self._names.number(name) for name in side]] = True
        inside = np.zeros(self.n_parts, dtype=bool)
        inside[self._labels[mask]] = True
        is_closed = not (mask[self._heads] & ~mask[self._tails]).any()
        return bool(inside[0] > inside[-1] and is_closed and (inside[self._labels] == mask).all())

    def _state(self) -> State:
        return super()._state() | {"labels": self._labels}

    def _restore(self, state: State) -> None:
        super()._restore(state)
        size = len(self._names)
        labels = self._labels = frozen(array(state, "labels", np.int32, size, 0, size))
        require(labels[self._terminals[0]] == 0 < labels.max() == self.n_parts - 1, "labels")
        require(np.bincount(labels).all(), "labels")
        require((labels[self._tails] < labels[self._heads]).all(), "labels")

    def __repr__(self) -> str:
        return f"MinCuts(value={self.value}, {counted(self.n_parts, 'part')})"


def all_min_cuts(
    graph: GraphLike,
    source: Hashable | None = None,
    sink: Hashable | None = None,
    *,
    weight: WeightName = "capacity",
) -> MinCuts:
    """Find all minimum cuts between two vertices, at the cost of one maximum flow.

    The parameters are those of `maximum_flow`. There may be exponentially many cuts; the result has
    linear size and lists them on demand.

    Examples
    --------
    >>> cuts = all_min_cuts([[0, 1, 0], [0, 0, 1], [0, 0, 0]], 0, 2)
    >>> [sorted(side) for side in cuts], cuts.edges_in_every_cut
    ([[0], [0, 1]], [])
    """
    solver, names, terminals, grid = solve(as_network(graph, weight), source, sink, True)
    value, labels = _arrays.value_of(solver), _arrays.parts_of(solver)
    return min_cuts_of(terminals, value, names, labels, Pairs(*_arrays.pairs_of(solver)), grid)


def min_cuts_of(
    terminals: tuple[int, int],
    value: int,
    names: Names,
    labels: Int32Array,
    pairs: Pairs,
    grid: Grid,
) -> MinCuts:
    crosses = labels[pairs.lower] != labels[pairs.higher]
    lower, higher, upward, downward = (values[crosses] for values in pairs)
    rises = labels[lower] < labels[higher]
    tails, heads = np.where(rises, lower, higher), np.where(rises, higher, lower)
    order = np.lexsort((heads, tails))
    amounts = grid.holding(np.where(rises, upward, downward)[order])
    result = solution_of(MinCuts, terminals, value, (names, tails[order], heads[order], amounts))
    result._labels = frozen(labels)
    return result
