"""Graphs."""

from cutclust.graph.undirected import Graph, GraphLike, as_graph

__all__ = ["Graph", "GraphLike", "as_graph"]
