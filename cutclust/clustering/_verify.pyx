"""The checker's own maximum flow. It shares no code with the engine, on purpose.

It uses blocking flows in a layered network (Dinic) and keeps a true flow, where the engine uses
pseudoflows and push-relabel.
"""

cimport cython
from libc.stdint cimport int32_t, int64_t, uint8_t

from cutclust._native.system cimport poll_signals

import numpy as np


@cython.final
cdef class Checker:
    """Finds cheapest sets in one graph, given the capacity of each vertex's arc to the sink."""

    cdef const int32_t[::1] indptr, heads, mates
    cdef const int64_t[::1] rooms
    cdef int64_t[::1] capacity, residual
    cdef int64_t[::1] spare       # of the arc to the sink
    cdef int64_t[::1] held        # per depth of the path: what has yet to be passed on
    cdef int64_t[::1] given       # per depth of the path: what came in
    cdef uint8_t[::1] is_proven, is_used
    cdef int32_t[::1] depth       # -1 if not reached
    cdef int32_t[::1] next_arc, queue, path, used
    cdef Py_ssize_t n_reached, n_used
    cdef int64_t cost             # of the last cheapest set found

    def __cinit__(self, csr, int64_t scale, rooms):
        cdef Py_ssize_t n = csr.n_vertices
        self.indptr, self.heads, self.mates = csr.indptr, csr.heads, csr.mates
        self.capacity, self.residual = csr.weights * scale, csr.weights * scale
        self.rooms, self.spare = rooms, np.array(rooms)
        self.held, self.given = np.empty((2, n + 1), dtype=np.int64)
        self.is_proven, self.is_used = np.zeros((2, n), dtype=np.uint8)
        self.depth, self.next_arc, self.queue, self.path, self.used = np.full((5, n), -1, np.int32)

    def first_failure(
        self, const int32_t[::1] members, const int64_t[::1] starts, const int32_t[::1] labels,
        const uint8_t[::1] is_needed, const int64_t[::1] costs,
    ):
        """The position of the first cluster that is the cheapest set of none of its members, or -1.

        Cluster i is members[starts[i]:starts[i + 1]]. They must come by falling cost: a cheapest
        set is disjoint from every other that costs at least as much, so proven ones act as sinks.

        A cluster also passes if a member's cheapest set has the same cost, `costs[i]`, and lacks
        none of its vertices that are flagged in `is_needed`.
        """
        cdef Py_ssize_t i, j, k, needed, found, failure = -1
        cdef uint8_t[::1] is_excluded = np.zeros(labels.shape[0], dtype=np.uint8)
        cdef bint is_inside
        with nogil:
            for i in range(starts.shape[0] - 1):
                failure, needed = i, 0
                for j in range(starts[i], starts[i + 1]):
                    needed += is_needed[members[j]]
                for j in range(starts[i], starts[i + 1]):
                    if is_excluded[members[j]]:
                        continue
                    self.solve(members[j])
                    is_inside, found = True, 0
                    for k in range(self.n_reached):
                        is_inside &= labels[self.queue[k]] == labels[members[j]]
                        is_excluded[self.queue[k]] = True  # its cheapest set lies within this one
                        found += is_needed[self.queue[k]]
                    if is_inside and found == needed and self.cost == costs[i]:
                        failure = -1
                    if failure == -1 or not is_inside:
                        break
                if failure != -1:
                    break
                for j in range(starts[i], starts[i + 1]):
                    self.is_proven[members[j]] = True
        return failure

    def community(self, int32_t source):
        """The cheapest set of one vertex, with no cluster taken as proven."""
        self.is_proven[:] = False
        self.solve(source)
        return np.array(self.queue[:self.n_reached])

    cdef int solve(self, int32_t source) except -1 nogil:
        """Leave in `queue` what `source` reaches after a maximum flow."""
        cdef Py_ssize_t i, phases = 0
        cdef int32_t v, arc
        cdef int64_t supply = 0
        for i in range(self.n_used):
            v = self.used[i]
            self.is_used[v], self.spare[v] = False, self.rooms[v]
            for arc in range(self.indptr[v], self.indptr[v + 1]):
                self.residual[arc] = self.capacity[arc]
        self.n_used = 0
        for arc in range(self.indptr[source], self.indptr[source + 1]):
            supply += self.capacity[arc]
        self.cost = self.rooms[source] + supply
        while self.layer(source, supply):
            supply -= self.block(source, supply)
            phases += 1
            if phases % 8 == 0 or self.n_reached > 1024:
                poll_signals()
        self.cost -= supply
        return 0

    cdef bint layer(self, int32_t source, int64_t supply) noexcept nogil:
        """Search outward until the sinks found could take the supply; False if there are none."""
        cdef Py_ssize_t i
        cdef int32_t v, w, arc
        cdef int64_t found = 0
        for i in range(self.n_reached):
            self.depth[self.queue[i]] = -1
        self.queue[0], self.depth[source], self.n_reached = source, 0, 1
        self.next_arc[source] = self.indptr[source]
        i = 0
        while i < self.n_reached and found < supply:
            v = self.queue[i]
            i += 1
            if self.is_proven[v]:
                continue
            for arc in range(self.indptr[v], self.indptr[v + 1]):
                w = self.heads[arc]
                if self.residual[arc] and self.depth[w] == -1:
                    self.depth[w], self.next_arc[w] = self.depth[v] + 1, self.indptr[w]
                    self.queue[self.n_reached] = w
                    self.n_reached += 1
                    found += self.residual[arc] if self.is_proven[w] else self.spare[w]
                    found = min(found, supply)
        return found > 0

    cdef int64_t block(self, int32_t source, int64_t supply) noexcept nogil:
        """Send a blocking flow down the layers, and return its value."""
        cdef Py_ssize_t top = 0
        cdef int32_t v, w, arc
        cdef int64_t amount
        self.path[0], self.held[0] = source, supply
        self.use(source)
        while True:
            v = self.path[top]
            arc = self.next_arc[v]
            if self.held[top] and arc < self.indptr[v + 1]:
                w = self.heads[arc]
                if self.depth[w] != top + 1 or self.residual[arc] == 0:
                    self.next_arc[v] += 1
                    continue
                top += 1
                self.path[top] = w
                self.given[top] = min(self.held[top - 1], self.residual[arc])
                amount = self.given[top]
                if not self.is_proven[w]:
                    amount = min(amount, self.spare[w])
                    self.spare[w] -= amount
                    self.use(w)
                self.held[top] = self.given[top] - amount
            elif top == 0:
                return supply - self.held[0]
            else:
                amount = self.given[top] - self.held[top]
                top -= 1
                arc = self.next_arc[self.path[top]]
                self.residual[arc] -= amount
                if not self.is_proven[v]:
                    self.residual[self.mates[arc]] += amount
                self.held[top] -= amount
                if self.held[top]:
                    self.next_arc[self.path[top]] += 1

    cdef inline void use(self, int32_t v) noexcept nogil:
        if not self.is_used[v]:
            self.is_used[v] = True
            self.used[self.n_used] = v
            self.n_used += 1
