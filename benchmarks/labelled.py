"""Graphs and streams with known groups, and how well each method finds those.

A score is the adjusted mutual information on the vertices whose group is known. A peer that draws
random numbers gets the mean of several seeds.
"""

import gzip
import random
import warnings

import numpy as np
import peers

import cutclust as cc
from cutclust.clustering.dynamic.choice import stream_alphas
from cutclust.communities.static import stream_choice
from cutclust.experiments._players import count_moved
from cutclust.metrics import adjusted_mutual_information

METHODS = ["communities", "Leiden", "Infomap", "label propagation", "cut clustering"]
FOLLOWERS = ["communities", "Leiden afresh", "Leiden from its last result"]
STREAMS = ["sp-primaryschool", "sp-highschool2013", "sp-workplace2015"]
WINDOW, STEP = "2h", "10m"
SEEDS = range(3)


def names(data):
    return sorted(path.name.split(".")[0] for path in data.glob("labelled/*.labels.gz"))


def graph_of(data, name):
    return cc.read_graph(data / f"labelled/{name}.edges.gz")


def scorer(data, name):
    with gzip.open(data / f"labelled/{name}.labels.gz", "rt") as file:
        known = {int(vertex): label for vertex, label in map(str.split, file)}

    def score(vertices, labels):
        pairs = [(known[v], label) for v, label in zip(vertices, labels, strict=True) if v in known]
        return adjusted_mutual_information(*zip(*pairs, strict=True))

    return score


def seeded(method, network, seed):
    random.seed(seed)  # igraph draws from it
    return method(network)


def scores(data, name):
    """One for each of `METHODS`."""
    graph, score = graph_of(data, name), scorer(data, name)
    network = peers.to_igraph(graph)
    theirs = [
        np.mean([score(graph.names, seeded(method, network, seed)) for seed in SEEDS])
        for method in (peers.leiden, peers.infomap, peers.label_propagation)
    ]
    with warnings.catch_warnings(action="ignore", category=cc.TrivialClusteringWarning):
        plain = cc.cut_clustering(graph, "auto")
    ours = [score(graph.names, found.labels) for found in (cc.cut_communities(graph), plain)]
    return [ours[0], *theirs, ours[1]]


def steadiness(data, name):
    """How well communities at a fixed α, and Leiden, agree with themselves after deletions."""
    graph, agreements = graph_of(data, name), []
    found, edges = cc.cut_communities(graph), list(graph.edges())
    for seed in SEEDS:
        kept = random.Random(seed).sample(edges, len(edges) * 99 // 100)
        thinned = cc.Graph.from_edges(kept, vertices=graph.names)
        theirs = (seeded(peers.leiden, peers.to_igraph(each), seed) for each in (graph, thinned))
        ours = adjusted_mutual_information(found, cc.cut_communities(thinned, found.alpha))
        agreements.append([ours, adjusted_mutual_information(*theirs)])
    return np.mean(agreements, axis=0)


def follow(data, name):
    """For each of `FOLLOWERS` the mean score, and how many vertices move in a mean step."""
    events = cc.read_events(data / f"labelled/{name}.events.gz", window=WINDOW)
    live = cc.DynamicCommunities(None, *stream_alphas(["auto"], None, events, stream_choice()))
    score, scores, moves, before = scorer(data, name), [], [], None
    random.seed(0)
    for _, part in events.spans(duration=STEP):
        live.apply(part)
        if not len(part):  # a night
            continue
        graph = live.graph()
        network, last = peers.to_igraph(graph), set(before[2].names if before else ())
        start = [before[2].cluster_of(v) if v in last else (v,) for v in graph.names]
        warm = peers.leiden(network, initial_membership=cc.Partition(start).labels.tolist())
        theirs = [cc.Partition(each, names=graph.names) for each in (peers.leiden(network), warm)]
        now = [live.communities(), *theirs]
        scores.append([score(graph.names, found.labels) for found in now])
        if before:
            moves.append(list(map(count_moved, before, now)))
        before = now
    return np.mean(scores, axis=0), np.mean(moves, axis=0)
