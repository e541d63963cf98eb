"""A text file as numbered rows of fields: decompression, decoding and splitting in one place."""

import bz2
import codecs
import gzip
import lzma
import os
import re
import zlib
from collections.abc import Callable
from fractions import Fraction
from pathlib import Path
from typing import Any, TypeAlias

import numpy as np

from cutclust._numbers import Int64Array, parse_number
from cutclust.io._fields import Fields

PathLike: TypeAlias = str | os.PathLike[str]

_COMPRESSIONS: dict[bytes, Callable[[bytes], bytes]] = {
    rb"\x1f\x8b": gzip.decompress,
    rb"BZh[1-9](1AY&SY|\x17rE8P\x90)": bz2.decompress,
    rb"\xfd7zXZ\x00": lzma.decompress,
}
_BYTE_ORDER_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
    codecs.BOM_UTF8: "utf-8-sig",
}
_FIRST_DATA_LINE = re.compile(rb"^[ \t]*[^#%\s].*", re.MULTILINE)
_NUMBER = re.compile(r"[-+]?(\d+\.?\d*|\.\d+)([eE][-+]?\d+)?(/\d+)?", re.ASCII)


class FileFormatError(ValueError):
    """A file that cannot be read as asked. The message names the file and, if it can, the line."""


class TextTable:
    """The rows of a file. Row i is line `lines[i]`, with `widths[i]` fields from `starts[i]` on."""

    def __init__(self, path: PathLike, encoding: str | None, *, delimited: bool) -> None:
        self.path = os.fspath(path)
        text = self._decode(self._decompress(Path(path).read_bytes()), encoding)
        self._delimiter = _delimiter(text) if delimited else 0
        try:
            self._fields = Fields(text, self._delimiter)
        except ValueError as error:
            raise FileFormatError(f"{self.path}, {error}") from None
        self.starts = self._fields.rows[:-1]
        self.widths = np.diff(self._fields.rows)
        self.lines = self._fields.lines

    def keep(self, rows: Any) -> None:
        """Forget all other rows."""
        self.starts, self.widths = self.starts[rows], self.widths[rows]
        self.lines = self.lines[rows]

    def row(self, row: int) -> list[str]:
        return self._fields.strings(self.starts[row] + np.arange(self.widths[row]))

    def error(self, problem: str, row: int | np.integer[Any] | None = None) -> FileFormatError:
        place = "" if row is None else f", line {self.lines[row]}"
        return FileFormatError(f"{self.path}{place}: {problem}")

    def error_at(self, field: int, problem: str) -> FileFormatError:
        return self.error(problem, self._row_of(field))

    def place(self, field: int) -> str:
        return f" on line {self.lines[self._row_of(field)]} of {self.path}"

    def _row_of(self, field: int) -> int:
        return int(np.searchsorted(self.starts, field, side="right")) - 1

    def names(self, fields: Int64Array) -> Any:
        """An integer array if all the fields are plain integers, else a list of names."""
        integers = self._fields.integers(fields, True)
        if integers is not None:
            return integers
        names = self._fields.strings(fields)
        if "" in names:
            raise self.error_at(fields[names.index("")], "a vertex name is empty")
        if all(re.fullmatch(r"0|-?[1-9][0-9]{0,99}", name) for name in names):
            return [int(name) for name in names]
        return names

    def numbers(self, fields: Int64Array, what: str) -> Any:
        """An integer or float array, or a list of Fractions where those would lose digits."""
        integers = self._fields.integers(fields, False)
        if integers is not None:
            return integers
        texts = self._fields.strings(fields)
        dotted = [i for i, text in enumerate(texts) if "." in text and self._delimiter == ord(";")]
        if dotted and all(re.fullmatch(r"-?[1-9]\d{0,2}\.\d{3}", texts[i]) for i in dotted):
            raise self.error_at(
                fields[dotted[0]],
                f"among semicolons the point in the {what} {texts[dotted[0]]!r} may mark "
                "thousands or decimals; separate the fields with commas or tabs",
            )
        values: list[float | Fraction] = []
        for field, text in zip(fields.tolist(), texts, strict=True):
            try:
                if not _NUMBER.fullmatch(text):
                    raise ValueError
                value = 0.0 if "/" in text else float(text)
                values.append(value if 0 < abs(value) < 2**53 else parse_number(text))
            except ValueError:
                hint = "; use a decimal point, and no other separator" if "," in text else ""
                problem = f"the {what} {text!r} is not a finite number{hint}"
                raise self.error_at(field, problem) from None
        if all(isinstance(value, float) or value == 0 for value in values):
            return np.array(values, dtype=np.float64)
        return values

    def _decompress(self, data: bytes) -> bytes:
        for magic, decompress in _COMPRESSIONS.items():
            if re.match(magic, data):
                try:
                    return decompress(data)
                except (OSError, EOFError, ValueError, zlib.error, lzma.LZMAError) as error:
                    raise self.error(f"the compressed data is damaged ({error})") from None
        return data

    def _decode(self, data: bytes, encoding: str | None) -> bytes:
        """To UTF-8 in which every line ends in one newline."""
        marked = (name for mark, name in _BYTE_ORDER_MARKS.items() if data.startswith(mark))
        encoding = next(marked, encoding or "utf-8")
        if encoding != "utf-8" or not data.isascii():
            try:
                data = data.decode(encoding).encode()
            except LookupError:
                raise ValueError(f"unknown encoding {encoding!r}") from None
            except UnicodeError as error:
                line = data.count(b"\n", 0, getattr(error, "start", 0)) + 1
                raise FileFormatError(
                    f"{self.path}, line {line}: this is not {encoding} text; "
                    "name its encoding, as in encoding='cp1252'"
                ) from None
        if b"\0" in data:
            raise self.error("this is not text; if it is UTF-16, say encoding='utf-16-le'")
        if b"\r" in data:
            data = data.replace(b"\r\n", b"\n").replace(b"\r", b"\n")
        data = data.removesuffix(b"\x1a")  # the end-of-file mark of old Windows tools
        return data if data.endswith(b"\n") else data + b"\n"


def is_number(text: str) -> bool:
    return _NUMBER.fullmatch(text) is not None


def _delimiter(text: bytes) -> int:
    """Judged by the first data line: a tab, semicolon or comma, or 0 for runs of blanks."""
    match = _FIRST_DATA_LINE.search(text)
    line = re.sub(rb'"[^"]*"', b"x", match.group().strip()) if match else b""
    if b"\t" in line:
        # Numbers that are aligned with any mixture of tabs and spaces have no single delimiter.
        return 0 if re.fullmatch(rb"[-+.0-9eE \t]*", line) else ord("\t")
    for delimiter in (b";", b","):
        if delimiter in line and not re.fullmatch(rb"[^,;\s]+ +[^,;\s]+ +[-\d.,]*\d", line):
            return ord(delimiter)
    return 0
