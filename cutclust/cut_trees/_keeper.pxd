cimport cython
from libc.stdint cimport int32_t, int64_t

from cutclust._native.types cimport vertex_t, weight_t
from cutclust.cut_trees._repair cimport Repairer
from cutclust.editing._watcher cimport Watcher


cdef struct WeightChange:
    vertex_t u
    vertex_t v
    int32_t edge
    weight_t former
    weight_t weight


@cython.final
cdef class Keeper(Watcher):
    cdef Repairer repairer
    cdef object given             # a checked tree to start from, or None
    cdef bint is_lost             # the tree says nothing about the graph
    cdef int until_proof          # 0 while there are certificates; else builds until the next try
    cdef int64_t build_scans      # what the last build and its certificates took
    cdef int64_t n_builds
    cdef WeightChange* changes    # since the last repair
    cdef Py_ssize_t n_changes
    cdef Py_ssize_t capacity

    cdef int follow(self, WeightChange change) except -1 nogil
    cdef int replay(self, Py_ssize_t count) except -1 nogil
    cdef weight_t weight_of(self, WeightChange change) except -1 nogil
    cdef int32_t set_weight(self, WeightChange change, weight_t weight) except -1 nogil
    cdef int build(self, int64_t size) except -1
