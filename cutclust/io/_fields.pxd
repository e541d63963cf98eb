cimport cython
from libc.stdint cimport int32_t, int64_t, uint8_t, uint64_t

from cutclust._memory cimport IntList

cdef enum:
    MINUS = 45
    ZERO = 48


@cython.final
cdef class Fields:
    cdef bytearray text       # a copy, in which quoted fields are unescaped in place
    cdef uint8_t* data
    cdef Py_ssize_t size
    cdef int delimiter
    cdef uint8_t kinds[256]   # per byte, what it means between fields
    cdef IntList spans        # per field, its first byte and the byte after its last
    cdef IntList records      # per row, where its fields end and its line, counted from 0
    cdef int64_t first_line
    cdef readonly object rows
    cdef readonly object lines
    cdef readonly int64_t n_lines
    cdef readonly Py_ssize_t n_bytes
    cdef readonly int64_t doubtful_line

    cdef int split_rows(self, bint is_last) except -1 nogil
    cdef Py_ssize_t split_row(self, Py_ssize_t at) except -2 nogil
    cdef Py_ssize_t unquote(self, Py_ssize_t at, Py_ssize_t* end) except -2 nogil
    cdef Py_ssize_t skip_comment(self, Py_ssize_t at) noexcept nogil
    cdef int refuse(self, const char* problem) except -1 nogil
    cdef int check(self, const int64_t[::1] fields, int64_t lowest) except -1


cdef inline bint parse_integer(
    const uint8_t* at, const uint8_t* end, bint plain, int64_t* value
) noexcept nogil:
    """With `plain`, an integer must be written as it prints: 7, but not 007 or -0."""
    cdef bint negative = at < end and at[0] == MINUS
    cdef uint64_t size = 0
    cdef unsigned int digit
    at += negative
    if not 0 < end - at <= 19 or (plain and at[0] == ZERO and (negative or end - at > 1)):
        return False
    while at < end:
        digit = <unsigned int>at[0] - <unsigned int>ZERO
        if digit > 9:
            return False
        size = 10 * size + digit
        at += 1
    if size >> 63:
        return False
    value[0] = -<int64_t>size if negative else <int64_t>size
    return True
