"""Inputs that are chosen to be slow, in arc scans per arc. Ordinary graphs take 4 to 30."""

import numpy as np
import pytest
from graphs import grid, planted, power_law
from timing import duration, measure

import cutclust as cc

M = 100_000


def path(n):
    return np.column_stack([np.arange(n - 1), np.arange(1, n)])


def around_the_giant(pairs, side):
    """The last breakpoint before one cluster has half of the vertices, or just below it."""
    graph = cc.Graph.from_edges(pairs)
    levels = list(cc.cut_hierarchy(graph))
    first = next(i for i, level in enumerate(levels) if 2 * level.sizes.max() > graph.n_vertices)
    return graph, levels[first - 1].alpha * (1000 if side == "above" else 999) / 1000


def wide_weights():
    weights = (10 ** np.random.default_rng(0).uniform(0, 9, M)).astype(np.int64)
    return cc.Graph.from_edges(power_law(M), weights), 10**6


INPUTS = {
    "planted, just above the giant": lambda: around_the_giant(planted(M), "above"),
    "planted, just below the giant": lambda: around_the_giant(planted(M), "below"),
    "mesh, just above the giant": lambda: around_the_giant(grid(M), "above"),
    "mesh, just below the giant": lambda: around_the_giant(grid(M), "below"),
    "path": lambda: (cc.Graph.from_edges(path(M)), "1/10000"),
    "path with rising weights": lambda: (cc.Graph.from_edges(path(10_000), range(1, 10_000)), 2),
    "star": lambda: (cc.Graph.from_edges(path(M) * [0, 1]), "1/2"),
    "clique": lambda: (cc.Graph(1 - np.eye(450)), 1),
    "weights from 1 to 10^9": wide_weights,
}


@pytest.mark.parametrize("name", INPUTS)
def test_hard_input(benchmark, record, name):
    graph, alpha = INPUTS[name]()
    seconds, result = measure(benchmark, lambda: cc.cut_clustering(graph, alpha), 1)
    assert cc.cut_hierarchy(graph, [alpha])[0] == result
    detail = f"{duration(seconds)} for {graph.n_edges:,} edges"
    record(f"scans per arc: {name}", result.stats.arc_scans / (2 * graph.n_edges), detail)


@pytest.mark.parametrize("alpha", ["1", "1/4"])
def test_a_long_stream_with_hubs(benchmark, data, record, alpha):
    events = cc.read_events(data / "temporal/sx-mathoverflow.txt.gz", window="30d")
    live = cc.DynamicClustering(None, alpha)
    seconds, _ = measure(benchmark, lambda: live.apply(events, batch=False), 1)
    assert live.clustering() == cc.cut_clustering(live.graph(), alpha)
    detail = f"{live.stats.flows / len(events):.2f} flows per event"
    record(f"events per second: sx-mathoverflow, 30 d, {alpha}", len(events) / seconds, detail)
