"""The live cut tree: edits one at a time or a build from scratch, and the tree by name."""

cimport cython
from libc.stdint cimport int32_t, int64_t
from libc.stdlib cimport free

from cutclust._core cimport Threshold, Work
from cutclust._native.memory cimport reserve
from cutclust._native.types cimport NONE, arc_t, vertex_t, weight_t
from cutclust.cut_trees._build cimport build_tree
from cutclust.cut_trees._links cimport Link, LinkedTree
from cutclust.cut_trees._repair cimport Repairer
from cutclust.editing._editor cimport Editor
from cutclust.editing._graph cimport EditableGraph
from cutclust.editing._watcher cimport Watcher

import numpy as np

from cutclust.cut_trees.change import TreeChange
from cutclust.cut_trees.gomory_hu import same_vertex

cdef enum:
    # Limits per vertex and arc. They keep memory linear, and an edit within several builds.
    ENTRIES = 24
    PROOF_SCANS = 1024
    EDIT_SCANS = 64
    SMALL = 1 << 12    # added to the size of any graph
    RETRY = 32         # builds between two attempts at certificates that were too costly

cdef object NO_CHANGE = TreeChange()


cdef struct Shift:
    vertex_t u
    vertex_t v
    int32_t edge
    weight_t former
    weight_t weight


@cython.final
cdef class Keeper(Watcher):
    cdef Repairer repairer
    cdef object given             # a checked tree to start from, or None
    cdef bint is_lost             # the tree says nothing about the graph
    cdef int until_proof          # 0 while there are certificates; else builds until the next try
    cdef int64_t build_scans      # what the last build and its certificates took
    cdef int64_t n_builds
    cdef Shift* shifts            # since the last repair
    cdef Py_ssize_t n_shifts
    cdef Py_ssize_t capacity

    def __cinit__(self, given):
        self.repairer = Repairer()
        self.given = given

    def __dealloc__(self):
        free(self.shifts)

    cdef int adopt(self, EditableGraph graph, tuning) except -1:
        self.graph = self.repairer.graph = self.repairer.router.graph = graph
        return 0

    cdef Work* work(self) noexcept nogil:
        return &self.repairer.router.solver.work

    cdef int change_edge(
        self, vertex_t u, vertex_t v, int32_t edge, weight_t former, weight_t weight
    ) except -1 nogil:
        reserve(&self.shifts, &self.capacity, self.n_shifts + 1, sizeof(Shift))
        self.shifts[self.n_shifts] = Shift(u, v, edge, former, weight)
        self.n_shifts += 1
        return 0

    cdef int forget(self) except -1 nogil:
        self.is_lost, self.n_shifts = True, 0
        return self.repairer.router.recover()

    cdef int repair(self) except -1 nogil:
        cdef Py_ssize_t count = self.n_shifts
        cdef int64_t size = SMALL + self.graph.n_slots + 2 * self.graph.n_edges
        self.n_shifts = 0
        self.repairer.fit()
        self.repairer.entry_limit = max(self.repairer.entry_limit, ENTRIES * size)
        self.repairer.scan_limit = self.work().arc_scans + 2 * self.build_scans + EDIT_SCANS * size
        if count and self.until_proof:
            self.is_lost = True
        elif count:
            self.is_lost = not (self.follow(self.shifts[0]) if count == 1 else self.replay(count))
        if self.is_lost:
            with gil:
                self.build(size)
        return 0

    cdef int follow(self, Shift shift) except -1 nogil:
        if shift.weight > shift.former:
            return self.repairer.raise_edge(shift.u, shift.v, shift.weight - shift.former)
        return self.repairer.lower_edge(
            shift.u, shift.v, shift.edge, shift.former - shift.weight, shift.weight
        )

    cdef int replay(self, Py_ssize_t count) except -1 nogil:
        """Take a batch back, and follow its net changes one by one. False if that was given up.

        Decreases go first, so that no sum passes its limit on the way.
        """
        cdef Py_ssize_t i
        cdef int rising
        cdef Shift shift
        for i in range(count):
            self.shifts[i].weight = self.weight_of(self.shifts[i])
        for i in range(count - 1, -1, -1):
            self.set_weight(self.shifts[i], self.shifts[i].former)
        try:
            for rising in range(2):
                for i in range(count):
                    shift = self.shifts[i]
                    shift.former = self.weight_of(shift)
                    if shift.weight != shift.former and (shift.weight > shift.former) == rising:
                        shift.edge = self.set_weight(shift, shift.weight)
                        self.repairer.fit()
                        if not self.follow(shift):
                            return False
            return True
        finally:
            for i in range(count):
                self.set_weight(self.shifts[i], self.shifts[i].weight)

    cdef weight_t weight_of(self, Shift shift) except -1 nogil:
        cdef arc_t arc = self.graph.find(shift.u, shift.v)
        return 0 if arc == NONE else self.graph.weight[arc]

    cdef int32_t set_weight(self, Shift shift, weight_t weight) except -1 nogil:
        cdef arc_t arc = self.graph.find(shift.u, shift.v)
        return self.graph.set_weight(shift.u, shift.v, arc, weight) if arc != NONE or weight else 0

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


cdef class TreeEngine(Editor):
    cdef Keeper keeper
    cdef LinkedTree tree
    cdef object step              # the weight of a unit at the last report

    def __cinit__(self, graph, tuning, tree=None, patience=None):
        self.keeper = Keeper(tree)
        if patience is not None:
            self.keeper.repairer.router.patience = patience
        self.tree = self.keeper.repairer.tree
        self.start(graph, tuning, self.keeper)
        self.close_report()

    cdef close_report(self):
        cdef Py_ssize_t i
        for i in range(self.tree.noted.size):
            self.tree.links[self.tree.noted.items[i]].is_noted = False
        self.tree.noted.size = 0
        self.step = self.present_step()

    cdef present_step(self):
        return 1 if self.units_in_one == 1 else self.tuning.grid.resolution

    cdef report(self):
        cdef const Link* links = self.tree.links
        cdef list removed = [], added = [], reweighted = []
        cdef Py_ssize_t i
        cdef vertex_t v, other
        cdef weight_t former
        step = self.present_step()
        for i in range(self.tree.noted.size):
            v = self.tree.noted.items[i]
            other = links[v].former_parent
            if other != NONE and links[v].parent != other and links[other].parent != v:
                weight = exact(links[v].former_weight, self.step)
                removed.append((self.names[v], self.names[other], weight))
            other = links[v].parent
            if other == NONE:
                continue
            former = 0
            if links[v].former_parent == other:
                former = links[v].former_weight
            elif links[other].is_noted and links[other].former_parent == v:
                former = links[other].former_weight
            weight, was = exact(links[v].weight, step), exact(former, self.step)
            if former == 0:
                added.append((self.names[v], self.names[other], weight))
            elif weight != was:
                reweighted.append((self.names[v], self.names[other], was, weight))
        self.close_report()
        if removed or added or reweighted:
            return TreeChange(tuple(removed), tuple(added), tuple(reweighted))
        return NO_CHANGE

    # Reading

    def arrays(self):
        """Per vertex, in the order of `vertices`: its parent's position, and the weight."""
        cdef const vertex_t[::1] order, positions
        cdef vertex_t[::1] parents
        cdef weight_t[::1] weights
        cdef const Link* link
        cdef Py_ssize_t i
        with self:
            slots = self.order()
            order, positions = slots, self.positions(slots)
            parents = np.empty(order.shape[0], dtype=np.int32)
            weights = np.empty(order.shape[0], dtype=np.int64)
            for i in range(order.shape[0]):
                link = &self.tree.links[order[i]]
                parents[i] = NONE if link.parent == NONE else positions[link.parent]
                weights[i] = link.weight
            return np.asarray(parents), np.asarray(weights)

    cdef vertex_t lightest(self, u, v) except -2:
        """The first lightest edge on the way from `u` to `v`, or NONE."""
        cdef vertex_t start = self.existing(u), end = self.existing(v), edge, best = NONE
        cdef Py_ssize_t i
        if start == end:
            raise same_vertex(u)
        self.tree.find_path(start, end)
        for i in range(self.tree.path.size):
            edge = self.tree.path.items[i]
            if best == NONE or self.tree.links[edge].weight < self.tree.links[best].weight:
                best = edge
        return best

    def value(self, u, v):
        cdef vertex_t edge
        with self:
            edge = self.lightest(u, v)
            return 0 if edge == NONE else self.tree.links[edge].weight

    def side(self, u, v):
        cdef vertex_t edge
        with self:
            edge = self.lightest(u, v)
            self.tree.spread(self.existing(u), edge, Threshold(0, 0))
            return [self.names[self.tree.reached.items[i]] for i in range(self.tree.reached.size)]

    @property
    def n_builds(self):
        """How often the tree was made from scratch."""
        return self.keeper.n_builds

    def stored_entries(self):
        """The most entries that the certificates have needed since the last build."""
        return self.keeper.repairer.flows.n_entries


cdef exact(weight_t units, step):
    weight = units * step
    return weight if type(weight) is int or weight.denominator != 1 else weight.numerator
