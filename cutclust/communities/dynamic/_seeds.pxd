cimport cython
from libc.stdint cimport int32_t, int64_t

from cutclust._native.marks cimport Marks
from cutclust._native.types cimport vertex_t
from cutclust.clustering.dynamic._clusters cimport Clusters
from cutclust.communities.dynamic._ballot cimport Ballot
from cutclust.communities.dynamic._members cimport Spare
from cutclust.communities.dynamic._stage cimport Stage


@cython.final
cdef class Seeds(Stage):
    cdef Ballot ballot        # the following stage, which keeps the labels
    cdef Clusters cut
    cdef int64_t min_core
    cdef bint is_new
    cdef Spare spare
    cdef Py_ssize_t n_slots
    cdef int32_t* label_of    # per representative, during a repair; else NONE
    cdef char* is_large       # per label, whether it was a core at the last repair
    cdef Marks resized        # labels

    cdef int follow(self, vertex_t v) except -1 nogil
    cdef int32_t label_for(self, vertex_t owner) noexcept nogil
    cdef int set_core(self, vertex_t v, bint is_core) except -1 nogil
