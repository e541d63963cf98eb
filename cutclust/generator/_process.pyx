"""The generator's event loop: the initial graph, and then one step after another.

A step may start a split or a merge, which changes the ground truth at once. It then changes edges
and vertices, and at its end the reference clustering takes over each running operation whose two
sides have by now enough edges between them (a merge) or few enough (a split).

All draws are made one by one, so the stream does not depend on where `advance` pauses. After an
exception the process is good for nothing but to be freed.

The model is that of Staudt and Görke (2009), and the method that of Kluge (2011).
"""

cimport cython
from libc.math cimport M_PI, cos, log, log1p, sqrt
from libc.stdint cimport int32_t, int64_t, uint8_t
from libc.stdlib cimport free

from cutclust._native.memory cimport IntList, append, pop, reserve
from cutclust._native.types cimport NONE, vertex_t
from cutclust.generator._journal cimport (
    ADD_EDGE,
    ADD_VERTEX,
    MERGE,
    MERGE_DONE,
    REMOVE_EDGE,
    REMOVE_VERTEX,
    SET_CLUSTER,
    SET_REFERENCE,
    SPLIT,
    SPLIT_DONE,
)
from cutclust.generator._neighbours cimport list_neighbours
from cutclust.generator._planted cimport PlantedGraph
from cutclust.generator._random cimport BitGenerator, below, bits_of, failures, happens, uniform
from cutclust.generator._records cimport (
    Records,
    add_operation,
    add_record,
    free_records,
    take_records,
)
from cutclust.generator._sum_tree cimport SumTree, index_at, set_weight, total, weight_at, widen

import numpy as np

from cutclust._exact.limits import MAX_VERTICES

cdef int32_t MAX_NAMES = MAX_VERTICES


cdef struct Operation:
    int32_t[3] labels    # as the journal has them
    int32_t[2] clusters  # that hold each side; in a merge they are the same
    int32_t[2] sizes     # of the sides
    int64_t n_between    # edges between the sides
    double p_joint       # p_in of the two sides as one cluster
    double second_share  # in a merge, the chance that a new vertex takes the second side
    bint is_touched      # in this step, and so listed in `touched`


cdef struct Role:
    int32_t label        # of the cluster in the ground truth
    int32_t leader       # the cluster whose `operation` this one takes part in, or NONE
    Operation operation


cdef inline bint is_merge(const Operation* operation) noexcept nogil:
    return operation.clusters[0] == operation.clusters[1]


cdef inline int32_t draw_from(const SumTree* tree, BitGenerator* bits) noexcept nogil:
    return index_at(tree, uniform(bits) * total(tree))


@cython.final
cdef class Process:
    cdef object bit_generator
    cdef BitGenerator* bits
    cdef const int64_t[::1] sizes  # of the initial clusters, which hold consecutive vertices
    cdef const double[::1] p_ins
    cdef double p_out, p_chi, p_nu, p_omega, p_mu, theta
    cdef double p_in_mean, p_in_deviation  # the deviation is negative unless new ones are drawn
    cdef int64_t eta, t_max, patience

    cdef PlantedGraph graph
    cdef Role* roles               # per cluster number
    cdef uint8_t* sides            # per vertex number; has a meaning only in a running operation
    cdef Py_ssize_t role_capacity, side_capacity
    cdef SumTree shares            # the clusters' expected sizes, for new vertices
    cdef SumTree idle, splittable  # 1 for each cluster that can start a merge, a split
    cdef IntList touched           # leaders
    cdef IntList around
    cdef int32_t n_labels

    cdef readonly int32_t n_names
    cdef readonly int64_t step     # the last one that is complete, or -1
    cdef Records records

    def __cinit__(self, model, bit_generator):
        self.bit_generator, self.bits = bit_generator, bits_of(bit_generator)
        self.sizes, self.p_ins, self.p_out = model.sizes, model.p_ins, model.p_out
        self.p_chi, self.p_nu, self.p_omega = model.p_chi, model.p_nu, model.p_omega
        self.p_mu, self.theta, self.eta = model.p_mu, model.theta, model.eta
        self.t_max, self.patience = model.t_max, model.patience
        self.p_in_mean = np.clip(model.p_ins.mean(), model.p_ins.min(), model.p_ins.max())
        self.p_in_deviation = (model.p_ins - self.p_in_mean).std() if model.is_gaussian else -1
        self.graph = PlantedGraph(self.p_out)
        self.step = -1

    def __dealloc__(self):
        free_records(&self.records)
        free(self.roles)
        free(self.sides)
        free(self.shares.sums)
        free(self.idle.sums)
        free(self.splittable.sums)
        free(self.touched.items)
        free(self.around.items)

    def advance(self, int64_t n_records, int64_t n_steps):
        """Draw the initial graph, or else whole steps until either count is reached, or t_max.

        Returns (steps, codes, firsts, seconds, cluster operations).
        """
        cdef int64_t last = self.step + min(n_steps, self.t_max - self.step)
        with self.bit_generator.lock, nogil:
            if self.step < 0:
                self.draw_initial_graph()
            else:
                while self.step < last and self.records.size < n_records:
                    self.take_step()
        result = take_records(&self.records)
        if self.step == 0:
            free_records(&self.records)
        return result

    def plant(self, const int32_t[::1] firsts, const int32_t[::1] seconds):
        """Before the first step, take back the edges of the initial graph."""
        cdef Py_ssize_t i
        cdef int32_t cluster, name = 0
        with nogil:
            for cluster in range(self.sizes.shape[0]):
                self.add_cluster(self.p_ins[cluster], self.sizes[cluster])
                self.roles[cluster].label = self.new_label()
                for _ in range(self.sizes[cluster]):
                    self.graph.add_vertex(cluster, name)
                    name += 1
            reserve(&self.sides, &self.side_capacity, name, 1)
            for i in range(firsts.shape[0]):
                self.graph.add_edge(firsts[i], seconds[i])
            for cluster in range(self.sizes.shape[0]):
                self.graph.reweigh(cluster)
                self.review(cluster)

    def labels(self):
        """The rows (names, clusters, reference clusters) of the present vertices."""
        cdef Py_ssize_t i
        cdef vertex_t v
        result = np.empty((3, self.graph.pseudo.members.size), dtype=np.int32)
        cdef int32_t[:, ::1] table = result
        with nogil:
            for i in range(table.shape[1]):
                v = self.graph.pseudo.members.items[i]
                table[0, i] = self.graph.vertices[v].name
                table[1, i] = self.roles[self.graph.vertices[v].cluster].label
                table[2, i] = self.reference_of(v)
        return result

    # The journal

    cdef int record(self, uint8_t code, int32_t first, int32_t second) except -1 nogil:
        return add_record(&self.records, self.step, code, first, second)

    cdef int announce(self, const Operation* operation, bint is_done) except -1 nogil:
        """Record the start or the end of an operation, and its clusters' labels."""
        cdef Py_ssize_t i, side
        cdef const IntList* members
        cdef int code = SPLIT_DONE if is_done else SPLIT
        if is_merge(operation):
            code = MERGE_DONE if is_done else MERGE
        add_operation(&self.records, self.step, code, operation.labels)
        for side in range(1 if is_merge(operation) else 2):
            members = &self.graph.clusters[operation.clusters[side]].members
            for i in range(members.size):
                self.record(
                    SET_REFERENCE if is_done else SET_CLUSTER,
                    self.graph.vertices[members.items[i]].name,
                    self.roles[operation.clusters[side]].label,
                )
        return 0

    # Steps

    cdef int draw_initial_graph(self) except -1 nogil:
        """Skip from one edge to the next along the rows of the upper triangle, in O(n + m)."""
        cdef int32_t cluster, u, start = 0, stop
        cdef double log_inside, log_outside = log1p(-self.p_out)
        cdef int64_t inside, outside = failures(self.bits, log_outside)
        self.step = 0
        for cluster in range(self.sizes.shape[0]):
            for _ in range(self.sizes[cluster]):
                self.record(ADD_VERTEX, cluster, cluster)
            self.n_names += self.sizes[cluster]
        for cluster in range(self.sizes.shape[0]):
            stop = start + self.sizes[cluster]
            log_inside = log1p(-self.p_ins[cluster])
            inside = failures(self.bits, log_inside)
            for u in range(start, stop):
                inside = self.draw_row(u, u + 1, stop, inside, log_inside)
                outside = self.draw_row(u, stop, self.n_names, outside, log_outside)
            start = stop
        return 0

    cdef int64_t draw_row(
        self, int32_t u, int32_t start, int32_t stop, int64_t skip, double log_failure
    ) except -1 nogil:
        """Join `u` to some of start..stop-1, the first after `skip`. Returns the skip left over."""
        cdef int64_t v = start + skip
        while v < stop:
            self.record(ADD_EDGE, u, v)
            v += 1 + failures(self.bits, log_failure)
        return v - stop

    cdef int take_step(self) except -1 nogil:
        cdef int64_t changes, done = 0, fruitless = 0
        self.step += 1
        if happens(self.bits, self.p_omega):
            if happens(self.bits, self.p_mu):
                self.split()
            else:
                self.merge()
        while done < self.eta and fruitless < self.patience:
            if happens(self.bits, self.p_chi):
                changes = self.change_edge()
            elif happens(self.bits, self.p_nu):
                changes = self.add_vertex()
            else:
                changes = self.remove_vertex()
            done += changes
            fruitless = 0 if changes else fruitless + 1
            self.graph.spend()
        while self.touched.size:
            self.finish_if_complete(pop(&self.touched))
        return 0

    # Edges and vertices. Each of these operations returns how many edges it changed.

    cdef int change_edge(self) except -1 nogil:
        cdef vertex_t[2] ends
        cdef int sign = self.graph.draw_change(self.bits, ends)
        if sign == 0:
            return 0
        self.graph.fetch_edge(ends[0], ends[1])
        self.set_edge(ends[0], ends[1], sign)
        if self.graph.vertices[ends[0]].cluster == self.graph.vertices[ends[1]].cluster:
            self.graph.reweigh(self.graph.vertices[ends[0]].cluster)
        return 1

    cdef int set_edge(self, vertex_t u, vertex_t v, int sign) except -1 nogil:
        cdef int32_t leader = self.roles[self.graph.vertices[u].cluster].leader
        if sign > 0:
            self.graph.add_edge(u, v)
        else:
            self.graph.remove_edge(u, v)
        if (
            leader != NONE
            and leader == self.roles[self.graph.vertices[v].cluster].leader
            and self.sides[u] != self.sides[v]
        ):
            self.touch(leader).n_between += sign
        return self.record(
            ADD_EDGE if sign > 0 else REMOVE_EDGE,
            self.graph.vertices[u].name,
            self.graph.vertices[v].name,
        )

    cdef int set_edges(self, vertex_t v, int sign) except -1 nogil:
        """Those from `v` to `around`."""
        cdef Py_ssize_t i
        for i in range(self.around.size):
            self.graph.fetch_edges(v, &self.around, i)
            self.set_edge(v, self.around.items[i], sign)
        return 0

    cdef int64_t add_vertex(self) except -1 nogil:
        cdef int32_t cluster = draw_from(&self.shares, self.bits)
        cdef Operation* operation
        if self.n_names == MAX_NAMES:
            with gil:
                raise OverflowError(f"in step {self.step} the stream runs out of vertex names")
        cdef vertex_t v = self.graph.add_vertex(cluster, self.n_names)
        self.n_names += 1
        reserve(&self.sides, &self.side_capacity, v + 1, 1)
        if self.roles[cluster].leader != NONE:
            operation = self.touch(self.roles[cluster].leader)
            if is_merge(operation):
                self.sides[v] = happens(self.bits, operation.second_share)
            else:
                self.sides[v] = cluster == operation.clusters[1]
            operation.sizes[self.sides[v]] += 1
        self.record(ADD_VERTEX, self.roles[cluster].label, self.reference_of(v))
        self.around.size = 0
        self.draw_neighbours(cluster, True)
        self.draw_neighbours(cluster, False)
        self.set_edges(v, 1)
        self.graph.reweigh(cluster)
        self.review(cluster)
        return self.around.size

    cdef int draw_neighbours(self, int32_t cluster, bint inside) except -1 nogil:
        """Add to `around` the newest vertex's neighbours inside its cluster, or those outside."""
        group = &self.graph.clusters[cluster] if inside else &self.graph.pseudo
        cdef double log_failure = log1p(-group.probability)
        cdef int64_t i = failures(self.bits, log_failure)
        while i < group.members.size - 1:
            if inside or self.graph.vertices[group.members.items[i]].cluster != cluster:
                append(&self.around, group.members.items[i])
            i += 1 + failures(self.bits, log_failure)
        return 0

    cdef int64_t remove_vertex(self) except -1 nogil:
        cdef const IntList* everyone = &self.graph.pseudo.members
        if everyone.size == 0:
            return 0
        cdef vertex_t v = everyone.items[below(self.bits, everyone.size)]
        cdef int32_t cluster = self.graph.vertices[v].cluster
        list_neighbours(&self.graph.vertices[v].neighbours, &self.around)
        self.set_edges(v, -1)
        if self.roles[cluster].leader != NONE:
            self.touch(self.roles[cluster].leader).sizes[self.sides[v]] -= 1
        self.record(REMOVE_VERTEX, self.graph.vertices[v].name, self.graph.vertices[v].name)
        self.graph.remove_vertex(v)
        self.graph.reweigh(cluster)
        self.review(cluster)
        return self.around.size

    cdef int32_t reference_of(self, vertex_t v) noexcept nogil:
        cdef const Role* role = &self.roles[self.graph.vertices[v].cluster]
        if role.leader == NONE:
            return role.label
        cdef const Operation* operation = &self.roles[role.leader].operation
        return operation.labels[self.sides[v] if is_merge(operation) else 0]

    # Clusters

    cdef int32_t add_cluster(self, double p_in, double share) except -1 nogil:
        cdef int32_t cluster = self.graph.add_cluster(p_in)
        reserve(&self.roles, &self.role_capacity, cluster + 1, sizeof(Role))
        widen(&self.shares, cluster + 1)
        widen(&self.idle, cluster + 1)
        widen(&self.splittable, cluster + 1)
        self.roles[cluster].leader = NONE
        set_weight(&self.shares, cluster, share)
        return cluster

    cdef int32_t new_label(self) except -1 nogil:
        if self.n_labels == MAX_NAMES:
            with gil:
                raise OverflowError(f"in step {self.step} the stream runs out of cluster labels")
        self.n_labels += 1
        return self.n_labels - 1

    cdef void review(self, int32_t cluster) noexcept nogil:
        """Note which operations a cluster could start now."""
        cdef bint is_idle = self.roles[cluster].leader == NONE
        set_weight(&self.idle, cluster, is_idle)
        set_weight(
            &self.splittable, cluster, is_idle and self.graph.clusters[cluster].members.size > 1
        )

    cdef double new_p_in(self, double inherited) noexcept nogil:
        """The mean lies in [p_out, 1], so few Gaussian draws fall outside and are repeated."""
        cdef double radius, p_in = inherited if self.p_in_deviation < 0 else -1
        while not self.p_out <= p_in <= 1:
            radius = self.p_in_deviation * sqrt(-2 * log(1 - uniform(self.bits)))
            p_in = self.p_in_mean + radius * cos(2 * M_PI * uniform(self.bits))
        return p_in

    cdef int split(self) except -1 nogil:
        if total(&self.splittable) == 0:
            return 0
        cdef int32_t first = draw_from(&self.splittable, self.bits)
        cdef double p_in = self.graph.clusters[first].probability
        cdef double share = weight_at(&self.shares, first) / 2
        cdef int32_t second = self.add_cluster(self.new_p_in(p_in), share)
        cdef Operation* operation = &self.roles[first].operation
        set_weight(&self.shares, first, share)
        self.graph.clusters[first].probability = self.new_p_in(p_in)
        operation.p_joint = p_in
        operation.n_between = self.graph.halve(first, second, self.bits)
        operation.labels[0] = self.roles[first].label
        operation.labels[1] = self.roles[first].label = self.new_label()
        operation.labels[2] = self.roles[second].label = self.new_label()
        self.take_sides(first, second)
        return self.announce(operation, False)

    cdef int merge(self) except -1 nogil:
        if total(&self.idle) < 2:
            return 0
        cdef int32_t first = draw_from(&self.idle, self.bits)
        set_weight(&self.idle, first, 0)
        cdef int32_t second = draw_from(&self.idle, self.bits)
        if self.graph.clusters[first].members.size < self.graph.clusters[second].members.size:
            first, second = second, first
        cdef Operation* operation = &self.roles[first].operation
        cdef double share = weight_at(&self.shares, first) + weight_at(&self.shares, second)
        operation.second_share = weight_at(&self.shares, second) / share
        set_weight(&self.shares, first, share)
        set_weight(&self.shares, second, 0)
        operation.p_joint = self.new_p_in(
            (self.graph.clusters[first].probability + self.graph.clusters[second].probability) / 2
        )
        operation.labels[0], operation.labels[1] = self.roles[first].label, self.roles[second].label
        operation.labels[2] = self.roles[first].label = self.new_label()
        self.take_sides(first, second)
        operation.clusters[1] = first
        self.graph.clusters[first].probability = operation.p_joint
        operation.n_between = self.graph.absorb(first, second)
        return self.announce(operation, False)

    cdef int take_sides(self, int32_t first, int32_t second) except -1 nogil:
        """Bind two clusters to the operation of the first."""
        cdef Operation* operation = &self.roles[first].operation
        cdef const IntList* members
        cdef Py_ssize_t i, side
        operation.clusters[0], operation.clusters[1] = first, second
        for side in range(2):
            members = &self.graph.clusters[operation.clusters[side]].members
            operation.sizes[side] = members.size
            for i in range(members.size):
                self.sides[members.items[i]] = side
            self.roles[operation.clusters[side]].leader = first
            self.review(operation.clusters[side])
        operation.is_touched = False
        self.touch(first)
        return 0

    cdef Operation* touch(self, int32_t leader) except NULL nogil:
        """A running operation, which will be tested at the end of the step."""
        cdef Operation* operation = &self.roles[leader].operation
        if not operation.is_touched:
            operation.is_touched = True
            append(&self.touched, leader)
        return operation

    cdef int finish_if_complete(self, int32_t leader) except -1 nogil:
        cdef Operation* operation = &self.roles[leader].operation
        cdef double pairs = <double>operation.sizes[0] * operation.sizes[1]
        cdef double apart = pairs * self.p_out, joint = pairs * operation.p_joint
        cdef Py_ssize_t side
        operation.is_touched = False
        if is_merge(operation):
            if operation.n_between < self.theta * joint + (1 - self.theta) * apart:
                return 0
        elif operation.n_between > self.theta * apart + (1 - self.theta) * joint:
            return 0
        for side in range(2):
            self.roles[operation.clusters[side]].leader = NONE
            self.review(operation.clusters[side])
        return self.announce(operation, True)
