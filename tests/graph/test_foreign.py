"""Graphs of other libraries, and arrays in every layout."""

import subprocess
import sys
from contextlib import nullcontext
from fractions import Fraction

import networkx as nx
import numpy as np
import pytest
import scipy.sparse

import cutclust as cc

EDGES = [(0, 1, 2), (1, 2, 0.5), (2, 3, 3), (0, 2, 1)]
EXPECTED = {(0, 1): 2, (1, 2): Fraction(1, 2), (2, 3): 3, (0, 2): 1}


def weights_of(graph):
    return {tuple(sorted((u, v))): weight for u, v, weight in graph.edges()}


def as_networkx(attribute):
    graph = nx.Graph()
    graph.add_weighted_edges_from(EDGES, weight=attribute)
    return graph


def as_igraph(attribute):
    igraph = pytest.importorskip("igraph")
    return igraph.Graph([e[:2] for e in EDGES], edge_attrs={attribute: [e[2] for e in EDGES]})


def as_table(attribute):
    return pytest.importorskip("pandas").DataFrame(EDGES, columns=["from", "to", attribute])


@pytest.mark.parametrize("make", [as_networkx, as_igraph, as_table])
def test_weight_names_the_attribute(make):
    assert weights_of(cc.Graph(make("weight"))) == EXPECTED
    assert weights_of(cc.Graph(make("cost"), weight="cost")) == EXPECTED
    ones = dict.fromkeys(EXPECTED, 1)
    with pytest.warns(UserWarning, match="'cost'") if make is as_table else nullcontext():
        assert weights_of(cc.Graph(make("cost"))) == ones
    assert weights_of(cc.Graph(make("weight"), weight=None)) == ones
    with pytest.raises(ValueError, match="'cots'"):
        cc.Graph(make("cost"), weight="cots")
    data, pairs = make("cost"), [{0, 1}, {2, 3}]
    assert cc.cut_clustering(data, 1, weight="cost").clusters() == pairs
    assert cc.cut_hierarchy(data, weight="cost").at(1).clusters() == pairs
    assert cc.DynamicClustering(data, 1, weight="cost").clustering().clusters() == pairs
    assert cc.community(data, 2, 1, weight="cost") == {2, 3}
    assert cc.verify(data, pairs, alpha=1, weight="cost")


def test_networkx_names_parallel_edges_and_communities():
    graph = nx.MultiGraph([("b", ("x", 1)), (("x", 1), "b"), ("c", "b"), ("c", "c")])
    graph.add_node("alone")
    before = graph.copy()
    converted = cc.Graph(graph)
    assert converted.names == ("b", ("x", 1), "c", "alone")
    assert list(converted.edges()) == [("b", ("x", 1), 2), ("b", "c", 1)]
    assert nx.utils.graphs_equal(graph, before)

    karate = nx.karate_club_graph()
    result = cc.cut_clustering(karate, "auto")
    assert nx.community.is_partition(karate, result.clusters())
    theirs = nx.community.modularity(karate, result.clusters())
    assert cc.metrics.modularity(karate, result) == pytest.approx(theirs)


def test_directed_input_is_summed_with_a_warning():
    graph = nx.DiGraph([(0, 1), (1, 0), (1, 2)])
    with pytest.warns(UserWarning, match="symmetrize="):
        assert weights_of(cc.Graph(graph)) == {(0, 1): 2, (1, 2): 1}
    assert weights_of(cc.Graph(graph, symmetrize="min")) == {(0, 1): 1}


def test_a_bad_attribute_names_its_edge():
    with pytest.raises(TypeError, match=r"edge \('a', 'b'\) is 'heavy'"):
        cc.Graph(nx.Graph([("a", "b", {"weight": "heavy"})]))


def test_igraph_names():
    graph = as_igraph("weight")
    graph.vs["name"] = list("abcd")
    assert cc.cut_clustering(graph, 1).clusters() == [{"a", "b"}, {"c", "d"}]
    assert cc.Graph(type(graph)(3)).n_vertices == 3


@pytest.mark.filterwarnings("ignore::DeprecationWarning")
def test_networkit_with_a_removed_node():
    graph = pytest.importorskip("networkit").Graph(6, weighted=True)
    for edge in EDGES:
        graph.addEdge(*edge)
    graph.removeNode(4)
    converted = cc.Graph(graph)
    assert (converted.names, weights_of(converted)) == ((0, 1, 2, 3, 5), EXPECTED)


def test_pandas_tables():
    pd = pytest.importorskip("pandas")
    gephi = pd.DataFrame({"Weight": [2, 3], "Target": ["b", "c"], "Source": ["007", "7"]})
    expected = [("007", "b", 2), ("7", "c", 3)]
    assert list(cc.Graph(gephi).edges()) == list(cc.Graph.from_edges(gephi).edges()) == expected
    assert weights_of(cc.Graph(pd.DataFrame(EDGES))) == EXPECTED
    assert weights_of(cc.Graph(as_table("weight").convert_dtypes())) == EXPECTED
    square = pd.DataFrame([[0, 4], [4, 0]], index=["a", "b"], columns=["a", "b"])
    assert list(cc.Graph(square).edges()) == [("a", "b", 4)]
    live = cc.DynamicClustering(None, 1)
    live.apply(gephi)
    assert live.weight("7", "c") == 3
    with pytest.raises(ValueError, match="row 1 of the table has no vertex in column 'target'"):
        cc.Graph(pd.DataFrame({"source": ["a", "b"], "target": ["b", None]}))
    with pytest.raises(ValueError, match="a source and a target"):
        cc.Graph(pd.DataFrame({"source": ["a"]}))


def dense():
    matrix = np.zeros((4, 4))
    for u, v, weight in EDGES:
        matrix[u, v] = matrix[v, u] = weight
    return matrix


@pytest.mark.parametrize("layout", ["csr", "csc", "coo", "lil", "dok", "dia", "bsr"])
@pytest.mark.parametrize("family", ["array", "matrix"])
def test_every_scipy_format(layout, family):
    matrix = getattr(scipy.sparse, f"{layout}_{family}")(dense())
    assert weights_of(cc.Graph(matrix)) == EXPECTED
    assert np.array_equal(matrix.toarray(), dense())


@pytest.mark.parametrize("index", [np.int32, np.int64, np.uint8, ">i4"])
def test_read_only_and_strided_arrays(index):
    def awkward(array, dtype):
        result = np.repeat(array, 2, axis=0).astype(dtype)[::2]
        result.flags.writeable = False
        return result

    csr = scipy.sparse.csr_array(dense())
    arrays = awkward(csr.indptr, index), awkward(csr.indices, index), awkward(csr.data, ">f8")
    assert weights_of(cc.Graph.from_csr(*arrays)) == EXPECTED
    assert weights_of(cc.Graph(awkward(dense(), np.float32).T)) == EXPECTED
    table = np.array(EDGES)
    graph = cc.Graph.from_edges(awkward(table[:, :2], index), awkward(table[:, 2], float))
    assert weights_of(graph) == EXPECTED


def test_importing_loads_no_extra():
    extras = "matplotlib networkx sklearn distributed pandas igraph networkit"
    code = f"import sys, cutclust; print(set({extras!r}.split()) & set(sys.modules))"
    assert subprocess.check_output([sys.executable, "-c", code], text=True) == "set()\n"
