from collections.abc import Hashable, Sequence
from fractions import Fraction

from cutclust.clustering.dynamic._clusters import Clusters
from cutclust.clustering.dynamic._method import Method

class Keeper(Method):
    def __init__(self, names: Sequence[Hashable], min_core: int, resolution: Fraction) -> None: ...
    @property
    def cores(self) -> Clusters: ...
