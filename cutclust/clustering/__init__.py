"""Cut clustering. ``hierarchy/`` has it at many values of α, and ``dynamic/`` under edits.

`static` clusters one graph at one α, with the kernel `_static` and the integers of `rooms`.
`_contraction` makes a graph of clusters, and `_trees` needs no flows. `result` has the
`Clustering`. `verify` checks one, with flow code of its own in `_verify`.
"""
