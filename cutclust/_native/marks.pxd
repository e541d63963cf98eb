# A set of small numbers that can be listed at the cost of its size. All zero bytes are an empty
# one.

from libc.stdint cimport int32_t
from libc.stdlib cimport free

from cutclust._native.memory cimport IntList, append, extend, pop, shrink


cdef struct Marks:
    char* flags
    Py_ssize_t n_flags
    IntList marked


cdef inline int fit_marks(Marks* marks, Py_ssize_t count) except -1 nogil:
    """Make space for the numbers below `count`."""
    if count > marks.n_flags:
        extend(&marks.flags, marks.n_flags, count, sizeof(char), 0)
        marks.n_flags = count
    return 0


cdef inline int mark(Marks* marks, int32_t number) except -1 nogil:
    if not marks.flags[number]:
        append(&marks.marked, number)
        marks.flags[number] = True
    return 0


cdef inline int32_t take(Marks* marks) noexcept nogil:
    """Remove and return one of the numbers. The space for a long list goes with its last one."""
    cdef int32_t number = pop(&marks.marked)
    marks.flags[number] = False
    if marks.marked.size == 0:
        shrink(&marks.marked.items, &marks.marked.capacity)
    return number


cdef inline void free_marks(Marks* marks) noexcept nogil:
    free(marks.flags)
    free(marks.marked.items)
