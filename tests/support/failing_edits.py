"""Run under ``failing_allocator.h``: fail each allocation of an edit in turn, and go on."""

import ctypes
import random
import sys

import cutclust as cc

draw = random.Random(0)
PAIRS = [(u, v) for u in range(70) for v in range(u) if v < 2 or draw.random() < 0.5 * (u - v < 6)]
GRAPH = cc.Graph.from_edges(PAIRS)
MAKERS = {
    "clustering": lambda: cc.DynamicClustering(GRAPH, "3/2"),
    "hierarchy": lambda: cc.DynamicHierarchy(GRAPH, [3, 1]),
    "flake": lambda: cc.DynamicClustering(GRAPH, "3/2", method="flake"),
    "communities": lambda: cc.DynamicCommunities(GRAPH, "1/1024"),
    "tree": lambda: cc.DynamicCutTree(GRAPH),
    "flow": lambda: cc.DynamicFlow(GRAPH, 0, 40),
}
EDITS = [
    lambda live: live.add_edge("new", 0, 9),
    lambda live: live.remove_vertex(1),
    lambda live: live.add_edge(5, 60, 10 / 3),
    lambda live: live.apply([(0, 1, -1), (7, "x", 5), (8, 50, 9), (7, "x", -5)]),
    lambda live: live.apply([(v, v + 40, 3) for v in range(2, 90)]),
    lambda live: live.set_alpha(live.alpha * 3),
]


def state(live):
    """Checks the result against a fresh run, too."""
    if isinstance(live, cc.DynamicFlow):
        graph = live.network()
        assert live.source_side == cc.maximum_flow(graph).source_side
    elif isinstance(live, cc.DynamicCutTree):
        graph = live.graph()
        assert live.tree().total_weight == cc.cut_tree(graph).total_weight
    elif isinstance(live, cc.DynamicCommunities):
        graph = live.graph()
        assert live.communities() == cc.cut_communities(graph, live.alpha)
    else:
        found, graph = live.hierarchy(), live.graph()
        assert found == cc.cut_hierarchy(graph, found.alphas)
    edges = {(frozenset((u, v)), round(float(w), 9)) for u, v, w in graph.edges()}
    return set(graph.names), edges, getattr(live, "alpha", None)


def main(library, kind):
    allocator, make = ctypes.CDLL(library), MAKERS[kind]
    countdown, n_further = (ctypes.c_long.in_dll(allocator, x) for x in ("countdown", "n_further"))
    n_failures = 0
    for edit in EDITS[: None if hasattr(make(), "set_alpha") else -1]:
        live = make()
        before = state(live)
        edit(live)
        after, place = state(live), 0
        while True:
            place += 1 + place // 40
            live = make()
            countdown.value, n_further.value = place, place % 2 * 99
            try:
                edit(live)
                if countdown.value > 1:
                    break
            except MemoryError:
                n_failures += 1
            finally:
                countdown.value = 0
            found = state(live)
            assert found in (before, after)
            if found == before:
                edit(live)
            assert state(live) == after
            live.add_edge(20, 30, 4)
            state(live)
    print(n_failures)


if __name__ == "__main__":
    main(*sys.argv[1:])
