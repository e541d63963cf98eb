"""One round of votes, kept up to date.

A vote is cast again if an edge of the voter changes, or its own or a neighbour's label, or the step
of one of those labels.
"""

cimport cython
from libc.stdlib cimport free

from cutclust._exact.octaves cimport quarter_octave
from cutclust._native.marks cimport fit_marks, free_marks, mark, take
from cutclust._native.memory cimport extend
from cutclust._native.types cimport NONE, arc_t
from cutclust.communities._rules cimport Rows, has_turn, vote
from cutclust.communities.dynamic._members cimport (
    fit_labels,
    fit_nodes,
    free_members,
    grown,
    set_label,
)
from cutclust.communities.dynamic._stage cimport row_length, rows_in


@cython.final
cdef class Ballot(Stage):
    def __cinit__(self, setting, following, int number):
        self.number, self.doubts_all = number, True

    def __dealloc__(self):
        free_members(&self.members)
        free(self.volume)
        free(self.steps)
        free_marks(&self.resized)
        free_marks(&self.doubtful)

    cdef int fit(self) except -1 nogil:
        fit_nodes(&self.members, self.setting.n_slots)
        fit_marks(&self.doubtful, self.setting.n_slots)
        return self.following.fit()

    cdef int change_edge(
        self, vertex_t u, vertex_t v, weight_t former, weight_t weight
    ) except -1 nogil:
        self.add_volume(self.members.label[u], weight - former)
        self.add_volume(self.members.label[v], weight - former)
        if self.votes(u):
            mark(&self.doubtful, u)
        if self.votes(v):
            mark(&self.doubtful, v)
        return self.following.change_edge(u, v, former, weight)

    cdef int relabel(self, vertex_t v, int32_t label) except -1 nogil:
        cdef Py_ssize_t count, known = self.members.n_labels
        if label == self.members.label[v]:
            return 0
        if label >= known:
            count = grown(known, label + 1)
            extend(&self.volume, known, count, sizeof(weight_t), 0)
            extend(&self.steps, known, count, sizeof(int16_t), 0)
            fit_marks(&self.resized, count)
            fit_labels(&self.members, count)
        self.add_volume(self.members.label[v], -self.setting.graph.degree[v])
        self.add_volume(label, self.setting.graph.degree[v])
        set_label(&self.members, v, label)
        return self.doubt_around(v)

    cdef int change_core(self, vertex_t v) except -1 nogil:
        if not self.doubts_all:
            mark(&self.doubtful, v)
        return self.following.change_core(v)

    cdef int repair(self, bint is_rescaled) except -1 nogil:
        cdef int32_t label
        cdef vertex_t v
        cdef int step
        self.doubts_all |= is_rescaled
        while self.resized.marked.size:
            label = take(&self.resized)
            step = quarter_octave(self.setting.scale.eighths, self.volume[label])
            v = self.members.first[label]
            while v != NONE and step != self.steps[label] and not self.doubts_all:
                self.doubt_around(v)
                v = self.members.next[v]
            self.steps[label] = step
        while self.doubtful.marked.size:
            self.decide(take(&self.doubtful))
        for v in range(self.members.n_nodes if self.doubts_all else 0):
            self.decide(v)
        self.doubts_all = False
        return self.following.repair(is_rescaled)

    cdef inline bint votes(self, vertex_t v) noexcept nogil:
        return not self.setting.is_core[v] and has_turn(self.setting.keys[v], self.number)

    cdef inline int add_volume(self, int32_t label, weight_t change) except -1 nogil:
        if label != NONE:
            self.volume[label] += change
            mark(&self.resized, label)
        return 0

    cdef int doubt_around(self, vertex_t v) except -1 nogil:
        cdef Rows rows = rows_in(self.setting.graph)
        cdef arc_t arc
        if self.doubts_all:
            return 0
        mark(&self.doubtful, v)
        for arc in range(rows.first[v], rows.last[v]):
            if self.votes(rows.head[arc]):
                mark(&self.doubtful, rows.head[arc])
        return self.setting.count(row_length(self.setting.graph, v))

    cdef int decide(self, vertex_t v) except -1 nogil:
        cdef Rows rows = rows_in(self.setting.graph)
        cdef int32_t label = self.members.label[v]
        if label != NONE and self.votes(v):
            label = vote(
                &rows, &self.setting.scale, v, self.members.label, self.steps, self.setting.keys,
                self.setting.bonds,
            )
            self.setting.count(row_length(self.setting.graph, v))
        return self.following.relabel(v, label)
