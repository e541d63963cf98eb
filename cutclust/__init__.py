"""Exact minimum-cut graph clustering, kept up to date while the graph changes.

The names in ``__all__`` are the public interface; the modules that define them may move.
"""

import importlib
from types import ModuleType

from cutclust import metrics
from cutclust._names import UnknownVertexError
from cutclust.agglomerative import *  # noqa: F403
from cutclust.clustering.cluster import Cluster
from cutclust.clustering.dynamic.change import Change, LevelChange
from cutclust.clustering.dynamic.live import DynamicClustering, DynamicHierarchy
from cutclust.clustering.hierarchy import cut_hierarchy
from cutclust.clustering.result import Clustering
from cutclust.clustering.static import community, cut_clustering
from cutclust.clustering.tree import Hierarchy, TrivialClusteringWarning
from cutclust.clustering.verify import Verification, verify
from cutclust.cut_trees import *  # noqa: F403
from cutclust.events import Events
from cutclust.flow import *  # noqa: F403
from cutclust.generator import *  # noqa: F403
from cutclust.graph import Graph
from cutclust.io import *  # noqa: F403
from cutclust.io.read import read_events, read_graph
from cutclust.io.saved import load
from cutclust.io.text import FileFormatError
from cutclust.partition import Partition
from cutclust.stats import Stats

__version__ = "0.1.0"

__all__ = [
    "Change",
    "Cluster",
    "Clustering",
    "DynamicClustering",
    "DynamicHierarchy",
    "Events",
    "FileFormatError",
    "Graph",
    "Hierarchy",
    "LevelChange",
    "Partition",
    "Stats",
    "TrivialClusteringWarning",
    "UnknownVertexError",
    "Verification",
    "community",
    "cut_clustering",
    "cut_hierarchy",
    "load",
    "metrics",
    "read_events",
    "read_graph",
    "verify",
]


def __getattr__(name: str) -> ModuleType:
    if name in ("experiments", "plot"):
        return importlib.import_module(f"cutclust.{name}")
    raise AttributeError(f"module 'cutclust' has no attribute {name!r}")
