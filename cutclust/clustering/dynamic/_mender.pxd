cimport cython
from libc.stdint cimport int64_t

from cutclust._core cimport Step
from cutclust._native.ranks cimport Threshold
from cutclust._native.types cimport vertex_t, weight_t
from cutclust.clustering.dynamic._clusters cimport Clusters
from cutclust.editing._flows cimport StoredFlows
from cutclust.editing._graph cimport EditableGraph


cdef enum Direction:
    OUTWARD = 1   # outside the cluster, along residual arcs, to spare room or an anchor
    INWARD = -1   # inside the cluster, against residual arcs, to an excess or the representative


@cython.final
cdef class Mender:
    cdef EditableGraph graph
    cdef StoredFlows flows
    cdef Clusters clusters

    # The flow being mended
    cdef vertex_t owner
    cdef weight_t scale
    cdef const weight_t* strength
    cdef Threshold threshold

    cdef int64_t arc_scans
    cdef Py_ssize_t n_slots
    cdef int64_t* seen            # per vertex, the last search that reached it
    cdef int64_t n_searches
    cdef Step* steps              # the tree of the last search
    cdef Py_ssize_t n_steps
    cdef Py_ssize_t steps_capacity

    cdef int fit(self, Py_ssize_t n_slots) except -1 nogil
    cdef int search(
        self, vertex_t root, weight_t amount, Direction direction, vertex_t target
    ) except -1 nogil
    cdef int augment(self, weight_t amount, Direction direction) except -1 nogil
