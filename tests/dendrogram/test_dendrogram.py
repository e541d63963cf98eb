"""The cuts of a `Dendrogram`, against SciPy and against their definitions."""

import itertools
import math
import pickle
import re

import networkx as nx
import numpy as np
import pytest
import scipy.cluster.hierarchy as sch
from hypothesis import given, settings
from hypothesis import strategies as st
from oracle import build, small_graphs

import cutclust as cc
from cutclust.dendrogram._linkage import group_starts
from cutclust.saving import restore

LINKAGE = [[0, 1, 1, 2], [2, 3, 2, 3]]


@st.composite
def trees(draw):
    """With equal, zero and infinite heights."""
    n = draw(st.integers(2, 12))
    choices = st.sampled_from([0, 0.5, 1, 1, 3, 40, math.inf])
    sizes, rows = dict.fromkeys(range(n), 1), []
    for height in sorted(draw(st.lists(choices, min_size=n - 1, max_size=n - 1))):
        a, b = draw(st.permutations(list(sizes)))[:2]
        sizes[n + len(rows)] = size = sizes.pop(a) + sizes.pop(b)
        rows.append([a, b, height, size])
    return cc.Dendrogram(rows)


def planted(seed, coarse, fine, size, chances):
    blocks = np.arange(coarse * fine * size) // size
    same = [blocks[:, None] == blocks, blocks[:, None] // fine == blocks // fine]
    drawn = np.random.default_rng(seed).random(same[0].shape)
    return np.triu(drawn < np.select(same, chances[:2], chances[2]), 1), blocks, blocks // fine


@settings(max_examples=60)
@given(trees())
def test_straight_cuts(tree):
    n, clusters = tree.n_vertices, {v: {v} for v in tree.names}
    for row, (a, b, _, _) in enumerate(tree.linkage):
        clusters[n + row] = clusters.pop(a) | clusters.pop(b)
        assert sorted(tree.cut(len(clusters)).clusters(), key=min) == sorted(
            clusters.values(), key=min
        )
    assert tree.cut(n).n_clusters == n and tree.cut(height=math.inf).n_clusters == 1
    for height in (0, 0.7, 1, 40):
        assert tree.cut(height=height) == cc.Partition(
            sch.fcluster(tree.linkage, height, "distance")
        )


@settings(max_examples=60)
@given(trees())
def test_balanced_cuts_split_the_largest_cluster(tree):
    parts = [sch.to_tree(tree.linkage)]
    for count in range(1, tree.n_vertices + 1):
        expected = sorted((set(part.pre_order()) for part in parts), key=min)
        assert tree.balanced_cut(count).clusters() == expected
        largest = max(parts, key=lambda part: (part.count, part.id))
        parts = [part for part in parts if part is not largest] + [largest.left, largest.right]


@settings(max_examples=60)
@given(trees(), st.integers(1, 6))
def test_best_cuts_are_distinct_and_keep_equal_heights_together(tree, k):
    cuts = tree.best_cuts(k)
    assert len(cuts) == min(k, len(set(tree.heights)) - 1)
    assert all(a.n_clusters > b.n_clusters for a, b in itertools.pairwise(cuts))
    assert set(cuts) <= {tree.cut(height=height) for height in tree.heights[:-1]}


@given(
    st.dictionaries(st.integers(0, 40), st.integers(1, 9), min_size=5, max_size=11),
    st.integers(1, 4),
)
def test_the_groups_of_heights_are_optimal(points, k):
    values, weights = np.array(sorted(points.items()), dtype=float).T

    def error(starts):
        groups = zip(np.split(values, starts), np.split(weights, starts), strict=True)
        return sum(w @ (x - np.average(x, weights=w)) ** 2 for x, w in groups)

    least = min(map(error, itertools.combinations(range(1, len(values)), k)))
    assert error(group_starts(values, weights, k)) == pytest.approx(least)


@pytest.mark.parametrize("seed", range(4))
@pytest.mark.parametrize(
    "shape",
    [
        (4, 4, 25, (0.6, 0.05, 0.002)),
        (4, 4, 25, (0.6, 0.05, 0)),
        (2, 8, 20, (0.7, 0.02, 0.001)),
        (2, 2, 30, (0.8, 0.1, 0.01)),
    ],
)
def test_two_planted_levels(shape, seed):
    """Without weights, the first merges put a few vertices into a wrong block, in any Paris."""
    matrix, fine, coarse = planted(seed, *shape)
    counts = [cut.n_clusters for cut in cc.paris(matrix).best_cuts(2)]
    assert counts == [fine.max() + 1, coarse.max() + 1]
    weighted = matrix * (1 + 2 * (fine[:, None] == fine) + (coarse[:, None] == coarse))
    assert cc.paris(weighted).best_cuts(2) == [cc.Partition(fine), cc.Partition(coarse)]


@pytest.mark.parametrize("resolution", [0.2, 1, 3])
def test_the_cut_of_highest_modularity(resolution):
    graph = nx.les_miserables_graph()
    tree = cc.paris(graph)
    cuts = [tree.cut(count) for count in range(77, 0, -1)]
    scores = [nx.community.modularity(graph, c.clusters(), resolution=resolution) for c in cuts]
    assert cc.metrics.modularity(graph, tree, resolution=resolution) == pytest.approx(scores)
    assert tree.best(resolution=resolution) == cuts[np.argmax(scores)]
    shuffled = nx.Graph(sorted(graph.edges(data=True)))
    assert cc.Dendrogram(tree.linkage, names=tree.names, graph=shuffled).best() == tree.best()


def test_metrics_take_the_name_of_the_weight():
    graph = nx.Graph([(0, 1, {"cost": 6}), (1, 2, {"cost": 2})])
    assert cc.metrics.coverage(graph, [0, 0, 1], weight="cost") == 0.75
    assert cc.metrics.coverage(graph, [0, 0, 1]) == 0.5


@given(small_graphs(), st.sampled_from([None, [0, 1, 2, 1, 0, 3, 1, 1]]))
def test_a_complete_hierarchy_as_a_dendrogram(drawn, weights):
    n = drawn[0]
    hierarchy = cc.cut_hierarchy(build(*drawn), vertex_weights=weights and weights[:n])
    tree = hierarchy.to_dendrogram()
    assert n < 2 or (sch.is_valid_linkage(tree.linkage) and sch.is_monotonic(tree.linkage))
    for level in hierarchy if n else ():
        low, high = level.alpha_range
        assert tree.cut(level.n_clusters) == level
        assert tree.cut(height=1 / (low + 1 if high == math.inf else (low + high) / 2)) == level


@given(small_graphs(), st.sets(st.sampled_from([0, 0.25, 0.5, 1, 2, 8]), min_size=1))
def test_given_levels_as_a_dendrogram(drawn, alphas):
    hierarchy = cc.cut_hierarchy(build(*drawn), alphas)
    tree = hierarchy.to_dendrogram()
    for level in hierarchy if drawn[0] else ():
        assert tree.cut(level.n_clusters) == level
        assert not level.alpha or tree.cut(height=1 / level.alpha) == level


def test_only_trivial_levels_point_to_paris():
    with pytest.warns(cc.TrivialClusteringWarning, match="try paris"):
        cc.cut_clustering(nx.cycle_graph(6), "auto")


def read_newick(text):
    """Each leaf's distance from the root, and the leaves of each inner node."""
    depth, clusters, stack, last = {}, [], [[]], []
    for token in re.findall(r"'(?:[^']|'')*'|:[^,();]+|[(),;]|[^\s(),:;'\[\]]+", text):
        if token == "(":
            stack.append([])
        elif token == ")":
            clusters.append(last := stack.pop())
            stack[-1] += last
        elif token[0] == ":":
            depth |= {leaf: depth.get(leaf, 0) + float(token[1:]) for leaf in last}
        elif token not in (",", ";"):
            last = [token[1:-1].replace("''", "'") if token[0] == "'" else token.replace("_", " ")]
            stack[-1] += last
    return depth, clusters


def test_newick_keeps_names_clusters_and_heights():
    names = ["plain", "a b", "a_b", "it's", "(x,y):1;", "[note]", "", "é", "''", 7]
    linkage = sch.linkage(np.random.default_rng(0).random((10, 2)), "average")
    depth, clusters = read_newick(cc.Dendrogram(linkage, names=names).to_newick())
    assert depth == pytest.approx(dict.fromkeys(map(str, names), linkage[-1, 2]))
    nodes = sch.to_tree(linkage, rd=True)[1][10:]
    expected = {frozenset(str(names[v]) for v in node.pre_order()) for node in nodes}
    assert set(map(frozenset, clusters)) == expected


def test_newick_of_deep_and_of_infinite_trees():
    assert cc.paris(nx.star_graph(5000)).to_newick().count("(") == 5000
    assert cc.Dendrogram([[0, 1, 1, 2], [2, 3, math.inf, 3]]).to_newick() == "(2,(0:1.0,1:1.0));"


@pytest.mark.parametrize(
    ("linkage", "message"),
    [
        ([[0, 1, 1]], r"shape is \(1, 3\)"),
        ([0, 1, 1, 2], "shape"),
        (None, "real numbers"),
        ([[0, 1, "x", 2]], "real numbers"),
        ([[0, 1, 1j, 2]], "real numbers"),
        ([[0, 1, 1, 2], [2]], "real numbers"),
        ([[0, 2, 1, 2]], "row 0 joins 2"),
        ([[-1, 1, 1, 2]], "row 0 joins -1"),
        ([[0.5, 1, 1, 2]], "row 0 joins 0.5"),
        ([[math.nan, 1, 1, 2]], "row 0 joins nan"),
        ([[0, 0, 1, 2]], "node 0 is joined more than once"),
        ([[0, 1, 1, 2], [1, 3, 2, 3]], "node 1 is joined more than once"),
        ([[0, 1, -1, 2]], "height in row 0 is -1"),
        ([[0, 1, math.nan, 2]], "height in row 0 is nan"),
        ([[0, 1, 2, 2], [2, 3, 1, 3]], "falls from 2.0 to 1.0 in row 1"),
        ([[0, 1, 1, 2], [2, 3, 2, 4]], "row 1 has 3 leaves, not 4"),
    ],
)
def test_a_malformed_linkage(linkage, message):
    with pytest.raises(ValueError, match=f"malformed linkage: .*{message}"):
        cc.Dendrogram(linkage)


@pytest.mark.parametrize(
    ("call", "error", "message"),
    [
        (lambda tree: tree.cut(0), ValueError, r"1\.\.3"),
        (lambda tree: tree.cut(4), ValueError, r"1\.\.3"),
        (lambda tree: tree.balanced_cut(-1), ValueError, r"1\.\.3"),
        (lambda tree: tree.cut(1.5), TypeError, "whole number"),
        (lambda tree: tree.cut(), TypeError, "either"),
        (lambda tree: tree.cut(2, height=1), TypeError, "either"),
        (lambda tree: tree.cut(height=math.nan), ValueError, "zero or more"),
        (lambda tree: tree.cut(height="1"), TypeError, "a number"),
        (lambda tree: tree.best_cuts(0), ValueError, "at least 1"),
        (lambda tree: tree.best(), ValueError, "needs the graph"),
        (lambda tree: cc.Dendrogram(tree.linkage, names="ab"), ValueError, "2 names for 3"),
        (lambda tree: cc.Dendrogram(tree.linkage, graph=np.eye(2)), ValueError, "3 leaves"),
    ],
)
def test_bad_requests(call, error, message):
    with pytest.raises(error, match=message):
        call(cc.Dendrogram(LINKAGE))


def test_it_cannot_be_changed_from_outside():
    given = np.array(LINKAGE, dtype=float)
    tree = cc.Dendrogram(given)
    given[:] = tree.linkage[:] = 9
    assert tree.linkage.tolist() == LINKAGE
    with pytest.raises(ValueError, match="read-only"):
        tree.heights[0] = 5


def test_saving_and_pickling(tmp_path):
    graph = nx.les_miserables_graph()
    graph.add_node("alone")
    for tree in cc.paris(cc.Graph()), cc.Dendrogram(LINKAGE, names="abc"), cc.paris(graph):
        tree.save(tmp_path / "tree.npz")
        for copy in cc.load(tmp_path / "tree.npz"), pickle.loads(pickle.dumps(tree)):
            assert (copy, hash(copy), repr(copy)) == (tree, hash(tree), repr(tree))
    assert copy.best() == tree.best()


@pytest.mark.parametrize(
    "forged",
    [
        {"children": np.array([0, 1, 2, 9], dtype=np.int32)},
        {"children": np.array([0, 1, 1, 3], dtype=np.int32)},
        {"heights": np.array([2.0, 1.0])},
        {"heights": np.array([1.0])},
        {"names": None},
    ],
)
def test_a_forged_state_is_refused(forged):
    with pytest.raises(ValueError, match="does not fit"):
        restore("Dendrogram", cc.Dendrogram(LINKAGE)._state() | forged, 1)
