"""`cut_hierarchy`: cut clusterings at many values of α at once."""

from collections.abc import Iterable
from fractions import Fraction
from itertools import pairwise
from typing import Any

import numpy as np

from cutclust._numbers import Alpha, to_alpha
from cutclust.clustering._hierarchy import TreeBuilder
from cutclust.clustering.result import Stats
from cutclust.clustering.rooms import rate_for, to_vertex_weights
from cutclust.clustering.tree import Hierarchy
from cutclust.forest import Forest
from cutclust.graph import GraphLike, as_graph


def cut_hierarchy(
    graph: GraphLike, alphas: Iterable[Alpha], *, vertex_weights: Any = None
) -> Hierarchy:
    """The cut clusterings at the given values of α, each found on the contracted finer one."""
    graph = as_graph(graph)
    values = to_alphas(alphas)
    weights = to_vertex_weights(graph, vertex_weights)
    builder = TreeBuilder(graph, weights)
    ends = []
    for alpha in values:
        builder.coarsen(rate_for(graph, alpha, weights))
        ends.append(builder.n_nodes)
    parent, representatives, _, work = builder.result()
    birth = np.searchsorted(ends, np.arange(len(parent)), side="right").astype(np.int32)
    forest = Forest(graph._names, parent, birth, len(values))
    return Hierarchy(forest, representatives, values, weights, Stats(*work))


def to_alphas(alphas: Iterable[Alpha]) -> list[Fraction]:
    """Check the values of α for a hierarchy, and sort them downward."""
    if isinstance(alphas, str | bytes) or not isinstance(alphas, Iterable):
        raise TypeError(f"alphas must be a list of values, such as [1, '1/2'], not {alphas!r}")
    values = sorted(map(to_alpha, alphas), reverse=True)
    if not values:
        raise ValueError("the list of alphas is empty; a hierarchy needs at least one level")
    for higher, lower in pairwise(values):
        if higher == lower:
            raise ValueError(f"alpha = {higher} is given twice")
    return values
