"""Minimum cuts against PyMaxflow, thinhpf and OR-tools, from nothing and after edits.

Every solver is timed twice. *Solve* starts from its own graph object, built anew for each round.
*With construction* starts from NumPy arrays. cutclust runs `minimum_cut`, which gives the value and
the smallest source side and makes no flow. Each peer runs its one solving call. The solvers take
turns, so that none finds its network in the cache.
"""

import functools
import statistics
import time

import memory
import numpy as np
import pytest
import scipy.sparse
from networks import GRIDS, OTHERS, between_hubs, pairs_in
from timing import duration, measure, measure_other, seconds_of, versus

import cutclust as cc

HEADLINE = ["china", "flower", "volume", "long frames", "wide frames"]
BOTH_WAYS = ["layered", "astro-ph"]


@pytest.fixture(scope="module")
def problems(request):
    @functools.cache
    def problem(name):
        if name == "astro-ph":
            return between_hubs(request.getfixturevalue("load")(name))
        return (GRIDS | OTHERS)[name]()

    return problem


def matrix_of(p):
    ends = p.tails.astype(np.int32), p.heads.astype(np.int32)
    return scipy.sparse.coo_array((p.capacities, ends), shape=(p.n, p.n))


# Each of these builds a solver's graph, and returns a function that solves and gives the value.


def with_cutclust(p):
    network = cc.FlowNetwork(matrix_of(p))
    return lambda: cc.minimum_cut(network, p.source, p.sink).value


def with_grid_cut(p):
    """Its construction solves."""
    return lambda: cc.GridCut(*p.grid).value


def with_ortools(p):
    solver = pytest.importorskip("ortools.graph.python.max_flow").SimpleMaxFlow()
    solver.add_arcs_with_capacity(p.tails, p.heads, p.capacities)
    return lambda: (solver.solve(p.source, p.sink), solver.optimal_flow())[1]


def with_thinhpf(p):
    solver = pytest.importorskip("thinhpf").hpf(p.n, len(p.tails))
    solver.add_node(p.n)
    solver.set_source(p.source)
    solver.set_sink(p.sink)
    ends = p.tails.astype(np.uint32), p.heads.astype(np.uint32)
    solver.add_edges(*ends, p.capacities.astype(np.int32))
    return lambda: (solver.mincut(), solver.compute_maxflow)[1]  # called outside the timing


def pymaxflow_graph(grid):
    left, right = pairs_in(grid.source.shape)
    ties = np.concatenate([each.ravel() for each in grid.neighbours])
    graph = pytest.importorskip("maxflow").Graph[int](grid.source.size, len(ties))
    nodes = graph.add_grid_nodes(grid.source.shape)
    graph.add_edges(left, right, ties, ties)
    graph.add_grid_tedges(nodes, grid.source, grid.sink)
    return graph


def with_pymaxflow(p):
    return pymaxflow_graph(p.grid).maxflow


def time_all(builders, problem, rounds=5, budget=2.0):
    """For each solver, (seconds to solve, seconds with construction)."""
    times, values = {name: [] for name in builders}, set()
    for _ in range(rounds):
        for name, build in builders.items():
            if sum(whole for _, whole in times[name]) < budget:
                start = time.perf_counter()
                solve = build(problem)
                built = time.perf_counter()
                value = solve()
                end = time.perf_counter()
                times[name].append((end - built, end - start))
                values.add(value() if callable(value) else value)
    assert len(values) == 1
    return {name: np.median(each, axis=0) for name, each in times.items()}


def against_the_best(record, name, problem):
    """Records both ratios, and returns that of the solve."""
    builders = {"cutclust": with_cutclust, "thinhpf": with_thinhpf, "OR-tools": with_ortools}
    if problem.grid:
        builders |= {"PyMaxflow": with_pymaxflow, "GridCut": with_grid_cut}
    times = time_all(builders, problem)
    ours, on_grid = times.pop("cutclust"), times.pop("GridCut", None)
    ratios = np.min(list(times.values()), axis=0) / ours
    least = [1, 1] if name in BOTH_WAYS else [0.7, None]
    for i, what in enumerate(["solve", "with construction"][: 1 if problem.grid else 2]):
        theirs = ", ".join(f"{peer} {duration(each[i])}" for peer, each in times.items())
        title = f"minimum cut, times faster than the best peer: {name}, {what}"
        record(title, ratios[i], f"{duration(ours[i])} against {theirs}", at_least=least[i])
    if problem.grid:
        title = f"GridCut with construction, times faster than PyMaxflow: {name}"
        theirs = times["PyMaxflow"][1]
        record(title, theirs / on_grid[1], versus(on_grid[1], theirs), at_least=1)
    return ratios[0]


def test_first_solves(problems, record):
    ratios = [against_the_best(record, name, problems(name)) for name in HEADLINE]
    title = "minimum cut, times faster than the best peer: geometric mean"
    record(title, statistics.geometric_mean(ratios), at_least=1.2)


@pytest.mark.parametrize("name", ["noise", *BOTH_WAYS])
def test_other_first_solves(problems, record, name):
    against_the_best(record, name, problems(name))


@pytest.mark.parametrize("name", ["china", "layered"])
def test_making_the_flow(benchmark, problems, record, name):
    p = problems(name)
    network = cc.FlowNetwork(matrix_of(p), source=p.source, sink=p.sink)
    whole, flow = measure(benchmark, lambda: cc.maximum_flow(network).flow)
    cut_only, cut = measure_other(lambda: cc.minimum_cut(network))
    assert flow[[p.source]].sum() == cut.value
    record(f"a whole flow, in minimum cuts: {name}", whole / cut_only, versus(whole, cut_only))


def mean_resumes(p, rounds=50):
    """Seconds of DynamicFlow, GridCut and PyMaxflow, as 0.1% of the terminal capacities rise."""
    random, n, capacities, edits = np.random.default_rng(0), p.n - 2, p.capacities.copy(), []
    for _ in range(rounds):
        chosen = random.choice(2 * n, 2 * n // 1000, replace=False)
        arcs, cells, rise = chosen - 2 * n, chosen % n, random.integers(1, 100, len(chosen))
        capacities[arcs] += rise
        ends = {"source": capacities[cells - 2 * n], "sink": capacities[cells - n]}
        edits.append(
            [
                (p.tails[arcs], p.heads[arcs], capacities[arcs]),
                (np.unravel_index(cells, p.grid.source.shape), ends),
                (cells, rise * (chosen < n), rise * (chosen >= n)),
            ]
        )
    live, grid = cc.DynamicFlow(matrix_of(p), p.source, p.sink), cc.GridCut(*p.grid)
    peer = pymaxflow_graph(p.grid)
    peer.maxflow()

    def resume_peer(cells, *rises):
        peer.add_grid_tedges(cells, *rises)
        peer.mark_grid_nodes(cells)
        return peer.maxflow(reuse_trees=True)

    calls = [
        live.set_capacities,
        lambda where, ends: grid.set_terminals(where, **ends),
        resume_peer,
    ]
    times = [
        statistics.fmean(seconds_of(call, *edit[i]) for edit in edits)
        for i, call in enumerate(calls)
    ]
    assert live.value == grid.value == peer.maxflow()
    return times


def test_resuming_against_pymaxflow(problems, record):
    ratios = {"DynamicFlow": [], "GridCut": []}
    for name in HEADLINE[:3]:
        *ours, theirs = np.median([mean_resumes(problems(name)) for _ in range(3)], axis=0)
        for (kind, found), seconds in zip(ratios.items(), ours, strict=True):
            found.append(theirs / seconds)
            title = f"{kind} resuming, times faster than PyMaxflow: {name}"
            record(title, found[-1], versus(seconds, theirs), at_least=0.7)
    for kind, found in ratios.items():
        title = f"{kind} resuming, times faster than PyMaxflow: geometric mean"
        record(title, statistics.geometric_mean(found), at_least=1.5)


@pytest.mark.parametrize("least", [0, 1], ids=["change", "rise"])
@pytest.mark.parametrize("name", ["noise", *BOTH_WAYS])
def test_resuming_against_a_solve(benchmark, problems, record, name, least):
    """Each round draws 0.1% of the arcs, and sets each to up to twice its capacity.

    The figure is the mean, so that rare expensive rounds count. It includes the Python call.
    """
    problem = problems(name)
    random = np.random.default_rng(3)
    live = cc.DynamicFlow(matrix_of(problem), problem.source, problem.sink)
    capacities = problem.capacities.copy()

    def draw():
        arcs = random.choice(len(capacities), len(capacities) // 1000, replace=False)
        former = (capacities if least else problem.capacities)[arcs]
        capacities[arcs] = random.integers(least * former, 2 * former + 1)
        return (problem.tails[arcs], problem.heads[arcs], capacities[arcs]), {}

    measure(benchmark, live.set_capacities, rounds=100, setup=draw)
    warm = benchmark.stats.stats.mean
    network = cc.FlowNetwork(matrix_of(problem._replace(capacities=capacities)))
    cold, result = measure_other(lambda: cc.minimum_cut(network, problem.source, problem.sink))
    assert (live.value, live.source_side) == (result.value, result.source_side)
    title = (
        f"resuming after 0.1% {'rise' if least else 'change'}, times faster than a solve: {name}"
    )
    record(title, cold / warm, versus(warm, cold), at_least=20)


def peak_of(name, kind):
    p = GRIDS[name]()
    pytest.importorskip("maxflow")
    pairs, ties = pairs_in(p.grid.source.shape), p.capacities[: (len(p.tails) - 2 * p.n + 4) // 2]
    network = cc.FlowNetwork(matrix_of(p)) if kind == "minimum_cut" else None
    memory.reset_peak()
    before = memory.resident()
    if kind == "PyMaxflow":  # without the arrays that `pymaxflow_graph` makes on the way
        graph = pytest.importorskip("maxflow").Graph[int](p.n - 2, len(ties))
        graph.add_grid_tedges(graph.add_grid_nodes(p.grid.source.shape), *p.grid[:2])
        graph.add_edges(*pairs, ties, ties)
        value = graph.maxflow()
    else:
        value = (
            cc.minimum_cut(network, p.source, p.sink) if network else cc.GridCut(*p.grid)
        ).value
    return (memory.peak() - before) / (p.n - 2), value


@memory.needs_proc
@pytest.mark.parametrize("name", ["china", "volume"])
def test_memory(record, name):
    theirs, value = memory.in_fresh_process(peak_of, name, "PyMaxflow")
    for kind, what in [("GridCut", "GridCut"), ("minimum_cut", "minimum_cut beside its network")]:
        ours, found = memory.in_fresh_process(peak_of, name, kind)
        assert found == value
        detail = f"{ours:.0f} bytes a cell against {theirs:.0f}"
        record(f"peak memory of {what}, in PyMaxflow's: {name}", ours / theirs, detail, at_most=1.3)
