# The one order of vertices: by a value, and among equals by a fixed scattered rank.

from libc.stdint cimport int64_t, uint32_t, uint64_t

from cutclust._native.types cimport vertex_t, weight_t


cdef struct Threshold:
    # A vertex is an anchor when its (strength, tie_rank) is above (value, rank). Every tie_rank is
    # positive, so the rank 0 admits all ties.
    weight_t value
    int64_t rank


cdef inline int tie_class(vertex_t v) noexcept nogil:
    """A fixed pseudo-random class in 0..7; each holds about a quarter of the one below."""
    cdef uint64_t bits = <uint64_t>(v + <int64_t>1) * 0x9E3779B97F4A7C15ULL
    cdef uint32_t draw = ((bits ^ (bits >> 32)) * 0xD6E8FEB86659FD93ULL) >> 48
    return (
        (draw < 16384) + (draw < 4096) + (draw < 1024) + (draw < 256)
        + (draw < 64) + (draw < 16) + (draw < 4)
    )


cdef inline int64_t tie_rank(vertex_t v) noexcept nogil:
    """Among equals the higher rank goes first.

    The classes scatter the first anchors over a mesh or a path. Within a class the order is that
    of memory, which the cache likes.
    """
    return (<int64_t>(tie_class(v) + 1) << 32) - v


cdef inline bint outranks(weight_t value, vertex_t v, Threshold threshold) noexcept nogil:
    return value > threshold.value or (value == threshold.value and tie_rank(v) > threshold.rank)
