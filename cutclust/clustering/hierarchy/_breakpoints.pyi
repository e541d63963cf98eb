from collections.abc import Iterable

from cutclust._exact.rates import Rate
from cutclust._exact.weights import Int32Array, Int64Array, Weights
from cutclust.graph import Graph

def build(
    graph: Graph,
    weights: Weights | None,
    rates: Iterable[Rate],
    limits: tuple[int, bool] | None,
    n_threads: int,
) -> tuple[Int32Array, Int32Array, Int64Array, list[int], list[int]]: ...
