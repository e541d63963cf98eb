"""The METIS graph format: a header ``n m [fmt [ncon]]``, then one line of neighbours per vertex."""

import re
from collections import Counter
from functools import partial
from itertools import pairwise
from typing import NamedTuple, TextIO

import numpy as np

from cutclust._utils.arrays import pair_keys
from cutclust.graph import Graph, csr_of
from cutclust.io.formats.arcs import Arcs, NumberedArcs
from cutclust.io.formats.edge_lines import has_weights
from cutclust.io.options import Options
from cutclust.io.text.rows import read_rows, split_header
from cutclust.io.text.source import FileFormatError, Source

_HEADER = re.compile(r"([0-9]{1,18}) ([0-9]{1,18})(?: 0?([01]{1,3})(?: ([0-9]{1,9}))?)?")
_SAMPLED_LINES = 500


class _Header(NamedTuple):
    n: int
    m: int
    skipped: int  # fields before a line's first neighbour
    stride: int  # fields per neighbour


def _parse_header(fields: list[str]) -> _Header | None:
    if not (match := _HEADER.fullmatch(" ".join(fields))):
        return None
    sizes, vertex_weights, edge_weights = map(int, (match[3] or "").zfill(3))
    skipped = sizes + vertex_weights * max(int(match[4] or 1), 1)
    return _Header(int(match[1]), int(match[2]), skipped, 1 + edge_weights)


def looks_like_metis(source: Source) -> bool:
    """Whether the first lines are the mutual neighbours of vertices that a header describes.

    An edge list also starts with two numbers, but goes on in this way only by design.
    """
    text = re.sub(rb"(?m)^[ \t]*[#%].*\n", b"", source.sample).lstrip()
    first, *lines = text.split(b"\n", _SAMPLED_LINES + 1)
    header = _parse_header(first.decode().split())
    if header is None or not header.m or not lines:
        return False
    is_whole = source.is_short and len(lines) <= _SAMPLED_LINES
    rows = [line.split() for line in (lines if is_whole else lines[:-1])]
    if not rows:  # the first vertex has more neighbours than the sample holds
        return len(lines[0].split()) > 100
    arcs = set()
    for vertex, row in enumerate(rows, 1):
        for field in row[header.skipped :: header.stride]:
            if not field.isdigit() or len(field) > 18 or not 1 <= int(field) <= header.n:
                return False
            arcs.add((vertex, int(field)))
    inner = {(u, v) for u, v in arcs if u != v and v <= len(rows)}
    if any((v, u) not in inner for u, v in inner):
        return False
    if len({len(row) for row in rows if row} | {len(first.split())}) > 1:
        return bool(inner) or not is_whole
    # Every line is as wide as the header, so this is also a valid edge list.
    if is_whole:
        return len(inner) == len(arcs) == 2 * header.m and len(rows) >= header.n
    return bool(inner) and header.n * len(rows[0][header.skipped :: header.stride]) == 2 * header.m


def read_metis(source: Source, options: Options) -> Arcs:
    """Vertices are named 1..n. Edge weights are kept; vertex sizes and weights are skipped."""
    first, blocks = split_header(read_rows(source, b"#%"))
    if first is None:
        raise source.error("there is no METIS header")
    header = _parse_header(first.row(0))
    if header is None:
        raise first.error(
            "a METIS header is 'vertices edges [format [weights per vertex]]'; "
            "if this is a list of edges, say format='edgelist'",
            0,
        )
    n, m, skipped, stride = header
    gathered = NumberedArcs(first, n, options)
    places = gathered.places  # of the vertices
    n_loops = 0
    for block in blocks:
        rows, extra = block[: n - places.size], block[n - places.size :].filled()
        if len(extra):
            raise extra.error(f"the header promises {n} vertices, but there are more lines", 0)
        degrees, left_over = np.divmod(rows.widths - skipped, stride)
        for row in np.flatnonzero(degrees < 0)[:1]:
            raise rows.error("the vertex weights that the header promises are missing", row)
        for row in np.flatnonzero(left_over)[:1]:
            raise rows.error("a neighbour has no weight", row)
        tails, fields = rows.spread(degrees, skipped, stride)
        tails += places.size
        heads = gathered.vertices(rows, fields, "neighbour")
        gathered.add(rows, tails, heads, fields + 1 if stride == 2 else None)
        places.add(rows.lines)
        n_loops += int(np.count_nonzero(tails == heads))
    if places.size + 1 < n:  # the last vertex may be isolated, with its empty line not ended
        raise gathered.header_error(f"{n} vertices", f"{places.size} lines follow")
    if 2 * m not in (len(gathered), len(gathered) + n_loops, len(gathered) - n_loops):
        promise = f"{m} edges, so {2 * m} neighbours"
        raise gathered.header_error(promise, f"there are {len(gathered)}")
    arcs = gathered.finish("METIS", False, n)
    arcs = arcs._replace(place=lambda i: places(arcs.entries.rows[i]))
    return arcs._replace(asymmetry=partial(_require_mutual, arcs))


def _require_mutual(arcs: Arcs) -> None:
    """A sum of hashes shows that all is well, without sorting."""
    _, tails, heads, values, _ = arcs.entries
    sizes = np.ones(len(tails)) if values is None else np.asarray(values, dtype=np.float64)
    hashes = pair_keys(np.minimum(tails, heads), np.maximum(tails, heads))
    hashes = hashes * 0x2545F4914F6CDD1D ^ sizes.view(np.int64)
    hashes = (hashes ^ hashes >> 29) * 0x2545F4914F6CDD1D
    if (np.sign(heads - tails) * (hashes ^ hashes >> 32)).sum() == 0:
        return
    rows = list(zip(tails.tolist(), heads.tolist(), sizes.tolist(), strict=True))
    counts = Counter(rows)
    i, (u, v, _) = next((i, x) for i, x in enumerate(rows) if counts[x] != counts[x[1], x[0], x[2]])
    raise FileFormatError(
        f"the edge ({u + 1}, {v + 1}){arcs.place(i)} is not listed alike at its other end; "
        "to read it all the same say symmetrize='max'"
    )


def write_metis(file: TextIO, graph: Graph) -> None:
    if graph.resolution.denominator != 1:
        raise ValueError(
            f"METIS holds whole weights only, and these are multiples of {graph.resolution}; "
            "scale them, or choose another format"
        )
    csr, is_weighted, step = csr_of(graph), has_weights(graph), int(graph.resolution)
    file.write(f"{graph.n_vertices} {graph.n_edges}{' 1' * is_weighted}\n")
    for first, last in pairwise(csr.indptr.tolist()):
        fields = [str(head + 1) for head in csr.heads[first:last].tolist()]
        if is_weighted:
            weights = csr.weights[first:last].tolist()
            fields = [f"{head} {unit * step}" for head, unit in zip(fields, weights, strict=True)]
        file.write(" ".join(fields) + "\n")
