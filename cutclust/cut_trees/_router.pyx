"""One flow from a vertex of the tree to the class of its parent.

The *class* is what the parent reaches over tree edges above a threshold. If those edges are right,
no cut lighter than the threshold divides the class, so all of it may serve as the sink. Membership
is looked up only where a search arrives.

The flow is kept as a certificate, so it has to be small, which push-relabel's is not. It is made of
augmenting paths, searched from both ends: a flow that succeeds never explores the side of a cut,
and one that fails explores only the smaller side. A *round* keeps its two search trees through many
paths. Where rounds make slow progress, the solver finishes the flow, which is in its arrays.
"""

cimport cython
from libc.stdint cimport INT64_MAX
from libc.stdlib cimport free

from cutclust._core cimport Network
from cutclust._native.memory cimport append, extend, pop, reserve
from cutclust._native.ranks cimport outranks
from cutclust._native.table cimport make_room
from cutclust._native.types cimport NONE
from cutclust.cut_trees._links cimport Link
from cutclust.editing._flows cimport stored

cdef enum:
    FORWARD = 0
    BACKWARD = 1
    PATIENCE = 8


cdef inline bint is_alive(const Twig* twigs, int32_t index) noexcept nogil:
    return not (twigs[index].is_dead or twigs[twigs[index].branch].is_dead)


@cython.final
cdef class Router:
    """`route`, then `store` the flow or read `side` and `value`, then `clear`."""

    def __cinit__(self, LinkedTree tree not None):
        self.tree = tree
        self.solver = Solver()
        self.patience = PATIENCE

    def __dealloc__(self):
        free(self.marks)
        free(self.strength)
        free(self.anchors.items)
        free(self.shown.items)
        free(self.chain.items)
        free(self.side.items)
        free(self.fronts[FORWARD].twigs)
        free(self.fronts[BACKWARD].twigs)

    cdef int fit(self) except -1 nogil:
        """Follow the graph, whose arrays may have moved."""
        cdef Py_ssize_t n_slots = self.graph.n_slots
        if n_slots > self.n_slots:
            extend(&self.marks, self.n_slots, n_slots, sizeof(Mark), 0)
            extend(&self.strength, self.n_slots, n_slots, sizeof(weight_t), 0xFF)
            self.n_slots = n_slots
        self.solver.network = Network(
            self.graph.first, self.graph.last, self.graph.head, self.graph.mate, self.graph.weight,
            1, NULL, 0, self.strength,
        )
        return self.solver.fit(n_slots, self.graph.n_arcs)

    cdef int route(self, vertex_t source, weight_t demand, Threshold threshold) except -1 nogil:
        """Whether `demand`, at most the threshold's value, can flow from `source` to its parent.

        If not, `side` and `value` are a minimum cut between the two.
        """
        cdef vertex_t target = self.tree.links[source].parent
        cdef arc_t arc = self.graph.find(source, target)
        cdef int64_t limit = self.solver.work.arc_scans + self.patience * 2 * self.graph.n_edges
        self.n_flows += 1
        self.solver.work.flows += 1
        self.source, self.missing, self.threshold, self.top = source, demand, threshold, target
        self.marks[source].verdict, self.marks[target].verdict = -self.n_flows, self.n_flows
        self.shown.size = self.side.size = 0
        append(&self.shown, target)
        if arc != NONE:
            self.missing -= min(demand, self.graph.weight[arc])
            self.solver.send(arc, demand - self.missing)
        while self.missing and not self.side.size:
            self.search()
            if self.missing and not self.side.size and self.solver.work.arc_scans > limit:
                self.hand_over()
        self.value = demand - self.missing
        self.solver.poll()
        return self.missing == 0

    cdef int store(self, StoredFlows flows) except -1 nogil:
        """Keep the flow's amount on each edge, and under ~v each tree edge v that it relies on."""
        cdef Py_ssize_t i
        cdef arc_t arc
        cdef int32_t edge
        flows.drop(self.source)
        make_room(&flows.tables[self.source], self.solver.used_arcs.size + self.shown.size - 1)
        for i in range(self.solver.used_arcs.size):
            arc = self.solver.used_arcs.items[i]
            edge = self.graph.edge[arc]
            if self.solver.flow[arc] and not stored(flows, self.source, edge):
                flows.insert(self.source, edge, max(self.solver.flow[arc], -self.solver.flow[arc]))
        for i in range(self.shown.size):
            if self.shown.items[i] != self.top:
                flows.insert(self.source, ~self.shown.items[i], 1)
        return 0

    cdef void clear(self) noexcept nogil:
        self.solver.clear()
        while self.anchors.size:
            self.strength[pop(&self.anchors)] = NONE

    cdef int recover(self) except -1 nogil:
        """`clear` after an exception, since which the graph's arcs may have moved."""
        if self.anchors.size or self.solver.used_arcs.size:
            append(&self.solver.side, self.source)  # the solver takes an empty side for no flow
            self.solver.recover()
        self.clear()
        return 0

    # Augmenting paths

    cdef int search(self) except -1 nogil:
        """One round. If it finds no path, the front that ran out is one side of a minimum cut."""
        cdef Front* front
        cdef Py_ssize_t i
        cdef int end
        cdef vertex_t v
        cdef int64_t cost[2]
        cdef int64_t started = self.solver.work.arc_scans, deadline = INT64_MAX
        cdef weight_t missing = self.missing
        self.n_rounds += 1
        for end in range(2):
            self.fronts[end].size = self.fronts[end].next = self.fronts[end].scans = 0
        self.sprout(FORWARD, self.source, NONE, NONE)
        for i in range(self.shown.size):
            self.sprout(BACKWARD, self.shown.items[i], NONE, NONE)
        self.solver.work.arc_scans += self.shown.size
        while self.missing and self.solver.work.arc_scans < deadline:
            for end in range(2):
                front = &self.fronts[end]
                while front.next < front.size and not is_alive(front.twigs, front.next):
                    front.next += 1
                if front.next == front.size:
                    if deadline == INT64_MAX:
                        for i in range(front.size):
                            append(&self.side, front.twigs[i].vertex)
                    return 0
                v = front.twigs[front.next].vertex
                cost[end] = front.scans + self.graph.last[v] - self.graph.first[v]
            self.expand(BACKWARD if 2 * cost[BACKWARD] < cost[FORWARD] else FORWARD)
            if self.missing < missing:
                # Dead twigs may be in the way, so go on only for as long again as it has taken.
                missing, deadline = self.missing, 2 * self.solver.work.arc_scans - started + 32
            if self.solver.work.arc_scans >= self.solver.next_poll:
                self.solver.poll()
        return 0

    cdef inline int sprout(self, int end, vertex_t v, int32_t parent, arc_t arc) except -1 nogil:
        cdef Front* front = &self.fronts[end]
        cdef int32_t branch = front.size
        reserve(&front.twigs, &front.capacity, front.size + 1, sizeof(Twig))
        if parent != NONE and front.twigs[parent].parent != NONE:
            branch = front.twigs[parent].branch
        front.twigs[front.size] = Twig(v, parent, branch, arc, False)
        self.marks[v].round, self.marks[v].twig = 2 * self.n_rounds + end, front.size
        front.size += 1
        return 0

    cdef int expand(self, int end) except -1 nogil:
        """Look at the arcs of a front's next twig. The vertex of a dead twig is free to take."""
        cdef Front* front = &self.fronts[end]
        cdef const weight_t* flow = self.solver.flow
        cdef const weight_t* capacity = self.graph.weight
        cdef const vertex_t* heads = self.graph.head
        cdef const Mark* mark
        cdef int32_t index = front.next
        cdef vertex_t v = front.twigs[index].vertex
        cdef arc_t arc, first = self.graph.first[v]
        cdef int64_t own = 2 * self.n_rounds + end
        front.next += 1
        for arc in range(first, self.graph.last[v]):
            if capacity[arc] == (flow[arc] if end == FORWARD else -flow[arc]):
                continue
            v = heads[arc]
            mark = &self.marks[v]
            if mark.round == own and is_alive(front.twigs, mark.twig):
                continue
            if end == FORWARD and self.is_sink(v):
                self.augment(index, arc, NONE)
            elif mark.round != own ^ 1 or not is_alive(self.fronts[1 - end].twigs, mark.twig):
                self.sprout(end, v, index, arc if end == FORWARD else self.graph.mate[arc])
                continue
            elif end == FORWARD:
                self.augment(index, arc, mark.twig)
            else:
                self.augment(mark.twig, self.graph.mate[arc], index)
            if self.missing == 0 or not is_alive(front.twigs, index):
                break
        else:
            arc = self.graph.last[front.twigs[index].vertex]
        front.scans += arc + 1 - first
        self.solver.work.arc_scans += arc + 1 - first
        return 0

    cdef int augment(self, int32_t forward, arc_t arc, int32_t backward) except -1 nogil:
        """Fill the path through a twig of each front and the arc between; NONE is a sink."""
        cdef const weight_t* flow = self.solver.flow
        cdef const weight_t* capacity = self.graph.weight
        cdef weight_t amount = min(self.missing, capacity[arc] - flow[arc])
        cdef int32_t[2] starts = [forward, backward]
        cdef int32_t index
        cdef Twig* twigs
        cdef int end
        for end in range(2):
            twigs, index = self.fronts[end].twigs, starts[end]
            while index != NONE and twigs[index].parent != NONE:
                if twigs[index].is_dead:
                    index = starts[end]
                    while not twigs[index].is_dead:
                        twigs[index].is_dead, index = True, twigs[index].parent
                    return 0
                amount = min(amount, capacity[twigs[index].arc] - flow[twigs[index].arc])
                index = twigs[index].parent
                self.solver.work.arc_scans += 1
        self.missing -= amount
        self.solver.send(arc, amount)
        for end in range(2):
            twigs, index = self.fronts[end].twigs, starts[end]
            while index != NONE and twigs[index].parent != NONE:
                arc = twigs[index].arc
                self.solver.send(arc, amount)
                twigs[index].is_dead, index = flow[arc] == capacity[arc], twigs[index].parent
        return 0

    cdef int hand_over(self) except -1 nogil:
        """Let the solver send what is missing, with the whole class as anchors."""
        cdef Py_ssize_t i
        cdef vertex_t v
        self.tree.spread(self.top, NONE, self.threshold)
        for i in range(self.tree.reached.size):
            append(&self.anchors, self.tree.reached.items[i])
            self.strength[self.tree.reached.items[i]] = INT64_MAX
        self.solver.source, self.solver.value = NONE, self.missing
        self.solver.threshold, self.solver.lowest_threshold = Threshold(0, 0), 0
        self.solver.receive(self.source, self.missing)
        append(&self.solver.waiting, self.source)
        self.solver.resume()
        self.missing -= self.solver.value
        for i in range(self.solver.side.size):
            append(&self.side, self.solver.side.items[i])
        for i in range(self.anchors.size):
            v = self.anchors.items[i]
            if self.solver.nodes[v].inflow and self.marks[v].verdict != self.n_flows:
                self.is_in_class(v)
        return 0

    # The class

    cdef inline bint is_strong(self, vertex_t v) noexcept nogil:
        return outranks(self.tree.links[v].weight, v, self.threshold)

    cdef inline int is_sink(self, vertex_t v) except -1 nogil:
        """Misses the top of the class until a climb has come to it, which does no harm."""
        if self.marks[v].verdict == self.n_flows:
            return True
        return self.is_strong(v) and self.marks[v].verdict != -self.n_flows and self.is_in_class(v)

    cdef int is_in_class(self, vertex_t v) except -1 nogil:
        """Climb from `v` and from `top` in turn, over strong edges, to see whether they meet."""
        cdef Link* links = self.tree.links
        cdef Mark* marks = self.marks
        cdef int64_t verdict = -self.n_flows
        cdef Py_ssize_t i
        cdef vertex_t above
        self.chain.size = 0
        append(&self.chain, v)
        self.tree.n_walks += 1
        links[v].seen = self.tree.n_walks
        while self.is_strong(v) or self.is_strong(self.top):
            self.solver.work.arc_scans += 1
            if self.is_strong(v):
                v = links[v].parent
                if marks[v].verdict == self.n_flows or marks[v].verdict == -self.n_flows:
                    verdict = marks[v].verdict
                    break
                links[v].seen = self.tree.n_walks
                append(&self.chain, v)
            if self.is_strong(self.top):
                above = links[self.top].parent
                if links[above].seen == self.tree.n_walks:
                    self.top, verdict = v, self.n_flows
                    break
                self.top, marks[above].verdict = above, self.n_flows
                append(&self.shown, above)
        for i in range(self.chain.size):
            marks[self.chain.items[i]].verdict = verdict
            if verdict > 0:
                append(&self.shown, self.chain.items[i])
        return verdict > 0
