"""A minimum cut from any pseudoflow, by highest-label push-relabel over the whole network.

The method is that of Goldberg and Tarjan (1988).

A pseudoflow respects the capacities but may leave an excess or a deficit at any vertex. A source
has an unlimited excess and a sink an unlimited deficit. Once no residual path leads from an
excess to a deficit, what the excesses reach is the smallest source side of a minimum cut, and what
reaches the deficits is the smallest sink side.

The level of a vertex is at most one more than its distance to a deficit. A vertex that is known to
reach none has the label 0. An excess moves only once it has a short path down the levels
(the partial augmentations of Goldberg, 2008), which saves pushing it into dead ends. The number of
steps is O(n**2 * m) whatever the capacities; gaps and global relabelling keep it far lower in
practice.

`cutclust._core` solves the same problem for flows that stay near their source. It discovers the
network as it goes and records what it touches, which only costs time when a flow fills all of it.
"""

from libc.stdint cimport UINT32_MAX, uint32_t, uint64_t
from libc.stdlib cimport free

from cutclust._native.memory cimport extend, resize
from cutclust._native.types cimport NONE, arc_t
from cutclust.flow._residual cimport (
    Arc,
    Vertex,
    Wide,
    count_scans,
    fetch_ahead,
    gain,
    lose,
    push,
    shortfall,
    surplus,
)

cdef enum:
    RELABEL_COST = 12    # in arc scans, besides the vertex's own arcs
    RELABEL_PASSES = 3   # over the network, that relabelling may cost between two global searches
    LOOKAHEAD = 8        # arcs of a path that must be admissible before an excess starts on it


cdef class PushRelabel(Residual):
    def __dealloc__(self):
        free(self.roles)
        free(self.labels)
        free(self.queue)
        free(self.active)
        free(self.members)
        free(self.peers)

    cdef int grow(self, Py_ssize_t n_vertices) except -1 nogil:
        extend(&self.roles, self.n_vertices, n_vertices, 1, 0)
        extend(&self.labels, self.n_vertices, n_vertices, sizeof(int32_t), 0)
        extend(&self.active, self.n_vertices, n_vertices + 2, sizeof(vertex_t), 0xFF)
        resize(&self.queue, n_vertices, sizeof(vertex_t))
        resize(&self.members, n_vertices + 2, sizeof(vertex_t))
        resize(&self.peers, n_vertices, sizeof(Neighbours))
        return Residual.grow(self, n_vertices)

    cdef int push_all(self) except -1 nogil:
        """Move excess until none reaches a deficit. Then no excess has a positive label."""
        cdef int64_t allowance = RELABEL_PASSES * (6 * <int64_t>self.n_vertices + self.n_arcs)
        cdef int64_t scans, spent = 0
        cdef vertex_t v
        cdef arc_t arc
        for v in range(self.n_vertices):
            self.labels[v] = min(self.roles[v], 0)
            if not self.labels[v]:
                continue
            for arc in range(self.vertices[v].first, self.vertices[v].last):
                if self.roles[self.arcs[arc].head] != SOURCE_SIDE:
                    push(self.vertices, self.arcs, arc, self.arcs[arc].residual)
        self.relabel_all()
        while self.top_active:
            v = self.active[self.top_active]
            if v == NONE:
                self.top_active -= 1
                continue
            self.active[self.top_active] = self.vertices[v].next
            scans = discharge(self, v)
            spent += scans
            count_scans(self, scans + 1)
            if spent > allowance:
                self.relabel_all()
                spent = 0
        return 0

    cdef Py_ssize_t label_side(self, int side) except -1 nogil:
        """Label one side afresh, by a search from its excesses or deficits that avoids the other.

        Returns the number of its vertices. They stand in `queue`, by level. The `next` of each is
        the vertex from which it was found, or NONE, and its `current` arc leads there.
        """
        cdef Vertex* vertices = self.vertices
        cdef Arc* arcs = self.arcs
        cdef int32_t* labels = self.labels
        cdef vertex_t* queue = self.queue
        cdef Py_ssize_t done = 0, size = 0, unlabelled = 0
        cdef vertex_t v, w
        cdef arc_t arc
        cdef int32_t label
        for v in range(self.n_vertices):
            if labels[v] * side < 0:
                continue
            if shortfall(&vertices[v].excess) if side > 0 else surplus(&vertices[v].excess):
                labels[v], vertices[v].next = side, NONE
                queue[size] = v
                size += 1
            else:
                labels[v] = 0
                unlabelled += 1
        cdef Py_ssize_t most = size + unlabelled
        while done < size < most:
            v = queue[done]
            done += 1
            fetch_ahead(self, queue + done, 1, size - done)
            label = labels[v] + side
            for arc in range(vertices[v].first, vertices[v].last):
                w = arcs[arc].head
                if labels[w] == 0 and arcs[arcs[arc].mate if side > 0 else arc].residual:
                    labels[w] = label
                    vertices[w].current, vertices[w].next = arcs[arc].mate, v
                    queue[size] = w
                    size += 1
            count_scans(self, vertices[v].last - vertices[v].first)
        return size

    cdef int relabel_all(self) except -1 nogil:
        cdef Py_ssize_t i, size = self.label_side(SINK_SIDE)
        cdef vertex_t v
        for i in range(self.top_active + 1):
            self.active[i] = NONE
        self.top_active = self.top_level = 0
        for i in range(size):
            v = self.queue[i]
            self.vertices[v].current = self.vertices[v].first
            enlist(self, v, self.labels[v])
            if surplus(&self.vertices[v].excess):
                self.top_active = self.labels[v]
                activate(self, v)
        return 0


cdef inline void enlist(PushRelabel self, vertex_t v, int32_t level) noexcept nogil:
    cdef vertex_t first = NONE
    if level > self.top_level:
        self.top_level = level
    else:
        first = self.members[level]
        self.peers[first].previous = v
    self.peers[v] = Neighbours(first, NONE)
    self.members[level] = v


cdef inline bint delist(PushRelabel self, vertex_t v, int32_t level) noexcept nogil:
    """Returns whether the level has any vertex left."""
    cdef Neighbours place = self.peers[v]
    if place.previous == NONE:
        self.members[level] = place.next
    else:
        self.peers[place.previous].next = place.next
    if place.next != NONE:
        self.peers[place.next].previous = place.previous
    return self.members[level] != NONE


cdef inline void drop_above(PushRelabel self, int32_t gap) noexcept nogil:
    """No path to a deficit crosses an empty level."""
    cdef int32_t level
    cdef vertex_t v
    for level in range(gap + 1, self.top_level + 1):
        v, self.active[level] = self.members[level], NONE
        while v != NONE:
            self.labels[v] = 0
            v = self.peers[v].next
    self.top_level = gap - 1


cdef inline int64_t discharge(PushRelabel self, vertex_t start) noexcept nogil:
    """Push the excess of the highest active vertex down one short path, or relabel it.

    Returns the cost of the relabelling on the way.
    """
    cdef Arc* arcs = self.arcs
    cdef int32_t* labels = self.labels
    cdef arc_t[LOOKAHEAD] path
    cdef int length = 0
    cdef int64_t cost = 0
    cdef vertex_t v = start
    cdef Vertex* vertex
    cdef int32_t below
    cdef arc_t arc
    while True:
        vertex, below = &self.vertices[v], labels[v] - 1
        for arc in range(vertex.current if below else vertex.last, vertex.last):
            if arcs[arc].residual and labels[arcs[arc].head] == below:
                break
        else:
            cost += <int64_t>RELABEL_COST + vertex.last - vertex.first
            relabel(self, v)
            if length == 0 or labels[start] == 0:
                break
            length -= 1
            v = arcs[path[length - 1]].head if length else start
            continue
        vertex.current = path[length] = arc
        length += 1
        v = arcs[arc].head
        if length == LOOKAHEAD or self.vertices[v].excess.low or self.vertices[v].excess.high:
            push_along(self, start, path, length)
            return cost
    if labels[start]:
        self.top_active = labels[start]
        activate(self, start)
    return cost


cdef inline void activate(PushRelabel self, vertex_t v) noexcept nogil:
    self.vertices[v].next = self.active[self.labels[v]]
    self.active[self.labels[v]] = v


cdef inline void push_along(
    PushRelabel self, vertex_t v, const arc_t* path, int length
) noexcept nogil:
    """As much as each arc takes. No vertex before the path's end may be in a stack."""
    cdef Vertex* vertex = &self.vertices[v]
    cdef Wide* at_end = &self.vertices[self.arcs[path[length - 1]].head].excess
    cdef bint was_active = surplus(at_end) != 0
    cdef Arc* arc
    cdef uint64_t amount
    cdef int i
    for i in range(length):
        arc = &self.arcs[path[i]]
        amount = min(arc.residual, surplus(&vertex.excess))
        arc.residual -= amount
        self.arcs[arc.mate].residual += amount
        lose(&vertex.excess, amount)
        if surplus(&vertex.excess):
            activate(self, v)
        v, vertex = arc.head, &self.vertices[arc.head]
        gain(&vertex.excess, amount)
    if not was_active and surplus(at_end):
        activate(self, v)


cdef inline void relabel(PushRelabel self, vertex_t v) noexcept nogil:
    cdef Arc* arcs = self.arcs
    cdef int32_t* labels = self.labels
    cdef Vertex* vertex = &self.vertices[v]
    cdef int32_t level = labels[v]
    cdef uint32_t lowest = UINT32_MAX, below
    cdef arc_t arc, best = vertex.first
    labels[v] = 0
    if not delist(self, v, level):
        drop_above(self, level)
        return
    for arc in range(vertex.first, vertex.last):
        # One less than a label, as an unsigned number, is huge for all but the sink side.
        below = (<uint32_t>labels[arcs[arc].head] - 1) | -<uint32_t>(arcs[arc].residual == 0)
        best = arc if below < lowest else best
        lowest = min(lowest, below)
    if lowest < <uint32_t>self.top_level:
        labels[v], vertex.current = lowest + 2, best
        enlist(self, v, labels[v])
