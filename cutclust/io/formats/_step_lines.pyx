"""Lines of a step, a word and up to three numbers, to and from rows of five integers.

A row is the step, the index of the word and the numbers. `words` maps each word to its count of
numbers.
"""

from libc.stdint cimport int64_t, uint8_t
from libc.string cimport memcmp, memcpy

from cutclust._native.system cimport poll_at

import numpy as np

cdef enum:
    MAX_WORDS = 16
    MAX_WORD = 16
    MAX_DIGITS = 19
    MAX_LINE = 4 * (MAX_DIGITS + 1) + MAX_WORD + 1


cdef struct Word:
    char[MAX_WORD] letters
    int length
    int arity


cdef int fill_words(dict words, Word* table) except -1:
    cdef bytes letters
    cdef int i = 0
    for word, arity in words.items():
        letters = word.encode()
        assert i < MAX_WORDS and len(letters) <= MAX_WORD and 0 <= arity <= 3
        table[i].length, table[i].arity = len(letters), arity
        memcpy(table[i].letters, <char*>letters, len(letters))
        i += 1
    return i


cdef inline uint8_t* put_number(uint8_t* at, int64_t number) noexcept nogil:
    cdef uint8_t[MAX_DIGITS] digits
    cdef int count = 0
    while number or not count:
        digits[count] = ord("0") + number % 10
        number //= 10
        count += 1
    while count:
        count -= 1
        at[0] = digits[count]
        at += 1
    return at


def format_lines(const int64_t[:, ::1] rows, dict words):
    """No number may be negative, and each index must be that of a word."""
    cdef Word[MAX_WORDS] table
    cdef const Word* word
    cdef Py_ssize_t i, j
    cdef uint8_t[::1] text = np.empty(rows.shape[0] * MAX_LINE + 1, dtype=np.uint8)
    cdef uint8_t* at = &text[0]
    fill_words(words, table)
    with nogil:
        for i in range(rows.shape[0]):
            word = &table[rows[i, 1]]
            at = put_number(at, rows[i, 0])
            at[0] = ord(" ")
            memcpy(at + 1, word.letters, word.length)
            at += 1 + word.length
            for j in range(word.arity):
                at[0] = ord(" ")
                at = put_number(at + 1, rows[i, 2 + j])
            at[0] = ord("\n")
            at += 1
    return (<char*>&text[0])[:at - &text[0]]


cdef inline const char* skip_blanks(const char* at) noexcept nogil:
    while at[0] == ord(" ") or at[0] == ord("\t"):
        at += 1
    return at


cdef inline bint ends_field(char letter) noexcept nogil:
    return letter in b" \t\n#"


cdef inline const char* take_number(const char* at, int64_t* number, int64_t limit) noexcept nogil:
    """The start of the next field, or NULL unless this one is a number below `limit`."""
    number[0] = 0
    if ends_field(at[0]):
        return NULL
    while not ends_field(at[0]):
        if not ord("0") <= at[0] <= ord("9") or number[0] > limit // 10:
            return NULL
        number[0] = 10 * number[0] + (at[0] - ord("0"))
        at += 1
    return skip_blanks(at) if number[0] < limit else NULL


cdef const char* take_row(
    const char* at, int64_t* row, const Word* table, int n_words
) noexcept nogil:
    """Where the row's fields end, or NULL if they do not fit."""
    cdef Py_ssize_t j, length = 0, index = 0
    at = take_number(at, &row[0], <int64_t>1 << 62)
    if at == NULL:
        return NULL
    while not ends_field(at[length]):
        length += 1
    while table[index].length != length or memcmp(table[index].letters, at, length):
        index += 1
        if index == n_words:
            return NULL
    row[1] = index
    at = skip_blanks(at + length)
    for j in range(table[index].arity):
        at = take_number(at, &row[2 + j], 0x7FFFFFFF)
        if at == NULL:
            return NULL
    return at if ends_field(at[0]) else NULL


def parse_lines(bytes text not None, dict words):
    """The rows and 0, or else the number of the first bad line. A ``#`` starts a comment."""
    if not text.endswith(b"\n"):
        text += b"\n"
    cdef Word[MAX_WORDS] table
    cdef int n_words = fill_words(words, table)
    cdef Py_ssize_t line, count = 0, bad_line = 0, n_lines = text.count(b"\n")
    # A row takes four bytes or more, however many lines are empty.
    cdef int64_t[:, ::1] rows = np.zeros((min(n_lines, len(text) // 4 + 1), 5), dtype=np.int64)
    cdef const char* at = text
    with nogil:
        for line in range(1, n_lines + 1):
            at = skip_blanks(at)
            if not ends_field(at[0]):
                at = take_row(at, &rows[count, 0], table, n_words)
                if at == NULL:
                    bad_line = line
                    break
                count += 1
            while at[0] != ord("\n"):
                at += 1
            at += 1
            poll_at(line)
    return np.asarray(rows)[:count], bad_line
