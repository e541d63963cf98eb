"""α and the vertex weights, as the integer room that each vertex has in a flow."""

from fractions import Fraction

from cutclust._exact.alpha import beside_weights
from cutclust._exact.rates import Rate, approximate_rate, exact_rate, largest_scale, too_fine
from cutclust._exact.units import Weights
from cutclust.graph import Graph, csr_of


def alpha_for(graph: Graph, alpha: Fraction) -> Fraction:
    return beside_weights(alpha, graph.resolution, csr_of(graph).rounded)


def ratio_for(graph: Graph, alpha: Fraction, weights: Weights | None) -> Fraction:
    """α in the units of the edge and vertex weights."""
    return alpha_for(graph, alpha) * (weights.resolution if weights else 1) / graph.resolution


def rate_for(graph: Graph, alpha: Fraction, weights: Weights | None) -> Rate:
    """The rate for one graph; OverflowError if exact input cannot be solved exactly."""
    ratio = ratio_for(graph, alpha, weights)
    rate = exact_rate(ratio, int(weights.units.sum()) if weights else graph.n_vertices)
    scale = largest_scale(csr_of(graph).max_degree)
    if rate.scale <= scale:
        return rate
    if not may_round(graph, weights):
        raise too_fine(alpha)
    return approximate_rate(ratio, scale)


def may_round(graph: Graph, weights: Weights | None) -> bool:
    """Whether the input was rounded already, so that rooms may be too."""
    return csr_of(graph).rounded or (weights is not None and weights.rounded)
