"""The default method: levels of stored flows over one graph, repaired from fine to coarse."""

cimport cython
from libc.stdint cimport INT64_MAX, int32_t
from libc.stdlib cimport free

from cutclust._core cimport Work
from cutclust._native.debug cimport CHECKS
from cutclust._native.memory cimport reserve
from cutclust._native.types cimport vertex_t, weight_t
from cutclust.clustering.dynamic._clusters cimport Clusters
from cutclust.clustering.dynamic._invariants cimport check_level
from cutclust.clustering.dynamic._level cimport Level
from cutclust.editing._graph cimport EditableGraph


@cython.final
cdef class Certificates(Method):
    def __cinit__(self):
        self.solver = Solver()
        self.levels = []

    def __dealloc__(self):
        free(self.borrowed)

    cdef int adopt(self, EditableGraph graph, tuning) except -1:
        cdef Level level
        self.graph = graph
        if not self.levels:
            self.levels = [Level(graph, self.solver) for _ in tuning.rates]
        for level, rate in zip(self.levels, tuning.rates, strict=True):
            level.scale, level.room = rate.scale, rate.exact
        return self.link()

    cdef int link(self) except -1:
        cdef Level level, finer = None
        reserve(&self.borrowed, &self.capacity, len(self.levels) + 1, sizeof(void*))
        self.n_levels = 0
        for level in self.levels:
            level.graph = level.mender.graph = self.graph
            level.finer, finer = finer, level
            self.borrowed[self.n_levels] = <void*>level
            self.n_levels += 1
        self.partitions = [(<Level>each).clusters for each in self.levels]
        return 0

    cdef int add_vertex(self, vertex_t v) except -1 nogil:
        cdef Py_ssize_t i
        for i in range(self.n_levels):
            (<Level>self.borrowed[i]).add_vertex(v)
        return 0

    cdef int remove_vertex(self, vertex_t v) except -1 nogil:
        cdef Py_ssize_t i
        for i in range(self.n_levels):
            (<Level>self.borrowed[i]).remove_vertex(v)
        return 0

    cdef int change_edge(
        self, vertex_t u, vertex_t v, int32_t edge, weight_t former, weight_t weight
    ) except -1 nogil:
        cdef Py_ssize_t i
        for i in range(self.n_levels):
            if weight > former:
                (<Level>self.borrowed[i]).raise_edge(u, v, edge, weight - former)
            else:
                (<Level>self.borrowed[i]).lower_edge(u, v, edge, former - weight, weight)
        return 0

    cdef int forget(self) except -1 nogil:
        self.solver.recover()
        self.is_afresh = True
        return 0

    cdef int repair(self) except -1 nogil:
        cdef Py_ssize_t i
        for i in range(self.n_levels):
            if self.is_afresh:
                (<Level>self.borrowed[i]).rebuild()
            else:
                (<Level>self.borrowed[i]).repair((<Level>self.borrowed[i]).patience())
        self.is_afresh = False
        return 0

    cdef int check(self) except -1 nogil:
        cdef Py_ssize_t i
        for i in range(self.n_levels if CHECKS else 0):
            check_level(<Level>self.borrowed[i])
        return 0

    cdef Work* work(self) noexcept nogil:
        return &self.solver.work

    cdef int insert_level(self, Py_ssize_t index, alpha, rate) except -1:
        """The finer neighbour bounds the new level, and the coarser one lends it flows."""
        cdef Level level = Level(self.graph, self.solver), coarser = None
        level.scale, level.room = rate.scale, rate.exact
        if index > 0:
            level.finer = self.levels[index - 1]
        if index < len(self.levels):
            coarser = self.levels[index]
            factor, rest = divmod(level.scale, coarser.scale)
            if rest or level.room < factor * <object>coarser.room:
                coarser = None
        reserve(&self.borrowed, &self.capacity, len(self.levels) + 2, sizeof(void*))
        try:
            with nogil:
                level.forget()
                if coarser is not None:
                    coarser.fit()
                    level.inherit(coarser)
                level.repair(INT64_MAX)
        finally:
            self.solver.recover()
        self.levels.insert(index, level)
        return self.link()

    cdef int delete_level(self, Py_ssize_t index) except -1:
        del self.levels[index]
        return self.link()

    cdef int use_partition(self, Py_ssize_t index, Clusters clusters) except -1:
        cdef Level level = self.levels[index]
        level.clusters = level.mender.clusters = clusters
        return self.link()
