# A binary max-heap of vertices by (bound, tie_rank). All zero bytes are an empty heap.

from cutclust._native.memory cimport reserve
from cutclust._native.ranks cimport Threshold, tie_rank
from cutclust._native.types cimport vertex_t, weight_t


cdef struct Heap:
    Threshold* keys
    Py_ssize_t size
    Py_ssize_t capacity


cdef inline vertex_t vertex_of(Threshold key) noexcept nogil:
    """Undo `tie_rank`."""
    return -key.rank & 0x7FFFFFFF


cdef inline bint is_above(Threshold a, Threshold b) noexcept nogil:
    return a.value > b.value or (a.value == b.value and a.rank > b.rank)


cdef inline int push(Heap* heap, weight_t bound, vertex_t v) except -1 nogil:
    cdef Threshold key = Threshold(bound, tie_rank(v))
    cdef Py_ssize_t at = heap.size
    reserve(&heap.keys, &heap.capacity, at + 1, sizeof(Threshold))
    heap.size += 1
    while at and is_above(key, heap.keys[(at - 1) // 2]):
        heap.keys[at] = heap.keys[(at - 1) // 2]
        at = (at - 1) // 2
    heap.keys[at] = key
    return 0


cdef inline Threshold pop_top(Heap* heap) noexcept nogil:
    heap.size -= 1
    cdef Threshold top = heap.keys[0], key = heap.keys[heap.size]
    cdef Py_ssize_t at = 0, child = 1
    while child < heap.size:
        child += child + 1 < heap.size and is_above(heap.keys[child + 1], heap.keys[child])
        if not is_above(heap.keys[child], key):
            break
        heap.keys[at] = heap.keys[child]
        at, child = child, 2 * child + 1
    heap.keys[at] = key
    return top
