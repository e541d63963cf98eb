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
from libc.stdint cimport int32_t, int64_t, uint32_t, uint64_t
from libc.stdlib cimport free

from cutclust._core cimport Network, network_of
from cutclust._exact.rooms cimport DEGREE_LIMIT, Rate, room_at
from cutclust._native.memory cimport resize
from cutclust._native.system cimport fetch_add, load, nap, poll_at, poll_signals
from cutclust._native.types cimport NONE, arc_t, vertex_t, weight_t
from cutclust.clustering._static cimport Clusterer
from cutclust.clustering.hierarchy._pile cimport Piece, Pile, allocate

import numpy as np

from cutclust._utils.threads import helping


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
cdef class Tree:
    """What the threads share. Nodes 0..n-1 are the vertices; each later one is a larger cluster."""

    cdef Pile pile
    cdef weight_t largest_scale
    cdef bint may_round
    cdef list crew                # one Clusterer per thread
    cdef void** borrowed          # the same, for use without the GIL
    cdef Py_ssize_t n_threads

    # Per node. A thread writes only to its piece's cluster, and to the parents of its vertices.
    cdef int32_t[::1] parent
    cdef vertex_t[::1] founder    # a representative at the α at which the node was found
    cdef vertex_t[::1] representative
    cdef weight_t[::1] cut
    cdef weight_t[::1] weight
    cdef weight_t[:, ::1] split   # the λ at which it splits, in lowest terms; 0/0 if not known
    cdef char[64] apart
    cdef int64_t n_nodes

    def __cinit__(self, csr, weights, Py_ssize_t n_threads):
        cdef Py_ssize_t i, n = csr.n_vertices
        if 2 * n >= 2 ** 31:
            raise OverflowError("a hierarchy is limited to 2**30 vertices")
        self.pile = Pile()
        self.crew = [Clusterer() for _ in range(n_threads)]
        resize(&self.borrowed, n_threads, sizeof(void*))
        for i in range(n_threads):
            (<Clusterer>self.crew[i]).takes_help = n_threads > 1
            self.borrowed[i] = <void*>self.crew[i]
        self.n_threads = n_threads
        self.n_nodes = n
        self.parent = np.full(2 * n, NONE, dtype=np.int32)
        self.founder = np.arange(2 * n, dtype=np.int32)
        self.representative = np.arange(2 * n, dtype=np.int32)
        self.cut = np.resize(csr.degrees, 2 * n)
        self.weight = np.resize(np.int64(1) if weights is None else weights.units, 2 * n)
        self.split = np.zeros((2 * n, 2), dtype=np.int64)

    def __dealloc__(self):
        free(self.borrowed)

    def dismiss(self):
        for clusterer in self.crew:
            clusterer.dismiss()


@cython.final
cdef class Divider:
    """One thread's work on pieces."""

    cdef Tree tree
    cdef Clusterer clusterer
    cdef Piece current
    cdef Piece fresh              # the one being built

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

    def __cinit__(self, csr, Tree tree, Clusterer clusterer):
        cdef Py_ssize_t n = csr.n_vertices
        self.tree, self.clusterer = tree, clusterer
        self.rooms = np.empty(n + 1, dtype=np.int64)
        (
            self.group, self.by_group, self.start, self.local, self.arc_to, self.inner_arcs,
            self.group_node,
        ) = np.empty((7, n + 2), dtype=np.int32)
        self.new_arc = np.empty(2 * csr.n_edges, dtype=np.int32)

    def __dealloc__(self):
        free(self.current.memory)
        free(self.fresh.memory)

    def serve(self):
        with nogil:
            self.work(False)

    cdef int work(self, bint until_done) except -1 nogil:
        """Help another thread with its piece, which may hold up all else, or take one."""
        cdef Py_ssize_t i
        cdef int64_t naps = 0
        while not load(&self.clusterer.is_dismissed):
            for i in range(self.tree.n_threads):
                (<Clusterer>self.tree.borrowed[i]).help(self.clusterer.solver)
            if self.tree.pile.take(&self.current):
                self.find_split(&self.current)
                fetch_add(&self.tree.pile.n_unfinished, -1)
            elif until_done and not load(&self.tree.pile.n_unfinished):
                break
            else:
                nap(20)
                naps += 1
                if until_done and naps % 256 == 0:
                    poll_signals()
        return 0

    cdef int find_split(self, Piece* piece) except -1 nogil:
        """Divide the piece until only the children of its cluster are left."""
        cdef weight_t above, below, probe, largest_scale = self.tree.largest_scale
        cdef double alpha
        while True:
            self.propose_split(piece)
            if piece.n == 2:
                return 0
            above, below = self.tree.split[piece.cluster, 0], self.tree.split[piece.cluster, 1]
            alpha = <double>above / below
            if piece.is_stalled:
                piece.is_stalled = False
                probe = <weight_t>(sqrt(alpha * piece.top) * largest_scale)
                if is_greater(probe, largest_scale, above, below):
                    self.divide(piece, Rate(largest_scale, probe, 0), sqrt(alpha * piece.top))
            elif below <= largest_scale:
                if not self.divide(piece, Rate(below, above, 0), alpha):
                    return 0
            elif not self.tree.may_round:
                with gil:
                    raise OverflowError(
                        "the weights are too large for exact breakpoints: a weighted degree times "
                        "the total vertex weight would pass 2**60; divide the weights by a "
                        "constant, or give alphas"
                    )
            elif not self.divide(piece, Rate(largest_scale, 0, alpha * largest_scale), alpha):
                return 0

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
            above = self.tree.cut[child] - self.tree.cut[cluster]
            below = self.tree.weight[cluster] - self.tree.weight[child]
            if above > 0 and below > 0 and is_greater(above, below, best_above, best_below):
                best_above, best_below = above, below
                self.tree.representative[cluster] = self.tree.founder[child]
        below = gcd(best_above, best_below)
        self.tree.split[cluster, 0] = best_above // below
        self.tree.split[cluster, 1] = best_below // below

    cdef vertex_t find_groups(self, const Piece* piece, Rate rate) except -1 nogil:
        """Cluster a piece, make a tree node of each group of several, and count the groups."""
        cdef vertex_t v, g, n_groups = 0
        cdef int32_t node
        cdef weight_t leaving
        for v in range(piece.n):
            node = piece.node[v]
            leaving = (self.tree.cut[node] - piece.degree[v]) * rate.scale
            self.rooms[v] = min(room_at(rate, self.tree.weight[node]) + leaving, DEGREE_LIMIT)
        self.clusterer.run(
            Network(
                piece.first, piece.first + 1, piece.head, piece.mate, piece.capacity, rate.scale,
                &self.rooms[0], 0, NULL,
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

    cdef int add_node(self, const Piece* piece, vertex_t g) except -1 nogil:
        cdef int32_t child, node = fetch_add(&self.tree.n_nodes, 1)
        cdef vertex_t i, v
        cdef arc_t arc
        cdef weight_t cut
        self.tree.parent[node] = piece.cluster
        v = self.tree.founder[self.group_node[g]]
        self.tree.founder[node] = self.tree.representative[node] = v
        self.group_node[g] = node
        self.tree.cut[node] = self.tree.weight[node] = 0
        for i in range(self.start[g], self.start[g + 1]):
            poll_at(i)
            v = self.by_group[i]
            child = piece.node[v]
            cut = self.tree.cut[child]
            for arc in range(piece.first[v], piece.first[v + 1]):
                if self.group[piece.head[arc]] == g:
                    cut -= piece.capacity[arc]
                    self.inner_arcs[g] += 1
            self.tree.parent[child] = node
            self.tree.cut[node] += cut
            self.tree.weight[node] += self.tree.weight[child]
        return 0

    cdef int set_groups_aside(self, const Piece* piece, vertex_t n_groups) except -1 nogil:
        """Push the inside of each group of several onto the pile."""
        cdef vertex_t g, i, v, size
        cdef arc_t arc, count
        cdef Piece* inside = &self.fresh
        for g in range(n_groups if n_groups < piece.n else 0):
            size = self.start[g + 1] - self.start[g]
            if size == 1:
                continue
            allocate(inside, self.group_node[g], size, self.inner_arcs[g], piece.top)
            inside.is_stalled = piece.cluster != NONE and size > 32 + piece.n * 0.75
            for i in range(size):
                self.local[self.by_group[self.start[g] + i]] = i
            count = 0
            for i in range(size):
                poll_at(self.start[g] + i)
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
            self.tree.pile.put(inside)
        return 0

    cdef int contract(self, Piece* piece, vertex_t n_groups) except -1 nogil:
        """Replace the piece by one whose vertices are its groups."""
        cdef Piece* outer = &self.fresh
        cdef vertex_t g, i, v, other
        cdef arc_t arc, count = piece.first[piece.n]
        for g in range(n_groups):
            count -= self.inner_arcs[g]
            self.arc_to[g] = NONE
        allocate(outer, piece.cluster, n_groups, count, piece.top)
        count = 0
        for g in range(n_groups):
            outer.node[g], outer.first[g], outer.degree[g] = self.group_node[g], count, 0
            for i in range(self.start[g], self.start[g + 1]):
                poll_at(i)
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
        self.finish(outer, count)
        free(piece.memory)
        piece[0], outer.memory = outer[0], NULL
        return 0

    cdef void finish(self, Piece* piece, arc_t n_arcs) noexcept nogil:
        """Close the last row, and turn the mates from old arcs into new ones."""
        cdef arc_t arc
        piece.first[piece.n] = n_arcs
        for arc in range(n_arcs):
            piece.mate[arc] = self.new_arc[piece.mate[arc]]


def build(csr, weights, rates, limits, Py_ssize_t n_threads):
    """The clusters at each of the falling `rates` and, given `limits`, all that are coarser.

    `limits` are the largest scale, and whether rooms may be rounded past it. Returns per node its
    parent, representative and split; the number of nodes after each rate; flows and arc scans.
    """
    cdef Tree tree = Tree(csr, weights, n_threads)
    cdef list dividers = [Divider(csr, tree, each) for each in tree.crew], ends = []
    cdef Divider own = dividers[0]
    cdef Network network = network_of(csr, 1, 0, None)
    cdef Piece* whole = &own.current  # with all that has formed so far contracted
    cdef vertex_t v, n_groups
    cdef Rate rate
    allocate(whole, NONE, csr.n_vertices, 0, csr.max_degree)
    whole.first, whole.head = <arc_t*>network.first, <vertex_t*>network.head
    whole.mate, whole.capacity = <arc_t*>network.mate, <weight_t*>network.capacity
    for v in range(whole.n):
        whole.node[v], whole.degree[v] = v, tree.cut[v]

    with helping([divider.serve for divider in dividers[1:]], tree.dismiss):
        for each in rates:
            rate = Rate(each.scale, each.exact, each.approximate)
            with nogil:
                n_groups = own.find_groups(whole, rate)
                if n_groups < whole.n:
                    own.contract(whole, n_groups)
            ends.append(tree.n_nodes)
        if limits is not None:
            tree.largest_scale, tree.may_round = limits
            with nogil:
                own.set_groups_aside(whole, own.find_groups(whole, Rate(1, 0, 0)))
                own.work(True)
    works = [(<Clusterer>each).solver.work for each in tree.crew]
    columns = np.asarray(tree.parent), np.asarray(tree.representative), np.asarray(tree.split)
    nodes = [column[:tree.n_nodes] for column in columns]
    return *nodes, ends, [sum([work[key] for work in works]) for key in ("flows", "arc_scans")]
