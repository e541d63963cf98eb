"""Static cut clustering: one local flow per community, with settled vertices as sinks.

A community found with cost k cannot overlap the community of a vertex outside it whose cost is at
most k. So each of its vertices is an anchor for every later flow whose cut is known to cost at most
k. Sources go by falling cost of their own singleton, which makes most earlier communities anchors.
"""

cimport cython
from libc.stdint cimport int32_t, uint32_t
from libc.stdlib cimport free
from libc.string cimport memcpy, memset

from cutclust._core cimport Threshold, Work, network_of, room_of, tie_class
from cutclust._memory cimport resize
from cutclust._types cimport NONE
from cutclust.clustering._rooms cimport Rate, room_at

import numpy as np

cdef enum:
    DIGIT_BITS = 10
    DIGITS = 1 << DIGIT_BITS


cdef inline uint64_t sort_key(weight_t cost, vertex_t v) noexcept nogil:
    """Twenty bits that rise as (cost, tie class) falls, then the vertex.

    The order only affects speed, so eleven significant bits of the cost are enough.
    """
    cdef double rounded = cost + 1
    cdef uint64_t bits
    memcpy(&bits, &rounded, sizeof(double))
    bits = ((bits >> 41) - (1023 << 11)) << 3 | tie_class(v)
    return (DIGITS * DIGITS - 1 - bits) << 32 | <uint32_t>v


@cython.final
cdef class Clusterer:
    """Clusters any number of networks, one after another, in the same workspace."""

    def __cinit__(self):
        self.solver = Solver()

    def __dealloc__(self):
        free(self.strength)
        free(self.owner)
        free(self.order)
        free(self.spare)

    cdef int run(self, Network network, vertex_t n, const weight_t* degrees) except -1 nogil:
        """Fill `owner` with each vertex's representative."""
        cdef Py_ssize_t i, j
        cdef vertex_t v
        cdef weight_t cost
        if n > self.capacity:
            resize(&self.strength, n, sizeof(weight_t))
            resize(&self.owner, n, sizeof(vertex_t))
            resize(&self.order, n, sizeof(uint64_t))
            resize(&self.spare, n, sizeof(uint64_t))
            self.capacity = n
        network.strength = self.strength
        self.solver.network = network
        self.solver.fit(n, network.last[n - 1] if n else 0)
        for v in range(n):
            self.strength[v] = NONE
            self.order[v] = sort_key(degrees[v] * network.scale + room_of(&network, v), v)
        self.sort(n)
        for i in range(n):
            v = <uint32_t>self.order[i]
            if self.strength[v] != NONE:
                continue
            cost = degrees[v] * network.scale + room_of(&network, v)
            self.solver.start(v, Threshold(cost, 0), 0)
            self.solver.resume_hopefully()
            for j in range(self.solver.side.size):
                self.strength[self.solver.side.items[j]] = self.solver.value
                self.owner[self.solver.side.items[j]] = v
            self.solver.clear()
        return 0

    cdef void sort(self, vertex_t n) noexcept nogil:
        cdef int32_t starts[DIGITS + 1]
        cdef Py_ssize_t i, j
        cdef uint64_t key
        cdef int shift
        if n <= 64:
            for i in range(1, n):
                key, j = self.order[i], i
                while j and self.order[j - 1] > key:
                    self.order[j] = self.order[j - 1]
                    j -= 1
                self.order[j] = key
            return
        for j in range(2):
            shift = 32 + j * DIGIT_BITS
            memset(starts, 0, sizeof(starts))
            for i in range(n):
                starts[(self.order[i] >> shift & (DIGITS - 1)) + 1] += 1
            for i in range(DIGITS):
                starts[i + 1] += starts[i]
            for i in range(n):
                key = self.order[i] >> shift & (DIGITS - 1)
                self.spare[starts[key]] = self.order[i]
                starts[key] += 1
            self.order, self.spare = self.spare, self.order


def rooms_of(rate, weights):
    """(scale, the room of every vertex, the room of each vertex or None), for the calls below."""
    cdef Rate given = Rate(rate.scale, rate.exact, rate.approximate)
    if weights is None:
        return given.scale, room_at(given, 1), None
    cdef const weight_t[::1] units = weights.units
    cdef weight_t[::1] rooms = np.empty(units.shape[0], dtype=np.int64)
    cdef Py_ssize_t v
    for v in range(units.shape[0]):
        rooms[v] = room_at(given, units[v])
    return given.scale, 0, np.asarray(rooms)


def cluster(graph, weight_t scale, weight_t room, const weight_t[::1] rooms, patience=None):
    """Return each vertex's representative, the number of flows and the number of arc scans."""
    cdef Network network = network_of(graph, scale, room, rooms)
    cdef const weight_t[::1] degrees = graph._degrees
    cdef vertex_t v, n = degrees.shape[0]
    cdef vertex_t[::1] owners = np.empty(n, dtype=np.int32)
    cdef Clusterer clusterer = Clusterer()
    if patience is not None:
        clusterer.solver.patience = patience
    if n:
        with nogil:
            clusterer.run(network, n, &degrees[0])
            for v in range(n):
                owners[v] = clusterer.owner[v]
    return np.asarray(owners), clusterer.solver.work.flows, clusterer.solver.work.arc_scans


cdef class CommunityFinder:
    """The workspace of single-community queries on one graph; only its creation costs O(n)."""

    cdef Solver solver
    cdef const weight_t[::1] strength

    def __cinit__(self, graph):
        self.solver = Solver()
        self.solver.fit(graph.n_vertices, 2 * graph.n_edges)
        self.strength = np.full(graph.n_vertices, NONE, dtype=np.int64)

    def find(self, graph, vertex_t v, weight_t scale, weight_t room, const weight_t[::1] rooms):
        """Return the community of `v` as a list of vertex numbers, and the arcs scanned."""
        self.solver.network = network_of(graph, scale, room, rooms)
        self.solver.network.strength = &self.strength[0]
        self.solver.work = Work(0, 0)
        with nogil:
            self.solver.start(v, Threshold(0, 0), 0)
            self.solver.resume()
        members = [self.solver.side.items[i] for i in range(self.solver.side.size)]
        self.solver.clear()
        return members, self.solver.work.arc_scans
