cimport cython
from libc.stdint cimport int32_t

from cutclust._native.types cimport vertex_t, weight_t


cdef struct Place:
    weight_t weight     # of the edge to the parent
    weight_t least      # of the edges up to `jump`
    vertex_t parent
    vertex_t jump       # a root's is itself
    vertex_t root
    int32_t depth
    int32_t start       # the subtree is order[start:start + size]
    int32_t size


@cython.final
cdef class Index:
    cdef Place* places
    cdef vertex_t[::1] order

    cdef void hang(self, Place* place) noexcept nogil
    cdef weight_t lightest(self, vertex_t u, vertex_t v, vertex_t* meeting) noexcept nogil
