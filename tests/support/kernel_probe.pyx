# cython: language_level=3
"""A look into the kernels, compiled by the tests against the checkout's private headers."""

from libc.stdlib cimport free

from cutclust._core cimport Solver, network_of
from cutclust._native.heap cimport Heap, pop_top, push, vertex_of
from cutclust._native.ranks cimport Threshold
from cutclust._native.table cimport Table, discard, empty, look_up, put
from cutclust._native.types cimport weight_t
from cutclust._native.wide cimport compare, difference, product, shifted
from cutclust.clustering.dynamic._certificates cimport Certificates
from cutclust.clustering.dynamic._invariants cimport check_level
from cutclust.clustering.dynamic._level cimport Level
from cutclust.cut_trees._invariants cimport check_tree
from cutclust.cut_trees._keeper cimport Keeper
from cutclust.editing._graph_editor cimport GraphEditor
from cutclust.editing._invariants cimport check_graph
from cutclust.flow._invariants cimport check_network
from cutclust.flow._solver cimport MaxFlow

import numpy as np


def min_cut(csr, const weight_t[::1] capacities, source, sink, patience=None):
    """The engine on the classic problem: the value, the smallest source side, the arcs scanned."""
    cdef weight_t[::1] strength = np.full(csr.n_vertices, -1, dtype=np.int64)
    cdef Solver solver = Solver()
    strength[sink] = 1
    if patience is not None:
        solver.patience = patience
    solver.network = network_of(csr, 1, 0, None)
    solver.network.strength = &strength[0]
    if csr.n_edges:
        solver.network.capacity = &capacities[0]
    solver.fit(csr.n_vertices, 2 * csr.n_edges)
    solver.start(source, Threshold(0, 0), 0)
    solver.resume()
    side = [solver.side.items[i] for i in range(solver.side.size)]
    return solver.value, side, solver.work.arc_scans


cdef Keeper keeper_of(live):
    return (<GraphEditor?>live._editor).watcher


cdef list levels_of(live):
    return (<Certificates?>(<GraphEditor?>live._editor).watcher).levels


def stored_entries(live):
    """The most entries that the stored flows have needed since they were last made afresh."""
    if isinstance((<GraphEditor?>live._editor).watcher, Keeper):
        return keeper_of(live).repairer.flows.n_entries
    return sum([(<Level>level).flows.n_entries for level in levels_of(live)])


def n_builds(live):
    """How often a cut tree was made from scratch."""
    return keeper_of(live).n_builds


# Each of these adds `damage` to one number of a live object, and runs the debug build's check.


def check_a_graph(live, weight_t damage):
    cdef GraphEditor editor = live._editor
    editor.graph.weight[editor.graph.first[0]] += damage
    check_graph(editor.graph)


def check_a_level(live, Py_ssize_t entry, weight_t damage):
    cdef Level level = levels_of(live)[0]
    level.flows.entries[entry].amount += damage
    check_level(level)


def check_a_tree(live, Py_ssize_t vertex, weight_t damage):
    cdef Keeper keeper = keeper_of(live)
    keeper.repairer.tree.links[vertex].weight += damage
    check_tree(keeper.repairer, True)


def check_a_flow(live, Py_ssize_t place, weight_t damage):
    """`place` counts the arcs in use, between which there are spare slots."""
    cdef MaxFlow solver = live._editor.solver
    rows = [(solver.vertices[v].first, solver.vertices[v].last) for v in range(solver.n_vertices)]
    cdef Py_ssize_t arc = [slot for first, last in rows for slot in range(first, last)][place]
    solver.capacities[arc] += damage
    check_network(solver)


# The shared headers


def table_after(steps, keys):
    """Put each (key, value), or discard a present key for None; then look up `keys`."""
    cdef Table table = Table(NULL, 0, 0)
    for key, value in steps:
        if value is not None:
            put(&table, key, value)
        elif look_up(&table, key) >= 0:
            discard(&table, key)
    found = table.size, [look_up(&table, key) for key in keys]
    empty(&table)
    return found


def with_products(a, b, c, d):
    """The sign of a * b - c * d, and that divided by 2**63."""
    cdef weight_t e = a, f = b, g = c, h = d
    return (
        compare(product(e, f), product(g, h)), shifted(difference(product(e, f), product(g, h)), 63)
    )


def through_a_heap(pairs):
    cdef Heap heap = Heap(NULL, 0, 0)
    cdef Threshold top
    popped = []
    for bound, v in pairs:
        push(&heap, bound, v)
    while heap.size:
        top = pop_top(&heap)
        popped.append((top.value, vertex_of(top)))
    free(heap.keys)
    return popped
