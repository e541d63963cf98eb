import csv
import itertools
import pickle
import random
from fractions import Fraction

import numpy as np
import pytest
import shapes
from cut_tree_oracle import brute_values, check_by_brute_force, check_by_flows, cut_weight, edge_map
from hypothesis import given, settings
from hypothesis import strategies as st
from reference import expected

import cutclust as cc
from cutclust.cli import main
from cutclust.cut_trees.gomory_hu import is_cut_tree
from cutclust.saving import restore

BARBELL = [("a", "b", 3), ("b", "c", 2), ("a", "c", 2), ("c", "d", 1), ("d", "e", 5)]


@st.composite
def graphs(draw):
    n = draw(st.integers(2, 8))
    weights = draw(st.sampled_from([[0, 1], [0, 0, 1, 2], [0, 1, 1, 3, 0.1], [0, 1, 2**53 + 1]]))
    rows = [(*pair, draw(st.sampled_from(weights))) for pair in itertools.combinations(range(n), 2)]
    return cc.Graph.from_edges(rows, vertices=range(n))


def grid(height, width):
    cells = np.arange(height * width).reshape(height, width)
    across = np.c_[cells[:, :-1].ravel(), cells[:, 1:].ravel()]
    return np.r_[across, np.c_[cells[:-1].ravel(), cells[1:].ravel()]]


def cycle(n):
    return np.c_[np.arange(n), (np.arange(n) + 1) % n]


@settings(max_examples=80)
@given(graphs())
def test_every_pair_agrees_with_brute_force(graph):
    check_by_brute_force(cc.cut_tree(graph), graph)


@settings(max_examples=80)
@given(graphs(), st.sampled_from([0, Fraction(1, 10), 1, 1.5, 2, 3, 10**30]))
def test_global_cut_and_classes_agree_with_brute_force(graph, k):
    tree, values = cc.cut_tree(graph), brute_values(graph.names, graph.edges())
    value, side = tree.global_min_cut()
    assert cut_weight(graph.edges(), side) == min(values.values())
    assert value in (min(values.values()), float(min(values.values())))
    assert 0 < len(side) <= graph.n_vertices / 2
    classes = tree.edge_connected_classes(k)
    for (u, v), least in values.items():
        assert (classes.cluster_of(u) == classes.cluster_of(v)) == (least >= k)


@pytest.mark.parametrize("weights", ["unit", "random", "rising"])
@pytest.mark.parametrize("shape", ["cycle", "ladder", "grid", "clique", "sparse"])
def test_larger_graphs_agree_with_scipy(shape, weights):
    rng = np.random.default_rng(0)
    edges = {
        "cycle": cycle(120),
        "ladder": grid(60, 2),
        "grid": grid(11, 11),
        "clique": np.c_[np.triu_indices(25, 1)],
        "sparse": rng.integers(150, size=(200, 2)),
    }[shape]
    values = {"random": rng.integers(1, 50, len(edges)), "rising": np.arange(len(edges)) + 1}
    graph = cc.Graph.from_edges(edges, values.get(weights), symmetrize="sum")
    check_by_flows(cc.cut_tree(graph), graph)


@pytest.mark.parametrize("entry", expected("cut_trees"))
def test_reference_weights(data, entry):
    graph = cc.read_graph(data / entry["file"])
    tree = cc.cut_tree(graph)
    assert tree.total_weight == entry["total_weight"]
    assert is_cut_tree(tree, graph)


def test_the_order_of_edges_does_not_matter():
    rng = random.Random(0)
    rows = [(*rng.sample(range(40), 2), rng.choice([1, 1, 0.1])) for _ in range(90)]
    trees = [
        edge_map(cc.cut_tree(cc.Graph.from_edges(each, symmetrize="sum")))
        for each in (rows, [(v, u, weight) for u, v, weight in reversed(rows)])
    ]
    assert trees[0] == trees[1]


def test_a_path_of_a_million_vertices():
    n = 10**6
    weights = np.random.default_rng(0).integers(1, 10**9, n - 1)
    tree = cc.cut_tree(cc.Graph.from_edges(cycle(n)[:-1], weights))
    lows, highs = np.arange(0, n // 2, 9973), np.arange(n - 1, n // 2, -9973)
    least = [weights[low:high].min() for low, high in zip(lows, highs, strict=True)]
    assert tree.min_cut_values(lows, highs).tolist() == least
    assert len(tree.min_cut(0, n - 1)) == weights.argmin() + 1


def test_rising_weights_do_not_take_quadratic_work():
    def work(n):
        return cc.cut_tree(cc.Graph.from_edges(cycle(n), np.arange(n) + 1)).stats.arc_scans

    assert work(8000) < 20 * work(1000)


def test_views():
    graph = cc.Graph.from_edges([*BARBELL, ("x", "y", 0.5)], vertices=["alone"])
    tree = cc.cut_tree(graph)
    assert repr(tree) == "CutTree(8 vertices, 5 edges, total weight 15.5)"
    assert tree.names == graph.names
    assert edge_map(tree.to_graph()) == edge_map(tree)
    assert (tree.to_scipy() != tree.to_graph().to_scipy()).nnz == 0
    assert tree.min_cut_values("aax", "bey").tolist() == [5, 1, 0.5]
    assert tree.min_cut_values([], []).size == 0
    assert tree.min_cut("x", "a") == {"x", "y"}
    assert tree.global_min_cut() == (0, {"alone"})
    assert type(tree.min_cut_value("a", "b")) is int
    assert type(tree.min_cut_value("x", "y")) is float


def test_foreign_graphs():
    networkx = pytest.importorskip("networkx")
    graph = networkx.Graph()
    graph.add_weighted_edges_from(BARBELL, weight="capacity")
    assert cc.cut_tree(graph, weight="capacity").min_cut_value("a", "b") == 5
    assert cc.DynamicCutTree(graph, weight="capacity").min_cut_value("a", "b") == 5
    assert cc.cut_tree(graph, weight=None).min_cut_value("a", "b") == 2


@pytest.mark.parametrize("n", [0, 1])
def test_graphs_without_a_cut(n):
    tree = pickle.loads(pickle.dumps(cc.cut_tree(np.zeros((n, n)))))
    assert (list(tree.edges()), tree.total_weight, tree.to_scipy().shape) == ([], 0, (n, n))
    assert tree.edge_connected_classes(1).n_clusters == n
    with pytest.raises(ValueError, match="two vertices"):
        tree.global_min_cut()


def test_bad_queries():
    tree = cc.cut_tree(cc.Graph.from_edges(cycle(4) + 1))
    for query in (tree.min_cut, tree.min_cut_value, lambda *p: tree.min_cut_values(*np.c_[[*p]])):
        with pytest.raises(ValueError, match="not 2 twice"):
            query(2, 2)
        for stranger in (0, 5, -1, 2**32 + 1):
            with pytest.raises(cc.UnknownVertexError, match=str(stranger)):
                query(2, stranger)
    with pytest.raises(ValueError, match="cannot be paired"):
        tree.min_cut_values([1, 2], [3])
    with pytest.raises(ValueError, match="one-dimensional"):
        tree.min_cut_values(cycle(2), cycle(2))
    with pytest.raises(ValueError, match="k "):
        tree.edge_connected_classes(-1)


def test_saving(tmp_path):
    tree = cc.cut_tree(cc.Graph.from_edges([*BARBELL, ("x", "y", 0.1)]))
    tree.save(tmp_path / "tree.npz")
    for copy in (cc.load(tmp_path / "tree.npz"), pickle.loads(pickle.dumps(tree))):
        assert (list(copy.edges()), copy.stats) == (list(tree.edges()), tree.stats)
        assert copy.min_cut("d", "a") == {"d", "e"}


@pytest.mark.parametrize("parents", [[1, 2, 0], [0, 0, 1], [-1, 3, 0], [-1, -1, -1], [-1, 0]])
def test_a_damaged_tree_is_refused(parents):
    _, (kind, state, version) = cc.cut_tree(np.ones((3, 3))).__reduce__()
    state["parents"] = np.array(parents, dtype=np.int32)
    state["weights"]["units"] = np.array([2 * (parents[0] >= 0), 2, 2], dtype=np.int64)
    with pytest.raises(ValueError, match="the saved"):
        restore(kind, state, version)


def test_command(write, tmp_path, capsys):
    path = write("".join(f"{u} {v} {w}\n" for u, v, w in BARBELL).replace("e", "=e"))
    output, labels = tmp_path / "tree.csv", tmp_path / "classes.csv"
    arguments = [path, "--pair", "b", "a", "--classes", 4, "--labels", labels, "-o", output]
    assert main(["tree", *map(str, arguments)]) == 0
    lines = capsys.readouterr().out.splitlines()
    assert lines[:3] == [
        "5 vertices, 5 edges, 1 component",
        "tree: 4 edges, total weight 15",
        "global minimum cut: 1, around 2 vertices (d, =e)",
    ]
    assert lines[3].startswith("minimum cut between b and a: 5, around")
    assert lines[4] == "4-edge-connected classes: 2, largest 3"
    _, *rows = csv.reader(output.read_text().splitlines())
    assert sorted(int(weight) for *_, weight in rows) == [1, 4, 5, 5]
    assert ["d", "'=e", "5"] in rows
    assert labels.read_text().split() == ["vertex,cluster", "a,0", "b,0", "c,0", "d,1", "'=e,1"]


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["--pair", "1", "9"], "unknown vertex '9'"),
        (["--pair", "1", "1"], "two different vertices"),
        (["--labels", "x.csv"], "needs --classes"),
    ],
)
def test_command_refuses(write, capsys, arguments, message):
    assert main(["tree", str(write("1 2\n2 3\n")), *arguments]) == 2
    out, err = capsys.readouterr()
    assert not out
    assert message in err


@pytest.mark.parametrize("seed", range(6))
def test_weighted_meshes_give_the_tree_of_igraph(seed):
    """They are large enough to be worked on by clusters, and by clusters of those."""
    igraph = pytest.importorskip("igraph")
    graph = shapes.neighbours(2000 if seed == 0 else 500, seed, digits=[4, 1][seed % 2])
    edges, tree = list(graph.edges()), cc.cut_tree(graph)
    peer = igraph.Graph(graph.n_vertices, [edge[:2] for edge in edges])
    theirs = peer.gomory_hu_tree([edge[2] for edge in edges]).es["flow"]
    assert sorted(weight for *_, weight in tree.edges() if weight) == sorted(filter(None, theirs))
    for u, v, weight in tree.edges():
        side = tree.min_cut(u, v)
        assert sum(w for a, b, w in edges if (a in side) != (b in side)) == weight


@pytest.mark.parametrize(
    ("make", "most"),
    [
        (shapes.neighbours, 2500),
        (shapes.cycle, 100),
        (lambda n: cc.Graph.from_edges(shapes.cliques(n)), 800),
    ],
)
def test_meshes_and_rings_take_little_work_per_vertex(make, most):
    assert cc.cut_tree(make(10_000)).stats.arc_scans < most * 10_000
