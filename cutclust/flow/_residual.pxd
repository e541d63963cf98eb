from libc.stdint cimport UINT64_MAX, int64_t, uint64_t

from cutclust._native.system cimport poll_when, prefetch
from cutclust._native.types cimport arc_t, vertex_t, weight_t


cdef struct Wide:
    # The signed number high * 2**64 + low.
    uint64_t low
    int64_t high


cdef struct Arc:
    uint64_t residual   # its capacity less the net flow along it
    vertex_t head
    arc_t mate          # the opposite arc


cdef struct Vertex:
    Wide excess         # inflow less outflow; a deficit if negative
    arc_t first         # its arcs are first <= arc < last
    arc_t last
    arc_t current       # the arc to try first, or the one to its parent
    vertex_t next       # in a stack of vertices with the same label, or its parent


cdef inline void gain(Wide* number, uint64_t amount) noexcept nogil:
    number.low += amount
    number.high += number.low < amount


cdef inline void lose(Wide* number, uint64_t amount) noexcept nogil:
    number.high -= number.low < amount
    number.low -= amount


cdef inline uint64_t surplus(const Wide* number) noexcept nogil:
    """The number, cut to the range of the result."""
    return number.low if number.high == 0 else UINT64_MAX if number.high > 0 else 0


cdef inline uint64_t shortfall(const Wide* number) noexcept nogil:
    """Minus the number, cut to the range of the result."""
    if number.high >= 0:
        return 0
    return ~number.low + 1 if number.high == -1 and number.low else UINT64_MAX


cdef inline void push(Vertex* vertices, Arc* arcs, arc_t arc, uint64_t amount) noexcept nogil:
    cdef Arc* back = &arcs[arcs[arc].mate]
    arcs[arc].residual -= amount
    back.residual += amount
    lose(&vertices[back.head].excess, amount)
    gain(&vertices[arcs[arc].head].excess, amount)


cdef class Residual:
    cdef Py_ssize_t n_vertices
    cdef Py_ssize_t n_arcs      # in the rows, so twice the pairs
    cdef Py_ssize_t used        # no row reaches beyond this
    cdef Py_ssize_t allocated   # length of arcs and capacities
    cdef Vertex* vertices
    cdef arc_t* limits          # per vertex, how far its row may grow; NULL while none has room
    cdef Arc* arcs
    cdef weight_t* capacities
    cdef readonly int64_t arc_scans
    cdef int64_t next_poll
    cdef bint interruptible     # whether to take the GIL now and then, to look for Ctrl-C

    cdef int build(
        self,
        Py_ssize_t n_vertices,
        Py_ssize_t n_pairs,
        const vertex_t* tails,
        const vertex_t* heads,
        const weight_t* forward,
        const weight_t* backward,
        arc_t* placed,
    ) except -1 nogil
    cdef int lay_out(
        self, Py_ssize_t n_vertices, const arc_t* first, bint has_slack
    ) except -1 nogil
    cdef int allocate(self, Py_ssize_t n_vertices, Py_ssize_t n_arcs) except -1 nogil
    cdef int grow(self, Py_ssize_t n_vertices) except -1 nogil
    cdef arc_t find(self, vertex_t u, vertex_t v) noexcept nogil
    cdef arc_t link(self, vertex_t u, vertex_t v) except -1 nogil
    cdef void unlink(self, arc_t arc) noexcept nogil
    cdef int make_room(self, vertex_t v) except -1 nogil
    cdef int repack(self, Py_ssize_t spare) except -1 nogil


cdef inline weight_t net_flow(Residual network, arc_t arc) noexcept nogil:
    return <weight_t>(<uint64_t>network.capacities[arc] - network.arcs[arc].residual)


cdef inline int count_scans(Residual network, int64_t scans) except -1 nogil:
    network.arc_scans += scans
    return poll_when(network.arc_scans >> 4, &network.next_poll) if network.interruptible else 0


cdef inline void fetch_ahead(
    Residual network, const vertex_t* queue, Py_ssize_t step, Py_ssize_t count
) noexcept nogil:
    """Load what a search will need for the next of its `count` vertices, which lie `step` apart."""
    cdef arc_t first
    if count > 6:
        prefetch(&network.vertices[queue[6 * step]].first)
    if count > 2:
        first = network.vertices[queue[2 * step]].first
        prefetch(network.arcs + first)
        prefetch(network.arcs + min(<Py_ssize_t>first + 4, network.used))
