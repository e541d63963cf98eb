from cutclust._native.lock cimport Lock
from cutclust._native.memory cimport IntList
from cutclust._native.table cimport Table
from cutclust._native.types cimport vertex_t, weight_t
from cutclust.editing._graph_applier cimport Applier, Edit
from cutclust.editing._watcher cimport Watcher


cdef class Editor:
    cdef Applier applier
    cdef Watcher watcher
    cdef readonly object tuning
    cdef Py_ssize_t vertex_limit
    cdef weight_t units_in_one    # 0 unless every integer lies on the grid

    cdef dict slots           # name -> slot
    cdef list names           # slot -> name
    cdef IntList free_slots
    cdef IntList named        # the slots that the present call has named; may repeat

    cdef Lock lock
    cdef bint is_busy         # against a signal handler or a name's own code in the same thread
    cdef bint is_behind       # a repair was interrupted; `check` makes up for it
    cdef bint is_broken       # memory ran out half-way through an edit

    cdef int start(self, graph, tuning, Watcher watcher) except -1
    cdef int start_afresh(self) except -1
    cdef int adopt(self, tuning) except -1
    cdef report(self)

    cdef int claim(self) except -1
    cdef int check(self) except -1
    cdef int catch_up(self) except -1
    cdef void note_failure(self, error) noexcept
    cdef vertex_t slot_of(self, name) except -1
    cdef vertex_t slot_among(self, names, vertex_t number, Table* known) except -1
    cdef vertex_t existing(self, name) except -1
    cdef int leave(self) except -1
    cdef refusal(self, Applier applier, int verdict, resolution, str place)
    cdef carry_out_one(self, int kind, u, v, weight_t amount)
    cdef int carry_out(self, const Edit* edits, Py_ssize_t count, bint batch) except -1
    cdef order(self)
    cdef positions(self, order)
