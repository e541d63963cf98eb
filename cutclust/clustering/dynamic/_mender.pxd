cimport cython
from libc.stdint cimport int32_t, int64_t

from cutclust._core cimport Step
from cutclust._native.heap cimport Heap
from cutclust._native.ranks cimport Threshold
from cutclust._native.types cimport arc_t, vertex_t, weight_t
from cutclust.clustering.dynamic._clusters cimport Clusters
from cutclust.editing._flows cimport StoredFlows
from cutclust.editing._graph cimport EditableGraph


cdef enum Direction:
    OUTWARD = 1   # outside the cluster, along residual arcs, to spare room or an anchor
    INWARD = -1   # inside the cluster, against residual arcs, to an excess or the representative


cdef enum Outcome:
    CLOSED = 0    # nothing can give or take, and `steps` holds all that the search could reach
    FOUND = 1
    GAVE_UP = 2


cdef struct Place:
    int64_t seen      # the last search that reached the vertex
    int32_t depth     # of a member: about how many arcs lie between it and a supply
    int32_t downward  # where in its row an arc last led to less depth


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
    cdef int64_t detours          # scans of descents, beyond what true depths would have needed
    cdef Py_ssize_t n_slots
    cdef Place* places            # per vertex
    cdef int64_t n_searches
    cdef Step* steps              # the tree of the last search
    cdef Py_ssize_t n_steps
    cdef Py_ssize_t steps_capacity
    cdef Heap queue

    cdef int fit(self, Py_ssize_t n_slots) except -1 nogil
    cdef int drain(self, vertex_t root, weight_t excess) except -1 nogil
    cdef int supply(self, vertex_t root, weight_t deficit, vertex_t partner) except -1 nogil
    cdef int measure_depths(self) except -1 nogil
    cdef void guess_depth(self, vertex_t v) noexcept nogil

    cdef inline int begin(self, vertex_t root, weight_t width) except -1 nogil
    cdef inline weight_t spare(self, vertex_t tail, arc_t arc, int sign) noexcept nogil
    cdef int search(
        self, vertex_t root, weight_t amount, Direction direction, vertex_t target,
        int64_t scan_limit,
    ) except -1 nogil
    cdef int augment(self, weight_t amount, Direction direction) except -1 nogil
    cdef int descend(self, vertex_t root, weight_t deficit, vertex_t partner) except -1 nogil
    cdef inline int enqueue(self, Py_ssize_t i, int64_t depth) except -1 nogil
    cdef int take_next_arcs(self, Py_ssize_t i, vertex_t partner) except -1 nogil
    cdef int fetch(self, weight_t deficit) except -1 nogil
