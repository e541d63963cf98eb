# The integer types of every kernel.
#
# Overflow bound: the Python layer keeps (weighted degree * scale) and every room at or below
# 2**60. A residual capacity, an inflow or the cost of a cheapest set is then at most 2**61, and the
# sum of two of them fits in a weight_t.

from libc.stdint cimport int32_t, int64_t

ctypedef int32_t vertex_t
ctypedef int32_t arc_t
ctypedef int64_t weight_t

cdef enum:
    NONE = -1  # no vertex, arc or list entry
