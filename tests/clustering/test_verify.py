import oracle
import pytest
from hypothesis import given
from hypothesis import strategies as st
from oracle import TRIANGLES, as_sets, build, small_graphs

import cutclust as cc


@given(small_graphs(), oracle.alphas, oracle.alphas, st.data())
def test_it_accepts_the_truth_and_nothing_else(drawn, alpha, other_alpha, data):
    n, edges = drawn
    graph = build(n, edges)
    truth = oracle.clusters(range(n), edges, alpha)
    assert cc.verify(graph, list(truth), alpha=alpha)
    labels = cc.cut_clustering(graph, other_alpha).labels.tolist()
    for _ in range(3 if n else 0):
        is_right = as_sets(cc.Partition(labels)) == truth
        assert bool(cc.verify(graph, labels, alpha=alpha)) == is_right
        labels[data.draw(st.integers(0, n - 1))] = data.draw(st.integers(0, n))


def test_it_says_what_is_wrong():
    graph = cc.Graph.from_edges(TRIANGLES)
    assert "none of its 6 vertices" in str(cc.verify(graph, [0] * 6, alpha="1/2"))
    assert "too small" in str(cc.verify(graph, range(6), alpha="1/2"))
    assert "2 labels for 6 vertices" in str(cc.verify(graph, [0, 1], alpha=1))
    assert "overlap" in str(cc.verify(graph, [{0, 1, 2}, {2, 3, 4, 5}], alpha=1))
    with pytest.raises(TypeError, match="alpha="):
        cc.verify(graph, [0] * 6)


def test_it_follows_names_and_not_positions():
    weights = {0: 1, 1: 1, 2: 1, 3: 1, 4: 9, 5: 9}
    result = cc.cut_clustering(cc.Graph.from_edges(TRIANGLES), "1/2", vertex_weights=weights)
    assert cc.verify(cc.Graph.from_edges(TRIANGLES, vertices=[5, 4, 3]), result)
    assert not cc.verify(cc.Graph.from_edges([*TRIANGLES, (0, 5, 4)]), result)
