"""What ``"auto"`` means for a whole stream of events."""

from collections.abc import Callable, Sequence
from fractions import Fraction
from itertools import pairwise
from statistics import median_low
from typing import NamedTuple

from cutclust._exact.alpha import Alpha, is_auto, to_alpha
from cutclust._exact.limits import DEGREE_LIMIT
from cutclust.clustering.dynamic.live import DynamicClustering
from cutclust.clustering.static import cut_clustering
from cutclust.events import Events
from cutclust.events.sequence import lenient
from cutclust.graph import Graph


class Choice(NamedTuple):
    """The median of `alpha_of` on the graphs at evenly spread moments of the stream."""

    alpha_of: Callable[[Graph], Fraction]
    n_moments: int


FOR_CLUSTERS = Choice(lambda graph: cut_clustering(graph, "auto").alpha, 1)


def stream_alphas(
    given: Sequence[Alpha], graph: Graph | None, events: Events, choice: Choice
) -> list[Fraction]:
    """The given values, and last the one for "auto", if that is asked for and another."""
    fixed = [to_alpha(alpha) for alpha in given if not is_auto(alpha)]
    if len(fixed) == len(given):
        return fixed
    events = lenient(events)  # the run will refuse
    live, candidates = DynamicClustering(graph, DEGREE_LIMIT), []  # only its graph is of use
    parts = choice.n_moments + 1
    for start, stop in pairwise(-(-len(events) * i // parts) for i in range(parts)):
        live.apply(events[start:stop])
        if live.n_edges:
            candidates.append(choice.alpha_of(live.graph()))
    if not candidates:
        raise ValueError("the graph is empty halfway through, so alpha cannot be chosen; give one")
    chosen = median_low(candidates)
    return [*(alpha for alpha in fixed if alpha != chosen), chosen]
