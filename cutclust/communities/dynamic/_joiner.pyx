"""Rounds of merges or adoptions, kept up to date.

The connected parts of the labels are the first groups. A *tier* keeps the graph of the groups below
it, the choice of each, and the connected parts of those choices, which are the groups of the next
tier. Changes of edges and labels go up. Then the labels of the highest parts come down, as far as
they have changed.
"""

cimport cython
from libc.stdint cimport int16_t, int32_t, uint64_t
from libc.stdlib cimport free

from cutclust._native.marks cimport Marks, fit_marks, free_marks, mark, take
from cutclust._native.memory cimport extend, reserve
from cutclust._native.types cimport NONE, arc_t, vertex_t, weight_t
from cutclust.communities._rules cimport Rows, choose, edge_key, standing
from cutclust.communities.dynamic._parts cimport Mass, Parts
from cutclust.communities.dynamic._stage cimport Setting, Stage, row_length, rows_in
from cutclust.editing._graph cimport EditableGraph

import numpy as np


@cython.final
cdef class Tier:
    cdef Setting setting
    cdef bint adopts
    cdef Parts below              # its nodes are called members here, and its labels groups
    cdef Py_ssize_t n_members
    cdef int32_t* group_of        # per member, as `graph` has it

    cdef EditableGraph graph      # of the groups
    cdef uint64_t* keys           # per edge number
    cdef Py_ssize_t keys_capacity
    cdef int16_t* standings       # per group
    cdef int32_t* top             # per group, its label in the highest parts
    cdef Marks doubtful           # groups

    cdef Parts parts
    cdef Tier upper               # None for the highest

    def __cinit__(self, Setting setting, Parts below, bint adopts, int n_rounds):
        ends = np.empty(0, dtype=np.int32)
        self.setting, self.below, self.adopts = setting, below, adopts
        self.graph = EditableGraph(0, ends, ends, ends.astype(np.int64))
        self.parts = Parts(setting, self.graph, True)
        if n_rounds > 1:
            self.upper = Tier(setting, self.parts, adopts, n_rounds - 1)

    def __dealloc__(self):
        free(self.group_of)
        free(self.keys)
        free(self.standings)
        free(self.top)
        free_marks(&self.doubtful)

    cdef int fit(self) except -1 nogil:
        """Follow the numbers of members and groups."""
        cdef Py_ssize_t n_members = self.below.members.n_nodes
        cdef Py_ssize_t n_groups = self.below.members.n_labels
        if n_members > self.n_members:
            extend(&self.group_of, self.n_members, n_members, sizeof(int32_t), 0xFF)
            self.n_members = n_members
        if n_groups > self.graph.n_slots:
            extend(&self.standings, self.graph.n_slots, n_groups, sizeof(int16_t), 0)
            extend(&self.top, self.graph.n_slots, n_groups, sizeof(int32_t), 0xFF)
            fit_marks(&self.doubtful, n_groups)
            self.graph.add_slots(n_groups)
            self.parts.fit(n_groups)
            if self.upper is not None:
                self.upper.fit()
        return 0

    cdef int add_bond(self, int32_t a, int32_t b, weight_t change, uint64_t key) except -1 nogil:
        """Add to the weight and the key between two groups, if they are two."""
        if a == b or a == NONE or b == NONE:
            return 0
        cdef arc_t arc = self.graph.find(a, b)
        cdef weight_t former = 0 if arc == NONE else self.graph.weight[arc]
        cdef int32_t edge = self.graph.set_weight(a, b, arc, former + change)
        reserve(&self.keys, &self.keys_capacity, edge + 1, sizeof(uint64_t))
        self.keys[edge] = self.keys[edge] + key if former else key
        mark(&self.doubtful, a)
        mark(&self.doubtful, b)
        self.parts.change_edge(a, b, former, former + change)
        if self.upper is not None:
            self.upper.add_bond(self.upper.group_of[a], self.upper.group_of[b], change, key)
        return 0

    cdef int regroup(self, vertex_t v, const uint64_t* edge_keys) except -1 nogil:
        """Move the edges of a member to its new group. The lowest tier has no `edge_keys`."""
        cdef Rows rows = rows_in(self.below.graph)
        cdef int32_t former = self.group_of[v], group = self.below.members.label[v], other
        cdef uint64_t key
        cdef arc_t arc
        if group == former:
            return 0
        self.group_of[v] = group
        for arc in range(rows.first[v], rows.last[v]):
            other = self.group_of[rows.head[arc]]
            if edge_keys == NULL:
                key = edge_key(self.setting.keys[v], self.setting.keys[rows.head[arc]])
            else:
                key = edge_keys[self.below.graph.edge[arc]]
            self.add_bond(former, other, -rows.weight[arc], 0 - key)
            self.add_bond(group, other, rows.weight[arc], key)
        return self.setting.count(row_length(self.below.graph, v))

    cdef int reweigh(self, int32_t group) except -1 nogil:
        cdef Mass mass = self.below.totals[group]
        cdef int now = standing(&self.setting.scale, self.adopts, mass.volume, mass.n_core)
        cdef arc_t arc
        self.parts.weigh(group, mass)
        if now != self.standings[group]:
            self.standings[group] = now
            for arc in range(self.graph.first[group], self.graph.last[group]):
                mark(&self.doubtful, self.graph.head[arc])
        return mark(&self.doubtful, group)

    cdef int decide(self, int32_t group) except -1 nogil:
        cdef Rows rows = rows_in(self.graph)
        cdef int32_t tag = NONE
        if self.below.members.first[group] != NONE:
            tag = choose(
                &rows, &self.setting.scale, self.adopts, group, self.below.totals[group].volume,
                self.graph.degree[group], self.standings, self.keys, self.graph.edge,
            )
        self.parts.retag(group, tag)
        return self.setting.count(1 if self.adopts else row_length(self.graph, group))

    cdef int repair(self, bint is_rescaled, const uint64_t* edge_keys) except -1 nogil:
        """Afterwards `below.moved` also has the members whose highest label has changed."""
        cdef Py_ssize_t i
        cdef int32_t group, top
        cdef vertex_t v
        self.fit()
        for i in range(self.below.moved.marked.size):
            self.regroup(self.below.moved.marked.items[i], edge_keys)
        while self.below.changed.marked.size:
            self.reweigh(take(&self.below.changed))
        for group in range(self.graph.n_slots if is_rescaled and not self.adopts else 0):
            mark(&self.doubtful, group)
        while self.doubtful.marked.size:
            self.decide(take(&self.doubtful))
        self.parts.repair()
        if self.upper is not None:
            self.upper.repair(is_rescaled, self.keys)

        while self.parts.moved.marked.size:
            group = take(&self.parts.moved)
            top = self.parts.members.label[group]
            if top != NONE and self.upper is not None:
                top = self.upper.top[top]
            v = self.below.members.first[group] if top != self.top[group] else NONE
            self.top[group] = top
            while v != NONE:
                mark(&self.below.moved, v)
                v = self.below.members.next[v]
        return 0


@cython.final
cdef class Joiner(Stage):
    cdef Parts parts
    cdef Tier tier

    def __cinit__(self, Setting setting, following, bint adopts, int n_rounds):
        self.parts = Parts(setting, setting.graph, False)
        self.tier = Tier(setting, self.parts, adopts, n_rounds)

    cdef int fit(self) except -1 nogil:
        self.parts.fit(self.setting.n_slots)
        self.tier.fit()
        return self.following.fit()

    cdef int change_edge(
        self, vertex_t u, vertex_t v, weight_t former, weight_t weight
    ) except -1 nogil:
        cdef uint64_t key = edge_key(self.setting.keys[u], self.setting.keys[v])
        key *= <uint64_t>(<int>(weight != 0) - <int>(former != 0))
        self.weigh(u)
        self.weigh(v)
        self.parts.change_edge(u, v, former, weight)
        self.tier.add_bond(self.tier.group_of[u], self.tier.group_of[v], weight - former, key)
        return self.following.change_edge(u, v, former, weight)

    cdef int relabel(self, vertex_t v, int32_t label) except -1 nogil:
        if self.parts.tags[v] == NONE:
            self.weigh(v)
        return self.parts.retag(v, label)

    cdef int change_core(self, vertex_t v) except -1 nogil:
        self.weigh(v)
        return self.following.change_core(v)

    cdef int weigh(self, vertex_t v) except -1 nogil:
        return self.parts.weigh(v, Mass(self.setting.graph.degree[v], self.setting.is_core[v]))

    cdef int repair(self, bint is_rescaled) except -1 nogil:
        cdef int32_t group
        cdef vertex_t v
        self.parts.repair()
        self.tier.repair(is_rescaled, NULL)
        while self.parts.moved.marked.size:
            v = take(&self.parts.moved)
            group = self.parts.members.label[v]
            self.following.relabel(v, NONE if group == NONE else self.tier.top[group])
        return self.following.repair(is_rescaled)
