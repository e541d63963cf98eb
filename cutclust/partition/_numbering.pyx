"""Canonical numbering of the parts of a partition."""

from cutclust._native.types cimport NONE, vertex_t

import numpy as np


def number_parts(const vertex_t[::1] keys, Py_ssize_t n_keys):
    """Number the keys, which lie in 0..n_keys-1, by first appearance.

    Returns each vertex's label and each label's key.
    """
    cdef vertex_t[::1] label_of = np.full(n_keys, NONE, dtype=np.int32)
    cdef vertex_t[::1] key_of = np.empty(keys.shape[0], dtype=np.int32)
    cdef Py_ssize_t[::1] labels = np.empty(keys.shape[0], dtype=np.intp)
    cdef Py_ssize_t v, count = 0
    with nogil:
        for v in range(keys.shape[0]):
            if label_of[keys[v]] == NONE:
                label_of[keys[v]] = count
                key_of[count] = keys[v]
                count += 1
            labels[v] = label_of[keys[v]]
    return np.asarray(labels), np.asarray(key_of)[:count].copy()
