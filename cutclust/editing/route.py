"""The one way from a caller's edits to an editor: onto the present grid, or else onto another."""

from collections.abc import Callable, Hashable, Iterator, Sequence
from fractions import Fraction
from typing import Generic, NamedTuple, TypeAlias, TypeVar

import numpy as np
from numpy.typing import NDArray

from cutclust._exact.limits import INFINITE
from cutclust._exact.rounding import regrid, warn_rounds_to_zero
from cutclust._exact.scalars import Number
from cutclust._exact.tuning import Size, Tuning
from cutclust._exact.units import Weights
from cutclust._names import UnknownVertexError
from cutclust._utils.arrays import Int32Array, frozen
from cutclust.editing._editor import Editor, MissingWeightError, Outgrown
from cutclust.events import Events, log_of
from cutclust.events._kinds import Kind
from cutclust.events.log import EditLog
from cutclust.saving import Savable

Report = TypeVar("Report")  # what an edit returns

# Plain ints, which pass into an editor faster than enum members do.
EDGE, SET_WEIGHT, REMOVE_EDGE = int(Kind.EDGE), int(Kind.SET_WEIGHT), int(Kind.REMOVE_EDGE)

EXPIRE, REMOVE_VERTEX = int(Kind.EXPIRE), int(Kind.REMOVE_VERTEX)
NOT_THERE = (MissingWeightError, UnknownVertexError)  # what a removal may meet

# The columns of a single edit
_KINDS = {int(kind): frozen(np.array([kind], dtype=np.uint8)) for kind in Kind.__members__.values()}
_TAIL, _HEAD = (frozen(np.array([end], dtype=np.int32)) for end in (0, 1))
_NOTHING = Weights(frozen(np.zeros(0, dtype=np.int64)))


class Edits(NamedTuple):
    """Aligned columns. The ends index `names`, and `place(i)` says where row i stands."""

    names: Sequence[Hashable]
    kinds: NDArray[np.uint8]
    tails: Int32Array
    heads: Int32Array
    amounts: Weights
    place: Callable[[int], str] | None = None
    floats: NDArray[np.float64] | None = None  # those from which the amounts were rounded
    is_lenient: bool = False

    def values(self) -> NDArray[np.float64]:
        """The amounts as the nearest floats; 0 for an infinite one."""
        is_finite = np.abs(self.amounts.units) != INFINITE
        values = self.amounts.values() if self.floats is None else self.floats
        return np.where(is_finite, values, 0.0)


def edits_of(log: EditLog) -> Edits:
    columns = log.names.sequence, *log.rows[:3], log.amounts
    return Edits(*columns, log.place, log.floats, log.is_lenient)


def peak_of(now: Size, edits: Edits) -> Size:
    """Bounds on a graph while the edits are applied: as if none of them removed anything."""
    vertices, ends = np.unique(np.concatenate([edits.tails, edits.heads]), return_inverse=True)
    units, unit = edits.amounts.units, edits.amounts.resolution
    gains = np.maximum(np.where(units == INFINITE, 0.0, units), 0)
    if edits.floats is not None and (most := edits.values().max(initial=0)):
        gains, unit = np.maximum(edits.values(), 0) / most, Fraction(most)
    unit *= Fraction(1001, 1000)
    heaviest = Fraction(np.bincount(ends, np.tile(gains, 2)).max(initial=0)) * unit
    total = now.total + Fraction(gains.sum()) * unit
    n_vertices = now.n_vertices + len(vertices)
    return Size(n_vertices, now.degree + heaviest, total, now.neighbours, now.largest + heaviest)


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

    def _edit(self, kind: int, u: Hashable, v: Hashable, amount: Number, sign: int) -> Report:
        report = self._editor.edit_plain(kind, u, v, amount, sign)
        if report is not None:
            return report
        amounts = self._one_amount(amount, sign, self._amount_of(u, v))
        return self._apply(Edits((u, v), _KINDS[kind], _TAIL, _HEAD, amounts))

    def _apply(self, edits: Edits, batch: bool = True) -> Report:
        with self._editor:
            if edits.amounts.rounded and not (self._editor.accounts or edits.values().any()):
                # Their grid says nothing about the one that is needed.
                edits = edits._replace(amounts=Weights(edits.amounts.units))
            if self._editor.tuning.grid.takes(edits.amounts):
                try:
                    return self._attempt(edits, batch, self._editor.tuning)
                except Outgrown:
                    pass
            try:
                return self._attempt(edits, batch, self._retuned(edits))
            except Outgrown as error:
                raise OverflowError(str(error)) from None

    def _attempt(self, edits: Edits, batch: bool, tuning: Tuning) -> Report:
        names, kinds, tails, heads, amounts, place, _, is_lenient = edits
        if not tuning.grid.noise:
            units, values = regrid(amounts, tuning.grid.resolution), None
        else:
            units, values = amounts.units, edits.values() if edits.floats is None else edits.floats
        columns = names, kinds, tails, heads, units, values
        report = self._editor.apply(*columns, batch, tuning, place, is_lenient)
        accounts = self._editor.accounts  # whose grid may have followed the amounts
        if accounts and values is not None and (row := accounts.first_tiny(values)) >= 0:
            what = self._amount_of(names[tails[row]], names[heads[row]])
            step = self._editor.tuning.grid.resolution
            warn_rounds_to_zero(what + (place(row) if place else ""), step, True)
        return report

    def __contains__(self, vertex: Hashable) -> bool:
        return vertex in self._editor


Call: TypeAlias = tuple[int, Hashable, Hashable, Number, int]  # kind, ends, size and sign


def edit_method(live: UnderEdit[Report]) -> Callable[..., Report]:
    """The method that takes the members of a `Call`."""
    return live._edit


def editor_of(live: UnderEdit[Report]) -> "Editor[Report]":
    return live._editor


def take_the_rest(live: UnderEdit[Report], kind: int, u: Hashable, v: Hashable) -> Report:
    """After a removal has met `NOT_THERE`: remove what the edge has, if it has anything."""
    with live._editor:
        try:
            if kind != REMOVE_VERTEX:
                return live._edit(REMOVE_EDGE, u, v, 0, 1)
        except NOT_THERE:
            pass
        return live._apply(Edits((), _KINDS[EDGE][:0], _TAIL[:0], _HEAD[:0], _NOTHING))


def single_edits(events: Events) -> Iterator[tuple[int | float, Call]]:
    """Every edit of a stream, expiries included, with its time."""
    for kind, u, v, amount, time in zip(*log_of(events).columns(), strict=True):
        yield time, ((kind, u, v, -amount, -1) if amount < 0 else (kind, u, v, amount, 1))


def step_through(live: UnderEdit[Report], events: Events) -> Iterator[tuple[int | float, Report]]:
    """Apply the edits one by one, and yield the time and the change of each."""
    log = log_of(events)
    for row, (time, call) in enumerate(single_edits(events)):
        try:
            report = live._edit(*call)
        except (ValueError, OverflowError):
            report = live._apply(edits_of(log.part(row, row + 1)))  # is lenient, or names the event
        yield time, report
