"""Pajek: ``*Vertices n`` with optional labels, then sections of edges, arcs, lists or a matrix.

A project holds one such network among partitions and vectors, which are skipped.
"""

import itertools
import re

import numpy as np

from cutclust._names import Names
from cutclust.io.formats.arcs import Arcs, NumberedArcs
from cutclust.io.options import Options
from cutclust.io.tables.columns import Growing, plain_integers
from cutclust.io.text._fields import ABSENT
from cutclust.io.text.rows import Rows, read_rows
from cutclust.io.text.source import Source, excerpt

START = re.compile(
    rb"(?:[^*\n]*+\n){0,20}+(?:[ \t]*+(?:[#%].*+)?+\n)*+[ \t]*"
    rb"\*(network\b|vertices[ \t]+\d|partition\b|vector\b|permutation\b|cluster\b)",
    re.IGNORECASE,
)
_EDGE_SECTIONS = ("*edges", "*arcs", "*edgeslist", "*arcslist", "*matrix")
_VERTEX_DATA = ("*partition", "*vector", "*permutation", "*cluster", "*hierarchy")


def read_pajek(source: Source, options: Options) -> Arcs:
    """Vertices are named by their labels if each has its own, else 1..n."""
    reader = _Reader(options)
    start = re.search(rb"(?m)^[ \t]*\*", source.sample)  # what stands above it is a title
    first_line = source.sample.count(b"\n", 0, start.start() if start else 0) + 1
    for rows in map(Rows.filled, read_rows(source, b"%#", first_line=first_line)):
        headings = np.flatnonzero(rows.initials() == ord("*")).tolist()
        for before, after in itertools.pairwise([-1, *headings, len(rows)]):
            if before >= 0:
                reader.begin(rows[before : before + 1])
            if before + 1 < after:
                reader.read(rows[before + 1 : after])
    if reader.gathered is None:
        raise source.error("there is no line '*Vertices n'")
    return reader.finish(reader.gathered)


class _Reader:
    def __init__(self, options: Options) -> None:
        self.options, self.section = options, ""
        self.gathered: NumberedArcs | None = None
        self.labels: dict[int, str] = {}
        self.is_directed = Growing(np.bool_)
        self.n_first = 0  # the vertices of the first kind, in a two-mode network
        self.is_counted = False  # a section of vertex data has had its own line *Vertices
        self.n_cells = 0  # read so far of a matrix

    def begin(self, heading: Rows) -> None:
        name, *rest = heading.row(0)
        self._end_matrix()
        if self.section in _VERTEX_DATA and name.lower() == "*vertices" and not self.is_counted:
            self.is_counted = True
            return
        self.is_counted = False
        self.section = name.lower()
        if self.section == "*vertices":
            if self.gathered is not None:
                raise heading.error("a second network begins; keep one to a file", 0)
            if not re.fullmatch(r"[0-9]{1,18}( [0-9]{1,18})?", " ".join(rest)):
                raise heading.error("expected '*Vertices' and their number", 0)
            self.gathered = NumberedArcs(heading, int(rest[0]), self.options)
            self.n_first = int(rest[-1]) % max(int(rest[0]), 1)
        elif self.section not in (*_EDGE_SECTIONS, *_VERTEX_DATA, "*network"):
            raise heading.error(f"the section {excerpt(name)} is unknown", 0)

    def read(self, rows: Rows) -> None:
        gathered = self.gathered
        if self.section in _VERTEX_DATA:
            return
        if gathered is None or self.section == "*network":
            raise rows.error("expected '*Vertices n' before this", 0)
        if self.section == "*vertices":
            self._read_labels(rows[rows.widths > 1], gathered)
            return
        size = len(gathered)
        if self.section == "*matrix":
            self._read_matrix(rows, gathered)
        elif self.section.endswith("list"):
            owners, fields = rows.spread(rows.widths - 1, 1)
            tails, heads = gathered.vertices(rows, rows.starts), gathered.vertices(rows, fields)
            gathered.add(rows, tails[owners], heads, np.full(len(fields), ABSENT))
            gathered.places.add(rows.lines[owners])
        else:
            rows.require(rows.widths > 1, "'from to [weight]'")
            weights = np.where(rows.widths > 2, rows.starts + 2, ABSENT)
            # What follows the ends may also be the first drawing attribute, such as "c Blue".
            wide = np.flatnonzero(rows.widths > 3)
            initials = rows[wide].initials(2)
            weights[wide[(initials >= ord("a")) & (initials <= ord("z"))]] = ABSENT
            gathered.add_rows(rows, 0, weights)
        is_directed = "edges" not in self.section and not (
            self.n_first and self.section == "*matrix"
        )
        self.is_directed.add(np.full(len(gathered) - size, is_directed))

    def _read_labels(self, rows: Rows, gathered: NumberedArcs) -> None:
        vertices = gathered.vertices(rows, rows.starts).tolist()
        for row, label in enumerate(rows.fields.strings(rows.starts + 1)):
            if vertices[row] in self.labels:
                raise rows.error(f"the vertex {vertices[row] + 1} is listed twice", row)
            self.labels[vertices[row]] = label

    def _read_matrix(self, rows: Rows, gathered: NumberedArcs) -> None:
        owners, fields = rows.spread(rows.widths, 0)
        cells = np.flatnonzero(rows.fields.decimals(fields, ord("."), 19)[0] != 0)
        width = gathered.n - self.n_first
        if self.n_cells + len(fields) > (self.n_first or width) * width:
            raise gathered.header_error(f"{gathered.n} vertices", "the matrix is larger")
        tails, heads = np.divmod(cells + self.n_cells, width)
        gathered.add(rows, tails, heads + self.n_first, fields[cells])
        gathered.places.add(rows.lines[owners[cells]])
        self.n_cells += len(fields)

    def _end_matrix(self) -> None:
        if self.section == "*matrix" and self.gathered is not None:
            width = self.gathered.n - self.n_first
            if self.n_cells < (self.n_first or width) * width:
                promise = f"{self.gathered.n} vertices"
                raise self.gathered.header_error(promise, "the matrix is smaller")
        self.n_cells = 0

    def finish(self, gathered: NumberedArcs) -> Arcs:
        self._end_matrix()
        n = gathered.n
        arcs = gathered.finish("Pajek, with vertices named by number", None, len(self.labels))
        if n and len(set(self.labels.values())) == n:
            labels = [self.labels[vertex] for vertex in range(n)]
            names = Names(plain_integers(labels) or labels)
            arcs = arcs._replace(names=names, layout="Pajek, with vertices named by label")
        elif 0 < len(self.labels) < n:
            gathered.source.warn(
                f"the header promises {n} vertices, but {len(self.labels)} have a label, "
                "so all are named by number"
            )
        return arcs.with_directions(self.is_directed.array(), None)
