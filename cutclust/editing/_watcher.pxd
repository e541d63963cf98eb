from libc.stdint cimport int32_t

from cutclust._core cimport Work
from cutclust._native.types cimport vertex_t, weight_t
from cutclust.editing._graph cimport EditableGraph


cdef class Watcher:
    cdef EditableGraph graph

    cdef int adopt(self, EditableGraph graph, tuning) except -1
    cdef int add_vertex(self, vertex_t v) except -1 nogil
    cdef int remove_vertex(self, vertex_t v) except -1 nogil
    cdef int change_edge(
        self, vertex_t u, vertex_t v, int32_t edge, weight_t former, weight_t weight
    ) except -1 nogil
    cdef int forget(self) except -1 nogil
    cdef int repair(self) except -1 nogil
    cdef int check(self) except -1 nogil
    cdef Work* work(self) noexcept nogil
