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
from cutclust.flow.network import as_network
from cutclust.flow.solving import solve
from cutclust.flow.static import Solution, solution_of
from cutclust.flow.terminals import Terminal, Terminals
from cutclust.graph import GraphLike
from cutclust.graph.attributes import WeightName
from cutclust.saving import State, array, require


class MinCuts(Solution, kind="MinCuts"):
    """All minimum cuts between a source and a sink. Iterate over it for their source sides.

    The vertices fall into *parts* that no minimum cut splits. Part 0 is the smallest source side
    and the last part is the smallest sink side. A union of parts is a source side exactly if it
    holds the first part, not the last, and with each part its predecessors in `dag`.

    Examples
    --------
    >>> import cutclust as cc
    >>> cuts = cc.all_min_cuts([[0, 1, 0], [0, 0, 1], [0, 0, 0]], 0, 2)
    >>> cuts.n_parts, {0, 1} in cuts, sorted(cuts.largest_source_side)
    (3, True, [0, 1])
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
        return int(self._labels[self._terminals.sinks[0]]) + 1

    @property
    def dag(self) -> Any:
        """A new boolean ``csr_array``. With entry (i, j), a source side that has part j has i."""
        ends = self._labels[self._arcs[0]], self._labels[self._arcs[1]]
        marks = np.ones(len(self._arcs[0]), dtype=bool)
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
        return self._edges(self._arcs[2].units > 0)

    @property
    def edges_in_every_cut(self) -> list[tuple[Hashable, Hashable, int | Fraction]]:
        """As ``(u, v, capacity)``: the edges where more capacity means more flow."""
        span = self._labels[self._arcs[1]] - self._labels[self._arcs[0]]
        return self._edges((self._arcs[2].units > 0) & (span == self.n_parts - 1))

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
        is_closed = not (mask[self._arcs[1]] & ~mask[self._arcs[0]]).any()
        return bool(inside[0] > inside[-1] and is_closed and (inside[self._labels] == mask).all())

    def _state(self) -> State:
        return super()._state() | {"labels": self._labels}

    def _restore(self, state: State) -> None:
        super()._restore(state)
        size = len(self._names)
        labels = self._labels = frozen(array(state, "labels", np.int32, size, 0, size))
        sources, sinks = self._terminals
        require(labels[sources].max() == 0 < labels.max() == labels[sinks].min(), "labels")
        require(np.bincount(labels).all(), "labels")
        require((labels[self._arcs[0]] < labels[self._arcs[1]]).all(), "labels")

    def __repr__(self) -> str:
        return f"MinCuts(value={self.value}, {counted(self.n_parts, 'part')})"


def all_min_cuts(
    graph: GraphLike,
    source: Terminal = None,
    sink: Terminal = None,
    *,
    weight: WeightName = "capacity",
) -> MinCuts:
    """Find all minimum cuts between two vertices, at the cost of one maximum flow.

    Parameters
    ----------
    graph, source, sink, weight
        As for `minimum_cut`.

    Returns
    -------
    MinCuts
        There may be exponentially many cuts, so it has linear size and lists them on demand.

    Raises
    ------
    UnboundedFlowError, UnknownVertexError
        As for `minimum_cut`.

    Examples
    --------
    >>> cuts = all_min_cuts([[0, 1, 0], [0, 0, 1], [0, 0, 0]], 0, 2)
    >>> [sorted(side) for side in cuts], cuts.edges_in_every_cut
    ([[0], [0, 1]], [])
    """
    solved = solve(as_network(graph, weight), source, sink)
    solver = solved.solver(both_sides=True)
    labels, pairs = _arrays.parts_of(solver), Pairs(*_arrays.pairs_of(solver))
    return min_cuts_of(solved.terminals, solved.value, solved.names, labels, pairs, solved.grid)


def min_cuts_of(
    terminals: Terminals,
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
    arcs = tails[order], heads[order], amounts
    result = solution_of(MinCuts, names, terminals, value, grid.resolution, arcs)
    result._labels = frozen(labels)
    return result
