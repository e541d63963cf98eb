# cython: language_level=3
"""The calls of the C-level interface that the example client does not make."""

from libc.stdint cimport int32_t, int64_t

from cutclust cimport capi


cdef class Probe:
    cdef capi.Clustering* live
    cdef capi.Shuffle* shuffle

    def __cinit__(self, numerator, denominator):
        self.live = capi.clustering_new(0, 0, NULL, NULL, NULL, numerator, denominator)
        self.shuffle = capi.shuffle_new(4, 0)

    def __dealloc__(self):
        capi.clustering_free(self.live)
        capi.shuffle_free(self.shuffle)

    def change(self, const int32_t[::1] u, const int32_t[::1] v, const int64_t[::1] changes):
        capi.clustering_change_edges(self.live, u.shape[0], &u[0], &v[0], &changes[0])

    def add_vertex(self, v):
        capi.clustering_add_vertex(self.live, v)

    def remove_vertex(self, v):
        capi.clustering_remove_vertex(self.live, v)

    def cluster_of(self, v):
        return capi.clustering_cluster_of(self.live, v)

    def select(self, element):
        capi.shuffle_select(self.shuffle, element)

    def deselect(self, element):
        capi.shuffle_deselect(self.shuffle, element)

    def resize(self, size):
        capi.shuffle_resize(self.shuffle, size)

    def selected(self, element):
        return capi.shuffle_is_selected(self.shuffle, element), capi.shuffle_count(self.shuffle)

    def use_null(self):
        capi.flow_value(NULL)
