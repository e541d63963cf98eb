"""Lists of edges, one per line, with optional weight and time columns."""

import itertools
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
from cutclust.io.tables.columns import Growing, NameColumns, NumberColumn, is_number, typed
from cutclust.io.tables.headings import ROLES, SKIP
from cutclust.io.tables.layout import AttributeReader, Layout, find_layout, warn_of_comment
from cutclust.io.tables.roles import Roles, are_unix_times
from cutclust.io.text.output import cell
from cutclust.io.text.rows import Places, Rows, read_rows
from cutclust.io.text.source import Source, excerpt

_SNAP_COUNTS = re.compile(rb"^# Nodes: (\d{1,18}),? Edges: (\d{1,18})", re.MULTILINE)
_KONECT_COUNTS = re.compile(rb"\s*%.*\n% *(\d{1,18})(?: +(\d{1,18}) +(\d{1,18}))?[ \t]*\n")
_ENOUGH_ROWS = 50  # to tell times from weights by their order


def read_edge_list(source: Source, options: Options) -> Arcs:
    return read_timed_edge_list(source, options, False)[0]


def find_edge_layout(source: Source, options: Options, needs_times: bool) -> Layout:
    layout = find_layout(source, options, "time" if needs_times else "weight")
    require_times(source, layout.roles, needs_times)
    return layout


def require_times(source: Source, roles: Roles, needs_times: bool) -> None:
    if needs_times and "time" not in roles.of_columns:
        raise source.error("events need a time column, as in columns='source,target,time'")


def used_roles(options: Options, needs_times: bool) -> list[str]:
    weight = ["weight"] * (options.weight is not None)
    return ["source", "target", "type", *weight, *["time", "date"] * needs_times]


class EdgeColumns:
    """Gathers the columns of an edge list from its rows."""

    def __init__(self, source: Source, layout: Layout, options: Options, needs_times: bool) -> None:
        self.source, self.layout, self.options = source, layout, options
        self.roles = roles = layout.roles.of_columns
        self.used = used_roles(options, needs_times)
        is_rewritten = isinstance(layout.rewrite, AttributeReader)
        self.function = None if is_rewritten else options.rule.function()
        self.computed: list[Any] = []
        self.numbers = {
            role: NumberColumn(role, options, layout.delimiter)
            for role in ("weight", "time")
            if role in roles and role in self.used and not (role == "weight" and self.function)
        }
        self.ends = [roles.index("source"), roles.index("target")]
        is_bipartite = layout.konect == "bip" if options.bipartite is None else options.bipartite
        self.sides = [[end] for end in self.ends] if is_bipartite else [self.ends]
        self.name_columns = [NameColumns(len(side)) for side in self.sides]
        self.places, self.is_directed = Places(source), Growing(np.bool_)
        self.first_gap: int | None = None  # a line with NA for a name

    def add(self, rows: Rows) -> None:
        roles = self.roles
        _check_widths(rows, self.layout.roles, self.options, self.used, self.layout.delimiter)
        for side, column in zip(self.sides, self.name_columns, strict=True):
            column.add(rows, *side)
            if column.has_texts and self.first_gap is None:
                found = [rows.fields.find_bare(rows.starts + end, b"NA") for end in side]
                self.first_gap = min((rows.lines[row] for row in found if row >= 0), default=None)
        for role, values in self.numbers.items():
            if role == "time" and "date" in roles:
                values.add_clocks(rows, *(rows.starts + roles.index(x) for x in ("date", "time")))
            else:
                values.add(rows, rows.starts + roles.index(role))
        if self.function:
            headings = self.layout.roles.headings or roles
            for row in range(len(rows)):
                cells = list(map(typed, rows.row(row, len(headings))))
                attributes = dict(itertools.zip_longest(headings, cells))
                tail, head = (cells[end] for end in self.ends)
                self.computed.append(self.function(tail, head, attributes))
        if "type" in roles:
            self.is_directed.add(rows.initials(roles.index("type")) == ord("d"))
        self.places.add(rows.lines)

    def finish(self) -> tuple[Arcs, Any]:
        """The edges, and their times if those are needed."""
        layout, numbers = self.layout, self.numbers
        names, tails, heads = _ends(self.name_columns)
        weights, times = (numbers[role].finish() if role in numbers else None for role in ROLES[2:])
        entries = Entries(len(names), tails, heads, self.computed if self.function else weights)
        is_asymmetric = layout.konect == "asym" if layout.konect else None
        arcs = Arcs(names, entries, self.places, layout.roles.describe(self.used), is_asymmetric)
        if "type" in self.roles:
            arcs = arcs.with_directions(self.is_directed.array(), None)
        return arcs, times

    def question_gap(self, names: Names) -> None:
        """NA is R's word for a missing value, but also a code for Namibia."""
        if self.first_gap is None:
            return
        others = [str(name) for name in names.sequence[:1000] if name != "NA"]
        if self.layout.quotes_text or all(map(is_number, others)):
            problem = "a vertex is missing (NA); drop such rows, or put a real name in quotes"
            raise self.source.error(problem, self.first_gap)
        if not all(len(name) <= 3 and name.isupper() for name in others):
            self.source.warn("NA was read as a name, and not as a missing value", self.first_gap)


def read_timed_edge_list(source: Source, options: Options, needs_times: bool) -> tuple[Arcs, Any]:
    """The edges, and their times if those are needed."""
    layout = find_edge_layout(source, options, needs_times)
    columns = EdgeColumns(source, layout, options, needs_times)
    places, doubtful_line = columns.places, 0
    for rows in read_rows(
        source, layout.comments, layout.delimiter, layout.first_line, layout.rewrite
    ):
        columns.add(rows.filled())
        if not doubtful_line and (line := rows.fields.doubtful_line):
            is_among_rows = places.size and line > places.line(0)
            doubtful_line = line if layout.first_line > 1 or is_among_rows else 0

    arcs, times = columns.finish()
    if doubtful_line:
        warn_of_comment(source, doubtful_line)
    if isinstance(layout.rewrite, AttributeReader):
        layout.rewrite.check_found()
    columns.question_gap(arcs.names)
    _question_spellings(source, arcs.names)
    _refuse_second_header(source, layout, arcs, places)
    _compare_counts(source, layout, arcs.entries)
    question_table(source, layout.roles, options, arcs, times)
    return arcs, times


def question_table(source: Source, roles: Roles, options: Options, arcs: Arcs, times: Any) -> None:
    """What is to be said of any table, once it has been read."""
    n, tails, heads, values, _ = arcs.entries
    if roles.has_two_modes() and options.bipartite is None:
        shared = (np.bincount(tails, minlength=n) > 0) & (np.bincount(heads, minlength=n) > 0)
        for name in arcs.names.take(np.flatnonzero(shared)[:1]):
            first, second = map(excerpt, roles.end_headings())
            raise source.error(
                f"{name!r} stands under both {first} and {second}; say bipartite=True if these "
                "are two vertices, or bipartite=False if they are one"
            )
    if roles.headings and not len(tails):
        source.warn("there is a header, but no edge below it")
    roles.tell_of_unused(source)
    if roles.is_guessed:
        _question_guess(source, roles.of_columns, values, times)


def _check_widths(
    rows: Rows, given: Roles, options: Options, used: list[str], delimiter: int
) -> None:
    roles, headings = given.of_columns, given.headings
    # Without a header, a row of another width means that the guess is wrong.
    counted = used if headings else [role for role in roles if role != SKIP]
    is_right = rows.widths > max(i for i, role in enumerate(roles) if role in counted)
    ends_in_list = headings and headings[-1].startswith("comma_separated")
    if options.columns is None and options.format != "sociopatterns" and not ends_in_list:
        is_right &= rows.widths <= len(roles)
    hint = "; for lists of neighbours say format='adjlist' or format='metis'"
    expected = f"the fields {' '.join(roles[:20])!r}"
    rows.require(is_right, expected, hint * (given.is_guessed and not delimiter))


def _ends(columns: list[NameColumns]) -> tuple[Names, Int32Array, Int32Array]:
    if len(columns) == 1:
        names, (tails, heads) = columns[0].finish()
        return names, tails, heads
    (left, (tails,)), (right, (heads,)) = (column.finish() for column in columns)
    return two_sides(left, tails, right, heads)


def two_sides(
    left: Names, tails: Int32Array, right: Names, heads: Int32Array
) -> tuple[Names, Int32Array, Int32Array]:
    both = [f"L{name}" for name in left.sequence] + [f"R{name}" for name in right.sequence]
    return Names(both), tails, heads + np.int32(len(left))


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
    headings = layout.roles.end_headings()
    if headings and names and isinstance(names[0], str) and all(x in names for x in headings):
        _, tails, heads, _, _ = arcs.entries
        ends = list(map(names.index, headings))
        is_header = (tails == ends[0]) & (heads == ends[1])
        is_used = (np.isin(tails, ends) | np.isin(heads, ends))[~is_header].any()
        if is_header.any() and not is_used and not is_header.all():
            raise source.error("the header is repeated here", places.line(int(is_header.argmax())))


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


def tell_of_isolated(graph: Graph) -> None:
    if isolated := int(np.count_nonzero(csr_of(graph).degrees == 0)):
        left_out = counted(isolated, "vertex", "vertices")
        warn(f"an edge list leaves out {left_out} without edges; the other formats keep them")


def write_edge_list(file: TextIO, graph: Graph, delimiter: str) -> None:
    texts = distinct_texts(list(map(str if delimiter == " " else cell, graph.names)), graph.names)
    forbidden = re.compile("^$|[\0\r\n]" if delimiter == " " else "^$|[\0\r]")
    needs_quotes = re.compile(r'^[#%{]|[\s",;|]|^NA$|:$')
    for i, text in enumerate(texts):
        if forbidden.search(text):
            raise ValueError(f"an edge list cannot hold the name {graph.names[i]!r}")
        if needs_quotes.search(text):
            texts[i] = '"' + text.replace('"', '""') + '"'
    tell_of_isolated(graph)
    width = 2 + has_weights(graph)
    headings = delimiter.join(["source", "target", "weight"][:width])
    file.write(f"# {headings}\n" if delimiter == " " else f"{headings}\n")
    write_edges(file, graph, texts, delimiter.join(["{0}", "{1}", "{2}"][:width]) + "\n", True)
