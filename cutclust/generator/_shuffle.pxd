# The dynamic virtual Fisher-Yates shuffle: a set of selected elements out of 0..size-1, from which
# a selected or an unselected one is drawn uniformly in expected constant time.
#
# Think of a permutation whose first `count` slots hold the selected elements. Every element is in
# its own slot, except that each selected element beyond that border has swapped with an unselected
# one before it. The slots before the border are an array. Those beyond it are virtual: a hash table
# leads from each selected element there to the slot that it took, whose number is the unselected
# element that it displaced. So memory follows `count`, and `size` is a mere number.
#
# All zero bytes are a shuffle of size 0. The size may be set to any value above all selected
# elements. Nothing here needs the GIL or checks its arguments; a failure changes nothing.

from libc.stdint cimport INT32_MAX, int32_t, int64_t, uint32_t, uint64_t
from libc.stdlib cimport free

from cutclust._native.memory cimport extend, out_of_memory, reserve, resize
from cutclust._native.types cimport NONE
from cutclust.generator._random cimport BitGenerator, below


cdef struct Pointer:
    uint32_t hash       # of the element, which itself stands in the slot
    int32_t slot        # NONE if this entry is free


cdef struct Shuffle:
    int64_t size
    int64_t count
    int64_t* slots      # [count] the selected elements
    Pointer* pointers   # [table_size] linear probing, no tombstones
    Py_ssize_t capacity    # of `slots`
    Py_ssize_t table_size  # a power of two and at least twice n_pointers, or 0
    Py_ssize_t n_pointers


cdef inline uint32_t hash_of(int64_t element) noexcept nogil:
    cdef uint64_t mixed = <uint64_t>element * 0x9E3779B97F4A7C15ULL
    return ((mixed ^ (mixed >> 32)) * 0xD6E8FEB86659FD93ULL) >> 32


cdef inline Pointer* pointer_to(const Shuffle* shuffle, int64_t element) noexcept nogil:
    """The entry of an element beyond the border, or the free one where it belongs."""
    cdef uint32_t hash = hash_of(element), mask = shuffle.table_size - 1
    cdef uint32_t at = hash & mask
    cdef Pointer* entry = &shuffle.pointers[at]
    while entry.slot != NONE and (entry.hash != hash or shuffle.slots[entry.slot] != element):
        at = (at + 1) & mask
        entry = &shuffle.pointers[at]
    return entry


cdef inline void point(Shuffle* shuffle, int64_t element, int32_t slot) noexcept nogil:
    """Put an element from beyond the border into a vacant slot. The table has room."""
    pointer_to(shuffle, element)[0] = Pointer(hash_of(element), slot)
    shuffle.slots[slot] = element
    shuffle.n_pointers += 1


cdef inline int32_t unpoint(Shuffle* shuffle, Pointer* entry) noexcept nogil:
    """Remove an entry, close the gap in its run, and return the slot that it led to."""
    cdef int32_t slot = entry.slot
    cdef uint32_t mask = shuffle.table_size - 1, gap = entry - shuffle.pointers
    cdef uint32_t at = (gap + 1) & mask
    while shuffle.pointers[at].slot != NONE:
        if (at - shuffle.pointers[at].hash) & mask >= (at - gap) & mask:
            shuffle.pointers[gap] = shuffle.pointers[at]
            gap = at
        at = (at + 1) & mask
    shuffle.pointers[gap].slot = NONE
    shuffle.n_pointers -= 1
    return slot


cdef inline int rehash(Shuffle* shuffle, Py_ssize_t table_size) except -1 nogil:
    cdef Pointer* pointers = NULL
    cdef Py_ssize_t i
    cdef uint32_t at, mask = table_size - 1
    extend(&pointers, 0, table_size, sizeof(Pointer), 0xFF)
    for i in range(shuffle.table_size):
        if shuffle.pointers[i].slot != NONE:
            at = shuffle.pointers[i].hash & mask
            while pointers[at].slot != NONE:
                at = (at + 1) & mask
            pointers[at] = shuffle.pointers[i]
    free(shuffle.pointers)
    shuffle.pointers, shuffle.table_size = pointers, table_size
    return 0


cdef inline int make_room_for_pointer(Shuffle* shuffle) except -1 nogil:
    if 2 * shuffle.n_pointers >= shuffle.table_size:
        rehash(shuffle, max(2 * shuffle.table_size, 8))
    return 0


cdef inline bint is_selected(const Shuffle* shuffle, int64_t element) noexcept nogil:
    if element < shuffle.count:
        return shuffle.slots[element] == element
    return shuffle.n_pointers > 0 and pointer_to(shuffle, element).slot != NONE


cdef inline int select_element(Shuffle* shuffle, int64_t element) except -1 nogil:
    """Select an unselected element."""
    cdef int32_t border = shuffle.count, slot = border
    cdef int64_t homeless = element
    cdef Pointer* entry
    if border == INT32_MAX:
        return out_of_memory()
    reserve(&shuffle.slots, &shuffle.capacity, shuffle.count + 1, sizeof(int64_t))
    make_room_for_pointer(shuffle)
    if element < border:
        homeless = shuffle.slots[element]
        unpoint(shuffle, pointer_to(shuffle, homeless))
        shuffle.slots[element] = element
    # The border moves past one element. If that is selected, it returns to its own slot.
    shuffle.slots[border] = border
    if homeless != border:
        entry = pointer_to(shuffle, border)
        if entry.slot != NONE:
            slot = unpoint(shuffle, entry)
        point(shuffle, homeless, slot)
    shuffle.count += 1
    return 0


cdef inline int deselect_element(Shuffle* shuffle, int64_t element) except -1 nogil:
    """Deselect a selected element."""
    cdef int32_t vacant, last = shuffle.count - 1
    if shuffle.capacity > 4 * shuffle.count + 64:
        resize(&shuffle.slots, 2 * shuffle.count, sizeof(int64_t))
        shuffle.capacity = 2 * shuffle.count
    if shuffle.table_size > 16 * shuffle.count + 64:
        rehash(shuffle, shuffle.table_size // 2)
    make_room_for_pointer(shuffle)
    vacant = element if element <= last else unpoint(shuffle, pointer_to(shuffle, element))
    if vacant != last:
        if shuffle.slots[last] == last:
            point(shuffle, last, vacant)
        else:
            pointer_to(shuffle, shuffle.slots[last]).slot = vacant
            shuffle.slots[vacant] = shuffle.slots[last]
    shuffle.count = last
    return 0


cdef inline int64_t draw_unselected(const Shuffle* shuffle, BitGenerator* bits) noexcept nogil:
    """Needs count < size."""
    cdef int64_t element = shuffle.count + below(bits, shuffle.size - shuffle.count)
    cdef int32_t slot = pointer_to(shuffle, element).slot if shuffle.n_pointers else NONE
    return element if slot == NONE else slot


cdef inline int64_t draw_selected(const Shuffle* shuffle, BitGenerator* bits) noexcept nogil:
    """Needs count > 0."""
    return shuffle.slots[below(bits, shuffle.count)]


cdef inline int64_t selected_from(const Shuffle* shuffle, int64_t start) noexcept nogil:
    """Some selected element that is at least `start`, or NONE; in O(min(size - start, count))."""
    cdef int64_t i
    if shuffle.size - start < shuffle.count:
        for i in range(start, shuffle.size):
            if is_selected(shuffle, i):
                return i
        return NONE
    for i in range(shuffle.count):
        if shuffle.slots[i] >= start:
            return shuffle.slots[i]
    return NONE


cdef inline void deselect_all(Shuffle* shuffle) noexcept nogil:
    """Also frees all memory."""
    free(shuffle.slots)
    free(shuffle.pointers)
    shuffle[0] = Shuffle(shuffle.size, 0, NULL, NULL, 0, 0, 0)
