"""The generator against igraph's stochastic block model, and its peak memory."""

import memory
import numpy as np
import pytest
from timing import measure, measure_other, versus

import cutclust as cc

N_EVENTS = 2_000_000
EXPECTED_EDGES = 0.1 * 5000 * 4999


@pytest.fixture(scope="module")
def block_model():
    """(seconds, edges) of igraph for two blocks of 5,000 vertices."""
    igraph = pytest.importorskip("igraph", reason="igraph is missing: install .[bench]")
    count = [10_000] if igraph.__version__.startswith("0.") else []
    seconds, graph = measure_other(
        lambda: igraph.Graph.SBM(*count, [[0.1, 0], [0, 0.1]], [5000, 5000]), rounds=3
    )
    assert graph.ecount() == pytest.approx(EXPECTED_EDGES, rel=0.003)
    return seconds, graph.ecount()


def test_initial_graph(benchmark, block_model, record):
    ours, graph = measure(
        benchmark,
        lambda: cc.generate(n=10_000, k=2, p_in=0.1, p_out=0, t_max=0, seed=1).initial_graph,
        rounds=3,
    )
    assert graph.n_edges == pytest.approx(EXPECTED_EDGES, rel=0.003)
    theirs = block_model[0]
    record("initial graph, time over igraph's", ours / theirs, versus(ours, theirs), at_most=1)


@pytest.mark.parametrize(
    ("mix", "parameters"),
    [
        ("edges only", {"p_chi": 1, "p_omega": 0, "t_max": N_EVENTS}),
        ("with splits and merges", {"p_chi": 1, "t_max": N_EVENTS}),
        ("with vertices too", {"t_max": N_EVENTS // 6}),
    ],
)
def test_events(benchmark, block_model, record, mix, parameters):
    ours, events = measure(
        benchmark,
        lambda: cc.generate(n=10_000, k=100, p_in=0.1, p_out=0.0002, seed=1, **parameters).events,
        rounds=3,
    )
    count = np.count_nonzero(events.weights)
    assert count >= N_EVENTS
    rate, theirs = count / ours, block_model[1] / block_model[0]
    detail = f"{rate:,.0f} against {theirs:,.0f} per second"
    record(f"edge events over igraph's edges, {mix}", rate / theirs, detail, at_least=0.5)


def peak_memory(parameters):
    before = memory.resident()
    stream = cc.generate(**parameters, t_max=100_000, p_chi=0.999, p_omega=1e-4, seed=1)
    return memory.peak() - before, stream.initial_graph.n_edges


@memory.needs_proc
@pytest.mark.parametrize(
    ("name", "parameters"),
    [
        ("a million vertices", {"n": 10**6, "k": 10**4, "deg_in": 8, "deg_out": 2}),
        ("two clusters", {"n": 10**4, "k": 2, "p_in": 0.1, "p_out": 0}),
    ],
)
def test_peak_memory(record, name, parameters):
    size, n_edges = memory.in_fresh_process(peak_memory, parameters)
    detail = f"{size / 1e6:,.0f} MB for {n_edges:,} edges"
    record(f"generator, peak bytes per edge: {name}", size / n_edges, detail, at_most=150)
