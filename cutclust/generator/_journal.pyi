import enum

import numpy as np
from numpy.typing import NDArray

class Code(enum.IntEnum):
    ADD_VERTEX = 1
    REMOVE_VERTEX = 2
    ADD_EDGE = 3
    REMOVE_EDGE = 4
    SET_CLUSTER = 5
    SET_REFERENCE = 6

class ClusterCode(enum.IntEnum):
    MERGE = 1
    SPLIT = 2
    MERGE_DONE = 3
    SPLIT_DONE = 4

def first_fault(
    codes: NDArray[np.uint8], firsts: NDArray[np.int32], seconds: NDArray[np.int32]
) -> tuple[int, str] | None: ...
