"""What it takes for an object to be saved and pickled: a plain state, and checks on its way back.

A class derives from ``Savable, kind="Name"`` and defines `_state` and `_restore`. The kind and the
keys of the state are a stored format (``docs/saving.md``), which every later release must open.
A state holds None, bool, int, float, str, bytes, `Fraction`, `Stats`, `Names`, arrays of numbers,
other Savables, and tuples, lists and dicts of these.

`_restore` runs on a bare instance and trusts nothing: it takes each item through `item`, `items` or
`array`, and raises ValueError before compiled code could read something that does not fit.
"""

import operator
from collections.abc import Mapping
from fractions import Fraction
from typing import Any, ClassVar, TypeAlias, TypeVar

import numpy as np
from numpy.typing import NDArray

from cutclust._exact.weights import TOTAL_LIMIT, Weights, frozen
from cutclust._utils.files import PathLike
from cutclust.saving import archive

State: TypeAlias = dict[str, Any]
T = TypeVar("T")

_CLASSES: dict[str, type["Savable"]] = {}


class Savable:
    __slots__ = ()
    _kind: ClassVar[str]

    def __init_subclass__(cls, kind: str | None = None, **options: Any) -> None:
        super().__init_subclass__(**options)
        if kind is not None:
            cls._kind, _CLASSES[kind] = kind, cls

    def _state(self) -> State:
        raise NotImplementedError

    def _restore(self, state: State) -> None:
        raise NotImplementedError

    def save(self, path: PathLike) -> None:
        """Write this object to an ``.npz`` file that `cutclust.load` opens, whole or not at all."""
        archive.write(path, self)

    def __reduce__(self) -> tuple[Any, ...]:
        if _CLASSES[self._kind] is type(self):
            return restore, (self._kind, self._state(), archive.VERSION)
        own = {key: value for key, value in vars(self).items() if not key.startswith("_")}
        return restore, (type(self), self._state(), archive.VERSION), own


def restore(kind: str | type[Savable], state: State, version: int) -> Any:
    """The object with this state."""
    archive.check_version(version)
    cls = _CLASSES.get(kind) if isinstance(kind, str) else kind
    if cls is None:
        raise ValueError(f"it holds an unknown kind of object, {kind!r}")
    result = cls.__new__(cls)
    result._restore(state)
    return result


restore.__module__ = "cutclust.saving"  # the name in every pickle, wherever this file goes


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
