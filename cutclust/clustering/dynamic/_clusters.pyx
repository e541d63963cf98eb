"""Who is in which cluster, the clusters' lasting ids, and the account of what has changed.

Repairs `move` vertices freely. `commit` then hands the old ids to the new clusters, and `report`
sums up the commits since the last report. Both cost what has moved. Ids depend only on the
sequence of partitions and the order in which the vertices came, never on flows or representatives.
"""

cimport cython
from cpython.dict cimport PyDict_SetItem
from libc.stdint cimport INT64_MAX
from libc.stdlib cimport free

from cutclust._native.memory cimport append, extend, reserve, shrink
from cutclust._native.sorting cimport sort
from cutclust._native.types cimport NONE

from cutclust.clustering.dynamic.change import FrozenDict


cdef inline int compare(int64_t a, int64_t b) noexcept nogil:
    return <int>(a > b) - <int>(a < b)


cdef int by_clusters(const void* first, const void* second) noexcept nogil:
    cdef const Overlap* a = <const Overlap*>first
    cdef const Overlap* b = <const Overlap*>second
    return compare(a.former, b.former) or compare(a.present, b.present)


cdef int by_claim(const void* first, const void* second) noexcept nogil:
    """The largest overlap first; among equals the older id, then the one with the older vertex."""
    cdef const Overlap* a = <const Overlap*>first
    cdef const Overlap* b = <const Overlap*>second
    return (
        compare(b.size, a.size) or compare(a.former_id, b.former_id) or compare(a.eldest, b.eldest)
    )


@cython.final
cdef class Clusters:
    def __dealloc__(self):
        free(self.owner)
        free(self.members)
        free(self.clusters)
        free(self.touched.items)
        free(self.involved.items)
        free(self.overlaps)
        free(self.noted.items)
        free(self.vanished)
        free(self.moves)

    cdef int fit(self, Py_ssize_t n_slots) except -1 nogil:
        if n_slots > self.n_slots:
            extend(&self.owner, self.n_slots, n_slots, sizeof(vertex_t), 0xFF)
            extend(&self.members, self.n_slots, n_slots, sizeof(Member), 0)
            extend(&self.clusters, self.n_slots, n_slots, sizeof(Cluster), 0)
            self.n_slots = n_slots
        return 0

    cdef int move(self, vertex_t v, vertex_t owner) except -1 nogil:
        """Give `v` another owner, or NONE. A representative joins first and leaves last."""
        cdef Member* member = &self.members[v]
        cdef vertex_t former = self.owner[v]
        if not member.is_touched:
            append(&self.touched, v)
            member.is_touched, member.former_owner = True, former
        if former != NONE:
            self.clusters[former].size -= 1
            if former == v:
                self.count -= 1
            else:
                self.members[member.previous].next = member.next
                if member.next != NONE:
                    self.members[member.next].previous = member.previous
        self.owner[v] = owner
        if owner != NONE:
            self.clusters[owner].size += 1
            if owner == v:
                self.count += 1
                member.next = NONE
            else:
                member.next, member.previous = self.members[owner].next, owner
                if member.next != NONE:
                    self.members[member.next].previous = v
                self.members[owner].next = v
        return 0

    cdef int become(self, const vertex_t* owners) except -1 nogil:
        """Move every vertex to the owner that it has in another partition of the same vertices."""
        cdef vertex_t v
        for v in range(self.n_slots):
            if self.owner[v] != owners[v] and self.owner[v] != v:
                self.move(v, NONE)
        for v in range(self.n_slots):
            if self.owner[v] != owners[v] and (self.owner[v] == v or owners[v] == v):
                self.move(v, v if owners[v] == v else NONE)
        for v in range(self.n_slots):
            if self.owner[v] != owners[v]:
                self.move(v, owners[v])
        return 0

    cdef int64_t id_of(self, vertex_t v) noexcept nogil:
        return NONE if self.owner[v] == NONE else self.clusters[self.owner[v]].id

    cdef void number(self, const vertex_t[::1] slots, const int64_t[::1] ids) noexcept:
        """After a commit: give each listed vertex's cluster that id, and forget what changed."""
        cdef Py_ssize_t i
        self.next_id = 0
        for i in range(slots.shape[0]):
            self.clusters[self.owner[slots[i]]].id = ids[i]
            self.next_id = max(self.next_id, ids[i] + 1)
        self.skip_report()

    cdef int commit(self, const int64_t* birth) except -1 nogil:
        """Let each id follow its largest overlap, and note the vertices whose id changes."""
        cdef Py_ssize_t i
        cdef vertex_t v, former, present
        cdef int64_t former_id
        cdef Cluster* cluster
        if not self.has_begun:
            self.begin()
        if self.touched.size == 0:
            return 0
        self.make_space()
        self.pass_on_ids(self.find_overlaps(birth))

        for i in range(self.touched.size):
            v = self.touched.items[i]
            former, present = self.members[v].former_owner, self.owner[v]
            former_id = NONE if former == NONE else self.clusters[former].id
            if former != present:
                if former_id != (NONE if present == NONE else self.clusters[present].new_id):
                    self.note(v, former_id)
        for i in range(self.involved.size):
            v = self.involved.items[i]
            cluster = &self.clusters[v]
            if (cluster.left or cluster.size > cluster.joined) and not cluster.is_passed_on:
                if cluster.id < self.first_new_id:
                    self.vanished[self.n_vanished] = cluster.id
                    self.n_vanished += 1
            if cluster.size > cluster.joined and cluster.new_id != cluster.id:
                while v != NONE:
                    if self.has_stayed(v):
                        self.note(v, cluster.id)
                    v = self.members[v].next
            cluster[0] = Cluster(cluster.new_id, cluster.size, 0, 0, False, False, 0)

        for i in range(self.touched.size):
            self.members[self.touched.items[i]].is_touched = False
        self.touched.size = self.involved.size = 0
        shrink(&self.touched.items, &self.touched.capacity)
        shrink(&self.involved.items, &self.involved.capacity)
        shrink(&self.overlaps, &self.overlaps_capacity)
        return 0

    cdef int make_space(self) except -1 nogil:
        """For all that a commit may write, so that it cannot fail half-way."""
        cdef Py_ssize_t count = self.touched.size
        reserve(&self.involved.items, &self.involved.capacity, 2 * count, sizeof(int32_t))
        reserve(&self.overlaps, &self.overlaps_capacity, 3 * count, sizeof(Overlap))
        count = self.n_vanished + 2 * count
        reserve(&self.vanished, &self.vanished_capacity, count, sizeof(int64_t))
        return reserve(&self.noted.items, &self.noted.capacity, self.n_slots, sizeof(int32_t))

    cdef void begin(self) noexcept nogil:
        """The first clusters are numbered by their first slot, and count as no change."""
        cdef vertex_t v
        for v in range(self.n_slots):
            self.clusters[v].id, self.members[v].is_touched = NONE, False
        for v in range(self.n_slots):
            if self.owner[v] != NONE and self.clusters[self.owner[v]].id == NONE:
                self.clusters[self.owner[v]].id = self.next_id
                self.next_id += 1
        self.has_begun, self.first_new_id, self.touched.size = True, self.next_id, 0
        shrink(&self.touched.items, &self.touched.capacity)

    cdef Py_ssize_t find_overlaps(self, const int64_t* birth) except -1 nogil:
        """Fill `overlaps` and `involved`, for the clusters that have lost or gained a vertex."""
        cdef Py_ssize_t i, moves = 0, count = 0
        cdef vertex_t v, former, present
        cdef int64_t stayed, eldest
        cdef Cluster* cluster
        cdef Overlap* overlaps = self.overlaps
        cdef Overlap* last
        for i in range(self.touched.size):
            v = self.touched.items[i]
            former, present = self.members[v].former_owner, self.owner[v]
            if former == present:
                continue
            if former != NONE:
                if not (self.clusters[former].left or self.clusters[former].joined):
                    append(&self.involved, former)
                self.clusters[former].left += 1
            if present != NONE:
                if not (self.clusters[present].left or self.clusters[present].joined):
                    append(&self.involved, present)
                self.clusters[present].joined += 1
            last = &overlaps[max(moves - 1, 0)]
            if moves and last.former == former and last.present == present:
                last.size += 1
                last.eldest = min(last.eldest, birth[v])
                continue
            overlaps[moves] = Overlap(
                former, present, 1, NONE if former == NONE else self.clusters[former].id, birth[v]
            )
            moves += 1

        sort(overlaps, moves, sizeof(Overlap), by_clusters)
        for i in range(moves):
            if count and by_clusters(&overlaps[count - 1], &overlaps[i]) == 0:
                overlaps[count - 1].size += overlaps[i].size
                overlaps[count - 1].eldest = min(overlaps[count - 1].eldest, overlaps[i].eldest)
            else:
                overlaps[count] = overlaps[i]
                count += 1

        for i in range(self.involved.size):
            v = present = self.involved.items[i]
            cluster = &self.clusters[present]
            stayed, eldest = cluster.size - cluster.joined, INT64_MAX
            if stayed == 0:
                continue
            # A majority that has stayed wins without a tie, so it need not be looked through.
            while stayed <= max(cluster.left, cluster.joined) and v != NONE:
                if self.has_stayed(v):
                    eldest = min(eldest, birth[v])
                v = self.members[v].next
            self.overlaps[count] = Overlap(present, present, stayed, cluster.id, eldest)
            count += 1
        return count

    cdef void pass_on_ids(self, Py_ssize_t n_overlaps) noexcept nogil:
        cdef Py_ssize_t i
        cdef Overlap* overlap
        cdef Cluster* heir
        sort(self.overlaps, n_overlaps, sizeof(Overlap), by_claim)
        for i in range(n_overlaps):
            overlap = &self.overlaps[i]
            if overlap.former != NONE and overlap.present != NONE:
                heir = &self.clusters[overlap.present]
                if not heir.has_id and not self.clusters[overlap.former].is_passed_on:
                    self.clusters[overlap.former].is_passed_on = True
                    heir.has_id, heir.new_id = True, overlap.former_id
        for i in range(n_overlaps):
            if self.overlaps[i].present != NONE:
                heir = &self.clusters[self.overlaps[i].present]
                if not heir.has_id:
                    heir.has_id, heir.new_id = True, self.next_id
                    self.next_id += 1

    cdef inline bint has_stayed(self, vertex_t v) noexcept nogil:
        return not self.members[v].is_touched or self.members[v].former_owner == self.owner[v]

    cdef inline int note(self, vertex_t v, int64_t former_id) except -1 nogil:
        if not self.members[v].is_noted:
            append(&self.noted, v)
            self.members[v].is_noted, self.members[v].former_id = True, former_id
        return 0

    cdef void skip_report(self) noexcept nogil:
        cdef Py_ssize_t i
        for i in range(self.noted.size):
            self.members[self.noted.items[i]].is_noted = False
        self.noted.size = self.n_vanished = 0
        self.first_new_id = self.next_id

    cdef tuple report(self, list names):
        """(moved, appeared, vanished, merged, split) since the last report; None if nothing."""
        cdef Py_ssize_t i, count = 0
        cdef vertex_t v
        cdef int64_t old, new, first_new_id = self.first_new_id
        cdef list appeared = [], vanished = [self.vanished[i] for i in range(self.n_vanished)]
        reserve(&self.moves, &self.moves_capacity, self.noted.size, sizeof(Move))
        cdef Move* moves = self.moves
        cdef bint has_stayers
        moved, merged, split = FrozenDict(), FrozenDict(), FrozenDict()
        pair = None
        for i in range(self.noted.size):
            v = self.noted.items[i]
            old, new = self.members[v].former_id, self.id_of(v)
            if old == new:
                continue
            if count == 0 or moves[count - 1].key != new or moves[count - 1].other != old:
                pair = None if old == NONE else old, None if new == NONE else new
                moves[count] = Move(new, old, 0, self.owner[v])
                count += 1
            moves[count - 1].size += 1
            PyDict_SetItem(moved, names[v], pair)
        self.skip_report()
        if count == 0:
            return None

        cdef set emptied = set(vanished)  # ids that none of their former vertices has kept
        cdef Run run = first_run(moves, count)
        while next_run(&run, moves, count):
            new = moves[run.start].key
            if new >= first_new_id:
                appeared.append(new)
            has_stayers = self.clusters[moves[run.start].owner].size > run.size
            if not has_stayers and new < first_new_id:
                emptied.add(new)
            if run.n_others + has_stayers > 1:
                PyDict_SetItem(merged, new, relatives(run, moves, has_stayers))
        for i in range(count):
            moves[i].key, moves[i].other = moves[i].other, moves[i].key
        run = first_run(moves, count)
        while next_run(&run, moves, count):
            old = moves[run.start].key
            has_stayers = old not in emptied
            if run.n_others + has_stayers > 1:
                PyDict_SetItem(split, old, relatives(run, moves, has_stayers))
        vanished.sort()
        return moved, tuple(appeared), tuple(vanished), merged, split


# Moves that share their key


cdef struct Run:
    Py_ssize_t start
    Py_ssize_t stop
    Py_ssize_t size       # vertices
    Py_ssize_t n_others   # distinct ids


cdef int by_ids(const void* first, const void* second) noexcept nogil:
    cdef const Move* a = <const Move*>first
    cdef const Move* b = <const Move*>second
    return compare(a.key, b.key) or compare(a.other, b.other)


cdef Run first_run(Move* moves, Py_ssize_t count) noexcept:
    """Sort the moves, and return an empty run after those without a key."""
    cdef Py_ssize_t i = 0
    sort(moves, count, sizeof(Move), by_ids)
    while i < count and moves[i].key == NONE:
        i += 1
    return Run(i, i, 0, 0)


cdef bint next_run(Run* run, const Move* moves, Py_ssize_t count) noexcept:
    run[0] = Run(run.stop, run.stop, 0, 0)
    while run.stop < count and moves[run.stop].key == moves[run.start].key:
        run.size += moves[run.stop].size
        run.n_others += is_distinct(moves, run.start, run.stop)
        run.stop += 1
    return run.stop > run.start


cdef inline bint is_distinct(const Move* moves, Py_ssize_t start, Py_ssize_t i) noexcept:
    return moves[i].other != (NONE if i == start else moves[i - 1].other)


cdef tuple relatives(Run run, const Move* moves, bint with_key):
    cdef Py_ssize_t i
    cdef list ids = [
        moves[i].other for i in range(run.start, run.stop) if is_distinct(moves, run.start, i)
    ]
    if with_key:
        ids.append(moves[run.start].key)
        ids.sort()
    return tuple(ids)
