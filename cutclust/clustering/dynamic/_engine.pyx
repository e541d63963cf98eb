"""The dynamic kernels' boundary: names to slots, refusals to exceptions, reports to Changes."""

from cpython.exc cimport PyErr_CheckSignals
from libc.stdint cimport int64_t, uint8_t
from libc.stdlib cimport free

from cutclust._core cimport Solver
from cutclust._memory cimport IntList, append, pop, resize
from cutclust._types cimport NONE, vertex_t, weight_t
from cutclust.clustering.dynamic._edits cimport (
    ACCEPTED,
    TOO_HEAVY,
    UNKNOWN_EDGE,
    UNKNOWN_VERTEX,
    Applier,
    Edit,
    Kind,
)
from cutclust.clustering.dynamic._graph cimport EditableGraph
from cutclust.clustering.dynamic._level cimport Level
from cutclust.clustering.dynamic._table cimport Table, empty, look_up, put

import numpy as np

from cutclust._names import UnknownVertexError
from cutclust._numbers import plain
from cutclust._partition import number_parts
from cutclust.clustering.dynamic.change import Change, FrozenDict, LevelChange

cdef object VACANT = object()  # the name of a free slot


class Outgrown(OverflowError):
    """The edit would pass a limit of the present tuning. Nothing has changed."""


cdef class Engine:
    """One editable graph and its levels. Every method either succeeds or changes nothing."""

    cdef Applier applier
    cdef Solver solver
    cdef list levels
    cdef readonly object tuning
    cdef Py_ssize_t vertex_limit
    cdef object no_change

    cdef dict slots           # name -> slot
    cdef list names           # slot -> name
    cdef IntList free_slots
    cdef IntList named        # the slots that the present call has named; may repeat

    cdef bint is_busy
    cdef bint is_broken       # set while the kernels run, so an exception from them leaves it set

    def __cinit__(self, graph, tuning):
        cdef Level level
        self.names = list(graph.names)
        self.slots = {name: slot for slot, name in enumerate(self.names)}
        tails, heads, weights = graph._edge_arrays()
        self.applier = Applier(EditableGraph(len(self.names), tails, heads, weights.units))
        self.solver = Solver()
        self.levels = [Level(self.applier.graph, self.solver) for _ in tuning.rates]
        self.adopt(tuning)
        for level in self.levels:
            with nogil:
                level.forget()
                level.repair()
            self.number_afresh(level)
        self.solver.interruptible = False

    def __dealloc__(self):
        free(self.free_slots.items)
        free(self.named.items)

    cdef adopt(self, tuning):
        cdef Level level
        for level, rate in zip(self.levels, tuning.rates, strict=True):
            level.scale, level.room = rate.scale, rate.exact
        self.applier.attach(self.levels)
        self.applier.degree_limit = tuning.degree_limit
        self.applier.tolerance = tuning.grid.tolerance
        self.vertex_limit = tuning.vertex_limit
        self.no_change = Change(tuple([LevelChange(alpha) for alpha in tuning.alphas]))
        self.tuning = tuning

    cdef number_afresh(self, Level level):
        """Number a new level's clusters by their first vertex."""
        order = self.order()
        labels, _ = number_parts(self.owners_of(level, order), self.applier.graph.n_slots)
        level.clusters.number(order, labels.astype(np.int64))

    # Entering and leaving

    cdef inline int check(self) except -1:
        if self.is_busy:
            raise RuntimeError("this object is in the middle of an edit, in this or another thread")
        if self.is_broken:
            raise RuntimeError("this object ran out of memory during an edit and cannot be used")
        return 0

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

    cdef report(self):
        cdef Level level
        cdef list changes = None
        cdef Py_ssize_t i = 0
        for level in self.levels:
            parts = level.clusters.report(self.names) if level.clusters.noted.size else None
            if parts is not None:
                if changes is None:
                    changes = list(self.no_change.levels)
                moved, appeared, vanished, merged, split = parts
                changes[i] = LevelChange(
                    changes[i].alpha, FrozenDict(moved), appeared, vanished,
                    FrozenDict(merged), FrozenDict(split),
                )
            i += 1
        return self.no_change if changes is None else Change(tuple(changes))

    # Edits

    def edit(self, int kind, u, v, weight_t amount):
        """Apply one edit, with `amount` in units of the grid and within 2**61 of zero."""
        cdef int verdict
        cdef Edit edit
        self.check()
        self.is_busy = True
        try:
            edit = Edit(<Kind>kind, self.slot_of(u), self.slot_of(v), amount)
            if len(self.slots) > self.vertex_limit:
                raise Outgrown("too many vertices")
            self.is_broken = True
            with nogil:
                verdict = self.applier.apply(edit)
                self.applier.repair(False)
            self.is_broken = False
            if verdict != ACCEPTED:
                raise self.refusal(self.applier, verdict, self.tuning.grid.resolution, "")
            return self.report()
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
        cdef Applier applier = self.applier
        cdef int verdict
        self.check()
        self.is_busy = True
        try:
            resize(&edits, count, sizeof(Edit))
            for i in range(count):
                edits[i] = Edit(
                    <Kind>kinds[i], self.slot_among(names, tails[i], &known),
                    self.slot_among(names, heads[i], &known), amounts[i],
                )
            if len(self.slots) > tuning.vertex_limit:
                raise Outgrown("too many vertices")
            if tuning is not self.tuning:
                applier = Applier(self.applier.graph.with_weights(convert))
                applier.degree_limit = tuning.degree_limit
                applier.tolerance = tuning.grid.tolerance
            self.is_broken = True
            with nogil:
                verdict = applier.rehearse(edits, count, &row)
            self.is_broken = False
            if verdict != ACCEPTED:
                raise self.refusal(applier, verdict, tuning.grid.resolution, place(row))
            try:
                self.carry_out(applier, tuning, edits, count, batch)
            finally:
                change = None if self.is_broken else self.report()
            return change
        finally:
            free(edits)
            empty(&known)
            self.leave()

    cdef vertex_t slot_among(self, names, vertex_t number, Table* known) except -1:
        cdef vertex_t slot = look_up(known, number)
        if slot == NONE:
            slot = self.slot_of(names[number])
            put(known, number, slot)
        return slot

    cdef int carry_out(
        self, Applier applier, tuning, const Edit* edits, Py_ssize_t count, bint batch
    ) except -1:
        cdef Py_ssize_t i = 0
        cdef int64_t pause_at
        cdef bint retuned = applier is not self.applier
        self.is_broken = True
        if retuned:
            self.applier = applier
            self.adopt(tuning)
        with nogil:
            if batch:
                applier.apply_batch(edits, count, retuned)
            elif retuned:
                applier.repair(True)
        self.is_broken = False
        while not batch and i < count:
            PyErr_CheckSignals()
            self.is_broken = True
            with nogil:
                pause_at = self.solver.work.arc_scans + i + (1 << 18)
                while i < count and self.solver.work.arc_scans + i < pause_at:
                    applier.apply(edits[i])
                    applier.repair(False)
                    i += 1
            self.is_broken = False
        return 0

    # Levels. `tuning` is the present one with that level added, replaced or removed.

    def add_level(self, tuning, Py_ssize_t index):
        self.check()
        cdef Level level = self.build_level(tuning, index, index - 1, index)
        self.number_afresh(level)
        self.levels.insert(index, level)
        self.adopt(tuning)

    def replace_level(self, tuning):
        """For an engine of one level. Ids follow the overlaps, as in an edit."""
        self.check()
        cdef Level old = self.level(0), level
        if tuning.alphas[0] < self.tuning.alphas[0]:
            level = self.build_level(tuning, 0, 0, NONE)
        else:
            level = self.build_level(tuning, 0, NONE, 0)
        self.is_broken = True
        old.fit()
        old.clusters.become(level.clusters.owner)
        old.clusters.commit(self.applier.graph.birth)
        level.clusters = level.mender.clusters = old.clusters
        self.levels[0] = level
        self.adopt(tuning)
        self.is_broken = False
        return self.report()

    def remove_level(self, tuning, Py_ssize_t index):
        self.check()
        del self.levels[index]
        self.adopt(tuning)

    cdef Level build_level(self, tuning, Py_ssize_t index, Py_ssize_t finer, Py_ssize_t coarser):
        """A level at rate `index` of `tuning`, with the help of those neighbours that exist."""
        cdef Level level = Level(self.applier.graph, self.solver), below = None
        level.scale, level.room, _ = tuning.rates[index]
        if finer != NONE:
            level.finer = self.level(finer)
        if 0 <= coarser < len(self.levels):
            below = self.levels[coarser]
            factor, rest = divmod(level.scale, below.scale)
            if rest or level.room < factor * <object>below.room:
                below = None
        self.is_busy = self.is_broken = True
        try:
            with nogil:
                level.forget()
                if below is not None:
                    below.fit()
                    level.inherit(below)
                level.repair()
        finally:
            self.is_busy = False
        self.is_broken = False
        return level

    # Reading

    cdef order(self):
        """The slots in use, in the order in which their vertices came."""
        cdef EditableGraph graph = self.applier.graph
        if graph.n_slots == 0:
            return np.empty(0, dtype=np.int32)
        births = np.asarray(<int64_t[:graph.n_slots]>graph.birth)
        return births.argsort(kind="stable")[graph.n_slots - graph.n_vertices:].astype(np.int32)

    cdef owners_of(self, Level level, const vertex_t[::1] order):
        cdef vertex_t[::1] owners = np.empty(order.shape[0], dtype=np.int32)
        cdef Py_ssize_t i
        for i in range(order.shape[0]):
            owners[i] = level.clusters.owner[order[i]]
        return np.asarray(owners)

    cdef positions(self, order):
        positions = np.empty(self.applier.graph.n_slots, dtype=np.int32)
        positions[order] = np.arange(len(order))
        return positions

    def vertices(self):
        """The names, in the order in which the vertices came. The arrays below follow it."""
        self.check()
        return [self.names[slot] for slot in self.order().tolist()]

    def edges(self):
        """Each edge once: (tails, heads, weights)."""
        self.check()
        tails, heads, weights = self.applier.graph.edge_arrays()
        positions = self.positions(self.order())
        return positions[tails], positions[heads], weights

    def owners(self, Py_ssize_t level):
        """The position of each vertex's representative."""
        self.check()
        order = self.order()
        return self.positions(order)[self.owners_of(self.level(level), order)]

    def ids(self, Py_ssize_t level):
        """Each vertex's cluster id, and the next id that will be given out."""
        self.check()
        cdef Level chosen = self.level(level)
        ids = [chosen.clusters.id_of(slot) for slot in self.order().tolist()]
        return np.array(ids, dtype=np.int64), chosen.clusters.next_id

    def restore(self, list ids, work):
        """Take over what `ids` and `work` gave for an equal engine."""
        self.check()
        cdef Level level
        order = self.order()
        for level, (values, next_id) in zip(self.levels, ids, strict=True):
            if len(values) != len(order):
                raise ValueError("the cluster ids do not fit the graph")
            level.clusters.number(order, values)
            level.clusters.next_id = level.clusters.first_new_id = next_id
        self.solver.work.flows, self.solver.work.arc_scans = work

    cdef Level level(self, Py_ssize_t index):
        if not 0 <= index < len(self.levels):
            raise IndexError(f"there is no level {index}")
        return self.levels[index]

    cdef vertex_t existing(self, name) except -1:
        found = self.slots.get(name)
        self.check()
        if found is None:
            raise UnknownVertexError(name)
        return found

    def cluster_of(self, name, Py_ssize_t level):
        cdef vertex_t slot = self.existing(name)
        return self.level(level).clusters.id_of(slot)

    def members(self, name, Py_ssize_t level):
        cdef vertex_t v = self.existing(name)
        cdef Level chosen = self.level(level)
        members = []
        v = chosen.clusters.owner[v]
        while v != NONE:
            members.append(self.names[v])
            v = chosen.clusters.members[v].next
        return members

    def weight(self, u, v):
        cdef vertex_t tail = self.existing(u), head = self.existing(v)
        cdef vertex_t arc = self.applier.graph.find(tail, head)
        return 0 if arc == NONE else self.applier.graph.weight[arc]

    def n_clusters(self, Py_ssize_t level):
        self.check()
        return self.level(level).clusters.count

    def __contains__(self, name):
        self.check()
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

    def work(self):
        """Flows and arc scans so far."""
        return self.solver.work.flows, self.solver.work.arc_scans

    def stored_entries(self):
        """The most entries that the stored flows have needed since they were last made afresh."""
        return sum([(<Level>level).flows.n_entries for level in self.levels])
