from collections.abc import Callable, Hashable, Sequence
from typing import Any, Generic, TypeVar

import numpy as np
from numpy.typing import NDArray

from cutclust._exact.tuning import Tuning
from cutclust._utils.arrays import Int32Array, Int64Array
from cutclust.editing._accounts import Accounts
from cutclust.editing._slots import Slots

_Report = TypeVar("_Report", covariant=True)

class Outgrown(OverflowError): ...
class MissingWeightError(ValueError): ...

class Editor(Generic[_Report]):
    slots: Slots
    tuning: Tuning
    is_directed: bool
    accounts: Accounts | None
    def __enter__(self) -> None: ...
    def __exit__(self, *error: object) -> None: ...
    def __contains__(self, name: Hashable) -> bool: ...
    def apply_plain(
        self, rows: object, batch: bool, kinds: bytes | None = None
    ) -> _Report | None: ...
    def edit_plain(
        self, kind: int, u: Hashable, v: Hashable, weight: object, sign: int
    ) -> _Report | None: ...
    def slots_of(self, names: Any) -> Int32Array: ...
    def apply(
        self,
        names: Sequence[Hashable],
        kinds: NDArray[np.uint8],
        tails: Int32Array,
        heads: Int32Array,
        amounts: Int64Array,
        values: NDArray[np.float64] | None,
        batch: bool,
        tuning: Tuning,
        place: Callable[[int], str] | None,
        is_lenient: bool,
    ) -> _Report: ...
