"""Dynamic clustered graphs with a known truth.

- `drawing` has `generate`, `model` checks its settings, and `memory` estimates what they need.
- `_process` takes the steps on the `_planted` graph, and writes `_records` of them. It draws with
  `_random`, `_sum_tree`, `_neighbours` and `_shuffle`, which `shuffle` also offers to callers.
- `journal` and `_journal` check such records and turn them into a `stream`.
"""

from cutclust.generator.drawing import generate, generate_chunks
from cutclust.generator.shuffle import VirtualShuffle
from cutclust.generator.stream import Stream

__all__ = ["Stream", "VirtualShuffle", "generate", "generate_chunks"]
