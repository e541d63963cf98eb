"""Threads, growth and memory, on generated graphs of one and ten million edges."""

import time

import memory
import numpy as np
import pytest
from graphs import FAMILIES, generated, sample_edges
from timing import measure, measure_other, remove_and_restore, versus

import cutclust as cc


@pytest.mark.parametrize("family", FAMILIES)
@pytest.mark.parametrize("task", ["clustering", "hierarchy"])
def test_two_threads(benchmark, record, family, task):
    graph, alpha = generated(family, 10**6)

    def run(n_jobs):
        if task == "hierarchy":
            return cc.cut_hierarchy(graph, n_jobs=n_jobs)
        return cc.cut_clustering(graph, alpha, n_jobs=n_jobs)

    two, found = measure(benchmark, lambda: run(2), 1 if task == "hierarchy" else 5)
    one, expected = measure_other(lambda: run(1), 1 if task == "hierarchy" else 5)
    assert found == expected
    record(
        f"two threads, times faster: {task}, {family}", one / two, versus(two, one), at_least=1.6
    )


def costs(family, m):
    """Seconds of a static run and of a mean edit; peak bytes per edge, static and dynamic.

    The memory is all that comes on top of the caller's array of pairs: making the Graph, the Graph,
    and the result. The dynamic figure also counts that Graph.
    """
    make, alpha = FAMILIES[family]
    pairs = make(m)
    memory.reset_peak()
    before = memory.resident()
    graph = cc.Graph.from_edges(pairs)
    static, result = measure_other(lambda: cc.cut_clustering(graph, alpha), 5, budget=4)
    static_bytes = memory.peak() - before
    live = cc.DynamicClustering(graph, alpha)
    dynamic_bytes = memory.peak() - before
    edges = sample_edges(graph, 10_000)
    start = time.perf_counter()
    remove_and_restore(live, edges)
    edit = (time.perf_counter() - start) / (2 * len(edges))
    assert np.array_equal(live.clustering().labels, result.labels)
    return static, edit, static_bytes / graph.n_edges, dynamic_bytes / graph.n_edges


@memory.needs_proc
@pytest.mark.parametrize("family", FAMILIES)
def test_ten_times_the_edges(benchmark, record, family):
    small = memory.in_fresh_process(costs, family, 10**6)
    _, large = measure(benchmark, lambda: memory.in_fresh_process(costs, family, 10**7), 1)
    for i, (what, target) in enumerate([("static time", 15), ("mean edit", 2)]):
        what = f"ten times the edges, {what}: {family}"
        record(what, large[i] / small[i], versus(large[i], small[i]), at_most=target)
    targets = (None, 400) if family == "grid" else (80, 250)  # the others have a mean degree of 10
    for what, size, target in zip(("static", "dynamic"), large[2:], targets, strict=True):
        record(f"peak bytes per edge, {what}: {family}", size, at_most=target)
