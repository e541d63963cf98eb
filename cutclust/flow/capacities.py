"""The capacities of a network as pairs of arcs, and flows that they do not bound."""

from typing import Any, NamedTuple, NoReturn

import numpy as np
import scipy.sparse.csgraph

from cutclust._exact.limits import INFINITE
from cutclust._utils.arrays import Int32Array, Int64Array


class UnboundedFlowError(ValueError):
    """A path of infinite capacity leads from the source to the sink."""


class Pairs(NamedTuple):
    """Two opposite arcs per entry, with their capacities in units."""

    lower: Int32Array
    higher: Int32Array
    upward: Int64Array
    downward: Int64Array


def refuse_value(
    n_vertices: int, pairs: tuple[Any, ...], sources: Int32Array, sinks: Int32Array
) -> NoReturn:
    """Say why a flow has reached `INFINITE`."""
    lower, higher, upward, downward = pairs
    infinite = np.concatenate([upward, downward]) == INFINITE
    ends = np.concatenate([lower, higher])[infinite], np.concatenate([higher, lower])[infinite]
    matrix = scipy.sparse.csr_array((np.ones(len(ends[0])), ends), shape=(n_vertices,) * 2)
    distances = scipy.sparse.csgraph.dijkstra(matrix, indices=sources, min_only=True)
    if np.isfinite(distances[sinks]).any():
        raise UnboundedFlowError(
            "the flow is unbounded: a path of infinite capacity leads from the source to the sink"
        )
    raise OverflowError("the flow reaches 2**63 - 1; divide the capacities by a constant")
