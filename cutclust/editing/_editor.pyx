"""The dynamic kernels' boundary: names to slots, refusals to exceptions, one call at a time."""

from cpython.long cimport PyLong_AsLongLongAndOverflow
from libc.math cimport fabs, isfinite, rint
from libc.stdint cimport INT64_MAX, uint8_t
from libc.stdlib cimport free

from cutclust._native.lock cimport acquire, destroy, release
from cutclust._native.memory cimport resize
from cutclust._native.system cimport poll_at
from cutclust.editing._accounts cimport Accounts
from cutclust.editing._applier cimport ACCEPTED, TOO_HEAVY, UNKNOWN_EDGE, UNKNOWN_VERTEX
from cutclust.events._kinds cimport EDGE, Kind

from cutclust._exact.scalars import plain
from cutclust._names import UnknownVertexError
from cutclust._utils.wording import in_event


class Outgrown(OverflowError):
    """The edit would pass a limit of the present tuning. Nothing has changed."""


class MissingWeightError(ValueError):
    """An edge has less weight than is to be taken from it, or none."""


cdef explain(int verdict, u, v, weight, str place):
    """The exception for an edit of the edge u–v that met this weight there."""
    if verdict == UNKNOWN_VERTEX:
        return UnknownVertexError(u, place)
    if verdict == UNKNOWN_EDGE:
        return MissingWeightError(f"there is no edge ({u!r}, {v!r}) to take weight from{place}")
    if verdict == TOO_HEAVY:
        return Outgrown(
            f"edge ({u!r}, {v!r}){place} would make the weights too large for exact "
            "arithmetic; divide them by a constant, or use an alpha with a smaller denominator"
        )
    return MissingWeightError(
        f"cannot remove more weight than edge ({u!r}, {v!r}) has, which is {weight}{place}"
    )


cdef class Editor:
    """One applier, and the names of its vertices. A refused edit changes nothing.

    A subclass sets `slots` and calls `adopt` when it is made, and defines the three methods below.
    It reads only inside ``with self``, which serialises threads, or after `check`.
    """

    def __dealloc__(self):
        destroy(&self.lock)

    cdef int adopt(self, Applier applier, tuning) except -1:
        self.applier, self.tuning, self.vertex_limit = applier, tuning, tuning.vertex_limit
        numerator, denominator = tuning.grid.resolution.as_integer_ratio()
        self.units_in_one = denominator if numerator == 1 and denominator < 2 ** 60 else 0
        self.is_decimal = str(self.units_in_one).rstrip("0") == "1"
        if tuning.grid.noise and applier.accounts is None:
            applier.accounts = Accounts(tuning.grid, self.is_directed)
        return applier.tune(tuning)

    cdef Applier regridded(self, tuning):
        """An applier for a copy of the graph, with the same slots and on the tuning's grid."""
        raise NotImplementedError

    cdef finer_tuning(self):
        """One whose rounded grid suits the present weights."""
        raise NotImplementedError

    cdef report(self):
        """What an edit returns: the change since the last report. Removed names are still there."""
        raise NotImplementedError

    cdef refusal(self, int verdict, u, v, weight, str place):
        return explain(verdict, u, v, weight, place)

    # Entering and leaving

    cdef int claim(self) except -1:
        """Wait for other threads, and hold the object up to date until `leave`."""
        acquire(&self.lock)
        try:
            if self.is_busy:
                raise RuntimeError("this object is in the middle of an edit")
            if self.applier.is_behind:
                catch_up(self)
        except BaseException:
            release(&self.lock)
            raise
        return 0

    cdef int leave(self) except -1:
        """A name keeps its slot until the outermost call ends, which may try more than once."""
        try:
            if self.lock.depth == 1 and self.slots.in_doubt.size and not self.applier.must_undo:
                self.is_busy = True
                self.slots.release(self.applier)
        finally:
            self.is_busy = False
            release(&self.lock)
        return 0

    cdef int check(self) except -1:
        """Enough before a read that runs no Python code, and so keeps the GIL."""
        self.claim()
        release(&self.lock)
        return 0

    def __enter__(self):
        self.claim()

    def __exit__(self, *error):
        self.leave()

    cdef vertex_t existing(self, name) except -1:
        self.claim()
        try:
            return self.slots.existing(name)
        finally:
            release(&self.lock)

    def __contains__(self, name):
        with self:
            return name in self.slots.by_name

    # Edits. The short ways give None, with nothing changed, for whatever needs the long one.

    def edit_plain(self, int kind, u, v, weight, int sign):
        """The short way for a plain int or float."""
        cdef Edit edit = Edit(<Kind>kind, 0, 0, 0, 0)
        self.claim()
        self.is_busy = True
        try:
            if not self.takes(weight, &edit) or edit.value < 0:
                return None
            edit.amount, edit.value = sign * edit.amount, sign * edit.value
            edit.u, edit.v = self.slots.claim(u), self.slots.claim(v)
            return self.carry_out(&edit, 1, True, self.tuning, None)
        except Outgrown:
            return None
        finally:
            self.leave()

    def apply_plain(self, rows, bint batch, bytes kinds=None):
        """The short way for a list of tuples (u, v) or (u, v, plain signed change)."""
        if type(rows) is not list and type(rows) is not tuple:
            return None
        cdef tuple row, given = tuple(rows)
        cdef Py_ssize_t count = 0
        cdef Edit* edits = NULL
        self.claim()
        self.is_busy = True
        try:
            resize(&edits, len(given), sizeof(Edit))
            for each in given:
                poll_at(count)
                if type(each) is not tuple or not 2 <= len(each) <= 3:
                    return None
                row, edits[count].kind = each, EDGE if kinds is None else <Kind><int>kinds[count]
                if not self.takes(row[2] if len(row) == 3 else 1, &edits[count]):
                    return None
                edits[count].u, edits[count].v = self.slots.claim(row[0]), self.slots.claim(row[1])
                if edits[count].u == edits[count].v or row[0] is None or row[1] is None:
                    return None
                count += 1
            return self.carry_out(edits, count, batch, self.tuning, in_event)
        except Outgrown:
            return None
        finally:
            free(edits)
            self.leave()

    cdef bint takes(self, number, Edit* edit) except -1:
        """Fill in the amount, if this is a plain number that the present grid can hold."""
        cdef int overflow = 0
        cdef double units
        if type(number) is int:
            edit.amount = PyLong_AsLongLongAndOverflow(number, &overflow)
            edit.value = edit.amount
        elif isinstance(number, float):
            edit.value = number
        else:
            return False
        if overflow or not isfinite(edit.value):
            return False
        if self.applier.accounts is not None:
            edit.amount = <int>(edit.value > 0) - <int>(edit.value < 0)
            return not 0 < edit.value < self.applier.accounts.step
        units = rint(edit.value * self.units_in_one)
        if type(number) is int:
            if not (0 < fabs(units) < 2.0 ** 60 or edit.amount == 0):
                return False
            edit.amount *= self.units_in_one
            return True
        if not (self.is_decimal and fabs(units) < 1e15 and units / self.units_in_one == edit.value):
            return False
        edit.amount = <weight_t>units
        return True

    def slots_of(self, names):
        """Inside ``with self``: the slots of a column of names, for `apply`."""
        self.claim()
        self.is_busy = True
        try:
            return self.slots.claim_all(names)
        finally:
            self.leave()

    def apply(
        self, names, const uint8_t[::1] kinds, const vertex_t[::1] tails,
        const vertex_t[::1] heads, const weight_t[::1] amounts, const double[::1] values,
        bint batch, tuning, place, bint is_lenient,
    ):
        """Apply rows whose ends index `names`; see `Edit`. A rounded grid needs the `values`.

        `names` may be those of the slots themselves. `place(i)` says where row i stands.
        """
        cdef Py_ssize_t i, count = kinds.shape[0]
        cdef Edit* edits = NULL
        self.claim()
        self.is_busy = True
        try:
            resize(&edits, count, sizeof(Edit))
            for i in range(count):
                poll_at(i)
                edits[i] = Edit(<Kind>kinds[i], tails[i], heads[i], amounts[i], 0)
                if values is not None and -INT64_MAX < amounts[i] < INT64_MAX:
                    edits[i].value = values[i]
                    edits[i].amount = <int>(values[i] > 0) - <int>(values[i] < 0)
            if names is not self.slots.names:
                self.slots.claim_ends(names, edits, count)
            self.is_lenient = is_lenient
            return self.carry_out(edits, count, batch, tuning, place)
        finally:
            self.is_lenient = False
            free(edits)
            self.leave()

    cdef carry_out(self, const Edit* edits, Py_ssize_t count, bint batch, tuning, place):
        """A new tuning is adopted only if the edits are accepted under it."""
        cdef Applier applier = self.applier
        cdef bint is_retuned = tuning is not self.tuning
        cdef Py_ssize_t row = 0
        cdef int verdict
        if len(self.slots.by_name) > (tuning.vertex_limit if is_retuned else self.vertex_limit):
            raise Outgrown("too many vertices")
        applier.fit(len(self.slots.names))
        if is_retuned:
            applier = self.regridded(tuning)
            applier.tune(tuning)
        applier.is_lenient = self.is_lenient
        try:
            with nogil:
                verdict = applier.try_out(edits, count, batch, &row)
                if verdict == ACCEPTED and not is_retuned:
                    applier.finish(edits, count, batch)
            if verdict == ACCEPTED and is_retuned:
                self.adopt(applier, tuning)
                with nogil:
                    applier.finish(edits, count, batch)
        except MemoryError:
            applier.take_back()
            raise
        finally:
            if not applier.must_undo:
                applier.close_log()
        if verdict != ACCEPTED:
            raise self.refusal(
                verdict, self.slots.names[applier.refused.u], self.slots.names[applier.refused.v],
                plain(applier.refused.amount * tuning.grid.resolution), place(row) if place else "",
            )
        if applier.floor:
            self.refine()
        report = self.report()
        self.applier.is_behind = False
        self.slots.release(self.applier)
        return report

    cdef int move_to(self, tuning) except -1:
        """Take the graph to another grid, and bring the result up to date there."""
        cdef Applier applier = self.regridded(tuning)
        applier.is_behind = True
        self.adopt(applier, tuning)
        with nogil:
            applier.catch_up()
        return 0

    cdef int refine(self) except -1:
        while self.applier.is_too_coarse():
            tuning = self.finer_tuning()
            if tuning.grid.resolution < self.tuning.grid.resolution:
                self.move_to(tuning)
            else:
                self.adopt(self.applier, self.tuning._replace(floor=self.tuning.floor // 10 or 1))
        return 0

    @property
    def accounts(self):
        return self.applier.accounts


cdef int catch_up(Editor editor) except -1:
    editor.is_busy = True
    try:
        if editor.applier.must_undo:
            editor.applier.take_back()
        editor.adopt(editor.applier, editor.tuning)  # which may have been cut short too
        with nogil:
            editor.applier.catch_up()
        editor.refine()
        editor.report()
        editor.applier.is_behind = False
        if editor.lock.depth == 1:
            editor.slots.release(editor.applier)
    finally:
        editor.is_busy = False
    return 0
