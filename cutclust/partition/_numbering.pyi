import numpy as np
from numpy.typing import NDArray

from cutclust._exact.weights import Int32Array

def number_parts(keys: Int32Array, n_keys: int) -> tuple[NDArray[np.intp], Int32Array]: ...
