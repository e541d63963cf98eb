import itertools
import random
from fractions import Fraction

import networkx as nx
import numpy as np
import oracle
import pytest
import sklearn.metrics
from hypothesis import given
from hypothesis import strategies as st
from oracle import build, small_graphs

import cutclust as cc
from cutclust import metrics

SCORES = ["modularity", "coverage", "performance", "conductance", "expansion"]


@pytest.mark.parametrize("seed", range(20))
def test_scores_equal_networkx(seed):
    rng = random.Random(seed)
    edges = {pair: weight / 4 for pair, weight in oracle.random_edges(rng, 30, 120, 9).items()}
    graph, peer = build(30, edges), nx.empty_graph(30)
    peer.add_weighted_edges_from((u, v, weight) for (u, v), weight in edges.items())
    labels = [rng.randrange(2 + seed % 5) for _ in range(30)]
    parts = cc.Partition(labels).clusters()
    cuts = [nx.cut_size(peer, part, weight="weight") for part in parts]
    conductances = [nx.conductance(peer, part, weight="weight") for part in parts]
    expansions = [cut / (30 - len(part)) for cut, part in zip(cuts, parts, strict=True)]
    for form in (labels, np.array(labels), parts, dict(enumerate(labels)), cc.Partition(labels)):
        for resolution in (1, 0.3):
            assert metrics.modularity(graph, form, resolution=resolution) == pytest.approx(
                nx.community.modularity(peer, parts, resolution=resolution)
            )
        found = metrics.coverage(graph, form, weighted=False), metrics.performance(graph, form)
        assert found == pytest.approx(nx.community.partition_quality(peer, parts))
        assert metrics.coverage(graph, form) == pytest.approx(
            1 - sum(cuts) / 2 / peer.size("weight")
        )
        assert metrics.conductance(graph, form, per_cluster=True) == pytest.approx(conductances)
        assert metrics.conductance(graph, form) == pytest.approx(max(conductances))
        assert metrics.expansion(graph, form) == pytest.approx(max(expansions))


@pytest.mark.parametrize("name", SCORES)
@pytest.mark.parametrize("seed", range(6))
def test_all_levels_at_once_equal_one_at_a_time(name, seed):
    graph = build(200, oracle.random_edges(random.Random(seed), 200, 250, 30))
    backwards = cc.Graph.from_edges(graph.edges(), vertices=range(199, -1, -1))
    score = getattr(metrics, name)
    for hierarchy in (cc.cut_hierarchy(graph), cc.cut_hierarchy(graph, [9, 8.99999, 3, 1])):
        one_by_one = [score(graph, level) for level in hierarchy]
        assert score(graph, hierarchy) == pytest.approx(one_by_one)
        assert score(backwards, hierarchy) == pytest.approx(one_by_one)


@given(st.lists(st.tuples(st.integers(0, 3), st.integers(0, 3)), min_size=1, max_size=12))
def test_agreement_equals_scikit_learn(pairs):
    first, second = zip(*pairs, strict=True)
    named = dict(reversed(list(enumerate(second))))
    for one, other in [(first, second), (cc.Partition(first), named)]:
        assert metrics.adjusted_rand_index(one, other) == pytest.approx(
            sklearn.metrics.adjusted_rand_score(first, second)
        )
        assert metrics.normalized_mutual_information(one, other) == pytest.approx(
            sklearn.metrics.normalized_mutual_info_score(first, second), abs=1e-9
        )


@given(small_graphs(7))
def test_the_guarantee_holds(drawn):
    n, edges = drawn
    graph = build(n, edges)

    def between(one, other):
        return sum(edges.get((min(u, v), max(u, v)), 0) for u in one for v in other)

    for level in cc.cut_hierarchy(graph):
        bounds = metrics.guarantee(graph, level)
        clusters = level.clusters()
        cuts = [Fraction(between(c, set(range(n)) - c), n - len(c)) for c in clusters if len(c) < n]
        assert max(cuts, default=0) == bounds.inter <= bounds.alpha < bounds.intra
        for cluster in clusters:
            for size in range(1, len(cluster) // 2 + 1):
                for part in itertools.combinations(cluster, size):
                    assert between(part, cluster - set(part)) >= bounds.intra * size


def test_the_guarantee_with_vertex_weights():
    graph = cc.Graph.from_edges(oracle.TRIANGLES)
    result = cc.cut_clustering(graph, "2/7", vertex_weights=[1, 1, 1.5, 2, 2, 2])
    assert result.n_clusters == 2
    assert metrics.guarantee(graph, result).inter == Fraction(2, 7)


@pytest.mark.parametrize("name", SCORES)
def test_graphs_without_edges(name):
    assert getattr(metrics, name)(cc.Graph(), []) == 0
    assert getattr(metrics, name)([[0]], [0]) == 0


def test_bad_input():
    with pytest.raises(ValueError, match="1 labels for 2 vertices"):
        metrics.modularity(np.ones((2, 2)), [0])
    with pytest.raises(ValueError, match="resolution"):
        metrics.modularity(np.ones((2, 2)), [0, 0], resolution=float("nan"))
    with pytest.raises(ValueError, match="2 labels for 3"):
        metrics.adjusted_rand_index([0, 1], [0, 1, 2])
    with pytest.raises(ValueError, match="unknown vertex 'b'"):
        metrics.adjusted_rand_index({"a": 0}, {"b": 0})


@pytest.mark.parametrize("seed", range(60))
def test_adjusted_mutual_information_equals_that_of_scikit_learn(seed):
    rng = np.random.default_rng(seed)
    n = rng.choice([1, 2, 5, 40, 300])
    first = rng.integers(0, rng.choice([1, 2, 8, 1000]), n)
    second = np.where(rng.random(n) < rng.random(), first, rng.integers(0, rng.choice([1, 9]), n))
    expected = sklearn.metrics.adjusted_mutual_info_score(first, second)
    if cc.Partition(first) == cc.Partition(second):
        expected = 1
    assert metrics.adjusted_mutual_information(first, second) == pytest.approx(expected, abs=1e-9)


def test_communities_are_scored_but_claim_no_guarantee():
    graph = nx.ring_of_cliques(4, 5)
    found = cc.cut_communities(graph)
    assert metrics.modularity(graph, found) == pytest.approx(
        nx.community.modularity(graph, found.clusters())
    )
    assert metrics.guarantee(cc.sharpen(graph), found.cores).inter <= found.alpha
    for claim in metrics.guarantee, cc.verify:
        with pytest.raises(TypeError, match="only the cores"):
            claim(graph, found)
