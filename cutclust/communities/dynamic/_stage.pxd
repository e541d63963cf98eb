cimport cython
from libc.stdint cimport int32_t, int64_t, uint64_t

from cutclust._core cimport Work
from cutclust._native.types cimport vertex_t, weight_t
from cutclust.communities._rules cimport Bond, Rows, Scale
from cutclust.editing._graph cimport EditableGraph


@cython.final
cdef class Setting:
    cdef EditableGraph graph
    cdef Scale scale
    cdef const uint64_t* keys     # per slot; the keeper owns them, and `work`
    cdef Work* work
    cdef int64_t next_poll
    cdef Py_ssize_t n_slots
    cdef char* is_core
    cdef Bond* bonds              # for `vote`; no label is above the number of slots

    cdef int fit(self) except -1 nogil
    cdef int count(self, int64_t arc_scans) except -1 nogil


cdef class Stage:
    cdef Setting setting
    cdef Stage following

    cdef int fit(self) except -1 nogil
    cdef int change_edge(
        self, vertex_t u, vertex_t v, weight_t former, weight_t weight
    ) except -1 nogil
    cdef int relabel(self, vertex_t v, int32_t label) except -1 nogil
    cdef int change_core(self, vertex_t v) except -1 nogil
    cdef int repair(self, bint is_rescaled) except -1 nogil


cdef inline Rows rows_in(EditableGraph graph) noexcept nogil:
    """Valid until the graph is next edited."""
    return Rows(graph.first, graph.last, graph.head, graph.weight)


cdef inline Py_ssize_t row_length(EditableGraph graph, vertex_t v) noexcept nogil:
    return graph.last[v] - graph.first[v]
