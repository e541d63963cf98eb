"""The watcher of a live cut tree: it follows edits one at a time, or builds from scratch."""

cimport cython
from libc.stdlib cimport free

from cutclust._core cimport Work
from cutclust._native.debug cimport CHECKS
from cutclust._native.memory cimport reserve
from cutclust._native.types cimport NONE, arc_t
from cutclust.cut_trees._build cimport build_tree
from cutclust.cut_trees._invariants cimport check_tree
from cutclust.editing._graph cimport EditableGraph

cdef enum:
    # Limits per vertex and arc. They keep memory linear, and an edit within several builds.
    ENTRIES = 24
    PROOF_SCANS = 1024
    EDIT_SCANS = 64
    SMALL = 1 << 12    # added to the size of any graph
    RETRY = 32         # builds between two attempts at certificates that were too costly


@cython.final
cdef class Keeper(Watcher):
    def __cinit__(self, given):
        self.repairer = Repairer()
        self.given = given

    def __dealloc__(self):
        free(self.changes)

    cdef int adopt(self, EditableGraph graph, tuning) except -1:
        self.graph = self.repairer.graph = self.repairer.router.graph = graph
        return 0

    cdef Work* work(self) noexcept nogil:
        return &self.repairer.router.solver.work

    cdef int change_edge(
        self, vertex_t u, vertex_t v, int32_t edge, weight_t former, weight_t weight
    ) except -1 nogil:
        reserve(&self.changes, &self.capacity, self.n_changes + 1, sizeof(WeightChange))
        self.changes[self.n_changes] = WeightChange(u, v, edge, former, weight)
        self.n_changes += 1
        return 0

    cdef int forget(self) except -1 nogil:
        self.is_lost, self.n_changes = True, 0
        return self.repairer.router.recover()

    cdef int repair(self) except -1 nogil:
        cdef Py_ssize_t count = self.n_changes
        cdef int64_t size = SMALL + self.graph.n_slots + 2 * self.graph.n_edges
        self.n_changes = 0
        self.repairer.fit()
        self.repairer.entry_limit = max(self.repairer.entry_limit, ENTRIES * size)
        self.repairer.scan_limit = self.work().arc_scans + 2 * self.build_scans + EDIT_SCANS * size
        if count and self.until_proof:
            self.is_lost = True
        elif count:
            self.is_lost = not (self.follow(self.changes[0]) if count == 1 else self.replay(count))
        if self.is_lost:
            with gil:
                self.build(size)
        return 0

    cdef int check(self) except -1 nogil:
        return check_tree(self.repairer, self.until_proof == 0) if CHECKS else 0

    cdef int follow(self, WeightChange change) except -1 nogil:
        if change.weight > change.former:
            return self.repairer.raise_edge(change.u, change.v, change.weight - change.former)
        return self.repairer.lower_edge(
            change.u, change.v, change.edge, change.former - change.weight, change.weight
        )

    cdef int replay(self, Py_ssize_t count) except -1 nogil:
        """Take a batch back, and follow its net changes one by one. False if that was given up.

        Decreases go first, so that no sum passes its limit on the way.
        """
        cdef Py_ssize_t i
        cdef int rising
        cdef WeightChange change
        for i in range(count):
            self.changes[i].weight = self.weight_of(self.changes[i])
        for i in range(count - 1, -1, -1):
            self.set_weight(self.changes[i], self.changes[i].former)
        try:
            for rising in range(2):
                for i in range(count):
                    change = self.changes[i]
                    change.former = self.weight_of(change)
                    if change.weight != change.former and (change.weight > change.former) == rising:
                        change.edge = self.set_weight(change, change.weight)
                        self.repairer.fit()
                        if not self.follow(change):
                            return False
            return True
        finally:
            for i in range(count):
                self.set_weight(self.changes[i], self.changes[i].weight)

    cdef weight_t weight_of(self, WeightChange change) except -1 nogil:
        cdef arc_t arc = self.graph.find(change.u, change.v)
        return 0 if arc == NONE else self.graph.weight[arc]

    cdef int32_t set_weight(self, WeightChange change, weight_t weight) except -1 nogil:
        cdef arc_t arc = self.graph.find(change.u, change.v)
        if arc == NONE and weight == 0:
            return 0
        return self.graph.set_weight(change.u, change.v, arc, weight)

    cdef int build(self, int64_t size) except -1:
        cdef const vertex_t[::1] parents
        cdef const weight_t[::1] weights
        cdef int64_t before = self.work().arc_scans
        self.repairer.fit()
        parents, weights = self.given or build_tree(
            &self.repairer.router.solver.network, self.graph.n_slots, self.work()
        )
        self.given = None
        self.n_builds += 1
        self.repairer.entry_limit = ENTRIES * size
        self.repairer.scan_limit = self.work().arc_scans + PROOF_SCANS * size
        with nogil:
            if self.graph.n_slots:
                self.repairer.plant(&parents[0], &weights[0])
            if self.until_proof > 1:
                self.until_proof -= 1
            else:
                self.until_proof = 0 if self.repairer.prove() else RETRY
        self.build_scans = self.work().arc_scans - before
        self.is_lost = False
        return 0
