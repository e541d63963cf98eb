"""DIMACS: ``p problem n m``, then arcs ``a u v w`` or edges ``e u v``, and ``n v s`` or ``t``."""

import re

import numpy as np

from cutclust.io.formats.arcs import Arcs, NumberedArcs
from cutclust.io.options import Options
from cutclust.io.text._fields import ABSENT
from cutclust.io.text.rows import Rows, read_rows, split_header
from cutclust.io.text.source import Source

START = re.compile(
    rb"(?:[ \t]*+(?:[c#%].*+)?+\n)*+"
    rb"[ \t]*p[ \t]+(max|sp|edges?|col|cut|min|asn|cnf)[ \t]+\d+[ \t]+\d",
    re.IGNORECASE,
)
_IS_DIRECTED = {"max": True, "sp": True, "edge": False, "edges": False, "col": False, "cut": False}


def read_dimacs(source: Source, options: Options) -> Arcs:
    """Vertices are named 1..n."""
    header, blocks = split_header(read_rows(source, b"cC#%"))
    if header is None:
        raise source.error("there is no DIMACS problem line, such as 'p max 9 14'")
    match = re.fullmatch(r"p (\w+) ([0-9]{1,18}) ([0-9]{1,18})", " ".join(header.row(0)).lower())
    if match is None or match[1] not in _IS_DIRECTED:
        raise header.error("expected 'p max', 'p sp' or 'p edge', then the two counts", 0)
    problem, m = match[1], int(match[3])
    gathered = NumberedArcs(header, int(match[2]), options)
    terminals: dict[str, int] = {}
    for rows in map(Rows.filled, blocks):
        kinds = rows.initials()
        is_arc, is_vertex = (kinds == ord("a")) | (kinds == ord("e")), kinds == ord("n")
        is_arc &= (rows.widths == 4) | ((rows.widths == 3) & (not _IS_DIRECTED[problem]))
        expected = "'a tail head weight'" if _IS_DIRECTED[problem] else "'e u v [weight]'"
        rows.require(is_arc | (is_vertex & (rows.widths == 3)), expected)
        if problem == "max":  # elsewhere such lines give the vertices weights
            _read_terminals(rows[is_vertex], gathered, terminals)
        rows = rows[is_arc]
        gathered.add_rows(rows, 1, np.where(rows.widths == 4, rows.starts + 3, ABSENT))
    arcs = gathered.finish(f"DIMACS (p {problem})", _IS_DIRECTED[problem])
    # Undirected files may list each edge twice and count it once, or the other way round.
    if len(gathered) != m and (
        arcs.is_directed or m not in (2 * len(gathered), len(arcs.listed_once().entries.rows))
    ):
        raise gathered.header_error(f"{m} edges", f"there are {len(gathered)}")
    return arcs._replace(source=terminals.get("s"), sink=terminals.get("t"))


def _read_terminals(rows: Rows, gathered: NumberedArcs, terminals: dict[str, int]) -> None:
    for row, vertex in enumerate(gathered.vertices(rows, rows.starts + 1).tolist()):
        role = rows.row(row)[2].lower()
        if role not in ("s", "t") or role in terminals:
            raise rows.error("expected one line 'n vertex s' and one line 'n vertex t'", row)
        terminals[role] = vertex + 1
