"""Two runs that are too long for the benchmark suite. They read /proc, and so need Linux.

python benchmarks/long_runs.py large [EDGES]   one large graph: a clustering, then a million edits
python benchmarks/long_runs.py soak [EDITS]    many edits on a graph of steady size
"""

import sys
import time

import memory
import numpy as np
from graphs import planted, sample_edges
from timing import remove_and_restore

import cutclust as cc

ALPHA = "1/4"


def step(what, function):
    memory.reset_peak()
    start = time.perf_counter()
    result = function()
    seconds = time.perf_counter() - start
    print(f"{what:<16}{seconds:8.1f} s{memory.peak() / 1e9:8.2f} GB at the peak", flush=True)
    return result


def large(m=10**8):
    pairs = planted(m, size=80)
    graph = step("Graph", lambda pairs=pairs: cc.Graph.from_edges(pairs))
    del pairs
    static = step("clustering", lambda: cc.cut_clustering(graph, ALPHA))
    assert step("with 2 threads", lambda: cc.cut_clustering(graph, ALPHA, n_jobs=2)) == static
    edges = sample_edges(graph, min(500_000, m // 20))
    live = step("dynamic object", lambda: cc.DynamicClustering(graph, ALPHA))
    step(f"{2 * len(edges):,} edits", lambda: remove_and_restore(live, edges))
    assert np.array_equal(live.clustering().labels, static.labels)
    print(graph, static)


def soak(n_edits=10**7, batch=5000):
    """Of a pool of pairs, random ones leave and others come, while new vertices replace old."""
    rng, pool = np.random.default_rng(0), planted(60_000).astype(np.int64)
    names = np.arange(pool.max() + 1)
    is_in = rng.random(len(pool)) < 0.8
    live = cc.DynamicHierarchy(cc.Graph.from_edges(pool[is_in], vertices=names), [1, ALPHA])
    size, done, reports = is_in.sum(), 0, 0
    while done < n_edits:
        for v in rng.choice(len(names), 20, replace=False):
            live.remove_vertex(int(names[v]))
            names[v] = names.max() + 1
            live.add_vertex(int(names[v]))
            is_in[(pool == v).any(axis=1)] = False
        leaving = rng.choice(np.flatnonzero(is_in), batch, replace=False)
        coming = rng.choice(np.flatnonzero(~is_in), size - is_in.sum() + batch, replace=False)
        turn = rng.permutation(np.append(leaving, coming))
        is_in[turn] ^= True
        live.apply(np.column_stack([names[pool[turn]], 2 * is_in[turn] - 1]), batch=False)
        done += len(turn) + 40
        if done * 10 >= (reports + 1) * n_edits:
            reports += 1
            graph = cc.Graph.from_edges(names[pool[is_in]], vertices=names)
            assert live.hierarchy() == cc.cut_hierarchy(graph, live.alphas)
            print(f"{done:>12,} edits{memory.resident() / 1e6:8.1f} MB   equal to a fresh run")


if __name__ == "__main__":
    if sys.argv[1:2] not in (["large"], ["soak"]):
        sys.exit(__doc__)
    {"large": large, "soak": soak}[sys.argv[1]](*(int(float(text)) for text in sys.argv[2:]))
