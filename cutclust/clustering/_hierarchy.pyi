from collections.abc import Iterable

from cutclust._numbers import Int32Array, Int64Array, Weights
from cutclust._rates import Rate
from cutclust.graph import Graph

def build(
    graph: Graph,
    weights: Weights | None,
    rates: Iterable[Rate],
    limits: tuple[int, bool] | None,
    n_threads: int,
) -> tuple[Int32Array, Int32Array, Int64Array, list[int], list[int]]: ...
