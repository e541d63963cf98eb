"""From the clusters of the sharpened graph to communities, in a fixed graph.

Ballots move the vertices outside the cores, the connected parts of the labels merge, ballots follow
again, and groups without a core are adopted. Each round applies a rule of ``_rules.pxd`` to the
result of the round before, so none depends on the order of the vertices.
"""

cimport cython
from libc.stdint cimport int16_t, int32_t, int64_t, uint64_t

from cutclust._exact.octaves cimport quarter_octave
from cutclust._native.system cimport poll_at, prefetch
from cutclust._native.types cimport NONE, arc_t, vertex_t, weight_t
from cutclust.communities._rules cimport (
    N_ADOPTIONS,
    N_BALLOTS,
    N_LATE_BALLOTS,
    N_MERGES,
    Bond,
    Rows,
    Scale,
    are_joined,
    choose,
    edge_key,
    has_turn,
    rows_of,
    standing,
    vote,
)

import numpy as np

from cutclust._exact.octaves import eighths, shares

cdef enum:
    AHEAD = 12  # vertices, in fetching their rows


@cython.final
cdef class Layer:
    """A graph whose vertices are groups; in the lowest layer, each of one vertex."""

    cdef Py_ssize_t n
    cdef Rows rows
    cdef tuple arrays                  # behind `rows`
    cdef const uint64_t[::1] arc_keys  # None in the lowest layer
    cdef const weight_t[::1] volume
    cdef const weight_t[::1] cut
    cdef const int32_t[::1] n_core

    def __cinit__(self, indptr, heads, weights, arc_keys, volume, cut, n_core):
        self.arrays, self.rows = (indptr, heads, weights), rows_of(indptr, heads, weights)
        self.arc_keys, self.volume, self.cut, self.n_core = arc_keys, volume, cut, n_core
        self.n = len(volume)


cdef inline vertex_t root_of(vertex_t* parent, vertex_t v) noexcept nogil:
    while parent[v] != v:
        parent[v] = parent[parent[v]]
        v = parent[v]
    return v


cdef tuple groups_of(Layer layer, const int32_t[::1] tags, bint points):
    """The connected parts of the joined edges, numbered by first vertex, and their number."""
    cdef vertex_t[::1] parent = np.arange(layer.n, dtype=np.int32)
    cdef vertex_t u, v, a, b, count = 0
    cdef Rows rows = layer.rows
    cdef arc_t arc
    with nogil:
        for u in range(layer.n):
            poll_at(u)
            a = u
            for arc in range(rows.first[u], rows.last[u]):
                v = rows.head[arc]
                if v < u and are_joined(u, tags[u], v, tags[v], points):
                    b = root_of(&parent[0], v)
                    parent[max(a, b)] = min(a, b)
                    a = min(a, b)
        for u in range(layer.n):
            if parent[u] == u:
                parent[u] = count
                count += 1
            else:
                parent[u] = parent[parent[u]]
    return np.asarray(parent), count


cdef class Grower:
    """Serves any number of clusterings of one graph, which has at least one vertex."""

    cdef object csr
    cdef const uint64_t[::1] keys
    cdef const uint64_t[::1] eighths
    cdef const int64_t[::1] shares
    cdef Scale scale

    def __cinit__(self, csr, keys, resolution):
        self.csr, self.keys = csr, keys
        self.eighths, self.shares = eighths(csr.resolution), shares(resolution)
        total_step = quarter_octave(&self.eighths[0], csr.degrees.sum())
        self.scale = Scale(&self.eighths[0], &self.shares[0], total_step)

    def grow(self, clusters, is_core):
        """Each vertex's community, each community's volume, and the sum of their cuts.

        `clusters` are labels below the number of vertices.
        """
        csr = self.csr
        cdef Layer top, base = Layer(
            csr.indptr, csr.heads, csr.weights, None, csr.degrees, csr.degrees,
            is_core.astype(np.int32),
        )
        labels = self.hold_ballots(base, clusters, N_BALLOTS)
        labels, top = self.join(base, labels, False, N_MERGES)
        labels = self.hold_ballots(base, labels, N_LATE_BALLOTS)
        labels, top = self.join(base, labels, True, N_ADOPTIONS)
        return labels, np.asarray(top.volume), int(np.sum(top.cut))

    cdef hold_ballots(self, Layer base, given, int n_ballots):
        cdef int32_t[::1] labels = given.copy(), chosen = given.copy()
        cdef Py_ssize_t n_labels = given.max() + 1
        cdef weight_t[::1] volume = np.zeros(n_labels, dtype=np.int64)
        cdef int16_t[::1] steps = np.empty(n_labels, dtype=np.int16)
        cdef int64_t[::1] bonds = np.zeros(2 * n_labels, dtype=np.int64)
        cdef Py_ssize_t v
        cdef int ballot
        with nogil:
            for v in range(base.n):
                volume[labels[v]] += base.volume[v]
            for ballot in range(n_ballots):
                for v in range(n_labels):
                    steps[v] = quarter_octave(self.scale.eighths, volume[v])
                for v in range(base.n):
                    poll_at(v)
                    if not base.n_core[v] and has_turn(self.keys[v], ballot):
                        chosen[v] = vote(
                            &base.rows, &self.scale, v, &labels[0], &steps[0], &self.keys[0],
                            <Bond*>&bonds[0],
                        )
                for v in range(base.n):
                    if chosen[v] != labels[v]:
                        volume[labels[v]] -= base.volume[v]
                        volume[chosen[v]] += base.volume[v]
                        labels[v] = chosen[v]
        return np.asarray(labels)

    cdef tuple join(self, Layer base, tags, bint adopts, int n_rounds):
        """Take the connected parts of the labels through some rounds of `choose`."""
        labels, count = groups_of(base, tags, False)
        cdef Layer layer = self.contract(base, labels, count)
        tops = np.arange(count, dtype=np.int32)
        for _ in range(n_rounds):
            groups, count = groups_of(layer, self.choices(layer, adopts), True)
            if count == layer.n:
                break
            layer, tops = self.contract(layer, groups, count), groups[tops]
        return tops[labels], layer

    cdef choices(self, Layer layer, bint adopts):
        cdef int16_t[::1] standings = np.empty(layer.n, dtype=np.int16)
        cdef int32_t[::1] tags = np.empty(layer.n, dtype=np.int32)
        cdef vertex_t v
        with nogil:
            for v in range(layer.n):
                standings[v] = standing(&self.scale, adopts, layer.volume[v], layer.n_core[v])
            for v in range(layer.n):
                poll_at(v)
                tags[v] = choose(
                    &layer.rows, &self.scale, adopts, v, layer.volume[v], layer.cut[v],
                    &standings[0], &layer.arc_keys[0], NULL,
                )
        return tags

    cdef Layer contract(self, Layer layer, const int32_t[::1] groups, Py_ssize_t count):
        """Pages of the arrays per arc cost nothing until they are touched."""
        cdef Py_ssize_t most = layer.rows.last[layer.n - 1] + 1
        cdef arc_t[::1] indptr = np.zeros(count + 1, dtype=np.int32)
        cdef vertex_t[::1] heads = np.empty(most, dtype=np.int32)
        cdef weight_t[::1] weights = np.empty(most, dtype=np.int64)
        cdef uint64_t[::1] keys = np.empty(most, dtype=np.uint64)
        cdef weight_t[::1] volume = np.zeros(count, dtype=np.int64)
        cdef weight_t[::1] cut = np.zeros(count, dtype=np.int64)
        cdef int32_t[::1] n_core = np.zeros(count, dtype=np.int32)
        cdef vertex_t[::1] ends = np.zeros(count + 1, dtype=np.int32)  # of each group in `members`
        cdef vertex_t[::1] members = np.zeros(layer.n + AHEAD, dtype=np.int32)
        cdef arc_t[::1] arc_to = np.full(count, NONE, dtype=np.int32)
        cdef bint is_lowest = layer.arc_keys is None
        cdef Rows rows = layer.rows
        cdef vertex_t i, v, group, other
        cdef arc_t arc, end = 0
        with nogil:
            for v in range(layer.n):
                ends[groups[v] + 1] += 1
                volume[groups[v]] += layer.volume[v]
                n_core[groups[v]] += layer.n_core[v]
            for group in range(count):
                ends[group + 1] += ends[group]
            for v in range(layer.n):
                members[ends[groups[v]]] = v
                ends[groups[v]] += 1
            for i in range(layer.n):
                poll_at(i)
                prefetch(&rows.first[members[i + AHEAD]])
                prefetch(&rows.head[rows.first[members[i + AHEAD // 2]]])
                prefetch(&rows.weight[rows.first[members[i + AHEAD // 2]]])
                v, group = members[i], groups[members[i]]
                for arc in range(rows.first[v], rows.last[v]):
                    other = groups[rows.head[arc]]
                    if other == group:
                        continue
                    if arc_to[other] < indptr[group]:
                        arc_to[other], heads[end], weights[end], keys[end] = end, other, 0, 0
                        end += 1
                    cut[group] += rows.weight[arc]
                    weights[arc_to[other]] += rows.weight[arc]
                    keys[arc_to[other]] += (
                        edge_key(self.keys[v], self.keys[rows.head[arc]])
                        if is_lowest else layer.arc_keys[arc]
                    )
                indptr[group + 1] = end
        return Layer(indptr, heads, weights, keys, volume, cut, n_core)
