"""Paris dendrograms."""

from cutclust.agglomerative.pair_sampling import paris

__all__ = ["paris"]
