"""The names of a graph under edit, and the numbered slots in which the kernels keep them.

A call claims a slot for each name that it mentions. Those that hold no vertex afterwards are
released and used again, so memory follows the live graph.
"""

cimport cython
from libc.stdlib cimport free

from cutclust._native.memory cimport append, extend, pop, reserve
from cutclust._native.system cimport poll_at
from cutclust._native.types cimport NONE

import numpy as np

from cutclust._exact.limits import MAX_VERTICES
from cutclust._names import UnknownVertexError, as_list, check_name

cdef object VACANT = object()  # the name of a free slot


@cython.final
cdef class Slots:
    def __cinit__(self, names):
        """Name i gets slot i."""
        cdef bint is_range = isinstance(names, range) and names.step == 1
        self.names = list(names)
        numbers = self.names if is_range and names.start == 0 else range(len(self.names))
        self.by_name = dict(zip(self.names, numbers))  # shares the int objects where it can
        is_range = is_range and abs(names.start) < 2 ** 31
        self.first_number = names.start if is_range else 0
        self.is_numbered = np.ones(len(self.names) if is_range else 0, dtype=np.uint8)
        self.make_space()

    cdef int make_space(self) except -1:
        """For every slot and one more to be free, so that `release` cannot fail."""
        return reserve(&self.free.items, &self.free.capacity, len(self.names) + 1, sizeof(vertex_t))

    def __dealloc__(self):
        free(self.free.items)
        free(self.in_doubt.items)

    cdef vertex_t claim(self, name) except -1:
        """The slot of a name, which is reserved if the name is new."""
        cdef vertex_t slot
        try:
            found = self.by_name.get(name)
        except TypeError as error:
            raise TypeError(f"a vertex name must be hashable: {error}") from None
        if found is not None:
            append(&self.in_doubt, found)
            return found
        if type(name) is not int and type(name) is not str:
            name = check_name(name)
        if not self.free.size:
            if len(self.names) == MAX_VERTICES:
                raise OverflowError(f"a graph cannot have more than {MAX_VERTICES} vertices")
            self.make_space()
            self.names.append(VACANT)
            append(&self.free, len(self.names) - 1)
        append(&self.in_doubt, self.free.items[self.free.size - 1])
        slot = pop(&self.free)
        self.names[slot] = name
        self.by_name[name] = slot
        return slot

    cdef int claim_ends(self, names, Edit* edits, Py_ssize_t count) except -1:
        """Turn the ends of edits, which index `names`, into slots."""
        cdef vertex_t* known = NULL
        cdef vertex_t* end
        cdef Py_ssize_t i
        if len(names) > 8 * count:
            for i in range(count):
                poll_at(i)
                edits[i].u = self.claim(names[edits[i].u])
                edits[i].v = self.claim(names[edits[i].v])
            return 0
        extend(&known, 0, len(names), sizeof(vertex_t), 0xFF)
        try:
            for i in range(2 * count):
                poll_at(i)
                end = &edits[i >> 1].v if i & 1 else &edits[i >> 1].u
                if known[end[0]] == NONE:
                    known[end[0]] = self.claim(names[end[0]])
                end[0] = known[end[0]]
        finally:
            free(known)
        return 0

    def claim_all(self, names):
        """The slots of a column of names. With an array, the edits must remove no vertex."""
        cdef vertex_t[::1] slots = np.empty(len(names), dtype=np.int32)
        cdef const int64_t[:] numbers
        cdef int64_t first = self.first_number, end = first + self.is_numbered.shape[0]
        cdef Py_ssize_t i
        if isinstance(names, np.ndarray) and names.ndim == 1 and names.dtype.kind == "i":
            numbers = names.astype(np.int64, copy=False)
            for i in range(slots.shape[0]):
                if first <= numbers[i] < end and self.is_numbered[numbers[i] - first]:
                    slots[i] = numbers[i] - first
                else:
                    slots[i] = self.claim(numbers[i])
        else:
            for i, name in zip(range(slots.shape[0]), as_list(names), strict=True):
                slots[i] = self.claim(name)
        return np.asarray(slots)

    cdef vertex_t existing(self, name) except -1:
        found = self.by_name.get(name)
        if found is None:
            raise UnknownVertexError(name)
        return found

    cdef int release(self, Applier applier) except -1:
        """Free the claimed slots that hold no vertex."""
        cdef vertex_t slot
        while self.in_doubt.size:
            slot = pop(&self.in_doubt)
            if applier.birth_of(slot) == NONE and self.names[slot] is not VACANT:
                if slot < self.is_numbered.shape[0]:
                    self.is_numbered[slot] = False
                self.by_name.pop(self.names[slot], None)
                self.names[slot] = VACANT
                append(&self.free, slot)
        return 0
