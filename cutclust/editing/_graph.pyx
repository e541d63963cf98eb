"""A graph that can be edited: CSR with slack in each row.

A full row moves to the end of the arrays with twice the space. When the end is reached, all rows
are packed afresh with space in proportion to the graph, so an edit takes amortised constant time.
An edit allocates before it writes, so one that runs out of memory changes nothing.
"""

cimport cython
from libc.stdint cimport INT32_MAX
from libc.stdlib cimport free

from cutclust._native.memory cimport append, extend, pop, reserve, resize
from cutclust._native.system cimport poll_at
from cutclust._native.table cimport discard, empty, look_up, make_room, put, slot_for
from cutclust._native.types cimport NONE

import numpy as np

cdef enum:
    LONG_ROW = 64  # a row longer than this is searched through a table


cdef inline Py_ssize_t with_slack(Py_ssize_t length) noexcept nogil:
    return length + length // 8 + 1 if length else 0


cdef void regather(
    void* array, void** new, size_t item_size, const arc_t* target, Py_ssize_t old_count
) noexcept nogil:
    """Copy item i of an array of 4- or 8-byte items to new[target[i]], and swap the two."""
    cdef void* old = (<void**>array)[0]
    cdef Py_ssize_t i
    for i in range(old_count):
        if target[i] == NONE:
            continue
        if item_size == sizeof(int32_t):
            (<int32_t*>new[0])[target[i]] = (<int32_t*>old)[i]
        else:
            (<int64_t*>new[0])[target[i]] = (<int64_t*>old)[i]
    free(old)
    (<void**>array)[0], new[0] = new[0], NULL


@cython.final
cdef class EditableGraph:
    """Vertices live in numbered slots. Starts with slots 0..n-1 filled and the given edges."""

    def __cinit__(
        self, Py_ssize_t n, const vertex_t[::1] tails, const vertex_t[::1] heads,
        const weight_t[::1] weights,
    ):
        cdef Py_ssize_t i, length
        with nogil:
            self.add_slots(n)
            for i in range(tails.shape[0]):
                self.limit[tails[i]] += 1
                self.limit[heads[i]] += 1
            for i in range(n):
                length = with_slack(self.limit[i])
                self.first[i] = self.last[i] = self.end
                self.end += length
                self.limit[i] = self.end
                self.set_birth(i, i)
            self.n_arcs = arena_size(self.end, n)
            resize(&self.head, self.n_arcs, sizeof(vertex_t))
            resize(&self.mate, self.n_arcs, sizeof(arc_t))
            resize(&self.weight, self.n_arcs, sizeof(weight_t))
            resize(&self.edge, self.n_arcs, sizeof(int32_t))
            for i in range(tails.shape[0]):
                poll_at(i)
                if weights[i]:
                    self.set_weight(tails[i], heads[i], NONE, weights[i])

    def __dealloc__(self):
        cdef Py_ssize_t v
        for v in range(self.n_slots):
            empty(&self.positions[v])
        free(self.first)
        free(self.last)
        free(self.limit)
        free(self.degree)
        free(self.birth)
        free(self.positions)
        free(self.head)
        free(self.mate)
        free(self.weight)
        free(self.edge)
        free(self.free_edges.items)

    cdef int add_slots(self, Py_ssize_t n_slots) except -1 nogil:
        extend(&self.first, self.n_slots, n_slots, sizeof(arc_t), 0)
        extend(&self.last, self.n_slots, n_slots, sizeof(arc_t), 0)
        extend(&self.limit, self.n_slots, n_slots, sizeof(arc_t), 0)
        extend(&self.degree, self.n_slots, n_slots, sizeof(weight_t), 0)
        extend(&self.birth, self.n_slots, n_slots, sizeof(int64_t), 0xFF)
        extend(&self.positions, self.n_slots, n_slots, sizeof(Table), 0)
        self.n_slots = n_slots
        return 0

    cdef void set_birth(self, vertex_t v, int64_t birth) noexcept nogil:
        """Fill a slot, or with NONE empty one that has no edges."""
        self.n_vertices += <int>(birth != NONE) - <int>(self.birth[v] != NONE)
        self.birth[v] = birth
        self.next_birth = max(self.next_birth, birth + 1)

    cdef arc_t find(self, vertex_t u, vertex_t v) except -2 nogil:
        """The arc from `u` to `v`, or NONE."""
        cdef arc_t arc
        if self.last[u] - self.first[u] > self.last[v] - self.first[v]:
            arc = self.find(v, u)
            return NONE if arc == NONE else self.mate[arc]
        if self.last[u] - self.first[u] <= LONG_ROW:
            for arc in range(self.first[u], self.last[u]):
                if self.head[arc] == v:
                    return arc
            return NONE
        if self.positions[u].size == 0:
            make_room(&self.positions[u], self.last[u] - self.first[u])
            for arc in range(self.first[u], self.last[u]):
                put(&self.positions[u], self.head[arc], arc - self.first[u])
        arc = look_up(&self.positions[u], v)
        return NONE if arc == NONE else self.first[u] + arc

    cdef int32_t set_weight(
        self, vertex_t u, vertex_t v, arc_t arc, weight_t weight
    ) except -1 nogil:
        """Add, change or remove the edge for which `find(u, v)` gave `arc`; return its number."""
        cdef int32_t edge
        cdef arc_t back
        cdef weight_t change = weight
        if weight == 0:
            reserve(
                &self.free_edges.items, &self.free_edges.capacity, self.free_edges.size + 1,
                sizeof(int32_t),
            )
        if arc == NONE:
            self.make_space(u, v)
            if self.free_edges.size:
                edge = pop(&self.free_edges)
            else:
                edge = self.n_edge_numbers
                self.n_edge_numbers += 1
            arc, back = self.add_arc(u, v, edge), self.add_arc(v, u, edge)
            self.mate[arc], self.mate[back] = back, arc
            self.n_edges += 1
        else:
            edge, back = self.edge[arc], self.mate[arc]
            change -= self.weight[arc]
        self.weight[arc] = self.weight[back] = weight
        self.degree[u] += change
        self.degree[v] += change
        self.total += change
        if weight == 0:
            self.remove_arc(u, arc)
            self.remove_arc(v, back)
            append(&self.free_edges, edge)
            self.n_edges -= 1
        return edge

    cdef int make_space(self, vertex_t u, vertex_t v) except -1 nogil:
        """Make space for one more arc in both rows."""
        if self.positions[u].size:
            make_room(&self.positions[u], self.positions[u].size + 1)
        if self.positions[v].size:
            make_room(&self.positions[v], self.positions[v].size + 1)
        if self.last[u] < self.limit[u] and self.last[v] < self.limit[v]:
            return 0
        cdef Py_ssize_t spare = 2 * (<Py_ssize_t>self.last[u] - self.first[u] + 2)
        spare += 2 * (<Py_ssize_t>self.last[v] - self.first[v] + 2)
        if self.end + spare > self.n_arcs:
            self.repack(spare)
        if self.last[u] == self.limit[u]:
            self.move_row(u)
        if self.last[v] == self.limit[v]:
            self.move_row(v)
        return 0

    cdef int repack(self, Py_ssize_t spare) except -1 nogil:
        cdef Py_ssize_t v, length, n_arcs, end = 0
        cdef arc_t arc
        cdef arc_t* target = NULL
        cdef void* new[4]
        cdef int i
        new[0] = new[1] = new[2] = new[3] = NULL
        for v in range(self.n_slots):
            end += with_slack(self.last[v] - self.first[v])
        n_arcs = arena_size(end + spare, self.n_slots)
        try:
            extend(&target, 0, self.end, sizeof(arc_t), 0xFF)
            for i in range(4):
                resize(&new[i], n_arcs, sizeof(int32_t) if i else sizeof(weight_t))
            end = 0
            for v in range(self.n_slots):
                length = self.last[v] - self.first[v]
                for arc in range(length):
                    target[self.first[v] + arc] = end + arc
                self.first[v], self.last[v] = end, end + length
                end += with_slack(length)
                self.limit[v] = end
            for arc in range(self.end):
                if target[arc] != NONE:
                    self.mate[arc] = target[self.mate[arc]]
            regather(&self.weight, &new[0], sizeof(weight_t), target, self.end)
            regather(&self.head, &new[1], sizeof(vertex_t), target, self.end)
            regather(&self.mate, &new[2], sizeof(arc_t), target, self.end)
            regather(&self.edge, &new[3], sizeof(int32_t), target, self.end)
        finally:
            free(target)
            for i in range(4):
                free(new[i])
        self.end, self.n_arcs = end, n_arcs
        return 0

    cdef void move_row(self, vertex_t v) noexcept nogil:
        cdef arc_t arc, to = self.end
        for arc in range(self.first[v], self.last[v]):
            copy_arc(self, arc, to)
            to += 1
        self.first[v], self.last[v] = self.end, to
        self.end += 2 * (to - self.end + 2)
        self.limit[v] = self.end

    cdef arc_t add_arc(self, vertex_t tail, vertex_t head, int32_t edge) except -1 nogil:
        cdef arc_t arc = self.last[tail]
        self.last[tail] += 1
        self.head[arc], self.edge[arc] = head, edge
        if self.positions[tail].size:
            put(&self.positions[tail], head, arc - self.first[tail])
        return arc

    cdef int remove_arc(self, vertex_t tail, arc_t arc) except -1 nogil:
        cdef Table* positions = &self.positions[tail]
        self.last[tail] -= 1
        if positions.size and self.last[tail] - self.first[tail] < LONG_ROW // 2:
            empty(positions)
        if positions.size:
            slot_for(positions, self.head[self.last[tail]]).value = arc - self.first[tail]
            discard(positions, self.head[arc])
        if arc != self.last[tail]:
            copy_arc(self, self.last[tail], arc)
        return 0

    cdef tuple edge_arrays(self):
        """Each edge once: the slots of its ends, and its weight."""
        cdef vertex_t[::1] tails = np.empty(self.n_edges, dtype=np.int32)
        cdef vertex_t[::1] heads = np.empty(self.n_edges, dtype=np.int32)
        cdef weight_t[::1] weights = np.empty(self.n_edges, dtype=np.int64)
        cdef Py_ssize_t i = 0
        cdef vertex_t v
        cdef arc_t arc
        for v in range(self.n_slots):
            for arc in range(self.first[v], self.last[v]):
                if v < self.head[arc]:
                    tails[i], heads[i], weights[i] = v, self.head[arc], self.weight[arc]
                    i += 1
        return np.asarray(tails), np.asarray(heads), np.asarray(weights)

    cdef EditableGraph with_weights(self, convert):
        """A copy with the same slots and the weights `convert(weights)`."""
        cdef vertex_t v
        tails, heads, weights = self.edge_arrays()
        cdef EditableGraph copy = EditableGraph(self.n_slots, tails, heads, convert(weights))
        for v in range(self.n_slots):
            copy.set_birth(v, self.birth[v])
        return copy


cdef inline void copy_arc(EditableGraph graph, arc_t arc, arc_t to) noexcept nogil:
    graph.head[to] = graph.head[arc]
    graph.mate[to] = graph.mate[arc]
    graph.weight[to] = graph.weight[arc]
    graph.edge[to] = graph.edge[arc]
    graph.mate[graph.mate[arc]] = to


cdef Py_ssize_t arena_size(Py_ssize_t needed, Py_ssize_t n_slots) except -1 nogil:
    if needed > INT32_MAX:
        with gil:
            raise MemoryError("a dynamic graph cannot have more than 2**31 arcs, slack included")
    return min(needed + needed // 2 + n_slots + 64, INT32_MAX)
