import numpy as np
from numpy.typing import NDArray

from cutclust._utils.arrays import Int32Array, Int64Array
from cutclust.graph.csr import Csr

def agglomerate(
    csr: Csr, masses: Int64Array, patience: float = ..., leaves: Int32Array | None = ...
) -> tuple[Int32Array, NDArray[np.float64], int]: ...
