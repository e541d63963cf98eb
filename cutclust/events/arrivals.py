"""Events in the order in which they arrive, before any sorting or rounding."""

from collections.abc import Callable
from typing import Any, NamedTuple

from cutclust.events._kinds import Kind


class Arrivals(NamedTuple):
    """Aligned lists of Python's own values. `place(numbers[i])` says where event i stands."""

    kinds: list[int]
    sources: list[Any]
    targets: list[Any]
    amounts: list[Any]
    times: list[Any]
    numbers: list[int]
    place: Callable[[int], str]

    def part(self, start: int, stop: int | None) -> "Arrivals":
        kinds, sources, targets, amounts, times, numbers = (each[start:stop] for each in self[:6])
        return Arrivals(kinds, sources, targets, amounts, times, numbers, self.place)

    def kind_names(self) -> list[str] | None:
        """As `Events` takes them."""
        return [Kind(kind).name.lower() for kind in self.kinds] if any(self.kinds) else None
