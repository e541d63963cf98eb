"""The largest cheapest sets of a connected graph, with respect to a pivot.

The *cheapest set* of v is the smallest side of v in a minimum cut between v and the pivot. Cheapest
sets are nested or disjoint. They are found as in the static clustering with no room: by falling
degree, with the pivot and the earlier cheapest sets of no lower cost as anchors.

The first flows have few anchors, and in a weighted mesh hundreds of them would cross the whole
graph. But every part of a cut cluster clings more to the rest of it than to the outside, so no
minimum cut between representatives divides one. Where flows turn long, they are therefore run on
the graph of the clusters. That is also the cheap place to look for a well connected pivot: with a
poor one, a single cheapest set holds nearly everything.
"""

cimport cython
from libc.stdint cimport INT32_MAX, INT64_MAX, uint32_t
from libc.stdlib cimport free

from cutclust._exact.rooms cimport DEGREE_LIMIT
from cutclust._native.memory cimport resize
from cutclust._native.ranks cimport Threshold
from cutclust._native.sorting cimport sort_keys
from cutclust._native.types cimport NONE, arc_t
from cutclust.clustering._contraction cimport network_in
from cutclust.cut_trees._blocks cimport place_key

cdef enum:
    THIN = 64     # a thin graph's flows are a few long paths: searches get this much more patience
    SMALL = 128   # nodes of a graph that is not worth contracting
    CLUSTER = 64  # the mean degree over the α of the clusters
    MOVES = 16    # of the pivot


@cython.final
cdef class Finder:
    """Call `serve`, `reset` and `run`; then read `pivot`, `owner` and `strength`."""

    def __cinit__(self, Solver solver not None, int64_t patience):
        self.solver, self.patience = solver, patience

    def __dealloc__(self):
        free(self.order)
        free(self.strength)
        free(self.owner)
        free(self.scans)
        free(self.smaller.memory)

    cdef vertex_t draw(self, vertex_t count) noexcept nogil:
        """A pseudo-random number below `count`; the same sequence in every run."""
        self.lot = self.lot * 6364136223846793005ULL + 1442695040888963407ULL
        return (self.lot >> 32) * count >> 32

    cdef int serve(self, Network network, vertex_t n_nodes, vertex_t n_vertices) except -1 nogil:
        if n_nodes > self.capacity:
            resize(&self.strength, n_nodes, sizeof(weight_t))
            resize(&self.owner, n_nodes, sizeof(vertex_t))
            resize(&self.scans, n_nodes, sizeof(int32_t))
            self.capacity = n_nodes
        network.strength = self.strength
        self.network, self.n_nodes, self.n_vertices = network, n_nodes, n_vertices
        return self.solver.fit(n_nodes, network.first[n_nodes])

    cdef void reset(self, vertex_t pivot, weight_t outside) noexcept nogil:
        """`outside` is the connectivity of the last node to the pivot, or NONE."""
        cdef vertex_t v
        for v in range(self.n_nodes):
            self.strength[v], self.owner[v], self.scans[v] = NONE, pivot, 0
        self.strength[self.n_nodes - 1] = outside
        self.strength[pivot], self.pivot, self.wasted = INT64_MAX, pivot, 0

    cdef int run(self, bint may_move) except -1 nogil:
        """Returns whether it went by clusters. The pivot is then another: a representative near
        it or, with `may_move`, any vertex."""
        cdef int64_t scan_limit = self.solver.work.arc_scans
        scan_limit += 2 * <int64_t>self.network.first[self.n_nodes]
        if self.sweep(INT64_MAX if self.n_nodes < SMALL else scan_limit):
            return False
        cdef bint has_clusters = self.is_weighted() and self.contract()
        if has_clusters:
            self.go_by_clusters(may_move)
        self.sweep(INT64_MAX)
        return has_clusters

    cdef int improve(self) except -1 nogil:
        """`run`, with a source for the pivot while its cheapest set holds most of the nodes."""
        cdef vertex_t v, leader, lead
        cdef int _
        for _ in range(MOVES):
            if self.run(True):
                return 0
            leader, lead = self.pivot, 0
            for v in range(self.n_nodes):  # Boyer and Moore's vote for a majority
                leader = leader if lead else self.owner[v]
                lead += 1 if self.owner[v] == leader else -1
            if leader == self.pivot or lead < self.n_nodes // 2:
                return 0
            self.reset(leader, NONE)
        return self.run(True)

    cdef bint is_weighted(self) noexcept nogil:
        """Whether many vertices have edges of unlike weight. Other graphs seldom have clusters."""
        cdef weight_t lightest, heaviest
        cdef vertex_t v, count = 0
        cdef arc_t arc
        for v in range(self.n_vertices):
            lightest, heaviest = INT64_MAX, 0
            for arc in range(self.network.first[v], self.network.last[v]):
                lightest = min(lightest, self.network.capacity[arc])
                heaviest = max(heaviest, self.network.capacity[arc])
            count += heaviest // 2 >= lightest
        return count > self.n_vertices // 4

    cdef int sweep(self, int64_t scan_limit) except -1 nogil:
        """Settle every source, and return whether that was done within the limit.

        Where each cheapest set swallows the one before, sources drawn by lot skip ahead.
        """
        cdef arc_t n_edges = self.network.first[self.n_nodes] // 2
        cdef vertex_t i, v, drawn
        self.solver.network = self.network
        self.solver.patience = self.patience * (THIN if n_edges // 2 < self.n_nodes else 1)
        for i in range(self.n_vertices):
            v = source_at(self, i)
            if self.strength[v] == NONE and self.solver.work.arc_scans > scan_limit:
                return False
            while self.wasted > n_edges and self.strength[v] == NONE:
                drawn = source_at(self, i + self.draw(self.n_vertices - i))
                self.wasted -= 1
                if self.strength[drawn] == NONE:
                    self.wasted = 0
                    self.find_community(drawn)
            if self.strength[v] == NONE:
                self.find_community(v)
        return True

    cdef int find_community(self, vertex_t source) except -1 nogil:
        cdef int64_t before = self.solver.work.arc_scans
        cdef Py_ssize_t i
        cdef vertex_t v
        self.solver.start(source, Threshold(degree_of(&self.network, source), 0), 0)
        self.solver.resume_with_trial_anchors()
        for i in range(self.solver.side.size):
            v = self.solver.side.items[i]
            self.strength[v], self.owner[v] = self.solver.value, source
            self.wasted += self.scans[v]
            self.scans[v] = 0
        self.scans[source] = min(self.solver.work.arc_scans - before, INT32_MAX)
        self.solver.clear()
        return 0

    cdef int contract(self) except -1 nogil:
        """Make the graph of the clusters. Returns whether it will do."""
        cdef Network network = self.network
        cdef weight_t* degrees = NULL
        cdef weight_t most = 0
        cdef double total = 0
        cdef vertex_t v
        if self.inner is None:
            with gil:
                self.clusterer, self.groups = Clusterer(), Groups()
                self.clusterer.solver, self.inner = self.solver, Finder(self.solver, self.patience)
        resize(&degrees, self.n_nodes, sizeof(weight_t))
        try:
            for v in range(self.n_nodes):
                degrees[v] = degree_of(&network, v)
                total, most = total + degrees[v], max(most, degrees[v])
            if most > DEGREE_LIMIT:
                return False
            network.scale = min(DEGREE_LIMIT // most, CLUSTER)
            network.room = <weight_t>(total / self.n_nodes * network.scale / CLUSTER) + 1
            self.solver.patience = self.patience
            self.clusterer.run(network, self.n_nodes, degrees)
        finally:
            free(degrees)
        if self.groups.gather(self.clusterer.owner, self.n_nodes) > self.n_nodes // 2:
            return False
        if self.clusterer.owner[self.pivot] >= self.n_vertices:
            return False
        free(self.smaller.memory)
        self.smaller.memory = NULL
        self.groups.contract(&network, network.first[self.n_nodes], &self.smaller)
        return True

    cdef int go_by_clusters(self, bint may_move) except -1 nogil:
        """Start again, with the cheapest sets of the representatives."""
        cdef const vertex_t* group = self.groups.group
        cdef vertex_t* representative = self.smaller.node
        cdef vertex_t v, source, n_sources = 0
        resize(&self.inner.order, self.smaller.n, sizeof(uint64_t))
        for v in range(self.n_vertices):
            if self.clusterer.owner[v] == v:
                representative[n_sources] = v
                self.inner.order[group[v]] = place_key(self.smaller.degree[group[v]], v, group[v])
                n_sources += 1
        sort_keys(self.inner.order, n_sources)
        self.inner.serve(network_in(&self.smaller, 1, NULL), self.smaller.n, n_sources)
        self.inner.reset(source_at(self.inner, 0) if may_move else group[self.pivot], NONE)
        self.inner.improve() if may_move else self.inner.run(False)
        self.reset(representative[self.inner.pivot], NONE)
        for v in range(self.n_nodes):
            source = self.inner.owner[group[v]]
            if source != self.inner.pivot:
                self.strength[v] = self.inner.strength[source]
                self.owner[v] = representative[source]
        return 0


cdef inline vertex_t source_at(Finder finder, vertex_t i) noexcept nogil:
    return i if finder.order == NULL else <uint32_t>finder.order[i]


cdef inline weight_t degree_of(const Network* network, vertex_t v) noexcept nogil:
    cdef weight_t degree = 0
    cdef arc_t arc
    for arc in range(network.first[v], network.last[v]):
        degree += network.capacity[arc]
    return degree
