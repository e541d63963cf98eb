"""Which calls the backend takes. It leaves to NetworkX whatever it could not answer alike.

Weights that have no common step are found only as they are read, and are declined then.
"""

import inspect
import numbers
from collections.abc import Mapping, Sequence
from typing import Any

import networkx as nx

from cutclust._networkx import connectivity, flows
from cutclust._networkx.converted import Converted

_FLOW_FUNCTIONS = "boykov_kolmogorov dinitz edmonds_karp preflow_push shortest_augmenting_path"
_KNOWN = [None, *(getattr(nx.flow, name) for name in _FLOW_FUNCTIONS.split())]
_SIGNATURES = {
    name: inspect.signature(function)
    for module in (flows, connectivity)
    for name, function in inspect.getmembers(module, inspect.isfunction)
    if function.__module__ == module.__name__
}


def can_run(name: str, args: Sequence[Any], kwargs: Mapping[str, Any]) -> bool | str:
    """True, or the reason why not."""
    try:
        given = _SIGNATURES[name].bind(*args, **kwargs).arguments
    except TypeError:
        return "it takes no options for a flow function"
    graph = next(iter(given.values()))
    flow_func, cutoff = given.get("flow_func"), given.get("cutoff")
    if not any(flow_func is known for known in _KNOWN):
        return "it cannot run a flow function of the caller's"
    is_default = flow_func is None or (name, flow_func) == ("maximum_flow", nx.flow.preflow_push)
    if not is_default and (name == "maximum_flow" or cutoff is not None):
        return "the result would depend on the flow function"
    if given.get("auxiliary") is not None or given.get("residual") is not None:
        return "it uses no auxiliary or residual network of NetworkX's"
    if given.get("capacity", "") is None or any(
        map(callable, map(given.get, ("capacity", "weight")))
    ):
        return "it needs the name of an edge attribute"
    if not all(isinstance(x, numbers.Integral) for x in (cutoff or 0, given.get("k", 0))):
        return "cutoff and k must be integers"
    is_global = name in ("edge_connectivity", "minimum_edge_cut") and given.get("s") is None
    if is_global and (len(graph) < 2 or graph.is_multigraph() or _has_loops(graph)):
        return "NetworkX's result would follow degrees that count loops or parallel edges"
    return True


def _has_loops(graph: Any) -> bool:
    if isinstance(graph, Converted):
        return bool((graph.tails == graph.heads).any())
    return any(node in row for node, row in graph.adjacency())
