"""Cut trees against igraph, and their updates against a new build."""

import random
import statistics

import pytest
from timing import measure, measure_other, versus

import cutclust as cc
from cutclust.cut_trees.gomory_hu import is_cut_tree

GRAPHS = ["polblogs", "power", "hep-th", "PGPgiantcompo"]
N_EDITS = 2000
RATIOS = {}


@pytest.mark.parametrize("name", GRAPHS)
def test_against_igraph(benchmark, load, record, name):
    igraph = pytest.importorskip("igraph", reason="igraph is missing: install .[bench]")
    graph = load(name)
    matrix = graph.to_scipy()
    assert (matrix.data == 1).all()
    pairs = [(u, v) for u, v in zip(*matrix.nonzero(), strict=True) if u < v]
    peer = igraph.Graph(graph.n_vertices, pairs)
    ours, tree = measure(benchmark, lambda: cc.cut_tree(graph), 21)
    theirs, other = measure_other(peer.gomory_hu_tree)
    us, vs = ([graph.names[i] for i in ends] for ends in zip(*other.get_edgelist(), strict=True))
    assert tree.min_cut_values(us, vs).tolist() == other.es["flow"]
    assert tree.total_weight == sum(other.es["flow"])

    RATIOS[name] = theirs / ours
    record(f"cut tree, times faster than igraph: {name}", RATIOS[name], versus(ours, theirs))
    if len(RATIOS) == len(GRAPHS):
        mean = statistics.geometric_mean(RATIOS.values())
        record("cut tree, times faster than igraph: geometric mean", mean, at_least=500)


@pytest.mark.parametrize("kind", ["deletion", "insertion of a former edge", "insertion at random"])
@pytest.mark.parametrize("name", ["hep-th", "PGPgiantcompo"])
def test_edits(benchmark, load, record, name, kind):
    """Single calls from Python, each returning its TreeChange; each round on a new object."""
    graph, rng = load(name), random.Random(0)
    if kind == "insertion at random":
        pairs = [rng.sample(graph.names, 2) for _ in range(N_EDITS)]
    else:
        pairs = [edge[:2] for edge in rng.sample(list(graph.edges()), N_EDITS)]

    def start():
        live = cc.DynamicCutTree(graph)
        if kind == "insertion of a former edge":
            for u, v in pairs:
                live.remove_edge(u, v)
        return (live,), {}

    def edit(live):
        method = live.remove_edge if kind == "deletion" else live.add_edge
        for u, v in pairs:
            method(u, v)
        return live

    static, _ = measure_other(lambda: cc.cut_tree(graph), 21)
    seconds, live = measure(benchmark, edit, 3, start)
    assert is_cut_tree(live.tree(), live.graph())
    mean = seconds / N_EDITS
    what = f"cut tree, mean {kind}, times cheaper than static: {name}"
    record(what, static / mean, versus(mean, static), at_least=20)
