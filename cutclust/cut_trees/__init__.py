"""Gomory–Hu trees, static and dynamic.

- `gomory_hu` has the static tree. `_build` makes it from the graph's `_blocks` with the `_finder`,
  and `_index` answers queries. `_gusfield` turns it into the tree that NetworkX would give.
- `dynamic` has the tree under edits, and `change` what an edit returns. `_tree_editor` reads it by
  name. `_keeper` chooses between a new build and a `_repair`, which changes the `_links` and proves
  them with flows from the `_router`. `_invariants` checks the result.

Why it is right
---------------
Write λ(u, v) for the weight of a minimum cut. Call a set X *solid at* x if no subset of X that
holds x has a lighter cut than X. Both sides of a minimum cut are solid at their own ends. As cuts
are submodular, any cut can be bent around a solid X at no cost, so that all of X lies on the side
of x. Gomory and Hu's step rests on this: to divide a node of a partial tree, take a minimum cut
between two of its vertices, and let each branch at the node follow its own first vertex.

Building:
1. Blocks (biconnected components) are independent, and a bridge is its own tree.
2. In a block, the vertex of highest degree is the pivot. For every other vertex, find its smallest
   side in a minimum cut from the pivot. These sets are nested or disjoint. They are the cheapest
   sets of cut clustering with α = 0 and the pivot as the first anchor, and the same engine finds
   them, mostly within a hop or two.
3. Each largest set gets a tree edge at the pivot. If it has several vertices, it is treated in the
   same way, with everything outside it contracted.

Where that makes little progress, the pivot and some sources are drawn by lot, from a fixed seed.

In a weighted mesh the first flows have far to go. Step 2 then runs on a much smaller graph, whose
vertices are cut clusters. No minimum cut between two representatives divides such a cluster, so the
sets are the same. The pivot is chosen on that graph too, as a vertex that is well connected.

Certificates:
In the live tree, each edge weighs as much as the cut between its sides, which bounds λ from above.
For the bound from below, order the edges by weight, with a fixed rank for ties. Each edge (u, v) of
weight w stores a flow of value w from u to vertices that the tree joins to v by higher edges. By
induction no cut lighter than w separates those vertices from v, and so none separates u from v. Two
indexes tell which flows use an edge of the graph, and which rely on an edge of the tree.

An edge (a, b) gains weight:
Cuts that leave a and b together keep their weight and no cut gets lighter, so only the tree path
from a to b is in doubt. Each edge on it stays if a flow reaches its new weight. The others are
contracted, and Gomory and Hu's steps divide those nodes again. A new bridge just joins two trees.

An edge (a, b) loses weight:
The cuts on the path lose as much as any cut can, so they stay minimum. Every branch off the path
holds neither a nor b, and so stays solid at its first vertex. Call the path *settled*.

Only the tree edges whose certificate broke are tried again, highest first, so that the sinks of
each flow are already proved. If one fails, then so does the edge by which its branch hangs on the
settled part: were that edge right, all cuts inside the branch could be bent to avoid a and b. One
step replaces that edge, and its outer end is settled too. When every edge has a certificate again,
the tree is right.

A batch is reduced to its net change per edge, and these are followed one by one.
"""

from cutclust.cut_trees.change import TreeChange
from cutclust.cut_trees.dynamic import DynamicCutTree
from cutclust.cut_trees.gomory_hu import CutTree, cut_tree

__all__ = ["CutTree", "DynamicCutTree", "TreeChange", "cut_tree"]
