"""A residual network that is as small as it can be, for the kernels that find only a cut.

Terminals
    A source or a sink takes no part. What the sources *offer* a vertex and what the sinks *want*
    from it cancel as far as they can, and the rest is its first excess, or its deficit. The arcs of
    the terminals keep their places, with no residual capacity in either direction.

Numbers
    Amounts have 32 bits if that is enough, and else 64. No arc has more than `ceiling`, so the arcs
    that enter or leave a vertex have less than `reach` together. A net supply beyond `reach` is cut
    to that. This changes no minimum cut, as the vertex stays on its side either way. So an excess
    lies below twice `reach`, which fits. A capacity beyond the ceiling for 64 bits is cut too. That
    changes no minimum cut unless such an arc crosses the one that is found.
"""

from libc.stdint cimport INT32_MAX, INT64_MAX
from libc.stdlib cimport free
from libc.string cimport memset

from cutclust._native.memory cimport extend, resize


cdef class Compact:
    """Set the rows and the ends, and then load the arcs and the supplies."""

    def __dealloc__(self):
        free(self.residuals)
        free(self.excesses)

    cdef bint load_plainly(self) except -1 nogil:
        """Instead of the three others, for one source, one sink and small capacities, if it can."""
        cdef const weight_t* capacities = self.capacities
        cdef const vertex_t* heads = self.heads
        cdef const arc_t* mates = self.mates
        cdef const arc_t* first = self.first
        cdef vertex_t source = self.ends.sources[0], sink = self.ends.sinks[0]
        cdef vertex_t low = min(source, sink), high = max(source, sink)
        cdef Py_ssize_t arc
        cdef weight_t bits, sent = 0
        cdef int32_t amount
        if self.ends.n_sources + self.ends.n_sinks > 2:
            return False
        self.reach = 1 << 30
        self.ceiling = (self.reach - 1) // largest_degree(self)
        resize(&self.residuals, self.n_arcs, sizeof(int32_t))
        extend(&self.excesses, 0, self.n_vertices, sizeof(int32_t), 0)
        cdef int32_t* residuals = <int32_t*>self.residuals
        cdef int32_t* excesses = <int32_t*>self.excesses
        bits = copy(capacities, residuals, 0, first[low])
        bits |= copy(capacities, residuals, first[low + 1], first[high])
        bits |= copy(capacities, residuals, first[high + 1], self.n_arcs)
        if bits > self.ceiling:
            return False
        for arc in range(first[source], first[source + 1]):
            bits |= capacities[arc]
            excesses[heads[arc]] = <int32_t>capacities[arc]
            residuals[arc] = residuals[mates[arc]] = 0
        if bits > self.ceiling:
            return False
        for arc in range(first[sink], first[sink + 1]):
            amount = residuals[mates[arc]]
            sent += min(amount, excesses[heads[arc]])
            excesses[heads[arc]] -= amount
            residuals[arc] = residuals[mates[arc]] = 0
        self.sent, excesses[sink] = Wide(sent + excesses[sink], 0), 0
        return True

    cdef int load_arcs(self) except -1 nogil:
        cdef weight_t degree = largest_degree(self)
        self.reach = 1 << 30
        self.ceiling = (self.reach - 1) // degree
        resize(&self.residuals, self.n_arcs, sizeof(int32_t))
        self.is_wide = fill(self, <int32_t*>self.residuals, INT32_MAX) > self.ceiling
        if self.is_wide:
            self.reach = <weight_t>1 << 62
            self.ceiling = (self.reach - 1) // degree
            free(self.residuals)
            self.residuals = NULL
            resize(&self.residuals, self.n_arcs, sizeof(int64_t))
            self.is_capped = fill(self, <int64_t*>self.residuals, self.ceiling) == self.ceiling
        return 0

    cdef void gather_supplies(self, weight_t* offered, weight_t* wanted) noexcept nogil:
        """From the arcs of the terminals. One from a source to a sink counts as sent."""
        cdef const vertex_t* heads = self.heads
        cdef const arc_t* mates = self.mates
        cdef const weight_t* capacities = self.capacities
        cdef Py_ssize_t i
        cdef vertex_t v
        cdef arc_t arc
        memset(offered, 0, self.n_vertices * sizeof(weight_t))
        memset(wanted, 0, self.n_vertices * sizeof(weight_t))
        for i in range(self.ends.n_sources):
            v = self.ends.sources[i]
            for arc in range(self.first[v], self.first[v + 1]):
                offered[heads[arc]] += min(capacities[arc], INT64_MAX - offered[heads[arc]])
        for i in range(self.ends.n_sinks):
            v = self.ends.sinks[i]
            for arc in range(self.first[v], self.first[v + 1]):
                wanted[heads[arc]] += min(capacities[mates[arc]], INT64_MAX - wanted[heads[arc]])
        for i in range(self.ends.n_sources):
            offered[self.ends.sources[i]] = wanted[self.ends.sources[i]] = 0
        for i in range(self.ends.n_sinks):
            wanted[self.ends.sinks[i]] = offered[self.ends.sinks[i]]

    cdef int load_supplies(self, const weight_t* offered, const weight_t* wanted) except -1 nogil:
        resize(&self.excesses, self.n_vertices, 8 if self.is_wide else 4)
        if self.is_wide:
            cancel(self, <int64_t*>self.excesses, offered, wanted)
        else:
            cancel(self, <int32_t*>self.excesses, offered, wanted)
        return 0


cdef inline vertex_t terminal(const Ends* ends, Py_ssize_t i) noexcept nogil:
    return ends.sources[i] if i < ends.n_sources else ends.sinks[i - ends.n_sources]


cdef weight_t largest_degree(Compact self) noexcept nogil:
    """At least 2. A lone source or sink does not count, as it may be joined to all."""
    cdef const arc_t* first = self.first
    cdef vertex_t source = self.ends.sources[0] if self.ends.n_sources else -1
    cdef vertex_t sink = self.ends.sinks[0] if self.ends.n_sinks else -1
    cdef vertex_t v
    cdef arc_t degree = 2
    for v in range(<vertex_t>self.n_vertices):
        degree = max(degree, (first[v + 1] - first[v]) * ((v != source) & (v != sink)))
    return degree


cdef inline weight_t copy(
    const weight_t* capacities, int32_t* residuals, Py_ssize_t start, Py_ssize_t end
) noexcept nogil:
    """Returns a bound on the capacities, in a way that compilers do for several at once."""
    cdef weight_t bits = 0
    cdef Py_ssize_t arc
    for arc in range(start, end):
        residuals[arc] = <int32_t>capacities[arc]
        bits |= capacities[arc]
    return bits


cdef weight_t fill(Compact self, amount_t* residuals, weight_t most) noexcept nogil:
    """Returns the largest residual."""
    cdef const weight_t* capacities = self.capacities
    cdef Py_ssize_t i, arc
    cdef vertex_t v
    cdef amount_t largest = 0
    for arc in range(self.n_arcs):
        residuals[arc] = <amount_t>min(capacities[arc], most)
    for i in range(self.ends.n_sources + self.ends.n_sinks):
        v = terminal(&self.ends, i)
        for arc in range(self.first[v], self.first[v + 1]):
            residuals[arc] = residuals[self.mates[arc]] = 0
    for arc in range(self.n_arcs):
        largest = max(largest, residuals[arc])
    return largest


cdef void cancel(
    Compact self, amount_t* excesses, const weight_t* offered, const weight_t* wanted
) noexcept nogil:
    cdef Wide sent = Wide(0, 0)
    cdef Py_ssize_t v
    for v in range(self.n_vertices):
        gain(&sent, min(offered[v], wanted[v]))
        excesses[v] = <amount_t>net_supply(self, offered[v], wanted[v])
    self.sent = sent
