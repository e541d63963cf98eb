"""A Gomory–Hu tree that follows the edits of its graph."""

from collections.abc import Hashable
from typing import Any

from cutclust._exact.tuning import Tuning
from cutclust._names import Names
from cutclust._utils.arrays import frozen
from cutclust.cut_trees._tree_editor import TreeEditor
from cutclust.cut_trees.change import TreeChange
from cutclust.cut_trees.gomory_hu import CutTree, cut_tree_of, cut_value, saved_tree_of
from cutclust.editing.editable import Editable
from cutclust.editing.tuning import first_tuning
from cutclust.graph import Graph, GraphLike, as_graph, csr_of
from cutclust.graph.attributes import WeightName
from cutclust.saving import State, require
from cutclust.saving.savable import state_of


class DynamicCutTree(Editable[TreeChange], kind="DynamicCutTree"):
    """A Gomory–Hu tree that is right after every edit, and keeps the cuts that are still minimum.

    It has the edit methods of `DynamicClustering`. Each returns a `TreeChange`.

    Parameters
    ----------
    graph : Graph, or whatever `Graph` accepts, optional
        It is copied. Without it the graph starts empty.
    weight : str or None
        The edge attribute that holds the weights. With None, every edge weighs 1.

    Raises
    ------
    ValueError
        If a weight is negative or not finite.
    OverflowError
        If the weights are too large for exact arithmetic.

    Examples
    --------
    >>> live = DynamicCutTree(Graph.from_edges([("a", "b"), ("b", "c")]))
    >>> live.add_edge("a", "c")
    TreeChange(0 removed, 0 added, 2 reweighted)
    >>> live.min_cut_value("a", "c")
    2
    """

    _editor: TreeEditor

    def __init__(self, graph: GraphLike = None, *, weight: WeightName = "weight") -> None:
        graph = Graph() if graph is None else as_graph(graph, weight)
        self._editor = TreeEditor(csr_of(graph), first_tuning(graph))

    def min_cut_value(self, u: Hashable, v: Hashable, *, exact: bool = False) -> Any:
        """As `CutTree.min_cut_value`, at the cost of the tree path between the two.

        Parameters
        ----------
        u, v : vertex
        exact : bool
            Give a `Fraction`, and no float, if the value is not whole.

        Returns
        -------
        int, float or Fraction

        Raises
        ------
        UnknownVertexError
            If a vertex is not in the graph.
        ValueError
            If the two are the same vertex.

        Examples
        --------
        >>> import cutclust as cc
        >>> path = cc.Graph.from_edges([("a", "b", 3), ("b", "c", 1), ("c", "d", 3)])
        >>> cc.DynamicCutTree(path).min_cut_value("a", "d")
        1
        """
        with self._editor:
            return cut_value(self._editor.value(u, v), self._editor.tuning.grid.resolution, exact)

    def min_cut(self, u: Hashable, v: Hashable) -> set[Hashable]:
        """One side of a minimum cut between two vertices.

        Parameters
        ----------
        u, v : vertex

        Returns
        -------
        set
            The side of `u`.

        Raises
        ------
        UnknownVertexError
            If a vertex is not in the graph.
        ValueError
            If the two are the same vertex.

        Examples
        --------
        >>> import cutclust as cc
        >>> path = cc.Graph.from_edges([("a", "b", 3), ("b", "c", 1), ("c", "d", 3)])
        >>> sorted(cc.DynamicCutTree(path).min_cut("a", "d"))
        ['a', 'b']
        """
        return set(self._editor.side(u, v))

    def tree(self) -> CutTree:
        """A snapshot. Vertices are in the order in which they came.

        Returns
        -------
        CutTree

        Examples
        --------
        >>> import cutclust as cc
        >>> path = cc.Graph.from_edges([("a", "b", 3), ("b", "c", 1), ("c", "d", 3)])
        >>> cc.DynamicCutTree(path).tree()
        CutTree(4 vertices, 3 edges, total weight 7)
        """
        with self._editor:
            grid, (parents, units) = self._editor.tuning.grid, self._editor.arrays()
            weights = grid.holding(frozen(units))
            return cut_tree_of(Names(self._editor.vertices()), parents, weights, self.stats)

    def _result_state(self) -> State:
        state = state_of(self.tree())
        return {"parents": state["parents"], "weights": state["weights"]}

    def _restored_editor(self, graph: Graph, tuning: Tuning, state: State) -> TreeEditor:
        require(not any(tuning.alphas), "alphas")
        return TreeEditor(csr_of(graph), tuning, saved_tree_of(state, graph))

    def __repr__(self) -> str:
        return f"DynamicCutTree({self._summary()})"
