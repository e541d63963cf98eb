"""Updates against recomputation. Edits are single calls from Python, each returning its Change."""

import random
import statistics

import pytest
from timing import measure, measure_other, versus

import cutclust as cc

N_EDGES = 2000
TEN_LEVELS = ["3/4", "1/2", "1/3", "1/4", "1/6", "1/8", "1/12", "1/16", "1/24", "1/32"]


def mean_edit(benchmark, graph, start, agrees):
    """Remove random edges one by one and put them back, each round on a new object."""
    edges = random.Random(0).sample(list(graph.edges()), N_EDGES)

    def remove(live):
        for u, v, _ in edges:
            live.remove_edge(u, v)
        return live

    def remove_and_restore(live):
        remove(live)
        for u, v, weight in edges:
            live.add_edge(u, v, weight)
        return live

    seconds, live = measure(benchmark, remove_and_restore, 5, lambda: ((start(),), {}))
    assert live.n_edges == graph.n_edges
    assert agrees(live)
    assert agrees(remove(live))
    return seconds / (2 * N_EDGES)


@pytest.mark.parametrize(
    ("name", "alpha", "target"),
    [
        ("PGPgiantcompo", "1/8", 200),
        ("astro-ph", "1/8", 200),
        ("wing", "1/32", 200),
        ("PGPgiantcompo", "1/128", None),  # these two have a giant cluster
        ("astro-ph", "1/128", None),
    ],
)
def test_edits(benchmark, load, record, name, alpha, target):
    graph = load(name)
    static, _ = measure_other(lambda: cc.cut_clustering(graph, alpha))
    edit = mean_edit(
        benchmark,
        graph,
        lambda: cc.DynamicClustering(graph, alpha),
        lambda live: live.clustering() == cc.cut_clustering(live.graph(), alpha),
    )
    what = f"mean edit, times cheaper than static: {name} {alpha}"
    record(what, static / edit, versus(edit, static), at_least=target)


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
    for number, _ in enumerate(live._step_through(events)):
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
