"""What an edit did to the clusters."""

from collections.abc import Hashable, Iterator, Mapping
from fractions import Fraction
from typing import Any, NamedTuple, NoReturn


class FrozenDict(dict[Any, Any]):
    """A dict that refuses to change."""

    __slots__ = ()

    def _refuse(self, *args: Any, **kwargs: Any) -> NoReturn:
        raise TypeError("a Change is read-only")

    __setitem__ = __delitem__ = __ior__ = clear = pop = popitem = setdefault = update = _refuse

    def __reduce__(self) -> tuple[Any, ...]:
        return FrozenDict, (dict(self),)


class LevelChange(NamedTuple):
    """What changed at one α, in terms of lasting cluster ids. False if nothing did.

    Attributes
    ----------
    alpha : Fraction
    moved : mapping
        ``vertex: (old id, new id)`` for each vertex whose id changed; None where it is not in the
        graph.
    appeared, vanished : tuple of int
        The ids that are new, and those that are gone.
    merged : mapping
        ``new id: old ids`` for each cluster that holds vertices of several old ones.
    split : mapping
        ``old id: new ids`` for each old cluster whose vertices are now in several.

    Examples
    --------
    >>> import cutclust as cc
    >>> live = cc.DynamicHierarchy(cc.Graph.from_edges([(0, 1, 3), (1, 2, 1)]), [2, "1/2"])
    >>> fine, coarse = live.add_edge(1, 2, 4)
    >>> fine.alpha, fine.moved, bool(coarse)
    (Fraction(2, 1), {2: (1, 0)}, False)
    """

    alpha: Fraction
    moved: Mapping[Hashable, tuple[int | None, int | None]] = FrozenDict()
    appeared: tuple[int, ...] = ()
    vanished: tuple[int, ...] = ()
    merged: Mapping[int, tuple[int, ...]] = FrozenDict()
    split: Mapping[int, tuple[int, ...]] = FrozenDict()

    def __bool__(self) -> bool:
        return bool(self.moved)

    def __repr__(self) -> str:
        counts = (f"{len(getattr(self, field)):,} {field}" for field in self._fields[1:])
        return f"LevelChange(alpha={self.alpha}, {', '.join(counts)})"


class Change:
    """What an edit changed. It is false if nothing did.

    With a single level, that level's attributes can be read straight from the Change.

    Attributes
    ----------
    levels : tuple of LevelChange
        One for each α, the highest α first.

    Examples
    --------
    >>> import cutclust as cc
    >>> live = cc.DynamicClustering(cc.Graph.from_edges([("a", "b", 3), ("b", "c", 1)]), 1)
    >>> change = live.add_edge("b", "c", 4)
    >>> bool(change), change.moved
    (True, {'c': (1, 0)})
    """

    __slots__ = ("_levels",)

    def __init__(self, levels: tuple[LevelChange, ...]) -> None:
        self._levels = levels

    @property
    def levels(self) -> tuple[LevelChange, ...]:
        """The change at each level."""
        return self._levels

    def _only(self) -> LevelChange:
        if len(self._levels) != 1:
            raise AttributeError("this Change has several levels; pick one from its .levels")
        return self._levels[0]

    moved = property(lambda self: self._only().moved)
    appeared = property(lambda self: self._only().appeared)
    vanished = property(lambda self: self._only().vanished)
    merged = property(lambda self: self._only().merged)
    split = property(lambda self: self._only().split)

    def __getitem__(self, level: int) -> LevelChange:
        return self._levels[level]

    def __iter__(self) -> Iterator[LevelChange]:
        return iter(self._levels)

    def __len__(self) -> int:
        return len(self._levels)

    def __bool__(self) -> bool:
        return any(self._levels)

    def __eq__(self, other: object) -> bool:
        return self._levels == other._levels if isinstance(other, Change) else NotImplemented

    def __reduce__(self) -> tuple[Any, ...]:
        return Change, (self._levels,)

    def __repr__(self) -> str:
        return f"Change({', '.join(map(repr, self._levels))})"
