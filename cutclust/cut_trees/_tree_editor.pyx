"""A live cut tree by name: what an edit has changed, and the cuts that the tree holds."""

from cutclust._native.ranks cimport Threshold
from cutclust._native.types cimport NONE, vertex_t, weight_t
from cutclust.cut_trees._keeper cimport Keeper
from cutclust.cut_trees._links cimport Link, LinkedTree
from cutclust.editing._graph_editor cimport GraphEditor

import numpy as np

from cutclust.cut_trees.change import TreeChange
from cutclust.cut_trees.gomory_hu import same_vertex

cdef object NO_CHANGE = TreeChange()


cdef class TreeEditor(GraphEditor):
    cdef Keeper keeper
    cdef LinkedTree tree
    cdef object step              # the weight of a unit at the last report

    def __cinit__(self, csr, tuning, tree=None, patience=None):
        self.keeper = Keeper(tree)
        if patience is not None:
            self.keeper.repairer.router.patience = patience
        self.tree = self.keeper.repairer.tree
        self.start(csr, tuning, self.keeper)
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
                removed.append((self.slots.names[v], self.slots.names[other], weight))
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
                added.append((self.slots.names[v], self.slots.names[other], weight))
            elif weight != was:
                reweighted.append((self.slots.names[v], self.slots.names[other], was, weight))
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
            return [self.slots.names[x] for x in self.tree.reached.items[:self.tree.reached.size]]


cdef exact(weight_t units, step):
    weight = units * step
    return weight if type(weight) is int or weight.denominator != 1 else weight.numerator
