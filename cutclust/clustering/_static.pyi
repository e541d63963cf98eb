from cutclust._exact.rates import Rate
from cutclust._exact.weights import Int32Array, Int64Array, Weights
from cutclust.graph import Graph

def rooms_of(rate: Rate, weights: Weights | None) -> tuple[int, int, Int64Array | None]: ...
def cluster(
    graph: Graph,
    scale: int,
    room: int,
    rooms: Int64Array | None,
    patience: int | None = ...,
    n_threads: int = ...,
) -> tuple[Int32Array, int, int]: ...

class CommunityFinder:
    def __init__(self, graph: Graph) -> None: ...
    def find(
        self, graph: Graph, v: int, scale: int, room: int, rooms: Int64Array | None
    ) -> tuple[list[int], int]: ...
