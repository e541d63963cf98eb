import itertools
import math
import pickle
import random
from fractions import Fraction

import numpy as np
import oracle
import pytest
from hypothesis import given
from hypothesis import strategies as st
from oracle import TRIANGLES, as_sets, build, small_graphs

import cutclust as cc

TINY = Fraction(1, 10**25)


@given(small_graphs(), st.lists(oracle.alphas, min_size=1, unique=True))
def test_given_levels_equal_brute_force(drawn, alphas):
    n, edges = drawn
    hierarchy = cc.cut_hierarchy(build(n, edges), alphas)
    assert list(hierarchy.alphas) == sorted(alphas, reverse=True)
    for alpha in alphas:
        assert as_sets(hierarchy.at(alpha)) == oracle.clusters(range(n), edges, alpha)


@given(small_graphs(7), st.booleans(), st.data())
def test_each_level_holds_on_exactly_its_range(drawn, is_weighted, data):
    n, edges = drawn
    choices = st.sampled_from([0, 1, 1, 2, Fraction(1, 2)])
    weights = [data.draw(choices) for _ in range(n)] if is_weighted else None
    hierarchy = cc.cut_hierarchy(build(n, edges), vertex_weights=weights)
    assert hierarchy.alphas[-1] == 0
    assert len({level.n_clusters for level in hierarchy}) == len(hierarchy)
    for level in hierarchy:
        low, high = level.alpha_range
        for alpha in (low, 1000 if high == math.inf else high - TINY):
            assert as_sets(level) == oracle.clusters(range(n), edges, alpha, weights)
            assert hierarchy.at(alpha) == level
            truth = oracle.communities(range(n), edges, alpha, weights)
            assert [truth[v] for v in hierarchy.at(alpha).representatives] == level.clusters()


@pytest.mark.parametrize("seed", range(40))
def test_each_level_equals_cut_clustering_and_differs_just_below(seed):
    rng = random.Random(seed)
    n = rng.choice([20, 100, 300])
    graph = build(
        n, oracle.random_edges(rng, n, n * rng.choice([2, 3, 5]) // 2, rng.choice([1, 50]))
    )
    weights = rng.choice([None, "degree", [rng.randint(1, 4) for _ in range(n)]])
    hierarchy = cc.cut_hierarchy(graph, vertex_weights=weights)
    for i, level in enumerate(hierarchy):
        assert level == cc.cut_clustering(graph, level.alpha, vertex_weights=weights)
        if level.alpha:
            below = cc.cut_clustering(graph, level.alpha - TINY, vertex_weights=weights)
            assert below == hierarchy[i + 1] != level


@pytest.mark.parametrize("seed", range(20))
def test_float_weights(seed):
    rng = random.Random(seed)
    graph = build(30, {pair: rng.random() for pair in oracle.random_edges(rng, 30, 45)})
    for weights in (None, [rng.random() for _ in range(30)]):
        levels = cc.cut_hierarchy(graph, vertex_weights=weights)
        for level, coarser in itertools.pairwise(levels):
            assert level == cc.cut_clustering(graph, level.alpha, vertex_weights=weights)
            below = level.alpha * (1 - Fraction(1, 10**12))
            assert coarser == cc.cut_clustering(graph, below, vertex_weights=weights)


@pytest.mark.parametrize("seed", range(10))
def test_clusters_know_their_range_and_persistence(seed):
    hierarchy = cc.cut_hierarchy(build(60, oracle.random_edges(random.Random(seed), 60, 70, 9)))
    ranges = {}
    for i, level in enumerate(hierarchy):
        assert [cluster.members for cluster in hierarchy.clusters(i)] == level.clusters()
        for members in as_sets(level):
            ranges[members] = level.alpha, ranges.get(members, level.alpha_range)[1]
            assert hierarchy.cluster_of(min(members), level.alpha).members == members
    assert {cluster.members: cluster.alpha_range for cluster in hierarchy.clusters()} == ranges
    for cluster in hierarchy.clusters():
        larger = [members for members in ranges if members > cluster.members]
        assert (cluster.parent and cluster.parent.members) == min(larger, key=len, default=None)

    ratios = [high / low for members, (low, high) in ranges.items() if low and len(members) > 2]
    found = hierarchy.persistent_clusters(min_size=3)
    assert [cluster.persistence for cluster in found] == sorted(ratios, reverse=True)
    assert hierarchy.persistent_clusters(2, min_size=3) == found[:2]
    apart = hierarchy.persistent_clusters(min_size=3, disjoint=True)
    assert sum(map(len, apart)) == len(set().union(*apart))
    assert all(any(c.members & kept.members for kept in apart) for c in found)


def test_a_deep_tree_takes_near_linear_work():
    n = 20_000
    hierarchy = cc.cut_hierarchy(cc.Graph.from_edges([(v, v + 1) for v in range(n - 1)]))
    assert hierarchy.alphas == (*(Fraction(1, k) for k in range(1, n // 2 + 1)), 0)
    assert hierarchy.stats.arc_scans < 2000 * n


def test_memory_does_not_grow_with_the_levels():
    n = 4000
    pairs = cc.Graph.from_edges([(2 * i, 2 * i + 1, i + 1) for i in range(n // 2)])
    hierarchy = cc.cut_hierarchy(pairs)
    assert hierarchy.alphas == tuple(range(n // 2, -1, -1))
    assert len(pickle.dumps(hierarchy)) < 100 * n
    assert len(repr(hierarchy).splitlines()) == 32
    assert len(hierarchy.table(None).splitlines()) == len(hierarchy) + 1


@pytest.mark.parametrize(
    ("metric", "pick"),
    [
        ("modularity", max),
        ("coverage", max),
        ("performance", max),
        ("conductance", min),
        ("expansion", min),
    ],
)
def test_best(metric, pick):
    graph = build(80, oracle.random_edges(random.Random(3), 80, 100, 9))
    hierarchy = cc.cut_hierarchy(graph)
    score = getattr(cc.metrics, metric)
    edges = [edge[:2] for edge in graph.edges()]
    rivals = [c for c in hierarchy[1:] if len({c.cluster_of(v) for e in edges for v in e}) > 1]
    assert hierarchy.best(metric) == pick(rivals, key=lambda level: score(graph, level))
    assert hierarchy.best(lambda _, level: level.n_clusters) == hierarchy[1]


def test_auto():
    graph = cc.Graph.from_edges(TRIANGLES)
    result = cc.cut_clustering(graph, "auto")
    assert (result.alpha_range, result.clusters()) == ((Fraction(1, 3), 1), [{0, 1, 2}, {3, 4, 5}])
    assert cc.community(graph, 2, "auto") == {0, 1, 2}
    assert cc.cut_hierarchy(graph, ["auto"]).at("auto") == result
    assert cc.verify(graph, result.labels, alpha="auto")


def test_only_trivial_levels_are_no_finding():
    clique_and_loner = np.pad(np.ones((5, 5)), (0, 1))
    with pytest.warns(cc.TrivialClusteringWarning, match="every level is trivial"):
        cc.cut_clustering(clique_and_loner, "auto")
    assert "best" not in repr(cc.cut_hierarchy(clique_and_loner))


def test_the_printed_form_and_pickle():
    hierarchy = pickle.loads(pickle.dumps(cc.cut_hierarchy(cc.Graph.from_edges(TRIANGLES))))
    assert repr(hierarchy).splitlines() == [
        "level  alpha from  below  clusters  singletons  largest  modularity",
        "    0           1    inf         6           6        1     -0.1735",
        "    1         1/3      1         2           0        3      0.3571  best",
        "    2           0    1/3         1           0        6      0.0000",
    ]
    assert hierarchy[-1].n_clusters == 1
    assert len(repr(cc.cut_hierarchy(cc.Graph())).splitlines()) == 2


def test_bad_input():
    graph = cc.Graph.from_edges(TRIANGLES)
    with pytest.raises(ValueError, match="empty"):
        cc.cut_hierarchy(graph, [])
    with pytest.raises(ValueError, match="given twice"):
        cc.cut_hierarchy(graph, [1, 1.0])
    with pytest.raises(TypeError, match="list of values"):
        cc.cut_hierarchy(graph, "12")
    with pytest.raises(ValueError, match="no level at alpha = 2"):
        cc.cut_hierarchy(graph, [1]).at(2)
    with pytest.raises(ValueError, match="unknown metric"):
        cc.cut_hierarchy(graph).best("beauty")
    with pytest.raises(IndexError, match="no level 3"):
        cc.cut_hierarchy(graph)[3]
    with pytest.raises(OverflowError, match="too large for exact breakpoints"):
        cc.cut_hierarchy(cc.Graph.from_edges([*TRIANGLES, (6, 7, 2**60)]))


@given(small_graphs(weights=(1, 1, 2, 0.37, 1 / 3)))
@pytest.mark.filterwarnings("ignore::cutclust.TrivialClusteringWarning")
def test_the_chosen_alpha_lies_well_inside_its_range(drawn):
    graph = build(*drawn)
    chosen = cc.cut_clustering(graph, "auto")
    low, high = chosen.alpha_range
    margin = 0 if high == math.inf else (high - low) / 4
    assert low < chosen.alpha and low + margin <= chosen.alpha <= high - margin
    for typed in float(chosen.alpha), str(chosen.alpha):
        assert cc.cut_clustering(graph, typed) == chosen


@given(small_graphs(), st.integers(1, 9))
def test_the_coarsest_clusters_within_a_size(drawn, max_size):
    hierarchy = cc.cut_hierarchy(build(*drawn))
    small = {one for level in hierarchy for one in as_sets(level) if len(one) <= max_size}
    expected = {one for one in small if not any(one < other for other in small)}
    assert as_sets(hierarchy.coarsest(max_size=max_size)) == expected


def test_limits_of_size_at_the_edges():
    hierarchy = cc.cut_hierarchy(cc.Graph.from_edges(TRIANGLES), ["1/2", 0])
    assert [hierarchy.coarsest(size).n_clusters for size in (2, 3, 10**30)] == [6, 2, 1]
    with pytest.raises(ValueError, match="max_size"):
        hierarchy.coarsest(0)
