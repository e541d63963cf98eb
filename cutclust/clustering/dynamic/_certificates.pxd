cimport cython

from cutclust._core cimport Solver
from cutclust.clustering.dynamic._method cimport Method


@cython.final
cdef class Certificates(Method):
    cdef Solver solver
    cdef list levels
    cdef void** borrowed      # the same Level objects, for use without the GIL
    cdef Py_ssize_t n_levels
    cdef Py_ssize_t capacity
    cdef bint is_afresh       # whether the next repair starts from nothing

    cdef int link(self) except -1
