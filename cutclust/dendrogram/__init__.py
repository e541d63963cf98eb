"""Binary trees of merges, and Paris, which makes one from a graph.

`merges` has the `Dendrogram` and its cuts, with the loops in `_linkage`. `pair_sampling` has
`paris`. Its kernel is `_chain`, which keeps the neighbours of a large cluster in a `_hub`.
"""

from cutclust.dendrogram.merges import Dendrogram
from cutclust.dendrogram.pair_sampling import paris

__all__ = ["Dendrogram", "paris"]
