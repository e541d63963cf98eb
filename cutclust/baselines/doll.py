"""Doll (2011), chapters 2 and 3: exact updates of a whole hierarchy. The edge is {b, d}.

Where this departs from the paper:

- Lemma 2.7 says that a cheapest set whose cut stays minimum after an insertion stays the cheapest
  set. That misses a tie. With α = 1 and an edge a–b of weight 2, the cheapest set of a is {a, b}.
  After b–c is added it is still a minimum cut, but the cheapest set is {a}. So the two clusters at
  the ends of a new edge are always recomputed, and cheapest sets are compared by their vertices.
- The flow that finds a level changed is not used again, so such a deletion takes one flow more than
  in Table 1.
- A contracted node ranks by the degree of its representative. Contracted graphs are built anew for
  each edit, which is most of the time that `doll-advanced` takes for an insertion.
"""

import numpy as np
from numpy.typing import NDArray

from cutclust._utils.arrays import Int32Array
from cutclust.baselines.algorithm import Algorithm, as_array


class DollBasic(Algorithm):
    def edge_changed(self, b: int, d: int, change: int) -> None:
        """Algorithm 3: the levels from k up stay, and so does all outside one cluster of k."""
        k = len(self.levels)
        while k and self.stays(k - 1, b, d, change):
            k -= 1
        if k == len(self.levels):
            self.update_below(k, self.graph.vertices(), b, d, change)
        elif k:
            level = self.levels[k]
            self.update_below(k, as_array(level.members(level.owner(b))), b, d, change)

    def stays(self, index: int, b: int, d: int, change: int) -> bool:
        """Corollary 2.8 and Lemma 2.5: a deletion inside a cheapest set can only shrink it."""
        level = self.levels[index]
        v = level.owner(b)
        return v == level.owner(d) and (change > 0 or len(level.first_cut(v)[1]) == level.size(v))

    def update_below(self, k: int, region: Int32Array, b: int, d: int, change: int) -> None:
        """Algorithm 2 on `region`, with the rest of the graph as one node."""
        owners = None
        for level in self.levels[:k]:
            owners, _ = level.cluster(region, owners)
            level.assign(region, owners)


class DollAdvanced(DollBasic):
    def update_below(self, k: int, region: Int32Array, b: int, d: int, change: int) -> None:
        """Algorithms 4 and 5, from the top down. V' is all outside `region`, and W' is `kept`."""
        kept = np.zeros(len(region), dtype=bool)
        for index in reversed(range(k)):
            level = self.levels[index]
            former = level.owners(region)
            v_b, v_d = level.owner(b), level.owner(d)
            apart = (former != v_b) & (former != v_d)
            if change > 0:
                heads, known = self.heads_for_insertion(index, region, b, d), apart
            elif v_b != v_d:
                heads, known = former, kept | ~apart  # Lemmas 3.1 and 3.2
            else:
                heads = np.where(apart, former, self.heads_for_deletion(index, region, b, d))
                known = kept

            # Procedure Rework.
            owners, is_community = level.cluster(region, heads, known=known, first=region == former)
            level.assign(region, owners)
            kept = apart & is_community  # Lemma 2.2
            undecided = ~(kept & (owners == former))  # Theorem 2.3
            region, kept = region[undecided], kept[undecided]

    def heads_for_insertion(self, index: int, region: Int32Array, b: int, d: int) -> Int32Array:
        """Contract the largest clusters, at this level or below, that hold neither end."""
        heads = region
        for lower in range(index + 1):
            owners, holds_end = self.around_ends(lower, region, b, d)
            heads = np.where(holds_end, heads, owners)
        return heads

    def heads_for_deletion(self, index: int, region: Int32Array, b: int, d: int) -> Int32Array:
        """Contract the clusters of the two ends at the highest level that parts them."""
        for lower in reversed(range(index)):
            if self.levels[lower].owner(b) != self.levels[lower].owner(d):
                owners, holds_end = self.around_ends(lower, region, b, d)
                return np.where(holds_end, owners, region)
        return region

    def around_ends(
        self, index: int, region: Int32Array, b: int, d: int
    ) -> tuple[Int32Array, NDArray[np.bool_]]:
        level = self.levels[index]
        owners = level.owners(region)
        return owners, (owners == level.owner(b)) | (owners == level.owner(d))
