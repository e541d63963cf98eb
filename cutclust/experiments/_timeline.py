"""A stream as single edits: the kind of each, and the graph and the truth in between."""

from collections.abc import Callable

import numpy as np

from cutclust._exact.limits import DEGREE_LIMIT
from cutclust.clustering.dynamic.clustered import OneLevel
from cutclust.clustering.dynamic.live import DynamicClustering
from cutclust.editing.route import Call, edit_method, single_edits
from cutclust.events import Events, events_of, log_of
from cutclust.events._kinds import Kind
from cutclust.graph import Graph
from cutclust.partition import Partition

KINDS = (
    "intra-cluster addition",
    "inter-cluster addition",
    "intra-cluster deletion",
    "inter-cluster deletion",
    "vertex addition",
    "vertex removal",
)

ALL = "all"  # in place of a kind


def editable(graph: Graph) -> DynamicClustering:
    """A copy that takes edits. At this α all are singletons, which costs next to nothing."""
    return DynamicClustering(graph, DEGREE_LIMIT)


class Timeline:
    """Expiries are edits too. `kinds` indexes `KINDS`, by the clusters of an exact object."""

    def __init__(
        self, graph: Graph, events: Events, exact_for: Callable[[Graph], OneLevel]
    ) -> None:
        self._graph, self._events = graph, events
        self._live, self._done = editable(graph), 0
        if not graph.n_vertices and log_of(events).truth is not None and not log_of(events).offset:
            self._live.apply(events.between(stop=1))  # a generated file opens with its graph
            self._graph, self._events = self._live.graph(), events.between(start=1)
        editable(self._graph).apply(self._events)  # refuses a bad stream, and names the event
        self.calls = [call for _, call in single_edits(self._events)]
        exact = exact_for(self._graph)
        self.kinds = np.array([_play(exact, call) for call in self.calls], dtype=np.intp)

    def __len__(self) -> int:
        return len(self.calls)

    def edit(self, index: int) -> Events:
        return events_of(log_of(self._events).part(index, index + 1))

    def graph_before(self, index: int) -> Graph:
        if index < self._done:
            self._live, self._done = editable(self._graph), 0
        if index > self._done:
            self._live.apply(events_of(log_of(self._events).part(self._done, index)))
        self._done = index
        return self._live.graph()

    def truth_after(self, index: int) -> Partition | None:
        return self.edit(index).ground_truth()


def _play(exact: OneLevel, call: Call) -> int:
    kind, u, v, _, sign = call
    if kind in (Kind.ADD_VERTEX, Kind.REMOVE_VERTEX):
        index = 4 + (kind == Kind.REMOVE_VERTEX)
    else:
        is_inside = u in exact and v in exact and exact.cluster_of(u) == exact.cluster_of(v)
        index = 2 * (sign < 0) + (not is_inside)
    edit_method(exact)(*call)
    return index
