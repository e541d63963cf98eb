"""Saved state, for ``save``, `cutclust.load` and pickles; ``docs/saving.md`` has the format.

`savable` is the base class, `checks` takes values out of a state that is not trusted, and `archive`
is the file. What only the pickles of earlier releases need is in ``cutclust/_released.py``.
"""

from cutclust.saving.checks import State, array, item, items, require
from cutclust.saving.savable import Savable, restore

__all__ = ["Savable", "State", "array", "item", "items", "require", "restore"]
