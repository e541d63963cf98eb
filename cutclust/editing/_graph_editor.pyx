"""An editor for an undirected graph with a watcher, and the ways to read that graph."""

from libc.stdint cimport int64_t

from cutclust._native.types cimport NONE, vertex_t, weight_t
from cutclust.editing._applier cimport Applier
from cutclust.editing._graph_applier cimport GraphApplier
from cutclust.editing._slots cimport Slots

from functools import partial

import numpy as np

from cutclust._exact.grid import moved_weights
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
        what = "the weight of an edge in the graph"
        convert = partial(moved_weights, self.tuning.grid, tuning.grid, what)
        return GraphApplier(self.graph.with_weights(convert), self.watcher)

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

    def weight_bounds(self):
        """The largest weighted degree, the total weight and the most neighbours. Takes O(n)."""
        self.check()
        cdef EditableGraph graph = self.graph
        cdef weight_t degree = 0
        cdef Py_ssize_t v, neighbours = 0
        for v in range(graph.n_slots):
            degree = max(degree, graph.degree[v])
            neighbours = max(neighbours, graph.last[v] - graph.first[v])
        return degree, graph.total, neighbours

    @property
    def stats(self):
        """All work so far. Setting it lets a restored object count on from where it was."""
        return Stats(self.watcher.work().flows, self.watcher.work().arc_scans)

    @stats.setter
    def stats(self, stats):
        if not (0 <= stats.flows < 2 ** 62 and 0 <= stats.arc_scans < 2 ** 62):
            raise ValueError(f"{stats} cannot be the work so far")
        self.watcher.work().flows, self.watcher.work().arc_scans = stats.flows, stats.arc_scans
