"""Files in and out. ``text/`` decodes, ``tables/`` reads columns, and ``formats/`` has the formats.

`read` has the readers of graphs and events, with their `options`; `networks` is for flows,
`streams` for generated streams and `saved` for `load`. `chunks` reads a stream piece by piece, with
`event_lines`. `write_graphs` writes graphs, and `write` results.
"""

from cutclust.io.write import write_labels
from cutclust.io.write_graphs import write_graph

__all__ = ["write_graph", "write_labels"]
