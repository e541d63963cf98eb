"""The grid and the rates of a dynamic object, with the limits within which they hold."""

import math
from collections.abc import Sequence
from fractions import Fraction
from typing import NamedTuple

import numpy as np

from cutclust._exact.grid import GROWTH, Grid, change_grid, finest_step
from cutclust._exact.limits import CAPACITY_LIMIT, DEGREE_LIMIT, INFINITE, MAX_VERTICES, TOTAL_LIMIT
from cutclust._exact.rates import Rate, exact_rate, too_fine
from cutclust._exact.units import Weights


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
            largest = max(GROWTH * size.degree // self.grid.resolution, 1) * rate.scale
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


def retune(tuning: Tuning, weights: Weights, now: Size, peak: Size) -> Tuning:
    """A tuning under which edits with `weights` can take the graph from `now` to `peak`."""

    def fit(grid: Grid, growth: int) -> Tuning | None:
        if not growth:
            return tune(grid, tuning.alphas, peak.n_vertices, now.degree)
        if peak.total * growth > TOTAL_LIMIT * grid.resolution:
            return None
        try:
            return tune(grid, tuning.alphas, peak.n_vertices, peak.degree * growth)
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
