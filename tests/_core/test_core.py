"""The flow engine against SciPy, cold and warm, with and without its short searches."""

import random

import numpy as np
import pytest
import scipy.sparse
from oracle import build, grid, random_edges
from scipy.sparse.csgraph import breadth_first_order, maximum_flow

from cutclust._min_cut import MinCut


def scipy_cut(graph, capacities, source, sink):
    shape = (graph.n_vertices,) * 2
    arrays = np.array(capacities, dtype=np.int32), graph._heads.copy(), graph._indptr.copy()
    matrix = scipy.sparse.csr_array(arrays, shape=shape)
    result = maximum_flow(matrix, source, sink)
    residual = matrix - result.flow
    residual.eliminate_zeros()
    return result.flow_value, sorted(breadth_first_order(residual, source)[0].tolist())


@pytest.mark.parametrize("patience", [0, 1, 16, 10**6])
@pytest.mark.parametrize("seed", range(40))
def test_cold_and_warm_cuts_equal_scipys(seed, patience):
    rng = random.Random(seed)
    n = rng.choice([3, 6, 12, 50, 200])
    graph = grid(12) if seed % 8 == 0 else build(n, random_edges(rng, n, rng.choice([2, 4]) * n))
    top = rng.choice([1, 3, 1000])
    capacities = [rng.randint(0, top) for _ in range(2 * graph.n_edges)]
    source, sink = rng.sample(range(graph.n_vertices), 2)
    cut = MinCut(graph, capacities, source, sink, patience)
    at_ends = np.flatnonzero(np.isin(graph._heads, [source, sink]))
    favoured = [*at_ends, *graph._mates[at_ends], 0]
    for _ in range(15):
        value, side = cut.solve()
        assert (value, sorted(side)) == scipy_cut(graph, capacities, source, sink)
        for _ in range(rng.choice([1, 1, 10])):
            arc = rng.choice(rng.choice([favoured, range(len(capacities))]))
            capacities[arc] = rng.choice([0, rng.randint(0, 3 * top)])
            cut.set_capacity(arc, capacities[arc])


def test_a_flow_between_neighbours_stays_local():
    graph = grid(300)
    cut = MinCut(graph, graph._weights, 45150, 45151)
    assert cut.solve()[0] == 4
    assert cut.arc_scans < 1000


def test_a_warm_start_saves_work():
    graph = grid(100)
    cut = MinCut(graph, graph._weights, 1010, 8080)
    cut.solve()
    cold = cut.arc_scans
    for arc in range(5000, 5040):
        cut.set_capacity(arc, 0)
    assert cut.solve()[0] == 4
    assert cut.arc_scans - cold < cold / 10
