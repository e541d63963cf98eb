"""The state of one level: its clusters, the flows that prove them, and the faults in those."""

from libc.stdint cimport INT32_MAX, INT64_MAX
from libc.stdlib cimport free

from cutclust._native.memory cimport append, extend, out_of_memory, reserve
from cutclust._native.types cimport NONE


cdef class Proofs:
    def __cinit__(self, EditableGraph graph not None, Solver solver not None):
        self.graph = graph
        self.solver = solver
        self.flows = StoredFlows()
        self.clusters = Clusters()
        self.mender = Mender()
        self.mender.graph = graph
        self.mender.flows = self.flows
        self.mender.clusters = self.clusters

    def __dealloc__(self):
        free(self.cost)
        free(self.certificates)
        free(self.marked.items)
        free(self.orphans.items)
        free(self.queue.keys)
        free(self.faults)

    cdef int fit(self) except -1 nogil:
        """Follow the graph's numbers of slots and edges."""
        cdef Py_ssize_t n_slots = self.graph.n_slots
        if n_slots > self.n_slots:
            extend(&self.cost, self.n_slots, n_slots, sizeof(weight_t), 0xFF)
            extend(&self.certificates, self.n_slots, n_slots, sizeof(Certificate), 0)
            self.clusters.fit(n_slots)
            self.mender.fit(n_slots)
            self.n_slots = n_slots
        return self.flows.fit(n_slots, self.graph.n_edge_numbers)

    cdef int mark(self, vertex_t owner) except -1 nogil:
        if not self.certificates[owner].is_dirty:
            self.certificates[owner].is_dirty = True
            append(&self.marked, owner)
        return 0

    cdef int add_fault(self, vertex_t owner, vertex_t v, vertex_t partner) except -1 nogil:
        if v == owner:
            return 0
        if self.n_faults == INT32_MAX:
            return out_of_memory()
        reserve(&self.faults, &self.faults_capacity, self.n_faults + 1, sizeof(Fault))
        self.faults[self.n_faults] = Fault(v, partner, self.certificates[owner].first_fault)
        self.certificates[owner].first_fault = self.n_faults
        self.n_faults += 1
        return self.mark(owner)

    # Clusters that begin and end

    cdef int found(self, vertex_t owner) except -1 nogil:
        self.certificates[owner] = Certificate(0, 0, INT64_MAX, NONE, NONE, 0, 0, 0, 0, NONE, False)
        return self.clusters.move(owner, owner)

    cdef int annex(self, vertex_t owner, vertex_t v) except -1 nogil:
        """Take `v` into the cluster. The cluster that it was in comes to an end."""
        if self.clusters.owner[v] != NONE:
            self.dissolve(self.clusters.owner[v])
        self.cost[v] = self.certificates[owner].floor
        return self.clusters.move(v, owner)

    cdef int orphan(self, vertex_t v) except -1 nogil:
        """`fill_queue` will look at the flows that end in `v`, when it may have a cluster again."""
        self.cost[v] = NONE
        append(&self.orphans, v)
        return self.clusters.move(v, NONE)

    cdef int release(self, vertex_t owner) except -1 nogil:
        """Orphan every member but the representative."""
        while self.clusters.members[owner].next != NONE:
            self.orphan(self.clusters.members[owner].next)
        return 0

    cdef int dissolve(self, vertex_t owner) except -1 nogil:
        self.release(owner)
        self.flows.drop(owner)
        self.effort -= self.certificates[owner].effort
        self.wasted += self.certificates[owner].effort
        self.certificates[owner].is_dirty = False
        return self.orphan(owner)
