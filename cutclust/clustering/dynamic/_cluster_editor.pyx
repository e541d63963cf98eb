"""The partitions of a method, by name: their changes, their ids and their members."""

from libc.stdint cimport int64_t

from cutclust._native.types cimport NONE, vertex_t
from cutclust.clustering.dynamic._clusters cimport Clusters
from cutclust.clustering.dynamic._method cimport Method
from cutclust.editing._applier cimport Applier, Edit
from cutclust.editing._graph_editor cimport GraphEditor

import numpy as np

from cutclust.clustering.dynamic.change import Change, LevelChange
from cutclust.partition._numbering import number_parts


cdef class ClusterEditor(GraphEditor):
    cdef readonly Method method
    cdef object no_change

    def __cinit__(self, csr, tuning, Method method not None):
        self.method = method
        self.start(csr, tuning, method)
        for clusters in method.partitions:
            self.number_afresh(clusters)

    cdef int adopt(self, Applier applier, tuning) except -1:
        self.no_change = Change(tuple([LevelChange(alpha) for alpha in tuning.alphas]))
        return GraphEditor.adopt(self, applier, tuning)

    cdef carry_out(self, const Edit* edits, Py_ssize_t count, bint batch, tuning, place):
        self.method.meet(self.slots)
        return GraphEditor.carry_out(self, edits, count, batch, tuning, place)

    cdef number_afresh(self, Clusters clusters):
        """Number a new level's clusters by their first vertex."""
        order = self.order()
        labels, _ = number_parts(owners_in(clusters, order), self.graph.n_slots)
        clusters.number(order, labels.astype(np.int64))

    cdef report(self):
        cdef Clusters clusters
        cdef list changes = None
        cdef Py_ssize_t i = 0
        for clusters in self.method.partitions:
            parts = clusters.report(self.slots.names) if clusters.noted.size else None
            if parts is not None:
                if changes is None:
                    changes = list(self.no_change.levels)
                changes[i] = LevelChange(changes[i].alpha, *parts)
            i += 1
        return self.no_change if changes is None else Change(tuple(changes))

    # Levels. `tuning` is the present one with that level added, replaced or removed.

    def add_level(self, tuning, Py_ssize_t index):
        with self:
            self.insert_level(index, tuning.alphas[index], tuning.rates[index])
            try:
                self.number_afresh(self.partition(index))
            except BaseException:
                self.method.delete_level(index)
                raise
            self.adopt(self.applier, tuning)

    def replace_level(self, tuning):
        """For an editor of one level. Ids follow the overlaps, as in an edit."""
        cdef Py_ssize_t index
        cdef Clusters old
        cdef Clusters new
        with self:
            index = tuning.alphas[0] < self.tuning.alphas[0]
            self.insert_level(index, tuning.alphas[0], tuning.rates[0])
            old = self.partition(1 - index)
            new = self.partition(index)
            try:
                old.fit(self.graph.n_slots)
                new.fit(old.n_slots)
                old.become(new.owner)
                old.commit(self.graph.birth)
            except BaseException:
                self.applier.is_behind = True
                self.method.delete_level(index)
                raise
            self.method.delete_level(1 - index)
            self.method.use_partition(0, old)
            self.adopt(self.applier, tuning)
            return self.report()

    def remove_level(self, tuning, Py_ssize_t index):
        with self:
            self.method.delete_level(index)
            self.adopt(self.applier, tuning)

    cdef insert_level(self, Py_ssize_t index, alpha, rate):
        self.is_busy = True
        try:
            self.method.insert_level(index, alpha, rate)
        finally:
            self.is_busy = False

    # Reading. Arrays follow `vertices`.

    cdef Clusters partition(self, Py_ssize_t level):
        if not 0 <= level < len(self.method.partitions):
            raise IndexError(f"there is no level {level}")
        return self.method.partitions[level]

    def owners(self, Py_ssize_t level):
        """The position of each vertex's representative."""
        with self:
            return self.owners_among(self.partition(level))

    def owners_among(self, Clusters clusters not None):
        """The same for other clusters that the method keeps."""
        with self:
            order = self.order()
            return self.positions(order)[owners_in(clusters, order)]

    def ids(self, Py_ssize_t level):
        """Each vertex's cluster id, and the next id that will be given out."""
        cdef const vertex_t[::1] order
        cdef int64_t[::1] ids
        cdef Clusters clusters
        cdef Py_ssize_t i
        with self:
            order = self.order()
            ids = np.empty(order.shape[0], dtype=np.int64)
            clusters = self.partition(level)
            for i in range(order.shape[0]):
                ids[i] = clusters.id_of(order[i])
            return np.asarray(ids), clusters.next_id

    def set_ids(self, Py_ssize_t level, ids, int64_t next_id):
        """Take over what `ids` gave for an equal editor."""
        cdef Clusters clusters
        with self:
            order = self.order()
            clusters = self.partition(level)
            labels, _ = number_parts(owners_in(clusters, order), self.graph.n_slots)
            distinct, keys = np.unique(ids, return_inverse=True)
            if not np.array_equal(labels, number_parts(keys.astype(np.int32), len(distinct))[0]):
                raise ValueError("the saved cluster ids do not fit the clusters of the saved graph")
            clusters.number(order, ids)
            clusters.next_id = clusters.first_new_id = next_id

    def method_state(self):
        with self:
            return self.method.state(self.order())

    def cluster_of(self, name, Py_ssize_t level):
        cdef vertex_t slot = self.existing(name)
        return self.partition(level).id_of(slot)

    def members(self, name, Py_ssize_t level):
        cdef vertex_t v
        cdef Clusters clusters
        with self:
            v = self.existing(name)
            clusters = self.partition(level)
            members = []
            v = clusters.owner[v]
            while v != NONE:
                members.append(self.slots.names[v])
                v = clusters.members[v].next
            return members

    def size_among(self, name, Clusters clusters not None):
        cdef vertex_t slot = self.existing(name)
        return clusters.clusters[clusters.owner[slot]].size

    def n_clusters(self, Py_ssize_t level):
        self.check()
        return self.partition(level).count


cdef owners_in(Clusters clusters, const vertex_t[::1] order):
    cdef vertex_t[::1] owners = np.empty(order.shape[0], dtype=np.int32)
    cdef Py_ssize_t i
    for i in range(order.shape[0]):
        owners[i] = clusters.owner[order[i]]
    return np.asarray(owners)
