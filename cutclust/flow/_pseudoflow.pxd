from libc.stdint cimport int64_t

from cutclust.flow._compact cimport Compact


cdef bint merge_branches(Compact network, int64_t deadline) except -1 nogil
