"""The work of ``replay``: updates, checks, reports and checkpoints."""

import time
from collections.abc import Iterator, Sequence
from dataclasses import asdict, dataclass, field
from fractions import Fraction
from typing import TYPE_CHECKING, Any, TextIO, TypeAlias

from tqdm import tqdm

from cutclust import (
    Change,
    Clustering,
    Communities,
    DynamicCommunities,
    DynamicHierarchy,
    Events,
    Graph,
    cut_clustering,
    metrics,
    verify,
)
from cutclust.cli.checkpoint import Checkpoint
from cutclust.cli.stopping import Request
from cutclust.clustering.dynamic.clustered import alphas_of, counts_of
from cutclust.clustering.dynamic.methods import Guarantee, guarantee
from cutclust.communities.dynamic.live import snapshots
from cutclust.communities.static import afresh
from cutclust.editing.route import NOT_THERE, step_through
from cutclust.events import events_of, log_of
from cutclust.events.log import REMOVAL_ADVICE
from cutclust.io.text.output import GrowingText
from cutclust.io.write import write_change
from cutclust.saving import Savable

if TYPE_CHECKING:
    from cutclust.plot import History

_CHUNK = 1000  # events between two steps of the progress bar, and two chances for a checkpoint


Live: TypeAlias = DynamicHierarchy | DynamicCommunities


def is_exact(live: Live) -> bool:
    return isinstance(live, DynamicCommunities) or guarantee(live.method) is Guarantee.EXACT


class DifferenceError(Exception):
    pass


@dataclass
class Progress:
    rows: int = 0  # edits, expiries included
    events: int = 0
    checks: int = 0
    seconds: float = 0.0  # in updates, and in recording changes; not in checks and reports


@dataclass
class Playback:
    live: Live
    progress: Progress
    check: int | None
    changes: TextIO | GrowingText | None
    history: "History | None"
    checkpoint: Checkpoint | None
    table: TextIO  # where the reports go
    widths: list[int] = field(default_factory=list)

    @property
    def is_recorded(self) -> bool:
        return self.changes is not None or self.history is not None

    def play(
        self, events: Events, every: int | Fraction, bar: "tqdm[Any]", request: Request
    ) -> None:
        """Apply the events that `progress` has not counted yet, or stop on request."""
        progress, end = self.progress, 0
        has_truth = events[:0].ground_truth() is not None
        self.print_headings(has_truth)
        spans = (
            events.spans(count=every) if isinstance(every, int) else events.spans(duration=every)
        )
        for moment, part in spans:
            start, end = end, end + len(log_of(part))
            if end <= progress.rows:
                continue
            for chunk in self._chunks(
                events_of(log_of(part).part(progress.rows - start, end - start))
            ):
                self._apply(chunk)
                bar.update(len(chunk))
                if progress.rows == end:
                    self.report(moment, *(self._agreement(part) if has_truth else ()))
                if request.number:
                    return self.save(self.live)
                if self.is_save_due():
                    self.save(self.live)
        self.save(self.live)
        self.check_the_end()

    def print_headings(self, has_truth: bool = False) -> None:
        alphas, headings = alphas_of(self.live), ["events", "time", "vertices", "edges"]
        noun = "communities" if isinstance(self.live, DynamicCommunities) else "clusters"
        headings += [f"{noun}@{alpha}" for alpha in alphas]
        if has_truth:
            headings += [f"ARI-{of}@{a}" for a in alphas for of in ("truth", "reference")]
        self.widths = [max(len(heading), 10) for heading in headings]
        self._print_row(headings)

    def report(self, moment: object, *more: object) -> None:
        live = self.live
        row = [self.progress.events, moment, live.n_vertices, live.n_edges, *counts_of(live)]
        self._print_row([*row, *more])

    def _print_row(self, cells: Sequence[object]) -> None:
        tqdm.write("  ".join(map(str.rjust, map(str, cells), self.widths)), file=self.table)

    def record(self, moment: float, change: Change) -> None:
        if self.history is not None:
            self.history.record(moment, change)
        if self.changes is not None:
            for level in filter(None, change):
                write_change(self.changes, moment, level)

    def flush(self) -> None:
        if self.changes is not None:
            self.changes.flush()
        self.table.flush()

    def is_save_due(self) -> bool:
        return self.checkpoint is not None and self.checkpoint.is_due(self.progress.events)

    def save(self, live: Savable, **more: Any) -> None:
        if self.checkpoint:
            self.flush()
            self.checkpoint.write(live, asdict(self.progress) | more, self.progress.events)

    def until_due(self, *periods: int | None) -> int:
        """The number of events until a check, a checkpoint or one of these periods is due."""
        every = self.checkpoint.every if self.checkpoint else None
        done = self.progress.events
        return min([_CHUNK, *(x - done % x for x in (self.check, every, *periods) if x)])

    def count(self, n_events: int, start: float) -> None:
        """These have been applied since `start`."""
        self.progress.seconds += time.perf_counter() - start
        self.progress.events += n_events
        if self.check and n_events and self.progress.events % self.check == 0:
            self._compare()

    def check_the_end(self) -> None:
        if self.check and self.progress.events % self.check:
            self._compare()

    def _agreement(self, applied: Events) -> Iterator[str]:
        """Each level's adjusted Rand index with the ground truth, and then with the reference."""
        planted = [p for p in (applied.ground_truth(), applied.reference()) if p is not None]
        for found in snapshots(self.live):
            for partition in planted:
                labels = list(map(partition.cluster_of, found.names))
                yield f"{metrics.adjusted_rand_index(found.labels, labels):.3f}"

    def _chunks(self, events: Events) -> Iterator[Events]:
        """Each ends, at the latest, where a check or a checkpoint is due."""
        if not len(events):  # a span of time may hold nothing but expiries
            yield events
        start = 0
        while start < len(events):
            count = self.until_due()
            yield events[start : start + count]
            start += count

    def _apply(self, events: Events) -> None:
        start = time.perf_counter()
        try:
            if self.is_recorded:
                for moment, change in step_through(self.live, events):
                    self.record(moment, change)
            else:
                self.live.apply(events, batch=False)
        except NOT_THERE as error:
            raise ValueError(f"{error}; {REMOVAL_ADVICE}") from None
        self.progress.rows += len(log_of(events))
        self.count(len(events), start)

    def _compare(self) -> None:
        graph = self.live.graph()
        for found in snapshots(self.live):
            where = f"after {self.progress.events} events the clustering at alpha = {found.alpha}"
            if not is_exact(self.live):
                if not (verdict := verify(graph, found, canonical=False)):
                    raise DifferenceError(f"{where} is no cut clustering: {verdict}")
            elif not _is_fresh(graph, found):
                raise DifferenceError(f"{where} differs from a fresh run")
        self.progress.checks += 1


def _is_fresh(graph: Graph, found: Clustering | Communities) -> bool:
    if isinstance(found, Clustering):
        return found == cut_clustering(graph, found.alpha)
    fresh = afresh(graph, found)
    return found == fresh and found.cores == fresh.cores
