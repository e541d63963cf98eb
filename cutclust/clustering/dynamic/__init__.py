"""Cut clusterings that follow the edits of their graph.

- `live` has the public classes, and `clustered` what they share with communities. `change` has what
  an edit returns, and `choice` the α for a stream.
- `_cluster_editor` reads the result by name. `_clusters` keeps the members and their lasting ids.
- `methods` lists the update methods, and `_method` says what one must offer. The default is
  `_certificates`: a `_level` per α, whose flows the `_mender` repairs and `_invariants` checks.
"""
