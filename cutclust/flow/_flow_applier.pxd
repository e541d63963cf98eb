cimport cython
from libc.stdint cimport uint8_t

from cutclust.editing._applier cimport Applier
from cutclust.flow._solver cimport MaxFlow


@cython.final
cdef class FlowApplier(Applier):
    cdef MaxFlow solver
    cdef bint is_directed
    cdef uint8_t* is_present      # per slot
    cdef Py_ssize_t n_edges
    cdef bint has_emptied         # a pair of arcs in the log may have no capacity left

    cdef void drop_empty_pairs(self) noexcept nogil
