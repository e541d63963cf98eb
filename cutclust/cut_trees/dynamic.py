"""A Gomory–Hu tree that follows the edits of its graph."""

from collections.abc import Hashable
from typing import Any

from cutclust._exact.weights import Weights, frozen
from cutclust._names import Names
from cutclust.cut_trees._tree_editor import TreeEngine
from cutclust.cut_trees.change import TreeChange
from cutclust.cut_trees.gomory_hu import CutTree, cut_value
from cutclust.editing.editable import Editable
from cutclust.editing.tuning import Tuning, first_tuning
from cutclust.graph import Graph, GraphLike, as_graph
from cutclust.graph.foreign import WeightName
from cutclust.saving import State, require


class DynamicCutTree(Editable[TreeChange], kind="DynamicCutTree"):
    """A Gomory–Hu tree that is right after every edit, and keeps the cuts that are still minimum.

    It has the edit methods of `DynamicClustering`. Each returns a `TreeChange`.

    Parameters
    ----------
    graph : Graph, or whatever `Graph` accepts, optional
        It is copied. Without it the graph starts empty.
    weight : str or None
        The edge attribute that holds the weights. With None, every edge weighs 1.

    Examples
    --------
    >>> live = DynamicCutTree(Graph.from_edges([("a", "b"), ("b", "c")]))
    >>> live.add_edge("a", "c")
    TreeChange(0 removed, 0 added, 2 reweighted)
    >>> live.min_cut_value("a", "c")
    2
    """

    _engine: TreeEngine

    def __init__(self, graph: GraphLike = None, *, weight: WeightName = "weight") -> None:
        graph = Graph() if graph is None else as_graph(graph, weight)
        self._engine = TreeEngine(graph, first_tuning(graph))

    def min_cut_value(self, u: Hashable, v: Hashable, *, exact: bool = False) -> Any:
        """As `CutTree.min_cut_value`, at the cost of the tree path between the two."""
        with self._engine:
            return cut_value(self._engine.value(u, v), self._engine.tuning.grid.resolution, exact)

    def min_cut(self, u: Hashable, v: Hashable) -> set[Hashable]:
        """As `CutTree.min_cut`."""
        return set(self._engine.side(u, v))

    def tree(self) -> CutTree:
        """A snapshot. Vertices are in the order in which they came."""
        with self._engine:
            grid, (parents, units) = self._engine.tuning.grid, self._engine.arrays()
            weights = Weights(frozen(units), grid.resolution, bool(grid.noise))
            return CutTree._of(Names(self._engine.vertices()), parents, weights, self.stats)

    def _result_state(self) -> State:
        state = self.tree()._state()
        return {"parents": state["parents"], "weights": state["weights"]}

    def _restored_engine(self, graph: Graph, tuning: Tuning, state: State) -> TreeEngine:
        require(not any(tuning.alphas), "alphas")
        tree = CutTree.__new__(CutTree)
        tree._restore(state | {"names": graph._names})
        if tree._weights.resolution != graph.resolution or not tree._is_cut_tree_of(graph):
            raise ValueError("the saved tree is not a cut tree of the saved graph")
        return TreeEngine(graph, tuning, (tree._parents, tree._weights.units))

    def __repr__(self) -> str:
        return f"DynamicCutTree({self._summary()})"
