"""Gomory–Hu trees, static and dynamic.

- `gomory_hu` has the static tree. `_build` makes it from the graph's `_blocks` with the `_finder`,
  and `_index` answers queries.
- `dynamic` has the tree under edits, and `change` what an edit returns. `_tree_editor` reads it by
  name. `_keeper` chooses between a new build and a `_repair`, which changes the `_links` and proves
  them with flows from the `_router`. `_invariants` checks the result.
"""

from cutclust.cut_trees.change import TreeChange
from cutclust.cut_trees.dynamic import DynamicCutTree
from cutclust.cut_trees.gomory_hu import CutTree, cut_tree

__all__ = ["CutTree", "DynamicCutTree", "TreeChange", "cut_tree"]
