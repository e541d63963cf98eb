"""Nested cut clusterings."""

from cutclust.clustering.hierarchy.search import cut_hierarchy

__all__ = ["cut_hierarchy"]
