"""From the pseudoflow of a minimum cut to a maximum flow without cycles.

A depth-first search along the flow cancels its cycles and orders the vertices. In that order each
excess goes back the way it came, and in the opposite order each deficit is taken off the flow that
leaves it. No flow enters the source side, so neither crosses the cut. The pseudoflow is unchanged.
"""

from libc.stdint cimport uint8_t, uint64_t
from libc.stdlib cimport calloc, free

from cutclust._native.memory cimport out_of_memory
from cutclust._native.types cimport NONE, arc_t, vertex_t
from cutclust.flow._push cimport SINK_SIDE
from cutclust.flow._residual cimport (
    Arc,
    Vertex,
    Wide,
    count_scans,
    gain,
    lose,
    net_flow,
    shortfall,
    surplus,
)

cdef enum:
    NEW = 0
    ON_PATH = 1
    FINISHED = 2


cdef struct Visit:
    Wide excess
    arc_t arc          # every earlier arc has no flow, or leads to a finished vertex
    vertex_t parent


cdef int balance(PushRelabel network, weight_t* flows) except -1 nogil:
    """Write the flow on each arc to `flows`; of two opposite arcs, at most one has any."""
    cdef Visit* visits = <Visit*>calloc(network.n_vertices, sizeof(Visit))
    cdef uint8_t* states = <uint8_t*>calloc(network.n_vertices, sizeof(uint8_t))
    cdef Vertex* vertex
    cdef vertex_t v
    cdef arc_t arc
    cdef weight_t any_flow
    try:
        if visits == NULL or states == NULL:
            out_of_memory()
        for v in range(network.n_vertices):
            vertex, any_flow = &network.vertices[v], 0
            for arc in range(vertex.first, vertex.last):
                flows[arc] = max(net_flow(network, arc), 0)
                any_flow |= net_flow(network, arc)
            visits[v].excess, visits[v].arc = vertex.excess, vertex.first
            if not any_flow or network.roles[v]:
                states[v] = FINISHED
        for v in range(network.n_vertices):
            if network.roles[v]:
                drop_backflow(network, flows, visits, v)
        return_imbalance(network, flows, visits, sort(network, flows, visits, states))
    finally:
        free(visits)
        free(states)
    return 0


cdef void drop_backflow(
    PushRelabel network, weight_t* flows, Visit* visits, vertex_t terminal
) noexcept nogil:
    """A detour may have led flow into a source, or out of a sink. That stays where it was."""
    cdef arc_t arc
    cdef Wide* excess
    for arc in range(network.vertices[terminal].first, network.vertices[terminal].last):
        excess = &visits[network.arcs[arc].head].excess
        if network.roles[terminal] == SINK_SIDE:
            lose(excess, flows[arc])
            flows[arc] = 0
        elif net_flow(network, arc) < 0:
            gain(excess, flows[network.arcs[arc].mate])
            flows[network.arcs[arc].mate] = 0


cdef Py_ssize_t sort(
    PushRelabel network, weight_t* flows, Visit* visits, uint8_t* states
) except -1 nogil:
    """Put the new vertices in `queue` so that flow runs towards its start; return their number."""
    cdef Arc* arcs = network.arcs
    cdef Py_ssize_t size = 0
    cdef vertex_t start, v, w
    cdef arc_t arc, last
    for start in range(network.n_vertices):
        if states[start] != NEW:
            continue
        v, visits[start].parent, states[start] = start, NONE, ON_PATH
        while v != NONE:
            arc, last = visits[v].arc, network.vertices[v].last
            while arc < last and (flows[arc] == 0 or states[arcs[arc].head] == FINISHED):
                arc += 1
            count_scans(network, arc - visits[v].arc + 1)
            visits[v].arc = arc
            if arc == last:
                states[v] = FINISHED
                network.queue[size] = v
                size += 1
                v = visits[v].parent
                continue
            w = arcs[arc].head
            if states[w] == NEW:
                visits[w].parent, states[w] = v, ON_PATH
                v = w
            else:
                v = cancel_cycle(network, flows, visits, states, v, w)
    return size


cdef vertex_t cancel_cycle(
    PushRelabel network, weight_t* flows, Visit* visits, uint8_t* states, vertex_t end, vertex_t top
) noexcept nogil:
    """The path runs from `top` to `end`, and on to `top`. Returns where what is left of it ends."""
    cdef vertex_t v = end, stop = end
    cdef weight_t amount = flows[visits[end].arc]
    while v != top:
        v = visits[v].parent
        if flows[visits[v].arc] <= amount:
            amount, stop = flows[visits[v].arc], v
        network.arc_scans += 1
    v = end
    while v != stop:
        flows[visits[v].arc] -= amount
        states[v] = NEW
        v = visits[v].parent
    flows[visits[v].arc] -= amount
    while v != top:
        v = visits[v].parent
        flows[visits[v].arc] -= amount
    return stop


cdef int return_imbalance(
    PushRelabel network, weight_t* flows, Visit* visits, Py_ssize_t size
) except -1 nogil:
    cdef Arc* arcs = network.arcs
    cdef Py_ssize_t i
    cdef Wide* excess
    cdef arc_t arc
    cdef uint64_t amount
    for i in range(size):
        excess, arc = &visits[network.queue[i]].excess, network.vertices[network.queue[i]].first
        while surplus(excess):
            if net_flow(network, arc) < 0:
                amount = min(surplus(excess), <uint64_t>flows[arcs[arc].mate])
                flows[arcs[arc].mate] -= amount
                lose(excess, amount)
                gain(&visits[arcs[arc].head].excess, amount)
            arc += 1
    for i in range(size - 1, -1, -1):
        excess, arc = &visits[network.queue[i]].excess, network.vertices[network.queue[i]].first
        while shortfall(excess):
            amount = min(shortfall(excess), <uint64_t>flows[arc])
            flows[arc] -= amount
            gain(excess, amount)
            lose(&visits[arcs[arc].head].excess, amount)
            arc += 1
    return 0
