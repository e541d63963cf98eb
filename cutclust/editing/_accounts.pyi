import numpy as np
from numpy.typing import NDArray

from cutclust._exact.grid import Grid
from cutclust._utils.arrays import Int32Array, Int64Array

class Accounts:
    def __init__(self, grid: Grid, is_directed: bool) -> None: ...
    def table(
        self, tails: Int32Array, heads: Int32Array, units: Int64Array
    ) -> NDArray[np.float64]: ...
    def first_tiny(self, values: NDArray[np.float64]) -> int: ...
    def open(
        self, tails: Int32Array, heads: Int32Array, rows: NDArray[np.float64]
    ) -> Int64Array: ...
