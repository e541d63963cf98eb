cimport cython
from libc.stdint cimport int64_t

from cutclust._native.types cimport arc_t, vertex_t, weight_t
from cutclust.editing._graph cimport EditableGraph
from cutclust.editing._watcher cimport Watcher


cpdef enum Kind:
    # The first four are those of events.Kind.
    EDGE = 0
    ADD_VERTEX = 1
    REMOVE_VERTEX = 2
    EXPIRE = 3
    SET_WEIGHT = 4
    REMOVE_EDGE = 5


cdef enum Verdict:
    ACCEPTED = 0
    UNKNOWN_VERTEX = 1
    UNKNOWN_EDGE = 2
    TOO_LITTLE_WEIGHT = 3
    TOO_HEAVY = 4


cdef struct Edit:
    Kind kind
    vertex_t u
    vertex_t v        # equals u for a vertex edit
    weight_t amount


cdef struct Undo:
    vertex_t u
    vertex_t v        # NONE for a vertex
    int64_t former    # weight, or birth


@cython.final
cdef class Applier:
    cdef EditableGraph graph
    cdef weight_t degree_limit
    cdef weight_t tolerance       # a subtraction that leaves no more than this removes the edge
    cdef Watcher watcher
    cdef bint is_marking          # whether the watcher hears of edits
    cdef bint is_rehearsing
    cdef Undo* undo
    cdef Py_ssize_t n_undo
    cdef Py_ssize_t undo_capacity
    cdef Edit refused             # the last refused edit; `amount` is the weight that it met

    cdef int apply(self, Edit edit) except -1 nogil
    cdef bint are_many(self, Py_ssize_t count) noexcept nogil
    cdef int rehearse(
        self, const Edit* edits, Py_ssize_t count, bint keep, Py_ssize_t* row
    ) except -1 nogil
    cdef int roll_back(self) except -1 nogil
    cdef int refuse(self, Verdict verdict, vertex_t u, vertex_t v, weight_t weight) noexcept nogil
    cdef int log(self, vertex_t u, vertex_t v, int64_t former) except -1 nogil
    cdef int add_vertex(self, vertex_t v) except -1 nogil
    cdef int remove_vertex(self, vertex_t v) except -1 nogil
    cdef int set_weight(self, vertex_t u, vertex_t v, arc_t arc, weight_t weight) except -1 nogil
