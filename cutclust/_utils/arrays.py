"""The types of the arrays that the kernels take, and read-only arrays."""

from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

Int32Array: TypeAlias = NDArray[np.int32]
Int64Array: TypeAlias = NDArray[np.int64]


def frozen(array: NDArray[Any]) -> NDArray[Any]:
    """Make `array` read-only, and return it."""
    array.flags.writeable = False
    return array
