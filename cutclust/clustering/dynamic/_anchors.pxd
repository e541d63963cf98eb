# The order between a level's flows and their anchors, as ``_level.pyx`` asks for it.

from libc.stdint cimport INT64_MAX, int32_t, uint32_t

from cutclust._native.ranks cimport Threshold, outranks, tie_rank
from cutclust._native.table cimport Table
from cutclust._native.types cimport NONE, vertex_t, weight_t
from cutclust.clustering.dynamic._proofs cimport Proofs


cdef inline weight_t floor_under(weight_t cost) noexcept nogil:
    return cost - cost // 8 - 1


cdef inline int check_floor(Proofs level, vertex_t owner) except -1 nogil:
    """After the cost of `owner` has fallen."""
    return 0 if level.certificates[owner].floor < level.cost[owner] else set_floor(level, owner)


cdef inline int set_floor(Proofs level, vertex_t owner) except -1 nogil:
    cdef vertex_t v = level.clusters.members[owner].next
    level.certificates[owner].floor = floor_under(level.cost[owner])
    while v != NONE:
        level.cost[v] = level.certificates[owner].floor
        check_dependants(level, v)
        v = level.clusters.members[v].next
    return 0


cdef inline void rely_on(Proofs level, vertex_t owner, vertex_t anchor) noexcept nogil:
    cdef weight_t middle = (level.cost[owner] + level.cost[anchor]) // 2
    level.certificates[owner].headroom = min(level.certificates[owner].headroom, middle)
    level.certificates[anchor].support = max(level.certificates[anchor].support, middle)


cdef inline int check_link(Proofs level, vertex_t owner, vertex_t anchor) except -1 nogil:
    """The flow of `owner` leaves an excess at `anchor`: accept that, or file a fault."""
    if level.clusters.owner[anchor] == owner:
        return 0
    if not outranks(level.cost[anchor], anchor, Threshold(level.cost[owner], tie_rank(owner))):
        return level.add_fault(owner, anchor, NONE)
    rely_on(level, owner, anchor)
    return 0


cdef inline int check_anchors(Proofs level, vertex_t owner) except -1 nogil:
    """After the cost of `owner` has risen."""
    cdef Table* table = &level.flows.tables[owner]
    cdef uint32_t at
    if level.cost[owner] < level.certificates[owner].headroom:
        return 0
    level.certificates[owner].headroom = INT64_MAX
    for at in range(table.capacity):
        if table.slots[at].value != NONE and table.slots[at].key < 0:
            if level.flows.entries[table.slots[at].value].amount > level.room:
                check_link(level, owner, ~table.slots[at].key)
    return 0


cdef inline int check_dependants(Proofs level, vertex_t anchor) except -1 nogil:
    """After the cost of `anchor` has fallen, or it has lost its cluster."""
    cdef int32_t index = level.flows.excess_at[anchor]
    if level.cost[anchor] > level.certificates[anchor].support:
        return 0
    level.certificates[anchor].support = NONE
    while index != NONE:
        check_link(level, level.flows.entries[index].owner, anchor)
        index = level.flows.entries[index].next
    return 0
