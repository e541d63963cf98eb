"""Paris: agglomerative clustering by the distance of node-pair sampling."""

import numbers
from collections.abc import Sequence
from typing import Any

import numpy as np

from cutclust._utils.arrays import Int32Array, Int64Array
from cutclust.dendrogram._chain import agglomerate
from cutclust.dendrogram.merges import Dendrogram, dendrogram_of
from cutclust.graph import Graph, GraphLike, as_graph, csr_of
from cutclust.graph._name_keys import name_keys
from cutclust.graph.attributes import WeightName
from cutclust.graph.vertex_weights import to_vertex_weights

_MAX_VERTICES = 2**30 - 1  # so that every node of the tree has a 32-bit number


def paris(
    graph: GraphLike, *, vertex_weights: Any = "degree", weight: WeightName = "weight"
) -> Dendrogram:
    """Merge the two nearest clusters again and again, and return the tree of these merges.

    The distance between clusters a and b is p(a)·p(b) / p(a, b). Here p(a) is a's share of the
    vertex weights, and p(a, b) is the weight between them over the sum of all degrees. Distances
    are compared exactly, and ties go by name, never by the order of the input. Components join
    last, at infinite distance and the smallest first.

    Parameters
    ----------
    graph : Graph, adjacency matrix or a graph of another library
    vertex_weights : "degree", "uniform", sequence or mapping
        A sequence is aligned with the graph's names. None means "uniform".
    weight : str or None
        The edge attribute that holds the weights.

    Returns
    -------
    Dendrogram

    Raises
    ------
    ValueError
        If a weight is negative or not finite.
    OverflowError
        If the weights are too large for exact arithmetic.

    Examples
    --------
    >>> triangles = Graph.from_edges([(0, 1), (1, 2), (2, 0), (2, 3), (3, 4), (4, 5), (5, 3)])
    >>> tree = paris(triangles)
    >>> tree.heights.round(2).tolist()
    [0.29, 0.29, 0.43, 0.43, 3.5]
    >>> tree.cut(2).clusters()
    [{0, 1, 2}, {3, 4, 5}]
    """
    graph = as_graph(graph, weight)
    n = graph.n_vertices
    if n > _MAX_VERTICES:
        raise OverflowError(f"{n} vertices are more than the limit of {_MAX_VERTICES} for paris")
    masses, leaves = _masses(graph, vertex_weights), _in_order_of_name(graph.names)
    parent, distances, _ = agglomerate(csr_of(graph), masses, leaves=leaves)
    if graph.n_edges:
        distances /= int(masses.sum()) ** 2 / int(csr_of(graph).degrees.sum())
    return dendrogram_of(graph, parent, distances, leaves)


def _in_order_of_name(names: Sequence[Any]) -> Int32Array | None:
    """The numbers of the vertices; None if they are in that order already."""
    if isinstance(names, range) and names.step > 0:
        return None
    kinds = set(map(type, names))
    if any(all(issubclass(kind, each) for kind in kinds) for each in (str, numbers.Real)):
        return np.array(sorted(range(len(names)), key=names.__getitem__), dtype=np.int32)
    return np.argsort(name_keys(names), kind="stable").astype(np.int32)


def _masses(graph: Graph, vertex_weights: Any) -> Int64Array:
    if isinstance(vertex_weights, str) and vertex_weights != "degree":
        if vertex_weights != "uniform":
            raise ValueError(
                f"vertex_weights must be numbers, 'degree' or 'uniform', not {vertex_weights!r}"
            )
        vertex_weights = None
    weights = to_vertex_weights(graph, vertex_weights)
    if weights is None:
        return np.ones(graph.n_vertices, dtype=np.int64)
    if graph.n_edges and not weights.units.any():
        raise ValueError("the vertex weights are all zero, so no distance is defined")
    return weights.units
