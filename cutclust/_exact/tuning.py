"""The grid and the rates of a dynamic object, with the limits within which they hold."""

import math
from collections.abc import Sequence
from fractions import Fraction
from typing import NamedTuple

import numpy as np

from cutclust._exact.grid import GROWTH, Grid, change_grid, finest_step
from cutclust._exact.limits import (
    CAPACITY_LIMIT,
    DEGREE_LIMIT,
    INFINITE,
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
    neighbours: int = 0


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

    @property
    def degree_limit(self) -> int:
        return DEGREE_LIMIT if self.is_sharpened else self._cut_limit()

    @property
    def neighbour_limit(self) -> int:
        return int(self._cut_limit() * SHARP_STEP) if self.is_sharpened else MAX_VERTICES

    def _cut_limit(self) -> int:
        return DEGREE_LIMIT // max(rate.scale for rate in self.rates)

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
            step = SHARP_STEP if self.is_sharpened else self.grid.resolution
            degree = size.neighbours if self.is_sharpened else size.degree
            largest = max(GROWTH * degree // step, 1) * rate.scale
            if factor * max(largest, rate.exact) <= DEGREE_LIMIT:
                rate = Rate(factor * rate.scale, factor * rate.exact)
        alphas = (*self.alphas[:index], alpha, *self.alphas[index:])
        rates = (*self.rates[:index], rate, *self.rates[index:])
        limit = min(self.vertex_limit, alone.vertex_limit)
        return self._replace(alphas=alphas, rates=rates, vertex_limit=limit), index


def tune(grid: Grid, alphas: Sequence[Fraction], size: Size, is_sharpened: bool = False) -> Tuning:
    """Rates with space for the graph to grow, if that fits. OverflowError if nothing does."""
    step = SHARP_STEP if is_sharpened else grid.resolution
    for limit in (max(2 * size.n_vertices, 256), size.n_vertices):
        rates = tuple(exact_rate(alpha / step, limit) for alpha in alphas)
        if all((alpha / step).denominator <= limit for alpha in alphas):
            limit = MAX_VERTICES
        tuning = Tuning(grid, tuple(alphas), rates, min(limit, MAX_VERTICES), is_sharpened)
        units = size.degree / grid.resolution
        if units <= tuning.degree_limit and size.neighbours <= tuning.neighbour_limit:
            return tuning
    raise too_fine(max(alphas, key=lambda alpha: (alpha / step).denominator))


def retune(tuning: Tuning, weights: Weights, now: Size, peak: Size) -> Tuning:
    """A tuning under which edits with `weights` can take the graph from `now` to `peak`."""
    is_sharpened = tuning.is_sharpened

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

    return change_grid(tuning.grid, weights, peak.degree / DEGREE_LIMIT, fit)


def network_tuning(grid: Grid) -> Tuning:
    """A flow has no α, and takes any rounding for one to its own grid."""
    return Tuning(Grid.of(grid.resolution, bool(grid.noise)), (), (), MAX_VERTICES)


def retune_network(capacities: Weights, amounts: Weights) -> Tuning:
    """A tuning on whose grid the present capacities and `amounts` can be added up in any way."""
    total = sum((_finite_total(each) for each in (capacities, amounts)), Fraction(0))
    present = Grid.of(capacities.resolution, capacities.rounded)
    if not present.noise:
        present = Grid(Fraction(1, finest_step(capacities).denominator))

    def fit(grid: Grid, growth: int) -> Tuning | None:
        return network_tuning(grid) if total * growth <= CAPACITY_LIMIT * grid.resolution else None

    return change_grid(present, amounts, (total or Fraction(1)) / CAPACITY_LIMIT, fit)


def _finite_total(weights: Weights) -> Fraction:
    """A little above it."""
    sizes = np.abs(weights.units)
    return Fraction(sizes[sizes != INFINITE].sum(dtype=np.float64) * 1.001) * weights.resolution
