"""α as two integers: a scale for the edge weights, and the room of a vertex."""

import math
import operator
from fractions import Fraction
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from cutclust._exact.limits import DEGREE_LIMIT
from cutclust._exact.scalars import round_down
from cutclust._utils.arrays import Int64Array


class Rate(NamedTuple):
    """With edge weights multiplied by `scale`, a unit of vertex weight gives this much room.

    That is `exact`, unless `approximate` is not zero.
    """

    scale: int
    exact: int
    approximate: float = 0.0


def exact_rate(ratio: Fraction, total_weight: int) -> Rate:
    """A rate that gives the same communities as `ratio`, in any graph of at most this weight.

    Two sets tie at a fraction whose denominator is the difference of their weights, so the ratio
    can be rounded down to such a fraction. A vertex whose room is at least its degree belongs to no
    other vertex's community, however large that room is, so rooms can be capped.
    """
    ratio = round_down(ratio, max(total_weight, 1))
    return Rate(ratio.denominator, min(ratio.numerator, DEGREE_LIMIT))


def too_fine(alpha: Fraction) -> OverflowError:
    return OverflowError(
        f"alpha = {alpha} is too fine for weights this large: exact arithmetic would pass 2**60; "
        "use an alpha with a smaller denominator, or divide the weights by a constant"
    )


def largest_scale(max_degree: int) -> int:
    return DEGREE_LIMIT // max(max_degree, 1)


def approximate_rate(ratio: Fraction, scale: int) -> Rate:
    """For input that was rounded already; ``rooms.pxd`` then rounds each room up."""
    return Rate(scale, 0, float(min(ratio * scale, Fraction(DEGREE_LIMIT))))


def rooms_in_fractions(
    rate: Rate, ratio: Fraction, units: Int64Array
) -> tuple[Int64Array, NDArray[np.bool_]]:
    """The rooms for `verify`, without the kernels' floats; and which are not rounded or capped.

    `rate` stands for `ratio`, and `units` are the vertex weights.
    """
    distinct, inverse = np.unique(units, return_inverse=True)
    true = [unit * ratio * rate.scale for unit in distinct.tolist()]
    wanted = true if rate.approximate else [unit * rate.exact for unit in distinct.tolist()]
    rooms = [min(math.ceil(room), DEGREE_LIMIT) for room in wanted]
    is_true = list(map(operator.eq, rooms, true))
    return np.array(rooms, dtype=np.int64)[inverse], np.array(is_true, dtype=bool)[inverse]
