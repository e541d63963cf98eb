"""The published update algorithms and recomputation, for comparison; see ``method=``.

`catalogue` names them. `algorithm` has their base class and recomputation, and `doll`, `hartmann`
and `saha_mitra` the papers' methods. They compute with `_cuts`, and `_bridge` hands them the edits.
"""
