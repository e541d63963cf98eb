# The debug build's check of a live cut tree, against the head of ``_repair.pyx``.

from libc.stdint cimport int32_t, uint32_t
from libc.stdlib cimport free

from cutclust._native.debug cimport require
from cutclust._native.memory cimport extend
from cutclust._native.ranks cimport Threshold, outranks, tie_rank
from cutclust._native.table cimport Table
from cutclust._native.types cimport NONE, arc_t, vertex_t, weight_t
from cutclust.cut_trees._links cimport Link
from cutclust.cut_trees._repair cimport Repairer
from cutclust.editing._flows cimport stored


cdef inline int check_tree(Repairer repairer, bint has_certificates) except -1 nogil:
    cdef weight_t* cuts = NULL  # per tree edge
    cdef Py_ssize_t i
    cdef vertex_t v
    cdef arc_t arc
    try:
        extend(&cuts, 0, repairer.n_slots, sizeof(weight_t), 0)
        for v in range(repairer.n_slots):
            for arc in range(repairer.graph.first[v], repairer.graph.last[v]):
                if v > repairer.graph.head[arc]:
                    continue
                repairer.tree.find_path(v, repairer.graph.head[arc])
                require(repairer.tree.path.size > 0, "a component has one tree")
                for i in range(repairer.tree.path.size):
                    cuts[repairer.tree.path.items[i]] += repairer.graph.weight[arc]
                if has_certificates:
                    check_users(repairer, arc)
        for v in range(repairer.n_slots):
            require(repairer.tree.links[v].weight == cuts[v], "an edge weighs as much as its cut")
            if has_certificates and cuts[v]:
                check_certificate(repairer, v)
    finally:
        free(cuts)
    return 0


cdef inline int check_users(Repairer repairer, arc_t arc) except -1 nogil:
    cdef int32_t index = repairer.flows.users_of[repairer.graph.edge[arc]]
    while index != NONE:
        require(repairer.flows.entries[index].amount <= repairer.graph.weight[arc], "a flow fits")
        index = repairer.flows.entries[index].next
    return 0


cdef inline int check_certificate(Repairer repairer, vertex_t v) except -1 nogil:
    """Directions are not stored, so the flow's value shows only in what it uses at its source."""
    cdef const Link* links = repairer.tree.links
    cdef const Table* table = &repairer.flows.tables[v]
    cdef Threshold key = Threshold(links[v].weight, tie_rank(v))
    cdef weight_t leaving = 0
    cdef uint32_t at
    cdef vertex_t other
    cdef arc_t arc
    require(not repairer.is_unproved[v], "each tree edge has a certificate")
    for arc in range(repairer.graph.first[v], repairer.graph.last[v]):
        leaving += stored(repairer.flows, v, repairer.graph.edge[arc])
    require(leaving >= links[v].weight, "a certificate carries the weight of its edge")
    for at in range(table.capacity):
        if table.slots[at].value != NONE and table.slots[at].key < 0:
            other = ~table.slots[at].key
            require(outranks(links[other].weight, other, key), "it relies on higher keys only")
    return 0
