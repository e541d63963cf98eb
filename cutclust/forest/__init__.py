"""Nested partitions."""

from cutclust.forest.nested import Forest, Nested

__all__ = ["Forest", "Nested"]
