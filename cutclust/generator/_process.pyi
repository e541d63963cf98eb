import numpy as np
from numpy.typing import NDArray

from cutclust._utils.arrays import Int32Array, Int64Array
from cutclust.generator.model import Model

class Process:
    n_names: int
    step: int
    def __init__(self, model: Model, bit_generator: np.random.BitGenerator) -> None: ...
    def advance(
        self, n_records: int, n_steps: int
    ) -> tuple[Int64Array, NDArray[np.uint8], Int32Array, Int32Array, Int64Array]: ...
    def plant(self, firsts: Int32Array, seconds: Int32Array) -> None: ...
    def labels(self) -> Int32Array: ...
