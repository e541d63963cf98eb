"""Cluster a large generated graph, follow its edits, and see how well the planted groups show.

python examples/large_graph.py [VERTICES]
"""

import sys
import tempfile
import time

import cutclust as cc


def main(n: int = 200_000) -> float:
    stream = cc.generate(n=n, k=n // 20, deg_in=10, deg_out=0.1, t_max=n // 2, p_omega=1e-3, seed=1)
    graph = stream.initial_graph
    print(graph)

    start = time.perf_counter()
    levels = cc.cut_hierarchy(graph, ["2", "1/2", "1/8"], n_jobs=-1)
    print(f"{levels}\nin {time.perf_counter() - start:.2f} s")

    live = cc.DynamicClustering(graph, levels.best().alpha)
    start = time.perf_counter()
    live.apply(stream.events, batch=False)
    print(f"{len(stream.events) / (time.perf_counter() - start):,.0f} edits per second")

    with tempfile.TemporaryDirectory() as folder:  # a later job could carry on from here
        live.save(f"{folder}/live.npz")
        live = cc.load(f"{folder}/live.npz")
    agreement = cc.metrics.adjusted_rand_index(live.clustering(), stream.reference())
    print(f"{live}; adjusted Rand index with the planted groups {agreement:.3f}")
    return agreement


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
