"""Flow networks from files, and flows to files."""

import csv
import json
from pathlib import Path
from typing import Any

from cutclust.flow.network import FlowNetwork, network_from_entries
from cutclust.flow.static import MaximumFlow, arcs_of
from cutclust.flow.terminals import Terminals
from cutclust.io.formats.arcs import Arcs
from cutclust.io.read import read_arcs
from cutclust.io.text.output import cell, suffix_of, text_file
from cutclust.io.text.source import Input

FLOW_SUFFIXES = (".csv", ".tsv", ".json")


def read_network(path: Input, *, directed: bool | None = None, **options: Any) -> FlowNetwork:
    """Read a `FlowNetwork` from a DIMACS ``.max`` file, or any other file that `read_graph` reads.

    Parameters
    ----------
    path : str, path or open file
        A ``.max`` file also gives the network its `source` and `sink`.
    directed : bool, optional
        By default as the file says. An edge list does not say, and is taken as directed.
    **options
        Those of `read_graph`, except `symmetrize`. The weights are the capacities, and may be
        ``inf``. As for `FlowNetwork`, `weight` is ``"capacity"`` by default.

    Returns
    -------
    FlowNetwork

    Raises
    ------
    FileFormatError
        If the file cannot be read as asked. The message names the line.

    Examples
    --------
    >>> read_network("examples/teams.txt", directed=False)
    FlowNetwork(60 vertices, 188 edges)
    """
    return network_of(read_arcs(path, **options), directed)


def network_of(arcs: Arcs, directed: bool | None) -> FlowNetwork:
    terminals = Terminals().replaced(arcs.names, arcs.source, arcs.sink)
    return network_from_entries(
        arcs.names, arcs.entries, arcs.is_directed, directed, arcs.place, terminals
    )


def write_flow(result: MaximumFlow, path: Path) -> None:
    """The arcs that carry flow, in the format of one of the `FLOW_SUFFIXES`."""
    names, tails, heads, amounts = arcs_of(result)
    rows = zip(names.take(tails), names.take(heads), amounts.values().tolist(), strict=True)
    with text_file(path) as file:
        if suffix_of(path) != ".json":
            writer = csv.writer(file, delimiter="\t" if suffix_of(path) == ".tsv" else ",")
            writer.writerow(["source", "target", "flow"])
            writer.writerows((cell(u), cell(v), amount) for u, v, amount in rows)
            return
        record = {
            "source": result.source,
            "sink": result.sink,
            "value": result.value,
            "source_side": names.take(result.source_mask.nonzero()[0]),
            "flow": [{"source": u, "target": v, "flow": amount} for u, v, amount in rows],
        }
        file.write(json.dumps(record, default=str) + "\n")
