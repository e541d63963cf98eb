"""Paris: against scikit-network, at hubs, and its memory."""

import memory
import numpy as np
import pytest
import scipy.sparse
from timing import duration, measure, measure_other, versus

import cutclust as cc

# Runs in a new process. Linux can reset the peak, which leaves out the making of the graph.


def star(leaves, weighted):
    edges = np.column_stack([np.zeros(leaves, dtype=int), np.arange(1, leaves + 1)])
    weights = np.random.default_rng(0).integers(1, 10**6, leaves) if weighted else None
    return cc.Graph.from_edges(edges, weights)


def by_height(linkage):
    """Sort the peer's merges. Its own sorting can put one before its child, through rounding."""
    n = len(linkage) + 1
    children, heights = linkage[:, :2].astype(int), [0.0] * n
    for (a, b), height in zip(children.tolist(), linkage[:, 2].tolist(), strict=True):
        heights.append(max(height, heights[a], heights[b]))
    order = np.argsort(heights, kind="stable")
    rows = order[n:] - n
    return np.column_stack([order.argsort()[children[rows]], sorted(heights[n:]), linkage[rows, 3]])


@pytest.mark.filterwarnings("ignore:Input has data type:FutureWarning")  # within the peer
@pytest.mark.parametrize("name", ["PGPgiantcompo", "astro-ph", "email-Enron", "wing"])
def test_paris(benchmark, load, record, name):
    peer = pytest.importorskip("sknetwork.hierarchy", reason="install .[bench]")
    graph = load(name)
    matrix = scipy.sparse.csr_matrix(graph.to_scipy(), dtype=np.float64)
    ours, tree = measure(benchmark, lambda: cc.paris(graph))
    from_matrix, same = measure_other(lambda: cc.paris(matrix))
    theirs, linkage = measure_other(lambda: peer.Paris(reorder=False).fit_predict(matrix), budget=2)
    assert np.array_equal(same.linkage, tree.linkage)
    for start, time in ("a Graph", ours), ("the same matrix", from_matrix):
        what = f"Paris from {start}, times faster than scikit-network: {name}"
        record(what, theirs / time, versus(time, theirs), at_least=15)

    # The peer compares in single precision, so the trees differ; their best cuts must be as good.
    own, other = (
        cc.metrics.modularity(graph, each.best())
        for each in (tree, cc.Dendrogram(by_height(linkage), graph=graph))
    )
    assert own >= other - 0.02
    detail = f"{own:.4f} against {other:.4f}"
    record(f"Paris, modularity below scikit-network's: {name}", other - own, detail, at_most=0.02)


@pytest.mark.parametrize("weighted", [False, True])
def test_a_star(benchmark, record, weighted):
    large, small = star(1_000_000, weighted), star(100_000, weighted)
    whole, tree = measure(benchmark, lambda: cc.paris(large), rounds=3)
    tenth, _ = measure_other(lambda: cc.paris(small))
    assert tree.linkage[:, 3].tolist() == list(range(2, 1_000_002))
    what = f"Paris, {'weighted ' * weighted}star of a million leaves, in stars a tenth its size"
    record(what, whole / tenth, versus(whole, tenth), at_most=20)


def peak_memory(skew):
    n, before, rng = 1_000_000, memory.resident(), np.random.default_rng(0)
    tails = rng.integers(n, size=10_150_000)
    heads = (n * rng.random(len(tails)) ** skew).astype(np.int64)
    graph = cc.Graph.from_edges(np.column_stack([tails, heads]), symmetrize="max")
    del tails, heads
    memory.reset_peak()
    assert cc.paris(graph).linkage[-1, 3] == graph.n_vertices
    return graph.n_edges, memory.peak() - before


@memory.needs_proc
@pytest.mark.parametrize(("name", "skew"), [("even degrees", 1), ("hubs", 3)])
def test_memory(benchmark, record, name, skew):
    seconds, (edges, peak) = measure(
        benchmark, lambda: memory.in_fresh_process(peak_memory, skew), 1
    )
    assert edges >= 10**7
    what = f"Paris, peak bytes per edge with the graph, 10 million edges: {name}"
    record(what, peak / edges, f"{duration(seconds)} with making it", at_most=100)
