"""The backend against NetworkX itself. ``tests/run.sh`` also runs NetworkX's own tests on it."""

import math
import subprocess
import sys
from decimal import Decimal
from fractions import Fraction

import networkx as nx
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from networkx.algorithms import connectivity, flow

from cutclust import _networkx as backend

pytestmark = [
    pytest.mark.filterwarnings("ignore:Note. conversions to backend graphs"),
    pytest.mark.skipif(not hasattr(nx.config, "backend_priority"), reason="needs NetworkX 3.4"),
]
NODES = ["a", 7, (0, 1), frozenset([0, 7]), 0, 2.5, "s", -1, 1]
KINDS = [
    [1],
    [1, 1, 2, 3, 0],
    [0.5, 1.0, 1.5, 0.25],
    [Fraction(1, 3), 1, Fraction(2, 3)],
    [1, 2, 2**55 + 1, math.inf, None, -1],
    [np.int32(1), np.int64(2)],
]


@st.composite
def graphs(draw, classes=(nx.Graph, nx.DiGraph), kinds=KINDS, key="capacity"):
    graph = draw(st.sampled_from(classes))()
    nodes = draw(st.permutations(NODES))[: draw(st.integers(1, len(NODES)))]
    graph.add_nodes_from(nodes)
    node, value = st.sampled_from(nodes), st.sampled_from(draw(st.sampled_from(kinds)))
    for u, v, x in draw(st.lists(st.tuples(node, node, value), min_size=len(nodes), max_size=30)):
        graph.add_edge(u, v, **({} if x is None else {key: x}))
    return graph


def outcome(function, *args, **kwargs):
    try:
        return function(*args, **kwargs)
    except (nx.NetworkXException, ValueError) as error:
        return type(error)


def both(function, *args, **kwargs):
    return [outcome(function, *args, **kwargs, backend=x) for x in ("cutclust", "networkx")]


ANY = (nx.Graph, nx.DiGraph, nx.Graph, nx.DiGraph, nx.MultiGraph)


@given(graphs(ANY), st.sampled_from(NODES), st.sampled_from(NODES))
def test_functions_of_a_pair(graph, s, t):
    for function in (
        nx.minimum_cut,
        nx.minimum_cut_value,
        nx.maximum_flow_value,
        nx.edge_connectivity,
        nx.minimum_edge_cut,
        connectivity.minimum_st_edge_cut,
    ):
        ours, theirs = both(function, graph, s, t)
        assert ours == theirs, function
    ours, theirs = both(connectivity.local_edge_connectivity, graph, s, t, cutoff=2)
    assert ours == theirs


@given(graphs())
def test_a_flow_has_the_form_of_networkx_and_is_valid(graph):
    s, t = next(iter(graph)), list(graph)[-1]
    ours, theirs = both(nx.maximum_flow, graph, s, t)
    if isinstance(theirs, type):
        assert ours is theirs
        return
    value, flows = ours
    assert value == theirs[0] and not isinstance(value, np.generic)
    assert [(u, list(row)) for u, row in flows.items()] == [(u, list(graph[u])) for u in graph]
    for u, row in flows.items():
        assert all(0 <= x <= max(graph[u][v].get("capacity", x), 0) for v, x in row.items())
        net = sum(row.values()) - sum(each.get(u, 0) for each in flows.values())
        assert net == value * ((u == s) - (u == t))


@pytest.mark.parametrize("capacity", [3, 3.0, 0.1, Fraction(1, 3)])
def test_a_value_has_the_type_of_the_capacities(capacity):
    graph = nx.DiGraph([(0, 1, {"capacity": capacity}), (1, 2)])
    value, flows = nx.maximum_flow(graph, 0, 2, backend="cutclust")
    assert [(x, type(x)) for x in (value, flows[1][2])] == [(capacity, type(capacity))] * 2


@settings(max_examples=400)
@given(graphs([nx.Graph]))
def test_the_tree_is_the_very_one_of_networkx(graph):
    ours, theirs = both(nx.gomory_hu_tree, graph)
    assert ours is theirs if isinstance(theirs, type) else nx.utils.graphs_equal(ours, theirs)


@pytest.mark.parametrize(
    "graph",
    [
        nx.grid_2d_graph(7, 8),
        nx.random_regular_graph(3, 60, seed=1),
        nx.ring_of_cliques(8, 4),
        nx.gnm_random_graph(90, 110, seed=2),
        nx.barabasi_albert_graph(80, 2, seed=3),
    ],
)
@pytest.mark.parametrize("most", [1, 3])
def test_larger_trees_with_many_ties(graph, most):
    random, shuffled = np.random.default_rng(most), nx.Graph()
    shuffled.add_nodes_from(list(graph)[i] for i in random.permutation(len(graph)))
    for u, v in graph.edges:
        shuffled.add_edge(u, v, capacity=int(random.integers(1, most + 1)))
    assert nx.utils.graphs_equal(*both(nx.gomory_hu_tree, shuffled))


@given(graphs([nx.Graph], [*KINDS[:4], [1, 2, None, -1]], "weight"))
def test_stoer_wagner(graph):
    ours, theirs = both(nx.stoer_wagner, graph)
    if isinstance(theirs, type):
        assert ours is theirs
        return
    value, (near, far) = ours
    assert value == theirs[0] == nx.cut_size(graph, near, far, "weight")
    assert near and far and len(near + far) == len(set(near + far)) == len(graph)


@settings(max_examples=250)
@given(graphs(kinds=[[None]]), st.integers(0, 4))
def test_global_connectivity(graph, k):
    graph.remove_edges_from(list(nx.selfloop_edges(graph)))
    graph.add_nodes_from(NODES[:2])  # NetworkX gives a lone node no k-edge-component
    for function in (nx.k_edge_components, nx.k_edge_subgraphs):
        ours, theirs = (
            x if x is ValueError else set(map(frozenset, x)) for x in both(function, graph, k)
        )
        assert ours == theirs, function
    ours, theirs = both(nx.edge_connectivity, graph)
    assert ours == theirs
    cut, expected = both(nx.minimum_edge_cut, graph)
    if expected is nx.NetworkXError:
        assert cut is expected
        return
    assert len(cut) == theirs and all(graph.has_edge(*edge) for edge in cut)
    graph.remove_edges_from(cut)
    assert not nx.is_strongly_connected(graph.to_directed())


PATH = nx.Graph([(0, 1, {"capacity": 2}), (1, 2, {"capacity": 3})])


@pytest.mark.parametrize(
    ("name", "args", "kwargs"),
    [
        ("maximum_flow", (PATH, 0, 2), {"flow_func": flow.dinitz}),
        ("minimum_cut", (PATH, 0, 2), {"flow_func": lambda *args, **kwargs: None}),
        ("maximum_flow_value", (PATH, 0, 2), {"flow_func": flow.dinitz, "cutoff": 1}),
        ("minimum_cut", (PATH, 0, 2, None), {}),
        ("local_edge_connectivity", (PATH, 0, 2), {"auxiliary": PATH}),
        ("edge_connectivity", (nx.MultiGraph(PATH),), {}),
        ("minimum_edge_cut", (nx.Graph([(0, 0), (0, 1)]),), {}),
        ("k_edge_components", (PATH, 2.5), {}),
    ],
)
def test_what_is_declined(name, args, kwargs):
    assert isinstance(backend.can_run(name, args, kwargs), str)


@pytest.mark.parametrize("capacity", [2**70, Decimal("0.1"), Fraction(1, 3**50)])
def test_networkx_takes_over_where_no_step_fits_the_capacities(capacity):
    graph = nx.Graph([(0, 1, {"capacity": capacity}), (1, 2, {"capacity": 2**61})])
    with pytest.raises(NotImplementedError):
        nx.minimum_cut(graph, 0, 2, backend="cutclust")
    with nx.config(backend_priority=["cutclust"]):
        assert nx.minimum_cut_value(graph, 0, 2) == min(capacity, 2**61)


def test_a_conversion_is_cached_until_the_graph_changes():
    graph = PATH.copy()
    assert nx.minimum_cut_value(graph, 0, 2, backend="cutclust") == 2
    (cached,) = graph.__networkx_cache__["backends"]["cutclust"].values()
    assert nx.edge_connectivity(graph, 0, 2, backend="cutclust") == 1
    assert list(graph.__networkx_cache__["backends"]["cutclust"].values()) == [cached]
    assert nx.utils.graphs_equal(backend.convert_to_nx(cached), graph)
    graph.add_edge(0, 2, capacity=4)
    assert nx.minimum_cut_value(graph, 0, 2, backend="cutclust") == 6


def test_a_conversion_of_all_attributes_serves_each_name_and_default():
    graph = nx.Graph([(0, 1, {"a": 5, "b": 2, "note": "text"}), (1, 2, {"b": 7})])
    converted = backend.convert_from_nx(graph, preserve_edge_attrs=True)
    for key in "ab":
        assert backend.minimum_cut(converted, 0, 2, key) == nx.minimum_cut(graph, 0, 2, key)
        assert backend.stoer_wagner(converted, key)[0] == nx.stoer_wagner(graph, key)[0]


def test_importing_networkx_loads_no_cutclust():
    script = "import networkx, sys; print(networkx.minimum_cut.backends, 'cutclust' in sys.modules)"
    output = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True).stdout
    assert "'cutclust'" in output and output.endswith("False\n")
