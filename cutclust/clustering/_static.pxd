cimport cython
from libc.stdint cimport int64_t, uint64_t

from cutclust._core cimport Network, Solver
from cutclust._native.types cimport vertex_t, weight_t
from cutclust.clustering._contraction cimport Groups


cdef int count_rungs(const Network* network, vertex_t n, const weight_t* degrees) noexcept nogil


@cython.final
cdef class Clusterer:
    cdef Solver solver
    cdef Groups groups
    cdef Network network
    cdef vertex_t n
    cdef Py_ssize_t n_arcs
    cdef const weight_t* degrees

    cdef Py_ssize_t capacity      # length of the arrays below
    cdef weight_t* strength       # cost of the largest community found around a vertex, or NONE
    cdef vertex_t* owner          # the representative of that community
    cdef uint64_t* order          # sort key in the high half, vertex in the low half

    # Between threads
    cdef bint takes_help
    cdef int64_t is_dismissed     # a thread has failed, or there is nothing more to do
    cdef char[64] apart           # keeps what is written often out of the cache line above
    cdef int64_t is_open          # whether `help` may join the present run
    cdef int64_t n_helpers
    cdef int64_t next_source      # in `order`
    cdef int64_t commit_lock

    cdef int run(self, Network network, vertex_t n, const weight_t* degrees) except -1 nogil
    cdef int come_down(self, int n_rungs) except -1 nogil
    cdef int prepare(self, Network network, vertex_t n, const weight_t* degrees) except -1 nogil
    cdef void settle_light(self) noexcept nogil
    cdef int finish(self) except -1 nogil
    cdef inline int check_dismissal(self) except -1 nogil
    cdef int help(self, Solver solver) except -1 nogil
    cdef int work_through(self, Solver solver, bint is_shared, int64_t scan_limit) except -1 nogil
    cdef inline void look_ahead(self, Py_ssize_t i, Solver solver) noexcept nogil
    cdef inline weight_t cost_alone(self, vertex_t v) noexcept nogil
    cdef inline void commit(self, Solver solver) noexcept nogil
    cdef int commit_in_turn(self, Solver solver, uint64_t key) except -1 nogil
    cdef int sort(self) except -1 nogil
