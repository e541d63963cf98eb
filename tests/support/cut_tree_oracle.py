"""Checks of a cut tree that share no code with it."""

import itertools
from fractions import Fraction

import numpy as np
import scipy.sparse.csgraph


def cut_weight(edges, side):
    return sum(weight for u, v, weight in edges if (u in side) != (v in side))


def brute_values(names, edges):
    """{pair: the least weight of all cuts between the two}, from every subset."""
    names, edges = list(names), list(edges)
    position = {name: i for i, name in enumerate(names)}
    inside = np.arange(2 ** max(len(names) - 1, 0))[:, None] >> np.arange(len(names)) & 1
    cuts = np.zeros(len(inside), dtype=object)
    for u, v, weight in edges:
        cuts[inside[:, position[u]] != inside[:, position[v]]] += weight
    return {
        (u, v): cuts[inside[:, position[u]] != inside[:, position[v]]].min()
        for u, v in itertools.combinations(names, 2)
    }


def check_by_brute_force(result, graph):
    """`result` is a CutTree or a DynamicCutTree."""
    edges = list(graph.edges())
    for pair, value in brute_values(graph.names, edges).items():
        for u, v in (pair, pair[::-1]):
            assert result.min_cut_value(u, v, exact=True) == value
            side = result.min_cut(u, v)
            assert u in side
            assert v not in side
            assert cut_weight(edges, side) == value


def check_by_flows(tree, graph):
    """Each tree edge against SciPy's maximum flow, and against its own cut. Integer weights."""
    matrix = scipy.sparse.csr_matrix(graph.to_scipy().astype(np.int32))
    n_components, _ = scipy.sparse.csgraph.connected_components(matrix)
    assert tree.n_edges == graph.n_vertices - n_components
    position = {name: i for i, name in enumerate(graph.names)}
    for u, v, weight in tree.edges():
        flow = scipy.sparse.csgraph.maximum_flow(matrix, position[u], position[v])
        assert weight == flow.flow_value
        inside = np.zeros(graph.n_vertices, dtype=np.int64)
        inside[[position[name] for name in tree.min_cut(u, v)]] = 1
        assert inside @ (matrix @ (1 - inside)) == weight


def edge_map(tree):
    return {frozenset((u, v)): Fraction(weight) for u, v, weight in tree.edges()}


def follow(edges, change):
    """Apply a TreeChange to an `edge_map`, and check what it says of the old weights."""
    for u, v, weight in change.removed:
        assert edges.pop(frozenset((u, v))) == weight
    for u, v, old, new in change.reweighted:
        assert edges[frozenset((u, v))] == old != new
        edges[frozenset((u, v))] = new
    gone = {frozenset(edge[:2]) for edge in change.removed}
    for u, v, weight in change.added:
        assert frozenset((u, v)) not in edges.keys() | gone
        edges[frozenset((u, v))] = weight
