"""Answers by brute force over all subsets, in exact fractions; and graphs full of ties."""

import itertools
import math
from fractions import Fraction

import numpy as np
from hypothesis import strategies as st

import cutclust as cc

TRIANGLES = [(0, 1), (1, 2), (2, 0), (2, 3), (3, 4), (4, 5), (5, 3)]
ALPHAS = [Fraction(text) for text in "0 1/7 1/4 1/3 1/2 2/3 1 5/4 3/2 2 3".split()]  # noqa: SIM905
alphas = st.sampled_from(ALPHAS)


def communities(vertices, edges, alpha, weights=None):
    """Each vertex's smallest set of least cost. `edges` maps pairs to weights."""
    vertices = list(vertices)
    rooms = {v: Fraction(alpha) * (weights[v] if weights else 1) for v in vertices}
    scale = math.lcm(*(Fraction(x).denominator for x in [*rooms.values(), *edges.values()]))
    subsets = np.arange(1 << len(vertices))
    holds = {v: (subsets >> i & 1).astype(object) for i, v in enumerate(vertices)}
    cost = sum(holds[v] * int(rooms[v] * scale) for v in vertices)
    for (u, v), weight in edges.items():
        cost = cost + (holds[u] ^ holds[v]) * int(weight * scale)
    result = {}
    for v in vertices:
        best = min(np.flatnonzero(holds[v]).tolist(), key=lambda s: (cost[s], s.bit_count()))
        result[v] = frozenset(u for u in vertices if holds[u][best])
    return result


def clusters(vertices, edges, alpha, weights=None):
    found = set(communities(vertices, edges, alpha, weights).values())
    return {one for one in found if not any(one < other for other in found)}


def as_sets(partition):
    return set(map(frozenset, partition.clusters()))


def build(n, edges):
    return cc.Graph.from_edges([(u, v, w) for (u, v), w in edges.items()], vertices=range(n))


@st.composite
def small_graphs(draw, max_vertices=8, weights=(1, 1, 1, 2, 3)):
    """(n, {(u, v): weight})"""
    n = draw(st.integers(0, max_vertices))
    choices = st.sampled_from([0] * draw(st.sampled_from([1, 4, 9])) + list(weights))
    drawn = {pair: draw(choices) for pair in itertools.combinations(range(n), 2)}
    return n, {pair: weight for pair, weight in drawn.items() if weight}


def random_pair(rng, n):
    """A mixture of near neighbours, hubs and chance."""
    while True:
        u = rng.randrange(n)
        v = rng.choice([rng.randrange(n), (u + rng.randint(1, 3)) % n, int(n * rng.random() ** 3)])
        if u != v:
            return min(u, v), max(u, v)


def random_edges(rng, n, m, max_weight=3):
    return {random_pair(rng, n): rng.randint(1, max_weight) for _ in range(m)}


def grid(side):
    number = np.arange(side * side).reshape(side, side)
    tails = np.concatenate([number[:-1].ravel(), number[:, :-1].ravel()])
    heads = np.concatenate([number[1:].ravel(), number[:, 1:].ravel()])
    return cc.Graph.from_edges(np.column_stack([tails, heads]))
