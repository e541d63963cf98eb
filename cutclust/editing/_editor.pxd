from cutclust._native.lock cimport Lock
from cutclust._native.types cimport vertex_t, weight_t
from cutclust.editing._applier cimport Applier, Edit
from cutclust.editing._slots cimport Slots


cdef class Editor:
    cdef Applier applier
    cdef readonly Slots slots
    cdef readonly object tuning
    cdef Py_ssize_t vertex_limit
    cdef weight_t units_in_one    # 0 unless every integer lies on the grid
    cdef bint is_decimal          # that is a power of ten
    cdef readonly bint is_directed
    cdef bint is_lenient          # in the present call; see `Applier`
    cdef Lock lock
    cdef bint is_busy             # against a signal handler or a name's own code in the same thread

    cdef int adopt(self, Applier applier, tuning) except -1
    cdef Applier regridded(self, tuning)
    cdef finer_tuning(self)
    cdef report(self)
    cdef refusal(self, int verdict, u, v, weight, str place)

    cdef int claim(self) except -1
    cdef int leave(self) except -1
    cdef int check(self) except -1
    cdef vertex_t existing(self, name) except -1
    cdef bint takes(self, number, Edit* edit) except -1
    cdef carry_out(self, const Edit* edits, Py_ssize_t count, bint batch, tuning, place)
    cdef int move_to(self, tuning) except -1
    cdef int refine(self) except -1


cdef explain(int verdict, u, v, weight, str place)
