"""Passes over a forest in which every parent has a higher number than its children."""

from libc.stdint cimport int32_t, int64_t

from cutclust._types cimport NONE

import numpy as np


def tops(const int32_t[::1] parent, Py_ssize_t n_leaves, Py_ssize_t n_nodes):
    """Each leaf's highest ancestor among the first `n_nodes` nodes."""
    cdef int32_t[::1] top = np.empty(n_nodes, dtype=np.int32)
    cdef Py_ssize_t node
    with nogil:
        for node in range(n_nodes - 1, -1, -1):
            top[node] = top[parent[node]] if 0 <= parent[node] < n_nodes else node
    return np.asarray(top)[:n_leaves]
