"""Maximum flows and minimum cuts of a whole network, static and dynamic.

- `network` has the input, with its `capacities`. `static`, `cuts` and `dynamic` have the results.
- The kernel is `_solver`, on the layers `_residual`, `_push` and `_mend`. `_balance` makes a flow
  of its pseudoflow, `_arrays` passes arrays in and out, and `_invariants` checks it.
- `_flow_editor` and `_flow_applier` join it to ``editing/``.
"""

from cutclust.flow.capacities import UnboundedFlowError
from cutclust.flow.cuts import MinCuts, all_min_cuts
from cutclust.flow.dynamic import DynamicFlow
from cutclust.flow.network import FlowNetwork
from cutclust.flow.static import MaximumFlow, maximum_flow

__all__ = [
    "DynamicFlow",
    "FlowNetwork",
    "MaximumFlow",
    "MinCuts",
    "UnboundedFlowError",
    "all_min_cuts",
    "maximum_flow",
]
