"""The tree of nested cut clusterings: at given values of α, or at every breakpoint.

A *piece* is a cluster C seen as a small graph: its vertices are the clusters D of a finer level,
and edges that leave C count as room. Clustering a piece divides it into one piece for each group
that forms, and one with the groups contracted. No edge is in two pieces, so memory is O(n + m).

For the breakpoints, note that C stops being a community no later than at

    λ = max over D of (cut(D) - cut(C)) / (weight(C) - weight(D)),

where every D has become as cheap as C. If no group forms at λ, then C splits there straight into
the D. Otherwise the groups are a level in between, and the search goes on above and below it.

That alone is quadratic where a large cluster sheds a few vertices per level, as on a path. So a
piece that is nearly as large as the one it came from is first divided at a much higher α. Any α
gives true clusters, and the breakpoints still come from the formula alone.
"""

cimport cython
from libc.math cimport sqrt
from libc.stdint cimport int32_t, uint32_t, uint64_t
from libc.stdlib cimport free

from cutclust._core cimport Network, network_of
from cutclust._memory cimport reserve, resize
from cutclust._types cimport NONE, arc_t, vertex_t, weight_t
from cutclust.clustering._rooms cimport DEGREE_LIMIT, Rate, room_at
from cutclust.clustering._static cimport Clusterer

import numpy as np


cdef struct Piece:
    int32_t cluster       # the tree node C; NONE for the whole graph
    vertex_t n
    double top            # no group forms at this α
    bint is_stalled       # hardly smaller than the piece that it came from
    int32_t* node         # per vertex, its tree node
    weight_t* degree      # per vertex, within the piece
    arc_t* first          # n + 1 entries
    vertex_t* head
    arc_t* mate
    weight_t* capacity
    void* memory          # holds all of the above that the piece owns


cdef bint is_greater(uint64_t a, uint64_t b, uint64_t c, uint64_t d) noexcept nogil:
    """a/b > c/d, by their continued fractions where the products could overflow."""
    if (a | b | c | d) == <uint32_t>(a | b | c | d):
        return a * d > c * b
    if a // b != c // d:
        return a // b > c // d
    if a % b == 0 or c % d == 0:
        return a % b != 0
    return is_greater(d, c % d, b, a % b)


cdef weight_t gcd(weight_t a, weight_t b) noexcept nogil:
    while b:
        a, b = b, a % b
    return a


@cython.final
cdef class TreeBuilder:
    """Nodes 0..n-1 are the vertices; each later node is a cluster of several."""

    cdef object graph
    cdef Clusterer clusterer
    cdef Piece whole              # the whole graph, with all that has formed so far contracted
    cdef Piece current
    cdef Piece* stack
    cdef Py_ssize_t n_pieces
    cdef Py_ssize_t stack_capacity

    # Per tree node
    cdef readonly int32_t n_nodes
    cdef int32_t[::1] parent
    cdef vertex_t[::1] representative
    cdef weight_t[::1] cut
    cdef weight_t[::1] weight
    cdef weight_t[:, ::1] split   # the λ at which it splits, in lowest terms; 0/0 if not known

    # Scratch, per vertex of a piece, and `new_arc` per arc
    cdef weight_t[::1] rooms
    cdef vertex_t[::1] group      # numbered 0..n_groups-1
    cdef vertex_t[::1] by_group   # the vertices of group g are by_group[start[g]:start[g + 1]]
    cdef vertex_t[::1] start
    cdef vertex_t[::1] local      # its number in the piece being built
    cdef arc_t[::1] arc_to
    cdef arc_t[::1] inner_arcs    # per group
    cdef int32_t[::1] group_node
    cdef arc_t[::1] new_arc

    def __cinit__(self, graph, weights):
        cdef Py_ssize_t n = graph.n_vertices
        if 2 * n >= 2 ** 31:
            raise OverflowError("a hierarchy is limited to 2**30 vertices")
        self.graph = graph
        self.clusterer = Clusterer()
        self.n_nodes = n
        self.parent = np.full(2 * n, NONE, dtype=np.int32)
        self.representative = np.arange(2 * n, dtype=np.int32)
        self.cut = np.resize(graph._degrees, 2 * n)
        self.weight = np.resize(np.int64(1) if weights is None else weights.units, 2 * n)
        self.split = np.zeros((2 * n, 2), dtype=np.int64)
        self.rooms = np.empty(n + 1, dtype=np.int64)
        (
            self.group, self.by_group, self.start, self.local, self.arc_to, self.inner_arcs,
            self.group_node,
        ) = np.empty((7, n + 2), dtype=np.int32)
        self.new_arc = np.empty(2 * graph.n_edges, dtype=np.int32)

        cdef Network network = network_of(graph, 1, 0, None)
        cdef vertex_t v
        allocate(&self.whole, NONE, n, 0, graph._max_degree)
        self.whole.first, self.whole.head = <arc_t*>network.first, <vertex_t*>network.head
        self.whole.mate, self.whole.capacity = <arc_t*>network.mate, <weight_t*>network.capacity
        for v in range(n):
            self.whole.node[v], self.whole.degree[v] = v, self.cut[v]

    def __dealloc__(self):
        cdef Py_ssize_t i
        for i in range(self.n_pieces):
            free(self.stack[i].memory)
        free(self.stack)
        free(self.whole.memory)
        free(self.current.memory)

    def coarsen(self, rate):
        """Add the clusters that form at a rate below all earlier ones."""
        cdef Rate given = Rate(rate.scale, rate.exact, rate.approximate)
        cdef vertex_t n_groups
        with nogil:
            n_groups = self.find_groups(&self.whole, given)
            if n_groups < self.whole.n:
                self.contract(&self.whole, n_groups)

    def complete(self, weight_t largest_scale, bint may_round):
        """Add every coarser cluster, and where it splits. False if that would overflow."""
        cdef bint fits = True
        with nogil:
            self.set_groups_aside(&self.whole, self.find_groups(&self.whole, Rate(1, 0, 0)))
            while fits and self.n_pieces:
                free(self.current.memory)
                self.n_pieces -= 1
                self.current = self.stack[self.n_pieces]
                fits = self.find_split(&self.current, largest_scale, may_round)
        return fits

    def result(self):
        """Per node its parent, representative and split; and the flows and arc scans."""
        return (
            np.asarray(self.parent)[:self.n_nodes],
            np.asarray(self.representative)[:self.n_nodes],
            np.asarray(self.split)[:self.n_nodes],
            (self.clusterer.solver.work.flows, self.clusterer.solver.work.arc_scans),
        )

    cdef int find_split(self, Piece* piece, weight_t largest_scale, bint may_round) except -1 nogil:
        """Divide the piece until only the children of its cluster are left. 0 on overflow."""
        cdef weight_t above, below, probe
        cdef double alpha
        while True:
            self.propose_split(piece)
            if piece.n == 2:
                return 1
            above, below = self.split[piece.cluster, 0], self.split[piece.cluster, 1]
            alpha = <double>above / below
            if piece.is_stalled:
                piece.is_stalled = False
                probe = <weight_t>(sqrt(alpha * piece.top) * largest_scale)
                if is_greater(probe, largest_scale, above, below):
                    self.divide(piece, Rate(largest_scale, probe, 0), sqrt(alpha * piece.top))
            elif below <= largest_scale:
                if not self.divide(piece, Rate(below, above, 0), alpha):
                    return 1
            elif not may_round:
                return 0
            elif not self.divide(piece, Rate(largest_scale, 0, alpha * largest_scale), alpha):
                return 1

    cdef int divide(self, Piece* piece, Rate rate, double alpha) except -1 nogil:
        """Set aside and contract the groups that form at a rate. Returns whether there were any."""
        cdef vertex_t n_groups = self.find_groups(piece, rate)
        cdef bint has_groups = n_groups < piece.n
        if has_groups:
            self.set_groups_aside(piece, n_groups)
            self.contract(piece, n_groups)
        piece.top = alpha
        return has_groups

    cdef void propose_split(self, const Piece* piece) noexcept nogil:
        """Set the cluster's split to λ. The child that gives λ is the last to leave it."""
        cdef int32_t child, cluster = piece.cluster
        cdef weight_t above, below, best_above = 0, best_below = 1
        cdef vertex_t v
        for v in range(piece.n):
            child = piece.node[v]
            above = self.cut[child] - self.cut[cluster]
            below = self.weight[cluster] - self.weight[child]
            if above > 0 and below > 0 and is_greater(above, below, best_above, best_below):
                best_above, best_below = above, below
                self.representative[cluster] = self.representative[child]
        below = gcd(best_above, best_below)
        self.split[cluster, 0], self.split[cluster, 1] = best_above // below, best_below // below

    cdef vertex_t find_groups(self, const Piece* piece, Rate rate) except -1 nogil:
        """Cluster a piece, make a tree node of each group of several, and count the groups."""
        cdef vertex_t v, g, n_groups = 0
        cdef int32_t node
        for v in range(piece.n):
            node = piece.node[v]
            self.rooms[v] = min(
                room_at(rate, self.weight[node]) + (self.cut[node] - piece.degree[v]) * rate.scale,
                DEGREE_LIMIT,
            )
        self.clusterer.run(
            Network(
                piece.first, piece.first + 1, piece.head, piece.mate, piece.capacity, rate.scale,
                &self.rooms[0], 0, NULL, False,
            ),
            piece.n,
            piece.degree,
        )
        cdef const vertex_t* owner = self.clusterer.owner
        for v in range(piece.n):
            if owner[v] == v:
                self.group[v] = n_groups
                self.group_node[n_groups] = piece.node[v]
                self.start[n_groups + 2] = 0
                n_groups += 1
        if n_groups == piece.n:
            return n_groups

        self.start[0] = self.start[1] = 0
        for v in range(piece.n):
            self.group[v] = self.group[owner[v]]
            self.start[self.group[v] + 2] += 1
        for g in range(n_groups):
            self.start[g + 2] += self.start[g + 1]
        for v in range(piece.n):
            self.by_group[self.start[self.group[v] + 1]] = v
            self.start[self.group[v] + 1] += 1
        for g in range(n_groups):
            self.inner_arcs[g] = 0
            if self.start[g + 1] - self.start[g] > 1:
                self.add_node(piece, g)
        return n_groups

    cdef void add_node(self, const Piece* piece, vertex_t g) noexcept nogil:
        cdef int32_t child, node = self.n_nodes
        cdef vertex_t i, v
        cdef arc_t arc
        cdef weight_t cut
        self.n_nodes += 1
        self.parent[node] = piece.cluster
        self.representative[node] = self.representative[self.group_node[g]]
        self.group_node[g] = node
        self.cut[node] = self.weight[node] = 0
        for i in range(self.start[g], self.start[g + 1]):
            v = self.by_group[i]
            child = piece.node[v]
            cut = self.cut[child]
            for arc in range(piece.first[v], piece.first[v + 1]):
                if self.group[piece.head[arc]] == g:
                    cut -= piece.capacity[arc]
                    self.inner_arcs[g] += 1
            self.parent[child] = node
            self.cut[node] += cut
            self.weight[node] += self.weight[child]

    cdef int set_groups_aside(self, const Piece* piece, vertex_t n_groups) except -1 nogil:
        """Push the inside of each group of several onto the stack."""
        cdef vertex_t g, i, v, size
        cdef arc_t arc, count
        cdef Piece* inside
        for g in range(n_groups if n_groups < piece.n else 0):
            size = self.start[g + 1] - self.start[g]
            if size == 1:
                continue
            reserve(&self.stack, &self.stack_capacity, self.n_pieces + 1, sizeof(Piece))
            inside = &self.stack[self.n_pieces]
            allocate(inside, self.group_node[g], size, self.inner_arcs[g], piece.top)
            inside.is_stalled = piece.cluster != NONE and size > 32 + piece.n * 0.75
            self.n_pieces += 1
            for i in range(size):
                self.local[self.by_group[self.start[g] + i]] = i
            count = 0
            for i in range(size):
                v = self.by_group[self.start[g] + i]
                inside.node[i], inside.first[i], inside.degree[i] = piece.node[v], count, 0
                for arc in range(piece.first[v], piece.first[v + 1]):
                    if self.group[piece.head[arc]] == g:
                        inside.head[count] = self.local[piece.head[arc]]
                        inside.capacity[count] = piece.capacity[arc]
                        inside.mate[count] = piece.mate[arc]
                        inside.degree[i] += piece.capacity[arc]
                        self.new_arc[arc] = count
                        count += 1
            self.finish(inside, count)
        return 0

    cdef int contract(self, Piece* piece, vertex_t n_groups) except -1 nogil:
        """Replace the piece by one whose vertices are its groups."""
        cdef Piece outer
        cdef vertex_t g, i, v, other
        cdef arc_t arc, count = piece.first[piece.n]
        for g in range(n_groups):
            count -= self.inner_arcs[g]
            self.arc_to[g] = NONE
        allocate(&outer, piece.cluster, n_groups, count, piece.top)
        count = 0
        for g in range(n_groups):
            outer.node[g], outer.first[g], outer.degree[g] = self.group_node[g], count, 0
            for i in range(self.start[g], self.start[g + 1]):
                v = self.by_group[i]
                for arc in range(piece.first[v], piece.first[v + 1]):
                    other = self.group[piece.head[arc]]
                    if other == g:
                        continue
                    if self.arc_to[other] < outer.first[g]:
                        self.arc_to[other] = count
                        outer.head[count], outer.capacity[count] = other, 0
                        outer.mate[count] = piece.mate[arc]
                        count += 1
                    self.new_arc[arc] = self.arc_to[other]
                    outer.capacity[self.arc_to[other]] += piece.capacity[arc]
                    outer.degree[g] += piece.capacity[arc]
        self.finish(&outer, count)
        free(piece.memory)
        piece[0] = outer
        return 0

    cdef void finish(self, Piece* piece, arc_t n_arcs) noexcept nogil:
        """Close the last row, and turn the mates from old arcs into new ones."""
        cdef arc_t arc
        piece.first[piece.n] = n_arcs
        for arc in range(n_arcs):
            piece.mate[arc] = self.new_arc[piece.mate[arc]]


cdef int allocate(
    Piece* piece, int32_t cluster, Py_ssize_t n, Py_ssize_t n_arcs, double top
) except -1 nogil:
    piece.memory = NULL
    resize(&piece.memory, 2 * (n + n_arcs) + 1, sizeof(weight_t))
    piece.cluster, piece.n, piece.top, piece.is_stalled = cluster, n, top, False
    piece.degree = <weight_t*>piece.memory
    piece.capacity = piece.degree + n
    piece.node = <int32_t*>(piece.capacity + n_arcs)
    piece.first = piece.node + n
    piece.head = piece.first + n + 1
    piece.mate = piece.head + n_arcs
    return 0
