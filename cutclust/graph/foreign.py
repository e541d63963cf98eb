"""The entries of NetworkX, igraph and NetworKit graphs, of mappings and of tables."""

import itertools
import numbers
from collections.abc import Callable, Hashable, Iterable, Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np
import scipy.sparse

from cutclust._names import Names, as_list, number_ends
from cutclust._utils.extras import is_a
from cutclust._utils.warn import warn
from cutclust.graph.attributes import WeightRule, normal
from cutclust.graph.matrices import Entries


class Foreign(NamedTuple):
    names: Names
    entries: Entries  # an undirected edge stands once; `values` is None if no edge has a weight
    is_directed: bool | None  # None for a table, which does not say


_read_table: Callable[[Any, WeightRule], Foreign]


def use_tables(read: Callable[[Any, WeightRule], Foreign]) -> None:
    """Tables are read as files are, in a higher layer, which hands its reader down."""
    global _read_table
    _read_table = read


def is_table(data: Any) -> bool:
    if is_a(data, "pandas", "Series"):
        return bool(data.index.nlevels == 2)
    if is_a(data, "polars", "LazyFrame"):
        return True
    is_column = any(
        is_a(data, *kind) for kind in [("polars", "Series"), ("pyarrow", "ChunkedArray")]
    )
    return is_a(data, "pandas", "DataFrame") or (
        hasattr(data, "__arrow_c_stream__") and not is_column
    )


def foreign_entries(data: Any, rule: WeightRule, has_names: bool = False) -> Foreign | None:
    """None if `data` is none of these. With `has_names` the caller will replace its own."""
    if is_a(data, "networkx", "Graph"):
        return _from_rows(list(data.edges(data=True)), data, rule, data.is_directed())
    if is_a(data, "igraph", "Graph"):
        return _from_igraph(data, rule, has_names)
    if is_a(data, "networkit", "Graph"):
        return _from_networkit(data, rule)
    if is_table(data):
        return _read_table(data, rule)
    is_mapping = isinstance(data, Mapping) and not scipy.sparse.issparse(data)
    return _from_mapping(data, rule) if is_mapping else None


def _from_rows(
    edges: Sequence[Any],
    vertices: Iterable[Hashable] | None,
    rule: WeightRule,
    is_directed: bool | None,
) -> Foreign:
    names, tails, heads = number_ends([e[0] for e in edges], [e[1] for e in edges], vertices)
    return Foreign(
        names, Entries(len(names), tails, heads, weights_among(edges, rule)), is_directed
    )


def weights_among(edges: Sequence[Any], rule: WeightRule) -> list[Any] | None:
    """Of rows (u, v, attributes)."""
    if function := rule.function():
        return list(itertools.starmap(function, edges))
    if rule.weight is None:
        return None
    attributes = [edge[2] for edge in edges]
    keys = dict.fromkeys(itertools.chain.from_iterable(attributes))
    return _chosen(keys, lambda key: [each.get(key) for each in attributes], rule, len(edges))


def _chosen(
    keys: Iterable[Hashable], column: Callable[[Any], list[Any]], rule: WeightRule, count: int
) -> list[Any] | None:
    ranked = rule.ranked(keys)
    for key in ranked:
        values = column(key)
        for other in ranked:  # the same name in another letter case
            if other != key and normal(other) == normal(key):
                pairs = zip(values, column(other), strict=True)
                values = [second if first is None else first for first, second in pairs]
        first = next((value for value in values if value is not None), None)
        is_fallback = normal(key) not in (normal(rule.weight), "weight")
        if first is None or (is_fallback and not isinstance(first, numbers.Number)):
            continue
        if is_fallback:
            warn(
                f"the weights were taken from {key!r}; say weight={key!r} or weight=None to be sure"
            )
        missing = rule.missing(key)
        return [missing if value is None else value for value in values]
    if count and rule.wanted and rule.weight not in ("weight", "capacity"):
        raise ValueError(
            f"no edge has the attribute {rule.weight!r}; weight=None ignores the weights"
        )
    return None


def _from_igraph(graph: Any, rule: WeightRule, has_names: bool) -> Foreign:
    labels = graph.vs["name"] if "name" in graph.vs.attributes() and not has_names else None
    try:
        names = Names.checked(labels, graph.vcount())
    except ValueError as error:
        raise ValueError(f"{error}; give distinct ones, as in names=range(n)") from None
    pairs = graph.get_edgelist()
    tails, heads = np.array(pairs, dtype=np.int32).reshape(-1, 2).T.copy()
    if callable(rule.weight):
        rows = zip(names.take(tails), names.take(heads), graph.es, strict=True)
        values = weights_among([(u, v, edge.attributes()) for u, v, edge in rows], rule)
    else:
        values = _chosen(graph.es.attributes(), graph.es.__getitem__, rule, len(tails))
    return Foreign(names, Entries(len(names), tails, heads, values), graph.is_directed())


def _from_networkit(graph: Any, rule: WeightRule) -> Foreign:
    edges = list(graph.iterEdgesWeights())
    values = [e[2] for e in edges] if rule.weight is not None and graph.isWeighted() else None
    if callable(rule.weight):
        values = weights_among([(u, v, {"weight": w}) for u, v, w in edges], rule)
    elif rule.weight not in ("weight", "capacity", None):
        raise ValueError(
            f"a NetworKit graph has one weight per edge, and none named {rule.weight!r}"
        )
    names, tails, heads = number_ends(
        [e[0] for e in edges], [e[1] for e in edges], graph.iterNodes()
    )
    return Foreign(names, Entries(len(names), tails, heads, values), graph.isDirected())


def _from_mapping(data: Mapping[Any, Any], rule: WeightRule) -> Foreign:
    """Pairs with their weights, or vertices with their neighbours."""
    if data and all(isinstance(value, numbers.Number) for value in data.values()):
        for key in data:
            if not isinstance(key, tuple | frozenset) or len(key) != 2:
                raise TypeError(f"a mapping to weights needs pairs as its keys, not {key!r}")
        return _from_rows([(*key, {"weight": w}) for key, w in data.items()], None, rule, None)
    rows = []
    for u, others in data.items():
        if isinstance(others, str | bytes) or not isinstance(others, Iterable):
            raise TypeError(f"the neighbours of {u!r} must be a list or a mapping, not {others!r}")
        pairs: Any = others.items() if isinstance(others, Mapping) else ((v, {}) for v in others)
        rows += [(u, v, x if isinstance(x, Mapping) else {"weight": x}) for v, x in pairs]
    return _from_rows(rows, data, rule, None)


def _in_order_of(foreign: Foreign, given: Names) -> Foreign | None:
    """A table's entries among the `given` names, if those are its own. None if they are others."""
    own = foreign.names.sequence
    known = set(given.sequence)
    strangers = [name for name in own if name not in known]
    if len(strangers) == len(own) or (strangers and isinstance(own, range)):
        return None
    if strangers:
        raise ValueError(f"names= lists some of the table's own vertices, but not {strangers[0]!r}")
    number = np.array(list(map(given.number, own)), dtype=np.int32)
    _, tails, heads, values, _ = foreign.entries
    return Foreign(given, Entries(len(given), number[tails], number[heads], values), None)


def named_entries(
    data: Any, rule: WeightRule, names: Iterable[Hashable] | None
) -> tuple[Foreign | None, Iterable[Hashable] | None]:
    """`foreign_entries`, and the names that are still to be given out by position."""
    foreign = foreign_entries(data, rule, names is not None)
    if foreign is None or names is None or foreign.is_directed is not None:
        return foreign, names
    listed = as_list(names)
    ordered = _in_order_of(foreign, Names.checked(listed, len(listed)))
    return (foreign, listed) if ordered is None else (ordered, None)
