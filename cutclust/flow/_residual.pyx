"""A residual network that can be edited: rows of paired arcs, and each vertex's excess.

Numbers
    A capacity is at most 2**63 - 1, which stands for infinity. The two residuals of a pair sum to
    its two capacities, so each fits in 64 unsigned bits, and a net flow in 64 signed bits. An
    excess is a sum of fewer than 2**31 flows and has 128 bits. So no input can overflow.

Rows
    A full row moves to the end of the arrays with twice the room. When those are full too, all rows
    are packed into new ones. An arc keeps its number until `link` or `unlink` is called.
"""

from libc.stdint cimport INT32_MAX
from libc.stdlib cimport free, malloc

from cutclust._native.memory cimport extend, out_of_memory, resize
from cutclust._native.types cimport NONE

cdef enum:
    SLACK = 8  # a row that is laid out with room may grow by one arc, and by this fraction


cdef int too_many_arcs() except -1 nogil:
    with gil:
        raise OverflowError("the network has too many arcs for 32-bit indices")


cdef class Residual:
    """Call `build` or `lay_out` once. Neither checks its input."""

    def __dealloc__(self):
        free(self.vertices)
        free(self.limits)
        free(self.arcs)
        free(self.capacities)

    cdef int build(
        self,
        Py_ssize_t n_vertices,
        Py_ssize_t n_pairs,
        const vertex_t* tails,
        const vertex_t* heads,
        const weight_t* forward,
        const weight_t* backward,
        arc_t* placed,
    ) except -1 nogil:
        """From a list of arcs, which may repeat but hold no loop.

        `backward` gives the capacities of the opposite arcs, or is NULL for zeros. Unless `placed`
        is NULL, it receives the number of each arc.
        """
        cdef Py_ssize_t i
        cdef arc_t there, back, start = 0
        cdef Vertex* vertex
        self.allocate(n_vertices, 2 * n_pairs)
        for i in range(n_pairs):
            self.vertices[tails[i]].last += 1
            self.vertices[heads[i]].last += 1
        for i in range(n_vertices):
            vertex = &self.vertices[i]
            vertex.first = vertex.current = start
            start += vertex.last
            vertex.last = vertex.first
        for i in range(n_pairs):
            there, back = self.vertices[tails[i]].last, self.vertices[heads[i]].last
            self.vertices[tails[i]].last += 1
            self.vertices[heads[i]].last += 1
            self.capacities[there] = forward[i]
            self.capacities[back] = 0 if backward == NULL else backward[i]
            self.arcs[there] = Arc(forward[i], heads[i], back)
            self.arcs[back] = Arc(self.capacities[back], tails[i], there)
            if placed != NULL:
                placed[i] = there
        return 0

    cdef int lay_out(
        self, Py_ssize_t n_vertices, const arc_t* first, bint has_slack
    ) except -1 nogil:
        """Rows as long as those of a CSR array, which the caller then fills."""
        cdef Py_ssize_t v, start = 0, n_arcs = first[n_vertices]
        cdef Py_ssize_t most = n_arcs + n_arcs // SLACK + n_vertices
        has_slack &= most <= INT32_MAX
        self.allocate(n_vertices, min(most + most // 2, INT32_MAX) if has_slack else n_arcs)
        if has_slack:
            resize(&self.limits, n_vertices, sizeof(arc_t))
        for v in range(n_vertices):
            self.vertices[v].first = self.vertices[v].current = start
            start += first[v + 1] - first[v]
            self.vertices[v].last = start
            if has_slack:
                start += 1 + (first[v + 1] - first[v]) // SLACK
                self.limits[v] = start
        self.n_arcs, self.used = n_arcs, start
        return 0

    cdef int allocate(self, Py_ssize_t n_vertices, Py_ssize_t n_arcs) except -1 nogil:
        if n_arcs > INT32_MAX:
            too_many_arcs()
        resize(&self.arcs, n_arcs, sizeof(Arc))
        resize(&self.capacities, n_arcs, sizeof(weight_t))
        self.grow(n_vertices)
        self.n_arcs = self.used = self.allocated = n_arcs
        return 0

    cdef int grow(self, Py_ssize_t n_vertices) except -1 nogil:
        """Add vertices without arcs, up to this number."""
        extend(&self.vertices, self.n_vertices, n_vertices, sizeof(Vertex), 0)
        if self.limits != NULL:
            extend(&self.limits, self.n_vertices, n_vertices, sizeof(arc_t), 0)
        self.n_vertices = n_vertices
        return 0

    cdef arc_t find(self, vertex_t u, vertex_t v) noexcept nogil:
        """An arc from u to v, or NONE. Costs the smaller of the two degrees."""
        cdef Vertex* tail = &self.vertices[u]
        cdef Vertex* head = &self.vertices[v]
        cdef arc_t arc
        if tail.last - tail.first <= head.last - head.first:
            for arc in range(tail.first, tail.last):
                if self.arcs[arc].head == v:
                    return arc
        else:
            for arc in range(head.first, head.last):
                if self.arcs[arc].head == u:
                    return self.arcs[arc].mate
        return NONE

    cdef arc_t link(self, vertex_t u, vertex_t v) except -1 nogil:
        """Add a pair of arcs without capacity, and return the one from u to v."""
        self.make_room(u)
        self.make_room(v)
        cdef arc_t there = self.vertices[u].last, back = self.vertices[v].last
        self.arcs[there] = Arc(0, v, back)
        self.arcs[back] = Arc(0, u, there)
        self.capacities[there] = self.capacities[back] = 0
        self.vertices[u].last += 1
        self.vertices[v].last += 1
        self.n_arcs += 2
        return there

    cdef void unlink(self, arc_t arc) noexcept nogil:
        """Remove a pair that has no capacity left."""
        cdef arc_t mate = self.arcs[arc].mate
        cdef vertex_t u = self.arcs[mate].head, v = self.arcs[arc].head
        close_hole(self, &self.vertices[u], arc)
        close_hole(self, &self.vertices[v], mate)
        self.n_arcs -= 2

    cdef int make_room(self, vertex_t v) except -1 nogil:
        """For one more arc in a row. Other rows keep theirs."""
        cdef Vertex* vertex = &self.vertices[v]
        cdef Py_ssize_t size = 2 * <Py_ssize_t>(vertex.last - vertex.first) + 2
        cdef arc_t arc, offset
        if self.limits != NULL and vertex.last < self.limits[v]:
            return 0
        if self.limits == NULL or self.used + size > self.allocated:
            return self.repack(size)
        offset = self.used - vertex.first
        for arc in range(vertex.first, vertex.last):
            move_arc(self, arc, arc + offset)
        vertex.first += offset
        vertex.current += offset
        vertex.last += offset
        self.used += size
        self.limits[v] = self.used
        return 0

    cdef int repack(self, Py_ssize_t spare) except -1 nogil:
        """Leave room for one arc in every row, and for more than `spare` after the last."""
        cdef Py_ssize_t v, size = self.n_arcs + self.n_vertices
        cdef arc_t arc, offset, start = 0
        cdef Vertex* vertex
        if size > INT32_MAX:
            too_many_arcs()
        size = min(size + size // 2 + spare, INT32_MAX)
        cdef Arc* arcs = <Arc*>malloc(size * sizeof(Arc))
        cdef weight_t* capacities = <weight_t*>malloc(size * sizeof(weight_t))
        cdef arc_t* limits = <arc_t*>malloc(self.n_vertices * sizeof(arc_t))
        if arcs == NULL or capacities == NULL or limits == NULL:
            free(arcs)
            free(capacities)
            free(limits)
            return out_of_memory()
        for v in range(self.n_vertices):
            start += self.vertices[v].last - self.vertices[v].first + 1
            limits[v] = start
        for v in range(self.n_vertices):
            offset = limits[v] - 1 - self.vertices[v].last
            for arc in range(self.vertices[v].first, self.vertices[v].last):
                arcs[arc + offset] = self.arcs[arc]
                arcs[arc + offset].mate += (
                    limits[self.arcs[arc].head] - 1 - self.vertices[self.arcs[arc].head].last
                )
                capacities[arc + offset] = self.capacities[arc]
        for v in range(self.n_vertices):
            vertex = &self.vertices[v]
            offset = limits[v] - 1 - vertex.last
            vertex.first += offset
            vertex.current += offset
            vertex.last += offset
        free(self.arcs)
        free(self.capacities)
        free(self.limits)
        self.arcs, self.capacities, self.limits = arcs, capacities, limits
        self.used, self.allocated = start, size
        return 0


cdef inline void move_arc(Residual network, arc_t old, arc_t new) noexcept nogil:
    network.arcs[new] = network.arcs[old]
    network.capacities[new] = network.capacities[old]
    network.arcs[network.arcs[new].mate].mate = new


cdef inline void close_hole(Residual network, Vertex* vertex, arc_t hole) noexcept nogil:
    vertex.last -= 1
    if hole != vertex.last:
        move_arc(network, vertex.last, hole)
    if vertex.current >= vertex.last:
        vertex.current = hole
