"""What a step of the method has to offer in order to be kept up to date.

All stages hear of an edit while they still have their old labels. Then they are repaired from first
to last: each works out again what its new labels or edges may have changed, and tells the next. A
stage is a function of the graph and the labels before it, so the chain equals a fresh run. What the
labels are called does not matter to any rule.
"""

cimport cython
from libc.stdlib cimport free

from cutclust._native.memory cimport extend
from cutclust._native.system cimport poll_when


@cython.final
cdef class Setting:
    """What the stages of one chain share."""

    def __dealloc__(self):
        free(self.is_core)
        free(self.bonds)

    cdef int fit(self) except -1 nogil:
        extend(&self.is_core, self.n_slots, self.graph.n_slots, sizeof(char), 0)
        extend(&self.bonds, self.n_slots, self.graph.n_slots + 1, sizeof(Bond), 0)
        self.n_slots = self.graph.n_slots
        return 0

    cdef int count(self, int64_t arc_scans) except -1 nogil:
        """Only during a repair, which Ctrl-C may end here."""
        self.work.arc_scans += arc_scans
        return poll_when(self.work.arc_scans >> 2, &self.next_poll)


cdef class Stage:
    """Each method but `relabel` ends with a call of the same on the following stage."""

    def __cinit__(self, Setting setting not None, Stage following, *details):
        self.setting, self.following = setting, following

    cdef int fit(self) except -1 nogil:
        """Follow the setting's number of slots."""
        return 0

    cdef int change_edge(
        self, vertex_t u, vertex_t v, weight_t former, weight_t weight
    ) except -1 nogil:
        """The graph has the edit already."""
        return 0

    cdef int relabel(self, vertex_t v, int32_t label) except -1 nogil:
        """The label that the stage before gives `v`, perhaps as it was. NONE for an empty slot."""
        return 0

    cdef int change_core(self, vertex_t v) except -1 nogil:
        """`v` has joined or left the cores."""
        return 0

    cdef int repair(self, bint is_rescaled) except -1 nogil:
        """`is_rescaled` says that the step of the total volume has changed."""
        return 0
