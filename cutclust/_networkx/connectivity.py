"""The functions of ``networkx.algorithms.connectivity`` that are about edges."""

from collections.abc import Hashable, Iterator
from typing import Any

import networkx as nx
import numpy as np
import scipy.sparse.csgraph
from numpy.typing import NDArray

from cutclust._exact.units import Weights
from cutclust._names import Names
from cutclust._networkx.converted import Converted, unit_network
from cutclust._networkx.flows import solve_reversed
from cutclust._utils.arrays import Int32Array
from cutclust.cut_trees import cut_tree
from cutclust.flow import minimum_cut
from cutclust.graph import csr_of, graph_from_units


def stoer_wagner(
    G: Converted, weight: Hashable = "weight", heap: Any = None
) -> tuple[Any, tuple[list[Any], list[Any]]]:
    if len(G) < 2:
        raise nx.NetworkXError("graph has less than two nodes.")
    if not _is_connected(G):
        raise nx.NetworkXError("graph is not connected.")
    column = G.column(weight, 1)
    values = column.values[G.tails != G.heads]
    if (values < 0).any():
        raise nx.NetworkXError("graph has a negative-weighted edge.")
    if not (values < np.inf).all():
        raise NotImplementedError("a weight is not finite")
    graph = G.undirected(column)
    side = _mask(len(G), cut_tree(graph).global_min_cut()[1])
    tails, heads, weights = csr_of(graph).edge_arrays()
    units = int(weights.units[side[tails] != side[heads]].sum())
    partition = G.named(np.flatnonzero(side)), G.named(np.flatnonzero(~side))
    return column.number(units, weights.resolution, weights.rounded), partition


def local_edge_connectivity(
    G: Converted,
    s: Any,
    t: Any,
    flow_func: Any = None,
    auxiliary: None = None,
    residual: None = None,
    cutoff: int | None = None,
) -> int:
    value: int = solve_reversed(minimum_cut, G, s, t, None)[0]
    return value if cutoff is None else min(value, max(int(cutoff), 0))


def edge_connectivity(
    G: Converted, s: Any = None, t: Any = None, flow_func: Any = None, cutoff: int | None = None
) -> int:
    if _has_pair(s, t):
        return local_edge_connectivity(G, s, t, cutoff=cutoff)
    if not _is_connected(G):
        return 0
    value = int(np.count_nonzero(_leaving(G, _lightest_side(G))))
    return value if cutoff is None else min(value, int(cutoff))


def minimum_st_edge_cut(
    G: Converted,
    s: Any,
    t: Any,
    flow_func: Any = None,
    auxiliary: None = None,
    residual: None = None,
) -> set[tuple[Any, Any]]:
    return _edges_leaving(G, ~solve_reversed(minimum_cut, G, s, t, None)[1].source_mask)


def minimum_edge_cut(
    G: Converted, s: Any = None, t: Any = None, flow_func: Any = None
) -> set[tuple[Any, Any]]:
    if _has_pair(s, t):
        return minimum_st_edge_cut(G, s, t)
    if not _is_connected(G):
        raise nx.NetworkXError("Input graph is not connected")
    return _edges_leaving(G, _lightest_side(G))


def k_edge_components(G: Converted, k: int) -> Iterator[set[Any]]:
    return _sets(G, _classes(G, G.tails, G.heads, k))


def k_edge_subgraphs(G: Converted, k: int) -> Iterator[set[Any]]:
    """No edge between two classes lies in such a subgraph, so they go until none is left."""
    tails, heads = G.tails, G.heads
    while True:
        labels = _classes(G, tails, heads, k)
        if (is_inner := labels[tails] == labels[heads]).all():
            return _sets(G, labels)
        tails, heads = _without_weak_vertices(len(G), tails[is_inner], heads[is_inner], k)


def _without_weak_vertices(
    n: int, tails: Int32Array, heads: Int32Array, k: int
) -> tuple[Int32Array, Int32Array]:
    """Peeling them off costs a pass for each layer, and not a cut tree."""
    while True:
        is_strong = np.minimum(np.bincount(tails, None, n), np.bincount(heads, None, n)) >= k
        if (kept := is_strong[tails] & is_strong[heads]).all():
            return tails, heads
        tails, heads = tails[kept], heads[kept]


def _has_pair(s: Any, t: Any) -> bool:
    if (s is None) != (t is None):
        raise nx.NetworkXError("Both source and target must be specified.")
    return s is not None


def _mask(n: int, members: set[Any]) -> NDArray[np.bool_]:
    mask = np.zeros(n, dtype=bool)
    mask[list(members)] = True
    return mask


def _leaving(graph: Converted, side: NDArray[np.bool_]) -> Any:
    return side[graph.tails] & ~side[graph.heads]


def _edges_leaving(graph: Converted, side: NDArray[np.bool_]) -> set[tuple[Any, Any]]:
    arcs = _leaving(graph, side)
    return set(zip(graph.named(graph.tails[arcs]), graph.named(graph.heads[arcs]), strict=True))


def _components(n: int, tails: Int32Array, heads: Int32Array, kind: str) -> Any:
    matrix = scipy.sparse.csr_array((np.ones(len(tails), bool), (tails, heads)), shape=(n, n))
    return scipy.sparse.csgraph.connected_components(matrix, connection=kind)[1]


def _is_connected(graph: Converted) -> bool:
    return not _components(len(graph), graph.tails, graph.heads, "weak").any()


def _lightest_side(graph: Converted) -> NDArray[np.bool_]:
    """Of all sets, one that the fewest arcs leave. Some vertex in it is followed by one outside."""
    n = len(graph)
    if not graph.is_directed():
        return _mask(n, cut_tree(graph.undirected(graph.column(None))).global_min_cut()[1])
    network = graph.reversed_network(None)
    cuts = (minimum_cut(network, (v + 1) % n, v) for v in range(n))
    best = next(cuts)
    while best.value and (cut := next(cuts, None)):
        best = cut if cut.value < best.value else best
    return ~best.source_mask


def _classes(graph: Converted, tails: Int32Array, heads: Int32Array, k: int) -> Any:
    """Labels. Two vertices share one if k disjoint paths lead from each to the other."""
    n = len(graph)
    if k < 1:
        raise ValueError("k cannot be less than 1")
    if not n:
        return tails
    if k > 1 and not graph.is_directed():
        once = tails < heads
        ones = Weights(np.ones(np.count_nonzero(once), dtype=np.int64))
        edges = graph_from_units(Names(range(n)), tails[once], heads[once], ones)
        return cut_tree(edges).edge_connected_classes(k).labels
    labels = _components(n, tails, heads, "strong")
    network, fresh = unit_network(n, tails, heads), n
    # A light cut splits the class of the vertex in turn; else that joins the first of its class.
    firsts: dict[int, int] = {}
    for v in range(n if k > 1 else 0):
        while (first := firsts.setdefault(labels[v], v)) != v:
            cuts = (minimum_cut(network, *ends) for ends in ((v, first), (first, v)))
            if not (cut := next((cut for cut in cuts if cut.value < k), None)):
                break
            labels[(labels == labels[v]) & (cut.source_mask == cut.source_mask[v])] = fresh
            fresh += 1
    return labels


def _sets(graph: Converted, labels: Any) -> Iterator[set[Any]]:
    sets: dict[int, set[Any]] = {}
    for node, label in zip(graph.nodes, labels.tolist(), strict=True):
        sets.setdefault(label, set()).add(node)
    yield from sets.values()
