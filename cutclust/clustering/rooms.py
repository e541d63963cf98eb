"""α and the vertex weights, as the integer room that each vertex has in a flow."""

from collections.abc import Mapping
from fractions import Fraction
from typing import Any

from cutclust._exact.rates import Rate, exact_rate, too_fine
from cutclust._exact.weights import DEGREE_LIMIT, Weights, frozen, to_weights
from cutclust.graph import Graph
from cutclust.partition.labels import in_order


def to_vertex_weights(graph: Graph, weights: Any) -> Weights | None:
    """Check a caller's `vertex_weights`: None, "degree", a mapping by name, or aligned values."""
    if weights is None:
        return None
    if isinstance(weights, str):
        if weights != "degree":
            raise ValueError(f"vertex_weights must be numbers or 'degree', not {weights!r}")
        return Weights(graph._degrees, graph.resolution, graph._rounded)
    if isinstance(weights, Mapping):
        weights = in_order(graph._names, weights, "weight")
    if not hasattr(weights, "__len__") or len(weights) != graph.n_vertices:
        raise ValueError(f"vertex_weights needs one value for each of {graph.n_vertices} vertices")
    checked = to_weights(weights, lambda v: f"the weight of vertex {graph.names[v]!r}")
    frozen(checked.units)
    return checked


def rate_for(graph: Graph, alpha: Fraction, weights: Weights | None) -> Rate:
    """The rate for one graph; OverflowError if exact input cannot be solved exactly."""
    ratio = alpha * (weights.resolution if weights else 1) / graph.resolution
    rate = exact_rate(ratio, int(weights.units.sum()) if weights else graph.n_vertices)
    scale = largest_scale(graph)
    if rate.scale <= scale:
        return rate
    if not may_round(graph, weights):
        raise too_fine(alpha)
    return Rate(scale, 0, float(min(ratio * scale, Fraction(DEGREE_LIMIT))))


def largest_scale(graph: Graph) -> int:
    return DEGREE_LIMIT // max(graph._max_degree, 1)


def may_round(graph: Graph, weights: Weights | None) -> bool:
    """Whether the input was rounded already, so that rooms may be too."""
    return graph._rounded or (weights is not None and weights.rounded)
