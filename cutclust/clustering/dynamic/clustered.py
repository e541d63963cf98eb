"""What the dynamic results with lasting cluster ids share."""

from collections.abc import Callable, Hashable
from fractions import Fraction

import numpy as np

from cutclust._exact.alpha import Alpha, is_auto, to_alpha
from cutclust._exact.grid import Grid
from cutclust._exact.tuning import Tuning, retune
from cutclust.clustering.dynamic._cluster_editor import ClusterEditor
from cutclust.clustering.dynamic._method import Method
from cutclust.clustering.dynamic.change import Change
from cutclust.editing.editable import Editable
from cutclust.graph import Graph, csr_of
from cutclust.saving import State, array, item, items, require


class Clustered(Editable[Change]):
    """A graph under edit, with a partition at each of one or more values of α."""

    _editor: ClusterEditor

    def _auto_alpha(self, graph: Graph) -> Fraction:
        raise NotImplementedError

    def _restored_method(self, graph: Graph, state: State) -> Method:
        raise NotImplementedError

    def _resolve(self, alpha: Alpha, graph: Callable[[], Graph]) -> Fraction:
        if not is_auto(alpha):
            return to_alpha(alpha)
        present = graph()
        if not present.n_edges:
            raise ValueError(
                "alpha='auto' is picked from the present graph, which is empty of edges; "
                "give a number"
            )
        return self._auto_alpha(present)

    def _with_level(self, alpha: Fraction) -> tuple[Tuning, int]:
        """As `Tuning.with_level`. Weights that are no integers make way on a coarser grid."""
        tuning, size = self._editor.tuning, self._editor.size()
        try:
            return tuning.with_level(alpha, size)
        except OverflowError:
            if tuning.is_sharpened or tuning.grid == Grid(Fraction(1)):
                raise
        both = retune(tuning._replace(alphas=(*tuning.alphas, alpha)), None, size, size)
        self._editor.retune(both.without(len(tuning.alphas)))
        return self._editor.tuning.with_level(alpha, self._editor.size())

    def _result_state(self) -> State:
        ids = map(self._editor.ids, range(len(self._editor.tuning.alphas)))
        return {"levels": [{"ids": values, "next_id": next_id} for values, next_id in ids]}

    def _restored_editor(self, graph: Graph, tuning: Tuning, state: State) -> ClusterEditor:
        editor = ClusterEditor(csr_of(graph), tuning, self._restored_method(graph, state))
        for index, level in enumerate(items(state, "levels", dict, len(tuning.alphas))):
            next_id = item(level, "next_id", int)
            require(0 <= next_id < 2**62, "next_id")
            ids = array(level, "ids", np.int64, graph.n_vertices, 0, next_id)
            editor.set_ids(index, ids, next_id)
        return editor


class OneLevel(Clustered):
    @property
    def alpha(self) -> Fraction:
        """The exact α."""
        return self._editor.tuning.alphas[0]

    @property
    def n_clusters(self) -> int:
        """The number of clusters, in O(1)."""
        return self._editor.n_clusters(0)

    def cluster_of(self, vertex: Hashable) -> int:
        """The lasting id of the vertex's cluster, in O(1).

        Parameters
        ----------
        vertex : vertex

        Returns
        -------
        int

        Raises
        ------
        UnknownVertexError
            If a vertex is not in the graph.

        Examples
        --------
        >>> import cutclust as cc
        >>> live = cc.DynamicClustering(cc.Graph.from_edges([("a", "b", 3), ("b", "c", 1)]), 1)
        >>> live.cluster_of("a") == live.cluster_of("b")
        True
        """
        return self._editor.cluster_of(vertex, 0)

    def members(self, vertex: Hashable) -> set[Hashable]:
        """The vertices in the same cluster as `vertex`, at the cost of their number.

        Parameters
        ----------
        vertex : vertex

        Returns
        -------
        set

        Raises
        ------
        UnknownVertexError
            If a vertex is not in the graph.

        Examples
        --------
        >>> import cutclust as cc
        >>> live = cc.DynamicClustering(cc.Graph.from_edges([("a", "b", 3), ("b", "c", 1)]), 1)
        >>> sorted(live.members("a"))
        ['a', 'b']
        """
        return set(self._editor.members(vertex, 0))

    def set_alpha(self, alpha: Alpha) -> Change:
        """Change α. The ids follow the largest overlaps, as in an edit.

        Parameters
        ----------
        alpha : number, str or "auto"

        Returns
        -------
        Change

        Raises
        ------
        ValueError
            If α is negative or not finite.

        Examples
        --------
        >>> import cutclust as cc
        >>> live = cc.DynamicClustering(cc.Graph.from_edges([("a", "b", 3), ("b", "c", 1)]), 1)
        >>> live.set_alpha("1/2").merged
        {0: (0, 1)}
        """
        with self._editor:
            value = self._resolve(alpha, self.graph)
            if value == self.alpha:
                return self.apply([])
            tuning, index = self._with_level(value)
            return self._editor.replace_level(tuning.without(1 - index))

    def _restore(self, state: State) -> None:
        items(state, "alphas", Fraction, 1)
        super()._restore(state)


def alphas_of(live: Clustered) -> tuple[Fraction, ...]:
    """Descending."""
    return live._editor.tuning.alphas


def ids_of(live: Clustered, level: int) -> list[int]:
    """Each vertex's lasting id."""
    ids: list[int] = live._editor.ids(level)[0].tolist()
    return ids


def counts_of(live: Clustered) -> list[int]:
    """The number of clusters at each level."""
    with live._editor:
        return list(map(live._editor.n_clusters, range(len(alphas_of(live)))))
