"""The networks of the flow benchmarks: pictures and volumes to segment, and the DIMACS families."""

from typing import NamedTuple

import numpy as np
import pytest


class Grid(NamedTuple):
    """As `cutclust.GridCut` takes it."""

    source: np.ndarray
    sink: np.ndarray
    neighbours: list[np.ndarray]  # per axis


class Problem(NamedTuple):
    n: int
    tails: np.ndarray
    heads: np.ndarray
    capacities: np.ndarray
    source: int
    sink: int
    grid: Grid | None = None


def pairs_in(shape):
    """The two ends of each pair of neighbours, axis by axis."""
    cells = np.arange(np.prod(shape)).reshape(shape)
    return [
        np.concatenate([np.delete(cells, left_out, axis).ravel() for axis in range(len(shape))])
        for left_out in (-1, 0)
    ]


def from_grid(grid):
    """The last 2n arcs are those from the source and those to the sink."""
    n, (left, right) = grid.source.size, pairs_in(grid.source.shape)
    ties = np.concatenate([each.ravel() for each in grid.neighbours])
    tails = np.concatenate([left, right, np.full(n, n), np.arange(n)])
    heads = np.concatenate([right, left, np.arange(n), np.full(n, n + 1)])
    capacities = np.concatenate([ties, ties, grid.source.ravel(), grid.sink.ravel()])
    return Problem(n + 2, tails, heads, capacities, n, n + 1, grid)


def segmenting(shade, most):
    """Light against dark. Neighbours are tied by up to `most`, and less across a contrast."""
    dark, light = (part.mean() for part in np.array_split(np.sort(shade, axis=None), 2))
    steps = [np.diff(shade, axis=axis) ** 2 for axis in range(shade.ndim)]
    ties = [np.ceil(most * np.exp(-step / (2 * step.mean()))).astype(np.int64) for step in steps]
    return Grid(*(np.abs(shade - mean).astype(np.int64) for mean in (dark, light)), ties)


def photograph(name, most):
    datasets = pytest.importorskip("sklearn.datasets", reason="install .[bench]")
    return from_grid(segmenting(datasets.load_sample_image(f"{name}.jpg").mean(axis=2), most))


def volume(side=64):
    """A ball in heavy noise."""
    distance = np.linalg.norm(np.indices((side,) * 3) - side / 2, axis=0)
    noise = np.random.default_rng(4).normal(0, 40, distance.shape)
    shade = np.clip(np.where(distance < side / 3, 150, 100) + noise, 0, 255)
    steps = [np.diff(shade, axis=axis) ** 2 for axis in range(3)]
    ties = [np.ceil(20 * np.exp(-step / (2 * step.mean()))).astype(np.int64) for step in steps]
    return from_grid(Grid(*(np.abs(shade - mean).astype(np.int64) for mean in (100, 150)), ties))


def noise(side=400):
    """A faint pattern under noise, with random ties."""
    random = np.random.default_rng(1)
    y, x = np.indices((side, side))
    shade = 50 + 15 * np.sin(x / 17) * np.cos(y / 23) + random.normal(0, 20, x.shape)
    shade = np.clip(shade, 1, 99).astype(np.int64)
    ties = [random.integers(1, 50, shape) for shape in [(side - 1, side), (side, side - 1)]]
    return from_grid(Grid(shade, 100 - shade, ties))


def frames(side, depth, most=10_000):
    """RMF: square grids with wide arcs, each joined to the next by a random matching."""
    random, size = np.random.default_rng(5), side * side
    left, right = pairs_in((side, side))
    starts = size * np.arange(depth)[:, None]
    inner = [(np.concatenate(ends) + starts).ravel() for ends in ((left, right), (right, left))]
    onward = np.concatenate([start + random.permutation(size) for start in starts[1:, 0]])
    tails, heads = np.append(inner[0], np.arange(len(onward))), np.append(inner[1], onward)
    capacities = np.append([most * size] * len(inner[0]), random.integers(1, most + 1, len(onward)))
    return Problem(size * depth, tails, heads, capacities, 0, size * depth - 1)


def layered(width=512, depth=128, degree=3):
    """Each vertex has arcs to random ones of the next layer."""
    random = np.random.default_rng(2)
    n = width * depth
    tails = np.repeat(np.arange(n - width), degree)
    heads = (tails // width + 1) * width + random.integers(0, width, len(tails))
    tails, heads = np.unique([tails, heads], axis=1)
    capacities = np.append(random.integers(1, 10_001, len(tails)), [10_000 * degree] * 2 * width)
    tails = np.concatenate([tails, np.full(width, n), np.arange(n - width, n)])
    heads = np.concatenate([heads, np.arange(width), np.full(width, n + 1)])
    return Problem(n + 2, tails, heads, capacities, n, n + 1)


def between_hubs(graph):
    matrix = graph.to_scipy().tocoo()
    source, sink = np.argsort(-matrix.sum(axis=0), kind="stable")[:2].tolist()
    return Problem(graph.n_vertices, matrix.row, matrix.col, matrix.data, source, sink)


GRIDS = {
    "china": lambda: photograph("china", 50),
    "flower": lambda: photograph("flower", 400),
    "volume": volume,
    "noise": noise,
}
OTHERS = {
    "long frames": lambda: frames(16, 256),
    "wide frames": lambda: frames(64, 12),
    "layered": layered,
}
