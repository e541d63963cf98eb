"""Files in and out."""

from cutclust.io.graph_writers import write_graph
from cutclust.io.write import write_labels

__all__ = ["write_graph", "write_labels"]
