"""The true weights of a graph whose grid is too coarse for them.

Each edge has an *account*: the sum of the floats that it was given, in two doubles and so to about
32 digits. Its units on the grid are always rounded from that sum. So rounding errors do not add up,
and a finer grid gets back the digits that a coarser one hid. An edge without an account weighs what
its units say.

A subtraction closes an account if it leaves no more than float arithmetic could explain, and less
than half of the smallest amount that the edge has seen.
"""

cimport cython
from libc.math cimport INFINITY, fabs, fma, ldexp, rint
from libc.stdint cimport INT64_MAX
from libc.stdlib cimport free

from cutclust._native.memory cimport extend, pop, reserve, shrink
from cutclust._native.table cimport discard, empty, look_up, make_room, put
from cutclust._native.types cimport NONE

from fractions import Fraction

import numpy as np

from cutclust._exact.limits import CAPACITY_LIMIT

cdef weight_t BEYOND = CAPACITY_LIMIT + 1
cdef double LAST_BIT = 2.0 ** -52
cdef double NINE_DIGITS = 2.0 ** -30

cdef enum:
    FEW = 16  # steps or last bits, within which two weights may be meant as one


cdef inline Account added(Account account, double amount) noexcept nogil:
    """Knuth's two-sum, and then the same to keep `low` below the last bit of `high`."""
    cdef double total = account.high + amount
    cdef double part = total - account.high
    cdef double error = (account.high - (total - part)) + (amount - part) + account.low
    account.high = total + error
    part = account.high - total
    account.low = (total - (account.high - part)) + (error - part)
    return account


@cython.final
cdef class Accounts:
    def __cinit__(self, grid, bint is_directed):
        scale = 1 / grid.resolution
        self.shift = scale.numerator.bit_length() - scale.denominator.bit_length()
        scale /= Fraction(2) ** self.shift
        self.scale_high = scale
        self.scale_low = scale - Fraction(self.scale_high)
        self.step, self.is_directed = self.value_of(1), is_directed
        self.first_doubt = FEW * float(grid.noise)

    def __dealloc__(self):
        cdef Py_ssize_t v
        for v in range(self.n_slots):
            empty(&self.tables[v])
        free(self.tables)
        free(self.pool)
        free(self.vacant.items)
        free(self.log)

    cdef weight_t units_of(self, Account account) noexcept nogil:
        """The nearest step, and of two the even one; but no edge rounds to nothing."""
        if account.high <= 0:
            return -1 if account.high else 0
        cdef double high = ldexp(account.high, self.shift), low = ldexp(account.low, self.shift)
        cdef double product = high * self.scale_high
        if not product < BEYOND:
            return BEYOND
        cdef weight_t units = <weight_t>rint(product)
        cdef double rest = fma(high, self.scale_high, -<double>units)
        rest += high * self.scale_low + low * self.scale_high
        units += <weight_t>rint(rest)
        rest -= rint(rest)
        # A number halfway between two steps is seldom a float itself.
        if units & 1 and 0.5 - fabs(rest) <= min(LAST_BIT * product, 0.001):
            units += 1 if rest > 0 else -1
        return max(units, 1)

    cdef double value_of(self, weight_t units) noexcept nogil:
        return ldexp(units / self.scale_high, -self.shift)

    cdef int32_t place_of(self, vertex_t u, vertex_t v) noexcept nogil:
        if u > v and not self.is_directed:
            u, v = v, u
        return look_up(&self.tables[u], v) if u < self.n_slots else NONE

    cdef Account held(self, vertex_t u, vertex_t v, weight_t units) noexcept nogil:
        """For an edge of this many units."""
        if units == 0:
            return Account(0, 0, 0, INFINITY)
        cdef int32_t place = self.place_of(u, v)
        if place != NONE:
            return self.pool[place]
        cdef double weight = self.value_of(units)
        cdef Account account = opened_with(weight)
        account.doubt = max(self.first_doubt, LAST_BIT * weight * <int>FEW)
        return account

    cdef Account after(self, vertex_t u, vertex_t v, weight_t units, double change) noexcept nogil:
        """What the account would be. It is negative if the edge has too little."""
        cdef Account before = self.held(u, v, units), account = added(before, change)
        cdef bint is_all
        account.doubt += LAST_BIT * max(before.high, account.high)
        if change:
            account.least = min(account.least, fabs(change))
        if change < 0 and units and account.high < account.least / 2:
            is_all = fabs(change + self.value_of(units)) <= -change * 4 * LAST_BIT
            if is_all or fabs(account.high) <= account.doubt + min(
                -change * NINE_DIGITS, FEW * self.step
            ):
                return opened_with(0)
        return account

    # Writing. An account is taken back without allocation, as tables never shrink within a call.

    cdef int write(self, vertex_t u, vertex_t v, Account account) except -1 nogil:
        cdef int32_t place = self.place_of(u, v)
        reserve(&self.log, &self.log_capacity, self.n_logged + 1, sizeof(Former))
        cdef Account former = opened_with(0)
        if place != NONE:
            former = self.pool[place]
        self.log[self.n_logged] = Former(u, v, former)
        self.n_logged += 1
        return self.store(u, v, account)

    cdef int store(self, vertex_t u, vertex_t v, Account account) except -1 nogil:
        cdef int32_t place = self.place_of(u, v)
        cdef Py_ssize_t count
        if u > v and not self.is_directed:
            u, v = v, u
        if place != NONE:
            self.pool[place] = account
            if account.high == 0:
                discard(&self.tables[u], v)
                self.vacant.items[self.vacant.size] = place
                self.vacant.size += 1
        elif account.high:
            if u >= self.n_slots:
                count = <Py_ssize_t>u + u // 2 + 16
                extend(&self.tables, self.n_slots, count, sizeof(Table), 0)
                self.n_slots = count
            make_room(&self.tables[u], <Py_ssize_t>self.tables[u].size + 1)
            if self.vacant.size:
                place = pop(&self.vacant)
            else:
                place = self.n_used
                reserve(&self.pool, &self.capacity, self.n_used + 1, sizeof(Account))
                reserve(&self.vacant.items, &self.vacant.capacity, self.n_used + 1, sizeof(int32_t))
                self.n_used += 1
            self.pool[place] = account
            put(&self.tables[u], v, place)
        return 0

    cdef int roll_back(self) except -1 nogil:
        cdef Py_ssize_t i
        for i in range(self.n_logged - 1, -1, -1):
            self.store(self.log[i].u, self.log[i].v, self.log[i].account)
        return 0

    cdef void close_log(self) noexcept nogil:
        cdef Py_ssize_t i
        cdef vertex_t u
        for i in range(self.n_logged):
            u = self.log[i].u if self.is_directed else min(self.log[i].u, self.log[i].v)
            if u < self.n_slots and self.tables[u].size == 0:
                empty(&self.tables[u])
        self.n_logged = 0
        shrink(&self.log, &self.log_capacity)

    # Many edges at once. A table has the four numbers of an account in each row.

    def table(
        self, const vertex_t[::1] tails, const vertex_t[::1] heads, const weight_t[::1] units
    ):
        """The accounts of these edges. An infinite capacity has none."""
        cdef double[:, ::1] rows = np.zeros((tails.shape[0], 4))
        cdef Py_ssize_t i
        with nogil:
            for i in range(tails.shape[0]):
                if 0 < units[i] < INT64_MAX:
                    (<Account*>&rows[i, 0])[0] = self.held(tails[i], heads[i], units[i])
        return np.asarray(rows)

    def first_tiny(self, const double[::1] values):
        """The place of the first positive value that is nearer to 0 than to a step, or -1."""
        cdef Py_ssize_t i
        for i in range(values.shape[0]):
            if 0 < 2 * values[i] < self.step:
                return i
        return -1

    def open(self, const vertex_t[::1] tails, const vertex_t[::1] heads, const double[:, ::1] rows):
        """Give the edges these accounts, and return their units."""
        cdef weight_t[::1] units = np.empty(tails.shape[0], dtype=np.int64)
        cdef Py_ssize_t i
        with nogil:
            for i in range(tails.shape[0]):
                self.store(tails[i], heads[i], (<Account*>&rows[i, 0])[0])
                units[i] = self.units_of((<Account*>&rows[i, 0])[0])
        return np.asarray(units)
