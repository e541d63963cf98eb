"""A first solve: the compact kernels find the cut, and the general one takes over on request."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from cutclust._exact.capacities import around_flow
from cutclust._exact.grid import Grid
from cutclust._exact.limits import INFINITE
from cutclust._exact.units import Weights
from cutclust._names import Names
from cutclust.flow import _arrays
from cutclust.flow._cutter import Cutter
from cutclust.flow._solver import MaxFlow
from cutclust.flow.capacities import refuse_value
from cutclust.flow.network import FlowNetwork, layout_of, pairs_in
from cutclust.flow.terminals import Terminal, Terminals


class Solved(NamedTuple):
    """A minimum cut, the kernel that holds its pseudoflow, and the capacities that it saw."""

    cutter: Cutter
    value: int
    side: NDArray[np.bool_]
    names: Names
    terminals: Terminals
    capacities: Weights

    @property
    def grid(self) -> Grid:
        return Grid.of(self.capacities.resolution, self.capacities.rounded)

    def solver(self, *, both_sides: bool = False, for_edits: bool = False) -> MaxFlow:
        """A new kernel for flows, which knows the sink side only on request."""
        return _arrays.taken_over(self.cutter, both_sides or for_edits, for_edits)


def solve(network: FlowNetwork, source: Terminal, sink: Terminal) -> Solved:
    """None stands for the network's own terminal."""
    names, rows, capacities, floats, own = layout_of(network)
    terminals = own.replaced(names, source, sink).checked(names)
    while True:
        cutter = _arrays.loaded(*rows, capacities.units, *terminals)
        value, side = cutter.find_value(), cutter.source_side()
        if value is None:  # it takes sums beyond 64 bits
            solver = _arrays.taken_over(cutter, False, False)
            value, side = _arrays.value_of(solver), _arrays.source_side_of(solver)
        if value == INFINITE:
            refuse_value(len(names), pairs_in(network), *terminals)
        finer = None if floats is None else around_flow(floats, value, capacities.resolution)
        if finer is None:
            return Solved(cutter, value, side, names, terminals, capacities)
        capacities = finer
