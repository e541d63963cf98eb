"""Everything that happens in a run of steps, in order: what the generator and the files share."""

import bisect
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from cutclust._exact.limits import MAX_VERTICES, TIME_LIMIT
from cutclust._exact.units import Weights
from cutclust._names import Names
from cutclust._utils.arrays import Int32Array, Int64Array
from cutclust.events import Events, events_of
from cutclust.events._kinds import Kind
from cutclust.events.log import EditLog, Rows
from cutclust.events.truth import GONE, KEPT, LabelChanges, Truth
from cutclust.generator._journal import ClusterCode, Code, first_fault
from cutclust.graph import Graph, graph_from_units

# By code: what a record is as an event, and its change of weight.
_KINDS = np.array([0, Kind.ADD_VERTEX, Kind.REMOVE_VERTEX, Kind.EDGE, Kind.EDGE], dtype=np.uint8)
_SIGNS = np.array([0, 0, 0, 1, -1], dtype=np.int64)


class Journal(NamedTuple):
    """Aligned arrays with one entry per record; ``_journal.pxd`` says what each code takes.

    Step 0 builds the initial graph. Vertices and clusters are counted from 0.
    """

    steps: Int64Array
    codes: NDArray[np.uint8]
    firsts: Int32Array
    seconds: Int32Array
    operations: Int64Array  # apart from the records: rows of step, ClusterCode and three clusters
    last_step: int

    @property
    def n_new_vertices(self) -> int:
        return int(np.count_nonzero(self.codes == Code.ADD_VERTEX))

    def split(self, step: int) -> tuple["Journal", "Journal"]:
        """Up to the end of `step`, and the rest."""
        row = bisect.bisect_right(self.steps, step)
        count = self.operations[:, 0].searchsorted(step, "right")
        steps, codes, firsts, seconds, operations, last_step = self
        return (
            Journal(
                steps[:row], codes[:row], firsts[:row], seconds[:row], operations[:count], step
            ),
            Journal(
                steps[row:], codes[row:], firsts[row:], seconds[row:], operations[count:], last_step
            ),
        )

    def problem(self, base: int = 0) -> str | None:
        """What is wrong with a whole journal from outside, where vertices count from `base`."""
        if not 0 <= self.last_step < TIME_LIMIT:
            return f"there cannot be {self.last_step} steps"
        for steps in (self.steps, self.operations[:, 0]):
            for row in np.flatnonzero((steps < 0) | (steps > self.last_step))[:1]:
                return f"step {steps[row]} does not lie between 0 and the last, {self.last_step}"
            for row in np.flatnonzero(steps[1:] < steps[:-1])[:1]:
                return f"step {steps[row + 1]} follows step {steps[row]}"
        codes, clusters = self.operations[:, 1], self.operations[:, 2:]
        if not np.isin(codes, list(ClusterCode)).all():
            return "a cluster operation is of an unknown kind"
        if ((clusters < 0) | (clusters > MAX_VERTICES)).any():
            return "a cluster operation has a cluster's number that is out of range"
        if fault := first_fault(self.codes, self.firsts, self.seconds):
            at, text = fault
            ends = int(self.firsts[at]) + base, int(self.seconds[at]) + base
            return f"in step {self.steps[at]} {text.format(*ends)}"
        return None


def joined(parts: Sequence[Journal]) -> Journal:
    if len(parts) == 1:
        return parts[0]
    steps, codes, firsts, seconds, operations = (
        np.concatenate(column) for column in zip(*(part[:5] for part in parts), strict=True)
    )
    return Journal(steps, codes, firsts, seconds, operations, parts[-1].last_step)


class Start(NamedTuple):
    """Where a journal takes over from those before it."""

    step: int = 0
    n_names: int = 0
    labels: Int32Array = np.empty((3, 0), dtype=np.int32)  # rows: vertex, cluster, reference


def label_changes(journal: Journal, n_names: int) -> LabelChanges:
    """`n_names` vertices were created before the journal."""
    rows = np.flatnonzero((journal.codes < Code.ADD_EDGE) | (journal.codes > Code.REMOVE_EDGE))
    codes, vertices, labels = journal.codes[rows], journal.firsts[rows], journal.seconds[rows]
    is_new, is_gone = codes == Code.ADD_VERTEX, codes == Code.REMOVE_VERTEX
    clusters = np.where(is_new, vertices, np.where(codes == Code.SET_CLUSTER, labels, KEPT))
    references = np.where(codes == Code.SET_CLUSTER, KEPT, labels)
    clusters[is_gone] = references[is_gone] = GONE
    vertices[is_new] = np.arange(n_names, n_names + np.count_nonzero(is_new))
    positions = rows + 1 - np.cumsum(~(is_new | is_gone))
    return LabelChanges(journal.steps[rows], positions, vertices, clusters, references)


def to_events(journal: Journal, start: Start) -> Events:
    is_edit = journal.codes <= Code.REMOVE_EDGE
    codes, steps = journal.codes[is_edit], journal.steps[is_edit]
    tails, heads = journal.firsts[is_edit], journal.seconds[is_edit]
    new = np.flatnonzero(codes == Code.ADD_VERTEX)
    tails[new] = heads[new] = np.arange(start.n_names, start.n_names + len(new))

    changes = label_changes(journal, start.n_names)
    if len(steps):
        # A change that opens its step holds from the next edit on, not from the one before.
        positions = changes.positions
        opens = (positions == 0) | (steps[positions - 1] < changes.steps)
        positions += opens & (positions < len(steps))
    zeros = np.zeros(start.labels.shape[1], dtype=np.int64)
    known = LabelChanges(zeros + start.step, zeros, *start.labels)
    changes = LabelChanges(*(np.r_[old, new] for old, new in zip(known, changes, strict=True)))
    names = Names(range(start.n_names + len(new)))
    rows = Rows(_KINDS[codes], tails, heads, _SIGNS[codes], steps)
    return events_of(EditLog(names, rows, truth=Truth(changes, start.step, journal.last_step)))


def outcome(opening: Journal) -> tuple[Graph, Start]:
    """The graph and the labels that a journal leaves, if it starts from nothing."""
    n_names = opening.n_new_vertices
    changes = label_changes(opening, 0)
    labels = np.tile(np.arange(n_names, dtype=np.int32), (3, 1))
    for row, values in zip(labels[1:], (changes.clusters, changes.references), strict=True):
        row[changes.vertices[values != KEPT]] = values[values != KEPT]
    is_live = labels[1] != GONE

    is_edge = (opening.codes == Code.ADD_EDGE) | (opening.codes == Code.REMOVE_EDGE)
    tails, heads = opening.firsts[is_edge], opening.seconds[is_edge]
    signs = _SIGNS[opening.codes[is_edge]]
    names = Names(range(n_names))
    if not is_live.all():
        labels, kept = labels[:, is_live], is_live[tails] & is_live[heads]
        numbers = np.cumsum(is_live, dtype=np.int32) - np.int32(1)
        tails, heads, signs = numbers[tails[kept]], numbers[heads[kept]], signs[kept]
        names = Names(labels[0].tolist())
    graph = graph_from_units(names, tails, heads, Weights(signs))
    return graph, Start(opening.last_step, n_names, labels)
