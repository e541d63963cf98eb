"""The communities of a fixed graph."""

from collections.abc import Iterable

from cutclust._exact.alpha import Alpha, is_auto, to_alpha
from cutclust._utils.threads import thread_count
from cutclust._utils.warn import warn
from cutclust.clustering.dynamic.choice import Choice
from cutclust.clustering.hierarchy.levels import TrivialClusteringWarning
from cutclust.communities.result import Communities, Settings
from cutclust.communities.search import Search
from cutclust.graph import Graph, GraphLike, as_graph
from cutclust.graph.attributes import WeightName

RESOLUTIONS = ("16", "8", "4", "2", "1", "1/2", "1/4", "1/8", "1/16")
NO_TRIANGLE = "the graph has no triangles, so its cores rest on weights and degrees alone"
NO_CORE = "there is no core of {} or more vertices, so each connected component is one community"


def cut_communities(
    graph: GraphLike,
    alpha: Alpha = "auto",
    min_core: int = 4,
    *,
    resolution: Alpha = 1,
    weight: WeightName = "weight",
    n_jobs: int | None = 1,
) -> Communities:
    """Find the groups in a graph. The result depends on no seed, and on no order of the input.

    The *cores* are the clusters of at least `min_core` vertices in the cut clustering of
    ``sharpen(graph)``. The other vertices then choose among their neighbours' groups, and groups
    with a strong bond merge. Every community is connected.

    Parameters
    ----------
    graph : Graph, or anything that `Graph` takes
    alpha : int, float, Fraction, Decimal or str
        At which the sharpened graph is cut; lower values give larger cores. ``"auto"`` chooses a
        power of two.
    min_core : int
        At least 1.
    resolution : int, float, Fraction, Decimal or str
        From 1/256 to 256. As for modularity, values above 1 give finer communities.
    weight, n_jobs : optional
        As for `cut_clustering`.

    Returns
    -------
    Communities

    Raises
    ------
    ValueError
        If a weight or α is negative, or `min_core` or `resolution` is out of range.
    OverflowError
        If the weights are too large for exact arithmetic.

    Warns
    -----
    TrivialClusteringWarning
        If α is to be chosen, and the graph has no core or no triangle.

    See Also
    --------
    community_levels : Coarser and finer results.
    DynamicCommunities : The same result, kept up to date under edits.

    Examples
    --------
    >>> from itertools import combinations
    >>> from cutclust import Graph
    >>> edges = [*combinations("abcd", 2), *combinations("wxyz", 2), ("d", "w"), ("z", "!")]
    >>> found = cut_communities(Graph.from_edges(edges))
    >>> ["".join(sorted(community)) for community in found.clusters()]
    ['abcd', '!wxyz']
    """
    graph, settings = as_graph(graph, weight), Settings.checked(min_core, resolution)
    value = None if is_auto(alpha) else to_alpha(alpha)
    search = Search(graph, thread_count(n_jobs, graph.n_edges))
    if value is not None:
        return search.at(value, settings)
    found = search.best(settings)
    if note := note_on(found, search.has_triangle):
        warn(note, TrivialClusteringWarning)
    return found


def community_levels(
    graph: GraphLike,
    resolutions: Iterable[Alpha] = RESOLUTIONS,
    min_core: int = 4,
    *,
    weight: WeightName = "weight",
    n_jobs: int | None = 1,
) -> list[Communities]:
    """`cut_communities` at each of several resolutions, with α chosen for each.

    The runs share the sharpened graph and its cuts. Their results need not be nested.

    Parameters
    ----------
    graph : Graph, or anything that `Graph` takes
    resolutions : iterable
        By default the powers of two from 16, the finest, down to 1/16.
    min_core, weight, n_jobs : optional
        As for `cut_communities`.

    Returns
    -------
    list of Communities
        In the order of `resolutions`. They need not be nested.

    Raises
    ------
    ValueError
        If a weight is negative, or `min_core` or a resolution is out of range.

    Examples
    --------
    >>> from itertools import combinations
    >>> from cutclust import Graph
    >>> edges = [*combinations("abcde", 2), *combinations("vwxyz", 2), ("d", "v"), ("e", "w")]
    >>> [level.n_clusters for level in community_levels(Graph.from_edges(edges), [1, "1/16"])]
    [2, 1]
    """
    graph = as_graph(graph, weight)
    if isinstance(resolutions, str | bytes) or not isinstance(resolutions, Iterable):
        raise TypeError(f"resolutions must be a list, such as [2, 1, '1/2'], not {resolutions!r}")
    levels = [Settings.checked(min_core, resolution) for resolution in resolutions]
    return list(map(Search(graph, thread_count(n_jobs, graph.n_edges)).best, levels))


def stream_choice(min_core: int = 4, resolution: Alpha = 1) -> Choice:
    """One moment would not do: a school's contacts at lunch are unlike those in its lessons."""
    settings = Settings.checked(min_core, resolution)
    return Choice(lambda graph: Search(graph, 1).best(settings).alpha, 7)


def afresh(graph: Graph, like: Communities) -> Communities:
    """A fresh run with the settings of another result."""
    return cut_communities(graph, like.alpha, like.min_core, resolution=like.resolution)


def note_on(found: Communities, has_triangle: bool) -> str | None:
    """Why the result says little about the graph, if so."""
    if not found.is_core.any():
        return NO_CORE.format(found.min_core)
    return None if has_triangle else NO_TRIANGLE
