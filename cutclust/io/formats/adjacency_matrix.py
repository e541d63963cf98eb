"""Adjacency matrices in text files and in tables, with or without the names of their vertices."""

import re
import unicodedata
from collections.abc import Hashable, Sequence
from typing import Any, NamedTuple

import numpy as np

from cutclust._names import Names, as_list, question_forms
from cutclust.graph.matrices import Entries
from cutclust.io.formats.arcs import Arcs
from cutclust.io.options import Options
from cutclust.io.tables.columns import Growing, NumberColumn, is_number, plain_integers
from cutclust.io.tables.frames import Frame, as_text
from cutclust.io.tables.headings import are_counted, header_roles, is_index
from cutclust.io.tables.layout import guess_delimiter, split, top_of
from cutclust.io.text.rows import Places, Rows, read_rows
from cutclust.io.text.source import Source, excerpt

_LAYOUT = "an adjacency matrix"
_BLANKS = ("", "-", "NA", "nan", "NaN", "inf", "Inf")  # which a diagonal may hold
_MAX_TITLE_LINES = 5
_MARGIN = re.compile(r"(grand )?totals?|all|sum|summe|gesamt", re.IGNORECASE)


class Shape(NamedTuple):
    columns: list[str] | None  # their names
    has_row_names: bool
    delimiter: int = 0
    first_line: int = 1  # of the values


def find_shape(source: Source, options: Options) -> Shape | None:
    """None unless the file looks like a matrix, or is said to be one."""
    _, data, given, _ = top_of(source, options)
    is_whole = source.is_short and source.sample.count(b"\n") < 300
    is_said = options.format == "matrix"
    for at in range(min(len(data), _MAX_TITLE_LINES + 1)):
        delimiter = guess_delimiter(data[at + 1 :] or data) if given is None else given
        top = split(data[at].text, delimiter)
        if len(top) < 2 and len(data) > at + 1:
            continue
        rows = [split(line.text, delimiter) for line in data[at + 1 : at + 40]]
        count = len(data) - at - 1
        shape = _shape_of(top, rows, count, is_whole, options.header, is_said)
        if shape:
            line = data[at].number + (shape.columns is not None)
            return shape._replace(delimiter=delimiter, first_line=line)
        if any(map(is_number, top[1:])) and len(top) >= max(map(len, rows), default=0):
            break
    return None


def _shape_of(
    top: list[str],
    rows: list[list[str]],
    count: int,
    is_whole: bool,
    has_header: bool | None,
    is_said: bool,
) -> Shape | None:
    """`count` rows lie below `top`, which is all of them if `is_whole`."""

    def are_values(cells: Sequence[str]) -> bool:
        return all(cell in _BLANKS or is_number(cell) for cell in cells[:100])

    def is_square(n_rows: int, width: int) -> bool:
        return n_rows == width if is_whole else n_rows <= width

    if has_header is not False and (columns := _repeated_down(top, rows)):
        return Shape(columns, True)
    if not all(row and are_values(row[1:]) for row in rows) or (not rows and not is_said):
        return None
    if has_header is not False and rows and not header_roles(top, False):
        labels, width = [row[0] for row in rows], max(map(len, rows))
        columns = top if width == len(top) + 1 else top[1:]
        is_text = not are_values(top)
        has_corner = columns is top or is_index(top[0]) or (is_text and top[0] not in labels)
        is_labelled = len(set(labels)) == len(labels) and set(labels) & set(columns)
        if has_corner and len(columns) > 1 and is_labelled and width <= len(columns) + 1:
            is_same = set(labels) <= set(columns) and is_square(count, len(columns))
            is_tabulated = not are_values(columns) or all(map(is_number, labels))
            if is_same or (is_tabulated and not are_counted(columns) and columns is not top):
                return Shape(columns, True)
        is_headed = has_header or not any(map(is_number, top)) or are_counted(top)
        is_below = is_headed and all(map(are_values, rows)) and is_square(count, len(top))
        if is_below and (is_said or _has_matrix_diagonal(rows, len(top))):
            return Shape(top, False)
    rows = [top, *rows]
    if all(len(row) == len(top) and are_values(row) for row in rows) and not has_header:
        is_matrix = is_square(count + 1, len(top)) and _has_matrix_diagonal(rows, len(top))
        return Shape(None, False) if is_said or (is_matrix and len(top) > 2) else None
    return None


def _repeated_down(top: list[str], rows: list[list[str]]) -> list[str] | None:
    """The headings, if they also name the rows. Then a bad cell is an error, and no other table."""
    if len(rows) < 2 or not all(rows) or any(map(is_number, top)) or header_roles(top, False):
        return None
    columns = top if max(map(len, rows)) == len(top) + 1 else top[1:]
    labels = {_loose(row[0]) for row in rows}
    cells = [cell for row in rows for cell in row[1:100] if cell not in _BLANKS]
    is_repeated = len(labels) == len(rows) and labels <= set(map(_loose, columns))
    return columns if is_repeated and 2 * sum(map(is_number, cells)) > len(cells) else None


def _loose(name: str) -> str:
    return unicodedata.normalize("NFC", name).casefold()


def _has_matrix_diagonal(rows: list[list[str]], width: int) -> bool:
    """Whether a square of numbers is a matrix. One of up to four columns may be a list of edges."""
    if width > 4:
        return True
    if len(rows) != width or any(len(row) != width for row in rows):
        return False
    cells = np.array([[_size(cell) for cell in row] for row in rows])
    diagonal = set(cells.diagonal())
    if np.allclose(cells, cells.T):
        return len(diagonal) == 1
    return diagonal == {0}


def _size(cell: str) -> float:
    return float(cell.replace(",", ".").partition("/")[0]) if is_number(cell) else 0


def read_matrix(source: Source, options: Options) -> Arcs:
    """Without names the vertices are 0..n-1. An empty cell is no edge."""
    shape = find_shape(source, options)
    if shape is None:
        raise source.error("expected rows of numbers, with or without names above and before them")
    skipped, width = int(shape.has_row_names), len(shape.columns or ())
    column_of = {name: i for i, name in enumerate(shape.columns or ())}
    tails, heads, places = Growing(np.int32), Growing(np.int32), Places(source)
    column, labels, n_rows = NumberColumn("weight", options, shape.delimiter), list[str](), 0
    comments = options.comments.encode()
    for rows in map(Rows.filled, read_rows(source, comments, shape.delimiter, shape.first_line)):
        if not len(rows):
            continue
        width = width or int(rows.widths[0])
        widths = rows.widths - skipped
        rows.require(widths <= width if shape.delimiter else widths == width, f"{width} values")
        diagonal = np.arange(n_rows, n_rows + len(rows))
        if skipped:
            labels += rows.fields.strings(rows.starts)
            diagonal = np.array([column_of.get(label, -1) for label in labels[n_rows:]])
        owners, fields = rows.spread(widths, skipped)
        across = fields - rows.starts[owners] - skipped
        values = rows.fields.decimals(fields, ord("."), 19)[0]
        is_kept = (values != 0) & (rows.fields.initials(fields) != 0)
        is_kept &= (across != diagonal[owners]) | (values > 0)
        column.add(rows, fields[is_kept])
        tails.add(owners[is_kept] + n_rows)
        heads.add(across[is_kept])
        places.add(rows.lines[owners[is_kept]])
        n_rows += len(rows)
    if not skipped and n_rows != width:
        raise source.error(f"an adjacency matrix must be square, not {n_rows} by {width}")
    columns: Any = shape.columns or range(width)
    names, down, along = _joined(source, labels if skipped else columns, columns)
    if shape.columns:
        names = Names(plain_integers(names.sequence) or names.sequence)  # type: ignore[arg-type]
    entries = Entries(len(names), down[tails.array()], along[heads.array()], column.finish())
    _refuse_margins(source, names, entries)
    return Arcs(names, entries, places, _LAYOUT).without_zeros()


def _refuse_margins(source: Source, names: Names, entries: Entries) -> None:
    n, tails, heads, values, _ = entries
    for v in [v for v, name in enumerate(names.sequence) if _MARGIN.fullmatch(str(name))]:
        sizes = np.asarray(values, dtype=np.float64)
        for own, other, what in ((tails, heads, "row"), (heads, tails, "column")):
            sums, rest = (np.bincount(other[x], sizes[x], n) for x in (own == v, own != v))
            if len(np.unique(own)) > 2 and np.allclose(sums, rest):
                name = excerpt(str(names.sequence[v]))
                raise source.error(f"the {what} {name} holds the sums of the others; remove it")


def _joined(
    source: Source, rows: Sequence[Hashable], columns: Sequence[Hashable]
) -> tuple[Names, Any, Any]:
    """The names of both axes, matched by their text; and the number of each row and column."""
    spellings = {_loose(as_text(name)): name for name in rows}
    across = [_loose(as_text(name)) for name in columns]
    if len(spellings) == len(rows) == len(columns) and set(across) == set(spellings):
        columns = [spellings[text] for text in across]
    numbers: dict[str, int] = {}
    names: list[Hashable] = []
    axes = []
    for axis in (rows, columns):
        texts = list(map(as_text, axis))
        if len(set(texts)) < len(texts):
            twice = next(text for i, text in enumerate(texts) if text in texts[:i])
            raise source.error(f"the name {excerpt(twice)} is given twice")
        for text, name in zip(texts, axis, strict=True):
            if numbers.setdefault(text, len(names)) == len(names):
                names.append(name)
        axes.append(np.array([numbers[text] for text in texts], dtype=np.int32))
    question_forms(names)
    return Names.checked(names, len(names)), axes[0], axes[1]


def matrix_in_frame(source: Source, frame: Frame, options: Options) -> Arcs | None:
    """None if the table is no matrix."""
    labels, is_said = frame.labels, options.format == "matrix"
    if not frame.n_rows or not labels:
        return None
    first, index = 0, frame.row_labels
    texts = {_loose(as_text(label)) for label in labels}
    if index is not None and len(index) < 100_000 + len(labels):
        rows = as_list(index.tolist())
        own = {_loose(as_text(row)) for row in rows}
        is_tabulated = frame.names_its_axes or (own & texts and not are_counted(frame.headings))
        if own != texts and not (is_tabulated or is_said):
            return None
    elif frame.names_its_axes:
        rows = list(range(frame.n_rows))
    else:
        if frame.n_rows > 2 * len(labels) or (header_roles(frame.headings, False) and not is_said):
            return None
        sample = frame.sample()
        shape = _shape_of(frame.headings, sample, frame.n_rows, True, True, is_said)
        if shape is None and len(labels) > 200 and len(labels) - frame.n_rows in (0, 1):
            shape = Shape(None, len(labels) > frame.n_rows)  # wider than the sample
        if shape is None and labels == [0] and frame.n_rows == 1:
            shape = Shape(None, False)
        if shape is None:
            return None
        first = int(shape.has_row_names)
        rows = as_list(frame.column(0)) if first else labels
    if not all(map(frame.is_numeric, range(first, len(labels)))):
        return None
    if options.weight not in ("weight", "capacity", None):
        raise source.error(f"a matrix has no edge attribute {options.weight!r}")
    names, down, along = _joined(source, rows, labels[first:])
    tails, values = [], []
    for at, head in enumerate(along.tolist(), first):
        cells = np.asarray(frame.column(at))
        if cells.dtype == object:
            cells = np.array(
                [0 if text == "" else x for x, text in zip(cells, frame.texts(at), strict=True)],
                dtype=object,
            )
        is_kept = (cells != 0) & (cells == cells)
        is_kept &= (down != head) | ((cells > 0) & (cells != np.inf))
        tails.append(down[is_kept])
        values.append(cells[is_kept])
    heads = np.repeat(along, list(map(len, tails)))
    is_uniform = len({each.dtype for each in values}) == 1 and values[0].dtype != object
    weights = np.concatenate(values) if is_uniform else [x for v in values for x in v.tolist()]
    entries = Entries(len(names), np.concatenate(tails), heads, weights)
    _refuse_margins(source, names, entries)
    if options.weight is None:
        entries = entries._replace(values=None)
    return Arcs(names, entries, lambda _: "", _LAYOUT)
