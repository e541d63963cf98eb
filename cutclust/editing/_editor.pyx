"""The dynamic kernels' boundary: names to slots, refusals to exceptions, one call at a time."""

from cpython.exc cimport PyErr_CheckSignals
from cpython.long cimport PyLong_AsLongLongAndOverflow
from libc.stdint cimport int64_t, uint8_t
from libc.stdlib cimport free

from cutclust._native.lock cimport acquire, destroy, release
from cutclust._native.memory cimport append, pop, resize
from cutclust._native.system cimport poll_at
from cutclust._native.table cimport empty, look_up, put
from cutclust._native.types cimport NONE
from cutclust.editing._graph cimport EditableGraph
from cutclust.editing._graph_applier cimport ACCEPTED, TOO_HEAVY, UNKNOWN_EDGE, UNKNOWN_VERTEX, Kind

import numpy as np

from cutclust._exact.weights import plain
from cutclust._names import UnknownVertexError
from cutclust.stats import Stats

cdef object VACANT = object()  # the name of a free slot


class Outgrown(OverflowError):
    """The edit would pass a limit of the present tuning. Nothing has changed."""


cdef class Editor:
    """One editable graph and its watcher. A refused edit changes nothing.

    A subclass calls `start` when it is made, defines `report`, and reads only inside
    ``with self``, which serialises threads, or after `check`.
    """

    def __dealloc__(self):
        free(self.free_slots.items)
        free(self.named.items)
        destroy(&self.lock)

    cdef int start(self, graph, tuning, Watcher watcher) except -1:
        """Copy a Graph, with vertex i in slot i, and let the watcher compute its first result."""
        self.names = list(graph.names)
        numbers = self.names if graph.names == range(len(self.names)) else range(len(self.names))
        self.slots = dict(zip(self.names, numbers))  # shares the int objects where it can
        tails, heads, weights = graph._edge_arrays()
        self.watcher = watcher
        self.applier = Applier(EditableGraph(len(self.names), tails, heads, weights.units), watcher)
        del tails, heads, weights
        self.adopt(tuning)
        return self.start_afresh()

    cdef int start_afresh(self) except -1:
        with nogil:
            self.watcher.forget()
            self.watcher.repair()
        return 0

    cdef int adopt(self, tuning) except -1:
        self.watcher.adopt(self.applier.graph, tuning)
        self.applier.degree_limit = tuning.degree_limit
        self.applier.tolerance = tuning.grid.tolerance
        self.vertex_limit = tuning.vertex_limit
        numerator, denominator = tuning.grid.resolution.as_integer_ratio()
        self.units_in_one = denominator if numerator == 1 and denominator < 2 ** 60 else 0
        self.tuning = tuning
        return 0

    cdef report(self):
        """What an edit returns: the change since the last report. Removed names are still there."""
        raise NotImplementedError

    # Entering and leaving

    cdef int claim(self) except -1:
        """Wait for other threads, and hold the object up to date until `release`."""
        acquire(&self.lock)
        try:
            if self.is_busy:
                raise RuntimeError("this object is in the middle of an edit")
            if self.is_broken:
                raise RuntimeError("this object ran out of memory in an edit and cannot be used")
            return self.catch_up() if self.is_behind else 0
        except BaseException:
            release(&self.lock)
            raise

    cdef int check(self) except -1:
        """Enough before a read that runs no Python code, and so keeps the GIL."""
        self.claim()
        release(&self.lock)
        return 0

    def __enter__(self):
        self.claim()

    def __exit__(self, *error):
        release(&self.lock)

    cdef int catch_up(self) except -1:
        self.is_busy = True
        try:
            self.start_afresh()
            self.report()
            self.is_behind = False
        except BaseException as error:
            self.note_failure(error)
            raise
        finally:
            self.is_busy = False
        return 0

    cdef void note_failure(self, error) noexcept:
        self.is_behind, self.is_broken = True, isinstance(error, MemoryError)

    cdef vertex_t slot_of(self, name) except -1:
        """The slot of a name, which is reserved if the name is new."""
        cdef EditableGraph graph = self.applier.graph
        cdef vertex_t slot
        found = self.slots.get(name)
        if found is not None:
            slot = found
        else:
            if isinstance(name, np.generic):
                name = name.item()
            if name != name:
                raise ValueError("NaN cannot be a vertex name")
            if self.free_slots.size:
                slot = pop(&self.free_slots)
                self.names[slot] = name
            else:
                slot = len(self.names)
                if slot == graph.n_slots:
                    graph.add_slots(min(<int64_t>slot + slot // 2 + 16, 0x7FFFFFFF))
                self.names.append(name)
            self.slots[name] = slot
        append(&self.named, slot)
        return slot

    cdef vertex_t slot_among(self, names, vertex_t number, Table* known) except -1:
        cdef vertex_t slot = look_up(known, number)
        if slot == NONE:
            slot = self.slot_of(names[number])
            put(known, number, slot)
        return slot

    cdef vertex_t existing(self, name) except -1:
        self.claim()
        try:
            found = self.slots.get(name)
        finally:
            release(&self.lock)
        if found is None:
            raise UnknownVertexError(name)
        return found

    cdef int leave(self) except -1:
        """Free the slots of the names that are not in the graph."""
        cdef vertex_t slot
        try:
            while self.named.size:
                slot = pop(&self.named)
                if self.applier.graph.birth[slot] == NONE and self.names[slot] is not VACANT:
                    self.slots.pop(self.names[slot], None)
                    self.names[slot] = VACANT
                    append(&self.free_slots, slot)
        finally:
            self.is_busy = False
        return 0

    cdef refusal(self, Applier applier, int verdict, resolution, str place):
        u, v = self.names[applier.refused.u], self.names[applier.refused.v]
        if verdict == UNKNOWN_VERTEX:
            return UnknownVertexError(u, place)
        if verdict == UNKNOWN_EDGE:
            return ValueError(f"there is no edge ({u!r}, {v!r}) to take weight from{place}")
        if verdict == TOO_HEAVY:
            return Outgrown(
                f"edge ({u!r}, {v!r}){place} would make the weights too large for exact "
                "arithmetic; divide them by a constant, or use an alpha with a smaller denominator"
            )
        weight = plain(applier.refused.amount * resolution)
        return ValueError(
            f"cannot remove more weight than edge ({u!r}, {v!r}) has, which is {weight}{place}"
        )

    # Edits

    def edit_whole(self, int kind, u, v, weight, int sign):
        """The short way for a plain int. None, with nothing changed, if it needs the long one."""
        cdef int overflow
        if type(weight) is not int:
            return None
        cdef weight_t whole = PyLong_AsLongLongAndOverflow(weight, &overflow)
        self.claim()
        try:
            if whole < 0 or (whole and not 0 < <double>whole * self.units_in_one < 2.0 ** 60):
                return None
            return self.carry_out_one(kind, u, v, sign * whole * self.units_in_one)
        except Outgrown:
            return None
        finally:
            release(&self.lock)

    def edit(self, int kind, u, v, weight_t amount):
        """Apply one edit, with `amount` in units of the grid and within 2**61 of zero."""
        with self:
            return self.carry_out_one(kind, u, v, amount)

    cdef carry_out_one(self, int kind, u, v, weight_t amount):
        cdef int verdict
        cdef Edit edit
        self.is_busy = True
        try:
            edit = Edit(<Kind>kind, self.slot_of(u), self.slot_of(v), amount)
            if len(self.slots) > self.vertex_limit:
                raise Outgrown("too many vertices")
            try:
                with nogil:
                    verdict = self.applier.apply(edit)
                    self.watcher.repair()
                if verdict == ACCEPTED:
                    return self.report()
            except BaseException as error:
                self.note_failure(error)
                raise
            raise self.refusal(self.applier, verdict, self.tuning.grid.resolution, "")
        finally:
            self.leave()

    def apply(
        self, names, const uint8_t[::1] kinds, const vertex_t[::1] tails,
        const vertex_t[::1] heads, const weight_t[::1] amounts, bint batch, tuning, convert, place,
    ):
        """Apply rows whose ends index `names`, under `tuning`.

        If that is a new tuning, `convert` takes the graph's weights to its grid. `place(i)` says
        where row i stands, for errors.
        """
        cdef Py_ssize_t i, row = 0, count = kinds.shape[0]
        cdef Edit* edits = NULL
        cdef Table known = Table(NULL, 0, 0)
        cdef int verdict
        cdef bint keep
        self.claim()
        cdef Applier applier = self.applier
        self.is_busy = True
        try:
            resize(&edits, count, sizeof(Edit))
            for i in range(count):
                poll_at(i)
                edits[i] = Edit(
                    <Kind>kinds[i], self.slot_among(names, tails[i], &known),
                    self.slot_among(names, heads[i], &known), amounts[i],
                )
            if len(self.slots) > tuning.vertex_limit:
                raise Outgrown("too many vertices")
            if tuning is not self.tuning:
                applier = Applier(self.applier.graph.with_weights(convert), self.watcher)
                applier.degree_limit = tuning.degree_limit
                applier.tolerance = tuning.grid.tolerance
            keep = batch and (applier is not self.applier or applier.are_many(count))
            try:
                with nogil:
                    verdict = applier.rehearse(edits, count, keep, &row)
            except MemoryError as error:
                self.note_failure(error)
                raise
            if verdict != ACCEPTED:
                raise self.refusal(applier, verdict, tuning.grid.resolution, place(row))
            try:
                if keep or applier is not self.applier:
                    self.applier = applier
                    self.adopt(tuning)
                    self.start_afresh()
                if not keep:
                    self.carry_out(edits, count, batch)
                return self.report()
            except BaseException as error:
                self.note_failure(error)
                raise
        finally:
            free(edits)
            empty(&known)
            try:
                self.leave()
            finally:
                release(&self.lock)

    cdef int carry_out(self, const Edit* edits, Py_ssize_t count, bint batch) except -1:
        cdef Applier applier = self.applier
        cdef Py_ssize_t i = 0
        cdef int64_t pause_at
        if batch:
            with nogil:
                for i in range(count):
                    applier.apply(edits[i])
                self.watcher.repair()
        while not batch and i < count:
            PyErr_CheckSignals()
            with nogil:
                pause_at = self.watcher.work().arc_scans + i + (1 << 18)
                while i < count and self.watcher.work().arc_scans + i < pause_at:
                    applier.apply(edits[i])
                    self.watcher.repair()
                    i += 1
        return 0

    # Reading

    cdef order(self):
        """The slots in use, in the order in which their vertices came."""
        cdef EditableGraph graph = self.applier.graph
        if graph.n_slots == 0:
            return np.empty(0, dtype=np.int32)
        births = np.asarray(<int64_t[:graph.n_slots]>graph.birth)
        return births.argsort(kind="stable")[graph.n_slots - graph.n_vertices:].astype(np.int32)

    cdef positions(self, order):
        positions = np.empty(self.applier.graph.n_slots, dtype=np.int32)
        positions[order] = np.arange(len(order))
        return positions

    def vertices(self):
        """The names, in the order in which the vertices came. The arrays below follow it."""
        with self:
            return [self.names[slot] for slot in self.order().tolist()]

    def edges(self):
        """Each edge once: (tails, heads, weights)."""
        with self:
            tails, heads, weights = self.applier.graph.edge_arrays()
            positions = self.positions(self.order())
            return positions[tails], positions[heads], weights

    def weight(self, u, v):
        cdef vertex_t arc
        with self:
            arc = self.applier.graph.find(self.existing(u), self.existing(v))
            return 0 if arc == NONE else self.applier.graph.weight[arc]

    def __contains__(self, name):
        with self:
            return name in self.slots

    def counts(self):
        """The numbers of vertices and edges."""
        self.check()
        return self.applier.graph.n_vertices, self.applier.graph.n_edges

    def weight_bounds(self):
        """The largest weighted degree and the total weight. Takes O(n)."""
        self.check()
        cdef EditableGraph graph = self.applier.graph
        cdef weight_t degree = 0
        cdef Py_ssize_t v
        for v in range(graph.n_slots):
            degree = max(degree, graph.degree[v])
        return degree, graph.total

    @property
    def stats(self):
        """All work so far. Setting it lets a restored object count on from where it was."""
        return Stats(self.watcher.work().flows, self.watcher.work().arc_scans)

    @stats.setter
    def stats(self, stats):
        if not (0 <= stats.flows < 2 ** 62 and 0 <= stats.arc_scans < 2 ** 62):
            raise ValueError(f"{stats} cannot be the work so far")
        self.watcher.work().flows, self.watcher.work().arc_scans = stats.flows, stats.arc_scans
