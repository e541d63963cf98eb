"""Seeded graphs of about a given number of edges, as arrays of distinct pairs."""

import math
import os
from pathlib import Path

import numpy as np

import cutclust as cc
from cutclust.graph import csr_of

DATA = Path(os.environ.get("CUTCLUST_DATA", Path(__file__).resolve().parents[2] / "shared/data"))
LARGE = ["com-dblp", "web-notredame"]  # public graphs of a million edges


def _distinct(tails, heads, n, m, rng):
    """At most m of the pairs, without loops and repeats."""
    keys = np.minimum(tails, heads).astype(np.int64) * n + np.maximum(tails, heads)
    keys = keys[tails != heads]
    keys.sort()
    keys = keys[np.append(True, keys[1:] != keys[:-1])]
    keys = np.delete(keys, rng.choice(len(keys), max(len(keys) - m, 0), replace=False))
    return np.column_stack([(keys // n).astype(np.int32), (keys % n).astype(np.int32)])


def planted(m, size=20):
    """Groups around a leader, of mean degree size / 2, with about size / 3 edges leaving each."""
    rng = np.random.default_rng(0)
    n, draws, between = 4 * m // size**2 * size, m * 3 // 2, m * 3 // (4 * size)
    tails = np.append(np.arange(n, dtype=np.int32), rng.integers(0, n, draws, dtype=np.int32))
    heads = tails // size * size
    heads[n:] += rng.integers(0, size, draws, dtype=np.int32)
    heads[-between:] = rng.integers(0, n, between, dtype=np.int32)
    return _distinct(tails, heads, n, m, rng)


def power_law(m):
    """Mean degree 10, with expected degrees that follow a power law of exponent 2.5."""
    rng = np.random.default_rng(0)
    n = m // 5
    shuffled = rng.permutation(n).astype(np.int32)
    tails, heads = shuffled[(n * rng.random((2, m * 21 // 20)) ** 3).astype(np.int32)]
    return _distinct(tails, heads, n, m, rng)


def grid(m):
    """A square mesh of degree 4."""
    side = math.isqrt(m // 2) + 1
    at = np.arange(side * side, dtype=np.int32).reshape(side, side)
    across = np.column_stack([at[:, :-1].ravel(), at[:, 1:].ravel()])
    down = np.column_stack([at[:-1].ravel(), at[1:].ravel()])
    return np.concatenate([across, down])


# Each with its α. They give the planted groups, small clusters around hubs, and singletons.
FAMILIES = {"planted": (planted, "1/4"), "power-law": (power_law, "3/4"), "grid": (grid, "1/32")}


def generated(family, m):
    make, alpha = FAMILIES[family]
    return cc.Graph.from_edges(make(m)), alpha


def sample_edges(graph, count, where=None):
    """Random edges (u, v, weight) of integer weight; `where` picks by the two vertex numbers."""
    tails, heads, weights = csr_of(graph).edge_arrays()
    among = len(tails) if where is None else np.flatnonzero(where(tails, heads))
    at = np.random.default_rng(0).choice(among, count, replace=False)
    names = csr_of(graph).names
    return list(
        zip(names.take(tails[at]), names.take(heads[at]), weights.units[at].tolist(), strict=True)
    )


def new_edges(graph, count):
    """Random edges (u, v, 1) between two vertices; in a large graph nearly all are new."""
    ends = np.random.default_rng(1).choice(graph.n_vertices, (2, count), replace=False)
    return list(zip(*map(csr_of(graph).names.take, ends), [1] * count, strict=True))
