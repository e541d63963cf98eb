"""Find a maximum flow and a minimum cut between two vertices.

The weights of the file are the capacities.

Example: cutclust flow examples/teams.txt --undirected --source build-0 --sink data-7
"""

import argparse
import contextlib
from collections.abc import Hashable
from pathlib import Path

from cutclust import maximum_flow
from cutclust._names import UnknownVertexError
from cutclust._utils.wording import counted, size_of
from cutclust.cli import arguments, inputs
from cutclust.flow.network import FlowNetwork
from cutclust.io.networks import FLOW_SUFFIXES, network_of, write_flow
from cutclust.io.text.output import suffix_of

_SHOWN = 5


@arguments.argument
def _flow_path(text: str) -> Path:
    if suffix_of(text) not in FLOW_SUFFIXES:
        raise ValueError(f"the name must end in {' or '.join(FLOW_SUFFIXES)}, unlike {text!r}")
    return Path(text)


def add_arguments(parser: argparse.ArgumentParser) -> None:
    for role in ("source", "sink"):
        parser.add_argument(
            f"--{role}", metavar="VERTEX", help="default: the one that a DIMACS file names"
        )
    direction = parser.add_mutually_exclusive_group()
    direction.add_argument(
        "--directed",
        action="store_true",
        default=None,
        help="the default, unless the file says otherwise",
    )
    direction.add_argument(
        "--undirected",
        dest="directed",
        action="store_false",
        help="let flow use each edge in either direction",
    )
    parser.add_argument(
        "-o",
        "--output",
        type=_flow_path,
        help="write the flow on each arc (.csv, .tsv), or that and the source side (.json)",
    )
    inputs.add_arc_arguments(parser)


def run(options: argparse.Namespace) -> int:
    network = network_of(inputs.load_arcs(options), options.directed)
    source, sink = (_terminal(network, role, getattr(options, role)) for role in ("source", "sink"))
    result = maximum_flow(network, source, sink)
    if options.output:
        write_flow(result, options.output)

    cut = result.cut_edges
    shown = [f"{u!r} -> {v!r}" for u, v, _ in cut[:_SHOWN]] + ["..."] * (len(cut) > _SHOWN)
    count = counted(len(cut), "arc" if network.is_directed else "edge")
    summary = {
        "network": size_of(network.n_vertices, network.n_edges, network.is_directed),
        "from": f"{source!r} to {sink!r}",
        "value": result.value,
        "source side": counted(int(result.source_mask.sum()), "vertex", "vertices"),
        "cut": f"{count}: {', '.join(shown)}" if cut else count,
    }
    for heading, text in summary.items():
        print(f"{heading:<13}{text}")
    return 0


def _terminal(network: FlowNetwork, role: str, text: str | None) -> Hashable:
    """The vertex that an argument names, whether the file's names are text or integers."""
    if text is None:
        own: Hashable | None = getattr(network, role)
        if own is None:
            raise ValueError(f"the file names no {role}; give one with --{role}")
        return own
    for read in (str, int):
        with contextlib.suppress(ValueError):
            return network.names[network.names.index(read(text))]
    raise UnknownVertexError(text, f" for --{role}")
