"""The integer scales of a dynamic object, and how they follow a graph that outgrows them."""

import math
from collections.abc import Sequence
from fractions import Fraction
from typing import NamedTuple

import numpy as np

from cutclust._exact.rates import Rate, exact_rate, too_fine
from cutclust._exact.weights import (
    DEGREE_LIMIT,
    TOTAL_LIMIT,
    Int64Array,
    Weights,
    power_of_ten_above,
)
from cutclust._names import MAX_VERTICES
from cutclust.graph import Graph
from cutclust.saving import State, item, items, require
from cutclust.saving.savable import saved_alphas

_GROWTH = 256  # how much a rounded graph may grow before its grid has to coarsen again
_TOLERANCE = 16  # in steps of the coarsest rounding so far


class Grid(NamedTuple):
    """Weights are multiples of `resolution`. `noise` is the coarsest rounding so far, or 0."""

    resolution: Fraction
    noise: Fraction = Fraction(0)

    @property
    def tolerance(self) -> int:
        """A subtraction that misses an edge's weight by at most this many units removes it."""
        return min(math.ceil(_TOLERANCE * self.noise / self.resolution), DEGREE_LIMIT)

    def takes(self, weights: Weights) -> bool:
        """Whether the weights can go on this grid as it is."""
        if weights.rounded:
            return self.noise >= weights.resolution
        return bool(self.noise) or not finest_step(weights) % self.resolution


class Size(NamedTuple):
    """Upper bounds on a graph; weights are in the caller's terms."""

    n_vertices: int
    degree: Fraction
    total: Fraction


class Tuning(NamedTuple):
    """A rate for each α; they hold while the graph stays within the two limits."""

    grid: Grid
    alphas: tuple[Fraction, ...]
    rates: tuple[Rate, ...]
    vertex_limit: int

    @property
    def degree_limit(self) -> int:
        return DEGREE_LIMIT // max(rate.scale for rate in self.rates)

    def without(self, index: int) -> "Tuning":
        return self._replace(
            alphas=self.alphas[:index] + self.alphas[index + 1 :],
            rates=self.rates[:index] + self.rates[index + 1 :],
        )

    def with_level(self, alpha: Fraction, size: Size) -> tuple["Tuning", int]:
        """This tuning with one more level, and that level's index."""
        alone = tune(self.grid, [alpha], size.n_vertices, size.degree)
        index = sum(other > alpha for other in self.alphas)
        rate = alone.rates[0]
        if index < len(self.rates):
            # On a multiple of the coarser level's scale, its flows can be taken over.
            factor = math.lcm(rate.scale, self.rates[index].scale) // rate.scale
            largest = max(_GROWTH * size.degree // self.grid.resolution, 1) * rate.scale
            if factor * max(largest, rate.exact) <= DEGREE_LIMIT:
                rate = Rate(factor * rate.scale, factor * rate.exact)
        alphas = (*self.alphas[:index], alpha, *self.alphas[index:])
        rates = (*self.rates[:index], rate, *self.rates[index:])
        return Tuning(self.grid, alphas, rates, min(self.vertex_limit, alone.vertex_limit)), index


def tune(grid: Grid, alphas: Sequence[Fraction], n_vertices: int, degree: Fraction) -> Tuning:
    """Rates with space for the graph to grow, if that fits. OverflowError if nothing does."""
    for limit in (max(2 * n_vertices, 256), n_vertices):
        rates = tuple(exact_rate(alpha / grid.resolution, limit) for alpha in alphas)
        if all((alpha / grid.resolution).denominator <= limit for alpha in alphas):
            limit = MAX_VERTICES
        tuning = Tuning(grid, tuple(alphas), rates, min(limit, MAX_VERTICES))
        if degree / grid.resolution <= tuning.degree_limit:
            return tuning
    raise too_fine(max(alphas, key=lambda alpha: (alpha / grid.resolution).denominator))


def first_tuning(graph: Graph, alphas: Sequence[Fraction] = (Fraction(0),)) -> Tuning:
    """The default leaves the weights unscaled."""
    grid = Grid(graph.resolution, graph.resolution * graph._rounded)
    return tune(grid, alphas, graph.n_vertices, graph._max_degree * graph.resolution)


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
        require(0 < scale <= DEGREE_LIMIT // max(graph._max_degree, 1), "scales")
        require(0 <= room <= DEGREE_LIMIT, "rooms")
        meant = exact_rate(alpha / grid.resolution, limit)
        is_capped = room == meant.exact == DEGREE_LIMIT
        require(is_capped or exact_rate(Fraction(room, scale), limit) == meant, "rooms")
    return Tuning(grid, alphas, tuple(map(Rate, scales, rooms)), limit)


def retune(tuning: Tuning, weights: Weights, now: Size, peak: Size) -> Tuning:
    """A tuning under which edits with `weights` can take the graph from `now` to `peak`.

    The grid is refined if that keeps everything exact. Integers are never rounded. Anything else
    is rounded if it must be, and a rounded grid only ever coarsens, so that one weight does not
    round in two ways.
    """
    grid = tuning.grid
    if not grid.noise and not weights.rounded:
        exact = Grid(_gcd(grid.resolution, finest_step(weights)))
        if exact.resolution == 1:
            # `peak` is only a bound, so the edits themselves must show whether they fit.
            return tune(exact, tuning.alphas, peak.n_vertices, now.degree)
        if fitting := _fit(exact, tuning.alphas, peak, 1):
            return fitting

    floor = weights.resolution if weights.rounded else 0
    if grid.noise:
        kept = Grid(grid.resolution, max(grid.noise, Fraction(floor)))
        if fitting := _fit(kept, tuning.alphas, peak, 1):
            return fitting
    resolution = power_of_ten_above(peak.degree * _GROWTH / DEGREE_LIMIT)
    while True:
        coarser = Grid(resolution, max(grid.noise, resolution, Fraction(floor)))
        if fitting := _fit(coarser, tuning.alphas, peak, _GROWTH):
            return fitting
        resolution *= 10


def _fit(grid: Grid, alphas: Sequence[Fraction], size: Size, growth: int) -> Tuning | None:
    if size.total * growth > TOTAL_LIMIT * grid.resolution:
        return None
    try:
        return tune(grid, alphas, size.n_vertices, size.degree * growth)
    except OverflowError:
        return None


def finest_step(weights: Weights) -> Fraction:
    """The largest number of which every weight is a multiple."""
    return weights.resolution * int(np.gcd.reduce(weights.units))


def _gcd(a: Fraction, b: Fraction) -> Fraction:
    return Fraction(math.gcd(a.numerator, b.numerator), math.lcm(a.denominator, b.denominator))


def regrid(units: Int64Array, ratio: Fraction) -> Int64Array:
    """`units * ratio`, rounded as ``round`` does. What is too large for any edge is capped."""
    if ratio == 1:
        return units
    distinct, inverse = np.unique(units, return_inverse=True)
    up, down = ratio.as_integer_ratio()
    scaled = distinct.astype(object) * up
    whole, rest = scaled // down, scaled % down
    whole += (2 * rest + whole % 2 > down).astype(int)
    capped: Int64Array = np.clip(whole, -TOTAL_LIMIT, TOTAL_LIMIT).astype(np.int64)
    return capped[inverse]
