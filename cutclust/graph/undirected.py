"""The immutable graph that every algorithm takes."""

from collections.abc import Callable, Hashable, Iterable, Iterator, Sequence
from fractions import Fraction
from typing import Any, Literal, TypeAlias

import numpy as np
import scipy.sparse

from cutclust._exact.weights import (
    DEGREE_LIMIT,
    Int32Array,
    Int64Array,
    Weights,
    frozen,
    to_weights,
)
from cutclust._names import Names, number_ends
from cutclust._utils.warn import warn
from cutclust.graph import _assembly
from cutclust.graph.foreign import WeightName, foreign_entries, is_table, table_columns
from cutclust.graph.matrices import Entries, csr_entries, matrix_entries
from cutclust.saving import Savable, State, array, item
from cutclust.saving.savable import saved_weights

Symmetrize: TypeAlias = Literal["sum", "max", "min", "mean"] | None
GraphLike: TypeAlias = Any  # a Graph, or whatever Graph() accepts

SYMMETRIZE = ("sum", "max", "min", "mean")
MAX_ARCS = 2**31 - 2


class Graph(Savable, kind="Graph"):
    """An undirected graph with named vertices and exact, positive weights.

    Parameters
    ----------
    data : graph, matrix or table, optional
        A Graph; a NetworkX, igraph or NetworKit graph; a square adjacency matrix, dense or in any
        SciPy format; or a pandas table of edges. Without it the graph is empty.
    names : iterable, optional
        One distinct name per vertex; by default its own, or 0..n-1 for a matrix.
    weight : str or None
        The edge attribute or column that holds the weights; an edge without it weighs 1. With
        None, every edge does.
    symmetrize : {"sum", "max", "min", "mean"}, optional
        How the two directions of a pair become one weight. By default, input that gives every
        edge in both directions with equal weight, or every edge in one direction only, is taken
        as it is; other input is summed, with a warning.

    Notes
    -----
    Self-loops and zero weights are dropped. Repeats in one direction add up.

    Examples
    --------
    >>> Graph([[0, 2.5], [2.5, 0]], names="ab")
    Graph(2 vertices, 1 edge)
    """

    _names: Names
    _indptr: Int32Array  # the arcs of vertex v are _indptr[v]:_indptr[v + 1], sorted by head
    _heads: Int32Array
    _mates: Int32Array  # per arc, the opposite arc
    _weights: Int64Array  # per arc, in units of the resolution
    _degrees: Int64Array  # per vertex, the sum of its weights
    _max_degree: int
    _resolution: Fraction
    _rounded: bool
    _workspaces: list[Any]  # idle workspaces of `community`, which keep its cost local

    def __init__(
        self,
        data: GraphLike = None,
        *,
        names: Iterable[Hashable] | None = None,
        weight: WeightName = "weight",
        symmetrize: Symmetrize = None,
    ) -> None:
        if foreign := foreign_entries(data, weight):
            is_undirected = foreign.is_directed is False
            self._fill(foreign.names, foreign.entries, "sum" if is_undirected else symmetrize)
        elif weight not in ("weight", None):
            raise ValueError(f"a matrix or a Graph has no edge attribute {weight!r}")
        elif not isinstance(data, Graph):
            entries = matrix_entries([] if data is None else data)
            self._fill(Names(range(entries.size)), entries, symmetrize)
            if weight is None:
                self._drop_weights()
        else:
            vars(self).update(vars(data))
            if weight is None:
                self._drop_weights()
        if names is not None:
            self._names = Names.checked(names, self.n_vertices)

    def _drop_weights(self) -> None:
        tails, heads, _ = self._edge_arrays()
        self._fill(self._names, Entries(self.n_vertices, tails, heads, None), "sum")

    @classmethod
    def from_edges(
        cls,
        edges: Iterable[Sequence[Any]],
        weights: Any = None,
        *,
        vertices: Iterable[Hashable] | None = None,
        symmetrize: Symmetrize = None,
    ) -> "Graph":
        """Build a graph from rows ``(u, v)`` or ``(u, v, weight)``, or from such an array or table.

        `weights` gives one weight per pair; the default is 1. `vertices` are included even
        without an edge, and come first. Without them, integer names are sorted. Other names keep
        the order in which they first appear.

        Examples
        --------
        >>> Graph.from_edges([("a", "b", 2), ("b", "c", 0.5)]).names
        ('a', 'b', 'c')
        """
        tails, heads, own_weights = split_rows(edges)
        if weights is None:
            weights = own_weights
        elif own_weights is not None:
            raise ValueError("weights are given twice: in the edges and as weights=")
        elif not hasattr(weights, "__len__"):
            weights = list(weights)
        if weights is not None and len(weights) != len(tails):
            raise ValueError(f"there are {len(weights)} weights for {len(tails)} edges")
        names, rows, columns = number_ends(tails, heads, vertices)
        return cls._from_entries(names, Entries(len(names), rows, columns, weights), symmetrize)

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

        Examples
        --------
        >>> Graph.from_csr([0, 1, 2, 2], [1, 0])
        Graph(3 vertices, 1 edge)
        """
        entries = csr_entries(indptr, indices, weights)
        return cls._from_entries(Names.checked(names, entries.size), entries, symmetrize)

    @classmethod
    def _from_entries(
        cls,
        names: Names,
        entries: Entries,
        symmetrize: Symmetrize,
        place: Callable[[int], str] | None = None,
    ) -> "Graph":
        """`place(i)` says where entry i stands in a file, for errors."""
        graph = cls.__new__(cls)
        graph._fill(names, entries, symmetrize, place)
        return graph

    @classmethod
    def _from_units(
        cls, names: Names, tails: Int32Array, heads: Int32Array, weights: Weights
    ) -> "Graph":
        """From edges that are listed once and already lie on their grid."""
        graph = cls.__new__(cls)
        graph._assemble(names, tails, heads, weights, "sum")
        return graph

    def _fill(
        self,
        names: Names,
        entries: Entries,
        symmetrize: Symmetrize,
        place: Callable[[int], str] | None = None,
    ) -> None:
        n, tails, heads, values = entries
        if symmetrize is not None and symmetrize not in SYMMETRIZE:
            raise ValueError(f"symmetrize must be one of {SYMMETRIZE}, not {symmetrize!r}")

        def describe(i: int) -> str:
            u, v = names.take([tails[i], heads[i]])
            return f"the weight of edge ({u!r}, {v!r}){place(i) if place else ''}"

        def load(sizes: Any) -> float:
            # α can need a denominator of up to n, which multiplies every degree.
            degrees = np.bincount(tails, sizes, n) + np.bincount(heads, sizes, n)
            return float(degrees.max()) * n * (2 if symmetrize == "mean" else 1)

        if values is None:
            weights = Weights(np.broadcast_to(np.int64(1), len(tails)))
        else:
            weights = to_weights(values, describe, load=load, spread=4 * n, ignore=tails == heads)
        self._assemble(names, tails, heads, weights, symmetrize)

    def _assemble(
        self,
        names: Names,
        tails: Int32Array,
        heads: Int32Array,
        weights: Weights,
        symmetrize: Symmetrize,
    ) -> None:
        if len(tails) > MAX_ARCS:
            raise OverflowError(f"{len(tails)} entries are more than the limit of {MAX_ARCS}")
        arrays: Any = None
        divisor = 1
        if symmetrize != "sum":
            arrays = _assembly.assemble_symmetric(len(names), tails, heads, weights.units)
        if arrays is None:
            lower, higher, units, downward = _assembly.merge_arcs(
                len(names), tails, heads, weights.units
            )
            divisor = _combine(units, downward, symmetrize)
            del downward
            if not units.all():
                lower, higher, units = lower[units > 0], higher[units > 0], units[units > 0]
            if 2 * len(units) > MAX_ARCS:
                raise OverflowError(f"{len(units)} edges are over the limit of {MAX_ARCS // 2}")
            arrays = _assembly.assemble(len(names), lower, higher, units)
        self._indptr, self._heads, self._mates, self._weights, self._degrees = map(frozen, arrays)
        self._names = names
        self._resolution = weights.resolution / divisor
        self._rounded = weights.rounded
        self._max_degree = int(self._degrees.max(initial=0))
        self._workspaces = []
        if self._max_degree > DEGREE_LIMIT:
            name = names.sequence[int(self._degrees.argmax())]
            raise OverflowError(
                f"the weights at vertex {name!r} sum to more than 2**60; divide them by a constant"
            )

    @property
    def n_vertices(self) -> int:
        """The number of vertices."""
        return len(self._names)

    @property
    def n_edges(self) -> int:
        """The number of edges, each counted once."""
        return len(self._heads) // 2

    @property
    def names(self) -> Sequence[Hashable]:
        """The vertices, in the order that every array of a result follows."""
        return self._names.sequence

    @property
    def resolution(self) -> Fraction:
        """Every weight is a whole multiple of this, and results are exact for those weights."""
        return self._resolution

    def edges(self) -> Iterator[tuple[Hashable, Hashable, int | Fraction]]:
        """Each edge once, as ``(u, v, weight)`` with the exact weight."""
        tails, heads, weights = self._edge_arrays()
        step = 1 if self._resolution == 1 else self._resolution
        exact = (unit * step for unit in weights.units.tolist())
        return zip(self._names.take(tails), self._names.take(heads), exact, strict=True)

    def to_scipy(self) -> Any:
        """The symmetric adjacency matrix, as a new ``csr_array`` of integers or floats."""
        values = Weights(self._weights, self._resolution).values()
        return scipy.sparse.csr_array(
            (values, self._heads.copy(), self._indptr.copy()), shape=(self.n_vertices,) * 2
        )

    def _edge_arrays(self) -> tuple[Int32Array, Int32Array, Weights]:
        tails = self._heads[self._mates]
        once = tails < self._heads
        weights = Weights(self._weights[once], self._resolution, self._rounded)
        return tails[once], self._heads[once], weights

    def _state(self) -> State:
        tails, heads, weights = self._edge_arrays()
        return {"names": self._names, "tails": tails, "heads": heads, "weights": weights._asdict()}

    def _restore(self, state: State) -> None:
        names = item(state, "names", Names)
        tails = array(state, "tails", np.int32, None, 0, len(names))
        heads = array(state, "heads", np.int32, len(tails), 0, len(names))
        self._assemble(names, tails, heads, saved_weights(state, "weights", len(tails)), "sum")

    def __repr__(self) -> str:
        vertices = counted(self.n_vertices, "vertex", "vertices")
        return f"Graph({vertices}, {counted(self.n_edges, 'edge')})"


def as_graph(data: GraphLike, weight: WeightName = "weight") -> Graph:
    if data is None:
        raise TypeError("a graph is needed, not None")
    return data if isinstance(data, Graph) and weight == "weight" else Graph(data, weight=weight)


def counted(count: int, one: str, many: str | None = None) -> str:
    return f"{count:,} {one if count == 1 else many or one + 's'}"


def split_rows(rows: Iterable[Sequence[Any]]) -> tuple[Any, Any, Any]:
    """The columns of rows (u, v) or (u, v, weight); the third is None if no row has a weight."""
    if is_table(rows):
        return table_columns(rows, "weight")
    if isinstance(rows, np.ndarray) and rows.ndim == 2 and rows.shape[1] in (2, 3):
        table = np.asarray(rows)
        ends = table[:, :2]
        if ends.dtype.kind == "f" and (np.abs(ends) < 2.0**53).all() and (ends % 1 == 0).all():
            ends = ends.astype(np.int64)
        return ends[:, 0], ends[:, 1], table[:, 2] if table.shape[1] == 3 else None
    listed = list(rows)
    for position, row in enumerate(listed):
        if isinstance(row, str | bytes) or not hasattr(row, "__len__") or len(row) not in (2, 3):
            raise ValueError(f"row {position} is {row!r}, but must be (u, v) or (u, v, weight)")
    listed = [tuple(row) for row in listed]
    weights = None
    if any(len(row) == 3 for row in listed):
        weights = [row[2] if len(row) == 3 else 1 for row in listed]
    return [row[0] for row in listed], [row[1] for row in listed], weights


def _combine(upward: Int64Array, downward: Int64Array, symmetrize: Symmetrize) -> int:
    """Leave one weight per pair in `upward`; return the number that divides the resolution."""
    if symmetrize in ("max", "min"):
        (np.maximum if symmetrize == "max" else np.minimum)(upward, downward, out=upward)
        return 1
    if symmetrize is None:
        if np.array_equal(upward, downward):
            return 1
        if np.logical_and(upward, downward).any():
            warn(
                "the input is directed, so the two directions of each pair were summed; choose "
                "symmetrize='sum', 'max', 'min' or 'mean' to say what you want",
            )
    upward += downward
    if symmetrize == "mean":
        if (upward & 1).any():
            return 2
        upward >>= 1
    return 1
