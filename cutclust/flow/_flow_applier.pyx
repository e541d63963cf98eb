"""Edits on the network of a maximum flow.

Only a solve shows whether the flow is still bounded. So `try_out` edits the solver itself and
solves, and takes the capacities back if it must. Any flow is a valid start, so none is undone.
"""

cimport cython
from libc.stdint cimport INT32_MAX, INT64_MAX, int64_t
from libc.stdlib cimport free

from cutclust._native.memory cimport extend
from cutclust._native.types cimport NONE, arc_t, vertex_t, weight_t
from cutclust.editing._applier cimport ACCEPTED, Edit
from cutclust.flow._residual cimport count_scans

from cutclust.editing._editor import Outgrown
from cutclust.flow._arrays import pairs_of
from cutclust.flow.capacities import refuse_value


cdef inline bint is_empty(MaxFlow solver, arc_t arc) noexcept nogil:
    return solver.capacities[arc] == 0 and solver.capacities[solver.arcs[arc].mate] == 0


cdef int refuse_flow(MaxFlow solver) except -1 with gil:
    try:
        refuse_value(solver.n_vertices, pairs_of(solver), solver.source, solver.sink)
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
        self.solver, self.is_directed = solver, is_directed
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
        self.is_logging = self.is_behind = True
        try:
            for i in range(count):
                count_scans(self.solver, 1)
                verdict = self.apply(edits[i])
                if verdict != ACCEPTED:
                    row[0] = i
                    return verdict
            self.solver.solve()
            if self.solver.value() == INT64_MAX:
                refuse_flow(self.solver)
            is_done = True
            return ACCEPTED
        finally:
            if not is_done:
                self.roll_back()
            self.drop_empty_pairs()
            self.close_log()

    cdef int catch_up(self) except -1 nogil:
        return self.solver.solve()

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
        return v == self.solver.source or v == self.solver.sink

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
