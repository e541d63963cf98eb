"""Formats that list the neighbours of each vertex: adjacency lists, SIF and LGL."""

import re
from collections.abc import Callable
from typing import Any

import numpy as np

from cutclust._names import Names, question_forms
from cutclust.graph.matrices import Entries
from cutclust.io.formats.arcs import Arcs
from cutclust.io.options import Options
from cutclust.io.tables._name_table import NameTable
from cutclust.io.tables.columns import Growing, NumberColumn, is_number, plain_integers
from cutclust.io.tables.layout import AttributeReader, guess_delimiter, split, top_of
from cutclust.io.text._fields import ABSENT
from cutclust.io.text.rows import Places, Rows, read_rows
from cutclust.io.text.source import Source

_RELATIONS = {"pp", "pd", "pr", "rc", "cr", "gl", "pm", "mp", "interacts", "interacts with"}
_ARROWS = {"->": True, "-->": True, "=>": True, "\u2192": True, "--": False, "<->": False}
_COLON = re.compile(rb"(?m)^([ \t]*[^\s:,{\"]+):(?=\s|$)")
_BY_NETWORKX = re.compile(rb"#.*\n# GMT .*\n#")
_ONLY_VERTEX = re.compile(rb"# \S+[ \t]*")


class _Gathered:
    def __init__(self, source: Source) -> None:
        self.table, self.places = NameTable(), Places(source)
        self.tails, self.heads = Growing(np.int32), Growing(np.int32)

    def add_lists(self, rows: Rows, first: int) -> None:
        """Each row names a vertex, and from column `first` on its neighbours."""
        rows.require(rows.initials() != 0, "a vertex first")
        owners, fields = rows.spread(rows.widths, 0)
        places = fields - rows.starts[owners]
        is_name = ((places == 0) | (places >= first)) & (rows.fields.initials(fields) != 0)
        owners, is_first = owners[is_name], places[is_name] == 0
        numbers = self.number(rows, fields[is_name])
        self.add(
            numbers[is_first][owners[~is_first]], numbers[~is_first], rows.lines[owners[~is_first]]
        )

    def number(self, rows: Rows, fields: Any) -> Any:
        return self.table.number_fields(rows.fields, fields)

    def add(self, tails: Any, heads: Any, lines: Any) -> None:
        self.tails.add(tails)
        self.heads.add(heads)
        self.places.add(lines)

    def finish(self, layout: str, is_directed: bool | None, values: Any = None) -> Arcs:
        """Names that are all integers are sorted, as in an edge list."""
        names: Any = self.table.names()
        names = names.tolist() if isinstance(names, np.ndarray) else plain_integers(names) or names
        tails, heads = self.tails.array(), self.heads.array()
        if names and isinstance(names[0], int):
            ranks = np.argsort(np.argsort(np.array(names, dtype=object))).astype(np.int32)
            names, tails, heads = sorted(names), ranks[tails], ranks[heads]
        question_forms(names)
        entries = Entries(len(names), tails, heads, values)
        return Arcs(Names(names), entries, self.places, layout, is_directed)


def looks_like(source: Source, options: Options) -> str | None:
    """The format that the first lines show, if it is one of these."""
    lines, data, _, _ = top_of(source, options)
    if not data:
        return None
    if all(_COLON.match(line.text) for line in data) or _BY_NETWORKX.match(source.sample):
        return "adjlist"
    delimiter = _sif_delimiter(source)
    rows = [split(line.text, delimiter) for line in data]
    relations = {row[1] for row in rows if len(row) > 1}
    if relations and all(len(row) != 2 for row in rows):
        is_weighted = all(
            len(row) == 3 and is_number(row[2]) and not is_number(row[0]) for row in rows
        )
        if relations <= set(_ARROWS) or (relations <= _RELATIONS and not is_weighted):
            return "sif"
    headings = [line for line in lines if line not in data]
    is_headed = lines[0] in headings and all(_ONLY_VERTEX.fullmatch(x.text) for x in headings)
    are_neighbours = all(
        len(row) == 1 or (len(row) == 2 and is_number(row[1]) and not is_number(row[0]))
        for row in (split(line.text, 0) for line in data)
    )
    has_delimiter = guess_delimiter(data) != 0
    return "lgl" if is_headed and are_neighbours and not has_delimiter else None


def read_adjacency_list(source: Source, options: Options) -> Arcs:
    """``u v w`` or ``u: v, w``; also NetworkX's form with a line for each neighbour."""
    _, data, delimiter, first_line = top_of(source, options)
    comments = options.comments.encode()
    rewrite: Callable[[bytes], bytes] | None = None
    if any(re.search(rb"\{.*\}\s*$", line.text) for line in data[:20]):
        return _read_multiline(source, options)
    if data and all(_COLON.match(line.text) for line in data):
        delimiter, rewrite = 0, lambda text: re.sub(rb"[,;]", b" ", _COLON.sub(rb"\1", text))
    elif delimiter is None:
        delimiter = guess_delimiter(sorted(data, key=lambda line: -len(line.text)))
    gathered = _Gathered(source)
    for rows in read_rows(source, comments, delimiter, first_line, rewrite):
        gathered.add_lists(rows.filled(), 1)
    return gathered.finish("an adjacency list", None)


def _read_multiline(source: Source, options: Options) -> Arcs:
    """``u degree``, and then that many lines ``v {attributes}``."""
    gathered, weights = _Gathered(source), NumberColumn("weight", options)
    attributes = AttributeReader(source, options.rule, b" ")
    tail = due = 0
    for rows in map(Rows.filled, read_rows(source, b"#", rewrite=attributes)):
        rows.require(rows.widths == 2, "'vertex degree' or 'neighbour {attributes}'")
        numbers = gathered.number(rows, rows.starts)
        tails = np.full(len(rows), -1)
        for row, text in enumerate(rows.fields.strings(rows.starts + 1)):
            if due:
                tails[row], due = tail, due - 1
            elif text.isdecimal() and len(text) < 19:
                tail, due = numbers[row], int(text)
            else:
                raise rows.error("expected a vertex and its degree", row)
        gathered.add(tails[tails >= 0], numbers[tails >= 0], rows.lines[tails >= 0])
        weights.add(rows, rows.starts[tails >= 0] + 1)
    if due:
        raise source.error(f"it ends before the last {due} neighbours of a vertex")
    attributes.check_found()
    return gathered.finish("a multiline adjacency list", None, weights.finish())


def _sif_delimiter(source: Source) -> int:
    """As Cytoscape has it: with a tab anywhere, blanks are part of the names."""
    return ord("\t") * (b"\t" in source.sample)


def read_sif(source: Source, options: Options) -> Arcs:
    """``u relation v w ...``, or a vertex alone. The relation may be an arrow."""
    _, data, delimiter, first_line = top_of(source, options)
    if delimiter is None:
        delimiter = _sif_delimiter(source) or guess_delimiter(
            sorted(data, key=lambda x: -len(x.text))
        )
        delimiter *= delimiter != ord("|")
    gathered, directions = _Gathered(source), Growing(np.bool_)
    has_arrows = False
    for rows in map(
        Rows.filled, read_rows(source, options.comments.encode(), delimiter, first_line)
    ):
        rows.require(rows.widths != 2, "'vertex relation vertex ...', or one vertex")
        linked = rows[rows.widths > 2]
        relations = linked.fields.strings(linked.starts + 1)
        is_arrow = np.array([relation in _ARROWS for relation in relations], dtype=bool)
        linked.require(~is_arrow | (linked.widths == 3), "one vertex after an arrow such as ->")
        has_arrows |= bool(is_arrow.any())
        directions.add(np.array([_ARROWS.get(relation, False) for relation in relations]))
        gathered.add_lists(rows, 2)
    arcs = gathered.finish("a list of arrows" if has_arrows else "SIF", None)
    if has_arrows and len(directions) == len(gathered.tails):
        return arcs.with_directions(directions.array(), None)
    return arcs


def read_lgl(source: Source, options: Options) -> Arcs:
    """``# u``, and below it lines ``v [weight]``."""
    gathered, weights = _Gathered(source), NumberColumn("weight", options)
    tail = np.array([-1])
    for rows in map(Rows.filled, read_rows(source, b"")):
        is_heading = rows.initials() == ord("#")
        rows.require(
            (rows.widths == 2) | ((rows.widths == 1) & ~is_heading), "'# u' or 'v [weight]'"
        )
        numbers = gathered.number(rows, rows.starts + is_heading)
        tails = np.concatenate([tail[-1:], numbers[is_heading]])[np.cumsum(is_heading)]
        rows.require(tails >= 0, "a line '# vertex' first")
        tail, edges = np.concatenate([tail[-1:], tails]), rows[~is_heading]
        gathered.add(tails[~is_heading], numbers[~is_heading], edges.lines)
        weights.add(edges, np.where(edges.widths == 2, edges.starts + 1, ABSENT))
    return gathered.finish("LGL", False, weights.finish())
