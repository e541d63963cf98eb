"""The one rule for which attribute or column of an edge is its weight."""

import inspect
import math
import re
from collections.abc import Callable, Hashable, Iterable, Mapping
from typing import Any, NamedTuple, TypeAlias

WeightName: TypeAlias = Hashable | Callable[..., Any] | None  # None ignores the weights

WEIGHT_NAMES = (
    *("weight", "weights", "edgeweight", "capacity", "count", "value", "strength"),
    *("combinedscore", "freq", "frequency"),
)
_CAPACITY_NAMES = ("capacity", *WEIGHT_NAMES)


def normal(name: Hashable) -> str:
    """Without case, spacing or a unit in brackets."""
    return re.sub(r"[\s_.-]", "", re.split(r"(?<=.)[(\[]", str(name).lower(), maxsplit=1)[0])


class WeightRule(NamedTuple):
    """What a caller has said as ``weight=``, for a graph or for a flow network."""

    weight: WeightName
    is_network: bool = False

    @property
    def is_default(self) -> bool:
        """Then several names may hold the weights, and an input may lack them all."""
        return self.weight == "weight" or (self.is_network and self.weight == "capacity")

    @property
    def wanted(self) -> tuple[str, ...]:
        """Normal names, from the best to the weakest."""
        if self.weight is None or callable(self.weight):
            return ()
        if self.is_default:
            return _CAPACITY_NAMES if self.weight == "capacity" else WEIGHT_NAMES
        return (normal(self.weight),)

    def ranked(self, names: Iterable[Hashable]) -> list[Any]:
        """Those of these names that could hold the weights, the best first."""
        wanted = self.wanted
        fitting = [name for name in names if normal(name) in wanted]
        return sorted(fitting, key=lambda name: (wanted.index(normal(name)), name != self.weight))

    def missing(self, name: Hashable) -> float:
        """The weight of an edge without the attribute that others have."""
        return math.inf if self.is_network and normal(name) == "capacity" else 1

    def function(self) -> Callable[[Any, Any, Mapping[Any, Any]], Any] | None:
        """A given function, as one of both ends and the attributes. Its None stands for 0."""
        given = self.weight
        if not callable(given):
            return None
        try:
            parameters = inspect.signature(given).parameters.values()
        except (TypeError, ValueError):
            parameters = {}.values()
        takes_ends = sum(each.default is each.empty for each in parameters) == 3

        def weigh(u: Any, v: Any, attributes: Mapping[Any, Any]) -> Any:
            value = given(u, v, attributes) if takes_ends else given(attributes)
            return 0 if value is None else value

        return weigh
