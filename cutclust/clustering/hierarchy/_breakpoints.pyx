"""The tree of nested cut clusterings: at given values of α, or at every breakpoint.

A *piece* is a cluster C seen as a small graph: its vertices are the clusters D of a finer level,
and edges that leave C count as room. Clustering a piece divides it into one piece for each group
that forms, and one with the groups contracted. No edge is in two pieces, so memory is O(n + m).

For the breakpoints, note that C stops being a cheapest set no later than at

    λ = max over D of (cut(D) - cut(C)) / (weight(C) - weight(D)),

where every D has become as cheap as C. If no group forms at λ, then C splits there straight into
the D. Otherwise the groups are a level in between, and the search goes on above and below it.

That alone is quadratic where a large cluster sheds a few vertices per level, as on a path. So a
piece that is nearly as large as the one it came from is first divided at a much higher α. Any α
gives true clusters, and the breakpoints still come from the formula alone.

The hierarchy is that of Flake, Tarjan and Tsioutsiouliklis (2004).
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
from cutclust.clustering._contraction cimport Groups, Piece, allocate, network_in
from cutclust.clustering._static cimport Clusterer
from cutclust.clustering.hierarchy._pile cimport Pile, Task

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
    cdef Groups groups
    cdef Task current
    cdef Task fresh               # the one being built

    # Scratch, per vertex of a piece, and `new_arc` per arc
    cdef weight_t[::1] rooms
    cdef vertex_t[::1] local      # its number in the piece being built
    cdef arc_t[::1] inner_arcs    # per group
    cdef int32_t[::1] group_node
    cdef arc_t[::1] new_arc

    def __cinit__(self, csr, Tree tree, Clusterer clusterer):
        cdef Py_ssize_t n = csr.n_vertices
        self.tree, self.clusterer, self.groups = tree, clusterer, Groups()
        self.rooms = np.empty(n + 1, dtype=np.int64)
        self.local, self.inner_arcs, self.group_node = np.empty((3, n + 2), dtype=np.int32)
        self.new_arc = np.empty(2 * csr.n_edges, dtype=np.int32)

    def __dealloc__(self):
        free(self.current.piece.memory)
        free(self.fresh.piece.memory)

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
                self.find_split()
                fetch_add(&self.tree.pile.n_unfinished, -1)
            elif until_done and not load(&self.tree.pile.n_unfinished):
                break
            else:
                nap(20)
                naps += 1
                if until_done and naps % 256 == 0:
                    poll_signals()
        return 0

    cdef int find_split(self) except -1 nogil:
        """Divide the current piece until only the children of its cluster are left."""
        cdef Task* task = &self.current
        cdef weight_t above, below, probe, largest_scale = self.tree.largest_scale
        cdef double alpha
        while True:
            self.propose_split()
            if task.piece.n == 2:
                return 0
            above, below = self.tree.split[task.cluster, 0], self.tree.split[task.cluster, 1]
            alpha = <double>above / below
            if task.is_stalled:
                task.is_stalled = False
                probe = <weight_t>(sqrt(alpha * task.top) * largest_scale)
                if is_greater(probe, largest_scale, above, below):
                    self.divide(Rate(largest_scale, probe, 0), sqrt(alpha * task.top))
            elif below <= largest_scale:
                if not self.divide(Rate(below, above, 0), alpha):
                    return 0
            elif not self.tree.may_round:
                with gil:
                    raise OverflowError(
                        "the weights are too large for exact breakpoints: a weighted degree times "
                        "the total vertex weight would pass 2**60; divide the weights by a "
                        "constant, or give alphas"
                    )
            elif not self.divide(Rate(largest_scale, 0, alpha * largest_scale), alpha):
                return 0

    cdef int divide(self, Rate rate, double alpha) except -1 nogil:
        """Set aside and contract the groups that form at a rate. Returns whether there were any."""
        cdef bint has_groups = self.find_groups(rate)
        if has_groups:
            self.set_groups_aside()
            self.contract()
        self.current.top = alpha
        return has_groups

    cdef void propose_split(self) noexcept nogil:
        """Set the cluster's split to λ. The child that gives λ is the last to leave it."""
        cdef int32_t child, cluster = self.current.cluster
        cdef weight_t above, below, best_above = 0, best_below = 1
        cdef vertex_t v
        for v in range(self.current.piece.n):
            child = self.current.piece.node[v]
            above = self.tree.cut[child] - self.tree.cut[cluster]
            below = self.tree.weight[cluster] - self.tree.weight[child]
            if above > 0 and below > 0 and is_greater(above, below, best_above, best_below):
                best_above, best_below = above, below
                self.tree.representative[cluster] = self.tree.founder[child]
        below = gcd(best_above, best_below)
        self.tree.split[cluster, 0] = best_above // below
        self.tree.split[cluster, 1] = best_below // below

    cdef int find_groups(self, Rate rate) except -1 nogil:
        """Cluster the piece, and make a tree node of each group of several. Are there any?"""
        cdef const Piece* piece = &self.current.piece
        cdef vertex_t v, g
        cdef int32_t node
        cdef weight_t leaving
        for v in range(piece.n):
            node = piece.node[v]
            leaving = (self.tree.cut[node] - piece.degree[v]) * rate.scale
            self.rooms[v] = min(room_at(rate, self.tree.weight[node]) + leaving, DEGREE_LIMIT)
        self.clusterer.run(network_in(piece, rate.scale, &self.rooms[0]), piece.n, piece.degree)
        if self.groups.gather(self.clusterer.owner, piece.n) == piece.n:
            return False
        for v in range(piece.n):
            if self.clusterer.owner[v] == v:
                g = self.groups.group[v]
                self.group_node[g], self.inner_arcs[g] = piece.node[v], 0
                if self.groups.start[g + 1] - self.groups.start[g] > 1:
                    self.add_node(g)
        return True

    cdef int add_node(self, vertex_t g) except -1 nogil:
        cdef const Piece* piece = &self.current.piece
        cdef int32_t child, node = fetch_add(&self.tree.n_nodes, 1)
        cdef vertex_t i, v
        cdef arc_t arc
        cdef weight_t cut
        self.tree.parent[node] = self.current.cluster
        v = self.tree.founder[self.group_node[g]]
        self.tree.founder[node] = self.tree.representative[node] = v
        self.group_node[g] = node
        self.tree.cut[node] = self.tree.weight[node] = 0
        for i in range(self.groups.start[g], self.groups.start[g + 1]):
            poll_at(i)
            v = self.groups.members[i]
            child = piece.node[v]
            cut = self.tree.cut[child]
            for arc in range(piece.first[v], piece.first[v + 1]):
                if self.groups.group[piece.head[arc]] == g:
                    cut -= piece.capacity[arc]
                    self.inner_arcs[g] += 1
            self.tree.parent[child] = node
            self.tree.cut[node] += cut
            self.tree.weight[node] += self.tree.weight[child]
        return 0

    cdef int set_groups_aside(self) except -1 nogil:
        """Push the inside of each group of several onto the pile."""
        cdef const Piece* piece = &self.current.piece
        cdef const vertex_t* members
        cdef Piece* inside = &self.fresh.piece
        cdef vertex_t g, i, v, size
        cdef arc_t arc, count
        for g in range(self.groups.count):
            members = self.groups.members + self.groups.start[g]
            size = self.groups.start[g + 1] - self.groups.start[g]
            if size == 1:
                continue
            allocate(inside, size, self.inner_arcs[g])
            self.fresh.cluster, self.fresh.top = self.group_node[g], self.current.top
            self.fresh.is_stalled = self.current.cluster != NONE and size > 32 + piece.n * 0.75
            for i in range(size):
                self.local[members[i]] = i
            count = 0
            for i in range(size):
                poll_at(self.groups.start[g] + i)
                v = members[i]
                inside.node[i], inside.first[i], inside.degree[i] = piece.node[v], count, 0
                for arc in range(piece.first[v], piece.first[v + 1]):
                    if self.groups.group[piece.head[arc]] == g:
                        inside.head[count] = self.local[piece.head[arc]]
                        inside.capacity[count] = piece.capacity[arc]
                        inside.mate[count] = piece.mate[arc]
                        inside.degree[i] += piece.capacity[arc]
                        self.new_arc[arc] = count
                        count += 1
            inside.first[size] = count
            for arc in range(count):
                inside.mate[arc] = self.new_arc[inside.mate[arc]]
            self.tree.pile.put(&self.fresh)
        return 0

    cdef int contract(self) except -1 nogil:
        """Replace the piece by one whose vertices are its groups."""
        cdef Piece* piece = &self.current.piece
        cdef Network network = network_in(piece, 1, NULL)
        cdef arc_t count = piece.first[piece.n]
        cdef vertex_t g
        for g in range(self.groups.count):
            count -= self.inner_arcs[g]
        self.groups.contract(&network, count, &self.fresh.piece)
        for g in range(self.groups.count):
            self.fresh.piece.node[g] = self.group_node[g]
        free(piece.memory)
        piece[0], self.fresh.piece.memory = self.fresh.piece, NULL
        return 0


def build(csr, weights, rates, limits, Py_ssize_t n_threads):
    """The clusters at each of the falling `rates` and, given `limits`, all that are coarser.

    `limits` are the largest scale, and whether rooms may be rounded past it. Returns per node its
    parent, representative and split; the number of nodes after each rate; flows and arc scans.
    """
    cdef Tree tree = Tree(csr, weights, n_threads)
    cdef list dividers = [Divider(csr, tree, each) for each in tree.crew], ends = []
    cdef Divider own = dividers[0]
    cdef Network network = network_of(csr, 1, 0, None)
    cdef Piece* whole = &own.current.piece  # with all that has formed so far contracted
    cdef vertex_t v
    cdef Rate rate
    allocate(whole, csr.n_vertices, 0)
    own.current.cluster, own.current.top = NONE, csr.max_degree
    whole.first, whole.head = <arc_t*>network.first, <vertex_t*>network.head
    whole.mate, whole.capacity = <arc_t*>network.mate, <weight_t*>network.capacity
    for v in range(whole.n):
        whole.node[v], whole.degree[v] = v, tree.cut[v]

    with helping([divider.serve for divider in dividers[1:]], tree.dismiss):
        for each in rates:
            rate = Rate(each.scale, each.exact, each.approximate)
            with nogil:
                if own.find_groups(rate):
                    own.contract()
            ends.append(tree.n_nodes)
        if limits is not None:
            tree.largest_scale, tree.may_round = limits
            with nogil:
                if own.find_groups(Rate(1, 0, 0)):
                    own.set_groups_aside()
                own.work(True)
    works = [(<Clusterer>each).solver.work for each in tree.crew]
    columns = np.asarray(tree.parent), np.asarray(tree.representative), np.asarray(tree.split)
    nodes = [column[:tree.n_nodes] for column in columns]
    return *nodes, ends, [sum([work[key] for work in works]) for key in ("flows", "arc_scans")]
