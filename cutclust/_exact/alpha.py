"""What a caller may give as α, and the exact value that it means."""

import math
import sys
from collections.abc import Callable, Iterable
from fractions import Fraction
from itertools import pairwise
from typing import TypeAlias

import numpy as np

from cutclust._exact.scalars import Number, exact, parse_number, simplest_between

Alpha: TypeAlias = Number | str


class FloatAlpha(Fraction):
    """An α that was given as a float, and so must tie with a weight that was the same float."""

    __slots__ = ()

    def __repr__(self) -> str:
        return repr(Fraction(self))


def is_auto(alpha: object) -> bool:
    return isinstance(alpha, str) and alpha == "auto"


def to_alpha(alpha: Alpha) -> Fraction:
    """Check α and make it exact. A float means the simplest fraction that rounds to it."""
    problem = f"alpha must be a number of zero or more, such as 0.25 or '1/4', not {alpha!r}"
    if isinstance(alpha, bool | np.bool_):
        raise TypeError(problem)
    try:
        value = parse_number(alpha) if isinstance(alpha, str) else exact(alpha)
    except (TypeError, ValueError) as error:
        raise type(error)(problem) from None
    if value < 0:
        raise ValueError(problem)
    if isinstance(alpha, FloatAlpha):
        return alpha
    if isinstance(alpha, str) and "/" not in alpha and value.denominator > 1:
        return FloatAlpha(value)
    if isinstance(alpha, float | np.floating) and value.denominator > 1:
        # No Python number takes part, as NumPy 1 would then widen a float32.
        neighbours = np.nextafter(alpha, -alpha), alpha, np.nextafter(alpha, alpha + alpha)
        below, here, above = (Fraction(*x.as_integer_ratio()) for x in neighbours)
        return FloatAlpha(simplest_between((below + here) / 2, (here + above) / 2))
    return value


def beside_weights(alpha: Fraction, step: Fraction, is_rounded: bool) -> Fraction:
    """The α that a graph on this grid is cut with.

    A `FloatAlpha` goes up to the next step if a weight of its size could lie there. On a rounded
    grid so does a simple fraction that has six digits there, so that 2/3 is not above twice 1/3.
    """
    if not isinstance(alpha, FloatAlpha) or alpha > sys.float_info.max:
        return alpha
    printed = exact(float(alpha))
    if is_rounded:
        above = math.ceil(max(alpha, printed) / step) * step
        slack = alpha / 10**6 if alpha.denominator <= 10**4 else min(alpha / 2**52, step / 4)
        return above if above - alpha <= step / 2 + slack else alpha
    return printed if printed > alpha and not printed % step else alpha


def well_inside(low: Fraction, high: Fraction | float) -> Fraction:
    """A short α in low <= α < high, far enough from both ends that an edit or two stay within."""
    if high == math.inf:
        return simplest_between(2 * low, 4 * low) if low else Fraction(1)
    width = Fraction(high) - low
    return simplest_between(low + width / 4, low + width / 2)


def to_alphas(alphas: Iterable[Alpha], resolve: Callable[[Alpha], Fraction]) -> list[Fraction]:
    """Check the values of α for a hierarchy, and sort them downward."""
    if is_auto(alphas):
        alphas = ["auto"]
    if isinstance(alphas, str | bytes) or not isinstance(alphas, Iterable):
        raise TypeError(f"alphas must be a list of values, such as [1, '1/2'], not {alphas!r}")
    given = list(alphas)
    values = [resolve(alpha) for alpha in given if not is_auto(alpha)]
    if len(values) < len(given):
        values += {resolve("auto")}.difference(values)
    values.sort(reverse=True)
    if not values:
        raise ValueError("the list of alphas is empty; a hierarchy needs at least one level")
    for higher, lower in pairwise(values):
        if higher == lower:
            raise ValueError(f"alpha = {higher} is given twice")
    return values
