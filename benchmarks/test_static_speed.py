"""Static clustering and the complete hierarchy, against NetworKit."""

import statistics
from fractions import Fraction

import pytest
from peers import to_networkit
from scipy.sparse.csgraph import connected_components
from timing import measure, measure_other, versus

import cutclust as cc

CASES = [
    ("power", "1/128"),
    ("hep-th", "1/8"),
    ("PGPgiantcompo", "1/8"),
    ("PGPgiantcompo", "1/32"),
    ("astro-ph", "1/8"),
    ("as-22july06", "1/4"),
    ("memplus", "1/4"),
    ("uk", "1/64"),
]


@pytest.fixture(scope="module")
def ratios(record):
    speedups, floors = [], []
    yield speedups, floors
    if len(speedups) == len(CASES):
        mean = statistics.geometric_mean(speedups)
        record("static, times faster than NetworKit: geometric mean", mean, at_least=500)
    if len(floors) == len(CASES):
        mean = statistics.geometric_mean(floors)
        record("static, in passes of connected_components: geometric mean", mean, at_most=10)


@pytest.mark.parametrize(("name", "alpha"), [*CASES, ("planted", "1/4")])
def test_clustering(benchmark, load, networkit, record, ratios, name, alpha):
    graph = load(name)
    peer = to_networkit(networkit, graph)
    ours, result = measure(benchmark, lambda: cc.cut_clustering(graph, alpha))
    theirs, finished = measure_other(
        lambda: networkit.community.CutClustering(peer, float(Fraction(alpha))).run(), budget=2
    )
    assert result == cc.Partition(finished.getPartition().getVector(), names=graph.names)
    if (name, alpha) in CASES:
        ratios[0].append(theirs / ours)
    what = f"static, times faster than NetworKit: {name} {alpha}"
    record(what, theirs / ours, versus(ours, theirs), at_least=100 if name != "planted" else None)


@pytest.mark.parametrize(("name", "alpha"), CASES)
def test_against_the_floor(benchmark, load, record, ratios, name, alpha):
    graph = load(name)
    matrix = graph.to_scipy().astype(float)  # or SciPy would spend its time converting
    ours, _ = measure(benchmark, lambda: cc.cut_clustering(graph, alpha))
    floor, (_, labels) = measure_other(lambda: connected_components(matrix, directed=False))
    assert cc.cut_clustering(graph, 0) == cc.Partition(labels, names=graph.names)
    ratios[1].append(ours / floor)
    what = f"static, in passes of connected_components: {name} {alpha}"
    record(what, ours / floor, versus(ours, floor))


def test_hierarchy(benchmark, load, networkit, record):
    graph = load("polblogs")
    peer = to_networkit(networkit, graph)
    ours, hierarchy = measure(benchmark, lambda: cc.cut_hierarchy(graph))
    theirs, levels = measure_other(
        lambda: networkit.community.CutClustering.getClusterHierarchy(peer)
    )
    found = {cc.Partition(level.getVector(), names=graph.names) for level in levels.values()}
    # NetworKit always ends with one cluster, even where the graph is not connected.
    assert found - {cc.Partition([0] * graph.n_vertices, names=graph.names)} == set(hierarchy)
    what = "complete hierarchy, times faster than NetworKit: polblogs"
    record(what, theirs / ours, versus(ours, theirs), at_least=150)


def test_hierarchy_against_one_clustering(benchmark, load, record):
    graph = load("PGPgiantcompo")
    whole, hierarchy = measure(benchmark, lambda: cc.cut_hierarchy(graph))
    one, result = measure_other(lambda: cc.cut_clustering(graph, "1/32"))
    assert (len(hierarchy), hierarchy.at("1/32")) == (94, result)
    what = "complete hierarchy, in clusterings at 1/32: PGPgiantcompo"
    record(what, whole / one, versus(whole, one), at_most=20)


def test_scoring_all_levels(benchmark, load, record):
    graph = load("PGPgiantcompo")
    hierarchy = cc.cut_hierarchy(graph)
    level = hierarchy[50]
    every, scores = measure(benchmark, lambda: cc.metrics.modularity(graph, hierarchy))
    one, score = measure_other(lambda: cc.metrics.modularity(graph, level))
    assert scores[50] == pytest.approx(score)
    record("modularity of 94 levels, in scorings of one", every / one, versus(every, one))
