"""Communities: their score beside igraph's methods, and their speed beside NetworKit's PLM."""

import statistics

import labelled
import memory
import numpy as np
import pytest
from graphs import DATA, LARGE, new_edges, sample_edges
from peers import to_networkit
from timing import edit_times, mean_and_tail, measure, measure_other, versus

import cutclust as cc

N_EDITS = 2000


def test_known_groups(benchmark, data, record):
    pytest.importorskip("igraph", reason="igraph is missing: install .[bench]")
    names = labelled.names(data)
    _, scores = measure(benchmark, lambda: [labelled.scores(data, name) for name in names], 1)
    ours, *theirs = np.mean(scores, axis=0)
    detail = ", ".join(map("{} {:.3f}".format, labelled.METHODS[1:], theirs))
    record(
        f"communities, mean score on {len(names)} graphs",
        ours,
        detail,
        at_least=round(theirs[0], 3),
    )


@pytest.mark.parametrize("name", labelled.STREAMS)
def test_streams(benchmark, data, record, name):
    pytest.importorskip("igraph", reason="igraph is missing: install .[bench]")
    _, found = measure(benchmark, lambda: labelled.follow(data, name), 1)
    for what, (ours, *theirs) in zip(("score", "moves per step"), found, strict=True):
        detail = ", ".join(map("{} {:.2f}".format, labelled.FOLLOWERS[1:], theirs))
        record(f"communities, {what}: {name}", ours, detail)


@pytest.mark.parametrize("name", LARGE)
def test_against_plm(benchmark, load, networkit, record, name):
    graph = load(name)
    peer = to_networkit(networkit, graph)
    plm, run = measure_other(lambda: networkit.community.PLM(peer).run(), 5, budget=10)
    chosen, found = measure(benchmark, lambda: cc.cut_communities(graph), 3)
    given, again = measure_other(lambda: cc.cut_communities(graph, found.alpha), 5)
    assert again == found
    scores = [cc.metrics.modularity(graph, x) for x in (found, run.getPartition().getVector())]
    detail = f"{versus(given, plm)}; modularity {scores[0]:.3f} against {scores[1]:.3f}"
    record(
        f"communities at {found.alpha}, times faster than PLM: {name}",
        plm / given,
        detail,
        at_least=1,
    )
    record(
        f"communities, auto, times faster than PLM: {name}",
        plm / chosen,
        versus(chosen, plm),
        at_least=0.5,
    )

    live = cc.DynamicCommunities(graph, found.alpha)
    by_kind = edit_times(live, sample_edges(graph, N_EDITS), new_edges(graph, N_EDITS))
    assert live.communities() == cc.cut_communities(live.graph(), found.alpha)
    times = [seconds for kind in by_kind.values() for seconds in kind]
    what = f"communities, mean edit, times cheaper than PLM: {name}"
    record(what, plm / statistics.fmean(times), mean_and_tail(times), at_least=2000)


def peak_per_edge(name, alpha=None):
    """All that comes on top of the loaded graph; and the α. With an α, for the dynamic object."""
    graph = cc.read_graph(DATA / f"large/{name}.edges.gz")
    memory.reset_peak()
    before = memory.resident()
    result = cc.DynamicCommunities(graph, alpha) if alpha else cc.cut_communities(graph)
    return (memory.peak() - before) / graph.n_edges, result.alpha


@memory.needs_proc
@pytest.mark.parametrize("name", LARGE)
def test_memory(benchmark, data, record, name):
    _, (static, alpha) = measure(benchmark, lambda: memory.in_fresh_process(peak_per_edge, name), 1)
    dynamic, _ = memory.in_fresh_process(peak_per_edge, name, alpha)
    record(f"communities, peak bytes per edge, static: {name}", static, at_most=200)
    record(f"communities, peak bytes per edge, dynamic: {name}", dynamic, at_most=600)
