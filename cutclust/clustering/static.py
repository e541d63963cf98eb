"""The cut clustering of a fixed graph, and the cheapest set of one vertex."""

from collections.abc import Hashable
from typing import Any

from cutclust._exact.alpha import Alpha, is_auto, to_alpha
from cutclust._utils.threads import thread_count
from cutclust.clustering import _static
from cutclust.clustering.hierarchy.search import best_level, resolve_alpha
from cutclust.clustering.result import Clustering, clustering_of
from cutclust.clustering.rooms import rate_for
from cutclust.graph import GraphLike, as_graph, csr_of
from cutclust.graph.attributes import WeightName
from cutclust.graph.vertex_weights import to_vertex_weights
from cutclust.stats import Stats


def cut_clustering(
    graph: GraphLike,
    alpha: Alpha,
    *,
    vertex_weights: Any = None,
    weight: WeightName = "weight",
    n_jobs: int | None = 1,
) -> Clustering:
    """Cluster a graph by minimum cuts.

    The *cheapest set* of a vertex is the smallest set S around it that minimises cut(S) + α·|S|.
    The largest of these sets are the clusters. The result is unique.

    Parameters
    ----------
    graph : Graph, or anything that `Graph` takes
    alpha : int, float, Fraction, Decimal or str
        Zero or more. Lower values give coarser clusterings; 0 gives the connected components.
        ``"auto"`` takes ``cut_hierarchy(graph).best()``.
    vertex_weights : sequence, mapping or "degree", optional
        Makes |S| the total weight of S. A sequence is aligned with the graph's names.
    weight : str or None
        The edge attribute that holds the weights, as for `Graph`.
    n_jobs : int
        Threads to use; -1 is one for each core. Only `stats` depends on it.

    Returns
    -------
    Clustering

    Raises
    ------
    ValueError
        If a weight or α is negative or not finite.
    OverflowError
        If the weights are too large for exact arithmetic.

    Examples
    --------
    >>> from cutclust import Graph
    >>> triangles = Graph.from_edges([(0, 1), (1, 2), (2, 0), (2, 3), (3, 4), (4, 5), (5, 3)])
    >>> cut_clustering(triangles, "1/2").clusters()
    [{0, 1, 2}, {3, 4, 5}]
    """
    graph = as_graph(graph, weight)
    weights = to_vertex_weights(graph, vertex_weights)
    n_threads = thread_count(n_jobs, graph.n_edges)
    if is_auto(alpha):
        return best_level(graph, weights, n_threads)
    value = to_alpha(alpha)
    rooms = _static.rooms_of(rate_for(graph, value, weights), weights)
    owners, flows, arc_scans = _static.cluster(csr_of(graph), *rooms, n_threads=n_threads)
    return clustering_of(csr_of(graph).names, owners, value, weights, Stats(flows, arc_scans))


def community(
    graph: GraphLike,
    vertex: Hashable,
    alpha: Alpha,
    *,
    vertex_weights: Any = None,
    weight: WeightName = "weight",
) -> set[Hashable]:
    """The *cheapest set* of a vertex: the smallest set S around it that minimises cut(S) + α·|S|.

    The largest of these sets are the clusters of `cut_clustering`. Despite its name, this has
    nothing to do with `cut_communities`.

    After the first call on a `Graph`, the cost follows the neighbourhood that the flow reaches and
    not the size of the graph. `vertex_weights` add one pass over the vertices.

    Parameters
    ----------
    graph : Graph, or whatever `Graph` takes
    vertex : vertex
    alpha : number or str
    vertex_weights, weight
        As for `cut_clustering`.

    Returns
    -------
    set

    Raises
    ------
    UnknownVertexError
        If a vertex is not in the graph.
    ValueError
        If a weight or α is negative or not finite.

    Examples
    --------
    >>> from cutclust import Graph
    >>> path = Graph.from_edges([(0, 1, 2), (1, 2, 1)])
    >>> community(path, 0, 1), community(path, 1, 1)
    ({0}, {0, 1})
    """
    graph = as_graph(graph, weight)
    csr = csr_of(graph)
    source = csr.names.number(vertex)
    weights = to_vertex_weights(graph, vertex_weights)
    value = resolve_alpha(graph, alpha, weights)
    rooms = _static.rooms_of(rate_for(graph, value, weights), weights)
    try:
        finder = csr.workspaces.pop()
    except IndexError:
        finder = _static.CommunityFinder(csr)
    members, _ = finder.find(csr, source, *rooms)
    csr.workspaces.append(finder)  # not after an exception, which leaves it half used
    return set(csr.names.take(members))
