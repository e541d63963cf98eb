# The steps of a weight, by the table of ``octaves.eighths``.

from libc.stdint cimport uint64_t

from cutclust._native.system cimport leading_zeros
from cutclust._native.types cimport weight_t


cdef inline int eighth_of(const uint64_t* eighths, weight_t units) noexcept nogil:
    """floor(8 log2 x) of the real value x. Nothing counts as one unit."""
    cdef uint64_t x = max(units, 1)
    cdef int k = 8 * (63 - leading_zeros(x))
    k += 8 * (x >= eighths[k + 8])
    k += 4 * (x >= eighths[k + 4])
    k += 2 * (x >= eighths[k + 2])
    return k + (x >= eighths[k + 1])


cdef inline int half_octave(const uint64_t* eighths, weight_t units) noexcept nogil:
    """floor(2 log2 x)."""
    return eighth_of(eighths, units) >> 2


cdef inline int quarter_octave(const uint64_t* eighths, weight_t units) noexcept nogil:
    """The whole number nearest to 4 log2 x. No rational x lies half-way."""
    return (eighth_of(eighths, units) + 1) >> 1
