"""The METIS graph format: a header ``n m [fmt [ncon]]``, then one line of neighbours per vertex."""

import re

import numpy as np

from cutclust._matrices import Entries
from cutclust._names import Names
from cutclust.graph import Graph, Symmetrize
from cutclust.io.text import TextTable


def read_metis(table: TextTable, symmetrize: Symmetrize) -> Graph:
    """Vertices are named 1..n. Edge weights are kept; vertex sizes and weights are skipped."""
    filled = np.flatnonzero(table.widths)
    if not filled.size:
        raise table.error("there is no METIS header")
    header, last = int(filled[0]), int(filled[-1])
    n, m, skipped, stride = _read_header(table, header)
    if last - header > n:
        extra = filled[np.searchsorted(filled, header + n + 1)]
        raise table.error(f"the header promises {n} vertices, but there are more lines", extra)
    present = len(table.widths) - header - 1
    if present + 1 < n:  # the last vertex may be isolated, with its empty line not ended
        raise table.error(f"the header promises {n} vertices, but {present} lines follow", header)
    header_line = table.lines[header]
    table.keep(slice(header + 1, header + 1 + n))

    degrees, left_over = np.divmod(table.widths - skipped, stride)
    for row in np.flatnonzero(degrees < 0)[:1]:
        raise table.error("the vertex weights that the header promises are missing", row)
    for row in np.flatnonzero(left_over)[:1]:
        raise table.error("a neighbour has no weight", row)
    tails = np.repeat(np.arange(len(degrees), dtype=np.int32), degrees)
    nth = np.arange(len(tails)) - (np.cumsum(degrees) - degrees)[tails]
    fields = table.starts[tails] + skipped + stride * nth
    neighbours = np.asarray(table.numbers(fields, "neighbour"))
    for i in np.flatnonzero((neighbours < 1) | (neighbours > n) | (neighbours % 1 != 0))[:1]:
        raise table.error_at(fields[i], f"the neighbour {neighbours[i]} is not one of 1..{n}")
    heads = neighbours.astype(np.int32) - np.int32(1)
    weights = table.numbers(fields + 1, "weight") if stride == 2 else None

    loops = int(np.count_nonzero(tails == heads))
    if 2 * m not in (len(tails), len(tails) + loops, len(tails) - loops):
        raise table.error(
            f"the header on line {header_line} promises {m} edges, so {2 * m} neighbours, "
            f"but there are {len(tails)}"
        )
    entries = Entries(n, tails, heads, weights)
    names = Names(range(1, n + 1))
    return Graph._from_entries(names, entries, symmetrize, lambda i: table.place(fields[i]))


def _read_header(table: TextTable, row: int) -> tuple[int, int, int, int]:
    """Vertices, edges, fields before a line's first neighbour, and fields per neighbour."""
    text = " ".join(table.row(row))
    match = re.fullmatch(r"([0-9]{1,18}) ([0-9]{1,18})(?: ([01]{1,3})(?: ([0-9]{1,9}))?)?", text)
    if not match:
        raise table.error(
            "a METIS header is 'vertices edges [format [weights per vertex]]'; "
            "if this is a list of edges, say format='edgelist'",
            row,
        )
    sizes, vertex_weights, edge_weights = map(int, (match[3] or "").zfill(3))
    skipped = sizes + vertex_weights * max(int(match[4] or 1), 1)
    return int(match[1]), int(match[2]), skipped, 1 + edge_weights
