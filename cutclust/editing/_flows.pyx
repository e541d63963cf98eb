"""The flow of every representative, stored sparsely, with two indexes into them.

Only non-zero amounts are kept, so a flow's size follows its reach and not the graph. One index
answers "which flows use this edge?", the other "which flows end in this anchor?".
"""

cimport cython
from libc.stdint cimport INT32_MAX, uint32_t
from libc.stdlib cimport free
from libc.string cimport memset

from cutclust._native.memory cimport extend, out_of_memory, reserve
from cutclust._native.table cimport discard, empty, put


@cython.final
cdef class StoredFlows:
    def __cinit__(self):
        self.first_free = NONE

    def __dealloc__(self):
        cdef Py_ssize_t v
        for v in range(self.n_slots):
            empty(&self.tables[v])
        free(self.tables)
        free(self.excess_at)
        free(self.users_of)
        free(self.entries)

    cdef int fit(self, Py_ssize_t n_slots, Py_ssize_t n_edges) except -1 nogil:
        if n_slots > self.n_slots:
            extend(&self.tables, self.n_slots, n_slots, sizeof(Table), 0)
            extend(&self.excess_at, self.n_slots, n_slots, sizeof(int32_t), 0xFF)
            self.n_slots = n_slots
        if n_edges > self.n_edges:
            n_edges += n_edges // 4
            extend(&self.users_of, self.n_edges, n_edges, sizeof(int32_t), 0xFF)
            self.n_edges = n_edges
        return 0

    cdef int insert(self, vertex_t owner, int32_t key, weight_t amount) except -1 nogil:
        """Store a non-zero amount under a key that the owner does not have yet."""
        cdef int32_t index = self.first_free
        if index != NONE:
            self.first_free = self.entries[index].next
        else:
            index = self.n_entries
            if index == INT32_MAX:
                return out_of_memory()
            reserve(&self.entries, &self.capacity, index + 1, sizeof(Entry))
            self.n_entries += 1
        put(&self.tables[owner], key, index)
        self.entries[index] = Entry(amount, owner, NONE, NONE)
        self.link(index, key)
        return 0

    cdef int add(self, vertex_t owner, int32_t key, weight_t amount) except -1 nogil:
        """Change an amount. The owner's own inflow is of no interest, and is not kept."""
        if amount == 0 or key == ~owner:
            return 0
        cdef int32_t index = look_up(&self.tables[owner], key)
        if index == NONE:
            return self.insert(owner, key, amount)
        cdef Entry* entry = &self.entries[index]
        if entry.amount + amount == 0:
            self.unlink(index, key)
            discard(&self.tables[owner], key)
            entry.next, self.first_free = self.first_free, index
        elif key < 0 and (entry.amount > self.room) != (entry.amount + amount > self.room):
            self.unlink(index, key)
            entry.amount += amount
            self.link(index, key)
        else:
            entry.amount += amount
        return 0

    cdef void drop(self, vertex_t owner) noexcept nogil:
        cdef Table* table = &self.tables[owner]
        cdef uint32_t at
        cdef int32_t index
        for at in range(table.capacity):
            index = table.slots[at].value
            if index != NONE:
                self.unlink(index, table.slots[at].key)
                self.entries[index].next, self.first_free = self.first_free, index
        empty(table)

    cdef void drop_all(self) noexcept nogil:
        cdef Py_ssize_t v
        for v in range(self.n_slots):
            empty(&self.tables[v])
            self.excess_at[v] = NONE
        if self.n_edges:
            memset(self.users_of, 0xFF, self.n_edges * sizeof(int32_t))
        self.n_entries, self.first_free = 0, NONE

    cdef inline int32_t* list_of(self, const Entry* entry, int32_t key) noexcept nogil:
        if key >= 0:
            return &self.users_of[key]
        return &self.excess_at[~key] if entry.amount > self.room else NULL

    cdef inline void link(self, int32_t index, int32_t key) noexcept nogil:
        cdef Entry* entry = &self.entries[index]
        cdef int32_t* first = self.list_of(entry, key)
        if first != NULL:
            entry.next, entry.previous = first[0], NONE
            if first[0] != NONE:
                self.entries[first[0]].previous = index
            first[0] = index

    cdef inline void unlink(self, int32_t index, int32_t key) noexcept nogil:
        cdef Entry* entry = &self.entries[index]
        cdef int32_t* first = self.list_of(entry, key)
        if first != NULL:
            if entry.previous == NONE:
                first[0] = entry.next
            else:
                self.entries[entry.previous].next = entry.next
            if entry.next != NONE:
                self.entries[entry.next].previous = entry.previous
