"""Lines of events, parsed as they arrive."""

import dataclasses
import io
import time
from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np

from cutclust._names import as_list
from cutclust.events.arrivals import Arrivals
from cutclust.io.formats import event_stream
from cutclust.io.formats.edge_list import EdgeColumns, find_edge_layout, used_roles
from cutclust.io.formats.recognise import identify
from cutclust.io.options import Options
from cutclust.io.tables.columns import plain_integers
from cutclust.io.tables.headings import ROLES, SKIP
from cutclust.io.tables.layout import Layout
from cutclust.io.text._fields import Fields
from cutclust.io.text.rows import LINE_LIMIT, Rows
from cutclust.io.text.source import FileFormatError, Source

_PATIENCE = 1.0  # seconds for which lines that make no sense may yet turn out to be a title
_ENOUGH_LINES = 25


class Mark(NamedTuple):
    """How far an input has been taken, and how it was laid out."""

    first: bytes  # the first line with an event
    line: int  # that of the last event
    last: str  # that event
    columns: str
    delimiter: str


class EventLines:
    """Splits an input into whole lines, and those into events.

    A name is an integer if it is written as one. With a `Mark`, an input that starts as the marked
    one did is taken up after the mark, and any other counts as its continuation.
    """

    def __init__(
        self, options: Options, mark: Mark | None = None, may_continue: bool = True
    ) -> None:
        self.options, self._mark, self._may_continue = options, mark, may_continue
        self._given = options
        self.n_bad = self.n_loops = 0
        self.first_bad: FileFormatError | None = None
        self.how = ""  # a few words on the layout, once that is known
        self._layout: Layout | None = None  # stays None for a generated stream
        self._first = b""
        self._skip_to = 0  # the marked line, until it has been found
        self._doubt: tuple[FileFormatError, float] | None = None

    def mark_after(self, arrivals: Arrivals) -> Mark:
        layout = self._layout
        roles = (
            [role if role in ROLES else SKIP for role in layout.roles.of_columns] if layout else []
        )
        delimiter = chr(layout.delimiter or 32) if layout else ""
        last = _identity(arrivals, -1)
        return Mark(self._first, arrivals.numbers[-1], last, ",".join(roles), delimiter)

    def check_patience(self) -> None:
        """While the input is idle."""
        if self._doubt and time.monotonic() > self._doubt[1]:
            raise self._doubt[0]

    def read(self, source: Source) -> Iterator[Arrivals]:
        """Before a bad line is refused, all events above it are yielded."""
        self._source = source
        held: list[bytes] = []  # until the layout is known
        line = 1
        for lines, is_last in self._whole_lines():
            if not self.how:
                held += lines
                if not self._begin(held, is_last):
                    continue
                lines, held = held, []
            start = max(self._skip_to, self._layout.first_line if self._layout else 1, line)
            for arrivals in self._parse(lines[start - line :], start):
                if arrivals.numbers and self._skip_to:
                    self._check_mark(arrivals)
                    arrivals = arrivals.part(1, None)
                if arrivals.numbers:
                    yield arrivals
            line += len(lines)
        if self._skip_to:
            raise source.error(f"it ends before line {self._skip_to}, where the checkpoint is")

    def _whole_lines(self) -> Iterator[tuple[list[bytes], bool]]:
        if self._source.head.startswith((b"PK\x03\x04", b"PAR1", b"ARROW1")):
            raise self._source.error("only lines of text can be read as they arrive")
        rest, n_lines = bytearray(), 0
        for chunk in self._source.chunks():
            *lines, unfinished = chunk.split(b"\n")
            if lines:
                lines[0], rest = bytes(rest) + lines[0], bytearray()
                n_lines += len(lines)
                yield lines, False
            rest += unfinished
            if len(rest) > LINE_LIMIT:
                problem = f"this line is longer than the limit of {LINE_LIMIT >> 20} MiB"
                raise self._source.error(problem, n_lines + 1)
        yield [bytes(rest)] if rest else [], True

    # The layout

    def _begin(self, lines: list[bytes], is_last: bool) -> bool:
        """Whether these first lines settle the layout."""
        sample = Source(io.BytesIO(b"\n".join([*lines, b""])), self._source.name, "utf-8")
        try:
            how = self._find_layout(sample)
            line = self._first_event(lines)
        except FileFormatError as error:
            if is_last or len(lines) >= _ENOUGH_LINES:
                raise
            if self.options.on_bad_lines != "skip":
                self._doubt = error, self._doubt[1] if self._doubt else time.monotonic() + _PATIENCE
            return False
        self._doubt = None
        if line is None:
            self.how = how if is_last else ""
            return is_last
        self.how, self._first = how, lines[line - 1].strip()
        if self._mark and self._mark.first == self._first:
            self._skip_to = self._mark.line
        elif self._mark and not self._may_continue:
            raise self._source.error(_OTHER_INPUT, line)
        return True

    def _find_layout(self, sample: Source) -> str:
        self.options = options = self._given
        mark = self._mark
        format = "stream" if mark and not mark.columns else identify(sample, options)[0]
        if format == "stream":
            self._layout = None
            return "a generated stream"
        if format not in ("edgelist", "metis", "matrix", "sif"):  # first lines may mimic these
            raise sample.error(f"the format {format!r} cannot be read as it arrives")
        try:
            self._layout = find_edge_layout(sample, options, True)
        except FileFormatError:
            if mark is None:
                raise
            self._layout = None
        if mark and not (self._layout and self._layout.roles.headings):
            known = {"columns": mark.columns, "delimiter": mark.delimiter, "header": False}
            plain = "weight" if options.weight else None
            self.options = dataclasses.replace(options, **known, weight=plain)  # type: ignore[arg-type]
            self._layout = find_edge_layout(sample, self.options, True)
        assert self._layout is not None
        return self._layout.roles.describe(used_roles(self.options, True))

    def _first_event(self, lines: list[bytes]) -> int | None:
        start = self._layout.first_line if self._layout else 1
        n_loops, failure = self.n_loops, None
        try:
            for number, line in enumerate(lines[start - 1 :], start):
                try:
                    if self._arrivals([line], number).numbers:
                        return number
                except FileFormatError as error:
                    failure = failure or error
                    if self.options.on_bad_lines != "skip":
                        break
        finally:
            self.n_loops = n_loops
        if failure:
            raise failure
        return None

    def _check_mark(self, arrivals: Arrivals) -> None:
        assert self._mark is not None
        if (arrivals.numbers[0], _identity(arrivals, 0)) != self._mark[1:3]:
            raise self._source.error(_OTHER_INPUT, self._skip_to)
        self._skip_to = 0

    # The events

    def _parse(self, lines: list[bytes], first_line: int) -> Iterator[Arrivals]:
        """A block with a bad line is halved until that line stands alone."""
        if not lines:
            return
        try:
            arrivals = self._arrivals(lines, first_line)
        except FileFormatError as error:
            if len(lines) > 1:
                half = len(lines) // 2
                yield from self._parse(lines[:half], first_line)
                yield from self._parse(lines[half:], first_line + half)
            elif self.options.on_bad_lines == "skip":
                self.n_bad, self.first_bad = self.n_bad + 1, self.first_bad or error
            else:
                raise FileFormatError(f"{error}; or say on_bad_lines='skip'") from None
        else:
            yield arrivals

    def _arrivals(self, lines: list[bytes], first_line: int) -> Arrivals:
        source, layout = self._source, self._layout
        if layout is None:
            return event_stream.read_arrivals(source, lines, first_line)
        rows = self._rows(layout, lines, first_line)
        columns = EdgeColumns(source, layout, self.options, True)
        columns.add(rows)
        arcs, times = columns.finish()
        _, tails, heads, weights, _ = arcs.entries
        for what, values in (("weight", weights), ("time", times)):
            if values is not None and (is_infinite := np.abs(values) == np.inf).any():
                raise rows.error(f"the {what} must be finite", int(is_infinite.argmax()))
        names: Any = arcs.names.sequence
        if names and isinstance(names[0], str):
            names = [x if x[0] > "9" else (plain_integers([x]) or [x])[0] for x in names]
        ends = (list(map(names.__getitem__, column.tolist())) for column in (tails, heads))
        amounts = [1] * len(rows) if weights is None else as_list(weights)
        if self.options.negative == "abs":
            amounts = list(map(abs, amounts))
        lists = [[0] * len(rows), *ends, amounts, as_list(times), rows.lines.tolist()]
        is_kept = tails != heads
        self.n_loops += len(rows) - int(np.count_nonzero(is_kept))
        if self.options.negative == "drop" and weights is not None:
            is_kept &= np.asarray(weights) >= 0
        if not is_kept.all():
            kept = np.flatnonzero(is_kept).tolist()
            lists = [[values[i] for i in kept] for values in lists]
        kinds, sources, targets, amounts, moments, numbers = lists
        return Arrivals(kinds, sources, targets, amounts, moments, numbers, source.on_line)

    def _rows(self, layout: Layout, lines: list[bytes], first_line: int) -> Rows:
        text = b"\n".join([*lines, b""])
        if b'"' in text and len(lines) > 1 and any(line.count(b'"') % 2 for line in lines):
            raise self._source.error("a quote is not closed")  # it must not swallow later lines
        try:
            text = layout.rewrite(text) if layout.rewrite else text
            fields = Fields(text, layout.delimiter, layout.comments, first_line, True)
        except ValueError as error:
            raise FileFormatError(f"{self._source.name}, {error}") from None
        return Rows(self._source, fields).filled()


_OTHER_INPUT = (
    "this differs from the input of the checkpoint; restore that, or remove the checkpoint "
    "to start again"
)


def _identity(arrivals: Arrivals, i: int) -> str:
    return ascii((arrivals.sources[i], arrivals.targets[i], float(arrivals.times[i])))
