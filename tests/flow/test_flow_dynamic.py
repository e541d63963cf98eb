import math
import random
import signal
import threading
from fractions import Fraction

import numpy as np
import pytest
from flow_oracle import arcs_of, brute_force, check_cuts, check_flow, layers
from interrupts import interrupted

import cutclust as cc

INF = math.inf
AMOUNTS = [
    [0, 1, 1, 2, 3],
    [0, 1, 2, 2, INF],
    [0, 1, 2, Fraction(1, 10), Fraction(1, 3), INF],
    [0, 1, 2**53 + 1, 2**55, INF],
]


def start(edges, directed=True, vertices=None):
    network = cc.FlowNetwork.from_edges(edges, directed=directed, vertices=vertices)
    return cc.DynamicFlow(network, *(("s", "t") if vertices is None else (0, 1)))


def random_edit(choose, vertices, arcs, directed, amounts):
    """The name and arguments of an edit. Changes `vertices` and `arcs` to match."""

    def put(u, v, capacity):
        vertices.update(dict.fromkeys([u, v]))
        for arc in [(u, v)] if directed else [(u, v), (v, u)]:
            arcs.pop(arc, None)
            if capacity and u != v:
                arcs[arc] = capacity

    def row():
        return choose.randrange(7), choose.randrange(7), choose.choice(amounts)

    u, v, amount = row()
    kind = choose.randrange(8)
    if kind == 0 and u > 1 and u in vertices:
        del vertices[u]
        for arc in [arc for arc in arcs if u in arc]:
            del arcs[arc]
        return "remove_vertex", u
    if kind == 1:
        vertices[u] = None
        return "add_vertex", u
    if kind == 2 and arcs:
        (u, v), old = choose.choice(list(arcs.items()))
        amount = amount if amount < old else None
        put(u, v, 0 if amount is None else old - amount)
        return "remove_edge", u, v, amount
    if kind == 3:
        put(u, v, arcs.get((u, v), 0) + amount)
        return "add_edge", u, v, amount
    if kind == 4:
        rows = [row() for _ in range(4)]
        for each in rows:
            put(*each)
        tails, heads, capacities = zip(*rows, strict=True)
        vertices.update(dict.fromkeys(tails + heads))
        return "set_capacities", np.array(tails), np.array(heads), capacities
    if kind == 5:
        rows = []
        for u, v, amount in (row() for _ in range(3)):
            old = arcs.get((u, v), 0)
            rows.append((u, v, -amount if amount < old else amount))
            put(u, v, old + rows[-1][2])
        return "apply", rows
    put(u, v, amount)
    return "set_capacity", u, v, amount


@pytest.mark.parametrize("patience", [0, 1, 1000])
@pytest.mark.parametrize("directed", [True, False])
@pytest.mark.parametrize("amounts", range(len(AMOUNTS)))
def test_every_edit_agrees_with_brute_force(patience, directed, amounts):
    choose = random.Random(f"{patience} {directed} {amounts}")
    vertices, arcs = dict.fromkeys(range(3)), {}
    live = start([], directed, range(3))
    for _ in range(120):
        live._editor.solver.patience = patience
        new_vertices, new_arcs = dict(vertices), dict(arcs)
        name, *arguments = random_edit(choose, new_vertices, new_arcs, directed, AMOUNTS[amounts])
        if brute_force(new_vertices, new_arcs, 0, 1)[0] == INF:
            with pytest.raises(cc.UnboundedFlowError):
                getattr(live, name)(*arguments)
        else:
            assert getattr(live, name)(*arguments) == live.value
            vertices, arcs = new_vertices, new_arcs
        value, sides = brute_force(vertices, arcs, 0, 1)
        network = live.network()
        assert (set(network.names), arcs_of(network.edges(), directed)) == (set(vertices), arcs)
        assert (live.n_vertices, live.n_edges) == (len(vertices), network.n_edges)
        assert (live.exact_value, live.source_side) == (value, frozenset.intersection(*sides))
        assert {v for v in vertices if live.on_source_side(v)} == live.source_side
        check_flow(live.maximum_flow(), arcs)
        check_cuts(live.all_min_cuts(), arcs, value, sides)


@pytest.mark.parametrize("seed", range(8))
def test_batches_on_a_larger_network(seed):
    generator = np.random.default_rng(seed)
    n, top = 200, [3, 100][seed % 2]

    def draw(count):
        tails = generator.integers(2, n, count)
        heads = (tails + generator.integers(-8, 16, count)).clip(2, n - 1)
        tails[(tails < 30) & (generator.random(count) < 0.5)] = 0
        heads[(heads > n - 30) & (generator.random(count) < 0.5)] = 1
        return tails, heads, generator.integers(-top // 3, top, count).clip(0)

    live = start([], seed < 4, range(n))
    live._editor.solver.patience = 1000
    live.set_capacities(*draw(1500))
    for _ in range(80):
        live.set_capacities(*draw(generator.integers(1, 40)))
        ours, fresh = live.all_min_cuts(), cc.all_min_cuts(live.network())
        assert (ours.value, ours.n_parts) == (fresh.value, fresh.n_parts)
        assert ours.smallest_source_side == fresh.smallest_source_side
        assert ours.largest_source_side == fresh.largest_source_side
        assert ours.edges_in_some_cut == fresh.edges_in_some_cut
    check_flow(live.maximum_flow(), arcs_of(live.network().edges(), live.is_directed))


def test_an_edit_stays_local():
    n = 20_000
    draw = random.Random(0).randrange
    edges = [(u, v, draw(1, 9)) for v in range(3, n) for u in (0, 1, v - 1)]
    live = start(edges, False, range(n))
    before = live._editor.solver.arc_scans
    for v in range(100, n, 200):
        live.set_capacity(0, v, v % 7)
        live.remove_edge(v + 50, v + 51)
    assert live.value == cc.maximum_flow(live.network()).value
    assert live._editor.solver.arc_scans - before < n


@pytest.mark.parametrize(
    ("edit", "error", "message"),
    [
        (lambda d: d.set_capacity("s", "new", -1), ValueError, "must not be negative"),
        (lambda d: d.add_edge("s", "new", math.nan), ValueError, "is nan"),
        (lambda d: d.add_edge("s", "new", "1"), TypeError, "not a number"),
        (lambda d: d.add_edge("new", []), TypeError, "hashable"),
        (lambda d: d.add_edge("new", math.nan), ValueError, "NaN"),
        (lambda d: d.set_capacity("s", "new", 2**62 + 1), OverflowError, r"above 2\*\*62"),
        (lambda d: d.add_edge("s", "a", 2**62), OverflowError, r"above 2\*\*62"),
        (lambda d: d.remove_edge("a", "s"), ValueError, r"no edge \('a', 's'\)"),
        (lambda d: d.remove_edge("a", "new"), cc.UnknownVertexError, "'new'"),
        (lambda d: d.remove_edge("s", "a", 3.5), ValueError, "would become negative"),
        (lambda d: d.remove_vertex("t"), ValueError, "source or the sink"),
        (lambda d: d.remove_vertex("new"), cc.UnknownVertexError, "'new'"),
        (lambda d: d.set_capacity("s", "a", INF), cc.UnboundedFlowError, "unbounded"),
        (lambda d: d.apply([("s", "new", 0.5), ("s", "a", -4)]), ValueError, "negative in row 1"),
        (lambda d: d.set_capacities("ss", "at", [1, -1]), ValueError, "'t'.* in row 1"),
        (lambda d: d.set_capacities("ss", "a", [1, 1]), ValueError, "1 heads for 2"),
        (lambda d: d.set_capacities("ss", "at", [2**62] * 2), OverflowError, "flow reaches"),
    ],
)
def test_a_refused_edit_changes_nothing(edit, error, message):
    edges = [("s", "a", 3), ("a", "t", INF)]
    live = start(edges)
    with pytest.raises(error, match=message):
        edit(live)
    network = live.network()
    assert (list(network.edges()), network.names) == (edges, ("s", "a", "t"))
    assert (live.value, live.source_side, network.resolution) == (3, {"s"}, 1)
    assert live.add_edge("s", "t", 2) == 5


def test_the_grid_follows_the_capacities():
    live = start([("s", "a", 2**40), ("a", "t", 1)])
    assert live.add_edge("a", "t", 0.25) == 1.25
    assert live.remove_edge("a", "t", 0.25) == 1
    assert live.set_capacity("a", "t", 2**62) == 2**40
    assert (live.capacity("a", "t"), live.network().resolution) == (2**62, 1)


def test_rounded_floats_leave_nothing_behind():
    generator = np.random.default_rng(0)
    live = start([("s", "t", 1)])
    amounts = (generator.random(6) * 10.0 ** np.arange(6)).tolist()
    for amount in amounts:
        live.add_edge("s", "a", amount)
        live.add_edge("a", "t", amount)
    assert live.value == pytest.approx(1 + sum(amounts), rel=1e-12)
    for amount in amounts:
        live.remove_edge("s", "a", amount)
    assert (live.value, live.n_edges) == (1, 2)
    with pytest.warns(UserWarning, match="rounds to zero"):
        live.set_capacity("s", "a", 1e-30)


def test_events_with_a_window():
    events = cc.Events("sasbs", "atbtt", weights=[2, 2, 1, 1, 5], times=[0, 0, 5, 5, 10], window=10)
    live = start([("s", "t", 0)])
    assert (live.apply(events[:2]), "b" in live) == (2, False)
    assert live.apply(events[2:4]) == 3
    assert (live.apply(events[4:]), live.network().names) == (6, ("s", "t", "b"))


def test_memory_is_reused_on_an_endless_stream():
    live = start([("s", "t", 1)])
    for i in range(3000):
        assert live.apply([("s", i, 2), (i, "t", 1)]) == min(i, 5) + 2
        if i >= 5:
            live.remove_vertex(i - 5)
    assert live._editor.n_slots < 40


def test_two_threads_take_turns():
    live = start([], True, range(50))
    served = []

    def work(seed):
        generator = np.random.default_rng(seed)
        for _ in range(200):
            live.set_capacities(*generator.integers(0, 50, (3, 300)))
            served.append(seed)

    threads = [threading.Thread(target=work, args=(seed,)) for seed in range(2)]
    for thread in threads:
        thread.start()
    for thread in threads:
        thread.join()
    assert len(served) == 400
    check_flow(live.maximum_flow(), arcs_of(live.network().edges()))


@pytest.mark.skipif(not hasattr(signal, "setitimer"), reason="needs a timer signal")
def test_an_interrupted_edit_is_taken_back():
    network, source, sink = layers()
    live = cc.DynamicFlow(network, source, sink)
    before = live.value, live.n_vertices, live.n_edges
    tails, heads = network.to_scipy().nonzero()
    capacities = np.random.default_rng(1).integers(0, 1000, len(tails))
    capacities[(tails == source) | (heads == sink)] = 3000
    heads[0] = -1  # a new vertex
    with interrupted():
        live.set_capacities(tails, heads, capacities)
    assert (live.value, live.n_vertices, live.n_edges) == before
    assert (live.network().to_scipy() != network.to_scipy()).nnz == 0
