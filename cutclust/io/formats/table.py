"""Tables in memory, and Parquet files, which become such tables."""

import io
import os
from typing import Any

import numpy as np

from cutclust._names import Names, as_list, number_coded_ends, number_ends
from cutclust._utils.arrays import whole_as_integers
from cutclust._utils.extras import frame_of, imported
from cutclust._utils.files import PathLike, whole_binary_file
from cutclust._utils.wording import in_row
from cutclust.graph.attributes import WeightRule
from cutclust.graph.foreign import Foreign
from cutclust.graph.matrices import Entries
from cutclust.io.formats.adjacency_matrix import matrix_in_frame
from cutclust.io.formats.arcs import Arcs
from cutclust.io.formats.edge_list import question_table, require_times, two_sides, used_roles
from cutclust.io.options import Options
from cutclust.io.tables.columns import NumberColumn
from cutclust.io.tables.frames import Frame, as_text
from cutclust.io.tables.headings import SKIP, are_counted, header_roles
from cutclust.io.tables.roles import Sample, assign_roles
from cutclust.io.text._fields import Fields
from cutclust.io.text.output import suffix_of
from cutclust.io.text.rows import Rows
from cutclust.io.text.source import FileFormatError, Source

PARQUET, FEATHER = b"PAR1\x15", b"ARROW1"
_APART = 31  # a byte that separates the texts of a row


def speaker() -> Source:
    """What names a table in messages, as a file's name does."""
    return Source(io.BytesIO(), "the table", None)


def foreign_table(table: Any, rule: WeightRule) -> Foreign:
    """For `Graph` and `FlowNetwork`, whose ``weight=`` may be any label of a column."""
    frame, weight = Frame(table), rule.weight
    if not (isinstance(weight, str | None) or callable(weight)):
        if weight not in frame.labels:
            raise ValueError(f"the table has no column {weight!r}; its columns are {frame.labels}")
        weight = str(frame.labels.index(weight) + 1)
    elif weight == "capacity" and not rule.is_network and not rule.ranked(frame.headings):
        weight = None
    options = Options(weight=weight, is_network=rule.is_network)
    arcs = read_frame(speaker(), frame, options, False)[0]
    if arcs.is_directed is not None:  # as Gephi's column of types says
        arcs = arcs.one_way()
    return Foreign(arcs.names, arcs.entries, None)


def read_frame(
    source: Source, frame: Frame, options: Options, needs_times: bool
) -> tuple[Arcs, Any]:
    """The edges, and their times if those are needed."""
    may_be_matrix = options.columns is None and options.format in (None, "matrix", "parquet")
    if may_be_matrix and not needs_times and (arcs := matrix_in_frame(source, frame, options)):
        return arcs, None
    if options.format == "matrix":
        raise source.error("this is no adjacency matrix")
    indexed = frame.with_index_columns()
    if indexed and (options.columns or _needs_index(frame, indexed)):
        frame = indexed
    headings = frame.headings
    if len(headings) < 2:
        raise source.error(f"an edge table needs a source and a target column, but has {headings}")
    sample = Sample(headings, frame.sample())
    if are_counted(headings) and len(headings) > 4 and not needs_times and not options.columns:
        sample = Sample([f"column {heading}:" for heading in headings], sample.rows)
    roles = assign_roles(source, sample, options, "time" if needs_times else "weight", "a table")
    require_times(source, roles, needs_times)
    used = used_roles(options, needs_times)
    at = {role: i for i, role in enumerate(roles.of_columns) if role in used}
    for role, i in at.items():
        if i >= len(headings):
            raise source.error(f"there is no column {i + 1} for the {role}")
        if role != "type" and not (role == "weight" and callable(options.weight)):
            _refuse_gap(source, frame, i, "vertex" if role in ("source", "target") else role)
    names, tails, heads = _ends(frame, at["source"], at["target"], options)
    values = frame.column(at["weight"]) if "weight" in at else None
    if function := options.rule.function():
        values = list(map(function, names.take(tails), names.take(heads), frame.records()))
    arcs = Arcs(names, Entries(len(names), tails, heads, values), in_row, roles.describe(used))
    if "type" in at:
        is_directed = [text.lower() == "directed" for text in frame.texts(at["type"])]
        arcs = arcs.with_directions(np.array(is_directed, dtype=bool), None)
    times = _times(source, frame, at, options) if needs_times else None
    if frame.n_rows:
        question_table(source, roles, options, arcs, times)
    return arcs, times


def _needs_index(frame: Frame, indexed: Frame) -> bool:
    """Whether the index holds a role, or else both ends."""
    n_levels = len(indexed.labels) - len(frame.labels)
    roles = header_roles(indexed.headings, True)
    if roles:
        return any(role != SKIP for role in roles[:n_levels])
    return n_levels > 1 or len(frame.labels) < 2


def _refuse_gap(source: Source, frame: Frame, at: int, what: str) -> None:
    if (row := frame.first_gap(at)) is not None:
        raise FileFormatError(
            f"row {row} of {source.name} has no {what} in column {frame.labels[at]!r}; "
            "fill in what is missing, or drop such rows"
        )


def _ends(frame: Frame, source: int, target: int, options: Options) -> tuple[Names, Any, Any]:
    if not options.bipartite and (coded := frame.coded(source, target)):
        return number_coded_ends(*coded)
    # A column of integers that once had a gap has become one of floats.
    sources, targets = (whole_as_integers(frame.column(at)) for at in (source, target))
    if options.bipartite:
        (left, tails, _), (right, heads, _) = (number_ends(x, x) for x in (sources, targets))
        return two_sides(left, tails, right, heads)
    # A reader of files gives a column without any text the type of integers.
    for numbers, texts in ((sources, targets), (targets, sources)):
        is_mixed = isinstance(numbers, np.ndarray) and isinstance(texts, list) and texts
        if is_mixed and isinstance(texts[0], str) and any(str(x).isdecimal() for x in texts):
            return number_ends(*(list(map(as_text, as_list(x))) for x in (sources, targets)))
    return number_ends(sources, targets)


def _times(source: Source, frame: Frame, at: dict[str, int], options: Options) -> Any:
    """Texts are parsed as those of a file are."""
    values = frame.column(at["time"])
    if "date" not in at and not (len(values) and isinstance(values[0], str)):
        return values
    texts = [frame.texts(at["time"])]
    if "date" in at:
        texts.append([text.removesuffix(" 00:00:00") for text in frame.texts(at["date"])])
    lines = (chr(_APART).join(map(_quoted, row)) + "\n" for row in zip(*texts, strict=True))
    rows = Rows(source, Fields("".join(lines).encode(errors="replace"), _APART, b"", 1, True))
    rows.require(rows.widths == len(texts), "a time")
    column = NumberColumn("time", options)
    if "date" in at:
        column.add_clocks(rows, rows.starts + 1, rows.starts)
    else:
        column.add(rows, rows.starts)
    return column.finish()


def _quoted(text: str) -> str:
    return '"' + " ".join(text.split()).replace('"', '""') + '"'


def read_timed_parquet(source: Source, options: Options, needs_times: bool) -> tuple[Arcs, Any]:
    """Also a Feather file."""
    pyarrow = imported("pyarrow", "a Parquet file")
    data = pyarrow.BufferReader(source.read_bytes())
    try:
        if source.head.startswith(FEATHER):
            reader = imported("pyarrow.ipc", "a Feather file").open_file(data)
            batches = map(reader.get_batch, range(reader.num_record_batches))
            schema = reader.schema
        else:
            file = imported("pyarrow.parquet", "a Parquet file").ParquetFile(data)
            groups = map(file.metadata.row_group, range(file.metadata.num_row_groups))
            source.check_expansion(sum(group.total_byte_size for group in groups))
            batches, schema = file.iter_batches(4096), file.schema_arrow
        kept, size = [], 0
        for batch in batches:
            kept.append(batch)
            source.check_expansion(size := size + max(batch.nbytes, batch.num_rows))
        table = pyarrow.Table.from_batches(kept, schema)
        table.validate(full=True)
    except (pyarrow.ArrowException, OSError, UnicodeError) as error:
        raise source.error(f"this is no whole Parquet or Feather file ({error})") from None
    return read_frame(source, Frame(table), options, needs_times)


def write_parquet(path: PathLike, table: Any) -> None:
    """An Arrow table, or columns by name."""
    if not os.fspath(path).lower().endswith(".parquet") and suffix_of(path) == ".parquet":
        raise ValueError("a Parquet file is compressed within; leave out the further suffix")
    parquet = imported("pyarrow.parquet", "a Parquet file")
    table = frame_of(table, "pyarrow") if isinstance(table, dict) else table
    with whole_binary_file(path) as file:
        parquet.write_table(table, file)
