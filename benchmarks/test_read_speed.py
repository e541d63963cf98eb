"""Reading ten million lines into a Graph, against pandas.read_csv and a SciPy array."""

import numpy as np
import pytest
import scipy.sparse
from timing import measure, measure_other, versus

import cutclust as cc

LINES, VERTICES = 10**7, 10**6


@pytest.fixture(scope="module")
def pandas():
    return pytest.importorskip("pandas", reason="pandas is missing: install .[bench]")


def write_edges(path, kind):
    """Random pairs in no order. The lower end comes first, so the list is undirected."""
    random = np.random.default_rng(0)
    line = {"integers": "{} {}\n", "weighted": "{} {} {:.2f}\n", "named": "user{} user{}\n"}[kind]
    with path.open("w") as file:
        for _ in range(10):
            tails, heads = random.integers(VERTICES, size=(2, LINES // 10))
            heads = np.where(tails == heads, (heads + 1) % VERTICES, heads)
            weights = random.integers(1, 1000, size=len(tails)) / 100
            columns = np.minimum(tails, heads), np.maximum(tails, heads), weights
            file.writelines(map(line.format, *(column.tolist() for column in columns)))


def read_with_pandas(pandas, path):
    """The names, if they are text, and a matrix that holds each edge in one direction only."""
    table = pandas.read_csv(path, sep=" ", header=None)
    names, tails, heads = None, table[0].to_numpy(), table[1].to_numpy()
    if tails.dtype == object:
        numbers, names = pandas.factorize(np.concatenate([tails, heads]))
        tails, heads = np.split(numbers, 2)
    weights = table[2].to_numpy() if table.shape[1] > 2 else np.ones(len(table))
    return names, scipy.sparse.csr_array((weights, (tails, heads)), shape=(VERTICES, VERTICES))


@pytest.mark.parametrize("kind", ["integers", "weighted", "named"])
def test_ten_million_lines(benchmark, record, pandas, tmp_path, kind):
    path = tmp_path / "edges.txt"
    write_edges(path, kind)
    ours, graph = measure(benchmark, lambda: cc.read_graph(path), rounds=3)
    theirs, (names, matrix) = measure_other(lambda: read_with_pandas(pandas, path), rounds=3)
    path.unlink()

    order = np.array(graph.names) if names is None else pandas.Index(names).get_indexer(graph.names)
    assert graph.n_edges == matrix.nnz
    assert abs(graph.to_scipy() - (matrix + matrix.T)[order][:, order]).max() < 1e-9
    what = f"read 10M lines, {kind}: times faster than pandas and SciPy"
    record(what, theirs / ours, versus(ours, theirs), at_least=1)
