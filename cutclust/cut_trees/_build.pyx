"""A cut tree from local flows toward a pivot.

`Finder` gives the largest cheapest sets with respect to the pivot. They can all be cut off at once,
each by a tree edge at the pivot.

A cheapest set with several vertices becomes a piece of its own, in which all the rest is contracted
into one node, the *stub* of that tree edge. A stub is never a source. It goes along with whichever
side it falls on, and the tree edge ends at the last vertex that it stays with.

The tree is that of Gomory and Hu (1961).
"""

cimport cython
from libc.stdint cimport int32_t
from libc.stdlib cimport free
from libc.string cimport memcpy, memset

from cutclust._core cimport Solver, network_of
from cutclust._native.memory cimport append, reserve, resize
from cutclust._native.types cimport NONE, arc_t, weight_t
from cutclust.cut_trees._blocks cimport Edge, Piece, Pieces
from cutclust.cut_trees._finder cimport Finder

import numpy as np

cdef enum:
    STALLS = 2  # after this many splits that hardly shrink a piece, its pivot is drawn by lot


@cython.final
cdef class Builder:
    cdef Solver solver
    cdef Pieces stack
    cdef Finder finder

    # The piece at hand
    cdef Piece piece
    cdef vertex_t former_pivot    # if the present one was drawn by lot; else NONE
    cdef Py_ssize_t node_capacity
    cdef int32_t* label           # as in `Pieces.labels`
    cdef arc_t* first             # one more than nodes; the earlier neighbours come first in a row
    cdef const weight_t* strength  # these two are the finder's
    cdef const vertex_t* owner
    cdef vertex_t* members        # per source, the first node that it owns
    cdef vertex_t* next_member
    cdef vertex_t* number         # scratch
    cdef Py_ssize_t arc_capacity
    cdef vertex_t* head
    cdef arc_t* mate
    cdef weight_t* weight

    def __cinit__(self):
        self.solver = Solver()
        self.finder = Finder(self.solver, self.solver.patience)
        self.stack = Pieces()

    def __dealloc__(self):
        free(self.label)
        free(self.first)
        free(self.members)
        free(self.next_member)
        free(self.number)
        free(self.head)
        free(self.mate)
        free(self.weight)

    cdef int run(self) except -1 nogil:
        while self.stack.size:
            self.take_piece()
            self.find_communities()
            self.split()
        return 0

    cdef int fit(self, Py_ssize_t n, Py_ssize_t n_arcs) except -1 nogil:
        if n > self.node_capacity:
            resize(&self.label, n, sizeof(int32_t))
            resize(&self.first, n + 1, sizeof(arc_t))
            resize(&self.members, n, sizeof(vertex_t))
            resize(&self.next_member, n, sizeof(vertex_t))
            resize(&self.number, n, sizeof(vertex_t))
            self.node_capacity = n
        if n_arcs > self.arc_capacity:
            resize(&self.head, n_arcs, sizeof(vertex_t))
            resize(&self.mate, n_arcs, sizeof(arc_t))
            resize(&self.weight, n_arcs, sizeof(weight_t))
            self.arc_capacity = n_arcs
        return 0

    cdef int take_piece(self) except -1 nogil:
        """Move the top of the stack into the solver's network."""
        self.stack.size -= 1
        cdef Piece piece = self.stack.pieces[self.stack.size]
        self.piece = piece
        self.fit(piece.n_nodes, 2 * piece.n_edges)
        self.stack.labels.size -= piece.n_nodes
        self.stack.n_edges -= piece.n_edges
        memcpy(
            self.label, self.stack.labels.items + self.stack.labels.size,
            piece.n_nodes * sizeof(int32_t),
        )
        cdef const Edge* edges = self.stack.edges + self.stack.n_edges
        cdef arc_t* first = self.first
        cdef arc_t* cursor = self.number
        cdef arc_t arc, back
        cdef Py_ssize_t i
        memset(first, 0, (piece.n_nodes + 1) * sizeof(arc_t))
        for i in range(piece.n_edges):
            first[edges[i].u + 1] += 1
            first[edges[i].v + 1] += 1
        for i in range(piece.n_nodes):
            first[i + 1] += first[i]
            cursor[i] = first[i]
        for i in range(piece.n_edges):
            arc, back = cursor[edges[i].u], cursor[edges[i].v]
            cursor[edges[i].u], cursor[edges[i].v] = arc + 1, back + 1
            self.head[arc], self.head[back] = edges[i].v, edges[i].u
            self.mate[arc], self.mate[back] = back, arc
            self.weight[arc] = self.weight[back] = edges[i].weight
        self.solver.work.arc_scans += 2 * piece.n_edges
        return 0

    cdef int find_communities(self) except -1 nogil:
        cdef Piece* piece = &self.piece
        self.former_pivot = NONE
        if piece.stalls >= STALLS:
            self.former_pivot, piece.pivot = piece.pivot, self.finder.draw(piece.n_vertices)
            piece.stalls, piece.outside = 0, NONE
        cdef Network network = Network(
            self.first, self.first + 1, self.head, self.mate, self.weight, 1, NULL, 0, NULL
        )
        self.finder.serve(network, piece.n_nodes, piece.n_vertices)
        self.finder.reset(piece.pivot, piece.outside)
        self.finder.run(self.former_pivot == NONE)
        piece.pivot, self.strength, self.owner = (
            self.finder.pivot, self.finder.strength, self.finder.owner
        )
        return 0

    cdef int split(self) except -1 nogil:
        """Give each largest cheapest set its tree edge, and push those that are not finished."""
        cdef Edge* tree = self.stack.tree
        cdef vertex_t v, source, second, pivot = self.piece.pivot
        for v in range(self.piece.n_vertices):
            self.members[v] = NONE
        for v in range(self.piece.n_nodes - 1, -1, -1):
            self.next_member[v] = self.members[self.owner[v]]
            self.members[self.owner[v]] = v
        for source in range(self.piece.n_vertices):
            if self.owner[source] != source:
                continue
            if source != pivot:
                tree[self.stack.n_tree] = Edge(
                    self.label[source], self.label[pivot], self.strength[source]
                )
                self.stack.n_tree += 1
            v = second = self.next_member[self.members[source]]
            if second != NONE and second < self.piece.n_vertices:
                self.push_community(source, self.stack.n_tree - 1)
                continue
            while v != NONE:
                tree[~self.label[v]].u = self.label[source]
                v = self.next_member[v]
        return 0

    cdef int push_community(self, vertex_t source, int32_t tree_edge) except -1 nogil:
        cdef Piece part = Piece(0, 0, 0, 0, 0, self.strength[source])
        cdef Py_ssize_t count = self.stack.n_edges
        cdef vertex_t other, v = self.members[source]
        cdef weight_t outward
        cdef arc_t arc
        cdef Edge* edges
        while v != NONE:
            self.number[v] = part.n_nodes
            part.n_nodes += 1
            part.n_vertices += v < self.piece.n_vertices
            count += self.first[v + 1] - self.first[v]
            append(&self.stack.labels, self.label[v])
            v = self.next_member[v]
        append(&self.stack.labels, ~tree_edge)
        reserve(&self.stack.edges, &self.stack.edges_capacity, count, sizeof(Edge))
        edges = self.stack.edges + self.stack.n_edges
        v = self.members[source]
        while v != NONE:
            outward = 0
            for arc in range(self.first[v], self.first[v + 1]):
                other = self.head[arc]
                if self.owner[other] != source:
                    outward += self.weight[arc]
                elif other > v:
                    edges[part.n_edges] = Edge(self.number[v], self.number[other], self.weight[arc])
                    part.n_edges += 1
            if outward:
                edges[part.n_edges] = Edge(self.number[v], part.n_nodes, outward)
                part.n_edges += 1
            v = self.next_member[v]
        self.stack.n_edges += part.n_edges
        part.n_nodes += 1
        part.pivot = self.number[source]
        if part.n_vertices > self.piece.n_vertices - self.piece.n_vertices // 8:
            part.stalls = self.piece.stalls + 1
            # Each stall has found a better connected pivot, which a failed lot must not undo.
            if self.former_pivot != NONE and self.owner[self.former_pivot] == source:
                part.pivot, part.outside = self.number[self.former_pivot], NONE
        return self.stack.push(part)


cdef tuple rooted(const Edge* edges, Py_ssize_t n_edges, vertex_t n):
    """Each vertex's parent and the weight to it. A root is where most edges of its tree meet."""
    cdef vertex_t[::1] parents = np.zeros(n, dtype=np.int32)
    cdef weight_t[::1] weights = np.zeros(n, dtype=np.int64)
    cdef int32_t[::1] left = np.zeros(n, dtype=np.int32)
    cdef vertex_t[::1] hubs = np.arange(n, dtype=np.int32)
    cdef Py_ssize_t i
    cdef vertex_t v, parent, below
    cdef weight_t weight
    with nogil:
        # With its edges combined by XOR, a vertex shows the last one once the others are gone.
        for i in range(n_edges):
            parents[edges[i].u] ^= edges[i].v
            parents[edges[i].v] ^= edges[i].u
            weights[edges[i].u] ^= edges[i].weight
            weights[edges[i].v] ^= edges[i].weight
            left[edges[i].u] += 1
            left[edges[i].v] += 1
    cdef const int32_t[::1] counts = np.array(left)
    with nogil:
        for i in range(n):
            v = i
            while left[v] == 1:
                parent, left[v] = parents[v], NONE
                parents[parent] ^= v
                weights[parent] ^= weights[v]
                left[parent] -= 1
                if counts[hubs[v]] > counts[hubs[parent]]:
                    hubs[parent] = hubs[v]
                v = parent
        for i in range(n):
            if left[i] == 0:
                parents[i], v, below, weight = NONE, hubs[i], NONE, 0
                while v != NONE:
                    parent = parents[v]
                    parents[v], below = below, v
                    weights[v], weight = weight, weights[v]
                    v = parent
    return np.asarray(parents), np.asarray(weights)


cdef tuple build_tree(const Network* network, vertex_t n, Work* work):
    """(parents, weights) of a cut tree, with NONE and 0 at the roots. Adds to `work`."""
    cdef Builder builder = Builder()
    if n:
        builder.stack.push_blocks(network, n)
        with nogil:
            builder.run()
    work.flows += builder.solver.work.flows
    work.arc_scans += builder.solver.work.arc_scans
    return rooted(builder.stack.tree, builder.stack.n_tree, n)


def build(csr):
    """Return the parents, the weights, the number of flows and the number of arc scans."""
    cdef Network network = network_of(csr, 1, 0, None)
    cdef Work work = Work(0, 0)
    parents, weights = build_tree(&network, csr.n_vertices, &work)
    return parents, weights, work.flows, work.arc_scans
