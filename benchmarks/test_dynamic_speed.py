"""Updates against recomputation. Edits are single calls from Python, each returning its Change."""

import statistics

import numpy as np
import pytest
from graphs import sample_edges
from timing import mean_and_tail, measure, measure_other, remove_and_restore, seconds_of, versus

import cutclust as cc
from cutclust.editing.route import step_through

N_EDGES = 2000
TEN_LEVELS = ["3/4", "1/2", "1/3", "1/4", "1/6", "1/8", "1/12", "1/16", "1/24", "1/32"]
GIANTS = [("PGPgiantcompo", "1/128"), ("astro-ph", "1/128")]
TARGETS = {("PGPgiantcompo", "1/8"): 200, ("astro-ph", "1/8"): 1000, ("wing", "1/32"): 1000}
CASES = [*TARGETS, *GIANTS, ("planted", "1/4")]


def mean_edit(benchmark, graph, start, agrees):
    """Remove random edges one by one and put them back, each round on a new object."""
    edges = sample_edges(graph, N_EDGES)
    seconds, live = measure(benchmark, remove_and_restore, 3, lambda: ((start(), edges), {}))
    assert live.n_edges == graph.n_edges
    assert agrees(live)
    for u, v, _ in edges:
        live.remove_edge(u, v)
    assert agrees(live)
    return seconds / (2 * N_EDGES)


def is_exact(live):
    return live.clustering() == cc.cut_clustering(live.graph(), live.alpha)


@pytest.mark.parametrize(("name", "alpha"), CASES)
def test_edits(benchmark, load, record, name, alpha):
    graph = load(name)
    static, _ = measure_other(lambda: cc.cut_clustering(graph, alpha))
    edit = mean_edit(benchmark, graph, lambda: cc.DynamicClustering(graph, alpha), is_exact)
    what = f"mean edit, times cheaper than static: {name} {alpha}"
    record(what, static / edit, versus(edit, static), at_least=TARGETS.get((name, alpha)))


@pytest.mark.parametrize(("name", "alpha"), GIANTS)
def test_deletions_in_a_giant_cluster(benchmark, load, record, name, alpha):
    graph = load(name)
    static, result = measure_other(lambda: cc.cut_clustering(graph, alpha))
    inside = result.labels == result.sizes.argmax()
    edges = sample_edges(graph, N_EDGES, lambda tails, heads: inside[tails] & inside[heads])

    def remove(live):
        for u, v, _ in edges:
            live.remove_edge(u, v)
        return live

    seconds, live = measure(
        benchmark, remove, 3, lambda: ((cc.DynamicClustering(graph, alpha),), {})
    )
    assert is_exact(live)
    what = f"mean deletion in the giant cluster, times cheaper than static: {name} {alpha}"
    record(what, static * N_EDGES / seconds, versus(seconds / N_EDGES, static), at_least=100)


@pytest.mark.parametrize(("name", "alpha"), CASES)
def test_slowest_edit_and_batch(benchmark, load, record, name, alpha):
    """Each edit or batch counts with its median over three objects."""
    graph = load(name)
    build, _ = measure(benchmark, lambda: cc.DynamicClustering(graph, alpha), 3)
    edges, rows = sample_edges(graph, N_EDGES), np.array(sample_edges(graph, graph.n_edges))
    shares = [0.01, 0.03, 0.1, 0.3, 1]
    batches = [
        cc.Events(*part[:, :2].T, weights=sign * part[:, 2])
        for part in (rows[: int(share * len(rows))] for share in shares)
        for sign in (-1, 1)
    ]
    singly, together = [], []
    for _ in range(3):
        live = cc.DynamicClustering(graph, alpha)
        singly.append([seconds_of(live.remove_edge, u, v) for u, v, _ in edges])
        singly[-1] += [seconds_of(live.add_edge, *edge) for edge in edges]
        together.append([seconds_of(live.apply, batch) for batch in batches])
    assert is_exact(live)
    edits, batch = np.median(singly, axis=0), np.median(together, axis=0)
    edit, detail = edits.max(), f"{versus(edits.max(), build)}; {mean_and_tail(edits.tolist())}"
    record(f"slowest edit, in builds: {name} {alpha}", edit / build, detail, at_most=2)
    which = f"{('removing', 'adding')[batch.argmax() % 2]} {shares[batch.argmax() // 2]:.0%}"
    detail = f"{versus(batch.max(), build)}; {which} of the edges"
    record(f"slowest batch, in builds: {name} {alpha}", batch.max() / build, detail, at_most=1.5)


def test_an_edit_that_changes_nothing(benchmark, load, record):
    networkx = pytest.importorskip("networkx", reason="NetworkX is missing: install .[bench]")
    graph = load("planted")
    live, peer = cc.DynamicClustering(graph, "1/4"), networkx.Graph(e[:2] for e in graph.edges())
    before = live.clustering()
    edges = sample_edges(graph, 10_000, lambda u, v: before.labels[u] == before.labels[v])

    def add(target):
        for u, v, _ in edges:
            target.add_edge(u, v, weight=1)

    ours, theirs = measure(benchmark, lambda: add(live))[0], measure_other(lambda: add(peer))[0]
    assert live.clustering() == before
    detail = versus(ours / len(edges), theirs / len(edges))
    record("add_edge that changes nothing, in NetworkX's", ours / theirs, detail, at_most=3)


def test_edits_of_ten_levels(benchmark, load, record):
    graph = load("PGPgiantcompo")
    static, hierarchy = measure_other(lambda: cc.cut_hierarchy(graph, TEN_LEVELS))
    counts = {level.n_clusters for level in hierarchy}
    assert len(counts - {1, graph.n_vertices}) == 10
    edit = mean_edit(
        benchmark,
        graph,
        lambda: cc.DynamicHierarchy(graph, TEN_LEVELS),
        lambda live: live.hierarchy() == cc.cut_hierarchy(live.graph(), TEN_LEVELS),
    )
    what = "mean edit, times cheaper than static: PGPgiantcompo, ten levels"
    record(what, static / edit, versus(edit, static), at_least=100)


def test_flows_saved_on_a_stream(benchmark, data, record):
    events = cc.read_events(data / "temporal/CollegeMsg.txt.gz", window="72h")
    n_changes = sum(1 for _ in events.edits())

    def replay():
        live = cc.DynamicClustering(None, "1/2")
        live.apply(events, batch=False)
        return live.stats.flows

    seconds, flows = measure(benchmark, replay, 3)
    live, fresh_flows = cc.DynamicClustering(None, "1/2"), []
    for number, _ in enumerate(step_through(live, events)):
        if number % 100 == 0:
            fresh = cc.cut_clustering(live.graph(), "1/2")
            assert fresh == live.clustering()
            fresh_flows.append(fresh.stats.flows)
    afresh = statistics.mean(fresh_flows)
    detail = (
        f"{flows / n_changes:.2f} against {afresh:.0f} per change; "
        f"{len(events) / seconds:,.0f} events per second"
    )
    saved = 100 * (1 - flows / n_changes / afresh)
    record("per cent of flows saved: CollegeMsg, 72 h, 1/2", saved, detail, at_least=97)
