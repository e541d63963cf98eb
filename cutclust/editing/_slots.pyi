from collections.abc import Hashable
from typing import Any

from cutclust._utils.arrays import Int32Array

class Slots:
    by_name: dict[Hashable, int]
    names: list[Hashable]
    def claim_all(self, names: Any) -> Int32Array: ...
