"""The tuning with which a graph under edit starts, and its saved form."""

from collections.abc import Sequence
from fractions import Fraction

from cutclust._exact.grid import Grid
from cutclust._exact.limits import DEGREE_LIMIT, MAX_VERTICES
from cutclust._exact.rates import Rate, exact_rate
from cutclust._exact.tuning import Tuning, tune
from cutclust.graph import Graph, csr_of
from cutclust.saving import State, item, items, require
from cutclust.saving.checks import saved_alphas


def first_tuning(graph: Graph, alphas: Sequence[Fraction] = (Fraction(0),)) -> Tuning:
    """The default leaves the weights unscaled."""
    csr = csr_of(graph)
    return tune(csr.grid, alphas, csr.n_vertices, csr.max_degree * csr.resolution)


def tuning_state(tuning: Tuning) -> State:
    return {
        "alphas": tuning.alphas,
        "noise": tuning.grid.noise,
        "scales": [rate.scale for rate in tuning.rates],
        "rooms": [rate.exact for rate in tuning.rates],
        "vertex_limit": tuning.vertex_limit,
    }


def saved_tuning(state: State, graph: Graph) -> Tuning:
    """The very tuning, so that a restored object rounds at the same moments as the original."""
    grid = Grid(graph.resolution, item(state, "noise", Fraction))
    alphas, limit = saved_alphas(state), item(state, "vertex_limit", int)
    require(grid.noise >= 0, "noise")
    require(graph.n_vertices <= limit <= MAX_VERTICES, "vertex_limit")
    scales, rooms = (items(state, key, int, len(alphas)) for key in ("scales", "rooms"))
    for alpha, scale, room in zip(alphas, scales, rooms, strict=True):
        require(0 < scale <= DEGREE_LIMIT // max(csr_of(graph).max_degree, 1), "scales")
        require(0 <= room <= DEGREE_LIMIT, "rooms")
        meant = exact_rate(alpha / grid.resolution, limit)
        is_capped = room == meant.exact == DEGREE_LIMIT
        require(is_capped or exact_rate(Fraction(room, scale), limit) == meant, "rooms")
    return Tuning(grid, alphas, tuple(map(Rate, scales, rooms)), limit)
