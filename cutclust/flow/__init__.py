"""Maximum flows and minimum cuts of a whole network, static and dynamic.

- `network` has the input, with its `capacities` and `terminals`. `static`, `cuts`, `dynamic` and
  `grid` have the results.
- `solving` finds a first cut with `_cutter`, which runs `_trees` and `_pseudoflow` on a `_compact`
  network. `_lattice` makes such a network of an array, and edits it.
- Flows, and edits of any network, need `_solver`, on the layers `_residual`, `_push` and `_mend`.
  `_balance` makes a flow of its pseudoflow, and `_invariants` checks it.
- `_arrays` passes arrays in and out. `_flow_editor` and `_flow_applier` join ``editing/``.
"""

from cutclust.flow.capacities import UnboundedFlowError
from cutclust.flow.cuts import MinCuts, all_min_cuts
from cutclust.flow.dynamic import DynamicFlow
from cutclust.flow.grid import GridCut
from cutclust.flow.network import FlowNetwork
from cutclust.flow.static import MaximumFlow, MinimumCut, maximum_flow, minimum_cut

__all__ = [
    "DynamicFlow",
    "FlowNetwork",
    "GridCut",
    "MaximumFlow",
    "MinCuts",
    "MinimumCut",
    "UnboundedFlowError",
    "all_min_cuts",
    "maximum_flow",
    "minimum_cut",
]
