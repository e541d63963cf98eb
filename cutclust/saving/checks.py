"""Take values out of a saved state, and refuse those that do not fit."""

import operator
from collections.abc import Mapping
from fractions import Fraction
from typing import Any, TypeAlias, TypeVar

import numpy as np
from numpy.typing import NDArray

from cutclust._exact.limits import TOTAL_LIMIT
from cutclust._exact.units import Weights
from cutclust._utils.arrays import frozen

State: TypeAlias = dict[str, Any]
T = TypeVar("T")


def require(condition: object, key: str) -> None:
    if not condition:
        raise ValueError(f"the saved {key!r} is missing or does not fit the rest")


def item(state: Mapping[str, Any], key: str, kind: type[T]) -> T:
    value = state.get(key)
    require(isinstance(value, kind), key)
    return state[key]  # type: ignore[no-any-return]


def items(
    state: Mapping[str, Any], key: str, kind: type[T], length: int | None = None
) -> tuple[T, ...]:
    """A tuple or list whose members are all of one kind."""
    values: Any = state.get(key)
    require(isinstance(values, tuple | list) and length in (None, len(values)), key)
    require(all(isinstance(value, kind) for value in values), key)
    return tuple(values)


def array(
    state: Mapping[str, Any],
    key: str,
    dtype: type[np.generic],
    length: int | None = None,
    low: int | None = None,
    high: int | None = None,
) -> NDArray[Any]:
    """A flat, contiguous array with ``low <= value < high``. It may be read-only."""
    values = item(state, key, np.ndarray)
    require(values.ndim == 1 and length in (None, len(values)), key)
    require(np.can_cast(values.dtype, dtype, "equiv"), key)
    if values.size:
        require(low is None or values.min() >= low, key)
        require(high is None or values.max().item() < high, key)
    return np.ascontiguousarray(values, dtype=dtype)


def saved_alphas(state: Mapping[str, Any]) -> tuple[Fraction, ...]:
    """At least one, strictly falling, and none negative."""
    alphas = items(state, "alphas", Fraction)
    require(alphas and alphas[-1] >= 0 and all(map(operator.gt, alphas, alphas[1:])), "alphas")
    return alphas


def saved_weights(
    state: Mapping[str, Any], key: str, length: int, limit: int = TOTAL_LIMIT
) -> Weights:
    """What ``Weights._asdict`` gave: none is negative, and their sum cannot overflow."""
    saved = item(state, key, dict)
    units, resolution = (
        array(saved, "units", np.int64, length, 0),
        item(saved, "resolution", Fraction),
    )
    require(resolution > 0 and units.sum(dtype=np.float64) <= 1.000001 * limit, key)
    return Weights(frozen(units), resolution, item(saved, "rounded", bool))
