cimport cython
from libc.stdint cimport int32_t, int64_t, uint8_t

from cutclust._native.heap cimport Heap
from cutclust._native.memory cimport IntList
from cutclust._native.ranks cimport Threshold
from cutclust._native.types cimport vertex_t, weight_t
from cutclust.cut_trees._links cimport LinkedTree
from cutclust.cut_trees._router cimport Router
from cutclust.editing._flows cimport StoredFlows
from cutclust.editing._graph cimport EditableGraph


@cython.final
cdef class Repairer:
    cdef EditableGraph graph
    cdef LinkedTree tree
    cdef Router router
    cdef StoredFlows flows        # per tree edge, its certificate
    cdef int64_t scan_limit       # past either limit, a repair gives up
    cdef int64_t entry_limit

    cdef Py_ssize_t n_slots       # length of the next two
    cdef uint8_t* is_unproved     # whether the vertex has a tree edge without a certificate
    cdef int64_t* settled         # the last decrease in which the vertex was in the settled part
    cdef int64_t n_decreases
    cdef vertex_t origin          # one vertex of that part
    cdef Heap unproved            # covers `is_unproved`, by present keys; may hold stale ones
    cdef Heap queue
    cdef IntList spoiled
    cdef IntList moving

    cdef int fit(self) except -1 nogil
    cdef int plant(self, const vertex_t* parents, const weight_t* weights) except -1 nogil
    cdef int raise_edge(self, vertex_t u, vertex_t v, weight_t gain) except -1 nogil
    cdef int lower_edge(
        self, vertex_t u, vertex_t v, int32_t edge, weight_t loss, weight_t weight
    ) except -1 nogil
    cdef int prove(self) except -1 nogil

    cdef bint is_exhausted(self) noexcept nogil
    cdef int set_edge(self, vertex_t v, vertex_t parent, weight_t weight) except -1 nogil
    cdef int spoil(self, vertex_t v) except -1 nogil
    cdef int spoil_listed(self) except -1 nogil
    cdef int move(self, vertex_t v, vertex_t parent, weight_t weight) except -1 nogil
    cdef int evert(self, vertex_t v, vertex_t parent, weight_t weight) except -1 nogil
    cdef int join(self, vertex_t u, vertex_t v, weight_t weight) except -1 nogil
    cdef int regrow(self) except -1 nogil
    cdef int settle(self, vertex_t v, Threshold key) except -1 nogil
    cdef inline bint is_border(self, vertex_t v) noexcept nogil
    cdef int split(self, vertex_t v, bint to_v, bint to_parent) except -1 nogil
