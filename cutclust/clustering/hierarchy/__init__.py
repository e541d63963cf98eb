"""Nested cut clusterings of one graph.

`search` finds them, with the kernel `_breakpoints`, whose threads share a `_pile` of subgraphs.
`levels` has the `Hierarchy`, `cluster` one cluster of it, and `table` its printed form.
"""

from cutclust.clustering.hierarchy.search import cut_hierarchy

__all__ = ["cut_hierarchy"]
