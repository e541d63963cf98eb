"""The functions of ``networkx.algorithms.flow``."""

import math
from collections.abc import Callable, Hashable
from typing import Any, TypeVar

import networkx as nx
import numpy as np

from cutclust._networkx.converted import Converted
from cutclust.cut_trees.gomory_hu import gusfield_tree
from cutclust.flow import MinimumCut, UnboundedFlowError, static
from cutclust.flow.network import layout_of
from cutclust.graph import csr_of

Result = TypeVar("Result", bound=MinimumCut)

_UNBOUNDED = "Infinite capacity path, flow unbounded above."


def solve_reversed(
    solve: Callable[..., Result], graph: Converted, s: Any, t: Any, key: Hashable
) -> tuple[Any, Result]:
    """The value in NetworkX's type, and the result for the way from t back to s."""
    source, sink = graph.number(s), graph.number(t)
    if source == sink:
        raise nx.NetworkXError("source and sink are the same node")
    if key is not None:
        _refuse_multigraph(graph)
    network = graph.reversed_network(key)
    try:
        result = solve(network, sink, source)
    except UnboundedFlowError:
        raise nx.NetworkXUnbounded(_UNBOUNDED) from None
    except OverflowError as error:
        raise NotImplementedError(str(error)) from None
    kind = int if key is None else graph.column(key).kind
    if kind is not float and layout_of(network).capacities.rounded:
        raise NotImplementedError("the capacities have no small common denominator")
    return kind(result.exact_value), result


def _refuse_multigraph(graph: Converted) -> None:
    if graph.is_multigraph():
        raise nx.NetworkXError("MultiGraph and MultiDiGraph not supported (yet).")


def maximum_flow(
    flowG: Converted, _s: Any, _t: Any, capacity: Hashable = "capacity", flow_func: Any = None
) -> tuple[Any, dict[Any, dict[Any, Any]]]:
    value, result = solve_reversed(static.maximum_flow, flowG, _s, _t, capacity)
    rows = [dict.fromkeys(row, 0) for row in flowG.rows]
    _, heads, tails, amounts = static.arcs_of(result)
    kind = flowG.column(capacity).kind
    if kind is float or kind is int:
        carried = amounts.values().astype(kind).tolist()
    else:
        carried = [units * amounts.resolution for units in amounts.units.tolist()]
    for tail, head, amount in zip(tails.tolist(), flowG.named(heads), carried, strict=True):
        rows[tail][head] = amount
    return value, dict(zip(flowG.nodes, rows, strict=True))


def minimum_cut(
    flowG: Converted, _s: Any, _t: Any, capacity: Hashable = "capacity", flow_func: Any = None
) -> tuple[Any, tuple[set[Any], set[Any]]]:
    value, result = solve_reversed(static.minimum_cut, flowG, _s, _t, capacity)
    near, far = (np.flatnonzero(result.source_mask == is_far) for is_far in (False, True))
    return value, (set(flowG.named(near)), set(flowG.named(far)))


def minimum_cut_value(
    flowG: Converted, _s: Any, _t: Any, capacity: Hashable = "capacity", flow_func: Any = None
) -> Any:
    return solve_reversed(static.minimum_cut, flowG, _s, _t, capacity)[0]


maximum_flow_value = minimum_cut_value


def gomory_hu_tree(G: Converted, capacity: Hashable = "capacity", flow_func: Any = None) -> Any:
    if not len(G):
        raise nx.NetworkXError("Empty Graph does not have a Gomory-Hu tree representation")
    _refuse_multigraph(G)
    column = G.column(capacity)
    if ((column.values == math.inf) & (G.tails != G.heads)).any():
        raise nx.NetworkXUnbounded(_UNBOUNDED)
    graph = G.undirected(column)
    parents, units = gusfield_tree(graph)
    grid = graph.resolution, csr_of(graph).rounded
    weights = [column.number(each, *grid) for each in units.tolist()]
    tree = nx.Graph()
    tree.add_nodes_from(G.nodes)
    tree.add_weighted_edges_from(zip(G.nodes[1:], G.named(parents), weights, strict=True))
    return tree
