from collections.abc import Callable, Hashable, Sequence
from typing import Generic, TypeVar

import numpy as np
from numpy.typing import NDArray

from cutclust._exact.weights import Int32Array, Int64Array
from cutclust.editing.tuning import Tuning
from cutclust.stats import Stats

_Report = TypeVar("_Report", covariant=True)

class Outgrown(OverflowError): ...

class Editor(Generic[_Report]):
    tuning: Tuning
    stats: Stats
    def __enter__(self) -> None: ...
    def __exit__(self, *error: object) -> None: ...
    def edit_whole(
        self, kind: int, u: Hashable, v: Hashable, weight: object, sign: int
    ) -> _Report | None: ...
    def edit(self, kind: int, u: Hashable, v: Hashable, amount: int) -> _Report: ...
    def apply(
        self,
        names: Sequence[Hashable],
        kinds: NDArray[np.uint8],
        tails: Int32Array,
        heads: Int32Array,
        amounts: Int64Array,
        batch: bool,
        tuning: Tuning,
        convert: Callable[[Int64Array], Int64Array],
        place: Callable[[int], str],
    ) -> _Report: ...
    def vertices(self) -> list[Hashable]: ...
    def edges(self) -> tuple[Int32Array, Int32Array, Int64Array]: ...
    def weight(self, u: Hashable, v: Hashable) -> int: ...
    def __contains__(self, name: Hashable) -> bool: ...
    def counts(self) -> tuple[int, int]: ...
    def weight_bounds(self) -> tuple[int, int]: ...
