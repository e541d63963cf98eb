"""`cut_hierarchy`: cut clusterings at many values of α at once; and α chosen from them."""

from collections.abc import Iterable
from fractions import Fraction
from typing import Any

import numpy as np

from cutclust._exact.alpha import Alpha, is_auto, to_alpha, to_alphas
from cutclust._exact.limits import DEGREE_LIMIT
from cutclust._exact.rates import Rate, largest_scale
from cutclust._exact.units import Weights
from cutclust._utils.arrays import Int32Array
from cutclust._utils.threads import thread_count
from cutclust.clustering.hierarchy._breakpoints import build
from cutclust.clustering.hierarchy.levels import Hierarchy, hierarchy_of
from cutclust.clustering.result import Clustering
from cutclust.clustering.rooms import may_round, rate_for
from cutclust.forest import Forest
from cutclust.graph import Graph, GraphLike, as_graph, csr_of
from cutclust.graph.attributes import WeightName
from cutclust.graph.vertex_weights import to_vertex_weights
from cutclust.stats import Stats


def cut_hierarchy(
    graph: GraphLike,
    alphas: Iterable[Alpha] | None = None,
    *,
    vertex_weights: Any = None,
    weight: WeightName = "weight",
    n_jobs: int | None = 1,
) -> Hierarchy:
    """Nested cut clusterings: all that the graph has, or those at the given values of α.

    Parameters
    ----------
    graph : Graph, or anything that `Graph` takes
    alphas : iterable, optional
        Distinct values, in any order. Without them the result is *complete*: it has every distinct
        clustering, each with the exact range of α on which it holds.
    vertex_weights, weight, n_jobs : optional
        As for `cut_clustering`.

    Returns
    -------
    Hierarchy

    Raises
    ------
    ValueError
        If a weight or α is negative or not finite.
    OverflowError
        If the weights are too large for exact arithmetic.

    Examples
    --------
    >>> triangles = Graph.from_edges([(0, 1), (1, 2), (2, 0), (2, 3), (3, 4), (4, 5), (5, 3)])
    >>> [(str(level.alpha), level.n_clusters) for level in cut_hierarchy(triangles)]
    [('1', 6), ('1/3', 2), ('0', 1)]
    """
    graph = as_graph(graph, weight)
    weights = to_vertex_weights(graph, vertex_weights)
    n_threads = thread_count(n_jobs, graph.n_edges)
    if alphas is None:
        return _complete(graph, weights, n_threads)
    values = to_alphas(alphas, lambda alpha: resolve_alpha(graph, alpha, weights))
    rates = [rate_for(graph, alpha, weights) for alpha in values]
    parent, representatives, _, ends, work = build(csr_of(graph), weights, rates, None, n_threads)
    birth = np.searchsorted(ends, np.arange(len(parent)), side="right").astype(np.int32)
    forest = Forest(csr_of(graph).names, parent, birth, len(values))
    return hierarchy_of(graph, weights, forest, representatives, values, Stats(*work))


def _complete(graph: Graph, weights: Weights | None, n_threads: int) -> Hierarchy:
    # Weightless vertices join others at any α.
    rates = [Rate(1, DEGREE_LIMIT)] if weights and not weights.units.all() else []
    limits = largest_scale(csr_of(graph).max_degree), may_round(graph, weights)
    parent, representatives, splits, _, work = build(
        csr_of(graph), weights, rates, limits, n_threads
    )
    unit = graph.resolution / (weights.resolution if weights else 1)
    breakpoints, birth = _levels_of(splits)
    alphas = [*(value * unit for value in breakpoints), Fraction(0)]

    # Threads number the nodes as they come; this order does not depend on that.
    n = graph.n_vertices
    order = np.concatenate([np.arange(n), n + np.lexsort((representatives[n:], birth[n:]))])
    new_number = np.full(len(order) + 1, -1, dtype=np.int32)
    new_number[order] = np.arange(len(order))
    forest = Forest(csr_of(graph).names, new_number[parent[order]], birth[order], len(alphas))
    return hierarchy_of(
        graph, weights, forest, representatives[order], alphas, Stats(*work), is_complete=True
    )


def _levels_of(splits: Any) -> tuple[list[Fraction], Int32Array]:
    """The distinct breakpoints, descending, and for each node the first level below its own."""
    splitting = np.flatnonzero(splits[:, 1])
    pairs = list(zip(*splits[splitting].T.tolist(), strict=True))
    breakpoints = sorted((Fraction(*pair) for pair in set(pairs)), reverse=True)
    level_below = {value.as_integer_ratio(): i + 1 for i, value in enumerate(breakpoints)}
    birth = np.zeros(len(splits), dtype=np.int32)
    birth[splitting] = [level_below[pair] for pair in pairs]
    return breakpoints, birth


def best_level(graph: Graph, weights: Weights | None, n_threads: int = 1) -> Clustering:
    """What ``alpha="auto"`` means."""
    return _complete(graph, weights, n_threads).best()


def resolve_alpha(graph: Graph, alpha: Alpha, weights: Weights | None) -> Fraction:
    return best_level(graph, weights).alpha if is_auto(alpha) else to_alpha(alpha)
