"""Maximum flows against OR-tools, igraph, SciPy and PyMaxflow, and resuming against a cold solve.

Every solver is timed twice. *Solve* starts from its own graph object, built beforehand. *With
construction* starts from the same three NumPy arrays. cutclust's time always includes a valid flow
and the smallest source side; each peer runs its one solving call and reads only the value.
"""

import functools
import statistics
import time
from typing import NamedTuple

import numpy as np
import pytest
import scipy.sparse.csgraph
from timing import duration, measure, measure_other, versus

import cutclust as cc

NAMES = ["grid", "layered", "astro-ph"]


class Problem(NamedTuple):
    n: int
    tails: np.ndarray
    heads: np.ndarray
    capacities: np.ndarray
    source: int
    sink: int


def grid(side=400):
    """Segmenting a noisy picture: each pixel is tied to its four neighbours and both terminals."""
    random = np.random.default_rng(1)
    n = side * side
    pixels = np.arange(n).reshape(side, side)
    y, x = np.divmod(pixels.ravel(), side)
    shade = 50 + 15 * np.sin(x / 17) * np.cos(y / 23) + random.normal(0, 20, n)
    shade = np.clip(shade, 1, 99).astype(np.int64)
    left = np.concatenate([pixels[:, :-1].ravel(), pixels[:-1].ravel()])
    right = np.concatenate([pixels[:, 1:].ravel(), pixels[1:].ravel()])
    ties = random.integers(1, 50, len(left))
    tails = np.concatenate([left, right, np.full(n, n), pixels.ravel()])
    heads = np.concatenate([right, left, pixels.ravel(), np.full(n, n + 1)])
    return Problem(n + 2, tails, heads, np.concatenate([ties, ties, shade, 100 - shade]), n, n + 1)


def layered(width=512, depth=128, degree=3):
    """Each vertex has arcs to random ones of the next layer, as in the DIMACS family."""
    random = np.random.default_rng(2)
    n = width * depth
    tails = np.repeat(np.arange(n - width), degree)
    heads = (tails // width + 1) * width + random.integers(0, width, len(tails))
    tails, heads = np.unique([tails, heads], axis=1)
    capacities = np.append(random.integers(1, 10_001, len(tails)), [10_000 * degree] * 2 * width)
    tails = np.concatenate([tails, np.full(width, n), np.arange(n - width, n)])
    heads = np.concatenate([heads, np.arange(width), np.full(width, n + 1)])
    return Problem(n + 2, tails, heads, capacities, n, n + 1)


def between_hubs(graph):
    matrix = graph.to_scipy().tocoo()
    source, sink = np.argsort(-matrix.sum(axis=0), kind="stable")[:2].tolist()
    return Problem(graph.n_vertices, matrix.row, matrix.col, matrix.data, source, sink)


@pytest.fixture(scope="module")
def problems(request):
    @functools.cache
    def problem(name):
        if name == "astro-ph":
            return between_hubs(request.getfixturevalue("load")(name))
        return {"grid": grid, "layered": layered}[name]()

    return problem


def matrix_of(p, kind=scipy.sparse.coo_array, dtype=np.int64):
    ends = p.tails.astype(np.int32), p.heads.astype(np.int32)
    return kind((p.capacities.astype(dtype), ends), shape=(p.n, p.n))


# Each of these builds a solver's graph, and returns a function that solves and gives the value.


def with_cutclust(p):
    network = cc.FlowNetwork(matrix_of(p))
    return lambda: cc.maximum_flow(network, p.source, p.sink).value


def with_ortools(p):
    solver = pytest.importorskip("ortools.graph.python.max_flow").SimpleMaxFlow()
    solver.add_arcs_with_capacity(p.tails, p.heads, p.capacities)
    return lambda: (solver.solve(p.source, p.sink), solver.optimal_flow())[1]


def with_igraph(p):
    edges = np.column_stack([p.tails, p.heads])
    graph = pytest.importorskip("igraph").Graph(p.n, edges, directed=True)
    capacities = p.capacities.tolist()
    return lambda: graph.maxflow_value(p.source, p.sink, capacities)


def with_scipy(p):
    matrix = matrix_of(p, scipy.sparse.csr_array, np.int32)
    return lambda: scipy.sparse.csgraph.maximum_flow(matrix, p.source, p.sink).flow_value


def with_pymaxflow(p):
    """For the grid only. Solving uses the graph up."""
    n = p.n - 2
    pairs = (len(p.tails) - 2 * n) // 2
    graph = pytest.importorskip("maxflow").Graph[int](n, pairs)
    nodes = graph.add_nodes(n)
    graph.add_edges(p.tails[:pairs], p.heads[:pairs], p.capacities[:pairs], p.capacities[:pairs])
    graph.add_grid_tedges(nodes, p.capacities[-2 * n : -n], p.capacities[-n:])
    return graph.maxflow


def time_both(build, problem, rounds=5, budget=3.0):
    """(seconds to solve, seconds with construction, value)"""
    solving, whole = [], []
    while len(whole) < rounds and sum(whole) < budget:
        start = time.perf_counter()
        solve = build(problem)
        built = time.perf_counter()
        value = solve()
        solving.append(time.perf_counter() - built)
        whole.append(time.perf_counter() - start)
    return statistics.median(solving), statistics.median(whole), value


@pytest.mark.parametrize("name", NAMES)
def test_cold(benchmark, problems, record, name):
    problem = problems(name)
    _, value = measure(benchmark, with_cutclust(problem))
    ours = time_both(with_cutclust, problem)
    peers = {"OR-tools": with_ortools, "igraph": with_igraph, "SciPy": with_scipy}
    times = {peer: time_both(build, problem) for peer, build in peers.items()}
    assert {found for *_, found in times.values()} == {value}
    for i, what in enumerate(["solve", "with construction"]):
        ratio = min(each[i] for each in times.values()) / ours[i]
        theirs = ", ".join(f"{peer} {duration(each[i])}" for peer, each in times.items())
        title = f"max-flow, times faster than the best peer: {name}, {what}"
        record(title, ratio, f"{duration(ours[i])} against {theirs}", at_least=1)


def test_against_pymaxflow(benchmark, problems, record):
    problem = problems("grid")
    _, value = measure(benchmark, with_cutclust(problem))
    ours, theirs = time_both(with_cutclust, problem), time_both(with_pymaxflow, problem)
    assert theirs[2] == value
    for i, what in enumerate(["solve", "with construction"]):
        title = f"max-flow, times faster than PyMaxflow: grid, {what}"
        record(title, theirs[i] / ours[i], versus(ours[i], theirs[i]))


@pytest.mark.parametrize("name", NAMES)
def test_resume(benchmark, problems, record, name):
    """Each round draws 0.1% of the arcs, and sets each to between 0 and twice its first capacity.

    The figure is the mean, so that rare expensive rounds count. It includes the Python call.
    """
    problem = problems(name)
    random = np.random.default_rng(3)
    live = cc.DynamicFlow(matrix_of(problem), problem.source, problem.sink)
    capacities = problem.capacities.copy()

    def draw():
        arcs = random.choice(len(capacities), len(capacities) // 1000, replace=False)
        capacities[arcs] = random.integers(0, 2 * problem.capacities[arcs] + 1)
        return (problem.tails[arcs], problem.heads[arcs], capacities[arcs]), {}

    measure(benchmark, live.set_capacities, rounds=100, setup=draw)
    warm = benchmark.stats.stats.mean
    network = cc.FlowNetwork(matrix_of(problem._replace(capacities=capacities)))
    cold, result = measure_other(lambda: cc.maximum_flow(network, problem.source, problem.sink))
    assert (live.value, live.source_side) == (result.value, result.source_side)
    title = f"max-flow, resuming after 0.1% change, times faster than cold: {name}"
    record(title, cold / warm, versus(warm, cold), at_least=20)
