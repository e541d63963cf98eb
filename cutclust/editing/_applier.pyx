"""What each kind of edit means, when it is refused, and how it is undone: for every structure.

A call has two stages. `try_out` accepts all of its edits or none, and after a refusal or Ctrl-C the
graph is as it was. `finish` then brings the result up to date, and cannot refuse. Accepted
edits leave `is_behind` set, and the caller clears it once it has read off what they changed.
Every edit is logged until `close_log`, so that a call that runs out of memory can be taken back.
"""

from libc.math cimport isfinite
from libc.stdint cimport INT64_MAX
from libc.stdlib cimport free

from cutclust._native.memory cimport reserve
from cutclust._native.types cimport NONE
from cutclust.editing._accounts cimport Account, opened_with
from cutclust.events._kinds cimport ADD_VERTEX, EDGE, EXPIRE, REMOVE_EDGE, REMOVE_VERTEX, SET_WEIGHT

from cutclust._exact import limits

cdef weight_t FINITE_LIMIT = limits.CAPACITY_LIMIT
cdef weight_t ROUNDED_LIMIT = limits.ROUNDED_LIMIT

cdef enum:
    KEPT_UNDO = 1024  # a longer log is freed after its call


cdef int undefined() except -1 nogil:
    with gil:
        raise NotImplementedError


cdef class Applier:
    def __dealloc__(self):
        free(self.undo)

    cdef int try_out(
        self, const Edit* edits, Py_ssize_t count, bint batch, Py_ssize_t* row
    ) except -1 nogil:
        """Returns a Verdict, about edit `row`."""
        return undefined()

    cdef int finish(self, const Edit* edits, Py_ssize_t count, bint batch) except -1 nogil:
        """With the same edits. Without `batch`, the result follows each of them."""
        return 0

    cdef int catch_up(self) except -1 nogil:
        return undefined()

    cdef int tune(self, tuning) except -1:
        """A subclass then counts its edges, if there is a floor."""
        self.floor = tuning.floor
        self.n_finite = self.n_large = self.n_capped = 0
        return 0

    cdef bint is_too_coarse(self) except -1:
        """Whether the weights have shrunk so far that they need a finer grid."""
        return self.n_finite > 0 and self.n_large == 0

    cdef int take_back(self) except -1 nogil:
        """Undo the edits since the last `close_log`. If that fails too, it can be tried again."""
        self.is_behind = self.is_rehearsing = self.must_undo = True
        self.roll_back()
        self.close_log()
        self.must_undo = False
        return 0

    # The meaning of the edits

    cdef int apply(self, Edit edit) except -1 nogil:
        """Make one edit, or change nothing. Returns a Verdict."""
        cdef vertex_t u = edit.u, v = edit.v
        cdef bint removes = edit.kind == REMOVE_VERTEX or edit.kind == REMOVE_EDGE
        cdef weight_t former, weight
        if removes or edit.amount < 0:
            if self.is_lenient and (self.birth_of(u) == NONE or self.birth_of(v) == NONE):
                return ACCEPTED
            if self.birth_of(u) == NONE:
                return self.refuse(UNKNOWN_VERTEX, u, u, 0)
            if self.birth_of(v) == NONE:
                return self.refuse(UNKNOWN_VERTEX, v, v, 0)
        if edit.kind == REMOVE_VERTEX:
            return self.refuse(MUST_STAY, u, u, 0) if self.must_stay(u) else self.remove_vertex(u)
        if edit.kind == ADD_VERTEX or u == v:
            return self.add_vertex(u)

        cdef arc_t arc = self.find(u, v, &former)
        cdef bint sets = edit.kind == SET_WEIGHT or edit.kind == REMOVE_EDGE
        cdef Account account = opened_with(0)
        if edit.amount == INT64_MAX:
            weight = INT64_MAX
        elif former == INT64_MAX and not sets:
            weight = 0 if edit.amount == -INT64_MAX else INT64_MAX
        elif self.accounts is not None and edit.amount != -INT64_MAX:
            if sets:
                account = opened_with(edit.value)
            else:
                account = self.accounts.after(u, v, former, edit.value)
            weight = self.accounts.units_of(account)
            if weight > ROUNDED_LIMIT:
                if self.caps and isfinite(account.high):
                    weight = ROUNDED_LIMIT
                elif weight > former:
                    return self.refuse(TOO_HEAVY, u, v, former)
        elif edit.amount > FINITE_LIMIT - (0 if sets else former):
            return self.refuse(TOO_HEAVY, u, v, 0 if sets else former)
        else:
            weight = edit.amount + (0 if sets else former)
        if self.is_lenient:
            if weight < 0:
                weight, account.high = 0, 0
        elif former == 0 and (removes or weight < 0):
            return self.refuse(UNKNOWN_EDGE, u, v, 0)
        if weight < 0:
            return self.refuse(TOO_LITTLE_WEIGHT, u, v, former)
        if not self.can_gain(u, v, weight - former):
            return self.refuse(TOO_HEAVY, u, v, former)

        if edit.kind != EXPIRE:
            self.add_vertex(u)
            self.add_vertex(v)
        self.set_weight(u, v, arc, former, weight)
        if account.high:
            self.accounts.write(u, v, account)
        if edit.kind == EXPIRE and weight == 0:
            if self.birth_of(u) != NONE and not (self.must_stay(u) or self.has_edges(u)):
                self.remove_vertex(u)
            if self.birth_of(v) != NONE and not (self.must_stay(v) or self.has_edges(v)):
                self.remove_vertex(v)
        return ACCEPTED

    cdef int refuse(self, Verdict verdict, vertex_t u, vertex_t v, weight_t weight) noexcept nogil:
        self.refused = Edit(EDGE, u, v, weight, 0)
        return verdict

    cdef int add_vertex(self, vertex_t v) except -1 nogil:
        if self.birth_of(v) == NONE:
            self.log(v, NONE, NONE)
            self.write_birth(v, self.next_birth())
        return ACCEPTED

    cdef int remove_vertex(self, vertex_t v) except -1 nogil:
        self.remove_edges(v)
        self.log(v, NONE, self.birth_of(v))
        self.write_birth(v, NONE)
        return ACCEPTED

    cdef int set_weight(
        self, vertex_t u, vertex_t v, arc_t arc, weight_t former, weight_t weight
    ) except -1 nogil:
        """`arc` and `former` are what `find` gave."""
        if weight != former:
            self.log(u, v, former)
            self.write(u, v, arc, former, weight)
            if self.accounts is not None and (weight == 0 or weight == INT64_MAX):
                self.accounts.write(u, v, opened_with(0))
        return 0

    cdef int write(
        self, vertex_t u, vertex_t v, arc_t arc, weight_t former, weight_t weight
    ) except -1 nogil:
        if self.floor:
            self.count(former, -1)
            self.count(weight, 1)
        return self.write_weight(u, v, arc, former, weight)

    cdef void count(self, weight_t weight, int sign) noexcept nogil:
        if 0 < weight < INT64_MAX:
            self.n_finite += sign
            self.n_large += sign * <int>(weight >= self.floor)
            self.n_capped += sign * <int>(weight == ROUNDED_LIMIT)

    cdef int log(self, vertex_t u, vertex_t v, int64_t former) except -1 nogil:
        reserve(&self.undo, &self.undo_capacity, self.n_undo + 1, sizeof(Undo))
        self.undo[self.n_undo] = Undo(u, v, former)
        self.n_undo += 1
        return 0

    cdef int roll_back(self) except -1 nogil:
        """Take back all that the log holds. It stays until `close_log`."""
        cdef Py_ssize_t i
        cdef Undo undo
        cdef arc_t arc
        cdef weight_t weight
        for i in range(self.n_undo - 1, -1, -1):
            undo = self.undo[i]
            if undo.v == NONE:
                self.write_birth(undo.u, undo.former)
                continue
            arc = self.find(undo.u, undo.v, &weight)
            if weight != undo.former:
                self.write(undo.u, undo.v, arc, weight, undo.former)
        return 0 if self.accounts is None else self.accounts.roll_back()

    cdef void close_log(self) noexcept nogil:
        self.is_rehearsing, self.n_undo = False, 0
        if self.accounts is not None:
            self.accounts.close_log()
        if self.undo_capacity > KEPT_UNDO:
            free(self.undo)
            self.undo, self.undo_capacity = NULL, 0

    # The graph

    cdef int fit(self, Py_ssize_t n_slots) except -1 nogil:
        """Make space for vertices in this many slots."""
        return undefined()

    cdef int64_t birth_of(self, vertex_t v) noexcept nogil:
        """NONE if the slot is empty or does not exist."""
        return NONE

    cdef int64_t next_birth(self) noexcept nogil:
        return 0

    cdef int write_birth(self, vertex_t v, int64_t birth) except -1 nogil:
        """Fill a slot, or with NONE empty one that has no edges."""
        return undefined()

    cdef arc_t find(self, vertex_t u, vertex_t v, weight_t* weight) except -2 nogil:
        """The arc from `u` to `v` and its weight; NONE and 0 if there is none."""
        return undefined()

    cdef int write_weight(
        self, vertex_t u, vertex_t v, arc_t arc, weight_t former, weight_t weight
    ) except -1 nogil:
        return undefined()

    cdef bint can_gain(self, vertex_t u, vertex_t v, weight_t gain) noexcept nogil:
        """Whether the sums that an edge is part of stay within their limits."""
        return True

    cdef bint must_stay(self, vertex_t v) noexcept nogil:
        return False

    cdef bint has_edges(self, vertex_t v) noexcept nogil:
        return False

    cdef int remove_edges(self, vertex_t v) except -1 nogil:
        """Each through `set_weight`."""
        return undefined()
