"""`DynamicClustering` and `DynamicHierarchy`."""

from collections.abc import Hashable, Iterable, Sequence
from fractions import Fraction

from cutclust._exact.alpha import Alpha, to_alpha, to_alphas
from cutclust._names import Names
from cutclust._utils.wording import counted
from cutclust.clustering.dynamic._cluster_editor import ClusterEditor
from cutclust.clustering.dynamic._method import Method
from cutclust.clustering.dynamic.clustered import Clustered, OneLevel, counts_of
from cutclust.clustering.dynamic.methods import make_method
from cutclust.clustering.hierarchy.levels import Hierarchy, Metric, hierarchy_of
from cutclust.clustering.hierarchy.search import best_level
from cutclust.clustering.result import Clustering, clustering_of
from cutclust.editing.tuning import first_tuning
from cutclust.forest.nested import nested_forest
from cutclust.graph import Graph, GraphLike, csr_of
from cutclust.graph.attributes import WeightName
from cutclust.saving import State, item


class CutClustered(Clustered):
    """A graph under edit, with its cut clustering at one or more values of α."""

    _method: str

    def __init__(self, graph: Graph, alphas: Sequence[Fraction], method: str) -> None:
        self._editor = ClusterEditor(
            csr_of(graph), first_tuning(graph, alphas), make_method(method)
        )
        self._method = method

    @property
    def method(self) -> str:
        """The name of the update method."""
        return self._method

    def hierarchy(self) -> Hierarchy:
        """A snapshot of all levels, in linear time.

        Returns
        -------
        Hierarchy

        Examples
        --------
        >>> import cutclust as cc
        >>> live = cc.DynamicHierarchy(cc.Graph.from_edges([(0, 1, 3), (1, 2, 1)]), [2, "1/2"])
        >>> [level.n_clusters for level in live.hierarchy()]
        [2, 1]
        """
        with self._editor:
            graph, alphas = self.graph(), self._editor.tuning.alphas
            owners = map(self._editor.owners, range(len(alphas)))
            return hierarchy_of(
                graph, None, *nested_forest(csr_of(graph).names, owners), alphas, self.stats
            )

    def _clustering(self, level: int) -> Clustering:
        with self._editor:
            names, alpha = Names(self._editor.vertices()), self._editor.tuning.alphas[level]
            return clustering_of(names, self._editor.owners(level), alpha, None, self.stats)

    def _auto_alpha(self, graph: Graph) -> Fraction:
        return best_level(graph, None).alpha

    def _result_state(self) -> State:
        own = {"method": self._method, "method_state": self._editor.method_state()}
        return super()._result_state() | own

    def _restored_method(self, graph: Graph, state: State) -> Method:
        self._method = item(state, "method", str)
        return make_method(self._method, item(state, "method_state", dict))


class DynamicClustering(CutClustered, OneLevel, kind="DynamicClustering"):
    """A cut clustering that equals a fresh `cut_clustering` after every edit, ties included.

    Parameters
    ----------
    graph : Graph, anything that `Graph` takes, or None
        The graph to start from, which is copied. None starts empty.
    alpha : int, float, Fraction, Decimal or str
        ``"auto"`` picks it once, from the starting graph.
    method : str
        "certificates" keeps each cluster's flow and repairs those that an edit breaks. For
        comparison there are "recompute", "flake", "doll-basic" and "doll-advanced", which are
        exact too; "hartmann", which keeps old clusters on ties; and the heuristic "saha-mitra".
    weight : str or None
        As for `Graph`.

    Raises
    ------
    ValueError
        If a weight or α is negative or not finite.
    OverflowError
        If the weights are too large for exact arithmetic.

    Examples
    --------
    >>> live = DynamicClustering(None, 1)
    >>> _ = live.add_edge("a", "b", 2)
    >>> live.add_edge("b", "c", 3).moved
    {'c': (None, 0)}
    >>> live.remove_edge("b", "c", 2).split
    {0: (0, 1)}
    """

    def __init__(
        self,
        graph: GraphLike,
        alpha: Alpha,
        *,
        method: str = "certificates",
        weight: WeightName = "weight",
    ) -> None:
        start = Graph(graph, weight=weight)
        super().__init__(start, [self._resolve(alpha, lambda: start)], method)

    def clustering(self) -> Clustering:
        """A snapshot, in linear time.

        Returns
        -------
        Clustering
            Its labels count from 0, as always, and are not the lasting ids.

        Examples
        --------
        >>> import cutclust as cc
        >>> live = cc.DynamicClustering(cc.Graph.from_edges([("a", "b", 3), ("b", "c", 1)]), 1)
        >>> live.clustering() == cc.cut_clustering(live.graph(), 1)
        True
        """
        return self._clustering(0)

    def __repr__(self) -> str:
        clusters = counted(self.n_clusters, "cluster")
        return f"DynamicClustering(alpha={self.alpha}, {self._summary()}, {clusters})"


class DynamicHierarchy(CutClustered, kind="DynamicHierarchy"):
    """Cut clusterings at several values of α over one graph, all up to date after every edit.

    Parameters
    ----------
    graph : Graph, anything that `Graph` takes, or None
        The graph to start from, which is copied. None starts empty.
    alphas : iterable
        Distinct values of α, in any order. Level 0 is the highest, and so the finest.
    method : str
        As for `DynamicClustering`.
    weight : str or None
        As for `Graph`.

    Raises
    ------
    ValueError
        If a weight or α is negative or not finite.
    OverflowError
        If the weights are too large for exact arithmetic.

    Examples
    --------
    >>> live = DynamicHierarchy(None, [1, 3])
    >>> change = live.add_edge("a", "b", 2)
    >>> [level.n_clusters for level in live.hierarchy()]
    [2, 1]
    """

    def __init__(
        self,
        graph: GraphLike,
        alphas: Iterable[Alpha],
        *,
        method: str = "certificates",
        weight: WeightName = "weight",
    ) -> None:
        start = Graph(graph, weight=weight)
        super().__init__(
            start, to_alphas(alphas, lambda a: self._resolve(a, lambda: start)), method
        )

    @property
    def alphas(self) -> tuple[Fraction, ...]:
        """The exact values of α, descending."""
        return self._editor.tuning.alphas

    @property
    def n_clusters(self) -> tuple[int, ...]:
        """The number of clusters at each level."""
        return tuple(counts_of(self))

    def cluster_of(self, vertex: Hashable, alpha: Alpha | None = None) -> int | tuple[int, ...]:
        """The lasting id of a vertex's cluster.

        Parameters
        ----------
        vertex : vertex
        alpha : one of `alphas`, optional

        Returns
        -------
        int or tuple of int
            Without `alpha`, a tuple with one id for each level.

        Raises
        ------
        UnknownVertexError
            If a vertex is not in the graph.
        ValueError
            If `alpha` is not one of the levels.

        Examples
        --------
        >>> import cutclust as cc
        >>> live = cc.DynamicHierarchy(cc.Graph.from_edges([(0, 1, 3), (1, 2, 1)]), [2, "1/2"])
        >>> live.cluster_of(2), live.cluster_of(2, alpha=2)
        ((1, 0), 1)
        """
        with self._editor:
            if alpha is not None:
                return self._editor.cluster_of(vertex, self._level(alpha))
            return tuple(
                self._editor.cluster_of(vertex, level) for level in range(len(self.alphas))
            )

    def members(self, vertex: Hashable, alpha: Alpha) -> set[Hashable]:
        """The vertices in the same cluster as `vertex`.

        Parameters
        ----------
        vertex : vertex
        alpha : one of `alphas`

        Returns
        -------
        set

        Raises
        ------
        UnknownVertexError
            If a vertex is not in the graph.
        ValueError
            If `alpha` is not one of the levels.

        Examples
        --------
        >>> import cutclust as cc
        >>> live = cc.DynamicHierarchy(cc.Graph.from_edges([(0, 1, 3), (1, 2, 1)]), [2, "1/2"])
        >>> live.members(0, 2)
        {0, 1}
        """
        with self._editor:
            return set(self._editor.members(vertex, self._level(alpha)))

    def clustering(self, alpha: Alpha) -> Clustering:
        """A snapshot of one level.

        Parameters
        ----------
        alpha : one of `alphas`

        Returns
        -------
        Clustering

        Raises
        ------
        ValueError
            If `alpha` is not one of the levels.

        Examples
        --------
        >>> import cutclust as cc
        >>> live = cc.DynamicHierarchy(cc.Graph.from_edges([(0, 1, 3), (1, 2, 1)]), [2, "1/2"])
        >>> live.clustering(2).clusters()
        [{0, 1}, {2}]
        """
        with self._editor:
            return self._clustering(self._level(alpha))

    def best(self, metric: Metric = "modularity") -> Clustering:
        """The best of the present levels, as `Hierarchy.best` picks it.

        Parameters
        ----------
        metric : str or callable
            As for `Hierarchy.best`.

        Returns
        -------
        Clustering

        Raises
        ------
        ValueError
            If the metric is not known.

        Examples
        --------
        >>> import cutclust as cc
        >>> path = cc.Graph.from_edges([("a", "b", 3), ("b", "c", 1), ("c", "d", 3)])
        >>> cc.DynamicHierarchy(path, [9, 1, 0]).best().alpha
        Fraction(1, 1)
        """
        return self.hierarchy().best(metric)

    def add_level(self, alpha: Alpha) -> None:
        """Add a level. The next finer and coarser levels spare it most of its flows.

        Parameters
        ----------
        alpha : number or str

        Raises
        ------
        ValueError
            If α is negative, or is a level already.

        Examples
        --------
        >>> import cutclust as cc
        >>> live = cc.DynamicHierarchy(cc.Graph.from_edges([(0, 1, 3), (1, 2, 1)]), [2, "1/2"])
        >>> live.add_level(9)
        >>> live.n_clusters
        (3, 2, 1)
        """
        with self._editor:
            value = self._resolve(alpha, self.graph)
            if value in self.alphas:
                raise ValueError(f"there is already a level at alpha = {value}")
            self._editor.add_level(*self._with_level(value))

    def remove_level(self, alpha: Alpha) -> None:
        """Remove a level.

        Parameters
        ----------
        alpha : one of `alphas`

        Raises
        ------
        ValueError
            If `alpha` is not one of the levels, or is the only one.

        Examples
        --------
        >>> import cutclust as cc
        >>> live = cc.DynamicHierarchy(cc.Graph.from_edges([(0, 1, 3), (1, 2, 1)]), [2, "1/2"])
        >>> live.remove_level(2)
        >>> live.alphas
        (Fraction(1, 2),)
        """
        with self._editor:
            level = self._level(alpha)
            if len(self.alphas) == 1:
                raise ValueError("the only level cannot be removed; add another first")
            self._editor.remove_level(self._editor.tuning.without(level), level)

    def _level(self, alpha: Alpha) -> int:
        value = to_alpha(alpha)
        if value not in self.alphas:
            levels = ", ".join(map(str, self.alphas))
            raise ValueError(f"there is no level at alpha = {value}; the levels are {levels}")
        return self.alphas.index(value)

    def __repr__(self) -> str:
        return f"DynamicHierarchy(alphas=[{', '.join(map(str, self.alphas))}], {self._summary()})"
