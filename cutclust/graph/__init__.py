"""The immutable graph that every algorithm takes, and the ways to make one.

`undirected` has `Graph`. Other modules reach its arrays, which `csr` describes, by `csr_of` alone.
`matrices`, `foreign` and `rows` read a caller's objects as entries, by the rule of `attributes`,
and `building` makes the arrays from those, with the kernel `_assembly`. `vertex_weights` checks
weights that go with a graph, and `_name_keys` gives each name a key that breaks ties.
"""

from cutclust.graph.undirected import Graph, GraphLike, as_graph, csr_of, graph_from_units, graph_of

__all__ = ["Graph", "GraphLike", "as_graph", "csr_of", "graph_from_units", "graph_of"]
