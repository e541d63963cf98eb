"""Measure how well known groups are found, and fill in docs/when-to-use.md."""

import random
import warnings

import labelled
import numpy as np
import peers
from graphs import DATA
from pages import parser_for, publish, table

import cutclust as cc
from cutclust.metrics import adjusted_rand_index

SETTINGS = {
    "200 of 10": ({"n": 2000, "k": 200, "p_in": 0.8}, [2e-4, 4e-4, 1e-3, 5e-3]),
    "20 of 100": ({"n": 2000, "k": 20, "p_in": 0.2}, [1e-4, 2e-4, 5e-3, 2e-2]),
}
N_SEEDS = 5
METHODS = ["communities", "cut clustering", "Paris", "Leiden"]


def cut_over_degree(graph, truth):
    """The median, over the planted clusters, of the cut over the highest degree inside."""
    matrix, labels = graph.to_scipy().tocoo(), truth.labels
    cuts = np.bincount(labels[matrix.row], labels[matrix.row] != labels[matrix.col])
    highest = np.zeros(truth.n_clusters)
    np.maximum.at(highest, labels, np.bincount(matrix.row, minlength=len(labels)))
    return np.median(cuts / highest)


def scores(stream):
    graph, truth = stream.initial_graph, stream.ground_truth(0)
    candidates = [
        [cc.cut_communities(graph)],
        cc.cut_hierarchy(graph),
        [cc.paris(graph).cut(truth.n_clusters)],
        [peers.leiden(peers.to_igraph(graph), -1)],
    ]
    found = [max(adjusted_rand_index(truth, one) for one in each) for each in candidates]
    return [cut_over_degree(graph, truth), *found]


def recovery(n_seeds):
    rows = []
    for name, (settings, p_outs) in SETTINGS.items():
        for p_out in p_outs:
            streams = (
                cc.generate(**settings, p_out=p_out, t_max=0, seed=i) for i in range(n_seeds)
            )
            ratio, *means = np.mean(list(map(scores, streams)), axis=0).round(2) + 0
            rows.append(
                [name, np.format_float_positional(p_out), f"{ratio:.2f}", *bold_best(means)]
            )
    return table(["clusters", "`p_out`", "cut / degree", *METHODS], rows)


def bold_best(values, best=max):
    values = np.round(values, 2) + 0
    return [f"**{x:.2f}**" if x == best(values) else f"{x:.2f}" for x in values]


def known_groups(names):
    scores = np.array([labelled.scores(DATA, name) for name in names])
    order = np.argsort(scores[:, 0] - scores[:, 1], kind="stable")
    rows = [[f"`{names[i]}`", *bold_best(scores[i])] for i in order]
    steady = np.mean([labelled.steadiness(DATA, name) for name in names], axis=0)
    rows.append(["**mean**", *(f"{x:.3f}" for x in scores.mean(axis=0))])
    rows.append(
        ["agreement after deleting 1% of the edges", *(f"{x:.3f}" for x in steady), "", "", ""]
    )
    return table(["graph", *labelled.METHODS], rows)


def streams(names):
    rows = []
    for name in names:
        scores, moves = labelled.follow(DATA, name)
        rows.append([f"`{name}`", "score", *bold_best(scores)])
        rows.append(["", "vertices moved per interval", *bold_best(moves, min)])
    return table(["stream", "", *labelled.FOLLOWERS], rows)


def main():
    options = parser_for("when-to-use.md", __doc__).parse_args()
    warnings.simplefilter("ignore", cc.TrivialClusteringWarning)
    random.seed(0)  # igraph draws from it
    parts = {"planted": recovery(1 if options.quick else N_SEEDS)}
    names = labelled.names(DATA)[:: 9 if options.quick else 1]
    parts["labelled"] = known_groups(names)
    parts["streams"] = streams(labelled.STREAMS[: 1 if options.quick else None])
    publish(options, parts)


if __name__ == "__main__":
    main()
