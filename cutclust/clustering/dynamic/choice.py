"""What ``"auto"`` means for a whole stream of events."""

from collections.abc import Callable, Sequence
from fractions import Fraction

from cutclust._exact.alpha import Alpha, is_auto, to_alpha
from cutclust._exact.limits import DEGREE_LIMIT
from cutclust.clustering.dynamic.live import DynamicClustering
from cutclust.clustering.static import cut_clustering
from cutclust.events import Events
from cutclust.graph import Graph


def best_alpha(graph: Graph) -> Fraction:
    return cut_clustering(graph, "auto").alpha


def stream_alphas(
    given: Sequence[Alpha],
    graph: Graph | None,
    events: Events,
    choose: Callable[[Graph], Fraction] = best_alpha,
) -> list[Fraction]:
    """The given values, and last the one for "auto", if that is asked for and another."""
    fixed = [to_alpha(alpha) for alpha in given if not is_auto(alpha)]
    if len(fixed) == len(given):
        return fixed
    halfway = DynamicClustering(graph, DEGREE_LIMIT)  # only its graph is of use
    halfway.apply(events[: (len(events) + 1) // 2])
    if not halfway.n_edges:
        raise ValueError("the graph is empty halfway through, so alpha cannot be chosen; give one")
    chosen = choose(halfway.graph())
    return [*(alpha for alpha in fixed if alpha != chosen), chosen]
