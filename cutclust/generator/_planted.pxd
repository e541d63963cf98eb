from libc.stdint cimport int32_t, int64_t

from cutclust._native.memory cimport IntList
from cutclust._native.types cimport vertex_t
from cutclust.generator._neighbours cimport Neighbours
from cutclust.generator._random cimport BitGenerator
from cutclust.generator._shuffle cimport Shuffle
from cutclust.generator._sum_tree cimport SumTree

cdef enum:
    OWN = 0     # a vertex's index in its cluster
    PSEUDO = 1  # and in the pseudo cluster


cdef struct Vertex:
    Neighbours neighbours
    int32_t name       # never used again, unlike the vertex's number
    int32_t cluster
    int32_t[2] index   # where it stands among the members, by OWN and PSEUDO


cdef struct Cluster:
    Shuffle pairs      # of indices of members, in triangular order; the edges are selected
    IntList members
    double probability


cdef class PlantedGraph:
    cdef Vertex* vertices         # [n_vertex_numbers]
    cdef Py_ssize_t n_vertex_numbers, vertex_capacity
    cdef IntList spare_vertices   # numbers that are free again
    cdef Cluster* clusters        # [n_cluster_numbers]
    cdef Py_ssize_t n_cluster_numbers, cluster_capacity
    cdef IntList spare_clusters
    cdef Cluster pseudo           # all vertices, with p_out; selects its edges only if is_dense
    cdef bint is_dense
    cdef Shuffle between          # selects the edges between clusters, by their ends' numbers
    cdef int64_t n_edges
    cdef SumTree insertion, deletion  # the clusters' weights
    cdef IntList scratch
    cdef int64_t work             # small pieces of it so far

    cdef int spend(self) except -1 nogil
    cdef int32_t add_cluster(self, double probability) except -1 nogil
    cdef void reweigh(self, int32_t cluster) noexcept nogil
    cdef vertex_t add_vertex(self, int32_t cluster, int32_t name) except -1 nogil
    cdef int remove_vertex(self, vertex_t v) except -1 nogil
    cdef int join(self, int32_t cluster, vertex_t v) except -1 nogil
    cdef int leave(self, Cluster* cluster, int which, vertex_t v) except -1 nogil
    cdef int64_t pair(self, int which, vertex_t u, vertex_t v) noexcept nogil
    cdef void fetch_edge(self, vertex_t u, vertex_t v) noexcept nogil
    cdef void fetch_edges(self, vertex_t v, const IntList* others, Py_ssize_t i) noexcept nogil
    cdef int file_edge(self, vertex_t u, vertex_t v) except -1 nogil
    cdef int add_edge(self, vertex_t u, vertex_t v) except -1 nogil
    cdef int remove_edge(self, vertex_t u, vertex_t v) except -1 nogil
    cdef int draw_change(self, BitGenerator* bits, vertex_t* ends) except -2 nogil
    cdef int draw_any_non_edge(self, BitGenerator* bits, vertex_t* ends) except -1 nogil
    cdef int64_t absorb(self, int32_t cluster, int32_t other) except -1 nogil
    cdef int64_t halve(self, int32_t cluster, int32_t other, BitGenerator* bits) except -1 nogil
