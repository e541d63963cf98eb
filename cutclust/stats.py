"""The account of work that results and dynamic objects keep."""

from dataclasses import dataclass


@dataclass(frozen=True, slots=True)
class Stats:
    """The work done, in units that do not depend on the machine.

    Attributes
    ----------
    flows : int
        The flow problems that were started or resumed. A cluster that is found without a flow, as
        in a tree, counts as one.
    arc_scans : int
        How often those looked at an arc.

    Examples
    --------
    >>> import cutclust as cc
    >>> path = cc.Graph.from_edges([("a", "b", 3), ("b", "c", 1), ("c", "d", 3)])
    >>> cc.cut_clustering(path, 1).stats.flows
    2
    """

    flows: int = 0
    arc_scans: int = 0
