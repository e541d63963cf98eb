"""`compare`: several methods on one stream."""

import math
import numbers
from collections.abc import Iterable, Mapping, Sequence
from fractions import Fraction
from functools import partial
from typing import Any, NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray
from tqdm import tqdm

from cutclust._exact.alpha import Alpha, is_auto, to_alpha, to_alphas
from cutclust.clustering.dynamic.choice import FOR_CLUSTERS, stream_alphas
from cutclust.clustering.dynamic.live import DynamicClustering
from cutclust.clustering.static import cut_clustering
from cutclust.communities import Communities, DynamicCommunities
from cutclust.communities.static import afresh, stream_choice
from cutclust.events import Events, as_events
from cutclust.experiments._players import (
    BuiltIn,
    Factory,
    Methods,
    PlugIn,
    are_for_communities,
    common_labels,
    to_methods,
)
from cutclust.experiments._results import Comparison, Row
from cutclust.experiments._timeline import ALL, KINDS, Timeline
from cutclust.graph import Graph, GraphLike
from cutclust.graph.attributes import WeightName
from cutclust.metrics import adjusted_rand_index

Sample: TypeAlias = int | Mapping[str, int] | None
Budget: TypeAlias = float | Mapping[str, float] | None

STRETCHES, CHECKS = 10, 10


class Limits(NamedTuple):
    """The options of `compare` for one method."""

    sample: int | None
    budget: float | None
    stretches: int
    checks: int


def compare(
    graph: GraphLike,
    events: Events | Iterable[Sequence[Any]],
    alphas: Alpha | Iterable[Alpha],
    *,
    methods: Methods | None = None,
    sample: Sample = None,
    budget: Budget = None,
    stretches: int = STRETCHES,
    checks: int = CHECKS,
    progress: bool = False,
    weight: WeightName = "weight",
) -> Comparison:
    """Run methods on one stream, an edit at a time, and measure them by kind of edit.

    Parameters
    ----------
    graph : Graph, anything that `Graph` takes, or None
        The graph before the events. With None, step 0 of a generated stream is that graph.
    events : Events, or rows (u, v, signed weight change)
        Expiries count as edits.
    alphas : one value of α, or several
        The levels that each method keeps. The highest decides the kind of an edit. "auto" is a
        value inside the best level of the graph halfway through the events.
    methods : list of str, or mapping, optional
        Values of ``method=``; by default all. A mapping gives each a name, and may hold your own:
        a callable ``(graph, alphas)`` whose result has ``apply(events)``, ``clustering(alpha)``
        and perhaps ``stats``, as a `DynamicHierarchy` has. See also `from_scratch`.
        "communities" is `DynamicCommunities`, at one α, and is checked against `cut_communities`.
        If it is the only built-in method, it also decides "auto" and the kinds of the edits.
    sample : int, or mapping from method to int, optional
        Measure only this many edits, in runs from the middle of each stretch.
    budget : float, or mapping from method to float, optional
        Seconds for a method's edits. It leaves a stretch once that has had its share, but not
        before one edit. Starting afresh and checking take extra time.
    stretches : int
        The equal parts into which `sample` and `budget` cut the stream. A method that has skipped
        edits starts afresh on the graph as it then is, unmeasured.
    checks : int
        Per kind of edit, how often the result is compared with a static run and the truth. A run
        of edits that ends before its stretch does is checked too. 0 checks nothing.
    progress : bool
        Show a progress bar, if standard error is a terminal.
    weight : str or None
        As for `Graph`.

    Returns
    -------
    Comparison

    Raises
    ------
    ValueError
        If a method or an option is not valid, or there is no edit.

    Examples
    --------
    >>> events = Events("abcd", "bcad", weights=[2, 2, 2, 1])
    >>> result = compare(None, events, 1, methods=["certificates", "hartmann"])
    >>> result
    Comparison(alphas=[1], methods=['certificates', 'hartmann'])
    >>> row = result.row("hartmann", "intra-cluster addition")
    >>> row.edits, row.flows, row.exact
    (1, 0.0, 1.0)
    """
    chosen, given = to_methods(methods), to_levels(alphas)
    limits = to_limits(chosen, sample, budget, stretches, checks)
    start, stream = Graph(graph, weight=weight), as_events(events)
    are_communities = are_for_communities(chosen)
    choice = stream_choice() if are_communities else FOR_CLUSTERS
    levels = tuple(sorted(stream_alphas(given, start, stream, choice), reverse=True))
    exact = DynamicCommunities if are_communities else DynamicClustering
    timeline = Timeline(start, stream, partial(exact, alpha=levels[0]))
    if not len(timeline):
        raise ValueError("there are no edits to compare the methods on")
    rows: list[Row] = []
    total = len(chosen) * len(timeline)
    with tqdm(total=total, unit=" edits", disable=None if progress else True, leave=False) as bar:
        for label, method in chosen.items():
            trial = _Trial(timeline, levels, limits[label])
            trial.run(method, bar)
            rows += trial.rows(label)
    return Comparison(levels, tuple(rows))


def to_levels(alphas: Alpha | Iterable[Alpha]) -> tuple[Alpha, ...]:
    """Checked and in order; "auto" stays as it is, and comes last."""
    several = alphas if isinstance(alphas, Iterable) and not isinstance(alphas, str) else [alphas]
    given = list(several)
    fixed = [alpha for alpha in given if not is_auto(alpha)]
    if len(fixed) == len(given):
        return tuple(to_alphas(fixed, to_alpha))
    return *(to_alphas(fixed, to_alpha) if fixed else ()), "auto"


def to_limits(
    methods: Mapping[str, object], sample: Sample, budget: Budget, stretches: int, checks: int
) -> dict[str, Limits]:
    require_count("stretches", stretches, 1)
    require_count("checks", checks, 0)
    samples, budgets = _by_method("sample", sample, methods), _by_method("budget", budget, methods)
    for count in samples.values():
        require_count("sample", count, 1)
    for seconds in budgets.values():
        if not (isinstance(seconds, numbers.Real) and 0 < float(seconds) < math.inf):
            raise ValueError(f"budget must be a positive number of seconds, not {seconds!r}")
    return {
        label: Limits(samples.get(label), budgets.get(label), stretches, checks)
        for label in methods
    }


def require_count(name: str, value: object, low: int) -> None:
    if not (isinstance(value, numbers.Integral) and int(value) >= low):
        raise ValueError(f"{name} must be a whole number from {low} up, not {value!r}")


def _by_method(name: str, given: Any, methods: Mapping[str, object]) -> dict[str, Any]:
    values = given if isinstance(given, Mapping) else dict.fromkeys(methods, given)
    for label in values.keys() - methods.keys():
        raise ValueError(f"the {name} is for {label!r}, which is not among {tuple(methods)}")
    return {label: value for label, value in values.items() if value is not None}


class _Trial:
    """One method's pass through the stream."""

    def __init__(self, timeline: Timeline, alphas: Sequence[Fraction], limits: Limits) -> None:
        self.timeline, self.alphas, self.limits = timeline, alphas, limits
        self.costs = np.zeros((len(timeline), 4))
        self.weights = np.zeros(len(timeline))  # how many edits each stands for; 0 if skipped
        self.scores: dict[int, tuple[float, float, float]] = {}  # exact, ARI exact, ARI truth
        self.limited_by = ""

    def run(self, method: str | Factory, bar: "tqdm[Any]") -> None:
        timeline, (sample, budget, stretches, checks) = self.timeline, self.limits
        start = partial(BuiltIn, method) if isinstance(method, str) else partial(PlugIn, method)
        n = len(timeline)
        sample = min(sample or n, n)
        stretches = min(stretches, sample)
        due = self.checkpoints()
        player, position, seconds_left = None, -1, budget or math.inf
        for part in range(stretches):
            low, high = part * n // stretches, (part + 1) * n // stretches
            count = min((part + 1) * sample // stretches - part * sample // stretches, high - low)
            first = low + (high - low - count) // 2
            if player is None or position != first:
                player = start(timeline.graph_before(first), self.alphas)
            if count < high - low:
                self.limited_by = self.limited_by or "sample"
            share, spent = seconds_left / (stretches - part), 0.0
            position = first
            while position < first + count:
                if position > first and spent >= share:
                    self.limited_by = "budget"
                    break
                cost = self.costs[position] = player.play(timeline, position)
                spent += cost[0]
                if position in due:
                    self.check(player, position)
                position += 1
                bar.update()
            seconds_left -= spent
            if checks and position - first < high - low:
                self.check(player, position - 1)
            self.weights[first:position] = (high - low) / (position - first)
            bar.update(high - low - (position - first))

    def checkpoints(self) -> set[int]:
        """Evenly spread over each kind of edit, up to its last."""
        due = set()
        for kind in range(len(KINDS)):
            indices = np.flatnonzero(self.timeline.kinds == kind).tolist()
            count = min(self.limits.checks, len(indices))
            due |= {indices[(i + 1) * len(indices) // count - 1] for i in range(count)}
        return due

    def check(self, player: BuiltIn | PlugIn, index: int) -> None:
        graph, found = player.result(self.timeline, index)
        exact = [
            afresh(graph, each) if isinstance(each, Communities) else cut_clustering(graph, alpha)
            for alpha, each in zip(self.alphas, found, strict=True)
        ]
        to_exact = np.mean(list(map(adjusted_rand_index, exact, found)))
        to_truth = math.nan
        if (truth := self.timeline.truth_after(index)) is not None:
            to_truth = max(adjusted_rand_index(*common_labels(truth, each)) for each in found)
        self.scores[index] = float(exact == list(found)), float(to_exact), to_truth

    def rows(self, label: str) -> list[Row]:
        kinds = self.timeline.kinds
        groups = {KINDS[kind]: kinds == kind for kind in np.unique(kinds)}
        groups[ALL] = np.ones(len(kinds), dtype=bool)
        return [self.row(label, kind, chosen) for kind, chosen in groups.items()]

    def row(self, label: str, kind: str, chosen: NDArray[np.bool_]) -> Row:
        weights = self.weights[chosen]
        scores = [score for index, score in self.scores.items() if chosen[index]]
        means: dict[str, Any] = {}
        if weights.any():
            costs = np.average(self.costs[chosen], axis=0, weights=weights)
            means |= zip(("seconds", "flows", "arc_scans", "moved"), costs.tolist(), strict=True)
        if scores:
            averages = np.mean(scores, axis=0).tolist()
            means |= zip(("exact", "ari_exact", "ari_truth"), averages, strict=True)
        return Row(
            method=label,
            kind=kind,
            edits=len(weights),
            measured=int(np.count_nonzero(weights)),
            limited_by=self.limited_by,
            checks=len(scores),
            **{name: value for name, value in means.items() if not math.isnan(value)},
        )
