"""Short augmenting searches that work directly on one stored flow.

Loading a stored flow into the engine would cost its whole size, and most edits break it in one
place only. These searches cost what they visit.
"""

cimport cython
from libc.stdlib cimport free

from cutclust._core cimport share_out
from cutclust._native.memory cimport extend, reserve
from cutclust._native.ranks cimport outranks
from cutclust._native.types cimport NONE, arc_t
from cutclust.editing._flows cimport stored, upward


@cython.final
cdef class Mender:
    def __dealloc__(self):
        free(self.seen)
        free(self.steps)

    cdef int fit(self, Py_ssize_t n_slots) except -1 nogil:
        if n_slots > self.n_slots:
            extend(&self.seen, self.n_slots, n_slots, sizeof(int64_t), 0)
            self.n_slots = n_slots
        return 0

    cdef int search(
        self, vertex_t root, weight_t amount, Direction direction, vertex_t target
    ) except -1 nogil:
        """Grow a tree from `root` until its vertices could give or take `amount`.

        `target`, unless it is NONE, counts as giving or taking any amount. Returns whether any
        vertex can; if none can, `steps` holds a closed set.
        """
        cdef const vertex_t* owners = self.clusters.owner
        cdef const vertex_t* heads = self.graph.head
        cdef vertex_t tail, v, owner = self.owner
        cdef bint is_end, inside = direction == INWARD
        cdef Py_ssize_t i = 0, count = 1
        cdef weight_t width, own, flow, limit, wanted, found = 0
        cdef arc_t arc, first, last
        self.n_searches += 1
        cdef int64_t search = self.n_searches
        reserve(&self.steps, &self.steps_capacity, 1, sizeof(Step))
        self.steps[0] = Step(root, NONE, NONE, False, amount, 0, 0)
        self.seen[root] = search
        while i < count and found < amount:
            tail = self.steps[i].vertex
            arc = first = self.graph.first[tail]
            limit = wanted = self.steps[i].width - self.steps[i].own
            last = self.graph.last[tail] if limit else first
            reserve(&self.steps, &self.steps_capacity, count + last - first, sizeof(Step))
            while arc < last and found < amount and wanted > 0:
                v = heads[arc]
                if self.seen[v] != search and (owners[v] == owner) == inside:
                    flow = upward(tail, v, stored(self.flows, owner, self.graph.edge[arc]))
                    width = self.graph.weight[arc] * self.scale - <int>direction * flow
                    width = min(width, limit)
                    if width > 0:
                        if inside:
                            is_end = v == owner or v == target
                        else:
                            is_end = outranks(self.strength[v], v, self.threshold)
                        if is_end:
                            own = width
                        else:
                            self.seen[v] = search
                            own = self.flows.room - stored(self.flows, owner, ~v)
                            own = max(0, min(<int>direction * own, width))
                        self.steps[count] = Step(v, i, arc, is_end, width, own, own)
                        count += 1
                        found += own
                        wanted -= own
                arc += 1
            self.arc_scans += arc - first
            i += 1
        self.n_steps = count
        return found > 0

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
