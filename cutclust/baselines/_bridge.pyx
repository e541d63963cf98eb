"""A `Method` that logs the edits, and in `repair` hands them to an algorithm written in Python.

The papers take one edit at a time, but by `repair` the graph may have had many. So the algorithm
works on a copy, which it edits as it goes.
"""

cimport cython
from libc.stdint cimport int32_t
from libc.stdlib cimport free

from cutclust._core cimport Work
from cutclust._native.memory cimport reserve
from cutclust._native.types cimport vertex_t, weight_t
from cutclust.baselines._cuts cimport Level, Workspace
from cutclust.clustering.dynamic._clusters cimport Clusters
from cutclust.clustering.dynamic._method cimport Method
from cutclust.editing._graph cimport EditableGraph


cdef struct Logged:
    # See `Edit` in algorithm.py.
    vertex_t u
    vertex_t v
    weight_t former
    weight_t weight


@cython.final
cdef class Bridge(Method):
    cdef Workspace space
    cdef list levels          # shared with the algorithm
    cdef object algorithm
    cdef object saved         # until the first repair
    cdef object tuning
    cdef bint is_lost         # the copy must be made afresh
    cdef Logged* log
    cdef Py_ssize_t n_logged
    cdef Py_ssize_t log_capacity

    def __cinit__(self, algorithm, saved):
        self.space, self.levels, self.saved = Workspace(), [], saved
        self.algorithm = algorithm(self.space, self.levels)

    def __dealloc__(self):
        free(self.log)

    cdef int adopt(self, EditableGraph graph, tuning) except -1:
        cdef Level level
        self.graph, self.tuning = graph, tuning
        if not self.levels:
            self.levels.extend([Level(self.space) for _ in tuning.rates])
        for level, alpha, rate in zip(self.levels, tuning.alphas, tuning.rates, strict=True):
            level.tune(tuning.in_steps(alpha), rate)
        return self.link()

    cdef int link(self) except -1:
        self.partitions = [(<Level>level).clusters for level in self.levels]
        return 0

    cdef int note(self, Logged edit) except -1 nogil:
        reserve(&self.log, &self.log_capacity, self.n_logged + 1, sizeof(Logged))
        self.log[self.n_logged] = edit
        self.n_logged += 1
        return 0

    cdef int add_vertex(self, vertex_t v) except -1 nogil:
        return self.note(Logged(v, v, 0, 1))

    cdef int remove_vertex(self, vertex_t v) except -1 nogil:
        return self.note(Logged(v, v, 1, 0))

    cdef int change_edge(
        self, vertex_t u, vertex_t v, int32_t edge, weight_t former, weight_t weight
    ) except -1 nogil:
        return self.note(Logged(u, v, former, weight))

    cdef int forget(self) except -1 nogil:
        self.is_lost = True
        return 0

    cdef int repair(self) except -1 nogil:
        if self.is_lost or self.n_logged:
            with gil:
                self.catch_up()
        return 0

    cdef int catch_up(self) except -1:
        cdef Logged edit
        cdef Clusters clusters
        cdef list edits = [
            (edit.u, edit.v, edit.former, edit.weight) for edit in self.log[:self.n_logged]
        ]
        self.n_logged = 0
        if self.is_lost:
            self.space.recover()
            self.space.graph = self.graph.with_weights(lambda weights: weights)
        self.space.fit(self.graph.n_slots)
        for clusters in self.partitions:
            clusters.fit(self.graph.n_slots)
        if not self.is_lost:
            self.algorithm.update(edits)
        elif self.saved is None:
            self.algorithm.start()
        else:
            self.algorithm.restore(self.saved)
        self.is_lost, self.saved = False, None
        for clusters in self.partitions:
            clusters.commit(self.graph.birth)
        return 0

    cdef Work* work(self) noexcept nogil:
        return &self.space.solver.work

    cdef int insert_level(self, Py_ssize_t index, alpha, rate) except -1:
        cdef Level level = Level(self.space)
        level.tune(self.tuning.in_steps(alpha), rate)
        level.clusters.fit(self.graph.n_slots)
        try:
            self.algorithm.fill(level, index)
        finally:
            self.space.recover()
        level.clusters.commit(self.graph.birth)
        self.levels.insert(index, level)
        return self.link()

    cdef int delete_level(self, Py_ssize_t index) except -1:
        del self.levels[index]
        return self.link()

    cdef int use_partition(self, Py_ssize_t index, Clusters clusters) except -1:
        (<Level>self.levels[index]).clusters = clusters
        return self.link()

    def state(self, order):
        return self.algorithm.state(order)
