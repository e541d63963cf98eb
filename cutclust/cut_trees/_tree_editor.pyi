from collections.abc import Hashable

from cutclust._exact.tuning import Tuning
from cutclust._utils.arrays import Int32Array, Int64Array
from cutclust.cut_trees.change import TreeChange
from cutclust.editing._graph_editor import GraphEditor
from cutclust.graph.csr import Csr

class TreeEditor(GraphEditor[TreeChange]):
    def __init__(
        self,
        csr: Csr,
        tuning: Tuning,
        tree: tuple[Int32Array, Int64Array] | None = None,
        patience: int | None = None,
    ) -> None: ...
    def arrays(self) -> tuple[Int32Array, Int64Array]: ...
    def value(self, u: Hashable, v: Hashable) -> int: ...
    def side(self, u: Hashable, v: Hashable) -> list[Hashable]: ...
