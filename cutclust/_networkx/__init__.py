"""The NetworkX backend, which ``nx.minimum_cut(G, s, t, backend="cutclust")`` calls.

`converted` has its graphs, and `admission` says which calls it takes. `flows` and `connectivity`
have the functions, under NetworkX's names and with its arguments, results and errors.

NetworkX learns of all this from ``_cutclust_networkx.py`` beside the package, which imports
nothing.
"""

from cutclust._networkx.admission import can_run
from cutclust._networkx.connectivity import (
    edge_connectivity,
    k_edge_components,
    k_edge_subgraphs,
    local_edge_connectivity,
    minimum_edge_cut,
    minimum_st_edge_cut,
    stoer_wagner,
)
from cutclust._networkx.converted import convert_from_nx, convert_to_nx
from cutclust._networkx.flows import (
    gomory_hu_tree,
    maximum_flow,
    maximum_flow_value,
    minimum_cut,
    minimum_cut_value,
)

__all__ = [
    "can_run",
    "convert_from_nx",
    "convert_to_nx",
    "edge_connectivity",
    "gomory_hu_tree",
    "k_edge_components",
    "k_edge_subgraphs",
    "local_edge_connectivity",
    "maximum_flow",
    "maximum_flow_value",
    "minimum_cut",
    "minimum_cut_value",
    "minimum_edge_cut",
    "minimum_st_edge_cut",
    "stoer_wagner",
]
