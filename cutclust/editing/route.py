"""The one way from a caller's edits to an editor: onto the present grid, or else onto another."""

from collections.abc import Callable, Hashable, Iterator, Sequence
from fractions import Fraction
from typing import Generic, NamedTuple, TypeAlias, TypeVar

import numpy as np
from numpy.typing import NDArray

from cutclust._exact.rounding import regrid, warn_rounds_to_zero
from cutclust._exact.scalars import Number
from cutclust._exact.tuning import Tuning
from cutclust._exact.units import Weights
from cutclust._utils.arrays import Int32Array, frozen
from cutclust.editing._editor import Editor, Outgrown
from cutclust.events import Events
from cutclust.events._kinds import Kind
from cutclust.saving import Savable

Report = TypeVar("Report")  # what an edit returns

# Plain ints, which pass into an editor faster than enum members do.
EDGE, SET_WEIGHT, REMOVE_EDGE = int(Kind.EDGE), int(Kind.SET_WEIGHT), int(Kind.REMOVE_EDGE)

# The columns of a single edit
_KINDS = {int(kind): frozen(np.array([kind], dtype=np.uint8)) for kind in Kind.__members__.values()}
_TAIL, _HEAD = (frozen(np.array([end], dtype=np.int32)) for end in (0, 1))


class Edits(NamedTuple):
    """Aligned columns. The ends index `names`, and `place(i)` says where row i stands."""

    names: Sequence[Hashable]
    kinds: NDArray[np.uint8]
    tails: Int32Array
    heads: Int32Array
    amounts: Weights
    place: Callable[[int], str] | None = None


class UnderEdit(Savable, Generic[Report]):
    """A subclass says what its amounts are, and how it is tuned anew."""

    _editor: "Editor[Report]"  # a method that calls it twice does so inside ``with self._editor``

    def _amount_of(self, u: Hashable, v: Hashable) -> str:
        """For messages."""
        raise NotImplementedError

    def _one_amount(self, value: Number, sign: int, what: str) -> Weights:
        raise NotImplementedError

    def _retuned(self, edits: Edits) -> Tuning:
        """A tuning for the present graph and these edits."""
        raise NotImplementedError

    def _takes(self, amounts: Weights) -> bool:
        return self._editor.tuning.grid.takes(amounts)

    def _edit(self, kind: int, u: Hashable, v: Hashable, amount: Number, sign: int) -> Report:
        report = self._editor.edit_whole(kind, u, v, amount, sign)
        if report is not None:
            return report
        amounts = self._one_amount(amount, sign, self._amount_of(u, v))
        return self._apply(Edits((u, v), _KINDS[kind], _TAIL, _HEAD, amounts))

    def _apply(self, edits: Edits, batch: bool = True) -> Report:
        if edits.amounts.rounded and not edits.amounts.units.any():
            # Their grid says nothing about the one that is needed.
            edits = edits._replace(amounts=Weights(edits.amounts.units))
        with self._editor:
            if self._takes(edits.amounts):
                try:
                    return self._attempt(edits, batch, self._editor.tuning)
                except Outgrown:
                    pass
            try:
                return self._attempt(edits, batch, self._retuned(edits))
            except Outgrown as error:
                raise OverflowError(str(error)) from None

    def _attempt(self, edits: Edits, batch: bool, tuning: Tuning) -> Report:
        names, kinds, tails, heads, amounts, place = edits
        units = regrid(amounts, tuning.grid.resolution)
        if tuning.grid.noise and np.count_nonzero(units) < len(units):
            for row in np.flatnonzero((units == 0) & (amounts.units > 0))[:1].tolist():
                what = self._amount_of(names[tails[row]], names[heads[row]])
                warn_rounds_to_zero(what + (place(row) if place else ""), tuning.grid.resolution)
        return self._editor.apply(names, kinds, tails, heads, units, batch, tuning, place)

    def __contains__(self, vertex: Hashable) -> bool:
        return vertex in self._editor


Call: TypeAlias = tuple[int, Hashable, Hashable, int | Fraction, int]  # kind, ends, size and sign


def edit_method(live: UnderEdit[Report]) -> Callable[..., Report]:
    """The method that takes the members of a `Call`."""
    return live._edit


def single_edits(events: Events) -> Iterator[tuple[int | float, Call]]:
    """Every edit of a stream, expiries included, with its time."""
    for time, kind, u, v, amount in events.edits():
        sign = -1 if amount < 0 else 1
        yield time, (int(Kind[kind.upper()]), u, v, sign * amount, sign)


def step_through(live: UnderEdit[Report], events: Events) -> Iterator[tuple[int | float, Report]]:
    """Apply the edits one by one, and yield the time and the change of each."""
    return ((time, live._edit(*call)) for time, call in single_edits(events))
