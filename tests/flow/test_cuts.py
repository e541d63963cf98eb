"""Minimum cuts through each kernel and across each hand-over; several terminals; residuals."""

import itertools
import math
import pickle

import numpy as np
import pytest
import scipy.sparse.csgraph
from flow_oracle import arcs_of, brute_force, check_flow, cut_of, leaving
from hypothesis import given, settings
from hypothesis import strategies as st

import cutclust as cc
from cutclust.flow import _arrays
from cutclust.flow.network import layout_of

INF = math.inf
SMALL = [0, 1, 1, 1, 2, 2, 3]
KINDS = [SMALL, [*SMALL, INF], [1, 2**28, 2**30, 2**31], [1, 2**58, 2**59, 2**57 + 1, INF]]
PATIENCES = [(10**6, 0), (0, 10**6), (0, 0), (8, 8), (40, 24), (3, 50)]


@st.composite
def problems(draw):
    n = draw(st.integers(4, 8))
    vertex, capacity = st.integers(0, n - 1), st.sampled_from(draw(st.sampled_from(KINDS)))
    pairs = st.tuples(vertex, vertex, capacity)
    edges = draw(st.lists(pairs, min_size=n, max_size=25, unique_by=lambda edge: edge[:2]))
    order, (a, b) = draw(st.permutations(range(n))), draw(st.sampled_from([(1, 1), (2, 1), (2, 2)]))
    return n, edges, sorted(order[:a]), sorted(order[a : a + b])


def cheapest(n, arcs, sources, sinks):
    """By brute force: the value, and all source sides."""
    joined = arcs | {("s", v): INF for v in sources} | {(v, "t"): INF for v in sinks}
    value, sides = brute_force(range(n), joined, "s", "t")
    return value, {side - {"s"} for side in sides}


def with_patience(network, sources, sinks, patience):
    _, rows, capacities, _, _ = layout_of(network)
    cutter = _arrays.loaded(*rows, capacities.units, *map(np.int32, (sources, sinks)))
    cutter.tree_patience, cutter.branch_patience = patience
    return cutter, cutter.find_value()


@settings(max_examples=300)
@given(problems())
def test_every_kernel_agrees_with_brute_force(problem):
    n, edges, sources, sinks = problem
    network, arcs = cc.FlowNetwork.from_edges(edges, vertices=range(n)), arcs_of(edges)
    value, sides = cheapest(n, arcs, sources, sinks)
    if value == INF:
        with pytest.raises(cc.UnboundedFlowError):
            cc.minimum_cut(network, sources, sinks)
        return
    cut, smallest = cc.minimum_cut(network, set(sources), np.array(sinks)), min(sides, key=len)
    assert (cut.value, cut.source_side) == (value, smallest)
    assert set(cut.cut_edges) == leaving(arcs, smallest)
    assert set(cc.all_min_cuts(network, sources, sinks)) == sides
    for patience in PATIENCES:
        cutter, found = with_patience(network, sources, sinks, patience)
        assert _arrays.value_of(_arrays.taken_over(cutter, False, False)) == value
        if found is not None or value < 2**58:
            assert (found, set(np.flatnonzero(cutter.source_side()))) == (value, smallest)


@pytest.mark.parametrize("scale", [1, 2**36])
@pytest.mark.parametrize("n_supplied", [3, 400])
def test_hand_overs_agree_with_scipy(n_supplied, scale):
    random, n, stages = np.random.default_rng(n_supplied), 400, set()
    for most in (3, 1000):
        tails = random.integers(0, n, 5 * n)
        heads = (tails + random.integers(-20, 30, len(tails))) % n
        fed, drained = random.integers(0, n, (2, n_supplied))
        ends = np.r_[tails, [n] * n_supplied, drained], np.r_[heads, fed, [n + 1] * n_supplied]
        values = random.integers(1, most, len(ends[0])) * np.where(np.maximum(*ends) >= n, 9, 1)
        ends = tuple(np.int32(ends))  # SciPy 1.11 takes no other
        matrix = scipy.sparse.csr_array((values.astype(np.int32), ends), shape=(n + 2,) * 2)
        expected = scipy.sparse.csgraph.maximum_flow(matrix, n, n + 1)
        side = scipy.sparse.csgraph.breadth_first_order((matrix - expected.flow) > 0, n)[0]
        network = cc.FlowNetwork(matrix.astype(np.int64) * scale)
        for patience in itertools.product([0, 1, 4, 16, 10**6], [0, 2, 8, 10**6]):
            cutter, value = with_patience(network, [n], [n + 1], patience)
            assert (value, cutter.is_wide) == (expected.flow_value * scale, scale > 1)
            assert set(np.flatnonzero(cutter.source_side())) == set(side)
            stages.add(cutter.last_stage)
    assert stages == {1, 2, 3}


def test_cuts_beyond_the_compact_kernels():
    edges = [("s", "a", INF), ("a", "b", 2**62), ("b", "t", INF), *(("a", v, 1) for v in range(9))]
    network = cc.FlowNetwork.from_edges(edges)
    assert with_patience(network, [0], [3], PATIENCES[0])[1] is None
    assert cc.minimum_cut(network, "s", "t").cut_edges == [("a", "b", 2**62)]
    check_flow(cc.maximum_flow(network, "s", "t"), arcs_of(edges))


def check_several(result, arcs, sources, sinks, value, side):
    flows, residual = result.flow.toarray(), result.residual.toarray()
    net = flows.sum(axis=1) - flows.sum(axis=0)
    assert (result.value, result.source_side) == (value, side)
    assert net[sources].sum() == value and not np.delete(net, sources + sinks).any()
    assert not flows[:, sources].any() and not flows[sinks].any()
    for u, v in itertools.product(range(len(flows)), repeat=2):
        left = arcs.get((u, v), 0) - int(flows[u, v]) + int(flows[v, u])
        assert left >= 0 and residual[u, v] == residual.dtype.type(left)


@given(problems(), st.lists(st.tuples(*[st.integers(0, 3)] * 3), max_size=8))
def test_flows_and_residuals_with_several_terminals_under_edits(problem, edits):
    n, edges, sources, sinks = problem
    network, arcs = cc.FlowNetwork.from_edges(edges, vertices=range(n)), arcs_of(edges)
    value, sides = cheapest(n, arcs, sources, sinks)
    if value == INF:
        return
    flow = pickle.loads(pickle.dumps(cc.maximum_flow(network, sources, sinks)))
    check_several(flow, arcs, sources, sinks, value, min(sides, key=len))
    live = pickle.loads(pickle.dumps(cc.DynamicFlow(network, sources, sinks)))
    assert live.source == flow.source == (frozenset(sources) if sources[1:] else sources[0])
    for u, v, capacity in edits:
        before, former = live.maximum_flow(), (dict(arcs), sources, sinks, value, live.source_side)
        live.set_capacity(u, v, capacity)
        check_several(before, *former)
        arcs[u, v] = capacity * (u != v)
        value, sides = cheapest(n, arcs, sources, sinks)
        check_several(live.maximum_flow(), arcs, sources, sinks, value, min(sides, key=len))
    with pytest.raises(ValueError, match="source or the sink"):
        live.remove_vertex(sources[-1])


def test_residuals_of_rounded_capacities():
    edges = [(0, 1, 1e18), (1, 2, 1 / 3), (1, 3, 1 / 7), (2, 3, 2 / 3), (3, 0, INF)]
    residual = cc.maximum_flow(cc.FlowNetwork.from_edges(edges), 0, 3).residual.toarray()
    expected = [[0, 1e18, 0, 0], [10 / 21, 0, 0, 0], [0, 1 / 3, 0, 1 / 3], [INF, 1 / 7, 1 / 3, 0]]
    np.testing.assert_allclose(residual, expected, 1e-9)


def test_a_name_goes_before_a_collection():
    pair = frozenset("ab")
    edges = [("a", "t", 1), ("b", "t", 2), (pair, "t", 7), (("a", "b"), "t", 9)]
    network = cc.FlowNetwork.from_edges(edges)
    values = [cc.minimum_cut(network, x, "t").value for x in (pair, ("a", "b"), ["a", "b", "a"])]
    assert values == [7, 9, 3]
    cut = cc.minimum_cut(cc.FlowNetwork(network, source={"a", "b"}, sink="t"))
    assert cut_of(arcs_of(edges), cut.source_side) == cut.value == 3


@pytest.mark.parametrize(
    ("source", "error", "message"),
    [
        ([], ValueError, "empty"),
        ([0, 1], ValueError, "both 1"),
        ([0, 5], cc.UnknownVertexError, "5"),
        ((0,), cc.UnknownVertexError, "0,"),
        (np.array([True, False]), TypeError, "not a mask"),
    ],
)
def test_bad_terminals(source, error, message):
    with pytest.raises(error, match=message):
        cc.minimum_cut([[0, 1], [0, 0]], source, 1)
