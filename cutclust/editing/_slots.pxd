cimport cython
from libc.stdint cimport int64_t, uint8_t

from cutclust._native.memory cimport IntList
from cutclust._native.types cimport vertex_t
from cutclust.editing._applier cimport Applier, Edit


@cython.final
cdef class Slots:
    cdef readonly dict by_name    # in the order in which the names came
    cdef readonly list names      # per slot
    cdef IntList free
    cdef IntList in_doubt         # covers the slots that have a name but no vertex; may repeat

    # Names that came as a range need no lookup for as long as they last.
    cdef int64_t first_number
    cdef uint8_t[::1] is_numbered

    cdef int make_space(self) except -1
    cdef vertex_t claim(self, name) except -1
    cdef int claim_ends(self, names, Edit* edits, Py_ssize_t count) except -1
    cdef vertex_t existing(self, name) except -1
    cdef int release(self, Applier applier) except -1
