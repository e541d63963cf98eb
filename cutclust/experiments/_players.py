"""A built-in method or a caller's own, made to take one timed edit at a time."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from fractions import Fraction
from functools import partial
from time import perf_counter
from typing import Any, TypeAlias

import numpy as np

from cutclust.clustering.dynamic.live import DynamicHierarchy
from cutclust.clustering.dynamic.methods import METHODS, guarantee
from cutclust.communities import Communities, DynamicCommunities
from cutclust.communities.dynamic.live import snapshots
from cutclust.editing.route import edit_method
from cutclust.events import Events
from cutclust.experiments._timeline import Timeline, editable
from cutclust.graph import Graph, csr_of
from cutclust.partition import Partition, PartitionLike, labels_for, named_or_plain

Factory: TypeAlias = Callable[[Graph, tuple[Fraction, ...]], Any]
Methods: TypeAlias = Iterable[str] | Mapping[str, str | Factory]
Cost: TypeAlias = tuple[float, float, float, int]  # seconds, flows, arc scans, vertices moved

COMMUNITIES = "communities"  # a method beside those of a clustering, with another result


def to_methods(methods: Methods | None) -> dict[str, str | Factory]:
    """Check a caller's `methods`, and give them by label."""
    if not isinstance(methods, Mapping):
        names = METHODS if methods is None else [methods] if isinstance(methods, str) else methods
        methods = {name: name for name in names}
    for label, method in methods.items():
        if not isinstance(label, str):
            raise TypeError(f"a method of your own needs a name, as in {{'mine': {label!r}}}")
        if not callable(method) and method != COMMUNITIES:
            guarantee(method)
    if not methods:
        raise ValueError("the list of methods is empty")
    return dict(methods)


def are_for_communities(methods: Mapping[str, str | Factory]) -> bool:
    """Whether α, and the kinds of the edits, are to be those of communities."""
    return {method for method in methods.values() if isinstance(method, str)} == {COMMUNITIES}


class BuiltIn:
    def __init__(self, name: str, graph: Graph, alphas: Sequence[Fraction]) -> None:
        self._live: DynamicHierarchy | DynamicCommunities
        if name != COMMUNITIES:
            self._live = DynamicHierarchy(graph, alphas, method=name)
        elif len(alphas) == 1:
            self._live = DynamicCommunities(graph, alphas[0])
        else:
            raise ValueError(f"the method {name!r} keeps one alpha, not {len(alphas)}")
        self._stats = self._live.stats

    def play(self, timeline: Timeline, index: int) -> Cost:
        edit, call = edit_method(self._live), timeline.calls[index]
        start = perf_counter()
        change = edit(*call)
        seconds = perf_counter() - start
        before, self._stats = self._stats, self._live.stats
        moved = sum(None not in ids for level in change for ids in level.moved.values())
        flows, scans = self._stats.flows - before.flows, self._stats.arc_scans - before.arc_scans
        return seconds, flows, scans, moved

    def result(self, timeline: Timeline, index: int) -> tuple[Graph, Sequence[Partition]]:
        # Its own graph, since weights that must be rounded may round apart in two objects.
        return self._live.graph(), snapshots(self._live)


class PlugIn:
    def __init__(self, factory: Factory, graph: Graph, alphas: Sequence[Fraction]) -> None:
        self._live, self._alphas = factory(graph, tuple(alphas)), alphas
        self._partitions = self._read()

    def play(self, timeline: Timeline, index: int) -> Cost:
        events, work, former = timeline.edit(index), self._work(), self._partitions
        start = perf_counter()
        self._live.apply(events)
        seconds = perf_counter() - start
        flows, scans = self._work() - work
        self._partitions = self._read()
        return seconds, flows, scans, sum(map(count_moved, former, self._partitions))

    def result(self, timeline: Timeline, index: int) -> tuple[Graph, Sequence[Partition]]:
        return timeline.graph_before(index + 1), self._partitions

    def _work(self) -> Any:
        stats = getattr(self._live, "stats", None)
        return np.array([getattr(stats, name, np.nan) for name in ("flows", "arc_scans")])

    def _read(self) -> list[Partition]:
        if isinstance(self._live, DynamicCommunities):
            return [self._live.communities()] * len(self._alphas)
        partitions = []
        for alpha in self._alphas:
            given = named_or_plain(self._live.clustering(alpha))
            if not isinstance(given, Partition) and len(given):
                raise TypeError(
                    "clustering(alpha) must name the vertices: give a Partition, a mapping or sets"
                )
            partitions.append(given if isinstance(given, Partition) else Partition([]))
        return partitions


def common_labels(first: Partition, second: Partition) -> tuple[Any, Any]:
    """The labels that each gives to the vertices that are in both."""
    if first.names == second.names:
        return first.labels, second.labels
    positions = {name: i for i, name in enumerate(second.names)}
    found = np.array([positions.get(name, -1) for name in first.names], dtype=np.intp)
    return first.labels[found >= 0], second.labels[found[found >= 0]]


def count_moved(before: Partition, after: Partition) -> int:
    """Vertices whose id changes if ids follow the largest overlaps, as those of a `Change` do."""
    old, new = common_labels(before, after)
    pairs, sizes = np.unique(old * after.n_clusters + new, return_counts=True)
    order = np.argsort(-sizes, kind="stable")
    passed_on, heirs, moved = set(), set(), 0
    for pair, size in zip(pairs[order].tolist(), sizes[order].tolist(), strict=True):
        former, present = divmod(pair, after.n_clusters)
        if former in passed_on or present in heirs:
            moved += size
        else:
            passed_on.add(former)
            heirs.add(present)
    return moved


def from_scratch(function: Callable[[Graph, Fraction], PartitionLike]) -> Factory:
    """Make a method for `compare` or `sweep` that starts afresh after each edit.

    The time of an edit includes making the `Graph`.

    Parameters
    ----------
    function : callable
        ``function(graph, alpha)`` returns a partition in any form, such as labels in the order of
        ``graph.names``.

    Returns
    -------
    callable
        A value for the mapping ``methods=``.

    Raises
    ------
    TypeError
        If `function` cannot be called.

    Examples
    --------
    >>> from cutclust import Events, cut_clustering
    >>> from cutclust.experiments import compare
    >>> methods = {"mine": from_scratch(cut_clustering)}
    >>> compare(None, Events("abc", "bca"), ["1/2"], methods=methods).row("mine").exact
    1.0
    """
    if not callable(function):
        raise TypeError(f"from_scratch needs a function of a graph and alpha, not {function!r}")
    return partial(_FromScratch, function)


class _FromScratch:
    def __init__(
        self,
        function: Callable[[Graph, Fraction], PartitionLike],
        graph: Graph,
        alphas: tuple[Fraction, ...],
    ) -> None:
        self._function, self._live, self._alphas = function, editable(graph), alphas
        self._run(graph)

    def apply(self, events: Events) -> None:
        self._live.apply(events)
        self._run(self._live.graph())

    def _run(self, graph: Graph) -> None:
        self._graph = graph
        self._results = {alpha: self._function(graph, alpha) for alpha in self._alphas}

    def clustering(self, alpha: Fraction) -> Partition:
        if isinstance(result := self._results[alpha], Communities):
            return result
        return Partition(labels_for(csr_of(self._graph).names, result), names=self._graph.names)
