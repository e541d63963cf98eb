"""Number the names in a file by first appearance, with no Python object per field.

An open-addressing table. A slot's key is the name itself if that is a plain integer or has at most
eight bytes, else its hash. Look-ups go in batches, so that their cache misses overlap.
"""

cimport cython
from cpython.unicode cimport PyUnicode_DecodeUTF8
from libc.stdint cimport int32_t, int64_t, uint8_t, uint64_t
from libc.stdlib cimport free
from libc.string cimport memcmp, memcpy

from cutclust._native.memory cimport extend, reserve
from cutclust._native.system cimport prefetch
from cutclust.io.text._fields cimport Fields, parse_integer

import secrets

import numpy as np

cdef enum:
    BATCH = 64
    INTEGER = -1  # in place of a length
    MAX_NAMES = 2147483645


cdef struct Slot:
    uint64_t key
    int32_t length
    int32_t successor  # the name's number plus one; 0 in a free slot


cdef struct Name:
    int64_t value  # the integer, or where the text starts in the arena
    int32_t length


cdef struct Query:
    uint64_t key
    uint64_t hash
    const uint8_t* text
    int32_t length


cdef inline uint64_t mix(uint64_t x) noexcept nogil:
    x = (x ^ (x >> 32)) * 0x9E3779B97F4A7C15ULL
    x = (x ^ (x >> 29)) * 0x9E3779B97F4A7C15ULL
    return x ^ (x >> 32)


@cython.final
cdef class NameTable:
    cdef Slot* slots
    cdef Py_ssize_t n_slots  # a power of two, at least twice the names
    cdef Name* entries
    cdef Py_ssize_t size, capacity
    cdef uint8_t* arena
    cdef Py_ssize_t arena_size, arena_capacity
    cdef uint64_t seed       # random, so that no file can be made to collide; results ignore it

    def __cinit__(self):
        self.seed = secrets.randbits(64)

    def __dealloc__(self):
        free(self.slots)
        free(self.entries)
        free(self.arena)

    def number_fields(self, Fields text not None, const int64_t[::1] fields):
        """The number of the name in each field."""
        text.check(fields, 0)
        cdef int32_t[::1] numbers = np.empty(fields.shape[0], dtype=np.int32)
        cdef Query queries[BATCH]
        cdef const int32_t* span
        cdef Py_ssize_t i, count, done = 0
        with nogil:
            while done < fields.shape[0]:
                count = min(<Py_ssize_t>BATCH, fields.shape[0] - done)
                for i in range(count):
                    span = text.spans.items + 2 * fields[done + i]
                    self.prepare(&queries[i], text.data + span[0], span[1] - span[0])
                self.answer(queries, count, &numbers[done])
                done += count
        return np.asarray(numbers)

    def number_integers(self, const int64_t[::1] values):
        """The number of each of these names."""
        cdef int32_t[::1] numbers = np.empty(values.shape[0], dtype=np.int32)
        cdef Query queries[BATCH]
        cdef Py_ssize_t i, count, done = 0
        with nogil:
            while done < values.shape[0]:
                count = min(<Py_ssize_t>BATCH, values.shape[0] - done)
                for i in range(count):
                    queries[i].key, queries[i].length = <uint64_t>values[done + i], INTEGER
                self.answer(queries, count, &numbers[done])
                done += count
        return np.asarray(numbers)

    def names(self):
        """An array if all the names are integers, else a list of str."""
        cdef Py_ssize_t i
        cdef Name name
        cdef const char* start
        cdef int64_t[::1] integers
        if self.arena == NULL:
            integers = np.empty(self.size, dtype=np.int64)
            for i in range(self.size):
                integers[i] = self.entries[i].value
            return np.asarray(integers)
        texts = []
        for i in range(self.size):
            name = self.entries[i]
            if name.length == INTEGER:
                texts.append(str(name.value))
            else:
                start = <char*>self.arena + name.value
                texts.append(PyUnicode_DecodeUTF8(start, name.length, NULL))
        return texts

    cdef void prepare(self, Query* query, const uint8_t* text, int32_t length) noexcept nogil:
        cdef int64_t value
        cdef uint64_t word, key = 0
        cdef int32_t at = 0
        if parse_integer(text, text + length, True, &value):
            query.key, query.length = <uint64_t>value, INTEGER
            return
        while length - at > 8:
            memcpy(&word, text + at, 8)
            key = mix(key ^ word ^ self.seed)
            at += 8
        word = 0
        while at < length:
            word = word << 8 | text[at]
            at += 1
        query.key, query.text, query.length = key ^ word, text, length

    cdef int answer(self, Query* queries, Py_ssize_t count, int32_t* numbers) except -1 nogil:
        if 2 * (self.size + count) > self.n_slots:
            self.grow()
        cdef Py_ssize_t i
        cdef uint64_t mask = self.n_slots - 1
        for i in range(count):
            queries[i].hash = mix(queries[i].key ^ self.seed) & mask
            prefetch(self.slots + queries[i].hash)
        # First by key alone. Long names are then compared, again side by side.
        for i in range(count):
            numbers[i] = self.find(&queries[i], False)
            if queries[i].length > 8:
                prefetch(self.entries + numbers[i])
        for i in range(count):
            if queries[i].length > 8:
                prefetch(self.arena + self.entries[numbers[i]].value)
        for i in range(count):
            if queries[i].length > 8 and not self.has_text(numbers[i], &queries[i]):
                numbers[i] = self.find(&queries[i], True)
        return 0

    cdef inline bint has_text(self, int32_t number, const Query* query) noexcept nogil:
        return memcmp(self.arena + self.entries[number].value, query.text, query.length) == 0

    cdef inline int32_t find(self, const Query* query, bint by_text) except -1 nogil:
        cdef uint64_t at = query.hash
        cdef Slot* slot
        while self.slots[at].successor:
            slot = self.slots + at
            if slot.key == query.key and slot.length == query.length:
                if not by_text or self.has_text(slot.successor - 1, query):
                    return slot.successor - 1
            at = (at + 1) & <uint64_t>(self.n_slots - 1)
        return self.insert(self.slots + at, query)

    cdef int32_t insert(self, Slot* slot, const Query* query) except -1 nogil:
        if self.size == MAX_NAMES:
            with gil:
                raise OverflowError(f"there are more vertices than the limit of {self.size}")
        reserve(&self.entries, &self.capacity, self.size + 1, sizeof(Name))
        cdef Name* name = self.entries + self.size
        name.value, name.length = <int64_t>query.key, query.length
        if query.length != INTEGER:
            reserve(&self.arena, &self.arena_capacity, self.arena_size + query.length + 1, 1)
            memcpy(self.arena + self.arena_size, query.text, query.length)
            name.value = self.arena_size
            self.arena_size += query.length
        self.size += 1
        slot.key, slot.length, slot.successor = query.key, query.length, <int32_t>self.size
        return slot.successor - 1

    cdef int grow(self) except -1 nogil:
        cdef Py_ssize_t i, n_slots = max(2 * self.n_slots, 4 * BATCH)
        cdef uint64_t at, mask = n_slots - 1
        cdef Slot* slots = NULL
        extend(&slots, 0, n_slots, sizeof(Slot), 0)
        for i in range(self.n_slots):
            if self.slots[i].successor:
                at = mix(self.slots[i].key ^ self.seed) & mask
                while slots[at].successor:
                    at = (at + 1) & mask
                slots[at] = self.slots[i]
        free(self.slots)
        self.slots, self.n_slots = slots, n_slots
        return 0
