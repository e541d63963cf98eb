"""The first stage: a label for each cluster of the sharpened graph, and the cores.

A label follows its cluster's lasting id, so a change of representative costs the chain nothing.
"""

cimport cython
from libc.stdlib cimport free

from cutclust._native.marks cimport fit_marks, free_marks, mark, take
from cutclust._native.memory cimport extend
from cutclust._native.types cimport NONE, weight_t
from cutclust.communities.dynamic._members cimport new_label, return_if_unused


@cython.final
cdef class Seeds(Stage):
    def __cinit__(self, setting, Ballot following not None, Clusters cut not None, min_core):
        self.ballot, self.cut, self.min_core, self.is_new = following, cut, min_core, True

    def __dealloc__(self):
        free(self.spare.returned.items)
        free(self.label_of)
        free(self.is_large)
        free_marks(&self.resized)

    cdef int fit(self) except -1 nogil:
        cdef Py_ssize_t n_slots = self.setting.n_slots
        extend(&self.label_of, self.n_slots, n_slots, sizeof(int32_t), 0xFF)
        extend(&self.is_large, self.n_slots + (self.n_slots > 0), n_slots + 1, sizeof(char), 0)
        fit_marks(&self.resized, n_slots + 1)
        self.n_slots = n_slots
        return self.following.fit()

    cdef int change_edge(
        self, vertex_t u, vertex_t v, weight_t former, weight_t weight
    ) except -1 nogil:
        return self.following.change_edge(u, v, former, weight)

    cdef int repair(self, bint is_rescaled) except -1 nogil:
        """The cut has been repaired, and has noted the vertices whose id has changed."""
        cdef Py_ssize_t i, count = self.n_slots if self.is_new else self.cut.noted.size
        cdef int32_t label
        cdef vertex_t v
        cdef bint is_large
        for i in range(count):
            self.follow(i if self.is_new else self.cut.noted.items[i])
        for i in range(count):
            v = self.cut.owner[i if self.is_new else self.cut.noted.items[i]]
            if v != NONE:
                self.label_of[v] = NONE
        self.cut.skip_report()
        self.is_new = False

        while self.resized.marked.size:
            label = take(&self.resized)
            v = self.ballot.members.first[label]
            is_large = v != NONE and self.cut.clusters[self.cut.owner[v]].size >= self.min_core
            while v != NONE and is_large != self.is_large[label]:
                self.set_core(v, is_large)
                v = self.ballot.members.next[v]
            self.is_large[label] = is_large
        return self.following.repair(is_rescaled)

    cdef int follow(self, vertex_t v) except -1 nogil:
        cdef vertex_t owner = self.cut.owner[v]
        cdef int32_t former = self.ballot.members.label[v]
        cdef int32_t label = NONE if owner == NONE else self.label_for(owner)
        self.set_core(v, owner != NONE and self.cut.clusters[owner].size >= self.min_core)
        if label == former:
            return 0
        self.ballot.relabel(v, label)
        if label != NONE:
            mark(&self.resized, label)
        if former != NONE:
            mark(&self.resized, former)
        return return_if_unused(&self.spare, &self.ballot.members, former)

    cdef int32_t label_for(self, vertex_t owner) noexcept nogil:
        """That of a member which has kept its id, or else a new one."""
        cdef vertex_t v = NONE if self.is_new else owner
        if self.label_of[owner] == NONE:
            while v != NONE and self.cut.members[v].is_noted:
                v = self.cut.members[v].next
            self.label_of[owner] = (
                new_label(&self.spare) if v == NONE else self.ballot.members.label[v]
            )
        return self.label_of[owner]

    cdef int set_core(self, vertex_t v, bint is_core) except -1 nogil:
        if is_core != self.setting.is_core[v]:
            self.setting.is_core[v] = is_core
            self.following.change_core(v)
        return 0
