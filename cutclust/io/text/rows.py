"""A text file as blocks of numbered rows, so that reading it takes little memory."""

import copy
from collections.abc import Callable, Iterator
from typing import Any, Self

import numpy as np
from numpy.typing import NDArray

from cutclust._utils.arrays import Int64Array
from cutclust.io.text._fields import Fields
from cutclust.io.text.source import FileFormatError, Source, excerpt

LINE_LIMIT = 64 << 20


class Rows:
    """Row i is on line `lines[i]`, and has `widths[i]` fields from field `starts[i]` on."""

    def __init__(self, source: Source, fields: Fields) -> None:
        self.source, self.fields = source, fields
        self.starts, self.widths, self.lines = fields.rows[:-1], fields.widths, fields.lines

    def __len__(self) -> int:
        return len(self.starts)

    def __getitem__(self, index: Any) -> Self:
        part = copy.copy(self)
        part.starts, part.widths = self.starts[index], self.widths[index]
        part.lines = self.lines[index]
        return part

    def filled(self) -> Self:
        """Without the blank rows."""
        return self if self.widths.all() else self[self.widths > 0]

    def row(self, row: int, limit: int = 64) -> list[str]:
        """The first fields of one row."""
        return self.fields.strings(self.starts[row] + np.arange(min(self.widths[row], limit)))

    def initials(self, column: int = 0) -> NDArray[np.uint8]:
        """The first byte in a column of each row, with letters in lower case."""
        initials = self.fields.initials(self.starts + column)
        initials[(initials >= ord("A")) & (initials <= ord("Z"))] += 32
        return initials

    def error(self, problem: str, row: Any) -> FileFormatError:
        return self.source.error(problem, self.lines[row])

    def require(self, is_right: NDArray[np.bool_], expected: str, hint: str = "") -> None:
        """Refuse the first row that is not as `expected`."""
        if not is_right.all():
            row = int(is_right.argmin())
            found = ", ".join(map(excerpt, self.row(row, 8))) + ", ..." * int(self.widths[row] > 8)
            raise self.error(f"expected {expected}, but found [{found}]{hint}", row)

    def line_of(self, field: Any) -> int:
        return int(self.fields.lines[np.searchsorted(self.fields.rows, field, side="right") - 1])

    def text_of(self, field: Any) -> str:
        return self.fields.strings(np.array([field], dtype=np.int64))[0]

    def spread(self, counts: Int64Array, first: int, stride: int = 1) -> tuple[Any, Int64Array]:
        """`counts[i]` fields of each row i, from column `first` on: their rows, and the fields."""
        rows = np.repeat(np.arange(len(counts), dtype=np.int32), counts)
        fields = np.arange(len(rows), dtype=np.int64)
        fields *= stride
        fields += np.repeat(self.starts + first - stride * (np.cumsum(counts) - counts), counts)
        return rows, fields


def read_rows(
    source: Source,
    comments: bytes,
    delimiter: int = 0,
    first_line: int = 1,
    rewrite: Callable[[bytes], bytes] | None = None,
) -> Iterator[Rows]:
    """The rows from `first_line` on. `rewrite` may change whole lines before they are split."""
    line = 1
    pending: list[bytes] = []  # a line that is not ended, or a row with an open quote
    size = retry_at = 0

    def split(text: bytes, is_last: bool) -> Fields:
        text = rewrite(text) if rewrite else text
        try:
            return Fields(text, delimiter, comments, line, is_last)
        except ValueError as error:
            raise FileFormatError(f"{source.name}, {error}") from None

    for chunk in source.chunks():
        while line < first_line and chunk:
            _, newline, chunk = chunk.partition(b"\n")
            line += len(newline)
        end = chunk.rfind(b"\n") + 1
        if size + (chunk.find(b"\n") if end else len(chunk)) > LINE_LIMIT:
            problem = "a quote is not closed within" if retry_at else "this line is longer than"
            raise source.error(f"{problem} the limit of {LINE_LIMIT >> 20} MiB", line)
        if not end or size < retry_at:
            pending.append(chunk)
            size += len(chunk)
            continue
        text = b"".join([*pending, memoryview(chunk)[:end]])
        pending.clear()
        fields = split(text, rewrite is not None)
        rest = b"" if rewrite else text[fields.n_bytes :]  # rewritten text has no open quotes
        line += fields.n_lines
        pending, retry_at = [rest, chunk[end:]], 2 * len(rest)
        size = len(rest) + len(chunk) - end
        del text
        yield Rows(source, fields)
    if text := b"".join(pending):
        yield Rows(source, split(text.removesuffix(b"\n") + b"\n", True))


def split_header(blocks: Iterator[Rows]) -> tuple[Rows | None, Iterator[Rows]]:
    """The first row that is not blank, and the rows after it."""

    def rest(first: Rows) -> Iterator[Rows]:
        yield first
        yield from blocks

    for rows in blocks:
        for row in np.flatnonzero(rows.widths)[:1]:
            return rows[row : row + 1], rest(rows[row + 1 :])
    return None, blocks


class Places:
    """The line of each entry. Entries on consecutive lines share one record."""

    def __init__(self, source: Source) -> None:
        self._source = source
        self._records: list[Int64Array] = []  # rows: first entries, and their lines minus that
        self.size = 0

    def add(self, lines: Int64Array) -> None:
        if len(lines):
            firsts = np.append(0, np.flatnonzero(lines[1:] != lines[:-1] + 1) + 1)
            self._records.append(np.stack([firsts + self.size, lines[firsts] - firsts - self.size]))
            self.size += len(lines)

    def line(self, entry: int) -> int:
        firsts, offsets = np.concatenate(self._records, axis=1)
        return int(entry) + int(offsets[np.searchsorted(firsts, entry, side="right") - 1])

    def __call__(self, entry: int) -> str:
        return self._source.on_line(self.line(entry))
