# Sorting of 64-bit keys, which usually hold a number in their low half.

from libc.stdint cimport uint64_t
from libc.stdlib cimport qsort


cdef inline int ascending(const void* first, const void* second) noexcept nogil:
    cdef uint64_t a = (<const uint64_t*>first)[0], b = (<const uint64_t*>second)[0]
    return <int>(a > b) - <int>(a < b)


cdef inline void sort_keys(uint64_t* keys, Py_ssize_t count) noexcept nogil:
    if count > 1:
        qsort(keys, count, sizeof(uint64_t), ascending)
