import pickle
import random
from fractions import Fraction

import numpy as np
import oracle
import pytest
from hypothesis import given
from hypothesis import strategies as st
from oracle import TRIANGLES, as_sets, build, small_graphs
from scipy.sparse.csgraph import connected_components

import cutclust as cc
from cutclust.clustering import _static
from cutclust.graph import csr_of


@given(small_graphs(), oracle.alphas)
def test_clusters_and_communities_equal_brute_force(drawn, alpha):
    n, edges = drawn
    graph = build(n, edges)
    result = cc.cut_clustering(graph, alpha)
    truth = oracle.communities(range(n), edges, alpha)
    assert as_sets(result) == oracle.clusters(range(n), edges, alpha)
    assert [truth[v] for v in result.representatives] == result.clusters()
    assert {v: cc.community(graph, v, alpha) for v in range(n)} == truth


@given(small_graphs(), oracle.alphas, st.data())
def test_vertex_weights_equal_brute_force(drawn, alpha, data):
    n, edges = drawn
    weights = [data.draw(st.sampled_from([0, 1, 1, 2, Fraction(1, 2)])) for _ in range(n)]
    graph = build(n, edges)
    result = cc.cut_clustering(graph, alpha, vertex_weights=weights)
    assert as_sets(result) == oracle.clusters(range(n), edges, alpha, weights)
    assert cc.verify(graph, result)
    by_name = dict(reversed(list(enumerate(weights))))
    found = {v: cc.community(graph, v, alpha, vertex_weights=by_name) for v in range(n)}
    assert found == oracle.communities(range(n), edges, alpha, weights)


@given(small_graphs(), st.fractions(0, 3))
def test_any_fraction_is_exact(drawn, alpha):
    n, edges = drawn
    for value in (alpha, alpha + Fraction(1, 10**30), abs(alpha - Fraction(1, 10**30))):
        result = cc.cut_clustering(build(n, edges), value)
        assert as_sets(result) == oracle.clusters(range(n), edges, value)


@given(small_graphs(weights=(1, 2, 3)), oracle.alphas)
def test_decimals_tie_as_integers_do(drawn, alpha):
    n, edges = drawn
    tenths = {pair: [0, 0.1, 0.2, 0.3][weight] for pair, weight in edges.items()}
    result = cc.cut_clustering(build(n, tenths), float(alpha / 10))
    assert as_sets(result) == oracle.clusters(range(n), edges, alpha)


@pytest.mark.parametrize("seed", range(30))
def test_arbitrary_floats_for_edges_vertices_and_alpha(seed):
    rng = random.Random(seed)
    edges = {pair: rng.random() for pair in oracle.random_edges(rng, 8, 12)}
    weights, alpha = [rng.random() for _ in range(8)], rng.random()
    result = cc.cut_clustering(build(8, edges), alpha, vertex_weights=weights)
    exact = {pair: Fraction(weight) for pair, weight in edges.items()}
    assert as_sets(result) == oracle.clusters(range(8), exact, alpha, list(map(Fraction, weights)))
    assert cc.verify(build(8, edges), result)


@pytest.mark.parametrize("seed", range(20))
def test_searches_push_relabel_and_the_checker_agree_on_larger_graphs(seed):
    rng = random.Random(seed)
    graph = build(400, oracle.random_edges(rng, 400, rng.choice([450, 600, 1200])))
    scale = rng.choice([2, 4, 8, 30])
    for patience in (0, 1, 10**6):
        owners = _static.cluster(csr_of(graph), scale, 1, None, patience)[0]
        assert cc.verify(graph, owners, alpha=Fraction(1, scale))


def test_alpha_zero_gives_the_components():
    graph = build(300, oracle.random_edges(random.Random(0), 300, 200))
    assert cc.cut_clustering(graph, 0) == cc.Partition(connected_components(graph.to_scipy())[1])


def test_degree_as_vertex_weight():
    graph = cc.Graph.from_edges(TRIANGLES)
    weights, edges = [2, 2, 3, 3, 2, 2], dict.fromkeys(TRIANGLES, 1)
    for alpha in oracle.ALPHAS:
        result = cc.cut_clustering(graph, alpha, vertex_weights="degree")
        assert as_sets(result) == oracle.clusters(range(6), edges, alpha, weights)


def test_a_huge_alpha_gives_singletons():
    graph = cc.Graph.from_edges(TRIANGLES)
    assert cc.cut_clustering(graph, 1e300).n_clusters == 6
    assert cc.cut_clustering(graph, 10**40, vertex_weights=[2**58] * 6).n_clusters == 6


def test_large_integers_are_not_rounded():
    graph = cc.Graph.from_edges([(0, 1, 2**53 + 1)])
    assert cc.cut_clustering(graph, 2**53).n_clusters == 1
    assert cc.cut_clustering(graph, 2**53 + 1).n_clusters == 2


def test_what_would_overflow_is_refused():
    graph = cc.Graph.from_edges([(0, 1, 2**60), (2, 3, 1)])
    with pytest.raises(OverflowError, match="too fine"):
        cc.cut_clustering(graph, "1/3")


def test_work_is_near_linear_on_a_mesh_and_a_path():
    path = cc.Graph.from_edges(np.column_stack([np.arange(200_000), np.arange(1, 200_001)]))
    for graph, alpha in [(oracle.grid(200), "1/512"), (path, "1/1000"), (path, "1/1000000")]:
        assert cc.cut_clustering(graph, alpha).stats.arc_scans < 150 * graph.n_edges


def test_work_is_near_linear_with_weights_over_nine_orders_of_magnitude():
    rng = np.random.default_rng(0)
    ends, weights = rng.integers(0, 4000, (20_000, 2)), 10 ** rng.uniform(0, 9, 20_000)
    graph = cc.Graph.from_edges(ends, weights, symmetrize="sum")
    assert cc.cut_clustering(graph, 10**7).stats.arc_scans < 100 * graph.n_edges


def test_a_community_costs_what_it_touches():
    graph = oracle.grid(300)
    csr = csr_of(graph)
    members, arc_scans = _static.CommunityFinder(csr).find(csr, 45150, 4, 1, None)
    assert members == [45150]
    assert arc_scans < 500


def test_the_result():
    graph = cc.Graph.from_edges([("x", "y", 3), ("z", "x", 1), ("z", "w", 3)], vertices="zx")
    result = cc.cut_clustering(graph, "3/2")
    assert (result.names, result.labels.tolist()) == (tuple("zxyw"), [0, 1, 1, 0])
    assert (result.alpha, result.n_clusters, result.cluster_of("y")) == (Fraction(3, 2), 2, 1)
    assert repr(result) == "Clustering(alpha=3/2, 4 vertices, 2 clusters, largest 2)"
    assert result.stats.flows == 2
    copy = pickle.loads(pickle.dumps(result))
    assert (copy, copy.alpha, copy.representatives) == (result, 1.5, result.representatives)
    for each in (result, copy):
        with pytest.raises(ValueError, match="read-only"):
            each.labels[0] = 1


def test_partitions_compare_by_their_clusters():
    one = cc.Partition([0, 0, 1], names="abc")
    assert one == cc.Partition([5, 2, 2], names="cba")
    assert hash(one) == hash(cc.Partition([5, 2, 2], names="cba"))
    assert one != cc.Partition([0, 1, 1], names="abc")
    assert one != cc.Partition([0, 0, 1], names="abd")


@pytest.mark.parametrize(
    ("weights", "message"),
    [
        ([1, 1], "each of 6 vertices"),
        ([1, 1, -1, 1, 1, 1], "vertex 2 is -1"),
        ([1, 1, 1, 1, float("nan"), 1], "vertex 4 is nan"),
        ({0: 1}, "vertex 1 has no weight"),
        ("size", "'degree'"),
    ],
)
def test_bad_vertex_weights(weights, message):
    with pytest.raises(ValueError, match=message):
        cc.cut_clustering(cc.Graph.from_edges(TRIANGLES), 1, vertex_weights=weights)


@pytest.mark.parametrize("vertex", [6, -1, "0", 0.5])
def test_the_community_of_an_unknown_vertex(vertex):
    with pytest.raises(cc.UnknownVertexError, match=f"unknown vertex {vertex!r}"):
        cc.community(cc.Graph.from_edges(TRIANGLES), vertex, 1)
