from libc.stdint cimport int64_t

from cutclust._native.types cimport weight_t
from cutclust.flow._trees cimport Trees


cdef class Cutter(Trees):
    cdef public int64_t tree_patience     # these two in sixteenths of a pass over the network
    cdef public int64_t branch_patience
    cdef readonly int last_stage          # how many of the three kernels the last solve needed

    cdef int solve(self) except -1 nogil
    cdef weight_t value(self) noexcept nogil
    cdef bint is_exact(self) noexcept nogil
