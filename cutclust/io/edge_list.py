"""Lists of edges, one per line, with optional weight and time columns."""

import re
from collections.abc import Mapping, Sequence
from typing import Any, TypeAlias

import numpy as np

from cutclust._names import Names, number_ends
from cutclust._numbers import Int32Array
from cutclust.io.text import TextTable, is_number

Columns: TypeAlias = str | Sequence[str] | None

ROLES = ("source", "target", "weight", "time")
SKIP = "-"
_HEADINGS = {
    heading: role
    for role, headings in {
        "source": "source src from fromnodeid sender node1 vertex1",
        "target": "target dst to tonodeid destination receiver recipient node2 vertex2",
        "weight": "weight weights count value",
        "time": "time timestamp unixts date",
    }.items()
    for heading in headings.split()
}
# These are also common as vertex names, so they count only as a whole header of three or more.
_SHORT_HEADINGS = {"u": "source", "v": "target", "i": "source", "j": "target"}
_SHORT_HEADINGS |= {"w": "weight", "t": "time"}


class EdgeList:
    """A table whose columns have roles.

    They come from `columns`, else from a header line, else from `defaults` by number of columns.
    """

    def __init__(
        self, table: TextTable, columns: Columns, defaults: Mapping[int, Sequence[str]]
    ) -> None:
        self.table = table
        table.keep(table.widths > 0)
        headed = _header_roles(table.row(0)) if len(table.widths) else None
        if headed and columns is None and not {"source", "target"} <= set(headed):
            raise table.error("the header must name a source and a target column", 0)
        if headed:
            table.keep(slice(1, None))
        if columns is not None:
            self.roles = _parse_columns(columns)
        elif headed:
            self.roles = headed
        else:
            width = int(table.widths[0]) if len(table.widths) else min(defaults)
            if width not in defaults:
                expected = " or ".join(repr(" ".join(roles)) for roles in defaults.values())
                raise table.error(
                    f"expected {expected}, but the number of fields is {width}; "
                    "for another layout name each column, as in columns='time,source,target'",
                    0,
                )
            self.roles = tuple(defaults[width])
        needed = max(i for i, role in enumerate(self.roles) if role != SKIP) + 1
        wrong = table.widths < needed
        if columns is None:
            wrong |= table.widths > len(self.roles)
        for row in np.flatnonzero(wrong)[:1]:
            raise table.error(
                f"expected the fields {' '.join(self.roles)!r}, but found {table.row(row)}", row
            )

    def ends(self) -> tuple[Names, Int32Array, Int32Array]:
        """The names, and the two ends of each row by number."""
        size = len(self.table.starts)
        fields = [self.table.starts + self.roles.index(role) for role in ("source", "target")]
        names = self.table.names(np.concatenate(fields))
        if size > 1 and isinstance(names, list) and isinstance(names[0], str):
            first, rest = [names[0], names[size]], names[1:size] + names[size + 1 :]
            if not any(map(is_number, first)) and all(map(is_number, rest)):
                raise self.table.error(
                    f"{first} looks like a header, as all other names are numbers; "
                    "call the columns source and target, or start the line with #",
                    0,
                )
        return number_ends(names[:size], names[size:])

    def numbers(self, role: str) -> Any:
        """One column of numbers; None if there is no such column."""
        if role not in self.roles:
            return None
        return self.table.numbers(self.table.starts + self.roles.index(role), role)

    def place(self, row: int) -> str:
        return self.table.place(self.table.starts[row])


def _header_roles(fields: list[str]) -> tuple[str, ...] | None:
    headings = [re.sub(r"[\s_]", "", field.lower()) for field in fields]
    if any(map(is_number, fields)):
        return None
    known = _HEADINGS
    if len(fields) > 2 and all(each in _HEADINGS | _SHORT_HEADINGS for each in headings):
        known = _HEADINGS | _SHORT_HEADINGS
    roles = [known.get(heading, SKIP) for heading in headings]
    if not {"source", "target"} <= set(roles) and (SKIP in roles or len(set(roles)) < 2):
        return None
    return tuple(SKIP if role in roles[:i] else role for i, role in enumerate(roles))


def _parse_columns(columns: str | Sequence[str]) -> tuple[str, ...]:
    roles = tuple(columns.replace(",", " ").split() if isinstance(columns, str) else columns)
    named = [role for role in roles if role != SKIP]
    if len(set(named)) < len(named) or not {"source", "target"} <= set(named) <= set(ROLES):
        raise ValueError(
            f"columns must name source and target, and may name weight and time, each once, "
            f"with {SKIP!r} for a column to skip; got {columns!r}"
        )
    return roles
