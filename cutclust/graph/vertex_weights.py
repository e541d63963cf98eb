"""Weights that a caller gives to the vertices of a graph."""

from collections.abc import Mapping
from typing import Any

from cutclust._exact.units import Weights
from cutclust._exact.weights import to_weights
from cutclust._names import by_name, in_order
from cutclust._utils.arrays import frozen
from cutclust.graph.undirected import Graph, csr_of


def to_vertex_weights(graph: Graph, weights: Any) -> Weights | None:
    """Check a caller's `vertex_weights`: None, "degree", a mapping by name, or aligned values."""
    if weights is None:
        return None
    if isinstance(weights, str):
        if weights != "degree":
            raise ValueError(f"vertex_weights must be numbers or 'degree', not {weights!r}")
        return csr_of(graph).grid.holding(csr_of(graph).degrees)
    weights = by_name(weights, csr_of(graph).names)
    if isinstance(weights, Mapping):
        weights = in_order(csr_of(graph).names, weights, "weight")
    if not hasattr(weights, "__len__") or len(weights) != graph.n_vertices:
        raise ValueError(f"vertex_weights needs one value for each of {graph.n_vertices} vertices")
    checked = to_weights(weights, lambda v: f"the weight of vertex {graph.names[v]!r}")
    frozen(checked.units)
    return checked
