cimport cython
from libc.stdint cimport int32_t, int64_t

from cutclust._native.memory cimport IntList
from cutclust._native.ranks cimport Threshold
from cutclust._native.types cimport vertex_t, weight_t


cdef struct Link:
    weight_t weight         # of the edge to the parent; 0 at a root
    weight_t former_weight  # at the last report, if `is_noted`
    int64_t seen            # the last walk that came by
    vertex_t parent
    vertex_t former_parent
    vertex_t child          # the first one
    vertex_t next           # among the parent's children
    vertex_t previous
    int32_t n_children
    bint is_noted


@cython.final
cdef class LinkedTree:
    cdef Py_ssize_t n_slots
    cdef Link* links
    cdef int64_t n_walks
    cdef IntList noted        # the vertices whose edge has been set since the last report
    cdef IntList path         # what `find_path` found
    cdef IntList other_half
    cdef IntList reached      # what `spread` found

    cdef int fit(self, Py_ssize_t n_slots) except -1 nogil
    cdef int attach(self, vertex_t v, vertex_t parent, weight_t weight) except -1 nogil
    cdef int find_path(self, vertex_t u, vertex_t v) except -1 nogil
    cdef int spread(self, vertex_t start, vertex_t barred, Threshold threshold) except -1 nogil
