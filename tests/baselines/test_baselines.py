"""The published update algorithms against brute force, and against their papers' own figures."""

import itertools
import pickle
import random
import signal
import subprocess
import sys
import warnings
from fractions import Fraction

import networkx as nx
import numpy as np
import oracle
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from model import Model
from oracle import ALPHAS, as_sets

import cutclust as cc
from cutclust.clustering.dynamic.methods import METHODS, Guarantee, guarantee
from cutclust.saving import restore

pytestmark = pytest.mark.filterwarnings("ignore:this method is a heuristic")

BASELINES = METHODS[1:]
EXACT = [method for method in BASELINES if guarantee(method) is Guarantee.EXACT]
seeds = st.integers(0, 10**6)
levels = st.lists(oracle.alphas, min_size=1, max_size=4, unique=True)


def small_model(seed):
    rng = random.Random(seed)
    return Model(rng, rng.randint(3, 7), rng.choice([0.7, 1.5]), rng.choice([1, 2, 3]))


def least_costs(vertices, edges, alpha, weights=None):
    """By brute force: the cost of every set, and per vertex the least among those that hold it."""
    costs = {
        frozenset(part): sum(w for (u, v), w in edges.items() if (u in part) != (v in part))
        + alpha * sum(weights[v] if weights else 1 for v in part)
        for size in range(1, len(vertices) + 1)
        for part in itertools.combinations(vertices, size)
    }
    return costs, {v: min(cost for part, cost in costs.items() if v in part) for v in vertices}


def flows_of(live, edit, *arguments):
    before = live.stats.flows
    edit(*arguments)
    return live.stats.flows - before


def assert_nested(live):
    partitions = [as_sets(live.clustering(alpha)) for alpha in live.alphas]
    for finer, coarser in itertools.pairwise(partitions):
        assert all(any(small <= large for large in coarser) for small in finer)
    assert list(map(as_sets, live.hierarchy())) == partitions


# The exact methods


@pytest.mark.parametrize("method", EXACT)
@settings(max_examples=25)
@given(seed=seeds, alphas=levels)
def test_every_level_equals_brute_force(method, seed, alphas):
    model, live = small_model(seed), cc.DynamicHierarchy(None, alphas, method=method)
    for _ in range(15):
        model.edit(live)
        for level in live.hierarchy():
            assert as_sets(level) == oracle.clusters(model.vertices, model.edges, level.alpha)


@pytest.mark.parametrize("method", EXACT)
@pytest.mark.parametrize("seed", range(4))
def test_changes_and_representatives_are_those_of_the_default(method, seed):
    rng = random.Random(seed)
    n, density, alphas = rng.choice([12, 40]), rng.choice([0.7, 1.2, 3]), rng.sample(ALPHAS, 5)
    models = [Model(random.Random(seed), n, density) for _ in range(2)]
    live, default = (cc.DynamicHierarchy(None, alphas, method=m) for m in (method, METHODS[0]))
    for step in range(80):
        assert models[0].edit(live) == models[1].edit(default)
        if step % 10 == 0:
            graph = live.graph()
            for level in map(live.clustering, alphas):
                found = [cc.community(graph, v, level.alpha) for v in level.representatives]
                assert found == level.clusters()


@pytest.mark.parametrize("method", ["doll-basic", "doll-advanced"])
def test_the_tie_that_lemma_2_7_misses(method):
    live = cc.DynamicClustering(cc.Graph.from_edges([("a", "b", 2)]), 1, method=method)
    assert live.clustering().representatives == ("a",)
    live.add_edge("b", "c", 1)
    assert live.clustering().representatives == ("b", "c")


@pytest.mark.parametrize("method", ["doll-basic", "doll-advanced"])
def test_the_best_cases_of_dolls_table_1(method):
    live = cc.DynamicHierarchy(5 * np.ones((4, 4)), [1, "1/2", "1/3"], method=method)
    assert flows_of(live, live.add_edge, 0, 1) == 0
    assert flows_of(live, live.remove_edge, 2, 3, 1) == 3


@pytest.mark.parametrize("seed", range(5))
def test_the_bounds_of_dolls_table_2(seed):
    model = Model(random.Random(seed), 25)
    graph = cc.Graph.from_edges([], vertices=range(25))
    live = cc.DynamicClustering(graph, "2/3", method="doll-advanced")
    for _ in range(200):
        b, d, change, _ = model.edge_row()
        c_b, c_d, k = live.members(b), live.members(d), live.n_clusters
        flows = flows_of(live, live.apply, [(b, d, change)])
        if change > 0:
            assert flows <= (0 if c_b == c_d else len(c_b) + len(c_d))
        else:
            assert flows <= (1 + k - 1 + len(c_b) if c_b == c_d else k - 2)


def test_recompute_is_one_static_run_per_call():
    graph = oracle.build(60, oracle.random_edges(random.Random(0), 60, 90))
    live = cc.DynamicClustering(graph, "1/2", method="recompute")
    flows = flows_of(live, live.apply, [(0, 9, 1), (3, 40, 2)])
    assert flows == cc.cut_clustering(live.graph(), "1/2").stats.flows


# Hartmann


@settings(max_examples=30)
@given(seeds, st.lists(oracle.alphas, min_size=1, max_size=2, unique=True))
def test_hartmanns_clusters_are_minimum_cuts(seed, alphas):
    model, live = small_model(seed), cc.DynamicHierarchy(None, alphas, method="hartmann")
    for _ in range(12):
        model.edit(live)
        assert_nested(live)
        for level in map(live.clustering, alphas):
            costs, least = least_costs(model.vertices, model.edges, level.alpha)
            for v, cluster in zip(level.representatives, level.clusters(), strict=True):
                assert costs[frozenset(cluster)] == least[v]


@pytest.mark.parametrize("alpha", ["1/3", "1/2", 1])
@pytest.mark.parametrize("seed", range(2))
def test_hartmann_passes_its_check_within_the_bounds_of_table_6_1(seed, alpha):
    model = Model(random.Random(seed), 20, 1.2, 2)
    graph = cc.Graph.from_edges([], vertices=range(20))
    live = cc.DynamicClustering(graph, alpha, method="hartmann")
    n_ties = 0
    for _ in range(200):
        b, d, change, _ = model.edge_row()
        c_b, c_d, before = live.members(b), live.members(d), live.clustering()
        flows, k = flows_of(live, live.apply, [(b, d, change)]), before.n_clusters
        graph, after = live.graph(), live.clustering()
        assert cc.verify(graph, after, canonical=False)
        n_ties += after != cc.cut_clustering(graph, alpha)
        for cluster in before.clusters():
            if cluster not in (c_b, c_d):
                assert cluster <= live.members(min(cluster))
        if change > 0 and c_b == c_d:
            assert (flows, after) == (0, before)
        elif change > 0:
            assert 1 <= flows <= len(c_b) + len(c_d)
        elif c_b == c_d:
            assert 1 <= flows <= k + len(c_b) - 1
        else:
            assert flows <= k - 2
            assert (after == before) == bool(cc.verify(graph, before, canonical=False))  # Lemma 24
    assert n_ties


def karate():
    """Section 7.1. Its figures number the members in reverse."""
    club = nx.karate_club_graph()
    edges = [(33 - u, 33 - v, club.degree[u] + club.degree[v]) for u, v in club.edges]
    return cc.Graph.from_edges(edges, vertices=range(34))


@pytest.mark.parametrize(
    ("edit", "updated", "afresh"),  # (clusters, flows)
    [
        (("add_edge", 17, 31, 1), (17, 2), (17, 17)),
        (("add_edge", 17, 31, 10), (18, 3), (18, 18)),
        (("add_edge", 17, 31, 25), (17, 2), (17, 17)),
        (("add_edge", 17, 21, 13), (16, 1), (16, 16)),
        (("remove_edge", 17, 27), (2, 3), (2, 2)),
        (("remove_edge", 28, 33), (17, 1), (19, 19)),
        (("remove_edge", 0, 2), (17, 5), (17, 17)),  # the paper has 15 flows; see the next test
    ],
)
def test_hartmanns_karate_edits(edit, updated, afresh):
    for method, expected in [("hartmann", updated), ("flake", afresh)]:
        live = cc.DynamicClustering(karate(), 10.5, method=method)
        assert (live.n_clusters, live.stats.flows) == (17, 17)
        flows = flows_of(live, getattr(live, edit[0]), *edit[1:])
        assert (live.n_clusters, flows) == expected


def test_lemma_18_explains_the_one_karate_count_that_differs():
    """Section 7.1.3 counts all 15 other clusters, but line 3 of Algorithm 18 skips light ones."""
    live = cc.DynamicClustering(karate(), 10.5, method="hartmann")
    flows = flows_of(live, live.remove_edge, 0, 2)
    edges = list(live.graph().edges())

    def cost(part):
        return sum(w for u, v, w in edges if (u in part) != (v in part)) + 10.5 * len(part)

    ends = [live.members(0), live.members(2)]
    others = [part for part in live.clustering().clusters() if part not in ends]
    assert len(others) == 15
    assert flows == sum(cost(part) >= min(map(cost, ends)) for part in others)


@pytest.mark.parametrize(("alpha", "n_clusters"), [(1, 1), (1 + Fraction(1, 10**9), 2)])
def test_hartmann_keeps_a_tie_only_if_it_is_one_at_the_true_alpha(alpha, n_clusters):
    live = cc.DynamicClustering([[0, 2], [2, 0]], alpha, method="hartmann")
    live.remove_edge(0, 1, 1)
    assert live.n_clusters == n_clusters
    assert bool(cc.verify(live.graph(), [0, 0], alpha=alpha, canonical=False)) == (alpha == 1)


@settings(max_examples=100)
@given(oracle.small_graphs(6), oracle.alphas, st.booleans(), st.data())
def test_the_weaker_check_equals_brute_force(drawn, alpha, nudged, data):
    n, edges = drawn
    alpha += Fraction(nudged, 10**6)
    weights = data.draw(st.none() | st.lists(st.integers(0, 2), min_size=n, max_size=n))
    graph = oracle.build(n, edges)
    costs, least = least_costs(range(n), edges, alpha, weights)
    labels = cc.cut_clustering(graph, max(alpha - Fraction(1, 100), 0), vertex_weights=weights)
    labels = labels.labels.tolist()
    for _ in range(4 if n else 0):
        parts = as_sets(cc.Partition(labels))
        is_valid = all(any(costs[part] == least[v] for v in part) for part in parts)
        verdict = cc.verify(graph, labels, alpha=alpha, vertex_weights=weights, canonical=False)
        assert bool(verdict) == is_valid
        labels[data.draw(st.integers(0, n - 1))] = data.draw(st.integers(0, n))


# Saha and Mitra


def saha_mitra(edges, alpha, n):
    graph = cc.Graph.from_edges(edges, vertices=range(n))
    return cc.DynamicClustering(graph, alpha, method="saha-mitra")


def test_saha_mitra_returns_what_is_no_cut_clustering():
    live = saha_mitra([], 1, 4)
    live.add_edge(0, 1, 2)
    assert live.n_clusters == 4
    assert oracle.clusters(range(4), {(0, 1): 2}, 1) == set(map(frozenset, [(0, 1), (2,), (3,)]))
    assert "too small" in str(cc.verify(live.graph(), live.clustering(), canonical=False))


def test_saha_mitra_can_break_the_bound_that_it_claims():
    live = saha_mitra([(0, 1, 2)], 1, 4)
    live.add_edge(1, 2, 2)
    assert live.members(2) == {2}
    live.remove_vertex(3)  # the cut around {0, 1} is now above α times the one vertex outside
    assert (live.members(0), live.weight(1, 2)) == ({0, 1}, 2)
    assert cc.metrics.guarantee(live.graph(), live.clustering()).inter == 2


def test_the_cases_of_saha_mitra():
    live = saha_mitra([], 1, 4)
    assert flows_of(live, live.add_edge, 0, 1, 3) == 0 and live.members(0) == {0}  # condition 1
    assert flows_of(live, live.add_edge, 0, 1, 1) == 0 and live.members(0) == {0, 1}  # 2
    assert flows_of(live, live.add_edge, 2, 3, 4) == 1 and live.members(2) == {2, 3}  # 3
    assert flows_of(live, live.add_edge, 2, 3, 1) == 0
    assert flows_of(live, live.remove_edge, 2, 3, 4) == 2 and live.members(2) == {2}
    assert flows_of(live, live.remove_edge, 2, 3) == 0
    assert flows_of(live, live.add_edge, "a", "b", 1) == 0 and live.members("a") == {"a", "b"}
    assert flows_of(live, live.add_edge, "c", "d", 0.5) and live.members("c") == {"c"}


def test_saha_mitra_reclusters_once_for_a_vertex_that_goes():
    live = cc.DynamicClustering(np.ones((6, 6)), "1/2", method="saha-mitra")
    assert flows_of(live, live.remove_vertex, 5) == 2  # one for the rest, one for the vertex
    assert live.clustering().clusters() == [set(range(5))]


def test_saha_mitra_warns_once():
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        live = cc.DynamicClustering(None, 1, method="saha-mitra")
        live.add_edge(0, 1)
        live.set_alpha(2)
        pickle.loads(pickle.dumps(live)).add_edge(1, 2)
    assert ["no guarantee" in str(warning.message) for warning in caught] == [True]


# All of them behind the one interface


@pytest.mark.parametrize("method", BASELINES)
@pytest.mark.parametrize("seed", range(3))
def test_edits_mixed_with_changes_of_alpha(method, seed):
    rng = random.Random(seed)
    one, many = Model(rng, 12), Model(rng, 12)
    clustering = cc.DynamicClustering(None, 1, method=method)
    hierarchy = cc.DynamicHierarchy(None, [1], method=method)
    for _ in range(60):
        alpha = rng.choice([*ALPHAS, Fraction(rng.random()), Fraction(10**30)])
        if rng.random() < 0.75:
            one.edit(clustering)
            many.edit(hierarchy)
        else:
            clustering.set_alpha(alpha)
            if alpha not in hierarchy.alphas:
                hierarchy.add_level(alpha)
            if len(hierarchy.alphas) > 3:
                hierarchy.remove_level(rng.choice(hierarchy.alphas))
        assert_nested(hierarchy)
        assert set(clustering.clustering().names) == one.vertices
        if guarantee(method) is not Guarantee.NONE:
            canonical = guarantee(method) is Guarantee.EXACT
            assert cc.verify(one.graph(), clustering.clustering(), canonical=canonical)
            for level in hierarchy.hierarchy():
                assert cc.verify(many.graph(), level, canonical=canonical)


@pytest.mark.parametrize("method", BASELINES)
@pytest.mark.parametrize("seed", range(2))
def test_a_restored_object_carries_on_as_the_original(method, seed, tmp_path):
    models = [Model(random.Random(seed), 15, 1.2, 2) for _ in range(2)]
    live, twin = (cc.DynamicHierarchy(None, [1, "1/2"], method=method) for _ in range(2))
    for step in range(60):
        assert models[0].edit(live) == models[1].edit(twin)
        if step % 6 == 5:
            twin.save(tmp_path / "twin.npz")
            twin = cc.load(tmp_path / "twin.npz")
    assert (twin.method, twin.hierarchy()) == (method, live.hierarchy())


@pytest.mark.parametrize(
    ("method", "owners"),
    [
        ("saha-mitra", [1, 2, 2, 3, 3, 3]),  # an owner that has another
        ("saha-mitra", [0, 0, 0, 3, 3, 6]),
        ("saha-mitra", [0, 0, 0]),
        ("saha-mitra", [0, 0, 2, 2, 2, 2]),  # not within the coarser level
        ("hartmann", [0, 0, 0, 3, 3, 3]),  # the right clusters, but no minimum cut for vertex 0
    ],
)
def test_a_forged_partition_is_refused(method, owners):
    graph = cc.Graph.from_edges(oracle.TRIANGLES)
    state = cc.DynamicHierarchy(graph, ["3/5", "1/2"], method=method)._state()
    state["method_state"]["levels"][0]["owners"] = np.array(owners, dtype=np.int32)
    with pytest.raises(ValueError, match="owners"):
        restore("DynamicHierarchy", state, 1)


@pytest.mark.parametrize("method", [*EXACT, "hartmann"])
def test_weights_near_the_limit_and_a_finer_grid(method):
    heavy = [(u, v, 2**56) for u, v in oracle.TRIANGLES]
    live = cc.DynamicHierarchy(cc.Graph.from_edges(heavy), [2**70, 2**55, 1], method=method)
    fine = cc.DynamicHierarchy(cc.Graph.from_edges(oracle.TRIANGLES), [1, 0.5], method=method)
    for each, weight in [(live, 2**57), (fine, 0.125)]:
        for edit in [(0, 5, weight), (6, 7, weight), (2, 3, -weight // 2 if weight > 1 else -1)]:
            each.apply([edit])
            for level in each.hierarchy():
                assert cc.verify(each.graph(), level, canonical=method != "hartmann")


@pytest.mark.skipif(not hasattr(signal, "setitimer"), reason="needs interval timers")
@pytest.mark.parametrize("method", ["flake", "hartmann", "doll-advanced"])
def test_an_interrupted_update_leaves_a_valid_object(method):
    live = cc.DynamicHierarchy(oracle.grid(12), ["1/2", "1/4"], method=method)
    rows = [(u, u + 1, sign) for u in range(100) for sign in (1, -1)] * 500
    events = cc.events.as_events(rows)
    previous = signal.signal(signal.SIGALRM, signal.default_int_handler)
    try:
        with pytest.raises(KeyboardInterrupt):
            signal.setitimer(signal.ITIMER_REAL, 0.1)
            live.apply(events, batch=False)
    finally:
        signal.setitimer(signal.ITIMER_REAL, 0)
        signal.signal(signal.SIGALRM, previous)
    live.remove_edge(130, 131)
    for level in live.hierarchy():
        assert cc.verify(live.graph(), level, canonical=False)


def test_the_default_method_loads_no_baseline():
    code = (
        "import sys, cutclust; cutclust.DynamicClustering(None, 1).add_edge(0, 1); "
        "sys.exit(any('baselines' in name or 'experiments' in name for name in sys.modules))"
    )
    assert subprocess.run([sys.executable, "-c", code], check=False).returncode == 0
