"""The loops behind `Dendrogram`: a forest as binary merges, and k-means on a line."""

from libc.math cimport INFINITY
from libc.stdint cimport int32_t

from cutclust._native.system cimport poll_signals
from cutclust._native.types cimport NONE

import numpy as np


def linkage_of(
    const int32_t[::1] parent, const double[::1] heights, const Py_ssize_t[::1] order,
    const Py_ssize_t[::1] roots,
):
    """SciPy's linkage of a forest whose inner nodes, which all have children, have these heights.

    Inner nodes, counted from 0, are made in the given `order`, which has children before parents.
    Each takes in its children one by one, from the highest number down. The `roots` join last, in
    their order and at infinite height.
    """
    cdef Py_ssize_t top = parent.shape[0], n = top - heights.shape[0]
    cdef double[:, ::1] linkage = np.empty((max(n - 1, 0), 4))
    cdef int32_t[::1] first = np.full(top + 1, NONE, dtype=np.int32)  # child
    cdef int32_t[::1] sibling = np.full(top, NONE, dtype=np.int32)
    cdef int32_t[::1] number = np.arange(top + 1, dtype=np.int32)  # of each node in the linkage
    cdef Py_ssize_t node, i, row = 0
    cdef int32_t child, one, other
    if n == 0:
        return np.asarray(linkage)
    with nogil:
        for node in range(top):
            if parent[node] != NONE:
                sibling[node], first[parent[node]] = first[parent[node]], node
        for i in range(roots.shape[0] - 1, -1, -1):
            sibling[roots[i]], first[top] = first[top], roots[i]
        for i in range(order.shape[0] + 1):
            node = n + order[i] if i < order.shape[0] else top
            one, child = number[first[node]], sibling[first[node]]
            while child != NONE:
                other = number[child]
                linkage[row, 0], linkage[row, 1] = min(one, other), max(one, other)
                linkage[row, 2] = heights[node - n] if node < top else INFINITY
                linkage[row, 3] = (
                    (linkage[one - n, 3] if one >= n else 1)
                    + (linkage[other - n, 3] if other >= n else 1)
                )
                one, child = n + row, sibling[child]
                row += 1
            number[node] = one
    return np.asarray(linkage)


def group_starts(values, weights, Py_ssize_t n_breaks):
    """Optimal weighted k-means of rising `values`: where each group but the first begins.

    Needs positive weights, and more values than breaks. The squared error is least where the sum
    over the groups of moment**2 / weight is greatest. The best start of the last group never falls
    as the end rises, so ends are solved at halving strides, each between two that are known:
    O(n log n) per group.
    """
    cdef const double[::1] mass = np.append(0.0, np.cumsum(weights))
    centred = values - np.average(values, weights=weights)
    cdef const double[::1] moment = np.append(0.0, np.cumsum(centred * weights))
    # Group g (from 0) ends before value g + 1 + end, and begins at value g + starts[g - 1, end].
    cdef Py_ssize_t width = len(values) - n_breaks
    cdef int32_t[:, ::1] starts = np.empty((n_breaks, width), dtype=np.int32)
    cdef double[::1] before = np.square(moment[1:width + 1]) / np.asarray(mass[1:width + 1])
    cdef double[::1] best = np.empty(width)
    cdef Py_ssize_t group, end, start, low, high, stride, widest = 1
    cdef double gain
    while 2 * widest <= width:
        widest *= 2
    for group in range(1, n_breaks + 1):
        stride = widest
        while stride:
            with nogil:
                end = stride - 1
                while end < width:
                    low = starts[group - 1, end - stride] if end >= stride else 0
                    high = starts[group - 1, end + stride] if end + stride < width else end
                    best[end], starts[group - 1, end] = -INFINITY, low
                    for start in range(low, min(high, end) + 1):
                        gain = moment[group + 1 + end] - moment[group + start]
                        gain *= gain / (mass[group + 1 + end] - mass[group + start])
                        if before[start] + gain > best[end]:
                            best[end], starts[group - 1, end] = before[start] + gain, start
                    end += 2 * stride
            poll_signals()
            stride //= 2
        before, best = best, before
    breaks, end = [], width - 1
    for group in range(n_breaks, 0, -1):
        end = starts[group - 1, end]
        breaks.append(group + end)
    return breaks[::-1]
