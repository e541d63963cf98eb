"""The connected parts of the edges that `are_joined`, while edges and tags change.

Each piece of a part that has lost edges holds an end of one of them. Searches from two such ends
race with equal work. If they meet they become one; else the one that runs out has found a piece. So
a loss costs the smaller piece, or the way round. Then the edges that have come join parts. Of two
pieces or parts the one with more volume keeps its label, as a new label costs the later stages that
much.
"""

cimport cython
from libc.stdint cimport uint32_t
from libc.stdlib cimport free

from cutclust._native.marks cimport fit_marks, free_marks, mark, take
from cutclust._native.memory cimport append, extend, reserve
from cutclust._native.sorting cimport sort_keys
from cutclust._native.types cimport NONE, arc_t
from cutclust.communities._rules cimport are_joined
from cutclust.communities.dynamic._members cimport (
    fit_labels,
    fit_nodes,
    free_members,
    grown,
    new_label,
    return_if_unused,
    set_label,
)
from cutclust.communities.dynamic._stage cimport row_length


@cython.final
cdef class Parts:
    def __cinit__(self, Setting setting not None, EditableGraph graph not None, bint points):
        self.setting, self.graph, self.points = setting, graph, points

    def __dealloc__(self):
        free(self.tags)
        free(self.masses)
        free_members(&self.members)
        free(self.spare.returned.items)
        free(self.totals)
        free_marks(&self.moved)
        free_marks(&self.changed)
        free_marks(&self.losers)
        free_marks(&self.gainers)
        free(self.ends)
        free(self.seen)
        free(self.known.found.items)
        free(self.rival.found.items)

    cdef int fit(self, Py_ssize_t n_nodes) except -1 nogil:
        cdef Py_ssize_t known = self.members.n_nodes
        extend(&self.tags, known, n_nodes, sizeof(int32_t), 0xFF)
        extend(&self.masses, known, n_nodes, sizeof(Mass), 0)
        extend(&self.seen, known, n_nodes, sizeof(int64_t), 0)
        fit_marks(&self.moved, n_nodes)
        fit_marks(&self.losers, n_nodes)
        fit_marks(&self.gainers, n_nodes)
        return fit_nodes(&self.members, n_nodes)

    # Marking. The graph has already been edited.

    cdef int change_edge(
        self, vertex_t u, vertex_t v, weight_t former, weight_t weight
    ) except -1 nogil:
        if (former and weight) or not self.joins(u, v):
            return 0
        if weight:
            v = u if row_length(self.graph, u) < row_length(self.graph, v) else v
            return mark(&self.gainers, v)
        mark(&self.losers, u)
        return mark(&self.losers, v)

    cdef int retag(self, vertex_t v, int32_t tag) except -1 nogil:
        """A node that gets the tag NONE has no edges left."""
        cdef int32_t former = self.tags[v]
        cdef vertex_t u
        cdef arc_t arc
        if tag == former:
            return 0
        self.tags[v] = tag
        if tag == NONE:
            return self.move(v, NONE)
        mark(&self.gainers, v)
        if former == NONE:
            return 0
        for arc in range(self.graph.first[v], self.graph.last[v]):
            u = self.graph.head[arc]
            if are_joined(v, former, u, self.tags[u], self.points) and not self.joins(v, u):
                mark(&self.losers, u)
                mark(&self.losers, v)
        return self.setting.count(row_length(self.graph, v))

    cdef int weigh(self, vertex_t v, Mass mass) except -1 nogil:
        self.add_mass(self.members.label[v], self.masses[v], -1)
        self.masses[v] = mass
        return self.add_mass(self.members.label[v], mass, 1)

    cdef int repair(self) except -1 nogil:
        cdef Py_ssize_t i, start = 0, count = 0
        cdef vertex_t v
        reserve(&self.ends, &self.ends_capacity, self.losers.marked.size, sizeof(uint64_t))
        while self.losers.marked.size:
            v = take(&self.losers)
            if self.members.label[v] != NONE:
                self.ends[count] = <uint64_t>self.members.label[v] << 32 | <uint32_t>v
                count += 1
        sort_keys(self.ends, count)
        for i in range(1, count + 1):
            if i == count or self.ends[i] >> 32 != self.ends[start] >> 32:
                self.split(self.ends + start, i - start)
                start = i
        for i in range(self.gainers.marked.size):
            v = self.gainers.marked.items[i]
            if self.members.label[v] == NONE and self.tags[v] != NONE:
                self.label_new(v)
        while self.gainers.marked.size:
            self.join_around(take(&self.gainers))
        return 0

    # Labels

    cdef inline bint joins(self, vertex_t u, vertex_t v) noexcept nogil:
        return are_joined(u, self.tags[u], v, self.tags[v], self.points)

    cdef inline int add_mass(self, int32_t label, Mass mass, int sign) except -1 nogil:
        if label != NONE:
            self.totals[label].volume += sign * mass.volume
            self.totals[label].n_core += sign * mass.n_core
            mark(&self.changed, label)
        return 0

    cdef int move(self, vertex_t v, int32_t label) except -1 nogil:
        cdef int32_t former = self.members.label[v]
        self.add_mass(former, self.masses[v], -1)
        self.add_mass(label, self.masses[v], 1)
        set_label(&self.members, v, label)
        return_if_unused(&self.spare, &self.members, former)
        return mark(&self.moved, v)

    cdef int32_t open_label(self) except -1 nogil:
        cdef int32_t label = new_label(&self.spare)
        cdef Py_ssize_t count = grown(self.members.n_labels, label + 1)
        if label >= self.members.n_labels:
            extend(&self.totals, self.members.n_labels, count, sizeof(Mass), 0)
            fit_marks(&self.changed, count)
            fit_labels(&self.members, count)
        return label

    # Splitting

    cdef int split(self, const uint64_t* ends, Py_ssize_t count) except -1 nogil:
        """Separate the pieces of one part. `ends` have its label in the high half."""
        cdef int32_t label = ends[0] >> 32
        cdef Search* known = &self.known
        cdef Search* rival = &self.rival
        cdef Search* behind
        cdef Search* ahead
        cdef Py_ssize_t i, j
        cdef vertex_t v
        self.begin(known, <uint32_t>ends[0])
        for i in range(1, count):
            v = <uint32_t>ends[i]
            if self.members.label[v] != label or self.seen[v] == known.stamp:
                continue
            self.begin(rival, v)
            known.scans = 0
            while True:
                behind, ahead = rival, known
                if self.next_scans(known) < self.next_scans(rival):
                    behind, ahead = known, rival
                if behind.done == behind.found.size:
                    label = self.cut_off(behind, label)
                    known, rival = ahead, behind
                    break
                if self.advance(behind, label, ahead.stamp):
                    for j in range(rival.found.size):
                        self.seen[rival.found.items[j]] = known.stamp
                        append(&known.found, rival.found.items[j])
                    break
        return 0

    cdef int begin(self, Search* search, vertex_t v) except -1 nogil:
        self.n_searches += 1
        self.seen[v] = search.stamp = self.n_searches
        search.found.size = search.done = search.scans = 0
        return append(&search.found, v)

    cdef inline int64_t next_scans(self, const Search* search) noexcept nogil:
        """Its work after one more node, so that it waits before a hub. -1 if it has run out."""
        if search.done == search.found.size:
            return -1
        return search.scans + row_length(self.graph, search.found.items[search.done])

    cdef int advance(self, Search* search, int32_t label, int64_t other) except -1 nogil:
        """Scan one node. Returns whether it touches the search with the other stamp."""
        cdef vertex_t u, v = search.found.items[search.done]
        cdef bint has_met = False
        cdef arc_t arc
        search.scans = self.next_scans(search)
        search.done += 1
        for arc in range(self.graph.first[v], self.graph.last[v]):
            u = self.graph.head[arc]
            if self.members.label[u] == label and self.seen[u] != search.stamp and self.joins(u, v):
                if self.seen[u] == other:
                    has_met = True
                else:
                    self.seen[u] = search.stamp
                    append(&search.found, u)
        self.setting.count(row_length(self.graph, v))
        return has_met

    cdef int32_t cut_off(self, const Search* search, int32_t label) except -1 nogil:
        """Part what the search has found from the rest, and return the label of the rest."""
        cdef int32_t other = self.open_label()
        cdef vertex_t after, v = self.members.first[label]
        cdef weight_t volume = 0
        cdef Py_ssize_t i
        for i in range(search.found.size):
            volume += self.masses[search.found.items[i]].volume
        if volume <= self.totals[label].volume - volume:
            for i in range(search.found.size):
                self.move(search.found.items[i], other)
            return label
        while v != NONE:
            after = self.members.next[v]
            if self.seen[v] != search.stamp:
                self.move(v, other)
            v = after
        return other

    # Joining

    cdef int label_new(self, vertex_t v) except -1 nogil:
        """Give one label to the new nodes that are joined with `v`."""
        cdef int32_t label = self.open_label()
        cdef Search* search = &self.known
        self.begin(search, v)
        while search.done < search.found.size:
            self.move(search.found.items[search.done], label)
            self.advance(search, NONE, NONE)
        return 0

    cdef int join_around(self, vertex_t v) except -1 nogil:
        cdef int32_t kept, lost
        cdef arc_t arc
        for arc in range(self.graph.first[v], self.graph.last[v]):
            kept, lost = self.members.label[self.graph.head[arc]], self.members.label[v]
            if kept != lost and self.joins(v, self.graph.head[arc]):
                if self.totals[kept].volume < self.totals[lost].volume:
                    kept, lost = lost, kept
                while self.members.first[lost] != NONE:
                    self.move(self.members.first[lost], kept)
        return self.setting.count(row_length(self.graph, v))
