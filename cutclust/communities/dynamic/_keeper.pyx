"""The method behind `DynamicCommunities`: a sharpened graph, its cut clustering and the stages."""

cimport cython
from libc.stdint cimport int32_t, int64_t, uint64_t
from libc.stdlib cimport free

from cutclust._core cimport Work
from cutclust._exact.octaves cimport quarter_octave
from cutclust._native.memory cimport extend
from cutclust._native.types cimport NONE, vertex_t, weight_t
from cutclust.clustering.dynamic._certificates cimport Certificates
from cutclust.clustering.dynamic._clusters cimport Clusters
from cutclust.clustering.dynamic._method cimport Method
from cutclust.communities._rules cimport N_ADOPTIONS, N_BALLOTS, N_LATE_BALLOTS, N_MERGES, Scale
from cutclust.communities.dynamic._ballot cimport Ballot
from cutclust.communities.dynamic._members cimport grown
from cutclust.communities.dynamic._outcome cimport Outcome
from cutclust.communities.dynamic._overlaps cimport Overlaps
from cutclust.communities.dynamic._seeds cimport Seeds
from cutclust.communities.dynamic._stage cimport Setting, Stage
from cutclust.editing._graph cimport EditableGraph
from cutclust.editing._slots cimport Slots
from cutclust.graph._name_keys cimport key_of

from cutclust._exact.octaves import eighths, shares
from cutclust.communities.dynamic._joiner import Joiner


@cython.final
cdef class Keeper(Method):
    """It has one level, and a second only in the middle of a change of α."""

    cdef int64_t min_core
    cdef const int64_t[::1] shares
    cdef const uint64_t[::1] eighths
    cdef uint64_t* keys           # per slot
    cdef Py_ssize_t n_keys
    cdef object tuning

    cdef Overlaps overlaps        # None until the next repair starts from nothing
    cdef Certificates cut
    cdef list chains              # per level, its first and last stage
    cdef Seeds first              # of level 0

    def __cinit__(self, names, min_core, resolution):
        cdef Py_ssize_t v
        self.min_core, self.shares = min(min_core, 2 ** 62), shares(resolution)
        self.cut, self.partitions, self.chains = Certificates(), [Clusters()], []
        self.fit_keys(len(names))
        for v, name in enumerate(names):
            self.keys[v] = key_of(name)

    def __dealloc__(self):
        free(self.keys)

    @property
    def cores(self):
        """The clusters of the sharpened graph."""
        return self.cut.partitions[0]

    cdef int fit_keys(self, Py_ssize_t count) except -1:
        if count > self.n_keys:
            count = grown(self.n_keys, count)
            extend(&self.keys, self.n_keys, count, sizeof(uint64_t), 0)
            self.n_keys = count
            if self.first is not None:
                self.first.setting.keys = self.keys
        return 0

    cdef int meet(self, Slots slots) except -1:
        cdef Py_ssize_t i
        cdef vertex_t v
        self.fit_keys(len(slots.names))
        for i in range(slots.in_doubt.size):
            v = slots.in_doubt.items[i]
            if v >= self.graph.n_slots or self.graph.birth[v] == NONE:
                self.keys[v] = key_of(slots.names[v])
        return 0

    cdef int adopt(self, EditableGraph graph, tuning) except -1:
        if graph is not self.graph:
            self.overlaps, self.eighths = None, eighths(tuning.grid.resolution)
        self.graph, self.tuning = graph, tuning
        return 0 if self.overlaps is None else self.cut.adopt(self.overlaps.sharp, tuning)

    cdef int add_vertex(self, vertex_t v) except -1 nogil:
        if self.graph.n_slots > self.first.setting.n_slots:
            self.first.setting.fit()
            self.first.fit()
        return self.overlaps.copy_birth(v)

    cdef int remove_vertex(self, vertex_t v) except -1 nogil:
        return self.overlaps.copy_birth(v)

    cdef int change_edge(
        self, vertex_t u, vertex_t v, int32_t edge, weight_t former, weight_t weight
    ) except -1 nogil:
        self.overlaps.change_edge(u, v, edge, former, weight)
        return self.first.change_edge(u, v, former, weight)

    cdef int forget(self) except -1 nogil:
        with gil:
            self.overlaps = None
        return 0

    cdef int repair(self) except -1 nogil:
        cdef int step = self.total_step()
        if self.overlaps is None:
            with gil:
                return self.rebuild()
        cdef bint is_rescaled = step != self.first.setting.scale.total_step
        self.first.setting.scale.total_step = step
        self.cut.repair()
        return self.first.repair(is_rescaled)

    cdef int total_step(self) noexcept nogil:
        return quarter_octave(&self.eighths[0], 2 * self.graph.total)

    cdef int rebuild(self) except -1:
        cdef Overlaps overlaps = Overlaps(self.graph, self.cut)
        self.first, self.chains = None, []
        overlaps.eighths = &self.eighths[0]
        with nogil:
            overlaps.measure()
        self.cut.adopt(overlaps.sharp, self.tuning)
        with nogil:
            self.cut.forget()
            self.cut.repair()
        self.chains = [self.new_chain(self.cut.partitions[0], self.partitions[0])]
        self.first, self.overlaps = self.chains[0][0], overlaps
        return 0

    cdef tuple new_chain(self, Clusters cut, Clusters communities):
        """The first and the last stage, with `communities` brought up to date."""
        cdef Setting setting = Setting()
        setting.graph, setting.keys, setting.work = self.graph, self.keys, self.cut.work()
        setting.scale = Scale(&self.eighths[0], &self.shares[0], self.total_step())
        last = Outcome(setting, None, communities)
        cdef Stage stage = Joiner(setting, last, True, N_ADOPTIONS)
        for number in reversed(range(N_LATE_BALLOTS)):
            stage = Ballot(setting, stage, number)
        stage = Joiner(setting, stage, False, N_MERGES)
        for number in reversed(range(N_BALLOTS)):
            stage = Ballot(setting, stage, number)
        stage = Seeds(setting, stage, cut, self.min_core)
        cut.fit(self.graph.n_slots)
        with nogil:
            setting.fit()
            stage.fit()
            stage.repair(False)
        return stage, last

    cdef int check(self) except -1 nogil:
        return self.cut.check()

    cdef Work* work(self) noexcept nogil:
        return self.cut.work()

    cdef int insert_level(self, Py_ssize_t index, alpha, rate) except -1:
        cdef Clusters communities = Clusters()
        self.overlaps.fit_slots()
        self.cut.insert_level(index, alpha, rate)
        try:
            chain = self.new_chain(self.cut.partitions[index], communities)
        except BaseException:
            self.cut.delete_level(index)
            raise
        self.chains.insert(index, chain)
        self.partitions.insert(index, communities)
        return 0

    cdef int delete_level(self, Py_ssize_t index) except -1:
        del self.chains[index], self.partitions[index]
        self.first = self.chains[0][0]
        return self.cut.delete_level(index)

    cdef int use_partition(self, Py_ssize_t index, Clusters clusters) except -1:
        cdef Outcome last = self.chains[index][1]
        self.partitions[index] = last.clusters = clusters
        return 0
