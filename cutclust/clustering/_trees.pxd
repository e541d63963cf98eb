# The cut clustering of the components that are trees, in linear time and without flows.
#
# An edge u-v costs a set around u its weight, or else all that it costs to take v and go on from
# there, which is called v's *side*. If the side is cheaper, u *pulls* v. A community is all that
# its vertex pulls, step by step. One pass from the leaves gives each child's side, and one pass
# back each parent's.

from libc.stdint cimport int32_t, uint32_t, uint64_t
from libc.stdlib cimport free

from cutclust._core cimport Network, room_of
from cutclust._native.memory cimport resize
from cutclust._native.types cimport NONE, arc_t, vertex_t, weight_t


cdef struct Twig:
    weight_t cost       # first of its side, seen from the parent; then of its community
    int32_t n_left      # its edges to vertices that have not been plucked; NONE once it has been
    arc_t up            # those arcs, combined by XOR; at last the one to its parent, or NONE
    vertex_t plucked    # the i-th twig holds the i-th vertex to be plucked
    vertex_t leader     # of the part of its cluster that lies below it
    vertex_t peer       # the highest vertex with the same community
    char is_in_tree
    char pulls_up
    char is_pulled


cdef inline int cluster_trees(
    const Network* network, vertex_t n, const uint64_t* order, vertex_t* owner, weight_t* strength
) except -1 nogil:
    """Fill both arrays for the vertices of trees, and no others. Returns how many clusters.

    Of the vertices that could represent a cluster, the first in the low halves of `order` does.
    """
    cdef Twig* twigs = NULL
    cdef vertex_t i, v, n_clusters = 0
    resize(&twigs, n, sizeof(Twig))
    cdef vertex_t count = pluck(network, n, twigs)
    find_pulls(network, count, twigs)
    find_owners(network, count, twigs, owner)
    for i in range(n - 1, -1, -1):
        v = <uint32_t>order[i]
        twigs[twigs[v].peer].leader = v
    for v in range(n):
        if twigs[v].is_in_tree:
            owner[v] = twigs[twigs[owner[v]].peer].leader
            strength[v] = twigs[owner[v]].cost
            n_clusters += owner[v] == v
    free(twigs)
    return n_clusters


cdef inline vertex_t pluck(const Network* network, vertex_t n, Twig* twigs) noexcept nogil:
    """Take leaves off for as long as there are any. Returns their number."""
    cdef vertex_t start, v, count = 0
    cdef Twig* twig
    cdef arc_t arc
    for v in range(n):
        twigs[v] = Twig(
            room_of(network, v), network.last[v] - network.first[v], 0, 0, v, v, False, False, False
        )
        for arc in range(network.first[v], network.last[v]):
            twigs[v].up ^= arc
    for start in range(n):
        v = start
        while 0 <= twigs[v].n_left <= 1:
            twig, twigs[count].plucked = &twigs[v], v
            twig.up, twig.n_left = twig.up if twig.n_left else NONE, NONE
            count += 1
            if twig.up != NONE:
                v = network.head[twig.up]
                twigs[v].up ^= network.mate[twig.up]
                twigs[v].n_left -= 1
                twigs[v].cost += min(twig.cost, network.capacity[twig.up] * network.scale)
    return count


cdef inline void find_pulls(const Network* network, vertex_t count, Twig* twigs) noexcept nogil:
    cdef weight_t weight, side
    cdef Twig* twig
    cdef Twig* parent
    cdef vertex_t i
    for i in range(count - 1, -1, -1):
        twig = &twigs[twigs[i].plucked]
        if twig.up == NONE:
            twig.is_in_tree = True
            continue
        parent = &twigs[network.head[twig.up]]
        if parent.is_in_tree:
            weight = network.capacity[twig.up] * network.scale
            side = parent.cost - min(twig.cost, weight)
            twig.is_in_tree, twig.pulls_up, twig.is_pulled = True, side < weight, twig.cost < weight
            twig.cost += min(side, weight)
            if twig.pulls_up and twig.is_pulled:
                twig.peer = parent.peer


cdef inline void find_owners(
    const Network* network, vertex_t count, Twig* twigs, vertex_t* owner
) noexcept nogil:
    """A vertex leads the part below it, unless one pulls it that it does not pull in turn."""
    cdef Twig* twig
    cdef vertex_t i, v
    for i in range(count):
        v = twigs[i].plucked
        twig = &twigs[v]
        if twig.pulls_up and (twig.leader != v or not twig.is_pulled):
            twigs[network.head[twig.up]].leader = twig.leader
    for i in range(count - 1, -1, -1):
        v = twigs[i].plucked
        twig = &twigs[v]
        if twig.is_in_tree:
            owner[v] = twig.leader
            if twig.pulls_up or twig.is_pulled:
                owner[v] = owner[network.head[twig.up]]
