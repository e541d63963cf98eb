"""A cut tree through one change of an edge's weight. ``__init__.py`` has the proofs.

Invariants between edits
    Each tree edge weighs as much as the cut between its two sides, and has a *certificate*: a flow
    of that value from its lower end into the class of its upper end. The class is formed by tree
    edges with a higher *key* (weight, tie rank), so no proof is circular. A certificate is dropped
    when its flow no longer fits, or when a tree edge that it relies on moves or falls below it.

Increase
    Only the edges on the tree path between the two ends can go wrong. Each that can carry the gain
    stays. The others become *loose*, with the weight 0, and Gomory and Hu's steps replace them.

Decrease
    The path stays right, and is the first *settled* part. Edges without a certificate are proved
    again by falling key. If one fails, so does the edge by which its branch hangs on the settled
    part; one step replaces that edge, and the settled part grows by a vertex.

`raise_edge`, `lower_edge` and `prove` return False if they gave up; `plant` must then follow.

Which cuts survive an edit is from Hartmann (2008, chapter 4). There a loss of weight still takes a
flow for nearly every branch, which the certificates avoid.
"""

cimport cython
from libc.stdlib cimport free

from cutclust._native.heap cimport pop_top, push, vertex_of
from cutclust._native.memory cimport append, extend, pop
from cutclust._native.ranks cimport outranks, tie_rank
from cutclust._native.types cimport NONE
from cutclust.cut_trees._links cimport Link
from cutclust.editing._flows cimport Entry


cdef inline bint is_loose(const Link* links, vertex_t v) noexcept nogil:
    return links[v].weight == 0 and links[v].parent != NONE


cdef inline bint is_in_node(const Link* links, vertex_t x, vertex_t v) noexcept nogil:
    """Whether `x` is `v`, its parent, or a loose child of that."""
    if x == v or x == links[v].parent:
        return True
    return x != NONE and links[x].parent == links[v].parent and links[x].weight == 0


@cython.final
cdef class Repairer:
    def __cinit__(self):
        self.tree = LinkedTree()
        self.router = Router(self.tree)
        self.flows = StoredFlows()

    def __dealloc__(self):
        free(self.is_unproved)
        free(self.settled)
        free(self.unproved.keys)
        free(self.queue.keys)
        free(self.spoiled.items)
        free(self.moving.items)

    cdef int fit(self) except -1 nogil:
        """Follow the graph; needed after each change to it."""
        cdef Py_ssize_t n_slots = self.graph.n_slots
        if n_slots > self.n_slots:
            extend(&self.is_unproved, self.n_slots, n_slots, sizeof(uint8_t), 0)
            extend(&self.settled, self.n_slots, n_slots, sizeof(int64_t), 0)
            self.n_slots = n_slots
        self.tree.fit(n_slots)
        self.flows.fit(n_slots, self.graph.n_edge_numbers)
        return self.router.fit()

    cdef int plant(self, const vertex_t* parents, const weight_t* weights) except -1 nogil:
        """Take over a cut tree of the graph, still without certificates."""
        cdef vertex_t v
        self.flows.drop_all()
        self.unproved.size = self.queue.size = self.spoiled.size = self.moving.size = 0
        for v in range(self.graph.n_slots):
            self.set_edge(v, parents[v], weights[v])
            self.spoil(v)
        return 0

    cdef bint is_exhausted(self) noexcept nogil:
        return (
            self.router.solver.work.arc_scans > self.scan_limit
            or self.flows.n_entries > self.entry_limit
        )

    # Changing the tree

    cdef int set_edge(self, vertex_t v, vertex_t parent, weight_t weight) except -1 nogil:
        self.router.solver.work.arc_scans += 1
        return self.tree.attach(v, parent, weight)

    cdef int spoil(self, vertex_t v) except -1 nogil:
        self.flows.drop(v)
        self.is_unproved[v] = self.tree.links[v].weight > 0
        return push(&self.unproved, self.tree.links[v].weight, v) if self.is_unproved[v] else 0

    cdef int spoil_listed(self) except -1 nogil:
        while self.spoiled.size:
            self.spoil(pop(&self.spoiled))
        return 0

    cdef int move(self, vertex_t v, vertex_t parent, weight_t weight) except -1 nogil:
        """Set the edge above `v`, and drop the certificates that this breaks."""
        cdef const Link* links = self.tree.links
        cdef int32_t index = self.flows.excess_at[v]
        cdef vertex_t owner
        while index != NONE:
            owner = self.flows.entries[index].owner
            if parent != links[v].parent or outranks(
                links[owner].weight, owner, Threshold(weight, tie_rank(v))
            ):
                append(&self.spoiled, owner)
            index = self.flows.entries[index].next
        self.set_edge(v, parent, weight)
        self.spoil(v)
        return self.spoil_listed()

    cdef int evert(self, vertex_t v, vertex_t parent, weight_t weight) except -1 nogil:
        """Make `v` the root of its tree, and hang that on `parent` unless it is NONE."""
        cdef Link former
        while v != NONE:
            former = self.tree.links[v]
            self.move(v, parent, weight)
            v, parent, weight = former.parent, v, former.weight
        return 0

    cdef int split(self, vertex_t v, bint to_v, bint to_parent) except -1 nogil:
        """Gomory and Hu's step, with the router's minimum cut between `v` and its parent.

        The parent, `v` and the parent's loose children form one node, which the cut divides. Each
        branch at that node goes to the side that its own first vertex is on, if the flag for that
        direction allows.
        """
        cdef Link* links = self.tree.links
        cdef const IntList* side = &self.router.side
        cdef vertex_t x, other, parent = links[v].parent, above = links[parent].parent
        cdef Py_ssize_t i
        self.tree.n_walks += 1
        cdef int64_t walk = self.tree.n_walks
        for i in range(side.size):
            links[side.items[i]].seen = walk
        cdef bint is_lower = links[v].seen == walk
        cdef bint inward = to_v if is_lower else to_parent
        cdef bint outward = to_parent if is_lower else to_v
        for i in range(side.size):
            x = side.items[i]
            other = links[x].parent
            if inward and x != v and is_in_node(links, other, v) and links[other].seen != walk:
                append(&self.moving, x)
            if outward and is_in_node(links, x, v):
                other = links[x].child
                while other != NONE:
                    if other != v and links[other].seen != walk:
                        append(&self.moving, other)
                    other = links[other].next
        while self.moving.size:
            x = pop(&self.moving)
            self.move(x, v if (links[x].seen == walk) == is_lower else parent, links[x].weight)
        if to_v and above != NONE and (links[above].seen == walk) == is_lower:
            self.move(v, above, links[parent].weight)
            return self.move(parent, v, self.router.value)
        return self.move(v, parent, self.router.value)

    # An increase

    cdef int raise_edge(self, vertex_t u, vertex_t v, weight_t gain) except -1 nogil:
        cdef const Link* links = self.tree.links
        cdef const IntList* path = &self.tree.path
        cdef Py_ssize_t i
        cdef Threshold key
        if self.graph.degree[u] == gain:
            u, v = v, u
        if self.graph.degree[v] == gain:
            self.move(v, u, gain)
            return self.prove()
        self.tree.find_path(u, v)
        if path.size == 0:
            self.join(u, v, gain)
            return self.prove()
        for i in range(path.size):
            push(&self.queue, links[path.items[i]].weight + gain, path.items[i])
        # Until an edge has been raised, its old weight is a true lower bound.
        while self.queue.size:
            key = pop_top(&self.queue)
            v = vertex_of(key)
            if self.router.route(v, key.value, key):
                self.router.store(self.flows)
                self.set_edge(v, links[v].parent, key.value)
            else:
                append(&self.moving, v)
            self.router.clear()
            if self.is_exhausted():
                return False
        return self.regrow() and self.prove()

    cdef int join(self, vertex_t u, vertex_t v, weight_t weight) except -1 nogil:
        """Add a bridge. Of the two roots, the one with more children or a longer way stays."""
        cdef const Link* links = self.tree.links
        cdef vertex_t root = u, other_root = v
        cdef int64_t lead = 0
        while links[root].parent != NONE:
            root, lead = links[root].parent, lead + 1
        while links[other_root].parent != NONE:
            other_root, lead = links[other_root].parent, lead - 1
        lead += <int64_t>links[root].n_children - links[other_root].n_children
        return self.evert(v, u, weight) if lead >= 0 else self.evert(u, v, weight)

    cdef int regrow(self) except -1 nogil:
        """Replace the edges in `moving`. Each run of them first hangs on its top vertex."""
        cdef const Link* links = self.tree.links
        cdef Py_ssize_t i
        cdef vertex_t v, top
        cdef Threshold key
        for i in range(self.moving.size):
            v = self.moving.items[i]
            self.move(v, links[v].parent, 0)
            push(&self.queue, self.graph.degree[v], v)
        while self.moving.size:
            v = top = pop(&self.moving)
            while is_loose(links, top):
                top = links[top].parent
            while is_loose(links, v):
                i, v = v, links[v].parent
                self.set_edge(i, top, 0)
        while self.queue.size:
            key = pop_top(&self.queue)
            v = vertex_of(key)
            if self.router.route(v, key.value, Threshold(key.value, 0)):
                append(&self.router.side, v)
            self.router.clear()
            self.split(v, True, True)
            if self.is_exhausted():
                return False
        return True

    # A decrease

    cdef int lower_edge(
        self, vertex_t u, vertex_t v, int32_t edge, weight_t loss, weight_t weight
    ) except -1 nogil:
        cdef const Link* links = self.tree.links
        cdef int32_t index = self.flows.users_of[edge]
        cdef const Entry* entry
        cdef Py_ssize_t i
        while index != NONE:
            entry = &self.flows.entries[index]
            if entry.amount > weight:
                append(&self.spoiled, entry.owner)
            index = entry.next
        self.spoil_listed()
        self.n_decreases += 1
        self.origin = u
        self.tree.find_path(u, v)
        for i in range(self.tree.path.size):
            v = self.tree.path.items[i]
            self.settled[v] = self.settled[links[v].parent] = self.n_decreases
            weight = links[v].weight - loss
            self.move(v, links[v].parent if weight else NONE, weight)
        return self.prove()

    cdef int prove(self) except -1 nogil:
        """Give every edge a certificate. Only after a decrease can that meet a lighter cut."""
        cdef const Link* links = self.tree.links
        cdef Threshold key
        cdef vertex_t v, parent
        while self.unproved.size:
            key = pop_top(&self.unproved)
            v = vertex_of(key)
            if not self.is_unproved[v] or links[v].weight != key.value:
                continue
            parent = links[v].parent
            if links[parent].parent == NONE:
                # Flows start at the lower end, so a hub is best at the root.
                if links[v].n_children // 2 > links[parent].n_children + 2:
                    self.evert(v, NONE, 0)
                    continue
            if self.router.route(v, key.value, key):
                self.router.store(self.flows)
                self.is_unproved[v] = False
            else:
                push(&self.unproved, key.value, v)
                self.settle(v, key)
            self.router.clear()
            if self.is_exhausted():
                return False
        return True

    cdef inline bint is_border(self, vertex_t v) noexcept nogil:
        return (self.settled[v] == self.n_decreases) != (
            self.settled[self.tree.links[v].parent] == self.n_decreases
        )

    cdef int settle(self, vertex_t v, Threshold key) except -1 nogil:
        """The router has failed at edge `v`: replace the border edge of its branch."""
        cdef const Link* links = self.tree.links
        cdef Py_ssize_t i
        if not self.is_border(v):
            self.router.clear()
            self.tree.find_path(v, self.origin)
            for i in range(self.tree.path.size):
                if self.is_border(self.tree.path.items[i]):
                    v = self.tree.path.items[i]
            if not self.is_border(v) or self.router.route(v, links[v].weight, key):
                with gil:
                    raise AssertionError("a wrong tree edge lies behind a right one")
        cdef bint is_outer = self.settled[v] != self.n_decreases
        self.settled[v] = self.settled[links[v].parent] = self.n_decreases
        return self.split(v, is_outer, not is_outer)
