from collections.abc import Iterable

from cutclust._exact.rates import Rate
from cutclust._exact.units import Weights
from cutclust._utils.arrays import Int32Array, Int64Array
from cutclust.graph.csr import Csr

def build(
    csr: Csr,
    weights: Weights | None,
    rates: Iterable[Rate],
    limits: tuple[int, bool] | None,
    n_threads: int,
) -> tuple[Int32Array, Int32Array, Int64Array, list[int], list[int]]: ...
