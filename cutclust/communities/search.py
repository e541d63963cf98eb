"""The communities of one graph at a given α, or at the best of several."""

import math
from fractions import Fraction
from functools import cached_property

import numpy as np

from cutclust._utils.arrays import Int32Array
from cutclust.clustering.hierarchy.levels import Hierarchy
from cutclust.clustering.hierarchy.search import cut_hierarchy
from cutclust.clustering.result import Clustering
from cutclust.clustering.static import cut_clustering
from cutclust.communities._grow import Grower
from cutclust.communities.result import Communities, Settings, communities_of
from cutclust.communities.sharpened import sharpened
from cutclust.forest import forest_of
from cutclust.graph import Graph, csr_of
from cutclust.graph._name_keys import name_keys

_ALPHAS = [Fraction(1, 2**k) for k in range(1, 34, 2)]  # down past the lightest sharpened edge
_TRIALS = range(5)  # levels above the one whose clusters are best as they are


class Search:
    """Holds what all runs on one graph share."""

    def __init__(self, graph: Graph, n_threads: int) -> None:
        self._graph, self._n_threads = graph, n_threads
        self._sharp, self.has_triangle = sharpened(graph, n_threads)
        self._keys = name_keys(graph.names)

    def at(self, alpha: Fraction, settings: Settings) -> Communities:
        cores = cut_clustering(self._sharp, alpha, n_jobs=self._n_threads)
        return communities_of(self._grow(cores, settings)[0], cores, settings)

    def best(self, settings: Settings) -> Communities:
        """The scores are sums that no order of the vertices changes, and ties go to the lower α.

        Growing costs too much to try every level. The clusters that score best as they are tend to
        be too coarse as cores, so the trials start there and go up.
        """
        forest, resolution = forest_of(self._ladder), float(settings.resolution)
        has_core = forest.level_maxima(forest.sizes) >= settings.min_core
        levels = np.flatnonzero(has_core | ~has_core.any()).tolist()
        starts = {  # at a high resolution no level may beat chance
            max(levels, key=lambda level: _surprise(*self._shares[level], each))
            for each in (1, resolution)
        }
        tried = {start - k for start in starts for k in _TRIALS}.intersection(levels)
        trials = map(self._ladder.__getitem__, sorted(tried, reverse=True))
        grown = ((*self._grow(cores, settings), cores) for cores in trials)
        keys, _, cores = max(grown, key=lambda trial: trial[1])
        return communities_of(keys, cores, settings)

    @cached_property
    def _ladder(self) -> Hierarchy:
        return cut_hierarchy(self._sharp, _ALPHAS, n_jobs=self._n_threads)

    @cached_property
    def _shares(self) -> list[tuple[float, float]]:
        """Per level, the share of the weight inside clusters, and what chance would put there."""
        forest, degrees = forest_of(self._ladder), csr_of(self._graph).degrees
        total = max(int(degrees.sum()), 1)
        inside = 2 * forest.level_sums(forest.inner_edges(self._graph)[1]) / total
        squares = ((forest.sums(degrees) / total) ** 2 * 2**62).astype(np.int64)
        return list(
            zip(inside.tolist(), (forest.level_sums(squares) / 2**62).tolist(), strict=True)
        )

    def _grow(self, cores: Clustering, settings: Settings) -> tuple[Int32Array, float]:
        """A key for each vertex's community, and their score: modularity times `_surprise`."""
        labels, csr = cores.labels.astype(np.int32), csr_of(self._graph)
        if not csr.n_edges:
            return labels, 0.0
        is_core = (cores.sizes >= settings.min_core)[labels]
        keys, volumes, cut = Grower(csr, self._keys, settings.resolution).grow(labels, is_core)
        total, resolution = int(volumes.sum()), float(settings.resolution)
        inside, by_chance = 1 - cut / total, math.fsum(((volumes / total) ** 2).tolist())
        modularity = inside - resolution * by_chance
        return keys, modularity * (_surprise(inside, by_chance, resolution) or 1)


def _surprise(inside: float, by_chance: float, resolution: float) -> float:
    """The divergence of the share inside clusters from that by chance; 0 unless it is larger.

    This is the asymptotic surprise of Traag, Aldecoa and Delvenne (2015), with volumes for sizes.
    Modularity favours large clusters, and this small ones.
    """
    by_chance *= resolution
    if inside <= by_chance or by_chance == 0:
        return 0.0
    outside = (1 - inside) * math.log((1 - inside) / (1 - by_chance)) if inside < 1 else 0.0
    return inside * math.log(inside / by_chance) + outside
