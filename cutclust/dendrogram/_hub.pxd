# The neighbours of a hub: a table of exact weights, and a heap that finds the nearest.
# Its capacity is fixed; a hub that outgrows it is built anew.

from libc.stdint cimport int32_t, uint32_t, uint64_t

from cutclust._native.types cimport NONE, vertex_t, weight_t
from cutclust._native.wide cimport compare, product


cdef struct Candidate:     # a neighbour as it was when the candidate was made
    weight_t mass
    weight_t weight        # of the edges that lead to it; 0 for no neighbour
    int32_t node
    vertex_t root


cdef struct Slot:
    vertex_t root          # NONE if the slot is free
    int32_t node           # of the latest candidate for this neighbour
    weight_t weight


cdef struct Hub:
    Candidate* heap        # nearest first; at least one candidate per neighbour
    Slot* slots            # linear probing
    Py_ssize_t heap_size
    Py_ssize_t capacity    # of the heap
    Py_ssize_t n_slots     # above the capacity, so a slot is always free


cdef inline bint is_nearer(const Candidate* a, const Candidate* b) noexcept nogil:
    """By mass / weight, then by node."""
    cdef int sign = compare(product(a.mass, b.weight), product(b.mass, a.weight))
    return sign < 0 or (sign == 0 and a.node < b.node)


cdef inline void sift_down(Hub* hub, Py_ssize_t at, Candidate candidate) noexcept nogil:
    cdef Py_ssize_t child = 2 * at + 1
    while child < hub.heap_size:
        if child + 1 < hub.heap_size:
            child += is_nearer(&hub.heap[child + 1], &hub.heap[child])
        if not is_nearer(&hub.heap[child], &candidate):
            break
        hub.heap[at] = hub.heap[child]
        at, child = child, 2 * child + 1
    hub.heap[at] = candidate


cdef inline void push(Hub* hub, Candidate candidate) noexcept nogil:
    cdef Py_ssize_t at = hub.heap_size
    hub.heap_size += 1
    while at and is_nearer(&candidate, &hub.heap[(at - 1) >> 1]):
        hub.heap[at] = hub.heap[(at - 1) >> 1]
        at = (at - 1) >> 1
    hub.heap[at] = candidate


cdef inline void drop_top(Hub* hub) noexcept nogil:
    hub.heap_size -= 1
    sift_down(hub, 0, hub.heap[hub.heap_size])


cdef inline Py_ssize_t home_of(const Hub* hub, vertex_t root) noexcept nogil:
    return <uint64_t><uint32_t>(<uint32_t>root * 0x9E3779B1U) * <uint64_t>hub.n_slots >> 32


cdef inline Slot* slot_for(const Hub* hub, vertex_t root) noexcept nogil:
    """The slot of a neighbour, or the free one where it belongs."""
    cdef Py_ssize_t at = home_of(hub, root)
    while hub.slots[at].root != root and hub.slots[at].root != NONE:
        at = at + 1 if at + 1 < hub.n_slots else 0
    return &hub.slots[at]


cdef inline Slot* add_weight(Hub* hub, vertex_t root, weight_t weight) noexcept nogil:
    cdef Slot* slot = slot_for(hub, root)
    if slot.root == NONE:
        slot[0] = Slot(root, NONE, 0)
    slot.weight += weight
    return slot


cdef inline weight_t take_weight(Hub* hub, vertex_t root) noexcept nogil:
    """Free the slot of a neighbour and return its weight; 0 if there is none."""
    cdef Py_ssize_t hole = slot_for(hub, root) - hub.slots
    if hub.slots[hole].root == NONE:
        return 0
    cdef weight_t weight = hub.slots[hole].weight
    cdef Py_ssize_t at = hole
    while True:
        at = at + 1 if at + 1 < hub.n_slots else 0
        if hub.slots[at].root == NONE:
            hub.slots[hole].root = NONE
            return weight
        if <size_t>(at - home_of(hub, hub.slots[at].root)) >= <size_t>(at - hole):
            hub.slots[hole] = hub.slots[at]
            hole = at
