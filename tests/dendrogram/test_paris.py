"""`paris` against the naive algorithm in exact fractions."""

import itertools
import math
import signal
import sys
import time
from fractions import Fraction

import networkx as nx
import numpy as np
import pytest
import scipy.cluster.hierarchy as sch
from hypothesis import given
from hypothesis import strategies as st

import cutclust as cc
from cutclust.dendrogram._chain import agglomerate
from cutclust.graph import csr_of


class Naive:
    """Clusters under merges, with every distance worked out from its definition."""

    def __init__(self, graph, masses):
        self.matrix = graph.to_scipy().toarray().astype(object)
        self.masses = np.array([Fraction(int(m), int(sum(masses))) for m in masses])
        self.clusters = {v: [v] for v in range(graph.n_vertices)}
        self.next = graph.n_vertices

    def distance(self, a, b):
        a, b = self.clusters[a], self.clusters[b]
        between = self.matrix[np.ix_(a, b)].sum()
        if not between:
            return math.inf
        return self.masses[a].sum() * self.masses[b].sum() * self.matrix.sum() / between

    def nearest_pair(self):
        return min(
            (self.distance(*pair), pair) for pair in itertools.combinations(self.clusters, 2)
        )

    def merge(self, a, b):
        self.clusters[self.next] = self.clusters.pop(a) + self.clusters.pop(b)
        self.next += 1
        return len(self.clusters[self.next - 1])


def random_graph(rng, n, m, top):
    edges = rng.integers(n, size=(m, 2))
    weights = rng.integers(1, top, m, endpoint=True)
    return cc.Graph.from_edges(edges, weights, vertices=range(n), symmetrize="sum")


def star(leaves, hubs=1, weights=None):
    ends = np.arange(hubs * leaves)
    return cc.Graph.from_edges(np.column_stack([ends % hubs, hubs + ends // hubs]), weights)


@pytest.mark.parametrize("seed", range(24))
def test_without_ties_it_equals_the_naive_algorithm(seed):
    rng = np.random.default_rng(seed)
    n = int(rng.integers(8, 20))
    graph = random_graph(rng, n, 3 * n, 10**9)
    given = ["degree", "uniform", rng.integers(1, 10**9, n)][seed % 3]
    naive = Naive(graph, [graph.to_scipy().sum(axis=0), [1] * n, given][seed % 3])
    for a, b, height, size in cc.paris(graph, vertex_weights=given).linkage:
        distance, pair = naive.nearest_pair()
        assert height == pytest.approx(distance, rel=1e-14)
        assert (a, b) == pair or distance == math.inf
        assert size == naive.merge(a, b)


@given(
    st.lists(st.tuples(st.integers(0, 10), st.integers(0, 10), st.integers(1, 2)), max_size=30),
    st.none() | st.lists(st.integers(0, 2), min_size=11, max_size=11).filter(any),
)
def test_among_ties_every_merge_joins_a_nearest_pair(edges, masses):
    graph = cc.Graph.from_edges([(0, 1, 1), *edges], vertices=range(11), symmetrize="sum")
    linkage = cc.paris(graph, vertex_weights=masses or "degree").linkage
    assert sch.is_valid_linkage(linkage) and sch.is_monotonic(linkage)
    naive = Naive(graph, masses or graph.to_scipy().sum(axis=0))
    for a, b, height, size in linkage:
        assert naive.distance(a, b) == naive.nearest_pair()[0] == pytest.approx(height)
        assert size == naive.merge(a, b)


@pytest.mark.parametrize("seed", range(60))
def test_hubs_do_not_change_the_result(seed):
    rng = np.random.default_rng(seed)
    n = int(rng.integers(2, 1500))
    ends = (n * rng.random((int(rng.integers(n, 6 * n)), 2)) ** [1, 1 + seed % 9]).astype(int)
    weights = rng.integers(1, [2, 4, 10**6][seed % 3], len(ends))
    graph = cc.Graph.from_edges(ends, weights, vertices=range(n), symmetrize="sum")
    masses = csr_of(graph).degrees if seed % 2 else rng.integers(seed % 4 // 2, 3, n)
    parent, distances, _ = agglomerate(csr_of(graph), masses, 1e30)
    for patience in (0, 1, 3, 16):
        found = agglomerate(csr_of(graph), masses, patience)
        assert np.array_equal(found[0], parent) and np.array_equal(found[1], distances)


def test_distances_closer_than_a_float_can_tell():
    big = 2**56
    for weights, pair in [((big, big + 1), {1, 2}), ((big + 1, big), {0, 1})]:
        tree = cc.paris(cc.Graph.from_edges([(0, 1), (1, 2)], weights), vertex_weights=[big] * 3)
        assert pair in tree.cut(2).clusters()


@pytest.mark.parametrize("hubs", [1, 2, 7])
@pytest.mark.parametrize("weighted", [False, True])
@pytest.mark.parametrize("uniform", [False, True])
def test_the_work_at_hubs_is_near_linear(hubs, weighted, uniform):
    weights = np.random.default_rng(0).integers(1, 10**6, 20_000 * hubs) if weighted else None
    graph = star(20_000, hubs, weights)
    masses = np.ones_like(csr_of(graph).degrees) if uniform else csr_of(graph).degrees
    assert agglomerate(csr_of(graph), masses)[2] < 100 * graph.n_edges


def test_components_join_last_and_the_smallest_first():
    graph = cc.Graph.from_edges(map(tuple, ["ab", "bc", "de"]), vertices="axdy")
    tree = cc.paris(graph)
    assert np.isinf(tree.heights).tolist() == [False] * 3 + [True] * 3
    assert tree.resolutions[3:].tolist() == [0, 0, 0]
    assert tree.cut(4) == tree.cut(height=1e300) == cc.cut_clustering(graph, 0)
    assert tree.cut(2).clusters() == [set("abc"), set("dexy")]


@pytest.mark.parametrize("n", [0, 1, 2, 5])
def test_graphs_without_edges(n):
    tree = cc.paris(np.zeros((n, n)))
    assert tree.linkage.shape == (max(n - 1, 0), 4) and np.isinf(tree.heights).all()
    assert tree.best().n_clusters == n and tree.best_cuts(2) == []
    assert tree.to_newick().count(",") == max(n - 1, 0)


def test_a_merge_raises_modularity_below_its_resolution():
    graph = cc.Graph(nx.les_miserables_graph())
    tree = cc.paris(graph)
    for merge in range(0, 76, 5):
        at = tree.resolutions[merge]
        gains = [
            np.diff(cc.metrics.modularity(graph, tree, resolution=at * factor))[merge]
            for factor in (0.99, 1.01)
        ]
        assert gains[0] > 0 > gains[1]


def test_weights_by_name_and_their_scale():
    graph = nx.Graph()
    graph.add_nodes_from(sorted(nx.les_miserables_graph()))  # as the rows of a matrix are
    graph.update(nx.les_miserables_graph())
    tree = cc.paris(graph)
    by_name = {name: degree / 4 for name, degree in graph.degree(weight="weight")}
    for same in cc.paris(graph, vertex_weights=by_name), cc.paris(nx.adjacency_matrix(graph) / 10):
        assert same.linkage == pytest.approx(tree.linkage)
    assert cc.paris(graph, vertex_weights=None) == cc.paris(graph, vertex_weights="uniform") != tree
    assert cc.paris(graph, weight=None) == cc.paris(cc.Graph(graph, weight=None)) != tree


@pytest.mark.parametrize(
    ("weights", "message"),
    [
        ("volume", "'degree' or 'uniform'"),
        ([1, 1], "each of 3"),
        ([1, -1, 1], "vertex 1 is -1"),
        ([0, 0, 0], "all zero"),
    ],
)
def test_bad_vertex_weights(weights, message):
    with pytest.raises(ValueError, match=message):
        cc.paris(star(2), vertex_weights=weights)


@pytest.mark.skipif(sys.platform == "win32", reason="needs a timer signal")
def test_a_signal_stops_the_chain():
    graph = star(300_000)  # without hubs this would take minutes
    previous = signal.signal(signal.SIGALRM, signal.default_int_handler)
    start = time.process_time()
    try:
        with pytest.raises(KeyboardInterrupt):
            signal.setitimer(signal.ITIMER_REAL, 0.05)
            agglomerate(csr_of(graph), csr_of(graph).degrees, 1e30)
    finally:
        signal.signal(signal.SIGALRM, previous)
    assert time.process_time() - start < 5


def test_football(data):
    graph = cc.read_graph(data / "static/football.graph")
    tree = cc.paris(graph)
    assert cc.metrics.modularity(graph, tree.best()) >= 0.5
    assert cc.metrics.modularity(graph, tree.best_cuts(1)[0]) >= 0.5


@pytest.mark.parametrize("name", [int, str, lambda v: (v, "x") if v % 2 else v])
def test_ties_go_by_name_and_not_by_order(name):
    graph = nx.disjoint_union_all([nx.gnm_random_graph(40, 70, seed=1), *[nx.path_graph(2)] * 3])
    graph.add_nodes_from(range(50, 54))
    graph = nx.relabel_nodes(graph, name)
    mirrored = nx.Graph()
    mirrored.add_nodes_from(reversed(list(graph)))
    mirrored.add_edges_from(reversed(list(graph.edges)))
    first, second = cc.paris(graph), cc.paris(mirrored)
    assert sch.is_valid_linkage(second.linkage)
    for k in range(1, len(graph)):
        assert first.cut(k) == second.cut(k)
        assert first.balanced_cut(k) == second.balanced_cut(k)
