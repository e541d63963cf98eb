"""A NetworkX graph as arrays. NetworkX keeps it in its cache, with the networks made from it."""

import math
import numbers
from collections.abc import Hashable, Mapping
from fractions import Fraction
from itertools import chain, compress
from operator import methodcaller
from typing import Any, NamedTuple

import networkx as nx
import numpy as np

from cutclust._exact.units import Weights
from cutclust._exact.weights import to_weights
from cutclust._names import Names
from cutclust._utils.arrays import Int32Array
from cutclust.flow.network import FlowNetwork, network_from_entries, network_from_units
from cutclust.flow.terminals import Terminals
from cutclust.graph import Graph, graph_from_units
from cutclust.graph.matrices import Entries

_LEAST_STEPS = 10**6  # of a rounded result that is still given


class Column(NamedTuple):
    """An attribute of the arcs."""

    values: Any  # an array
    kind: type  # of NetworkX's sums of them: int, Fraction or float

    def number(self, units: int, resolution: Fraction, is_rounded: bool) -> Any:
        if is_rounded and (self.kind is not float or 0 < units < _LEAST_STEPS):
            raise NotImplementedError("the weights span too many orders of magnitude")
        return self.kind(units if resolution == 1 else units * resolution)


class Converted:
    """An undirected edge is two arcs. Parallel edges are one, and have no attributes."""

    __networkx_backend__ = "cutclust"

    def __init__(self, graph: Any, with_attributes: bool) -> None:
        self._is_directed, self._is_multigraph = graph.is_directed(), graph.is_multigraph()
        adjacency = dict(graph.adjacency())
        self.nodes = list(graph)
        n, self.rows = len(self.nodes), list(map(adjacency.__getitem__, self.nodes))
        self.names, self.numbers = Names(range(n)), dict(zip(self.nodes, range(n), strict=True))
        tails = np.repeat(np.arange(n, dtype=np.int32), list(map(len, self.rows)))
        neighbours: Any = chain.from_iterable(self.rows)
        if set(map(type, self.nodes)) != {int} or self.nodes != list(range(n)):
            neighbours = map(self.numbers.__getitem__, neighbours)
        heads = np.fromiter(neighbours, np.int32, len(tails))
        # Reading the attributes is most of the work, so an undirected edge is read once.
        once = (tails <= heads) | self._is_directed
        tails, heads = tails[once], heads[once]
        twice = np.flatnonzero((tails != heads) & (not self._is_directed))
        self.tails, self.heads = np.append(tails, heads[twice]), np.append(heads, tails[twice])
        self._twice = twice
        self.attributes: list[Mapping[Hashable, Any]] = []  # of the arcs that were read
        if with_attributes and not self._is_multigraph:
            attributes = chain.from_iterable(map(methodcaller("values"), self.rows))
            self.attributes = list(compress(attributes, once.tobytes()))
        self._columns: dict[Hashable, Column] = {}
        self._networks: dict[Hashable, FlowNetwork] = {}

    def is_directed(self) -> bool:
        return bool(self._is_directed)

    def is_multigraph(self) -> bool:
        return bool(self._is_multigraph)

    def __len__(self) -> int:
        return len(self.nodes)

    def number(self, node: Any) -> int:
        try:
            return self.numbers[node]
        except (KeyError, TypeError):
            raise nx.NetworkXError(f"node {node} not in graph") from None

    def named(self, numbers: Any) -> list[Any]:
        return list(map(self.nodes.__getitem__, numbers.tolist()))

    def column(self, key: Hashable, default: float = math.inf) -> Column:
        """For None, each arc has 1."""
        if key is None:
            return Column(np.ones(len(self.tails), np.int64), int)
        if (key, default) not in self._columns:
            values, kind = _column([each.get(key, default) for each in self.attributes])
            self._columns[key, default] = Column(np.append(values, values[self._twice]), kind)
        return self._columns[key, default]

    def reversed_network(self, key: Hashable) -> FlowNetwork:
        """Its smallest source side is the smallest sink side, which is what NetworkX gives."""
        if key not in self._networks:
            values = self.column(key).values
            kept = values > 0  # NetworkX ignores the others, NaN too
            kept &= (self.tails < self.heads) | self._is_directed
            entries = Entries(len(self), self.heads[kept], self.tails[kept], values[kept])
            try:
                network = network_from_entries(
                    self.names, entries, self._is_directed, None, str, Terminals()
                )
            except OverflowError as error:
                raise NotImplementedError(str(error)) from None
            self._networks[key] = network
        return self._networks[key]

    def undirected(self, column: Column) -> Graph:
        """Of finite values."""
        values = column.values
        kept = (values > 0) & (self.tails < self.heads)
        try:
            weights = to_weights(values[kept], str, warns=False)
            weights = weights._replace(units=np.maximum(weights.units, 1))
            return graph_from_units(self.names, self.tails[kept], self.heads[kept], weights)
        except OverflowError as error:
            raise NotImplementedError(str(error)) from None


def unit_network(n: int, tails: Int32Array, heads: Int32Array) -> FlowNetwork:
    ones = Weights(np.ones(len(tails), dtype=np.int64))
    return network_from_units(Names(range(n)), tails, heads, ones, True)


def _column(values: list[Any]) -> Column:
    kinds = set(map(type, values))
    for kind in kinds:
        if not issubclass(kind, numbers.Rational | float | np.floating):
            raise NotImplementedError(f"a weight of type {kind.__name__} is no plain number")
    whole = {kind for kind in kinds if issubclass(kind, numbers.Integral)}
    rational = {kind for kind in kinds if issubclass(kind, numbers.Rational)}
    has_floats = kinds != rational and any(
        type(x) not in rational and math.isfinite(x) for x in values
    )
    try:
        if kinds == whole:
            return Column(np.array(values, dtype=np.int64), int)
        array = np.array(values, dtype=np.float64)
    except OverflowError:
        raise NotImplementedError("a weight has more than 63 bits") from None
    if has_floats:
        return Column(array, float)
    if rational != whole or np.abs(array).max(initial=0, where=np.isfinite(array)) >= 2**53:
        array = np.array([-1 if x != x else x for x in values], dtype=object)
    return Column(array, int if rational == whole else Fraction)


def convert_from_nx(
    graph: Any, edge_attrs: Mapping[Hashable, Any] | None = None, **options: Any
) -> Converted:
    """Since its version 3.7, NetworkX asks for all attributes and names none."""
    wants_all = options.get("preserve_edge_attrs") or options.get("preserve_all_attrs")
    return Converted(graph, bool(edge_attrs or wants_all))


def convert_to_nx(result: Any, *, name: str | None = None) -> Any:
    """The functions give NetworkX's own types, so only a converted graph needs this."""
    if not isinstance(result, Converted):
        return result
    if result.is_multigraph():
        raise NotImplementedError("a converted multigraph has lost its parallel edges")
    graph = nx.DiGraph() if result.is_directed() else nx.Graph()
    graph.add_nodes_from(result.nodes)
    ends = result.named(result.tails), result.named(result.heads)
    graph.add_edges_from(zip(*ends, strict=True))
    graph.add_edges_from(zip(*ends, result.attributes, strict=False))
    return graph
