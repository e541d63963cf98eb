import pickle
import random
import signal
from concurrent.futures import ThreadPoolExecutor
from fractions import Fraction

import numpy as np
import pytest
from cut_tree_oracle import check_by_brute_force, check_by_flows, cut_weight, edge_map, follow
from hypothesis import given, settings
from hypothesis import strategies as st
from reference import expected

import cutclust as cc
from cutclust.cut_trees._tree_editor import TreeEditor
from cutclust.cut_trees.gomory_hu import is_cut_tree
from cutclust.editing.tuning import first_tuning
from cutclust.graph import csr_of
from cutclust.saving import restore

VERTEX = st.integers(0, 5)
EDITS = st.tuples(
    st.sampled_from(["set"] * 5 + ["add"] * 3 + ["drop vertex", "reload"]),
    VERTEX,
    VERTEX,
    st.sampled_from([0, 0, 1, 1, 1, 2, 3, 7, Fraction(1, 2)]),
)


def random_pair(rng, n, span):
    u = rng.randrange(n)
    return u, (u + rng.randint(1, min(span, n - 1))) % n


def random_graph(rng, n, m, span, heaviest):
    rows = [(*random_pair(rng, n, span), rng.randint(1, heaviest)) for _ in range(m)]
    return cc.Graph.from_edges(rows, vertices=range(n), symmetrize="sum")


def cuts_of(tree):
    """Each tree edge's ends, under the two sides of its cut."""
    return {
        frozenset(map(frozenset, (tree.min_cut(u, v), tree.min_cut(v, u)))): (u, v)
        for u, v, _ in tree.edges()
    }


@settings(max_examples=50)
@given(st.lists(EDITS, min_size=10, max_size=25))
def test_every_edit_agrees_with_brute_force(edits):
    live, edges = cc.DynamicCutTree(), {}
    for kind, u, v, weight in edits:
        if kind == "reload":
            live, change = pickle.loads(pickle.dumps(live)), cc.TreeChange()
        elif kind == "drop vertex":
            change = live.remove_vertex(u) if u in live else live.add_vertex(u)
        else:
            change = (live.set_weight if kind == "set" else live.add_edge)(u, v, weight)
        check_by_brute_force(live, live.graph())
        assert bool(change) == (edges != edge_map(live.tree()))
        follow(edges, change)
        assert edges == edge_map(live.tree())


@pytest.mark.parametrize("patience", [None, 0], ids=["searches", "push-relabel"])
@pytest.mark.parametrize("seed", range(12))
def test_long_sequences_with_batches(probe, seed, patience):
    rng = random.Random(seed)
    n, span, heaviest = 40, [3, 40][seed % 2], [1, 3, 1000][seed % 3]
    graph = random_graph(rng, n, rng.choice([50, 70, 120]), span, heaviest)
    live = cc.DynamicCutTree()
    live._editor = TreeEditor(csr_of(graph), first_tuning(graph), patience=patience)
    edges = edge_map(live.tree())
    for step in range(100):
        losses = [(u, v, -rng.choice([w, 1])) for u, v, w in rng.sample(list(graph.edges()), 3)]
        gains = [(*random_pair(rng, n, span), rng.randint(1, heaviest)) for _ in range(2)]
        rows = [*losses, *gains, (*gains[0][:2], -1), (*losses[0][:2], 1)]
        rows = rows if step % 5 == 0 else rng.choice([losses, gains])[:1]
        follow(edges, live.apply(rows, batch=step % 10 == 0))
        graph, tree = live.graph(), live.tree()
        assert is_cut_tree(tree, graph)
        assert edges == edge_map(tree)
    check_by_flows(tree, graph)
    assert probe.n_builds(live) == 1


@pytest.mark.parametrize("seed", range(10))
def test_a_tree_that_is_still_right_keeps_its_cuts(seed):
    rng = random.Random(seed)
    live = cc.DynamicCutTree(random_graph(rng, 12, 24, 12, 2))
    n_kept = 0
    for _ in range(60):
        before, (u, v) = cuts_of(live.tree()), random_pair(rng, 12, 12)
        was_connected = live.tree().n_edges == 11
        live.set_weight(u, v, rng.choice([0, 0, 1, 2]))
        edges, after = list(live.graph().edges()), cuts_of(live.tree())
        if was_connected and len(after) == 11:
            for cut, ends in before.items():
                if cut_weight(edges, min(cut, key=len)) != live.min_cut_value(*ends):
                    break
            else:
                assert after == before
                n_kept += 1
    assert n_kept > 10


@pytest.mark.parametrize("entry", expected("cut_trees"))
def test_edits_return_to_the_reference_weight(probe, data, entry):
    graph = cc.read_graph(data / entry["file"])
    live = cc.DynamicCutTree(graph)
    edges = random.Random(0).sample(list(graph.edges()), min(graph.n_edges, 300))
    for u, v, _ in edges:
        live.remove_edge(u, v)
    assert is_cut_tree(live.tree(), live.graph())
    for edge in edges:
        live.add_edge(*edge)
    assert live.tree().total_weight == entry["total_weight"]
    assert is_cut_tree(live.tree(), graph)
    assert probe.n_builds(live) == 1


def test_an_edit_is_local():
    graph = random_graph(random.Random(0), 5000, 15000, 5000, 1)
    live = cc.DynamicCutTree(graph)
    before = live.stats
    for u, v, _ in random.Random(1).sample(list(graph.edges()), 200):
        live.remove_edge(u, v)
    assert live.stats.flows - before.flows < 200 * 30


def test_a_long_path_edit_by_edit():
    live, n = cc.DynamicCutTree(), 50_000
    for v in range(n):
        live.add_edge(v, v + 1, 2)
    assert live.remove_edge(100, 101, 1).reweighted[0][2:] == (2, 1)
    assert live.min_cut(0, n) == set(range(101))
    assert live.stats.arc_scans < 10 * n


def test_certificates_that_outgrow_the_graph_are_given_up(probe):
    n, rng = 3000, np.random.default_rng(0)
    live = cc.DynamicCutTree(cc.Graph.from_edges([(v, v + 1, v + 1) for v in range(n)]))
    edges = edge_map(live.tree())
    follow(edges, live.add_edge(0, n, 1))
    for v in rng.integers(n, size=3).tolist():
        follow(edges, live.set_weight(v, v + 1, 5))
        assert is_cut_tree(live.tree(), live.graph())
    assert probe.n_builds(live) > 1
    assert probe.stored_entries(live) < n * n / 10
    assert edges == edge_map(live.tree())
    live.remove_edge(0, n)
    for v in range(40):
        live.add_edge(v, v + 1)
    n_builds = probe.n_builds(live)
    live.add_edge(0, 2)
    assert probe.n_builds(live) == n_builds
    assert is_cut_tree(live.tree(), live.graph())


def test_a_large_batch_reports_its_net_change():
    rng = random.Random(0)
    live = cc.DynamicCutTree(random_graph(rng, 30, 60, 30, 3))
    edges = edge_map(live.tree())
    follow(edges, live.apply([(*random_pair(rng, 40, 40), 0.25) for _ in range(200)]))
    assert edges == edge_map(live.tree())
    assert is_cut_tree(live.tree(), live.graph())


def test_exact_weights_and_refusals():
    live = cc.DynamicCutTree()
    live.add_edge("a", "b", 2**53 + 1)
    live.add_edge("b", "c", 2**55)
    live.add_edge("a", "c", 2)
    assert live.min_cut_value("a", "b") == 2**53 + 3
    before = list(live.tree().edges())
    for error, message, call in [
        (OverflowError, "too large", lambda: live.add_edge("a", "b", 2**60)),
        (ValueError, "-1", lambda: live.add_edge("a", "b", -1)),
        (ValueError, "more weight", lambda: live.apply([("a", "z", 1), ("a", "c", -3)])),
        (cc.UnknownVertexError, "'z'", lambda: live.min_cut("a", "z")),
        (ValueError, "'a' twice", lambda: live.min_cut_value("a", "a")),
    ]:
        with pytest.raises(error, match=message):
            call()
        assert list(live.tree().edges()) == before
    assert repr(live) == "DynamicCutTree(3 vertices, 3 edges)"


def test_saving_keeps_the_very_tree(tmp_path):
    live = cc.DynamicCutTree(cc.Graph.from_edges([(v, v + 1) for v in range(9)]))
    live.add_edge(9, 0)
    assert edge_map(live.tree()) != edge_map(cc.cut_tree(live.graph()))
    live.save(tmp_path / "live.npz")
    copy = cc.load(tmp_path / "live.npz")
    assert (list(copy.tree().edges()), copy.stats) == (list(live.tree().edges()), live.stats)
    copy.remove_edge(3, 4)
    check_by_brute_force(copy, copy.graph())


@pytest.mark.parametrize(
    ("parents", "units"),
    [
        ([-1, 0, 0], [0, 4, 3]),  # true cuts, but the first is not minimum
        ([-1, 0, 0], [0, 1, 1]),  # true values, but the first is not its cut's
        ([-1, 0, -1], [0, 1, 0]),
        ([1, 2, 0], [1, 3, 1]),
    ],
)
def test_a_wrong_saved_tree_is_refused(parents, units):
    live = cc.DynamicCutTree(cc.Graph.from_edges([(0, 1, 1), (1, 2, 3)]))
    _, (kind, state, version) = live.__reduce__()
    state["parents"] = np.array(parents, dtype=np.int32)
    state["weights"]["units"] = np.array(units, dtype=np.int64)
    with pytest.raises(ValueError, match="the saved tree"):
        restore(kind, state, version)


def test_threads_take_turns():
    live = cc.DynamicCutTree()

    def edit(seed):
        rng = random.Random(seed)
        for _ in range(300):
            pair = random_pair(rng, 50, 50)
            live.set_weight(*pair, rng.randrange(3))
            assert pair[0] in live.min_cut(*pair)

    with ThreadPoolExecutor(4) as pool:
        list(pool.map(edit, range(4)))
    check_by_flows(live.tree(), live.graph())


@pytest.mark.skipif(not hasattr(signal, "setitimer"), reason="needs a timer signal")
@pytest.mark.parametrize("patience", [None, 0], ids=["searches", "push-relabel"])
def test_an_interrupted_batch_is_made_up_for(patience):
    rng = random.Random(0)
    graph = random_graph(rng, 6000, 14000, 30, 9)
    live = cc.DynamicCutTree()
    live._editor = TreeEditor(csr_of(graph), first_tuning(graph), patience=patience)
    rows = [(u, v, -weight) for u, v, weight in rng.sample(list(graph.edges()), 2000)]
    events = cc.Events(*list(zip(*rows, strict=True))[:2], weights=[row[2] for row in rows])
    former = signal.signal(signal.SIGVTALRM, signal.default_int_handler)
    try:
        signal.setitimer(signal.ITIMER_VIRTUAL, 0.03)
        with pytest.raises(KeyboardInterrupt):
            live.apply(events)
    finally:
        signal.setitimer(signal.ITIMER_VIRTUAL, 0)
        signal.signal(signal.SIGVTALRM, former)
    assert live.n_edges == graph.n_edges - len(rows)
    live.add_edge(*rows[0][:2])
    assert is_cut_tree(live.tree(), live.graph())
