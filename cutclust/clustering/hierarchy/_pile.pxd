cimport cython
from libc.stdint cimport int32_t, int64_t

from cutclust.clustering._contraction cimport Piece


cdef struct Task:
    Piece piece           # its nodes are those of the tree
    int32_t cluster       # the tree node C; NONE for the whole graph
    double top            # no group forms at this α
    bint is_stalled       # hardly smaller than the piece that it came from


@cython.final
cdef class Pile:
    cdef Task* tasks
    cdef Py_ssize_t size
    cdef Py_ssize_t capacity
    cdef int64_t n_unfinished     # on the pile, or taken and not done
    cdef int64_t guard

    cdef int put(self, Task* task) except -1 nogil
    cdef bint take(self, Task* task) noexcept nogil
