"""Short augmenting searches that work directly on one stored flow.

Loading a stored flow into the engine would cost its whole size, and most edits break it in one
place only. These searches cost what they visit.

A *supply* is the representative, or a member with an excess. In a large cluster the nearest one may
be far, and a breadth-first search would cover most of the cluster on its way. So each member has a
*depth*, and a search that finds nothing close by *descends*: it always goes on from the least depth
that it has reached. Wrong depths only cost time. Each descent corrects those that misled it, and
they are all measured again when the detours have cost as much as that does.
"""

cimport cython
from libc.stdint cimport INT64_MAX
from libc.stdlib cimport free

from cutclust._core cimport share_out
from cutclust._native.heap cimport pop_top, push, vertex_of
from cutclust._native.memory cimport extend, reserve
from cutclust._native.ranks cimport outranks
from cutclust._native.types cimport NONE
from cutclust.editing._flows cimport excess_of, stored, upward

cdef enum:
    SMALL = 64      # a cluster of at most this many vertices needs no depths
    NEARBY = 48     # arc scans before a descent
    FAR = 32        # from this many arcs away, all that a path can carry is fetched
    DEEPEST = 0x3FFFFFFF


@cython.final
cdef class Mender:
    def __dealloc__(self):
        free(self.places)
        free(self.queue.keys)
        free(self.steps)

    cdef int fit(self, Py_ssize_t n_slots) except -1 nogil:
        if n_slots > self.n_slots:
            extend(&self.places, self.n_slots, n_slots, sizeof(Place), 0)
            self.n_slots = n_slots
        return 0

    cdef int drain(self, vertex_t root, weight_t excess) except -1 nogil:
        """Move some of an excess outside the cluster. Returns FOUND or CLOSED."""
        if self.search(root, excess, OUTWARD, NONE, INT64_MAX) == CLOSED:
            return CLOSED
        self.augment(excess, OUTWARD)
        return FOUND

    cdef int supply(self, vertex_t root, weight_t deficit, vertex_t partner) except -1 nogil:
        """Fill some of a member's deficit. Without one, see if a supply or `partner` reaches it.

        Returns FOUND or CLOSED.
        """
        cdef int64_t scan_limit = INT64_MAX
        if self.clusters.clusters[self.owner].size > SMALL:
            scan_limit = self.arc_scans + NEARBY
            if partner != NONE:  # the way round may be long, and still the shorter one
                scan_limit += 4 * <int64_t>self.places[root].depth
        cdef int outcome = self.search(root, max(deficit, 1), INWARD, partner, scan_limit)
        if outcome == GAVE_UP:
            return self.descend(root, deficit, partner)
        if outcome == FOUND and deficit:
            self.augment(deficit, INWARD)
        return outcome

    cdef int measure_depths(self) except -1 nogil:
        """For a cluster whose flow has no fault."""
        cdef Py_ssize_t i = 0, count = 0, size = self.clusters.clusters[self.owner].size
        cdef vertex_t other, v = self.owner
        cdef arc_t arc
        if size <= SMALL:
            return 0
        reserve(&self.steps, &self.steps_capacity, size, sizeof(Step))
        self.n_searches += 1
        while v != NONE:
            if v == self.owner or excess_of(self.flows, self.owner, v):
                self.places[v], self.steps[count].vertex = Place(self.n_searches, 0, 0), v
                count += 1
            v = self.clusters.members[v].next
        while i < count:
            v = self.steps[i].vertex
            for arc in range(self.graph.first[v], self.graph.last[v]):
                other = self.graph.head[arc]
                if self.places[other].seen != self.n_searches:
                    if self.clusters.owner[other] == self.owner and self.spare(v, arc, 1) > 0:
                        self.places[other] = Place(
                            self.n_searches, self.places[v].depth + 1,
                            self.graph.mate[arc] - self.graph.first[other],
                        )
                        self.steps[count].vertex = other
                        count += 1
            self.arc_scans += self.graph.last[v] - self.graph.first[v]
            i += 1
        return 0

    cdef void guess_depth(self, vertex_t v) noexcept nogil:
        """For a new member."""
        cdef int32_t depth = DEEPEST
        cdef arc_t arc
        for arc in range(self.graph.first[v], self.graph.last[v]):
            if self.clusters.owner[self.graph.head[arc]] == self.owner:
                depth = min(depth, self.places[self.graph.head[arc]].depth + 1)
        self.places[v].depth = depth

    cdef inline int begin(self, vertex_t root, weight_t width) except -1 nogil:
        self.n_searches += 1
        reserve(&self.steps, &self.steps_capacity, 1, sizeof(Step))
        self.steps[0], self.n_steps = Step(root, NONE, NONE, False, width, 0, 0), 1
        self.places[root].seen = self.n_searches
        return 0

    cdef inline weight_t spare(self, vertex_t tail, arc_t arc, int sign) noexcept nogil:
        """The residual capacity of an arc, or with the sign -1 of its mate."""
        cdef int32_t edge = self.graph.edge[arc]
        cdef weight_t flow = 0
        if self.flows.users_of[edge] != NONE:
            flow = stored(self.flows, self.owner, edge)
        return self.graph.weight[arc] * self.scale - sign * upward(tail, self.graph.head[arc], flow)

    # Breadth first

    cdef int search(
        self, vertex_t root, weight_t amount, Direction direction, vertex_t target,
        int64_t scan_limit,
    ) except -1 nogil:
        """Grow a tree from `root` until its vertices could give or take `amount`.

        `target`, unless it is NONE, counts as giving or taking any amount. Returns an Outcome.
        """
        cdef const vertex_t* owners = self.clusters.owner
        cdef const vertex_t* heads = self.graph.head
        cdef vertex_t tail, v, owner = self.owner
        cdef bint is_end, inside = direction == INWARD
        cdef Py_ssize_t i = 0, count = 1
        cdef weight_t width, own, limit, wanted, found = 0
        cdef arc_t arc, first, last
        self.begin(root, amount)
        cdef int64_t search = self.n_searches
        while i < count and found < amount and self.arc_scans < scan_limit:
            tail = self.steps[i].vertex
            arc = first = self.graph.first[tail]
            limit = wanted = self.steps[i].width - self.steps[i].own
            last = self.graph.last[tail] if limit else first
            last = first + min(last - first, scan_limit - self.arc_scans)
            reserve(&self.steps, &self.steps_capacity, count + last - first, sizeof(Step))
            while arc < last and found < amount and wanted > 0:
                v = heads[arc]
                if self.places[v].seen != search and (owners[v] == owner) == inside:
                    width = min(self.spare(tail, arc, direction), limit)
                    if width > 0:
                        if inside:
                            is_end = v == owner or v == target
                        else:
                            is_end = outranks(self.strength[v], v, self.threshold)
                        if is_end:
                            own = width
                        else:
                            self.places[v].seen = search
                            if inside:
                                own = min(excess_of(self.flows, owner, v), width)
                            else:
                                own = self.flows.room - stored(self.flows, owner, ~v)
                                own = max(0, min(own, width))
                        self.steps[count] = Step(v, i, arc, is_end, width, own, own)
                        count += 1
                        found += own
                        wanted -= own
                arc += 1
            self.arc_scans += arc - first
            i += 1
        self.n_steps = count
        return FOUND if found else CLOSED if self.arc_scans < scan_limit else GAVE_UP

    cdef int augment(self, weight_t amount, Direction direction) except -1 nogil:
        """Send what the tree of a successful search carries, up to `amount`."""
        cdef Py_ssize_t i
        cdef Step* step
        cdef int sign = direction
        share_out(self.steps, self.n_steps, amount)
        self.flows.add(self.owner, ~self.steps[0].vertex, -sign * self.steps[0].amount)
        for i in range(1, self.n_steps):
            step = &self.steps[i]
            if step.amount:
                amount = upward(self.steps[step.parent].vertex, step.vertex, sign * step.amount)
                self.flows.add(self.owner, self.graph.edge[step.arc], amount)
                self.flows.add(self.owner, ~step.vertex, sign * step.own)
        return 0

    # Descent. A step's `own` counts the arcs that it has looked at: its row once for those that
    # lead down, and then again for the others. `is_leaf` marks a supply.

    cdef int descend(self, vertex_t root, weight_t deficit, vertex_t partner) except -1 nogil:
        cdef int64_t scans_before = self.arc_scans
        self.begin(root, INT64_MAX)
        self.queue.size = 0
        self.enqueue(0, self.places[root].depth)
        while self.queue.size:
            if self.take_next_arcs(vertex_of(pop_top(&self.queue)), partner):
                self.detours += self.arc_scans - scans_before
                self.fetch(deficit)
                return FOUND
        return CLOSED

    cdef inline int enqueue(self, Py_ssize_t i, int64_t depth) except -1 nogil:
        """The least depth comes first, and among equals the latest step."""
        return push(&self.queue, i - (depth << 31), i)

    cdef int take_next_arcs(self, Py_ssize_t i, vertex_t partner) except -1 nogil:
        """Add one step that leads down, or else all others. Returns whether the last is an end."""
        cdef vertex_t v, tail = self.steps[i].vertex
        cdef Place* place = &self.places[tail]
        cdef arc_t arc, first = self.graph.first[tail], length = self.graph.last[tail] - first
        cdef int64_t looked = self.steps[i].own
        cdef bint only_down = looked < length
        cdef int64_t at = (place.downward + looked) % max(length, 1)
        cdef weight_t width
        cdef bint is_end
        for looked in range(looked, length if only_down else 2 * <int64_t>length):
            arc, at = first + at, at + 1 if at + 1 < length else 0
            v = self.graph.head[arc]
            self.arc_scans += 1
            if only_down and self.places[v].depth >= place.depth:
                continue
            if self.places[v].seen == self.n_searches or self.clusters.owner[v] != self.owner:
                continue
            width = min(self.spare(tail, arc, INWARD), self.steps[i].width)
            if width <= 0:
                continue
            is_end = v == self.owner or excess_of(self.flows, self.owner, v) > 0
            reserve(&self.steps, &self.steps_capacity, self.n_steps + 1, sizeof(Step))
            self.steps[self.n_steps] = Step(v, i, arc, is_end, width, 0, 0)
            self.n_steps += 1
            self.places[v].seen = self.n_searches
            if is_end or v == partner:
                return True
            self.enqueue(self.n_steps - 1, self.places[v].depth)
            if only_down:
                self.steps[i].own = looked + 1
                self.enqueue(i, place.depth - (looked + 1 < length))
                return False
        self.steps[i].own = length
        if only_down:
            self.enqueue(i, place.depth)
        return False

    cdef int fetch(self, weight_t deficit) except -1 nogil:
        """Send along the path to the last step, and correct the depths."""
        cdef Step* steps = self.steps
        cdef Py_ssize_t n_arcs = 0, i = self.n_steps - 1
        cdef vertex_t nearer, end = steps[i].vertex
        cdef weight_t amount = steps[i].width if steps[i].is_leaf else 0
        if steps[i].is_leaf:
            self.places[end].depth = 0
            if end != self.owner:
                amount = min(amount, excess_of(self.flows, self.owner, end))
        while i:
            nearer = steps[steps[i].parent].vertex
            self.places[nearer].depth = min(self.places[steps[i].vertex].depth + 1, DEEPEST)
            self.places[nearer].downward = steps[i].arc - self.graph.first[nearer]
            steps[i].own, i = 0, steps[i].parent
            n_arcs += 1
        self.detours -= n_arcs
        for i in range(1, self.n_steps):
            if steps[i].own:  # a dead end
                nearer = steps[steps[i].parent].vertex
                self.places[steps[i].vertex].depth = min(self.places[nearer].depth + 1, DEEPEST)

        if n_arcs < FAR:
            amount = min(amount, deficit)
        i = self.n_steps - 1 if amount else 0
        self.flows.add(self.owner, ~end, -amount)
        while i:
            nearer = steps[steps[i].parent].vertex
            self.flows.add(
                self.owner, self.graph.edge[steps[i].arc], upward(steps[i].vertex, nearer, amount)
            )
            i = steps[i].parent
        return self.flows.add(self.owner, ~steps[0].vertex, amount)
