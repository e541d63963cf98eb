"""The title, header and delimiter of a table in a text file, judged by its first lines."""

import ast
import dataclasses
import re
from collections.abc import Callable
from functools import partial
from typing import Any, NamedTuple

import numpy as np

from cutclust.graph.attributes import WeightRule, normal
from cutclust.io.options import Options
from cutclust.io.tables.columns import is_date, is_number
from cutclust.io.tables.headings import are_counted, header_roles, is_index, names_a_source
from cutclust.io.tables.roles import Chosen, Roles, Sample, assign_roles, parse_columns
from cutclust.io.text._fields import Fields
from cutclust.io.text.source import Source, excerpt

_MAX_TITLE_LINES = 20
_SAMPLED_LINES = 300
_KONECT = re.compile(rb"\s*%[ \t]*(sym|asym|bip)[ \t]+[a-z]")
_SPACED_DATE = re.compile(rb"(\d{4}[-/]\d\d?[-/]\d\d?) (?=\d\d?:\d\d)")
_WITH_ATTRIBUTES = re.compile(rb"[^\t,;{]+?([ \t,;|])[^\t,;{]+?\1\{('.*)?\}\s*")


class Layout(NamedTuple):
    roles: Roles
    delimiter: int  # 0 for runs of blanks
    first_line: int  # of the data
    comments: bytes
    rewrite: Callable[[bytes], bytes] | None
    konect: str | None  # "sym", "asym" or "bip"
    quotes_text: bool  # as R does, which leaves only a missing value bare


class Line(NamedTuple):
    number: int
    text: bytes


class Top(NamedTuple):
    """The first lines that are not blank."""

    lines: list[Line]
    data: list[Line]  # those that are no comments
    delimiter: int | None  # if the caller or the file says it
    first_line: int


def top_of(source: Source, options: Options) -> Top:
    lines = _sampled_lines(source)
    delimiter, first_line = options.delimiter_byte, 1
    if lines and (match := re.fullmatch(rb'"?sep=([\t,;|])"?', lines[0].text)):  # from Excel
        delimiter, first_line = delimiter or match[1][0], lines.pop(0).number + 1
    comments = options.comments.encode()
    data = [line for line in lines if line.text.lstrip(b" \t")[:1] not in comments]
    return Top(lines, data, delimiter, first_line)


def find_layout(source: Source, options: Options, third: str) -> Layout:
    """`third` is the role of a third column about which nothing else is known."""
    lines, data, delimiter, first_line = top_of(source, options)
    comments = options.comments.encode()
    rewrite: Callable[[bytes], bytes] | None = None
    if data and (match := _WITH_ATTRIBUTES.fullmatch(data[0].text)):
        delimiter = 0 if match[1] == b" " else match[1][0]
        rewrite = AttributeReader(source, options.rule, match[1])
        options = dataclasses.replace(options, weight="weight", header=False)

    chosen = parse_columns(options.columns, third)
    headings: list[str] = []
    header_line, n_titles = None, 0
    if options.header is not False:
        commented = _commented_header(lines, data, delimiter, chosen, options)
        at = _find_header(data, delimiter, chosen, options.header)
        if at is not None and not (commented and (at or _recurs(data, delimiter, commented))):
            delimiter = guess_delimiter(data[at:]) if delimiter is None else delimiter
            headings, header_line = split(data[at].text, delimiter), data[at].number
            first_line = header_line + data[at].text.count(b"\n") + 1
            n_titles, data = at, data[at + 1 :]
        else:
            headings = commented
    delimiter = guess_delimiter(data or lines) if delimiter is None else delimiter
    below = [line for line in lines if line.number >= first_line]
    if comments == b"#%" and _are_names_tags(below, delimiter):
        comments = b"%"
        data = [line for line in below if not re.match(rb"[ \t]*%|# ", line.text)]
        first_line = data[0].number
    elif not headings and data and options.header is None:
        _question_comment(source, lines, data[0], delimiter)
    if not delimiter and not rewrite and data and _SPACED_DATE.search(data[0].text):
        rewrite = partial(_SPACED_DATE.sub, rb"\1T")
    rows = [split(rewrite(line.text) if rewrite else line.text, delimiter) for line in data]
    rows = [row for row in rows if row]
    if header_line and _have_row_names(data, rows, len(headings)):
        headings = ["", *headings]

    match = _KONECT.match(source.sample)
    konect = match[1].decode() if match else None
    kind = "NetworkX's edge list" if isinstance(rewrite, AttributeReader) else "an edge list"
    if konect or options.format == "konect":
        kind, third = "a KONECT edge list", "weight"
        kind += " (bipartite, with vertices L1, L2, ... and R1, R2, ...)" * (konect == "bip")
    sample = Sample(headings, rows, header_line, data[0].number if data else None)
    roles = assign_roles(source, sample, options, third, kind)
    if not headings and options.header is None and options.on_bad_lines != "skip":
        _refuse_unknown_header(source, roles.of_columns, rows, data)
    titles = f", under {n_titles} line{'s' * (n_titles > 1)} of title," * bool(n_titles)
    roles = roles._replace(kind=roles.kind + titles)
    top = [line for line in lines if line.number == header_line] or data
    quotes_text = bool(top) and top[0].text.startswith(b'"')
    return Layout(roles, delimiter, first_line, comments, rewrite, konect, quotes_text)


def _sampled_lines(source: Source) -> list[Line]:
    """The first lines that are not blank. One whose quote is open goes on to the closing one."""
    pieces = source.sample.split(b"\n", _SAMPLED_LINES)
    if not source.is_short or len(pieces) > _SAMPLED_LINES:
        pieces.pop()
    lines: list[Line] = []
    is_open = False
    for number, text in enumerate(pieces, 1):
        is_odd = text.count(b'"') % 2 == 1
        if is_open:
            lines[-1] = Line(lines[-1].number, lines[-1].text + b"\n" + text)
            is_open = not is_odd
        elif not re.fullmatch(rb'([ \t,;|]|""(?!"))*+', text):
            lines.append(Line(number, text))
            is_open = is_odd and bool(re.match(rb'([^#%].*?[,;|\t] *)?"', text))
    return lines


def warn_of_comment(source: Source, line: int) -> None:
    problem = "this was skipped as a comment; if names start so, quote them or say comments=''"
    source.warn(problem, line)


def split(line: bytes, delimiter: int) -> list[str]:
    """The fields of one line; none if it is malformed, which reading it will report."""
    try:
        fields = Fields(line + b"\n", delimiter, b"", 1, True)
    except ValueError:
        return []
    return fields.strings(np.arange(min(fields.rows[-1], 100_000)))


def guess_delimiter(lines: list[Line]) -> int:
    """A tab, semicolon, comma or bar that the first line has, or 0 for runs of blanks."""
    texts = [re.sub(rb'"[^"]*"', b"x", line.text.strip(b" ")) for line in lines[:20]] or [b""]
    first = texts[0]
    # Numbers that are aligned with any mixture of tabs and spaces have no single delimiter.
    if re.fullmatch(rb"[-+.0-9eE \t]*", first):
        return 0
    if re.fullmatch(rb"[^,;\s]+ +[^,;\s]+( +[-\d.,]*\d)+\s*", first):  # decimal commas
        return 0
    present = [byte for byte in b"\t;,|" if byte in first.rstrip(b"\t")]
    if present == [ord("|")] and all(map(_has_bars_in_names, texts)):
        return 0
    if present == [ord("|")] and re.fullmatch(rb"[^|\s]\S*(?<!\|)( +[^|\s]\S*)+\s*", first):
        return 0 if not all(b"|" in text for text in texts) or len(texts) == 1 else ord("|")
    common = [byte for byte in present if all(byte in text for text in texts)]
    return next(iter(common + present), 0)


def _has_bars_in_names(text: bytes) -> bool:
    """As in ``sp|P1|name sp|P2|name``."""
    bars = [word.count(b"|") for word in text.split() if word[:1] != b"|" != word[-1:]]
    return len(bars) > 1 and bars[0] == bars[1] > 0 and sum(bars[:2]) == text.count(b"|")


def _are_names_tags(lines: list[Line], delimiter: int) -> bool:
    """Whether names start with #, as rows show that have such a name at both ends."""
    rows = (split(line.text, delimiter) for line in lines if re.match(rb"#\w", line.text))
    return any(len(row) > 1 and re.match(r"#\w", row[1]) and len(row) < 5 for row in rows)


def _question_comment(source: Source, lines: list[Line], first: Line, delimiter: int) -> None:
    above = [line for line in lines if line.number < first.number]
    if above and re.match(rb"#[^\s#\d]", above[-1].text):
        fields = split(above[-1].text, delimiter)
        if 0 < len(fields) == len(split(first.text, delimiter)) and is_number(fields[-1]):
            warn_of_comment(source, above[-1].number)


def _have_row_names(data: list[Line], rows: list[list[str]], n_headings: int) -> bool:
    """R writes the names of the rows, but no heading above them."""
    if not rows or not all(rows) or n_headings < 2 or max(map(len, rows)) != n_headings + 1:
        return False
    names = [row[0] for row in rows]
    if all(line.text.startswith(b'"') for line in data):
        return len(set(names)) == len(names) and all(map(str.isdecimal, names))
    is_text = not any(map(is_number, rows[0][1:3]))
    return is_text and names == [str(i + 1) for i in range(len(rows))]


class AttributeReader:
    """NetworkX writes each edge's attributes as a dict; this leaves only the weight."""

    def __init__(self, source: Source, rule: WeightRule, delimiter: bytes) -> None:
        self.source, self.rule, self.delimiter = source, rule, delimiter
        self.function = rule.function()
        self.pattern: re.Pattern[bytes] | None = None
        self.missing, self.has_begun = b"1", False
        self._choose(source.sample)

    def _choose(self, text: bytes) -> None:
        keys = {key.decode() for key in re.findall(rb"[{ ]'([^'\n]{1,99})': ", text)}
        for key in self.rule.ranked(sorted(keys))[:1]:
            self.missing = str(self.rule.missing(key)).encode()
            if self.has_begun and self.missing != b"1":
                raise self.source.error("many edges lack the capacity that later ones have")
            value = rb"[{ ]'%s': (?:np\.\w+\()?([^,})\n]*)" % re.escape(key.encode())
            self.pattern = re.compile(value, re.IGNORECASE)

    def __call__(self, text: bytes) -> bytes:
        if self.pattern is None and self.rule.wanted:
            self._choose(text)
        self.has_begun = True
        return re.sub(rb"(?m)^(.*?)%s(\{.*)" % re.escape(self.delimiter), self._row, text)

    def _row(self, row: re.Match[bytes]) -> bytes:
        if self.function:
            ends: Any = split(row[1], 0 if self.delimiter == b" " else self.delimiter[0])
            try:
                attributes = ast.literal_eval(re.sub(r"np\.\w+\(", "(", row[2].decode()))
            except (ValueError, SyntaxError, RecursionError, MemoryError):
                raise self.source.error(f"{excerpt(row[2].decode())} is no plain dict") from None
            value = str(self.function(ends[0], ends[-1], attributes)).encode()
        else:
            found = self.pattern.search(row[2]) if self.pattern else None
            value = found[1] if found else self.missing
        return row[1] + self.delimiter + value

    def check_found(self) -> None:
        if self.pattern is None and self.rule.wanted and not self.rule.is_default:
            raise self.source.error(f"no edge has the attribute {self.rule.weight!r}")


def _find_header(
    data: list[Line], delimiter: int | None, chosen: Chosen, has_header: bool | None
) -> int | None:
    """Its position. Lines above it are a title, so they must be unlike its rows."""
    wanted = _wanted_headings(chosen)
    for at in range(min(len(data), _MAX_TITLE_LINES + 1)):
        own = guess_delimiter(data[at:]) if delimiter is None else delimiter
        fields = split(data[at].text, own)
        headings = set(map(normal, fields))
        if wanted and wanted <= headings:
            return at
        rows = [split(line.text, own) for line in data[at + 1 : at + 30]]
        below = rows[0] if rows else []
        has_row_names = _have_row_names(data[at + 1 : at + 30], rows, len(fields))
        if not at and (
            (has_row_names and not any(map(is_number, fields))) or _is_made_up(fields, rows)
        ):
            return 0
        is_over_numbers = len(below) > 1 and all(map(is_number, below[:2]))
        if not header_roles(fields, is_over_numbers and not any(map(is_number, fields))):
            continue
        if below and (len(below) < 2 if own else len(below) != len(fields) + has_row_names):
            continue  # a sentence such as "messages from 2020 to today"
        above = [split(line.text, own) for line in data[:at]]
        if any(len(row) > 1 and all(map(is_number, row)) for row in above):
            break
        alike = [row for row in above if len(row) == len(fields)]
        if alike and _recurs(data, own, fields):
            break
        has_numbers = any(map(is_number, below)) or {"source", "target"} <= headings
        if not alike or (has_numbers and not any(is_number(x) for row in alike for x in row)):
            return at
    return 0 if has_header and data else None


def _wanted_headings(chosen: Chosen) -> set[str]:
    names = chosen.values() if isinstance(chosen, dict) else ()
    return {normal(name) for name in names if not name.isdecimal()}


def _recurs(data: list[Line], delimiter: int | None, fields: list[str]) -> bool:
    """Whether these words also name vertices, and so are no header."""
    own = guess_delimiter(data) if delimiter is None else delimiter
    rows = [split(line.text, own)[:2] for line in data]
    return any(set(row) & set(fields[:2]) for row in rows if row != fields[:2] and len(row) > 1)


def _is_made_up(fields: list[str], rows: list[list[str]]) -> bool:
    """Whether a first row is a header that a library has written of its own accord."""
    if len(fields) > 2 and fields[0] != "X" and fields[0] != "index" and is_index(fields[0]):
        return all(len(row) > 2 for row in rows)
    if not are_counted(fields) or not rows:
        return False
    like = re.compile(re.escape(fields[0][:-1]) + r"-?\d+")
    if not any(like.fullmatch(cell) for row in rows for cell in row[:2]):
        return True
    # Above numbers, 0, 1, 2 is an edge, unless it alone has a whole weight.
    return fields[0] == "0" and len(fields) == 3 and all("." in row[-1] for row in rows)


def _commented_header(
    lines: list[Line], data: list[Line], delimiter: int | None, chosen: Chosen, options: Options
) -> list[str]:
    """Headings in the comment just above the data, as in ``# source target time``."""
    above = [line for line in lines if data and line.number < data[0].number]
    if not above or options.header or isinstance(chosen, tuple):
        return []
    own = guess_delimiter(data) if delimiter is None else delimiter
    text, width = above[-1].text.lstrip(b"#% \t"), len(split(data[0].text, own))
    for fields in (split(text, own), split(text, ord("\t"))):
        if len(fields) != width:
            continue
        if (wanted := _wanted_headings(chosen)) and wanted <= set(map(normal, fields)):
            return fields
        roles = header_roles(fields, True)
        if roles and "target" in roles and (names_a_source(fields) or fields[0] == "protein1"):
            return fields
    return []


def _refuse_unknown_header(
    source: Source, roles: tuple[str, ...], rows: list[list[str]], data: list[Line]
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
