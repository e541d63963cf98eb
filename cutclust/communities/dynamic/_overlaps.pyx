"""The sharpened graph, kept up to date.

An edit changes the overlap of the edges in its triangles, and the degree of its ends. The row of an
end is looked through only when that degree crosses a step for one of its edges.
"""

cimport cython
from libc.stdint cimport INT64_MAX, int64_t
from libc.stdlib cimport free

from cutclust._exact.octaves cimport half_octave
from cutclust._native.memory cimport extend, resize
from cutclust._native.system cimport poll_when
from cutclust._native.types cimport NONE
from cutclust.communities._rules cimport Rows, overlap_with, sharp_exponent, spread_row
from cutclust.communities.dynamic._members cimport grown
from cutclust.communities.dynamic._stage cimport row_length, rows_in

from functools import partial

import numpy as np


@cython.final
cdef class Overlaps:
    """The owner sets `eighths` and calls `measure`."""

    def __cinit__(self, EditableGraph graph not None, Watcher watcher not None):
        self.graph, self.watcher = graph, watcher

    def __dealloc__(self):
        free(self.overlap)
        free(self.exponent)
        free(self.calm)

    cdef int fit_edges(self) except -1 nogil:
        cdef Py_ssize_t count = grown(self.n_edges, self.graph.n_edge_numbers)
        if self.graph.n_edge_numbers > self.n_edges:
            resize(&self.overlap, count, sizeof(weight_t))
            resize(&self.exponent, count, sizeof(char))
            self.n_edges = count
        return 0

    cdef int fit_slots(self) except -1 nogil:
        if self.graph.n_slots > self.sharp.n_slots:
            extend(&self.calm, self.sharp.n_slots, self.graph.n_slots, sizeof(Span), 0)
            self.sharp.add_slots(self.graph.n_slots)
        return 0

    cdef int measure(self) except -1 nogil:
        """Compute every overlap, as ``_sharpen.pyx`` does, and make `sharp`."""
        cdef Rows rows = rows_in(self.graph)
        cdef weight_t* spread = NULL
        cdef int64_t longer, scans = 0, due = 0
        cdef vertex_t u, v
        cdef arc_t arc
        self.fit_edges()
        extend(&self.calm, 0, self.graph.n_slots, sizeof(Span), 0)
        extend(&spread, 0, self.graph.n_slots, sizeof(weight_t), 0)
        try:
            for u in range(self.graph.n_slots):
                spread_row(&rows, u, spread, True)
                for arc in range(rows.first[u], rows.last[u]):
                    v = rows.head[arc]
                    longer = row_length(self.graph, u) - row_length(self.graph, v)
                    if longer > 0 or (longer == 0 and u > v):
                        self.overlap[self.graph.edge[arc]] = overlap_with(&rows, v, spread)
                        self.exponent[self.graph.edge[arc]] = self.exponent_of(u, arc)
                        scans += row_length(self.graph, v)
                spread_row(&rows, u, spread, False)
                poll_when(scans >> 4, &due)
        finally:
            free(spread)
        with gil:
            self.sharp = self.graph.with_weights(partial(sharp_weights, self))
        return 0

    cdef int copy_birth(self, vertex_t v) except -1 nogil:
        """After `v` has come or gone."""
        self.fit_slots()
        self.sharp.set_birth(v, self.graph.birth[v])
        if self.graph.birth[v] == NONE:
            return self.watcher.remove_vertex(v)
        return self.watcher.add_vertex(v)

    cdef int change_edge(
        self, vertex_t u, vertex_t v, int32_t edge, weight_t former, weight_t weight
    ) except -1 nogil:
        cdef Rows rows = rows_in(self.graph)
        cdef const int32_t* edges = self.graph.edge
        cdef arc_t arc, other, own = NONE
        cdef weight_t near, far, overlap = 0
        self.fit_edges()
        if row_length(self.graph, u) > row_length(self.graph, v):
            u, v = v, u
        for arc in range(rows.first[u], rows.last[u]):
            if rows.head[arc] == v:
                own = arc
                continue
            other = self.graph.find(v, rows.head[arc])
            if other != NONE:
                near, far = rows.weight[arc], rows.weight[other]
                overlap += min(near, far)
                self.overlap[edges[arc]] += min(weight, far) - min(former, far)
                self.overlap[edges[other]] += min(weight, near) - min(former, near)
                self.refresh(u, arc)
                self.refresh(v, other)
        self.watcher.work().arc_scans += row_length(self.graph, u)
        if weight:
            self.overlap[edge] = overlap
            self.exponent[edge] = self.exponent_of(u, own)
        self.set_sharp(u, v, <weight_t>1 << self.exponent[edge] if weight else 0)
        self.follow_degree(u, weight)
        return self.follow_degree(v, weight)

    cdef int follow_degree(self, vertex_t v, weight_t weight) except -1 nogil:
        """After an edge of `v` has got this weight."""
        cdef arc_t arc
        if self.calm[v].low <= self.graph.degree[v] < self.calm[v].high:
            if weight:
                self.narrow(v, weight)
            return 0
        self.calm[v] = Span(0, INT64_MAX)
        for arc in range(self.graph.first[v], self.graph.last[v]):
            self.refresh(v, arc)
            self.narrow(v, self.graph.weight[arc])
        self.watcher.work().arc_scans += row_length(self.graph, v)
        return 0

    cdef inline void narrow(self, vertex_t v, weight_t weight) noexcept nogil:
        cdef const uint64_t* step = self.eighths
        step += 4 * half_octave(self.eighths, self.graph.degree[v] + weight)
        self.calm[v].low = max(self.calm[v].low, <weight_t>step[0] - weight)
        self.calm[v].high = min(self.calm[v].high, <weight_t>step[4] - weight)

    cdef inline int exponent_of(self, vertex_t v, arc_t arc) noexcept nogil:
        return sharp_exponent(
            self.eighths, self.graph.weight[arc], self.overlap[self.graph.edge[arc]],
            self.graph.degree[v], self.graph.degree[self.graph.head[arc]],
        )

    cdef inline int refresh(self, vertex_t v, arc_t arc) except -1 nogil:
        cdef int exponent = self.exponent_of(v, arc)
        if exponent != self.exponent[self.graph.edge[arc]]:
            self.exponent[self.graph.edge[arc]] = exponent
            self.set_sharp(v, self.graph.head[arc], <weight_t>1 << exponent)
        return 0

    cdef int set_sharp(self, vertex_t u, vertex_t v, weight_t weight) except -1 nogil:
        cdef arc_t arc = self.sharp.find(u, v)
        cdef weight_t former = 0 if arc == NONE else self.sharp.weight[arc]
        if weight == former:
            return 0
        cdef int32_t edge = self.sharp.set_weight(u, v, arc, weight)
        return self.watcher.change_edge(u, v, edge, former, weight)


def sharp_weights(Overlaps overlaps not None, weights):
    """In the order of `EditableGraph.edge_arrays`."""
    cdef EditableGraph graph = overlaps.graph
    cdef weight_t[::1] sharp = np.empty(graph.n_edges, dtype=np.int64)
    cdef Py_ssize_t v, i = 0
    cdef arc_t arc
    for v in range(graph.n_slots):
        for arc in range(graph.first[v], graph.last[v]):
            if v < graph.head[arc]:
                sharp[i] = <weight_t>1 << overlaps.exponent[graph.edge[arc]]
                i += 1
    return sharp
