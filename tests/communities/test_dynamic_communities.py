"""After every edit `DynamicCommunities` equals the plain steps, or a fresh run."""

import itertools
import pickle
import random
from fractions import Fraction

import community_oracle as plain
import networkx as nx
import oracle
import pytest
from interrupts import interrupted
from model import Model

import cutclust as cc

ALPHAS = [Fraction(text) for text in ("0", "1/1024", "1/256", "1/100", "1/64", "1/16", "1/3", "2")]


def assert_fresh(live):
    found = live.communities()
    fresh = cc.cut_communities(live.graph(), live.alpha, live.min_core, resolution=live.resolution)
    assert (found, found.cores) == (fresh, fresh.cores)
    assert live.n_clusters == fresh.n_clusters
    return found


def draw_settings(rng):
    return rng.choice(ALPHAS), rng.choice([1, 2, 3, 4]), rng.choice([1, 1, 1, "1/3", 4])


@pytest.mark.parametrize("seed", range(40))
def test_every_edit_agrees_with_the_plain_steps(seed):
    rng = random.Random(seed)
    model = Model(rng, rng.choice([6, 12, 30]), rng.choice([0.8, 1.5, 3]), rng.choice([1, 1, 3]))
    alpha, min_core, resolution = draw_settings(rng)
    live = cc.DynamicCommunities(None, alpha, min_core, resolution=resolution)
    for _ in range(40):
        model.edit(live)
        expected = plain.communities(model.vertices, model.edges, alpha, min_core, resolution)
        assert plain.as_found(live.communities()) == expected
        assert set(filter(live.in_core, model.vertices)) == expected[1]


@pytest.mark.parametrize("seed", range(60))
def test_larger_graphs_equal_a_fresh_run(seed):
    rng = random.Random(seed)
    model = Model(rng, rng.choice([30, 100, 400]), rng.choice([0.7, 1.2, 2, 4]), rng.choice([1, 9]))
    for _ in range(rng.choice([0, 3 * model.n])):
        model.row()
    alpha, min_core, resolution = draw_settings(rng)
    live = cc.DynamicCommunities(model.graph(), alpha, min_core, resolution=resolution)
    for step in range(200):
        if rng.random() < 0.03:
            live.set_alpha(rng.choice([*ALPHAS, rng.random() ** 8]))
        else:
            model.edit(live)
        found = assert_fresh(live)
        if step % 50 == 0:
            assert cc.verify(cc.sharpen(model.graph()), found.cores)
            assert found == cc.cut_communities(
                model.graph(), live.alpha, min_core, resolution=resolution
            )


@pytest.mark.parametrize("seed", range(10))
def test_changes_account_for_every_id(seed):
    rng = random.Random(seed)
    model, live, ids = Model(rng, 40, 2), cc.DynamicCommunities(None, "1/64", 3), {}
    for _ in range(200):
        change = live.set_alpha(rng.choice(ALPHAS)) if rng.random() < 0.05 else model.edit(live)
        before = set(ids.values())
        for v, (old, new) in change.moved.items():
            assert ids.pop(v, None) == old
            if new is not None:
                ids[v] = new
        assert ids == {v: live.cluster_of(v) for v in model.vertices}
        assert set(ids.values()) == before - set(change.vanished) | set(change.appeared)
        assert all(live.members(v) == {u for u in ids if ids[u] == ids[v]} for v in ids)


def test_a_window_over_events_with_text_names_and_float_weights():
    rng = random.Random(0)
    pairs = [[f"v{v}" for v in oracle.random_pair(rng, 50)] for _ in range(900)]
    weights = [rng.choice([1, 0.25, rng.random()]) for _ in pairs]
    events = cc.Events(*zip(*pairs, strict=True), times=range(900), weights=weights, window=150)
    live = cc.DynamicCommunities(None, "1/256")
    for start in range(0, len(events), 9):
        live.apply(events[start : start + 9], batch=start % 2)
        assert_fresh(live)


def test_a_saved_object_goes_on_as_the_original(tmp_path):
    model = Model(random.Random(0), 60, 2)
    live = cc.DynamicCommunities(None, "1/100", 3, resolution=2)
    for _ in range(100):
        model.edit(live)
    live.save(tmp_path / "live.npz")
    copies = cc.load(tmp_path / "live.npz"), pickle.loads(pickle.dumps(live))
    for _ in range(100):
        row = model.edge_row()[:3]
        change = live.apply([row])
        assert all(copy.apply([row]) == change for copy in copies)
    assert all(assert_fresh(copy).resolution == 2 for copy in copies)


def test_auto_is_picked_once_from_the_graph():
    graph = nx.ring_of_cliques(5, 6)
    live = cc.DynamicCommunities(graph)
    assert live.alpha == cc.cut_communities(graph).alpha
    live.add_edge(2, 14)
    assert live.n_clusters == 5
    with pytest.raises(ValueError, match="empty"):
        cc.DynamicCommunities(None)


def test_a_refused_edit_changes_nothing():
    live = cc.DynamicCommunities(nx.ring_of_cliques(3, 5), "1/16")
    before = live.communities()
    with pytest.raises(ValueError, match="no edge"):
        live.apply([(0, "new", 1), (2, 7, -1)])
    with pytest.raises(ValueError, match="alpha"):
        live.set_alpha(-1)
    assert "new" not in live
    assert assert_fresh(live) == before


def test_a_hub_that_an_awkward_alpha_cannot_take_is_refused():
    star = [(0, v) for v in range(1, 20_000)]
    live = cc.DynamicCommunities(cc.Graph.from_edges(star, vertices=range(30_000)), "1/50021")
    with pytest.raises(OverflowError, match="smaller denominator"):
        live.apply([(0, v, 1) for v in range(20_000, 22_000)])
    assert live.n_edges == len(star)
    live.set_alpha("1/50000")
    live.apply([(0, v, 1) for v in range(20_000, 22_000)])
    assert_fresh(live)


def test_an_edit_costs_little_whatever_the_size():
    graph = cc.Graph(nx.connected_caveman_graph(3000, 8))
    live = cc.DynamicCommunities(graph, "1/64")
    before = live.stats.arc_scans
    for u, v, _ in random.Random(0).sample(list(graph.edges()), 200):
        live.remove_edge(u, v)
        live.add_edge(u, v)
    assert live.stats.arc_scans - before < 400 * 2000
    assert assert_fresh(live).n_clusters == 3000


def test_ctrl_c_leaves_an_object_that_catches_up():
    graph = oracle.build(40_000, oracle.random_edges(random.Random(0), 40_000, 150_000, 1))
    live = cc.DynamicCommunities(graph, "1/1024")
    rows = [(u, v, -1) for u, v, _ in itertools.islice(graph.edges(), 0, None, 9)]
    events = cc.Events(*list(zip(*rows, strict=True))[:2], weights=[-1] * len(rows))
    with interrupted():
        live.apply(events)
    assert_fresh(live)
