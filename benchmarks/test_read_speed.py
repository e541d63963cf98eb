"""Reading large files and frames, against pandas with SciPy, and against NetworkX."""

import time

import memory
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


@pytest.mark.parametrize("kind", ["integers", "named"])
def test_a_frame_of_ten_million_rows(benchmark, record, pandas, kind):
    tails, heads = np.sort(np.random.default_rng(0).integers(VERTICES, size=(2, LINES)), axis=0)
    if kind == "named":
        names = np.array([f"user{v}" for v in range(VERTICES)], dtype=object)
        tails, heads = names[tails], names[heads]
    frame = pandas.DataFrame({"source": tails, "target": heads})
    pairs, rounds = np.column_stack([tails, heads]), 1 if kind == "named" else 3
    ours, graph = measure(benchmark, lambda: cc.Graph(frame), rounds)
    plain, expected = measure_other(lambda: cc.Graph.from_edges(pairs), rounds)
    assert (graph.names, graph.n_edges) == (expected.names, expected.n_edges)
    what = f"a frame of 10M rows, in times from_edges: {kind}"
    record(what, ours / plain, versus(ours, plain), at_most=1.5)


def cost_of_reading(path, is_peer):
    import networkx

    read = getattr(networkx, f"read_{path.rpartition('.')[2]}") if is_peer else cc.read_graph
    memory.reset_peak()
    before, start = memory.resident(), time.perf_counter()
    graph = read(path)
    seconds, peak = time.perf_counter() - start, memory.peak() - before
    return seconds, peak, float(graph.size("weight") if is_peer else graph.to_scipy().sum() / 2)


@pytest.mark.parametrize("format", ["graphml", "gexf"])
def test_xml(record, tmp_path, format):
    networkx = pytest.importorskip("networkx", reason="NetworkX is missing: install .[bench]")
    graph, path = networkx.gnm_random_graph(40_000, 200_000, seed=0), f"{tmp_path}/g.{format}"
    for u, v, data in graph.edges(data=True):
        data["weight"] = (u + v) % 100 / 4 + 1
    getattr(networkx, f"write_{format}")(graph, path)
    ours, theirs = (memory.in_fresh_process(cost_of_reading, path, x) for x in (False, True))
    assert ours[2] == theirs[2]
    what = f"read 200,000 edges of {format}"
    detail = versus(ours[0], theirs[0])
    record(f"{what}: times faster than NetworkX", theirs[0] / ours[0], detail, at_least=1)
    record(f"{what}: share of NetworkX's memory", ours[1] / theirs[1], at_most=1 / 3)
