"""Paris dendrograms."""

from cutclust.agglomerative.pair_sampling import paris
from cutclust.dendrogram import Dendrogram

__all__ = ["Dendrogram", "paris"]
