"""Passes over a forest in which every parent has a higher number than its children."""

from libc.stdint cimport int32_t, int64_t

from cutclust._native.system cimport poll_at
from cutclust._native.types cimport NONE

import numpy as np


def tops(const int32_t[::1] parent, Py_ssize_t n_leaves, Py_ssize_t n_nodes):
    """Each leaf's highest ancestor among the first `n_nodes` nodes."""
    cdef int32_t[::1] top = np.empty(n_nodes, dtype=np.int32)
    cdef Py_ssize_t node
    with nogil:
        for node in range(n_nodes - 1, -1, -1):
            top[node] = top[parent[node]] if 0 <= parent[node] < n_nodes else node
    return np.asarray(top)[:n_leaves]


def subtree_sums(const int32_t[::1] parent, const int64_t[::1] values):
    """Per node, the sum of `values` over it and all below it. Missing values count as zero."""
    cdef int64_t[::1] sums = np.zeros(parent.shape[0], dtype=np.int64)
    cdef Py_ssize_t node
    with nogil:
        for node in range(parent.shape[0]):
            if node < values.shape[0]:
                sums[node] += values[node]
            if parent[node] != NONE:
                sums[parent[node]] += sums[node]
    return np.asarray(sums)


def leaf_starts(const int32_t[::1] parent, const int64_t[::1] sizes):
    """Where each node's leaves begin, in an order that keeps those of every node together."""
    cdef int64_t[::1] starts = np.empty(parent.shape[0], dtype=np.int64)
    cdef int64_t[::1] used = np.zeros(parent.shape[0] + 1, dtype=np.int64)  # shifted, for roots
    cdef Py_ssize_t node
    with nogil:
        for node in range(parent.shape[0] - 1, -1, -1):
            starts[node] = used[node + 1] = used[parent[node] + 1]
            used[parent[node] + 1] += sizes[node]
    return np.asarray(starts)


def joining_edges(
    const int32_t[::1] parent, const int64_t[::1] sizes, const int32_t[::1] indptr,
    const int32_t[::1] heads, const int64_t[::1] weights,
):
    """Per node, the number and weight of the edges whose ends first meet in it.

    Climbs by heavy paths, of which at most log2(n) lie above a leaf.
    """
    cdef int32_t[::1] path_top = np.empty(parent.shape[0], dtype=np.int32)
    cdef int64_t[::1] count = np.zeros(parent.shape[0], dtype=np.int64)
    cdef int64_t[::1] weight = np.zeros(parent.shape[0], dtype=np.int64)
    cdef int32_t node, leaf, arc, u, v
    with nogil:
        for node in range(parent.shape[0] - 1, -1, -1):
            path_top[node] = node
            if parent[node] != NONE and 2 * sizes[node] > sizes[parent[node]]:
                path_top[node] = path_top[parent[node]]
        for leaf in range(indptr.shape[0] - 1):
            for arc in range(indptr[leaf], indptr[leaf + 1]):
                poll_at(arc)
                u, v = leaf, heads[arc]
                if u > v:
                    continue
                while u != NONE and path_top[u] != path_top[v]:
                    if path_top[u] > path_top[v]:
                        u, v = v, u
                    u = parent[path_top[u]]
                if u != NONE:
                    count[max(u, v)] += 1
                    weight[max(u, v)] += weights[arc]
    return np.asarray(count), np.asarray(weight)
