"""Exact minimum-cut graph clustering, kept up to date while the graph changes.

The public interface is ``__all__``, and the modules `metrics`, `plot`, `experiments`, `sklearn` and
``capi.pxd``. All other modules may move.
"""

import importlib as _importlib
import pathlib as _pathlib
from typing import TYPE_CHECKING as _TYPE_CHECKING

from cutclust import _released, _wiring, metrics
from cutclust._names import UnknownVertexError
from cutclust.clustering.dynamic.change import Change, LevelChange
from cutclust.clustering.dynamic.live import DynamicClustering, DynamicHierarchy
from cutclust.clustering.hierarchy.cluster import Cluster
from cutclust.clustering.hierarchy.levels import Hierarchy, TrivialClusteringWarning
from cutclust.clustering.hierarchy.search import cut_hierarchy
from cutclust.clustering.result import Clustering
from cutclust.clustering.static import community, cut_clustering
from cutclust.clustering.verify import Verification, verify
from cutclust.communities import (
    Communities,
    DynamicCommunities,
    community_levels,
    cut_communities,
    sharpen,
)
from cutclust.cut_trees import CutTree, DynamicCutTree, TreeChange, cut_tree
from cutclust.dendrogram import Dendrogram, paris
from cutclust.editing.window import SlidingWindow
from cutclust.events import Events
from cutclust.flow import (
    DynamicFlow,
    FlowNetwork,
    GridCut,
    MaximumFlow,
    MinCuts,
    MinimumCut,
    UnboundedFlowError,
    all_min_cuts,
    maximum_flow,
    minimum_cut,
)
from cutclust.generator import Stream, VirtualShuffle, generate, generate_chunks
from cutclust.graph import Graph
from cutclust.io import write_graph, write_labels
from cutclust.io.chunks import iter_events
from cutclust.io.networks import read_network
from cutclust.io.read import read_events, read_graph
from cutclust.io.saved import load
from cutclust.io.text.source import FileFormatError
from cutclust.partition import Partition
from cutclust.stats import Stats

__version__ = "0.2.0"

__all__ = [
    "Change",
    "Cluster",
    "Clustering",
    "Communities",
    "CutTree",
    "Dendrogram",
    "DynamicClustering",
    "DynamicCommunities",
    "DynamicCutTree",
    "DynamicFlow",
    "DynamicHierarchy",
    "Events",
    "FileFormatError",
    "FlowNetwork",
    "Graph",
    "GridCut",
    "Hierarchy",
    "LevelChange",
    "MaximumFlow",
    "MinCuts",
    "MinimumCut",
    "Partition",
    "SlidingWindow",
    "Stats",
    "Stream",
    "TreeChange",
    "TrivialClusteringWarning",
    "UnboundedFlowError",
    "UnknownVertexError",
    "Verification",
    "VirtualShuffle",
    "all_min_cuts",
    "community",
    "community_levels",
    "cut_clustering",
    "cut_communities",
    "cut_hierarchy",
    "cut_tree",
    "generate",
    "generate_chunks",
    "get_include",
    "iter_events",
    "load",
    "maximum_flow",
    "metrics",
    "minimum_cut",
    "paris",
    "read_events",
    "read_graph",
    "read_network",
    "sharpen",
    "verify",
    "write_graph",
    "write_labels",
]

_released.keep_importable()
_wiring.connect()


def get_include() -> str:
    """The folder for Cython's ``include_path``, under which it finds ``cutclust/capi.pxd``.

    Returns
    -------
    str

    Examples
    --------
    >>> import cutclust as cc
    >>> import pathlib
    >>> pathlib.Path(cc.get_include(), "cutclust", "capi.pxd").exists()
    True
    """
    return str(_pathlib.Path(__file__).resolve().parents[1])


if _TYPE_CHECKING:
    from cutclust import experiments as experiments
    from cutclust import plot as plot
else:

    def __getattr__(name: str) -> object:
        """These load on first use, so that importing the package needs no extra."""
        if name in ("experiments", "plot"):
            return _importlib.import_module(f"cutclust.{name}")
        raise AttributeError(f"module 'cutclust' has no attribute {name!r}")
