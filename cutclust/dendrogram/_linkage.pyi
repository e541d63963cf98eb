from typing import Any

import numpy as np
from numpy.typing import NDArray

from cutclust._utils.arrays import Int32Array

def linkage_of(
    parent: Int32Array,
    heights: NDArray[np.float64],
    order: NDArray[np.intp],
    roots: NDArray[np.intp],
) -> NDArray[np.float64]: ...
def group_starts(
    values: NDArray[np.float64], weights: NDArray[Any], n_breaks: int
) -> list[int]: ...
