"""Refused edits, and weights that make a dynamic object rescale."""

import random
from fractions import Fraction

import oracle
import pytest
from model import Model

import cutclust as cc


def state_of(live):
    graph = live.graph()
    ids = [live.cluster_of(v) for v in graph.names]
    return graph.names, list(graph.edges()), graph.resolution, ids, live.alphas


REFUSED = [
    (lambda d: d.add_edge(0, "new", -1), ValueError, r"edge \(0, 'new'\) is -1"),
    (lambda d: d.add_edge(0, "new", float("nan")), ValueError, "must be finite"),
    (lambda d: d.add_edge(0, "new", "3"), TypeError, "not a number"),
    (lambda d: d.add_edge("new", []), TypeError, "unhashable"),
    (lambda d: d.add_edge("new", float("nan")), ValueError, "NaN"),
    (lambda d: d.add_edge(0, "new", 2**61), OverflowError, "too large"),
    (lambda d: d.add_edge(0, "new", 10**50), OverflowError, "too large"),
    (lambda d: d.set_weight(0, 1, -2), ValueError, "negative"),
    (lambda d: d.remove_edge(0, 1, -1), ValueError, "negative"),
    (
        lambda d: d.remove_edge(0, 1, 2),
        ValueError,
        r"more weight than edge \(0, 1\) has, which is 1",
    ),
    (lambda d: d.remove_edge(0, 1, 1.25), ValueError, "more weight"),
    (lambda d: d.remove_edge(0, 1, 10**50), ValueError, "more weight"),
    (lambda d: d.remove_edge(0, 5), ValueError, r"no edge \(0, 5\)"),
    (lambda d: d.remove_edge(0, "new"), cc.UnknownVertexError, "unknown vertex 'new'"),
    (lambda d: d.remove_edge(0, "new", 0), cc.UnknownVertexError, "'new'"),
    (lambda d: d.remove_vertex("new"), cc.UnknownVertexError, "'new'"),
    (lambda d: d.cluster_of("new"), cc.UnknownVertexError, "'new'"),
    (lambda d: d.add_vertex("new", {0: 1, 1: -1}), ValueError, "negative"),
    (lambda d: d.apply([(0, "new", 9), (2, 3, -1), (2, 3, -1)]), ValueError, r"\(event 2\)"),
    (lambda d: d.apply([(0, "new", 0.5), (0, 1, -2)], batch=False), ValueError, "more weight"),
    (lambda d: d.apply([(0, "new", 1), (0, 1, float("inf"))]), ValueError, "finite"),
    (lambda d: d.apply([(0, "new", 1), (0,)]), ValueError, "row 1"),
    (lambda d: d.apply([(0, "new", 2**58), (0, 1, 2**59)]), OverflowError, "too large"),
    (
        lambda d: d.apply(cc.Events([2, 2], [2, 2], kinds=["remove_vertex"] * 2)),
        cc.UnknownVertexError,
        r"2 \(event 1\)",
    ),
    (lambda d: d.add_level(0.5), ValueError, "already a level"),
    (lambda d: d.add_level(-1), ValueError, "alpha must be"),
    (lambda d: d.remove_level(7), ValueError, "no level at alpha = 7"),
    (lambda d: d.best("beauty"), ValueError, "unknown metric 'beauty'"),
]


@pytest.mark.parametrize(("call", "error", "message"), REFUSED)
def test_a_refused_call_changes_nothing(call, error, message):
    model = Model(random.Random(0), 6)
    model.vertices, model.edges = set(range(6)), {tuple(sorted(e)): 1 for e in oracle.TRIANGLES}
    live = cc.DynamicHierarchy(model.graph(), [1, "1/2"])
    before = state_of(live)
    with pytest.raises(error, match=message):
        call(live)
    assert state_of(live) == before
    assert "new" not in live
    for _ in range(20):
        model.edit(live)
        assert live.hierarchy() == cc.cut_hierarchy(model.graph(), live.alphas)


def test_bad_construction():
    with pytest.raises(ValueError, match="empty"):
        cc.DynamicHierarchy(None, [])
    with pytest.raises(ValueError, match="1/2 is given twice"):
        cc.DynamicHierarchy(None, [0.5, "1/2"])
    with pytest.raises(ValueError, match="method must be"):
        cc.DynamicClustering(None, 1, method="magic")
    with pytest.raises(ValueError, match="only level"):
        cc.DynamicHierarchy(None, [1]).remove_level(1)


def test_loops_zero_weights_and_forms_of_neighbours():
    live = cc.DynamicClustering(None, 1)
    assert live.clustering().n_clusters == 0
    live.add_edge("a", "a")
    live.add_edge("b", (1, 2), 0)
    assert (live.n_vertices, live.n_edges, bool(live.add_vertex("a"))) == (3, 0, False)
    live.add_vertex("hub", ["a", ("b", 2.5), (1, 2)])
    assert [live.weight("hub", v) for v in ("a", "b", (1, 2))] == [1, 2.5, 1]


def test_the_grid_refines_exactly():
    live = cc.DynamicClustering(cc.Graph.from_edges([("a", "b", 1)]), "13/10")
    live.add_edge("a", "b", 0.1)
    assert not live.add_edge("a", "b", 0.2)
    assert live.add_edge("a", "b", Fraction(1, 3000)).merged
    assert live.weight("a", "b") == Fraction(13, 10) + Fraction(1, 3000)
    live.apply([("a", "b", -Fraction(1, 3000)), ("a", "b", -1.3)])
    assert live.n_edges == 0


@pytest.mark.filterwarnings("ignore:.*rounds to zero")
@pytest.mark.parametrize("seed", range(20))
def test_floats_over_many_magnitudes_leave_nothing_behind(seed):
    rng = random.Random(seed)
    live = cc.DynamicClustering(None, rng.choice([0.3, "1/3", rng.random()]))
    added = []
    for step in range(120):
        size = 10.0 ** rng.randint(-2, step // 20)
        rows = [(*oracle.random_pair(rng, 25), rng.random() * size) for _ in range(1 + step % 2)]
        live.add_edge(*rows[0]) if len(rows) == 1 else live.apply(rows, batch=step % 4 == 1)
        added += rows
        assert live.clustering() == cc.cut_clustering(live.graph(), live.alpha)
    total = sum(weight for _, _, weight in live.graph().edges())
    assert float(total) == pytest.approx(sum(row[2] for row in added), rel=1e-9)
    rng.shuffle(added)
    for u, v, weight in added:
        live.remove_edge(u, v, weight) if rng.random() < 0.5 else live.apply([(u, v, -weight)])
    assert (live.n_edges, live.n_clusters) == (0, live.n_vertices)


def test_a_lost_weight_warns():
    live = cc.DynamicClustering(None, 1)
    live.add_edge(0, 1, 2 / 3)
    with pytest.warns(UserWarning, match=r"edge \(1, 2\) rounds to zero"):
        live.add_edge(1, 2, 1e-40)


def test_a_fine_alpha_stays_exact_as_the_graph_grows():
    # A path of n vertices is one cluster exactly while alpha * (n // 2) is below 1.
    live = cc.DynamicClustering(None, Fraction(1, 500) - Fraction(1, 10**25))
    for v in range(1000):
        live.add_edge(v, v + 1)
    assert live.n_clusters == 1
    live.add_edge(1000, 1001)
    assert live.n_clusters == 2


def test_a_name_that_calls_back_is_refused():
    live = cc.DynamicClustering(None, 1)

    class Meddler:
        def __hash__(self):
            live.add_edge(0, 1)
            return 0

    with pytest.raises(RuntimeError, match="middle of an edit"):
        live.add_edge("a", Meddler())
    assert live.n_vertices == 0


@pytest.mark.parametrize("count", [0, 1])
def test_events_without_a_weight_leave_the_grid_alone(count):
    events = cc.Events("aab", "bbc", weights=[0, 1 / 3, 2**0.5])
    live = cc.DynamicClustering(None, 1)
    live.apply(events[:count])
    live.apply(events[count:])
    assert float(live.weight("b", "c")) == pytest.approx(2**0.5, rel=1e-13)
