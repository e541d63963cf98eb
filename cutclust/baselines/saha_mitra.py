"""Saha and Mitra (2006), sections 3.2 and 3.5: a heuristic that looks at one or two clusters.

Their proofs assume a cut clustering before each edit, which their own steps do not keep. A
cluster's representative is the paper's *prime vertex*.

Where this departs from the paper:

- It uses the heuristic of section 3.5, as the paper's experiments do. No flow starts at the
  contracted node. If a cut takes that node in, the clusters inside it still stay as they are.
- Condition 2 uses the weight between the two clusters before the edit, as its proof does.
- The paper has one α. With several, a finer cluster follows its prime vertex at the coarser levels,
  which keeps them nested at O(n) per edit. A new level is fitted to its neighbours in the same way,
  and so is the new α of `set_alpha` to the old.
"""

import numpy as np
from numpy.typing import NDArray

from cutclust._utils.arrays import Int32Array
from cutclust.baselines._cuts import Level
from cutclust.baselines.algorithm import Edit, WithHistory, as_array


class SahaMitra(WithHistory):
    def update(self, edits: list[Edit]) -> None:
        """Regroup the log into the paper's operations, which add or remove more at once."""
        start = 0
        while start < len(edits):
            u, v, _, weight = edits[start]
            stop = start + 1
            if u == v and weight and _is_new_pair(edits[start : start + 3]):
                stop += 2
                self.add_pair(edits[start + 2])
            elif weight:
                super().update(edits[start:stop])
            else:
                # The edges of a vertex that goes are logged from that vertex, just before it.
                while edits[stop - 1][1] != u and stop < len(edits) and _strips(edits[stop], u):
                    stop += 1
                if edits[stop - 1][1] == u:
                    self.delete_vertex(u, [edit[1] for edit in edits[start : stop - 1]])
                else:
                    super().update(edits[start:stop])
            start = stop
        for index in range(1, len(self.levels)):
            self.nest(self.levels[index], self.levels[index - 1], None)

    def edge_changed(self, b: int, d: int, change: int) -> None:
        """Figures 4 and 7 to 9. An addition inside a cluster or a deletion outside does nothing."""
        for level in self.levels:
            c_u, c_v = level.owner(b), level.owner(d)
            if change > 0 and c_u != c_v:
                self.inter_cluster_addition(level, c_u, c_v, change)
            elif change < 0 and c_u == c_v:
                self.recluster(level, c_u)

    def inter_cluster_addition(self, level: Level, c_u: int, c_v: int, weight: int) -> None:
        n, (above, below) = self.graph.n_vertices, level.alpha.as_integer_ratio()
        if all(level.cut(c) * below <= above * (n - level.size(c)) for c in (c_u, c_v)):
            return  # condition 1
        if 2 * (level.cut(c_u, c_v) - weight) * below >= above * n:
            level.settle(c_u, [c_v])  # condition 2
        else:
            self.recluster(level, c_u, c_v)

    def recluster(self, level: Level, *primes: int) -> None:
        """Cluster these clusters anew, with all the others contracted into one node."""
        region = as_array([v for prime in primes for v in level.members(prime)])
        owners, _ = level.cluster(region, first=region == level.owners(region))
        level.assign(region, owners)

    def add_pair(self, edge: Edit) -> None:
        u, v, _, weight = edge
        self.add_vertex(u)
        self.add_vertex(v)
        self.graph.set_weight(u, v, weight)
        for level in self.levels:
            if weight >= level.alpha:
                level.settle(u, [v])

    def delete_vertex(self, v: int, neighbours: list[int]) -> None:
        for u in neighbours:
            self.graph.set_weight(v, u, 0)
        for level in self.levels:
            prime = level.owner(v)
            if level.size(prime) > 1:
                self.recluster(level, prime)  # which leaves v on its own
        self.remove_vertex(v)

    def fill(self, level: Level, index: int) -> None:
        super().fill(level, 0)  # the finer clusters need not be cheapest sets
        finer = self.levels[index - 1] if index else None
        coarser = self.levels[index] if index < len(self.levels) else None
        self.nest(level, finer, None if coarser is level else coarser)

    def nest(self, level: Level, finer: Level | None, coarser: Level | None) -> None:
        """Split clusters along the coarser ones; then each finer one follows its prime vertex."""
        vertices = self.graph.vertices()

        def parts(of: Int32Array) -> NDArray[np.int64]:
            return level.owners(of).astype(np.int64) << 32 | (coarser.owners(of) if coarser else 0)

        keys = parts(finer.owners(vertices) if finer else vertices)
        owners = (keys >> 32).astype(np.int32)
        astray = parts(finer.owners(owners) if finer else owners) != keys
        primes: dict[int, int] = {}  # for the parts that have lost theirs
        for i in sorted(
            np.flatnonzero(astray).tolist(), key=lambda i: self.graph.rank(int(vertices[i]))
        ):
            owners[i] = primes.setdefault(keys[i], vertices[i])
        level.assign(vertices, owners)


def _is_new_pair(edits: list[Edit]) -> bool:
    u, v, _, weight = edits[-1]
    return u != v and edits == [(u, u, 0, 1), (v, v, 0, 1), (u, v, 0, weight)]


def _strips(edit: Edit, v: int) -> bool:
    return edit[0] == v and not edit[3]
