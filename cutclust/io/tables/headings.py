"""What the headings of a table say about its columns."""

import re
from collections.abc import Sequence

from cutclust.graph.attributes import WEIGHT_NAMES, normal
from cutclust.io.tables.columns import is_number

ROLES = ("source", "target", "weight", "time")
SKIP = "-"

_HEADINGS = {  # for each role, from the best to the weakest
    "source": "source src from sourceid fromid fromnodeid fromnode sourcenode sender node1 vertex1 "
    "id1 nodea srcid sourcename fromname senderid sourcevertex",
    "target": "target dst to targetid toid tonodeid tonode targetnode destination dest receiver "
    "recipient node2 vertex2 id2 nodeb dstid targetname toname receiverid recipientid targetvertex",
    "weight": " ".join(WEIGHT_NAMES),
    "time": "timestamp datetime unixts time date",
}
# These are also common as vertex names, so they need more evidence.
_SHORT_HEADINGS = {"source": "u i", "target": "v j", "weight": "w", "time": "t ts"}
_PAIRS = [
    *(pair.split() for pair in ("u v", "i j", "u i", "origin destination", "parent child")),
    *(pair.split() for pair in ("ego alter", "caller callee", "follower followee")),
]
_TWO_MODES = re.compile(
    r"(user|customer|author|actor|person|student|member)(id)? "
    r"(item|product|movie|film|paper|book|song|track|course|group|event|business)(id)?"
)
_INDEX = re.compile(r"|Unnamed: 0(\.\d)?|index|level_0|__index_level_0__|\.\.\.1|X|row\.?names")
_COUNTED = re.compile(r"(|V|X|column_|Column|f)[01]")
_NO_MEASURE = re.compile(r"(.*(id|idx|index|key|label|type)|unnamed:\d+|nr|no|)")


def is_index(heading: str) -> bool:
    """Whether a first column under this heading only numbers or names the rows."""
    return _INDEX.fullmatch(heading) is not None


def are_counted(fields: Sequence[str]) -> bool:
    """Whether these are the headings that a library makes up, such as 0, 1, 2 or V1, V2."""
    if len(fields) < 2 or not (match := _COUNTED.fullmatch(fields[0])):
        return False
    start = int(fields[0][-1])
    return list(fields) == [f"{match[1]}{start + i}" for i in range(len(fields))]


def are_two_modes(source: str, target: str) -> bool:
    """Whether the two ends are things of different kinds, as users and items are."""
    ends = normal(source), normal(target)
    return any(_TWO_MODES.fullmatch(" ".join(order)) for order in (ends, ends[::-1]))


def may_be_a_measure(heading: str) -> bool:
    return not _NO_MEASURE.fullmatch(normal(heading))


def names_a_source(fields: Sequence[str]) -> bool:
    known = f"{_HEADINGS['source']} {_SHORT_HEADINGS['source']}".split()
    return any(normal(field) in known for field in fields)


def header_roles(fields: Sequence[str], is_header: bool) -> tuple[str, ...] | None:
    """The roles that these headings give. `is_header` says that they are known to be headings."""
    if len(fields) > 2 and is_index(fields[0]) and (is_header or not fields[0]):
        rest = header_roles(fields[1:], True)
        return None if rest is None else (SKIP, *rest)
    if any(map(is_number, fields)) and not is_header:
        return None
    headings = list(map(normal, fields))
    short = " ".join([*_HEADINGS.values(), *_SHORT_HEADINGS.values()]).split()
    trusts_short = is_header or (len(fields) > 2 and set(headings) <= set(short))
    roles = _known_roles(headings, ROLES, trusts_short)
    if not {"source", "target"} <= set(roles):
        is_headed = is_header or bool({"weight", "time"} & set(roles))
        if ends := _paired(headings, is_headed):
            roles = [role if role in ROLES[2:] else SKIP for role in roles]
            roles[ends[0]], roles[ends[1]] = "source", "target"
    if {"source", "target"} <= set(roles):
        return tuple(roles)
    if roles.count(SKIP) == 2 and len(roles) > 2 and not {"source", "target"} & set(roles):
        return with_first_two(roles)
    return tuple(roles) if SKIP not in roles and len(roles) > 1 else None


def _paired(headings: list[str], is_headed: bool) -> tuple[int, int] | None:
    """The places of two headings that belong together, as protein1 and protein2 do."""
    for first, one in enumerate(headings[:50]):
        for second, other in enumerate(headings[:50]):
            if _TWO_MODES.fullmatch(f"{one} {other}") and (is_headed or one.endswith("id")):
                return min(first, second), max(first, second)
            if is_headed and [one, other] in _PAIRS:
                return first, second
    stems = [(x[:-1], x[-1:]) for x in headings[:50]]
    for first, (stem, mark) in enumerate(stems if is_headed else []):
        partner = stem, {"1": "2", "a": "b"}.get(mark)
        # Only at the front: further on, such a pair tends to be a property of the two ends.
        if len(stem) > 2 and first < 2 and partner in stems:
            return first, stems.index(partner)
    return None


def with_first_two(roles: Sequence[str]) -> tuple[str, ...]:
    """The first two columns without a role become the ends."""
    ends = iter(["source", "target"])
    return tuple(next(ends, SKIP) if role == SKIP else role for role in roles)


def other_roles(headings: Sequence[str]) -> list[str]:
    """Weight and time alone, by their long names."""
    return _known_roles(list(map(normal, headings)), ROLES[2:], False)


def _known_roles(headings: list[str], wanted: Sequence[str], trusts_short: bool) -> list[str]:
    """Each wanted role goes to the best of these normal headings that names it."""
    roles = [SKIP] * len(headings)
    for role in wanted:
        known = _HEADINGS[role].split() + _SHORT_HEADINGS[role].split() * trusts_short
        for name in [name for name in known if name in headings][:1]:
            roles[headings.index(name)] = role
    return roles
