"""Update methods side by side, on one stream or on many; see ``docs/experiments.md``.

`_compare` lets the `_players` take the edits of a `_timeline`. `_sweep` runs many comparisons, and
keeps them in a `_ledger`. `_results` has what both return.
"""

from cutclust.experiments._compare import compare
from cutclust.experiments._players import from_scratch
from cutclust.experiments._results import Comparison, Row, SweepRow
from cutclust.experiments._sweep import sweep

__all__ = ["Comparison", "Row", "SweepRow", "compare", "from_scratch", "sweep"]
