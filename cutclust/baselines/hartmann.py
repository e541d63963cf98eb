"""Hartmann (2008), chapter 6: each cluster stays *a* minimum cut between its vertex and the sink.

The paper bends each new cut so that it splits no cluster. Two minimum cuts toward the sink that
leave out each other's vertex are disjoint, since each shared vertex would cost α twice. So all that
is left of the bending is `Level.settle`: a cut takes in every cluster whose vertex it holds.

The levels are updated apart. They stay nested, because any minimum cut of a vertex lies within
every minimum cut that it has at a lower α.

Where this departs from the paper:

- Each flow starts from zero, where the paper keeps a residual graph per cluster. That changes arc
  scans and time, but not the number of flows.
- The weight of a cluster's cut is summed when it is needed, and not stored.
- At α = 0, which the paper excludes, it keeps no ties and gives the components.
- On the karate edits of section 7.1 it gives the paper's numbers of clusters, and of flows in six
  of seven cases. Deleting {0, 2} takes 5 flows, not 15: the text and Table 6.1 count one for each
  other cluster, but Algorithm 18 skips those that Lemma 18 rules out, and the code follows it.
"""

from collections.abc import Callable

from cutclust.baselines._cuts import Level
from cutclust.baselines.algorithm import LOOSE, WithHistory
from cutclust.saving import State, require


class Hartmann(WithHistory):
    def edge_changed(self, b: int, d: int, change: int) -> None:
        for level in self.levels:
            v_b, v_d = level.owner(b), level.owner(d)
            if change < 0 and v_b != v_d:
                self.inter_cluster_deletion(level, v_b, v_d)
            elif change < 0:
                self.intra_cluster_deletion(level, v_b)
            elif v_b != v_d:
                self.inter_cluster_addition(level, v_b, v_d)
            # Algorithm 21: an addition inside a cluster changes nothing.

    def inter_cluster_deletion(self, level: Level, v_b: int, v_d: int) -> None:
        """Algorithm 17. The two clusters stay minimum cuts, though others may take them in."""
        others = [v for v in level.representatives() if v != v_b and v != v_d]
        self.check_clusters(level, others, min(level.cost(v_b), level.cost(v_d)))

    def check_clusters(self, level: Level, others: list[int], lightest: int) -> None:
        """Algorithm 18. By Lemma 18, no cut below `lightest` can have become cheaper."""
        for v in others:
            if level.owner(v) == v and (former := level.cost(v)) >= lightest:
                cost, side = level.first_cut(v)
                if cost < former:
                    level.settle(v, side)

    def intra_cluster_deletion(self, level: Level, v: int) -> None:
        """Algorithm 19."""
        cost, side = level.best_cut(v, None)
        if _is_minimum(level, level.cost(v), level.size(v), cost, side):
            return
        members = level.dissolve(v)
        others = level.representatives()
        level.settle(v, [u for u in side if level.owner(u) == LOOSE])
        self.check_clusters(level, others, 0)
        self.isolate_sink(level, members)

    def inter_cluster_addition(self, level: Level, v_b: int, v_d: int) -> None:
        """Algorithm 22. All other clusters stay minimum cuts."""
        former = {v: level.cost(v) for v in sorted((v_b, v_d), key=self.graph.rank)}
        members = {v: level.dissolve(v) for v in former}
        for v in former:
            if level.owner(v) == LOOSE:
                cost, side = level.best_cut(v, lambda u: u in former or level.owner(u) == u)
                stays = _is_minimum(level, former[v], len(members[v]), cost, side)
                level.settle(v, members[v] if stays else side)
        self.isolate_sink(level, members[v_b] + members[v_d])

    def isolate_sink(self, level: Level, affected: list[int]) -> None:
        """Cover what is left of the affected clusters, and spare the others where possible."""
        loose = [v for v in affected if level.owner(v) == LOOSE]
        if not loose:
            return
        is_blocked = _represents_other_cluster(level, set(affected))
        for v in sorted(loose, key=self.graph.rank):
            if level.owner(v) == LOOSE:
                level.settle(v, level.best_cut(v, is_blocked)[1])

    def restore(self, state: State) -> None:
        super().restore(state)
        for level in self.levels:
            for v in level.representatives():
                cost, side = level.first_cut(v)
                require(_is_minimum(level, level.cost(v), level.size(v), cost, side), "owners")


def _is_minimum(level: Level, cost: int, size: int, least: int, side: list[int]) -> bool:
    """Whether a cluster of this cost and size is as good as the minimum cut (least, side)."""
    return cost == least and (level.has_ties or size == len(side))


def _represents_other_cluster(level: Level, affected: set[int]) -> Callable[[int], bool]:
    return lambda v: level.owner(v) == v and v not in affected
