"""The planted clusterings of a generated stream over time, as a log of changes."""

from functools import cached_property
from typing import Any, NamedTuple, Self

import numpy as np
from numpy.typing import NDArray

from cutclust._names import Names
from cutclust._utils.arrays import Int32Array, Int64Array
from cutclust.partition import Partition, partition_of
from cutclust.saving import State, array, item, require

GONE = -1  # the label of a vertex that is deleted
KEPT = -2  # no change to this one of the two labels


class LabelChanges(NamedTuple):
    """Aligned arrays in order of time."""

    steps: Int64Array
    positions: Int64Array  # a change holds once this many rows of the events are applied
    vertices: Int32Array  # by name
    clusters: Int32Array
    references: Int32Array


class Truth:
    """Covers the steps `first` to `last`. `which` is "clusters" or "references" throughout."""

    def __init__(self, changes: LabelChanges, first: int, last: int) -> None:
        self.changes, self.first, self.last = changes, first, last

    def after_step(self, which: str, step: int) -> Partition:
        if not self.first <= step <= self.last:
            raise ValueError(
                f"the truth is known for the steps {self.first} to {self.last}, not for {step}"
            )
        return self._after_changes(which, self.changes.steps.searchsorted(step, "right"))

    def after_rows(self, which: str, count: int) -> Partition:
        return self._after_changes(which, self.changes.positions.searchsorted(count, "right"))

    @cached_property
    def _vertices(self) -> tuple[NDArray[Any], NDArray[Any]]:
        """The distinct names, and for each change the place of its vertex among them."""
        return np.unique(self.changes.vertices, return_inverse=True)

    def _after_changes(self, which: str, count: np.intp) -> Partition:
        names, places = self._vertices
        values = getattr(self.changes, which)[:count]
        given = values != KEPT
        labels = np.full(len(names), GONE, dtype=np.int32)
        labels[places[:count][given]] = values[given]  # of a repeated index, the last one counts
        names = names[labels != GONE]
        has_gaps = len(names) and names[-1] >= len(names)
        distinct, keys = np.unique(labels[labels != GONE], return_inverse=True)
        vertices = Names(names.tolist() if has_gaps else range(len(names)))
        return partition_of(vertices, keys.astype(np.int32), len(distinct))

    def state(self) -> State:
        return {**self.changes._asdict(), "first": self.first, "last": self.last}

    @classmethod
    def restored(cls, state: State, n_names: int) -> Self:
        steps = array(state, "steps", np.int64, None, 0)
        changes = LabelChanges(
            steps,
            array(state, "positions", np.int64, len(steps), 0),
            array(state, "vertices", np.int32, len(steps), 0, n_names),
            array(state, "clusters", np.int32, len(steps), KEPT),
            array(state, "references", np.int32, len(steps), KEPT),
        )
        require((np.diff(steps) >= 0).all(), "steps")
        require((np.diff(changes.positions) >= 0).all(), "positions")
        return cls(changes, item(state, "first", int), item(state, "last", int))
