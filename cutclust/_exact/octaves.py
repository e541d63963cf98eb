"""Weights rounded down to an eighth of an octave: exactly, and alike on every grid."""

import functools
import math
from fractions import Fraction

import numpy as np
from numpy.typing import NDArray

from cutclust._utils.arrays import frozen

_LENGTH = 8 * 65


@functools.lru_cache(maxsize=16)
def eighths(resolution: Fraction) -> NDArray[np.uint64]:
    """Entry k is the least number of units whose real value reaches 2**(k/8).

    The resolution is first moved by whole octaves to lie in [1, 2). That adds the same multiple of
    8 to the step of every weight, and only differences of steps are ever used.
    """
    step = resolution * Fraction(2) ** (
        resolution.denominator.bit_length() - resolution.numerator.bit_length()
    )
    above, below = ((step if step >= 1 else 2 * step) ** 8).as_integer_ratio()
    # x**8 >= n holds from the eighth root of n - 1, plus one.
    powers = (-(-(below << k) // above) for k in range(_LENGTH))
    least = (math.isqrt(math.isqrt(math.isqrt(power - 1))) + 1 for power in powers)
    return frozen(np.array([min(x, 2**64 - 1) for x in least], dtype=np.uint64))


@functools.lru_cache(maxsize=16)
def shares(factor: Fraction) -> NDArray[np.int64]:
    """Entry k is factor * 2**(-k/4), rounded down to units of 2**-52; factor <= 256."""
    above, below = (factor**4).as_integer_ratio()
    powers = ((above << 208) // (below << k) for k in range(_LENGTH // 2))
    return frozen(np.array([math.isqrt(math.isqrt(power)) for power in powers], dtype=np.int64))
