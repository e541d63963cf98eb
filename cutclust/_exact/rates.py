"""α as two integers: a scale for the edge weights, and the room of a vertex."""

from fractions import Fraction
from typing import NamedTuple

from cutclust._exact.weights import DEGREE_LIMIT, round_down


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
