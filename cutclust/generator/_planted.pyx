"""A graph with planted clusters, from which the next edge change is drawn in O(log k).

A pair has the probability p_in(C) inside a cluster C and p_out otherwise. A non-edge is drawn for
insertion in proportion to its probability, and an edge for deletion in proportion to the
complement. First a cluster is drawn by these weights, and then uniformly one of its pairs:

                      insertion                              deletion
    cluster C         non-edges of C * (p_in(C) - p_out)     edges of C * (1 - p_in(C))
    pseudo cluster    all non-edges * p_out                  edges between clusters * (1 - p_out)

While most pairs are non-edges, the pseudo cluster finds one by trial. It keeps a shuffle only in a
dense graph, since that doubles the memory and the work of every change.

The caller reweighs a cluster after it has changed its edges. After an exception the graph is good
for nothing but to be freed.
"""

cimport cython
from libc.math cimport sqrt
from libc.stdint cimport INT64_MAX
from libc.stdlib cimport free
from libc.string cimport memset

from cutclust._native.memory cimport append, pop, reserve
from cutclust._native.system cimport poll_at, prefetch
from cutclust.generator._neighbours cimport (
    add_neighbour,
    has_neighbour,
    home,
    list_neighbours,
    remove_neighbour,
)
from cutclust.generator._random cimport below, uniform
from cutclust.generator._shuffle cimport (
    deselect_all,
    deselect_element,
    draw_selected,
    draw_unselected,
    hash_of,
    select_element,
)
from cutclust.generator._sum_tree cimport index_at, set_weight, total, widen


cdef inline int64_t pairs_among(int64_t count) noexcept nogil:
    return count * (count - 1) >> 1


cdef inline int64_t triangular(int32_t i, int32_t j) noexcept nogil:
    return pairs_among(max(i, j)) + min(i, j)


cdef inline void ends_of(const Cluster* cluster, int64_t pair, vertex_t* ends) noexcept nogil:
    cdef int64_t row = <int64_t>(0.5 + sqrt(0.25 + 2.0 * pair))
    row -= pairs_among(row) > pair  # the root of a large number may be off by one
    row += pairs_among(row + 1) <= pair
    ends[0] = cluster.members.items[row]
    ends[1] = cluster.members.items[pair - pairs_among(row)]


cdef inline int64_t packed(vertex_t u, vertex_t v) noexcept nogil:
    return <int64_t>max(u, v) << 32 | min(u, v)


# A change waits mostly for memory, so its loads are started side by side and ahead of time.

cdef inline void fetch_entry(const Shuffle* shuffle, int64_t element) noexcept nogil:
    if shuffle.table_size:
        prefetch(shuffle.pointers + (hash_of(element) & (shuffle.table_size - 1)))


cdef inline void fetch_border(const Shuffle* shuffle) noexcept nogil:
    if shuffle.count:
        prefetch(shuffle.slots + shuffle.count - 1)
        fetch_entry(shuffle, shuffle.count)


cdef inline void fetch_place(const Neighbours* around, vertex_t v) noexcept nogil:
    if around.capacity:
        prefetch(around.places + home(around, v))


cdef inline int32_t enlist(Cluster* cluster, vertex_t v) except -1 nogil:
    """Returns the new member's index."""
    append(&cluster.members, v)
    cluster.pairs.size = pairs_among(cluster.members.size)
    return cluster.members.size - 1


cdef inline void dissolve(Cluster* cluster) noexcept nogil:
    deselect_all(&cluster.pairs)
    free(cluster.members.items)
    memset(cluster, 0, sizeof(Cluster))


@cython.final
cdef class PlantedGraph:
    def __cinit__(self, double p_out):
        self.pseudo.probability = p_out
        self.between.size = INT64_MAX

    def __dealloc__(self):
        cdef Py_ssize_t i
        for i in range(self.n_vertex_numbers):
            free(self.vertices[i].neighbours.places)
        for i in range(self.n_cluster_numbers):
            dissolve(&self.clusters[i])
        dissolve(&self.pseudo)
        deselect_all(&self.between)
        free(self.vertices)
        free(self.clusters)
        free(self.spare_vertices.items)
        free(self.spare_clusters.items)
        free(self.insertion.sums)
        free(self.deletion.sums)
        free(self.scratch.items)

    cdef int spend(self) except -1 nogil:
        """Count a small piece of work, and look for Ctrl-C now and then."""
        self.work += 1
        return poll_at(self.work)

    # Vertices and clusters

    cdef int32_t add_cluster(self, double probability) except -1 nogil:
        cdef int32_t cluster = self.n_cluster_numbers
        if self.spare_clusters.size:
            cluster = pop(&self.spare_clusters)
        else:
            reserve(&self.clusters, &self.cluster_capacity, cluster + 1, sizeof(Cluster))
            widen(&self.insertion, cluster + 1)
            widen(&self.deletion, cluster + 1)
            memset(&self.clusters[cluster], 0, sizeof(Cluster))
            self.n_cluster_numbers += 1
        self.clusters[cluster].probability = probability
        return cluster

    cdef void reweigh(self, int32_t cluster) noexcept nogil:
        cdef const Shuffle* pairs = &self.clusters[cluster].pairs
        cdef double p_in = self.clusters[cluster].probability, p_out = self.pseudo.probability
        set_weight(&self.insertion, cluster, (pairs.size - pairs.count) * (p_in - p_out))
        set_weight(&self.deletion, cluster, pairs.count * (1 - p_in))

    cdef vertex_t add_vertex(self, int32_t cluster, int32_t name) except -1 nogil:
        cdef vertex_t v = self.n_vertex_numbers
        if self.spare_vertices.size:
            v = pop(&self.spare_vertices)
        else:
            reserve(&self.vertices, &self.vertex_capacity, v + 1, sizeof(Vertex))
            memset(&self.vertices[v], 0, sizeof(Vertex))
            self.n_vertex_numbers += 1
        self.vertices[v].name = name
        self.vertices[v].index[PSEUDO] = enlist(&self.pseudo, v)
        self.join(cluster, v)
        return v

    cdef int remove_vertex(self, vertex_t v) except -1 nogil:
        """It must have no edges."""
        self.leave(&self.clusters[self.vertices[v].cluster], OWN, v)
        self.leave(&self.pseudo, PSEUDO, v)
        return append(&self.spare_vertices, v)

    cdef int join(self, int32_t cluster, vertex_t v) except -1 nogil:
        self.vertices[v].cluster = cluster
        self.vertices[v].index[OWN] = enlist(&self.clusters[cluster], v)
        return self.spend()

    cdef int leave(self, Cluster* cluster, int which, vertex_t v) except -1 nogil:
        """The last member takes the index of `v`, so that the pairs stay without a gap."""
        cdef vertex_t w, last = pop(&cluster.members)
        cdef int32_t index = self.vertices[v].index[which]
        cdef Py_ssize_t i
        if cluster.pairs.count:
            list_neighbours(&self.vertices[last].neighbours, &self.scratch)
            for i in range(self.scratch.size):
                w = self.scratch.items[i]
                if which == PSEUDO or self.vertices[w].cluster == self.vertices[last].cluster:
                    deselect_element(&cluster.pairs, self.pair(which, last, w))
                    select_element(&cluster.pairs, self.pair(which, v, w))
        cluster.members.items[index] = last
        self.vertices[last].index[which] = index
        cluster.pairs.size = pairs_among(cluster.members.size)
        return 0

    # Edges

    cdef int64_t pair(self, int which, vertex_t u, vertex_t v) noexcept nogil:
        return triangular(self.vertices[u].index[which], self.vertices[v].index[which])

    cdef void fetch_edge(self, vertex_t u, vertex_t v) noexcept nogil:
        """Start to load what a change of this edge will need."""
        cdef int32_t cluster = self.vertices[u].cluster
        fetch_place(&self.vertices[u].neighbours, v)
        fetch_place(&self.vertices[v].neighbours, u)
        if cluster == self.vertices[v].cluster:
            fetch_entry(&self.clusters[cluster].pairs, self.pair(OWN, u, v))
        else:
            fetch_entry(&self.between, packed(u, v))

    cdef void fetch_edges(self, vertex_t v, const IntList* others, Py_ssize_t i) noexcept nogil:
        """The same, further ahead, in a loop over the edges from `v` that has come to other `i`."""
        cdef Py_ssize_t j
        for j in range(i + 7 if i else 0, min(i + 8, others.size)):
            prefetch(&self.vertices[others.items[j]])
        for j in range(i + 3 if i else 0, min(i + 4, others.size)):
            self.fetch_edge(v, others.items[j])

    cdef int file_edge(self, vertex_t u, vertex_t v) except -1 nogil:
        cdef int32_t cluster = self.vertices[u].cluster
        if cluster == self.vertices[v].cluster:
            select_element(&self.clusters[cluster].pairs, self.pair(OWN, u, v))
        else:
            select_element(&self.between, packed(u, v))
        return self.spend()

    cdef int add_edge(self, vertex_t u, vertex_t v) except -1 nogil:
        add_neighbour(&self.vertices[u].neighbours, v)
        add_neighbour(&self.vertices[v].neighbours, u)
        if self.is_dense:
            select_element(&self.pseudo.pairs, self.pair(PSEUDO, u, v))
        self.n_edges += 1
        return self.file_edge(u, v)

    cdef int remove_edge(self, vertex_t u, vertex_t v) except -1 nogil:
        cdef int32_t cluster = self.vertices[u].cluster
        remove_neighbour(&self.vertices[u].neighbours, v)
        remove_neighbour(&self.vertices[v].neighbours, u)
        if cluster == self.vertices[v].cluster:
            deselect_element(&self.clusters[cluster].pairs, self.pair(OWN, u, v))
        else:
            deselect_element(&self.between, packed(u, v))
        if self.is_dense:
            deselect_element(&self.pseudo.pairs, self.pair(PSEUDO, u, v))
        self.n_edges -= 1
        return self.spend()

    cdef int draw_change(self, BitGenerator* bits, vertex_t* ends) except -2 nogil:
        """Draw two `ends`. Returns 1 to insert their edge, -1 to delete it, 0 if nothing can be."""
        cdef double p_out = self.pseudo.probability
        # The running sums of the four weights. A part of weight zero holds no point.
        cdef double first = total(&self.insertion)
        cdef double second = first + total(&self.deletion)
        cdef double third = second + (self.pseudo.pairs.size - self.n_edges) * p_out
        cdef double mass = third + self.between.count * (1 - p_out), point = mass
        cdef Cluster* cluster
        cdef int64_t edge
        if mass == 0:
            return 0
        if self.is_dense and self.n_edges < self.pseudo.pairs.size // 4:
            deselect_all(&self.pseudo.pairs)
            self.is_dense = False
        while point >= mass:
            point = uniform(bits) * mass
        if point < first:
            cluster = &self.clusters[index_at(&self.insertion, point)]
            fetch_border(&cluster.pairs)
            ends_of(cluster, draw_unselected(&cluster.pairs, bits), ends)
            return 1
        if point < second:
            cluster = &self.clusters[index_at(&self.deletion, point - first)]
            fetch_border(&cluster.pairs)
            ends_of(cluster, draw_selected(&cluster.pairs, bits), ends)
            return -1
        if point < third:
            self.draw_any_non_edge(bits, ends)
            return 1
        edge = draw_selected(&self.between, bits)
        ends[0], ends[1] = edge >> 32, edge & 0x7FFFFFFF
        return -1

    cdef int draw_any_non_edge(self, BitGenerator* bits, vertex_t* ends) except -1 nogil:
        cdef Cluster* pseudo = &self.pseudo
        cdef Py_ssize_t i
        cdef vertex_t v
        if not self.is_dense and self.n_edges > pseudo.pairs.size // 2:
            self.is_dense = True
            for v in range(self.n_vertex_numbers):
                list_neighbours(&self.vertices[v].neighbours, &self.scratch)
                for i in range(self.scratch.size):
                    if self.scratch.items[i] < v:
                        select_element(&pseudo.pairs, self.pair(PSEUDO, v, self.scratch.items[i]))
                        self.spend()
        while True:
            ends_of(pseudo, draw_unselected(&pseudo.pairs, bits), ends)
            self.fetch_edge(ends[0], ends[1])
            if not has_neighbour(&self.vertices[ends[0]].neighbours, ends[1]):
                return 0

    # Merges and splits. Both reweigh, and return the number of edges between the two parts.

    cdef int64_t absorb(self, int32_t cluster, int32_t other) except -1 nogil:
        """Move all of `other` into `cluster`, at a cost that depends on `other` alone."""
        cdef const IntList* movers = &self.clusters[other].members
        cdef Py_ssize_t i, j, n_natives = self.clusters[cluster].members.size
        cdef int64_t before = self.between.count
        cdef vertex_t v, w
        for i in range(movers.size):
            v = movers.items[i]
            self.join(cluster, v)
            list_neighbours(&self.vertices[v].neighbours, &self.scratch)
            for j in range(self.scratch.size):
                w = self.scratch.items[j]
                if self.vertices[w].cluster == cluster:
                    if self.vertices[w].index[OWN] < n_natives:
                        deselect_element(&self.between, packed(v, w))
                    self.file_edge(v, w)
        dissolve(&self.clusters[other])
        append(&self.spare_clusters, other)
        self.reweigh(cluster)
        self.reweigh(other)
        return before - self.between.count

    cdef int64_t halve(self, int32_t cluster, int32_t other, BitGenerator* bits) except -1 nogil:
        """Move a random half of `cluster`, rounded down, into the empty cluster `other`."""
        cdef Cluster* source = &self.clusters[cluster]
        cdef vertex_t* members = source.members.items
        cdef Py_ssize_t i, j, count = source.members.size
        cdef int64_t before = self.between.count
        cdef vertex_t v, w
        for i in range(count - 1, count - 1 - count // 2, -1):
            j = below(bits, i + 1)
            members[i], members[j] = members[j], members[i]
            self.vertices[members[j]].index[OWN] = j
            self.join(other, pop(&source.members))
        deselect_all(&source.pairs)
        source.pairs.size = pairs_among(source.members.size)
        for i in range(count):  # those that moved still stand behind those that stay
            v = members[i]
            list_neighbours(&self.vertices[v].neighbours, &self.scratch)
            for j in range(self.scratch.size):
                w = self.scratch.items[j]
                if (w < v) & (
                    (self.vertices[w].cluster == cluster) | (self.vertices[w].cluster == other)
                ):
                    self.file_edge(v, w)
        self.reweigh(cluster)
        self.reweigh(other)
        return self.between.count - before
