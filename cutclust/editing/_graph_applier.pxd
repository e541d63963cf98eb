cimport cython
from libc.stdint cimport int64_t

from cutclust._native.types cimport weight_t
from cutclust.editing._applier cimport Applier, Edit
from cutclust.editing._graph cimport EditableGraph
from cutclust.editing._watcher cimport Watcher


@cython.final
cdef class GraphApplier(Applier):
    cdef EditableGraph graph
    cdef Watcher watcher
    cdef weight_t degree_limit
    cdef int64_t neighbour_limit
    cdef bint is_unknown          # the watcher has yet to start afresh on the graph
    cdef bint has_edits           # `try_out` has left its edits in the graph
    cdef int64_t unchecked        # see `is_due`

    cdef int rehearse(
        self, const Edit* edits, Py_ssize_t count, bint keep, Py_ssize_t* row
    ) except -1 nogil
    cdef int repair(self) except -1 nogil
