"""A forest of nested levels, against those levels written out."""

import numpy as np
from hypothesis import given
from hypothesis import strategies as st

import cutclust as cc
from cutclust._names import Names
from cutclust.forest.nested import nested_forest

N = 7
PAIRS = st.tuples(st.integers(0, N - 1), st.integers(0, N - 1))


@given(st.lists(st.lists(PAIRS, max_size=3), min_size=1, max_size=5))
def test_each_level_comes_back_with_its_sums_and_maxima(merges):
    owners, levels = np.arange(N, dtype=np.int32), []
    for pairs in merges:
        for u, v in pairs:
            owners = np.where(owners == owners[u], owners[v], owners)
        levels.append(owners)
    forest, representatives = nested_forest(Names(range(N)), levels)
    expected = [cc.Partition(level) for level in levels]
    assert [cc.Partition(forest.nodes_at(i)) for i in range(len(levels))] == expected
    assert forest.level_sums(np.ones_like(forest.sizes)).tolist() == [
        p.n_clusters for p in expected
    ]
    assert forest.level_maxima(forest.sizes).tolist() == [p.sizes.max() for p in expected]
    assert all(v in forest.vertices_of(node) for node, v in enumerate(representatives))
