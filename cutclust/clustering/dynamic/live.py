"""`DynamicClustering` and `DynamicHierarchy`."""

from collections.abc import Hashable, Iterable
from fractions import Fraction

from cutclust._names import Names
from cutclust._numbers import Alpha, to_alpha
from cutclust.clustering.dynamic.editing import Editable
from cutclust.clustering.hierarchy import to_alphas
from cutclust.clustering.result import Clustering
from cutclust.clustering.tree import Hierarchy
from cutclust.graph import Graph, GraphLike, counted


class DynamicClustering(Editable):
    """A cut clustering that equals a fresh `cut_clustering` after every edit, ties included.

    Parameters
    ----------
    graph : Graph, adjacency matrix or None
        The graph to start from, which is copied. None starts empty.
    alpha : int, float, Fraction, Decimal or str
    method : {"certificates"}
        Keeps each cluster's flow and repairs those that an edit breaks.

    Examples
    --------
    >>> live = DynamicClustering(None, 1)
    >>> _ = live.add_edge("a", "b", 2)
    >>> live.add_edge("b", "c", 3).moved
    {'c': (None, 0)}
    >>> live.remove_edge("b", "c", 2).split
    {0: (0, 1)}
    """

    def __init__(self, graph: GraphLike, alpha: Alpha, *, method: str = "certificates") -> None:
        super().__init__(Graph(graph), [to_alpha(alpha)], method)

    @property
    def alpha(self) -> Fraction:
        """The exact α."""
        return self._engine.tuning.alphas[0]

    @property
    def n_clusters(self) -> int:
        """The number of clusters, in O(1)."""
        return self._engine.n_clusters(0)

    def cluster_of(self, vertex: Hashable) -> int:
        """The lasting id of the vertex's cluster, in O(1)."""
        return self._engine.cluster_of(vertex, 0)

    def members(self, vertex: Hashable) -> set[Hashable]:
        """The vertices in the same cluster as `vertex`, at the cost of their number."""
        return set(self._engine.members(vertex, 0))

    def clustering(self) -> Clustering:
        """A snapshot. Its labels are numbered as in any `Clustering`, and are not the ids."""
        return self._clustering(0)

    def hierarchy(self) -> Hierarchy:
        """A snapshot as a `Hierarchy` of one level."""
        return _snapshot(self)

    def __repr__(self) -> str:
        clusters = counted(self.n_clusters, "cluster")
        return f"DynamicClustering(alpha={self.alpha}, {_size_of(self)}, {clusters})"


class DynamicHierarchy(Editable):
    """Cut clusterings at several values of α over one graph, all up to date after every edit.

    Parameters
    ----------
    graph : Graph, adjacency matrix or None
        The graph to start from, which is copied. None starts empty.
    alphas : iterable
        Distinct values of α, in any order. Level 0 is the highest, and so the finest.
    method : {"certificates"}

    Examples
    --------
    >>> live = DynamicHierarchy(None, [1, 3])
    >>> change = live.add_edge("a", "b", 2)
    >>> [level.n_clusters for level in live.hierarchy()]
    [2, 1]
    """

    def __init__(
        self, graph: GraphLike, alphas: Iterable[Alpha], *, method: str = "certificates"
    ) -> None:
        super().__init__(Graph(graph), to_alphas(alphas), method)

    @property
    def alphas(self) -> tuple[Fraction, ...]:
        """The exact values of α, descending."""
        return self._engine.tuning.alphas

    @property
    def n_clusters(self) -> tuple[int, ...]:
        """The number of clusters at each level."""
        return tuple(map(self._engine.n_clusters, range(len(self.alphas))))

    def cluster_of(self, vertex: Hashable, alpha: Alpha | None = None) -> int | tuple[int, ...]:
        """The lasting id of the vertex's cluster at `alpha`, or a tuple with one id per level."""
        if alpha is not None:
            return self._engine.cluster_of(vertex, self._level(alpha))
        return tuple(self._engine.cluster_of(vertex, level) for level in range(len(self.alphas)))

    def members(self, vertex: Hashable, alpha: Alpha) -> set[Hashable]:
        """The vertices in the same cluster as `vertex` at `alpha`."""
        return set(self._engine.members(vertex, self._level(alpha)))

    def clustering(self, alpha: Alpha) -> Clustering:
        """A snapshot of one level."""
        return self._clustering(self._level(alpha))

    def hierarchy(self) -> Hierarchy:
        """A snapshot of all levels."""
        return _snapshot(self)

    def _level(self, alpha: Alpha) -> int:
        value = to_alpha(alpha)
        if value not in self.alphas:
            levels = ", ".join(map(str, self.alphas))
            raise ValueError(f"there is no level at alpha = {value}; the levels are {levels}")
        return self.alphas.index(value)

    def __repr__(self) -> str:
        return f"DynamicHierarchy(alphas=[{', '.join(map(str, self.alphas))}], {_size_of(self)})"


def _snapshot(live: Editable) -> Hierarchy:
    engine = live._engine
    alphas = engine.tuning.alphas
    owners = map(engine.owners, range(len(alphas)))
    return Hierarchy._from_owners(Names(engine.vertices()), alphas, owners, live.stats)


def _size_of(live: Editable) -> str:
    return f"{counted(live.n_vertices, 'vertex', 'vertices')}, {counted(live.n_edges, 'edge')}"
