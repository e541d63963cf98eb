"""Lists of edges, one per line, with optional weight and time columns."""

import re
from typing import Any, TextIO

import numpy as np

from cutclust._names import Names
from cutclust._utils.arrays import Int32Array
from cutclust._utils.warn import warn
from cutclust._utils.wording import counted
from cutclust.graph import Graph, csr_of
from cutclust.graph.matrices import Entries
from cutclust.io.formats.arcs import Arcs
from cutclust.io.formats.edge_lines import distinct_texts, has_weights, write_edges
from cutclust.io.options import Options
from cutclust.io.tables.columns import Growing, NameColumns, NumberColumn, is_number
from cutclust.io.tables.roles import (
    ROLES,
    SKIP,
    Layout,
    are_unix_times,
    find_layout,
    warn_of_comment,
)
from cutclust.io.text.output import cell
from cutclust.io.text.rows import Places, Rows, read_rows
from cutclust.io.text.source import Source, excerpt

_SNAP_COUNTS = re.compile(rb"^# Nodes: (\d{1,18}),? Edges: (\d{1,18})", re.MULTILINE)
_KONECT_COUNTS = re.compile(rb"\s*%.*\n% *(\d{1,18})(?: +(\d{1,18}) +(\d{1,18}))?[ \t]*\n")
_ENOUGH_ROWS = 50  # to tell times from weights by their order


def read_edge_list(source: Source, options: Options) -> Arcs:
    return read_timed_edge_list(source, options, False)[0]


def read_timed_edge_list(source: Source, options: Options, needs_times: bool) -> tuple[Arcs, Any]:
    """The edges, and their times if those are needed."""
    layout = find_layout(source, options, "time" if needs_times else "weight")
    roles = layout.roles
    if needs_times and "time" not in roles:
        raise source.error("events need a time column, as in columns='source,target,time'")
    used = ["source", "target", "type"]
    used += ["weight"] * (options.weight is not None) + ["time"] * needs_times
    numbers = {
        role: NumberColumn(role, options, layout.delimiter)
        for role in ("weight", "time")
        if role in roles and role in used
    }
    ends = [roles.index("source"), roles.index("target")]
    sides = [[end] for end in ends] if layout.konect == "bip" else [ends]
    name_columns = [NameColumns(len(side)) for side in sides]
    places, is_directed = Places(source), Growing(np.bool_)
    doubtful_line = 0
    comments = options.comments.encode()
    for rows in read_rows(source, comments, layout.delimiter, layout.first_line, layout.rewrite):
        rows = rows.filled()
        _check_widths(rows, layout, options, used)
        for side, column in zip(sides, name_columns, strict=True):
            column.add(rows, *side)
        for role, values in numbers.items():
            values.add(rows, rows.starts + roles.index(role))
        if "type" in roles:
            is_directed.add(rows.initials(roles.index("type")) == ord("d"))
        places.add(rows.lines)
        if places.size and not doubtful_line and (line := rows.fields.doubtful_line):
            doubtful_line = line if layout.first_line > 1 or line > places.line(0) else 0

    names, tails, heads = _ends(name_columns)
    weights, times = (numbers[role].finish() if role in numbers else None for role in ROLES[2:])
    entries = Entries(len(names), tails, heads, weights)
    is_asymmetric = layout.konect == "asym" if layout.konect else None
    arcs = Arcs(names, entries, places, layout.describe(used), is_asymmetric)
    if "type" in roles:
        arcs = arcs.with_directions(is_directed.array(), None)
    if doubtful_line:
        warn_of_comment(source, doubtful_line)
    _question_spellings(source, names)
    _refuse_second_header(source, layout, arcs, places)
    _compare_counts(source, layout, entries)
    if layout.is_guessed:
        _question_guess(source, roles, weights, times)
    return arcs, times


def _check_widths(rows: Rows, layout: Layout, options: Options, used: list[str]) -> None:
    roles = layout.roles
    # Without a header, a row of another width means that the guess is wrong.
    counted = used if layout.headings else [role for role in roles if role != SKIP]
    is_right = rows.widths > max(i for i, role in enumerate(roles) if role in counted)
    if options.columns is None and options.format != "sociopatterns":
        is_right &= rows.widths <= len(roles)
    hint = "; if this is METIS, say format='metis'" if layout.is_guessed else ""
    rows.require(is_right, f"the fields {' '.join(roles[:20])!r}", hint * (not layout.delimiter))


def _ends(columns: list[NameColumns]) -> tuple[Names, Int32Array, Int32Array]:
    if len(columns) == 1:
        names, (tails, heads) = columns[0].finish()
        return names, tails, heads
    (left, (tails,)), (right, (heads,)) = (column.finish() for column in columns)
    heads += len(left)
    both = [f"L{name}" for name in left.sequence] + [f"R{name}" for name in right.sequence]
    return Names(both), tails, heads


def _question_spellings(source: Source, names: Names) -> None:
    """A table with gaps in one column of integers gets that column saved as floats."""
    texts: Any = names.sequence
    if texts and isinstance(texts[0], str) and any(map(is_number, texts[:100])):
        stems = {text[:-2] for text in texts if text.endswith(".0")}
        for stem in sorted(stems.intersection(texts))[:1]:
            source.warn(f"{excerpt(stem)} and {excerpt(stem + '.0')} were read as two vertices")


def _refuse_second_header(source: Source, layout: Layout, arcs: Arcs, places: Places) -> None:
    """As files that were joined have; where a column holds numbers, it has been refused before."""
    names: Any = arcs.names.sequence
    ends = [layout.roles.index(role) for role in ("source", "target")]
    if len(layout.headings) > max(ends) and names and isinstance(names[0], str):
        headings = [layout.headings[end] for end in ends]
        if all(heading in names for heading in headings):
            tail, head = map(names.index, headings)
            is_header = (arcs.entries.rows == tail) & (arcs.entries.columns == head)
            for row in np.flatnonzero(is_header)[:1]:
                raise source.error("the header is repeated here", places.line(row))


def _compare_counts(source: Source, layout: Layout, entries: Entries) -> None:
    """These counts stand in comments, which outlive edits to the file, so they only warn."""
    n, m = entries.size, len(entries.rows)
    if layout.konect and (match := _KONECT_COUNTS.match(source.sample)):
        edges, left, right = (int(count or n) for count in match.groups())
        vertices = left + right if layout.konect == "bip" and match[2] else max(left, right)
        is_right = edges == m and vertices >= n
    elif match := _SNAP_COUNTS.search(source.sample[:4096]):
        vertices, edges = map(int, match.groups())
        # Each edge may be listed twice and counted once.
        is_right = vertices == n and (
            edges == m or m <= 2 * edges <= m + int((entries.rows == entries.columns).sum())
        )
    else:
        return
    if not is_right:
        source.warn(
            f"the header promises {vertices} vertices and {edges} edges, "
            f"but the file has {n} vertices and {m} lines of edges"
        )


def _question_guess(source: Source, roles: tuple[str, ...], weights: Any, times: Any) -> None:
    if _is_plain(weights) and _look_like_times(weights):
        source.warn(
            "the third column was read as the weight, but looks like times; say "
            "columns='source,target,time' if it is, else columns='source,target,weight'"
        )
    elif len(roles) == 3 and _is_plain(times) and _look_like_weights(times):
        source.warn(
            "the third column was read as the time, but looks like weights, and events need "
            "times; if it does hold times, say columns='source,target,time'"
        )


def _is_plain(values: Any) -> bool:
    is_array = isinstance(values, np.ndarray) and len(values) > 0
    return is_array and bool(np.isfinite(values[: 10**4]).all())


def _look_like_times(values: Any) -> bool:
    steps = np.diff(values[: 10**4].astype(np.float64))
    if len(steps) >= _ENOUGH_ROWS and (steps < 0).mean() < 0.02 and (steps > 0).mean() > 0.2:
        return True
    return are_unix_times(values[: 10**4])


def _look_like_weights(values: Any) -> bool:
    """Out of order, and either few values or mostly small ones."""
    values = values[: 10**4].astype(np.float64)
    if len(values) < _ENOUGH_ROWS or are_unix_times(values) or (np.diff(values) < 0).mean() < 0.1:
        return False
    low, middle, high = np.quantile(values, [0, 0.5, 1])
    return bool(len(np.unique(values)) <= 10 or 5 * (middle - low) < high - low)


def write_edge_list(file: TextIO, graph: Graph, delimiter: str) -> None:
    texts = distinct_texts(list(map(str if delimiter == " " else cell, graph.names)), graph.names)
    forbidden = re.compile("^$|[\0\r\n]" if delimiter == " " else "^$|[\0\r]")
    needs_quotes = re.compile(r'^[#%{]|[\s",;|]')
    for i, text in enumerate(texts):
        if forbidden.search(text):
            raise ValueError(f"an edge list cannot hold the name {graph.names[i]!r}")
        if needs_quotes.search(text):
            texts[i] = '"' + text.replace('"', '""') + '"'
    if isolated := int(np.count_nonzero(csr_of(graph).degrees == 0)):
        left_out = counted(isolated, "vertex", "vertices")
        warn(f"an edge list leaves out {left_out} without edges; the other formats keep them")
    width = 2 + has_weights(graph)
    headings = delimiter.join(["source", "target", "weight"][:width])
    file.write(f"# {headings}\n" if delimiter == " " else f"{headings}\n")
    write_edges(file, graph, texts, delimiter.join(["{0}", "{1}", "{2}"][:width]) + "\n", True)
