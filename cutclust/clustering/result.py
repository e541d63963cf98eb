"""A cut clustering, and the work that it took."""

from collections.abc import Hashable
from dataclasses import dataclass
from fractions import Fraction
from typing import Self, TypeAlias

from cutclust._names import Names
from cutclust._numbers import Int32Array, Weights
from cutclust._partition import number_parts
from cutclust.partition import Labels, Partition

AlphaRange: TypeAlias = tuple[Fraction, Fraction | float]  # the float is math.inf


@dataclass(frozen=True, slots=True)
class Stats:
    """Work done: flow problems started or resumed, and arcs looked at by them."""

    flows: int = 0
    arc_scans: int = 0


class Clustering(Partition):
    """The cut clustering of a graph at one α: a `Partition` that knows where it came from."""

    _alpha: Fraction
    _representatives: Int32Array
    _vertex_weights: Weights | None
    _stats: Stats
    _alpha_range: AlphaRange | None = None

    def __init__(self) -> None:
        raise TypeError("a Clustering comes from cut_clustering; for your own labels use Partition")

    @classmethod
    def _from_owners(
        cls,
        names: Names,
        owners: Int32Array,
        alpha: Fraction,
        vertex_weights: Weights | None,
        stats: Stats,
    ) -> Self:
        """`owners` holds the number of each vertex's representative."""
        result = cls.__new__(cls)
        labels: Labels
        labels, result._representatives = number_parts(owners, len(owners))
        result._set(names, labels)
        result._alpha = alpha
        result._vertex_weights = vertex_weights
        result._stats = stats
        return result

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
        """Per cluster, a vertex whose community it is. Where several qualify, any one of them."""
        return tuple(self._names.take(self._representatives))

    @property
    def stats(self) -> Stats:
        """The work that went into this result."""
        return self._stats

    def __repr__(self) -> str:
        return f"Clustering(alpha={self._alpha}, {self._summary()})"
