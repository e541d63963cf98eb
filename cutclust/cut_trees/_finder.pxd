cimport cython
from libc.stdint cimport int32_t, int64_t, uint64_t

from cutclust._core cimport Network, Solver
from cutclust._native.types cimport vertex_t, weight_t
from cutclust.clustering._contraction cimport Groups, Piece
from cutclust.clustering._static cimport Clusterer


@cython.final
cdef class Finder:
    cdef Solver solver
    cdef int64_t patience         # the solver's own
    cdef uint64_t lot

    cdef Network network
    cdef vertex_t n_nodes
    cdef vertex_t n_vertices      # the first nodes; only they are sources
    cdef vertex_t pivot
    cdef uint64_t* order          # the sources in the low halves; NULL if they go by number
    cdef int64_t wasted           # scans for swallowed communities, since the last lot

    cdef Py_ssize_t capacity      # of the next three, which are per node
    cdef weight_t* strength       # the cost of its community so far, or NONE
    cdef vertex_t* owner          # the source of that community, or the pivot
    cdef int32_t* scans           # of the flow from each source not yet swallowed

    # For the graph of clusters; made on first use
    cdef Clusterer clusterer
    cdef Groups groups
    cdef Piece smaller
    cdef Finder inner

    cdef vertex_t draw(self, vertex_t count) noexcept nogil
    cdef int serve(self, Network network, vertex_t n_nodes, vertex_t n_vertices) except -1 nogil
    cdef void reset(self, vertex_t pivot, weight_t outside) noexcept nogil
    cdef int run(self, bint may_move) except -1 nogil
    cdef int improve(self) except -1 nogil
    cdef bint is_weighted(self) noexcept nogil
    cdef int sweep(self, int64_t scan_limit) except -1 nogil
    cdef int find_community(self, vertex_t source) except -1 nogil
    cdef int contract(self) except -1 nogil
    cdef int go_by_clusters(self, bint may_move) except -1 nogil
