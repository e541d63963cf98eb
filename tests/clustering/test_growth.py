"""Work, counted in arc scans, follows the size of the graph, and the results stay exact."""

import random
from fractions import Fraction

import networkx as nx
import oracle
import pytest
import shapes
from hypothesis import given
from hypothesis import strategies as st
from model import Model

import cutclust as cc


@pytest.mark.parametrize(
    ("shape", "alpha", "most"),
    [
        (shapes.attachment, "1/100", 600),
        (shapes.attachment, 0, 400),
        (shapes.path, 0, 20),
        (shapes.path, "1/100000", 40),
        (shapes.cliques, 0, 50),
        (shapes.star, "1/2", 10),
    ],
)
def test_growing_a_giant_cluster_costs_little_per_vertex(shape, alpha, most):
    live = shapes.grown(shape(10_000), alpha)
    assert live.clustering() == cc.cut_clustering(live.graph(), alpha)
    assert live.n_clusters == 1
    assert live.stats.arc_scans < most * 10_000


def test_a_representative_with_nothing_to_spare_gives_way():
    live = shapes.grown(shapes.attachment(3000), "1/100")
    (old,) = live.clustering().representatives
    degrees = dict(nx.Graph(shapes.attachment(3000)).degree)
    live.apply([(old + 1, v, 1) for v in range(1000, 2500)], batch=False)
    before, rng = live.stats.arc_scans, random.Random(0)
    count = 100 * degrees[old]
    live.apply([(rng.randrange(3000), 3000 + v, 1) for v in range(count)], batch=False)
    assert live.clustering().representatives == (old + 1,)
    assert live.stats.arc_scans - before < 300 * count


@pytest.mark.parametrize("seed", range(16))
def test_edits_of_large_clusters_stay_exact(seed):
    """Clusters of hundreds, with long ways inside them and other clusters' flows ending in them."""
    rng = random.Random(seed)
    model = Model(rng, 700, rng.choice([0.9, 1.2, 2]), rng.choice([1, 4]))
    if seed % 2:
        model.edges, model.vertices = dict.fromkeys(shapes.path(700), 3), set(range(700))
    else:
        for _ in range(2500):
            model.row()
    alphas = rng.sample([0, "1/2000", "1/300", "1/100", "1/40", "1/20"], 2)
    live = cc.DynamicHierarchy(model.graph(), alphas)
    for _ in range(150):
        model.edit(live)
        assert live.hierarchy() == cc.cut_hierarchy(model.graph(), alphas)


@given(st.integers(0, 10**6), oracle.alphas)
def test_forests_equal_brute_force(seed, alpha):
    rng = random.Random(seed)
    edges = {(rng.randrange(v), v): rng.randint(1, 3) for v in range(1, 9) if rng.random() < 0.9}
    weights = rng.choice([None, [rng.randint(0, 2) for _ in range(9)]])
    found = cc.cut_clustering(oracle.build(9, edges), alpha, vertex_weights=weights)
    communities = oracle.communities(range(9), edges, alpha, weights)
    assert oracle.as_sets(found) == oracle.clusters(range(9), edges, alpha, weights)
    assert [communities[v] for v in found.representatives] == found.clusters()


def test_a_path_with_rising_weights_takes_linear_work():
    graph = shapes.rising_path(5000)
    found = cc.cut_clustering(graph, 2)
    assert found.stats.arc_scans < 4 * 5000
    assert cc.verify(shapes.rising_path(300), cc.cut_clustering(shapes.rising_path(300), 2))
    assert cc.cut_hierarchy(graph).stats.arc_scans < 300 * 5000


@pytest.mark.parametrize("seed", range(4))
@pytest.mark.parametrize("alpha", [Fraction(150, 7), 40])
def test_a_ladder_gives_the_cut_clustering(seed, alpha):
    graph = shapes.neighbours(6000, seed, digits=4)
    weights = "degree" if seed == 3 else None
    alpha = Fraction(alpha, 20_000) if weights else alpha
    found = cc.cut_clustering(graph, alpha, vertex_weights=weights)
    assert found.stats.flows > found.n_clusters
    assert cc.verify(graph, found)
    for v, cluster in zip(found.representatives[:20], found.clusters(), strict=False):
        assert cc.community(graph, v, alpha, vertex_weights=weights) == cluster
    if not weights:
        assert cc.DynamicClustering(graph, alpha).clustering() == found


def test_one_coarse_level_costs_no_more_than_a_ladder_to_it():
    graph = shapes.neighbours(30_000)
    found = cc.cut_clustering(graph, "1/4096")
    ladder = cc.cut_hierarchy(graph, ["1/16", "1/256", "1/4096"])
    assert found == ladder[2]
    assert found.stats.arc_scans < 2 * ladder.stats.arc_scans
    assert cc.cut_clustering(graph, "1/4096", n_jobs=2).representatives == found.representatives


def test_the_hierarchy_of_a_weighted_mesh_takes_little_work():
    assert cc.cut_hierarchy(shapes.neighbours(20_000)).stats.arc_scans < 1200 * 20_000
