cimport cython
from libc.stdint cimport int32_t, int64_t

from cutclust._native.types cimport arc_t, vertex_t, weight_t


cdef struct Piece:
    int32_t cluster       # the tree node C; NONE for the whole graph
    vertex_t n
    double top            # no group forms at this α
    bint is_stalled       # hardly smaller than the piece that it came from
    int32_t* node         # per vertex, its tree node
    weight_t* degree      # per vertex, within the piece
    arc_t* first          # n + 1 entries
    vertex_t* head
    arc_t* mate
    weight_t* capacity
    void* memory          # holds all of the above that the piece owns


cdef int allocate(
    Piece* piece, int32_t cluster, Py_ssize_t n, Py_ssize_t n_arcs, double top
) except -1 nogil


@cython.final
cdef class Pile:
    cdef Piece* pieces
    cdef Py_ssize_t size
    cdef Py_ssize_t capacity
    cdef int64_t n_unfinished     # on the pile, or taken and not done
    cdef int64_t guard

    cdef int put(self, Piece* piece) except -1 nogil
    cdef bint take(self, Piece* piece) noexcept nogil
