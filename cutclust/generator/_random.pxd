# Draws from a NumPy bit generator, without the GIL. The caller holds the generator's lock.

from cpython.pycapsule cimport PyCapsule_GetPointer
from libc.math cimport log
from libc.stdint cimport UINT32_MAX, int64_t, uint32_t, uint64_t


# NumPy's public `bitgen_t`, declared here so that the build needs none of its headers.
cdef struct BitGenerator:
    void* state
    uint64_t (*next_uint64)(void*) noexcept nogil
    uint32_t (*next_uint32)(void*) noexcept nogil
    double (*next_double)(void*) noexcept nogil
    uint64_t (*next_raw)(void*) noexcept nogil


cdef inline BitGenerator* bits_of(object bit_generator) except NULL:
    """Valid for as long as the caller keeps `bit_generator` alive."""
    return <BitGenerator*>PyCapsule_GetPointer(bit_generator.capsule, "BitGenerator")


cdef inline double uniform(BitGenerator* bits) noexcept nogil:
    """In [0, 1)."""
    return bits.next_double(bits.state)


cdef inline bint happens(BitGenerator* bits, double probability) noexcept nogil:
    return probability >= 1 or (probability > 0 and uniform(bits) < probability)


cdef inline int64_t below(BitGenerator* bits, int64_t bound) noexcept nogil:
    """Exactly uniform in 0..bound-1, for a positive bound."""
    cdef uint64_t value, excess
    if bound > <int64_t>UINT32_MAX:
        excess = (0 - <uint64_t>bound) % <uint64_t>bound
        value = bits.next_uint64(bits.state)
        while value < excess:
            value = bits.next_uint64(bits.state)
        return value % <uint64_t>bound
    # Lemire's method, which hardly ever divides.
    value = <uint64_t>bits.next_uint32(bits.state) * <uint64_t>bound
    if <uint32_t>value < <uint32_t>bound:
        excess = (<uint64_t>1 << 32) % <uint64_t>bound
        while <uint32_t>value < excess:
            value = <uint64_t>bits.next_uint32(bits.state) * <uint64_t>bound
    return value >> 32


cdef inline int64_t failures(BitGenerator* bits, double log_failure) noexcept nogil:
    """How many trials fail before one succeeds, given log(1 - p). At most 2**62, as for p = 0."""
    cdef int64_t never = <int64_t>1 << 62
    if log_failure == 0:
        return never
    cdef double count = log(1 - uniform(bits)) / log_failure
    return <int64_t>count if count < never else never
