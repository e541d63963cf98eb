cimport cython
from libc.stdint cimport int32_t, int64_t

from cutclust._native.memory cimport IntList
from cutclust._native.table cimport Table
from cutclust._native.types cimport arc_t, vertex_t, weight_t


@cython.final
cdef class EditableGraph:
    cdef Py_ssize_t n_slots       # length of the per-vertex arrays
    cdef arc_t* first             # the arcs of v are first[v] <= arc < last[v], in no order
    cdef arc_t* last
    cdef arc_t* limit             # the row may grow up to here
    cdef weight_t* degree
    cdef int64_t* birth           # rises with each vertex added; NONE for an empty slot
    cdef Table* positions         # neighbour -> position in the row; empty, or complete

    cdef Py_ssize_t n_arcs        # length of the per-arc arrays
    cdef Py_ssize_t end           # no row lies beyond this
    cdef vertex_t* head
    cdef arc_t* mate
    cdef weight_t* weight
    cdef int32_t* edge            # a number that both arcs keep for as long as the edge exists

    cdef int32_t n_edge_numbers   # every edge number is below this
    cdef IntList free_edges       # last out, first in: undoing edits restores the numbers
    cdef Py_ssize_t n_vertices
    cdef Py_ssize_t n_edges
    cdef weight_t total           # the sum of all weights
    cdef int64_t next_birth

    cdef int add_slots(self, Py_ssize_t n_slots) except -1 nogil
    cdef void set_birth(self, vertex_t v, int64_t birth) noexcept nogil
    cdef arc_t find(self, vertex_t u, vertex_t v) except -2 nogil
    cdef int32_t set_weight(
        self, vertex_t u, vertex_t v, arc_t arc, weight_t weight
    ) except -1 nogil
    cdef int make_space(self, vertex_t u, vertex_t v) except -1 nogil
    cdef int repack(self, Py_ssize_t spare) except -1 nogil
    cdef void move_row(self, vertex_t v) noexcept nogil
    cdef arc_t add_arc(self, vertex_t tail, vertex_t head, int32_t edge) except -1 nogil
    cdef int remove_arc(self, vertex_t tail, arc_t arc) except -1 nogil
    cdef tuple edge_arrays(self)
    cdef EditableGraph with_weights(self, convert)
