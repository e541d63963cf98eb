"""From a list of arcs to symmetric CSR arrays, in linear time.

Ends must lie in 0..n-1, and the weights' sum must fit.
"""

from libc.stdint cimport int32_t, uint32_t, uint64_t
from libc.string cimport memcpy, memset

from cutclust._native.system cimport poll_at, prefetch
from cutclust._native.types cimport arc_t, vertex_t, weight_t

import numpy as np

cdef enum:
    SHORT_ROW = 48
    AHEAD = 16

# The key of an arc, in the row of its lower end, from the top bit down: its higher end (31 bits),
# whether it points downward (1), and its place in the list (32).


cdef inline vertex_t higher_end(uint64_t key) noexcept nogil:
    return key >> 33


cdef void sort_row(uint64_t* keys, Py_ssize_t count, uint64_t* spare, Py_ssize_t n) noexcept nogil:
    """By the higher end."""
    cdef int32_t starts[257]
    cdef Py_ssize_t i = 1, j, rank
    cdef int low_bit = 33
    while i < count and keys[i - 1] < keys[i]:
        i += 1
    if i >= count:
        return
    if count <= SHORT_ROW:
        # Counting the smaller keys takes more steps than insertion, but no branch to mispredict.
        for i in range(count):
            rank = 0
            for j in range(count):
                rank += keys[j] < keys[i]
            spare[rank] = keys[i]
        memcpy(keys, spare, count * sizeof(uint64_t))
        return
    while n >> (low_bit - 33):
        memset(starts, 0, sizeof(starts))
        for i in range(count):
            starts[(keys[i] >> low_bit & 255) + 1] += 1
        for i in range(256):
            starts[i + 1] += starts[i]
        for i in range(count):
            spare[starts[keys[i] >> low_bit & 255]] = keys[i]
            starts[keys[i] >> low_bit & 255] += 1
        memcpy(keys, spare, count * sizeof(uint64_t))
        low_bit += 8


def merge_arcs(
    Py_ssize_t n, const vertex_t[::1] tails, const vertex_t[::1] heads, const weight_t[:] weights
):
    """Return (lower, higher, weight upward, weight downward) for each pair, sorted by pair.

    Loops and zero weights are dropped.
    """
    cdef Py_ssize_t i, longest = 1, count = 0, size = tails.shape[0]
    cdef int32_t[::1] starts = np.zeros(n + 2, dtype=np.int32)
    cdef uint64_t[::1] keys = np.empty(size + 1, dtype=np.uint64)
    cdef vertex_t low, high
    with nogil:
        for i in range(size):
            poll_at(i)
            if tails[i] != heads[i] and weights[i]:
                starts[min(tails[i], heads[i]) + 2] += 1
        for i in range(2, n + 2):
            longest = max(longest, starts[i])
            starts[i] += starts[i - 1]
        for i in range(size):
            poll_at(i)
            if i + 2 * AHEAD < size:
                prefetch(&starts[min(tails[i + 2 * AHEAD], heads[i + 2 * AHEAD]) + 1])
                prefetch(&keys[starts[min(tails[i + AHEAD], heads[i + AHEAD]) + 1]])
            if tails[i] != heads[i] and weights[i]:
                low, high = min(tails[i], heads[i]), max(tails[i], heads[i])
                keys[starts[low + 1]] = (2 * <uint64_t>high + (tails[i] == high)) << 32 | i
                starts[low + 1] += 1

    cdef uint64_t[::1] spare = np.empty(longest, dtype=np.uint64)
    with nogil:
        for low in range(n):
            sort_row(&keys[starts[low]], starts[low + 1] - starts[low], &spare[0], n)
            for i in range(starts[low], starts[low + 1]):
                poll_at(i)
                count += i == starts[low] or higher_end(keys[i]) != higher_end(keys[i - 1])

    cdef vertex_t[::1] lower = np.empty(count, dtype=np.int32)
    cdef vertex_t[::1] higher = np.empty(count, dtype=np.int32)
    cdef weight_t[::1] upward = np.zeros(count, dtype=np.int64)
    cdef weight_t[::1] downward = np.zeros(count, dtype=np.int64)
    count = -1
    with nogil:
        for low in range(n):
            for i in range(starts[low], starts[low + 1]):
                poll_at(i)
                if i + AHEAD < starts[n]:
                    prefetch(&weights[<uint32_t>keys[i + AHEAD]])
                if i == starts[low] or higher_end(keys[i]) != higher[count]:
                    count += 1
                    lower[count], higher[count] = low, higher_end(keys[i])
                if keys[i] >> 32 & 1:
                    downward[count] += weights[<uint32_t>keys[i]]
                else:
                    upward[count] += weights[<uint32_t>keys[i]]
    return np.asarray(lower), np.asarray(higher), np.asarray(upward), np.asarray(downward)


def assemble(
    Py_ssize_t n, const vertex_t[::1] lower, const vertex_t[::1] higher, const weight_t[::1] weights
):
    """Return (indptr, heads, mates, weights, degrees). Sorted pairs give sorted rows."""
    cdef Py_ssize_t i, size = lower.shape[0]
    cdef arc_t[::1] indptr = np.zeros(n + 2, dtype=np.int32)
    cdef vertex_t[::1] heads = np.empty(2 * size, dtype=np.int32)
    cdef arc_t[::1] mates = np.empty(2 * size, dtype=np.int32)
    cdef weight_t[::1] arc_weights = np.empty(2 * size, dtype=np.int64)
    cdef arc_t up, down
    with nogil:
        for i in range(size):
            poll_at(i)
            indptr[lower[i] + 2] += 1
            indptr[higher[i] + 2] += 1
        for i in range(2, n + 2):
            indptr[i] += indptr[i - 1]
        for i in range(size):
            poll_at(i)
            if i + 2 * AHEAD < size:
                prefetch(&indptr[higher[i + 2 * AHEAD] + 1])
                down = indptr[higher[i + AHEAD] + 1]
                prefetch(&heads[down])
                prefetch(&mates[down])
                prefetch(&arc_weights[down])
            up, down = indptr[lower[i] + 1], indptr[higher[i] + 1]
            indptr[lower[i] + 1] += 1
            indptr[higher[i] + 1] += 1
            heads[up], heads[down] = higher[i], lower[i]
            mates[up], mates[down] = down, up
            arc_weights[up] = arc_weights[down] = weights[i]
    return finished(indptr[:n + 1], heads, mates, arc_weights)


def assemble_symmetric(
    Py_ssize_t n, const vertex_t[::1] tails, const vertex_t[::1] heads, const weight_t[:] weights
):
    """The same from sorted arcs that each have an equal opposite; None if they are not so."""
    cdef Py_ssize_t i, size = tails.shape[0]
    cdef arc_t[::1] indptr = np.zeros(n + 1, dtype=np.int32)
    cdef bint fits = True
    with nogil:
        for i in range(size):
            poll_at(i)
            fits = tails[i] != heads[i] and weights[i] != 0
            if i and tails[i] <= tails[i - 1]:
                fits &= tails[i] == tails[i - 1] and heads[i] > heads[i - 1]
            if not fits:
                break
            indptr[tails[i] + 1] += 1
    if not fits:
        return None
    cdef arc_t[::1] unmatched = np.array(np.cumsum(indptr, out=np.asarray(indptr)))
    cdef arc_t[::1] mates = np.empty(size, dtype=np.int32)
    cdef arc_t mate
    with nogil:
        for i in range(size):
            poll_at(i)
            mate = mates[i] = unmatched[heads[i]]
            fits = mate < indptr[heads[i] + 1] and heads[mate] == tails[i]
            if not fits or weights[mate] != weights[i]:
                fits = False
                break
            unmatched[heads[i]] += 1
    return finished(indptr, np.array(heads), mates, np.array(weights)) if fits else None


cdef tuple finished(arc_t[::1] indptr, heads, mates, weight_t[::1] weights):
    cdef weight_t[::1] degrees = np.zeros(indptr.shape[0] - 1, dtype=np.int64)
    cdef Py_ssize_t v, arc
    with nogil:
        for v in range(degrees.shape[0]):
            for arc in range(indptr[v], indptr[v + 1]):
                degrees[v] += weights[arc]
    return tuple([np.asarray(array) for array in (indptr, heads, mates, weights, degrees)])
