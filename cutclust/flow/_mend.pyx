"""A minimum cut after edits, at the cost of the region that they disturb.

Forests
    The *roots* of the source side are the excesses, and those of the sink side the deficits. Every
    other vertex of a side has a *parent* there, which can send flow to it (source side) or take
    flow from it (sink side). Its `next` is the parent, and its `current` arc leads there. No
    residual arc leaves the source side or enters the sink side, and a vertex on neither side is
    balanced. So the forests prove that both sides are the smallest of a minimum cut.

Edits
    A lower capacity clips the flow on its arc (Kohli and Torr, 2007), and a residual arc from one
    side to the other is saturated. Both leave *loads*: excess on the sink side, deficit on the
    source side. What was clipped first tries a *detour*, found by a short search from both ends of
    the arc.

Mending
    The two sides mirror each other. A load moves towards its root, and makes an *orphan* of each
    vertex whose arc it saturates. An orphan searches its own tree for a way into another one. If
    there is none, what it has searched leaves the side, and a load there becomes a root of the
    other side. That makes no new residual arc between the sides, so one turn each is enough.

The size of a label is only a hint at the vertex's depth. Forests deepen as they are mended, and are
grown afresh once that has cost as much as growing does. Exact depths would bound the number of
paths, but one saturated arc near a root changes them for most of the side. So mending has a
deadline instead, after which the caller finishes from the same pseudoflow with `push_all`.
"""

from libc.math cimport sqrt
from libc.stdint cimport INT32_MAX, UINT32_MAX, int32_t
from libc.stdlib cimport free

from cutclust._native.memory cimport append, extend, pop
from cutclust._native.types cimport NONE, vertex_t
from cutclust.flow._push cimport SINK_SIDE, SOURCE_SIDE, UNLIMITED
from cutclust.flow._residual cimport (
    Arc,
    Vertex,
    count_scans,
    fetch_ahead,
    gain,
    lose,
    push,
    shortfall,
    surplus,
)

cdef enum:
    DETOUR_SCANS = 16   # for one search, times the square root of the number of arcs
    DETOUR_SHARE = 16   # a detour avoids arcs that take no more than this fraction of the load


cdef class Mender(PushRelabel):
    def __dealloc__(self):
        cdef int i
        for i in range(2):
            free(self.pending[i].orphans.items)
            free(self.pending[i].loaded.items)
            free(self.pending[i].frontier.items)
        free(self.traces)

    cdef int grow(self, Py_ssize_t n_vertices) except -1 nogil:
        extend(&self.traces, self.n_vertices, n_vertices, sizeof(Trace), 0)
        return PushRelabel.grow(self, n_vertices)

    cdef int plant(self, bint both) except -1 nogil:
        """After `push_all`: find the source side and the cut; with `both`, get ready for edits."""
        cdef Py_ssize_t i
        cdef Pending* pending
        self.cut = Wide(0, UNLIMITED * self.n_sources)
        for i in range(self.label_side(SOURCE_SIDE)):
            count_in(self, self.queue[i])
        if both:
            self.label_side(SINK_SIDE)
            for i in range(2):
                pending = &self.pending[i]
                pending.orphans.size = pending.loaded.size = pending.frontier.size = 0
                pending.wear = 0
        self.has_forests = both
        return 0

    cdef void push_anywhere(self, arc_t arc, uint64_t amount) noexcept nogil:
        """Push flow on an arc that may cross the cut."""
        push(self.vertices, self.arcs, arc, amount)
        if self.labels[self.arcs[self.arcs[arc].mate].head] < 0:
            gain(&self.cut, amount)
        if self.labels[self.arcs[arc].head] < 0:
            lose(&self.cut, amount)

    cdef int note_change(self, arc_t arc, bint was_clipped) except -1 nogil:
        """Call this when an arc has got another capacity."""
        cdef arc_t mate = self.arcs[arc].mate
        cdef vertex_t u = self.arcs[mate].head, v = self.arcs[arc].head
        cdef int side = side_of(self, u)
        self.has_forests = False  # and so it stays after an exception
        if side == side_of(self, v):
            if was_clipped and side < 0:
                detour(self, v, u, SOURCE_SIDE)
            elif was_clipped:
                detour(self, u, v, SINK_SIDE)
        elif self.arcs[arc].residual and side < side_of(self, v):
            if side == 0:
                join(self, u, SINK_SIDE, arc)
            elif self.labels[v] == 0:
                join(self, v, SOURCE_SIDE, mate)
            else:
                self.push_anywhere(arc, self.arcs[arc].residual)
        touch(self, u)
        touch(self, v)
        self.has_forests = in_time(self)
        return 0

    cdef int mend(self) except -1 nogil:
        """Restore the forests. Past the deadline, or after an exception, there are none."""
        self.has_forests = False
        close(self, SOURCE_SIDE)
        close(self, SINK_SIDE)
        drain(self, SINK_SIDE)
        close(self, SOURCE_SIDE)
        drain(self, SOURCE_SIDE)
        close(self, SINK_SIDE)
        self.has_forests = in_time(self)
        return 0


# The two sides as mirror images

cdef inline int side_of(Mender self, vertex_t v) noexcept nogil:
    return (self.labels[v] > 0) - (self.labels[v] < 0)


cdef inline uint64_t load_of(const Vertex* vertex, int side) noexcept nogil:
    return surplus(&vertex.excess) if side > 0 else shortfall(&vertex.excess)


cdef inline bint is_root(const Vertex* vertex, int side) noexcept nogil:
    return load_of(vertex, -side) != 0


cdef inline arc_t carrier(const Arc* arcs, arc_t arc, int side) noexcept nogil:
    """The arc whose flow rises when a load moves along `arc`."""
    return arc if side > 0 else arcs[arc].mate


cdef inline uint64_t width(const Arc* arcs, arc_t arc, int side) noexcept nogil:
    """How much load can move along the arc."""
    return arcs[carrier(arcs, arc, side)].residual


# Bookkeeping

cdef inline bint in_time(Mender self) noexcept nogil:
    return self.arc_scans < self.deadline


cdef inline uint32_t new_marks(Mender self) noexcept nogil:
    """A mark that no vertex has. Nor has any the one below it."""
    cdef Py_ssize_t v
    if self.mark >= UINT32_MAX - 2:
        for v in range(self.n_vertices):
            self.traces[v].mark = 0
        self.mark = 0
    self.mark += 2
    return self.mark


cdef inline void count_in(Mender self, vertex_t v) noexcept nogil:
    lose(&self.cut, self.vertices[v].excess.low)
    self.cut.high -= self.vertices[v].excess.high


cdef inline void attach(Mender self, vertex_t v, int side, arc_t arc) noexcept nogil:
    """Make the head of the arc v's parent."""
    cdef vertex_t parent = self.arcs[arc].head
    self.vertices[v].current, self.vertices[v].next = arc, parent
    self.labels[v] = side * (min(self.labels[parent] * side, INT32_MAX - 2) + 1)


cdef inline int join(Mender self, vertex_t v, int side, arc_t arc) except -1 nogil:
    """Bring a free vertex to a side, by this arc; as a root if that is NONE."""
    if arc == NONE:
        self.labels[v], self.vertices[v].next = side, NONE
    else:
        attach(self, v, side, arc)
    if side < 0:
        count_in(self, v)
    return append(&self.pending[side > 0].frontier, v)


cdef inline void leave(Mender self, vertex_t v, int side) noexcept nogil:
    self.labels[v] = 0
    if side < 0:
        gain(&self.cut, self.vertices[v].excess.low)
        self.cut.high += self.vertices[v].excess.high


cdef inline int touch(Mender self, vertex_t v) except -1 nogil:
    """Take note of a vertex whose excess or arcs have changed."""
    cdef Vertex* vertex = &self.vertices[v]
    cdef int side = side_of(self, v)
    if side == 0:
        if vertex.excess.low or vertex.excess.high:
            join(self, v, SINK_SIDE if vertex.excess.high < 0 else SOURCE_SIDE, NONE)
        return 0
    if vertex.next != NONE and not width(self.arcs, vertex.current, side):
        vertex.next = NONE
    if vertex.next == NONE and not is_root(vertex, side):
        append(&self.pending[side > 0].orphans, v)
    if load_of(vertex, side):
        append(&self.pending[side > 0].loaded, v)
    return 0


# Detours

cdef struct Ball:
    # One end of a search from both. Its vertices are every `step`th entry from `start`.
    vertex_t* start
    Py_ssize_t step
    Py_ssize_t done
    Py_ssize_t size
    uint32_t mark


cdef inline bint can_pass(Mender self, vertex_t v, vertex_t partner, int side) noexcept nogil:
    return load_of(&self.vertices[v], side) and is_root(&self.vertices[partner], side)


cdef int detour(Mender self, vertex_t v, vertex_t partner, int side) except -1 nogil:
    """Move v's load to its partner or another root, for as long as short searches find a way."""
    while can_pass(self, v, partner, side) and in_time(self) and meet(self, v, partner, side):
        pass
    return 0


cdef bint meet(Mender self, vertex_t v, vertex_t partner, int side) except -1 nogil:
    """Grow a ball around each, and move load over the arcs that join them. Returns if any moved."""
    cdef Arc* arcs = self.arcs
    cdef Trace* traces = self.traces
    cdef uint32_t mark = new_marks(self)
    cdef Ball near = Ball(self.queue, 1, 0, 1, mark)
    cdef Ball far = Ball(self.queue + self.n_vertices - 1, -1, 0, 1, mark - 1)
    cdef Ball* ball
    cdef Vertex* vertex
    cdef int64_t start = self.arc_scans
    cdef int64_t limit = start + DETOUR_SCANS * <int64_t>sqrt(self.n_arcs)
    cdef int direction, home = side_of(self, v)
    cdef bint has_moved = False
    cdef uint64_t too_narrow = load_of(&self.vertices[v], side) // DETOUR_SHARE
    cdef vertex_t u, w
    cdef arc_t arc
    cdef bint moves
    near.start[0], traces[v] = v, Trace(near.mark, NONE)
    far.start[0], traces[partner] = partner, Trace(far.mark, NONE)
    while near.done < near.size and self.arc_scans < limit and can_pass(self, v, partner, side):
        ball = &far if 0 < far.size - far.done < near.size - near.done else &near
        direction = side if ball == &near else -side
        u = ball.start[ball.done * ball.step]
        fetch_ahead(self, ball.start + ball.done * ball.step, ball.step, ball.size - ball.done)
        ball.done += 1
        vertex, moves = &self.vertices[u], False
        if ball == &near and is_root(vertex, side):
            arc, traces[u].arc = arcs[traces[u].arc].mate, NONE
            moves = cross(self, v, arc, side)
        elif vertex.last - vertex.first <= limit - self.arc_scans:
            count_scans(self, vertex.last - vertex.first)
            for arc in range(vertex.first, vertex.last):
                w = arcs[arc].head
                if traces[w].mark == ball.mark or width(arcs, arc, direction) <= too_narrow:
                    continue
                if traces[w].mark >= far.mark:
                    moves |= cross(self, v, arc if ball == &near else arcs[arc].mate, side)
                elif side_of(self, w) == home:
                    traces[w] = Trace(ball.mark, arcs[arc].mate)
                    ball.start[ball.size * ball.step] = w
                    ball.size += 1
        if moves:
            # The balls have lost a branch. They are worth keeping only while they yield.
            limit, has_moved = self.arc_scans + (self.arc_scans - start) // 2, True
    return has_moved


cdef bint cross(Mender self, vertex_t v, arc_t bridge, int side) except -1 nogil:
    """Move v's load along the traces to the bridge, and along those beyond it to a root."""
    cdef Arc* arcs = self.arcs
    cdef vertex_t near = arcs[arcs[bridge].mate].head, far = arcs[bridge].head
    cdef uint64_t amount = min(load_of(&self.vertices[v], side), width(arcs, bridge, side))
    if narrow(self, near, -side, &amount) != v:
        return False  # a root that the near ball has used
    cdef vertex_t root = narrow(self, far, side, &amount)
    amount = min(amount, load_of(&self.vertices[root], -side))
    if amount:
        push(self.vertices, arcs, carrier(arcs, bridge, side), amount)
        push_back(self, near, -side, amount)
        push_back(self, far, side, amount)
        if self.labels[v]:
            touch(self, root)
    return amount != 0


cdef inline vertex_t narrow(Mender self, vertex_t v, int side, uint64_t* amount) noexcept nogil:
    """Lower the amount to what can follow the traces from v. Returns where they end."""
    while self.traces[v].arc != NONE:
        amount[0] = min(amount[0], width(self.arcs, self.traces[v].arc, side))
        v = self.arcs[self.traces[v].arc].head
        self.arc_scans += 1
    return v


cdef inline int push_back(Mender self, vertex_t v, int side, uint64_t amount) except -1 nogil:
    """Move a load along the traces from v, and take note of each vertex that it passes."""
    cdef arc_t arc
    while (arc := self.traces[v].arc) != NONE:
        push(self.vertices, self.arcs, carrier(self.arcs, arc, side), amount)
        touch(self, v)
        v = self.arcs[arc].head
    return 0


# Growing

cdef int close(Mender self, int side) except -1 nogil:
    """Take in the free vertices that belong to a side, and saturate arcs between the sides."""
    cdef IntList* frontier = &self.pending[side > 0].frontier
    cdef Arc* arcs = self.arcs
    cdef Py_ssize_t done = 0
    cdef vertex_t v, w
    cdef arc_t arc
    while done < frontier.size and in_time(self):
        v = frontier.items[done]
        done += 1
        for arc in range(self.vertices[v].first, self.vertices[v].last):
            w = arcs[arc].head
            if self.labels[w] * side > 0 or not width(arcs, arc, -side):
                continue
            if self.labels[w] == 0:
                join(self, w, side, arcs[arc].mate)
            else:
                self.push_anywhere(carrier(arcs, arc, -side), width(arcs, arc, -side))
                touch(self, v)
                touch(self, w)
        count_scans(self, self.vertices[v].last - self.vertices[v].first)
    frontier.size = 0
    return 0


# Moving the loads

cdef int drain(Mender self, int side) except -1 nogil:
    """Leave no load and no orphan on this side."""
    cdef Pending* pending = &self.pending[side > 0]
    cdef Py_ssize_t done = 0
    cdef vertex_t v
    cdef int64_t start
    while in_time(self):
        start = self.arc_scans
        if pending.wear > (self.n_arcs + self.n_vertices) // 2:
            regrow(self, side)
            continue
        if pending.orphans.size:
            v = pop(&pending.orphans)
            if side_of(self, v) == side and self.vertices[v].next == NONE:
                adopt(self, v, side)
        elif done < pending.loaded.size:
            v = pending.loaded.items[done]
            done += 1
            if side_of(self, v) == side:
                send_to_root(self, v, side)
        else:
            break
        pending.wear += self.arc_scans - start
    pending.loaded.size = 0
    return 0


cdef int regrow(Mender self, int side) except -1 nogil:
    """Replace a side's forest by one of shortest paths, which also settles all its orphans."""
    cdef Pending* pending = &self.pending[side > 0]
    cdef vertex_t v
    pending.orphans.size = pending.wear = 0
    for v in range(self.n_vertices):
        if self.labels[v] * side > 0:
            append(&pending.orphans, v)
    self.label_side(side)
    while pending.orphans.size:
        v = pop(&pending.orphans)
        if self.labels[v] == 0:
            leave(self, v, side)
            touch(self, v)
    return 0


cdef int send_to_root(Mender self, vertex_t v, int side) except -1 nogil:
    """Each vertex on the way passes on as much load as it can. There must be no orphan."""
    cdef Vertex* vertex = &self.vertices[v]
    cdef int64_t steps = 0
    cdef arc_t arc
    cdef vertex_t parent
    while load_of(vertex, side) and vertex.next != NONE:
        arc, parent = carrier(self.arcs, vertex.current, side), vertex.next
        push(self.vertices, self.arcs, arc, min(load_of(vertex, side), self.arcs[arc].residual))
        if not self.arcs[arc].residual:
            touch(self, v)
        v, vertex = parent, &self.vertices[parent]
        steps += 1
    touch(self, v)
    return count_scans(self, steps + 1)


# Orphans

cdef int adopt(Mender self, vertex_t orphan, int side) except -1 nogil:
    """Hang a tree without a root on another tree, or take the part that cannot be off the side."""
    cdef Arc* arcs = self.arcs
    cdef Trace* traces = self.traces
    cdef Py_ssize_t done = 0, size = 1
    cdef vertex_t v, w
    cdef arc_t arc
    if is_root(&self.vertices[orphan], side):
        return 0
    cdef uint32_t queued = new_marks(self)
    self.queue[0], traces[orphan] = orphan, Trace(queued, NONE)
    while done < size:
        v = self.queue[done]
        done += 1
        count_scans(self, self.vertices[v].last - self.vertices[v].first)
        arc = shallowest(self, v, side, queued)
        if arc == NONE:
            continue
        if leads_elsewhere(self, arcs[arc].head, side, queued):
            return rehang(self, v, side, arc)
        for arc in range(self.vertices[v].first, self.vertices[v].last):
            w = arcs[arc].head
            if self.labels[w] * side > 0 and traces[w].mark != queued and width(arcs, arc, side):
                if leads_elsewhere(self, w, side, queued):
                    return rehang(self, v, side, arc)
                traces[w] = Trace(queued, arcs[arc].mate)
                self.queue[size] = w
                size += 1
    return release(self, size, side)


cdef inline arc_t shallowest(Mender self, vertex_t v, int side, uint32_t queued) noexcept nogil:
    """The arc to the most promising parent that the search has not met, or NONE."""
    cdef int32_t depth, least = INT32_MAX
    cdef arc_t arc, best = NONE
    cdef vertex_t w
    for arc in range(self.vertices[v].first, self.vertices[v].last):
        w = self.arcs[arc].head
        depth = self.labels[w] * side
        if 0 < depth < least and self.traces[w].mark != queued and width(self.arcs, arc, side):
            least, best = depth, arc
    return best


cdef inline bint leads_elsewhere(Mender self, vertex_t v, int side, uint32_t queued) noexcept nogil:
    """Whether v is in another tree than the orphan. If not, mark its way up for later questions."""
    cdef Vertex* vertex
    while self.traces[v].mark < queued - 1:
        vertex = &self.vertices[v]
        if is_root(vertex, side):
            vertex.next = NONE
        if vertex.next == NONE:
            return True
        self.traces[v].mark = queued - 1
        self.arc_scans += 1
        v = vertex.next
    return False


cdef inline int rehang(Mender self, vertex_t v, int side, arc_t arc) except -1 nogil:
    """Attach v by the arc, and then each vertex back along the traces to the one before it."""
    while True:
        attach(self, v, side, arc)
        if self.traces[v].arc == NONE:
            return 0
        v, arc = self.arcs[self.traces[v].arc].head, self.arcs[self.traces[v].arc].mate


cdef int release(Mender self, Py_ssize_t size, int side) except -1 nogil:
    """Take the start of the queue off the side. Its children there become orphans."""
    cdef Py_ssize_t i
    cdef Vertex* vertex
    cdef vertex_t v, w
    cdef arc_t arc
    for i in range(size):
        leave(self, self.queue[i], side)
    for i in range(size):
        v = self.queue[i]
        vertex = &self.vertices[v]
        for arc in range(vertex.first, vertex.last):
            w = self.arcs[arc].head
            if self.labels[w] * side > 0 and self.vertices[w].next == v:
                self.vertices[w].next = NONE
                append(&self.pending[side > 0].orphans, w)
        touch(self, v)
        count_scans(self, vertex.last - vertex.first)
    return 0
