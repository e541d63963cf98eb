"""Edits by name on one solver: names to slots, refusals to exceptions, all of a batch or none."""

cimport cython
from libc.stdint cimport INT64_MAX, int64_t, uint8_t
from libc.stdlib cimport free

from cutclust._native.memory cimport extend, reserve
from cutclust._native.types cimport NONE, arc_t, vertex_t, weight_t
from cutclust.flow._residual cimport count_scans
from cutclust.flow._solver cimport MaxFlow

import numpy as np

from cutclust._names import MAX_VERTICES, UnknownVertexError, as_list
from cutclust.flow._arrays import pairs_of
from cutclust.flow.capacities import LIMIT, refuse_value

cdef weight_t FINITE_LIMIT = LIMIT

cpdef enum Kind:
    # The first four are those of events.Kind.
    ADD = 0
    ADD_VERTEX = 1
    REMOVE_VERTEX = 2
    EXPIRE = 3
    SET = 4
    REMOVE = 5

cpdef enum Verdict:
    ACCEPTED = 0
    UNKNOWN_VERTEX = 1
    UNKNOWN_EDGE = 2
    TOO_LITTLE = 3
    TOO_MUCH = 4
    TERMINAL = 5

cdef enum:
    PRESENT = 1    # the slot's vertex is in the network
    NUMBERED = 2   # its name is the slot plus `first_name`


cdef struct Undo:
    vertex_t u
    vertex_t v        # NONE for a vertex
    weight_t former   # the capacity, or the state of the slot
    bint may_be_gone  # whether the edit left no capacity


class Refusal(Exception):
    """Its arguments: a Verdict, the row, and the names of its ends, an unknown one first."""


@cython.final
cdef class Editor:
    """Use it within ``with editor:``, which keeps other threads out and finishes any solve."""

    cdef readonly MaxFlow solver
    cdef public weight_t tolerance  # a subtraction that misses by no more removes the edge
    cdef readonly dict slots        # name -> slot, in the order in which the vertices came
    cdef list names                 # slot -> name
    cdef list free_slots
    cdef list doubtful              # covers the slots that have a name but no vertex
    cdef uint8_t* states            # per slot
    cdef int64_t first_name
    cdef bint is_directed
    cdef bint is_busy
    cdef readonly Py_ssize_t n_edges
    cdef Undo* log
    cdef Py_ssize_t log_size, log_capacity

    def __cinit__(self, MaxFlow solver not None, names, bint is_directed):
        cdef uint8_t state = PRESENT
        self.is_directed = is_directed
        self.adopt(solver)
        self.names, self.free_slots, self.doubtful = list(names), [], []
        self.slots = {name: slot for slot, name in enumerate(self.names)}
        if isinstance(names, range) and names.step == 1 and abs(names.start) < 2 ** 31:
            self.first_name, state = names.start, PRESENT | NUMBERED
        extend(&self.states, 0, solver.n_vertices, sizeof(uint8_t), state)

    def __dealloc__(self):
        free(self.states)
        free(self.log)

    def adopt(self, MaxFlow solver not None):
        """Go on with another solver that has the same slots."""
        cdef Py_ssize_t count = 0
        cdef vertex_t v
        cdef arc_t arc
        for v in range(solver.n_vertices):
            for arc in range(solver.vertices[v].first, solver.vertices[v].last):
                count += solver.capacities[arc] != 0
        self.solver, self.n_edges = solver, count if self.is_directed else count // 2

    @property
    def n_slots(self):
        return self.solver.n_vertices

    def __enter__(self):
        if self.is_busy:
            raise RuntimeError("this object is in the middle of a call, in this or another thread")
        self.is_busy = True
        try:
            if not self.solver.is_solved:
                with nogil:
                    self.solver.solve()
        except BaseException:
            self.is_busy = False
            raise

    def __exit__(self, kind, error, traceback):
        try:
            self.release_names()
        finally:
            self.is_busy = False

    # Names

    cdef vertex_t known(self, name) except -1:
        slot = self.slots.get(name)
        if slot is None:
            raise UnknownVertexError(name)
        return slot

    cdef vertex_t slot_of(self, name) except -1:
        """The slot of a name, which is reserved if the name is new."""
        cdef Py_ssize_t size = self.solver.n_vertices
        try:
            slot = self.slots.get(name)
        except TypeError as error:
            raise TypeError(f"a vertex name must be hashable: {error}") from None
        if slot is not None:
            return slot
        if isinstance(name, np.generic):
            name = name.item()
        if name != name:
            raise ValueError("NaN cannot be a vertex name")
        if not self.free_slots:
            if len(self.names) == MAX_VERTICES:
                raise OverflowError(f"a network cannot have more than {MAX_VERTICES} vertices")
            if len(self.names) == size:
                size = min(size + size // 2 + 16, MAX_VERTICES)
                extend(&self.states, self.solver.n_vertices, size, sizeof(uint8_t), 0)
                self.solver.grow(size)
            self.names.append(None)
            self.free_slots.append(len(self.names) - 1)
        slot = self.free_slots[len(self.free_slots) - 1]
        self.doubtful.append(slot)
        self.names[slot] = name
        self.slots[name] = self.free_slots.pop()
        return slot

    def slots_of(self, names):
        """The same for many names. An array of the names that came as a range needs no lookups."""
        cdef vertex_t[::1] slots
        cdef const int64_t[:] numbers
        cdef int64_t end = self.first_name + self.solver.n_vertices
        cdef Py_ssize_t i
        result = np.empty(len(names), dtype=np.int32)
        slots = result
        if isinstance(names, np.ndarray) and names.ndim == 1 and names.dtype.kind == "i":
            numbers = names.astype(np.int64, copy=False)
            for i in range(slots.shape[0]):
                if (
                    self.first_name <= numbers[i] < end
                    and self.states[numbers[i] - self.first_name] & NUMBERED
                ):
                    slots[i] = numbers[i] - self.first_name
                else:
                    slots[i] = self.slot_of(numbers[i])
        else:
            for i, name in zip(range(slots.shape[0]), as_list(names), strict=True):
                slots[i] = self.slot_of(name)
        return result

    cdef int release_names(self) except -1:
        cdef vertex_t slot
        if self.doubtful:
            for slot in sorted(set(self.doubtful), reverse=True):
                if not self.states[slot] & PRESENT:
                    del self.slots[self.names[slot]]
                    self.names[slot], self.states[slot] = None, 0
                    self.free_slots.append(slot)
            self.doubtful.clear()
        return 0

    # Queries

    def capacity(self, u, v):
        cdef arc_t arc = self.solver.find(self.known(u), self.known(v))
        return 0 if arc == NONE else self.solver.capacities[arc]

    def on_source_side(self, name):
        return self.solver.on_source_side(self.known(name))

    # Edits

    def edit(self, uint8_t kind, u, v, weight_t amount):
        """One edit. Returns the value of the flow, or raises and changes nothing."""
        cdef vertex_t tail = self.slot_of(u), head = self.slot_of(v)
        return self.run(1, &kind, &tail, &head, &amount)

    @cython.boundscheck(False)
    def apply(
        self,
        const uint8_t[::1] kinds not None,
        const vertex_t[::1] tails not None,
        const vertex_t[::1] heads not None,
        const weight_t[::1] amounts not None,
    ):
        """The same for equally long columns of edits, whose ends are slots."""
        return self.run(kinds.shape[0], &kinds[0], &tails[0], &heads[0], &amounts[0])

    cdef object run(
        self,
        Py_ssize_t count,
        const uint8_t* kinds,
        const vertex_t* tails,
        const vertex_t* heads,
        const weight_t* amounts,
    ):
        cdef Py_ssize_t row = 0, i
        cdef int verdict = Verdict.ACCEPTED
        self.log_size = 0
        try:
            with nogil:
                for row in range(count):
                    verdict = self.perform(kinds[row], tails[row], heads[row], amounts[row])
                    if verdict != Verdict.ACCEPTED:
                        break
                else:
                    self.solver.solve()
            if verdict != Verdict.ACCEPTED:
                u, v = self.names[tails[row]], self.names[heads[row]]
                if verdict == Verdict.UNKNOWN_VERTEX and self.states[tails[row]] & PRESENT:
                    u = v
                raise Refusal(verdict, row, u, v)
            if self.solver.value() == INT64_MAX:
                terminals = self.solver.source, self.solver.sink
                refuse_value(self.solver.n_vertices, pairs_of(self.solver), *terminals)
            for i in range(self.log_size):
                if self.log[i].v == NONE:
                    self.doubtful.append(self.log[i].u)
        except BaseException:
            self.roll_back()
            raise
        finally:
            self.drop_empty_pairs()
        return self.solver.value()

    cdef int perform(self, uint8_t kind, vertex_t u, vertex_t v, weight_t amount) except -1 nogil:
        """Returns a Verdict."""
        cdef bint subtracts = kind == Kind.REMOVE or amount < 0
        cdef weight_t old, new = amount
        cdef arc_t arc
        if kind == Kind.ADD_VERTEX:
            return self.set_presence(u, True)
        if kind == Kind.REMOVE_VERTEX:
            return self.remove_vertex(u)
        if not subtracts:
            self.set_presence(u, True)
            self.set_presence(v, True)
        elif not self.states[u] & self.states[v] & PRESENT:
            return Verdict.UNKNOWN_VERTEX
        if u == v:
            return Verdict.ACCEPTED

        count_scans(self.solver, 1)
        arc = self.solver.find(u, v)
        old = 0 if arc == NONE else self.solver.capacities[arc]
        if subtracts and old == 0 and (kind == Kind.REMOVE or amount < -self.tolerance):
            return Verdict.UNKNOWN_EDGE
        if kind == Kind.REMOVE or (old == INT64_MAX and amount == -INT64_MAX):
            new = 0
        elif kind != Kind.SET and amount != INT64_MAX:
            if old != INT64_MAX and amount > FINITE_LIMIT - old:
                return Verdict.TOO_MUCH
            new = old if old == INT64_MAX else old + amount
            if new < -self.tolerance:
                return Verdict.TOO_LITTLE
            if subtracts and new <= self.tolerance:
                new = 0
        if new != old:
            self.record(u, v, old, new == 0)
            self.set_capacity(self.solver.link(u, v) if arc == NONE else arc, new)
        if kind == Kind.EXPIRE and new == 0:
            self.remove_if_alone(u)
            self.remove_if_alone(v)
        return Verdict.ACCEPTED

    cdef int remove_vertex(self, vertex_t v) except -1 nogil:
        cdef arc_t arc, mate
        cdef vertex_t w
        if not self.states[v] & PRESENT:
            return Verdict.UNKNOWN_VERTEX
        if v == self.solver.source or v == self.solver.sink:
            return Verdict.TERMINAL
        for arc in range(self.solver.vertices[v].first, self.solver.vertices[v].last):
            w, mate = self.solver.arcs[arc].head, self.solver.arcs[arc].mate
            self.record(v, w, self.solver.capacities[arc], True)
            self.set_capacity(arc, 0)
            if self.is_directed:
                self.record(w, v, self.solver.capacities[mate], False)
                self.set_capacity(mate, 0)
        return self.set_presence(v, False)

    cdef int remove_if_alone(self, vertex_t v) except -1 nogil:
        cdef arc_t arc
        for arc in range(self.solver.vertices[v].first, self.solver.vertices[v].last):
            if not self.is_empty(arc):
                return 0
        return self.remove_vertex(v)

    cdef inline bint is_empty(self, arc_t arc) noexcept nogil:
        cdef weight_t* capacities = self.solver.capacities
        return capacities[arc] == 0 and capacities[self.solver.arcs[arc].mate] == 0

    cdef inline int set_presence(self, vertex_t v, bint is_present) except -1 nogil:
        if (self.states[v] & PRESENT) != is_present:
            self.record(v, NONE, self.states[v], False)
            self.states[v] ^= PRESENT
        return Verdict.ACCEPTED

    cdef inline int set_capacity(self, arc_t arc, weight_t capacity) except -1 nogil:
        self.n_edges += (capacity != 0) - (self.solver.capacities[arc] != 0)
        self.solver.set_capacity(arc, capacity)
        if not self.is_directed:
            self.solver.set_capacity(self.solver.arcs[arc].mate, capacity)
        return 0

    cdef inline int record(
        self, vertex_t u, vertex_t v, weight_t former, bint may_be_gone
    ) except -1 nogil:
        reserve(&self.log, &self.log_capacity, self.log_size + 1, sizeof(Undo))
        self.log[self.log_size] = Undo(u, v, former, may_be_gone)
        self.log_size += 1
        return 0

    cdef int roll_back(self) except -1:
        """Cannot fail: no pair has gone yet, and without forests the solver keeps no lists."""
        cdef Py_ssize_t i
        cdef Undo* undo
        cdef arc_t arc
        for i in range(self.log_size - 1, -1, -1):
            undo = &self.log[i]
            if undo.v == NONE:
                self.states[undo.u] = undo.former
            elif (arc := self.solver.find(undo.u, undo.v)) != NONE:
                self.solver.has_forests = False
                self.set_capacity(arc, undo.former)
                undo.may_be_gone = True
        return 0

    cdef void drop_empty_pairs(self) noexcept:
        cdef Py_ssize_t i
        cdef arc_t arc
        for i in range(self.log_size):
            if self.log[i].may_be_gone:
                arc = self.solver.find(self.log[i].u, self.log[i].v)
                if arc != NONE and self.is_empty(arc):
                    self.solver.unlink(arc)
