"""The sharpened weight of every edge of a fixed graph.

The end with more neighbours spreads its row over an array, and the other end's row is read against
it. So an edge costs the shorter of its two rows, and a hub costs no more than its own.
"""

cimport cython
from libc.stdint cimport int64_t, uint64_t

from cutclust._native.system cimport fetch_add, load, poll_when, prefetch, publish
from cutclust._native.types cimport arc_t, vertex_t, weight_t
from cutclust.communities._rules cimport Rows, overlap_with, rows_of, sharp_exponent, spread_row

import numpy as np

from cutclust._exact.octaves import eighths
from cutclust._utils.threads import helping

cdef enum:
    TURN = 64  # vertices that a thread takes at once


@cython.final
cdef class Sharpener:
    cdef Rows rows
    cdef const arc_t[::1] mate
    cdef const weight_t[::1] degree
    cdef const uint64_t[::1] eighths
    cdef weight_t[::1] sharp
    cdef int64_t next_vertex
    cdef int64_t has_triangle

    def __cinit__(self, csr):
        self.rows = rows_of(csr.indptr, csr.heads, csr.weights)
        self.mate, self.degree, self.eighths = csr.mates, csr.degrees, eighths(csr.resolution)
        self.sharp = np.empty(len(csr.heads), dtype=np.int64)

    def work(self):
        """Take turns with any other threads until no vertex is left."""
        cdef Py_ssize_t n = self.degree.shape[0]
        cdef weight_t[::1] spread = np.zeros(n + 1, dtype=np.int64)
        cdef int64_t v, start, scans = 0, due = 0
        with nogil:
            while load(&self.next_vertex) < n:
                start = fetch_add(&self.next_vertex, TURN)
                for v in range(start, min(start + TURN, n)):
                    scans += self.sharpen_row(v, &spread[0])
                    poll_when(scans >> 4, &due)

    def dismiss(self):
        publish(&self.next_vertex, self.degree.shape[0])

    cdef int64_t sharpen_row(self, vertex_t u, weight_t* spread) noexcept nogil:
        """The edges to vertices with shorter rows. Returns the number of arcs read."""
        cdef Rows rows = self.rows
        cdef arc_t arc, other_length, length = rows.last[u] - rows.first[u]
        cdef int64_t scans = length
        cdef weight_t overlap
        cdef vertex_t v
        for arc in range(rows.first[u], rows.last[u]):
            prefetch(&rows.head[rows.first[rows.head[arc]]])
            prefetch(&rows.weight[rows.first[rows.head[arc]]])
        spread_row(&rows, u, spread, True)
        for arc in range(rows.first[u], rows.last[u]):
            v = rows.head[arc]
            other_length = rows.last[v] - rows.first[v]
            if other_length > length or (other_length == length and v > u):
                continue
            overlap = overlap_with(&rows, v, spread)
            if overlap and not load(&self.has_triangle):
                publish(&self.has_triangle, True)
            self.sharp[arc] = self.sharp[self.mate[arc]] = <weight_t>1 << sharp_exponent(
                &self.eighths[0], rows.weight[arc], overlap, self.degree[u], self.degree[v]
            )
            scans += other_length
        spread_row(&rows, u, spread, False)
        return scans


def sharp_weights(csr, Py_ssize_t n_threads):
    """The new weight of each arc and degree of each vertex, and whether there is a triangle."""
    cdef Sharpener sharpener = Sharpener(csr)
    cdef weight_t[::1] degrees = np.zeros(csr.n_vertices, dtype=np.int64)
    cdef vertex_t v
    cdef arc_t arc
    with helping([sharpener.work] * (n_threads - 1), sharpener.dismiss):
        sharpener.work()
    with nogil:
        for v in range(degrees.shape[0]):
            for arc in range(sharpener.rows.first[v], sharpener.rows.last[v]):
                degrees[v] += sharpener.sharp[arc]
    return np.asarray(sharpener.sharp), np.asarray(degrees), bool(sharpener.has_triangle)
