"""The bounds that keep the kernels' integers from overflowing."""

from fractions import Fraction

MAX_VERTICES = 2**31 - 3
MAX_ARCS = 2**31 - 2

# In units of a grid:
DEGREE_LIMIT = 2**60  # on a weighted degree times the scale of α, and on a room
TOTAL_LIMIT = 2**61  # on the sum of all weights
CAPACITY_LIMIT = 2**62  # on a finite capacity
ROUNDED_LIMIT = 2**51  # on an edge that gains weight on a rounded grid; a float then finds its step
INFINITE = 2**63 - 1  # the capacity without a limit
TIME_LIMIT = 2**62

SHARP_STEP = Fraction(1, 2**30)  # the grid of a sharpened graph, whose weights are at most 1
