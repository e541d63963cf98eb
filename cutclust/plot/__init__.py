"""Pictures of results. Each function draws on `ax`, or on a new figure, and returns the axes.

`_clusters` draws a graph, at the `_positions` of its vertices. `_levels` draws a hierarchy,
`_dendrogram` a tree, `_replay` a `_history` and `_comparison` an experiment. All share one
`_style`.
"""

try:
    import matplotlib  # noqa: F401
except ImportError as error:
    raise ImportError(
        "pictures need Matplotlib: pip install matplotlib, or the extra cutclust[plot]",
        name="matplotlib",
    ) from error

from cutclust.plot._clusters import clustering
from cutclust.plot._dendrogram import dendrogram
from cutclust.plot._history import History
from cutclust.plot._levels import hierarchy
from cutclust.plot._replay import replay

__all__ = ["History", "clustering", "dendrogram", "hierarchy", "replay"]
