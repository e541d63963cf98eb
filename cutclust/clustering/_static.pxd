cimport cython
from libc.stdint cimport uint64_t

from cutclust._core cimport Network, Solver
from cutclust._types cimport vertex_t, weight_t


@cython.final
cdef class Clusterer:
    cdef Solver solver
    cdef Py_ssize_t capacity      # length of the arrays below
    cdef weight_t* strength       # cost of the largest community found around a vertex, or NONE
    cdef vertex_t* owner          # the representative of that community
    cdef uint64_t* order          # sort key in the high half, vertex in the low half
    cdef uint64_t* spare

    cdef int run(self, Network network, vertex_t n, const weight_t* degrees) except -1 nogil
    cdef void sort(self, vertex_t n) noexcept nogil
