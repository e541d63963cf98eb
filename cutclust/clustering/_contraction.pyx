"""Small graphs in one block of memory, and the graph whose vertices are the clusters of another."""

cimport cython
from libc.stdlib cimport free

from cutclust._native.memory cimport resize
from cutclust._native.system cimport poll_at, prefetch
from cutclust._native.types cimport NONE


cdef int allocate(Piece* piece, Py_ssize_t n, Py_ssize_t n_arcs) except -1 nogil:
    """`piece` must own no memory."""
    resize(&piece.memory, 2 * (n + n_arcs) + 1, sizeof(weight_t))
    piece.n = n
    piece.degree = <weight_t*>piece.memory
    piece.capacity = piece.degree + n
    piece.node = <int32_t*>(piece.capacity + n_arcs)
    piece.first = piece.node + n
    piece.head = piece.first + n + 1
    piece.mate = piece.head + n_arcs
    return 0


@cython.final
cdef class Groups:
    def __dealloc__(self):
        free(self.group)
        free(self.members)
        free(self.start)
        free(self.arc_to)

    cdef vertex_t gather(self, const vertex_t* owner, vertex_t n) except -1 nogil:
        """Number and list the vertices by their representative. Returns the number of groups."""
        cdef vertex_t v
        if n >= self.capacity:
            resize(&self.group, n, sizeof(vertex_t))
            resize(&self.members, n, sizeof(vertex_t))
            resize(&self.start, <Py_ssize_t>n + 2, sizeof(vertex_t))
            resize(&self.arc_to, n, sizeof(arc_t))
            self.capacity = <Py_ssize_t>n + 1
        self.count = self.start[0] = self.start[1] = 0
        for v in range(n):
            if owner[v] == v:
                self.group[v], self.start[self.count + 2] = self.count, 0
                self.count += 1
        for v in range(n):
            self.group[v] = self.group[owner[v]]
            self.start[self.group[v] + 2] += 1
        for v in range(self.count):
            self.start[v + 2] += self.start[v + 1]
        for v in range(n):
            self.members[self.start[self.group[v] + 1]] = v
            self.start[self.group[v] + 1] += 1
        return self.count

    cdef int contract(self, const Network* network, arc_t n_arcs, Piece* piece) except -1 nogil:
        """Fill all of `piece` but `node`. At most `n_arcs` arcs lie between groups.

        An arc to a later group waits in that group's list for its mate. Until then it holds its
        tail in `head`, and the next of the list in `mate`. A list begins in `first`.
        """
        cdef vertex_t g, i, v, other
        cdef arc_t arc, waiting, count = 0
        allocate(piece, self.count, n_arcs)
        for g in range(self.count):
            self.arc_to[g] = piece.first[g] = NONE
        for g in range(self.count):
            waiting, piece.first[g] = piece.first[g], count
            while waiting != NONE:
                arc, waiting = waiting, piece.mate[waiting]
                piece.head[count], piece.capacity[count] = piece.head[arc], piece.capacity[arc]
                piece.head[arc], piece.mate[arc], piece.mate[count] = g, count, arc
                count += 1
            for i in range(self.start[g], self.start[g + 1]):
                poll_at(i)
                v = self.members[min(i + 4, self.start[self.count] - 1)]
                prefetch(&network.head[network.first[v]])
                prefetch(&network.capacity[network.first[v]])
                v = self.members[i]
                for arc in range(network.first[v], network.last[v]):
                    other = self.group[network.head[arc]]
                    if other <= g:
                        continue
                    if self.arc_to[other] < piece.first[g]:
                        piece.head[count], piece.capacity[count] = g, 0
                        piece.mate[count] = piece.first[other]
                        self.arc_to[other] = piece.first[other] = count
                        count += 1
                    piece.capacity[self.arc_to[other]] += network.capacity[arc]
            piece.degree[g] = 0
            for arc in range(piece.first[g], count):
                piece.degree[g] += piece.capacity[arc]
        piece.first[self.count] = count
        return 0
