"""An editor for an undirected graph with a watcher, and the ways to read that graph."""

from libc.stdint cimport int64_t

from cutclust._native.types cimport NONE, vertex_t, weight_t
from cutclust.editing._applier cimport Applier
from cutclust.editing._graph_applier cimport GraphApplier
from cutclust.editing._slots cimport Slots

from fractions import Fraction

import numpy as np

from cutclust._exact.rounding import warn_rounds_to_zero
from cutclust._exact.tuning import Size, retune
from cutclust.editing.regridding import Listed, accounts_state, moved, true_weights
from cutclust.stats import Stats


cdef class GraphEditor(Editor):
    """A subclass calls `start` when it is made, and defines `report`."""

    cdef int start(self, csr, tuning, Watcher watcher) except -1:
        """Copy a graph, with vertex i in slot i, and let the watcher compute its first result."""
        self.slots, self.watcher = Slots(csr.names.sequence), watcher
        tails, heads, weights = csr.edge_arrays()
        cdef EditableGraph graph = EditableGraph(csr.n_vertices, tails, heads, weights.units)
        del tails, heads, weights
        self.adopt(GraphApplier(graph, watcher), tuning)
        with nogil:
            self.applier.catch_up()
        return 0

    cdef int adopt(self, Applier applier, tuning) except -1:
        self.graph = (<GraphApplier>applier).graph
        Editor.adopt(self, applier, tuning)
        return self.watcher.adopt(self.graph, tuning)

    cdef Applier regridded(self, tuning):
        edges = Listed(*self.graph.edge_arrays())
        accounts, units = moved(edges, self.applier.accounts, self.tuning.grid, tuning.grid, False)
        cdef Applier applier = GraphApplier(self.graph.with_weights(lambda _: units), self.watcher)
        applier.accounts = accounts
        if tuning.grid.resolution > self.tuning.grid.resolution and (units == 1).any():
            if 2 * true_weights(edges, accounts).min() < tuning.grid.resolution:
                what = "the weight of an edge in the graph"
                warn_rounds_to_zero(what, tuning.grid.resolution, True)
        return applier

    cdef finer_tuning(self):
        size = self.measure()
        if size.largest == self.tuning.grid.resolution:  # the true weights may be far smaller
            edges = Listed(*self.graph.edge_arrays())
            share = Fraction(true_weights(edges, self.applier.accounts).max()) / size.largest
        else:
            share = 1 + self.tuning.grid.resolution / size.largest
        sums = {"degree": 2 * share * size.degree, "total": 2 * share * size.total}
        size = size._replace(largest=share * size.largest, **sums)
        return retune(self.tuning, None, size, size)

    def retune(self, tuning):
        """Move to a tuning with the same values of α. The next report tells what that changes."""
        with self:
            self.is_busy = True
            try:
                self.move_to(tuning)
                self.applier.is_behind = False
            finally:
                self.is_busy = False

    # Reading

    cdef order(self):
        """The slots in use, in the order in which their vertices came."""
        cdef EditableGraph graph = self.graph
        if graph.n_slots == 0:
            return np.empty(0, dtype=np.int32)
        births = np.asarray(<int64_t[:graph.n_slots]>graph.birth)
        return births.argsort(kind="stable")[graph.n_slots - graph.n_vertices:].astype(np.int32)

    cdef positions(self, order):
        positions = np.empty(self.graph.n_slots, dtype=np.int32)
        positions[order] = np.arange(len(order))
        return positions

    def vertices(self):
        """The names, in the order in which the vertices came. The arrays below follow it."""
        with self:
            return [self.slots.names[slot] for slot in self.order().tolist()]

    def edges(self):
        """Each edge once: (tails, heads, weights)."""
        with self:
            tails, heads, weights = self.graph.edge_arrays()
            positions = self.positions(self.order())
            return positions[tails], positions[heads], weights

    def weight(self, u, v):
        cdef vertex_t arc
        with self:
            arc = self.graph.find(self.existing(u), self.existing(v))
            return 0 if arc == NONE else self.graph.weight[arc]

    def counts(self):
        """The numbers of vertices and edges."""
        self.check()
        return self.graph.n_vertices, self.graph.n_edges

    def size(self):
        """Takes linear time."""
        self.check()
        return self.measure()

    cdef measure(self):
        cdef EditableGraph graph = self.graph
        cdef weight_t degree = 0, largest = 0
        cdef Py_ssize_t v, arc, neighbours = 0
        for v in range(graph.n_slots):
            degree = max(degree, graph.degree[v])
            neighbours = max(neighbours, graph.last[v] - graph.first[v])
            for arc in range(graph.first[v], graph.last[v]):
                largest = max(largest, graph.weight[arc])
        step = self.tuning.grid.resolution
        return Size(graph.n_vertices, degree * step, graph.total * step, neighbours, largest * step)

    def accounts_state(self):
        with self:
            if self.applier.accounts is None:
                return {}
            edges, numbers = Listed(*self.graph.edge_arrays()), self.positions(self.order())
            return accounts_state(edges, self.applier.accounts, numbers, self.tuning)

    @property
    def stats(self):
        """All work so far. Setting it lets a restored object count on from where it was."""
        return Stats(self.watcher.work().flows, self.watcher.work().arc_scans)

    @stats.setter
    def stats(self, stats):
        if not (0 <= stats.flows < 2 ** 62 and 0 <= stats.arc_scans < 2 ** 62):
            raise ValueError(f"{stats} cannot be the work so far")
        self.watcher.work().flows, self.watcher.work().arc_scans = stats.flows, stats.arc_scans
