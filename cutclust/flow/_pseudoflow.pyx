"""The pseudoflow method of Hochbaum (2008): highest-label push-relabel that remembers its paths.

The vertices form trees, called *branches*, and only roots have an excess or a deficit. The branch
with an excess whose root has the highest label looks for a residual arc to a vertex one label
lower, from those of its vertices that have the root's label. Each that has none gets the next
label. If there is such an arc, the branch is hung on it, and the excess moves towards the other
root. What does not fit through an arc stays behind, at the root of a new branch.

Labels never fall along a residual arc by more than one, nor from a parent to its child, and
deficits have the label 0. So a branch above a label that no vertex has can reach no deficit, and is
done.
"""

from libc.stdint cimport int32_t, uint64_t
from libc.stdlib cimport free

from cutclust._native.memory cimport extend, resize
from cutclust._native.types cimport NONE, arc_t, vertex_t
from cutclust.flow._compact cimport amount_t, poll
from cutclust.flow._residual cimport gain

cdef enum:
    DONE = -2   # as a label


cdef struct Twig:
    vertex_t parent
    arc_t arc           # to the parent
    vertex_t child      # the first
    vertex_t next       # sibling; for a root, the next one in its level
    vertex_t previous   # sibling
    arc_t current       # no earlier arc leads one label down
    arc_t last


cdef struct Level:
    # All zero bytes are an empty one.
    int32_t n_vertices
    int32_t n_roots     # with an excess; they wait in a queue
    vertex_t first
    vertex_t last


cdef struct Forest:
    const arc_t* first
    const vertex_t* heads
    const arc_t* mates
    Twig* twigs
    int32_t* labels
    Level* levels
    int64_t scans


cdef bint merge_branches(Compact network, int64_t deadline) except -1 nogil:
    """Returns whether no excess reaches a deficit; that is false only at the deadline."""
    cdef Forest forest = Forest(network.first, network.heads, network.mates, NULL, NULL, NULL, 0)
    try:
        resize(&forest.twigs, network.n_vertices, sizeof(Twig))
        resize(&forest.labels, network.n_vertices, sizeof(int32_t))
        extend(&forest.levels, 0, network.n_vertices + 3, sizeof(Level), 0)
        if network.is_wide:
            return run(network, forest, <int64_t*>network.residuals, deadline)
        return run(network, forest, <int32_t*>network.residuals, deadline)
    finally:
        free(forest.twigs)
        free(forest.labels)
        free(forest.levels)


cdef bint run(
    Compact network, Forest forest, amount_t* residuals, int64_t deadline
) except -1 nogil:
    cdef amount_t* excesses = <amount_t*>network.excesses
    cdef Level* levels = forest.levels
    cdef int32_t top = 1
    cdef vertex_t v, root
    cdef arc_t arc
    for v in range(network.n_vertices):
        forest.twigs[v] = Twig(NONE, 0, NONE, NONE, NONE, forest.first[v], forest.first[v + 1])
        forest.labels[v] = excesses[v] > 0
        levels[excesses[v] > 0].n_vertices += 1
        if excesses[v] > 0:
            enqueue(&forest, v)
    while network.arc_scans < deadline:
        while top and not levels[top].n_roots:
            top -= 1
        if not top:
            if not levels[0].n_roots:
                return True
            while levels[0].n_roots:
                root = dequeue(&forest, 0)
                relabel(&forest, root, 1)
                enqueue(&forest, root)
            top = 1
        root = dequeue(&forest, top)
        if not levels[top - 1].n_vertices:
            retire(&forest, root)
        elif (arc := find_merger(&forest, residuals, root, &v)) == NONE:
            enqueue(&forest, root)
            top += 1
        else:
            hang(&forest, v, arc)
            gain(&network.sent, <uint64_t>push_up(&forest, residuals, excesses, root))
        network.arc_scans += forest.scans
        forest.scans = 1
        poll(network)
    return False


cdef inline void enqueue(Forest* forest, vertex_t root) noexcept nogil:
    cdef Level* level = &forest.levels[forest.labels[root]]
    if level.n_roots:
        forest.twigs[level.last].next = root
    else:
        level.first = root
    level.last = root
    level.n_roots += 1


cdef inline vertex_t dequeue(Forest* forest, int32_t label) noexcept nogil:
    cdef Level* level = &forest.levels[label]
    cdef vertex_t root = level.first
    level.first = forest.twigs[root].next
    level.n_roots -= 1
    return root


cdef inline void relabel(Forest* forest, vertex_t v, int32_t label) noexcept nogil:
    forest.levels[label - 1].n_vertices -= 1
    forest.levels[label].n_vertices += 1
    forest.labels[v], forest.twigs[v].current = label, forest.first[v]


cdef inline void link(Twig* twigs, vertex_t v, vertex_t parent, arc_t arc) noexcept nogil:
    cdef vertex_t sibling = twigs[parent].child
    twigs[v].parent, twigs[v].arc, twigs[v].next, twigs[v].previous = parent, arc, sibling, NONE
    twigs[parent].child = v
    if sibling != NONE:
        twigs[sibling].previous = v


cdef inline void unlink(Twig* twigs, vertex_t v) noexcept nogil:
    cdef Twig* twig = &twigs[v]
    if twig.previous == NONE:
        twigs[twig.parent].child = twig.next
    else:
        twigs[twig.previous].next = twig.next
    if twig.next != NONE:
        twigs[twig.next].previous = twig.previous
    twig.parent = NONE


cdef inline arc_t find_merger(
    Forest* forest, const amount_t* residuals, vertex_t root, vertex_t* tail
) noexcept nogil:
    """An arc one label down, and its tail; or NONE, and then the root has the next label."""
    cdef Twig* twigs = forest.twigs
    cdef const int32_t* labels = forest.labels
    cdef int32_t label = labels[root]
    cdef vertex_t child, v = root
    cdef arc_t arc
    while True:
        for arc in range(twigs[v].current, twigs[v].last):
            if (labels[forest.heads[arc]] == label - 1) & (residuals[arc] != 0):
                forest.scans += arc - twigs[v].current + 1
                twigs[v].current, tail[0] = arc, v
                return arc
        forest.scans += twigs[v].last - twigs[v].current + 1
        twigs[v].current, child = twigs[v].last, twigs[v].child
        while True:
            while child != NONE and labels[child] != label:
                child = twigs[child].next
                forest.scans += 1
            if child != NONE:
                break
            relabel(forest, v, label + 1)
            if v == root:
                return NONE
            v, child = twigs[v].parent, twigs[v].next
        v = child


cdef inline void hang(Forest* forest, vertex_t v, arc_t arc) noexcept nogil:
    """Make the head of the arc v's parent, and turn round the way from v to its former root."""
    cdef Twig* twigs = forest.twigs
    cdef vertex_t former, parent = forest.heads[arc]
    cdef arc_t back
    while (former := twigs[v].parent) != NONE:
        back = forest.mates[twigs[v].arc]
        unlink(twigs, v)
        link(twigs, v, parent, arc)
        v, parent, arc = former, v, back
    link(twigs, v, parent, arc)


cdef inline amount_t push_up(
    Forest* forest, amount_t* residuals, amount_t* excesses, vertex_t v
) noexcept nogil:
    """Move v's excess towards its root. Returns how much of a deficit that has filled."""
    cdef Twig* twigs = forest.twigs
    cdef amount_t amount = 0, before = 0
    cdef vertex_t parent
    while (parent := twigs[v].parent) != NONE and excesses[v] > 0:
        amount, before = min(residuals[twigs[v].arc], excesses[v]), excesses[parent]
        residuals[twigs[v].arc] -= amount
        residuals[forest.mates[twigs[v].arc]] += amount
        excesses[parent] += amount
        excesses[v] -= amount
        if excesses[v]:
            unlink(twigs, v)
            enqueue(forest, v)
        v = parent
        forest.scans += 1
    if before <= 0 < excesses[v]:
        enqueue(forest, v)
    return max(min(amount, -before), 0)


cdef inline void retire(Forest* forest, vertex_t root) noexcept nogil:
    cdef Twig* twigs = forest.twigs
    cdef vertex_t v = root
    while True:
        forest.levels[forest.labels[v]].n_vertices -= 1
        forest.labels[v] = DONE
        if twigs[v].child != NONE:
            v = twigs[v].child
            continue
        while v != root and twigs[v].next == NONE:
            v = twigs[v].parent
        if v == root:
            return
        v = twigs[v].next
