"""A minimum cut by two forests of search trees (Boykov and Kolmogorov, 2004).

Each excess is a root of the source side, and each deficit one of the sink side. The other vertices
of a side hang on parents there, and flow can pass between the two. *Active* vertices take in their
free neighbours. Where the sides meet, flow goes from root to root, and each vertex whose arc or
excess this uses up becomes an *orphan*. It finds another parent, or becomes free.

A vertex with a residual arc that leaves the source side is active. So once that side has no active
vertex, it is the smallest source side of a minimum cut. The sink side only shortens the search.

Paths are short where most vertices have a supply, as in a picture, and then nothing is faster. The
method has no polynomial bound, so `grow` takes a deadline.
"""

from libc.stdint cimport INT32_MAX, uint64_t
from libc.stdlib cimport free
from libc.string cimport memset

from cutclust._native.memory cimport resize
from cutclust._native.types cimport weight_t
from cutclust.flow._compact cimport amount_at, amount_t, poll
from cutclust.flow._push cimport SINK_SIDE, SOURCE_SIDE
from cutclust.flow._residual cimport gain

cdef enum:
    ROOT = -1
    ORPHAN = -2
    ORPHANS = 0     # their ring lies between those of the sides


cdef class Trees(Compact):
    def __dealloc__(self):
        cdef int i
        free(self.nodes)
        free(self.sides)
        free(self.queued)
        for i in range(3):
            free(self.rings[i].items)

    cdef int allocate(self) except -1 nogil:
        cdef int i
        resize(&self.nodes, self.n_vertices, sizeof(Node))
        resize(&self.sides, self.n_vertices, sizeof(int16_t))
        resize(&self.queued, self.n_vertices, sizeof(int16_t))
        for i in range(3):
            resize(&self.rings[i].items, self.n_vertices, sizeof(vertex_t))
        return 0

    cdef void plant(self) noexcept nogil:
        """Start afresh, with a tree for each excess and each deficit. The latter are at rest."""
        cdef int i
        for i in range(3):
            self.rings[i].start = self.rings[i].size = 0
        memset(self.queued, 0, self.n_vertices * sizeof(int16_t))
        self.clock, self.has_trees = 0, True
        if self.is_wide:
            plant(self, <int64_t*>self.residuals)
        else:
            plant(self, <int32_t*>self.residuals)

    cdef void wake_sinks(self) noexcept nogil:
        cdef vertex_t v
        for v in range(self.n_vertices):
            if self.sides[v] == SINK_SIDE:
                enqueue(self, v, SINK_SIDE)

    cdef bint grow(self, int64_t deadline) except -1 nogil:
        """Returns whether the cut was found before `arc_scans` had reached the deadline."""
        if self.is_wide:
            return grow(self, <int64_t*>self.residuals, deadline)
        return grow(self, <int32_t*>self.residuals, deadline)

    cdef void touch(self, vertex_t v, bint has_new_arcs) noexcept nogil:
        """Take note of a vertex whose excess has changed, and perhaps its residuals."""
        cdef weight_t excess = amount_at(self, self.excesses, v)
        cdef int side = (excess < 0) - (excess > 0)
        cdef Node* node = &self.nodes[v]
        if side:
            if self.sides[v] != side:
                if self.sides[v] and self.is_wide:
                    release(self, <int64_t*>self.residuals, v)
                elif self.sides[v]:
                    release(self, <int32_t*>self.residuals, v)
                self.sides[v], has_new_arcs = side, True
            node[0] = Node(ROOT, 0, self.clock, 1)
        elif self.sides[v] and node.parent != ORPHAN:
            if node.parent == ROOT or not amount_at(self, self.residuals, node.arc):
                orphan(self, v)
        if has_new_arcs and self.sides[v]:
            enqueue(self, v, self.sides[v])


cdef inline void enqueue(Trees self, vertex_t v, int which) noexcept nogil:
    cdef Ring* ring = &self.rings[which + 1]
    cdef Py_ssize_t at = ring.start + ring.size
    if not self.queued[v] & (1 << (which + 1)):
        ring.items[at if at < self.n_vertices else at - self.n_vertices] = v
        ring.size += 1
        self.queued[v] |= 1 << (which + 1)


cdef inline vertex_t dequeue(Trees self, int which) noexcept nogil:
    cdef Ring* ring = &self.rings[which + 1]
    cdef vertex_t v = ring.items[ring.start]
    ring.size -= 1
    ring.start = ring.start + 1 if ring.size and ring.start + 1 < self.n_vertices else 0
    self.queued[v] &= ~(1 << (which + 1))
    return v


cdef inline void orphan(Trees self, vertex_t v) noexcept nogil:
    self.nodes[v].parent = ORPHAN
    enqueue(self, v, ORPHANS)


cdef inline arc_t outward(const arc_t* mates, arc_t arc, int side) noexcept nogil:
    """The arc that needs a residual for the head of `arc` to hang on its tail."""
    return arc if side == SOURCE_SIDE else mates[arc]


cdef void plant(Trees self, amount_t* residuals) noexcept nogil:
    cdef amount_t* excesses = <amount_t*>self.excesses
    cdef const arc_t* first = self.first
    cdef const vertex_t* heads = self.heads
    cdef int16_t* sides = self.sides
    cdef Node* nodes = self.nodes
    cdef Py_ssize_t i, v, arc, n = self.n_vertices
    cdef int32_t n_free = 0
    cdef int common
    for v in range(n):
        sides[v] = (excesses[v] < 0) - (excesses[v] > 0)
        n_free += excesses[v] == 0
    for v in range(n):
        nodes[v] = Node(ROOT, 0, 0, 1)
    self.n_free = n_free
    # As roots of the source side the terminals leave their neighbours there at rest.
    for i in range(self.ends.n_sources):
        sides[self.ends.sources[i]] = SOURCE_SIDE
    for i in range(self.ends.n_sinks):
        sides[self.ends.sinks[i]] = SOURCE_SIDE
    for v in range(n):
        if excesses[v] > 0:
            common = SOURCE_SIDE  # which has all its bits set
            for arc in range(first[v], first[v + 1]):
                common &= sides[heads[arc]]
            if common != SOURCE_SIDE:
                hand_out(self, residuals, v)
    for i in range(self.ends.n_sinks):
        sides[self.ends.sinks[i]] = 0


cdef inline void hand_out(Trees self, amount_t* residuals, vertex_t v) noexcept nogil:
    """An excess first goes to the deficits next to it, which needs no tree."""
    cdef amount_t* excesses = <amount_t*>self.excesses
    cdef amount_t amount
    cdef vertex_t w
    cdef arc_t arc
    for arc in range(self.first[v], self.first[v + 1]):
        w = self.heads[arc]
        amount = min(residuals[arc], excesses[v], -excesses[w])
        if amount > 0:
            residuals[arc] -= amount
            residuals[self.mates[arc]] += amount
            excesses[v] -= amount
            excesses[w] += amount
            gain(&self.sent, <uint64_t>amount)
            if not excesses[w]:
                orphan(self, w)
    if not excesses[v]:
        orphan(self, v)
    enqueue(self, v, SOURCE_SIDE)


cdef bint grow(Trees self, amount_t* residuals, int64_t deadline) except -1 nogil:
    cdef vertex_t v
    adopt_all(self, residuals, deadline)
    while self.rings[SOURCE_SIDE + 1].size and self.arc_scans < deadline:
        poll(self)
        v = dequeue(self, SOURCE_SIDE)
        if self.sides[v] == SOURCE_SIDE:
            search(self, residuals, v, SOURCE_SIDE, deadline)
        if self.rings[SINK_SIDE + 1].size and self.arc_scans < deadline:
            v = dequeue(self, SINK_SIDE)
            if self.sides[v] == SINK_SIDE:
                search(self, residuals, v, SINK_SIDE, deadline)
    return self.arc_scans < deadline


cdef inline void search(
    Trees self, amount_t* residuals, vertex_t v, int side, int64_t deadline
) noexcept nogil:
    cdef const vertex_t* heads = self.heads
    cdef const arc_t* mates = self.mates
    cdef int16_t* sides = self.sides
    cdef Node* nodes = self.nodes
    cdef arc_t way, arc = self.first[v], last = self.first[v + 1]
    cdef vertex_t w
    self.arc_scans += last - arc
    while arc < last:
        w, way = heads[arc], outward(mates, arc, side)
        arc += 1
        if not residuals[way]:
            continue
        if sides[w] == -side:
            if side == SOURCE_SIDE:
                augment(self, residuals, v, way, w)
            else:
                augment(self, residuals, w, way, v)
            adopt_all(self, residuals, deadline)
            if sides[v] != side:
                return
            if self.arc_scans >= deadline:
                enqueue(self, v, side)
                return
            arc -= 1
        elif not sides[w]:
            sides[w], nodes[w] = side, Node(v, way, nodes[v].stamp, nodes[v].depth + 1)
            enqueue(self, w, side)
        elif nodes[w].depth > nodes[v].depth + 1 and nodes[w].stamp <= nodes[v].stamp:
            nodes[w] = Node(v, way, nodes[v].stamp, nodes[v].depth + 1)


cdef inline void augment(
    Trees self, amount_t* residuals, vertex_t tail, arc_t bridge, vertex_t head
) noexcept nogil:
    cdef amount_t amount = narrow(self, residuals, tail, SOURCE_SIDE, residuals[bridge])
    amount = narrow(self, residuals, head, SINK_SIDE, amount)
    residuals[bridge] -= amount
    residuals[self.mates[bridge]] += amount
    send(self, residuals, tail, SOURCE_SIDE, amount)
    send(self, residuals, head, SINK_SIDE, amount)
    gain(&self.sent, <uint64_t>amount)


cdef inline amount_t narrow(
    Trees self, amount_t* residuals, vertex_t v, int side, amount_t amount
) noexcept nogil:
    """As much of the amount as can pass between v and its root."""
    cdef Node* nodes = self.nodes
    cdef int64_t steps = 1
    while nodes[v].parent != ROOT:
        amount, v = min(amount, residuals[nodes[v].arc]), nodes[v].parent
        steps += 1
    self.arc_scans += steps
    return min(amount, -side * (<amount_t*>self.excesses)[v])


cdef inline void send(
    Trees self, amount_t* residuals, vertex_t v, int side, amount_t amount
) noexcept nogil:
    cdef amount_t* excesses = <amount_t*>self.excesses
    cdef Node node = self.nodes[v]
    while node.parent != ROOT:
        residuals[self.mates[node.arc]] += amount
        residuals[node.arc] -= amount
        if not residuals[node.arc]:
            orphan(self, v)
        v, node = node.parent, self.nodes[node.parent]
    excesses[v] += side * amount
    if not excesses[v]:
        orphan(self, v)


cdef void adopt_all(Trees self, amount_t* residuals, int64_t deadline) noexcept nogil:
    cdef vertex_t v
    if self.clock == INT32_MAX:
        self.arc_scans = max(self.arc_scans, deadline)  # the caller will plant anew
        return
    self.clock += 1
    while self.rings[ORPHANS + 1].size and self.arc_scans < deadline:
        v = dequeue(self, ORPHANS)
        if self.nodes[v].parent == ORPHAN and not adopt(self, residuals, v, self.sides[v]):
            release(self, residuals, v)


cdef inline bint adopt(Trees self, amount_t* residuals, vertex_t v, int side) noexcept nogil:
    """Hang an orphan on the neighbour that is closest to a root, if any has one."""
    cdef const vertex_t* heads = self.heads
    cdef Node best = Node(ORPHAN, 0, self.clock, INT32_MAX)
    cdef int32_t depth
    cdef arc_t arc, way
    self.arc_scans += self.first[v + 1] - self.first[v]
    for arc in range(self.first[v], self.first[v + 1]):
        if self.sides[heads[arc]] == side:
            way = outward(self.mates, arc, -side)
            if residuals[way] and (depth := depth_of(self, heads[arc])) < best.depth - 1:
                best.parent, best.arc, best.depth = heads[arc], way, depth + 1
                if depth == 1:
                    break
    if best.parent != ORPHAN:
        self.nodes[v] = best
    return best.parent != ORPHAN


cdef inline int32_t depth_of(Trees self, vertex_t v) noexcept nogil:
    """INT32_MAX below an orphan. Otherwise the way up is stamped, for later questions."""
    cdef Node* nodes = self.nodes
    cdef int32_t depth, steps = 0, clock = self.clock
    cdef vertex_t top = v
    while nodes[top].parent >= 0 and nodes[top].stamp != clock:
        top = nodes[top].parent
        steps += 1
    self.arc_scans += steps
    if nodes[top].parent == ORPHAN:
        return INT32_MAX
    nodes[top].stamp = clock
    steps = depth = steps + nodes[top].depth
    while v != top:
        nodes[v].stamp, nodes[v].depth = clock, steps
        v = nodes[v].parent
        steps -= 1
    return depth


cdef inline void release(Trees self, amount_t* residuals, vertex_t v) noexcept nogil:
    """Take v off its side. Its children become orphans, and who could take it in gets active."""
    cdef int side = self.sides[v]
    cdef vertex_t w
    cdef arc_t arc
    self.sides[v], self.nodes[v].parent = 0, ROOT
    for arc in range(self.first[v], self.first[v + 1]):
        w = self.heads[arc]
        if self.sides[w] == side:
            if residuals[outward(self.mates, arc, -side)]:
                enqueue(self, w, side)
            if self.nodes[w].parent == v:
                orphan(self, w)
