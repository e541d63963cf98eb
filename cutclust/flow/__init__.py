"""Maximum flows and minimum cuts, static and dynamic."""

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
