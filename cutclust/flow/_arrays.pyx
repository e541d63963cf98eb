"""The kernels' boundary for whole networks: NumPy arrays in and out."""

cimport cython
from libc.stdint cimport int8_t, int32_t

from cutclust._native.types cimport NONE, arc_t, vertex_t, weight_t
from cutclust.flow._compact cimport Ends
from cutclust.flow._cutter cimport Cutter
from cutclust.flow._push cimport SINK_SIDE, SOURCE_SIDE
from cutclust.flow._residual cimport count_scans
from cutclust.flow._solver cimport MaxFlow

import numpy as np


def fill_capacities(
    const vertex_t[::1] heads,
    const vertex_t[::1] higher,
    const weight_t[::1] upward,
    const weight_t[::1] downward,
    weight_t[::1] values,
):
    """Replace each arc's value, which is the number of its pair, by its capacity."""
    cdef Py_ssize_t arc, pair
    with nogil:
        for arc in range(heads.shape[0]):
            pair = values[arc]
            values[arc] = upward[pair] if heads[arc] == higher[pair] else downward[pair]


@cython.boundscheck(False)
def loaded(
    const arc_t[::1] indptr,
    const vertex_t[::1] heads,
    const arc_t[::1] mates,
    const weight_t[::1] capacities,
    const vertex_t[::1] sources,
    const vertex_t[::1] sinks,
):
    """A cutter that has not solved anything yet."""
    cdef Cutter cutter = Cutter()
    cdef Py_ssize_t n = indptr.shape[0] - 1
    cdef weight_t* supplies
    cutter.owners = indptr, heads, mates, capacities, sources, sinks
    cutter.n_vertices, cutter.n_arcs, cutter.interruptible = n, heads.shape[0], True
    cutter.first, cutter.heads, cutter.mates = &indptr[0], &heads[0], &mates[0]
    cutter.capacities = &capacities[0]
    cutter.ends = Ends(&sources[0], &sinks[0], sources.shape[0], sinks.shape[0])
    with nogil:
        cutter.allocate()
        if not cutter.load_plainly():
            cutter.load_arcs()
            supplies = <weight_t*>cutter.nodes  # as large as two amounts, and not yet in use
            cutter.gather_supplies(supplies, supplies + n)
            cutter.load_supplies(supplies, supplies + n)
    return cutter


def taken_over(Cutter cutter not None, bint both_sides, bint has_slack):
    """A solver that has found the source side and, on request, the sink side."""
    cdef MaxFlow solver = MaxFlow()
    solver.interruptible, solver.expects_edits = True, both_sides
    with nogil:
        solver.take_over(cutter, has_slack)
        solver.solve()
    return solver


@cython.boundscheck(False)
def built(
    Py_ssize_t n_vertices,
    const vertex_t[::1] tails,
    const vertex_t[::1] heads,
    const weight_t[::1] forward,
    const weight_t[::1] backward,
    sources,
    sinks,
):
    """A solver for edits, from pairs of arcs. It has not solved anything yet."""
    cdef MaxFlow solver = MaxFlow()
    solver.interruptible = True
    with nogil:
        solver.build(
            n_vertices, tails.shape[0], &tails[0], &heads[0], &forward[0], &backward[0], NULL
        )
    for v in sources:
        solver.set_terminal(v, SOURCE_SIDE)
    for v in sinks:
        solver.set_terminal(v, SINK_SIDE)
    return solver


def terminals_of(MaxFlow solver not None):
    roles = np.asarray(<int8_t[:solver.n_vertices]>solver.roles)
    return [np.flatnonzero(roles == side).astype(np.int32) for side in (SOURCE_SIDE, SINK_SIDE)]


def value_of(MaxFlow solver not None):
    return solver.value()


def source_side_of(MaxFlow solver not None):
    return np.asarray(<int32_t[:solver.n_vertices]>solver.labels) < 0


def pairs_of(MaxFlow solver not None):
    """Return (lower end, higher end, capacity upward, capacity downward) for each pair of arcs."""
    cdef vertex_t[:, ::1] ends = np.empty((2, solver.n_arcs // 2), dtype=np.int32)
    cdef weight_t[:, ::1] capacities = np.empty((2, solver.n_arcs // 2), dtype=np.int64)
    cdef Py_ssize_t size = 0
    cdef vertex_t v
    cdef arc_t arc
    with nogil:
        for v in range(solver.n_vertices):
            for arc in range(solver.vertices[v].first, solver.vertices[v].last):
                if v < solver.arcs[arc].head:
                    ends[0, size], ends[1, size] = v, solver.arcs[arc].head
                    capacities[0, size] = solver.capacities[arc]
                    capacities[1, size] = solver.capacities[solver.arcs[arc].mate]
                    size += 1
    return (*np.asarray(ends), *np.asarray(capacities))


def flows_of(MaxFlow solver not None):
    """Return (tails, heads, amounts) of the arcs that carry flow."""
    # One more than there can be, as the loop writes before it knows whether an arc counts.
    tails_array, heads_array, amounts_array = arrays = [
        np.empty(solver.n_arcs // 2 + 1, dtype=dtype) for dtype in (np.int32, np.int32, np.int64)
    ]
    cdef vertex_t[::1] tails = tails_array, heads = heads_array
    cdef weight_t[::1] amounts = amounts_array
    cdef Py_ssize_t size = 0
    cdef vertex_t v
    cdef arc_t arc
    with nogil:
        solver.find_flows()
        for v in range(solver.n_vertices):
            for arc in range(solver.vertices[v].first, solver.vertices[v].last):
                tails[size], heads[size] = v, solver.arcs[arc].head
                amounts[size] = solver.flows[arc]
                size += solver.flows[arc] != 0
    tails = heads = amounts = None
    for array in arrays:
        array.resize(size, refcheck=False)
    return tuple(arrays)


def parts_of(MaxFlow solver not None):
    """Number the strong components of the residual network, by Tarjan's method.

    The smallest source side is part 0 and the smallest sink side is the last. No residual arc leads
    to a higher part.
    """
    cdef Py_ssize_t n = solver.n_vertices, n_open = 0
    cdef int32_t[::1] parts = np.where(source_side_of(solver), 0, NONE).astype(np.int32)
    cdef int32_t[::1] places = np.full(n, NONE, dtype=np.int32)  # in `unassigned`
    cdef int32_t[::1] lowest = np.empty(n, dtype=np.int32)       # the lowest place that it reaches
    cdef arc_t[::1] positions = np.empty(n, dtype=np.int32)
    cdef vertex_t[::1] parents = np.empty(n, dtype=np.int32)
    cdef vertex_t* unassigned = solver.queue
    cdef int32_t n_parts = 1
    cdef vertex_t start, v, w
    with nogil:
        for start in range(n):
            if solver.labels[start] or places[start] != NONE:
                continue
            v, parents[start] = start, NONE
            while v != NONE:
                count_scans(solver, 1)
                if places[v] == NONE:
                    places[v] = lowest[v] = n_open
                    positions[v] = solver.vertices[v].first
                    unassigned[n_open] = v
                    n_open += 1
                if positions[v] < solver.vertices[v].last:
                    w = solver.arcs[positions[v]].head
                    if solver.arcs[positions[v]].residual and parts[w] == NONE:
                        if places[w] == NONE:
                            parents[w] = v
                            v = w
                            continue
                        lowest[v] = min(lowest[v], lowest[w])
                    positions[v] += 1
                    continue
                if lowest[v] == places[v]:
                    while n_open > places[v]:
                        n_open -= 1
                        parts[unassigned[n_open]] = n_parts
                    n_parts += 1
                v = parents[v]
        for v in range(n):
            if solver.labels[v] > 0:
                parts[v] = n_parts
    return np.asarray(parts)
