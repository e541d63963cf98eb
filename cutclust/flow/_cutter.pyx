"""A minimum cut of a compact network, by whichever of three kernels it takes.

All work on one pseudoflow, so each goes on where the one before it has stopped.

1. Search trees (`_trees`) win where paths are short. If few vertices have a supply, they get a
   fraction of a pass over the network, which is enough for a local cut. If many have one, they get
   a pass to grow from the source side alone, and a few more to grow from both.
2. The pseudoflow method (`_pseudoflow`) wins where much flow goes a long way.
3. Push-relabel (`_push`) finishes what is still left. Its global relabelling gets it out of the
   long dead ends in which the second kernel is slow, and it bounds the whole by O(n**2 * m).

After the second or third, the trees are grown once more to find the source side.
"""

from libc.stdint cimport INT64_MAX, int16_t, uint64_t

from cutclust._native.debug cimport CHECKS, require
from cutclust._native.types cimport arc_t, vertex_t
from cutclust.flow._compact cimport add_at, add_excess, amount_at
from cutclust.flow._pseudoflow cimport merge_branches
from cutclust.flow._push cimport SOURCE_SIDE, PushRelabel
from cutclust.flow._residual cimport Arc, Wide, surplus

import numpy as np

cdef enum:
    FEW = 8                     # up to this fraction of the vertices
    TREE_PATIENCE = 3 * 16
    LOCAL_SHARE = 64            # of that, where few vertices have a supply
    BRANCH_PATIENCE = 96 * 16


cdef class Cutter(Trees):
    def __cinit__(self):
        self.tree_patience, self.branch_patience = TREE_PATIENCE, BRANCH_PATIENCE

    cdef int solve(self) except -1 nogil:
        """From the present trees, if there are any."""
        cdef int64_t size = self.n_arcs + self.n_vertices
        self.last_stage = 1
        if not grow_trees(self, self.tree_patience * size // 16):
            self.last_stage, self.has_trees = 2, False
            if not merge_branches(self, self.arc_scans + self.branch_patience * size // 16):
                self.last_stage = 3
                with gil:
                    push_and_relabel(self)
            self.plant()
            self.grow(INT64_MAX)
        if CHECKS:
            check_cut(self)
        return 0

    cdef weight_t value(self) noexcept nogil:
        """After `solve`. INT64_MAX means at least that much, perhaps infinity, and no valid cut."""
        return min(surplus(&self.sent), <uint64_t>INT64_MAX)

    cdef bint is_exact(self) noexcept nogil:
        """After `solve`: whether the cut avoids the arcs that have lost capacity to the ceiling."""
        cdef vertex_t v
        cdef arc_t arc
        for v in range(self.n_vertices if self.is_capped and self.value() >= self.ceiling else 0):
            for arc in range(self.first[v], self.first[v + 1]):
                if self.sides[v] == SOURCE_SIDE != self.sides[self.heads[arc]]:
                    # The arcs of the terminals are not capped, and have no residuals at all.
                    if amount_at(self, self.residuals, self.mates[arc]):
                        if self.capacities[arc] > self.ceiling:
                            return False
        return True

    def find_value(self):
        """Solve, and give the value; None if that is not exact."""
        with nogil:
            self.solve()
        return self.value() if self.is_exact() else None

    def source_side(self):
        cdef int16_t[::1] sides = <int16_t[:self.n_vertices]>self.sides
        return np.asarray(sides) == SOURCE_SIDE


cdef bint grow_trees(Cutter self, int64_t allowance) except -1 nogil:
    if not self.has_trees:
        self.plant()
        if FEW * self.n_free > self.n_vertices:
            self.wake_sinks()
        if FEW * (self.n_vertices - self.n_free) < self.n_vertices:
            return self.grow(self.arc_scans + allowance // LOCAL_SHARE)
    if self.grow(self.arc_scans + allowance // 4):
        return True
    self.wake_sinks()
    return self.grow(self.arc_scans + allowance)


cdef int push_and_relabel(Cutter self) except -1:
    """On a copy, whose capacities are the present residuals."""
    cdef PushRelabel other = PushRelabel()
    cdef weight_t amount
    cdef Py_ssize_t v, arc
    other.interruptible = self.interruptible
    with nogil:
        other.allocate(self.n_vertices, self.n_arcs)
        for arc in range(self.n_arcs):
            amount = amount_at(self, self.residuals, arc)
            other.arcs[arc] = Arc(amount, self.heads[arc], self.mates[arc])
        for v in range(self.n_vertices):
            amount = amount_at(self, self.excesses, v)
            other.vertices[v].excess = Wide(<uint64_t>amount, -(amount < 0))
            other.vertices[v].first, other.vertices[v].last = self.first[v], self.first[v + 1]
        other.push_all()
        for arc in range(self.n_arcs):
            amount = <weight_t>other.arcs[arc].residual - amount_at(self, self.residuals, arc)
            add_at(self, self.residuals, arc, amount)
        for v in range(self.n_vertices):
            add_excess(self, v, -amount_at(self, self.excesses, v))
            add_excess(self, v, <weight_t>other.vertices[v].excess.low)
    self.arc_scans += other.arc_scans
    return 0


cdef int check_cut(Cutter self) except -1 nogil:
    """The debug build's check, against the head of ``_trees.pyx``."""
    cdef weight_t excess
    cdef vertex_t v, parent
    cdef arc_t arc
    for v in range(self.n_vertices):
        excess, parent = amount_at(self, self.excesses, v), self.nodes[v].parent
        require(not excess or self.sides[v] == (-1 if excess > 0 else 1), "a root is on its side")
        if self.sides[v] and parent >= 0:
            require(not excess and self.sides[parent] == self.sides[v], "a child is on that side")
            require(amount_at(self, self.residuals, self.nodes[v].arc) > 0, "flow can pass to it")
        for arc in range(self.first[v], self.first[v + 1]):
            require(amount_at(self, self.residuals, arc) >= 0, "a flow fits")
            if self.sides[v] == SOURCE_SIDE != self.sides[self.heads[arc]]:
                require(not amount_at(self, self.residuals, arc), "no residual arc leaves the side")
    return 0
