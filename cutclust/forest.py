"""Nested partitions of one vertex set, stored as a forest in O(n) however many there are."""

from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from cutclust import _forest
from cutclust._names import Names
from cutclust._numbers import Int32Array


class Forest(NamedTuple):
    """Nodes 0..n-1 are the vertices, and each later node is a cluster of several.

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
        return _forest.tops(self.parent, len(self.names), born)


def forest_of(names: Names, levels: Iterable[Int32Array]) -> tuple[Forest, Int32Array]:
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
