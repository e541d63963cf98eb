"""n_jobs, two threads on one object, and Ctrl-C."""

import os
import random
import subprocess
import sys
import sysconfig
import threading
from concurrent.futures import ThreadPoolExecutor
from fractions import Fraction

import numpy as np
import oracle
import pytest
from interrupts import interrupted

import cutclust as cc
from cutclust._utils import threads
from cutclust.clustering.hierarchy.levels import graph_under


def lumpy(seed, n=4000):
    """Cliques, stars and noise, so that many vertices tie for representative."""
    rng = np.random.default_rng(seed)
    size = rng.choice([3, 4, 8, 40])
    tails = rng.integers(0, n, 3 * n)
    heads = tails // size * size + rng.integers(0, size, 3 * n) * (rng.random(3 * n) < 0.8)
    noise = rng.integers(0, n, (n // rng.choice([2, 8]), 2))
    pairs = np.unique(np.sort(np.vstack([np.column_stack([tails, heads]), noise])), axis=0)
    return cc.Graph.from_edges(pairs)


@pytest.fixture
def any_number_of_threads(monkeypatch):
    monkeypatch.setattr(threads, "_EDGES_PER_THREAD", 1)
    monkeypatch.setattr(threads.os, "sched_getaffinity", lambda _: range(64), raising=False)


@pytest.mark.usefixtures("any_number_of_threads")
@pytest.mark.parametrize("seed", range(8))
def test_threads_change_nothing_but_the_stats(seed):
    graph, n_jobs = oracle.grid(50) if seed == 7 else lumpy(seed), 2 + seed % 3
    weights = "degree" if seed == 3 else None
    for alpha in ["1", "1/4", "1/32", "1/1024", "0", "auto"][: 5 if seed == 7 else 6]:
        one = cc.cut_clustering(graph, alpha, vertex_weights=weights)
        many = cc.cut_clustering(graph, alpha, vertex_weights=weights, n_jobs=n_jobs)
        assert (many, many.representatives) == (one, one.representatives)
    for alphas in (None, [1, "1/5", "1/100"]):
        one = cc.cut_hierarchy(graph, alphas, vertex_weights=weights)
        many = cc.cut_hierarchy(graph, alphas, vertex_weights=weights, n_jobs=n_jobs)
        assert many.alphas == one.alphas
        for key in ("parent", "birth", "representatives"):
            assert np.array_equal(many._state()[key], one._state()[key])


@pytest.mark.usefixtures("any_number_of_threads")
def test_an_error_in_any_thread_reaches_the_caller():
    heavy = [(3 * i + a, 3 * i + b, 2**52 + i) for i in range(50) for a, b in [(0, 1), (1, 2)]]
    graph = cc.Graph.from_edges(heavy)
    before = threading.active_count()
    with pytest.raises(OverflowError, match="exact breakpoints"):
        cc.cut_hierarchy(graph, vertex_weights=range(1001, 1151), n_jobs=3)
    assert threading.active_count() == before


@pytest.mark.parametrize(("n_jobs", "error"), [(0, ValueError), (1.5, TypeError), ("2", TypeError)])
def test_bad_n_jobs(n_jobs, error):
    with pytest.raises(error, match="n_jobs"):
        cc.cut_clustering(oracle.grid(2), 1, n_jobs=n_jobs)


def test_threads_take_turns_on_one_object():
    live = cc.DynamicHierarchy(None, [1, "1/4"])

    def write(seed):
        rng = random.Random(seed)
        weights = [rng.choice([1, 2, Fraction(1, 1 + step // 200)]) for step in range(1500)]
        for weight in weights:
            live.add_edge(*oracle.random_pair(rng, 1500), weight)
        return sum(weights)

    def read():
        for _ in range(15):
            snapshot = live.hierarchy()
            assert snapshot == cc.cut_hierarchy(graph_under(snapshot), snapshot.alphas)
            live.add_level(3)
            live.remove_level(3)

    interval = sys.getswitchinterval()
    sys.setswitchinterval(1e-5)
    try:
        with ThreadPoolExecutor(3) as pool:
            *writers, reader = pool.submit(write, 0), pool.submit(write, 1), pool.submit(read)
    finally:
        sys.setswitchinterval(interval)
    reader.result()
    assert sum(w for _, _, w in live.graph().edges()) == sum(w.result() for w in writers)
    assert cc.verify(live.graph(), live.clustering(1))


@pytest.fixture(scope="module")
def mesh():
    return oracle.grid(220)


@pytest.mark.parametrize("batch", [True, False])
def test_an_interrupted_batch_leaves_a_valid_object(mesh, batch):
    live = cc.DynamicClustering(None, "1/4096")
    rows = np.array(list(mesh.edges()))
    with interrupted():
        live.apply(rows, batch=batch)
    assert live.n_edges in ((0, mesh.n_edges) if batch else range(mesh.n_edges))
    assert live.clustering() == cc.cut_clustering(live.graph(), live.alpha)
    assert set(live.add_edge("a", "b").moved) == {"a", "b"}


def test_an_interrupted_new_level_changes_nothing(mesh):
    live = cc.DynamicHierarchy(mesh, [1])
    with interrupted():
        live.add_level("1/20000")
    assert live.alphas == (1,)
    live.add_edge(0, 1, 5)
    assert live.clustering(1) == cc.cut_clustering(live.graph(), 1)


@pytest.mark.parametrize("n_jobs", [1, 2])
def test_an_interrupted_static_run_ends_its_threads(mesh, n_jobs):
    before, large = threading.active_count(), oracle.grid(400)
    with interrupted():
        cc.cut_clustering(large, "1/16384", n_jobs=n_jobs)
    with interrupted():
        cc.cut_hierarchy(mesh, n_jobs=n_jobs)
    assert threading.active_count() == before


@pytest.mark.skipif(not sysconfig.get_config_var("Py_GIL_DISABLED"), reason="needs such a build")
def test_a_free_threaded_python_switches_the_gil_on_for_cutclust():
    environment = {name: value for name, value in os.environ.items() if name != "PYTHON_GIL"}
    has_gil = "sys._is_gil_enabled()"
    script = f"import sys; assert not {has_gil}; import cutclust; assert {has_gil}"
    subprocess.run([sys.executable, "-c", script], env=environment, check=True)
