"""Minimum cuts against SciPy: the local engine from cold, and `DynamicFlow` from its last flow."""

import random

import numpy as np
import pytest
import scipy.sparse
from oracle import build, grid, random_edges
from scipy.sparse.csgraph import breadth_first_order, maximum_flow

import cutclust as cc
from cutclust.graph import csr_of


def scipy_cut(csr, capacities, source, sink):
    arrays = np.array(capacities, dtype=np.int32), csr.heads.copy(), csr.indptr.copy()
    matrix = scipy.sparse.csr_array(arrays, shape=(csr.n_vertices,) * 2)
    result = maximum_flow(matrix, source, sink)
    residual = matrix - result.flow
    residual.eliminate_zeros()
    return result.flow_value, sorted(breadth_first_order(residual, source)[0].tolist())


def changing_capacities(seed):
    """A network and its terminals, and then 15 times its capacities and the arcs just changed."""
    rng = random.Random(seed)
    n = rng.choice([3, 6, 12, 50, 200])
    graph = grid(12) if seed % 8 == 0 else build(n, random_edges(rng, n, rng.choice([2, 4]) * n))
    csr, top = csr_of(graph), rng.choice([1, 3, 1000])
    capacities = np.array([rng.randint(0, top) for _ in range(2 * graph.n_edges)], dtype=np.int64)
    terminals = rng.sample(range(graph.n_vertices), 2)
    at_ends = np.flatnonzero(np.isin(csr.heads, terminals))
    favoured = [*at_ends, *csr.mates[at_ends], 0]
    yield csr, *terminals
    arcs = range(len(capacities))
    for _ in range(15):
        yield capacities, arcs
        count = rng.choice([1, 1, 10])
        arcs = [rng.choice(rng.choice([favoured, range(len(capacities))])) for _ in range(count)]
        capacities[arcs] = [rng.choice([0, rng.randint(0, 3 * top)]) for _ in arcs]


@pytest.mark.parametrize("patience", [0, 1, 16, 10**6])
@pytest.mark.parametrize("seed", range(40))
def test_the_engines_cuts_equal_scipys(probe, seed, patience):
    steps = changing_capacities(seed)
    csr, source, sink = next(steps)
    for capacities, _ in steps:
        both_ways = np.where(csr.tails < csr.heads, capacities, capacities[csr.mates])
        value, side, _ = probe.min_cut(csr, both_ways, source, sink, patience)
        assert (value, sorted(side)) == scipy_cut(csr, both_ways, source, sink)


@pytest.mark.parametrize("patience", [0, 1, 16, 10**6])
@pytest.mark.parametrize("seed", range(40))
def test_warm_cuts_equal_scipys(seed, patience):
    steps = changing_capacities(seed)
    csr, source, sink = next(steps)
    live = cc.DynamicFlow(scipy.sparse.csr_array((csr.n_vertices,) * 2), source, sink)
    live._editor.solver.patience = patience
    for capacities, arcs in steps:
        value = live.set_capacities(csr.tails[arcs], csr.heads[arcs], capacities[arcs])
        assert (value, sorted(live.source_side)) == scipy_cut(csr, capacities, source, sink)


def test_a_flow_between_neighbours_stays_local(probe):
    csr = csr_of(grid(300))
    value, _, arc_scans = probe.min_cut(csr, csr.weights, 45150, 45151)
    assert value == 4
    assert arc_scans < 1000


def test_a_warm_start_saves_work():
    csr = csr_of(graph := grid(100))
    live = cc.DynamicFlow(cc.FlowNetwork(graph, directed=True), 1010, 8080)
    cold = live._editor.solver.arc_scans
    assert live.set_capacities(csr.tails[5000:5040], csr.heads[5000:5040], [0] * 40) == 4
    assert live._editor.solver.arc_scans - cold < cold / 10
