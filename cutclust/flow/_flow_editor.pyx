"""An editor for a network and its maximum flow. An edit reports the flow's value."""

cimport cython
from libc.string cimport memcpy

from cutclust._native.types cimport vertex_t, weight_t
from cutclust.editing._applier cimport (
    MUST_STAY,
    TOO_HEAVY,
    TOO_LITTLE_WEIGHT,
    UNKNOWN_EDGE,
    Applier,
)
from cutclust.editing._editor cimport Editor
from cutclust.editing._slots cimport Slots
from cutclust.flow._flow_applier cimport FlowApplier
from cutclust.flow._solver cimport MaxFlow

from fractions import Fraction

import numpy as np

from cutclust._exact.capacities import capped, plain_amount, too_large
from cutclust._exact.limits import INFINITE, ROUNDED_LIMIT
from cutclust._exact.scalars import exact
from cutclust._exact.tuning import Size, retune_network
from cutclust._utils.wording import capacity_of
from cutclust.editing._editor import MissingWeightError, Outgrown
from cutclust.editing.regridding import Listed, moved, true_weights
from cutclust.flow._arrays import built, pairs_of, terminals_of


def both_ways(lower, higher, upward, downward, is_directed):
    if not is_directed:
        return Listed(lower, higher, upward)
    return Listed(*map(np.concatenate, [(lower, higher), (higher, lower), (upward, downward)]))


@cython.final
cdef class FlowEditor(Editor):
    cdef FlowApplier network      # the applier
    cdef readonly MaxFlow solver  # read it inside ``with editor``

    def __cinit__(self, MaxFlow solver not None, names, bint is_directed, tuning):
        self.slots, self.is_directed = Slots(names), is_directed
        self.adopt(FlowApplier(solver, is_directed), tuning)

    cdef int adopt(self, Applier applier, tuning) except -1:
        self.network = applier
        self.solver = self.network.solver
        return Editor.adopt(self, applier, tuning)

    cdef Applier regridded(self, tuning):
        cdef Py_ssize_t n_slots = self.solver.n_vertices
        lower, higher, upward, downward = pairs_of(self.solver)
        arcs = both_ways(lower, higher, upward, downward, self.is_directed)
        old, new = self.tuning.grid, tuning.grid
        accounts, units = moved(arcs, self.applier.accounts, old, new, self.is_directed)
        units = capped(units) if new.noise else units
        both = np.split(units, 2) if self.is_directed else (units, units)
        solver = built(n_slots, lower, higher, *both, *terminals_of(self.solver))
        cdef FlowApplier copy = FlowApplier(solver, self.is_directed)
        memcpy(copy.is_present, self.network.is_present, n_slots)
        copy.accounts = accounts
        return copy

    cdef finer_tuning(self):
        """The grid follows the flow where that is far below the largest capacity."""
        size = self.measure()
        if self.solver.value():
            most = 100 * (self.solver.value() + self.network.n_edges) * self.tuning.grid.resolution
            if most < size.largest:
                size = size._replace(largest=most, total=most)
        return retune_network(self.tuning.grid, None, size)

    cdef measure(self):
        """Of the finite capacities, at their true values."""
        arcs, unit = self.listed(), self.tuning.grid.resolution
        sizes = arcs.units.astype(np.float64)
        if self.applier.accounts is not None:
            sizes, unit = true_weights(arcs, self.applier.accounts), 1
        sizes = sizes[arcs.units != INFINITE]
        largest = Fraction(sizes.max(initial=0))
        total = Fraction((sizes / float(largest or 1)).sum() * 1.001) * largest * unit
        return Size(len(self.slots.by_name), total, total, 0, largest * unit)

    cdef listed(self):
        arcs = both_ways(*pairs_of(self.solver), self.is_directed)
        return Listed(*[column[arcs.units > 0] for column in arcs])

    def size(self):
        with self:
            return self.measure()

    def arcs(self):
        """Each arc with a capacity, or each edge once."""
        with self:
            return self.listed()

    def settle(self):
        """After the accounts have been filled from outside."""
        with self:
            self.refine()
            self.applier.is_behind = False

    cdef report(self):
        if self.units_in_one == 1:
            return self.solver.value()
        return plain_amount(self.solver.value(), self.tuning.grid.resolution)

    cdef refusal(self, int verdict, u, v, weight, str place):
        if verdict == TOO_HEAVY:
            what = capacity_of(u, v) + place + (", with what it had," if weight else "")
            return Outgrown(str(too_large(what)))
        if verdict == UNKNOWN_EDGE:
            return MissingWeightError(f"there is no edge ({u!r}, {v!r}){place}")
        if verdict == TOO_LITTLE_WEIGHT:
            return MissingWeightError(f"{capacity_of(u, v)} would become negative{place}")
        if verdict == MUST_STAY:
            return ValueError(f"cannot remove {u!r}, as it is the source or the sink{place}")
        return Editor.refusal(self, verdict, u, v, weight, place)

    # Reading

    def value(self):
        with self:
            return self.report()

    def counts(self):
        """The numbers of vertices and edges."""
        self.check()
        return len(self.slots.by_name), self.network.n_edges

    @property
    def n_slots(self):
        return self.solver.n_vertices

    def capacity(self, u, v):
        cdef weight_t capacity
        cdef vertex_t tail, head
        with self:
            tail, head = self.existing(u), self.existing(v)
            self.network.find(tail, head, &capacity)
            if self.network.n_capped and capacity == ROUNDED_LIMIT:
                weight = exact(self.applier.accounts.held(tail, head, capacity).high)
                return weight // self.tuning.grid.resolution
            return capacity

    def on_source_side(self, name):
        with self:
            return self.solver.on_source_side(self.existing(name))
