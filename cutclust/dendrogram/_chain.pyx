"""The nearest-neighbour chain on the node-pair sampling distance.

Definitions
    A cluster has a *mass*, the sum of its vertex weights; a *node*, its number in the tree; and a
    *root*, the vertex under which it is stored. Up to a constant, the distance between two clusters
    is mass * mass / (weight of the edges between them). So the nearest neighbour has the least
    mass / weight, which is compared exactly. Among equals it has the lowest node.

    In that order a union is never nearer than the nearer of its parts. Hence mutual nearest
    neighbours can merge at once, the chain below them stays valid, and it never closes a cycle.

Lists
    Most clusters keep a list of links, which a merge only concatenates. A link may name any vertex
    of its cluster. A scan resolves the names, adds up the repeats and finds the nearest. A vertex
    that has not merged yet reads the graph's own row.

Hubs
    Scans would take quadratic time where one cluster absorbs many small ones. So each scan adds to
    a cluster's *debt*, each link that it absorbs pays some off, and a cluster deep in debt becomes
    a hub. A hub's table has the exact weight to each neighbour, under that neighbour's root. Its
    heap may be out of date, but for each neighbour it has a candidate that is at least as near.
    A merge retires the root with fewer links and visits only those: O(m log m) visits in all.
    Which clusters are hubs has no effect on the result.

Masses and weights sum to at most 2**62.

Paris and its use of the chain are due to Bonald, Charpentier, Galland and Hollocou (2018).
"""

cimport cython
from libc.stdint cimport int32_t, int64_t
from libc.stdlib cimport free
from libc.string cimport memcpy

from cutclust._native.memory cimport IntList, append, extend, resize
from cutclust._native.system cimport poll_when
from cutclust._native.types cimport NONE, arc_t, vertex_t, weight_t
from cutclust.dendrogram._hub cimport (
    Candidate,
    Hub,
    Slot,
    add_weight,
    drop_top,
    is_nearer,
    push,
    sift_down,
    slot_for,
    take_weight,
)

import numpy as np


cdef enum:
    SHORT_LIST = 48          # scanning this many links is no debt


cdef packed struct Link:
    vertex_t vertex
    weight_t weight


cdef struct Head:        # what a scan reads of each neighbour
    int32_t up           # towards the root; at a root NONE, or -2 - its place in the running scan
    int32_t node
    weight_t mass


cdef struct Body:        # of a root
    Link* links          # NULL for a hub, and for a vertex that has not merged
    Hub* hub
    int32_t n_links      # for a hub, its neighbours
    float debt           # in links scanned


@cython.final
cdef class Agglomeration:
    cdef const arc_t[::1] indptr
    cdef const vertex_t[::1] ends
    cdef const weight_t[::1] weights
    cdef Py_ssize_t n_vertices
    cdef Py_ssize_t n_nodes
    cdef Py_ssize_t n_hubs
    cdef Head* heads               # per vertex
    cdef Body* bodies              # per vertex
    cdef Link* row                 # space for the links of one vertex
    cdef IntList chain             # roots; each is the nearest neighbour of the one before
    cdef int32_t[::1] parent       # per node
    cdef const vertex_t[::1] leaves  # per node below the number of vertices, its vertex
    cdef vertex_t[::1] roots       # per merge, the root that its cluster had then
    cdef double[::1] distances     # per merge; never below that of a child
    cdef float patience            # the debt, per link, that makes a hub
    cdef int64_t work              # links and candidates looked at
    cdef int64_t next_poll

    def __init__(self, csr, const weight_t[::1] masses, float patience, leaves):
        cdef Py_ssize_t v, n = masses.shape[0], longest = 0
        self.indptr, self.ends, self.weights = csr.indptr, csr.heads, csr.weights
        self.patience = patience
        self.leaves = np.arange(n, dtype=np.int32) if leaves is None else leaves
        self.parent = np.full(2 * n, NONE, dtype=np.int32)
        self.roots = np.empty(n, dtype=np.int32)
        self.distances = np.empty(n)
        resize(&self.heads, n, sizeof(Head))
        extend(&self.bodies, 0, n, sizeof(Body), 0)
        self.n_vertices = self.n_nodes = n
        with nogil:
            for v in range(n):
                self.heads[self.leaves[v]] = Head(NONE, v, masses[self.leaves[v]])
                self.bodies[v].n_links = self.indptr[v + 1] - self.indptr[v]
                longest = max(longest, self.bodies[v].n_links)
        resize(&self.row, longest, sizeof(Link))

    def __dealloc__(self):
        cdef Py_ssize_t v
        for v in range(self.n_vertices):
            self.release(v)
        free(self.heads)
        free(self.bodies)
        free(self.row)
        free(self.chain.items)

    cdef inline void release(self, vertex_t root) noexcept nogil:
        cdef Body* body = &self.bodies[root]
        if body.hub != NULL:
            free(body.hub.heap)
            free(body.hub.slots)
            free(body.hub)
            self.n_hubs -= 1
        free(body.links)
        body.links, body.hub = NULL, NULL

    cdef inline vertex_t root_of(self, vertex_t v) noexcept nogil:
        cdef Head* heads = self.heads
        cdef vertex_t root = v
        while heads[root].up >= 0:
            root = heads[root].up
        while v != root:
            heads[v].up, v = root, heads[v].up
        return root

    cdef inline Candidate candidate(self, vertex_t root, weight_t weight) noexcept nogil:
        return Candidate(self.heads[root].mass, weight, self.heads[root].node, root)

    # Lists

    cdef inline Link* links_of(self, vertex_t root) noexcept nogil:
        """Of a cluster that is no hub; valid until the next call."""
        cdef Py_ssize_t i, first = self.indptr[root]
        if self.bodies[root].links != NULL:
            return self.bodies[root].links
        for i in range(self.bodies[root].n_links):
            self.row[i] = Link(self.ends[first + i], self.weights[first + i])
        return self.row

    cdef Py_ssize_t scan(
        self, vertex_t root, Link* links, Py_ssize_t count, Candidate* nearest
    ) noexcept nogil:
        """Leave one link per neighbour, to its root, and return their number."""
        cdef Head* heads = self.heads
        cdef Py_ssize_t i, kept = 0
        cdef vertex_t other
        cdef Candidate each, best = Candidate(1, 0, NONE, NONE)
        for i in range(count):
            other = self.root_of(links[i].vertex)
            if heads[other].up != NONE:
                links[-2 - heads[other].up].weight += links[i].weight
            elif other != root:
                heads[other].up = -2 - kept
                links[kept] = Link(other, links[i].weight)
                kept += 1
        for i in range(kept):
            heads[links[i].vertex].up = NONE
            each = self.candidate(links[i].vertex, links[i].weight)
            if is_nearer(&each, &best):
                best = each
        nearest[0] = best
        self.work += count + 1
        return kept

    # Hubs

    cdef int make_hub(self, vertex_t root, const Link* links, Py_ssize_t count) except -1 nogil:
        """From the links that a scan has left."""
        cdef Body* body = &self.bodies[root]
        cdef Py_ssize_t i
        extend(&body.hub, 0, 1, sizeof(Hub), 0)
        self.n_hubs += 1
        cdef Hub* hub = body.hub
        hub.heap_size, hub.capacity, hub.n_slots = count, count + count // 2, 2 * count + 1
        resize(&hub.heap, hub.capacity, sizeof(Candidate))
        extend(&hub.slots, 0, hub.n_slots, sizeof(Slot), 0xFF)
        for i in range(count - 1, -1, -1):
            add_weight(hub, links[i].vertex, links[i].weight).node = (
                self.heads[links[i].vertex].node
            )
            sift_down(hub, i, self.candidate(links[i].vertex, links[i].weight))
        free(body.links)
        body.links, body.n_links = NULL, count
        self.work += count
        return 0

    cdef int unmake_hub(self, vertex_t root) except -1 nogil:
        cdef Body* body = &self.bodies[root]
        cdef Link* links = NULL
        cdef Py_ssize_t at, count = 0
        resize(&links, body.n_links, sizeof(Link))
        for at in range(body.hub.n_slots):
            if body.hub.slots[at].root != NONE:
                links[count] = Link(body.hub.slots[at].root, body.hub.slots[at].weight)
                count += 1
        self.work += body.hub.n_slots
        self.release(root)
        body.links = links
        return 0

    cdef void refresh_top(self, vertex_t root, Candidate* nearest) noexcept nogil:
        cdef Hub* hub = self.bodies[root].hub
        cdef vertex_t other
        cdef Slot* slot
        while hub.heap_size:
            self.work += 1
            other = self.root_of(hub.heap[0].root)
            if other == root:
                drop_top(hub)
            elif hub.heap[0].node == self.heads[other].node:
                nearest[0] = hub.heap[0]
                return
            else:
                slot = slot_for(hub, other)
                if slot.node == self.heads[other].node:
                    drop_top(hub)
                else:
                    slot.node = self.heads[other].node
                    sift_down(hub, 0, self.candidate(other, slot.weight))
        nearest.root = NONE

    cdef inline Slot* link_hub(self, vertex_t root, vertex_t other, weight_t weight) noexcept nogil:
        cdef Slot* slot = add_weight(self.bodies[root].hub, other, weight)
        self.bodies[root].n_links += slot.weight == weight
        return slot

    cdef inline weight_t unlink_hub(self, vertex_t root, vertex_t other) noexcept nogil:
        cdef weight_t weight = take_weight(self.bodies[root].hub, other)
        self.bodies[root].n_links -= weight != 0
        return weight

    cdef void update_hubs(
        self, vertex_t kept, vertex_t retired, const Link* links, Py_ssize_t count
    ) noexcept nogil:
        """Move the retired root's links to the kept one, at whichever ends are hubs."""
        cdef Hub* hub = self.bodies[kept].hub
        cdef Py_ssize_t i
        cdef vertex_t other
        cdef weight_t weight
        cdef Slot* slot
        if hub != NULL:
            self.unlink_hub(kept, retired)
        for i in range(count):
            other = self.root_of(links[i].vertex)
            if other == kept:
                continue
            if self.bodies[other].hub != NULL:
                weight = self.unlink_hub(other, retired)
                if weight:
                    self.link_hub(other, kept, weight)
            if hub != NULL:
                slot = self.link_hub(kept, other, links[i].weight)
                slot.node = self.heads[other].node
                push(hub, self.candidate(other, slot.weight))

    # The chain

    cdef int find_nearest(self, vertex_t root, Candidate* nearest) except -1 nogil:
        """Its root is NONE if the cluster is a whole component."""
        cdef Body* body = &self.bodies[root]
        if body.hub != NULL:
            self.refresh_top(root, nearest)
            return 0
        cdef Link* links = self.links_of(root)
        cdef Py_ssize_t count = self.scan(root, links, body.n_links, nearest)
        if body.links != NULL:
            body.n_links = count
        if body.n_links > SHORT_LIST or self.patience == 0:
            body.debt += body.n_links
            if body.debt > self.patience * body.n_links:
                self.make_hub(root, links, count)
        return 0

    cdef int join_links(self, vertex_t kept, vertex_t retired) except -1 nogil:
        cdef Body* body = &self.bodies[kept]
        cdef Py_ssize_t count = self.bodies[retired].n_links
        cdef Link* links
        if self.bodies[retired].hub != NULL:
            self.unmake_hub(retired)
        if body.hub != NULL and body.hub.heap_size + count > body.hub.capacity:
            self.unmake_hub(kept)
        if body.hub == NULL:
            links = NULL if body.links != NULL else self.links_of(kept)
            resize(&body.links, body.n_links + count, sizeof(Link))
            if links != NULL:
                memcpy(body.links, links, body.n_links * sizeof(Link))
        links = self.links_of(retired)
        if body.hub == NULL:
            memcpy(body.links + body.n_links, links, count * sizeof(Link))
            body.n_links += count
        if self.n_hubs:
            self.update_hubs(kept, retired, links, count)
        body.debt = max(body.debt - self.patience * count, 0)
        self.work += count
        self.release(retired)
        return 0

    cdef inline double distance_of(self, vertex_t root) noexcept nogil:
        cdef Py_ssize_t merge = self.heads[root].node - self.n_vertices
        return self.distances[merge] if merge >= 0 else 0

    cdef int merge(self, vertex_t kept, vertex_t retired, weight_t weight) except -1 nogil:
        if self.bodies[kept].n_links < self.bodies[retired].n_links:
            kept, retired = retired, kept
        cdef Head* head = &self.heads[kept]
        cdef double distance = <double>head.mass * self.heads[retired].mass / weight
        # Rounding must not put a merge below its children.
        distance = max(distance, self.distance_of(kept), self.distance_of(retired))
        self.parent[head.node] = self.parent[self.heads[retired].node] = self.n_nodes
        self.distances[self.n_nodes - self.n_vertices] = distance
        self.roots[self.n_nodes - self.n_vertices] = kept
        head.mass += self.heads[retired].mass
        head.node = self.n_nodes
        self.heads[retired].up = kept
        self.n_nodes += 1
        return self.join_links(kept, retired)

    cdef int follow_chain(self, vertex_t start) except -1 nogil:
        cdef IntList* chain = &self.chain
        cdef Candidate nearest
        cdef vertex_t top
        append(chain, start)
        while chain.size:
            top = chain.items[chain.size - 1]
            self.find_nearest(top, &nearest)
            if nearest.root == NONE:
                chain.size -= 1
                self.release(top)
            elif chain.size > 1 and nearest.root == chain.items[chain.size - 2]:
                chain.size -= 2
                self.merge(top, nearest.root, nearest.weight)
            else:
                append(chain, nearest.root)
            poll_when(self.work, &self.next_poll)
        return 0

    cdef int run(self) except -1 nogil:
        """Start a chain from every node that has not merged by its turn."""
        cdef Py_ssize_t node = 0, n = self.n_vertices
        while node < self.n_nodes:
            if self.parent[node] == NONE:
                self.follow_chain(self.leaves[node] if node < n else self.roots[node - n])
            node += 1
        return 0


def agglomerate(csr, masses, float patience=16, leaves=None):
    """Merge each component into one cluster.

    Returns each node's parent, with the merges numbered as they were made; each merge's
    mass * mass / weight; and the work done. With `patience` 0 every cluster becomes a hub.
    `leaves` lists the vertices in the order of their nodes, and so of ties.
    """
    cdef Agglomeration state = Agglomeration(csr, masses, patience, leaves)
    with nogil:
        state.run()
    return (
        np.asarray(state.parent)[:state.n_nodes],
        np.asarray(state.distances)[:state.n_nodes - state.n_vertices],
        state.work,
    )
