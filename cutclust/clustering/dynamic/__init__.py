"""Cut clusterings that follow the edits of their graph.

- `live` has the public classes, and `clustered` what they share with communities. `change` has what
  an edit returns, and `choice` the α for a stream.
- `_cluster_editor` reads the result by name. `_clusters` keeps the members and their lasting ids.
- `methods` lists the update methods, and `_method` says what one must offer. The default is
  `_certificates`: a `_level` per α, whose `_proofs` `_mending` repairs with the searches of the
  `_mender`. `_anchors` keeps them in order, and `_invariants` checks them.
"""
