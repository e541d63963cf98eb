"""An independent check that a partition is the cut clustering."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from cutclust._exact.alpha import Alpha
from cutclust._exact.limits import DEGREE_LIMIT
from cutclust._exact.rates import rooms_in_fractions
from cutclust._utils.arrays import Int64Array
from cutclust.clustering._verify import Checker
from cutclust.clustering.hierarchy.search import resolve_alpha
from cutclust.clustering.result import Clustering
from cutclust.clustering.rooms import rate_for, ratio_for
from cutclust.graph import GraphLike, as_graph, csr_of
from cutclust.graph.attributes import WeightName
from cutclust.graph.csr import Csr
from cutclust.graph.vertex_weights import to_vertex_weights
from cutclust.partition import Labels, PartitionLike, labels_for
from cutclust.partition.labels import vertex_weights_of


@dataclass(frozen=True, slots=True)
class Verification:
    """The result of `verify`: true if the clustering is right, and a `message` either way.

    Examples
    --------
    >>> import cutclust as cc
    >>> path = cc.Graph.from_edges([("a", "b", 3), ("b", "c", 1), ("c", "d", 3)])
    >>> verdict = cc.verify(path, [0, 0, 0, 0], alpha=1)
    >>> bool(verdict), verdict.ok
    (False, False)
    """

    ok: bool
    message: str

    def __bool__(self) -> bool:
        return self.ok

    def __str__(self) -> str:
        return self.message


def verify(
    graph: GraphLike,
    clustering: PartitionLike,
    *,
    alpha: Alpha | None = None,
    vertex_weights: Any = None,
    canonical: bool = True,
    weight: WeightName = "weight",
) -> Verification:
    """Check that `clustering` is exactly the cut clustering of `graph`.

    It is if each cluster is the cheapest set of one of its vertices. The check has its own max-flow
    code, and takes nothing from the result but the partition.

    Parameters
    ----------
    graph : Graph, or anything that `Graph` takes
    clustering : Clustering, Partition, labels, mapping from name to label, or sets of names
    alpha, vertex_weights : optional
        By default those of the `Clustering`. Any other partition needs `alpha`.
    canonical : bool
        False also accepts ties: each cluster must be a set of least cost for one of its vertices,
        but need not be the smallest. That is what ``method="hartmann"`` keeps, and it is enough
        for the bounds on the cuts inside and around a cluster.
    weight : str or None
        As for `Graph`.

    Returns
    -------
    Verification
        True if the clustering is right, with a message either way.

    Raises
    ------
    TypeError
        If plain labels come without `alpha`.

    Examples
    --------
    >>> from cutclust import Graph
    >>> path = Graph.from_edges([("a", "b", 3), ("b", "c", 1)])
    >>> bool(verify(path, [0, 0, 1], alpha=2))
    True
    >>> print(verify(path, [0, 1, 2], alpha=2))
    the cluster of 'b' is too small: the cheapest set of 'b' also holds 'a'
    >>> [bool(verify(path, [0, 0, 0], alpha=1, canonical=flag)) for flag in (True, False)]
    [False, True]
    """
    graph = as_graph(graph, weight)
    if alpha is None:
        if hasattr(clustering, "cores"):
            raise TypeError("only the cores can be proved: verify(sharpen(graph), result.cores)")
        if not isinstance(clustering, Clustering):
            raise TypeError("alpha= is needed to verify plain labels")
        alpha = clustering.alpha
    try:
        labels = labels_for(csr_of(graph).names, clustering)
    except ValueError as error:
        return Verification(False, f"this is no partition of the graph's vertices: {error}")
    weights = to_vertex_weights(graph, vertex_weights)
    if weights is None and isinstance(clustering, Clustering):
        weights = vertex_weights_of(clustering, graph.names)
    value = resolve_alpha(graph, alpha, weights)
    rate = rate_for(graph, value, weights)
    units = weights.units if weights else np.ones(graph.n_vertices, dtype=np.int64)
    rooms, is_true = rooms_in_fractions(rate, ratio_for(graph, value, weights), units)
    # Where a room is not the true one, a tie over its vertex is none at the true α.
    is_needed = np.ones_like(is_true) if canonical else ~is_true
    if problem := _find_problem(csr_of(graph), labels, rate.scale, rooms, is_needed, canonical):
        return Verification(False, problem)
    what = "the cut clustering" if canonical else "a clustering by minimum cuts"
    return Verification(True, f"this is {what} at alpha = {value}")


def _find_problem(
    csr: Csr,
    labels: Labels,
    scale: int,
    rooms: Int64Array,
    is_needed: NDArray[np.bool_],
    canonical: bool,
) -> str | None:
    tails = csr.tails
    leaving = labels[tails] != labels[csr.heads]
    costs = np.zeros(labels.max(initial=-1) + 1, dtype=object)
    cuts = np.zeros(len(costs), dtype=np.int64)
    np.add.at(cuts, labels[tails[leaving]], csr.weights[leaving])
    np.add.at(costs, labels, rooms.astype(object))
    costs += cuts.astype(object) * scale

    # Ties are shuffled, or a mesh would be proven from one corner.
    shuffled = np.random.default_rng(0).permutation(len(costs))
    order = shuffled[np.argsort(-costs[shuffled], kind="stable")]
    ranks = np.argsort(order)[labels]
    members = np.lexsort((-csr.degrees, ranks)).astype(np.int32)
    starts = np.concatenate([[0], np.cumsum(np.bincount(ranks))]).astype(np.int64)
    checker = Checker(csr, scale, rooms)
    capped = np.minimum(costs[order], 4 * DEGREE_LIMIT).astype(np.int64)  # above any least cost
    failure = checker.first_failure(
        members, starts, labels.astype(np.int32), is_needed.view(np.uint8), capped
    )
    if failure < 0:
        return None

    cluster = members[starts[failure] : starts[failure + 1]]
    community = checker.community(cluster[0])
    name = csr.names.sequence[cluster[0]]
    if (outside := np.setdiff1d(community, cluster)).size:
        return (
            f"the cluster of {name!r} is too small: "
            f"the cheapest set of {name!r} also holds {csr.names.sequence[outside[0]]!r}"
        )
    other = csr.names.sequence[np.setdiff1d(cluster, community)[0]]
    what, its = (
        ("the cheapest set of", "that") if canonical else ("a minimum cut for", "the cheapest set")
    )
    return (
        f"the cluster of {name!r} is {what} none of its {len(cluster)} vertices; "
        f"{its} of {name!r}, for one, does not hold {other!r}"
    )
