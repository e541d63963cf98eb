"""The flow engine: local maximum flows over CSR arrays.

Problem
    One source. Every vertex absorbs up to its *room*, and an *anchor* absorbs any amount. The cost
    of a set S that holds the source and no anchor is the capacity leaving S plus the room inside
    it. The engine finds the least cost and the smallest set that has it. With no room and one
    anchor that is the classic minimum cut.

State
    A pseudoflow: any flow within the capacities that saturates the source's arcs. A vertex whose
    inflow is above its room has *excess*. For every S,

        cost(S) = residual capacity leaving S + sum over S of (room - inflow),

    so once no excess can reach spare room or an anchor, the source and all that the excess reaches
    are the answer. Excess is never returned to the source. Any pseudoflow is a valid start.

Method
    Each excess first tries a breadth-first search for the nearest sinks, which settles most flows
    within a hop or two. When the searches start to cover the same ground, highest-label
    push-relabel with gap and global relabelling takes over. It *opens* vertices as excess reaches
    them and gives all others the label 0, which is valid for any vertex.

Cost
    No step looks at a vertex that is not next to one the flow has reached, and `clear` undoes only
    what was written.

Its push-relabel follows Goldberg and Tarjan (1988).
"""

cimport cython
from libc.stdint cimport INT64_MAX, UINT32_MAX
from libc.stdlib cimport free, llabs
from libc.string cimport memset

from cutclust._native.debug cimport CHECKS, require
from cutclust._native.memory cimport append, extend, pop, reserve, resize
from cutclust._native.ranks cimport outranks
from cutclust._native.system cimport load, poll_at, poll_when
from cutclust._native.types cimport NONE

cdef enum:
    DEAD = 0x7FFFFFFF         # label of a vertex that cannot reach a sink
    POLL_INTERVAL = 1 << 16   # in arc scans
    PATIENCE = 16


cdef void share_out(Step* steps, Py_ssize_t count, weight_t supply) noexcept nogil:
    """Route as much of `supply` as the tree carries from its root to the takers in it.

    Before, `amount` equals `own`. After, `amount` enters each vertex and `own` stays there.
    `width` is used up.
    """
    cdef Py_ssize_t i
    cdef Step* step
    cdef Step* parent
    for i in range(count - 1, 0, -1):
        parent = &steps[steps[i].parent]
        parent.amount = min(parent.amount + steps[i].amount, parent.width)
    steps[0].width = steps[0].amount = min(steps[0].amount, supply)
    for i in range(1, count):
        step = &steps[i]
        parent = &steps[step.parent]
        step.amount = min(step.amount, parent.width)
        parent.width -= step.amount
        step.own = min(step.own, step.amount)
        step.width = step.amount - step.own


@cython.final
cdef class Solver:
    """Workspace for one flow at a time: `start`, `resume`, read `side` and `value`, `clear`.

    The owner sets `network` and calls `fit`. After an exception, `recover`. The router of
    ``cut_trees`` also fills the arrays itself, and calls `resume` with no source.
    """

    def __cinit__(self):
        self.patience = PATIENCE

    def __dealloc__(self):
        free(self.flow)
        free(self.nodes)
        free(self.links)
        free(self.buckets)
        free(self.steps)
        free(self.side.items)
        free(self.used_arcs.items)
        free(self.used_vertices.items)
        free(self.waiting.items)
        free(self.opened.items)
        free(self.queue.items)

    cdef int fit(self, Py_ssize_t n_vertices, Py_ssize_t n_arcs) except -1 nogil:
        """Make space for a network of this size."""
        if n_vertices > self.n_vertices:
            extend(&self.nodes, self.n_vertices, n_vertices, sizeof(Node), 0)
            resize(&self.links, n_vertices, sizeof(Links))
            resize(&self.buckets, n_vertices + 2, sizeof(Bucket))
            self.n_vertices = n_vertices
        if n_arcs > self.n_arcs:
            extend(&self.flow, self.n_arcs, n_arcs, sizeof(weight_t), 0)
            self.n_arcs = n_arcs
        return 0

    cdef int start(
        self, vertex_t source, Threshold threshold, weight_t lowest_threshold
    ) except -1 nogil:
        """Saturate the arcs of `source`. The solver must be clear.

        The threshold follows `value` down, but not below `lowest_threshold`, so that a flow gains
        anchors as it learns that its cut is cheap.
        """
        cdef const Network* network = &self.network
        cdef arc_t arc
        cdef weight_t amount, total = room_of(network, source)
        self.source = source
        self.threshold = threshold
        self.lowest_threshold = lowest_threshold
        append(&self.side, source)
        self.nodes[source].seen = UINT32_MAX
        self.nodes[source].label = DEAD
        for arc in range(network.first[source], network.last[source]):
            amount = network.capacity[arc] * network.scale
            total += amount
            self.receive(network.head[arc], amount)
            if not self.is_anchor(network.head[arc]):
                append(&self.waiting, network.head[arc])
        self.value = total
        self.work.arc_scans += network.last[source] - network.first[source]
        return 0

    cdef int resume(self) except -1 nogil:
        """Move all excess that can move; then `side` is the smallest source side."""
        self.work.flows += 1
        return self.drain(INT64_MAX)

    cdef int resume_with_trial_anchors(self) except -1 nogil:
        """As `resume`, where any vertex of at least `value` in strength may serve as an anchor.

        A flow that turns out long first takes every vertex with a strength for an anchor. That
        finds a cheap cut close by, if there is one, and so a threshold at which most of them may
        stay. Taking anchors away only enlarges the side, so none of the work is lost.
        """
        cdef Py_ssize_t i
        cdef int64_t degree = self.network.last[self.source] - self.network.first[self.source]
        self.work.flows += 1
        self.drain(self.work.arc_scans + self.patience * (degree + 16))
        if self.threshold.value > 0:
            return 0
        self.threshold.value = self.value
        for i in range(self.used_vertices.size):
            if self.excess(self.used_vertices.items[i]) > 0:
                append(&self.waiting, self.used_vertices.items[i])
        return self.drain(INT64_MAX)

    cdef void clear(self) noexcept nogil:
        """Return to the zero flow."""
        cdef Py_ssize_t i
        cdef arc_t arc
        cdef Node* nodes = self.nodes
        for i in range(self.used_arcs.size):
            arc = self.used_arcs.items[i]
            self.flow[arc] = 0
            self.flow[self.network.mate[arc]] = 0
        for i in range(self.used_vertices.size):
            nodes[self.used_vertices.items[i]].inflow = 0
        for i in range(self.side.size):
            nodes[self.side.items[i]].seen = 0
            nodes[self.side.items[i]].label = 0
        self.used_arcs.size = self.used_vertices.size = self.side.size = self.waiting.size = 0

    cdef void recover(self) noexcept nogil:
        """`clear` a flow that was cut short at any point; that costs the size of the network."""
        if self.side.size:
            memset(self.nodes, 0, self.n_vertices * sizeof(Node))
            if self.n_arcs:
                memset(self.flow, 0, self.n_arcs * sizeof(weight_t))
        self.used_arcs.size = self.used_vertices.size = self.side.size = self.waiting.size = 0
        self.opened.size = 0

    # Small steps that both methods share

    cdef inline bint is_anchor(self, vertex_t v) noexcept nogil:
        return outranks(self.network.strength[v], v, self.threshold)

    cdef inline weight_t excess(self, vertex_t v) noexcept nogil:
        return self.nodes[v].inflow - room_of(&self.network, v)

    cdef inline int receive(self, vertex_t v, weight_t amount) except -1 nogil:
        if self.nodes[v].inflow == 0:
            append(&self.used_vertices, v)
        self.nodes[v].inflow += amount
        return 0

    cdef inline int send(self, arc_t arc, weight_t amount) except -1 nogil:
        if self.flow[arc] == 0:
            append(&self.used_arcs, arc)
        self.flow[arc] += amount
        self.flow[self.network.mate[arc]] = -self.flow[arc]
        return 0

    cdef inline int join_side(self, vertex_t v) except -1 nogil:
        self.nodes[v].seen = UINT32_MAX
        self.nodes[v].label = DEAD
        self.value -= self.excess(v)
        return append(&self.side, v)

    cdef inline int poll(self) except -1 nogil:
        """Look for Ctrl-C. End with any side if told to give up, or if the source is settled."""
        if self.work.arc_scans < self.next_poll:
            return 0
        self.next_poll = self.work.arc_scans + POLL_INTERVAL
        if self.give_up != NULL:
            if load(self.give_up) or load(&self.network.strength[self.source]) != NONE:
                self.waiting.size = self.top_active = 0
        return poll_when(self.work.arc_scans >> 3, &self.next_look)

    # Short augmenting searches

    cdef int drain(self, int64_t trial_from) except -1 nogil:
        """Serve the waiting vertices. Once the scans pass `trial_from`, the threshold is 0."""
        cdef vertex_t v
        cdef weight_t excess
        cdef int64_t before, limit, scan_budget = 16 * self.patience
        cdef Py_ssize_t served
        while self.waiting.size:
            v = self.waiting.items[self.waiting.size - 1]
            excess = self.excess(v)
            if excess <= 0 or self.nodes[v].label == DEAD or self.is_anchor(v):
                self.waiting.size -= 1
                scan_budget += self.patience
            elif trial_from != INT64_MAX and (scan_budget <= 0 or self.work.arc_scans > trial_from):
                self.threshold.value, trial_from = 0, INT64_MAX
            elif scan_budget <= 0:
                self.push_relabel()
            else:
                before = self.work.arc_scans
                served = self.used_vertices.size
                limit = before + scan_budget + 64 * self.patience
                if self.augment_from(v, excess, limit, trial_from):
                    scan_budget += self.patience * (self.used_vertices.size - served)
                    scan_budget -= self.work.arc_scans - before + 1
                self.poll()
        if CHECKS:
            check_flow(self)
        return self.poll()

    cdef inline uint32_t new_search(self) noexcept nogil:
        cdef Py_ssize_t v
        if self.search == UINT32_MAX - 1:
            for v in range(self.n_vertices):
                if self.nodes[v].seen != UINT32_MAX:
                    self.nodes[v].seen = 0
            self.search = 0
        self.search += 1
        return self.search

    cdef int augment_from(
        self, vertex_t root, weight_t supply, int64_t scan_limit, int64_t last_scan
    ) except -1 nogil:
        """Send excess from `root` to the nearest sinks and return 1.

        If there are none, all that `root` reaches joins the side, and the result is 0. Past
        `scan_limit` the search makes do with the sinks that it has, and past `last_scan` with none.
        """
        cdef Network network = self.network
        cdef Threshold threshold = self.threshold
        cdef Node* nodes = self.nodes
        cdef weight_t* flow = self.flow
        cdef uint32_t search = self.new_search()
        cdef Py_ssize_t i = 0, count = 1
        cdef weight_t width, own, limit, wanted, found = 0
        cdef arc_t arc, first, last
        cdef vertex_t v
        cdef bint is_anchor
        reserve(&self.steps, &self.steps_capacity, 1, sizeof(Step))
        cdef Step* steps = self.steps
        steps[0] = Step(root, NONE, NONE, False, supply, 0, 0)
        nodes[root].seen = search
        while i < count and found < supply:
            # What the vertex could pass on. Looking further behind a thin arc finds nothing more.
            limit = wanted = steps[i].width - steps[i].own
            if limit == 0:
                i += 1
                continue
            if found and self.work.arc_scans > scan_limit:
                break
            if not found and self.work.arc_scans > last_scan:
                return 1
            poll_at(i)
            arc = first = network.first[steps[i].vertex]
            last = network.last[steps[i].vertex]
            reserve(&self.steps, &self.steps_capacity, count + last - first, sizeof(Step))
            steps = self.steps
            while arc < last and found < supply and wanted > 0:
                v = network.head[arc]
                if nodes[v].seen < search:
                    width = min(network.capacity[arc] * network.scale - flow[arc], limit)
                    if width > 0:
                        is_anchor = outranks(network.strength[v], v, threshold)
                        if is_anchor and width == supply:
                            self.work.arc_scans += arc + 1 - first
                            return self.send_along(i, arc, supply)
                        if is_anchor:
                            own = width
                        else:
                            nodes[v].seen = search
                            own = max(0, min(room_of(&network, v) - nodes[v].inflow, width))
                        steps[count] = Step(v, i, arc, is_anchor, width, own, own)
                        count += 1
                        found += own
                        wanted -= own
                arc += 1
            self.work.arc_scans += arc - first
            i += 1

        if found == 0:
            for i in range(count):
                self.join_side(steps[i].vertex)
            self.threshold.value = min(threshold.value, max(self.value, self.lowest_threshold))
            return 0
        share_out(steps, count, supply)
        self.receive(root, -steps[0].amount)
        for i in range(1, count):
            if steps[i].amount:
                self.send(steps[i].arc, steps[i].amount)
                if steps[i].own:
                    self.receive(steps[i].vertex, steps[i].own)
        return 1

    cdef inline int send_along(self, Py_ssize_t last, arc_t arc, weight_t amount) except -1 nogil:
        """From the root through step `last` and `arc` to an anchor. Returns 1.

        If the path can take all that the root holds, it gets all: that leaves less to store.
        """
        cdef const Network* network = &self.network
        cdef const Step* steps = self.steps
        cdef weight_t held = self.nodes[steps[0].vertex].inflow
        cdef weight_t width = network.capacity[arc] * network.scale - self.flow[arc]
        cdef Py_ssize_t i = last
        while i and width >= held:
            width = network.capacity[steps[i].arc] * network.scale - self.flow[steps[i].arc]
            i = steps[i].parent
        if width >= held:
            amount = held
        self.receive(network.head[arc], amount)
        self.receive(steps[0].vertex, -amount)
        self.send(arc, amount)
        while last:
            self.send(steps[last].arc, amount)
            last = steps[last].parent
        return 1

    # Push-relabel. Invariant: label[tail] <= label[head] + 1 on every residual arc, and an open
    # vertex has no spare room.

    cdef int push_relabel(self) except -1 nogil:
        """Finish the flow, whatever is waiting."""
        cdef vertex_t v
        cdef int64_t relabelled_at = self.work.arc_scans
        self.top_label = self.top_active = 0
        self.volume = 0
        while self.waiting.size:
            v = pop(&self.waiting)
            if self.nodes[v].label == 0 and self.excess(v) > 0 and not self.is_anchor(v):
                self.open_vertex(v)
                self.activate(v)
        while self.top_active:
            v = self.buckets[self.top_active].active
            if v == NONE:
                self.top_active -= 1
                continue
            self.buckets[self.top_active].active = self.links[v].next_active
            self.discharge(v)
            if self.work.arc_scans - relabelled_at > 2 * self.volume + 64:
                self.relabel_all()
                relabelled_at = self.work.arc_scans
            self.poll()
        return self.collect_side()

    cdef inline int open_vertex(self, vertex_t v) except -1 nogil:
        append(&self.opened, v)
        self.volume += self.network.last[v] - self.network.first[v]
        self.links[v].current = self.network.first[v]
        self.enlist(v, 1)
        return 0

    cdef inline void enlist(self, vertex_t v, int32_t label) noexcept nogil:
        """Give `v` a label of at most top_label + 1."""
        cdef Bucket* bucket = &self.buckets[label]
        if label > self.top_label:
            self.top_label = label
            bucket.active = bucket.first = NONE
        self.nodes[v].label = label
        self.links[v].previous = NONE
        self.links[v].next = bucket.first
        if bucket.first != NONE:
            self.links[bucket.first].previous = v
        bucket.first = v

    cdef inline void activate(self, vertex_t v) noexcept nogil:
        cdef int32_t label = self.nodes[v].label
        self.links[v].next_active = self.buckets[label].active
        self.buckets[label].active = v
        self.top_active = max(self.top_active, label)

    cdef int discharge(self, vertex_t v) except -1 nogil:
        """Push and relabel until `v` has no excess or cannot reach a sink."""
        cdef Network network = self.network
        cdef Node* nodes = self.nodes
        cdef weight_t* flow = self.flow
        cdef weight_t amount, before, excess = self.excess(v)
        cdef arc_t arc, last = network.last[v]
        cdef int32_t below
        cdef vertex_t head
        while True:
            below = nodes[v].label - 1
            arc = self.links[v].current
            while arc < last:
                head = network.head[arc]
                if nodes[head].label == below:
                    amount = min(network.capacity[arc] * network.scale - flow[arc], excess)
                    if amount > 0:
                        flow[arc] += amount
                        flow[network.mate[arc]] = -flow[arc]
                        nodes[v].inflow -= amount
                        excess -= amount
                        before = self.excess(head)
                        if below:
                            nodes[head].inflow += amount
                            if before == 0:
                                self.activate(head)
                        else:
                            self.receive(head, amount)
                            if before + amount > 0 and not self.is_anchor(head):
                                self.open_vertex(head)
                                self.activate(head)
                        if excess == 0:
                            self.work.arc_scans += arc + 1 - self.links[v].current
                            self.links[v].current = arc
                            return 0
                arc += 1
            self.work.arc_scans += last - self.links[v].current
            if not self.relabel(v):
                return 0

    cdef bint relabel(self, vertex_t v) noexcept nogil:
        """Raise the label of `v`, which has no admissible arc. False if it turns out dead."""
        cdef Network network = self.network
        cdef Node* nodes = self.nodes
        cdef Links* links = self.links
        cdef int32_t label = nodes[v].label, lowest = DEAD, above
        cdef arc_t arc = network.first[v]
        cdef vertex_t other
        if links[v].previous == NONE:
            self.buckets[label].first = links[v].next
        else:
            links[links[v].previous].next = links[v].next
        if links[v].next != NONE:
            links[links[v].next].previous = links[v].previous
        nodes[v].label = DEAD

        if self.buckets[label].first == NONE:
            # A gap: no residual arc skips a label, so nothing above it reaches a sink.
            for above in range(label + 1, self.top_label + 1):
                other = self.buckets[above].first
                while other != NONE:
                    nodes[other].label = DEAD
                    other = links[other].next
            self.top_label = label - 1
            self.top_active = min(self.top_active, self.top_label)
            return False

        for arc in range(network.first[v], network.last[v]):
            if nodes[network.head[arc]].label < lowest:
                if network.capacity[arc] * network.scale > self.flow[arc]:
                    lowest = nodes[network.head[arc]].label
                    links[v].current = arc
                    if lowest == label:
                        break
        self.work.arc_scans += arc + 1 - network.first[v]
        if lowest == DEAD:
            return False
        self.enlist(v, lowest + 1)
        return True

    cdef int relabel_all(self) except -1 nogil:
        """Set each open vertex's label to its distance from the vertices that are not open.

        Full vertices on the border are opened first, up to twice the present volume, so that the
        labels lead to real sinks.
        """
        cdef Network network = self.network
        cdef Node* nodes = self.nodes
        cdef weight_t* flow = self.flow
        cdef int64_t volume_limit = 2 * self.volume
        cdef int32_t label, unreached = DEAD - 1
        cdef Py_ssize_t i = 0
        cdef arc_t arc
        cdef vertex_t v, other
        self.queue.size = 0
        self.top_label = self.top_active = 0
        while i < self.opened.size:
            poll_at(i)
            v = self.opened.items[i]
            i += 1
            if nodes[v].label == DEAD:
                continue
            nodes[v].label = unreached
            self.links[v].current = arc = network.first[v]
            for arc in range(network.first[v], network.last[v]):
                other = network.head[arc]
                if nodes[other].label or network.capacity[arc] * network.scale == flow[arc]:
                    continue
                if self.excess(other) < 0 or self.volume >= volume_limit or self.is_anchor(other):
                    self.enlist(v, 1)
                    append(&self.queue, v)
                    break
                append(&self.opened, other)
                self.volume += network.last[other] - network.first[other]
                nodes[other].label = unreached
            self.work.arc_scans += arc + 1 - network.first[v]

        i = 0
        while i < self.queue.size:
            poll_at(i)
            v = self.queue.items[i]
            i += 1
            if self.excess(v) > 0:
                self.activate(v)
            label = nodes[v].label + 1
            for arc in range(network.first[v], network.last[v]):
                other = network.head[arc]
                if nodes[other].label == unreached:
                    if network.capacity[arc] * network.scale + flow[arc] > 0:
                        self.enlist(other, label)
                        append(&self.queue, other)
            self.work.arc_scans += network.last[v] - network.first[v]

        for i in range(self.opened.size):
            if nodes[self.opened.items[i]].label == unreached:
                nodes[self.opened.items[i]].label = DEAD
        return 0

    cdef int collect_side(self) except -1 nogil:
        """Close the open vertices, and add to the side all that the remaining excess reaches."""
        cdef Network network = self.network
        cdef Py_ssize_t i, done = self.side.size
        cdef arc_t arc
        cdef vertex_t v
        for i in range(self.opened.size):
            poll_at(i)
            v = self.opened.items[i]
            self.nodes[v].label = 0
            if self.nodes[v].inflow:
                append(&self.used_vertices, v)
            if self.excess(v) > 0:
                self.join_side(v)
            for arc in range(network.first[v], network.last[v]):
                if self.flow[arc] > 0:
                    append(&self.used_arcs, arc)
        self.opened.size = 0
        self.work.arc_scans += self.volume
        while done < self.side.size:
            poll_at(done)
            v = self.side.items[done]
            done += 1
            for arc in range(network.first[v], network.last[v]):
                if self.nodes[network.head[arc]].label != DEAD:
                    if network.capacity[arc] * network.scale > self.flow[arc]:
                        self.join_side(network.head[arc])
            self.work.arc_scans += network.last[v] - network.first[v]
        return 0


cdef int check_flow(Solver solver) except -1 nogil:
    """The state that the head of this file describes, once no excess can move."""
    cdef const Network* network = &solver.network
    cdef weight_t cost = 0
    cdef Py_ssize_t i
    cdef vertex_t v
    cdef arc_t arc
    if solver.give_up != NULL:  # other threads change the anchors, and may end the flow early
        return 0
    for i in range(solver.used_arcs.size):
        arc = solver.used_arcs.items[i]
        require(solver.flow[arc] == -solver.flow[network.mate[arc]], "flows are antisymmetric")
        require(llabs(solver.flow[arc]) <= network.capacity[arc] * network.scale, "a flow fits")
    for i in range(solver.used_vertices.size):
        v = solver.used_vertices.items[i]
        if solver.excess(v) > 0 and solver.nodes[v].label != DEAD:
            require(solver.is_anchor(v), "outside the side only anchors have excess")
    for i in range(solver.side.size):
        v = solver.side.items[i]
        require(v == solver.source or solver.excess(v) >= 0, "the side has no spare room")
        cost += room_of(network, v)
        for arc in range(network.first[v], network.last[v]):
            if solver.nodes[network.head[arc]].label != DEAD:
                cost += network.capacity[arc] * network.scale
                if v != solver.source:
                    require(
                        solver.flow[arc] == network.capacity[arc] * network.scale,
                        "every arc that leaves the side is saturated",
                    )
    return require(solver.source == NONE or cost == solver.value, "the value is the side's cost")


cdef Network network_of(csr, weight_t scale, weight_t room, const weight_t[::1] rooms):
    """View a `Csr` as a network, still without strengths. The caller keeps the arrays alive."""
    cdef const arc_t[::1] first = csr.indptr
    cdef const vertex_t[::1] head = csr.heads
    cdef const arc_t[::1] mate = csr.mates
    cdef const weight_t[::1] capacity = csr.weights
    cdef Network network
    with cython.boundscheck(False):
        network = Network(
            &first[0], &first[0] + 1, &head[0], &mate[0], &capacity[0], scale, NULL, room, NULL
        )
        if rooms is not None:
            network.rooms = &rooms[0]
    return network
