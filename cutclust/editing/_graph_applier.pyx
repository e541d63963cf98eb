"""Edits on an `EditableGraph`, with a watcher whose result follows them.

A watcher cannot take an edit back. So several edits are first rehearsed on the graph alone. If they
are many, they stay there and the watcher starts afresh. Else they are undone and made again.
"""

cimport cython
from libc.stdint cimport INT32_MAX, int32_t

from cutclust._native.debug cimport CHECKS, is_due
from cutclust._native.system cimport poll_at, poll_when
from cutclust._native.types cimport NONE, arc_t, vertex_t
from cutclust.editing._applier cimport ACCEPTED
from cutclust.editing._invariants cimport check_graph

from cutclust._exact import limits

cdef weight_t TOTAL_LIMIT = limits.TOTAL_LIMIT


@cython.final
cdef class GraphApplier(Applier):
    def __cinit__(self, EditableGraph graph not None, Watcher watcher not None):
        self.graph = graph
        self.watcher = watcher
        self.is_unknown = True

    cdef int tune(self, tuning) except -1:
        self.degree_limit, self.neighbour_limit = tuning.degree_limit, tuning.neighbour_limit
        Applier.tune(self, tuning)
        cdef vertex_t v
        cdef arc_t arc
        for v in range(self.graph.n_slots if self.floor else 0):
            for arc in range(self.graph.first[v], self.graph.last[v]):
                self.count(self.graph.weight[arc], v < self.graph.head[arc])
        return 0

    cdef int try_out(
        self, const Edit* edits, Py_ssize_t count, bint batch, Py_ssize_t* row
    ) except -1 nogil:
        cdef int verdict
        cdef bint are_many = count > 16 + (self.graph.n_vertices + self.graph.n_edges) // 16
        self.is_behind = True
        if count == 1 and not self.is_unknown:
            row[0], self.has_edits = 0, True
            verdict = self.apply(edits[0])
        else:
            self.has_edits = batch and (are_many or self.is_unknown)
            verdict = self.rehearse(edits, count, self.has_edits, row)
        self.is_behind = verdict == ACCEPTED
        return verdict

    cdef int rehearse(
        self, const Edit* edits, Py_ssize_t count, bint keep, Py_ssize_t* row
    ) except -1 nogil:
        """The edits are undone, unless all are accepted and `keep` is set."""
        cdef int verdict = ACCEPTED
        cdef Py_ssize_t i
        cdef bint stays = False
        self.is_rehearsing = True
        try:
            for i in range(count):
                poll_at(i)
                verdict = self.apply(edits[i])
                if verdict != ACCEPTED:
                    row[0] = i
                    break
            if keep and verdict == ACCEPTED:
                stays = self.is_unknown = True
        finally:
            if not stays:
                self.take_back()
                self.is_behind = False
            self.is_rehearsing = False
        return verdict

    cdef int finish(self, const Edit* edits, Py_ssize_t count, bint batch) except -1 nogil:
        cdef Py_ssize_t i
        cdef int64_t next_poll = 0
        if self.is_unknown:
            self.watcher.forget()
            self.is_unknown = False
            if not self.has_edits:
                self.repair()
        for i in range(0 if self.has_edits else count):
            self.apply(edits[i])
            if not batch and i + 1 < count:
                self.close_log()
                self.repair()
                poll_when(self.watcher.work().arc_scans + i, &next_poll)
        return self.repair()

    cdef int catch_up(self) except -1 nogil:
        self.is_unknown = self.has_edits = True
        return self.finish(NULL, 0, True)

    cdef int repair(self) except -1 nogil:
        self.watcher.repair()
        if CHECKS and is_due(self.graph.n_slots + self.graph.n_edges, &self.unchecked):
            check_graph(self.graph)
            self.watcher.check()
        return 0

    # The graph. The watcher hears of a change unless it is rehearsed or undone.

    cdef int fit(self, Py_ssize_t n_slots) except -1 nogil:
        cdef Py_ssize_t present = self.graph.n_slots
        if n_slots > present:
            self.graph.add_slots(max(n_slots, min(present + present // 2 + 16, INT32_MAX - 2)))
        return 0

    cdef int64_t birth_of(self, vertex_t v) noexcept nogil:
        return self.graph.birth[v] if v < self.graph.n_slots else NONE

    cdef int64_t next_birth(self) noexcept nogil:
        return self.graph.next_birth

    cdef int write_birth(self, vertex_t v, int64_t birth) except -1 nogil:
        self.graph.set_birth(v, birth)
        if self.is_rehearsing:
            return 0
        return self.watcher.remove_vertex(v) if birth == NONE else self.watcher.add_vertex(v)

    cdef arc_t find(self, vertex_t u, vertex_t v, weight_t* weight) except -2 nogil:
        cdef arc_t arc = self.graph.find(u, v)
        weight[0] = 0 if arc == NONE else self.graph.weight[arc]
        return arc

    cdef int write_weight(
        self, vertex_t u, vertex_t v, arc_t arc, weight_t former, weight_t weight
    ) except -1 nogil:
        cdef int32_t edge = self.graph.set_weight(u, v, arc, weight)
        return 0 if self.is_rehearsing else self.watcher.change_edge(u, v, edge, former, weight)

    cdef bint can_gain(self, vertex_t u, vertex_t v, weight_t gain) noexcept nogil:
        cdef const arc_t* first = self.graph.first
        cdef const arc_t* last = self.graph.last
        if gain > 0 and max(last[u] - first[u], last[v] - first[v]) >= self.neighbour_limit:
            return False
        return (
            gain <= self.degree_limit - max(self.graph.degree[u], self.graph.degree[v])
            and gain <= TOTAL_LIMIT - self.graph.total
        )

    cdef bint has_edges(self, vertex_t v) noexcept nogil:
        return self.graph.degree[v] != 0

    cdef int remove_edges(self, vertex_t v) except -1 nogil:
        cdef arc_t arc
        while self.graph.last[v] > self.graph.first[v]:
            arc = self.graph.last[v] - 1
            self.set_weight(v, self.graph.head[arc], arc, self.graph.weight[arc], 0)
        return 0
