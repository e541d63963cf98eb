"""Flow networks from files."""

from cutclust._files import PathLike
from cutclust.flow.network import FlowNetwork
from cutclust.io.arcs import Arcs
from cutclust.io.read import Columns, Format, read_arcs


def read_network(
    path: PathLike,
    *,
    format: Format = None,
    columns: Columns = None,
    directed: bool | None = None,
    encoding: str | None = None,
) -> FlowNetwork:
    """Read a `FlowNetwork` from a DIMACS ``.max`` file, or any other file that `read_graph` reads.

    Parameters
    ----------
    path : str or path
        A ``.max`` file also gives the network its `source` and `sink`.
    format, columns, encoding
        As in `read_graph`. The weights are the capacities, and may be ``inf``.
    directed : bool, optional
        By default as the file says. An edge list does not say, and is taken as directed.

    Examples
    --------
    >>> read_network("examples/teams.txt", directed=False).is_directed
    False
    """
    return network_of(read_arcs(path, format=format, columns=columns, encoding=encoding), directed)


def network_of(arcs: Arcs, directed: bool | None) -> FlowNetwork:
    network = FlowNetwork.__new__(FlowNetwork)
    network._fill(arcs.names, arcs.entries, arcs.is_directed, directed, arcs.place)
    network._set_terminals(arcs.source, arcs.sink)
    return network
