"""The places at which earlier releases kept what their pickles name.

A pickle names a class or a function by the module that defined it. Each module that has since moved
stays importable, and gives the present objects. Nothing else may import these paths.
"""

import importlib
import sys
from types import ModuleType
from typing import Any

# Under `cutclust.`: the module in a release, and the one that now holds what it defined.
_MOVED = {
    "agglomerative": "dendrogram",
    "agglomerative.pair_sampling": "dendrogram",
    "clustering.cluster": "clustering.hierarchy.cluster",
    "clustering.tree": "clustering.hierarchy.levels",
    "cut_trees.tree": "cut_trees.gomory_hu",
    "io.graph_writers": "io.write_graphs",
    "plot._tree": "plot._dendrogram",
}


class _FormerModule(ModuleType):
    """Loads the present module only when a name is asked of it."""

    def __getattr__(self, name: str) -> Any:
        if name.startswith("_"):
            raise AttributeError(name)
        present = _MOVED[self.__name__.removeprefix("cutclust.")]
        return getattr(importlib.import_module(f"cutclust.{present}"), name)


def keep_importable() -> None:
    for path in _MOVED:
        sys.modules[f"cutclust.{path}"] = _FormerModule(f"cutclust.{path}")
