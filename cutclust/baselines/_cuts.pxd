cimport cython

from cutclust._core cimport Solver
from cutclust._native.types cimport vertex_t, weight_t
from cutclust.clustering._static cimport Clusterer
from cutclust.clustering.dynamic._clusters cimport Clusters
from cutclust.editing._graph cimport EditableGraph


@cython.final
cdef class Workspace:
    cdef EditableGraph graph
    cdef Clusterer clusterer
    cdef Solver solver            # that of `clusterer`
    cdef Py_ssize_t n_slots       # the arrays below have one entry more, for a contracted outside
    cdef vertex_t* mark           # NONE between calls
    cdef weight_t* no_anchors     # all NONE

    cdef int fit(self, Py_ssize_t n_slots) except -1
    cdef void recover(self) noexcept
    cdef int point_at(self, EditableGraph graph, weight_t scale, weight_t room) except -1
    cdef int solve(self, vertex_t source) except -1 nogil
    cdef list side(self)
    cdef list widen(self, is_blocked)
    cdef int keep_closed(self, list candidates, list dropped) except -1
    cdef contract(
        self, const vertex_t[::1] vertices, const vertex_t[::1] nodes, Py_ssize_t n_nodes
    )


@cython.final
cdef class Level:
    cdef Workspace space
    cdef Clusters clusters
    cdef weight_t scale
    cdef weight_t room
    cdef readonly object alpha    # in units of the graph's weights
    cdef readonly bint has_ties   # whether sets of different sizes can both be minimum cuts

    cdef int tune(self, alpha, rate) except -1
