from libc.stdint cimport int32_t, int64_t

from cutclust._native.types cimport vertex_t
from cutclust.flow._residual cimport Residual

cdef enum:
    SOURCE_SIDE = -1        # the sign of a label
    SINK_SIDE = 1
    UNLIMITED = 0x7FFFFFFF  # the high word of the source's excess and of the sink's deficit


cdef struct Neighbours:
    vertex_t next
    vertex_t previous


cdef class PushRelabel(Residual):
    cdef vertex_t source
    cdef vertex_t sink
    cdef int32_t* labels      # per vertex: its side times its level, or 0 if it is on neither side
    cdef vertex_t* queue      # per vertex, for searches
    cdef vertex_t* active     # per level: a stack of vertices to discharge
    cdef int32_t top_active   # no stack above it holds a vertex
    cdef vertex_t* members    # per level up to top_level: the first of all its vertices
    cdef Neighbours* peers    # per vertex: its place in that list
    cdef int32_t top_level

    cdef int push_all(self) except -1 nogil
    cdef Py_ssize_t label_side(self, int side) except -1 nogil
    cdef int relabel_all(self) except -1 nogil
