"""How an edge list is laid out, judged by its first lines: delimiter, header and column roles."""

import re
from collections.abc import Callable, Mapping, Sequence
from functools import partial
from typing import NamedTuple

import numpy as np

from cutclust.io.options import Columns, Options
from cutclust.io.tables.columns import is_date, is_number
from cutclust.io.text._fields import Fields
from cutclust.io.text.source import Source, excerpt

ROLES = ("source", "target", "weight", "time")
SKIP = "-"

_HEADINGS = {  # for each role, from the best to the weakest
    "source": "source src from sourceid fromid fromnodeid fromnode sourcenode sender node1 vertex1 "
    "id1 nodea",
    "target": "target dst to targetid toid tonodeid tonode targetnode destination dest receiver "
    "recipient node2 vertex2 id2 nodeb",
    "weight": "weight weights edgeweight capacity count value strength",
    "time": "timestamp datetime unixts time date",
}
# These are also common as vertex names, so they need more evidence.
_SHORT_HEADINGS = {"source": "u i", "target": "v j", "weight": "w", "time": "t ts"}
_MAX_TITLE_LINES = 20
_SAMPLED_LINES = 300
_KONECT = re.compile(rb"\s*%[ \t]*(sym|asym|bip)[ \t]+[a-z]")
_SPACED_DATE = re.compile(rb"(\d{4}[-/]\d\d?[-/]\d\d?) (?=\d\d?:\d\d)")


class Layout(NamedTuple):
    roles: tuple[str, ...]  # per column; besides ROLES and SKIP there is Gephi's "type"
    headings: list[str]
    delimiter: int  # 0 for runs of blanks
    first_line: int  # of the data
    rewrite: Callable[[bytes], bytes] | None
    is_guessed: bool  # the roles come from the number of columns alone
    kind: str  # for messages
    konect: str | None  # "sym", "asym" or "bip"

    def describe(self, used: Sequence[str]) -> str:
        parts: list[str] = []
        for role, heading in zip(self.roles, [*self.headings, *self.roles], strict=False):
            if len(self.headings) > len(parts) and heading.lower() != role:
                parts.append(f"{role if role in used else SKIP} ({excerpt(heading)})")
            else:
                parts.append(role if role in (*used, SKIP) else f"{role} (ignored)")
        return f"{self.kind} with the columns {', '.join(parts)}"


class _Line(NamedTuple):
    number: int
    text: bytes


def find_layout(source: Source, options: Options, third: str) -> Layout:
    """`third` is the role of a third column about which nothing else is known."""
    lines = _sampled_lines(source)
    delimiter, first_line = options.delimiter_byte, 1
    if lines and (match := re.fullmatch(rb'"?sep=([\t,;|])"?', lines[0].text)):  # from Excel
        delimiter, first_line = delimiter or match[1][0], lines.pop(0).number + 1
    comments = options.comments.encode()
    data = [line for line in lines if line.text.lstrip(b" \t")[:1] not in comments]
    rewrite = None
    if data and re.fullmatch(rb"[^\s,;]+\s[^\s,;]+\s\{.*\}\s*", data[0].text):
        rewrite, delimiter = partial(_weights_from_attributes, options.weight or "weight"), 0

    chosen = _parse_columns(options.columns, third)
    headings: list[str] = []
    title_lines = 0
    if options.header is not False and not rewrite:
        at = _find_header(data, delimiter, chosen, options.header)
        if at is not None:
            delimiter = _delimiter(data[at:]) if delimiter is None else delimiter
            headings = _split(data[at].text, delimiter)
            first_line = data[at].number + data[at].text.count(b"\n") + 1
            title_lines, data = at, data[at + 1 :]
    delimiter = _delimiter(data) if delimiter is None else delimiter
    if not delimiter and not rewrite and data and _SPACED_DATE.search(data[0].text):
        rewrite = partial(_SPACED_DATE.sub, rb"\1T")
    rows = [_split(rewrite(line.text) if rewrite else line.text, delimiter) for line in data]
    rows = [row for row in rows if row]
    header_line = first_line - 1
    if not headings and rows and options.header is None and not isinstance(chosen, tuple):
        above = [line for line in lines if line.number < data[0].number]
        headings = _commented_header(above[-1].text, delimiter, len(rows[0])) if above else []
        if above and re.match(rb"#[^\s#\d]", above[-1].text):
            fields = _split(above[-1].text, delimiter)
            if len(fields) == len(rows[0]) and is_number(fields[-1]):
                warn_of_comment(source, above[-1].number)

    match = _KONECT.match(source.sample)
    konect = match[1].decode() if match else None
    kind = "an edge list"
    if konect or options.format == "konect":
        kind, third = "a KONECT edge list", "weight"
        kind += " (bipartite, with vertices L1, L2, ... and R1, R2, ...)" * (konect == "bip")
    is_guessed = False
    if chosen is not None:
        roles = _chosen_roles(chosen, headings, partial(source.error, line=header_line or None))
    elif headings and (found := _header_roles(headings, True)):
        if not {"source", "target"} <= set(found):
            raise source.error("the header must name a source and a target column", header_line)
        roles = found
    elif options.format == "sociopatterns" or (
        kind == "an edge list" and options.format != "snap" and _starts_with_times(rows)
    ):
        kind = "a list of contacts, as SocioPatterns has them,"
        roles = ("time", "source", "target", *[SKIP] * (max(map(len, rows), default=0) - 3))
    else:
        roles = _default_roles(source, rows[0] if rows else headings, data, third)
        is_guessed = kind == "an edge list" and not rewrite
    roles = _with_weight(roles, headings, options.weight, source, bool(rewrite))
    if not headings and options.header is None:
        _refuse_unknown_header(source, roles, rows, data)
    if "type" in (lowered := [heading.lower() for heading in headings]):
        roles = _with_type(roles, lowered.index("type"), rows)
    kind += f", under {title_lines} line{'s' * (title_lines > 1)} of title," * bool(title_lines)
    return Layout(roles, headings, delimiter, first_line, rewrite, is_guessed, kind, konect)


def _sampled_lines(source: Source) -> list[_Line]:
    """The first lines that are not blank. One whose quote is open goes on to the closing one."""
    pieces = source.sample.split(b"\n", _SAMPLED_LINES)
    if not source.is_short or len(pieces) > _SAMPLED_LINES:
        pieces.pop()
    lines: list[_Line] = []
    is_open = False
    for number, text in enumerate(pieces, 1):
        is_odd = text.count(b'"') % 2 == 1
        if is_open:
            lines[-1] = _Line(lines[-1].number, lines[-1].text + b"\n" + text)
            is_open = not is_odd
        elif not re.fullmatch(rb'([ \t,;|]|""(?!"))*+', text):
            lines.append(_Line(number, text))
            is_open = is_odd and bool(re.match(rb'([^#%].*?[,;|\t] *)?"', text))
    return lines


def warn_of_comment(source: Source, line: int) -> None:
    problem = "this was skipped as a comment; if names start so, quote them or say comments=''"
    source.warn(problem, line)


def _split(line: bytes, delimiter: int) -> list[str]:
    """The fields of one line; none if it is malformed, which reading it will report."""
    try:
        fields = Fields(line + b"\n", delimiter, b"", 1, True)
    except ValueError:
        return []
    return fields.strings(np.arange(min(fields.rows[-1], 10_000)))


def _delimiter(lines: list[_Line]) -> int:
    """A tab, semicolon, comma or bar that the first line has, or 0 for runs of blanks."""
    texts = [re.sub(rb'"[^"]*"', b"x", line.text.strip(b" ")) for line in lines[:20]] or [b""]
    first = texts[0]
    # Numbers that are aligned with any mixture of tabs and spaces have no single delimiter.
    if re.fullmatch(rb"[-+.0-9eE \t]*", first):
        return 0
    if re.fullmatch(rb"[^,;\s]+ +[^,;\s]+( +[-\d.,]*\d)+\s*", first):  # decimal commas
        return 0
    present = [byte for byte in b"\t;,|" if byte in first.rstrip(b"\t")]
    if present == [ord("|")] and re.fullmatch(rb"[^|\s]\S*(?<!\|)( +[^|\s]\S*)+\s*", first):
        return 0 if not all(b"|" in text for text in texts) or len(texts) == 1 else ord("|")
    common = [byte for byte in present if all(byte in text for text in texts)]
    return next(iter(common + present), 0)


def _weights_from_attributes(name: str, text: bytes) -> bytes:
    """NetworkX writes each edge's attributes as a dict."""
    weight = rb"'%s': (?:np\.\w+\()?([^,})\n]*)" % re.escape(name.encode())
    pattern = re.compile(weight)

    def value(attributes: re.Match[bytes]) -> bytes:
        found = pattern.search(attributes[0])
        return b" " + (found[1] if found else b"1")

    return re.sub(rb"[ \t]\{.*", value, text)


def _normal(heading: str) -> str:
    """Without case, spacing or a unit in brackets."""
    return re.sub(r"[\s_.-]", "", re.split(r"(?<=.)[(\[]", heading.lower(), maxsplit=1)[0])


def _header_roles(fields: list[str], is_header: bool) -> tuple[str, ...] | None:
    """The roles that these headings give. `is_header` says that they are known to be headings."""
    if any(map(is_number, fields)) and not is_header:
        return None
    headings = list(map(_normal, fields))
    short = " ".join([*_HEADINGS.values(), *_SHORT_HEADINGS.values()]).split()
    trusts_short = is_header or (len(fields) > 2 and set(headings) <= set(short))
    roles = [SKIP] * len(fields)
    for role, names in _HEADINGS.items():
        known = names.split() + _SHORT_HEADINGS[role].split() * trusts_short
        for name in [name for name in known if name in headings][:1]:
            roles[headings.index(name)] = role
    if {"source", "target"} <= set(roles):
        return tuple(roles)
    if roles.count(SKIP) == 2 and len(roles) > 2 and not {"source", "target"} & set(roles):
        ends = iter(["source", "target"])
        return tuple(next(ends) if role == SKIP else role for role in roles)
    return tuple(roles) if SKIP not in roles and len(roles) > 1 else None


def _find_header(
    data: list[_Line],
    delimiter: int | None,
    chosen: tuple[str, ...] | dict[str, str] | None,
    has_header: bool | None,
) -> int | None:
    """Its position. Lines above it are a title, so they must be unlike its rows."""
    wanted = set()
    if isinstance(chosen, dict):
        wanted = {_normal(name) for name in chosen.values() if not name.isdecimal()}
    for at in range(min(len(data), _MAX_TITLE_LINES + 1)):
        own = _delimiter(data[at:]) if delimiter is None else delimiter
        fields = _split(data[at].text, own)
        headings = set(map(_normal, fields))
        if wanted and wanted <= headings:
            return at
        below = _split(data[at + 1].text, own) if at + 1 < len(data) else []
        is_over_numbers = len(below) > 1 and all(map(is_number, below[:2]))
        if not _header_roles(fields, is_over_numbers and not any(map(is_number, fields))):
            continue
        if below and (len(below) < 2 if own else len(below) != len(fields)):
            continue  # a sentence such as "messages from 2020 to today"
        above = [_split(line.text, own) for line in data[:at]]
        if any(len(row) > 1 and all(map(is_number, row)) for row in above):
            break
        alike = [row for row in above if len(row) == len(fields)]
        has_numbers = any(map(is_number, below)) or {"source", "target"} <= headings
        if not alike or (has_numbers and not any(is_number(x) for row in alike for x in row)):
            return at
    return 0 if has_header and data else None


def _commented_header(line: bytes, delimiter: int, width: int) -> list[str]:
    """Headings in the comment just above the data, as in ``# source target time``."""
    fields = _split(line.lstrip(b"#% \t"), delimiter)
    roles = _header_roles(fields, True) if len(fields) == width else None
    known = " ".join([_HEADINGS["source"], _SHORT_HEADINGS["source"]]).split()
    is_named = roles and "target" in roles and set(map(_normal, fields)) & set(known)
    return fields if is_named and (width > 2 or roles != ("source", "target")) else []


def _parse_columns(columns: Columns, third: str) -> tuple[str, ...] | dict[str, str] | None:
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
        if not set(chosen) <= set(map(_normal, headings)):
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
    if _normal(column) in (normal := list(map(_normal, headings))):
        return normal.index(_normal(column))
    known = ", ".join(map(excerpt, headings[:20]))
    hint = f"the headings are {known}" if known else "no line has all the chosen headings"
    raise error(f"there is no column {column!r}; {hint}")


def _with_weight(
    roles: tuple[str, ...], headings: list[str], weight: str | None, source: Source, is_done: bool
) -> tuple[str, ...]:
    if weight in ("weight", None) or is_done:
        return roles
    at = _position(str(weight), headings, source.error)
    changed = [SKIP if role == "weight" else role for role in roles]
    changed += [SKIP] * (at + 1 - len(roles))
    if changed[at] in ("source", "target"):
        raise source.error(f"the column {weight!r} is already the {changed[at]}")
    changed[at] = "weight"
    return tuple(changed)


def _with_type(roles: tuple[str, ...], at: int, rows: list[list[str]]) -> tuple[str, ...]:
    types = {"".join(row[at : at + 1]).lower() for row in rows}
    if roles[at : at + 1] == (SKIP,) and types <= {"directed", "undirected", "mutual"}:
        return (*roles[:at], "type", *roles[at + 1 :])
    return roles


def _default_roles(
    source: Source, row: list[str], data: list[_Line], third: str
) -> tuple[str, ...]:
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
        data[0].number if data else None,
    )


def _refuse_unknown_header(
    source: Source, roles: tuple[str, ...], rows: list[list[str]], data: list[_Line]
) -> None:
    if len(rows) < 2 or any(is_number(field) or is_date(field) for field in rows[0]):
        return
    for group in (("source", "target"), ("weight",), ("time",)):
        columns = [i for i, role in enumerate(roles) if role in group]
        below = [row[i] for row in rows[1:] for i in columns if i < len(row)]
        if below and all(is_number(field) or is_date(field) for field in below):
            raise source.error(
                f"{excerpt(' '.join(rows[0]))} looks like a header, but its headings are not "
                "known; choose among them with columns=, or say header=True or header=False",
                data[0].number,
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
    named = [int(x) % 10 if re.fullmatch(r"[0-9]{1,18}", x) else 1 for x in second]
    return is_stepped and any(named) and (len(rows) > 20 or bool((np.diff(times) >= 0).all()))


def are_unix_times(values: np.ndarray) -> bool:
    """Whether all lie between 1990 and 2050, in seconds or a thousandth part, and are not round."""
    low, high = float(values.min()), float(values.max())
    for unit in (1, 10**3, 10**6, 10**9):
        if 6.3e8 * unit < low and high < 2.5e9 * unit:
            return bool((values[:1000] % (10**6 * unit)).any())
    return False
