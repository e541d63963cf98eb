"""Graphs on which costs have grown faster than the graph. The benchmarks use them too."""

import networkx as nx
import numpy as np
import scipy.sparse
import scipy.spatial

import cutclust as cc


def path(n):
    return [(v, v + 1) for v in range(n - 1)]


def rising_path(n):
    return cc.Graph.from_edges(path(n), range(1, n))


def cycle(n):
    return cc.Graph.from_edges([*path(n), (n - 1, 0)])


def in_order_of_arrival(graph):
    return sorted((max(edge), min(edge)) for edge in graph.edges)


def attachment(n):
    """Each new vertex has three edges, and prefers vertices of high degree."""
    return in_order_of_arrival(nx.barabasi_albert_graph(n, 3, seed=0))


def cliques(n):
    """A ring of cliques of five."""
    return in_order_of_arrival(nx.ring_of_cliques(n // 5, 5))


def star(n):
    return [(0, v) for v in range(1, n)]


def neighbours(n, seed=0, digits=None):
    """Random points in a square, each joined to its six nearest by Gaussian weights."""
    points = np.random.default_rng(seed).random((n, 2))
    distances, nearest = (x[:, 1:].ravel() for x in scipy.spatial.KDTree(points).query(points, 7))
    weights = np.exp(-((distances / distances.mean()) ** 2))
    if digits:
        weights = np.ceil(weights * 10**digits).astype(np.int64)
    matrix = scipy.sparse.coo_array((weights, (np.repeat(np.arange(n), 6), nearest)), shape=(n, n))
    return cc.Graph(matrix, symmetrize="max")


def grown(edges, alpha):
    """From nothing, one edge at a time."""
    live = cc.DynamicClustering(None, alpha)
    for edge in edges:
        live.add_edge(*edge)
    return live
