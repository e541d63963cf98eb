cimport cython
from libc.stdint cimport int64_t, uint8_t

from cutclust._native.memory cimport IntList
from cutclust._native.table cimport Table
from cutclust._native.types cimport vertex_t
from cutclust.editing._applier cimport Applier


@cython.final
cdef class Slots:
    cdef readonly dict by_name    # in the order in which the names came
    cdef readonly list names      # per slot
    cdef IntList free
    cdef IntList in_doubt         # covers the slots that have a name but no vertex; may repeat

    # Names that came as a range need no lookup for as long as they last.
    cdef int64_t first_number
    cdef uint8_t[::1] is_numbered

    cdef vertex_t claim(self, name) except -1
    cdef vertex_t claim_among(self, names, vertex_t number, Table* known) except -1
    cdef vertex_t existing(self, name) except -1
    cdef int release(self, Applier applier) except -1
