"""Static cut clustering: one local flow per cheapest set, with settled vertices as sinks.

A cheapest set found with cost k cannot overlap the cheapest set of a vertex outside it whose cost
is at most k. So each of its vertices is an anchor for every later flow whose cut is known to cost
at most k. Sources go by falling cost of their own singleton, which makes most earlier cheapest sets
anchors.

That order misleads where clusters cost far less than the degrees in them, as they do at a low α
with weights of many sizes. So if the rooms are small and the first flows have settled little, the
run comes down a *ladder*: it clusters with much larger rooms, contracts those clusters, which no
coarser one divides, and repeats that with ever smaller rooms.

Threads take sources in that order, and any cheapest set that is complete may be an anchor to all.
The one flow that this can mislead is that of a source inside the cheapest set, and it is discarded.
A cheapest set waits for the earlier sources in it, so that the representatives are those of one
thread.

Cut clustering is due to Flake, Tarjan and Tsioutsiouliklis (2004).
"""

cimport cython
from libc.stdint cimport INT64_MAX, int32_t, uint32_t
from libc.stdlib cimport free
from libc.string cimport memcpy, memset

from cutclust._core cimport Work, network_of, room_of
from cutclust._exact.rooms cimport DEGREE_LIMIT, Rate, room_at
from cutclust._native.memory cimport resize
from cutclust._native.ranks cimport Threshold, tie_class
from cutclust._native.system cimport (
    fetch_add,
    load,
    lock,
    nap,
    poll_at,
    poll_signals,
    prefetch,
    publish,
    swap_if,
    unlock,
    wait_a_little,
)
from cutclust._native.types cimport NONE, arc_t
from cutclust.clustering._contraction cimport Groups, Piece, network_in
from cutclust.clustering._trees cimport cluster_trees

from functools import partial

import numpy as np

from cutclust._utils.threads import DismissedError, helping

cdef enum:
    DIGIT_BITS = 10
    DIGITS = 1 << DIGIT_BITS
    WORTH_HELP = 4096    # arcs
    LADDER_FROM = 512    # the ratio of capacity to room from which a ladder may pay
    TOP_RUNG = 8         # the least such ratio on a ladder
    RUNG_BITS = 4        # each rung has a sixteenth of the room of the one above
    LONGEST_TURN = 256   # sources that a thread takes at once


cdef inline uint64_t sort_key(weight_t cost, vertex_t v) noexcept nogil:
    """Twenty bits that rise as (cost, tie class) falls, then the vertex.

    The order only affects speed, so eleven significant bits of the cost are enough.
    """
    cdef double rounded = cost + 1
    cdef uint64_t bits
    memcpy(&bits, &rounded, sizeof(double))
    bits = ((bits >> 41) - (1023 << 11)) << 3 | tie_class(v)
    return (DIGITS * DIGITS - 1 - bits) << 32 | <uint32_t>v


cdef bint forms_group(Solver solver, const vertex_t* owner) noexcept nogil:
    """Whether the side joins vertices that have all been alone so far."""
    cdef Py_ssize_t i
    for i in range(solver.side.size):
        if owner[solver.side.items[i]] != solver.side.items[i]:
            return False
    return solver.side.size > 1


cdef int count_rungs(const Network* network, vertex_t n, const weight_t* degrees) noexcept nogil:
    """Those of a ladder above this network's rooms; 0 if they are too large for one to pay."""
    cdef double capacity = 0, room = 0
    cdef int n_rungs = 0
    cdef vertex_t v
    for v in range(n):
        capacity += <double>degrees[v] * network.scale
        room += room_of(network, v) if degrees[v] else 0
    if room == 0 or capacity < LADDER_FROM * room:
        return 0
    while capacity >= (TOP_RUNG << RUNG_BITS) * room and (n_rungs + 1) * RUNG_BITS < 60:
        n_rungs, room = n_rungs + 1, room * (1 << RUNG_BITS)
    return n_rungs


@cython.final
cdef class Clusterer:
    """Clusters any number of networks, one after another, in the same workspace."""

    def __cinit__(self):
        self.solver, self.groups = Solver(), Groups()

    def __dealloc__(self):
        free(self.strength)
        free(self.owner)
        free(self.order)

    cdef int run(self, Network network, vertex_t n, const weight_t* degrees) except -1 nogil:
        """Fill `owner` with each vertex's representative, and `strength` with its cost."""
        cdef int64_t unsettled = 0
        cdef vertex_t v
        if self.prepare(network, n, degrees) < 2 * <int64_t>n:
            self.solver.work.flows += cluster_trees(
                &network, n, self.order, self.owner, self.strength
            )
            self.solver.work.arc_scans += self.n_arcs
        cdef int n_rungs = count_rungs(&network, n, degrees) if self.n_arcs >= WORTH_HELP else 0
        if n_rungs == 0:
            return self.finish()
        # On one thread, so that the choice of the way, and the representatives, depend on no other.
        self.work_through(self.solver, False, self.solver.work.arc_scans + self.n_arcs)
        for v in range(n):
            unsettled += network.last[v] - network.first[v] if self.strength[v] == NONE else 0
        return self.finish() if unsettled < self.n_arcs // 4 else self.come_down(n_rungs)

    cdef int come_down(self, int n_rungs) except -1 nogil:
        """Start again, on a ladder. The nodes of its graphs are their representatives."""
        cdef Network whole = self.network, network = whole
        cdef const weight_t* degrees = self.degrees
        cdef vertex_t v, n = self.n, count = n
        cdef Piece piece, smaller
        cdef vertex_t* place = NULL  # per vertex of the whole, in the present graph
        cdef weight_t* rooms = NULL
        cdef weight_t room, most
        cdef int rung
        piece.node, piece.memory, smaller.memory = NULL, NULL, NULL
        try:
            resize(&place, n, sizeof(vertex_t))
            resize(&rooms, n, sizeof(weight_t))
            for v in range(n):
                place[v] = v
            for rung in range(n_rungs, -1, -1):
                memset(rooms, 0, count * sizeof(weight_t))
                most = DEGREE_LIMIT >> rung * RUNG_BITS
                for v in range(n):
                    room = rooms[place[v]] + room_of(&whole, v)
                    rooms[place[v]] = min(room, most) if rung else room
                for v in range(count):
                    rooms[v] <<= rung * RUNG_BITS
                network.rooms = rooms
                self.prepare(network, count, degrees)
                self.finish()
                if rung == 0 or self.groups.gather(self.owner, count) > count - count // 16:
                    continue
                self.groups.contract(&network, self.n_arcs, &smaller)
                for v in range(count):
                    if self.owner[v] == v:
                        smaller.node[self.groups.group[v]] = v if count == n else piece.node[v]
                for v in range(n):
                    place[v] = self.groups.group[place[v]]
                free(piece.memory)
                piece, smaller.memory = smaller, NULL
                network = network_in(&piece, whole.scale, NULL)
                count, degrees = piece.n, piece.degree
            if count < n:
                for v in range(n):
                    rooms[v], place[v] = self.strength[place[v]], piece.node[self.owner[place[v]]]
                memcpy(self.strength, rooms, n * sizeof(weight_t))
                memcpy(self.owner, place, n * sizeof(vertex_t))
        finally:
            free(place)
            free(rooms)
            free(piece.memory)
            free(smaller.memory)
        return 0

    cdef int prepare(self, Network network, vertex_t n, const weight_t* degrees) except -1 nogil:
        """Returns the number of arcs."""
        cdef vertex_t v
        cdef arc_t count = 0
        if n > self.capacity:
            resize(&self.strength, n, sizeof(weight_t))
            resize(&self.owner, n, sizeof(vertex_t))
            resize(&self.order, n, sizeof(uint64_t))
            self.capacity = n
        network.strength = self.strength
        self.network, self.n, self.degrees = network, n, degrees
        self.n_arcs = self.next_source = 0
        for v in range(n):
            self.owner[v] = v
            self.order[v] = sort_key(self.cost_alone(v), v)
            self.n_arcs = max(self.n_arcs, network.last[v])
            count += network.last[v] - network.first[v]
        self.sort()
        for v in range(n):
            self.strength[v] = NONE
        return count

    cdef void settle_light(self) noexcept nogil:
        """A vertex whose whole degree fits into any room is alone."""
        cdef weight_t least = INT64_MAX
        cdef vertex_t v
        for v in range(self.n):
            least = min(least, room_of(&self.network, v))
        for v in range(self.n):
            if self.degrees[v] * self.network.scale <= least and self.strength[v] == NONE:
                self.strength[v] = self.cost_alone(v)
                self.solver.work.flows += 1

    cdef int finish(self) except -1 nogil:
        """Settle all vertices that are not settled yet."""
        cdef int64_t tries = 0
        cdef bint has_failed = True
        self.settle_light()
        if not self.takes_help or self.n_arcs < WORTH_HELP:
            self.work_through(self.solver, False, INT64_MAX)
            return self.check_dismissal()

        fetch_add(&self.is_open, 1)
        try:
            self.work_through(self.solver, True, INT64_MAX)
            while load(&self.n_helpers):
                wait_a_little(&tries)
                if tries > 20000 and tries % 256 == 0:
                    poll_signals()
            has_failed = False
        finally:
            if has_failed:
                publish(&self.is_dismissed, True)
            fetch_add(&self.is_open, -1)
            while load(&self.n_helpers):
                wait_a_little(&tries)
        return self.check_dismissal()

    cdef inline int check_dismissal(self) except -1 nogil:
        if load(&self.is_dismissed):
            with gil:
                raise DismissedError
        return 0

    cdef int help(self, Solver solver) except -1 nogil:
        """From another thread: join the present run. Returns whether there was one to join."""
        cdef bint has_failed = True
        if not load(&self.is_open) or load(&self.next_source) >= self.n:
            return False
        fetch_add(&self.n_helpers, 1)
        try:
            if load(&self.is_open):
                self.work_through(solver, True, INT64_MAX)
            has_failed = False
        finally:
            if has_failed:
                publish(&self.is_dismissed, True)
            fetch_add(&self.n_helpers, -1)
        return True

    cdef int work_through(self, Solver solver, bint is_shared, int64_t scan_limit) except -1 nogil:
        cdef Py_ssize_t i, start = 0, count = self.n, n_larger = 0
        cdef vertex_t v
        solver.network = self.network
        solver.give_up = &self.is_dismissed if self.takes_help else NULL
        solver.fit(self.n, self.n_arcs)
        while start < self.n and not load(&self.is_dismissed):
            if is_shared:
                # The first flows are the longest, so turns are short at first.
                count = min(1 + load(&self.next_source) // 16, LONGEST_TURN)
                start = fetch_add(&self.next_source, count)
            for i in range(start, min(start + count, self.n)):
                self.look_ahead(i, solver)
                v = <uint32_t>self.order[i]
                if self.strength[v] != NONE:
                    continue
                if solver.work.arc_scans > scan_limit:
                    return 0
                solver.start(v, Threshold(self.cost_alone(v), 0), 0)
                # Singletons are anchors anyway, so a trial needs several larger clusters.
                solver.resume_with_trial_anchors() if n_larger >= 4 else solver.resume()
                n_larger += n_larger < 4 and forms_group(solver, self.owner)
                if is_shared:
                    self.commit_in_turn(solver, self.order[i])
                else:
                    self.commit(solver)
                solver.clear()
            start += count
        return 0

    cdef inline void look_ahead(self, Py_ssize_t i, Solver solver) noexcept nogil:
        """Fetch what the next flows will read first, one link of the chain at each distance."""
        cdef const Network* network = &self.network
        cdef vertex_t v
        cdef arc_t arc
        if i + 12 >= self.n or self.n_arcs < 1 << 16:
            return
        v = <uint32_t>self.order[i + 12]
        prefetch(&self.strength[v])
        prefetch(&network.first[v])
        v = <uint32_t>self.order[i + 4]
        if self.strength[v] == NONE:
            prefetch(&network.head[network.first[v]])
            prefetch(&network.capacity[network.first[v]])
            prefetch(&self.degrees[v])
            prefetch(&solver.nodes[v])
        v = <uint32_t>self.order[i + 2]
        if self.strength[v] == NONE:
            for arc in range(network.first[v], network.last[v]):
                prefetch(&self.strength[network.head[arc]])
                prefetch(&solver.nodes[network.head[arc]])
                prefetch(&network.first[network.head[arc]])

    cdef inline weight_t cost_alone(self, vertex_t v) noexcept nogil:
        return self.degrees[v] * self.network.scale + room_of(&self.network, v)

    cdef inline void commit(self, Solver solver) noexcept nogil:
        cdef Py_ssize_t i
        for i in range(solver.side.size):
            self.owner[solver.side.items[i]] = solver.source
            publish(&self.strength[solver.side.items[i]], solver.value)

    cdef int commit_in_turn(self, Solver solver, uint64_t key) except -1 nogil:
        """Commit, unless another thread's cheapest set has covered the source."""
        cdef weight_t* own = &self.strength[solver.source]
        cdef int64_t tries = 0
        cdef Py_ssize_t i
        cdef vertex_t v
        if solver.side.size == 1:
            while load(&self.commit_lock):  # that cheapest set may be on its way to the source
                wait_a_little(&tries)
            swap_if(own, NONE, solver.value)
            return 0
        for i in range(1, solver.side.size):
            v = solver.side.items[i]
            while load(&self.strength[v]) == NONE and sort_key(self.cost_alone(v), v) < key:
                if load(own) != NONE or load(&self.is_dismissed):
                    return 0
                wait_a_little(&tries)
                if tries > 20000 and tries % 256 == 0:
                    poll_signals()
        lock(&self.commit_lock)
        if own[0] == NONE:
            self.commit(solver)
        unlock(&self.commit_lock)
        return 0

    cdef int sort(self) except -1 nogil:
        """Sort `order`, using `strength` as scratch."""
        cdef int32_t starts[DIGITS + 1]
        cdef uint64_t* keys = self.order
        cdef uint64_t* spare = <uint64_t*>self.strength
        cdef Py_ssize_t i, j, n = self.n
        cdef uint64_t key
        cdef int low_bit
        if n <= 64:
            for i in range(1, n):
                key, j = keys[i], i
                while j and keys[j - 1] > key:
                    keys[j] = keys[j - 1]
                    j -= 1
                keys[j] = key
            return 0
        for j in range(2):
            low_bit = 32 + j * DIGIT_BITS
            memset(starts, 0, sizeof(starts))
            for i in range(n):
                starts[(keys[i] >> low_bit & (DIGITS - 1)) + 1] += 1
            for i in range(DIGITS):
                starts[i + 1] += starts[i]
            for i in range(n):
                poll_at(i)
                key = keys[i] >> low_bit & (DIGITS - 1)
                spare[starts[key]] = keys[i]
                starts[key] += 1
            keys, spare = spare, keys
        return 0

    def serve(self, Solver solver not None):
        """Help with every run until dismissed."""
        with nogil:
            while not load(&self.is_dismissed):
                if not self.help(solver):
                    nap(20)

    def dismiss(self):
        publish(&self.is_dismissed, True)


def rooms_of(rate, weights):
    """(scale, the room of every vertex, the room of each vertex or None), for the calls below."""
    cdef Rate given = Rate(rate.scale, rate.exact, rate.approximate)
    if weights is None:
        return given.scale, room_at(given, 1), None
    cdef const weight_t[::1] units = weights.units
    cdef weight_t[::1] rooms = np.empty(units.shape[0], dtype=np.int64)
    cdef Py_ssize_t v
    for v in range(units.shape[0]):
        rooms[v] = room_at(given, units[v])
    return given.scale, 0, np.asarray(rooms)


def cluster(
    csr, weight_t scale, weight_t room, const weight_t[::1] rooms, patience=None, n_threads=1
):
    """Return each vertex's representative, the number of flows and the number of arc scans."""
    cdef Network network = network_of(csr, scale, room, rooms)
    cdef const weight_t[::1] degrees = csr.degrees
    cdef vertex_t n = degrees.shape[0]
    cdef Clusterer clusterer = Clusterer()
    cdef Solver solver
    cdef list others = [Solver() for _ in range(n_threads - 1)]
    cdef Work work = Work(0, 0)
    if n == 0:
        return np.empty(0, dtype=np.int32), 0, 0
    for solver in [clusterer.solver, *others] if patience is not None else []:
        solver.patience = patience
    clusterer.takes_help = len(others)
    with helping([partial(clusterer.serve, other) for other in others], clusterer.dismiss):
        with nogil:
            clusterer.run(network, n, &degrees[0])
    for solver in [clusterer.solver, *others]:
        work = Work(work.flows + solver.work.flows, work.arc_scans + solver.work.arc_scans)
    return np.array(<vertex_t[:n]>clusterer.owner), work.flows, work.arc_scans


cdef class CommunityFinder:
    """The workspace for finding one cheapest set at a time; only its creation costs O(n)."""

    cdef Solver solver
    cdef const weight_t[::1] strength

    def __cinit__(self, csr):
        self.solver = Solver()
        self.solver.fit(csr.n_vertices, 2 * csr.n_edges)
        self.strength = np.full(csr.n_vertices, NONE, dtype=np.int64)

    def find(self, csr, vertex_t v, weight_t scale, weight_t room, const weight_t[::1] rooms):
        """Return the cheapest set of `v` as a list of vertex numbers, and the arcs scanned."""
        self.solver.network = network_of(csr, scale, room, rooms)
        self.solver.network.strength = &self.strength[0]
        self.solver.work = Work(0, 0)
        with nogil:
            self.solver.start(v, Threshold(0, 0), 0)
            self.solver.resume()
        members = [self.solver.side.items[i] for i in range(self.solver.side.size)]
        self.solver.clear()
        return members, self.solver.work.arc_scans
