cimport cython
from libc.stdint cimport int32_t, int64_t, uint8_t, uint64_t

from cutclust._native.memory cimport IntList

cdef enum:
    MINUS = 45
    ZERO = 48


@cython.final
cdef class Fields:
    cdef uint8_t* data        # a copy of the text, unquoted in place; then 8 bytes to read past it
    cdef Py_ssize_t size
    cdef int delimiter
    cdef uint8_t kinds[256]   # per byte, what it means between fields
    cdef IntList spans        # per field, its first byte and the byte after its last
    cdef IntList records      # per row, where its fields end and its line, counted from 0
    cdef int64_t first_line
    cdef readonly object rows
    cdef readonly object widths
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


cdef inline uint64_t word_at(const uint8_t* at) noexcept nogil:
    """Eight bytes, the first as the lowest. Compilers make this one load."""
    return (
        <uint64_t>at[0] | <uint64_t>at[1] << 8 | <uint64_t>at[2] << 16 | <uint64_t>at[3] << 24
        | <uint64_t>at[4] << 32 | <uint64_t>at[5] << 40 | <uint64_t>at[6] << 48
        | <uint64_t>at[7] << 56
    )


cdef inline uint64_t in_each_byte(uint8_t byte) noexcept nogil:
    return byte * 0x0101010101010101ULL


cdef inline uint64_t parse_digits(const uint8_t* at, int count, uint64_t* wrong) noexcept nogil:
    """The value of one to eight digits, all at once. Sets a bit in `wrong` if one is no digit."""
    cdef uint64_t word = (word_at(at) ^ in_each_byte(ZERO)) << (64 - 8 * count)
    wrong[0] |= (word | (word + in_each_byte(127 - 9))) & in_each_byte(128)
    word = (word * 10 + (word >> 8)) & 0x00FF00FF00FF00FFULL
    word = (word * 100 + (word >> 16)) & 0x0000FFFF0000FFFFULL
    return (word * 10000 + (word >> 32)) & 0xFFFFFFFFULL


cdef inline bint parse_integer(
    const uint8_t* at, const uint8_t* end, bint plain, int64_t* value
) noexcept nogil:
    """With `plain`, an integer must be written as it prints: 7, but not 007 or -0."""
    cdef bint negative = at[0] == MINUS
    at += negative
    if not 0 < end - at <= 19 or (plain and at[0] == ZERO and (negative or end - at > 1)):
        return False
    cdef int count = <int>((end - at - 1) & 7) + 1
    cdef uint64_t wrong = 0
    cdef uint64_t size = parse_digits(at, count, &wrong)
    at += count
    while at < end:
        size = 100000000ULL * size + parse_digits(at, 8, &wrong)
        at += 8
    if wrong or size >> 63:
        return False
    value[0] = -<int64_t>size if negative else <int64_t>size
    return True
