"""Quality of a clustering on a graph, and agreement between two clusterings.

A clustering may be a result of this package, labels aligned with the graph's names, a mapping from
name to label, or sets of names. The quality scores also take a `Hierarchy` or a `Dendrogram`, and
then return an array with one score per level or straight cut, finest first, for about the cost of
one pass over the edges. `weight` names the edge attribute that holds the weights. A ratio of
nothing to nothing, as on a graph without edges, counts as 0.
"""

import math
from collections.abc import Iterator
from fractions import Fraction
from typing import Any, NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from cutclust._exact.alpha import Alpha, to_alpha
from cutclust._names import Names
from cutclust._utils.arrays import Int64Array
from cutclust._utils.warn import warn
from cutclust._utils.wording import counted
from cutclust.forest import Nested, forest_of
from cutclust.forest.nested import flat_forest
from cutclust.graph import Graph, GraphLike, as_graph, csr_of
from cutclust.graph.attributes import WeightName
from cutclust.graph.undirected import reordered
from cutclust.partition import Partition, PartitionLike, labels_for, named_or_plain
from cutclust.partition.labels import names_of, vertex_weights_of

__all__ = [
    "Guarantee",
    "adjusted_mutual_information",
    "adjusted_rand_index",
    "conductance",
    "coverage",
    "expansion",
    "guarantee",
    "modularity",
    "normalized_mutual_information",
    "performance",
]

_Scored: TypeAlias = "PartitionLike | Nested"


class _Tally:
    """Sizes and weights of every cluster on every level; weights are in the graph's units."""

    def __init__(self, graph: GraphLike, clustering: _Scored, weight: WeightName) -> None:
        graph = as_graph(graph, weight)
        self.is_nested = isinstance(clustering, Nested)
        if isinstance(clustering, Nested):
            self.forest = forest_of(clustering)
            graph = reordered(graph, self.forest.names)
        else:
            self.forest = flat_forest(
                csr_of(graph).names, labels_for(csr_of(graph).names, clustering)
            )
        self.graph: Graph = graph
        self.inner_edges, self.inner_weight = self.forest.inner_edges(graph)
        self.volume = self.forest.sums(csr_of(graph).degrees)
        self.total_volume = csr_of(graph).degrees.sum()
        self.cut = self.volume - 2 * self.inner_weight

    def score(self, per_level: NDArray[np.float64]) -> Any:
        return per_level if self.is_nested else float(per_level[0])

    def worst(self, per_node: NDArray[np.float64], per_cluster: bool) -> Any:
        if not per_cluster:
            return self.score(self.forest.level_maxima(per_node))
        if self.is_nested:
            raise ValueError("per_cluster=True needs one clustering, not a hierarchy")
        return per_node[self.graph.n_vertices :]


def _tell_of_loops(graph: Graph, score: str) -> None:
    if count := csr_of(graph).n_loops:
        warn(f"the {score} leaves out the input's {counted(count, 'self-loop')}")


def _ratio(above: Any, below: Any) -> NDArray[np.float64]:
    result: NDArray[np.float64] = np.zeros(np.shape(above))
    np.divide(above, below, out=result, where=below != 0)
    return result


def modularity(
    graph: GraphLike, clustering: _Scored, *, resolution: float = 1, weight: WeightName = "weight"
) -> Any:
    """The share of weight inside clusters, less `resolution` times what chance would put there.

    Parameters
    ----------
    graph : Graph, or whatever `Graph` takes
    clustering : Partition, labels, mapping, sets of names, Hierarchy or Dendrogram
        Labels are in the order of ``graph.names``. A mapping leads from a name to a label.
    resolution : float
    weight : str, callable or None
        As for `Graph`.

    Returns
    -------
    float, or an array
        An array has one score for each level of a Hierarchy or Dendrogram.

    Raises
    ------
    ValueError
        If the clustering does not cover exactly the vertices.

    Examples
    --------
    >>> modularity(Graph.from_edges([(0, 1), (2, 3)]), [0, 0, 1, 1])
    0.5
    """
    if not 0 <= resolution < math.inf:
        raise ValueError(f"resolution must be a number of zero or more, not {resolution!r}")
    tally = _Tally(graph, clustering, weight)
    _tell_of_loops(tally.graph, "modularity")
    inside = _ratio(2.0 * tally.forest.level_sums(tally.inner_weight), tally.total_volume)
    by_chance = tally.forest.level_sums(_ratio(tally.volume, tally.total_volume) ** 2)
    return tally.score(inside - float(resolution) * by_chance)


def coverage(
    graph: GraphLike, clustering: _Scored, *, weighted: bool = True, weight: WeightName = "weight"
) -> Any:
    """The share of the weight that lies inside clusters.

    Parameters
    ----------
    graph, clustering, weight
        As for `modularity`.
    weighted : bool
        With False it is the share of the edges, as in NetworkX.

    Returns
    -------
    float, or an array
        An array has one score for each level of a Hierarchy or Dendrogram.

    Raises
    ------
    ValueError
        If the clustering does not cover exactly the vertices.

    Examples
    --------
    >>> import cutclust as cc
    >>> path = cc.Graph.from_edges([("a", "b", 3), ("b", "c", 1), ("c", "d", 3)])
    >>> round(cc.metrics.coverage(path, [0, 0, 1, 1]), 3)
    0.857
    """
    tally = _Tally(graph, clustering, weight)
    _tell_of_loops(tally.graph, "coverage")
    inside = tally.forest.level_sums(tally.inner_weight if weighted else tally.inner_edges)
    return tally.score(_ratio(inside, tally.total_volume / 2 if weighted else tally.graph.n_edges))


def performance(graph: GraphLike, clustering: _Scored, *, weight: WeightName = "weight") -> Any:
    """The share of vertex pairs that are an edge inside a cluster or a non-edge between two.

    Parameters
    ----------
    graph, clustering, weight
        As for `modularity`.

    Returns
    -------
    float, or an array
        An array has one score for each level of a Hierarchy or Dendrogram.

    Raises
    ------
    ValueError
        If the clustering does not cover exactly the vertices.

    Examples
    --------
    >>> import cutclust as cc
    >>> path = cc.Graph.from_edges([("a", "b", 3), ("b", "c", 1), ("c", "d", 3)])
    >>> round(cc.metrics.performance(path, [0, 0, 1, 1]), 3)
    0.833
    """
    tally = _Tally(graph, clustering, weight)
    pairs = math.comb(tally.graph.n_vertices, 2)
    inner_pairs = tally.forest.level_sums(_pairs(tally.forest.sizes))
    inner_edges = tally.forest.level_sums(tally.inner_edges)
    return tally.score(_ratio(pairs - inner_pairs - tally.graph.n_edges + 2 * inner_edges, pairs))


def conductance(
    graph: GraphLike,
    clustering: _Scored,
    *,
    per_cluster: bool = False,
    weight: WeightName = "weight",
) -> Any:
    """The largest cut(C) / min(vol(C), vol(V − C)) of a cluster C; lower is better.

    Parameters
    ----------
    graph, clustering, weight
        As for `modularity`.
    per_cluster : bool
        Give an array with the score of each cluster, in the order of their first vertices.

    Returns
    -------
    float, or an array
        An array has one score for each level of a Hierarchy or Dendrogram.

    Raises
    ------
    ValueError
        If the clustering does not cover exactly the vertices.

    Examples
    --------
    >>> import cutclust as cc
    >>> path = cc.Graph.from_edges([("a", "b", 3), ("b", "c", 1), ("c", "d", 3)])
    >>> round(cc.metrics.conductance(path, [0, 0, 1, 1]), 3)
    0.143
    """
    tally = _Tally(graph, clustering, weight)
    _tell_of_loops(tally.graph, "conductance")
    smaller = np.minimum(tally.volume, tally.total_volume - tally.volume)
    return tally.worst(_ratio(tally.cut, smaller), per_cluster)


def expansion(
    graph: GraphLike,
    clustering: _Scored,
    *,
    per_cluster: bool = False,
    weight: WeightName = "weight",
) -> Any:
    """The largest cut(C) / |V − C| of a cluster C; lower is better.

    Parameters
    ----------
    graph, clustering, weight
        As for `modularity`.
    per_cluster : bool
        Give an array with the score of each cluster, in the order of their first vertices.

    Returns
    -------
    float, or an array
        An array has one score for each level of a Hierarchy or Dendrogram.

    Raises
    ------
    ValueError
        If the clustering does not cover exactly the vertices.

    Examples
    --------
    >>> import cutclust as cc
    >>> path = cc.Graph.from_edges([("a", "b", 3), ("b", "c", 1), ("c", "d", 3)])
    >>> cc.metrics.expansion(path, [0, 0, 1, 1])
    0.5
    """
    tally = _Tally(graph, clustering, weight)
    outside = tally.graph.n_vertices - tally.forest.sizes
    return tally.worst(_ratio(tally.cut * float(tally.graph.resolution), outside), per_cluster)


class Guarantee(NamedTuple):
    """The two sides of cut(C) / |V − C| ≤ α ≤ c(P, Q) / min(|P|, |Q|), as exact numbers.

    Attributes
    ----------
    inter : Fraction
        The largest cut(C) / |V − C| of a cluster C, as measured.
    alpha : Fraction
    intra : Fraction or math.inf
        A cut clustering has no cluster that splits into P and Q more cheaply than this: α, or the
        top of the clustering's range of α where that is known. Finding the cheapest split is
        NP-hard, so it is not measured; `cutclust.verify` proves it.

    Examples
    --------
    >>> import cutclust as cc
    >>> path = cc.Graph.from_edges([("a", "b", 3), ("b", "c", 1), ("c", "d", 3)])
    >>> cc.metrics.guarantee(path, cc.cut_clustering(path, 1)).inter
    Fraction(1, 2)
    """

    inter: Fraction
    alpha: Fraction
    intra: Fraction | float


def guarantee(
    graph: GraphLike,
    clustering: PartitionLike,
    *,
    alpha: Alpha | None = None,
    weight: WeightName = "weight",
) -> Guarantee:
    """The quality bounds of a cut clustering.

    For a clustering with vertex weights, sizes are total weights.

    Parameters
    ----------
    graph : Graph, or whatever `Graph` takes
    clustering : Clustering, or any partition
    alpha : number or str, optional
        Needed unless `clustering` knows it.
    weight : str, callable or None
        As for `Graph`.

    Returns
    -------
    Guarantee

    Raises
    ------
    TypeError
        If plain labels come without `alpha`.
    ValueError
        If the clustering does not cover exactly the vertices.

    Examples
    --------
    >>> bounds = guarantee(Graph.from_edges([(0, 1, 3), (1, 2), (2, 3, 3)]), [0, 0, 1, 1], alpha=2)
    >>> print(*bounds)
    1/2 2 2
    """
    if isinstance(clustering, Nested):
        raise TypeError("a guarantee belongs to one clustering; pick a level of the hierarchy")
    if alpha is None and hasattr(clustering, "cores"):
        raise TypeError("only the cores have a guarantee: guarantee(sharpen(graph), result.cores)")
    if alpha is None and (alpha := getattr(clustering, "alpha", None)) is None:
        raise TypeError("alpha= is needed for plain labels")
    value = to_alpha(alpha)
    tally = _Tally(graph, clustering, weight)
    graph, n = tally.graph, tally.graph.n_vertices
    sizes, unit = tally.forest.sizes[n:], graph.resolution
    if weights := vertex_weights_of(clustering, graph.names):
        sizes, unit = tally.forest.sums(weights.units)[n:], unit / weights.resolution
    pairs = set(zip(tally.cut[n:].tolist(), (sizes.sum() - sizes).tolist(), strict=True))
    inter = max((Fraction(cut, outside) for cut, outside in pairs if outside), default=0)
    known = getattr(clustering, "alpha_range", None)
    return Guarantee(inter * unit, value, known[1] if known else value)


def adjusted_rand_index(first: PartitionLike, second: PartitionLike) -> float:
    """Agreement on pairs of vertices: 1 for equal partitions, about 0 by chance.

    Parameters
    ----------
    first, second : Partition, labels, mapping or sets of names
        Of the same vertices.

    Returns
    -------
    float

    Raises
    ------
    ValueError
        If the two cover different vertices.

    Examples
    --------
    >>> adjusted_rand_index([0, 0, 1, 1], "bbaa")
    1.0
    """
    rows, columns, cells = _contingency(first, second)
    in_first, in_second, in_both = (int(_pairs(sizes).sum()) for sizes in (rows, columns, cells))
    pairs = math.comb(int(rows.sum()), 2)
    below = pairs * (in_first + in_second) - 2 * in_first * in_second
    return 2 * (pairs * in_both - in_first * in_second) / below if below else 1.0


def normalized_mutual_information(first: PartitionLike, second: PartitionLike) -> float:
    """Mutual information over the arithmetic mean of the two entropies: 1 for equal partitions.

    Parameters
    ----------
    first, second : Partition, labels, mapping or sets of names
        Of the same vertices.

    Returns
    -------
    float

    Raises
    ------
    ValueError
        If the two cover different vertices.

    Examples
    --------
    >>> import cutclust as cc
    >>> cc.metrics.normalized_mutual_information([0, 0, 1, 1], "bbaa")
    1.0
    """
    rows, columns, cells = _contingency(first, second)
    if len(rows) == len(columns) == len(cells):
        return 1.0
    apart = _entropy(rows) + _entropy(columns)
    return max(0.0, 2 * (apart - _entropy(cells)) / apart)


def adjusted_mutual_information(first: PartitionLike, second: PartitionLike) -> float:
    """Mutual information beyond chance: 1 for equal partitions, about 0 for unrelated ones.

    Unlike the normalized score, it does not rise with the mere number of clusters. It is that of
    Vinh, Epps and Bailey (2010), with the arithmetic mean of the two entropies.

    Parameters
    ----------
    first, second : Partition, labels, mapping or sets of names
        Of the same vertices.

    Returns
    -------
    float

    Raises
    ------
    ValueError
        If the two cover different vertices.

    Examples
    --------
    >>> round(adjusted_mutual_information([0, 0, 0, 1, 1, 1], [0, 0, 1, 1, 2, 2]), 3)
    0.299
    """
    rows, columns, cells = _contingency(first, second)
    if len(rows) == len(columns) == len(cells):
        return 1.0
    if min(len(rows), len(columns)) == 1 or max(len(rows), len(columns)) == rows.sum():
        return 0.0  # every shuffle of the vertices gives the same mutual information
    apart, by_chance = _entropy(rows) + _entropy(columns), _chance_information(rows, columns)
    return (apart - _entropy(cells) - by_chance) / (apart / 2 - by_chance)


def _chance_information(rows: Int64Array, columns: Int64Array) -> float:
    """The mean mutual information of shuffled partitions. Clusters of equal size count alike."""
    from scipy.special import gammaln  # only this score pays for loading it

    n = int(rows.sum())
    log_factorial = gammaln(np.arange(n + 1) + 1)
    sizes, counts = np.unique(columns, return_counts=True)
    total = 0.0
    for a, count in zip(*np.unique(rows, return_counts=True), strict=True):
        # Every size b of a column, with each overlap k that it can have with a row of size a.
        lowest = np.maximum(a + sizes - n, 1)
        lengths = np.minimum(a, sizes) - lowest + 1
        b = np.repeat(sizes, lengths)
        k = np.arange(len(b)) + np.repeat(lowest + lengths - np.cumsum(lengths), lengths)
        log_chance = sum(log_factorial[x] for x in (a, b, n - a, n - b))
        log_chance -= sum(log_factorial[x] for x in (n, k, a - k, b - k, n - a - b + k))
        terms = k / n * np.log(n * k / (a * b)) * np.exp(log_chance)
        total += float(count * (np.repeat(counts, lengths) @ terms))
    return total


def _pairs(sizes: Int64Array) -> Int64Array:
    return sizes * (sizes - 1) // 2


def _entropy(sizes: NDArray[Any]) -> float:
    shares = sizes / sizes.sum()
    return -float(shares @ np.log(shares))


def _contingency(first: PartitionLike, second: PartitionLike) -> tuple[NDArray[Any], ...]:
    """The sizes of the clusters of each, and of their non-empty intersections."""
    # An iterator can be read only once, but a Series must still be one when its names are known.
    first, second = (list(x) if isinstance(x, Iterator) else x for x in (first, second))
    named = named_or_plain(first)
    named = named if isinstance(named, Partition) else named_or_plain(second)
    names = names_of(named) if isinstance(named, Partition) else Names(range(len(named)))
    one, other = labels_for(names, first), labels_for(names, second)
    _, cells = np.unique(one * len(names) + other, return_counts=True)
    return np.bincount(one), np.bincount(other), cells
