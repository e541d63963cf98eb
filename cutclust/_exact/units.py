"""Numbers as whole multiples of one resolution, which is how the kernels see them."""

from fractions import Fraction
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from cutclust._utils.arrays import Int64Array


class Weights(NamedTuple):
    """Numbers as ``units * resolution``; `rounded` says that this lost something."""

    units: Int64Array
    resolution: Fraction = Fraction(1)
    rounded: bool = False

    def values(self) -> NDArray[Any]:
        """Integers if the resolution is 1, else the nearest floats."""
        if self.resolution == 1:
            return self.units.copy()
        numerator, denominator = self.resolution.as_integer_ratio()
        if denominator > 10**300 or len(self.units) == 1:
            return np.array([float(unit * self.resolution) for unit in self.units.tolist()])
        return self.units * float(numerator) / float(denominator)
