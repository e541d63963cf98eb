"""The grid of a dynamic object, and the one rule by which it changes."""

import itertools
import math
from collections.abc import Callable, Iterator
from fractions import Fraction
from typing import NamedTuple, TypeVar

import numpy as np

from cutclust._exact.limits import INFINITE, ROUNDED_LIMIT
from cutclust._exact.scalars import power_of_ten_above
from cutclust._exact.units import Weights
from cutclust._utils.arrays import Int64Array

T = TypeVar("T")

GROWTH = 16  # how much the sums of rounded amounts may grow before their grid has to coarsen again
_DIGITS = 14  # at most, of the largest weight on a new rounded grid
_FLOOR = 10**11


class Grid(NamedTuple):
    """Weights are multiples of `resolution`. `noise` is the step of their rounding, or 0."""

    resolution: Fraction
    noise: Fraction = Fraction(0)

    @classmethod
    def of(cls, resolution: Fraction, rounded: bool) -> "Grid":
        """The grid of numbers that were rounded to it, or not at all."""
        return cls(resolution, resolution * rounded)

    def holding(self, units: Int64Array) -> Weights:
        return Weights(units, self.resolution, bool(self.noise))

    def takes(self, weights: Weights) -> bool:
        """Whether the weights can go on this grid as it is."""
        if self.noise:
            return True
        if weights.rounded:
            return False
        if _divides(self.resolution, weights.resolution):
            return True
        return _divides(self.resolution, finest_step(weights))

    def floor_for(self, largest: Fraction) -> int:
        """In units: once every weight is below this, the grid is too coarse. 0 if it is exact."""
        if not self.noise:
            return 0
        return max(min(largest // (100 * self.resolution), _FLOOR), 1) if largest else _FLOOR


def change_grid(
    grid: Grid, amounts: Weights | None, largest: Fraction, fit: Callable[[Grid, int], T | None]
) -> T:
    """What `fit` makes of the first grid that holds both `grid` and `amounts`, and that it accepts.

    The grid is refined if that keeps everything exact. Integers are never rounded. Anything else
    is rounded if it must be, to a power of ten that leaves the `largest` weight 14 digits, or as
    many as fit. Without `amounts` the result is such a rounded grid in any case.

    ``fit(grid, growth)`` gives None if the object, with the amounts added and then multiplied by
    `growth`, might pass a limit there. The growth 0 leaves it to the edits themselves to show
    whether they fit.
    """
    results = itertools.starmap(fit, _candidates(grid, amounts, largest))
    return next(result for result in results if result is not None)


def _candidates(
    grid: Grid, amounts: Weights | None, largest: Fraction
) -> Iterator[tuple[Grid, int]]:
    if amounts is not None and grid.noise:
        if largest <= ROUNDED_LIMIT * grid.resolution:
            yield grid, 1
    elif amounts is not None and not amounts.rounded:
        resolution = _gcd(grid.resolution, finest_step(amounts))
        yield Grid(resolution), 0 if resolution == 1 else 1
    resolution = step_for(largest or Fraction(1))
    while True:
        yield Grid.of(resolution, True), GROWTH
        resolution *= 10


def step_for(largest: Fraction) -> Fraction:
    """The finest step of a rounded grid for weights up to this."""
    return power_of_ten_above(largest / 10**_DIGITS)


def finest_step(weights: Weights) -> Fraction:
    """The largest number of which every finite weight is a multiple."""
    units = weights.units
    return weights.resolution * int(np.gcd.reduce(units[np.abs(units) != INFINITE]))


def _divides(a: Fraction, b: Fraction) -> bool:
    return not b.numerator * a.denominator % (b.denominator * a.numerator)


def _gcd(a: Fraction, b: Fraction) -> Fraction:
    return Fraction(math.gcd(a.numerator, b.numerator), math.lcm(a.denominator, b.denominator))
