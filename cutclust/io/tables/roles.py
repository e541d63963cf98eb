"""The one step that gives the columns of any table their roles, from how the table starts."""

import re
from collections import Counter
from collections.abc import Callable, Mapping, Sequence
from functools import partial
from typing import NamedTuple, TypeAlias

import numpy as np

from cutclust.graph.attributes import normal
from cutclust.io.options import Columns, Options
from cutclust.io.tables.columns import is_date, is_number
from cutclust.io.tables.headings import (
    ROLES,
    SKIP,
    are_counted,
    are_two_modes,
    header_roles,
    is_index,
    may_be_a_measure,
    other_roles,
    with_first_two,
)
from cutclust.io.text.source import Source, excerpt

Chosen: TypeAlias = tuple[str, ...] | dict[str, str] | None

_MISSING = ("", "na", "nan", "null", "none", "n/a")


class Sample(NamedTuple):
    """The top of a table, as text. The lines are for messages."""

    headings: list[str]  # empty if there are none
    rows: list[list[str]]
    header_line: int | None = None
    first_line: int | None = None


class Roles(NamedTuple):
    of_columns: tuple[str, ...]  # besides ROLES and SKIP there are "date" and Gephi's "type"
    headings: list[str]
    kind: str  # for messages
    is_guessed: bool = False  # they come from the number of columns alone
    unused: str | None = None  # the heading of a column that may have been meant as the weight

    def describe(self, used: Sequence[str]) -> str:
        parts: list[str] = []
        for role, heading in zip(self.of_columns, [*self.headings, *self.of_columns], strict=False):
            if len(self.headings) > len(parts) and heading.lower() != role:
                parts.append(f"{role if role in used else SKIP} ({excerpt(heading)})")
            else:
                parts.append(role if role in (*used, SKIP) else f"{role} (ignored)")
        return f"{self.kind} with the columns {', '.join(parts)}"

    def end_headings(self) -> list[str]:
        """Empty without headings."""
        ends = [self.of_columns.index(role) for role in ROLES[:2]]
        return [self.headings[end] for end in ends] if len(self.headings) > max(ends) else []

    def has_two_modes(self) -> bool:
        return bool(self.end_headings()) and are_two_modes(*self.end_headings())

    def tell_of_unused(self, source: Source) -> None:
        if self.unused is not None:
            source.warn(
                f"the numbers in the column {excerpt(self.unused)} were not used; "
                f"say weight={self.unused!r} to use them, or weight=None"
            )


def assign_roles(
    source: Source, sample: Sample, options: Options, third: str, kind: str = "an edge list"
) -> Roles:
    """`third` is the role of a third column about which nothing else is known."""
    headings, rows = sample.headings, sample.rows
    chosen = parse_columns(options.columns, third)
    start = int(len(headings) > 2 and is_index(headings[0]))
    is_named = bool(headings) and not are_counted(headings[start:])
    is_guessed = False
    if chosen is not None:
        roles = _chosen_roles(chosen, headings, partial(source.error, line=sample.header_line))
    elif is_named and (found := header_roles(headings, True)):
        if not {"source", "target"} <= set(found):
            problem = "the header must name a source and a target column"
            raise source.error(problem, sample.header_line)
        roles = found
    elif is_named and options.header is None and third == "weight":
        roles = _beside_weight(headings, start, options, source)
        _refuse_measures_as_ends(source, roles, sample)
    else:
        rest = [row[start:] for row in rows]
        if options.format == "sociopatterns" or (
            kind == "an edge list" and options.format != "snap" and _starts_with_times(rest)
        ):
            kind = "a list of contacts, as SocioPatterns has them,"
            roles = ("time", "source", "target", *[SKIP] * (max(map(len, rest), default=0) - 3))
        else:
            row = _typical(rest, options) if rest else headings[start:]
            roles = _default_roles(source, row, sample.first_line, third)
            is_guessed = kind == "an edge list"
        roles = (SKIP,) * start + roles
    roles = _with_weight(roles, headings, options, source)
    lowered = [heading.lower() for heading in headings]
    if "type" in lowered:
        roles = _with_type(roles, lowered.index("type"), rows)
    if "date" in lowered and "time" in roles:
        roles = _with_date(roles, lowered.index("date"), rows)
    is_open = is_named and chosen is None and options.rule.is_default and "weight" not in roles
    return Roles(roles, headings, kind, is_guessed, _unused(roles, sample) if is_open else None)


def _beside_weight(
    headings: list[str], start: int, options: Options, source: Source
) -> tuple[str, ...]:
    """Under headings that are not known, the ends are the first two columns without a role."""
    roles = other_roles(headings)
    for heading in [] if options.rule.is_default else options.rule.ranked(headings)[:1]:
        roles[headings.index(heading)] = "weight"
    if roles[start:].count(SKIP) < 2:
        raise source.error(f"an edge table needs a source and a target column, but has {headings}")
    return (SKIP,) * start + with_first_two(roles[start:])


def _refuse_measures_as_ends(source: Source, roles: tuple[str, ...], sample: Sample) -> None:
    """A wide table with decimals where the vertices should be is no list of edges."""
    ends = [roles.index(role) for role in ROLES[:2]]
    cells = ["".join(row[end : end + 1]) for row in sample.rows for end in ends]
    decimals = [cell for cell in cells if re.fullmatch(r"-?\d*[.,]\d*[1-9]\d*", cell)]
    if decimals and roles.count(SKIP) > 1:
        raise source.error(
            f"its headings are not known, and {excerpt(decimals[0])} looks like no vertex; choose "
            "the ends with columns=, or say format='matrix'",
            sample.header_line,
        )


def _unused(roles: tuple[str, ...], sample: Sample) -> str | None:
    for at, heading in enumerate(sample.headings):
        if roles[at : at + 1] == (SKIP,) and may_be_a_measure(heading) and not is_index(heading):
            cells = [cell for row in sample.rows for cell in row[at : at + 1]]
            cells = [cell for cell in cells if cell.lower() not in _MISSING]
            if cells and all(map(is_number, cells)):
                return heading
    return None


def parse_columns(columns: Columns, third: str) -> Chosen:
    """A role for each column, or a column for each role."""
    if columns is None:
        return None
    if isinstance(columns, str):
        columns = [part.strip() for part in columns.split("," if "," in columns else None)]
    pairs: list[tuple[str, str]]
    parts = list(map(str, columns))
    is_positional = False
    if isinstance(columns, Mapping):
        pairs = [(role, str(column)) for role, column in columns.items()]
    elif all("=" in part for part in parts):
        pairs = [(part.partition("=")[0].strip(), part.partition("=")[2].strip()) for part in parts]
    elif set(parts) <= {*ROLES, SKIP}:
        pairs, is_positional = [(role, role) for role in parts if role != SKIP], True
    else:
        order = ("source", "target", third) if len(parts) == 3 else ROLES
        pairs = list(zip(order, parts, strict=False)) if len(parts) <= 4 else []
    chosen = dict(pairs)
    if len(chosen) < len(pairs) or not {"source", "target"} <= set(chosen) <= set(ROLES):
        raise ValueError(
            f"columns must name source and target, and may name weight and time, each once, "
            f"with {SKIP!r} for a column to skip; got {columns!r}"
        )
    return tuple(parts) if is_positional else chosen


def _chosen_roles(
    chosen: tuple[str, ...] | dict[str, str],
    headings: list[str],
    error: Callable[[str], ValueError],
) -> tuple[str, ...]:
    if isinstance(chosen, tuple):
        if not set(chosen) <= set(map(normal, headings)):
            return chosen
        chosen = {role: role for role in chosen}
    roles = {_position(column, headings, error): role for role, column in chosen.items()}
    if len(roles) < len(chosen):
        raise error("one column is chosen for two roles")
    return tuple(roles.get(i, SKIP) for i in range(max(len(headings), max(roles) + 1)))


def _position(column: str, headings: list[str], error: Callable[[str], ValueError]) -> int:
    if re.fullmatch(r"-?[0-9]+", column):
        if len(column) > 5 or int(column) < 1:
            raise error(f"columns are numbered from 1 to 99999, so there is no column {column}")
        return int(column) - 1
    if column in headings:
        return headings.index(column)
    if normal(column) in (normals := list(map(normal, headings))):
        return normals.index(normal(column))
    known = ", ".join(map(excerpt, headings[:20]))
    hint = f"the headings are {known}" if known else "no line has all the chosen headings"
    raise error(f"there is no column {column!r}; {hint}")


def _with_weight(
    roles: tuple[str, ...], headings: list[str], options: Options, source: Source
) -> tuple[str, ...]:
    rule = options.rule
    if not rule.wanted or (rule.is_default and options.columns is not None):
        return roles
    if rule.is_default:  # for a network, a capacity goes before the weight that the header gave
        free = [x for x, role in zip(headings, roles, strict=False) if role in ("weight", SKIP)]
        if not rule.ranked(free):
            return roles
        at = headings.index(rule.ranked(free)[0])
    else:
        at = _position(str(rule.weight), headings, source.error)
    changed = [SKIP if role == "weight" else role for role in roles]
    changed += [SKIP] * (at + 1 - len(roles))
    if changed[at] in ("source", "target"):
        raise source.error(f"the column {rule.weight!r} is already the {changed[at]}")
    changed[at] = "weight"
    return tuple(changed)


def _typical(rows: list[list[str]], options: Options) -> list[str]:
    """The first row, or where bad lines are skipped the first of the most common width."""
    widths = Counter(map(len, rows if options.on_bad_lines == "skip" else rows[:1]))
    return next(row for row in rows if len(row) == widths.most_common(1)[0][0])


def _with_type(roles: tuple[str, ...], at: int, rows: list[list[str]]) -> tuple[str, ...]:
    types = {"".join(row[at : at + 1]).lower() for row in rows}
    if roles[at : at + 1] == (SKIP,) and types <= {"directed", "undirected", "mutual"}:
        return (*roles[:at], "type", *roles[at + 1 :])
    return roles


def _with_date(roles: tuple[str, ...], at: int, rows: list[list[str]]) -> tuple[str, ...]:
    """Where the time column holds only the time of day."""
    clock = "".join(rows[0][roles.index("time") :][:1]) if rows else ""
    if roles[at : at + 1] == (SKIP,) and re.match(r"\d\d?:\d\d", clock):
        return (*roles[:at], "date", *roles[at + 1 :])
    return roles


def _default_roles(source: Source, row: list[str], line: int | None, third: str) -> tuple[str, ...]:
    if len(row) == 3:
        return "source", "target", "time" if is_date(row[2]) else third
    if len(row) == 4 and is_date(row[2]):
        return "source", "target", "time", "weight"
    if not row:
        return ("source", "target") + ("time",) * (third == "time")
    if len(row) == 4 or (len(row) == 2 and third == "weight"):
        return ROLES[: len(row)]
    expected = "'source target [weight]'" if third == "weight" else "'source target time'"
    raise source.error(
        f"expected {expected} or 'source target weight time', but the number of fields is "
        f"{len(row)}; for another layout name each column, as in columns='time,source,target', "
        "and start a title with #",
        line,
    )


def _starts_with_times(rows: list[list[str]]) -> bool:
    """Whether the rows are ``t i j``, with dates, Unix times or times in steps of 20 seconds."""
    if not rows or any(len(row) < 3 for row in rows):
        return False
    first, second, third = ([row[i] for row in rows] for i in range(3))
    if is_date(first[0]):
        return not is_date(second[0]) and not is_date(third[0])
    if not all(re.fullmatch(r"[0-9]{1,18}", field) for field in first):
        return False
    times = np.array(list(map(int, first)))
    others = np.array([int(x) for x in second + third if re.fullmatch(r"[0-9]{1,18}", x)] or [1])
    if are_unix_times(times):
        return bool(others.max() < times.min() // 2)
    is_stepped = not (times % 20).any() and len(set(first)) > 2
    is_stepped &= len(set(first)) < len(first) or bool(np.gcd.reduce(times) == 20)
    named = [int(x) % 10 if re.fullmatch(r"[0-9]{1,18}", x) else 1 for x in second]
    return is_stepped and any(named) and (len(rows) > 20 or bool((np.diff(times) >= 0).all()))


def are_unix_times(values: np.ndarray) -> bool:
    """Whether all lie between 1990 and 2050, in seconds or a thousandth part, and are not round."""
    low, high = float(values.min()), float(values.max())
    for unit in (1, 10**3, 10**6, 10**9):
        if 6.3e8 * unit < low and high < 2.5e9 * unit:
            return bool((values[:1000] % (10**6 * unit)).any())
    return False
