import pickle

import numpy as np
import pytest
import scipy.sparse
from hypothesis import given
from hypothesis import strategies as st

import cutclust as cc

DENSE = np.array([[0, 2, 0], [2, 0, 3], [0, 3, 0]])


@pytest.mark.parametrize("layout", ["csr", "csc", "coo", "lil", "dok", "dia", "bsr"])
@pytest.mark.parametrize("kind", [scipy.sparse.csr_array, scipy.sparse.csr_matrix])
def test_every_scipy_layout(kind, layout):
    assert (cc.Graph(kind(DENSE).asformat(layout)).to_scipy().toarray() == DENSE).all()


@pytest.mark.parametrize(
    "matrix", [DENSE, DENSE.tolist(), np.triu(DENSE), DENSE + np.eye(3), DENSE.astype(np.uint8).T]
)
def test_dense_input(matrix):
    assert list(cc.Graph(matrix).edges()) == [(0, 1, 2), (1, 2, 3)]


@given(st.lists(st.tuples(st.integers(0, 5), st.integers(0, 5), st.integers(0, 3))))
def test_symmetrize_equals_numpy(rows):
    matrix = np.zeros((6, 6))
    for u, v, weight in rows:
        matrix[u, v] += weight * (u != v)
    for rule, combine in {"sum": np.sum, "max": np.max, "min": np.min, "mean": np.mean}.items():
        graph = cc.Graph.from_edges(rows, vertices=range(6), symmetrize=rule)
        assert (graph.to_scipy().toarray() == combine([matrix, matrix.T], axis=0)).all()
        assert graph.n_edges == np.count_nonzero(combine([matrix, matrix.T], axis=0)) // 2


def test_directed_input_is_summed_with_a_warning():
    with pytest.warns(UserWarning, match="symmetrize="):
        graph = cc.Graph.from_edges([("a", "b", 1), ("b", "a", 2)])
    assert list(graph.edges()) == [("a", "b", 3)]


def test_names():
    assert list(cc.Graph.from_edges([(10**30, -2), (7, 7)]).names) == [-2, 7, 10**30]
    assert list(cc.Graph.from_edges(np.array([[10**12, -2], [7, 7]])).names) == [-2, 7, 10**12]
    assert cc.Graph.from_edges([("b", 1), ((0, 1), "1")]).names == ("b", 1, (0, 1), "1")
    graph = cc.Graph.from_edges(np.array([[4, 2, 0.5]]))
    assert [type(name) for name in graph.names] == [int, int]


def test_the_graph_shares_nothing_with_its_input_or_output():
    matrix = scipy.sparse.csr_array(DENSE)
    graph = cc.Graph(matrix)
    for each in (matrix, graph.to_scipy()):
        each.data[:] = 9
        each.indices[:] = 0
    assert (graph.to_scipy().toarray() == DENSE).all()


def test_pickle():
    graph = cc.Graph.from_edges([("a", "b", 0.25)], vertices=["lonely"])
    cc.community(graph, "a", 1)
    copy = pickle.loads(pickle.dumps(graph))
    assert (copy.names, list(copy.edges())) == (("lonely", "a", "b"), [("a", "b", 0.25)])


@pytest.mark.parametrize("weight", [-1, -0.5, float("nan"), float("inf")])
def test_a_bad_weight_names_its_edge(weight):
    with pytest.raises(ValueError, match=rf"edge \('b', 'c'\) is {weight}"):
        cc.Graph.from_edges([("a", "b", 1), ("b", "c", weight)], symmetrize="sum")
    with pytest.raises(ValueError, match=r"edge \(0, 1\)"):
        cc.Graph(scipy.sparse.csr_array([[0, weight], [weight, 0]]))


@pytest.mark.parametrize(
    ("indptr", "indices", "weights", "message"),
    [
        ([], [], None, "start with 0"),
        ([1, 1], [0], None, "start with 0"),
        ([0, 2, 1], [0], None, "falls"),
        ([0, 1, 5], [1, 0], None, "ends at 5"),
        ([0, 1, 2], [1, 2], None, "index 2 is outside"),
        ([0, 1, 2], [1, -1], None, "index -1 is outside"),
        ([0, 1, 2], [1, 2**32], None, "outside"),
        ([0, 1, 2], [1.5, 0], None, "integers"),
        ([0, 1, 2], [1, 0], [1], "1 weights for 2"),
    ],
)
def test_broken_csr_arrays(indptr, indices, weights, message):
    with pytest.raises(ValueError, match=f"broken CSR arrays: .*{message}"):
        cc.Graph.from_csr(indptr, indices, weights)


@pytest.mark.parametrize(
    ("layout", "array"), [("csr", "indptr"), ("csr", "indices"), ("csc", "indices"), ("coo", "row")]
)
def test_a_damaged_scipy_matrix(layout, array):
    matrix = scipy.sparse.csr_array(DENSE).asformat(layout)
    getattr(matrix, array)[1] = 10**9
    with pytest.raises(ValueError, match="broken"):
        cc.cut_clustering(matrix, 1)


@pytest.mark.parametrize(
    ("make", "error", "message"),
    [
        (lambda: cc.Graph(np.ones((3, 2))), ValueError, "square"),
        (lambda: cc.Graph("file.txt"), TypeError, "read_graph"),
        (lambda: cc.Graph(DENSE * 1j), TypeError, "real numbers"),
        (lambda: cc.Graph(DENSE, names="aab"), ValueError, "'a' is given twice"),
        (lambda: cc.Graph(DENSE, names="ab"), ValueError, "2 names for 3"),
        (lambda: cc.Graph(DENSE, symmetrize="both"), ValueError, "symmetrize must be"),
        (lambda: cc.Graph.from_edges([(0, 1), (2,)]), ValueError, "row 1"),
        (lambda: cc.Graph.from_edges([(0, 1, "x")]), TypeError, "not a number"),
        (lambda: cc.Graph.from_edges([(0, [1])]), TypeError, "hashable"),
        (lambda: cc.Graph.from_edges([(0, np.nan)]), ValueError, "NaN"),
        (lambda: cc.Graph.from_edges([(0, 1)], [1, 2]), ValueError, "2 weights for 1"),
        (lambda: cc.Graph.from_edges([(0, 1, 1)], [1]), ValueError, "twice"),
        (lambda: cc.cut_clustering(None, 1), TypeError, "None"),
    ],
)
def test_other_bad_input(make, error, message):
    with pytest.raises(error, match=message):
        make()
