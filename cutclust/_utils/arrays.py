"""The types of the arrays that the kernels take, and small steps on such arrays."""

from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

Int32Array: TypeAlias = NDArray[np.int32]
Int64Array: TypeAlias = NDArray[np.int64]


def frozen(array: NDArray[Any]) -> NDArray[Any]:
    """Make `array` read-only, and return it."""
    array.flags.writeable = False
    return array


def pair_keys(tails: Int32Array, heads: Int32Array) -> Int64Array:
    """One number for each pair, in the order of the tails and then of the heads."""
    return tails.astype(np.int64) << 32 | heads


def whole_as_integers(values: Any) -> Any:
    """An array of floats that are all exact integers becomes one of integers. All else stays."""
    is_float = isinstance(values, np.ndarray) and values.dtype.kind == "f"
    if is_float and (np.abs(values) < 2.0**53).all() and (values % 1 == 0).all():
        return values.astype(np.int64)
    return values
