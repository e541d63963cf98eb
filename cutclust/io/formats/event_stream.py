"""A generated stream as plain text, and its labels as CSV; see ``docs/formats.md``."""

import codecs
import re
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import IO

import numpy as np

from cutclust.events import Events
from cutclust.events._kinds import Kind
from cutclust.events.arrivals import Arrivals
from cutclust.events.truth import GONE, KEPT
from cutclust.generator._journal import Code
from cutclust.generator.journal import Journal, Start, label_changes, to_events
from cutclust.io.formats._step_lines import format_lines, parse_lines
from cutclust.io.text.source import FileFormatError, Source

# Each word with its fields. Its place is its Code, or its ClusterCode after all of those.
_FIELDS = {
    "end": "",
    "add_vertex": "VERTEX CLUSTER REFERENCE",
    "remove_vertex": "VERTEX",
    "add_edge": "U V",
    "remove_edge": "U V",
    "set_cluster": "VERTEX CLUSTER",
    "set_reference": "VERTEX REFERENCE",
    "merge": "PART PART WHOLE",
    "split": "WHOLE PART PART",
    "merge_done": "PART PART WHOLE",
    "split_done": "WHOLE PART PART",
}
_WORDS = {word: len(fields.split()) for word, fields in _FIELDS.items()}
_EDITS = {Code.ADD_VERTEX: (Kind.ADD_VERTEX, 0), Code.REMOVE_VERTEX: (Kind.REMOVE_VERTEX, 0)}
_EDITS |= {Code.ADD_EDGE: (Kind.EDGE, 1), Code.REMOVE_EDGE: (Kind.EDGE, -1)}
_END = 0
_HEADER = b"# cutclust event stream\n"
_START = re.compile(
    rb"^[ \t]*(# cutclust event stream|0[ \t]+add_vertex([ \t]+\d+){3}[ \t]*$)", re.MULTILINE
)
_LINES = 1 << 16  # formatted at a time


def looks_like(data: bytes) -> bool:
    return bool(_START.search(_plain(data[:4096])))


def _plain(data: bytes) -> bytes:
    """Without a byte-order mark or carriage returns, however an editor saved it."""
    if data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        data = data.decode("utf-16", "replace").encode()
    data = data.removeprefix(codecs.BOM_UTF8).removesuffix(b"\x1a")
    return data.replace(b"\r\n", b"\n").replace(b"\r", b"\n") if b"\r" in data else data


def read_events(data: bytes, name: str) -> Events:
    return to_events(read_journal(data, name), Start())


def _expected(text: bytes) -> str:
    line = text[:80].decode(errors="replace")
    word = next((word for word in line.split() if word in _FIELDS), None)
    shape = f"STEP {word} {_FIELDS[word]}".rstrip() if word else "STEP WORD ..."
    hint = "whole numbers from 0" if word else f"one of the words {', '.join(_FIELDS)}"
    return f"expected '{shape}' with {hint}, not {line!r}"


def read_arrivals(source: Source, lines: list[bytes], first_line: int) -> Arrivals:
    """The edits on some lines of a stream, without its planted clusters."""
    rows, bad_line = parse_lines(b"\n".join([*lines, b""]), _WORDS)
    if bad_line:
        raise source.error(_expected(lines[bad_line - 1]), first_line + bad_line - 1)
    numbers = [i for i, line in enumerate(lines, first_line) if line.strip()[:1] not in b"#"]
    arrivals = Arrivals([], [], [], [], [], [], source.on_line)
    for number, (step, code, u, v, _) in zip(numbers, rows.tolist(), strict=True):
        if code in _EDITS:
            kind, amount = _EDITS[code]
            values = int(kind), u, v if amount else u, amount, step, number
            for column, value in zip(arrivals[:6], values, strict=True):
                column.append(value)
    return arrivals


def read_journal(data: bytes, name: str) -> Journal:
    text = _plain(data)
    rows, bad_line = parse_lines(text, _WORDS)
    if bad_line:
        line = text.split(b"\n", bad_line)[bad_line - 1]
        raise FileFormatError(f"{name}, line {bad_line}: {_expected(line)}")
    if np.flatnonzero(rows[:, 1] == _END).tolist() != [len(rows) - 1]:
        raise FileFormatError(
            f"{name}: the stream is truncated or joined to another, as it must have the line "
            "'STEP end' last, and only there"
        )
    last_step, rows = int(rows[-1, 0]), rows[:-1]
    is_record = rows[:, 1] <= max(Code)
    operations = rows[~is_record]
    operations[:, 1] -= max(Code)
    steps, codes = rows[:, 0][is_record], rows[:, 1].astype(np.uint8)[is_record]
    firsts, seconds, thirds = (rows[:, i].astype(np.int32)[is_record] for i in (2, 3, 4))

    new = np.flatnonzero(codes == Code.ADD_VERTEX)
    for due in np.flatnonzero(firsts[new] != np.arange(len(new)))[:1]:
        raise FileFormatError(
            f"{name}: in step {steps[new[due]]} vertex {firsts[new[due]]} is added, "
            f"but the next name in order is {due}"
        )
    firsts[new], seconds[new] = seconds[new], thirds[new]
    np.copyto(seconds, firsts, where=codes == Code.REMOVE_VERTEX)
    journal = Journal(steps, codes, firsts, seconds, operations, last_step)
    if problem := journal.problem():
        raise FileFormatError(f"{name}: {problem}")
    return journal


def _lines(journal: Journal, n_names: int) -> Iterator[bytes]:
    """Cluster operations open their step. `n_names` vertices came before the journal."""
    operations = journal.operations + np.array([0, max(Code), 0, 0, 0])
    places = journal.steps.searchsorted(operations[:, 0]) if len(operations) else operations[:, 0]
    for start in range(0, len(journal.codes) + 1, _LINES):
        part = slice(start, start + _LINES)
        columns = journal.steps, journal.codes, journal.firsts, journal.seconds, journal.seconds
        rows = np.column_stack([column[part] for column in columns])
        new = np.flatnonzero(rows[:, 1] == Code.ADD_VERTEX)
        rows[new, 3] = rows[new, 2]
        rows[new, 2] = np.arange(n_names, n_names + len(new))
        n_names += len(new)
        due = slice(*places.searchsorted([part.start, part.stop]))
        yield format_lines(np.insert(rows, places[due] - start, operations[due], axis=0), _WORDS)


@contextmanager
def writer(file: IO[bytes]) -> Iterator[Callable[[Journal], None]]:
    """Takes consecutive journals."""
    n_names = step = 0

    def write(journal: Journal) -> None:
        nonlocal n_names, step
        for text in _lines(journal, n_names):
            file.write(text)
        n_names, step = n_names + journal.n_new_vertices, journal.last_step

    file.write(_HEADER)
    yield write
    file.write(b"%d end\n" % step)


@contextmanager
def label_writer(file: IO[bytes]) -> Iterator[Callable[[Journal], None]]:
    """Takes consecutive journals, and writes both labels of a vertex whenever one changes."""
    labels: dict[int, tuple[int, int]] = {}
    n_names = 0

    def write(journal: Journal) -> None:
        nonlocal n_names
        steps, _, vertices, clusters, references = label_changes(journal, n_names)
        n_names += journal.n_new_vertices
        changes = np.column_stack([steps, vertices, clusters, references])
        for start in range(0, len(changes), _LINES):
            file.write(b"".join(line(*row) for row in changes[start : start + _LINES].tolist()))

    def line(step: int, vertex: int, cluster: int, reference: int) -> bytes:
        if cluster == GONE:
            del labels[vertex]
            return b"%d,%d,,\n" % (step, vertex)
        labels[vertex] = (
            labels[vertex][0] if cluster == KEPT else cluster,
            labels[vertex][1] if reference == KEPT else reference,
        )
        return b"%d,%d,%d,%d\n" % (step, vertex, *labels[vertex])

    file.write(b"step,vertex,cluster,reference\n")
    yield write
