# The debug build's check of a level, against the head of ``_level.pyx``.

from libc.stdint cimport uint32_t
from libc.stdlib cimport free, llabs

from cutclust._native.debug cimport require
from cutclust._native.memory cimport extend
from cutclust._native.ranks cimport Threshold, outranks, tie_rank
from cutclust._native.table cimport Table
from cutclust._native.types cimport NONE, arc_t, vertex_t, weight_t
from cutclust.clustering.dynamic._level cimport Level
from cutclust.editing._flows cimport Entry, stored, upward


cdef struct Scratch:
    arc_t* arc_of         # per edge, its arc from the lower slot
    weight_t* balance     # per vertex; zero between two flows
    vertex_t* queue
    char* is_reached


cdef inline int check_level(Level level) except -1 nogil:
    cdef Scratch scratch = Scratch(NULL, NULL, NULL, NULL)
    cdef vertex_t v
    cdef arc_t arc
    require(level.queue.size == level.marked.size == level.n_faults == 0, "no repair is pending")
    try:
        extend(&scratch.arc_of, 0, level.graph.n_edge_numbers, sizeof(arc_t), 0xFF)
        extend(&scratch.balance, 0, level.n_slots, sizeof(weight_t), 0)
        extend(&scratch.queue, 0, level.n_slots, sizeof(vertex_t), 0)
        extend(&scratch.is_reached, 0, level.n_slots, sizeof(char), 0)
        for v in range(level.n_slots):
            for arc in range(level.graph.first[v], level.graph.last[v]):
                if v < level.graph.head[arc]:
                    scratch.arc_of[level.graph.edge[arc]] = arc
        for v in range(level.n_slots):
            if level.clusters.owner[v] == v:
                check_entries(level, v, &scratch)
                check_cluster(level, v, &scratch)
        for v in range(level.n_slots):
            require(
                scratch.is_reached[v] == (level.graph.birth[v] != NONE),
                "the clusters are a partition of the vertices",
            )
    finally:
        free(scratch.arc_of)
        free(scratch.balance)
        free(scratch.queue)
        free(scratch.is_reached)
    return 0


cdef inline int check_entries(Level level, vertex_t owner, Scratch* scratch) except -1 nogil:
    """The stored amounts are a pseudoflow, which ends in room, in the cluster or in anchors."""
    cdef const Table* table = &level.flows.tables[owner]
    cdef const vertex_t* heads = level.graph.head
    cdef weight_t* balance = scratch.balance
    cdef Threshold key = Threshold(level.cost[owner], tie_rank(owner))
    cdef Entry entry
    cdef uint32_t at
    cdef arc_t arc
    cdef vertex_t u, v
    cdef int is_summed
    for is_summed in range(2):
        for arc in range(level.graph.first[owner], level.graph.last[owner]):
            if level.clusters.owner[heads[arc]] != owner and not is_summed:
                balance[heads[arc]] += level.graph.weight[arc] * level.scale
            require(not is_summed or balance[heads[arc]] == 0, "inflows match the edges")
        for at in range(table.capacity):
            if table.slots[at].value == NONE:
                continue
            entry = level.flows.entries[table.slots[at].value]
            if table.slots[at].key < 0:
                u = v = ~table.slots[at].key
                balance[v] -= 0 if is_summed else entry.amount
                if entry.amount > level.room and level.clusters.owner[v] != owner:
                    require(outranks(level.cost[v], v, key), "an anchor has a higher cost")
            else:
                arc = scratch.arc_of[table.slots[at].key]
                require(arc != NONE, "a flow uses present edges")
                require(llabs(entry.amount) <= level.graph.weight[arc] * level.scale, "it fits")
                u, v = heads[level.graph.mate[arc]], heads[arc]
                balance[u] -= 0 if is_summed else entry.amount
                balance[v] += 0 if is_summed else entry.amount
            require(not is_summed or balance[u] == balance[v] == 0, "inflows match the edges")
        balance[owner] = 0
    return 0


cdef inline int check_cluster(Level level, vertex_t owner, Scratch* scratch) except -1 nogil:
    """Its border is saturated, it is full, and its cost is right. Marks what is reached in it."""
    cdef weight_t spare, cut = 0, size = 0
    cdef Py_ssize_t done = 0, count = 0
    cdef vertex_t other, v = owner
    cdef arc_t arc
    while v != NONE:
        require(level.clusters.owner[v] == owner, "the list of a cluster holds its members")
        require(v == owner or stored(level.flows, owner, ~v) >= level.room, "inside all is full")
        if v == owner or stored(level.flows, owner, ~v) > level.room:
            scratch.is_reached[v], scratch.queue[count] = True, v
            count += 1
        require(v == owner or level.cost[v] < level.cost[owner], "the floor is below the cost")
        size += 1
        v = level.clusters.members[v].next
    while done < count:
        v = scratch.queue[done]
        done += 1
        for arc in range(level.graph.first[v], level.graph.last[v]):
            other = level.graph.head[arc]
            spare = level.graph.weight[arc] * level.scale
            spare -= upward(v, other, stored(level.flows, owner, level.graph.edge[arc]))
            if level.clusters.owner[other] != owner:
                require(v == owner or spare == 0, "every edge that leaves is saturated")
                cut += level.graph.weight[arc]
            elif spare and not scratch.is_reached[other]:
                scratch.is_reached[other], scratch.queue[count] = True, other
                count += 1
    require(count == size, "the representative or an excess reaches every vertex of its cluster")
    require(size == level.clusters.clusters[owner].size, "the size of a cluster holds")
    require(cut == level.certificates[owner].cut, "the cut of a cluster holds")
    return require(level.cost[owner] == cut * level.scale + size * level.room, "its cost holds")
