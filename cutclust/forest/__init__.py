"""Nested partitions of one vertex set, which hierarchies, dendrograms and scores share.

`nested` stores them as a forest, and `_passes` has the linear passes over it.
"""

from cutclust.forest.nested import Forest, Nested, forest_of

__all__ = ["Forest", "Nested", "forest_of"]
