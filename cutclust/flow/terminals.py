"""The sources and the sinks of a network, by number."""

from collections.abc import Collection, Hashable
from typing import Any, NamedTuple, Self, TypeAlias, cast

import numpy as np

from cutclust._names import Names, UnknownVertexError, as_list
from cutclust._utils.arrays import Int32Array, frozen
from cutclust.saving import State, array, require

Terminal: TypeAlias = Hashable | Collection[Hashable] | None  # a vertex, or several

_NONE = frozen(np.zeros(0, dtype=np.int32))
_ROLES = ("source", "sink")


class Terminals(NamedTuple):
    """Each is sorted, and empty if it has not been named."""

    sources: Int32Array = _NONE
    sinks: Int32Array = _NONE

    def replaced(self, names: Names, source: Terminal, sink: Terminal) -> "Terminals":
        """None keeps what there is."""
        return Terminals(
            *(
                own if given is None else _numbers(names, given, role)
                for own, given, role in zip(self, (source, sink), _ROLES, strict=True)
            )
        )

    def checked(self, names: Names) -> Self:
        """For a solve."""
        for role, numbers in zip(_ROLES, self, strict=True):
            if not len(numbers):
                raise ValueError(f"a {role} is needed, as the network names none")
        for name in names.take(set(self.sources.tolist()).intersection(self.sinks.tolist()))[:1]:
            raise ValueError(f"the source and the sink are both {name!r}")
        return self

    def renumbered(self, numbers: Int32Array) -> "Terminals":
        return Terminals(*(np.sort(numbers[each]) for each in self))

    def state(self) -> State:
        firsts = np.array([each[0] if len(each) else -1 for each in self], dtype=np.int32)
        several = {
            f"{role}s": each for role, each in zip(_ROLES, self, strict=True) if len(each) > 1
        }
        return {"terminals": firsts, **several}


def named(names: Names, numbers: Int32Array) -> Hashable:
    """The vertex, a frozenset of several, or None."""
    taken = names.take(numbers)
    return frozenset(taken) if len(taken) > 1 else next(iter(taken), None)


def saved_terminals(state: State, n_vertices: int, are_needed: bool) -> Terminals:
    firsts = array(state, "terminals", np.int32, 2, 0 if are_needed else -1, n_vertices)
    found = []
    for key, first in zip(("sources", "sinks"), firsts.reshape(2, 1), strict=True):
        numbers = array(state, key, np.int32, None, 0, n_vertices) if key in state else first
        require(np.array_equal(numbers[:1], first) and (np.diff(numbers) > 0).all(), key)
        found.append(numbers[numbers >= 0])
    return Terminals(*found)


def _numbers(names: Names, given: Any, role: str) -> Int32Array:
    """A tuple is always one name. A frozenset or a range is one if the network has it."""
    if not isinstance(given, Collection) or isinstance(given, str | bytes | tuple):
        return np.array([names.number(given)], dtype=np.int32)
    try:
        hash(given)
        return np.array([names.number(cast(Hashable, given))], dtype=np.int32)
    except (TypeError, UnknownVertexError):
        pass
    members = as_list(given)
    if not members:
        raise ValueError(f"a {role} is needed, but the collection of them is empty")
    if all(type(member) is bool for member in members) and not isinstance(given, set | frozenset):
        raise TypeError(f"the {role}s must be vertices, not a mask; see numpy.flatnonzero")
    return np.unique(np.array(list(map(names.number, members)), dtype=np.int32))
