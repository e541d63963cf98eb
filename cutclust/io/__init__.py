"""Files in and out."""

from cutclust.io.write import write_labels
from cutclust.io.write_graphs import write_graph

__all__ = ["write_graph", "write_labels"]
