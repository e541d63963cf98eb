"""Gomory–Hu trees, static and dynamic."""

from cutclust.cut_trees.change import TreeChange
from cutclust.cut_trees.dynamic import DynamicCutTree
from cutclust.cut_trees.gomory_hu import CutTree, cut_tree

__all__ = ["CutTree", "DynamicCutTree", "TreeChange", "cut_tree"]
