"""The last stage: the communities as `Clusters`, which gives them ids and accounts for changes."""

cimport cython
from libc.stdlib cimport free

from cutclust._native.marks cimport fit_marks, free_marks, mark, take
from cutclust._native.memory cimport extend
from cutclust._native.types cimport NONE


@cython.final
cdef class Outcome(Stage):
    """The clusters may be those of an earlier chain, and then keep their ids."""

    def __cinit__(self, setting, following, Clusters clusters not None):
        self.clusters = clusters

    def __dealloc__(self):
        free(self.labels)
        free(self.leaders)
        free_marks(&self.moved)

    cdef int fit(self) except -1 nogil:
        cdef Py_ssize_t v, n_slots = self.setting.n_slots
        extend(&self.labels, self.n_slots, n_slots, sizeof(int32_t), 0xFF)
        extend(&self.leaders, self.n_slots, n_slots, sizeof(vertex_t), 0xFF)
        fit_marks(&self.moved, n_slots)
        self.clusters.fit(n_slots)
        for v in range(self.n_slots, n_slots):
            if self.clusters.owner[v] != NONE:
                mark(&self.moved, v)
        self.n_slots = n_slots
        return 0

    cdef int relabel(self, vertex_t v, int32_t label) except -1 nogil:
        if label != self.labels[v]:
            self.labels[v] = label
            mark(&self.moved, v)
        return 0

    cdef int repair(self, bint is_rescaled) except -1 nogil:
        cdef Py_ssize_t i
        cdef vertex_t v, member
        for i in range(self.moved.marked.size):
            v = self.moved.marked.items[i]
            while self.clusters.owner[v] == v and self.clusters.members[v].next != NONE:
                member = self.clusters.members[v].next
                self.clusters.move(member, NONE)
                mark(&self.moved, member)
            self.clusters.move(v, NONE)
        # A representative that leaves costs its whole community, and core vertices leave least.
        for i in range(self.moved.marked.size):
            if self.setting.is_core[self.moved.marked.items[i]]:
                self.place(self.moved.marked.items[i])
        while self.moved.marked.size:
            v = take(&self.moved)
            if self.clusters.owner[v] == NONE and self.labels[v] != NONE:
                self.place(v)
        return self.clusters.commit(self.setting.graph.birth)

    cdef int place(self, vertex_t v) except -1 nogil:
        cdef int32_t label = self.labels[v]
        cdef vertex_t leader = self.leaders[label]
        if leader == NONE or self.clusters.owner[leader] != leader or self.labels[leader] != label:
            leader = self.leaders[label] = v
        return self.clusters.move(v, leader)
