"""A cut clustering."""

from collections.abc import Hashable
from fractions import Fraction
from typing import TypeAlias

import numpy as np

from cutclust._exact.limits import TOTAL_LIMIT
from cutclust._exact.units import Weights
from cutclust._names import Names
from cutclust._utils.arrays import Int32Array
from cutclust.partition import Partition
from cutclust.partition._numbering import number_parts
from cutclust.saving import State, array, item, require
from cutclust.saving.checks import saved_weights
from cutclust.stats import Stats

AlphaRange: TypeAlias = tuple[Fraction, Fraction | float]  # the float is math.inf


class Clustering(Partition, kind="Clustering"):
    """The cut clustering of a graph at one α: a `Partition` that knows where it came from.

    Examples
    --------
    >>> import cutclust as cc
    >>> path = cc.Graph.from_edges([("a", "b", 3), ("b", "c", 1), ("c", "d", 3)])
    >>> result = cc.cut_clustering(path, 1)
    >>> result.labels.tolist(), result.representatives
    ([0, 0, 1, 1], ('b', 'c'))
    """

    _alpha: Fraction
    _representatives: Int32Array
    _stats: Stats
    _alpha_range: AlphaRange | None = None

    def __init__(self) -> None:
        raise TypeError("a Clustering comes from cut_clustering; for your own labels use Partition")

    def _set_owners(self, names: Names, owners: Int32Array) -> None:
        labels, self._representatives = number_parts(owners, len(owners))
        self._set(names, labels)

    @property
    def alpha(self) -> Fraction:
        """The exact α."""
        return self._alpha

    @property
    def alpha_range(self) -> AlphaRange | None:
        """It holds for ``low <= α < high``. None unless from a complete hierarchy."""
        return self._alpha_range

    @property
    def representatives(self) -> tuple[Hashable, ...]:
        """Per cluster, a vertex whose cheapest set it is. Where several qualify, any one."""
        return tuple(self._names.take(self._representatives))

    @property
    def stats(self) -> Stats:
        """The work that went into this result."""
        return self._stats

    def _state(self) -> State:
        return super()._state() | {
            "alpha": self._alpha,
            "alpha_range": self._alpha_range,
            "representatives": self._representatives,
            "vertex_weights": self._vertex_weights and self._vertex_weights._asdict(),
            "stats": self._stats,
        }

    def _restore(self, state: State) -> None:
        super()._restore(state)
        n, k = len(self._names), self._n_clusters
        self._alpha, self._stats = item(state, "alpha", Fraction), item(state, "stats", Stats)
        require(self._alpha >= 0, "alpha")
        self._representatives = array(state, "representatives", np.int32, k, 0, n)
        require(np.array_equal(self._labels[self._representatives], range(k)), "representatives")
        self._vertex_weights = saved_vertex_weights(state, n)
        if state.get("alpha_range") is not None:
            low, high = self._alpha_range = state["alpha_range"]
            require(isinstance(low, Fraction) and low <= self._alpha < high, "alpha_range")

    def __repr__(self) -> str:
        return f"Clustering(alpha={self._alpha}, {self._summary()})"


def saved_vertex_weights(state: State, n: int) -> Weights | None:
    if state.get("vertex_weights") is None:
        return None
    return saved_weights(state, "vertex_weights", n, 2 * TOTAL_LIMIT)  # they may be degrees


def clustering_of(
    names: Names,
    owners: Int32Array,
    alpha: Fraction,
    vertex_weights: Weights | None,
    stats: Stats,
    alpha_range: AlphaRange | None = None,
) -> Clustering:
    """`owners` holds the number of each vertex's representative."""
    result = Clustering.__new__(Clustering)
    result._set_owners(names, owners)
    result._alpha, result._alpha_range = alpha, alpha_range
    result._vertex_weights, result._stats = vertex_weights, stats
    return result
