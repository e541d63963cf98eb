import itertools
import math
import pickle
import signal
from decimal import Decimal
from fractions import Fraction

import networkx as nx
import numpy as np
import pandas as pd
import pytest
import scipy.sparse.csgraph
from flow_oracle import arcs_of, brute_force, check_cuts, check_flow, cut_of, layers
from hypothesis import given, settings
from hypothesis import strategies as st
from interrupts import interrupted

import cutclust as cc
from cutclust.saving import restore

INF = math.inf
SMALL = [0, 1, 1, 1, 2, 2, 3]
KINDS = [SMALL, [*SMALL, INF], [1, 2, Fraction(1, 10), Fraction(3, 10)], [1, 2**53 + 1, 2**57, INF]]


@st.composite
def networks(draw):
    n = draw(st.integers(2, 7))
    vertex, capacity = st.integers(0, n - 1), st.sampled_from(draw(st.sampled_from(KINDS)))
    edges = draw(st.lists(st.tuples(vertex, vertex, capacity), min_size=n, max_size=20))
    directed = draw(st.booleans())
    if not directed:
        edges = [(*sorted((u, v)), c) for u, v, c in edges]
    return n, edges, directed


def path(capacities):
    n = len(capacities)
    return cc.FlowNetwork.from_edges(np.c_[np.arange(n), np.arange(n) + 1], capacities)


@settings(max_examples=60)
@given(networks())
def test_every_pair_agrees_with_brute_force(case):
    n, edges, directed = case
    network = cc.FlowNetwork.from_edges(edges, vertices=range(n), directed=directed)
    arcs = arcs_of(edges, directed)
    assert arcs_of(network.edges(), directed) == arcs
    for source, sink in itertools.permutations(range(n), 2):
        value, sides = brute_force(range(n), arcs, source, sink)
        if value == INF:
            with pytest.raises(cc.UnboundedFlowError, match="unbounded"):
                cc.maximum_flow(network, source, sink)
            continue
        result = cc.maximum_flow(network, source, sink)
        assert result.exact_value == value
        check_flow(result, arcs)
        check_cuts(cc.all_min_cuts(network, source, sink), arcs, value, sides)


@settings(max_examples=60)
@given(networks(), st.randoms(use_true_random=False))
def test_order_of_arcs_does_not_matter(case, shuffler):
    n, edges, directed = case
    edges = [edge for edge in edges if edge[2] != INF]
    found = []
    for rows in (edges, shuffler.sample(edges, len(edges))):
        network = cc.FlowNetwork.from_edges(rows, vertices=range(n), directed=directed)
        flow, cuts = cc.maximum_flow(network, 0, 1), cc.all_min_cuts(network, 0, 1)
        found.append((list(flow.edges()), flow.source_side, list(cuts), cuts.edges_in_some_cut))
    assert found[0] == found[1]


@pytest.mark.parametrize("seed", range(12))
def test_larger_networks(seed):
    generator = np.random.default_rng(seed)
    n, m = 300, 1500
    tails = generator.integers(0, n, m)
    heads = (tails + generator.integers(-20, 30, m)).clip(0, n - 1)
    capacities = generator.integers(1, [3, 1000][seed % 2], m)
    capacities[(tails == 0) | (heads == n - 1)] *= 10
    ends = tails.astype(np.int32), heads.astype(np.int32)  # SciPy 1.11 takes no other
    matrix = scipy.sparse.csr_array((capacities.astype(np.int32), ends), shape=(n, n))
    result = cc.maximum_flow(matrix, 0, n - 1)
    assert result.value == scipy.sparse.csgraph.maximum_flow(matrix, 0, n - 1).flow_value
    check_flow(
        result, arcs_of(zip(tails.tolist(), heads.tolist(), capacities.tolist(), strict=True))
    )
    assert result.flow[[0]].sum() == result.value
    assert set(np.flatnonzero(result.source_mask)) == result.source_side

    wide = (2 ** generator.integers(0, 58, m)).tolist()
    edges = list(zip(tails.tolist(), heads.tolist(), wide, strict=True))
    network = cc.FlowNetwork.from_edges(edges, vertices=range(n))
    check_flow(cc.maximum_flow(network, 0, n - 1), arcs_of(edges))


def test_large_integers_are_exact():
    assert cc.maximum_flow([[0, 2**53 + 1], [0, 0]], 0, 1).value == 2**53 + 1
    assert cc.maximum_flow(path([2**62] * 9), 0, 9).value == 2**62
    assert cc.maximum_flow(path([1e18, 1.0]), 0, 2).value == 1
    fan = [e for i in range(9) for e in [("s", i, 2**62), (i, "a", 2**62)]] + [
        ("a", "t", 2**62 - 1)
    ]
    for directed in (True, False):
        result = cc.maximum_flow(cc.FlowNetwork.from_edges(fan, directed=directed), "s", "t")
        assert result.value == result.flow_on("a", "t") == 2**62 - 1
        check_flow(result, arcs_of(fan, directed))
    with pytest.raises(OverflowError, match="the flow reaches"):
        cc.maximum_flow(cc.FlowNetwork.from_edges(fan), "s", "a")


def test_decimals():
    edges = [("s", "a", 0.1), ("s", "b", 0.2), ("a", "c", 7), ("b", "c", 7), ("c", "t", 0.3)]
    network = cc.FlowNetwork.from_edges(edges)
    result = cc.maximum_flow(network, "s", "t")
    assert (result.value, result.exact_value) == (0.3, Fraction(3, 10))
    assert (result.flow_on("s", "b"), result.flow_on("b", "s")) == (0.2, 0)
    assert len(list(cc.all_min_cuts(network, "s", "t"))) == 2
    mixed = [(0, 1, 2**53 + 1), (0, 1, 0.1), (1, 2, Decimal("Infinity"))]
    result = cc.maximum_flow(cc.FlowNetwork.from_edges(mixed), 0, 2)
    assert result.exact_value == 2**53 + Fraction(11, 10)


def test_arbitrary_floats_are_exact_for_the_rounded_network():
    network = cc.FlowNetwork(np.random.default_rng(0).random((20, 20)))
    check_flow(cc.maximum_flow(network, 0, 1), arcs_of(network.edges()))
    assert network.resolution <= 1e-14


@pytest.mark.parametrize(
    ("edges", "terminals", "error", "message"),
    [
        ([(0, 1, 1)], (0, 0), ValueError, "both 0"),
        ([(0, 1, 1)], (0, "x"), cc.UnknownVertexError, "'x'"),
        ([(0, 1, 1)], (0,), ValueError, "a sink is needed"),
        ([(0, 1, -1)], (0, 1), ValueError, r"capacity of edge \(0, 1\) is -1.*negative"),
        ([(0, 1, -INF)], (0, 1), ValueError, r"capacity of edge \(0, 1\)"),
        ([(0, 1, math.nan)], (0, 1), ValueError, r"capacity of edge \(0, 1\) is nan"),
        ([(0, 1, "3")], (0, 1), TypeError, "not a number"),
        ([(0, 1, 2**62 + 1)], (0, 1), OverflowError, r"\(0, 1\) is above 2\*\*62"),
        ([(0, 1, 10**30)], (0, 1), OverflowError, r"\(0, 1\) is above 2\*\*62"),
        ([(1, 0, 2**62)] * 5, (0, 1), OverflowError, r"\(1, 0\), with its repeats"),
    ],
)
def test_bad_input(edges, terminals, error, message):
    for function in (cc.maximum_flow, cc.all_min_cuts, cc.DynamicFlow):
        with pytest.raises(error, match=message):
            function(cc.FlowNetwork.from_edges(edges), *terminals)


def test_which_input_is_directed():
    matrix = [[0, 3], [0, 0]]
    assert cc.maximum_flow(matrix, 1, 0).value == 0
    assert cc.maximum_flow(cc.Graph(matrix), 1, 0).value == 3
    assert cc.maximum_flow(nx.DiGraph([(0, 1)]), 1, 0).value == 0
    assert cc.maximum_flow(nx.MultiGraph([(0, 1), (1, 0)]), 1, 0).value == 2
    for data in ([[0, 3], [3, 0]], [[0, 1], [2, 0]], cc.FlowNetwork(matrix)):
        assert list(cc.FlowNetwork(data, directed=False).edges()) == [(0, 1, 3)]
    for data in (cc.Graph(matrix), nx.Graph([(0, 1, {"weight": 3})])):
        assert list(cc.FlowNetwork(data, directed=True).edges()) == [(0, 1, 3), (1, 0, 3)]


def test_igraph_says_whether_it_is_directed():
    igraph = pytest.importorskip("igraph")
    graphs = [igraph.Graph([(0, 1)], directed=directed) for directed in (False, True)]
    assert [cc.maximum_flow(graph, 1, 0).value for graph in graphs] == [1, 0]


def test_which_attribute_is_the_capacity():
    graph = nx.DiGraph([(0, 1, {"weight": 2, "width": 7}), (1, 2, {"weight": 3})])
    assert cc.maximum_flow(graph, 0, 2).value == 2
    graph.edges[0, 1]["capacity"] = 5
    assert cc.maximum_flow(graph, 0, 2).value == nx.maximum_flow_value(graph, 0, 2) == 5
    assert cc.maximum_flow(graph, 0, 2, weight="weight").value == 2
    assert cc.maximum_flow(graph, 0, 1, weight="width").value == 7
    assert cc.maximum_flow(graph, 0, 2, weight=None).value == 1
    assert cc.maximum_flow([[0, 9], [0, 0]], 0, 1, weight=None).value == 1
    table = pd.DataFrame({"source": ["s"], "target": ["t"], "capacity": [4]})
    assert cc.maximum_flow(table, "s", "t").value == 4
    assert list(cc.FlowNetwork.from_edges(table).edges()) == [("s", "t", 4)]
    with pytest.raises(ValueError, match="no edge has the attribute 'size'"):
        cc.maximum_flow(graph, 0, 2, weight="size")


def test_a_network_keeps_its_terminals():
    network = cc.FlowNetwork([[0, 2, 0], [0, 0, INF], [0, 0, 0]], source=0, sink=2)
    renamed = cc.FlowNetwork(network, names="sat")
    assert (renamed.source, renamed.sink, cc.maximum_flow(renamed).value) == ("s", "t", 2)
    assert cc.maximum_flow(renamed, "t", "s").value == 0
    assert network.to_scipy().toarray().tolist() == [[0, 2, 0], [0, 0, INF], [0, 0, 0]]


def test_cuts_are_listed_lazily():
    edges = [edge for i in range(200) for edge in [("s", i), (i, "t")]]
    cuts = cc.all_min_cuts(cc.FlowNetwork.from_edges(edges), "s", "t")
    first = list(itertools.islice(cuts, 50))
    arcs = arcs_of((u, v, 1) for u, v in edges)
    assert len(set(first)) == 50 and all(cut_of(arcs, side) == 200 for side in first)
    assert {"s", 3, 150} in cuts and {3} not in cuts and {"s", "t"} not in cuts


@settings(max_examples=60)
@given(networks())
def test_membership_of_a_side(case):
    n, edges, directed = case
    edges = [edge for edge in edges if edge[2] != INF]
    network = cc.FlowNetwork.from_edges(edges, vertices=range(n), directed=directed)
    cuts = cc.all_min_cuts(network, 0, 1)
    subsets = (s for k in range(n + 1) for s in itertools.combinations(range(n), k))
    assert {frozenset(s) for s in subsets if s in cuts} == set(cuts)


def test_a_path_of_a_million_vertices():
    n = 10**6
    falling = cc.maximum_flow(path(np.arange(n, 0, -1)), 0, n)
    assert (falling.value, falling.source_mask.sum(), falling.flow.nnz) == (1, n, n)
    assert cc.all_min_cuts(path(np.ones(n, dtype=int)), 0, n).n_parts == n + 1
    loose = np.r_[1, np.full(n - 2, 2), 1]
    assert cc.all_min_cuts(path(loose), 0, n).n_parts == 3


@pytest.mark.skipif(not hasattr(signal, "setitimer"), reason="needs a timer signal")
def test_a_signal_stops_a_solve():
    problem = layers()
    with interrupted():
        cc.maximum_flow(*problem)


def sample():
    edges = [("s", "a", 1.5), ("a", "b", INF), ("b", "c", 1.5), ("c", "t", 1.5), ("t", "a", 2)]
    return cc.FlowNetwork(cc.FlowNetwork.from_edges(edges), source="s", sink="t")


def test_saving_and_pickling(tmp_path):
    network = sample()
    views = [
        (network, lambda x: (list(x.edges()), x.source, x.sink, x.is_directed)),
        (cc.maximum_flow(network), lambda x: (list(x.edges()), x.value, x.source_side, x.sink)),
        (cc.all_min_cuts(network), lambda x: (list(x), x.value, x.edges_in_some_cut)),
        (cc.DynamicFlow(network), lambda x: (x.set_capacity("s", "t", 2), x.source_side)),
    ]
    for original, view in views:
        original.save(tmp_path / "saved.npz")
        copies = [cc.load(tmp_path / "saved.npz"), pickle.loads(pickle.dumps(original))]
        assert [repr(copy) for copy in copies] == [repr(original)] * 2
        assert [view(copy) for copy in copies] == [view(original)] * 2


@pytest.mark.parametrize("make", [cc.FlowNetwork, cc.minimum_cut, cc.maximum_flow, cc.all_min_cuts])
def test_a_damaged_state_is_refused(make):
    _, (kind, state, version) = make(sample()).__reduce__()
    for key, value in state.items():
        damaged = [None]
        if isinstance(value, np.ndarray):
            damaged += [value[:-1], ~value if value.dtype == bool else value + 9]
        for each in damaged:
            with pytest.raises(ValueError, match="saved"):
                restore(kind, state | {key: each}, version)
