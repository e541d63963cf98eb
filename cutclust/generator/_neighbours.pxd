# A set of vertices at four bytes a place: linear probing, no tombstones. Zero bytes are empty.

from libc.stdint cimport uint32_t, uint64_t
from libc.stdlib cimport free

from cutclust._native.memory cimport IntList, extend, reserve
from cutclust._native.types cimport NONE, vertex_t


cdef struct Neighbours:
    vertex_t* places    # [capacity] NONE where free
    uint32_t capacity   # a power of two, or 0
    uint32_t size       # at most two thirds of the capacity


cdef inline uint32_t home(const Neighbours* around, vertex_t v) noexcept nogil:
    return <uint64_t><uint32_t>(<uint32_t>v * 0x9E3779B1U) * around.capacity >> 32


cdef inline uint32_t place_of(const Neighbours* around, vertex_t v) noexcept nogil:
    cdef uint32_t at = home(around, v)
    while (around.places[at] != NONE) & (around.places[at] != v):
        at = (at + 1) & (around.capacity - 1)
    return at


cdef inline bint has_neighbour(const Neighbours* around, vertex_t v) noexcept nogil:
    return around.size > 0 and around.places[place_of(around, v)] == v


cdef inline int rebuild(Neighbours* around, uint32_t capacity) except -1 nogil:
    cdef Neighbours other = Neighbours(NULL, capacity, around.size)
    cdef uint32_t at
    extend(&other.places, 0, capacity, sizeof(vertex_t), 0xFF)
    for at in range(around.capacity):
        if around.places[at] != NONE:
            other.places[place_of(&other, around.places[at])] = around.places[at]
    free(around.places)
    around[0] = other
    return 0


cdef inline int add_neighbour(Neighbours* around, vertex_t v) except -1 nogil:
    if 3 * (<Py_ssize_t>around.size + 1) > 2 * <Py_ssize_t>around.capacity:
        rebuild(around, 2 * around.capacity if around.capacity else 16)
    around.places[place_of(around, v)] = v
    around.size += 1
    return 0


cdef inline int remove_neighbour(Neighbours* around, vertex_t v) except -1 nogil:
    cdef uint32_t mask = around.capacity - 1, gap = place_of(around, v)
    cdef uint32_t at = (gap + 1) & mask
    while around.places[at] != NONE:
        if (at - home(around, around.places[at])) & mask >= (at - gap) & mask:
            around.places[gap] = around.places[at]
            gap = at
        at = (at + 1) & mask
    around.places[gap] = NONE
    around.size -= 1
    if around.capacity > 64 and around.size < around.capacity // 8:
        rebuild(around, around.capacity // 2)
    return 0


cdef inline int list_neighbours(const Neighbours* around, IntList* result) except -1 nogil:
    cdef Py_ssize_t size = 0
    cdef uint32_t at
    reserve(&result.items, &result.capacity, <Py_ssize_t>around.size + 1, sizeof(vertex_t))
    for at in range(around.capacity):
        result.items[size] = around.places[at]
        size += around.places[at] != NONE
    result.size = size
    return 0
