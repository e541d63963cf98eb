"""The account of work that results and dynamic objects keep."""

from dataclasses import dataclass


@dataclass(frozen=True, slots=True)
class Stats:
    """Work done: flow problems started or resumed, and arcs looked at by them.

    A cluster that is found without a flow, as in a tree, counts as one.
    """

    flows: int = 0
    arc_scans: int = 0
