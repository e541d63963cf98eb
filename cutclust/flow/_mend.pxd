from libc.stdint cimport int64_t, uint32_t, uint64_t

from cutclust._native.memory cimport IntList
from cutclust._native.types cimport arc_t
from cutclust.flow._push cimport PushRelabel
from cutclust.flow._residual cimport Wide


cdef struct Pending:
    # What is left to do on one side. The lists may repeat a vertex, or hold one that needs nothing.
    IntList orphans     # covers every vertex that is no root and has no parent
    IntList loaded      # covers every vertex with a load
    IntList frontier    # covers every vertex with a residual arc that the side should not have
    int64_t wear        # arc scans spent on the forest since it was grown; they deepen it


cdef struct Trace:
    uint32_t mark       # from the last search that met the vertex
    arc_t arc           # from the vertex back to where that search came from


cdef class Mender(PushRelabel):
    cdef bint has_forests     # if not, the labels mean nothing and edits are not tracked
    cdef Wide cut             # minus the excess on the source side; at the end, the cut's capacity
    cdef Pending[2] pending   # of the source side and of the sink side
    cdef Trace* traces        # per vertex
    cdef uint32_t mark        # the highest that is in use
    cdef int64_t deadline     # the value of arc_scans at which mending gives up

    cdef int plant(self, bint both) except -1 nogil
    cdef void push_anywhere(self, arc_t arc, uint64_t amount) noexcept nogil
    cdef int note_change(self, arc_t arc, bint was_clipped) except -1 nogil
    cdef int mend(self) except -1 nogil
