"""Vertex names, and their numbers 0..n-1."""

from collections.abc import Hashable, Iterable, Mapping, Sequence
from typing import Any

import numpy as np

from cutclust._exact.limits import MAX_VERTICES
from cutclust._utils.arrays import Int32Array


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
    names = [name.item() if isinstance(name, np.generic) else name for name in numbers]
    if any(name != name for name in names):
        raise ValueError("NaN cannot be a vertex name")
    if vertices is None and all(type(name) is int for name in names):
        order = np.argsort(np.array(names, dtype=object))
        ends = np.argsort(order).astype(np.int32)[ends]
        names = [names[i] for i in order]
    return Names(names), ends[0::2].copy(), ends[1::2].copy()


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
