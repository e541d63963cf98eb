from libc.stdint cimport int64_t

from cutclust._native.types cimport arc_t, vertex_t, weight_t
from cutclust.editing._accounts cimport Accounts
from cutclust.events._kinds cimport Kind


cdef enum Verdict:
    ACCEPTED = 0
    UNKNOWN_VERTEX = 1
    UNKNOWN_EDGE = 2
    TOO_LITTLE_WEIGHT = 3
    TOO_HEAVY = 4
    MUST_STAY = 5     # the vertex is the source or the sink


cdef struct Edit:
    Kind kind
    vertex_t u
    vertex_t v        # equals u for a vertex edit
    weight_t amount   # in units; INT64_MAX is infinite. With accounts only that and the sign count
    double value      # with accounts, the amount as the caller gave it


cdef struct Undo:
    vertex_t u
    vertex_t v        # NONE for a vertex
    int64_t former    # weight, or birth


cdef class Applier:
    cdef Accounts accounts        # None unless the grid is rounded
    cdef bint is_lenient          # a removal takes what there is, and is never refused
    cdef bint caps                # weights beyond the grid are capped, and not refused
    cdef weight_t floor           # that of the tuning
    cdef Py_ssize_t n_finite      # edges; these counts hold only while there is a floor
    cdef Py_ssize_t n_large       # those of them that reach the floor
    cdef Py_ssize_t n_capped
    cdef Edit refused             # the last refused edit; `amount` is the weight that it met
    cdef bint is_behind           # the result may not fit the graph; `catch_up` mends that
    cdef bint must_undo           # memory ran out half-way; `take_back` mends that

    cdef bint is_rehearsing       # whoever follows the graph must not hear of the edits
    cdef Undo* undo
    cdef Py_ssize_t n_undo
    cdef Py_ssize_t undo_capacity

    # The two stages of a call, which a subclass defines
    cdef int try_out(
        self, const Edit* edits, Py_ssize_t count, bint batch, Py_ssize_t* row
    ) except -1 nogil
    cdef int finish(self, const Edit* edits, Py_ssize_t count, bint batch) except -1 nogil
    cdef int catch_up(self) except -1 nogil
    cdef int tune(self, tuning) except -1
    cdef bint is_too_coarse(self) except -1
    cdef int take_back(self) except -1 nogil

    # The meaning of the edits
    cdef int apply(self, Edit edit) except -1 nogil
    cdef int refuse(self, Verdict verdict, vertex_t u, vertex_t v, weight_t weight) noexcept nogil
    cdef int add_vertex(self, vertex_t v) except -1 nogil
    cdef int remove_vertex(self, vertex_t v) except -1 nogil
    cdef int set_weight(
        self, vertex_t u, vertex_t v, arc_t arc, weight_t former, weight_t weight
    ) except -1 nogil
    cdef int write(
        self, vertex_t u, vertex_t v, arc_t arc, weight_t former, weight_t weight
    ) except -1 nogil
    cdef void count(self, weight_t weight, int sign) noexcept nogil
    cdef int log(self, vertex_t u, vertex_t v, int64_t former) except -1 nogil
    cdef int roll_back(self) except -1 nogil
    cdef void close_log(self) noexcept nogil

    # The graph, which a subclass holds
    cdef int fit(self, Py_ssize_t n_slots) except -1 nogil
    cdef int64_t birth_of(self, vertex_t v) noexcept nogil
    cdef int64_t next_birth(self) noexcept nogil
    cdef int write_birth(self, vertex_t v, int64_t birth) except -1 nogil
    cdef arc_t find(self, vertex_t u, vertex_t v, weight_t* weight) except -2 nogil
    cdef int write_weight(
        self, vertex_t u, vertex_t v, arc_t arc, weight_t former, weight_t weight
    ) except -1 nogil
    cdef bint can_gain(self, vertex_t u, vertex_t v, weight_t gain) noexcept nogil
    cdef bint must_stay(self, vertex_t v) noexcept nogil
    cdef bint has_edges(self, vertex_t v) noexcept nogil
    cdef int remove_edges(self, vertex_t v) except -1 nogil
