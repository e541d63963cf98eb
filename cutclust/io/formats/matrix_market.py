"""Matrix Market: a banner, a line of sizes, then entries ``row column [value]`` or all values."""

import re
from collections.abc import Iterator
from typing import TextIO

import numpy as np

from cutclust._names import Names
from cutclust.graph import Graph
from cutclust.graph.matrices import Entries
from cutclust.io.formats.arcs import Arcs, NumberedArcs
from cutclust.io.formats.edge_lines import has_weights, write_edges
from cutclust.io.options import Options
from cutclust.io.tables.columns import NumberColumn
from cutclust.io.text.rows import Rows, read_rows, split_header
from cutclust.io.text.source import Source, excerpt

BANNER = re.compile(rb"\s*%%?MatrixMarket[ \t](.*)", re.IGNORECASE)
_SUPPORTED = re.compile(
    r"matrix (coordinate|array(?! pattern)) (real|double|integer|unsigned-integer|pattern) "
    r"(general|symmetric)"
)


def read_matrix_market(source: Source, options: Options) -> Arcs:
    """Vertices are named 1..n, as the file numbers its rows."""
    banner = BANNER.match(source.sample)
    if banner is None:
        raise source.error(
            "a Matrix Market file starts with '%%MatrixMarket matrix coordinate ...'; "
            "if this is a list of edges, say format='edgelist'"
        )
    kind = " ".join(banner[1].decode().lower().split())
    if not (match := _SUPPORTED.fullmatch(kind)):
        raise source.error(
            f"a graph is a general or symmetric matrix of real numbers, not {excerpt(kind)}"
        )
    is_dense, is_pattern, is_general = (
        match[1] == "array",
        match[2] == "pattern",
        match[3] == "general",
    )
    header, blocks = split_header(read_rows(source, b"%#"))
    if header is None:
        raise source.error("the line of sizes is missing")
    expected = "rows columns" if is_dense else "rows columns entries"
    sizes = header.fields.integers(header.spread(np.minimum(header.widths, 4), 0)[1], False)
    is_right = sizes is not None and len(sizes) == len(expected.split()) and sizes.min() >= 0
    header.require(np.array([is_right]), f"the sizes {expected!r}")
    n, n_columns, *count = map(int, header.row(0))
    if n != n_columns:
        raise header.error(f"an adjacency matrix must be square, not {n} by {n_columns}", 0)

    gathered = NumberedArcs(header, n, options, is_matrix=True)
    layout = f"Matrix Market ({match[2]}, {match[3]})"
    if is_dense:
        entries, positions = _read_dense(gathered, blocks, is_general, options)
        places = gathered.places
        names = Names(range(1, n + 1))
        return Arcs(names, entries, lambda i: places(positions[i]), layout, is_general)
    for rows in map(Rows.filled, blocks):
        expected = "'row column'" if is_pattern else "'row column value'"
        rows.require(rows.widths == (2 if is_pattern else 3), expected)
        gathered.add_rows(rows, 0, None if is_pattern else rows.starts + 2)
    if len(gathered) != count[0]:
        raise gathered.header_error(f"{count[0]} entries", f"there are {len(gathered)}")
    return gathered.finish(layout, is_general).without_zeros()


def _read_dense(
    gathered: NumberedArcs, blocks: Iterator[Rows], is_general: bool, options: Options
) -> tuple[Entries, np.ndarray]:
    """The entries that are not zero, and where they stand among the values, which go by column."""
    column, n = NumberColumn("weight", options), gathered.n
    for rows in map(Rows.filled, blocks):
        rows.require(rows.widths == 1, "one value")
        column.add(rows, rows.starts)
        gathered.places.add(rows.lines)
    values = column.finish()
    count = n * n if is_general else n * (n + 1) // 2
    if len(values) != count:
        raise gathered.header_error(f"{count} values", f"there are {len(values)}")
    positions = np.flatnonzero(np.asarray(values))
    heads, tails = np.divmod(np.arange(count), max(n, 1)) if is_general else np.triu_indices(n)
    kept = values[positions] if isinstance(values, np.ndarray) else [values[i] for i in positions]
    ends = (end[positions].astype(np.int32) for end in (tails, heads))
    return Entries(n, next(ends), next(ends), None if options.weight is None else kept), positions


def write_matrix_market(file: TextIO, graph: Graph) -> None:
    n = graph.n_vertices
    field = "pattern" if not has_weights(graph) else "integer" if graph.resolution == 1 else "real"
    file.write(f"%%MatrixMarket matrix coordinate {field} symmetric\n{n} {n} {graph.n_edges}\n")
    write_edges(
        file, graph, range(1, n + 1), "{1} {0}\n" if field == "pattern" else "{1} {0} {2}\n"
    )
