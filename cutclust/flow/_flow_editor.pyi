import enum
from collections.abc import Hashable, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from cutclust._exact.weights import Int32Array, Int64Array
from cutclust.flow._solver import MaxFlow

class Kind(enum.IntEnum):
    ADD = 0
    ADD_VERTEX = 1
    REMOVE_VERTEX = 2
    EXPIRE = 3
    SET = 4
    REMOVE = 5

class Verdict(enum.IntEnum):
    ACCEPTED = 0
    UNKNOWN_VERTEX = 1
    UNKNOWN_EDGE = 2
    TOO_LITTLE = 3
    TOO_MUCH = 4
    TERMINAL = 5

class Refusal(Exception): ...

class Editor:
    tolerance: int
    def __init__(self, solver: MaxFlow, names: Sequence[Hashable], is_directed: bool) -> None: ...
    def adopt(self, solver: MaxFlow) -> None: ...
    @property
    def solver(self) -> MaxFlow: ...
    @property
    def n_slots(self) -> int: ...
    @property
    def slots(self) -> dict[Hashable, int]: ...
    @property
    def n_edges(self) -> int: ...
    def __enter__(self) -> None: ...
    def __exit__(self, kind: object, error: object, traceback: object) -> None: ...
    def slots_of(self, names: Any) -> Int32Array: ...
    def capacity(self, u: Hashable, v: Hashable) -> int: ...
    def on_source_side(self, name: Hashable) -> bool: ...
    def edit(self, kind: int, u: Hashable, v: Hashable, amount: int) -> int: ...
    def apply(
        self, kinds: NDArray[np.uint8], tails: Int32Array, heads: Int32Array, amounts: Int64Array
    ) -> int: ...
