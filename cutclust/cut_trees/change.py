"""What an edit did to a cut tree."""

from collections.abc import Hashable
from fractions import Fraction
from typing import NamedTuple


class TreeChange(NamedTuple):
    """The tree edges that an edit changed, with exact weights. False if there are none.

    The two ends of an edge come in either order.

    Attributes
    ----------
    removed : tuple of (u, v, old weight)
    added : tuple of (u, v, new weight)
    reweighted : tuple of (u, v, old weight, new weight)

    Examples
    --------
    >>> import cutclust as cc
    >>> path = cc.Graph.from_edges([("a", "b", 3), ("b", "c", 1), ("c", "d", 3)])
    >>> cc.DynamicCutTree(path).add_edge("b", "c", 1)
    TreeChange(0 removed, 0 added, 1 reweighted)
    """

    removed: tuple[tuple[Hashable, Hashable, int | Fraction], ...] = ()
    added: tuple[tuple[Hashable, Hashable, int | Fraction], ...] = ()
    reweighted: tuple[tuple[Hashable, Hashable, int | Fraction, int | Fraction], ...] = ()

    def __bool__(self) -> bool:
        return bool(self.removed or self.added or self.reweighted)

    def __repr__(self) -> str:
        counts = (f"{len(getattr(self, field)):,} {field}" for field in self._fields)
        return f"TreeChange({', '.join(counts)})"
