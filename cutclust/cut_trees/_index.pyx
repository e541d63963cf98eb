"""Path minima in a rooted forest, in O(log n) time and O(n) memory.

Besides its parent, each vertex points to one ancestor further up. The lengths of these jumps follow
the skew-binary numbers (Myers), so any ancestor is O(log n) steps away. Callers pass valid numbers.
"""

cimport cython
from libc.stdint cimport INT64_MAX, int32_t
from libc.stdlib cimport free

from cutclust._native.memory cimport extend
from cutclust._native.system cimport poll_at
from cutclust._native.types cimport NONE, vertex_t, weight_t

import numpy as np


@cython.final
cdef class Index:
    def __cinit__(self, const vertex_t[::1] parents, const weight_t[::1] weights):
        cdef Py_ssize_t i, count = 0, n = parents.shape[0]
        cdef int32_t[::1] left = np.zeros(n, dtype=np.int32)
        cdef vertex_t[::1] upward = np.empty(n, dtype=np.int32)
        cdef vertex_t v
        cdef int32_t end = 0
        self.order = np.empty(n, dtype=np.int32)
        extend(&self.places, 0, n, sizeof(Place), 0)
        cdef Place* places = self.places
        with nogil:
            for v in range(n):
                places[v].parent, places[v].weight = parents[v], weights[v]
                if parents[v] != NONE:
                    left[parents[v]] += 1
            for i in range(n):
                v = i
                while left[v] == 0:
                    left[v], upward[count] = NONE, v
                    count += 1
                    places[v].size += 1
                    if parents[v] != NONE:
                        places[v].start = places[parents[v]].size + 1  # from the parent's start
                        places[parents[v]].size += places[v].size
                        v = parents[v]
                        left[v] -= 1
        if count < n:
            raise ValueError("the saved tree has a cycle")
        with nogil:
            for i in range(n - 1, -1, -1):
                v = upward[i]
                if parents[v] == NONE:
                    places[v] = Place(0, INT64_MAX, NONE, v, v, 0, end, places[v].size)
                    end += places[v].size
                else:
                    self.hang(&places[v])
                self.order[places[v].start] = v

    def __dealloc__(self):
        free(self.places)

    cdef void hang(self, Place* place) noexcept nogil:
        cdef const Place* parent = &self.places[place.parent]
        cdef const Place* further = &self.places[parent.jump]
        place.root, place.depth = parent.root, parent.depth + 1
        place.start += parent.start
        place.jump, place.least = place.parent, place.weight
        if parent.depth - further.depth == further.depth - self.places[further.jump].depth:
            place.jump, place.least = further.jump, min(place.weight, parent.least, further.least)

    cdef weight_t lightest(self, vertex_t u, vertex_t v, vertex_t* meeting) noexcept nogil:
        """The least weight on the path, and its highest vertex; 0 and NONE if there is no path."""
        cdef const Place* places = self.places
        cdef weight_t least = INT64_MAX
        if places[u].root != places[v].root:
            meeting[0] = NONE
            return 0
        if places[u].depth < places[v].depth:
            u, v = v, u
        while places[u].depth > places[v].depth:
            if places[places[u].jump].depth >= places[v].depth:
                least, u = min(least, places[u].least), places[u].jump
            else:
                least, u = min(least, places[u].weight), places[u].parent
        while u != v:
            if places[u].jump != places[v].jump:
                least = min(least, places[u].least, places[v].least)
                u, v = places[u].jump, places[v].jump
            else:
                least = min(least, places[u].weight, places[v].weight)
                u, v = places[u].parent, places[v].parent
        meeting[0] = u
        return least

    def value(self, vertex_t u, vertex_t v):
        cdef vertex_t meeting
        return self.lightest(u, v, &meeting)

    def values(self, const vertex_t[::1] us, const vertex_t[::1] vs):
        cdef Py_ssize_t i, count = us.shape[0]
        cdef weight_t[::1] values = np.empty(count, dtype=np.int64)
        cdef vertex_t meeting
        with nogil:
            for i in range(count):
                poll_at(i)
                values[i] = self.lightest(us[i], vs[i], &meeting)
        return np.asarray(values)

    def side(self, vertex_t u, vertex_t v):
        """What stays with `u` without the first lightest edge on the way to `v`."""
        cdef vertex_t meeting, below = NONE
        cdef weight_t least = self.lightest(u, v, &meeting)
        cdef const Place* places = self.places
        cdef Place whole = places[places[u].root]
        order = np.asarray(self.order)
        while u != meeting:
            if places[u].weight == least:
                return order[places[u].start:places[u].start + places[u].size]
            u = places[u].parent
        while v != meeting:
            if places[v].weight == least:
                below = v
            v = places[v].parent
        return np.concatenate([
            order[whole.start:places[below].start],
            order[places[below].start + places[below].size:whole.start + whole.size],
        ])

    def tops(self, weight_t least):
        """Per vertex, the highest one that it reaches over edges of at least `least` > 0."""
        cdef vertex_t[::1] tops = np.empty(self.order.shape[0], dtype=np.int32)
        cdef Py_ssize_t i
        cdef vertex_t v
        with nogil:
            for i in range(self.order.shape[0]):
                v = self.order[i]
                tops[v] = tops[self.places[v].parent] if self.places[v].weight >= least else v
        return np.asarray(tops)

    def has_cuts_of(
        self, const vertex_t[::1] tails, const vertex_t[::1] heads, const weight_t[::1] units
    ):
        """Whether in this graph each subtree's cut weighs as much as the tree edge above it."""
        cdef weight_t[::1] cuts = np.zeros(self.order.shape[0], dtype=np.int64)
        cdef Py_ssize_t i
        cdef vertex_t v, meeting
        for i in range(tails.shape[0]):
            poll_at(i)
            self.lightest(tails[i], heads[i], &meeting)
            if meeting == NONE:
                return False
            cuts[tails[i]] += units[i]
            cuts[heads[i]] += units[i]
            cuts[meeting] -= 2 * units[i]
        for i in range(self.order.shape[0] - 1, -1, -1):
            v = self.order[i]
            if cuts[v] != self.places[v].weight:
                return False
            if self.places[v].parent != NONE:
                cuts[self.places[v].parent] += cuts[v]
        return True
