from libc.stdint cimport int32_t, int64_t, uint64_t

from cutclust._native.system cimport poll_when
from cutclust._native.types cimport arc_t, vertex_t, weight_t
from cutclust.flow._residual cimport Wide, gain, lose

ctypedef fused amount_t:
    int32_t
    int64_t


cdef struct Ends:
    # The sources and the sinks. No vertex stands twice.
    const vertex_t* sources
    const vertex_t* sinks
    Py_ssize_t n_sources
    Py_ssize_t n_sinks


cdef class Compact:
    # The rows, which belong to the caller
    cdef Py_ssize_t n_vertices
    cdef Py_ssize_t n_arcs
    cdef const arc_t* first         # the arcs of v are first[v] <= arc < first[v + 1]
    cdef const vertex_t* heads
    cdef const arc_t* mates
    cdef const weight_t* capacities
    cdef Ends ends
    cdef object owners              # of all these

    cdef readonly bint is_wide      # whether amounts have 64 bits
    cdef void* residuals            # per arc
    cdef void* excesses             # per vertex
    cdef weight_t reach             # the largest size of a net supply
    cdef weight_t ceiling           # the largest capacity of an arc
    cdef bint is_capped             # whether some arc may have more
    cdef Wide sent                  # from the sources to the sinks, so far

    cdef readonly int64_t arc_scans
    cdef int64_t next_poll
    cdef bint interruptible

    cdef bint load_plainly(self) except -1 nogil
    cdef int load_arcs(self) except -1 nogil
    cdef void gather_supplies(self, weight_t* offered, weight_t* wanted) noexcept nogil
    cdef int load_supplies(self, const weight_t* offered, const weight_t* wanted) except -1 nogil


cdef inline weight_t net_supply(Compact network, weight_t offered, weight_t wanted) noexcept nogil:
    return max(-network.reach, min(offered - wanted, network.reach))


cdef inline weight_t amount_at(Compact network, const void* amounts, Py_ssize_t i) noexcept nogil:
    """A residual or an excess, outside the hot loops."""
    return (<const int64_t*>amounts)[i] if network.is_wide else (<const int32_t*>amounts)[i]


cdef inline weight_t inner_flow(Compact network, arc_t arc) noexcept nogil:
    """Net, on an arc between two vertices that are no terminals."""
    cdef weight_t capacity = min(network.capacities[arc], network.ceiling)
    return capacity - amount_at(network, network.residuals, arc)


cdef inline void add_at(Compact network, void* amounts, Py_ssize_t i, weight_t more) noexcept nogil:
    if network.is_wide:
        (<int64_t*>amounts)[i] += more
    else:
        (<int32_t*>amounts)[i] += <int32_t>more


cdef inline void add_excess(Compact network, vertex_t v, weight_t amount) noexcept nogil:
    """What waits at a vertex has not been sent."""
    cdef weight_t excess = amount_at(network, network.excesses, v)
    add_at(network, network.excesses, v, amount)
    gain(&network.sent, <uint64_t>max(excess, 0))
    lose(&network.sent, <uint64_t>max(excess + amount, 0))


cdef inline int poll(Compact network) except -1 nogil:
    return poll_when(network.arc_scans >> 2, &network.next_poll) if network.interruptible else 0
