from libc.stdint cimport int32_t, int64_t

from cutclust._core cimport Solver
from cutclust._native.heap cimport Heap
from cutclust._native.memory cimport IntList
from cutclust._native.types cimport vertex_t, weight_t
from cutclust.clustering.dynamic._clusters cimport Clusters
from cutclust.clustering.dynamic._mender cimport Mender
from cutclust.editing._flows cimport StoredFlows
from cutclust.editing._graph cimport EditableGraph


cdef struct Certificate:
    weight_t cut          # of the cluster, before scaling
    weight_t checked      # the cost at which the order with its anchors and dependants last held
    # For a flow r that ends in an anchor a, r.headroom <= a.support. So the order of the two holds
    # without a look while r's cost is below its headroom and a's cost is above its support.
    weight_t headroom
    weight_t support
    weight_t floor        # below the cost; the strength of the other members as anchors
    int32_t effort        # what it took to compute the flow afresh, in arc scans; capped
    int32_t fresh_size    # its entries at that time
    int32_t n_repairs     # since the floor was last looked at
    int32_t detours       # of the mender, since it last measured this cluster's depths
    int32_t first_fault
    bint is_dirty


cdef struct Fault:
    # A place where a flow may be broken. Outside the cluster: an excess at no valid anchor.
    # Inside: a deficit, or a vertex that the representative may no longer reach.
    vertex_t vertex
    vertex_t partner      # the other end of the weakened inner edge, or NONE
    int32_t next


cdef class Proofs:
    cdef EditableGraph graph
    cdef Solver solver            # shared by the levels
    cdef StoredFlows flows
    cdef Clusters clusters
    cdef Mender mender
    cdef weight_t scale
    cdef weight_t room

    cdef Py_ssize_t n_slots
    cdef weight_t* cost           # of a representative, an upper bound while dirty; else the floor
    cdef Certificate* certificates
    cdef int64_t effort           # the sum of theirs
    cdef int64_t wasted           # that of all clusters that have ended

    # Empty between edits
    cdef IntList marked           # representatives that have turned dirty and are not queued yet
    cdef IntList orphans          # vertices that have lost their cluster and are not queued yet
    cdef Heap queue
    cdef Fault* faults
    cdef Py_ssize_t n_faults
    cdef Py_ssize_t faults_capacity
    cdef int64_t scan_limit       # the mender gives up here

    cdef int fit(self) except -1 nogil
    cdef int mark(self, vertex_t owner) except -1 nogil
    cdef int add_fault(self, vertex_t owner, vertex_t v, vertex_t partner) except -1 nogil
    cdef int found(self, vertex_t owner) except -1 nogil
    cdef int annex(self, vertex_t owner, vertex_t v) except -1 nogil
    cdef int orphan(self, vertex_t v) except -1 nogil
    cdef int release(self, vertex_t owner) except -1 nogil
    cdef int dissolve(self, vertex_t owner) except -1 nogil
