"""A fixed key of 64 scattered bits for each vertex name, by which ties are broken.

Equal names have equal keys, in every process; Python's own hash of text does not. Saved objects
rely on these very keys, so they can never change.
"""

from cpython.long cimport PyLong_AsLongLongAndOverflow

from cutclust._native.scramble cimport scramble

import numbers

import numpy as np

cdef extern from "Python.h":
    int Py_EnterRecursiveCall(const char* where) except -1
    void Py_LeaveRecursiveCall()

cdef enum:  # keeps the kinds of name apart
    TEXT = 1
    BYTES = 2
    TUPLE = 3
    SET = 4


cdef inline uint64_t start_of(int kind) noexcept:
    return scramble(scramble(kind) + 1)


cdef uint64_t key_of(name) except? 0:
    cdef int overflow
    cdef long long whole
    if isinstance(name, int):
        whole = PyLong_AsLongLongAndOverflow(name, &overflow)
        return text_key(hex(name)) if overflow else scramble(whole)
    if isinstance(name, str):
        return text_key(name)
    if isinstance(name, bytes):
        return bytes_key(name)
    if isinstance(name, (tuple, frozenset)):
        return nested_key(name)
    if isinstance(name, (numbers.Number, np.bool_)):
        return number_key(name)
    text = repr(name)
    # An address differs between copies of an object, so such names share the key of their class.
    return text_key(type(name).__name__ if " at 0x" in text else text)


cdef uint64_t text_key(text) except? 0:
    cdef uint64_t key = start_of(TEXT)
    cdef Py_UCS4 letter
    for letter in <str>text:
        key = scramble(key ^ <uint64_t>letter)
    return key


cdef uint64_t bytes_key(data) except? 0:
    cdef uint64_t key = start_of(BYTES)
    cdef unsigned char byte
    for byte in <bytes>data:
        key = scramble(key ^ byte)
    return key


cdef uint64_t nested_key(parts) except? 0:
    cdef bint is_ordered = isinstance(parts, tuple)
    cdef uint64_t key = start_of(TUPLE if is_ordered else SET)
    if Py_EnterRecursiveCall(" in a vertex name"):
        return 0
    try:
        for part in parts:
            key = scramble(key ^ key_of(part)) if is_ordered else key + key_of(part)
    finally:
        Py_LeaveRecursiveCall()
    return scramble(key)


cdef uint64_t number_key(number) except? 0:
    """2.0 and Fraction(2) are the name 2."""
    try:
        if getattr(number, "imag", 0) == 0 and number == int(number.real):
            return key_of(int(number.real))
    except (ArithmeticError, AttributeError, TypeError, ValueError):
        pass
    return scramble(scramble(<long long>hash(number)))  # which is fixed, and equal across types


def name_keys(names):
    cdef uint64_t[::1] keys = np.empty(len(names), dtype=np.uint64)
    cdef Py_ssize_t i
    for i, name in enumerate(names):
        keys[i] = key_of(name)
    return np.asarray(keys)
