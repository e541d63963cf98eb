"""The flow engine on the classic problem, from Python: how its warm restart is tested."""

cimport cython

from cutclust._core cimport Solver, Threshold, network_of
from cutclust._native.types cimport arc_t, vertex_t, weight_t

import numpy as np


cdef class MinCut:
    """A minimum cut between two vertices, resumed from its flow when capacities change.

    The arcs are those of `graph`, in its order, and each has a capacity of its own.
    """

    cdef Solver solver
    cdef object graph
    cdef weight_t[::1] capacities
    cdef weight_t[::1] strength
    cdef object total

    def __cinit__(self, graph, capacities, vertex_t source, vertex_t sink, patience=None):
        cdef Py_ssize_t n = graph.n_vertices
        if not (0 <= source < n and 0 <= sink < n and source != sink):
            raise ValueError("source and sink must be two different vertices")
        capacities = np.array(capacities, dtype=np.int64)
        if capacities.shape != graph._heads.shape or (capacities < 0).any():
            raise ValueError("every arc needs a capacity of zero or more")
        self._set_total(sum(capacities.tolist()))
        self.graph = graph
        self.capacities = capacities
        self.strength = np.full(n, -1, dtype=np.int64)
        self.strength[sink] = 1
        self.solver = Solver()
        if patience is not None:
            self.solver.patience = patience
        self.solver.network = network_of(graph, 1, 0, None)
        with cython.boundscheck(False):
            self.solver.network.capacity = &self.capacities[0]
        self.solver.network.strength = &self.strength[0]
        self.solver.network.directed = True
        self.solver.fit(n, len(capacities))
        self.solver.start(source, Threshold(0, 0), 0)

    cdef _set_total(self, total):
        if total > 2 ** 61:
            raise OverflowError("the capacities sum to more than 2**61")
        self.total = total

    def set_capacity(self, arc_t arc, weight_t capacity):
        """Change one capacity; `solve` then resumes from the flow so far."""
        if not 0 <= arc < self.capacities.shape[0] or capacity < 0:
            raise ValueError("no such arc, or a negative capacity")
        cdef weight_t change = capacity - self.capacities[arc]
        self._set_total(self.total + change)
        self.solver.reopen()
        self.capacities[arc] = capacity
        self.solver.capacity_changed(arc, change)

    def solve(self):
        """Return the value of the cut and its smallest source side."""
        with nogil:
            self.solver.resume()
        side = [self.solver.side.items[i] for i in range(self.solver.side.size)]
        return self.solver.value, side

    @property
    def arc_scans(self):
        return self.solver.work.arc_scans
