"""The one cut tree of Gusfield's method (1990) that always takes the largest source side.

That is the tree of NetworkX. All vertices start as children of the first. Each other one, s, is
then cut from its parent t, and takes over the children of t that lie on its side.

Any cut tree of the graph makes these cuts local. It tells their value, and a vertex that is tied to
t by more than that lies on t's side of every one. So does a vertex that was cut from t before, with
the same value: otherwise its side would have held s. Flow from s ends at all of these.
"""

cimport cython
from libc.stdint cimport int32_t, int64_t
from libc.stdlib cimport free

from cutclust._native.memory cimport IntList, append, extend, pop, resize
from cutclust._native.system cimport poll_when
from cutclust._native.types cimport NONE, arc_t, vertex_t, weight_t
from cutclust.cut_trees._index cimport Index

import numpy as np

cdef enum Side:
    OPEN
    INSIDE
    OUTSIDE


cdef struct Node:
    vertex_t parent
    vertex_t child      # the first
    vertex_t next       # sibling
    vertex_t previous
    int32_t strangers   # children from other components
    vertex_t cut_from   # the t of its own turn, or NONE
    vertex_t turn       # the s for which `side` holds
    Side side
    int64_t search      # the last that met it
    arc_t way           # on which that came


@cython.final
cdef class Gusfield:
    cdef const arc_t[::1] first
    cdef const vertex_t[::1] heads
    cdef const arc_t[::1] mates
    cdef const weight_t[::1] weights
    cdef const weight_t[::1] degrees
    cdef Index index
    cdef Node* nodes
    cdef weight_t* flows    # per arc, net
    cdef vertex_t* queue
    cdef IntList used       # arcs with flow
    cdef IntList inside
    cdef vertex_t source
    cdef vertex_t target
    cdef weight_t value
    cdef int64_t n_searches
    cdef int64_t scans
    cdef int64_t next_poll

    def __dealloc__(self):
        free(self.nodes)
        free(self.flows)
        free(self.queue)
        free(self.used.items)
        free(self.inside.items)

    cdef int take_turn(self, vertex_t s) except -1 nogil:
        cdef Node* nodes = self.nodes
        cdef vertex_t v, after, t = nodes[s].parent
        cdef Py_ssize_t i
        self.source, self.target, self.value = s, t, self.index.lightest(s, t, &v)
        cdef bint is_local = 0 < self.value < self.degrees[t]
        if is_local:
            self.find_side()
        if is_local and not nodes[t].strangers:
            for i in range(self.inside.size):
                if self.inside.items[i] != s and nodes[self.inside.items[i]].parent == t:
                    self.hang(self.inside.items[i], s)
        else:
            v = nodes[t].child
            while v != NONE:
                after = nodes[v].next
                if v != s and self.is_inside(v):
                    self.hang(v, s)
                v = after
                self.scans += 1
        if nodes[t].parent != NONE and self.is_inside(nodes[t].parent):
            self.hang(s, nodes[t].parent)
            self.hang(t, s)
        nodes[s].cut_from = t
        return poll_when(self.scans + s, &self.next_poll)

    cdef inline bint are_apart(self, vertex_t u, vertex_t v) noexcept nogil:
        return self.index.places[u].root != self.index.places[v].root

    cdef bint is_inside(self, vertex_t v) noexcept nogil:
        """Of a vertex other than t. If t alone is a minimum cut, all of them are."""
        if self.are_apart(v, self.target) or self.value == self.degrees[self.target]:
            return True
        return self.nodes[v].turn == self.source and self.nodes[v].side == INSIDE

    cdef void hang(self, vertex_t v, vertex_t parent) noexcept nogil:
        cdef Node* nodes = self.nodes
        cdef Node* node = &nodes[v]
        if node.parent != NONE:
            nodes[node.parent].strangers -= self.are_apart(v, node.parent)
            if node.previous == NONE:
                nodes[node.parent].child = node.next
            else:
                nodes[node.previous].next = node.next
            if node.next != NONE:
                nodes[node.next].previous = node.previous
        node.parent, node.previous, node.next = parent, NONE, nodes[parent].child
        if node.next != NONE:
            nodes[node.next].previous = v
        nodes[parent].child = v
        nodes[parent].strangers += self.are_apart(v, parent)

    cdef inline Side side_of(self, vertex_t v) noexcept nogil:
        cdef Node* node = &self.nodes[v]
        cdef weight_t enough = self.value + (node.cut_from != self.target)
        cdef vertex_t meeting
        if node.turn != self.source:
            node.turn, node.side = self.source, OPEN
            if self.degrees[v] >= enough:
                if self.index.lightest(v, self.target, &meeting) >= enough:
                    node.side = OUTSIDE
        return node.side

    cdef int find_side(self) except -1 nogil:
        """Fill `inside` with what cannot reach t once the flow is maximum. That is connected."""
        cdef weight_t missing = self.value
        cdef Py_ssize_t done = 0
        cdef vertex_t v
        cdef arc_t arc
        self.side_of(self.source)
        while missing:
            missing -= self.search(self.source, missing)
        self.inside.size = 0
        self.search(self.source, 0)
        while done < self.inside.size:
            v = self.inside.items[done]
            for arc in range(self.first[v], self.first[v + 1]):
                if self.side_of(self.heads[arc]) == OPEN:
                    self.search(self.heads[arc], 0)
            done += 1
        while self.used.size:
            arc = pop(&self.used)
            self.flows[arc] = self.flows[self.mates[arc]] = 0
        return 0

    cdef weight_t search(self, vertex_t start, weight_t wanted) except -1 nogil:
        """Send up to `wanted` outside, and return how much. With 0, find the side of `start`."""
        cdef Node* nodes = self.nodes
        cdef Py_ssize_t done = 0, size = 1
        cdef weight_t room, amount, sent = 0
        cdef vertex_t v, w
        cdef arc_t arc
        cdef Side side
        self.n_searches += 1
        self.queue[0], nodes[start].search = start, self.n_searches
        while done < size and (sent < wanted or not wanted):
            v = self.queue[done]
            done += 1
            room = self.narrow(start, v, wanted - sent) if wanted else 1
            arc = self.first[v]
            while room and arc < self.first[v + 1]:
                w = self.heads[arc]
                if nodes[w].search != self.n_searches and self.flows[arc] < self.weights[arc]:
                    side, nodes[w].way = self.side_of(w), arc
                    if side == OPEN:
                        nodes[w].search, self.queue[size] = self.n_searches, w
                        size += 1
                    elif side == OUTSIDE and wanted:
                        amount = self.send(start, w, min(room, self.weights[arc] - self.flows[arc]))
                        room, sent = room - amount, sent + amount
                    elif side == OUTSIDE:
                        while w != start:
                            w = self.heads[self.mates[nodes[w].way]]
                            nodes[w].side = OUTSIDE
                        return 0
                arc += 1
            self.scans += arc - self.first[v] + 1
        for done in range(0 if wanted else size):
            nodes[self.queue[done]].side = INSIDE
            append(&self.inside, self.queue[done])
        poll_when(self.scans + self.source, &self.next_poll)
        return sent

    cdef inline weight_t narrow(self, vertex_t start, vertex_t v, weight_t amount) noexcept nogil:
        cdef arc_t arc
        while v != start and amount:
            arc = self.nodes[v].way
            amount = min(amount, self.weights[arc] - self.flows[arc])
            v = self.heads[self.mates[arc]]
        return amount

    cdef inline weight_t send(self, vertex_t start, vertex_t v, weight_t amount) except -1 nogil:
        cdef arc_t arc
        while v != start:
            arc = self.nodes[v].way
            if not self.flows[arc]:
                append(&self.used, arc)
            self.flows[arc] += amount
            self.flows[self.mates[arc]] -= amount
            v = self.heads[self.mates[arc]]
        return amount


def gusfield_parents(csr, Index index not None):
    """From a graph with a vertex, and the index of a cut tree of it. The first has no parent."""
    cdef Gusfield self = Gusfield()
    cdef Py_ssize_t v, n = csr.n_vertices
    cdef vertex_t[::1] parents = np.empty(n, dtype=np.int32)
    self.first, self.heads, self.mates = csr.indptr, csr.heads, csr.mates
    self.weights, self.degrees, self.index = csr.weights, csr.degrees, index
    resize(&self.nodes, n, sizeof(Node))
    resize(&self.queue, n, sizeof(vertex_t))
    extend(&self.flows, 0, self.heads.shape[0], sizeof(weight_t), 0)
    with nogil:
        for v in range(n):
            self.nodes[v] = Node(NONE, NONE, NONE, NONE, 0, NONE, NONE, OPEN, 0, NONE)
        for v in range(1, n):
            self.hang(v, 0)
        for v in range(1, n):
            self.take_turn(v)
        for v in range(n):
            parents[v] = self.nodes[v].parent
    return np.asarray(parents)
