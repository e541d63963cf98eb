import numpy as np
from numpy.typing import NDArray

from cutclust._exact.weights import Int32Array, Int64Array
from cutclust.graph import Graph

def agglomerate(
    graph: Graph, masses: Int64Array, patience: float = ...
) -> tuple[Int32Array, NDArray[np.float64], int]: ...
