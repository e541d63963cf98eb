cimport cython
from libc.stdint cimport int16_t, int32_t

from cutclust._native.marks cimport Marks
from cutclust._native.types cimport vertex_t, weight_t
from cutclust.communities.dynamic._members cimport Members
from cutclust.communities.dynamic._stage cimport Stage


@cython.final
cdef class Ballot(Stage):
    cdef int number
    cdef Members members      # the labels before the vote
    cdef weight_t* volume     # per label
    cdef int16_t* steps       # per label, as of the last repair
    cdef Marks resized        # labels
    cdef Marks doubtful       # vertices
    cdef bint doubts_all      # then `doubtful` need not be kept

    cdef inline bint votes(self, vertex_t v) noexcept nogil
    cdef inline int add_volume(self, int32_t label, weight_t change) except -1 nogil
    cdef int doubt_around(self, vertex_t v) except -1 nogil
    cdef int decide(self, vertex_t v) except -1 nogil
