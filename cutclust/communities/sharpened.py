"""`sharpen`: the graph in which edges between groups weigh almost nothing."""

from cutclust._exact.limits import SHARP_STEP
from cutclust._utils.arrays import frozen
from cutclust._utils.threads import thread_count
from cutclust.communities._sharpen import sharp_weights
from cutclust.graph import Graph, GraphLike, as_graph, csr_of, graph_of
from cutclust.graph.attributes import WeightName
from cutclust.graph.csr import Csr


def sharpen(graph: GraphLike, *, weight: WeightName = "weight", n_jobs: int | None = 1) -> Graph:
    """The same vertices and edges, weighted by how much of their neighbourhoods the ends share.

    For an edge u–v of weight w, let c = 2w + Σₓ min(w(u, x), w(v, x)), a = deg(u) + w and
    b = deg(v) + w, each rounded down to a power of √2. The new weight is (c / √(ab))⁸, kept between
    2⁻³⁰ and 1. Another unit of weight can move an edge by a step, unless it differs by a power of
    2.

    Parameters
    ----------
    graph : Graph, or anything that `Graph` takes
    weight, n_jobs : optional
        As for `cut_clustering`.

    Returns
    -------
    Graph

    Raises
    ------
    ValueError
        If a weight is negative or not finite.

    Examples
    --------
    >>> kite = Graph.from_edges([(0, 1), (1, 2), (2, 0), (2, 3)])
    >>> [str(weight) for _, _, weight in sharpen(kite).edges()]
    ['1', '1/4', '1/4', '1/16']
    """
    graph = as_graph(graph, weight)
    return sharpened(graph, thread_count(n_jobs, graph.n_edges))[0]


def sharpened(graph: Graph, n_threads: int) -> tuple[Graph, bool]:
    """Also says whether the graph has a triangle. The two graphs share all but their weights."""
    csr = csr_of(graph)
    weights, degrees, has_triangle = sharp_weights(csr, n_threads)
    rows = csr.names, csr.indptr, csr.heads, csr.mates, frozen(weights), frozen(degrees)
    return graph_of(Csr(*rows, int(degrees.max(initial=0)), SHARP_STEP, False)), has_triangle
