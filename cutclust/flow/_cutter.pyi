import numpy as np
from numpy.typing import NDArray

from cutclust.flow._trees import Trees

class Cutter(Trees):
    tree_patience: int
    branch_patience: int
    last_stage: int
    def find_value(self) -> int | None: ...
    def source_side(self) -> NDArray[np.bool_]: ...
