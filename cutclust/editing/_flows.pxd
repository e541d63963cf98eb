cimport cython
from libc.stdint cimport int32_t

from cutclust._native.table cimport Table, look_up
from cutclust._native.types cimport NONE, vertex_t, weight_t


cdef packed struct Entry:
    weight_t amount    # never 0
    vertex_t owner     # the representative whose flow this is
    int32_t next       # among the users of the edge or vertex; or in the free list
    int32_t previous


@cython.final
cdef class StoredFlows:
    cdef weight_t room            # an inflow above this is an excess
    cdef Py_ssize_t n_slots
    cdef Table* tables            # per owner: edge number, or ~v for v's net inflow -> entry
    cdef int32_t* excess_at       # per vertex: list of the entries that leave it an excess
    cdef Py_ssize_t n_edges
    cdef int32_t* users_of        # per edge: list of the entries with flow on it
    cdef Entry* entries
    cdef Py_ssize_t capacity
    cdef int32_t n_entries        # in use or in the free list
    cdef int32_t first_free

    cdef int fit(self, Py_ssize_t n_slots, Py_ssize_t n_edges) except -1 nogil
    cdef int insert(self, vertex_t owner, int32_t key, weight_t amount) except -1 nogil
    cdef int add(self, vertex_t owner, int32_t key, weight_t amount) except -1 nogil
    cdef void drop(self, vertex_t owner) noexcept nogil
    cdef void drop_all(self) noexcept nogil
    cdef inline int32_t* list_of(self, const Entry* entry, int32_t key) noexcept nogil
    cdef inline void link(self, int32_t index, int32_t key) noexcept nogil
    cdef inline void unlink(self, int32_t index, int32_t key) noexcept nogil


cdef inline weight_t upward(vertex_t tail, vertex_t head, weight_t amount) noexcept nogil:
    """Edge entries count flow from the lower slot to the higher. Converts in either direction."""
    return amount if tail < head else -amount


cdef inline weight_t stored(StoredFlows flows, vertex_t owner, int32_t key) noexcept nogil:
    cdef int32_t index = look_up(&flows.tables[owner], key)
    return 0 if index == NONE else flows.entries[index].amount


cdef inline weight_t excess_of(StoredFlows flows, vertex_t owner, vertex_t v) noexcept nogil:
    """0 if there is none. Most vertices have none in any flow, which spares the lookup."""
    return 0 if flows.excess_at[v] == NONE else max(stored(flows, owner, ~v) - flows.room, 0)
