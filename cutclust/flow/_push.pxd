from libc.stdint cimport int8_t, int32_t, int64_t

from cutclust._native.types cimport vertex_t
from cutclust.flow._residual cimport Residual

cdef enum:
    SOURCE_SIDE = -1        # the sign of a label
    SINK_SIDE = 1
    UNLIMITED = 0x7FFFFFFF  # the high word of a source's excess and of a sink's deficit


cdef struct Neighbours:
    vertex_t next
    vertex_t previous


cdef class PushRelabel(Residual):
    cdef int64_t n_sources
    cdef int8_t* roles        # per vertex: the side of a terminal, and else 0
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
