from fractions import Fraction

import numpy as np
from numpy.typing import NDArray

from cutclust._utils.arrays import Int32Array, Int64Array
from cutclust.graph.csr import Csr

class Grower:
    def __init__(self, csr: Csr, keys: NDArray[np.uint64], resolution: Fraction) -> None: ...
    def grow(
        self, clusters: Int32Array, is_core: NDArray[np.bool_]
    ) -> tuple[Int32Array, Int64Array, int]: ...
