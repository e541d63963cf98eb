"""Public graphs of a million edges: static runs, builds, and each kind of edit."""

import statistics
from fractions import Fraction

import pytest
from graphs import LARGE, new_edges, sample_edges
from scipy.sparse.csgraph import connected_components
from timing import duration, edit_times, mean_and_tail, measure, measure_other, versus

import cutclust as cc

N_EDITS = 2000


def test_against_the_floor(benchmark, load, record):
    def ratios():
        for name in LARGE:
            graph = load(name)
            matrix = graph.to_scipy().astype(float)
            floor, _ = measure_other(lambda m=matrix: connected_components(m, directed=False))
            for alpha in ("1/4", "1/16", "1/64"):
                ours, _ = measure_other(lambda g=graph, a=alpha: cc.cut_clustering(g, a), 5)
                what = f"static, in passes of connected_components: {name} {alpha}"
                record(what, ours / floor, versus(ours, floor))
                yield ours / floor

    _, mean = measure(benchmark, lambda: statistics.geometric_mean(ratios()), 1)
    record("static, in passes of connected_components: large graphs", mean, at_most=4)


@pytest.mark.parametrize(
    ("name", "alpha"), [("web-notredame", "1/16"), ("web-notredame", "1/64"), ("com-dblp", "1/64")]
)
def test_edits(benchmark, load, record, name, alpha):
    graph = load(name)
    static, _ = measure_other(lambda: cc.cut_clustering(graph, alpha), 5)
    build, live = measure(benchmark, lambda: cc.DynamicClustering(graph, alpha), 3)
    record(
        f"build, in static runs: {name} {alpha}", build / static, versus(build, static), at_most=3
    )
    by_kind = edit_times(live, sample_edges(graph, N_EDITS), new_edges(graph, N_EDITS))
    assert live.clustering() == cc.cut_clustering(live.graph(), alpha)
    for kind, times in by_kind.items():
        what, ratio = (
            f"{kind}, times cheaper than static: {name} {alpha}",
            static / statistics.fmean(times),
        )
        record(what, ratio, mean_and_tail(times), at_least=2000)


def test_one_coarse_level(benchmark, load, record):
    graph, alphas = cc.sharpen(load("com-dblp")), [Fraction(1, 2**k) for k in (6, 10, 14, 18)]
    ladder, levels = measure_other(lambda: cc.cut_hierarchy(graph, alphas), 5)
    one, found = measure(benchmark, lambda: cc.cut_clustering(graph, alphas[-1]), 5)
    build, live = measure_other(lambda: cc.DynamicClustering(graph, alphas[-1]), 1)
    assert found == levels[-1] == live.clustering()
    for what, seconds, target in ("one level", one, 1.5), ("its build", build, 3):
        what = f"sharpened com-dblp at 2**-18, in ladders of four levels: {what}"
        record(what, seconds / ladder, versus(seconds, ladder), at_most=target)


def test_the_cut_tree_of_the_web(benchmark, load, record):
    graph = load("web-notredame")
    seconds, tree = measure(benchmark, lambda: cc.cut_tree(graph), 3)
    assert tree.total_weight == 1_906_618  # by the code of Akiba and others
    record("cut tree, seconds: web-notredame", seconds, duration(seconds))
