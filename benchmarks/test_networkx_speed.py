"""The backend against plain NetworkX. Each of its calls converts the graph afresh."""

import random

import pytest
from timing import measure, measure_other, versus

nx = pytest.importorskip("networkx", "3.4", reason="NetworkX is missing: install .[bench]")


def with_capacities(graph, most):
    draw = random.Random(0)
    nx.set_edge_attributes(graph, {edge: draw.randint(1, most) for edge in graph.edges}, "capacity")
    return graph


def compare(benchmark, function, graph, *arguments):
    with nx.config(cache_converted_graphs=False):
        ours, found = measure(benchmark, lambda: function(graph, *arguments, backend="cutclust"))
    theirs, expected = measure_other(lambda: function(graph, *arguments), rounds=3)
    return theirs / ours, versus(ours, theirs), found, expected


@pytest.mark.parametrize("name", ["maximum_flow", "minimum_cut"])
@pytest.mark.parametrize("directed", [True, False], ids=["directed", "undirected"])
def test_a_flow(benchmark, record, name, directed):
    graph = with_capacities(nx.gnm_random_graph(20_000, 100_000, 0, directed), 100)
    ratio, detail, found, expected = compare(benchmark, getattr(nx, name), graph, 0, 1)
    assert found == expected if name == "minimum_cut" else found[0] == expected[0]
    what = f"{name} on 100,000 {'arcs' if directed else 'edges'}"
    record(f"NetworkX backend, times faster: {what}", ratio, detail, at_least=20)


@pytest.mark.parametrize("most", [1, 100])
def test_a_gomory_hu_tree(benchmark, record, most):
    graph = with_capacities(nx.barabasi_albert_graph(1000, 4, seed=0), most)
    ratio, detail, found, expected = compare(benchmark, nx.gomory_hu_tree, graph)
    assert nx.utils.graphs_equal(found, expected)
    what = f"gomory_hu_tree on 1,000 vertices, capacities up to {most}"
    record(f"NetworkX backend, times faster: {what}", ratio, detail, at_least=1000)
