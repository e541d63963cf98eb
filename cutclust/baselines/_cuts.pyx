"""The steps from which the papers' algorithms are built: single cuts, contraction, moving clusters.

Vertices are slots. No flow here uses anchors or an earlier flow, except in `Level.recompute`.
Every method but `recompute`, `representatives` and `vertices` costs only what it touches.

The papers are those of Hartmann (2008), Doll (2011), and Saha and Mitra.
"""

cimport cython
from libc.stdint cimport int64_t, uint8_t
from libc.stdlib cimport free, qsort
from libc.string cimport memset

from cutclust._core cimport Network
from cutclust._exact.rooms cimport Rate, room_at
from cutclust._native.memory cimport extend, resize
from cutclust._native.ranks cimport Threshold
from cutclust._native.types cimport NONE, arc_t

from fractions import Fraction

import numpy as np

cdef enum:
    ON_SIDE = 0  # a mark


cdef struct Ranked:
    weight_t degree
    int64_t birth
    vertex_t position
    bint is_first


cdef int by_rank(const void* first, const void* second) noexcept nogil:
    cdef const Ranked* a = <const Ranked*>first
    cdef const Ranked* b = <const Ranked*>second
    if a.is_first != b.is_first:
        return -1 if a.is_first else 1
    if a.degree != b.degree:
        return -1 if a.degree > b.degree else 1
    return <int>(a.birth > b.birth) - <int>(a.birth < b.birth)


cdef ranking(EditableGraph graph, const vertex_t[::1] vertices, const uint8_t[::1] is_first):
    """Positions in `vertices`: those flagged first, then by falling degree, then oldest first."""
    cdef Py_ssize_t i, count = vertices.shape[0]
    positions = np.empty(count, dtype=np.int32)
    cdef vertex_t[::1] result = positions
    cdef Ranked* ranked = NULL
    cdef bint is_flagged = is_first is not None
    resize(&ranked, count, sizeof(Ranked))
    with nogil:
        for i in range(count):
            ranked[i] = Ranked(
                graph.degree[vertices[i]], graph.birth[vertices[i]], i, is_flagged and is_first[i]
            )
        qsort(ranked, count, sizeof(Ranked), by_rank)
        for i in range(count):
            result[i] = ranked[i].position
        free(ranked)
    return positions


@cython.final
cdef class Workspace:
    """A copy of the graph that takes the edits one at a time, and the solver that works on it."""

    def __cinit__(self):
        self.clusterer = Clusterer()
        self.solver = self.clusterer.solver

    def __dealloc__(self):
        free(self.mark)
        free(self.no_anchors)

    cdef int fit(self, Py_ssize_t n_slots) except -1:
        if n_slots > self.graph.n_slots:
            self.graph.add_slots(n_slots)
        if n_slots > self.n_slots or self.mark == NULL:
            extend(&self.mark, 0, n_slots + 1, sizeof(vertex_t), 0xFF)
            extend(&self.no_anchors, 0, n_slots + 1, sizeof(weight_t), 0xFF)
            self.n_slots = n_slots
        return 0

    cdef void recover(self) noexcept:
        """Clean up after an exception at any point."""
        self.solver.recover()
        if self.mark != NULL:
            memset(self.mark, 0xFF, self.n_slots * sizeof(vertex_t))

    def add_vertex(self, vertex_t v):
        self.graph.set_birth(v, self.graph.next_birth)

    def remove_vertex(self, vertex_t v):
        self.graph.set_birth(v, NONE)

    def set_weight(self, vertex_t u, vertex_t v, weight_t weight):
        self.graph.set_weight(u, v, self.graph.find(u, v), weight)

    @property
    def n_vertices(self):
        return self.graph.n_vertices

    def vertices(self):
        result = np.empty(self.graph.n_vertices, dtype=np.int32)
        cdef vertex_t[::1] vertices = result
        cdef vertex_t v, count = 0
        for v in range(self.graph.n_slots):
            if self.graph.birth[v] != NONE:
                vertices[count] = v
                count += 1
        return result

    def rank(self, vertex_t v):
        """A key that sorts by falling weighted degree, and then oldest first."""
        return -self.graph.degree[v], self.graph.birth[v]

    cdef int point_at(self, EditableGraph graph, weight_t scale, weight_t room) except -1:
        self.solver.network = Network(
            graph.first, graph.last, graph.head, graph.mate, graph.weight, scale, NULL, room,
            self.no_anchors,
        )
        return self.solver.fit(graph.n_slots, graph.n_arcs)

    cdef int solve(self, vertex_t source) except -1 nogil:
        self.solver.start(source, Threshold(0, 0), 0)
        return self.solver.resume()

    cdef list side(self):
        return [self.solver.side.items[i] for i in range(self.solver.side.size)]

    cdef list widen(self, is_blocked):
        """What can join the solver's side at no cost, without taking a blocked vertex along.

        A larger minimum cut adds only vertices without spare room, and no residual arc leaves it.
        """
        cdef Solver solver = self.solver
        cdef list full = []
        cdef Py_ssize_t i
        cdef vertex_t v
        for i in range(solver.side.size):
            self.mark[solver.side.items[i]] = ON_SIDE
        for i in range(solver.used_vertices.size):
            v = solver.used_vertices.items[i]
            if self.mark[v] == NONE and solver.nodes[v].inflow == solver.network.room:
                self.mark[v] = ON_SIDE + 1
                full.append(v)
        self.keep_closed(full, [])
        if is_blocked is not None:
            self.keep_closed([], [v for v in full if self.mark[v] != NONE and is_blocked(v)])
        full = [v for v in full if self.mark[v] != NONE]
        for v in full:
            self.mark[v] = NONE
        for i in range(solver.side.size):
            self.mark[solver.side.items[i]] = NONE
        return full

    cdef int keep_closed(self, list candidates, list dropped) except -1:
        """Unmark `dropped`, the candidates that a residual arc leaves, and all that reach them."""
        cdef EditableGraph graph = self.graph
        cdef weight_t scale = self.solver.network.scale
        cdef weight_t* flow = self.solver.flow
        cdef vertex_t v, other
        cdef arc_t arc
        for v in candidates:
            for arc in range(graph.first[v], graph.last[v]):
                self.solver.work.arc_scans += 1
                if self.mark[graph.head[arc]] == NONE and graph.weight[arc] * scale > flow[arc]:
                    dropped.append(v)
                    break
        for v in dropped:
            self.mark[v] = NONE
        if len(dropped) == len(candidates):
            return 0
        while dropped:
            v = dropped.pop()
            self.solver.work.arc_scans += graph.last[v] - graph.first[v]
            for arc in range(graph.first[v], graph.last[v]):
                other = graph.head[arc]
                if self.mark[other] > ON_SIDE and graph.weight[arc] * scale + flow[arc] > 0:
                    self.mark[other] = NONE
                    dropped.append(other)
        return 0

    cdef contract(
        self, const vertex_t[::1] vertices, const vertex_t[::1] nodes, Py_ssize_t n_nodes
    ):
        """The graph with vertices[i] in node nodes[i], and every other vertex in node `n_nodes`."""
        cdef EditableGraph graph = self.graph
        cdef Py_ssize_t i, count = vertices.shape[0], volume = 0, n_edges = 0
        cdef vertex_t node, other
        cdef arc_t arc
        for i in range(count):
            volume += graph.last[vertices[i]] - graph.first[vertices[i]]
        cdef vertex_t[::1] first = np.full(n_nodes, NONE, dtype=np.int32)   # lists of positions
        cdef vertex_t[::1] following = np.empty(count, dtype=np.int32)
        cdef arc_t[::1] latest = np.full(n_nodes + 1, NONE, dtype=np.int32)  # edge, per head
        cdef vertex_t[::1] tails = np.empty(volume, dtype=np.int32)
        cdef vertex_t[::1] heads = np.empty(volume, dtype=np.int32)
        cdef weight_t[::1] weights = np.empty(volume, dtype=np.int64)
        with nogil:
            for i in range(count):
                self.mark[vertices[i]] = nodes[i]
                following[i], first[nodes[i]] = first[nodes[i]], i
            for node in range(n_nodes):
                i = first[node]
                while i != NONE:
                    for arc in range(graph.first[vertices[i]], graph.last[vertices[i]]):
                        other = self.mark[graph.head[arc]]
                        if other == NONE:
                            other = n_nodes
                        if other <= node:
                            continue
                        if latest[other] == NONE or tails[latest[other]] != node:
                            latest[other] = n_edges
                            tails[n_edges], heads[n_edges], weights[n_edges] = node, other, 0
                            n_edges += 1
                        weights[latest[other]] += graph.weight[arc]
                    i = following[i]
            for i in range(count):
                self.mark[vertices[i]] = NONE
        return EditableGraph(n_nodes + 1, tails[:n_edges], heads[:n_edges], weights[:n_edges])


@cython.final
cdef class Level:
    """One α and its partition. A cluster goes by its representative; a *loose* vertex has none."""

    def __cinit__(self, Workspace space not None):
        self.space = space
        self.clusters = Clusters()

    cdef int tune(self, alpha, rate) except -1:
        self.alpha, self.scale, self.room = alpha, rate.scale, rate.exact
        # A rate that was rounded down has ties which the true α breaks toward the smaller set.
        self.has_ties = alpha > 0 and Fraction(rate.exact, rate.scale) == alpha
        return 0

    # Reading

    def owner(self, vertex_t v):
        """The representative of `v`, or -1."""
        return self.clusters.owner[v]

    def owners(self, const vertex_t[::1] vertices):
        result = np.empty(vertices.shape[0], dtype=np.int32)
        cdef vertex_t[::1] owners = result
        cdef Py_ssize_t i
        for i in range(vertices.shape[0]):
            owners[i] = self.clusters.owner[vertices[i]]
        return result

    def representatives(self):
        """By falling weighted degree."""
        vertices = self.space.vertices()
        vertices = vertices[self.owners(vertices) == vertices]
        return vertices[ranking(self.space.graph, vertices, None)].tolist()

    def size(self, vertex_t cluster):
        return self.clusters.clusters[cluster].size

    def members(self, vertex_t cluster):
        """The representative comes first."""
        cdef list members = []
        while cluster != NONE:
            members.append(cluster)
            cluster = self.clusters.members[cluster].next
        return members

    def cut(self, vertex_t cluster, vertex_t toward=NONE):
        """The weight from a cluster to another one, or to all others."""
        cdef EditableGraph graph = self.space.graph
        cdef vertex_t owner, v = cluster
        cdef weight_t total = 0
        cdef arc_t arc
        while v != NONE:
            for arc in range(graph.first[v], graph.last[v]):
                owner = self.clusters.owner[graph.head[arc]]
                if owner != cluster and (toward == NONE or owner == toward):
                    total += graph.weight[arc]
            v = self.clusters.members[v].next
        return total

    def cost(self, vertex_t cluster):
        """The weight of the cut between a cluster and the sink, on the scale of `first_cut`."""
        return self.cut(cluster) * self.scale + self.size(cluster) * self.room

    # Flows

    def first_cut(self, vertex_t v):
        """One flow: the weight of a minimum cut from `v` to the sink, and its smallest side."""
        cdef Workspace space = self.space
        space.point_at(space.graph, self.scale, self.room)
        with nogil:
            space.solve(v)
        cut = space.solver.value, space.side()
        space.solver.clear()
        return cut

    def best_cut(self, vertex_t v, is_blocked):
        """As `first_cut`, but the largest side that holds no blocked vertex, if there is one."""
        cdef Workspace space = self.space
        space.point_at(space.graph, self.scale, self.room)
        with nogil:
            space.solve(v)
        cdef list side = space.side()
        if self.has_ties and not (is_blocked and any(map(is_blocked, side[1:]))):
            side += space.widen(is_blocked)
        space.solver.clear()
        return space.solver.value, side

    def cluster(self, vertices, heads=None, *, known=None, first=None):
        """Cluster `vertices` by one flow per cheapest set, with all other vertices as one node.

        The other arrays are aligned with `vertices`. Those with one head, itself among them, are
        contracted. A `known` node is a cheapest set and needs no flow. The flows start at the nodes
        that hold a vertex flagged `first`, and go by the falling degree of the head.

        Returns each vertex's representative, and whether its node proved to be a cheapest set.
        """
        cdef Workspace space = self.space
        cdef Solver solver = space.solver
        cdef const vertex_t[::1] slots = vertices
        cdef const vertex_t[::1] head_of = vertices if heads is None else heads
        cdef const uint8_t[::1] is_known = None if known is None else known.view(np.uint8)
        cdef const uint8_t[::1] is_first = None if first is None else first.view(np.uint8)
        cdef Py_ssize_t i, j, count = slots.shape[0], n_nodes = 0
        cdef vertex_t node
        nodes, leaders, found = np.full((3, count + 1), NONE, dtype=np.int32)
        alone, early = np.zeros((2, count + 1), dtype=np.uint8)
        cdef vertex_t[::1] node_of = nodes, leader = leaders, owner = found
        cdef uint8_t[::1] is_alone = alone, is_early = early
        cdef weight_t[::1] rooms = np.zeros(count + 1, dtype=np.int64)
        for i in range(count):
            if space.mark[head_of[i]] == NONE:
                space.mark[head_of[i]], leader[n_nodes] = n_nodes, head_of[i]
                n_nodes += 1
            node = node_of[i] = space.mark[head_of[i]]
            rooms[node] += 1
            if is_first is not None and is_first[i]:
                is_early[node] = True
            if is_known is not None and is_known[i]:
                is_alone[node], owner[node] = True, head_of[i]
        rooms[n_nodes] = space.graph.n_vertices - count
        for node in range(n_nodes + 1):
            rooms[node] = room_at(Rate(self.scale, self.room, 0), rooms[node])

        cdef EditableGraph contracted = space.contract(slots, node_of, n_nodes)
        cdef const vertex_t[::1] order = ranking(space.graph, leader[:n_nodes], is_early)
        space.point_at(contracted, self.scale, 0)
        solver.network.rooms = &rooms[0]
        with nogil:
            for i in range(n_nodes):
                node = order[i]
                if owner[node] == NONE:
                    space.solve(node)
                    is_alone[node] = solver.side.size == 1
                    for j in range(solver.side.size):
                        owner[solver.side.items[j]] = leader[node]
                    solver.clear()
        nodes = nodes[:count]
        return found[nodes], alone[nodes].view(bool)

    def recompute(self, const vertex_t[::1] vertices):
        """Each vertex's representative, by the static method of `cut_clustering`."""
        cdef Workspace space = self.space
        cdef EditableGraph graph = space.graph
        result = np.empty(vertices.shape[0], dtype=np.int32)
        cdef vertex_t[::1] owners = result
        cdef Py_ssize_t i
        space.point_at(graph, self.scale, self.room)
        with nogil:
            space.clusterer.run(space.solver.network, graph.n_slots, graph.degree)
            space.solver.work.flows -= graph.n_slots - graph.n_vertices  # those of empty slots
            for i in range(vertices.shape[0]):
                owners[i] = space.clusterer.owner[vertices[i]]
        return result

    # Moving vertices. No signal handler runs in these, so the lists of members stay whole.

    def dissolve(self, vertex_t cluster):
        """Make a cluster's vertices loose, and return them."""
        cdef list members = self.members(cluster)
        for v in reversed(members):
            self.clusters.move(v, NONE)
        return members

    def settle(self, vertex_t v, list side):
        """Let `v`, loose or a representative, take the loose vertices and the clusters in `side`.

        A cluster is in `side` if its representative is.
        """
        cdef Clusters clusters = self.clusters
        cdef vertex_t u
        if clusters.owner[v] == NONE:
            clusters.move(v, v)
        for u in side:
            if u != v and clusters.owner[u] == u:
                while clusters.members[u].next != NONE:
                    clusters.move(clusters.members[u].next, v)
                clusters.move(u, v)
            elif clusters.owner[u] == NONE:
                clusters.move(u, v)

    def assign(self, const vertex_t[::1] vertices, const vertex_t[::1] owners):
        """Give new owners, from among themselves, to some whole clusters and loose vertices."""
        cdef Clusters clusters = self.clusters
        cdef Py_ssize_t i
        cdef vertex_t v
        for i in range(vertices.shape[0]):
            v = vertices[i]
            if clusters.owner[v] != owners[i] and clusters.owner[v] != v:
                clusters.move(v, NONE)
        for i in range(vertices.shape[0]):
            v = vertices[i]
            if clusters.owner[v] != owners[i] and (clusters.owner[v] == v or owners[i] == v):
                clusters.move(v, v if owners[i] == v else NONE)
        for i in range(vertices.shape[0]):
            if clusters.owner[vertices[i]] != owners[i]:
                clusters.move(vertices[i], owners[i])

    def clear(self):
        """Make every vertex loose, those that have left the graph included."""
        cdef vertex_t v
        for v in range(self.clusters.n_slots):
            if self.clusters.owner[v] == v:
                while self.clusters.members[v].next != NONE:
                    self.clusters.move(self.clusters.members[v].next, NONE)
                self.clusters.move(v, NONE)
