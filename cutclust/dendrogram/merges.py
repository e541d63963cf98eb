"""`Dendrogram`: a binary tree of merges, and the ways to cut it."""

import itertools
import math
import numbers
import re
from collections.abc import Hashable, Iterable, Sequence
from functools import cached_property
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from cutclust import metrics
from cutclust._exact.scalars import Number, whole_number
from cutclust._names import Names
from cutclust._utils.arrays import Int32Array, frozen
from cutclust._utils.wording import counted
from cutclust.dendrogram import _linkage
from cutclust.forest import Forest, Nested, _passes
from cutclust.graph import Graph, GraphLike, as_graph, csr_of
from cutclust.graph.attributes import WeightName
from cutclust.graph.undirected import reordered, without_loops
from cutclust.partition import Partition, partition_of
from cutclust.saving import Savable, State, array, item, require

FloatArray: TypeAlias = NDArray[np.float64]

_BARE_NAME = re.compile(r"[A-Za-z0-9.-]+")  # not "_", which Newick reads as a blank


class Dendrogram(Nested, Savable, kind="Dendrogram"):
    """The n − 1 merges that join n named vertices into one cluster, lowest first.

    It comes from `paris` or `Hierarchy.to_dendrogram`, or from a linkage of your own. The scores
    in `cutclust.metrics` take it too, and give one value per straight cut: value i is that after
    i merges.

    Parameters
    ----------
    linkage : array of shape (n − 1, 4)
        In SciPy's format, with heights that never fall.
    names : iterable, optional
        The leaves; by default those of `graph`, or 0..n-1.
    graph : Graph, adjacency matrix or a graph of another library, optional
        Only `best` needs it.
    weight : str or None
        The edge attribute that holds the weights.

    Raises
    ------
    ValueError
        If the linkage is no tree, or its heights fall.

    Examples
    --------
    >>> tree = Dendrogram([[0, 1, 0.5, 2], [2, 3, 2.0, 3]], names="abc")
    >>> tree.cut(height=1).labels.tolist()
    [0, 0, 1]
    """

    _names: Names
    _linkage: FloatArray
    _graph: Graph | None

    def __init__(
        self,
        linkage: Any,
        *,
        names: Iterable[Hashable] | None = None,
        graph: GraphLike = None,
        weight: WeightName = "weight",
    ) -> None:
        self._linkage = _checked_linkage(linkage)
        self._graph = None if graph is None else as_graph(graph, weight)
        n = len(self._linkage) + 1
        if self._graph is None:
            self._names = Names.checked(names, n)
            return
        if self._graph.n_vertices != n:
            raise ValueError(f"the linkage has {n} leaves, the graph {self._graph.n_vertices}")
        self._names = csr_of(self._graph).names if names is None else Names.checked(names, n)
        self._graph = reordered(self._graph, self._names)

    @property
    def names(self) -> Sequence[Hashable]:
        """The vertices; leaf i of the linkage is ``names[i]``."""
        return self._names.sequence

    @property
    def n_vertices(self) -> int:
        """The number of leaves."""
        return len(self._names)

    @property
    def linkage(self) -> FloatArray:
        """A new array in SciPy's format: row i has the two nodes, height and size of node n + i."""
        return self._linkage.copy()  # SciPy's compiled code refuses a read-only array

    @property
    def heights(self) -> FloatArray:
        """The height of each merge. They never fall, and are infinite between components."""
        return self._linkage[:, 2]

    @property
    def resolutions(self) -> FloatArray:
        """1 / height. With Paris by degree, a merge raises modularity at resolutions below it."""
        with np.errstate(divide="ignore", over="ignore"):
            return 1 / self.heights

    def cut(self, n_clusters: int | None = None, *, height: Number | None = None) -> Partition:
        """Cut the tree straight across.

        Among merges of equal height, the later rows of the linkage are undone first.

        Parameters
        ----------
        n_clusters : int, optional
            Give exactly this many clusters.
        height : float, optional
            Instead, make all merges up to and at this height.

        Returns
        -------
        Partition

        Raises
        ------
        ValueError
            If `n_clusters` is not between 1 and the number of vertices.

        Examples
        --------
        >>> Dendrogram([[0, 1, 1, 2], [2, 3, 1, 2], [4, 5, 1, 4]]).cut(3).clusters()
        [{0, 1}, {2}, {3}]
        """
        if (n_clusters is None) == (height is None):
            raise TypeError("give either n_clusters or height=")
        if n_clusters is not None:
            return self._after(self.n_vertices - self._checked(n_clusters))
        if not isinstance(height, numbers.Number) or isinstance(height, bool | complex):
            raise TypeError(f"height must be a number, not {height!r}")
        if not float(height) >= 0:
            raise ValueError(f"height must be zero or more, not {height!r}")
        return self._after(int(self.heights.searchsorted(float(height), side="right")))

    def balanced_cut(self, n_clusters: int) -> Partition:
        """Split the cluster with the most vertices until there are `n_clusters`.

        Parameters
        ----------
        n_clusters : int

        Returns
        -------
        Partition

        Raises
        ------
        ValueError
            If `n_clusters` is not between 1 and the number of vertices.

        Examples
        --------
        >>> tree = Dendrogram([[0, 1, 1, 2], [2, 5, 2, 3], [3, 4, 3, 2], [6, 7, 4, 5]])
        >>> tree.cut(3).sizes.tolist(), tree.balanced_cut(3).sizes.tolist()
        ([3, 1, 1], [2, 1, 2])
        """
        n = self.n_vertices
        # A cluster is larger than its parts, so the splits are simply the largest merges.
        splits = np.argsort(self._linkage[:, 3], kind="stable")[n - self._checked(n_clusters) :]
        parent = self._forest.parent.copy()
        parent[self._linkage[splits, :2].astype(np.intp)] = -1
        return self._partition(_passes.tops(parent, n, len(parent)))

    def best_cuts(self, k: int = 1) -> list[Partition]:
        """The straight cuts at the clearest gaps between heights.

        The logarithms of the heights fall into k + 1 groups by optimal k-means. A merge counts as
        often as its smaller side has vertices, and an infinite height as twice the highest finite
        one. Each cut lies in the widest gap between the centres of two groups.

        Parameters
        ----------
        k : int
            How many cuts to give.

        Returns
        -------
        list of Partition
            The finest comes first. Equal heights stay together, so there are fewer if the tree has
            at most `k` distinct heights.

        Raises
        ------
        ValueError
            If `k` is below 1.

        Examples
        --------
        >>> tree = Dendrogram([[0, 1, 1, 2], [2, 3, 1.2, 2], [4, 5, 9, 4]])
        >>> [cut.clusters() for cut in tree.best_cuts(1)]
        [[{0, 1}, {2, 3}]]
        """
        k = whole_number(k, "k", 1)
        heights = self.heights
        starts = np.flatnonzero(heights[1:] != heights[:-1]) + 1
        if len(starts) > k:
            starts = np.append(0, starts)
            smaller = self._forest.sizes[self._linkage[:, :2].astype(np.intp)].min(axis=1)
            weights = np.add.reduceat(smaller, starts).astype(np.float64)
            starts = starts[_widest_gaps(_logarithms(heights[starts]), weights, k)]
        return [self._after(start) for start in starts.tolist()]

    def best(self, *, resolution: float = 1) -> Partition:
        """The straight cut of highest modularity; the finest, among equals.

        Parameters
        ----------
        resolution : float
            That of the modularity.

        Returns
        -------
        Partition

        Raises
        ------
        ValueError
            If the dendrogram was made without a graph.

        Examples
        --------
        >>> path = Graph.from_edges([(0, 1), (1, 2), (2, 3)])
        >>> Dendrogram([[0, 1, 1, 2], [2, 3, 1, 2], [4, 5, 2, 4]], graph=path).best().clusters()
        [{0, 1}, {2, 3}]
        """
        if self._graph is None:
            raise ValueError("modularity needs the graph; use Dendrogram(linkage, graph=...)")
        scores = metrics.modularity(without_loops(self._graph), self, resolution=resolution)
        return self._after(int(scores.argmax()))

    def to_newick(self) -> str:
        """The tree in Newick format. A branch below an infinite merge has no length.

        Returns
        -------
        str

        Examples
        --------
        >>> tree = Dendrogram([[0, 1, 0.5, 2], [2, 3, 2, 3]], names=["a", "it's", "c_d"])
        >>> print(tree.to_newick())
        ('c_d':2.0,(a:0.5,'it''s':0.5):1.5);
        """
        n = self.n_vertices
        children = self._linkage[:, :2].astype(np.intp).tolist()
        heights = [0.0] * n + self.heights.tolist()
        parts: list[str] = []
        pending: list[int | str] = [";", 2 * n - 2] if n else [";"]
        while pending:
            node = pending.pop()
            if isinstance(node, str):
                parts.append(node)
            elif node < n:
                name = str(self.names[node])
                is_bare = _BARE_NAME.fullmatch(name)
                parts.append(name if is_bare else "'" + name.replace("'", "''") + "'")
            else:
                parts.append("(")
                for child, end in zip(reversed(children[node - n]), "),", strict=True):
                    length = heights[node] - heights[child]
                    pending += f":{length!r}{end}" if math.isfinite(length) else end, child
        return "".join(parts)

    def __repr__(self) -> str:
        parts = [counted(self.n_vertices, "vertex", "vertices")]
        finite = self.heights[np.isfinite(self.heights)]
        if len(finite):
            parts.append(f"heights {finite[0]:.3g} to {finite[-1]:.3g}")
        if infinite := len(self.heights) - len(finite):
            parts.append(f"{counted(infinite, 'merge')} at infinity")
        return f"Dendrogram({', '.join(parts)})"

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Dendrogram):
            return NotImplemented
        same_names = tuple(self.names) == tuple(other.names)
        return same_names and np.array_equal(self._linkage, other._linkage)

    def __hash__(self) -> int:
        return hash(self._linkage[:, 3].tobytes())

    def _state(self) -> State:
        return {
            "names": self._names if self._graph is None else None,
            "graph": self._graph,
            "children": self._linkage[:, :2].astype(np.int32).ravel(),
            "heights": self.heights.copy(),
        }

    def _restore(self, state: State) -> None:
        self._graph = None if state.get("graph") is None else item(state, "graph", Graph)
        self._names = (
            item(state, "names", Names) if self._graph is None else csr_of(self._graph).names
        )
        n = self.n_vertices
        heights = array(state, "heights", np.float64, max(n - 1, 0))
        children = array(state, "children", np.int32, 2 * len(heights)).reshape(-1, 2)
        require(_fault_in(children, heights) is None, "children")
        sizes = _passes.subtree_sums(_parents(children, n), np.ones(n, dtype=np.int64))
        self._linkage = frozen(np.column_stack([children, heights, sizes[n:]]))

    @cached_property
    def _forest(self) -> Forest:  # type: ignore[override]
        n = self.n_vertices
        birth = np.append(np.zeros(n, dtype=np.int32), np.arange(1, n, dtype=np.int32))
        return Forest(self._names, _parents(self._linkage[:, :2], n), birth, max(n, 1))

    def _checked(self, n_clusters: int) -> int:
        if not 1 <= whole_number(n_clusters, "n_clusters") <= self.n_vertices:
            raise ValueError(
                f"the number of clusters must lie in 1..{self.n_vertices}, "
                f"the number of vertices, but is {n_clusters}"
            )
        return int(n_clusters)

    def _after(self, n_merges: int) -> Partition:
        return self._partition(self._forest.nodes_at(n_merges))

    def _partition(self, nodes: Int32Array) -> Partition:
        return partition_of(self._names, nodes, 2 * len(nodes))


def dendrogram_of(
    graph: Graph, parent: Int32Array, heights: FloatArray, leaves: Int32Array | None = None
) -> Dendrogram:
    """`heights` are those of the inner nodes; none is below that of a child.

    `leaves` gives the vertex of each of the first nodes, if that is not the one of its number.
    """
    roots = np.flatnonzero(parent < 0)
    if len(roots) > 1:
        sizes = _passes.subtree_sums(parent, np.ones(graph.n_vertices, dtype=np.int64))
        roots = roots[np.argsort(sizes[roots], kind="stable")]
    order = np.argsort(heights, kind="stable")
    result = Dendrogram.__new__(Dendrogram)
    result._names, result._graph = csr_of(graph).names, graph
    linkage = _linkage.linkage_of(parent, heights, order, roots)
    if leaves is not None:
        nodes = np.append(leaves, np.arange(len(leaves), 2 * len(leaves)))
        linkage[:, :2] = np.sort(nodes[linkage[:, :2].astype(np.intp)], axis=1)
    result._linkage = frozen(linkage)
    return result


def _logarithms(heights: FloatArray) -> FloatArray:
    """Of three or more distinct, rising heights. 0 and infinity lie a factor of two beyond."""
    with np.errstate(divide="ignore"):
        values = np.log2(heights)
    finite = values[np.isfinite(values)]
    return np.nan_to_num(values, neginf=finite[0] - 1, posinf=finite[-1] + 1)


def _widest_gaps(values: FloatArray, weights: FloatArray, count: int) -> list[int]:
    """Between each two neighbouring centres of k-means, the first value after the widest gap."""
    bounds = np.array([0, *_linkage.group_starts(values, weights, count), len(values)])
    starts = bounds[:-1]
    centres = np.add.reduceat(values * weights, starts) / np.add.reduceat(weights, starts)
    middles = np.clip(values.searchsorted(centres), starts, bounds[1:] - 1)
    gaps = np.diff(values)
    return [low + 1 + int(gaps[low:high].argmax()) for low, high in itertools.pairwise(middles)]


def _parents(children: NDArray[Any], n: int) -> Int32Array:
    parent = np.full(n + len(children), -1, dtype=np.int32)
    parent[children.astype(np.intp)] = np.arange(n, len(parent), dtype=np.int32)[:, None]
    return parent


def _fault_in(children: NDArray[Any], heights: FloatArray) -> str | None:
    """What keeps these merges from being a tree with heights that never fall."""
    made = np.arange(len(children))[:, None] + len(children) + 1
    known = (children >= 0) & (children < made) & (children == np.floor(children))
    for row, side in np.argwhere(~known)[:1]:
        return f"row {row} joins {children[row, side]:g}, which is no leaf and no earlier merge"
    for node in np.flatnonzero(np.bincount(children.astype(np.intp).ravel()) > 1)[:1]:
        return f"node {node} is joined more than once"
    for row in np.flatnonzero(~(heights >= 0))[:1]:
        return f"the height in row {row} is {heights[row]}, but must be zero or more"
    for row in np.flatnonzero(heights[1:] < heights[:-1])[:1]:
        return f"the height falls from {heights[row]} to {heights[row + 1]} in row {row + 1}"
    return None


def _checked_linkage(data: Any) -> FloatArray:
    try:
        linkage = np.asarray(data).astype(np.float64, order="C", casting="same_kind")
    except (TypeError, ValueError):
        raise ValueError("malformed linkage: it must be a table of real numbers") from None
    if linkage.shape == (0,):
        linkage = linkage.reshape(0, 4)
    if linkage.ndim != 2 or linkage.shape[1] != 4:
        raise ValueError(f"malformed linkage: its shape is {linkage.shape}, not (n - 1, 4)")
    if fault := _fault_in(linkage[:, :2], linkage[:, 2]):
        raise ValueError(f"malformed linkage: {fault}")
    n = len(linkage) + 1
    sizes = _passes.subtree_sums(_parents(linkage[:, :2], n), np.ones(n, dtype=np.int64))[n:]
    for row in np.flatnonzero(sizes != linkage[:, 3])[:1]:
        raise ValueError(
            f"malformed linkage: row {row} has {sizes[row]} leaves, not {linkage[row, 3]:g}"
        )
    return frozen(linkage)
