cimport cython
from libc.stdint cimport int64_t

from cutclust._native.types cimport arc_t, vertex_t, weight_t
from cutclust.flow._compact cimport Compact
from cutclust.flow._mend cimport Mender


@cython.final
cdef class MaxFlow(Mender):
    cdef bint expects_edits     # if not, `solve` skips what only a later edit would need
    cdef public int64_t patience  # passes over the network that mending may cost
    cdef bint is_solved
    cdef int64_t unchecked      # see `is_due`
    cdef bint has_flows
    cdef weight_t* flows        # per arc, if has_flows: a maximum flow, never negative

    cdef void set_terminal(self, vertex_t v, int side) noexcept nogil
    cdef int take_over(self, Compact other, bint has_slack) except -1 nogil
    cdef int set_capacity(self, arc_t arc, weight_t capacity) except -1 nogil
    cdef int solve(self) except -1 nogil
    cdef weight_t value(self) noexcept nogil
    cdef bint on_source_side(self, vertex_t v) noexcept nogil
    cdef int find_flows(self) except -1 nogil
    cdef weight_t flow_on(self, arc_t arc) except -1 nogil
