cimport cython
from libc.stdint cimport int32_t, int64_t

from cutclust._native.memory cimport IntList
from cutclust._native.types cimport vertex_t


cdef struct Member:
    vertex_t next          # in its cluster's list, which starts at the representative
    vertex_t previous
    vertex_t former_owner  # at the last commit; meaningful if `is_touched`
    char is_touched
    char is_noted
    int64_t former_id      # at the last report; meaningful if `is_noted`


cdef struct Cluster:
    int64_t id             # as of the last commit
    int32_t size
    # Zero except during a commit:
    int32_t left
    int32_t joined
    char is_passed_on      # its former id has found an heir
    char has_id
    int64_t new_id


cdef struct Overlap:
    # Vertices that were in one cluster at the last commit and are in one cluster now.
    vertex_t former        # representatives; NONE for vertices that came or went
    vertex_t present
    int64_t size
    int64_t former_id
    int64_t eldest         # the least birth among them


cdef struct Move:
    # Vertices that have gone from one id to another since the last report; NONE for no cluster.
    int64_t key            # first the new id, later the old
    int64_t other
    int32_t size
    vertex_t owner         # of the new id


@cython.final
cdef class Clusters:
    cdef Py_ssize_t n_slots
    cdef vertex_t* owner          # per vertex, its representative or NONE
    cdef Member* members          # per vertex
    cdef Cluster* clusters        # per representative
    cdef Py_ssize_t count         # clusters with a member
    cdef int64_t next_id
    cdef bint has_begun           # with a first commit

    cdef IntList touched          # vertices that have changed owner since the last commit
    cdef IntList involved
    cdef Overlap* overlaps
    cdef Py_ssize_t overlaps_capacity

    cdef IntList noted            # vertices that have changed id since the last report
    cdef int64_t first_new_id     # `next_id` at the last report
    cdef int64_t* vanished        # older ids that have gone since then
    cdef Py_ssize_t n_vanished
    cdef Py_ssize_t vanished_capacity
    cdef Move* moves
    cdef Py_ssize_t moves_capacity

    cdef int fit(self, Py_ssize_t n_slots) except -1 nogil
    cdef int move(self, vertex_t v, vertex_t owner) except -1 nogil
    cdef int become(self, const vertex_t* owners) except -1 nogil
    cdef int64_t id_of(self, vertex_t v) noexcept nogil
    cdef void number(self, const vertex_t[::1] slots, const int64_t[::1] ids) noexcept
    cdef int commit(self, const int64_t* birth) except -1 nogil
    cdef int make_space(self) except -1 nogil
    cdef void begin(self) noexcept nogil
    cdef Py_ssize_t find_overlaps(self, const int64_t* birth) except -1 nogil
    cdef void pass_on_ids(self, Py_ssize_t n_overlaps) noexcept nogil
    cdef inline bint has_stayed(self, vertex_t v) noexcept nogil
    cdef inline int note(self, vertex_t v, int64_t former_id) except -1 nogil
    cdef void skip_report(self) noexcept nogil
    cdef tuple report(self, list names)
