"""Edits on the network of a maximum flow.

Only a solve shows whether the flow is still bounded. So `try_out` edits the solver itself and
solves, and takes the capacities back if it must. Any flow is a valid start, so none is undone.

On a rounded grid a huge capacity is capped, which changes no minimum cut while the flow is less.
"""

cimport cython
from libc.stdint cimport INT32_MAX, INT64_MAX, int64_t
from libc.stdlib cimport free

from cutclust._native.memory cimport extend
from cutclust._native.system cimport prefetch
from cutclust._native.types cimport NONE, arc_t, vertex_t, weight_t
from cutclust.editing._applier cimport ACCEPTED, Edit
from cutclust.flow._residual cimport Arc, Vertex, count_scans

from cutclust._exact import limits
from cutclust.editing._editor import Outgrown
from cutclust.flow._arrays import pairs_of, terminals_of
from cutclust.flow.capacities import refuse_value

cdef enum:
    AHEAD = 4
    SHORT_ROW = 12

cdef weight_t ROUNDED_LIMIT = limits.ROUNDED_LIMIT


cdef inline bint is_empty(MaxFlow solver, arc_t arc) noexcept nogil:
    return solver.capacities[arc] == 0 and solver.capacities[solver.arcs[arc].mate] == 0


cdef inline Vertex* lesser_end(MaxFlow solver, const Edit* edit) noexcept nogil:
    cdef Vertex* tail = solver.vertices + edit.u
    cdef Vertex* head = solver.vertices + edit.v
    return tail if tail.last - tail.first <= head.last - head.first else head


cdef inline void look_ahead(
    MaxFlow solver, const uint8_t* is_present, const Edit* edits, Py_ssize_t count
) noexcept nogil:
    """Load what the next edits will read, in the three steps in which it can be found."""
    cdef Vertex* tail
    cdef Arc* arc
    cdef Py_ssize_t i
    if count > 3 * AHEAD:
        prefetch(solver.vertices + edits[3 * AHEAD].u)
        prefetch(solver.vertices + edits[3 * AHEAD].v)
        prefetch(solver.labels + edits[3 * AHEAD].u)
        prefetch(solver.labels + edits[3 * AHEAD].v)
        prefetch(is_present + edits[3 * AHEAD].u)
        prefetch(is_present + edits[3 * AHEAD].v)
    if count > 2 * AHEAD:
        tail = lesser_end(solver, &edits[2 * AHEAD])
        prefetch(solver.arcs + tail.first)
        prefetch(solver.arcs + (<Py_ssize_t>tail.first + tail.last) // 2)
        prefetch(solver.arcs + tail.last)
        prefetch(solver.capacities + tail.last)
    if count > AHEAD:
        tail = lesser_end(solver, &edits[AHEAD])
        for i in range(min(tail.last - tail.first, SHORT_ROW)):
            arc = solver.arcs + tail.first + i
            prefetch(solver.labels + arc.head)
            if arc.head == edits[AHEAD].u or arc.head == edits[AHEAD].v:
                prefetch(solver.capacities + arc.mate)
                prefetch(solver.arcs + arc.mate)


cdef int refuse_flow(MaxFlow solver) except -1 with gil:
    try:
        refuse_value(solver.n_vertices, pairs_of(solver), *terminals_of(solver))
    except OverflowError as error:
        raise Outgrown(str(error)) from None


@cython.final
cdef class FlowApplier(Applier):
    """Starts with a vertex in every slot of the solver."""

    def __cinit__(self, MaxFlow solver not None, bint is_directed):
        cdef Py_ssize_t count = 0
        cdef vertex_t v
        cdef arc_t arc
        for v in range(solver.n_vertices):
            for arc in range(solver.vertices[v].first, solver.vertices[v].last):
                count += solver.capacities[arc] != 0
        self.solver, self.is_directed, self.caps = solver, is_directed, True
        self.n_edges = count if is_directed else count // 2
        extend(&self.is_present, 0, solver.n_vertices, sizeof(uint8_t), True)

    def __dealloc__(self):
        free(self.is_present)

    cdef int try_out(
        self, const Edit* edits, Py_ssize_t count, bint batch, Py_ssize_t* row
    ) except -1 nogil:
        cdef int verdict = ACCEPTED
        cdef bint is_done = False
        cdef Py_ssize_t i
        self.is_behind = True
        try:
            for i in range(count):
                count_scans(self.solver, 1)
                look_ahead(self.solver, self.is_present, edits + i, count - i)
                verdict = self.apply(edits[i])
                if verdict != ACCEPTED:
                    row[0] = i
                    return verdict
            self.solver.solve()
            if self.solver.value() == INT64_MAX:
                refuse_flow(self.solver)
            if self.n_capped and self.solver.value() >= ROUNDED_LIMIT:
                with gil:
                    raise Outgrown("the flow is too large for the step of its capacities")
            is_done = True
            return ACCEPTED
        finally:
            if not is_done:
                self.roll_back()
            self.drop_empty_pairs()
            self.close_log()

    cdef int catch_up(self) except -1 nogil:
        return self.solver.solve()

    cdef int tune(self, tuning) except -1:
        cdef vertex_t v
        cdef arc_t arc
        Applier.tune(self, tuning)
        for v in range(self.solver.n_vertices if self.floor else 0):
            for arc in range(self.solver.vertices[v].first, self.solver.vertices[v].last):
                if self.is_directed or v < self.solver.arcs[arc].head:
                    self.count(self.solver.capacities[arc], 1)
        return 0

    cdef bint is_too_coarse(self) except -1:
        return Applier.is_too_coarse(self) or 0 < self.solver.value() < self.floor

    cdef int roll_back(self) except -1 nogil:
        """Cannot fail: no pair has gone yet, and without forests the solver keeps no lists."""
        cdef Py_ssize_t i
        for i in range(self.n_undo):
            if self.undo[i].v != NONE:
                self.solver.has_forests, self.has_emptied = False, True
        return Applier.roll_back(self)

    cdef void drop_empty_pairs(self) noexcept nogil:
        cdef Py_ssize_t i
        cdef arc_t arc
        for i in range(self.n_undo if self.has_emptied else 0):
            if self.undo[i].v != NONE:
                arc = self.solver.find(self.undo[i].u, self.undo[i].v)
                if arc != NONE and is_empty(self.solver, arc):
                    self.solver.unlink(arc)
        self.has_emptied = False

    # The network

    cdef int fit(self, Py_ssize_t n_slots) except -1 nogil:
        cdef Py_ssize_t present = self.solver.n_vertices
        if n_slots > present:
            n_slots = max(n_slots, min(present + present // 2 + 16, INT32_MAX - 2))
            extend(&self.is_present, present, n_slots, sizeof(uint8_t), False)
            self.solver.grow(n_slots)
        return 0

    cdef int64_t birth_of(self, vertex_t v) noexcept nogil:
        return 0 if v < self.solver.n_vertices and self.is_present[v] else NONE

    cdef int write_birth(self, vertex_t v, int64_t birth) except -1 nogil:
        self.is_present[v] = birth != NONE
        return 0

    cdef arc_t find(self, vertex_t u, vertex_t v, weight_t* weight) except -2 nogil:
        cdef arc_t arc = self.solver.find(u, v)
        weight[0] = 0 if arc == NONE else self.solver.capacities[arc]
        return arc

    cdef int write_weight(
        self, vertex_t u, vertex_t v, arc_t arc, weight_t former, weight_t weight
    ) except -1 nogil:
        if arc == NONE:
            arc = self.solver.link(u, v)
        self.n_edges += <int>(weight != 0) - <int>(former != 0)
        self.has_emptied |= weight == 0
        self.solver.set_capacity(arc, weight)
        if not self.is_directed:
            self.solver.set_capacity(self.solver.arcs[arc].mate, weight)
        return 0

    cdef bint must_stay(self, vertex_t v) noexcept nogil:
        return self.solver.roles[v] != 0

    cdef bint has_edges(self, vertex_t v) noexcept nogil:
        cdef arc_t arc
        for arc in range(self.solver.vertices[v].first, self.solver.vertices[v].last):
            if not is_empty(self.solver, arc):
                return True
        return False

    cdef int remove_edges(self, vertex_t v) except -1 nogil:
        cdef arc_t arc, mate
        cdef vertex_t other
        for arc in range(self.solver.vertices[v].first, self.solver.vertices[v].last):
            other, mate = self.solver.arcs[arc].head, self.solver.arcs[arc].mate
            self.set_weight(v, other, arc, self.solver.capacities[arc], 0)
            self.set_weight(other, v, mate, self.solver.capacities[mate], 0)
        return 0
