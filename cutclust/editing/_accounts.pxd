cimport cython
from libc.stdint cimport int32_t

from cutclust._native.memory cimport IntList
from cutclust._native.table cimport Table
from cutclust._native.types cimport vertex_t, weight_t


cdef struct Account:
    double high       # high + low is the sum of what the edge was given; 0 for no account
    double low
    double doubt      # how far a caller's own float arithmetic may be from that sum
    double least      # the smallest amount added or taken


cdef struct Former:
    vertex_t u
    vertex_t v
    Account account


@cython.final
cdef class Accounts:
    cdef bint is_directed
    cdef double scale_high        # a weight of 1 has (scale_high + scale_low) * 2**shift units
    cdef double scale_low
    cdef int shift
    cdef double step
    cdef double first_doubt       # of a weight that was on the grid before it had an account

    cdef Py_ssize_t n_slots
    cdef Table* tables            # per tail: head -> place in `pool`
    cdef Account* pool
    cdef Py_ssize_t n_used        # or in `vacant`
    cdef Py_ssize_t capacity
    cdef IntList vacant
    cdef Former* log
    cdef Py_ssize_t n_logged
    cdef Py_ssize_t log_capacity

    cdef weight_t units_of(self, Account account) noexcept nogil
    cdef double value_of(self, weight_t units) noexcept nogil
    cdef int32_t place_of(self, vertex_t u, vertex_t v) noexcept nogil
    cdef Account held(self, vertex_t u, vertex_t v, weight_t units) noexcept nogil
    cdef Account after(self, vertex_t u, vertex_t v, weight_t units, double change) noexcept nogil
    cdef int write(self, vertex_t u, vertex_t v, Account account) except -1 nogil
    cdef int store(self, vertex_t u, vertex_t v, Account account) except -1 nogil
    cdef int roll_back(self) except -1 nogil
    cdef void close_log(self) noexcept nogil


cdef inline Account opened_with(double weight) noexcept nogil:
    return Account(weight, 0, 0, weight)
