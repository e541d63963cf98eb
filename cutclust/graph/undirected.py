"""The immutable graph that every algorithm takes."""

import dataclasses
from collections.abc import Hashable, Iterable, Iterator, Sequence
from fractions import Fraction
from typing import Any, TypeAlias

import numpy as np
import scipy.sparse

from cutclust._exact.units import Weights
from cutclust._names import Names, number_ends
from cutclust._utils.arrays import Int32Array
from cutclust._utils.extras import frame_of
from cutclust._utils.wording import size_of
from cutclust.graph.attributes import WeightName, WeightRule
from cutclust.graph.building import Symmetrize, csr_from_entries, csr_from_units, without_weights
from cutclust.graph.csr import Csr
from cutclust.graph.foreign import is_table, named_entries
from cutclust.graph.matrices import Entries, csr_entries, matrix_entries
from cutclust.graph.rows import split_rows, weights_for
from cutclust.saving import Savable, State, array, item
from cutclust.saving.checks import saved_weights

GraphLike: TypeAlias = Any  # a Graph, or whatever Graph() accepts


class Graph(Savable, kind="Graph"):
    """An undirected graph with named vertices and exact, positive weights.

    Parameters
    ----------
    data : graph, matrix or table, optional
        A Graph; a NetworkX, igraph or NetworKit graph; a square adjacency matrix, dense or in any
        SciPy format; a pandas, polars or Arrow table of edges, or a matrix with labels; or a
        mapping from pairs to weights, or from vertices to neighbours. Without it the graph is
        empty.
    names : iterable, optional
        One distinct name per vertex; by default its own, or 0..n-1 for a matrix. Beside a table's
        own names, these give their order.
    weight : str, callable or None
        The edge attribute or column that holds the weights, in any letter case, or a function of an
        edge's attributes. An edge without the attribute weighs 1. With None, every edge does.
    symmetrize : {"sum", "max", "min", "mean"}, optional
        How the two directions of a pair become one weight. By default, input that gives every
        edge in both directions with equal weight, or every edge in one direction only, is taken
        as it is; other input is summed, with a warning.

    Raises
    ------
    ValueError
        If a matrix is not square, or a weight is negative or not finite.
    OverflowError
        If the weights are too large for exact arithmetic.

    Notes
    -----
    Self-loops and zero weights are dropped. Repeats in one direction add up.

    Examples
    --------
    >>> Graph([[0, 2.5], [2.5, 0]], names="ab")
    Graph(2 vertices, 1 edge)
    """

    _csr: Csr

    def __init__(
        self,
        data: GraphLike = None,
        *,
        names: Iterable[Hashable] | None = None,
        weight: WeightName = "weight",
        symmetrize: Symmetrize = None,
    ) -> None:
        foreign, names = named_entries(data, WeightRule(weight), names)
        if foreign:
            rule = "sum" if foreign.is_directed is False else symmetrize
            csr = csr_from_entries(foreign.names, foreign.entries, rule)
        elif weight not in ("weight", None):
            raise ValueError(f"a matrix or a Graph has no edge attribute {weight!r}")
        else:
            if isinstance(data, Graph):
                csr = data._csr
            else:
                entries = matrix_entries([] if data is None else data)
                csr = csr_from_entries(Names(range(entries.size)), entries, symmetrize)
            if weight is None:
                csr = without_weights(csr)
        if names is not None:
            csr = dataclasses.replace(csr, names=Names.checked(names, csr.n_vertices))
        self._csr = csr

    @classmethod
    def from_edges(
        cls,
        edges: Iterable[Sequence[Any]],
        weights: Any = None,
        *,
        vertices: Iterable[Hashable] | None = None,
        symmetrize: Symmetrize = None,
    ) -> "Graph":
        """Build a graph from a list of edges.

        Parameters
        ----------
        edges : rows (u, v) or (u, v, weight), or such an array or table
        weights : sequence, optional
            One for each pair; by default 1.
        vertices : iterable, optional
            These come first, and are included even without an edge. Without them, names that are
            all integers are sorted. Other names keep the order in which they first appear.
        symmetrize : str, optional
            As for `Graph`.

        Returns
        -------
        Graph

        Raises
        ------
        ValueError
            If a row is malformed, or a weight is negative or not finite.
        OverflowError
            If the weights are too large for exact arithmetic.

        Examples
        --------
        >>> Graph.from_edges([("a", "b", 2), ("b", "c", 0.5)]).names
        ('a', 'b', 'c')
        """
        if is_table(edges) and weights is None and vertices is None:
            return graph_of(Graph(edges, symmetrize=symmetrize)._csr, cls)
        tails, heads, own_weights = split_rows(edges)
        if weights is None:
            weights = own_weights
        elif own_weights is not None:
            raise ValueError("weights are given twice: in the edges and as weights=")
        else:
            weights = weights_for(tails, heads, weights, "weights")
        names, rows, columns = number_ends(tails, heads, vertices)
        return graph_of(
            csr_from_entries(names, Entries(len(names), rows, columns, weights), symmetrize), cls
        )

    @classmethod
    def from_csr(
        cls,
        indptr: Any,
        indices: Any,
        weights: Any = None,
        *,
        names: Iterable[Hashable] | None = None,
        symmetrize: Symmetrize = None,
    ) -> "Graph":
        """Build a graph from CSR arrays, which are checked and copied.

        Parameters
        ----------
        indptr, indices : arrays of integers
            The neighbours of vertex i are ``indices[indptr[i]:indptr[i + 1]]``.
        weights : array, optional
            One for each entry of `indices`; by default 1.
        names, symmetrize
            As for `Graph`.

        Returns
        -------
        Graph

        Raises
        ------
        ValueError
            If the arrays do not fit together, or a weight is negative or not finite.

        Examples
        --------
        >>> Graph.from_csr([0, 1, 2, 2], [1, 0])
        Graph(3 vertices, 1 edge)
        """
        entries = csr_entries(indptr, indices, weights)
        return graph_of(
            csr_from_entries(Names.checked(names, entries.size), entries, symmetrize), cls
        )

    @property
    def n_vertices(self) -> int:
        """The number of vertices."""
        return self._csr.n_vertices

    @property
    def n_edges(self) -> int:
        """The number of edges, each counted once."""
        return self._csr.n_edges

    @property
    def names(self) -> Sequence[Hashable]:
        """The vertices, in the order that every array of a result follows."""
        return self._csr.names.sequence

    @property
    def resolution(self) -> Fraction:
        """Every weight is a whole multiple of this, and results are exact for those weights."""
        return self._csr.resolution

    def edges(self) -> Iterator[tuple[Hashable, Hashable, int | Fraction]]:
        """Each edge once.

        Returns
        -------
        iterator of (u, v, weight)
            The weights are exact.

        Examples
        --------
        >>> import cutclust as cc
        >>> list(cc.Graph([[0, 0.5], [0.5, 0]]).edges())
        [(0, 1, Fraction(1, 2))]
        """
        tails, heads, weights = self._csr.edge_arrays()
        step = 1 if self._csr.resolution == 1 else self._csr.resolution
        exact = (unit * step for unit in weights.units.tolist())
        return zip(self._csr.names.take(tails), self._csr.names.take(heads), exact, strict=True)

    def to_scipy(self) -> Any:
        """The symmetric adjacency matrix.

        Returns
        -------
        scipy.sparse.csr_array
            A new one, of integers or floats.

        Examples
        --------
        >>> import cutclust as cc
        >>> cc.Graph.from_edges([("a", "b", 2)]).to_scipy().toarray().tolist()
        [[0, 2], [2, 0]]
        """
        values = Weights(self._csr.weights, self._csr.resolution).values()
        return scipy.sparse.csr_array(
            (values, self._csr.heads.copy(), self._csr.indptr.copy()), shape=(self.n_vertices,) * 2
        )

    def to_frame(self, library: str = "pandas") -> Any:
        """The edges as a table with the columns ``source``, ``target`` and ``weight``.

        Parameters
        ----------
        library : {"pandas", "polars", "pyarrow"}

        Returns
        -------
        DataFrame or Table

        Raises
        ------
        ImportError
            If the library is not installed.

        Examples
        --------
        >>> Graph.from_edges([("a", "b", 2)]).to_frame().values.tolist()
        [['a', 'b', 2]]
        """
        tails, heads, weights = self._csr.edge_arrays()
        ends = {"source": self._csr.names.column(tails), "target": self._csr.names.column(heads)}
        return frame_of(ends | {"weight": weights.values()}, library)

    def _state(self) -> State:
        tails, heads, weights = self._csr.edge_arrays()
        return {
            "names": self._csr.names,
            "tails": tails,
            "heads": heads,
            "weights": weights._asdict(),
        }

    def _restore(self, state: State) -> None:
        names = item(state, "names", Names)
        tails = array(state, "tails", np.int32, None, 0, len(names))
        heads = array(state, "heads", np.int32, len(tails), 0, len(names))
        self._csr = csr_from_units(names, tails, heads, saved_weights(state, "weights", len(tails)))

    def __repr__(self) -> str:
        return f"Graph({size_of(self.n_vertices, self.n_edges)})"


def as_graph(data: GraphLike, weight: WeightName = "weight") -> Graph:
    if data is None:
        raise TypeError("a graph is needed, not None")
    return data if isinstance(data, Graph) and weight == "weight" else Graph(data, weight=weight)


def csr_of(graph: Graph) -> Csr:
    """The one way from another module to a graph's arrays."""
    return graph._csr


def graph_of(csr: Csr, cls: type[Graph] = Graph) -> Graph:
    graph = cls.__new__(cls)
    graph._csr = csr
    return graph


def graph_from_units(names: Names, tails: Int32Array, heads: Int32Array, weights: Weights) -> Graph:
    """From edges that are listed once and already lie on their grid."""
    return graph_of(csr_from_units(names, tails, heads, weights))


def reordered(graph: Graph, names: Names) -> Graph:
    """The same graph with its vertices in the order of `names`."""
    if graph.names is names.sequence or graph.names == names.sequence:
        return graph
    if len(names) != graph.n_vertices:
        raise ValueError(f"the hierarchy has {len(names)} vertices, the graph {graph.n_vertices}")
    number = np.array([names.number(name) for name in graph.names], dtype=np.int32)
    tails, heads, weights = csr_of(graph).edge_arrays()
    return graph_from_units(names, number[tails], number[heads], weights)


def without_loops(graph: Graph) -> Graph:
    """The same graph, which no longer tells of the self-loops in its input."""
    csr = csr_of(graph)
    return graph_of(dataclasses.replace(csr, n_loops=0)) if csr.n_loops else graph
