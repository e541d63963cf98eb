"""Communities that follow the edits of a graph.

`live` has `DynamicCommunities`. Its method, `_keeper`, hands each edit to `_overlaps`, which keeps
the sharpened graph and tells its cut clustering, and to a chain of stages. A stage (`_stage`) is
one step of the static run. It keeps the labels that it was given, and passes on those that change:

- `_seeds` makes labels of the clusters, and says which vertices are in a core;
- `_ballot` is one round of votes;
- `_joiner` merges or adopts groups, with the connected parts that `_parts` keeps;
- `_outcome` gives the last labels their lasting ids.

`_members` lists the vertices of each label.
"""
