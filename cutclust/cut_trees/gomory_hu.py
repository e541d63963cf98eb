"""A Gomory–Hu tree as a result, and the function that builds one."""

from collections.abc import Hashable, Iterable, Iterator, Sequence
from fractions import Fraction
from typing import Any

import numpy as np
import scipy.sparse
from numpy.typing import NDArray

from cutclust._exact.limits import DEGREE_LIMIT, TOTAL_LIMIT
from cutclust._exact.rounding import steps_to_reach
from cutclust._exact.scalars import Number, plain
from cutclust._exact.units import Weights
from cutclust._exact.weights import to_weight
from cutclust._names import Names, UnknownVertexError, as_list
from cutclust._utils.arrays import Int32Array, Int64Array, frozen
from cutclust._utils.wording import counted
from cutclust.cut_trees._build import build
from cutclust.cut_trees._gusfield import gusfield_parents
from cutclust.cut_trees._index import Index
from cutclust.graph import Graph, GraphLike, as_graph, csr_of, graph_from_units
from cutclust.graph.attributes import WeightName
from cutclust.partition import Partition, partition_of
from cutclust.saving import Savable, State, array, item, require
from cutclust.saving.checks import saved_weights
from cutclust.stats import Stats


class CutTree(Savable, kind="CutTree"):
    """A Gomory–Hu tree, as `cut_tree` returns it; one tree per component of the graph.

    Removing a tree edge leaves the two sides of a minimum cut between its ends, and its weight is
    that cut's. For any other pair, the lightest edge on the path between them does the same.

    Examples
    --------
    >>> import cutclust as cc
    >>> path = cc.Graph.from_edges([("a", "b", 3), ("b", "c", 1), ("c", "d", 3)])
    >>> cc.cut_tree(path)
    CutTree(4 vertices, 3 edges, total weight 7)
    """

    _names: Names
    _parents: Int32Array  # -1 for a root
    _weights: Weights  # of the edge to the parent; 0 for a root
    _stats: Stats
    _index: Index

    def __init__(self) -> None:
        raise TypeError("a CutTree comes from cut_tree() or DynamicCutTree.tree()")

    def _set(self, names: Names, parents: Int32Array, weights: Weights, stats: Stats) -> None:
        self._names, self._parents, self._weights = names, frozen(parents), weights
        self._stats = stats
        self._index = Index(parents, weights.units)

    @property
    def names(self) -> Sequence[Hashable]:
        """The vertices."""
        return self._names.sequence

    @property
    def n_vertices(self) -> int:
        """The number of vertices."""
        return len(self._names)

    @property
    def n_edges(self) -> int:
        """The number of tree edges: the vertices less the components."""
        return int(np.count_nonzero(self._weights.units))

    @property
    def total_weight(self) -> int | float:
        """The sum of the tree's weights, which is the same for every cut tree of the graph."""
        return plain(int(self._weights.units.sum()) * self._weights.resolution)

    @property
    def stats(self) -> Stats:
        """The work that it took."""
        return self._stats

    def min_cut_value(self, u: Hashable, v: Hashable, *, exact: bool = False) -> Any:
        """The weight of a minimum cut between two vertices, in O(log n).

        Parameters
        ----------
        u, v : vertex
        exact : bool
            Give a `Fraction`, and no float, if the value is not whole.

        Returns
        -------
        int, float or Fraction
            0 for vertices of different components.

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
        >>> cc.cut_tree(path).min_cut_value("a", "d")
        1
        """
        return cut_value(self._index.value(*self._pair(u, v)), self._weights.resolution, exact)

    def min_cut_values(self, us: Iterable[Hashable], vs: Iterable[Hashable]) -> NDArray[Any]:
        """`min_cut_value` for many pairs at once.

        Parameters
        ----------
        us, vs : sequences or arrays of vertices
            Pair i is ``us[i]`` and ``vs[i]``.

        Returns
        -------
        array of integers or floats

        Raises
        ------
        UnknownVertexError
            If a vertex is not in the graph.
        ValueError
            If the lengths differ, or a pair is one vertex twice.

        Examples
        --------
        >>> import cutclust as cc
        >>> path = cc.Graph.from_edges([("a", "b", 3), ("b", "c", 1), ("c", "d", 3)])
        >>> cc.cut_tree(path).min_cut_values(["a", "a"], ["b", "d"]).tolist()
        [3, 1]
        """
        firsts, seconds = self._numbers(us), self._numbers(vs)
        if len(firsts) != len(seconds):
            raise ValueError(f"{len(firsts)} vertices cannot be paired with {len(seconds)}")
        for position in np.flatnonzero(firsts == seconds)[:1]:
            raise same_vertex(self.names[firsts[position]])
        return Weights(self._index.values(firsts, seconds), self._weights.resolution).values()

    def min_cut(self, u: Hashable, v: Hashable) -> set[Hashable]:
        """One side of a minimum cut between two vertices.

        Parameters
        ----------
        u, v : vertex

        Returns
        -------
        set
            The side of `u`. It never leaves the component of `u`.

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
        >>> sorted(cc.cut_tree(path).min_cut("a", "d"))
        ['a', 'b']
        """
        return set(self._names.take(self._index.side(*self._pair(u, v))))

    def global_min_cut(self) -> tuple[int | float, set[Hashable]]:
        """A lightest cut of the whole graph, in O(n).

        Returns
        -------
        value : int or float
            0 if the graph is disconnected.
        side : set
            The smaller one.

        Raises
        ------
        ValueError
            If the graph has fewer than two vertices.

        Examples
        --------
        >>> import cutclust as cc
        >>> cc.cut_tree([[0, 5, 0], [5, 0, 2], [0, 2, 0]]).global_min_cut()
        (2, {2})
        """
        if self.n_vertices < 2:
            raise ValueError("a graph needs two vertices to have a cut")
        if self.n_edges < self.n_vertices - 1:
            components = self._index.tops(1)
            sizes = np.bincount(components)[components]
            side = np.flatnonzero(components == components[sizes.argmin()])
            return 0, set(self._names.take(side))
        lower = self._lower_ends()
        u = int(lower[self._weights.units[lower].argmin()])
        v = int(self._parents[u])
        smaller = min(self._index.side(u, v), self._index.side(v, u), key=len)
        value = plain(self._index.value(u, v) * self._weights.resolution)
        return value, set(self._names.take(smaller))

    def edge_connected_classes(self, k: Number) -> Partition:
        """The classes of vertices that no cut lighter than `k` divides.

        The paths that join a class may leave it, so a class need not be connected by itself.

        Parameters
        ----------
        k : number

        Returns
        -------
        Partition

        Raises
        ------
        ValueError
            If `k` is negative or not finite.

        Examples
        --------
        >>> import cutclust as cc
        >>> path = cc.Graph.from_edges([("a", "b", 3), ("b", "c", 1), ("c", "d", 3)])
        >>> cc.cut_tree(path).edge_connected_classes(2).labels.tolist()
        [0, 0, 1, 1]
        """
        least = steps_to_reach(to_weight(k, "k"), self._weights.resolution)
        if least:
            tops = self._index.tops(min(least, DEGREE_LIMIT + 1))
        else:
            tops = np.zeros(self.n_vertices, dtype=np.int32)
        return partition_of(self._names, tops, self.n_vertices)

    def edges(self) -> Iterator[tuple[Hashable, Hashable, int | Fraction]]:
        """Each tree edge once.

        Returns
        -------
        iterator of (u, v, weight)
            The weights are exact.

        Examples
        --------
        >>> import cutclust as cc
        >>> path = cc.Graph.from_edges([("a", "b", 3), ("b", "c", 1), ("c", "d", 3)])
        >>> sorted(weight for u, v, weight in cc.cut_tree(path).edges())
        [1, 3, 3]
        """
        lower, (units, resolution, _) = self._lower_ends(), self._weights
        weights = (cut_value(unit, resolution, True) for unit in units[lower].tolist())
        ends = self._names.take(lower), self._names.take(self._parents[lower])
        return zip(*ends, weights, strict=True)

    def to_graph(self) -> Graph:
        """The tree as a graph, with the same vertices and exact weights.

        Returns
        -------
        Graph

        Examples
        --------
        >>> import cutclust as cc
        >>> path = cc.Graph.from_edges([("a", "b", 3), ("b", "c", 1), ("c", "d", 3)])
        >>> cc.cut_tree(path).to_graph()
        Graph(4 vertices, 3 edges)
        """
        lower = self._lower_ends()
        weights = self._weights._replace(units=self._weights.units[lower])
        return graph_from_units(self._names, lower, self._parents[lower], weights)

    def to_scipy(self) -> Any:
        """The tree's symmetric adjacency matrix.

        Returns
        -------
        scipy.sparse.csr_array
            A new one, of integers or floats.

        Examples
        --------
        >>> import cutclust as cc
        >>> cc.cut_tree([[0, 5], [5, 0]]).to_scipy().toarray().tolist()
        [[0, 5], [5, 0]]
        """
        lower = self._lower_ends()
        upper = self._parents[lower]
        ends = np.concatenate([lower, upper]), np.concatenate([upper, lower])
        values = np.tile(self._weights.values()[lower], 2)
        return scipy.sparse.csr_array((values, ends), shape=(self.n_vertices,) * 2)

    def _lower_ends(self) -> Int32Array:
        return np.flatnonzero(self._weights.units).astype(np.int32)

    def _pair(self, u: Hashable, v: Hashable) -> tuple[int, int]:
        pair = self._names.number(u), self._names.number(v)
        if pair[0] == pair[1]:
            raise same_vertex(u)
        return pair

    def _numbers(self, vertices: Iterable[Hashable]) -> Int32Array:
        if isinstance(vertices, np.ndarray) and vertices.ndim != 1:
            raise ValueError(f"vertices must be one-dimensional, not of shape {vertices.shape}")
        names = self.names
        is_integers = isinstance(vertices, np.ndarray) and vertices.dtype.kind == "i"
        if is_integers and isinstance(names, range) and names.step == 1:
            given = np.asarray(vertices, dtype=np.int64)
            for stranger in given[(given < names.start) | (given >= names.stop)][:1].tolist():
                raise UnknownVertexError(stranger)
            return (given - names.start).astype(np.int32)
        return np.fromiter(map(self._names.number, as_list(vertices)), dtype=np.int32)

    def _state(self) -> State:
        return {
            "names": self._names,
            "parents": self._parents,
            "weights": self._weights._asdict(),
            "stats": self._stats,
        }

    def _restore(self, state: State) -> None:
        names = item(state, "names", Names)
        parents = array(state, "parents", np.int32, len(names), -1, len(names))
        weights = saved_weights(state, "weights", len(names), 2 * TOTAL_LIMIT)
        require(np.array_equal(parents < 0, weights.units == 0), "weights")
        require(weights.units.max(initial=0) <= DEGREE_LIMIT, "weights")
        self._set(names, parents, weights, item(state, "stats", Stats))

    def __repr__(self) -> str:
        vertices = counted(self.n_vertices, "vertex", "vertices")
        edges = counted(self.n_edges, "edge")
        return f"CutTree({vertices}, {edges}, total weight {self.total_weight:,})"


def cut_tree(graph: GraphLike, *, weight: WeightName = "weight") -> CutTree:
    """Build a Gomory–Hu tree, which holds a minimum cut for every pair of vertices.

    Parameters
    ----------
    graph : Graph, or whatever `Graph` accepts
        Undirected; it may be weighted and disconnected.
    weight : str or None
        The edge attribute that holds the weights. With None, every edge weighs 1.

    Returns
    -------
    CutTree

    Raises
    ------
    ValueError
        If a weight is negative or not finite.
    OverflowError
        If the weights are too large for exact arithmetic.

    Examples
    --------
    >>> tree = cut_tree(Graph.from_edges([("a", "b", 3), ("b", "c", 1), ("a", "c", 1)]))
    >>> tree.min_cut_value("a", "b"), tree.min_cut("c", "a")
    (4, {'c'})
    """
    csr = csr_of(as_graph(graph, weight))
    parents, units, flows, arc_scans = build(csr)
    return cut_tree_of(csr.names, parents, csr.grid.holding(frozen(units)), Stats(flows, arc_scans))


def cut_tree_of(names: Names, parents: Int32Array, weights: Weights, stats: Stats) -> CutTree:
    tree = CutTree.__new__(CutTree)
    tree._set(names, parents, weights, stats)
    return tree


def gusfield_tree(graph: Graph) -> tuple[Int32Array, Int64Array]:
    """For each vertex but the first, its parent in NetworkX's tree and the weight to it."""
    index = cut_tree(graph)._index
    parents = gusfield_parents(csr_of(graph), index)[1:]
    return parents, index.values(np.arange(1, graph.n_vertices, dtype=np.int32), parents)


def is_cut_tree(tree: CutTree, graph: Graph) -> bool:
    """Whether each edge weighs as much as its cut, and as a minimum cut between its ends."""
    tails, heads, weights = csr_of(graph).edge_arrays()
    lower = tree._lower_ends()
    return tree._index.has_cuts_of(tails, heads, weights.units) and np.array_equal(
        cut_tree(graph)._index.values(lower, tree._parents[lower]), tree._weights.units[lower]
    )


def saved_tree_of(state: State, graph: Graph) -> tuple[Int32Array, Int64Array]:
    """The saved parents and weights, once they have proved to be a cut tree of `graph`."""
    tree = CutTree.__new__(CutTree)
    tree._restore(state | {"names": csr_of(graph).names})
    if tree._weights.resolution != graph.resolution or not is_cut_tree(tree, graph):
        raise ValueError("the saved tree is not a cut tree of the saved graph")
    return tree._parents, tree._weights.units


def cut_value(units: int, resolution: Fraction, exact: bool) -> Any:
    """An int if the value is whole, else a Fraction or the nearest float."""
    if resolution == 1:
        return units
    value = units * resolution
    return value if exact and value.denominator != 1 else plain(value)


def same_vertex(name: Hashable) -> ValueError:
    return ValueError(f"a cut needs two different vertices, not {name!r} twice")
