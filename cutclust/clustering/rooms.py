"""α and the vertex weights, as the integer room that each vertex has in a flow."""

import math
from collections.abc import Mapping
from fractions import Fraction
from typing import Any, NamedTuple

import numpy as np

from cutclust._numbers import DEGREE_LIMIT, Int64Array, Weights, frozen, round_down, to_weights
from cutclust.graph import Graph
from cutclust.partition import in_order

# Covers the rounding of a few double operations, so that a rounded room is never too small.
ROUND_UP = 1 + 2.0**-50


class Rooms(NamedTuple):
    """With edge weights multiplied by `scale`, vertex v absorbs `each[v]`, or else `uniform`."""

    scale: int
    uniform: int
    each: Int64Array | None = None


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


def uniform_rooms(alpha: Fraction, resolution: Fraction, n_vertices: int) -> Rooms:
    """Rooms that give the same communities as `alpha` in any graph of at most `n_vertices`.

    Two sets tie at a fraction whose denominator is the difference of their sizes, so α can be
    rounded down to such a fraction. A vertex whose room is above its degree belongs to no other
    vertex's community, however large that room is, so rooms can be capped.
    """
    ratio = round_down(alpha / resolution, max(n_vertices, 1))
    return Rooms(ratio.denominator, min(ratio.numerator, DEGREE_LIMIT))


def rooms_for(graph: Graph, alpha: Fraction, weights: Weights | None) -> Rooms:
    """Rooms for one graph; OverflowError if exact input cannot be solved exactly."""
    finest = DEGREE_LIMIT // max(graph._max_degree, 1)
    if weights is None:
        rooms = uniform_rooms(alpha, graph.resolution, graph.n_vertices)
        if rooms.scale > finest:
            raise too_fine(alpha)
        return rooms
    wanted = alpha * weights.resolution / graph.resolution
    ratio = round_down(wanted, max(int(weights.units.sum()), 1))
    if ratio.denominator <= finest:
        factor = min(ratio.numerator, DEGREE_LIMIT)
        capped = np.minimum(weights.units, DEGREE_LIMIT // max(factor, 1) + 1)
        return Rooms(ratio.denominator, 0, np.minimum(capped * factor, DEGREE_LIMIT))
    if not (graph._rounded or weights.rounded):
        raise too_fine(alpha)
    # Rounding up breaks a tie as the exact rooms would: toward the smaller set.
    per_unit = math.nextafter(min(wanted * finest, DEGREE_LIMIT), math.inf) * ROUND_UP
    each = np.minimum(np.ceil(weights.units * per_unit), DEGREE_LIMIT).astype(np.int64)
    return Rooms(finest, 0, each)


def too_fine(alpha: Fraction) -> OverflowError:
    return OverflowError(
        f"alpha = {alpha} is too fine for weights this large: exact arithmetic would pass 2**60; "
        "use an alpha with a smaller denominator, or divide the weights by a constant"
    )
