"""One cluster of a hierarchy, across the levels on which it exists."""

import math
from collections.abc import Hashable, Iterator, Sequence
from dataclasses import dataclass
from fractions import Fraction

from cutclust._utils.wording import counted
from cutclust.clustering.result import AlphaRange
from cutclust.forest import Forest


def alpha_range(alphas: Sequence[Fraction], levels: range, is_complete: bool) -> AlphaRange:
    if not is_complete:
        return alphas[levels[-1]], alphas[levels[0]]
    return alphas[levels[-1]], alphas[levels[0] - 1] if levels[0] else math.inf


@dataclass(frozen=True, repr=False)
class Cluster:
    """A cluster of a `Hierarchy`. It has a length, and iterates over its vertices.

    Examples
    --------
    >>> import cutclust as cc
    >>> path = cc.Graph.from_edges([("a", "b", 3), ("b", "c", 1), ("c", "d", 3)])
    >>> cluster = cc.cut_hierarchy(path).cluster_of("a", 1)
    >>> sorted(cluster), cluster.alpha_range
    (['a', 'b'], (Fraction(1, 2), Fraction(3, 1)))
    """

    _forest: Forest
    _alphas: tuple[Fraction, ...]
    _is_complete: bool
    _node: int

    @property
    def members(self) -> frozenset[Hashable]:
        """The vertices."""
        return frozenset(self)

    @property
    def levels(self) -> range:
        """The levels of the hierarchy on which it is a cluster."""
        return range(self._forest.birth[self._node], self._forest.death[self._node])

    @property
    def alpha_range(self) -> AlphaRange:
        """``(low, high)``: it is a cluster exactly for ``low <= α < high``.

        In a hierarchy at given values of α, the lowest and the highest of those at which it is one.
        """
        return alpha_range(self._alphas, self.levels, self._is_complete)

    @property
    def persistence(self) -> Fraction | float:
        """The factor ``high / low`` by which α can vary while it lasts; ``math.inf`` if any."""
        low, high = self.alpha_range
        return high / low if low else math.inf

    @property
    def parent(self) -> "Cluster | None":
        """The cluster that it becomes part of at a lower α."""
        parent = int(self._forest.parent[self._node])
        return (
            None if parent < 0 else Cluster(self._forest, self._alphas, self._is_complete, parent)
        )

    def __len__(self) -> int:
        return int(self._forest.sizes[self._node])

    def __iter__(self) -> Iterator[Hashable]:
        return iter(self._forest.names.take(self._forest.vertices_of(self._node)))

    def __hash__(self) -> int:
        return self._node

    def __repr__(self) -> str:
        low, high = self.alpha_range
        return f"Cluster({counted(len(self), 'vertex', 'vertices')}, alpha from {low} to {high})"


def node_of(cluster: Cluster) -> int:
    """Its number in the hierarchy's forest."""
    return cluster._node
