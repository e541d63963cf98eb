"""An editor for a network and its maximum flow. An edit reports the flow's value."""

cimport cython
from libc.string cimport memcpy

from cutclust._native.types cimport weight_t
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

import numpy as np

from cutclust._exact.capacities import plain_amount, too_large
from cutclust._exact.grid import moved_weights
from cutclust._utils.wording import capacity_of
from cutclust.editing._editor import Outgrown
from cutclust.flow._arrays import built, pairs_of


@cython.final
cdef class FlowEditor(Editor):
    cdef FlowApplier network      # the applier
    cdef readonly MaxFlow solver  # read it inside ``with editor``

    def __cinit__(self, MaxFlow solver not None, names, bint is_directed, tuning):
        self.slots = Slots(names)
        self.adopt(FlowApplier(solver, is_directed), tuning)

    cdef int adopt(self, Applier applier, tuning) except -1:
        self.network = applier
        self.solver = self.network.solver
        return Editor.adopt(self, applier, tuning)

    cdef Applier regridded(self, tuning):
        cdef Py_ssize_t n_slots = self.solver.n_vertices
        lower, higher, *both = pairs_of(self.solver)
        what = "a capacity in the network"
        units = moved_weights(self.tuning.grid, tuning.grid, what, np.concatenate(both))
        upward, downward = np.split(units, 2)
        kept = (upward > 0) | (downward > 0)
        pairs = [column[kept] for column in (lower, higher, upward, downward)]
        solver = built(n_slots, *pairs, self.solver.source, self.solver.sink)
        cdef FlowApplier copy = FlowApplier(solver, self.network.is_directed)
        memcpy(copy.is_present, self.network.is_present, n_slots)
        return copy

    cdef report(self):
        if self.units_in_one == 1:
            return self.solver.value()
        return plain_amount(self.solver.value(), self.tuning.grid.resolution)

    cdef refusal(self, int verdict, u, v, weight, str place):
        if verdict == TOO_HEAVY:
            what = capacity_of(u, v) + place + (", with what it had," if weight else "")
            return Outgrown(str(too_large(what)))
        if verdict == UNKNOWN_EDGE:
            return ValueError(f"there is no edge ({u!r}, {v!r}){place}")
        if verdict == TOO_LITTLE_WEIGHT:
            return ValueError(f"{capacity_of(u, v)} would become negative{place}")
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
        with self:
            self.network.find(self.existing(u), self.existing(v), &capacity)
            return capacity

    def on_source_side(self, name):
        with self:
            return self.solver.on_source_side(self.existing(name))
