# Checked allocation and a growable list, usable without the GIL.

from libc.stdint cimport int32_t
from libc.stdlib cimport calloc, free, realloc
from libc.string cimport memset

from cutclust._native.system cimport use_huge_pages


cdef struct IntList:
    int32_t* items
    Py_ssize_t size
    Py_ssize_t capacity


cdef inline int out_of_memory() except -1 nogil:
    with gil:
        raise MemoryError()


cdef inline int resize(void* array, Py_ssize_t count, size_t item_size) except -1 nogil:
    """Resize the array whose pointer is at `array`. On failure it stays as it was."""
    cdef void* moved = realloc((<void**>array)[0], max(count, 1) * item_size)
    if moved == NULL:
        return out_of_memory()
    use_huge_pages(moved, count * item_size)
    (<void**>array)[0] = moved
    return 0


cdef inline int extend(
    void* array, Py_ssize_t old_count, Py_ssize_t count, size_t item_size, int byte
) except -1 nogil:
    """Grow an array and fill the new part with `byte`; 0xFF makes integers NONE."""
    cdef char** data = <char**>array
    if data[0] == NULL and byte == 0:
        # Pages from calloc cost nothing until they are touched.
        data[0] = <char*>calloc(max(count, 1), item_size)
        if data[0] == NULL:
            return out_of_memory()
        use_huge_pages(data[0], count * item_size)
        return 0
    resize(array, count, item_size)
    memset(data[0] + old_count * item_size, byte, (count - old_count) * item_size)
    return 0


cdef inline int reserve(
    void* array, Py_ssize_t* capacity, Py_ssize_t count, size_t item_size
) except -1 nogil:
    """Make space for `count` items, in amortised constant time per item."""
    if count > capacity[0]:
        count += count // 2 + 16
        resize(array, count, item_size)
        capacity[0] = count
    return 0


cdef inline void shrink(void* array, Py_ssize_t* capacity) noexcept nogil:
    """Give back the space of an empty array, if `reserve` has made it large."""
    if capacity[0] > 1 << 16:
        free((<void**>array)[0])
        (<void**>array)[0], capacity[0] = NULL, 0


cdef inline int append(IntList* values, int32_t value) except -1 nogil:
    if values.size == values.capacity:
        reserve(&values.items, &values.capacity, values.size + 1, sizeof(int32_t))
    values.items[values.size] = value
    values.size += 1
    return 0


cdef inline int32_t pop(IntList* values) noexcept nogil:
    values.size -= 1
    return values.items[values.size]
