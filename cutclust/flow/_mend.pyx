"""A minimum cut after edits, at the cost of the region that they disturb.

Forests
    The *roots* of the source side are the excesses, and those of the sink side the deficits. Every
    other vertex of a side has a *parent* there, at the head of its current arc: one of a lower
    level that can send flow to it (source side) or take flow from it (sink side). No residual arc
    leaves the source side or enters the sink side, and a vertex on neither side is balanced. So the
    forests prove that both sides are the smallest of a minimum cut.

Edits
    A lower capacity clips the flow on its arc (Kohli and Torr), and a residual arc from one side to
    the other is saturated. Both leave *loads*: excess on the sink side, deficit on the source side.

Mending
    The two sides mirror each other. Loads move down the levels to the roots, by push-relabel. Now
    and then a *repair* detaches the vertices that have no parent any more, and attaches again those
    that still have a path. A load that stays detached becomes a root of the other side. That makes
    no new residual arc between the sides, so one turn for each side is enough.

Levels need only fall towards the roots; they are not distances. That spares an edit from
correcting them, and forgoes the bound of push-relabel. So mending has a budget, after which the
caller finishes from the same pseudoflow with `push_all`.
"""

from libc.stdint cimport INT32_MAX
from libc.stdlib cimport free

from cutclust._memory cimport append, extend
from cutclust._types cimport NONE, vertex_t
from cutclust.flow._push cimport SINK_SIDE, SOURCE_SIDE, SPARE_LABELS, UNLIMITED
from cutclust.flow._residual cimport Arc, Vertex, count_scans, gain, lose, push, shortfall, surplus

cdef enum:
    SUSPECT = 1   # a mark: it is among the suspects
    RAISED = 2    # a mark: its level has risen since the last repair, perhaps above a child's
    RELABELS = 3  # per raised vertex, between two repairs


cdef class Mender(PushRelabel):
    def __dealloc__(self):
        cdef int i
        for i in range(2):
            free(self.pending[i].suspects.items)
            free(self.pending[i].frontier.items)
        free(self.marks)
        free(self.detached.items)
        free(self.waiting.items)

    cdef int grow(self, Py_ssize_t n_vertices) except -1 nogil:
        extend(&self.marks, self.n_vertices, n_vertices, sizeof(uint8_t), 0)
        return PushRelabel.grow(self, n_vertices)

    cdef int plant(self, bint both) except -1 nogil:
        """After `push_all`: find the source side and the cut; with `both`, get ready for edits."""
        cdef Py_ssize_t i
        self.cut = Wide(0, UNLIMITED)
        for i in range(self.label_side(SOURCE_SIDE)):
            count_in(self, self.queue[i])
        if both:
            self.label_side(SINK_SIDE)
            for i in range(self.n_vertices):
                self.marks[i] = 0
            for i in range(2):
                self.pending[i].suspects.size = self.pending[i].frontier.size = 0
            self.detached.size = self.waiting.size = self.n_active = 0
        self.has_forests, self.has_drifted = both, False
        return 0

    cdef int note_change(self, arc_t arc) except -1 nogil:
        """Call this when an arc has got another capacity."""
        cdef arc_t mate = self.arcs[arc].mate
        cdef vertex_t u = self.arcs[mate].head, v = self.arcs[arc].head
        self.has_forests = False  # and so it stays if a list cannot grow
        if self.arcs[arc].residual:
            if self.labels[u] < 0 < self.labels[v]:
                self.shift(arc, self.arcs[arc].residual)
            elif self.labels[u] < 0 and self.labels[v] == 0:
                join(self, v, SOURCE_SIDE, 1 - self.labels[u], mate)
            elif self.labels[u] == 0 and self.labels[v] > 0:
                join(self, u, SINK_SIDE, 1 + self.labels[v], arc)
        touch(self, u)
        touch(self, v)
        self.has_forests = True
        return 0

    cdef void shift(self, arc_t arc, uint64_t amount) noexcept nogil:
        """Push flow on an arc that may cross the cut."""
        push(self.vertices, self.arcs, arc, amount)
        if self.labels[self.arcs[self.arcs[arc].mate].head] < 0:
            gain(&self.cut, amount)
        if self.labels[self.arcs[arc].head] < 0:
            lose(&self.cut, amount)

    cdef bint mend(self, int64_t budget) except -1 nogil:
        """Restore the forests within about `budget` arc scans, or return False."""
        self.deadline = self.arc_scans + budget
        self.has_forests = False
        close(self, SOURCE_SIDE)
        close(self, SINK_SIDE)
        drain(self, SINK_SIDE)
        close(self, SOURCE_SIDE)
        drain(self, SOURCE_SIDE)
        close(self, SINK_SIDE)
        self.has_forests = in_time(self)
        return self.has_forests


# The two sides as mirror images

cdef inline uint64_t load_of(const Vertex* vertex, int side) noexcept nogil:
    return surplus(&vertex.excess) if side > 0 else shortfall(&vertex.excess)


cdef inline bint is_root(const Vertex* vertex, int side) noexcept nogil:
    return load_of(vertex, -side) != 0


cdef inline arc_t carrier(const Arc* arcs, arc_t arc, int side) noexcept nogil:
    """The arc whose flow rises when a load moves along `arc`."""
    return arc if side > 0 else arcs[arc].mate


cdef inline bint leads_down(Mender self, arc_t arc, int side, int32_t level) noexcept nogil:
    return (
        0 < self.labels[self.arcs[arc].head] * side < level
        and self.arcs[carrier(self.arcs, arc, side)].residual != 0
    )


# Bookkeeping

cdef inline bint in_time(Mender self) noexcept nogil:
    return not self.has_drifted and self.arc_scans <= self.deadline


cdef inline void count_in(Mender self, vertex_t v) noexcept nogil:
    lose(&self.cut, self.vertices[v].excess.low)
    self.cut.high -= self.vertices[v].excess.high


cdef inline int32_t allowed(Mender self, int32_t level) noexcept nogil:
    """The level; or, if the levels have drifted too high, a lower one and an end to mending."""
    if level < min(self.n_vertices + SPARE_LABELS, INT32_MAX - 1):
        return level
    self.has_drifted = True
    return 1


cdef inline int join(Mender self, vertex_t v, int side, int32_t level, arc_t arc) except -1 nogil:
    self.labels[v] = side * allowed(self, level)
    self.vertices[v].current = arc
    if side < 0:
        count_in(self, v)
    return append(&self.pending[side > 0].frontier, v)


cdef inline int suspect(Mender self, vertex_t v, int side) except -1 nogil:
    if not self.marks[v] & SUSPECT:
        self.marks[v] |= SUSPECT
        append(&self.pending[side > 0].suspects, v)
    return 0


cdef inline int touch(Mender self, vertex_t v) except -1 nogil:
    """Take note of a vertex whose excess or arcs have changed."""
    cdef Vertex* vertex = &self.vertices[v]
    if self.labels[v]:
        suspect(self, v, self.labels[v])
    elif vertex.excess.low or vertex.excess.high:
        join(self, v, SINK_SIDE if vertex.excess.high < 0 else SOURCE_SIDE, 1, vertex.first)
    return 0


cdef inline void stack(Mender self, vertex_t v, int32_t level) noexcept nogil:
    self.vertices[v].next = self.active[level]
    self.active[level] = v
    self.top_active = max(self.top_active, level)
    self.n_active += 1


cdef inline vertex_t unstack(Mender self) noexcept nogil:
    """The highest of the stacked vertices, of which there must be one."""
    while self.active[self.top_active] == NONE:
        self.top_active -= 1
        self.arc_scans += 1
    cdef vertex_t v = self.active[self.top_active]
    self.active[self.top_active] = self.vertices[v].next
    self.n_active -= 1
    if not self.n_active:
        self.top_active = 0
    return v


# Growing

cdef int expand(Mender self, vertex_t v, int side) except -1 nogil:
    """Take the free neighbours that v can be a parent of, and saturate arcs between the sides."""
    cdef Arc* arcs = self.arcs
    cdef arc_t arc, crossing
    cdef vertex_t w
    for arc in range(self.vertices[v].first, self.vertices[v].last):
        w = arcs[arc].head
        if self.labels[w] * side > 0:
            continue
        crossing = carrier(arcs, arc, -side)
        if not arcs[crossing].residual:
            continue
        if self.labels[w] == 0:
            join(self, w, side, self.labels[v] * side + 1, arcs[arc].mate)
        else:
            self.shift(crossing, arcs[crossing].residual)
            suspect(self, v, side)
            suspect(self, w, -side)
    return count_scans(self, self.vertices[v].last - self.vertices[v].first)


cdef int close(Mender self, int side) except -1 nogil:
    cdef IntList* frontier = &self.pending[side > 0].frontier
    cdef Py_ssize_t done = 0
    while done < frontier.size and in_time(self):
        expand(self, frontier.items[done], side)
        done += 1
    frontier.size = 0
    return 0


# Moving the loads

cdef int drain(Mender self, int side) except -1 nogil:
    """Leave no load on this side, and every vertex of it with a parent."""
    cdef IntList* suspects = &self.pending[side > 0].suspects
    cdef Py_ssize_t i
    cdef vertex_t v
    cdef int64_t start
    for i in range(suspects.size):
        v = suspects.items[i]
        if load_of(&self.vertices[v], side):
            stack(self, v, self.labels[v] * side)
    self.credit = 0
    while in_time(self):
        while self.n_active and self.credit >= 0 and in_time(self):
            discharge(self, unstack(self), side)
        while self.n_active:
            append(&self.waiting, unstack(self))
        start = self.arc_scans
        find_parents(self, side)
        reattach(self, side)
        self.credit = self.arc_scans - start
        for i in range(self.waiting.size):
            v = self.waiting.items[i]
            if self.labels[v]:
                stack(self, v, self.labels[v] * side)
            else:
                touch(self, v)
        self.waiting.size = 0
        if not self.n_active:
            break
    return 0


cdef inline int discharge(Mender self, vertex_t v, int side) except -1 nogil:
    cdef Vertex* vertex = &self.vertices[v]
    cdef Vertex* target
    cdef int32_t level = self.labels[v] * side
    cdef arc_t arc, carrying, start = vertex.current
    cdef uint64_t amount
    cdef bint was_loaded
    cdef vertex_t w
    for arc in range(start, vertex.last):
        if not leads_down(self, arc, side, level):
            continue
        w, carrying = self.arcs[arc].head, carrier(self.arcs, arc, side)
        target = &self.vertices[w]
        amount = min(self.arcs[carrying].residual, load_of(vertex, side))
        was_loaded = load_of(target, side) != 0
        if is_root(target, side):
            suspect(self, w, side)
        push(self.vertices, self.arcs, carrying, amount)
        if not was_loaded and load_of(target, side):
            stack(self, w, self.labels[w] * side)
        if not load_of(vertex, side):
            vertex.current = arc
            if not self.arcs[carrying].residual:
                suspect(self, v, side)
            return count_scans(self, arc - start + 1)

    cdef int64_t degree = vertex.last - vertex.first
    cdef int32_t lowest = choose_parent(self, v, side)
    if lowest == INT32_MAX:
        append(&self.waiting, v)
        return detach(self, v, side)
    if lowest >= level:
        level = allowed(self, lowest + 1)
        self.labels[v] = side * level
        if not self.marks[v] & RAISED:
            self.marks[v] |= RAISED
            self.credit += RELABELS * degree
            suspect(self, v, side)
        self.credit -= degree
    stack(self, v, level)
    return count_scans(self, degree)


cdef inline int32_t choose_parent(Mender self, vertex_t v, int side) noexcept nogil:
    """Point v at its lowest neighbour that can take a load. Returns that level, or INT32_MAX."""
    cdef Vertex* vertex = &self.vertices[v]
    cdef int32_t lowest = INT32_MAX
    cdef arc_t arc
    for arc in range(vertex.first, vertex.last):
        if leads_down(self, arc, side, lowest):
            lowest = self.labels[self.arcs[arc].head] * side
            vertex.current = arc
    return lowest


# Repair

cdef inline int suspect_children(Mender self, vertex_t v, int side, int32_t level) except -1 nogil:
    """Those that are not above `level`."""
    cdef arc_t arc
    cdef vertex_t w
    for arc in range(self.vertices[v].first, self.vertices[v].last):
        w = self.arcs[arc].head
        if 0 < self.labels[w] * side <= level and self.vertices[w].current == self.arcs[arc].mate:
            suspect(self, w, side)
    return count_scans(self, self.vertices[v].last - self.vertices[v].first)


cdef inline int detach(Mender self, vertex_t v, int side) except -1 nogil:
    self.labels[v] = 0
    if side < 0:
        gain(&self.cut, self.vertices[v].excess.low)
        self.cut.high += self.vertices[v].excess.high
    append(&self.detached, v)
    return suspect_children(self, v, side, INT32_MAX)


cdef inline bint keeps_level(Mender self, vertex_t v, int side) noexcept nogil:
    """Look for a parent below v, once round its arcs from the current one."""
    cdef Vertex* vertex = &self.vertices[v]
    cdef int32_t level = self.labels[v] * side
    cdef arc_t _step, arc = vertex.current
    for _step in range(vertex.last - vertex.first):
        if arc == vertex.last:
            arc = vertex.first
        self.arc_scans += 1
        if leads_down(self, arc, side, level):
            vertex.current = arc
            return True
        arc += 1
    return False


cdef int find_parents(Mender self, int side) except -1 nogil:
    """Clear the suspects: each is a root, has or finds a parent, or is detached."""
    cdef IntList* suspects = &self.pending[side > 0].suspects
    cdef Py_ssize_t done = 0
    cdef vertex_t v
    cdef uint8_t marks
    while done < suspects.size and in_time(self):
        v = suspects.items[done]
        done += 1
        marks, self.marks[v] = self.marks[v], 0
        if self.labels[v] == 0:
            continue
        if not is_root(&self.vertices[v], side) and not keeps_level(self, v, side):
            detach(self, v, side)
        elif marks & RAISED:
            suspect_children(self, v, side, self.labels[v] * side)
    suspects.size = 0
    return 0


cdef int reattach(Mender self, int side) except -1 nogil:
    """Give each detached vertex that has a path the lowest level that it can have."""
    cdef IntList* frontier = &self.pending[side > 0].frontier
    cdef Py_ssize_t i, done = 0
    cdef int32_t level = INT32_MAX, lowest
    cdef vertex_t v
    for i in range(self.detached.size):
        v = self.detached.items[i]
        lowest = choose_parent(self, v, side)
        count_scans(self, self.vertices[v].last - self.vertices[v].first)
        if lowest != INT32_MAX:
            stack(self, v, lowest)
            level = min(level, lowest)
    self.detached.size = 0
    while (self.n_active or done < frontier.size) and in_time(self):
        while self.n_active and self.active[level] != NONE:
            v = self.active[level]
            self.active[level] = self.vertices[v].next
            self.n_active -= 1
            if self.labels[v] == 0:
                join(self, v, side, level + 1, self.vertices[v].current)
        level += 1
        self.arc_scans += 1
        for i in range(done, frontier.size):
            expand(self, frontier.items[i], side)
            done += 1
    frontier.size = 0
    if not self.n_active:
        self.top_active = 0
    return 0
