"""A graph or a stream that ``save`` wrote, given to the readers of graphs and of events."""

import io
from typing import TypeVar

from cutclust.events import Events
from cutclust.graph import Graph, csr_of
from cutclust.graph.matrices import Entries
from cutclust.io.formats.arcs import Arcs
from cutclust.io.options import Options
from cutclust.io.saved import read_saved
from cutclust.io.text.source import Source

T = TypeVar("T")

LAYOUT = "a file that cutclust saved"
IS_A_STREAM = "this is a stream of events; read it with read_events, or with 'cutclust replay'"


def read_graph(source: Source, options: Options) -> Arcs:
    csr = csr_of(_content(source, Graph, Events, IS_A_STREAM))
    tails, heads, weights = csr.edge_arrays()
    entries = Entries(csr.n_vertices, tails, heads, weights.units, csr.grid)
    return Arcs(csr.names, entries, lambda _: "", LAYOUT, False)


def read_events(source: Source) -> Events:
    return _content(source, Events, Graph, without_times("npz"))


def without_times(format: str) -> str:
    return (
        f"this is a graph without times (in the format {format!r}); "
        "read it with read_graph, or with 'cutclust cluster'"
    )


def _content(source: Source, wanted: type[T], other: type, advice: str) -> T:
    content = read_saved(io.BytesIO(source.read_bytes()), source.name)
    if isinstance(content, wanted):
        return content
    if not isinstance(content, other):
        advice = f"this holds a saved {type(content).__name__}; open it with cutclust.load"
    raise source.error(advice)
