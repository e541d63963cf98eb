"""`Hierarchy`: nested cut clusterings as one tree."""

import bisect
import math
import operator
import sys
from collections.abc import Callable, Hashable, Iterator, Sequence
from fractions import Fraction
from typing import Any, TypeAlias, overload

import numpy as np
from numpy.typing import NDArray

from cutclust import metrics
from cutclust._exact.alpha import Alpha, is_auto, to_alpha, well_inside
from cutclust._exact.scalars import whole_number
from cutclust._exact.units import Weights
from cutclust._utils.arrays import Int32Array
from cutclust._utils.extras import frame_of
from cutclust._utils.warn import warn
from cutclust.clustering import _static
from cutclust.clustering.hierarchy.cluster import Cluster, alpha_range, node_of
from cutclust.clustering.hierarchy.table import level_table
from cutclust.clustering.result import Clustering, clustering_of, saved_vertex_weights
from cutclust.clustering.rooms import alpha_for, rate_for
from cutclust.dendrogram import Dendrogram
from cutclust.dendrogram.merges import dendrogram_of
from cutclust.forest import Forest, Nested
from cutclust.forest.nested import saved_forest
from cutclust.graph import Graph, csr_of
from cutclust.graph.undirected import without_loops
from cutclust.partition import Partition, partition_of
from cutclust.saving import Savable, State, array, item, require
from cutclust.saving.checks import saved_alphas
from cutclust.stats import Stats

Metric: TypeAlias = str | Callable[[Graph, Clustering], float]

# With the sign that makes higher better.
METRICS: dict[str, tuple[Callable[[Graph, Nested], Any], int]] = {
    "modularity": (metrics.modularity, 1),
    "coverage": (metrics.coverage, 1),
    "performance": (metrics.performance, 1),
    "conductance": (metrics.conductance, -1),
    "expansion": (metrics.expansion, -1),
}
ALL_TRIVIAL = (
    "every level is trivial: each has only singletons, or all edges in one cluster, "
    "so cut clustering finds no clusters in this graph"
)
TRY_OTHERS = "; try paris, which always gives a full dendrogram, or cut_communities"
_HIGHEST = Fraction(sys.float_info.max)


class TrivialClusteringWarning(UserWarning):
    """A best level was asked for, but no level says anything about the graph."""


class Hierarchy(Nested, Savable, kind="Hierarchy"):
    """Nested cut clusterings of one graph, finest first; ``h[i]`` is that at ``h.alphas[i]``.

    It is stored as a tree, in O(n) beside the graph. Each level that is asked for takes O(n).

    Examples
    --------
    >>> import cutclust as cc
    >>> path = cc.Graph.from_edges([("a", "b", 3), ("b", "c", 1), ("c", "d", 3)])
    >>> [level.n_clusters for level in cc.cut_hierarchy(path)]
    [4, 2, 1]
    """

    _graph: Graph
    _vertex_weights: Weights | None
    _representatives: Int32Array  # per node of the forest
    _alphas: tuple[Fraction, ...]
    _stats: Stats
    _is_complete: bool

    def __init__(self) -> None:
        raise TypeError("a Hierarchy comes from cut_hierarchy")

    @property
    def alphas(self) -> tuple[Fraction, ...]:
        """Each level's α, descending. In a complete hierarchy, the lowest at which it holds."""
        return self._alphas

    @property
    def names(self) -> Sequence[Hashable]:
        """The vertices."""
        return self._graph.names

    @property
    def stats(self) -> Stats:
        """The work that went into all levels together."""
        return self._stats

    @property
    def is_complete(self) -> bool:
        """Whether this is every level of the graph, and not those at given values of α."""
        return self._is_complete

    def __len__(self) -> int:
        return len(self._alphas)

    @overload
    def __getitem__(self, level: int) -> Clustering: ...
    @overload
    def __getitem__(self, level: slice) -> list[Clustering]: ...
    def __getitem__(self, level: int | slice) -> Clustering | list[Clustering]:
        if isinstance(level, slice):
            return [self[i] for i in range(len(self))[level]]
        level = self._checked(level)
        return self._clustering(level, self._alphas[level])

    def __iter__(self) -> Iterator[Clustering]:
        return (self[level] for level in range(len(self)))

    def at(self, alpha: Alpha) -> Clustering:
        """The clustering at one α.

        Parameters
        ----------
        alpha : number or str
            Any α if the hierarchy is complete, and otherwise one of its `alphas`.

        Returns
        -------
        Clustering

        Raises
        ------
        ValueError
            If the hierarchy does not hold that α.

        Examples
        --------
        >>> import cutclust as cc
        >>> path = cc.Graph.from_edges([("a", "b", 3), ("b", "c", 1), ("c", "d", 3)])
        >>> cc.cut_hierarchy(path).at(0.7).labels.tolist()
        [0, 0, 1, 1]
        """
        if is_auto(alpha):
            return self.best()
        return self._clustering(self._level_at(alpha), to_alpha(alpha))

    def best(self, metric: Metric = "modularity") -> Clustering:
        """The level that scores best; the finest, among equals.

        Trivial levels, with only singletons or with all edges in one cluster, do not compete. If
        there are no others, the best of them is returned with a `TrivialClusteringWarning`. In a
        complete hierarchy the result's `alpha` is a short number well inside its `alpha_range`.

        Parameters
        ----------
        metric : str or callable
            The highest "modularity", "coverage" or "performance", the lowest "conductance" or
            "expansion", or the highest ``metric(graph, clustering)``.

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
        >>> cc.cut_hierarchy(path).best().labels.tolist()
        [0, 0, 1, 1]
        """
        level = self._best_level(metric)
        if self._trivial_levels()[level]:
            advice = "" if self._is_complete else " at these values of alpha"
            warn(ALL_TRIVIAL + advice + TRY_OTHERS, TrivialClusteringWarning)
        if not self._is_complete:
            return self[level]
        span = alpha_range(self._alphas, range(level, level + 1), True)
        return self._clustering(level, well_inside(*span))

    def coarsest(self, max_size: int) -> Partition:
        """The largest clusters of at most `max_size` vertices, each from the level that has it.

        A vertex whose finest cluster is too large stays alone.

        Parameters
        ----------
        max_size : int

        Returns
        -------
        Partition

        Raises
        ------
        ValueError
            If `max_size` is below 1.

        Examples
        --------
        >>> from cutclust import cut_hierarchy
        >>> path = Graph.from_edges([(0, 1, 9), (1, 2, 5), (2, 3, 1), (3, 4, 2)])
        >>> cut_hierarchy(path).coarsest(2).clusters()
        [{0, 1}, {2}, {3, 4}]
        """
        nodes = self._forest.nodes_up_to(whole_number(max_size, "max_size", 1))
        return partition_of(self._forest.names, nodes, len(self._forest.parent))

    def clusters(self, level: int | None = None) -> list[Cluster]:
        """The clusters of a level, in the order of its labels.

        Parameters
        ----------
        level : int, optional
            Its index. By default, each cluster of any level is given once.

        Returns
        -------
        list of Cluster

        Raises
        ------
        IndexError
            If there is no such level.

        Examples
        --------
        >>> import cutclust as cc
        >>> path = cc.Graph.from_edges([("a", "b", 3), ("b", "c", 1), ("c", "d", 3)])
        >>> [sorted(cluster) for cluster in cc.cut_hierarchy(path).clusters(1)]
        [['a', 'b'], ['c', 'd']]
        """
        forest = self._forest
        if level is None:
            nodes = np.flatnonzero(forest.birth < forest.death).tolist()
        else:
            nodes = list(dict.fromkeys(forest.nodes_at(self._checked(level)).tolist()))
        return list(map(self._cluster, nodes))

    def cluster_of(self, vertex: Hashable, alpha: Alpha) -> Cluster:
        """The cluster that holds `vertex` at `alpha`.

        Parameters
        ----------
        vertex : vertex
        alpha : number or str
            As for `at`.

        Returns
        -------
        Cluster

        Raises
        ------
        UnknownVertexError
            If a vertex is not in the graph.

        Examples
        --------
        >>> import cutclust as cc
        >>> path = cc.Graph.from_edges([("a", "b", 3), ("b", "c", 1), ("c", "d", 3)])
        >>> cc.cut_hierarchy(path).cluster_of("a", 1)
        Cluster(2 vertices, alpha from 1/2 to 3)
        """
        node, level = self._forest.names.number(vertex), self._level_at(alpha)
        while self._forest.death[node] <= level:
            node = int(self._forest.parent[node])
        return self._cluster(node)

    def persistent_clusters(
        self, count: int | None = None, *, min_size: int = 2, disjoint: bool = False
    ) -> list[Cluster]:
        """The clusters that last over the largest factor of α.

        Singletons and whole components, which last for ever, are left out.

        Parameters
        ----------
        count : int, optional
            Give at most this many.
        min_size : int
            Leave out the clusters with fewer vertices.
        disjoint : bool
            Skip a cluster that overlaps an earlier one.

        Returns
        -------
        list of Cluster
            The most persistent comes first, and among equals the larger.

        Examples
        --------
        >>> import cutclust as cc
        >>> path = cc.Graph.from_edges([("a", "b", 3), ("b", "c", 1), ("c", "d", 3)])
        >>> cc.cut_hierarchy(path).persistent_clusters(1)
        [Cluster(2 vertices, alpha from 1/2 to 3)]
        """
        if count is not None and operator.index(count) < 0:
            raise ValueError(f"count must not be negative, but is {count}")
        forest = self._forest
        _, inner = forest.inner_edges(self._graph)
        has_cut = forest.sums(csr_of(self._graph).degrees) > 2 * inner
        nodes = np.flatnonzero((forest.sizes >= max(min_size, 2)) & has_cut).tolist()
        ranked = sorted(map(self._cluster, nodes), key=lambda c: (-c.persistence, -len(c)))
        if not disjoint:
            return ranked[:count]
        chosen: list[Cluster] = []
        taken = np.zeros(len(forest.names), dtype=bool)
        for cluster in ranked:
            vertices = forest.vertices_of(node_of(cluster))
            if len(chosen) != count and not taken[vertices].any():
                taken[vertices] = True
                chosen.append(cluster)
        return chosen

    def to_dendrogram(self) -> Dendrogram:
        """The same tree as binary merges at the height 1/α; each level is a straight cut of it.

        In a complete hierarchy a merge holds for every α below that value; otherwise α is that of
        its finest level. What no level joins is joined at infinite height.

        Returns
        -------
        Dendrogram
            A count of clusters between those of two levels gives no cut clustering.

        Examples
        --------
        >>> from cutclust import cut_hierarchy
        >>> cut_hierarchy(Graph.from_edges([(0, 1, 4), (1, 2, 1)])).to_dendrogram().resolutions
        array([4., 1.])
        """
        heights = [float(min(1 / alpha, _HIGHEST)) if alpha else math.inf for alpha in self._alphas]
        if self._is_complete:
            heights.insert(0, 0.0)
        births = self._forest.birth[self._graph.n_vertices :]
        return dendrogram_of(self._graph, self._forest.parent, np.array(heights)[births])

    def to_frame(self, library: str = "pandas") -> Any:
        """A table with the column ``vertex``, and the labels of each level under ``alpha=...``.

        Parameters
        ----------
        library : {"pandas", "polars", "pyarrow"}

        Returns
        -------
        DataFrame or Table

        Raises
        ------
        ImportError
            If the library is not installed.

        Examples
        --------
        >>> import cutclust as cc
        >>> path = cc.Graph.from_edges([("a", "b", 3), ("b", "c", 1), ("c", "d", 3)])
        >>> list(cc.cut_hierarchy(path, [1, 0]).to_frame().columns)
        ['vertex', 'alpha=1', 'alpha=0']
        """
        levels = {f"alpha={level.alpha}": level.labels.copy() for level in self}
        return frame_of({"vertex": list(self.names), **levels}, library)

    def table(self, max_rows: int | None = 30) -> str:
        """The levels as a table, which is also how a hierarchy prints.

        Parameters
        ----------
        max_rows : int or None
            Beyond this many, the levels that change least are left out.

        Returns
        -------
        str

        Raises
        ------
        ValueError
            If `max_rows` is below 3.

        Examples
        --------
        >>> import cutclust as cc
        >>> path = cc.Graph.from_edges([("a", "b", 3), ("b", "c", 1), ("c", "d", 3)])
        >>> print(cc.cut_hierarchy(path).table())
        level  alpha from  below  clusters  singletons  largest  modularity
            0           3    inf         4           4        1     -0.2551
            1         1/2      3         2           0        2      0.3571  best
            2           0    1/2         1           0        4      0.0000
        """
        if max_rows is not None and operator.index(max_rows) < 3:
            raise ValueError(f"a table needs at least 3 rows, not {max_rows}")
        scores = metrics.modularity(without_loops(self._graph), self)
        best = marked_level(self)
        return level_table(self._forest, self._alphas, self._is_complete, scores, best, max_rows)

    def __repr__(self) -> str:
        return self.table()

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Hierarchy):
            return NotImplemented
        return self._alphas == other._alphas and all(map(operator.eq, self, other))

    def __hash__(self) -> int:
        return hash(self._alphas)

    def _state(self) -> State:
        return {
            "graph": self._graph,
            "vertex_weights": self._vertex_weights and self._vertex_weights._asdict(),
            "parent": self._forest.parent,
            "birth": self._forest.birth,
            "representatives": self._representatives,
            "alphas": self._alphas,
            "stats": self._stats,
            "is_complete": self._is_complete,
        }

    def _restore(self, state: State) -> None:
        self._graph, self._stats = item(state, "graph", Graph), item(state, "stats", Stats)
        self._is_complete = item(state, "is_complete", bool)
        self._alphas = alphas = saved_alphas(state)
        require(alphas[-1] == 0 or not self._is_complete, "alphas")
        n = self._graph.n_vertices
        self._vertex_weights = saved_vertex_weights(state, n)
        self._forest = saved_forest(state, csr_of(self._graph).names, len(alphas))
        n_nodes = len(self._forest.parent)
        self._representatives = array(state, "representatives", np.int32, n_nodes, 0, n)

    def _checked(self, level: int) -> int:
        if not -len(self) <= operator.index(level) < len(self):
            raise IndexError(f"there is no level {level} among {len(self)}")
        return int(level) % len(self)

    def _level_at(self, alpha: Alpha) -> int:
        if is_auto(alpha):
            alpha = self.best().alpha
        value = to_alpha(alpha)
        if not self._is_complete and value not in self._alphas:
            raise ValueError(
                f"there is no level at alpha = {value}; "
                "cut_hierarchy(graph) without alphas has the clustering at every alpha"
            )
        if self._is_complete:
            value = alpha_for(self._graph, value)
        return bisect.bisect_left(self._alphas, -value, key=operator.neg)

    def _cluster(self, node: int) -> Cluster:
        return Cluster(self._forest, self._alphas, self._is_complete, node)

    def _clustering(self, level: int, alpha: Fraction) -> Clustering:
        graph, weights = self._graph, self._vertex_weights
        if self._is_complete and weights and not weights.units.all():
            # Breakpoints do not tell which of several weightless vertices represents a cluster.
            rooms = _static.rooms_of(rate_for(graph, alpha, weights), weights)
            owners = _static.cluster(csr_of(graph), *rooms)[0]
        else:
            owners = self._representatives[self._forest.nodes_at(level)]
        span = (
            alpha_range(self._alphas, range(level, level + 1), True) if self._is_complete else None
        )
        return clustering_of(csr_of(graph).names, owners, alpha, weights, self._stats, span)

    def _trivial_levels(self) -> NDArray[np.bool_]:
        forest = self._forest
        most_edges = forest.level_maxima(forest.inner_edges(self._graph)[0])
        return np.isin(most_edges, [0, self._graph.n_edges])

    def _best_level(self, metric: Metric) -> int:
        if not callable(metric) and metric not in tuple(METRICS):
            raise ValueError(f"unknown metric {metric!r}; choose one of {', '.join(METRICS)}")
        trivial = self._trivial_levels()
        is_real = np.array([not self._is_sliver(level) for level in range(len(self))])
        levels = np.flatnonzero(is_real & (~trivial | trivial[is_real].all()))
        if callable(metric):
            scores = np.array(
                [metric(self._graph, self[i]) for i in levels.tolist()], dtype=np.float64
            )
        else:
            score, sign = METRICS[metric]
            scores = sign * score(without_loops(self._graph), self)[levels]
        return int(levels[np.where(np.isnan(scores), -math.inf, scores).argmax()])

    def _is_sliver(self, level: int) -> bool:
        """Whether a level is so narrow that only the rounding of the weights has made it."""
        if not (level and self._is_complete and csr_of(self._graph).rounded):
            return False
        low, high = self._alphas[level], self._alphas[level - 1]
        return float(high) <= float(low) * 1.000001 and high - low <= 4 * self._graph.resolution


def hierarchy_of(
    graph: Graph,
    vertex_weights: Weights | None,
    forest: Forest,
    representatives: Int32Array,
    alphas: Sequence[Fraction],
    stats: Stats,
    is_complete: bool = False,
) -> Hierarchy:
    result = Hierarchy.__new__(Hierarchy)
    result._graph, result._vertex_weights = graph, vertex_weights
    result._forest, result._representatives = forest, representatives
    result._alphas, result._stats, result._is_complete = tuple(alphas), stats, is_complete
    return result


def graph_under(hierarchy: Hierarchy) -> Graph:
    return hierarchy._graph


def marked_level(hierarchy: Hierarchy) -> int | None:
    """The level that tables and pictures call the best; None if all are trivial."""
    return None if hierarchy._trivial_levels().all() else hierarchy._best_level("modularity")
