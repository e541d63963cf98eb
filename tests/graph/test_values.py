"""Names go before positions, and one rule finds the weights."""

from collections import Counter

import networkx as nx
import numpy as np
import pandas as pd
import pytest
import scipy.sparse as sp

import cutclust as cc
from cutclust import metrics

ig, nk = pytest.importorskip("igraph"), pytest.importorskip("networkit")


def weights(graph):
    return {frozenset((u, v)): float(w) for u, v, w in graph.edges()}


@pytest.mark.parametrize("names", ["abcd", [2, 0, 3, 1]])
def test_whatever_carries_names_is_matched_by_name(names):
    graph = nx.path_graph(names)
    labels = dict(sorted(zip(names, [0, 0, 1, 1], strict=True), reverse=names == "abcd"))
    other = ig.Graph(n=4, vertex_attrs={"name": list(labels)})
    frame = pd.DataFrame({"vertex": labels.keys(), "cluster": labels.values()})
    forms = [labels, pd.Series(labels), frame, ig.VertexClustering(other, list(labels.values()))]
    forms += [nk.Partition(4, list(labels.values()))] if names != "abcd" else []
    right = cc.Partition([0, 0, 1, 1], names=names)
    for form in forms:
        assert metrics.modularity(graph, form) == pytest.approx(1 / 6)
        assert metrics.adjusted_rand_index(form, right) == 1
        assert cc.Partition(form, names=names) == right
    sizes = {name: 1 + 8 * (name == names[3]) for name in labels}
    by_series = cc.cut_clustering(graph, 0.6, vertex_weights=pd.Series(sizes))
    assert by_series == cc.cut_clustering(graph, 0.6, vertex_weights=[1, 1, 1, 9])


def test_a_series_without_names_goes_by_position():
    graph = nx.path_graph("abcd")
    assert metrics.modularity(graph, pd.Series([0, 0, 1, 1])) == pytest.approx(1 / 6)
    with pytest.warns(UserWarning, match="taken in their order"):
        metrics.modularity(graph, pd.Series([0, 0, 1, 1], index=[4, 5, 6, 7]))
    with pytest.raises(cc.UnknownVertexError):
        metrics.modularity(graph, pd.Series([0, 0, 1, 1], index=list("abcx")))


def test_names_beside_a_table_give_its_order():
    frame = pd.DataFrame({"source": ["a", "b"], "target": ["c", "d"], "weight": [9, 1]})
    for make in (cc.Graph, cc.FlowNetwork):
        graph = make(frame, names="edcba")
        assert (graph.names, weights(graph)) == (tuple("edcba"), weights(cc.Graph(frame)))
    assert cc.Graph(frame, names="wxyz").names == tuple("wxyz")
    with pytest.raises(ValueError, match="but not 'd'"):
        cc.Graph(frame, names="abcx")


def test_mappings_and_views():
    peer = nx.Graph([("a", "b", {"weight": 5}), ("b", "c", {"weight": 2})])
    pairs = Counter({("b", "c"): 2, ("a", "b"): 5})
    for graph in [
        cc.Graph(pairs),
        cc.Graph.from_edges(pairs),
        cc.Graph.from_edges([("b", "a"), ("b", "c")], pairs),
        cc.Graph(nx.to_dict_of_dicts(peer)),
        cc.Graph.from_edges(peer.edges(data=True)),
        cc.Graph.from_edges(nx.MultiGraph(peer).edges(keys=True, data="weight")),
    ]:
        assert weights(graph) == weights(cc.Graph(peer))
    multi = nx.MultiGraph([(0, 1), (1, 2), (1, 2)])
    assert list(cc.Graph.from_edges(multi.edges).edges()) == [(0, 1, 1), (1, 2, 2)]
    assert cc.maximum_flow(multi, 1, 2, weight=None).value == 2
    with pytest.raises(ValueError, match="from_edges"):
        cc.Graph([(0, 1), (1, 2)])
    with pytest.raises(TypeError, match="a str is one name"):
        cc.DynamicClustering(None, 1).add_vertex("x", "abc")


@pytest.mark.parametrize("convert", [lambda graph: graph, ig.Graph.from_networkx])
def test_which_attribute_counts(convert):
    def path(*attributes):
        return convert(nx.Graph([(i, i + 1, each) for i, each in enumerate(attributes)]))

    def values(graph):
        return [weight for *_, weight in graph.edges()]

    assert values(cc.Graph(path({"Weight": 3}, {"weight": 4}, {}))) == [3, 4, 1]
    assert values(cc.Graph(path({"value": "friend"}))) == [1]
    with pytest.warns(UserWarning, match="taken from 'value'"):
        assert values(cc.Graph(path({"value": 3}))) == [3]
    costed = path({"capacity": 3, "weight": 9}, {"weight": 8})
    assert values(cc.FlowNetwork(costed)) == [3, np.inf]
    assert values(cc.Graph(costed)) == values(cc.FlowNetwork(costed, weight="weight")) == [9, 8]
    assert values(cc.Graph(costed, weight=lambda data: data.get("capacity"))) == [3]


@pytest.mark.parametrize("dtype", [np.float32, np.float64])
def test_a_matrix_that_is_symmetric_but_for_rounding(dtype):
    exact = np.random.default_rng(0).uniform(0.1, 1, (9, 9)).astype(dtype)
    exact += exact.T
    noisy = np.where(np.tri(9, dtype=bool), np.nextafter(exact, dtype(9)), exact)
    np.fill_diagonal(noisy, np.nan)
    np.fill_diagonal(exact, 0)
    for graph in (cc.Graph(noisy), cc.FlowNetwork(noisy, directed=False)):
        assert graph.to_scipy().toarray() == pytest.approx(exact, rel=1e-6)


def test_masks_and_repeated_truths():
    masked = np.ma.masked_less([[0, 1, 9], [1, 0, 8], [9, 8, 0]], 5)
    assert list(cc.Graph(masked).edges()) == [(0, 2, 9), (1, 2, 8)]
    repeated = sp.coo_array(([True, True, False], ([0, 0, 1], [1, 1, 2])), shape=(3, 3))
    assert list(cc.Graph(repeated).edges()) == [(0, 1, 1)]


def test_self_loops_are_told_of_where_they_would_change_a_score():
    graph = nx.ring_of_cliques(3, 4)
    graph.add_edge(0, 0)
    found = cc.cut_clustering(graph, "auto")
    assert cc.cut_communities(graph) == cc.paris(graph).best()
    for score in (metrics.modularity, metrics.conductance, metrics.coverage):
        with pytest.warns(UserWarning, match="leaves out the input's 1 self-loop"):
            score(graph, found)
