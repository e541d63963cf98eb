"""Split UTF-8 text into rows of fields, and read fields as integers or strings."""

cimport cython
from cpython.unicode cimport PyUnicode_DecodeUTF8
from libc.stdint cimport int32_t, int64_t, uint8_t

import numpy as np

cdef enum:
    TAB = 9
    NEWLINE = 10
    SPACE = 32
    QUOTE = 34
    HASH = 35
    PERCENT = 37
    MINUS = 45
    ZERO = 48


cdef inline bint is_blank(uint8_t byte, int delimiter) noexcept nogil:
    return (byte == SPACE or byte == TAB) and byte != delimiter


@cython.final
cdef class Fields:
    """The fields of every line that is no comment.

    `text` must end in a newline and use no other line ending. `delimiter` is a byte, or 0 for runs
    of blanks. A field may stand in double quotes, which do not span lines. Row i is line
    ``lines[i]`` and has the fields ``rows[i]`` up to ``rows[i + 1]``; a blank line has none.
    """

    cdef bytes text
    cdef int64_t[::1] starts    # per field, its first byte, which may be a quote
    cdef int32_t[::1] lengths
    cdef readonly object rows
    cdef readonly object lines

    def __cinit__(self, bytes text not None, int delimiter):
        if not text.endswith(b"\n"):
            raise ValueError("the text must end in a newline")
        cdef Py_ssize_t n_lines = text.count(b"\n"), n_fields = n_lines
        for separator in [delimiter] if delimiter else [SPACE, TAB]:
            n_fields += text.count(separator)
        self.text = text
        self.starts = np.empty(n_fields, dtype=np.int64)
        self.lengths = np.empty(n_fields, dtype=np.int32)
        cdef int64_t[::1] rows = np.zeros(n_lines + 1, dtype=np.int64)
        cdef int64_t[::1] lines = np.empty(n_lines, dtype=np.int64)
        cdef const uint8_t* data = text
        cdef Py_ssize_t line, position = 0, n_rows = 0
        with nogil:
            for line in range(1, n_lines + 1):
                while is_blank(data[position], delimiter):
                    position += 1
                if data[position] == HASH or data[position] == PERCENT:
                    while data[position] != NEWLINE:
                        position += 1
                else:
                    rows[n_rows + 1] = self.split(data, &position, delimiter, rows[n_rows], line)
                    lines[n_rows] = line
                    n_rows += 1
                position += 1
        self.rows = np.asarray(rows)[:n_rows + 1]
        self.lines = np.asarray(lines)[:n_rows]

    cdef Py_ssize_t split(
        self, const uint8_t* data, Py_ssize_t* position, int delimiter, Py_ssize_t first,
        Py_ssize_t line,
    ) except -1 nogil:
        """Record one line's fields from `first` on, and return where they end."""
        cdef Py_ssize_t start, end, at = position[0], field = first, filled = first
        while data[at] != NEWLINE:
            start = at
            if data[at] == QUOTE:
                at += 1
                while data[at] != NEWLINE and (data[at] != QUOTE or data[at + 1] == QUOTE):
                    at += 1 + (data[at] == QUOTE)
                if data[at] == NEWLINE:
                    with gil:
                        raise ValueError(f"line {line}: a quote is not closed")
                end = at = at + 1
                while is_blank(data[at], delimiter):
                    at += 1
                if data[at] != NEWLINE and (data[at] != delimiter if delimiter else at == end):
                    with gil:
                        raise ValueError(f"line {line}: text follows a closing quote")
            elif delimiter:
                while data[at] != NEWLINE and data[at] != delimiter:
                    at += 1
                end = at
                while end > start and is_blank(data[end - 1], delimiter):
                    end -= 1
            else:
                while data[at] != NEWLINE and not is_blank(data[at], 0):
                    at += 1
                end = at
            if end - start > 1 << 20:
                with gil:
                    raise ValueError(f"line {line}: a field is longer than a megabyte")
            self.starts[field] = start
            self.lengths[field] = end - start
            field += 1
            if end - start > (2 if data[start] == QUOTE else 0):
                filled = field
            if delimiter and data[at] == delimiter:
                at += 1
            while is_blank(data[at], delimiter):
                at += 1
        position[0] = at
        return filled  # empty fields at the end do not count

    def integers(self, const int64_t[::1] fields, bint plain):
        """The fields as an array, or None if one is not an integer of at most 18 digits.

        With `plain`, an integer must be written as it prints: 7, but not 007 or -0.
        """
        cdef int64_t[::1] values = np.empty(fields.shape[0], dtype=np.int64)
        cdef const uint8_t* data = self.text
        cdef Py_ssize_t i, at, end
        cdef int64_t value
        cdef bint negative, valid = True
        with nogil:
            for i in range(fields.shape[0]):
                at = self.starts[fields[i]]
                end = at + self.lengths[fields[i]]
                if data[at] == QUOTE:
                    at, end = at + 1, end - 1
                negative = data[at] == MINUS
                at += negative
                valid = 0 < end - at <= 18
                if plain and data[at] == ZERO and (negative or end - at > 1):
                    valid = False
                value = 0
                while valid and at < end:
                    valid = ZERO <= data[at] <= ZERO + 9
                    value = 10 * value + data[at] - ZERO
                    at += 1
                if not valid:
                    break
                values[i] = -value if negative else value
        return np.asarray(values) if valid else None

    def strings(self, const int64_t[::1] fields):
        """The fields as a list of str, without their quotes."""
        cdef const char* data = self.text
        cdef Py_ssize_t i, start, length
        result = []
        for i in range(fields.shape[0]):
            start, length = self.starts[fields[i]], self.lengths[fields[i]]
            if data[start] == QUOTE:
                value = PyUnicode_DecodeUTF8(data + start + 1, length - 2, NULL).replace('""', '"')
            else:
                value = PyUnicode_DecodeUTF8(data + start, length, NULL)
            result.append(value)
        return result
