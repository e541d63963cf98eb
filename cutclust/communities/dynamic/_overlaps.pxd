cimport cython
from libc.stdint cimport int32_t, uint64_t

from cutclust._native.types cimport arc_t, vertex_t, weight_t
from cutclust.editing._graph cimport EditableGraph
from cutclust.editing._watcher cimport Watcher


cdef struct Span:
    weight_t low
    weight_t high


@cython.final
cdef class Overlaps:
    cdef EditableGraph graph
    cdef EditableGraph sharp      # with the same slots, and its own edge numbers
    cdef Watcher watcher          # of `sharp`
    cdef const uint64_t* eighths

    cdef Py_ssize_t n_edges       # length of the next two, which are per edge number of `graph`
    cdef weight_t* overlap
    cdef char* exponent
    cdef Span* calm               # per slot: at a degree in low..high-1 its edges keep their steps

    cdef int fit_edges(self) except -1 nogil
    cdef int fit_slots(self) except -1 nogil
    cdef int measure(self) except -1 nogil
    cdef int copy_birth(self, vertex_t v) except -1 nogil
    cdef int change_edge(
        self, vertex_t u, vertex_t v, int32_t edge, weight_t former, weight_t weight
    ) except -1 nogil
    cdef int follow_degree(self, vertex_t v, weight_t weight) except -1 nogil
    cdef inline void narrow(self, vertex_t v, weight_t weight) noexcept nogil
    cdef inline int exponent_of(self, vertex_t v, arc_t arc) noexcept nogil
    cdef inline int refresh(self, vertex_t v, arc_t arc) except -1 nogil
    cdef int set_sharp(self, vertex_t u, vertex_t v, weight_t weight) except -1 nogil
