"""Vertex names, and their numbers 0..n-1."""

import unicodedata
from collections.abc import Hashable, Iterable, Mapping, Sequence
from typing import Any

import numpy as np

from cutclust._exact.limits import MAX_VERTICES
from cutclust._utils.arrays import Int32Array
from cutclust._utils.extras import is_a
from cutclust._utils.warn import warn


class UnknownVertexError(KeyError, ValueError):
    """A vertex that is not in the graph."""

    def __str__(self) -> str:
        name, *place = self.args
        return f"unknown vertex {name!r}{''.join(place)}"


class Names:
    """Distinct names in order. A graph and its results share one, and with it the lookup table."""

    def __init__(self, names: Sequence[Hashable]) -> None:
        if len(names) > MAX_VERTICES:
            raise OverflowError(f"{len(names)} vertices are more than the limit of {MAX_VERTICES}")
        self.sequence = names if isinstance(names, range) else tuple(names)
        self._numbers: dict[Hashable, int] | None = None

    @classmethod
    def checked(cls, names: Iterable[Hashable] | None, count: int) -> "Names":
        """A caller's names for `count` vertices; 0..count-1 by default."""
        if names is None:
            return cls(range(count))
        result = cls(as_list(names))
        if len(result) != count:
            raise ValueError(f"there are {len(result)} names for {count} vertices")
        for position, name in enumerate(result.sequence):
            if result.number(name) != position:
                raise ValueError(f"the name {name!r} is given twice")
        return result

    def __len__(self) -> int:
        return len(self.sequence)

    def __reduce__(self) -> tuple[Any, ...]:
        return Names, (self.sequence,)

    def number(self, name: Hashable) -> int:
        if isinstance(self.sequence, range) and isinstance(name, int | np.integer):
            if int(name) not in self.sequence:
                raise UnknownVertexError(name)
            return self.sequence.index(int(name))
        if self._numbers is None:
            self._numbers = {each: number for number, each in enumerate(self.sequence)}
        try:
            return self._numbers[name]
        except KeyError:
            raise UnknownVertexError(name) from None

    def take(self, numbers: Iterable[int]) -> list[Hashable]:
        return [self.sequence[number] for number in as_list(numbers)]

    def column(self, numbers: Int32Array) -> Any:
        """As `take`, but an array if the names are integers that fit one."""
        names: Any = self.sequence
        if isinstance(names, range) and max(abs(names.start), abs(names.stop)) < 2**62:
            return names.start + names.step * numbers.astype(np.int64)
        if all(type(name) is int and abs(name) < 2**63 for name in names):
            return np.array(names, dtype=np.int64)[numbers]
        return self.take(numbers)


def as_mapping(values: Any) -> Mapping[Any, Any]:
    """A mapping as it is, or a pandas Series by its index."""
    if isinstance(values, Mapping):
        return values
    for name in values.index[values.index.duplicated()][:1]:
        raise ValueError(f"the name {name!r} is given twice")
    return dict(zip(values.index.tolist(), values.tolist(), strict=True))


def by_name(values: Any, names: Names | None) -> Any:
    """A Series as a mapping, unless its index says nothing about these vertices; else `values`."""
    if not is_a(values, "pandas", "Series"):
        return values
    index = values.index.tolist()
    if names is None:
        return values.tolist() if index == list(range(len(index))) else as_mapping(values)
    known = set(names.sequence)
    if index == list(range(len(index))) and known != set(index):
        return values.tolist()
    if known.isdisjoint(index) and all(type(label) is int for label in index):
        warn("the index of this Series names no vertex, so its values were taken in their order")
        return values.tolist()
    return as_mapping(values)


def question_forms(names: Sequence[Hashable]) -> None:
    """Warn of two names that look alike, and differ only in their Unicode form."""
    texts = (
        [] if isinstance(names, range) else [x for x in names if type(x) is str and not x.isascii()]
    )
    first: dict[str, str] = {}
    for text in texts:
        if (other := first.setdefault(unicodedata.normalize("NFC", text), text)) != text:
            return warn(
                f"{other!a} and {text!a} differ only in their Unicode form, and were taken as two "
                "vertices; unicodedata.normalize makes them one"
            )


def check_name(name: Any) -> Hashable:
    """As a graph would hold it."""
    try:
        hash(name)
    except TypeError as error:
        raise TypeError(f"a vertex name must be hashable: {error}") from None
    if type(name).__name__ in ("NAType", "NaTType"):  # pandas' own, which refuse comparison
        raise ValueError(f"a vertex name is missing: {name} cannot be one")
    if name != name:
        raise ValueError("NaN cannot be a vertex name")
    plain: Hashable = name.item() if isinstance(name, np.generic) else name
    return plain


def as_list(values: Iterable[Any]) -> list[Any]:
    """A list of plain Python objects, also from a NumPy array."""
    return values.tolist() if isinstance(values, np.ndarray) else list(values)


def number_ends(
    tails: Any, heads: Any, vertices: Iterable[Hashable] | None = None
) -> tuple[Names, Int32Array, Int32Array]:
    """Number the names in two equally long columns.

    `vertices` come first, in their order. Without them, names that are all integers are sorted.
    Other names go by first appearance.
    """
    tails, heads = (_plain_column(column) for column in (tails, heads))
    if vertices is None and all(
        isinstance(column, np.ndarray) and np.can_cast(column.dtype, np.int64)
        for column in (tails, heads)
    ):
        return _number_integers(tails, heads)
    given = [] if vertices is None else as_list(vertices)
    numbers = {name: number for number, name in enumerate(dict.fromkeys(given))}
    pairs = zip(as_list(tails), as_list(heads), strict=True)
    try:
        ends = np.array(
            [numbers.setdefault(name, len(numbers)) for pair in pairs for name in pair],
            dtype=np.int32,
        )
    except TypeError as error:
        raise TypeError(f"a vertex name must be hashable: {error}") from None
    names: list[Any] = [name if type(name) in (int, str) else check_name(name) for name in numbers]
    question_forms(names)
    if vertices is None and all(type(name) is int for name in names):
        order = np.argsort(np.array(names, dtype=object))
        ends = np.argsort(order).astype(np.int32)[ends]
        names = [names[i] for i in order]
    return Names(names), ends[0::2].copy(), ends[1::2].copy()


def number_coded_ends(texts: list[str], ends: Any) -> tuple[Names, Int32Array, Int32Array]:
    """As `number_ends`, for two rows of positions in `texts`."""
    first = np.full(len(texts), ends.size)
    for side, column in enumerate(ends):
        np.minimum.at(first, column, np.arange(side, ends.size, 2))
    order = np.argsort(first)
    names = [texts[i] for i in order.tolist()]
    question_forms(names)
    tails, heads = np.argsort(order).astype(np.int32)[ends]
    return Names(names), tails, heads


def _plain_column(column: Any) -> Any:
    """In a column of a table, None is a gap, and not a name."""
    if not any(is_a(column, package, "Series") for package in ("pandas", "polars")):
        return column
    values = column.to_numpy()
    if values.dtype.kind in "iu":
        return values
    listed = column.to_list()
    if any(value is None for value in listed):
        raise ValueError("a vertex name is missing")
    return listed


def _number_integers(tails: Any, heads: Any) -> tuple[Names, Int32Array, Int32Array]:
    size = len(tails)
    low = min(int(tails.min()), int(heads.min())) if size else 0
    high = max(int(tails.max()), int(heads.max())) if size else -1
    if high - low >= min(8 * size + 1, MAX_VERTICES):
        distinct, inverse = np.unique(
            np.concatenate([tails, heads], dtype=np.int64), return_inverse=True
        )
        numbers = inverse.astype(np.int32)
        return Names(distinct.tolist()), numbers[:size], numbers[size:]
    ends = [
        np.subtract(column, low, out=np.empty(size, np.int32), dtype=np.int64, casting="unsafe")
        for column in (tails, heads)
    ]
    present = np.zeros(high - low + 1, dtype=bool)
    for column in ends:
        present[column] = True
    if present.all():
        return Names(range(low, high + 1)), ends[0], ends[1]
    numbers = np.cumsum(present, dtype=np.int32) - np.int32(1)
    return (
        Names((np.flatnonzero(present) + low).tolist()),
        numbers[ends.pop(0)],
        numbers[ends.pop()],
    )


def in_order(names: Names, values: Mapping[Any, Any], what: str) -> list[Any]:
    """The values of a mapping that has exactly the vertices as keys."""
    for name in values:
        names.number(name)
    try:
        return [values[name] for name in names.sequence]
    except KeyError as error:
        raise ValueError(f"vertex {error.args[0]!r} has no {what}") from None
