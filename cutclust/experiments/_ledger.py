"""The CSV file of a sweep, which grows by whole tasks and survives a stop at any moment.

A task's rows go out in one write, with the row for all edits last. Rows that are not followed by
it were cut short, and do not count.
"""

import csv
import io
import os
from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import Any, TypeAlias

from cutclust._utils.files import whole_file
from cutclust.experiments._results import COLUMNS, SweepRow, records
from cutclust.experiments._timeline import ALL

Key: TypeAlias = tuple[str, str, int | None, str, str]

_COLUMNS = ("input", "alpha", "seed", "options", *COLUMNS, "error")
_TEXTS = ("input", "alpha", "options", "method", "kind", "limited_by", "error")
_COUNTS = ("seed", "edits", "measured", "checks")


def key_of(row: SweepRow) -> Key:
    return row.input, row.alpha, row.seed, row.options, row.method


class Ledger:
    """The rows of each finished task. With no path it only remembers them."""

    def __init__(self, path: Path | None) -> None:
        self.path = path
        self.tasks: dict[Key, list[SweepRow]] = {}
        if path is not None and path.exists():
            self._read(path)

    def _read(self, path: Path) -> None:
        if not path.is_file():
            raise ValueError(f"{path} must be a plain file, so that a later run can read it")
        content = path.read_bytes()
        if not content:
            return
        whole_lines = content[: content.rfind(b"\n") + 1].decode("utf-8-sig", errors="replace")
        lines = csv.reader(io.StringIO(whole_lines, newline=""))
        rows: list[SweepRow] = []
        try:
            if tuple(next(lines, ())) != _COLUMNS:
                raise ValueError("these are not its headings")
            for line in filter(None, lines):
                if len(line) != len(_COLUMNS):
                    raise ValueError(f"{len(line)} fields for {len(_COLUMNS)} columns")
                row = SweepRow(**dict(zip(_COLUMNS, map(_parse, _COLUMNS, line), strict=True)))
                rows.append(row)
                if row.kind == ALL:
                    self.tasks[key_of(row)] = [one for one in rows if key_of(one) == key_of(row)]
                    rows = []
        except (ValueError, csv.Error) as error:
            raise ValueError(
                f"{path} is not what a sweep wrote, and is left as it is "
                f"(line {max(lines.line_num, 1)}: {error})"
            ) from None

    def rewrite(self, order: Iterable[Key] = ()) -> None:
        """Write the file afresh: the tasks of other sweeps, and then those in `order`."""
        for key in order:
            self.tasks[key] = self.tasks.pop(key)
        if self.path is not None:
            with whole_file(self.path) as file:
                csv.writer(file).writerow(_COLUMNS)
                file.writelines(map(_text, self.tasks.values()))

    def add(self, rows: list[SweepRow]) -> None:
        self.tasks[key_of(rows[0])] = rows
        if self.path is not None:
            with self.path.open("ab") as file:
                file.write(_text(rows).encode())
                file.flush()
                os.fsync(file.fileno())


def _text(rows: Sequence[SweepRow]) -> str:
    text = io.StringIO()
    csv.writer(text).writerows(records(rows, _COLUMNS))
    return text.getvalue()


def _parse(column: str, text: str) -> Any:
    if column in _TEXTS:
        return text.removeprefix("'")
    if not text:
        return None
    return int(text) if column in _COUNTS else float(text)
