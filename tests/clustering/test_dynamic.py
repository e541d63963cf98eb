"""After every edit the dynamic classes equal brute force, or a fresh run."""

import random
from fractions import Fraction

import oracle
import pytest
from hypothesis import given
from hypothesis import strategies as st
from model import Model
from oracle import ALPHAS, as_sets

import cutclust as cc


@given(st.integers(0, 10**6), st.lists(oracle.alphas, min_size=1, max_size=3, unique=True))
def test_every_level_equals_brute_force(seed, alphas):
    rng = random.Random(seed)
    model = Model(rng, rng.randint(3, 7), rng.choice([0.7, 1.5]), rng.choice([1, 2, 3]))
    live = cc.DynamicHierarchy(None, alphas)
    for _ in range(20):
        model.edit(live)
        for level in live.hierarchy():
            assert as_sets(level) == oracle.clusters(model.vertices, model.edges, level.alpha)


@pytest.mark.parametrize("seed", range(60))
def test_larger_graphs_equal_a_fresh_run(seed):
    rng = random.Random(seed)
    model = Model(rng, rng.choice([12, 30, 100]), rng.choice([0.7, 1.2, 2, 4]), rng.choice([1, 9]))
    for _ in range(rng.choice([0, 200])):
        model.row()
    live = cc.DynamicHierarchy(model.graph(), rng.sample(ALPHAS, rng.choice([1, 3])))
    for step in range(200):
        model.edit(live)
        graph = model.graph()
        for alpha in live.alphas:
            assert live.clustering(alpha) == cc.cut_clustering(graph, alpha)
        if step % 40 == 0:
            assert live.hierarchy() == cc.cut_hierarchy(graph, live.alphas)
            for level in live.hierarchy():
                found = [cc.community(graph, v, level.alpha) for v in level.representatives]
                assert found == level.clusters()


@pytest.mark.parametrize("seed", range(40))
def test_edits_mixed_with_changes_of_alpha(seed):
    rng = random.Random(seed)
    n = rng.choice([6, 20, 60])
    one, many = Model(rng, n), Model(rng, n)
    clustering, hierarchy = cc.DynamicClustering(None, 1), cc.DynamicHierarchy(None, [1])
    for _ in range(100):
        alpha = rng.choice([*ALPHAS, Fraction(rng.random()), Fraction(10**30)])
        if rng.random() < 0.7:
            one.edit(clustering)
            many.edit(hierarchy)
        else:
            clustering.set_alpha(alpha)
            assert clustering.alpha == alpha
            if alpha not in hierarchy.alphas:
                hierarchy.add_level(alpha)
            if len(hierarchy.alphas) > rng.randint(1, 5):
                hierarchy.remove_level(rng.choice(hierarchy.alphas))
        assert clustering.clustering() == cc.cut_clustering(one.graph(), clustering.alpha)
        assert hierarchy.hierarchy() == cc.cut_hierarchy(many.graph(), hierarchy.alphas)


def test_an_unchanged_cut_can_hide_a_new_representative():
    live = cc.DynamicClustering(cc.Graph.from_edges([("a", "b", 2)]), 1)
    live.add_edge("b", "c", 1)
    result = live.clustering()
    assert (result.clusters(), result.representatives) == ([{"a", "b"}, {"c"}], ("b", "c"))


def test_a_tie_inside_a_finer_cluster_is_no_anchor():
    live = cc.DynamicHierarchy(None, ["2/3", "1/2"])
    live.apply([(3, 2, 2), (4, 2, 2), (2, 0, 4)], batch=False)
    for _ in range(2):
        live.add_edge(4, 5, 2)
        assert live.n_clusters == (1, 1)
        live.remove_vertex(5)


def test_edges_between_hubs():
    rng = random.Random(0)
    model = Model(rng, 150, density=60, max_weight=1)
    live = cc.DynamicClustering(None, "1/2")
    for density in (60, 3, 60):
        model.density = density
        live.apply([model.edge_row()[:3] for _ in range(20_000)], batch=False)
        assert {tuple(sorted(edge[:2])): edge[2] for edge in live.graph().edges()} == model.edges
        assert live.clustering() == cc.cut_clustering(model.graph(), "1/2")


def test_an_edit_costs_little_whatever_the_size():
    graph = oracle.grid(150)
    live = cc.DynamicClustering(graph, "1/16")
    before = live.stats
    for u, v, _ in random.Random(0).sample(list(graph.edges()), 200):
        live.remove_edge(u, v)
        live.add_edge(u, v)
    assert before.flows < live.stats.flows < before.flows + 400 * 20
    assert live.stats.arc_scans - before.arc_scans < 400 * 500


def test_stored_flows_do_not_pile_up(probe):
    model = Model(random.Random(0), 200, density=3)
    live = cc.DynamicClustering(None, "1/2")
    sizes = []
    for _ in range(8):
        live.apply([model.edge_row()[:3] for _ in range(10_000)], batch=False)
        sizes.append(probe.stored_entries(live))
    assert sizes[-1] < 1.5 * sizes[0]


@pytest.mark.parametrize(("start", "end"), [("1/2", "1/3"), ("1/3", "1/2")])
def test_a_change_of_alpha_reuses_what_is_known(start, end):
    graph = oracle.build(2000, oracle.random_edges(random.Random(0), 2000, 3000, 1))
    afresh = cc.DynamicClustering(graph, end).stats.arc_scans
    live = cc.DynamicClustering(graph, start)
    before = live.stats
    live.set_alpha(end)
    assert live.stats.flows - before.flows <= max(live.n_clusters, before.flows)
    if Fraction(end) > Fraction(start):
        assert live.stats.arc_scans - before.arc_scans < afresh


def test_auto_is_picked_once_from_the_first_graph():
    graph = cc.Graph.from_edges(oracle.TRIANGLES)
    live = cc.DynamicClustering(graph, "auto")
    assert (live.alpha, live.n_clusters) == (Fraction(1, 2), 2)
    live.add_edge(0, 5, 7)
    assert live.alpha == Fraction(1, 2)
    assert cc.DynamicHierarchy(graph, ["auto", 2]).alphas == (2, Fraction(1, 2))
    assert cc.DynamicHierarchy(graph, ["auto", "1/2"]).alphas == (Fraction(1, 2),)
    for empty in (None, [[0]]):
        with pytest.raises(ValueError, match="empty"):
            cc.DynamicClustering(empty, "auto")


def test_the_best_level_follows_the_edits():
    live = cc.DynamicHierarchy(cc.Graph.from_edges(oracle.TRIANGLES), [3, "1/2", 0])
    assert live.best().alpha == Fraction(1, 2)
    live.apply([(u, v, 4) for u, v in oracle.TRIANGLES])
    assert (live.best().alpha, live.best().n_clusters) == (3, 2)
