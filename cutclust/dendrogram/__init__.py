"""Dendrograms."""

from cutclust.dendrogram.merges import Dendrogram
from cutclust.dendrogram.pair_sampling import paris

__all__ = ["Dendrogram", "paris"]
