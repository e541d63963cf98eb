cimport cython
from libc.stdint cimport int32_t

from cutclust._native.marks cimport Marks
from cutclust._native.types cimport vertex_t
from cutclust.clustering.dynamic._clusters cimport Clusters
from cutclust.communities.dynamic._stage cimport Stage


@cython.final
cdef class Outcome(Stage):
    cdef Clusters clusters
    cdef Py_ssize_t n_slots
    cdef int32_t* labels      # per slot
    cdef vertex_t* leaders    # per label, the representative that it last had
    cdef Marks moved

    cdef int place(self, vertex_t v) except -1 nogil
