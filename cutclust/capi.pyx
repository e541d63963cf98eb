"""The checks behind ``capi.pxd``. A handle is a reference to one of the objects below."""

cimport cython
from cpython.ref cimport Py_DECREF, Py_INCREF
from libc.stdint cimport INT32_MAX, INT64_MAX
from libc.stdlib cimport free

from cutclust._native.memory cimport resize
from cutclust._native.types cimport NONE
from cutclust.clustering.dynamic._certificates cimport Certificates
from cutclust.clustering.dynamic._clusters cimport Clusters
from cutclust.editing._applier cimport (
    ACCEPTED,
    TOO_HEAVY,
    TOO_LITTLE_WEIGHT,
    UNKNOWN_EDGE,
    UNKNOWN_VERTEX,
    Edit,
)
from cutclust.editing._editor cimport explain
from cutclust.editing._graph cimport EditableGraph
from cutclust.editing._graph_applier cimport GraphApplier
from cutclust.events._kinds cimport ADD_VERTEX, EDGE, REMOVE_VERTEX
from cutclust.flow._push cimport SINK_SIDE, SOURCE_SIDE
from cutclust.flow._solver cimport MaxFlow
from cutclust.generator cimport _shuffle
from cutclust.generator._random cimport BitGenerator, bits_of

from fractions import Fraction

import numpy as np

from cutclust._exact.grid import Grid
from cutclust._exact.rates import Rate
from cutclust._exact.tuning import Tuning


cdef inline int require(bint condition, const char* message) except -1 nogil:
    if not condition:
        with gil:
            raise ValueError(message.decode())
    return 0


cdef inline int require_below(int64_t number, int64_t limit, const char* what) except -1 nogil:
    if not 0 <= number < limit:
        with gil:
            raise ValueError(f"{what.decode()} {number} is outside 0..{limit - 1}")
    return 0


cdef inline void* held(void* handle) except NULL nogil:
    require(handle != NULL, "the handle is NULL")
    return handle


cdef void* handle_of(object state) noexcept:
    Py_INCREF(state)
    return <void*>state


cdef void let_go(void* handle) noexcept with gil:
    if handle != NULL:
        Py_DECREF(<object>handle)


# Maximum flow


@cython.final
cdef class FlowState:
    cdef MaxFlow solver
    cdef int32_t[::1] places  # per arc of the caller, the solver's; NONE for a loop

    cdef int solve(self) except -1 nogil:
        self.solver.solve()
        if self.solver.value() == INT64_MAX:
            with gil:
                raise OverflowError("the flow is unbounded, or reaches 2**63 - 1")
        return 0


cdef Flow* flow_new(
    int32_t n_vertices, Py_ssize_t n_arcs, const int32_t* tails, const int32_t* heads,
    const int64_t* capacities, int32_t source, int32_t sink,
) except NULL nogil:
    cdef Py_ssize_t i
    require_below(n_vertices, INT32_MAX - 1, "the number of vertices")
    require_below(n_arcs, INT32_MAX // 2, "the number of arcs")
    require(n_arcs == 0 or (tails != NULL and heads != NULL and capacities != NULL), "NULL array")
    require_below(source, n_vertices, "the source")
    require_below(sink, n_vertices, "the sink")
    require(source != sink, "source and sink must be different vertices")
    for i in range(n_arcs):
        require_below(tails[i], n_vertices, "vertex")
        require_below(heads[i], n_vertices, "vertex")
        require(capacities[i] >= 0, "a capacity must not be negative")
    with gil:
        return <Flow*>new_flow(n_vertices, n_arcs, tails, heads, capacities, source, sink)


cdef void* new_flow(
    int32_t n_vertices, Py_ssize_t n_arcs, const int32_t* tails, const int32_t* heads,
    const int64_t* capacities, int32_t source, int32_t sink,
) except NULL:
    cdef FlowState state = FlowState()
    cdef int32_t[:, ::1] kept = np.empty((3, n_arcs + 1), dtype=np.int32)
    cdef int64_t[::1] amounts = np.empty(n_arcs + 1, dtype=np.int64)
    cdef Py_ssize_t i, count = 0
    state.solver, state.places = MaxFlow(), np.full(n_arcs, NONE, dtype=np.int32)
    with nogil:
        for i in range(n_arcs):
            if tails[i] != heads[i]:
                kept[0, count], kept[1, count], amounts[count] = tails[i], heads[i], capacities[i]
                state.places[i] = count
                count += 1
        state.solver.build(
            n_vertices, count, &kept[0, 0], &kept[1, 0], &amounts[0], NULL, &kept[2, 0]
        )
        state.solver.set_terminal(source, SOURCE_SIDE)
        state.solver.set_terminal(sink, SINK_SIDE)
        for i in range(n_arcs):
            if state.places[i] != NONE:
                state.places[i] = kept[2, state.places[i]]
    return handle_of(state)


cdef void flow_free(Flow* flow) noexcept nogil:
    let_go(flow)


cdef inline int32_t place_of(Flow* flow, Py_ssize_t arc) except -2 nogil:
    held(flow)
    require_below(arc, (<FlowState>flow).places.shape[0], "arc")
    return (<FlowState>flow).places[arc]


cdef int flow_set_capacity(Flow* flow, Py_ssize_t arc, int64_t capacity) except -1 nogil:
    cdef int32_t place = place_of(flow, arc)
    require(capacity >= 0, "a capacity must not be negative")
    return 0 if place == NONE else (<FlowState>flow).solver.set_capacity(place, capacity)


cdef int64_t flow_value(Flow* flow) except -1 nogil:
    held(flow)
    (<FlowState>flow).solve()
    return (<FlowState>flow).solver.value()


cdef int flow_on_source_side(Flow* flow, int32_t vertex) except -1 nogil:
    flow_value(flow)
    require_below(vertex, (<FlowState>flow).solver.n_vertices, "vertex")
    return (<FlowState>flow).solver.on_source_side(vertex)


cdef int64_t flow_on_arc(Flow* flow, Py_ssize_t arc) except -1 nogil:
    cdef int32_t place = place_of(flow, arc)
    flow_value(flow)
    return 0 if place == NONE else (<FlowState>flow).solver.flow_on(place)


# Dynamic clustering


@cython.final
cdef class ClusteringState:
    cdef GraphApplier applier
    cdef Clusters clusters

    cdef int check(self) except -1 nogil:
        if self.applier.is_behind:
            with gil:
                raise RuntimeError("an edit of this clustering was cut short; it can only be freed")
        return 0

    cdef int apply(self, const Edit* edits, Py_ssize_t count) except -1 nogil:
        cdef Py_ssize_t i, row = 0, n_slots = 0
        self.check()
        for i in range(count):
            require_below(edits[i].u, INT32_MAX - 2, "vertex")
            require_below(edits[i].v, INT32_MAX - 2, "vertex")
            if not -(1LL << 61) <= edits[i].amount <= 1LL << 61:
                return refuse(TOO_HEAVY, edits[i])
            n_slots = max(n_slots, edits[i].u + 1, edits[i].v + 1)
        self.applier.fit(n_slots)
        cdef int verdict = self.applier.try_out(edits, count, True, &row)
        if verdict != ACCEPTED:
            return refuse(verdict, self.applier.refused)
        self.applier.finish(edits, count, True)
        self.applier.close_log()
        self.clusters.skip_report()
        self.applier.is_behind = False
        return 0


cdef int refuse(int verdict, Edit edit) except -1 with gil:
    if verdict == UNKNOWN_EDGE:  # this interface knows only changes of weight
        verdict = TOO_LITTLE_WEIGHT
    error = explain(verdict, edit.u, edit.v, edit.amount, "")
    raise OverflowError(str(error)) if verdict == TOO_HEAVY else error


cdef Clustering* clustering_new(
    int32_t n_vertices, Py_ssize_t n_edges, const int32_t* tails, const int32_t* heads,
    const int64_t* weights, int64_t numerator, int64_t denominator,
) except NULL nogil:
    cdef Py_ssize_t i
    cdef Clustering* clustering
    cdef bint is_built = False
    require_below(n_vertices, INT32_MAX - 2, "the number of vertices")
    require_below(numerator, 1LL << 60, "alpha's numerator")
    require(0 < denominator < 1LL << 60, "alpha's denominator must lie in 1..2**60 - 1")
    for i in range(n_edges if weights != NULL else 0):
        require(weights[i] >= 0, "a weight must not be negative")
    with gil:
        clustering = <Clustering*>new_clustering(n_vertices, Fraction(numerator, denominator))
    try:
        clustering_change_edges(clustering, n_edges, tails, heads, weights)
        is_built = True
    finally:
        if not is_built:
            let_go(clustering)
    return clustering


cdef void* new_clustering(int32_t n_vertices, alpha) except NULL:
    cdef ClusteringState state = ClusteringState()
    ends = np.empty(0, dtype=np.int32)
    cdef EditableGraph graph = EditableGraph(n_vertices, ends, ends, np.empty(0, dtype=np.int64))
    tuning = Tuning(Grid(Fraction(1)), (alpha,), (Rate(alpha.denominator, alpha.numerator),), 0)
    cdef Certificates method = Certificates()
    method.adopt(graph, tuning)
    state.clusters = method.partitions[0]
    state.clusters.has_begun = True  # the first ids go by falling size, as all later new ones do
    state.applier = GraphApplier(graph, method)
    state.applier.tune(tuning)
    state.applier.catch_up()
    state.clusters.skip_report()
    return handle_of(state)


cdef void clustering_free(Clustering* clustering) noexcept nogil:
    let_go(clustering)


cdef inline int apply_one(Clustering* clustering, Edit edit) except -1 nogil:
    held(clustering)
    return (<ClusteringState>clustering).apply(&edit, 1)


cdef int clustering_change_edge(
    Clustering* clustering, int32_t u, int32_t v, int64_t change
) except -1 nogil:
    return apply_one(clustering, Edit(EDGE, u, v, change, 0))


cdef int clustering_change_edges(
    Clustering* clustering, Py_ssize_t count, const int32_t* tails, const int32_t* heads,
    const int64_t* changes,
) except -1 nogil:
    cdef Edit* edits = NULL
    cdef Py_ssize_t i
    held(clustering)
    require_below(count, INT32_MAX, "the number of edges")
    require(count == 0 or (tails != NULL and heads != NULL), "NULL array")
    resize(&edits, count, sizeof(Edit))
    try:
        for i in range(count):
            edits[i] = Edit(EDGE, tails[i], heads[i], 1 if changes == NULL else changes[i], 0)
        (<ClusteringState>clustering).apply(edits, count)
    finally:
        free(edits)
    return 0


cdef int clustering_add_vertex(Clustering* clustering, int32_t vertex) except -1 nogil:
    return apply_one(clustering, Edit(ADD_VERTEX, vertex, vertex, 0, 0))


cdef int clustering_remove_vertex(Clustering* clustering, int32_t vertex) except -1 nogil:
    return apply_one(clustering, Edit(REMOVE_VERTEX, vertex, vertex, 0, 0))


cdef int64_t clustering_cluster_of(Clustering* clustering, int32_t vertex) except -1 nogil:
    clustering_count(clustering)
    cdef int64_t found = NONE
    if 0 <= vertex < (<ClusteringState>clustering).clusters.n_slots:
        found = (<ClusteringState>clustering).clusters.id_of(vertex)
    if found == NONE:
        refuse(UNKNOWN_VERTEX, Edit(EDGE, vertex, vertex, 0, 0))
    return found


cdef Py_ssize_t clustering_count(Clustering* clustering) except -1 nogil:
    held(clustering)
    (<ClusteringState>clustering).check()
    return (<ClusteringState>clustering).clusters.count


# The shuffle


@cython.final
cdef class ShuffleState:
    cdef _shuffle.Shuffle shuffle
    cdef BitGenerator* bits
    cdef object bit_generator

    def __cinit__(self, size, seed):
        self.bit_generator = np.random.PCG64(seed)
        self.bits = bits_of(self.bit_generator)
        self.shuffle.size = size

    def __dealloc__(self):
        _shuffle.deselect_all(&self.shuffle)


cdef inline _shuffle.Shuffle* inside(Shuffle* shuffle) except NULL nogil:
    held(shuffle)
    return &(<ShuffleState>shuffle).shuffle


cdef Shuffle* shuffle_new(int64_t size, uint64_t seed) except NULL nogil:
    require(size >= 0, "the size must not be negative")
    with gil:
        return <Shuffle*>handle_of(ShuffleState(size, seed))


cdef void shuffle_free(Shuffle* shuffle) noexcept nogil:
    let_go(shuffle)


cdef int shuffle_select(Shuffle* shuffle, int64_t element) except -1 nogil:
    require(not shuffle_is_selected(shuffle, element), "the element is already selected")
    return _shuffle.select_element(inside(shuffle), element)


cdef int shuffle_deselect(Shuffle* shuffle, int64_t element) except -1 nogil:
    require(shuffle_is_selected(shuffle, element), "the element is not selected")
    return _shuffle.deselect_element(inside(shuffle), element)


cdef int64_t shuffle_select_random(Shuffle* shuffle) except -1 nogil:
    cdef _shuffle.Shuffle* own = inside(shuffle)
    require(own.count < own.size, "every element is selected")
    cdef int64_t element = _shuffle.draw_unselected(own, (<ShuffleState>shuffle).bits)
    _shuffle.select_element(own, element)
    return element


cdef int64_t shuffle_deselect_random(Shuffle* shuffle) except -1 nogil:
    cdef _shuffle.Shuffle* own = inside(shuffle)
    require(own.count > 0, "no element is selected")
    cdef int64_t element = _shuffle.draw_selected(own, (<ShuffleState>shuffle).bits)
    _shuffle.deselect_element(own, element)
    return element


cdef int shuffle_is_selected(Shuffle* shuffle, int64_t element) except -1 nogil:
    require_below(element, inside(shuffle).size, "element")
    return _shuffle.is_selected(inside(shuffle), element)


cdef int shuffle_resize(Shuffle* shuffle, int64_t size) except -1 nogil:
    cdef _shuffle.Shuffle* own = inside(shuffle)
    require(size >= 0, "the size must not be negative")
    if size < own.size:
        require(_shuffle.selected_from(own, size) == NONE, "a selected element would fall outside")
    own.size = size
    return 0


cdef int64_t shuffle_count(Shuffle* shuffle) except -1 nogil:
    return inside(shuffle).count
