"""What each kind of edit means: when it is refused, and what it does to graph and watcher."""

cimport cython
from libc.stdint cimport int32_t
from libc.stdlib cimport free

from cutclust._native.memory cimport reserve
from cutclust._native.system cimport poll_at
from cutclust._native.types cimport NONE

from cutclust._exact import weights

cdef weight_t TOTAL_LIMIT = weights.TOTAL_LIMIT


@cython.final
cdef class Applier:
    def __cinit__(self, EditableGraph graph not None, Watcher watcher not None):
        self.graph = graph
        self.watcher = watcher
        self.is_marking = True

    def __dealloc__(self):
        free(self.undo)

    cdef int apply(self, Edit edit) except -1 nogil:
        """Edit the graph and tell the watcher, or change nothing. Returns a Verdict."""
        cdef vertex_t u = edit.u, v = edit.v
        cdef bint removes = edit.kind == REMOVE_VERTEX or edit.kind == REMOVE_EDGE
        if removes or edit.amount < 0:
            if self.graph.birth[u] == NONE:
                return self.refuse(UNKNOWN_VERTEX, u, u, 0)
            if self.graph.birth[v] == NONE:
                return self.refuse(UNKNOWN_VERTEX, v, v, 0)
        if edit.kind == REMOVE_VERTEX:
            return self.remove_vertex(u)
        if u == v:
            return self.add_vertex(u)

        cdef arc_t arc = self.graph.find(u, v)
        cdef weight_t former = 0 if arc == NONE else self.graph.weight[arc]
        cdef weight_t weight = former + edit.amount
        if edit.kind == SET_WEIGHT or edit.kind == REMOVE_EDGE:
            weight = edit.amount
        elif edit.amount < 0 and -self.tolerance <= weight <= self.tolerance:
            weight = 0
        if arc == NONE and (removes or weight < 0):
            return self.refuse(UNKNOWN_EDGE, u, v, 0)
        if weight < 0:
            return self.refuse(TOO_LITTLE_WEIGHT, u, v, former)
        if (
            weight - former > self.degree_limit - max(self.graph.degree[u], self.graph.degree[v])
            or weight - former > TOTAL_LIMIT - self.graph.total
        ):
            return self.refuse(TOO_HEAVY, u, v, former)

        if edit.kind != EXPIRE:
            self.add_vertex(u)
            self.add_vertex(v)
        if weight != former:
            self.set_weight(u, v, arc, weight)
        if edit.kind == EXPIRE:
            if self.graph.degree[u] == 0 and self.graph.birth[u] != NONE:
                self.remove_vertex(u)
            if self.graph.degree[v] == 0 and self.graph.birth[v] != NONE:
                self.remove_vertex(v)
        return ACCEPTED

    cdef bint are_many(self, Py_ssize_t count) noexcept nogil:
        """Whether the watcher had better start afresh than hear of so many edits."""
        return count > 16 + (self.graph.n_vertices + self.graph.n_edges) // 8

    cdef int rehearse(
        self, const Edit* edits, Py_ssize_t count, bint keep, Py_ssize_t* row
    ) except -1 nogil:
        """Try the edits on the graph alone. Returns a Verdict, about edit `row`.

        They are undone, unless all are accepted and `keep` is set. Ctrl-C undoes them too.
        """
        cdef int verdict = ACCEPTED
        cdef Py_ssize_t i
        cdef bint is_intact = True
        self.is_marking, self.is_rehearsing = False, True
        try:
            for i in range(count):
                poll_at(i)
                is_intact = False
                verdict = self.apply(edits[i])
                is_intact = True
                if verdict != ACCEPTED:
                    row[0] = i
                    break
            if keep and verdict == ACCEPTED:
                self.n_undo = 0
        finally:
            self.is_marking, self.is_rehearsing = True, False
            if is_intact:  # a failed allocation leaves the graph half edited
                self.roll_back()
        return verdict

    cdef int roll_back(self) except -1 nogil:
        cdef Undo undo
        while self.n_undo:
            self.n_undo -= 1
            undo = self.undo[self.n_undo]
            if undo.v == NONE:
                self.graph.set_birth(undo.u, undo.former)
            else:
                self.graph.set_weight(undo.u, undo.v, self.graph.find(undo.u, undo.v), undo.former)
        free(self.undo)
        self.undo, self.undo_capacity = NULL, 0
        return 0

    cdef int refuse(self, Verdict verdict, vertex_t u, vertex_t v, weight_t weight) noexcept nogil:
        self.refused = Edit(EDGE, u, v, weight)
        return verdict

    cdef int log(self, vertex_t u, vertex_t v, int64_t former) except -1 nogil:
        if self.is_rehearsing:
            reserve(&self.undo, &self.undo_capacity, self.n_undo + 1, sizeof(Undo))
            self.undo[self.n_undo] = Undo(u, v, former)
            self.n_undo += 1
        return 0

    cdef int add_vertex(self, vertex_t v) except -1 nogil:
        if self.graph.birth[v] == NONE:
            self.log(v, NONE, NONE)
            self.graph.set_birth(v, self.graph.next_birth)
            if self.is_marking:
                self.watcher.add_vertex(v)
        return ACCEPTED

    cdef int remove_vertex(self, vertex_t v) except -1 nogil:
        cdef arc_t arc
        while self.graph.last[v] > self.graph.first[v]:
            arc = self.graph.last[v] - 1
            self.set_weight(v, self.graph.head[arc], arc, 0)
        self.log(v, NONE, self.graph.birth[v])
        self.graph.set_birth(v, NONE)
        if self.is_marking:
            self.watcher.remove_vertex(v)
        return ACCEPTED

    cdef int set_weight(self, vertex_t u, vertex_t v, arc_t arc, weight_t weight) except -1 nogil:
        cdef weight_t former = 0 if arc == NONE else self.graph.weight[arc]
        self.log(u, v, former)
        cdef int32_t edge = self.graph.set_weight(u, v, arc, weight)
        if self.is_marking:
            self.watcher.change_edge(u, v, edge, former, weight)
        return 0
