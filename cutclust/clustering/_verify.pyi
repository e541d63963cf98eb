import numpy as np
from numpy.typing import NDArray

from cutclust._utils.arrays import Int32Array, Int64Array
from cutclust.graph.csr import Csr

class Checker:
    def __init__(self, csr: Csr, scale: int, rooms: Int64Array) -> None: ...
    def first_failure(
        self,
        members: Int32Array,
        starts: Int64Array,
        labels: Int32Array,
        is_needed: NDArray[np.uint8],
        costs: Int64Array,
    ) -> int: ...
    def community(self, source: int) -> Int32Array: ...
