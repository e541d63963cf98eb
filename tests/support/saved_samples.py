"""One small object of each kind that can be saved, and what a user can see of each.

``python tests/support/saved_samples.py`` writes the samples that ``tests/saved/`` lacks. Those that
are there stay as they are: they are what later releases must still open.
"""

import json
import random
from fractions import Fraction
from pathlib import Path

import cutclust as cc
from cutclust.saving.archive import VERSION

FOLDER = Path(__file__).parents[1] / "saved"
A, B, C, D, E, F = "a", 7, ("x", 1), "007", 2.5, b"\xff"
EDGES = [(A, B, 2), (B, C, 2), (C, A, 2.5), (C, D, 1), (D, E, 2), (E, F, 2), (F, D, 3)]


def edited(live):
    live.add_edge("new", A, 4)
    live.remove_vertex(B)
    live.add_edge(B, E, Fraction(7, 3))
    return live


def with_floats(live):
    live.add_edge(C, D, 1 / 7)
    live.add_edge("x", "y", 1e9 / 3)
    return live


def town():
    """Large enough that a change to any rule of the communities would change them."""
    draw = random.Random(0).random
    pairs = [(u, v) for u in range(200) for v in range(u)]
    rows = [(u, v) for u, v in pairs if draw() < (0.4 if u - v < 7 else 0.004)]
    return cc.Graph.from_edges([*EDGES, *([f"v{v}" if v % 2 else v for v in row] for row in rows)])


def samples():
    graph = cc.Graph.from_edges(EDGES)
    shuffle = cc.VirtualShuffle(2**40, seed=1)
    for _ in range(5):
        shuffle.select()
    stream = cc.generate(n=12, k=2, p_in=0.6, p_out=0.05, t_max=30, p_omega=0.2, seed=1)
    window = cc.SlidingWindow(cc.DynamicClustering(graph, 1), 10, lateness=2)
    window.add_edge(A, "new", 1 / 3, time=0.5)
    window.add_edge(A, "new", 4, time=3)
    window.remove_edge(A, "new", 0.25, time=2)
    return {
        "Graph": graph,
        "Events": cc.Events([A, B, C], [B, C, A], times=[0.5, 1, 4], window=2),
        "Partition": cc.Partition("xxyz", names=[3, 1, 2**70, None]),
        "Clustering": cc.cut_clustering(graph, "auto", vertex_weights="degree"),
        "Hierarchy": cc.cut_hierarchy(graph),
        "Dendrogram": cc.paris(graph),
        "DynamicClustering": edited(cc.DynamicClustering(graph, 1)),
        "DynamicClustering-hartmann": edited(cc.DynamicClustering(graph, 1, method="hartmann")),
        "DynamicHierarchy": edited(cc.DynamicHierarchy(graph, [2, "1/2"])),
        "Communities": cc.cut_communities(graph, min_core=3),
        "DynamicCommunities": edited(cc.DynamicCommunities(town(), "1/256", resolution="3/2")),
        "CutTree": cc.cut_tree(graph),
        "DynamicCutTree": edited(cc.DynamicCutTree(graph)),
        "FlowNetwork": cc.FlowNetwork(graph),
        "MaximumFlow": cc.maximum_flow(graph, A, F),
        "MinimumCut": cc.minimum_cut(graph, [A, B], F),
        "GridCut": cc.GridCut([[1 / 3, 0], [2, float("inf")]], 1 / 7, [0.5, [[0.25], [0]]]),
        "MinCuts": cc.all_min_cuts(graph, A, F),
        "DynamicFlow": edited(cc.DynamicFlow(graph, A, F)),
        "DynamicClustering-floats": with_floats(cc.DynamicClustering(graph, 2 / 3)),
        "DynamicFlow-floats": with_floats(cc.DynamicFlow(graph, A, F)),
        "SlidingWindow": window,
        "Stream": stream,
        "VirtualShuffle": shuffle,
    }


def ordered(values):
    return sorted(map(ascii, values))


def content(x):
    """Through the public interface only. A dynamic object also takes one more step."""
    match x:
        case cc.Graph() | cc.CutTree() | cc.FlowNetwork():
            return list(x.names), list(x.edges())
        case cc.Events():
            return list(x.edits())
        case cc.Clustering():
            return x.names, x.labels.tolist(), x.alpha, x.alpha_range, x.representatives, x.stats
        case cc.Communities():
            return x.labels.tolist(), x.is_core.tolist(), x.resolution, content(x.cores)
        case cc.DynamicCommunities():
            before = [(x.cluster_of(v), x.in_core(v)) for v in x.graph().names], x.resolution
            return before, ordered(x.add_edge("later", "latest", 9).moved.items())
        case cc.Partition():
            return x.names, x.labels.tolist()
        case cc.Hierarchy():
            return [content(level) for level in x]
        case cc.Dendrogram():
            return x.linkage.tolist(), content(x.cut(2)), content(x.best())
        case cc.DynamicClustering() | cc.DynamicHierarchy():
            before = [x.cluster_of(v) for v in x.graph().names], x.method
            change = x.add_edge("later", "latest", 9)
            return before, [ordered(level.moved.items()) for level in change], content(x.graph())
        case cc.DynamicCutTree():
            return content(x.tree()), bool(x.add_edge(A, F)), x.tree().total_weight
        case cc.MaximumFlow():
            return x.exact_value, list(x.edges()), ordered(x.source_side)
        case cc.MinimumCut():
            return x.exact_value, x.cut_edges, ordered(x.source_side), ordered(x.source)
        case cc.GridCut():
            return x.exact_value, x.source_mask.tolist(), x.set_terminals(0, sink=1)
        case cc.MinCuts():
            return x.exact_value, sorted(map(ordered, x))
        case cc.DynamicFlow():
            return content(x.network()), x.add_edge(A, F), ordered(x.source_side)
        case cc.SlidingWindow():
            steps = [(time, ordered(change.moved.items())) for time, change in x.advance(12)]
            return x.n_pending, steps, content(x.live)
        case cc.Stream():
            return content(x.initial_graph), content(x.events), content(x.ground_truth())
        case cc.VirtualShuffle():
            return x.size, sorted(x), x.select()
    raise TypeError(x)


if __name__ == "__main__":
    FOLDER.mkdir(exist_ok=True)
    index = FOLDER / "contents.json"
    contents = json.loads(index.read_text()) if index.exists() else {}
    for name, sample in samples().items():
        file_name = f"{name}-v{VERSION}.npz"
        if file_name not in contents:
            sample.save(FOLDER / file_name)
            contents[file_name] = ascii(content(sample))
    index.write_text(json.dumps(contents, indent=1) + "\n")
