from collections.abc import Hashable, Sequence

import numpy as np
from numpy.typing import NDArray

def name_keys(names: Sequence[Hashable]) -> NDArray[np.uint64]: ...
