# The debug build's check of a solved network, against the heads of ``_residual.pyx``, ``_push.pyx``
# and ``_mend.pyx``.

from cutclust._native.debug cimport require
from cutclust._native.types cimport NONE, arc_t, vertex_t, weight_t
from cutclust.flow._mend cimport Mender
from cutclust.flow._push cimport UNLIMITED
from cutclust.flow._residual cimport Arc, Vertex, Wide, gain, lose, net_flow, shortfall, surplus


cdef inline int check_network(Mender network) except -1 nogil:
    cdef const Arc* arcs = network.arcs
    cdef Wide excess, cut = Wide(0, 0)
    cdef weight_t flow
    cdef vertex_t v
    cdef arc_t arc, mate
    for v in range(network.n_vertices):
        excess = Wide(0, -UNLIMITED * network.roles[v])
        for arc in range(network.vertices[v].first, network.vertices[v].last):
            mate, flow = arcs[arc].mate, net_flow(network, arc)
            require(arcs[mate].mate == arc and arcs[mate].head == v, "arcs come in pairs")
            require(flow == -net_flow(network, mate), "flows are antisymmetric")
            require(flow <= network.capacities[arc], "a flow fits")
            lose(&excess, max(flow, 0))
            gain(&excess, max(-flow, 0))
            if network.labels[v] < 0 <= network.labels[arcs[arc].head]:
                require(arcs[arc].residual == 0, "no residual arc leaves the source side")
                gain(&cut, network.capacities[arc])
            if network.has_forests and network.labels[v] <= 0 < network.labels[arcs[arc].head]:
                require(arcs[arc].residual == 0, "no residual arc enters the sink side")
        require(is_equal(excess, network.vertices[v].excess), "an excess matches the arcs")
        require(not surplus(&excess) or network.labels[v] < 0, "an excess is on the source side")
        require(not shortfall(&excess) or network.labels[v] >= 0, "a deficit is not")
        if network.has_forests:
            check_parent(network, v)
    return require(is_equal(cut, network.cut), "the value is the capacity of the cut")


cdef inline bint is_equal(Wide a, Wide b) noexcept nogil:
    return a.low == b.low and a.high == b.high


cdef inline int check_parent(Mender network, vertex_t v) except -1 nogil:
    cdef const Vertex* vertex = &network.vertices[v]
    cdef bint is_balanced = is_equal(vertex.excess, Wide(0, 0))
    cdef bint on_sink_side = network.labels[v] > 0
    cdef arc_t arc = vertex.current
    if network.labels[v] == 0:
        return require(is_balanced, "a vertex on neither side is balanced")
    if not is_balanced:
        return 0
    require(vertex.next != NONE, "a vertex that is no root has a parent")
    require(vertex.first <= arc < vertex.last, "its current arc is its own")
    require(network.arcs[arc].head == vertex.next, "and leads to the parent")
    require(network.labels[vertex.next] != 0, "a parent is on a side")
    require((network.labels[vertex.next] > 0) == on_sink_side, "which is that of its child")
    arc = arc if on_sink_side else network.arcs[arc].mate
    return require(network.arcs[arc].residual > 0, "flow can pass between the two")
