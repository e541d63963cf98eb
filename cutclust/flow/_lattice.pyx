"""The compact kernel on the cells of an array, whose capacities can be edited.

A cell has two arcs for each axis: to the next cell, and then to the one before. At the border such
an arc is a loop without capacity. One array holds all capacities: what the source offers each cell,
what the sink wants from each, and those of the arcs.
"""

cimport cython
from libc.stdint cimport int64_t

from cutclust._native.system cimport prefetch
from cutclust._native.types cimport arc_t, vertex_t, weight_t
from cutclust.flow._compact cimport add_at, add_excess, inner_flow, net_supply
from cutclust.flow._cutter cimport Cutter
from cutclust.flow._residual cimport gain, lose

import numpy as np

cdef enum:
    AHEAD = 6


@cython.final
cdef class Lattice(Cutter):
    """Keeps `units`, and writes to them. Nothing is checked, and the calls must take turns."""

    cdef weight_t* units
    cdef int64_t[::1] lengths

    def __cinit__(self, shape, weight_t[::1] units):
        cdef int64_t[::1] lengths = np.array(shape, dtype=np.int64)
        cdef Py_ssize_t n = np.prod(lengths), degree = 2 * lengths.shape[0]
        cdef arc_t[::1] first = np.arange(0, n * degree + 1, degree, dtype=np.int32)
        cdef vertex_t[::1] heads = np.empty(n * degree, dtype=np.int32)
        cdef arc_t[::1] mates = np.empty(n * degree, dtype=np.int32)
        self.lengths = lengths
        self.owners, self.interruptible = (units, first, heads, mates), True
        self.n_vertices, self.n_arcs = n, n * degree
        self.first, self.heads, self.mates = &first[0], &heads[0], &mates[0]
        self.units, self.capacities = &units[0], &units[2 * n]
        with nogil:
            lay_out(&lengths[0], lengths.shape[0], n, &heads[0], &mates[0])
            self.load_arcs()
            self.load_supplies(self.units, self.units + n)
            self.allocate()

    def edit(self, const int64_t[::1] places, const weight_t[::1] capacities):
        """Write to `units`. Returns False if that needs wider amounts; the kernel is then spent."""
        cdef Py_ssize_t i, place, n = self.n_vertices, count = places.shape[0]
        cdef bint fits = True
        with nogil:
            for i in range(count):
                if i + AHEAD < count:
                    fetch(self, places[i + AHEAD])
                place = places[i]
                if place >= 2 * n and capacities[i] > self.ceiling:
                    fits, self.is_capped = self.is_wide, True
                if not fits:
                    self.units[place] = capacities[i]
                elif place < 2 * n:
                    set_supply(self, place, capacities[i])
                else:
                    set_arc(self, place - 2 * n, capacities[i])
        return fits


cdef void lay_out(
    const int64_t* lengths, int n_axes, Py_ssize_t n, vertex_t* heads, arc_t* mates
) noexcept nogil:
    cdef Py_ssize_t v, start, end, arc, stride = n, degree = 2 * n_axes
    cdef int axis
    cdef bint has_next, has_former
    for axis in range(n_axes):
        stride //= lengths[axis]
        start = 0
        while start < n:
            end = start + stride * lengths[axis]
            for v in range(start, end):
                arc = v * degree + 2 * axis
                has_next, has_former = v + stride < end, v - stride >= start
                heads[arc], heads[arc + 1] = v + has_next * stride, v - has_former * stride
                mates[arc] = arc + has_next * (stride * degree + 1)
                mates[arc + 1] = arc + 1 - has_former * (stride * degree + 1)
            start = end


cdef inline void fetch(Lattice self, Py_ssize_t place) noexcept nogil:
    """Load what an edit of a supply will read, and the search that may follow."""
    cdef Py_ssize_t n = self.n_vertices, v = place if place < n else place - n
    cdef Py_ssize_t axis, arc = v * 2 * self.lengths.shape[0], stride = 1
    if v >= n:
        return
    prefetch(self.units + v)
    prefetch(self.units + n + v)
    prefetch(<char*>self.excesses + (v << (2 + self.is_wide)))
    prefetch(<char*>self.residuals + (arc << (2 + self.is_wide)))
    prefetch(self.nodes + v)
    prefetch(self.sides + v)
    prefetch(self.queued + v)
    prefetch(self.first + v)
    prefetch(self.heads + arc)
    prefetch(self.mates + arc)
    for axis in range(self.lengths.shape[0] - 1, 0, -1):
        stride *= self.lengths[axis]
        prefetch(self.sides + max(v - stride, 0))
        prefetch(self.sides + min(v + stride, n))


cdef inline void set_supply(Lattice self, Py_ssize_t place, weight_t capacity) noexcept nogil:
    cdef vertex_t v = place if place < self.n_vertices else place - self.n_vertices
    cdef weight_t* offered = self.units + v
    cdef weight_t* wanted = offered + self.n_vertices
    cdef weight_t supply = net_supply(self, offered[0], wanted[0])
    lose(&self.sent, min(offered[0], wanted[0]) + max(supply, 0))
    add_excess(self, v, -supply)
    self.units[place] = capacity
    supply = net_supply(self, offered[0], wanted[0])
    gain(&self.sent, min(offered[0], wanted[0]) + max(supply, 0))
    add_excess(self, v, supply)
    self.touch(v, False)


cdef inline void set_arc(Lattice self, arc_t arc, weight_t capacity) noexcept nogil:
    """A flow that no longer fits is clipped (Kohli and Torr)."""
    cdef arc_t mate = self.mates[arc]
    cdef weight_t former = min(self.capacities[arc], self.ceiling)
    cdef weight_t clipped = max(inner_flow(self, arc) - min(capacity, self.ceiling), 0)
    self.units[2 * self.n_vertices + arc] = capacity
    add_at(self, self.residuals, arc, min(capacity, self.ceiling) - former + clipped)
    add_at(self, self.residuals, mate, -clipped)
    add_excess(self, self.heads[mate], clipped)
    add_excess(self, self.heads[arc], -clipped)
    self.touch(self.heads[mate], True)
    self.touch(self.heads[arc], True)
