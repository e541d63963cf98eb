"""The tuning with which a graph under edit starts, and its saved form."""

from collections.abc import Sequence
from fractions import Fraction

import numpy as np

from cutclust._exact.grid import Grid
from cutclust._exact.limits import DEGREE_LIMIT, MAX_VERTICES
from cutclust._exact.rates import Rate, exact_rate
from cutclust._exact.tuning import Size, Tuning, tune
from cutclust.editing.regridding import saved_floor
from cutclust.graph import Graph, csr_of
from cutclust.saving import State, item, items, require
from cutclust.saving.checks import saved_alphas


def first_tuning(
    graph: Graph, alphas: Sequence[Fraction] = (Fraction(0),), is_sharpened: bool = False
) -> Tuning:
    """The default leaves the weights unscaled."""
    return tune(csr_of(graph).grid, alphas, _size_of(graph), is_sharpened)


def _size_of(graph: Graph) -> Size:
    csr = csr_of(graph)
    degree, total = csr.max_degree * csr.resolution, int(csr.degrees.sum()) // 2 * csr.resolution
    neighbours, largest = np.diff(csr.indptr).max(initial=0), csr.weights.max(initial=0)
    return Size(csr.n_vertices, degree, total, int(neighbours), int(largest) * csr.resolution)


def tuning_state(tuning: Tuning) -> State:
    return {
        "alphas": tuning.alphas,
        "noise": tuning.grid.noise,
        "scales": [rate.scale for rate in tuning.rates],
        "rooms": [rate.exact for rate in tuning.rates],
        "vertex_limit": tuning.vertex_limit,
    }


def saved_tuning(state: State, graph: Graph, is_sharpened: bool = False) -> Tuning:
    """The very tuning, so that a restored object rounds at the same moments as the original."""
    grid = Grid(graph.resolution, item(state, "noise", Fraction))
    alphas, limit = saved_alphas(state), item(state, "vertex_limit", int)
    require(grid.noise >= 0, "noise")
    require(graph.n_vertices <= limit <= MAX_VERTICES, "vertex_limit")
    scales, rooms = (items(state, key, int, len(alphas)) for key in ("scales", "rooms"))
    size, rates = _size_of(graph), tuple(map(Rate, scales, rooms))
    tuning = Tuning(
        grid, alphas, rates, limit, is_sharpened, saved_floor(state, grid, size.largest)
    )
    for alpha, scale, room in zip(alphas, scales, rooms, strict=True):
        require(0 < scale <= DEGREE_LIMIT // max(tuning.cut_degree(size), 1), "scales")
        require(0 <= room <= DEGREE_LIMIT, "rooms")
        meant = exact_rate(tuning.in_steps(alpha), limit)
        is_capped = room == meant.exact == DEGREE_LIMIT
        require(is_capped or exact_rate(Fraction(room, scale), limit) == meant, "rooms")
    return tuning
