from cutclust._exact.rates import Rate
from cutclust._exact.units import Weights
from cutclust._utils.arrays import Int32Array, Int64Array
from cutclust.graph.csr import Csr

def rooms_of(rate: Rate, weights: Weights | None) -> tuple[int, int, Int64Array | None]: ...
def cluster(
    csr: Csr,
    scale: int,
    room: int,
    rooms: Int64Array | None,
    patience: int | None = ...,
    n_threads: int = ...,
) -> tuple[Int32Array, int, int]: ...

class CommunityFinder:
    def __init__(self, csr: Csr) -> None: ...
    def find(
        self, csr: Csr, v: int, scale: int, room: int, rooms: Int64Array | None
    ) -> tuple[list[int], int]: ...
