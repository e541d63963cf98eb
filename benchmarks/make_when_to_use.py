"""Measure how well planted clusters are recovered, and fill in docs/when-to-use.md."""

import random
import warnings

import igraph
import numpy as np
from pages import parser_for, publish, table
from timing import duration, measure_other

import cutclust as cc
from cutclust.metrics import adjusted_rand_index

SETTINGS = {
    "small": ({"n": 2000, "k": 200, "p_in": 0.8}, [2e-5, 5e-5, 1e-4, 2e-4, 4e-4, 1e-3, 2e-3, 5e-3]),
    "large": ({"n": 2000, "k": 20, "p_in": 0.2}, [2e-5, 5e-5, 1e-4, 2e-4, 4e-4, 1e-3, 5e-3, 2e-2]),
}
N_SEEDS = 5
METHODS = ["cut, best α", "cut, `auto`", "Paris, true k", "Paris, `best`"]
METHODS += ["Leiden, best resolution", "Leiden, default"]
RESOLUTIONS = [0.5, 1, 2, 4, 8, 16]


def network_of(graph):
    return igraph.Graph(graph.n_vertices, [edge[:2] for edge in graph.edges()])


def leiden(network, resolution=1):
    return network.community_leiden("modularity", resolution=resolution, n_iterations=-1).membership


def cut_over_degree(graph, truth):
    """The median, over the planted clusters, of the cut over the highest degree inside."""
    matrix, labels = graph.to_scipy().tocoo(), truth.labels
    cuts = np.bincount(labels[matrix.row], labels[matrix.row] != labels[matrix.col])
    highest = np.zeros(truth.n_clusters)
    np.maximum.at(highest, labels, np.bincount(matrix.row, minlength=len(labels)))
    return np.median(cuts / highest)


def scores(stream):
    graph, truth = stream.initial_graph, stream.ground_truth(0)
    levels, tree, network = cc.cut_hierarchy(graph), cc.paris(graph), network_of(graph)
    candidates = [
        levels,
        [levels.best()],
        [tree.cut(truth.n_clusters)],
        [tree.best()],
        [leiden(network, resolution) for resolution in RESOLUTIONS],
        [leiden(network)],
    ]
    found = [max(adjusted_rand_index(truth, one) for one in each) for each in candidates]
    return [cut_over_degree(graph, truth), *found]


def recovery(settings, p_outs, n_seeds):
    rows = []
    for p_out in p_outs:
        streams = (cc.generate(**settings, p_out=p_out, t_max=0, seed=i) for i in range(n_seeds))
        ratio, *means = np.mean(list(map(scores, streams)), axis=0).round(2) + 0
        cells = [f"**{mean:.2f}**" if mean == max(means) else f"{mean:.2f}" for mean in means]
        outside = p_out * (settings["n"] - settings["n"] / settings["k"])
        rows.append([np.format_float_positional(p_out), f"{outside:.2f}", f"{ratio:.2f}", *cells])
    return table(["`p_out`", "edges out per vertex", "cut / degree", *METHODS], rows)


def times(name, settings):
    graph = cc.generate(**settings, p_out=1e-4, t_max=0, seed=0).initial_graph
    network, alpha = network_of(graph), cc.cut_hierarchy(graph).best().alpha
    calls = [
        lambda: cc.cut_clustering(graph, alpha),
        lambda: cc.cut_hierarchy(graph),
        lambda: cc.paris(graph),
        lambda: leiden(network),
    ]
    return [name, f"{graph.n_edges:,}", *(duration(measure_other(call)[0]) for call in calls)]


def main():
    options = parser_for("when-to-use.md", __doc__).parse_args()
    warnings.simplefilter("ignore", cc.TrivialClusteringWarning)
    random.seed(0)  # igraph draws from it
    parts = {
        name: recovery(
            settings, p_outs[:: 4 if options.quick else 1], 1 if options.quick else N_SEEDS
        )
        for name, (settings, p_outs) in SETTINGS.items()
    }
    parts["times"] = table(
        [
            "clusters",
            "edges",
            "cut, one α",
            "cut, every α",
            "Paris",
            f"Leiden (igraph {igraph.__version__})",
        ],
        [times(name, settings) for name, (settings, _) in SETTINGS.items()],
    )
    publish(options, parts)


if __name__ == "__main__":
    main()
