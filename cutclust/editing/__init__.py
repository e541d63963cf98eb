"""A graph under edit: what the dynamic clusterings, cut trees and flows have in common.

- `route` takes a caller's amounts to a grid. `_editor` holds the lock, turns names into slots with
  `_slots`, and turns refusals into exceptions. `_applier` says what each edit means, and undoes it.
  `_accounts` keeps the true weights where the grid rounds them, and `regridding` moves them to
  another grid or into a saved state.
- For undirected graphs, `editable`, `_graph_editor` and `_graph_applier` extend those three, and
  `tuning` starts and saves their scales. `_graph` is the graph, and `_invariants` checks it.
- `window` feeds any such result from a stream.
- A result follows the edits as a `_watcher`, and may keep the flows that prove it in `_flows`.
"""
