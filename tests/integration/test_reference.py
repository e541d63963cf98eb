"""Public data sets against answers from independent solvers."""

import pytest
import scipy.sparse
from reference import expected

import cutclust as cc


def summary(graph, clustering):
    matrix = scipy.sparse.triu(graph.to_scipy()).tocoo()
    crossing = clustering.labels[matrix.row] != clustering.labels[matrix.col]
    return {
        "vertices": graph.n_vertices,
        "edges": graph.n_edges,
        "clusters": clustering.n_clusters,
        "largest": clustering.sizes.max(),
        "sum_of_squared_sizes": (clustering.sizes**2).sum(),
        "inter_cluster_weight": matrix.data[crossing].sum(),
    }


@pytest.mark.parametrize("entry", expected("clusterings"))
def test_clusterings(data, entry):
    graph = cc.read_graph(data / entry["file"])
    result = cc.cut_clustering(graph, entry["alpha"])
    assert summary(graph, result).items() <= entry.items()
    assert cc.verify(graph, result)
    assert cc.DynamicClustering(graph, entry["alpha"]).clustering() == result


@pytest.mark.parametrize("entry", expected("hierarchies"))
def test_hierarchies(data, entry):
    hierarchy = cc.cut_hierarchy(cc.read_graph(data / entry["file"]))
    assert [[str(level.alpha), level.n_clusters] for level in hierarchy] == entry["levels"]


@pytest.mark.parametrize("batch", [False, True])
@pytest.mark.parametrize("entry", expected("replays"))
def test_replays(data, entry, batch):
    events = cc.read_events(data / entry["file"], window=entry["window_seconds"])
    live = cc.DynamicHierarchy(None, {point["alpha"] for point in entry["checkpoints"]})
    done = 0
    for point in entry["checkpoints"]:
        live.apply(events[done : point["after_events"]], batch=batch)
        done = point["after_events"]
        assert events.times[done - 1] == point["time"]
        assert summary(live.graph(), live.clustering(point["alpha"])).items() <= point.items()


@pytest.mark.parametrize(
    ("u", "v", "weight", "n_clusters"),
    [
        (17, 31, 1, 17),
        (17, 31, 10, 18),
        (17, 31, 25, 17),
        (17, 21, 13, 16),
        (17, 27, None, 2),
        (28, 33, None, 19),
        (0, 2, None, 17),
    ],
)
def test_hartmanns_karate_edits(data, u, v, weight, n_clusters):
    """Section 7.1 of Hartmann (2008), whose vertex i is the file's 34 - i."""
    plain = cc.read_graph(data / "static/karate.graph")
    degree = dict(zip(plain.names, plain.to_scipy().sum(axis=0).tolist(), strict=True))
    graph = cc.Graph.from_edges(
        (34 - a, 34 - b, degree[a] + degree[b]) for a, b, _ in plain.edges()
    )
    live = cc.DynamicClustering(graph, 10.5)
    assert live.n_clusters == 17
    live.add_edge(u, v, weight) if weight else live.remove_edge(u, v)
    assert live.n_clusters == n_clusters
    assert cc.verify(live.graph(), live.clustering())
