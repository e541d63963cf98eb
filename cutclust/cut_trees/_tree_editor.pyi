from collections.abc import Hashable

from cutclust._exact.weights import Int32Array, Int64Array
from cutclust.cut_trees.change import TreeChange
from cutclust.editing._editor import Editor
from cutclust.editing.tuning import Tuning
from cutclust.graph import Graph

class TreeEngine(Editor[TreeChange]):
    n_builds: int
    def __init__(
        self,
        graph: Graph,
        tuning: Tuning,
        tree: tuple[Int32Array, Int64Array] | None = None,
        patience: int | None = None,
    ) -> None: ...
    def arrays(self) -> tuple[Int32Array, Int64Array]: ...
    def value(self, u: Hashable, v: Hashable) -> int: ...
    def side(self, u: Hashable, v: Hashable) -> list[Hashable]: ...
    def stored_entries(self) -> int: ...
