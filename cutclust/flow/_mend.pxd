from libc.stdint cimport int32_t, int64_t, uint8_t, uint64_t

from cutclust._memory cimport IntList
from cutclust._types cimport arc_t
from cutclust.flow._push cimport PushRelabel
from cutclust.flow._residual cimport Wide


cdef struct Pending:
    # What is left to do on one side.
    IntList suspects    # covers every vertex that has a load, or is no root and lacks a parent
    IntList frontier    # covers every vertex with a residual arc that the side should not have


cdef class Mender(PushRelabel):
    cdef bint has_forests     # if not, the labels mean nothing and edits are not tracked
    cdef bint has_drifted     # a level has grown too high for the stacks
    cdef Wide cut             # minus the excess on the source side; at the end, the cut's capacity
    cdef Pending[2] pending   # of the source side and of the sink side
    cdef uint8_t* marks       # per vertex
    cdef IntList detached     # vertices that have left the side under repair, and may return
    cdef IntList waiting      # those with a load that are in no stack
    cdef Py_ssize_t n_active
    cdef int64_t credit       # arc scans that relabelling may spend before the next repair
    cdef int64_t deadline     # the value of arc_scans at which mending gives up

    cdef int plant(self, bint both) except -1 nogil
    cdef int note_change(self, arc_t arc) except -1 nogil
    cdef void shift(self, arc_t arc, uint64_t amount) noexcept nogil
    cdef bint mend(self, int64_t budget) except -1 nogil
