"""Minimum cuts by trying every set, and a check of a flow, on a dict of exact arc capacities."""

import itertools
from collections import Counter

import networkx as nx
import numpy as np

import cutclust as cc


def arcs_of(edges, directed=True):
    arcs = Counter()
    for u, v, capacity in edges:
        if u != v and capacity:
            arcs[u, v] += capacity
            if not directed:
                arcs[v, u] += capacity
    return dict(arcs)


def leaving(arcs, side):
    return {(u, v, c) for (u, v), c in arcs.items() if u in side and v not in side}


def cut_of(arcs, side):
    return sum(c for _, _, c in leaving(arcs, side))


def brute_force(vertices, arcs, source, sink):
    """The least capacity of a cut, and all source sides that have it."""
    free = [v for v in vertices if v not in (source, sink)]
    subsets = (s for k in range(len(free) + 1) for s in itertools.combinations(free, k))
    cuts = {frozenset([source, *s]): cut_of(arcs, {source, *s}) for s in subsets}
    value = min(cuts.values())
    return value, {side for side, cut in cuts.items() if cut == value}


def check_flow(result, arcs):
    """A feasible flow whose residual network reaches just the side proves the whole result."""
    flow = {(u, v): amount for u, v, amount in result.edges()}
    net = Counter()
    for (u, v), amount in flow.items():
        assert 0 < amount <= arcs[u, v]
        net[u] -= amount
        net[v] += amount
    value = result.exact_value
    assert (net.pop(result.source, 0), net.pop(result.sink, 0)) == (-value, value)
    assert not any(net.values())
    assert nx.is_directed_acyclic_graph(nx.DiGraph(list(flow)))
    residual = nx.DiGraph([arc for arc, c in arcs.items() if flow.get(arc, 0) < c])
    residual.add_edges_from((v, u) for u, v in flow)
    residual.add_node(result.source)
    assert result.source_side == {result.source} | nx.descendants(residual, result.source)
    assert result.sink not in result.source_side
    assert cut_of(arcs, result.source_side) == value
    assert set(result.cut_edges) == leaving(arcs, result.source_side)


def check_cuts(cuts, arcs, value, sides):
    listed = list(cuts)
    assert (cuts.exact_value, set(listed), len(listed)) == (value, sides, len(sides))
    assert cuts.smallest_source_side == listed[0] == frozenset.intersection(*sides)
    assert cuts.largest_source_side == listed[-1] == frozenset.union(*sides)
    crossing = [leaving(arcs, side) for side in sides]
    assert set(cuts.edges_in_some_cut) == set.union(*crossing)
    assert set(cuts.edges_in_every_cut) == set.intersection(*crossing)
    assert cuts.n_parts == len({tuple(v in side for side in listed) for v in cuts.names})
    earlier, later = cuts.dag.nonzero()
    assert (earlier < later).all()


def layers(width=500, n=100_000):
    """A network that takes long enough to solve for the kernel to look for signals."""
    generator = np.random.default_rng(0)
    tails = np.repeat(np.arange(n - width), 3)
    heads = (tails // width + 1) * width + generator.integers(0, width, len(tails))
    outer = [(n, v) for v in range(width)] + [(v, n + 1) for v in range(n - width, n)]
    capacities = np.r_[generator.integers(1, 1000, len(tails)), [3000] * len(outer)]
    return cc.FlowNetwork.from_edges(np.r_[np.c_[tails, heads], outer], capacities), n, n + 1
