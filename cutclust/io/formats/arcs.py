"""What every graph reader returns: a file's content before it is made undirected."""

from collections.abc import Callable, Hashable
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from cutclust._exact.limits import MAX_VERTICES
from cutclust._names import Names
from cutclust._utils.arrays import Int32Array, Int64Array
from cutclust.graph.matrices import Entries
from cutclust.io.options import Options
from cutclust.io.tables.columns import Growing, NumberColumn
from cutclust.io.text.rows import Places, Rows
from cutclust.io.text.source import Source, excerpt

# Vertices that a header may claim beyond those that the file's edges can touch:
ISOLATED_LIMIT = 10**7
_FREE_VERTICES = 10**6  # even if it has no edges
_VERTICES_PER_END = 100


class Arcs(NamedTuple):
    """`entries.values` is None, an integer or float array, or a list of exact numbers.

    Values may be infinite. `is_directed` is None where the format does not say. Where it is False,
    `read_arcs` gives each edge once, in either direction.
    """

    names: Names
    entries: Entries
    place: Callable[[int], str]  # where an entry stands in the file, for errors
    layout: str  # a few words on how the file was read
    is_directed: bool | None = None
    source: Hashable | None = None
    sink: Hashable | None = None
    two_way: NDArray[np.bool_] | None = None  # the undirected entries among directed ones
    is_multigraph: bool = False  # two opposite entries are two edges, and not one listed twice
    asymmetry: Callable[[], None] | None = None  # raises if the two directions differ

    def with_directions(self, is_directed: NDArray[np.bool_], default: bool | None) -> "Arcs":
        """For a format that says of each entry whether it is directed."""
        if not is_directed.any():
            return self._replace(is_directed=False if len(is_directed) else default)
        return self._replace(is_directed=True, two_way=None if is_directed.all() else ~is_directed)

    def take(self, index: NDArray[np.intp]) -> "Arcs":
        size, tails, heads, values, _ = self.entries
        if values is not None:
            values = values[index] if isinstance(values, np.ndarray) else [values[i] for i in index]
        place = self.place
        return self._replace(
            entries=Entries(size, tails[index], heads[index], values, self.entries.grid),
            place=lambda i: place(int(index[i])),
            two_way=None if self.two_way is None else self.two_way[index],
        )

    def without_zeros(self) -> "Arcs":
        """In a matrix, a zero that is written out is no edge."""
        if self.entries.values is None:
            return self
        kept = np.flatnonzero(np.asarray(self.entries.values) != 0)
        return self if len(kept) == len(self.entries.rows) else self.take(kept)

    def one_way(self) -> "Arcs":
        """With two opposite arcs for each undirected entry among directed ones."""
        if self.two_way is None:
            return self
        count, extra = len(self.two_way), np.flatnonzero(self.two_way)
        arcs = self.take(np.concatenate([np.arange(count), extra]))
        arcs.entries.rows[count:] = self.entries.columns[extra]
        arcs.entries.columns[count:] = self.entries.rows[extra]
        return arcs._replace(two_way=None)

    def listed_once(self) -> "Arcs":
        """Without the second half, if each entry has an opposite of the same value."""
        _, tails, heads, values, _ = self.entries
        forth, back = self._keys()
        ranks = [] if values is None else [np.unique(values, return_inverse=True)[1]]
        order, opposite = np.lexsort([*ranks, forth]), np.lexsort([*ranks, back])
        pairs = [(forth, back), *((rank, rank) for rank in ranks)]
        if all(np.array_equal(one[order], other[opposite]) for one, other in pairs):
            return self.take(np.flatnonzero(tails <= heads))
        return self

    def has_opposites(self) -> bool:
        forth, back = self._keys()
        return bool(np.isin(forth[forth != back], back).any())

    def _keys(self) -> tuple[Int64Array, Int64Array]:
        size, tails, heads, _, _ = self.entries
        return tails.astype(np.int64) * size + heads, heads.astype(np.int64) * size + tails


class NumberedArcs:
    """Gathers the entries of a format whose header says that the vertices are 1..n."""

    def __init__(self, header: Rows, n: int, options: Options, is_matrix: bool = False) -> None:
        self.source, self.n, self._header_line = header.source, n, int(header.lines[0])
        check_vertex_count(self.source, n, MAX_VERTICES, self._header_line)
        self.places = Places(self.source)
        self._tails, self._heads = Growing(np.int32), Growing(np.int32)
        self._weights = NumberColumn("weight", options)
        self._is_weighted, self._reads_weights = False, is_matrix or options.weight is not None

    def __len__(self) -> int:
        return len(self._tails)

    def vertices(self, rows: Rows, fields: Int64Array, what: str = "vertex") -> Int32Array:
        """The vertices in these fields, counted from 0."""
        numbers = rows.fields.integers(fields, False)
        if numbers is not None and (
            not len(fields) or 1 <= numbers.min() <= numbers.max() <= self.n
        ):
            return np.subtract(numbers, 1, dtype=np.int32, casting="unsafe")
        while len(fields) > 1:  # a line can be long, so halve it to find the first wrong one
            half = rows.fields.integers(fields[: len(fields) // 2], False)
            is_right = half is not None and 1 <= half.min() <= half.max() <= self.n
            fields = fields[len(fields) // 2 :] if is_right else fields[: len(fields) // 2]
        text = rows.text_of(fields[0])
        shown = text if text.isdecimal() and len(text) < 60 else excerpt(text)
        problem = f"the {what} {shown} is not one of 1..{self.n}"
        raise self.source.error(problem, rows.line_of(fields[0]))

    def add(self, rows: Rows, tails: Any, heads: Any, weights: Int64Array | None) -> None:
        """`weights` are fields, for all entries of a file or for none."""
        self._tails.add(tails)
        self._heads.add(heads)
        if weights is not None and self._reads_weights:
            self._is_weighted = True
            self._weights.add(rows, weights)

    def add_rows(self, rows: Rows, column: int, weights: Int64Array | None) -> None:
        """One entry per row, with its ends in `column` and the next."""
        tails, heads = (self.vertices(rows, rows.starts + column + i) for i in (0, 1))
        self.add(rows, tails, heads, weights)
        self.places.add(rows.lines)

    def header_error(self, promise: str, fact: str) -> ValueError:
        return self.source.error(f"the header promises {promise}, but {fact}", self._header_line)

    def finish(self, layout: str, is_directed: bool | None, n_listed: int = 0) -> Arcs:
        """`n_listed` vertices have a line of their own."""
        check_vertex_count(self.source, self.n, n_listed + 2 * len(self), self._header_line)
        values = self._weights.finish() if self._is_weighted else None
        entries = Entries(self.n, self._tails.array(), self._heads.array(), values)
        return Arcs(Names(range(1, self.n + 1)), entries, self.places, layout, is_directed)


def check_vertex_count(source: Source, n: int, n_mentioned: int, line: int | None = None) -> None:
    """A few bytes must not be able to claim gigabytes."""
    limit = min(_FREE_VERTICES + _VERTICES_PER_END * n_mentioned, ISOLATED_LIMIT)
    if n > MAX_VERTICES:
        problem = f"more than the limit of {MAX_VERTICES}"
    elif n > n_mentioned + limit:
        problem = f"but the limit on those that a file never mentions is {limit}"
    else:
        return
    raise source.error(f"the header promises {n} vertices, {problem}", line)
