cimport cython
from libc.stdint cimport int32_t, int64_t

from cutclust._core cimport Network
from cutclust._native.ranks cimport Threshold
from cutclust._native.types cimport vertex_t, weight_t
from cutclust.clustering._static cimport Clusterer
from cutclust.clustering.dynamic._proofs cimport Proofs


@cython.final
cdef class Level(Proofs):
    cdef Clusterer clusterer      # only during `rebuild`
    cdef Level finer              # None, or an up-to-date level of higher α

    cdef int add_vertex(self, vertex_t v) except -1 nogil
    cdef int remove_vertex(self, vertex_t v) except -1 nogil
    cdef int raise_edge(
        self, vertex_t u, vertex_t v, int32_t edge, weight_t change
    ) except -1 nogil
    cdef int lower_edge(
        self, vertex_t u, vertex_t v, int32_t edge, weight_t change, weight_t weight
    ) except -1 nogil
    cdef int forget(self) except -1 nogil
    cdef int inherit(self, Level coarser) except -1 nogil
    cdef int rebuild(self) except -1 nogil
    cdef int64_t patience(self) noexcept nogil
    cdef int repair(self, int64_t patience) except -1 nogil

    cdef int commit(self) except -1 nogil
    cdef int work_off(self, int64_t patience, int64_t most_wasted) except -1 nogil
    cdef int send(
        self, vertex_t owner, vertex_t tail, vertex_t head, int32_t edge, weight_t amount
    ) except -1 nogil
    cdef inline weight_t bound(self, vertex_t v, weight_t cut, weight_t size) noexcept nogil
    cdef int fill_queue(self) except -1 nogil
    cdef int settle(self, vertex_t owner) except -1 nogil

    cdef inline Network network(self) noexcept nogil
    cdef int solve(self, Threshold key) except -1 nogil
    cdef int store(self, vertex_t owner) except -1 nogil
