"""Seeded graphs of a given number of edges. They need nothing but NumPy."""

import math

import numpy as np

import cutclust as cc


def planted(m, seed=0):
    """Mean degree 10: groups of 20 around a leader, and one edge in 25 between groups."""
    rng = np.random.default_rng(seed)
    n = m // 100 * 20
    ends = np.empty((m, 2), dtype=np.int32)
    ends[:n, 0] = np.arange(n)
    ends[:n, 1] = ends[:n, 0] // 20 * 20
    ends[n:, 0] = rng.integers(0, n, m - n, dtype=np.int32)
    ends[n:, 1] = ends[n:, 0] // 20 * 20 + rng.integers(0, 20, m - n, dtype=np.int32)
    ends[m - m // 25 :, 1] = rng.integers(0, n, m // 25, dtype=np.int32)
    return ends


def power_law(m, seed=0):
    """Mean degree 10, with expected degrees that follow a power law of exponent 2.5."""
    rng = np.random.default_rng(seed)
    n = m // 5
    shuffled = rng.permutation(n).astype(np.int32)
    ends = np.empty((m, 2), dtype=np.int32)
    for column in range(2):
        ends[:, column] = shuffled[(n * rng.random(m) ** 3).astype(np.int32)]
    return ends


def grid(m, seed=0):
    """A square mesh of degree 4."""
    side = math.isqrt(m // 2)
    at = np.arange(side * side, dtype=np.int32).reshape(side, side)
    across = np.column_stack([at[:, :-1].ravel(), at[:, 1:].ravel()])
    down = np.column_stack([at[:-1].ravel(), at[1:].ravel()])
    return np.concatenate([across, down])


# With an α for each. A repeated pair is one edge of a larger weight.
FAMILIES = {"planted": (planted, "1/4"), "power-law": (power_law, "1/4"), "grid": (grid, "1/32")}


def generated(family, m):
    make, alpha = FAMILIES[family]
    return cc.Graph.from_edges(make(m), symmetrize="sum"), alpha
