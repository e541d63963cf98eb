# Clearing the faults of one stored flow in place, and moving its cluster's border to match.

from libc.stdint cimport INT32_MAX, int32_t, int64_t

from cutclust._native.heap cimport vertex_of
from cutclust._native.ranks cimport Threshold, outranks
from cutclust._native.system cimport leading_zeros
from cutclust._native.types cimport NONE, arc_t, vertex_t, weight_t
from cutclust.clustering.dynamic._anchors cimport check_anchors, rely_on
from cutclust.clustering.dynamic._mender cimport INWARD, OUTWARD, Direction
from cutclust.clustering.dynamic._proofs cimport Certificate, Fault, Proofs
from cutclust.editing._flows cimport stored, upward


cdef inline int head_start(weight_t size) noexcept nogil:
    return max(58 - leading_zeros(size), 0)  # 1 from 64 vertices, and 1 more for each doubling


cdef inline int mend(Proofs level, Threshold key) except -1 nogil:
    """Clear the faults. Returns 0 if a fresh flow would be cheaper or much smaller."""
    cdef vertex_t owner = vertex_of(key)
    cdef Certificate* certificate = &level.certificates[owner]
    cdef int64_t scans_before = level.mender.arc_scans
    cdef int32_t index
    cdef Fault fault
    cdef bint fine = True
    cdef int64_t size = level.clusters.clusters[owner].size
    if level.flows.tables[owner].size > 2 * (certificate.fresh_size + size) + 32:
        return 0
    if level.cost[owner] > certificate.checked:
        check_anchors(level, owner)
    level.mender.owner, level.mender.detours = owner, certificate.detours
    level.mender.scale = level.scale
    level.mender.strength = level.cost
    level.mender.threshold = key
    # A scan here costs several of the engine's, which matters once a flow is large.
    level.scan_limit = min(certificate.effort + 64, certificate.effort // 6 + 4096)
    level.scan_limit += scans_before

    # First the excess outside, as what cannot drain there will serve the inside.
    index = certificate.first_fault
    while fine and index != NONE:
        fault = level.faults[index]
        index = fault.next
        if level.clusters.owner[fault.vertex] == owner:
            continue
        if outranks(level.cost[fault.vertex], fault.vertex, key):
            rely_on(level, owner, fault.vertex)
        else:
            fine = balance(level, owner, fault.vertex, OUTWARD)

    # Then the deficits inside, as filling them changes what is reached.
    index = certificate.first_fault
    while fine and index != NONE:
        fault = level.faults[index]
        index = fault.next
        if level.clusters.owner[fault.vertex] == owner:
            fine = balance(level, owner, fault.vertex, INWARD)

    # Last what is reached. Shedding files more faults.
    while fine and certificate.first_fault != NONE:
        fault = level.faults[certificate.first_fault]
        certificate.first_fault = fault.next
        if level.clusters.owner[fault.vertex] == owner:
            fine = level.mender.arc_scans < level.scan_limit
            if fine and stored(level.flows, owner, ~fault.vertex) <= level.room:
                if not level.mender.supply(fault.vertex, 0, fault.partner):
                    shed(level, owner)

    if fine and level.mender.detours > 16 * size:
        fine, level.mender.detours = not is_outgrown(level, owner), 0
        if fine:
            level.mender.measure_depths()
    certificate.detours = min(level.mender.detours, INT32_MAX)
    level.solver.work.flows += level.mender.arc_scans > scans_before
    level.solver.work.arc_scans += level.mender.arc_scans - scans_before
    return fine


cdef inline bint is_outgrown(Proofs level, vertex_t owner) noexcept nogil:
    """Whether the representative has little to spare, and a member might have much more."""
    cdef weight_t degree = level.graph.degree[owner]
    cdef vertex_t v = level.clusters.members[owner].next
    if level.cost[owner] < (degree - degree // 4) * level.scale:
        return False
    while v != NONE and level.graph.degree[v] <= degree + degree // 4:
        v = level.clusters.members[v].next
    return v != NONE and head_start(level.clusters.clusters[owner].size)


cdef inline int balance(
    Proofs level, vertex_t owner, vertex_t v, Direction direction
) except -1 nogil:
    """Drain the excess of `v` outward, or fill its deficit from inside.

    Where that is impossible the border of the cluster moves. Returns 0 at the scan limit.
    """
    cdef Py_ssize_t i
    cdef weight_t amount
    while True:
        amount = <int>direction * (stored(level.flows, owner, ~v) - level.room)
        if amount <= 0:
            return 1
        if level.mender.arc_scans >= level.scan_limit:
            return 0
        if direction == INWARD:
            if not level.mender.supply(v, amount, NONE):
                break
        elif not level.mender.drain(v, amount):
            break
        for i in range(level.mender.n_steps if direction == OUTWARD else 0):
            if level.mender.steps[i].is_leaf and level.mender.steps[i].own:
                rely_on(level, owner, level.mender.steps[i].vertex)
    if direction == INWARD:
        shed(level, owner)
    else:
        for i in range(level.mender.n_steps):
            v = level.mender.steps[i].vertex
            level.annex(owner, v)
            level.mender.guess_depth(v)
            store_own_edge(level, owner, v, 1)
            amount = level.graph.degree[v] - 2 * weight_into(level, v, owner)
            level.certificates[owner].cut += amount
    return 1


cdef inline int shed(Proofs level, vertex_t owner) except -1 nogil:
    """Orphan the closed set of a failed inward search; what it led to is then in doubt."""
    cdef Py_ssize_t i
    cdef vertex_t v
    cdef arc_t arc
    for i in range(level.mender.n_steps):
        v = level.mender.steps[i].vertex
        level.orphan(v)
        store_own_edge(level, owner, v, -1)
        level.certificates[owner].cut += 2 * weight_into(level, v, owner) - level.graph.degree[v]
    for i in range(level.mender.n_steps):
        v = level.mender.steps[i].vertex
        for arc in range(level.graph.first[v], level.graph.last[v]):
            if level.clusters.owner[level.graph.head[arc]] == owner:
                level.add_fault(owner, level.graph.head[arc], NONE)
    return 0


cdef inline int store_own_edge(Proofs level, vertex_t owner, vertex_t v, int sign) except -1 nogil:
    """`v` has joined (1) or left (-1): begin or cease to store its edge to `owner`."""
    cdef arc_t arc = level.graph.find(owner, v)
    if arc == NONE:
        return 0
    cdef weight_t amount = upward(owner, v, level.graph.weight[arc] * level.scale)
    return level.flows.add(owner, level.graph.edge[arc], sign * amount)


cdef inline weight_t weight_into(Proofs level, vertex_t v, vertex_t owner) noexcept nogil:
    cdef weight_t total = 0
    cdef arc_t arc
    for arc in range(level.graph.first[v], level.graph.last[v]):
        if level.clusters.owner[level.graph.head[arc]] == owner:
            total += level.graph.weight[arc]
    return total
