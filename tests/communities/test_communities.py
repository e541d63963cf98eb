"""`sharpen` and `cut_communities` against the plain steps, and what they promise."""

import datetime
import gzip
import os
import random
import subprocess
import sys
from decimal import Decimal
from fractions import Fraction

import community_oracle as plain
import networkx as nx
import numpy as np
import oracle
import pytest
from hypothesis import given
from hypothesis import strategies as st

import cutclust as cc
from cutclust.graph._name_keys import name_keys

ALPHAS = [Fraction(text) for text in ("0", "1/4096", "1/256", "1/100", "1/16", "1/3", "1")]
WEIGHTS = (1, 1, 2, Fraction(1, 3), Fraction(7, 10), 1000)


def planted(seed=0):
    return nx.planted_partition_graph(8, 25, 0.4, 0.02, seed=seed)


@given(oracle.small_graphs(9, WEIGHTS))
def test_sharpen_follows_its_formula(drawn):
    n, edges = drawn
    found = {(u, v): weight for u, v, weight in cc.sharpen(oracle.build(n, edges)).edges()}
    assert found == plain.sharpen(range(n), edges)


@given(oracle.small_graphs(10), st.sampled_from(ALPHAS), st.integers(1, 4))
def test_small_graphs_agree_with_the_plain_steps(drawn, alpha, min_core):
    n, edges = drawn
    found = cc.cut_communities(oracle.build(n, edges), alpha, min_core)
    assert plain.as_found(found) == plain.communities(range(n), edges, alpha, min_core)


@pytest.mark.parametrize("seed", range(40))
def test_larger_graphs_agree_and_keep_the_promises(seed):
    rng = random.Random(seed)
    n, unit = rng.choice([40, 150]), rng.choice([1, 1, Fraction(3, 7)])
    edges = oracle.random_edges(rng, n, rng.choice([1, 2, 4]) * n, rng.choice([1, 4]))
    edges = {pair: weight * unit for pair, weight in edges.items()}
    alpha, resolution = rng.choice(ALPHAS[1:5]), rng.choice([1, 1, Fraction(1, 5), 3])
    graph = oracle.build(n, edges)
    found = cc.cut_communities(graph, alpha, resolution=resolution)
    assert plain.as_found(found) == plain.communities(range(n), edges, alpha, 4, resolution)

    assert cc.verify(cc.sharpen(graph), found.cores)
    whole = nx.Graph(list(edges))
    whole.add_nodes_from(range(n))
    for core in found.cores.clusters():
        assert len(core) < 4 or len(set(map(found.cluster_of, core))) == 1
    for community in found.clusters():
        assert nx.is_connected(whole.subgraph(community))
        assert found.is_core[list(community)].any() or not nx.cut_size(whole, community)


def test_planted_groups_are_found_without_a_parameter():
    found = cc.cut_communities(planted())
    assert oracle.as_sets(found) == set(map(frozenset, planted().graph["partition"]))
    assert cc.cut_communities(planted(), float(found.alpha)) == found


def test_known_groups_of_real_graphs(data):
    scores = []
    for path in sorted(data.glob("labelled/*.labels.gz")):
        with gzip.open(path, "rt") as file:
            known = {int(vertex): label for vertex, label in map(str.split, file)}
        found = cc.cut_communities(cc.read_graph(str(path).replace(".labels.", ".edges.")))
        names = [vertex for vertex in found.names if vertex in known]
        pairs = [known[vertex] for vertex in names], list(map(found.cluster_of, names))
        scores.append(cc.metrics.adjusted_mutual_information(*pairs))
    assert len(scores) == 27
    assert np.mean(scores) > 0.74


@pytest.mark.parametrize("seed", range(10))
def test_the_order_of_rows_does_not_matter(seed):
    rng = random.Random(seed)
    rows = [(f"v{u}", f"v{v}") for u, v in oracle.random_edges(rng, 200, 500)]
    first = cc.cut_communities(cc.Graph.from_edges(rows))
    rng.shuffle(rows)
    second = cc.cut_communities(cc.Graph.from_edges([row[::-1] for row in rows]))
    assert (first, first.alpha, first.cores) == (second, second.alpha, second.cores)


def test_another_process_gives_the_same_sets():
    script = (
        "import networkx as nx, cutclust as cc\n"
        "graph = nx.gnm_random_graph(300, 900, seed=1)\n"
        "graph = nx.relabel_nodes(graph, lambda v: (str(v), frozenset(['a', b'b', None])))\n"
        "print(cc.cut_communities(graph).labels.tolist())"
    )
    outputs = {
        subprocess.check_output(
            [sys.executable, "-c", script], env=os.environ | {"PYTHONHASHSEED": seed}
        )
        for seed in "12"
    }
    assert len(outputs) == 1


def test_equal_names_have_equal_keys_and_others_differ():
    equals = [
        [1, 1.0, True, Fraction(1), Decimal(1), np.int8(1), np.True_, 1 + 0j],
        [0.5, Fraction(1, 2), Decimal("0.5"), np.float32(0.5)],
        [2**70, 2.0**70],
        [(1, "a"), (1.0, np.str_("a"))],
        [frozenset("abc"), frozenset("cba")],
        *([name] for name in (-1, -2, "1", b"1", "", (), ("a", 1), None, float("inf"))),
        [datetime.date(2000, 1, 1)],
        [object(), object()],
    ]
    keys = [set(name_keys(names).tolist()) for names in equals]
    assert all(len(each) == 1 for each in keys)
    assert len(set.union(*keys)) == len(equals)


def test_a_name_nested_too_deeply_is_refused():
    name = ()
    for _ in range(100_000):
        name = (name,)
    with pytest.raises(RecursionError, match="vertex name"):
        name_keys([name])


def test_names_without_a_key_of_their_own_still_give_connected_communities():
    graph = nx.relabel_nodes(planted(), {v: object() for v in planted()})
    found = cc.cut_communities(graph)
    assert found.n_clusters == 8
    assert all(nx.is_connected(graph.subgraph(community)) for community in found.clusters())


def test_threads_and_hubs():
    rng = random.Random(0)
    edges = oracle.random_edges(rng, 12_000, 30_000) | {(0, v): 1 for v in range(1, 12_000)}
    graph = oracle.build(12_000, edges)
    assert list(cc.sharpen(graph, n_jobs=2).edges()) == list(cc.sharpen(graph).edges())
    assert cc.cut_communities(graph, n_jobs=2) == cc.cut_communities(graph)


def test_weights_count_and_can_be_ignored():
    graph = nx.complete_graph(10)
    nx.set_edge_attributes(
        graph, {(u, v): 0.9 if u % 2 == v % 2 else 0.1 for u, v in graph.edges}, "w"
    )
    assert cc.cut_communities(graph, weight="w").labels.tolist() == [0, 1] * 5
    assert cc.cut_communities(graph).n_clusters == 1


def test_the_resolution_gives_finer_and_coarser_results():
    """Four towns of five streets each."""
    graph, rng = nx.caveman_graph(20, 6), random.Random(0)
    graph.add_edges_from(
        (u, v) for u in graph for v in range(u) if rng.random() < 0.12 * (u // 30 == v // 30)
    )
    graph.add_edges_from([(0, 30), (30, 60), (60, 90)])
    levels = cc.community_levels(graph)
    counts = [level.n_clusters for level in levels]
    assert counts == sorted(counts, reverse=True)
    assert {20, 4} <= set(counts)
    for level in levels:
        assert level == cc.cut_communities(graph, resolution=level.resolution)
        assert level == cc.cut_communities(graph, level.alpha, resolution=level.resolution)


@pytest.mark.parametrize(
    ("graph", "note", "count"),
    [
        (nx.empty_graph(0), "no core", 0),
        (nx.empty_graph(3), "no core", 3),
        (nx.disjoint_union(nx.complete_graph(3), nx.path_graph(2)), "no core", 2),
        (nx.star_graph(50), "no triangles", 1),
        (nx.disjoint_union(*[nx.complete_bipartite_graph(4, 5)] * 2), "no triangles", 2),
    ],
)
def test_graphs_without_cores_or_triangles_get_a_note(graph, note, count):
    with pytest.warns(cc.TrivialClusteringWarning, match=note):
        assert cc.cut_communities(graph).n_clusters == count


@pytest.mark.parametrize("make", [cc.cut_communities, cc.DynamicCommunities])
@pytest.mark.parametrize(
    ("options", "error"),
    [
        ({"min_core": 0}, ValueError),
        ({"min_core": 2.5}, TypeError),
        ({"alpha": -1}, ValueError),
        ({"alpha": float("nan")}, ValueError),
        ({"alpha": None}, TypeError),
        ({"resolution": 0}, ValueError),
        ({"resolution": 1e9}, ValueError),
        ({"resolution": "auto"}, ValueError),
    ],
)
def test_bad_settings_are_named(make, options, error):
    with pytest.raises(error, match=next(iter(options))):
        make(planted(), **options)


def test_a_huge_min_core_leaves_the_components():
    assert cc.cut_communities(planted(), "1/64", 10**30).n_clusters == 1
    assert cc.DynamicCommunities(planted(), "1/64", 10**30).n_clusters == 1
