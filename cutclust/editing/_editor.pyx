"""The dynamic kernels' boundary: names to slots, refusals to exceptions, one call at a time."""

from cpython.long cimport PyLong_AsLongLongAndOverflow
from libc.stdint cimport uint8_t
from libc.stdlib cimport free

from cutclust._native.lock cimport acquire, destroy, release
from cutclust._native.memory cimport resize
from cutclust._native.system cimport poll_at
from cutclust._native.table cimport Table, empty
from cutclust.editing._applier cimport ACCEPTED, TOO_HEAVY, UNKNOWN_EDGE, UNKNOWN_VERTEX
from cutclust.events._kinds cimport Kind

from cutclust._exact.scalars import plain
from cutclust._names import UnknownVertexError


class Outgrown(OverflowError):
    """The edit would pass a limit of the present tuning. Nothing has changed."""


cdef explain(int verdict, u, v, weight, str place):
    """The exception for an edit of the edge u–v that met this weight there."""
    if verdict == UNKNOWN_VERTEX:
        return UnknownVertexError(u, place)
    if verdict == UNKNOWN_EDGE:
        return ValueError(f"there is no edge ({u!r}, {v!r}) to take weight from{place}")
    if verdict == TOO_HEAVY:
        return Outgrown(
            f"edge ({u!r}, {v!r}){place} would make the weights too large for exact "
            "arithmetic; divide them by a constant, or use an alpha with a smaller denominator"
        )
    return ValueError(
        f"cannot remove more weight than edge ({u!r}, {v!r}) has, which is {weight}{place}"
    )


cdef class Editor:
    """One applier, and the names of its vertices. A refused edit changes nothing.

    A subclass sets `slots` and calls `adopt` when it is made, and defines `regridded` and `report`.
    It reads only inside ``with self``, which serialises threads, or after `check`.
    """

    def __dealloc__(self):
        destroy(&self.lock)

    cdef int adopt(self, Applier applier, tuning) except -1:
        self.applier, self.tuning, self.vertex_limit = applier, tuning, tuning.vertex_limit
        numerator, denominator = tuning.grid.resolution.as_integer_ratio()
        self.units_in_one = denominator if numerator == 1 and denominator < 2 ** 60 else 0
        return applier.tune(tuning)

    cdef Applier regridded(self, tuning):
        """An applier for a copy of the graph, with the same slots and on the tuning's grid."""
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
            if self.applier.is_broken:
                raise RuntimeError("this object ran out of memory in an edit and cannot be used")
            if self.applier.is_behind:
                catch_up(self)
        except BaseException:
            release(&self.lock)
            raise
        return 0

    cdef int leave(self) except -1:
        """A name keeps its slot until the outermost call ends, which may try more than once."""
        try:
            if self.lock.depth == 1 and self.slots.in_doubt.size:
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

    # Edits

    def edit_whole(self, int kind, u, v, weight, int sign):
        """The short way for a plain int. None, with nothing changed, if it needs the long one."""
        cdef int overflow
        cdef Edit edit
        if type(weight) is not int:
            return None
        cdef weight_t whole = PyLong_AsLongLongAndOverflow(weight, &overflow)
        self.claim()
        self.is_busy = True
        try:
            if whole < 0 or (whole and not 0 < <double>whole * self.units_in_one < 2.0 ** 60):
                return None
            whole *= sign * self.units_in_one
            edit = Edit(<Kind>kind, self.slots.claim(u), self.slots.claim(v), whole)
            return self.carry_out(&edit, 1, True, self.tuning, None)
        except Outgrown:
            return None
        finally:
            self.leave()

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
        const vertex_t[::1] heads, const weight_t[::1] amounts, bint batch, tuning, place,
    ):
        """Apply rows whose ends index `names`, with amounts on the grid of `tuning`.

        `names` may be those of the slots themselves. `place(i)` says where row i stands.
        """
        cdef Py_ssize_t i, count = kinds.shape[0]
        cdef Edit* edits = NULL
        cdef Table known = Table(NULL, 0, 0)
        cdef bint are_slots = names is self.slots.names
        self.claim()
        self.is_busy = True
        try:
            resize(&edits, count, sizeof(Edit))
            for i in range(count):
                poll_at(i)
                edits[i] = Edit(<Kind>kinds[i], tails[i], heads[i], amounts[i])
                if not are_slots:
                    edits[i].u = self.slots.claim_among(names, tails[i], &known)
                    edits[i].v = self.slots.claim_among(names, heads[i], &known)
            return self.carry_out(edits, count, batch, tuning, place)
        finally:
            free(edits)
            empty(&known)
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
        try:
            with nogil:
                verdict = applier.try_out(edits, count, batch, &row)
                if verdict == ACCEPTED and not is_retuned:
                    applier.finish(edits, count, batch)
            if verdict == ACCEPTED:
                if is_retuned:
                    self.adopt(applier, tuning)
                    with nogil:
                        applier.finish(edits, count, batch)
                report = self.report()
                applier.is_behind = False
                self.slots.release(applier)
                return report
        except BaseException as error:
            applier.note_failure(error)
            raise
        raise self.refusal(
            verdict, self.slots.names[applier.refused.u], self.slots.names[applier.refused.v],
            plain(applier.refused.amount * tuning.grid.resolution), place(row) if place else "",
        )


cdef int catch_up(Editor editor) except -1:
    editor.is_busy = True
    try:
        with nogil:
            editor.applier.catch_up()
        editor.report()
        editor.applier.is_behind = False
    except BaseException as error:
        editor.applier.note_failure(error)
        raise
    finally:
        editor.is_busy = False
    return 0
