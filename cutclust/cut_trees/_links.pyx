"""A rooted forest under edit. An edge goes by the name of its lower end."""

cimport cython
from libc.stdlib cimport free

from cutclust._native.memory cimport append, pop, resize
from cutclust._native.ranks cimport outranks
from cutclust._native.types cimport NONE


@cython.final
cdef class LinkedTree:
    def __dealloc__(self):
        free(self.links)
        free(self.noted.items)
        free(self.path.items)
        free(self.other_half.items)
        free(self.reached.items)

    cdef int fit(self, Py_ssize_t n_slots) except -1 nogil:
        cdef Py_ssize_t v
        if n_slots > self.n_slots:
            resize(&self.links, n_slots, sizeof(Link))
            for v in range(self.n_slots, n_slots):
                self.links[v] = Link(0, 0, 0, NONE, NONE, NONE, NONE, NONE, 0, False)
            self.n_slots = n_slots
        return 0

    cdef int attach(self, vertex_t v, vertex_t parent, weight_t weight) except -1 nogil:
        """Set the edge above `v`; the parent NONE removes it."""
        cdef Link* links = self.links
        cdef Link* link = &links[v]
        if not link.is_noted:
            append(&self.noted, v)
            link.is_noted, link.former_parent, link.former_weight = True, link.parent, link.weight
        link.weight = weight
        if parent == link.parent:
            return 0
        if link.parent != NONE:
            links[link.parent].n_children -= 1
            if link.previous == NONE:
                links[link.parent].child = link.next
            else:
                links[link.previous].next = link.next
            if link.next != NONE:
                links[link.next].previous = link.previous
        link.parent = parent
        if parent != NONE:
            links[parent].n_children += 1
            link.previous, link.next = NONE, links[parent].child
            if link.next != NONE:
                links[link.next].previous = v
            links[parent].child = v
        return 0

    cdef int find_path(self, vertex_t u, vertex_t v) except -1 nogil:
        """List the edges from `u` to `v` in `path`, in this order.

        Both ends climb in turn, so the cost is that of the path. Without one, `path` is empty.
        """
        cdef Link* links = self.links
        cdef vertex_t meeting = NONE
        cdef vertex_t[2] ends = [u, v]
        cdef IntList* halves[2]
        cdef int turn = 0
        halves[0], halves[1] = &self.path, &self.other_half
        self.path.size = self.other_half.size = 0
        self.n_walks += 1
        while ends[0] != NONE or ends[1] != NONE:
            if ends[turn] != NONE:
                if links[ends[turn]].seen == self.n_walks:
                    meeting = ends[turn]
                    break
                links[ends[turn]].seen = self.n_walks
                append(halves[turn], ends[turn])
                ends[turn] = links[ends[turn]].parent
            turn = 1 - turn
        if meeting == NONE:
            self.path.size = 0
            return 0
        while pop(halves[1 - turn]) != meeting:
            pass
        while self.other_half.size:
            append(&self.path, pop(&self.other_half))
        return 0

    cdef int spread(self, vertex_t start, vertex_t barred, Threshold threshold) except -1 nogil:
        """List in `reached` what `start` reaches over edges above `threshold`, `barred` aside."""
        cdef Link* links = self.links
        cdef Py_ssize_t i = 0
        cdef vertex_t v, other
        self.n_walks += 1
        self.reached.size = 0
        links[start].seen = self.n_walks
        append(&self.reached, start)
        while i < self.reached.size:
            v = self.reached.items[i]
            i += 1
            other = links[v].parent
            if other != NONE and v != barred and outranks(links[v].weight, v, threshold):
                if links[other].seen != self.n_walks:
                    links[other].seen = self.n_walks
                    append(&self.reached, other)
            other = links[v].child
            while other != NONE:
                if other != barred and outranks(links[other].weight, other, threshold):
                    if links[other].seen != self.n_walks:
                        links[other].seen = self.n_walks
                        append(&self.reached, other)
                other = links[other].next
        return 0
