# A merge sort that compiles its comparison in, which `qsort` cannot.

from libc.stdint cimport uint64_t

ctypedef int (*Comparison)(const void* first, const void* second) noexcept nogil

cdef extern from * nogil:
    """
    #ifndef CUTCLUST_SORTING
    #define CUTCLUST_SORTING
    #include <stdlib.h>
    #include <string.h>

    #ifdef __GNUC__
    __attribute__((always_inline))
    #endif
    static inline void cutclust_sort(
        void *items, size_t count, size_t size, int (*compare)(const void *, const void *)
    ) {
        size_t total = count * size, run, start;
        char *from = (char *)items, *spare = count > 16 ? (char *)malloc(total) : NULL, *to = spare;
        if (spare == NULL) {
            if (count > 1) qsort(items, count, size, compare);
            return;
        }
        for (run = size; run < total; run *= 2) {
            char *out = to;
            for (start = 0; start < total; start += 2 * run) {
                char *a = from + start, *middle = total - start > run ? a + run : from + total;
                char *b = middle, *end = total - start > 2 * run ? b + run : from + total;
                if (b < end && compare(b - size, b) > 0)
                    for (; a < middle && b < end; out += size) {
                        int is_second = compare(a, b) > 0;
                        memcpy(out, is_second ? b : a, size);
                        a += is_second ? 0 : size;
                        b += is_second ? size : 0;
                    }
                memcpy(out, a, middle - a);
                memcpy(out + (middle - a), b, end - b);
                out += (middle - a) + (end - b);
            }
            out = from, from = to, to = out;
        }
        if (from != items) memcpy(items, from, total);
        free(spare);
    }
    #endif
    """
    void sort "cutclust_sort" (void* items, size_t count, size_t size, Comparison compare)


cdef inline int ascending(const void* first, const void* second) noexcept nogil:
    cdef uint64_t a = (<const uint64_t*>first)[0], b = (<const uint64_t*>second)[0]
    return <int>(a > b) - <int>(a < b)


cdef inline void sort_keys(uint64_t* keys, Py_ssize_t count) noexcept nogil:
    """For keys that hold a number in their low half, as a rule."""
    sort(keys, count, sizeof(uint64_t), ascending)
