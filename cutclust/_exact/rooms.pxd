# The room of a vertex, from its weight.

from libc.math cimport ceil

from cutclust._native.types cimport weight_t

cdef extern from *:
    """
    #define CUTCLUST_DEGREE_LIMIT ((int64_t)1 << 60)
    """
    const weight_t DEGREE_LIMIT "CUTCLUST_DEGREE_LIMIT"


cdef struct Rate:
    # The fields of rates.Rate.
    weight_t scale
    weight_t exact
    double approximate


cdef inline weight_t room_at(Rate rate, weight_t weight) noexcept nogil:
    if rate.approximate:
        # Rounding up, past the error of a few double operations, breaks a tie as the exact rooms
        # would: toward the smaller set.
        return <weight_t>min(ceil(weight * rate.approximate * (1 + 1e-15)), <double>DEGREE_LIMIT)
    if <double>weight * rate.exact > 2.0 * DEGREE_LIMIT:
        return DEGREE_LIMIT
    return min(weight * rate.exact, DEGREE_LIMIT)
