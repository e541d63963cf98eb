"""The first pieces of a cut tree: the blocks of the graph.

No minimum cut needs edges of two blocks (biconnected components), so the blocks' cut trees together
are a cut tree of the graph. A bridge is its own tree. A *copy* is a vertex within one block: copy v
lies in the block of the edge by which the depth-first search entered v, and copy n + b is the
vertex by which it entered block b.
"""

cimport cython
from libc.stdint cimport int64_t, uint32_t, uint64_t
from libc.stdlib cimport free

from cutclust._native.memory cimport reserve, resize
from cutclust._native.types cimport NONE, arc_t

import numpy as np


cdef struct Visit:
    int32_t time        # from 1; 0 before the search comes
    int32_t low         # the earliest time that an edge from the subtree leads back to
    vertex_t parent
    arc_t next_arc
    arc_t entry         # from the parent
    int32_t block       # of that arc; NONE for a bridge or a root


cdef void search(const Network* network, vertex_t n, Visit* visits, vertex_t* order) noexcept nogil:
    """Depth-first search without a stack. `order` gets the vertices by time."""
    cdef vertex_t root, v, other, time = 0
    cdef arc_t arc
    cdef Visit* visit
    for root in range(n):
        if visits[root].time:
            continue
        order[time] = v = root
        time += 1
        visits[v] = Visit(time, time, NONE, network.first[v], NONE, NONE)
        while v != NONE:
            visit = &visits[v]
            for arc in range(visit.next_arc, network.last[v]):
                other = network.head[arc]
                if visits[other].time == 0:
                    visit.next_arc = arc + 1
                    order[time] = other
                    time += 1
                    visits[other] = Visit(time, time, v, network.first[other], arc, NONE)
                    v = other
                    break
                if other != visit.parent:
                    visit.low = min(visit.low, visits[other].time)
            else:
                v = visit.parent
                if v != NONE:
                    visits[v].low = min(visits[v].low, visit.low)


@cython.final
cdef class Pieces:
    def __dealloc__(self):
        free(self.pieces)
        free(self.labels.items)
        free(self.edges)
        free(self.tree)

    cdef int push(self, Piece piece) except -1 nogil:
        reserve(&self.pieces, &self.capacity, self.size + 1, sizeof(Piece))
        self.pieces[self.size] = piece
        self.size += 1
        return 0

    cdef int push_blocks(self, const Network* network, vertex_t n) except -1:
        """Start with the bridges in the tree and the other blocks on the stack. Needs n > 0."""
        cdef int32_t[:, ::1] visit_memory = np.zeros((n, sizeof(Visit) // 4), dtype=np.int32)
        cdef Visit* visits = <Visit*>&visit_memory[0, 0]
        cdef Py_ssize_t most = <Py_ssize_t>n + n // 2 + 1
        cdef vertex_t[::1] order = np.empty(n, dtype=np.int32)
        cdef vertex_t[::1] entrance = np.empty(n // 2 + 1, dtype=np.int32)  # per block
        cdef weight_t[::1] degrees = np.zeros(most, dtype=np.int64)         # per copy
        cdef int32_t[::1] places = np.empty(most, dtype=np.int32)           # per copy, in `labels`
        cdef uint64_t[::1] keys = np.empty(most, dtype=np.uint64)
        cdef Py_ssize_t i, copy, block, n_copies = 0, n_edges = 0
        cdef vertex_t v, other, parent
        cdef arc_t arc
        with nogil:
            resize(&self.tree, n, sizeof(Edge))
            search(network, n, visits, &order[0])
            for i in range(n):
                v = order[i]
                parent = visits[v].parent
                if parent == NONE:
                    continue
                if visits[v].low > visits[parent].time:
                    self.tree[self.n_tree] = Edge(v, parent, network.capacity[visits[v].entry])
                    self.n_tree += 1
                    continue
                if visits[v].low == visits[parent].time:
                    visits[v].block = self.size
                    entrance[self.size] = parent
                    self.push(Piece(1, 0, 0, 0, 0, NONE))
                else:
                    visits[v].block = visits[parent].block
                self.pieces[visits[v].block].n_nodes += 1
            for v in range(n):
                block = visits[v].block
                if block == NONE:
                    continue
                for arc in range(network.first[v], network.last[v]):
                    other = network.head[arc]
                    if visits[other].time < visits[v].time:
                        copy = other if visits[other].block == block else n + block
                        degrees[v] += network.capacity[arc]
                        degrees[copy] += network.capacity[arc]
                        self.pieces[block].n_edges += 1
                        n_edges += 1
            for copy in range(n + self.size):
                if degrees[copy]:
                    v = copy if copy < n else entrance[copy - n]
                    keys[n_copies] = place_key(degrees[copy], v, copy)
                    n_copies += 1
        np.asarray(keys)[:n_copies].sort()

        cdef int64_t[::1] starts = np.zeros(self.size + 1, dtype=np.int64)  # per block, in `labels`
        cdef int32_t[::1] rows = np.zeros(n_copies + 1, dtype=np.int32)     # per place, in `edges`
        cdef int32_t low, high, filling
        with nogil:
            reserve(&self.labels.items, &self.labels.capacity, n_copies, sizeof(int32_t))
            reserve(&self.edges, &self.edges_capacity, n_edges, sizeof(Edge))
            self.labels.size, self.n_edges = n_copies, n_edges
            for block in range(self.size):
                starts[block + 1] = starts[block] + self.pieces[block].n_nodes
            for i in range(n_copies):
                copy = <uint32_t>keys[i]
                block = visits[copy].block if copy < n else copy - n
                places[copy] = starts[block] + self.pieces[block].n_vertices
                self.pieces[block].n_vertices += 1
                self.labels.items[places[copy]] = copy if copy < n else entrance[block]
            # A counting sort of the edges by their earlier end: count, then fill.
            for filling in range(2):
                for v in range(n):
                    block = visits[v].block
                    if block == NONE:
                        continue
                    for arc in range(network.first[v], network.last[v]):
                        other = network.head[arc]
                        if visits[other].time > visits[v].time:
                            continue
                        copy = other if visits[other].block == block else n + block
                        low, high = min(places[v], places[copy]), max(places[v], places[copy])
                        if filling:
                            self.edges[rows[low]] = Edge(
                                low - starts[block], high - starts[block], network.capacity[arc]
                            )
                        rows[low + 1 - filling] += 1
                if not filling:
                    for i in range(n_copies):
                        rows[i + 1] += rows[i]
        return 0
