"""The grid and the rates of a dynamic object, with the limits within which they hold."""

import math
from collections.abc import Sequence
from fractions import Fraction
from typing import NamedTuple

from cutclust._exact.alpha import beside_weights
from cutclust._exact.grid import GROWTH, Grid, change_grid
from cutclust._exact.limits import (
    CAPACITY_LIMIT,
    DEGREE_LIMIT,
    MAX_VERTICES,
    SHARP_STEP,
    TOTAL_LIMIT,
)
from cutclust._exact.rates import Rate, exact_rate, too_fine
from cutclust._exact.units import Weights


class Size(NamedTuple):
    """Upper bounds on a graph; weights are in the caller's terms."""

    n_vertices: int
    degree: Fraction
    total: Fraction
    neighbours: int
    largest: Fraction  # of one edge


class Tuning(NamedTuple):
    """A rate for each α; they hold while the graph stays within the limits.

    With `is_sharpened` the rates are for the sharpened graph. That has a grid of its own, and a
    degree there is at most the number of neighbours.
    """

    grid: Grid
    alphas: tuple[Fraction, ...]
    rates: tuple[Rate, ...]
    vertex_limit: int
    is_sharpened: bool = False
    floor: int = 0  # see `Grid.floor_for`

    @property
    def degree_limit(self) -> int:
        return DEGREE_LIMIT if self.is_sharpened else self._cut_limit()

    @property
    def neighbour_limit(self) -> int:
        return int(self._cut_limit() * SHARP_STEP) if self.is_sharpened else MAX_VERTICES

    def _cut_limit(self) -> int:
        return DEGREE_LIMIT // max(rate.scale for rate in self.rates)

    def in_steps(self, alpha: Fraction) -> Fraction:
        """α in the units of the graph that is cut."""
        grid = Grid(SHARP_STEP) if self.is_sharpened else self.grid
        return beside_weights(alpha, grid.resolution, bool(grid.noise)) / grid.resolution

    def cut_degree(self, size: Size) -> int:
        """The largest degree of the graph that is cut, in its units."""
        if self.is_sharpened:
            return size.neighbours // SHARP_STEP
        return size.degree // self.grid.resolution

    def without(self, index: int) -> "Tuning":
        return self._replace(
            alphas=self.alphas[:index] + self.alphas[index + 1 :],
            rates=self.rates[:index] + self.rates[index + 1 :],
        )

    def with_level(self, alpha: Fraction, size: Size) -> tuple["Tuning", int]:
        """This tuning with one more level, and that level's index."""
        alone = tune(self.grid, [alpha], size, self.is_sharpened)
        index = sum(other > alpha for other in self.alphas)
        rate = alone.rates[0]
        if index < len(self.rates):
            # On a multiple of the coarser level's scale, its flows can be taken over.
            factor = math.lcm(rate.scale, self.rates[index].scale) // rate.scale
            largest = max(GROWTH * self.cut_degree(size), 1) * rate.scale
            if factor * max(largest, rate.exact) <= DEGREE_LIMIT:
                rate = Rate(factor * rate.scale, factor * rate.exact)
        alphas = (*self.alphas[:index], alpha, *self.alphas[index:])
        rates = (*self.rates[:index], rate, *self.rates[index:])
        limit = min(self.vertex_limit, alone.vertex_limit)
        return self._replace(alphas=alphas, rates=rates, vertex_limit=limit), index


def tune(grid: Grid, alphas: Sequence[Fraction], size: Size, is_sharpened: bool = False) -> Tuning:
    """Rates with space for the graph to grow, if that fits. OverflowError if nothing does."""
    bare = Tuning(grid, tuple(alphas), (), 0, is_sharpened, grid.floor_for(size.largest))
    ratios = {alpha: bare.in_steps(alpha) for alpha in alphas}
    for limit in (max(2 * size.n_vertices, 256), size.n_vertices):
        rates = tuple(exact_rate(ratios[alpha], limit) for alpha in alphas)
        if all(ratio.denominator <= limit for ratio in ratios.values()):
            limit = MAX_VERTICES
        tuning = bare._replace(rates=rates, vertex_limit=min(limit, MAX_VERTICES))
        units = size.degree / grid.resolution
        if units <= tuning.degree_limit and size.neighbours <= tuning.neighbour_limit:
            return tuning
    raise too_fine(max(alphas, key=lambda alpha: ratios[alpha].denominator))


def retune(tuning: Tuning, weights: Weights | None, now: Size, peak: Size) -> Tuning:
    """A tuning under which edits with `weights` can take the graph from `now` to `peak`."""
    is_sharpened = tuning.is_sharpened
    if is_sharpened:  # no grid of the weights could help against this
        tune(tuning.grid, tuning.alphas, now._replace(n_vertices=peak.n_vertices), True)

    def fit(grid: Grid, growth: int) -> Tuning | None:
        if not growth:
            return tune(grid, tuning.alphas, now._replace(n_vertices=peak.n_vertices), is_sharpened)
        if peak.total * growth > TOTAL_LIMIT * grid.resolution:
            return None
        try:
            return tune(
                grid, tuning.alphas, peak._replace(degree=peak.degree * growth), is_sharpened
            )
        except OverflowError:
            return None

    return change_grid(tuning.grid, weights, peak.largest, fit)


def network_tuning(grid: Grid, largest: Fraction) -> Tuning:
    """A flow has no α."""
    return Tuning(grid, (), (), MAX_VERTICES, floor=grid.floor_for(largest))


def retune_network(grid: Grid, amounts: Weights | None, peak: Size) -> Tuning:
    """A tuning on whose grid the capacities at their `peak` can be added up in any way."""

    def fit(new: Grid, growth: int) -> Tuning | None:
        fits = peak.total * growth <= CAPACITY_LIMIT * new.resolution
        # On the present rounded grid the edits have failed already.
        return (
            network_tuning(new, peak.largest) if fits and not (grid.noise and new is grid) else None
        )

    return change_grid(grid, amounts, peak.largest, fit)
