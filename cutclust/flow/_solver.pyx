"""The kernel for flows and for edits, as its users see it. No method of it needs the GIL.

    build and set_terminal (or take_over), solve, then value, on_source_side and flow_on;
    then any number of set_capacity, link, unlink and grow, and solve again.

The layers below are `_residual` (the network), `_push` (a solve from any pseudoflow) and `_mend`
(a solve near the edits). Both solves work on the same state, so either takes over from the other,
and after an exception the next `solve` carries on.
"""

cimport cython
from libc.stdint cimport INT64_MAX, uint64_t
from libc.stdlib cimport free

from cutclust._native.debug cimport CHECKS, is_due
from cutclust._native.memory cimport resize
from cutclust.flow._balance cimport balance
from cutclust.flow._compact cimport inner_flow
from cutclust.flow._invariants cimport check_network
from cutclust.flow._push cimport SINK_SIDE, SOURCE_SIDE, UNLIMITED
from cutclust.flow._residual cimport Arc, Wide, count_scans, gain, lose, net_flow, surplus

cdef enum:
    PATIENCE = 4


@cython.final
cdef class MaxFlow(Mender):
    """Nothing is checked: vertices and arcs must exist, and capacities must not be negative."""

    def __cinit__(self):
        self.expects_edits = True
        self.patience = PATIENCE

    def __dealloc__(self):
        free(self.flows)

    cdef void set_terminal(self, vertex_t v, int side) noexcept nogil:
        """Before the first solve, and once for a vertex. Each side needs one at least."""
        self.roles[v] = side
        self.vertices[v].excess.high = -side * UNLIMITED
        self.n_sources += side == SOURCE_SIDE

    cdef int take_over(self, Compact other, bint has_slack) except -1 nogil:
        """Instead of `build`: its network and its pseudoflow, with the terminals' arcs full.

        With `has_slack` each row has room to grow.
        """
        cdef Py_ssize_t i, n = other.n_vertices
        cdef vertex_t v, w
        cdef arc_t arc, shift
        cdef weight_t capacity, flow
        cdef int role
        cdef Wide excess
        self.lay_out(n, other.first, has_slack)
        for i in range(other.ends.n_sources):
            self.set_terminal(other.ends.sources[i], SOURCE_SIDE)
        for i in range(other.ends.n_sinks):
            self.set_terminal(other.ends.sinks[i], SINK_SIDE)
        for v in range(n):
            shift, role = self.vertices[v].first - other.first[v], self.roles[v]
            excess = self.vertices[v].excess
            for arc in range(other.first[v], other.first[v + 1]):
                w, capacity = other.heads[arc], other.capacities[arc]
                if role == self.roles[w]:
                    flow = 0 if role else inner_flow(other, arc)
                else:
                    flow = capacity if role < self.roles[w] else -other.capacities[other.mates[arc]]
                self.capacities[arc + shift] = capacity
                self.arcs[arc + shift] = Arc(
                    <uint64_t>capacity - <uint64_t>flow,
                    w,
                    other.mates[arc] + self.vertices[w].first - other.first[w],
                )
                lose(&excess, max(flow, 0))
                gain(&excess, max(-flow, 0))
            self.vertices[v].excess = excess
            count_scans(self, other.first[v + 1] - other.first[v])
        return 0

    cdef int set_capacity(self, arc_t arc, weight_t capacity) except -1 nogil:
        """INT64_MAX is infinite. The capacity is set even if this raises an exception."""
        cdef weight_t flow = net_flow(self, arc)
        if self.is_solved:
            self.deadline = self.arc_scans + self.patience * (self.n_arcs + self.n_vertices)
        if flow > capacity:
            self.push_anywhere(self.arcs[arc].mate, flow - capacity)
        self.capacities[arc] = capacity
        self.arcs[arc].residual = <uint64_t>capacity - <uint64_t>min(flow, capacity)
        self.is_solved = self.has_flows = False
        if self.has_forests:
            self.note_change(arc, flow > capacity)
        return 0

    cdef int solve(self) except -1 nogil:
        if self.is_solved:
            return 0
        if self.has_forests:
            self.mend()
        if not self.has_forests:
            self.push_all()
            self.plant(self.expects_edits)
        self.is_solved = True
        if CHECKS and is_due(self.n_vertices + self.n_arcs // 2, &self.unchecked):
            check_network(self)
        return 0

    cdef weight_t value(self) noexcept nogil:
        """After `solve`. INT64_MAX means at least that much, perhaps infinity, and no valid cut."""
        return min(surplus(&self.cut), <uint64_t>INT64_MAX)

    cdef bint on_source_side(self, vertex_t v) noexcept nogil:
        """After `solve`: whether v is on the smallest source side."""
        return self.labels[v] < 0

    cdef int find_flows(self) except -1 nogil:
        """After `solve`: fill `flows`, unless no edit has come since the last time."""
        if not self.has_flows:
            resize(&self.flows, self.used, sizeof(weight_t))
            balance(self, self.flows)
            self.has_flows = True
        return 0

    cdef weight_t flow_on(self, arc_t arc) except -1 nogil:
        """After `solve`. The first call after an edit passes over the whole network."""
        self.find_flows()
        return self.flows[arc]
