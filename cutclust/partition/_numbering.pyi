import numpy as np
from numpy.typing import NDArray

from cutclust._utils.arrays import Int32Array

def number_parts(keys: Int32Array, n_keys: int) -> tuple[NDArray[np.intp], Int32Array]: ...
