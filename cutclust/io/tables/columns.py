"""Columns of names and of numbers, gathered block by block."""

import math
import re
from collections.abc import Hashable, Sequence
from datetime import UTC, datetime
from decimal import Decimal
from fractions import Fraction
from typing import Any

import numpy as np
from numpy.typing import NDArray

from cutclust._exact.scalars import parse_number
from cutclust._names import Names, question_forms
from cutclust._utils.arrays import Int32Array, Int64Array
from cutclust.io.options import Options
from cutclust.io.tables._name_table import NameTable
from cutclust.io.text.rows import Rows
from cutclust.io.text.source import FileFormatError, excerpt

_STEP = 1 << 18  # entries at a time, where a whole column would need a large temporary array
_NUMBER = re.compile(r"[-+]?(\d{1,400}(\.\d{0,400})?|\.\d{1,400})([eE][-+]?\d{1,9})?(/\d{1,400})?")
_INFINITY = re.compile(r"[-+]?inf(inity)?", re.IGNORECASE | re.ASCII)
_PLAIN_INTEGER = re.compile(r"0|-?[1-9][0-9]{0,99}")
_ISO_DATE = re.compile(r"(\d{4})([-/])(\d\d?)\2(\d\d?)([T ].*)?", re.ASCII | re.IGNORECASE)
_OTHER_DATE = re.compile(r"\d+[-/. ]\w+[-/., ]+\d+.*|\w+ \d+, \d+.*|\d+:\d\d.*")


class Growing:
    """An array that grows at its end. NumPy's large pages make up for the copies."""

    def __init__(self, dtype: type[np.generic]) -> None:
        self.dtype, self._values, self._size = np.dtype(dtype), np.empty(0, dtype), 0

    def __len__(self) -> int:
        return self._size

    def add(self, values: NDArray[Any]) -> None:
        size = self._size + len(values)
        if size > len(self._values):
            former, self._values = self.array(), np.empty(size + 2 * self._size, self.dtype)
            self._values[: self._size] = former
        self._values[self._size : size] = values
        self._size = size

    def array(self) -> NDArray[Any]:
        """A view, which is stale after the next `add`."""
        return self._values[: self._size]


class NameColumns:
    """Columns that name the same vertices.

    Names that are all plain integers are read as integers and sorted. Others go by first
    appearance. While all fit in 32 bits the columns hold the names themselves, and from then on
    their numbers in a table.
    """

    def __init__(self, count: int) -> None:
        self._columns = [Growing(np.int32) for _ in range(count)]
        self._table: NameTable | None = None
        self._low, self._high = 2**31, -(2**31)

    @property
    def has_texts(self) -> bool:
        return self._table is not None

    def add(self, rows: Rows, *columns: int) -> None:
        if not len(rows) or (self._table is None and self._add_integers(rows, columns)):
            return
        mixed = np.stack([rows.starts + column for column in columns], axis=1).ravel()
        if not (initials := rows.fields.initials(mixed)).all():
            raise rows.error("a vertex name is empty", initials.argmin() // len(columns))
        numbers = self._use_table().number_fields(rows.fields, mixed)
        for i, column in enumerate(self._columns):
            column.add(numbers[i :: len(columns)])

    def _add_integers(self, rows: Rows, columns: Sequence[int]) -> bool:
        parts = list(filter(None, (rows.fields.small_integers(rows.starts, i) for i in columns)))
        if len(parts) < len(columns):
            return False
        for column, (values, low, high) in zip(self._columns, parts, strict=True):
            column.add(values)
            self._low, self._high = min(self._low, low), max(self._high, high)
        return True

    def _use_table(self) -> NameTable:
        if self._table is None:
            self._table = NameTable()
            for parts in zip(*(_parts(column) for column in self._columns), strict=True):
                mixed = np.stack(parts, axis=1, dtype=np.int64).ravel()
                numbers = self._table.number_integers(mixed)
                for i, part in enumerate(parts):
                    part[:] = numbers[i :: len(parts)]
        return self._table

    def finish(self) -> tuple[Names, list[Int32Array]]:
        """The names, and each column by number."""
        span = self._high - self._low + 1
        names: Any
        if self._table is None and 0 < span <= min(4 * len(self._columns[0]), 2**31 - 1):
            names = self._number_densely(span)
        else:
            names = self._use_table().names()
            self._table = None
            if isinstance(names, list) and (integers := plain_integers(names)):
                names = np.array(integers, dtype=object)
            if isinstance(names, np.ndarray):
                order = np.argsort(names)
                ranks = np.empty(len(order), dtype=np.int32)
                ranks[order] = np.arange(len(order), dtype=np.int32)
                self._renumber(ranks)
                names = names[order]
        if isinstance(names, np.ndarray):
            is_range = len(names) and int(names[-1]) - int(names[0]) + 1 == len(names)
            names = range(int(names[0]), int(names[-1]) + 1) if is_range else names.tolist()
        question_forms(names)
        return Names(names), [column.array() for column in self._columns]

    def _number_densely(self, span: int) -> Int64Array:
        present = np.zeros(span, dtype=bool)
        for column in self._columns:
            for part in _parts(column):
                part -= self._low
                present[part] = True
        if not present.all():
            self._renumber(np.cumsum(present, dtype=np.int32) - np.int32(1))
        return np.flatnonzero(present) + self._low

    def _renumber(self, numbers: Int32Array) -> None:
        for column in self._columns:
            for part in _parts(column):
                part[:] = numbers.take(part)


def _parts(column: Growing) -> list[NDArray[Any]]:
    values = column.array()
    return [values[start : start + _STEP] for start in range(0, len(values), _STEP)]


def plain_integers(names: Sequence[str]) -> list[Hashable] | None:
    """The names as integers, if each is written as an integer prints."""
    return list(map(int, names)) if all(map(_PLAIN_INTEGER.fullmatch, names)) else None


class NumberColumn:
    """Weights or times: an integer array, else a float array, else a list with exact numbers."""

    def __init__(self, what: str, options: Options, delimiter: int = 0) -> None:
        self._what, self._options = what, options
        self._values = Growing(np.int64)
        self._exact: dict[int, int | Fraction] = {}  # the values that no float holds
        self._mark = options.decimal
        self._usual_mark = "," if delimiter == ord(";") else "."
        self._is_sure = options.decimal is not None
        self._doubt: FileFormatError | None = None
        self._time_format = options.time_format if what == "time" else None
        self._has_dates = self._time_format is not None
        self._has_zones: bool | None = None

    def add(self, rows: Rows, fields: Int64Array) -> None:
        if self._what == "time" and len(fields) and not len(self._values):
            self._has_dates |= is_date(rows.text_of(fields[0]))
        values: Any = None if self._has_dates else rows.fields.integers(fields, False)
        if values is None:
            self._use_floats()
            if self._has_dates:
                values = self._dates(rows, fields, rows.fields.strings(fields))
            else:
                values = self._decimals(rows, fields)
        elif self._values.dtype == np.float64:
            self._keep_large(values, len(self._values))
        self._values.add(values)

    def add_clocks(self, rows: Rows, dates: Int64Array, clocks: Int64Array) -> None:
        """Times whose date and time of day stand in two columns."""
        if self._time_format and not re.search("%[dmjxbB]", self._time_format):
            self._time_format = f"%Y-%m-%d {self._time_format}"
        parts = zip(rows.fields.strings(dates), rows.fields.strings(clocks), strict=True)
        self._use_floats()
        self._values.add(self._dates(rows, clocks, list(map(" ".join, parts))))

    def _use_floats(self) -> None:
        if self._values.dtype != np.float64:
            integers, self._values = self._values.array(), Growing(np.float64)
            self._keep_large(integers, 0)
            self._values.add(integers)

    def _keep_large(self, integers: Int64Array, offset: int) -> None:
        for i in np.flatnonzero(np.abs(integers) >= 2**53).tolist():
            self._exact[offset + i] = int(integers[i])

    def _decimals(self, rows: Rows, fields: Int64Array) -> NDArray[np.float64]:
        digits = 15 if self._options.keeps_digits else 19
        for mark in self._mark or ".,":
            values, first, is_sure = rows.fields.decimals(fields, ord(mark), digits)
            if first >= 0:
                self._is_sure |= is_sure or mark == self._usual_mark
                if self._mark is None:
                    self._mark = mark
                    other = "." if mark == "," else ","
                    problem = (
                        f"has a mark of thousands or decimals; say decimal={mark!r} for decimals, "
                        f"or decimal={other!r} for thousands"
                    )
                    self._doubt = self._error(rows, fields[first], problem)
                break
        hard = np.flatnonzero(np.isnan(values))
        for i, text in zip(hard.tolist(), rows.fields.strings(fields[hard]), strict=True):
            try:
                value = parse_value(self._with_point(text), self._options.keeps_digits)
            except ValueError:
                raise self._error(rows, fields[i], self._problem(text)) from None
            if isinstance(value, float):
                values[i] = value
            else:
                self._exact[len(self._values) + i] = value
        return values

    def _with_point(self, text: str) -> str:
        if re.fullmatch(r"[-+]?\d*\.\d*[dD][-+]?\d+", text):  # Fortran's exponent
            return text.lower().replace("d", "e")
        mark = self._mark or "."
        other = "." if mark == "," else ","
        if self._options.decimal:
            groups = rf"[-+]?[1-9]\d?\d?([{other} '\u2019\xa0\u202f]\d\d\d)+(?=[{mark}]|$)"
            if grouped := re.match(groups, text):
                text = re.sub(r"[^-+\d]", "", grouped[0]) + text[grouped.end() :]
        if other in text or ("," in text and "/" in text):
            raise ValueError
        return text.replace(mark, ".")

    def _problem(self, text: str) -> str:
        if text.upper() in ("", "NA", "NAN", "NULL", "N/A", "#N/A"):
            return "is not a number, but missing; fill it in, or drop its row"
        is_grouped = re.fullmatch(r"[-+]?[0-9]{1,3}([., '\u2019\xa0\u202f]\d{3})+([.,]\d+)?", text)
        if not self._options.decimal and (is_grouped or re.fullmatch(r"[-+]?[0-9]*[.,]\d+", text)):
            marks = re.findall("[.,]", text) or ["."]
            mark = marks[-1] if marks.count(marks[-1]) == 1 else ".,".replace(marks[-1], "")
            return f"is not written like a plain number; name its mark, as in decimal={mark!r}"
        if self._what == "time" and _OTHER_DATE.fullmatch(text[:99]) and not is_date(text):
            return "is no number or ISO date; describe it, as in time_format='%d/%m/%Y %H:%M'"
        return "is not a number"

    def _dates(self, rows: Rows, fields: Int64Array, texts: list[str]) -> NDArray[np.float64]:
        seconds: list[float] = []
        for text in texts:
            try:
                moment = parse_date(text, self._time_format)
            except (ValueError, OverflowError, re.error):
                form = f"of the form {self._time_format!r}" if self._time_format else "in ISO form"
                problem = f"is not a date {form}; give another with time_format="
                line = rows.line_of(fields[len(seconds)])
                raise rows.source.error(f"the time {excerpt(text)} {problem}", line) from None
            has_zone = moment.tzinfo is not None
            if self._has_zones is None:
                self._has_zones = has_zone
            if has_zone != self._has_zones:
                problem = f"has {'a' if has_zone else 'no'} time zone, unlike those before it"
                raise self._error(rows, fields[len(seconds)], problem)
            seconds.append((moment if has_zone else moment.replace(tzinfo=UTC)).timestamp())
        return np.array(seconds, dtype=np.float64)

    def _error(self, rows: Rows, field: Any, problem: str) -> FileFormatError:
        what = f"the {self._what} {excerpt(rows.text_of(field))}"
        return rows.source.error(f"{what} {problem}", rows.line_of(field))

    def finish(self) -> Any:
        if self._doubt and not self._is_sure:
            raise self._doubt
        if not self._exact:
            return self._values.array()
        values = self._values.array().tolist()
        for i, value in self._exact.items():
            values[i] = value
        return values


def is_number(text: str) -> bool:
    return text.isascii() and _NUMBER.fullmatch(text.replace(",", ".")) is not None


def typed(text: str) -> Any:
    """A value of a file, for a caller's function: a number if it is written as one."""
    if _PLAIN_INTEGER.fullmatch(text):
        return int(text)
    return float(text) if _NUMBER.fullmatch(text) and text.isascii() and "/" not in text else text


def is_date(text: str) -> bool:
    return _ISO_DATE.fullmatch(text) is not None


def parse_value(text: str, keeps_digits: bool) -> float | int | Fraction:
    """A float where that means the same number, else the exact one. ValueError for no number."""
    if _INFINITY.fullmatch(text):
        return -math.inf if text[0] == "-" else math.inf
    if not text.isascii() or not _NUMBER.fullmatch(text):
        raise ValueError(f"{excerpt(text)} is not a number")
    if "/" not in text:
        value = float(text)
        if 1e-300 < abs(value) < 2**53 and not (
            keeps_digits and Decimal(text) != Decimal(str(value))
        ):
            return value
    exact = parse_number(text)
    if exact.denominator > 1:
        return exact
    return float(exact) if abs(exact) < 2**53 else int(exact)


def parse_date(text: str, time_format: str | None) -> datetime:
    if time_format:
        return datetime.strptime(text, time_format)
    if text[4:5] == "-":
        try:
            return datetime.fromisoformat(text)
        except ValueError:
            pass
    if not (match := _ISO_DATE.fullmatch(text)):
        raise ValueError
    clock = re.sub(r"^.(\d):", r"T0\1:", (match[5] or "").upper())
    clock = re.sub(r" ?(UTC|GMT)$", "Z", clock)
    return datetime.fromisoformat(f"{match[1]}-{match[3]:0>2}-{match[4]:0>2}{clock}")
