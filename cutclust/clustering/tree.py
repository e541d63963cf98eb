"""`Hierarchy`: nested cut clusterings as one tree."""

import operator
from collections.abc import Hashable, Iterable, Iterator, Sequence
from fractions import Fraction
from typing import Self

from cutclust._names import Names
from cutclust._numbers import Alpha, Int32Array, Weights, to_alpha
from cutclust.clustering.result import Clustering, Stats
from cutclust.forest import Forest, forest_of
from cutclust.graph import counted


class Hierarchy:
    """Cut clusterings of one graph at falling values of α; ``h[i]`` is that at ``h.alphas[i]``."""

    def __init__(
        self,
        forest: Forest,
        representatives: Int32Array,
        alphas: Sequence[Fraction],
        vertex_weights: Weights | None,
        stats: Stats,
    ) -> None:
        self._forest = forest
        self._representatives = representatives
        self._alphas = tuple(alphas)
        self._vertex_weights = vertex_weights
        self._stats = stats

    @classmethod
    def _from_owners(
        cls, names: Names, alphas: Sequence[Fraction], owners: Iterable[Int32Array], stats: Stats
    ) -> Self:
        return cls(*forest_of(names, owners), alphas, None, stats)

    @property
    def alphas(self) -> tuple[Fraction, ...]:
        """The exact α of each level, descending."""
        return self._alphas

    @property
    def names(self) -> Sequence[Hashable]:
        """The vertices."""
        return self._forest.names.sequence

    @property
    def stats(self) -> Stats:
        """The work that went into all levels together."""
        return self._stats

    def __len__(self) -> int:
        return len(self._alphas)

    def __getitem__(self, level: int) -> Clustering:
        level = range(len(self))[operator.index(level)]
        owners = self._representatives[self._forest.nodes_at(level)]
        return Clustering._from_owners(
            self._forest.names, owners, self._alphas[level], self._vertex_weights, self._stats
        )

    def __iter__(self) -> Iterator[Clustering]:
        return map(self.__getitem__, range(len(self)))

    def at(self, alpha: Alpha) -> Clustering:
        """The clustering at one of the `alphas`."""
        return self[self._alphas.index(to_alpha(alpha))]

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Hierarchy):
            return NotImplemented
        return self._alphas == other._alphas and all(map(operator.eq, self, other))

    def __repr__(self) -> str:
        return f"Hierarchy({counted(len(self), 'level')})"
