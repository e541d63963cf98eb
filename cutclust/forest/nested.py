"""Nested partitions of one vertex set, stored as a forest in O(n) however many there are."""

from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from cutclust._names import Names
from cutclust._utils.arrays import Int32Array, Int64Array
from cutclust.forest import _passes
from cutclust.graph import Graph, csr_of
from cutclust.saving import State, array, require


@dataclass(frozen=True, eq=False)
class Forest:
    """Nodes 0..n-1 are the vertices, and each later node is a cluster.

    Level 0 is the finest. A node is a cluster from its `birth` level up to, but not including, its
    parent's. Nodes are sorted by birth, so a parent has a higher number than its children.
    """

    names: Names
    parent: Int32Array  # -1 for a root
    birth: Int32Array
    n_levels: int

    def nodes_at(self, level: int) -> Int32Array:
        """The node that holds each vertex at a level."""
        born = int(self.birth.searchsorted(level, side="right"))
        return _passes.tops(self.parent, len(self.names), born)

    def nodes_up_to(self, size: int) -> Int32Array:
        """The largest node of at most this size that holds each vertex."""
        is_small = self.sizes <= min(size, len(self.names))
        parent = np.where(is_small[self.parent], self.parent, np.int32(-1))
        return _passes.tops(parent, len(self.names), len(parent))

    @cached_property
    def death(self) -> Int32Array:
        """Per node, the first level at which it is part of a larger cluster, or `n_levels`."""
        return np.append(self.birth, np.int32(self.n_levels))[self.parent]

    @cached_property
    def sizes(self) -> Int64Array:
        """Per node, the number of vertices."""
        return self.sums(np.ones(len(self.names), dtype=np.int64))

    def sums(self, values: Int64Array) -> Int64Array:
        """Per node, the sum over its subtree of a value per node, or per vertex."""
        return _passes.subtree_sums(self.parent, values)

    def vertices_of(self, node: int) -> NDArray[np.intp]:
        """The vertices of a node, at the cost of their number."""
        return self._leaves[self.starts[node] : self.starts[node] + self.sizes[node]]

    @cached_property
    def starts(self) -> Int64Array:
        """Per node, its first place in an order of the vertices that keeps each node together."""
        # Mirrored, so that the child with the lower number comes first, as in SciPy's pictures.
        return len(self.names) - self.sizes - _passes.leaf_starts(self.parent, self.sizes)

    @cached_property
    def _leaves(self) -> NDArray[np.intp]:
        return np.argsort(self.starts[: len(self.names)])

    def inner_edges(self, graph: Graph) -> tuple[Int64Array, Int64Array]:
        """Per node, the number and the weight in units of the edges inside it."""
        csr = csr_of(graph)
        count, weight = _passes.joining_edges(
            self.parent, self.sizes, csr.indptr, csr.heads, csr.weights
        )
        return self.sums(count), self.sums(weight)

    def level_sums(self, values: NDArray[Any]) -> NDArray[Any]:
        """Per level, the sum of a value per node over the clusters of that level."""
        steps = np.zeros(self.n_levels + 1, dtype=values.dtype)
        alive = self.birth < self.death
        np.add.at(steps, self.birth[alive], values[alive])
        np.subtract.at(steps, self.death[alive], values[alive])
        return np.cumsum(steps[:-1])

    def level_maxima(self, values: NDArray[Any]) -> NDArray[Any]:
        """Per level, the largest non-negative value per node among the clusters of that level."""
        # Two windows of a length 2**k cover each node's levels; then the windows are halved.
        lifetimes = self.death - self.birth
        maxima = np.zeros(self.n_levels, dtype=values.dtype)
        for k in reversed(range(self.n_levels.bit_length())):
            maxima[1 << k :] = np.maximum(maxima[1 << k :], maxima[: -(1 << k)])
            chosen = lifetimes >> k == 1
            np.maximum.at(maxima, self.birth[chosen], values[chosen])
            np.maximum.at(maxima, self.death[chosen] - (1 << k), values[chosen])
        return maxima


class Nested:
    """A result that is a sequence of nested partitions, finest first."""

    _forest: Forest


def forest_of(result: Nested) -> Forest:
    return result._forest


def saved_forest(state: State, names: Names, n_levels: int) -> Forest:
    """The forest whose `parent` and `birth` are in a saved state."""
    n = len(names)
    birth = array(state, "birth", np.int32, None, 0, n_levels)
    require(len(birth) >= n and not birth[:n].any() and (np.diff(birth) >= 0).all(), "birth")
    parent = array(state, "parent", np.int32, len(birth), -1, len(birth))
    require(((parent < 0) | (parent > np.maximum(np.arange(len(parent)), n - 1))).all(), "parent")
    forest = Forest(names, parent, birth, n_levels)
    require(forest.sizes.all(), "parent")
    return forest


def flat_forest(names: Names, labels: NDArray[np.intp]) -> Forest:
    """One partition as a forest, in which node n + c is the cluster with the label c."""
    roots = np.full(labels.max(initial=-1) + 1, -1)
    parent = np.concatenate([labels + len(names), roots]).astype(np.int32)
    return Forest(names, parent, np.zeros_like(parent), 1)


def nested_forest(names: Names, levels: Iterable[Int32Array]) -> tuple[Forest, Int32Array]:
    """The forest of nested levels, finest first, that each give every vertex's representative.

    Also returns each node's representative.
    """
    n = len(names)
    parent = np.full(2 * n, -1, dtype=np.int32)
    representatives = [np.arange(n, dtype=np.int32)]
    node, size, n_nodes = np.arange(n), np.ones(n, dtype=np.intp), n
    for owners in levels:
        new_size = np.bincount(owners, minlength=n)[owners]
        grown = new_size > size
        distinct, inverse = np.unique(owners[grown], return_inverse=True)
        parent[node[grown]] = n_nodes + inverse
        node[grown] = n_nodes + inverse
        size, n_nodes = new_size, n_nodes + len(distinct)
        representatives.append(distinct)
    n_levels = len(representatives) - 1
    birth = np.repeat([0, *range(n_levels)], list(map(len, representatives))).astype(np.int32)
    return Forest(names, parent[:n_nodes], birth, n_levels), np.concatenate(representatives)
