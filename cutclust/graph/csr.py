"""The arrays behind a `Graph`, as the algorithms see them."""

from dataclasses import dataclass, field
from fractions import Fraction
from typing import Any

from cutclust._exact.grid import Grid
from cutclust._exact.units import Weights
from cutclust._names import Names
from cutclust._utils.arrays import Int32Array, Int64Array


@dataclass(frozen=True, eq=False)
class Csr:
    """Each edge is two opposite arcs. All arrays are read-only."""

    names: Names
    indptr: Int32Array  # the arcs of vertex v are indptr[v]:indptr[v + 1], sorted by head
    heads: Int32Array
    mates: Int32Array  # per arc, the opposite arc
    weights: Int64Array  # per arc, in units of the resolution
    degrees: Int64Array  # per vertex, the sum of its weights
    max_degree: int
    resolution: Fraction
    rounded: bool
    n_loops: int = 0  # in the input
    workspaces: list[Any] = field(default_factory=list)  # idle ones, which keep `community` local

    @property
    def n_vertices(self) -> int:
        return len(self.degrees)

    @property
    def n_edges(self) -> int:
        return len(self.heads) // 2

    @property
    def grid(self) -> Grid:
        return Grid.of(self.resolution, self.rounded)

    @property
    def tails(self) -> Int32Array:
        """Per arc, in a new array."""
        return self.heads[self.mates]

    def edge_arrays(self) -> tuple[Int32Array, Int32Array, Weights]:
        """Each edge once: its lower end, its higher end and its weight."""
        tails = self.tails
        once = tails < self.heads
        return tails[once], self.heads[once], self.grid.holding(self.weights[once])
