"""The cut clustering at one α, kept up to date through stored flows.

Each representative keeps the pseudoflow (see ``_core.pyx``) that proves its cluster to be its
cheapest set. When it is clean:

- every edge that leaves the cluster is saturated outward (the representative's own are not stored);
- outside the cluster only anchors have excess;
- inside it no vertex has spare room, and the representative or an excess reaches every vertex;
- every anchor has a higher (cost, tie_rank), so no proof is circular. Any member of a cluster may
  be one. Its cost is then the cluster's *floor*, which lies a little lower and seldom has to move.

A partition into cheapest sets is the cut clustering. An edit keeps the first condition at once, and
files a *fault* wherever it may have broken another. `repair` then takes dirty representatives and
orphaned vertices by falling bound on their cost. All that outranks the head of that queue is
exact, so each repair gives an exact cheapest set, and no vertex is orphaned twice.
``docs/internals.md`` has the arguments.

The problem is that of Hartmann (2008). Flows are reused as by Kohli and Torr (2007).
"""

cimport cython
from libc.stdint cimport INT64_MAX, uint32_t

from cutclust._native.heap cimport pop_top, push, vertex_of
from cutclust._native.memory cimport append, pop, shrink
from cutclust._native.system cimport poll_at
from cutclust._native.table cimport Table, make_room
from cutclust._native.types cimport NONE, arc_t
from cutclust.clustering._static cimport count_rungs
from cutclust.clustering.dynamic._anchors cimport (
    check_anchors,
    check_dependants,
    check_floor,
    floor_under,
    rely_on,
    set_floor,
)
from cutclust.clustering.dynamic._mending cimport head_start, is_outgrown, mend
from cutclust.clustering.dynamic._proofs cimport Certificate
from cutclust.editing._flows cimport Entry, stored, upward


@cython.final
cdef class Level(Proofs):
    # Marking. The graph has already been edited.

    cdef int add_vertex(self, vertex_t v) except -1 nogil:
        self.fit()
        self.found(v)
        self.cost[v] = self.certificates[v].checked = self.room
        return 0

    cdef int remove_vertex(self, vertex_t v) except -1 nogil:
        """`v` has no edges left."""
        if self.clusters.owner[v] == v:
            return self.dissolve(v)
        if self.clusters.owner[v] != NONE:
            self.mark(self.clusters.owner[v])
        self.cost[v] = NONE
        return self.clusters.move(v, NONE)

    cdef int raise_edge(
        self, vertex_t u, vertex_t v, int32_t edge, weight_t change
    ) except -1 nogil:
        cdef vertex_t owner
        cdef int _
        if edge >= self.flows.n_edges:
            self.fit()
        if self.clusters.owner[u] == self.clusters.owner[v]:
            return 0
        for _ in range(2):
            owner = self.clusters.owner[u]
            if owner != NONE:
                self.certificates[owner].cut += change
                self.send(owner, u, v, edge, change * self.scale)
                self.add_fault(owner, u, NONE)
                self.add_fault(owner, v, NONE)
            u, v = v, u
        return 0

    cdef int lower_edge(
        self, vertex_t u, vertex_t v, int32_t edge, weight_t change, weight_t weight
    ) except -1 nogil:
        """The edge has lost `change`, and has `weight` left."""
        cdef const vertex_t* owners = self.clusters.owner
        cdef weight_t flow, capacity = weight * self.scale
        cdef int32_t index = self.flows.users_of[edge]
        cdef vertex_t owner = owners[u], tail, head
        cdef Entry entry
        cdef int _
        for _ in range(2):
            if owners[u] == u and owners[v] != u:
                self.send(u, v, u, edge, change * self.scale)
                self.certificates[u].cut -= change
                self.mark(u)
            u, v = v, u
        if u > v:
            u, v = v, u
        if owner != NONE and owners[u] == owners[v]:
            flow = stored(self.flows, owner, edge)
            if flow >= capacity:
                self.add_fault(owner, v, u)
            if -flow >= capacity:
                self.add_fault(owner, u, v)
        while index != NONE:
            entry = self.flows.entries[index]
            index, owner = entry.next, entry.owner
            tail, head = (u, v) if entry.amount > 0 else (v, u)
            flow = upward(tail, head, entry.amount)
            if flow <= capacity:
                continue
            self.send(owner, head, tail, edge, flow - capacity)
            if owners[tail] != owner:
                self.add_fault(owner, tail, NONE)
            elif owners[head] != owner:
                self.certificates[owner].cut -= change
                self.mark(owner)
        return 0

    cdef int forget(self) except -1 nogil:
        """Drop every flow and cluster, and make every vertex an orphan. Ids live on."""
        cdef vertex_t v
        self.fit()
        self.flows.drop_all()
        self.flows.room = self.room
        self.marked.size = self.queue.size = self.n_faults = 0
        for v in range(self.n_slots):
            if self.clusters.owner[v] == v:
                self.dissolve(v)
        self.orphans.size = 0
        for v in range(self.n_slots):
            append(&self.orphans, v)
        return 0

    cdef int rebuild(self) except -1 nogil:
        """Start afresh, with every vertex an orphan.

        Where the order of the degrees misleads, a static run first finds the representatives and
        their costs, so that each stored flow is computed once, with all the anchors it may have.
        """
        cdef Network network = self.network()
        cdef vertex_t v
        self.forget()
        if not count_rungs(&network, self.graph.n_slots, self.graph.degree):
            if self.work_off(INT64_MAX, self.wasted + 4096 + 2 * self.graph.n_edges):
                return self.commit()
            self.forget()
        self.orphans.size = 0
        with gil:
            self.clusterer = Clusterer()
            self.clusterer.solver = self.solver
        try:
            self.clusterer.run(self.network(), self.graph.n_slots, self.graph.degree)
            for v in range(self.graph.n_slots):
                if self.clusterer.owner[v] == v and self.graph.birth[v] != NONE:
                    push(&self.queue, self.clusterer.strength[v], v)
        finally:
            with gil:
                self.clusterer = None
        return self.repair(INT64_MAX)

    cdef int inherit(self, Level coarser) except -1 nogil:
        """After `forget`: take over the singletons of a level of lower α, with their flows.

        They stay singletons, and their flows still fit, as every vertex now has more room. The
        scale must be a multiple of that level's.
        """
        cdef vertex_t v
        cdef uint32_t at
        cdef Table* table
        cdef Entry* entry
        for v in range(self.n_slots):
            if coarser.clusters.owner[v] == v and coarser.clusters.clusters[v].size == 1:
                self.found(v)
                self.certificates[v].cut = self.graph.degree[v]
                self.certificates[v].effort = coarser.certificates[v].effort
                self.effort += self.certificates[v].effort
                self.certificates[v].fresh_size = coarser.certificates[v].fresh_size
                self.cost[v] = self.certificates[v].checked = self.bound(v, self.graph.degree[v], 1)
        for v in range(self.n_slots):
            if self.clusters.owner[v] != v:
                continue
            table = &coarser.flows.tables[v]
            make_room(&self.flows.tables[v], table.size)
            for at in range(table.capacity):
                if table.slots[at].value != NONE:
                    entry = &coarser.flows.entries[table.slots[at].value]
                    self.flows.insert(
                        v, table.slots[at].key, entry.amount * (self.scale // coarser.scale)
                    )
            self.certificates[v].headroom = NONE
            check_anchors(self, v)
        return 0

    cdef int send(
        self, vertex_t owner, vertex_t tail, vertex_t head, int32_t edge, weight_t amount
    ) except -1 nogil:
        cdef const vertex_t* owners = self.clusters.owner
        if owners[tail] == owners[head] or (owner != tail and owner != head):
            self.flows.add(owner, edge, upward(tail, head, amount))
        self.flows.add(owner, ~tail, -amount)
        return self.flows.add(owner, ~head, amount)

    # The queue

    cdef int64_t patience(self) noexcept nogil:
        """The work that a repair may take before `rebuild` is the better bet."""
        return 4096 + (self.effort + 2 * self.graph.n_edges + 8 * self.graph.n_vertices) // 4

    cdef int repair(self, int64_t patience) except -1 nogil:
        """Make every cluster exact again, and commit the result."""
        return self.commit() if self.work_off(patience, INT64_MAX) else self.rebuild()

    cdef int commit(self) except -1 nogil:
        self.n_faults = 0
        shrink(&self.orphans.items, &self.orphans.capacity)
        shrink(&self.queue.keys, &self.queue.capacity)
        return self.clusters.commit(self.graph.birth)

    cdef int work_off(self, int64_t patience, int64_t most_wasted) except -1 nogil:
        """Empty the queue. Returns False on giving up."""
        cdef int64_t start = self.solver.work.arc_scans - self.n_faults
        cdef Py_ssize_t n_steps = 0
        cdef Threshold key
        cdef vertex_t v
        cdef bint is_mended
        self.fill_queue()
        while self.queue.size:
            n_steps += 1
            poll_at(n_steps << 4 | 15)
            if self.solver.work.arc_scans - start + 16 * n_steps > patience:
                return False
            if self.wasted > most_wasted:
                return False
            key = pop_top(&self.queue)
            v = vertex_of(key)
            if self.clusters.owner[v] == NONE:
                self.solve(key)
            elif self.certificates[v].is_dirty and self.cost[v] == key.value:
                is_mended = mend(self, key)
                if not is_mended and is_outgrown(self, v):
                    self.dissolve(v)
                elif not is_mended:
                    start -= self.solver.work.arc_scans  # a rebuild would do this flow too
                    self.solve(key)
                    start += self.solver.work.arc_scans
            else:
                continue
            if self.clusters.owner[v] == v:
                self.settle(v)
            self.fill_queue()
        return True

    cdef inline weight_t bound(self, vertex_t v, weight_t cut, weight_t size) noexcept nogil:
        """The cost of a set around `v` or of `v` alone, whichever is less. Cannot overflow."""
        cdef weight_t alone = self.graph.degree[v] * self.scale + self.room
        if cut >= self.graph.degree[v]:
            return alone
        return min(alone, cut * self.scale + size * self.room)

    cdef int fill_queue(self) except -1 nogil:
        cdef Py_ssize_t i
        cdef vertex_t v
        cdef Certificate* certificate
        cdef weight_t bound, cut, size
        for i in range(self.marked.size):
            v = self.marked.items[i]
            if self.certificates[v].is_dirty:
                size = self.clusters.clusters[v].size
                # Of two that may merge, the larger goes first, and so keeps its members and flow.
                self.cost[v] = self.bound(v, self.certificates[v].cut, size) + head_start(size)
        while self.orphans.size:
            v = pop(&self.orphans)
            check_dependants(self, v)
            if self.clusters.owner[v] != NONE or self.graph.birth[v] == NONE:
                continue
            bound = self.bound(v, self.graph.degree[v], 1)
            if self.finer is not None:
                # Clusters nest, so a finer representative will bring its whole cluster along.
                if self.finer.clusters.owner[v] != v:
                    continue
                # One more than that cluster's cost: a vertex in it that ties must be no anchor.
                cut, size = self.finer.certificates[v].cut, self.finer.clusters.clusters[v].size
                bound = min(bound, self.bound(v, cut, size) + 1)
            push(&self.queue, bound, v)

        while self.marked.size:
            v = pop(&self.marked)
            certificate = &self.certificates[v]
            if not certificate.is_dirty:
                continue
            if certificate.first_fault == NONE:
                self.settle(v)
                continue
            if self.cost[v] < certificate.checked:
                check_dependants(self, v)
                check_floor(self, v)
            push(&self.queue, self.cost[v], v)
        return 0

    cdef int settle(self, vertex_t owner) except -1 nogil:
        """The cluster is the cheapest set of `owner` again."""
        cdef Certificate* certificate = &self.certificates[owner]
        certificate.is_dirty, certificate.first_fault = False, NONE
        self.cost[owner] = self.bound(owner, certificate.cut, self.clusters.clusters[owner].size)
        if self.cost[owner] < certificate.checked:
            check_dependants(self, owner)
            check_floor(self, owner)
        certificate.checked = self.cost[owner]
        # A floor that has fallen far behind is raised, once enough repairs have paid for that.
        certificate.n_repairs += 1
        if certificate.n_repairs > self.clusters.clusters[owner].size // 4:
            certificate.n_repairs = 0
            if certificate.floor < self.cost[owner] // 2:
                set_floor(self, owner)
        return 0

    # Fresh flows

    cdef inline Network network(self) noexcept nogil:
        return Network(
            self.graph.first, self.graph.last, self.graph.head, self.graph.mate, self.graph.weight,
            self.scale, NULL, self.room, self.cost,
        )

    cdef int solve(self, Threshold key) except -1 nogil:
        """Compute the cheapest set of a vertex from nothing, and make it a cluster."""
        cdef vertex_t owner = vertex_of(key)
        cdef Py_ssize_t i
        cdef int64_t scans_before = self.solver.work.arc_scans
        if self.clusters.owner[owner] == owner:
            self.flows.drop(owner)
            self.release(owner)
            self.certificates[owner].headroom = INT64_MAX
        else:
            self.found(owner)
        self.solver.network = self.network()
        self.solver.fit(self.graph.n_slots, self.graph.n_arcs)
        # Only what outranks the rest of the queue is known to be exact.
        self.solver.start(owner, key, self.queue.keys[0].value + 1 if self.queue.size else 0)
        self.solver.resume()

        self.certificates[owner].floor = floor_under(self.solver.value)
        for i in range(1, self.solver.side.size):
            self.annex(owner, self.solver.side.items[i])
        self.cost[owner] = self.solver.value
        self.store(owner)
        self.mender.owner, self.mender.scale = owner, self.scale
        self.mender.measure_depths()
        cdef Certificate* certificate = &self.certificates[owner]
        certificate.cut = (self.solver.value - self.solver.side.size * self.room) // self.scale
        certificate.fresh_size, certificate.detours = self.flows.tables[owner].size, 0
        self.effort -= certificate.effort
        cdef int64_t scans = self.solver.work.arc_scans - scans_before
        certificate.effort = min(scans + 2 * <int64_t>certificate.fresh_size, 1 << 30)
        self.effort += certificate.effort
        self.solver.clear()
        return 0

    cdef int store(self, vertex_t owner) except -1 nogil:
        """Move the solver's flow into the store."""
        cdef Py_ssize_t i
        cdef arc_t arc, first = self.graph.first[owner], last = self.graph.last[owner]
        cdef vertex_t v
        cdef weight_t amount
        cdef Py_ssize_t count = min(last - first, self.solver.side.size - 1)
        for i in range(self.solver.used_vertices.size):
            count += self.solver.nodes[self.solver.used_vertices.items[i]].inflow != 0
        make_room(&self.flows.tables[owner], count + self.solver.used_arcs.size)
        for arc in range(first, last if self.solver.side.size > 1 else first):
            if self.clusters.owner[self.graph.head[arc]] == owner:
                amount = upward(owner, self.graph.head[arc], self.graph.weight[arc] * self.scale)
                self.flows.insert(owner, self.graph.edge[arc], amount)
        for i in range(self.solver.used_arcs.size):
            poll_at(i)
            arc = self.solver.used_arcs.items[i]
            amount = self.solver.flow[arc]
            if amount:
                self.solver.flow[arc] = self.solver.flow[self.graph.mate[arc]] = 0
                v = self.graph.head[self.graph.mate[arc]]
                amount = upward(v, self.graph.head[arc], amount)
                self.flows.insert(owner, self.graph.edge[arc], amount)
        self.solver.used_arcs.size = 0
        for i in range(self.solver.used_vertices.size):
            poll_at(i)
            v = self.solver.used_vertices.items[i]
            amount = self.solver.nodes[v].inflow
            if amount:
                self.solver.nodes[v].inflow = 0
                self.flows.insert(owner, ~v, amount)
                if amount > self.room and self.clusters.owner[v] != owner:
                    rely_on(self, owner, v)
        self.solver.used_vertices.size = 0
        return 0
