"""Split a block of UTF-8 text into rows of fields, and read fields as numbers or strings."""

cimport cython
from cpython.unicode cimport PyUnicode_DecodeUTF8
from libc.float cimport LDBL_MANT_DIG
from libc.math cimport NAN
from libc.stdint cimport INT32_MAX, INT32_MIN, int32_t, int64_t, uint8_t, uint64_t
from libc.stdlib cimport free
from libc.string cimport memchr, memcmp, memcpy, memset

from cutclust._native.memory cimport reserve, resize

import numpy as np

cdef enum:
    TAB = 9
    NEWLINE = 10
    RETURN = 13
    SPACE = 32
    QUOTE = 34
    PLUS = 43
    LOWER_CASE = 32  # the bit that makes a letter so
    LOWER_E = 101
    MAX_FIELD = 1 << 20
    OPEN = -1        # a quote that the block does not close

cdef enum:  # the kinds of bytes
    BLANK = 1
    STOP = 2  # ends a field
    COMMENT = 4

FIELD_LIMIT = MAX_FIELD
ABSENT = -1

cdef long double POWERS[28]  # of ten; exact where a long double has 64 bits, else up to 10**22
POWERS[0] = 1
for _i in range(1, 28):
    POWERS[_i] = 10 * POWERS[_i - 1]


def unify_line_ends(bytes text not None):
    """(The text with LF for each CR LF or CR, its number of line ends.)"""
    cdef const uint8_t* data = text
    cdef Py_ssize_t i, size = len(text), length = 0, n_lines = 0
    cdef uint8_t* clean
    if memchr(data, RETURN, size) != NULL:
        space = bytearray(size)
        clean = space
        for i in range(size):
            clean[length] = NEWLINE if data[i] == RETURN else data[i]
            length += (data[i] != RETURN) | (data[i + 1] != NEWLINE)  # bytes end in a hidden 0
        text = clean[:length]
        data, size = text, length
    cdef uint8_t in_run  # so narrow that the compiler counts many bytes at once
    while size:
        length, in_run = min(size, 240), 0
        for i in range(length):
            in_run += data[i] == NEWLINE
        data += length
        size -= length
        n_lines += in_run
    return text, n_lines


cdef inline int append_two(IntList* values, Py_ssize_t first, Py_ssize_t second) except -1 nogil:
    if values.size + 2 > values.capacity:
        reserve(&values.items, &values.capacity, values.size + 2, sizeof(int32_t))
    values.items[values.size] = <int32_t>first
    values.items[values.size + 1] = <int32_t>second
    values.size += 2
    return 0


cdef inline Py_ssize_t next_break(const uint8_t* data, Py_ssize_t at, int delimiter) noexcept nogil:
    """The first byte from `at` on that is the delimiter, a space or below. There must be one."""
    cdef uint64_t word, other, found
    while True:
        word = word_at(data + at)
        other = word ^ in_each_byte(delimiter)
        # Subtraction borrows from the top bit of the first such byte, and of none before it.
        found = (word - in_each_byte(SPACE + 1)) & ~word | (other - in_each_byte(1)) & ~other
        found &= in_each_byte(128)
        if found:
            return at + <Py_ssize_t>(((found & (~found + 1)) >> 7) * 0x0001020304050607ULL >> 56)
        at += 8


@cython.final
cdef class Fields:
    """The fields of every line that does not start with one of the bytes in `comments`.

    `text` must end in a newline and use no other line ending. `delimiter` is a byte, or 0 for runs
    of blanks. A field may stand in double quotes, which span lines only with a delimiter. Row i
    starts on line ``lines[i]`` and has ``widths[i]`` fields from ``rows[i]`` on; empty fields
    at the end of a row do not count. The rows fill `n_lines` lines and `n_bytes` bytes, which is
    all of the text unless its last quote is open. `doubtful_line` is the last comment that could
    be a row that starts with a hashtag, or 0.
    """

    def __cinit__(
        self, bytes text not None, uint8_t delimiter, bytes comments not None, int64_t first_line,
        bint is_last,
    ):
        if not text.endswith(b"\n") or len(text) >= 1 << 30:
            raise ValueError("the text must end in a newline, and be under a gigabyte")
        if delimiter in (NEWLINE, QUOTE) or delimiter >= 128:
            raise ValueError("this byte cannot be a delimiter")
        self.size = len(text)
        resize(&self.data, self.size + 8, 1)
        memcpy(self.data, <const char*>text, self.size)
        memset(self.data + self.size, 0, 8)
        self.delimiter, self.first_line = delimiter, first_line
        for byte in comments:
            self.kinds[byte] = COMMENT
        self.kinds[SPACE] = self.kinds[TAB] = BLANK if delimiter else BLANK | STOP
        self.kinds[NEWLINE] = STOP
        if delimiter:
            self.kinds[delimiter] = STOP
        with nogil:
            self.split_rows(is_last)
        cdef Py_ssize_t i, n_rows = self.records.size // 2
        cdef int64_t[::1] rows = np.empty(n_rows + 1, dtype=np.int64)
        cdef int64_t[::1] widths = np.empty(n_rows, dtype=np.int64)
        cdef int64_t[::1] lines = np.empty(n_rows, dtype=np.int64)
        rows[0] = 0
        for i in range(n_rows):
            rows[i + 1] = self.records.items[2 * i]
            widths[i] = rows[i + 1] - rows[i]
            lines[i] = first_line + self.records.items[2 * i + 1]
        self.rows, self.widths, self.lines = np.asarray(rows), np.asarray(widths), np.asarray(lines)

    def __dealloc__(self):
        free(self.data)
        free(self.spans.items)
        free(self.records.items)

    cdef int split_rows(self, bint is_last) except -1 nogil:
        cdef Py_ssize_t at = 0
        cdef int64_t line
        while at < self.size:
            line = self.n_lines
            while self.kinds[self.data[at]] & BLANK:
                at += 1
            if self.kinds[self.data[at]] & COMMENT:
                at = self.skip_comment(at)
            else:
                at = self.split_row(at)
                if at == OPEN:
                    self.n_lines = line
                    return self.refuse("a quote is not closed") if is_last else 0
                append_two(&self.records, self.spans.size >> 1, line)
            at += 1
            self.n_lines += 1
            self.n_bytes = at
        return 0

    cdef Py_ssize_t skip_comment(self, Py_ssize_t at) noexcept nogil:
        cdef uint8_t* start = self.data + at
        cdef Py_ssize_t length = <uint8_t*>memchr(start, NEWLINE, self.size - at) - start
        cdef bint is_tag = 97 <= start[1] | LOWER_CASE <= 122 or start[1] >= 128
        if is_tag and memchr(start, self.delimiter or TAB, length) != NULL:
            self.doubtful_line = self.first_line + self.n_lines
        return at + length

    cdef Py_ssize_t split_row(self, Py_ssize_t at) except -2 nogil:
        """Record the fields of the row at `at`, and return where its newline is, or OPEN."""
        cdef const uint8_t* data = self.data
        cdef const uint8_t* kinds = self.kinds
        cdef int delimiter = self.delimiter
        cdef Py_ssize_t start, end, quoted_end, filled = self.spans.size
        while data[at] != NEWLINE:
            start = at
            if data[at] == QUOTE:
                at = self.unquote(at, &quoted_end)
                if at == OPEN:
                    return OPEN
                start, end = start + 1, quoted_end
            else:
                at = next_break(data, at, delimiter)
                while not kinds[data[at]] & STOP:
                    at = next_break(data, at + 1, delimiter)
                end = at
                while delimiter and end > start and kinds[data[end - 1]] & BLANK:
                    end -= 1
            if end - start > MAX_FIELD:
                self.refuse("a field is longer than the limit of 1 MiB")
            append_two(&self.spans, start, end)
            if end > start:
                filled = self.spans.size
            at += data[at] != NEWLINE
            while kinds[data[at]] & BLANK:
                at += 1
        self.spans.size = filled
        return at

    cdef Py_ssize_t unquote(self, Py_ssize_t at, Py_ssize_t* end) except -2 nogil:
        """Undouble the quotes of the field at `at`; return the byte that stops it, or OPEN."""
        cdef uint8_t* data = self.data
        cdef Py_ssize_t n_lines = 0
        at += 1
        end[0] = at
        while data[at] != QUOTE or data[at + 1] == QUOTE:
            if data[at] == NEWLINE:
                if not self.delimiter:
                    self.refuse("a quote is not closed")
                if at + 1 == self.size:
                    return OPEN
                n_lines += 1
            data[end[0]] = data[at]
            end[0] += 1
            at += 1 + (data[at] == QUOTE)
        at += 1
        while self.kinds[data[at]] == BLANK:
            at += 1
        if not self.kinds[data[at]] & STOP:
            self.refuse("a quote is not closed" if n_lines else "text follows a closing quote")
        self.n_lines += n_lines
        return at

    cdef int refuse(self, const char* problem) except -1 nogil:
        with gil:
            raise ValueError(f"line {self.first_line + self.n_lines}: {problem.decode('ascii')}")

    cdef int check(self, const int64_t[::1] fields, int64_t lowest) except -1:
        cdef Py_ssize_t i
        cdef int64_t count = self.spans.size // 2
        for i in range(fields.shape[0]):
            if not lowest <= fields[i] < count:
                raise IndexError(f"there is no field {fields[i]}")
        return 0

    def integers(self, const int64_t[::1] fields, bint plain):
        """The fields as an array, or None if one is no 64-bit integer. ABSENT reads as 1."""
        self.check(fields, -1)
        cdef int64_t[::1] values = np.empty(fields.shape[0], dtype=np.int64)
        cdef const int32_t* span
        cdef Py_ssize_t i
        cdef bint valid = True
        with nogil:
            for i in range(fields.shape[0]):
                if fields[i] < 0:
                    values[i] = 1
                    continue
                span = self.spans.items + 2 * fields[i]
                valid = parse_integer(self.data + span[0], self.data + span[1], plain, &values[i])
                if not valid:
                    break
        return np.asarray(values) if valid else None

    def small_integers(self, const int64_t[::1] starts, Py_ssize_t column):
        """(values, least, greatest) of a column; None unless all are plain integers of 32 bits."""
        cdef int32_t[::1] values = np.empty(starts.shape[0], dtype=np.int32)
        cdef const uint8_t* data = self.data
        cdef const int32_t* spans = self.spans.items
        cdef Py_ssize_t i, field, count = self.spans.size // 2
        cdef int64_t value = 0, low = INT32_MAX, high = INT32_MIN
        with nogil:
            for i in range(starts.shape[0]):
                field = starts[i] + column
                if not 0 <= field < count or not parse_integer(
                    data + spans[2 * field], data + spans[2 * field + 1], True, &value
                ):
                    value = <int64_t>INT32_MAX + 1
                low, high = min(low, value), max(high, value)
                if low < INT32_MIN or high > INT32_MAX:
                    break
                values[i] = <int32_t>value
        return None if low < INT32_MIN or high > INT32_MAX else (np.asarray(values), low, high)

    def decimals(self, const int64_t[::1] fields, uint8_t mark, int max_digits):
        """(values, first, is_sure), with `mark` as the decimal mark. ABSENT reads as 1.

        A value is the nearest float, or NaN where this function cannot tell or it is 2**53 or
        more. `first` is the position of the first one with the mark, or -1. `is_sure` says that
        in one of them it cannot be a mark of thousands.
        """
        self.check(fields, -1)
        cdef double[::1] values = np.empty(fields.shape[0], dtype=np.float64)
        cdef const int32_t* span
        cdef Py_ssize_t i, first = -1
        cdef int use, best_use = UNUSED
        with nogil:
            for i in range(fields.shape[0]):
                if fields[i] < 0:
                    values[i] = 1
                    continue
                span = self.spans.items + 2 * fields[i]
                use = UNUSED
                values[i] = parse_decimal(
                    self.data + span[0], self.data + span[1], mark, min(max_digits, 19), &use
                )
                if use != UNUSED and first < 0:
                    first = i
                best_use = max(best_use, use)
        return np.asarray(values), first, best_use == DECIMAL

    def initials(self, const int64_t[::1] fields):
        """The first byte of each field; 0 for an empty one."""
        self.check(fields, 0)
        cdef uint8_t[::1] values = np.empty(fields.shape[0], dtype=np.uint8)
        cdef const int32_t* span
        cdef Py_ssize_t i
        for i in range(fields.shape[0]):
            span = self.spans.items + 2 * fields[i]
            values[i] = self.data[span[0]] if span[1] > span[0] else 0
        return np.asarray(values)

    def find_bare(self, const int64_t[::1] fields, bytes word not None):
        """The place of the first of these fields that is `word` without quotes, or -1."""
        self.check(fields, 0)
        cdef const int32_t* span
        cdef Py_ssize_t i, length = len(word)
        for i in range(fields.shape[0]):
            span = self.spans.items + 2 * fields[i]
            if span[1] - span[0] == length and (span[0] == 0 or self.data[span[0] - 1] != QUOTE):
                if memcmp(self.data + span[0], <char*>word, length) == 0:
                    return i
        return -1

    def strings(self, const int64_t[::1] fields):
        """The fields as a list of str, without their quotes."""
        self.check(fields, 0)
        cdef const int32_t* span
        cdef Py_ssize_t i
        result = []
        for i in range(fields.shape[0]):
            span = self.spans.items + 2 * fields[i]
            result.append(PyUnicode_DecodeUTF8(<char*>self.data + span[0], span[1] - span[0], NULL))
        return result


cdef enum:  # how a number uses the mark
    UNUSED
    EITHER  # as in 1,500
    DECIMAL


cdef inline bint is_digit(uint8_t byte) noexcept nogil:
    return ZERO <= byte <= ZERO + 9


cdef inline double parse_decimal(
    const uint8_t* at, const uint8_t* end, uint8_t mark, int max_digits, int* use
) noexcept nogil:
    cdef bint negative = at < end and at[0] == MINUS
    at += at < end and (at[0] == MINUS or at[0] == PLUS)
    cdef const uint8_t* start = at
    cdef const uint8_t* point = NULL
    cdef uint64_t digits = 0  # wraps only where n_digits refuses it
    cdef int n_digits = 0
    cdef int64_t exponent = 0
    while at < end:
        if is_digit(at[0]):
            digits = 10 * digits + <uint64_t>(at[0] - ZERO)
            n_digits += n_digits > 0 or at[0] != ZERO
        elif at[0] == mark and point == NULL:
            point = at
        else:
            break
        at += 1
    if at - start == (point != NULL):
        return NAN
    cdef Py_ssize_t n_decimals = 0 if point == NULL else at - point - 1
    cdef bint may_group = at == end and n_decimals == 3 and 0 < point - start <= 3
    if at < end:
        if at[0] | LOWER_CASE != LOWER_E or not 2 <= end - at <= 6:
            return NAN
        at += 1 + (at[1] == PLUS and end - at > 2 and is_digit(at[2]))
        if not parse_integer(at, end, False, &exponent):
            return NAN
    if point != NULL:
        use[0] = EITHER if may_group and start[0] != ZERO else DECIMAL
    if n_digits > max_digits:
        return NAN
    cdef double value = nearest_float(digits, exponent - n_decimals)
    if not value < 9007199254740992.0:
        return NAN
    return -value if negative else value


cdef inline double nearest_float(uint64_t digits, int64_t exponent) noexcept nogil:
    """``digits * 10**exponent`` correctly rounded, or NaN."""
    if digits >> 53 == 0 and -22 <= exponent <= 22:  # both are exact, so this rounds once
        if exponent < 0:
            return <double>digits / <double>POWERS[-exponent]
        return <double>digits * <double>POWERS[exponent]
    if LDBL_MANT_DIG < 64 or not -27 <= exponent <= 0:
        return NAN
    # This rounds twice, which can err only if the first result is halfway between two floats.
    # Just then, its mirror image in the other direction is a float too.
    cdef long double wide = <long double>digits / POWERS[-exponent]
    cdef double value = <double>wide
    cdef long double opposite = wide + (wide - value)
    return NAN if wide != value and <double>opposite == opposite else value
