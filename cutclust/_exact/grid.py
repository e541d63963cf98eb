"""The grid of a dynamic object, and the one rule by which it changes."""

import itertools
import math
from collections.abc import Callable, Iterator
from fractions import Fraction
from typing import NamedTuple, TypeVar

import numpy as np

from cutclust._exact.limits import DEGREE_LIMIT, INFINITE
from cutclust._exact.rounding import regrid, steps_to_reach, warn_rounds_to_zero
from cutclust._exact.scalars import power_of_ten_above
from cutclust._exact.units import Weights
from cutclust._utils.arrays import Int64Array

T = TypeVar("T")

GROWTH = 256  # how much rounded amounts may grow before their grid has to coarsen again
_TOLERANCE = 16  # in steps of the coarsest rounding so far


class Grid(NamedTuple):
    """Weights are multiples of `resolution`. `noise` is the coarsest rounding so far, or 0."""

    resolution: Fraction
    noise: Fraction = Fraction(0)

    @classmethod
    def of(cls, resolution: Fraction, rounded: bool) -> "Grid":
        """The grid of numbers that were rounded to it, or not at all."""
        return cls(resolution, resolution * rounded)

    @property
    def tolerance(self) -> int:
        """A subtraction that misses an edge's weight by at most this many units removes it."""
        return min(steps_to_reach(_TOLERANCE * self.noise, self.resolution), DEGREE_LIMIT)

    def holding(self, units: Int64Array) -> Weights:
        return Weights(units, self.resolution, bool(self.noise))

    def takes(self, weights: Weights) -> bool:
        """Whether the weights can go on this grid as it is."""
        if weights.rounded:
            return self.noise >= weights.resolution
        if self.noise or _divides(self.resolution, weights.resolution):
            return True
        return _divides(self.resolution, finest_step(weights))


def change_grid(
    grid: Grid, amounts: Weights, finest: Fraction, fit: Callable[[Grid, int], T | None]
) -> T:
    """What `fit` makes of the first grid that holds both `grid` and `amounts`, and that it accepts.

    The grid is refined if that keeps everything exact. Integers are never rounded. Anything else
    is rounded if it must be, and a rounded grid only ever coarsens, so that one weight does not
    round in two ways.

    ``fit(grid, growth)`` gives None if the object, with the amounts added and then multiplied by
    `growth`, might pass a limit there. It would on any grid finer than `finest`. The growth 0
    leaves it to the edits themselves to show whether they fit.
    """
    results = itertools.starmap(fit, _candidates(grid, amounts, finest))
    return next(result for result in results if result is not None)


def _candidates(grid: Grid, amounts: Weights, finest: Fraction) -> Iterator[tuple[Grid, int]]:
    noise = max(grid.noise, amounts.resolution * amounts.rounded)
    if not noise:
        resolution = _gcd(grid.resolution, finest_step(amounts))
        yield Grid(resolution), 0 if resolution == 1 else 1
    if grid.noise:
        yield Grid(grid.resolution, noise), 1
    resolution = power_of_ten_above(finest * GROWTH)
    while True:
        yield Grid(resolution, max(noise, resolution)), GROWTH
        resolution *= 10


def finest_step(weights: Weights) -> Fraction:
    """The largest number of which every finite weight is a multiple."""
    units = weights.units
    return weights.resolution * int(np.gcd.reduce(units[np.abs(units) != INFINITE]))


def _divides(a: Fraction, b: Fraction) -> bool:
    return not b.numerator * a.denominator % (b.denominator * a.numerator)


def _gcd(a: Fraction, b: Fraction) -> Fraction:
    return Fraction(math.gcd(a.numerator, b.numerator), math.lcm(a.denominator, b.denominator))


def moved_weights(old: Grid, new: Grid, what: str, units: Int64Array) -> Int64Array:
    """The units of a graph on its new grid. Warns, about `what`, if an edge is lost."""
    moved = regrid(old.holding(units), new.resolution)
    if np.count_nonzero(moved) < np.count_nonzero(units):
        warn_rounds_to_zero(what, new.resolution)
    return moved
