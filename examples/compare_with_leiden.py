"""Updating against recomputing, with igraph's Leiden plugged in as one more method.

Run it with ``python examples/compare_with_leiden.py [STEPS]``. It generates its own stream, and
needs ``pip install igraph``.
"""

import random
import sys

import igraph

import cutclust as cc


def leiden(graph, alpha):
    """One label per vertex, in the order of `graph.names`. Modularity has no use for α."""
    matrix = graph.to_scipy().tocoo()
    upper = matrix.row < matrix.col
    edges = zip(matrix.row[upper].tolist(), matrix.col[upper].tolist(), strict=True)
    network = igraph.Graph(graph.n_vertices, list(edges))
    return network.community_leiden("modularity", weights=matrix.data[upper].tolist()).membership


def main(steps=2000):
    random.seed(0)  # igraph draws from it
    stream = cc.generate(
        n=400, k=40, p_in=0.7, deg_out=0.2, t_max=steps, p_chi=0.99, p_omega=0.002, seed=0
    )
    methods = {name: name for name in ("certificates", "hartmann", "recompute")}
    methods["leiden"] = cc.experiments.from_scratch(leiden)
    result = cc.experiments.compare(
        stream.initial_graph, stream.events, "1/4", methods=methods, sample={"leiden": 100}
    )
    print(stream)
    print(result.table(by_kind=False))
    ratio = result.row("recompute").seconds / result.row("certificates").seconds
    print(f"An update took 1/{ratio:.0f} of the time of a fresh run.")
    return result


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
