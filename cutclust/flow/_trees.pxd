from libc.stdint cimport int16_t, int32_t, int64_t

from cutclust._native.types cimport arc_t, vertex_t
from cutclust.flow._compact cimport Compact


cdef struct Node:
    vertex_t parent     # or ROOT or ORPHAN
    arc_t arc           # on which flow passes between the two
    int32_t stamp       # when the depth was last known to be right
    int32_t depth


cdef struct Ring:
    # A queue that holds each vertex at most once.
    vertex_t* items
    Py_ssize_t start
    Py_ssize_t size


cdef class Trees(Compact):
    cdef Node* nodes
    # These two are no bytes, as the compiler must assume that storing a byte changes anything.
    cdef int16_t* sides     # per vertex: SOURCE_SIDE, SINK_SIDE or 0
    cdef int16_t* queued    # per vertex, a bit for each ring
    cdef Ring[3] rings      # active on the source side; orphans; active on the sink side
    cdef int32_t clock
    cdef bint has_trees     # if not, the sides mean nothing
    cdef Py_ssize_t n_free  # when they were planted

    cdef int allocate(self) except -1 nogil
    cdef void plant(self) noexcept nogil
    cdef void wake_sinks(self) noexcept nogil
    cdef bint grow(self, int64_t deadline) except -1 nogil
    cdef void touch(self, vertex_t v, bint has_new_arcs) noexcept nogil
