# A hash table from int32 keys to non-negative int32 values: linear probing, no tombstones.
# All zero bytes are an empty table.

from libc.stdint cimport int32_t, uint32_t, uint64_t
from libc.stdlib cimport free

from cutclust._native.memory cimport extend
from cutclust._native.types cimport NONE

cdef enum:
    TINY = 17  # slots; to read them all costs no more than to find the first


cdef struct Slot:
    int32_t key
    int32_t value      # NONE if the slot is free


cdef struct Table:
    Slot* slots
    uint32_t capacity  # above `size`, unless both are 0
    uint32_t size


cdef inline uint32_t home_of(const Table* table, int32_t key) noexcept nogil:
    return <uint64_t><uint32_t>(<uint32_t>key * 0x9E3779B1U) * table.capacity >> 32


cdef inline uint32_t after(const Table* table, uint32_t at) noexcept nogil:
    return at + 1 if at + 1 < table.capacity else 0


cdef inline Slot* slot_for(const Table* table, int32_t key) noexcept nogil:
    """The slot that holds `key`, or the free one where it belongs. Needs a capacity."""
    cdef uint32_t at = home_of(table, key)
    while table.slots[at].value != NONE and table.slots[at].key != key:
        at = after(table, at)
    return &table.slots[at]


cdef inline int32_t look_up(const Table* table, int32_t key) noexcept nogil:
    return slot_for(table, key).value if table.size else NONE


cdef inline int make_room(Table* table, Py_ssize_t size) except -1 nogil:
    """Keep the table at most two thirds full with `size` keys; a tiny one keeps one slot free."""
    if 3 * size <= 2 * <Py_ssize_t>table.capacity or size < table.capacity <= TINY:
        return 0
    cdef Py_ssize_t capacity = size + 1 | 1 if size < TINY else size * 3 // 2 + 2
    capacity = max(capacity, 3 * <Py_ssize_t>table.capacity // 2)
    cdef Table larger = Table(NULL, min(capacity, 0xFFFFFFFFLL), table.size)
    cdef uint32_t at
    extend(&larger.slots, 0, larger.capacity, sizeof(Slot), 0xFF)
    for at in range(table.capacity):
        if table.slots[at].value != NONE:
            slot_for(&larger, table.slots[at].key)[0] = table.slots[at]
    free(table.slots)
    table[0] = larger
    return 0


cdef inline int put(Table* table, int32_t key, int32_t value) except -1 nogil:
    make_room(table, <Py_ssize_t>table.size + 1)
    cdef Slot* slot = slot_for(table, key)
    table.size += slot.value == NONE
    slot[0] = Slot(key, value)
    return 0


cdef inline void discard(Table* table, int32_t key) noexcept nogil:
    """Remove a key that is present, and close the hole that this leaves in its run."""
    cdef uint32_t hole = slot_for(table, key) - table.slots
    cdef uint32_t home, at = after(table, hole)
    while table.slots[at].value != NONE:
        home = home_of(table, table.slots[at].key)
        if <uint32_t>(at - home) >= <uint32_t>(at - hole):
            table.slots[hole] = table.slots[at]
            hole = at
        at = after(table, at)
    table.slots[hole].value = NONE
    table.size -= 1


cdef inline void empty(Table* table) noexcept nogil:
    free(table.slots)
    table[0] = Table(NULL, 0, 0)
