"""Positions for a small graph, with the vertices of a cluster close together."""

import numpy as np
import scipy.linalg
import scipy.sparse
from numpy.typing import NDArray
from scipy.sparse.csgraph import shortest_path
from scipy.spatial.distance import cdist

from cutclust.graph import Graph, csr_of
from cutclust.partition import Labels

_ROUNDS = 120
_BETWEEN_CLUSTERS = 2.5  # the length of such an edge; one inside a cluster has the length 1


def layout(graph: Graph, labels: Labels) -> NDArray[np.float64]:
    """Distances in the plane follow those along the edges. Needs O(n²) memory.

    Classical scaling gives the start, and stress majorisation with the weights 1 / distance²
    improves it.
    """
    n = graph.n_vertices
    if n < 3:
        return np.column_stack([np.arange(n, dtype=np.float64), np.zeros(n)])
    tails, heads, _ = csr_of(graph).edge_arrays()
    grouped = np.bincount(labels)[labels] > 1
    apart = (labels[tails] != labels[heads]) & grouped[tails] & grouped[heads]
    lengths = np.where(apart, _BETWEEN_CLUSTERS, 1.0)
    wanted = shortest_path(
        scipy.sparse.csr_array((lengths, (tails, heads)), (n, n)), directed=False
    )
    connected = np.isfinite(wanted)
    wanted[~connected] = 0.7 * wanted[connected].max() + _BETWEEN_CLUSTERS

    squares = wanted**2
    centred = squares.mean(axis=0) + squares.mean(axis=1)[:, None] - squares.mean() - squares
    values, vectors = np.linalg.eigh(centred / 2)
    points: NDArray[np.float64] = vectors[:, -1:-3:-1] * np.sqrt(np.abs(values[-1:-3:-1]))
    points += np.random.default_rng(0).normal(0, 0.05, (n, 2))  # parts twins

    np.fill_diagonal(wanted, np.inf)
    stiffness = wanted**-2
    inverse = scipy.linalg.inv(np.diag(stiffness.sum(axis=1)) - stiffness + 1 / n)
    for _ in range(_ROUNDS):
        pull = 1 / (wanted * np.maximum(cdist(points, points), 1e-9))
        points = inverse @ (pull.sum(axis=1)[:, None] * points - pull @ points)
    return points
