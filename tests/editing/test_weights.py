"""Float weights under edits, against exact sums of what was given."""

import math
import pickle
import random
from collections import defaultdict
from fractions import Fraction

import networkx as nx
import pytest
from fresh import assert_is_fresh
from hypothesis import given
from hypothesis import strategies as st

import cutclust as cc

pytestmark = pytest.mark.filterwarnings("ignore:.*rounds to zero")

KINDS = {
    "clustering": lambda: cc.DynamicClustering(None, 0.3),
    "hierarchy": lambda: cc.DynamicHierarchy(None, [2 / 3, "1/7"]),
    "communities": lambda: cc.DynamicCommunities(None, "1/64"),
    "tree": lambda: cc.DynamicCutTree(None),
    "flow": lambda: cc.DynamicFlow(cc.FlowNetwork.from_edges([], vertices=[0, 1]), 0, 1),
}
WEIGHTS = st.sampled_from(
    [1 / 3, 2 / 3, 0.1, 0.2, 0.7, 1, 3, 1e6, 1e-6, Fraction(2, 7)]
) | st.builds(lambda digits, power: digits * 10.0**power, st.floats(1, 10), st.integers(-6, 5))
ROWS = st.lists(
    st.tuples(st.integers(0, 3), st.integers(0, 3), WEIGHTS).filter(lambda row: row[0] != row[1]),
    max_size=25,
)
each_kind = pytest.mark.parametrize("kind", KINDS)


def weight_in(live, u, v):
    return float(live.capacity(u, v) if isinstance(live, cc.DynamicFlow) else live.weight(u, v))


def change(live, rows, way):
    if way == 0:
        for u, v, weight in rows:
            live.add_edge(u, v, weight) if weight > 0 else live.remove_edge(u, v, -weight)
    elif way == 1:
        live.apply(rows)
    elif rows:
        sources, targets, weights = zip(*rows, strict=True)
        live.apply(cc.Events(sources, targets, weights=weights))


@each_kind
@given(ROWS, st.randoms(use_true_random=False))
def test_what_is_removed_in_any_order_leaves_nothing(kind, rows, rng):
    live, sums = KINDS[kind](), defaultdict(Fraction)
    removals = [(u, v, -weight) for u, v, weight in rng.sample(rows, len(rows))]
    for todo in (list(rows), removals):
        while todo:
            part = [todo.pop() for _ in range(min(len(todo), rng.choice([1, 1, 2, 12])))]
            change(live, part, rng.randrange(3))
            for u, v, weight in part:
                sums[(u, v) if kind == "flow" else (min(u, v), max(u, v))] += Fraction(weight)
            assert live.n_edges == sum(map(bool, sums.values()))
            if rng.random() < 0.1:
                live = pickle.loads(pickle.dumps(live))
        assert_is_fresh(live)
        largest = max(sums.values(), default=0)
        for (u, v), total in sums.items():
            assert abs(weight_in(live, u, v) - total) <= largest / 10**10
    assert live.n_edges == 0


@each_kind
@pytest.mark.parametrize("weight", [1 / 3, 2 / 3, 0.1, math.pi * 1e-6])
def test_many_equal_additions(kind, weight):
    live = KINDS[kind]()
    for _ in range(3000):
        live.add_edge(0, 1, weight)
    assert weight_in(live, 0, 1) == pytest.approx(3000 * weight, rel=1e-12)
    for _ in range(3000):
        live.remove_edge(0, 1, weight)
    assert live.n_edges == 0


@each_kind
@pytest.mark.parametrize("weights", [(0.1, 0.2), (0.1, 0.7), (1 / 3,) * 100, (1e6 / 7, 1e-3, 2.5)])
def test_the_callers_own_sum_removes_the_edge(kind, weights):
    live, total = KINDS[kind](), 0
    for weight in weights:
        live.add_edge(0, 1, weight)
        total += weight
    with pytest.raises(ValueError, match=r"more weight|negative"):
        live.remove_edge(0, 1, total * (1 + 1e-8))
    live.remove_edge(0, 1, total)
    assert live.n_edges == 0


def test_the_weight_that_the_object_gives_removes_the_edge():
    live = cc.DynamicClustering(cc.Graph.from_edges([(0, 1, 1e9 / 3), (1, 2, 1e-3 / 7)]), 1)
    live.add_edge(2, 3, 1e-2 / 7)
    live.remove_edge(1, 2, 1e-3 / 7)
    live.remove_edge(2, 3, live.weight(2, 3))
    assert live.n_edges == 1


@each_kind
@pytest.mark.parametrize("heavy", [math.pi * 1e12, 1e40, 10**17])
@pytest.mark.parametrize("way", ["edge", "vertex", "same edge"])
def test_a_heavy_edge_that_has_gone_gives_the_digits_back(kind, heavy, way):
    live = KINDS[kind]()
    live.add_edge(0, 1, math.e / 10)
    ends = (0, 1) if way == "same edge" else ("x", "y")
    live.add_edge(*ends, heavy)
    live.add_edge(1, 2, 0.0104)
    live = pickle.loads(pickle.dumps(live))
    live.remove_vertex("x") if way == "vertex" else live.remove_edge(*ends, heavy)
    assert weight_in(live, 0, 1) == pytest.approx(math.e / 10, rel=1e-11)
    assert weight_in(live, 1, 2) == 0.0104
    assert_is_fresh(live)


@each_kind
@pytest.mark.parametrize("factor", [0.5, 1e-3, 7])
def test_weights_that_decay_or_grow_keep_their_digits(kind, factor):
    live, weights = KINDS[kind](), [random.Random(v).uniform(0.1, 1) for v in range(8)]
    for _ in range(40):
        weights = [weight * factor for weight in weights]
        for v, weight in enumerate(weights):
            (live.set_capacity if kind == "flow" else live.set_weight)(v, v + 1, weight)
    assert [weight_in(live, v, v + 1) for v in range(8)] == pytest.approx(weights, rel=1e-9, abs=0)
    assert_is_fresh(live)


@given(WEIGHTS.map(float) | st.fractions("1/50", 2, max_denominator=50).map(float), WEIGHTS)
def test_a_weight_ties_with_the_same_float_as_alpha(weight, other):
    rows = [(0, 1, weight), (2, 3, min(other, 1e3 * weight))]
    live = cc.DynamicClustering(None, weight)
    change(live, rows, 0)
    graph = cc.Graph.from_edges(rows)
    results = [live.clustering(), cc.cut_hierarchy(graph).at(weight)]
    results += [cc.cut_clustering(graph, alpha) for alpha in (weight, repr(weight))]
    assert [result.cluster_of(0) != result.cluster_of(1) for result in results] == [True] * 4
    assert cc.verify(graph, pickle.loads(pickle.dumps(results[2])))
    below = cc.cut_clustering(graph, weight * (1 - 1e-9))
    assert below.cluster_of(0) == below.cluster_of(1)


@pytest.mark.parametrize("seed", range(4))
def test_any_alpha_equals_a_fresh_run(seed):
    draw, live = random.Random(seed), cc.DynamicClustering(None, 0.5)
    live.apply(
        [(draw.randrange(900), 900 + draw.randrange(900), draw.random()) for _ in range(4000)]
    )
    for alpha in (draw.random(), draw.random() * 1e-9, Fraction(10**9, 3 * 10**9 + 7), 1 / 3):
        before = {v: live.cluster_of(v) for v in live.graph().names}
        moved = live.set_alpha(alpha).moved
        assert live.clustering() == cc.cut_clustering(live.graph(), alpha)
        assert moved == {
            v: (old, new) for v, old in before.items() if (new := live.cluster_of(v)) != old
        }


def test_a_refused_batch_leaves_the_true_weights_alone():
    live = cc.DynamicClustering(None, 1)
    live.add_edge(0, 1, 1 / 3)
    for heavy in (1 / 7, 1e30):
        with pytest.raises(ValueError, match=r"\(event 3\)"):
            live.apply([(0, 1, -1 / 3), (0, 1, heavy), (1, 2, 0.5), (1, 2, -0.6)])
    live.remove_edge(0, 1, 1 / 3)
    assert live.n_edges == 0


@pytest.mark.parametrize("huge", [1e9, 1e15, 1e18, 1e30, 1e300])
@pytest.mark.parametrize("seed", range(5))
def test_a_huge_capacity_erases_no_small_one(huge, seed):
    draw, peer = random.Random(seed), nx.gnp_random_graph(8, 0.5, seed=seed, directed=seed % 2)
    for *_, data in peer.edges(data=True):
        data["capacity"] = huge if draw.random() < 0.4 else draw.random()
    exact = peer.copy()
    for *_, data in exact.edges(data=True):
        data["capacity"] = Fraction(data["capacity"])
    network, live = pickle.loads(pickle.dumps(cc.FlowNetwork(peer))), cc.DynamicFlow(peer, 0, 7)
    for sink in range(1, 8):
        expected = float(nx.maximum_flow_value(exact, 0, sink))
        assert cc.maximum_flow(network, 0, sink).value == pytest.approx(expected, rel=1e-9)
    for u, v, data in list(exact.edges(data=True)):
        assert live.value == pytest.approx(float(nx.maximum_flow_value(exact, 0, 7)), rel=1e-9)
        data["capacity"] = Fraction(huge if data["capacity"] < 1 else draw.random())
        live.set_capacity(u, v, float(data["capacity"]))
