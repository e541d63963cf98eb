"""From a list of arcs to symmetric CSR arrays, in linear time."""

from libc.stdint cimport int32_t

from cutclust._types cimport arc_t, vertex_t, weight_t

import numpy as np


cdef void sort_by(
    const vertex_t[::1] tails,
    const vertex_t[::1] heads,
    bint by_lower,
    const int32_t[::1] order,
    int32_t[::1] result,
    int32_t[::1] starts,
) noexcept nogil:
    """Stable counting sort of `order` by each arc's lower or higher end."""
    cdef Py_ssize_t i
    cdef int32_t row
    cdef vertex_t end
    starts[:] = 0
    for i in range(order.shape[0]):
        end = min(tails[i], heads[i]) if by_lower else max(tails[i], heads[i])
        starts[end + 1] += 1
    for i in range(1, starts.shape[0]):
        starts[i] += starts[i - 1]
    for i in range(order.shape[0]):
        row = order[i]
        end = min(tails[row], heads[row]) if by_lower else max(tails[row], heads[row])
        result[starts[end]] = row
        starts[end] += 1


def merge_arcs(
    Py_ssize_t n, const vertex_t[::1] tails, const vertex_t[::1] heads, const weight_t[::1] weights
):
    """Return (lower, higher, weight upward, weight downward) for each pair, sorted by pair.

    Ends must lie in 0..n-1 and the weights' sum must fit. Loops and zero weights are dropped.
    """
    cdef Py_ssize_t i, count = 0, size = tails.shape[0]
    cdef int32_t[::1] order = np.arange(size, dtype=np.int32)
    cdef int32_t[::1] spare = np.empty(size, dtype=np.int32)
    cdef int32_t[::1] starts = np.empty(n + 1, dtype=np.int32)
    cdef vertex_t[::1] lower = np.empty(size, dtype=np.int32)
    cdef vertex_t[::1] higher = spare
    cdef weight_t[::1] upward = np.zeros(size, dtype=np.int64)
    cdef weight_t[::1] downward = np.zeros(size, dtype=np.int64)
    cdef vertex_t low, high
    cdef int32_t row
    with nogil:
        sort_by(tails, heads, False, order, spare, starts)
        sort_by(tails, heads, True, spare, order, starts)
        for i in range(size):
            row = order[i]
            low, high = min(tails[row], heads[row]), max(tails[row], heads[row])
            if low == high or weights[row] == 0:
                continue
            if count == 0 or lower[count - 1] != low or higher[count - 1] != high:
                lower[count], higher[count] = low, high
                count += 1
            if tails[row] == low:
                upward[count - 1] += weights[row]
            else:
                downward[count - 1] += weights[row]
    return (
        np.asarray(lower)[:count],
        np.asarray(higher)[:count],
        np.asarray(upward)[:count],
        np.asarray(downward)[:count],
    )


def assemble(
    Py_ssize_t n, const vertex_t[::1] lower, const vertex_t[::1] higher, const weight_t[::1] weights
):
    """Return (indptr, heads, mates, weights, degrees). Sorted pairs give sorted rows."""
    cdef Py_ssize_t i, size = lower.shape[0]
    cdef arc_t[::1] indptr = np.zeros(n + 2, dtype=np.int32)
    cdef vertex_t[::1] heads = np.empty(2 * size, dtype=np.int32)
    cdef arc_t[::1] mates = np.empty(2 * size, dtype=np.int32)
    cdef weight_t[::1] arc_weights = np.empty(2 * size, dtype=np.int64)
    cdef weight_t[::1] degrees = np.zeros(n, dtype=np.int64)
    cdef arc_t up, down
    with nogil:
        for i in range(size):
            indptr[lower[i] + 2] += 1
            indptr[higher[i] + 2] += 1
        for i in range(2, n + 2):
            indptr[i] += indptr[i - 1]
        for i in range(size):
            up, down = indptr[lower[i] + 1], indptr[higher[i] + 1]
            indptr[lower[i] + 1] += 1
            indptr[higher[i] + 1] += 1
            heads[up], heads[down] = higher[i], lower[i]
            mates[up], mates[down] = down, up
            arc_weights[up] = arc_weights[down] = weights[i]
            degrees[lower[i]] += weights[i]
            degrees[higher[i]] += weights[i]
    return (
        np.asarray(indptr)[:n + 1],
        np.asarray(heads),
        np.asarray(mates),
        np.asarray(arc_weights),
        np.asarray(degrees),
    )
