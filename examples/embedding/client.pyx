# cython: language_level=3
"""A library that calls cutclust from its own compiled loops, without the GIL."""

from libc.stdint cimport int32_t, int64_t

from cutclust cimport capi

import numpy as np


def vital_arcs(
    int32_t n, const int32_t[::1] tails, const int32_t[::1] heads, const int64_t[::1] capacities,
    int32_t source, int32_t sink,
):
    """A maximum flow, its smallest source side, and the value that is left without each arc."""
    cdef Py_ssize_t i, m = tails.shape[0]
    cdef int64_t[::1] flows = np.empty(m, dtype=np.int64), without = np.empty(m, dtype=np.int64)
    cdef int32_t[::1] side = np.empty(n, dtype=np.int32)
    cdef capi.Flow* flow = NULL
    try:
        with nogil:
            flow = capi.flow_new(n, m, &tails[0], &heads[0], &capacities[0], source, sink)
            for i in range(n):
                side[i] = capi.flow_on_source_side(flow, i)
            for i in range(m):
                flows[i] = capi.flow_on_arc(flow, i)
            for i in range(m):
                capi.flow_set_capacity(flow, i, 0)
                without[i] = capi.flow_value(flow)  # resumes from the flow before
                capi.flow_set_capacity(flow, i, capacities[i])
    finally:
        capi.flow_free(flow)
    return np.asarray(flows), np.flatnonzero(side), np.asarray(without)


def percolate(
    int32_t n, const int32_t[::1] tails, const int32_t[::1] heads, alpha, Py_ssize_t steps, seed=0
):
    """Remove edges in random order, putting one back at every third step.

    Returns the edge and the number of clusters of each step, and each vertex's final cluster id.
    """
    cdef Py_ssize_t i, edge, m = tails.shape[0]
    cdef int64_t[:, ::1] record = np.empty((steps, 2), dtype=np.int64)
    cdef int64_t[::1] ids = np.empty(n, dtype=np.int64)
    cdef capi.Shuffle* removed = capi.shuffle_new(m, seed)
    cdef capi.Clustering* live = NULL
    try:
        live = capi.clustering_new(
            n, m, &tails[0], &heads[0], NULL, alpha.numerator, alpha.denominator
        )
        with nogil:
            for i in range(steps):
                if i % 3 == 2:
                    edge = capi.shuffle_deselect_random(removed)
                else:
                    edge = capi.shuffle_select_random(removed)
                capi.clustering_change_edge(live, tails[edge], heads[edge], 1 if i % 3 == 2 else -1)
                record[i, 0], record[i, 1] = edge, capi.clustering_count(live)
            for i in range(n):
                ids[i] = capi.clustering_cluster_of(live, i)
    finally:
        capi.clustering_free(live)
        capi.shuffle_free(removed)
    return np.asarray(record), np.asarray(ids)
