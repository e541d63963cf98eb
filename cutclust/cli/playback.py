"""The loop of ``replay``: updates, checks, reports and checkpoints."""

import sys
import time
from collections.abc import Iterator, Sequence
from dataclasses import asdict, dataclass
from fractions import Fraction
from typing import TYPE_CHECKING, Any, TextIO, TypeAlias

from tqdm import tqdm

from cutclust import (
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
from cutclust.clustering.dynamic.clustered import alphas_of, counts_of
from cutclust.clustering.dynamic.methods import Guarantee, guarantee
from cutclust.communities.dynamic.live import snapshots
from cutclust.communities.static import afresh
from cutclust.editing.route import step_through
from cutclust.events import events_of, log_of
from cutclust.io.write import write_change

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
    changes: TextIO | None
    history: "History | None"
    checkpoint: Checkpoint | None
    bar: "tqdm[Any]"

    def play(self, events: Events, every: int | Fraction) -> None:
        """Apply the events that `progress` has not counted yet."""
        live, progress, alphas = self.live, self.progress, alphas_of(self.live)
        headings = ["events", "time", "vertices", "edges"]
        noun = "communities" if isinstance(live, DynamicCommunities) else "clusters"
        headings += [f"{noun}@{alpha}" for alpha in alphas]
        has_truth = events[:0].ground_truth() is not None
        if has_truth:
            headings += [f"ARI-{of}@{a}" for a in alphas for of in ("truth", "reference")]
        widths = [max(len(heading), 10) for heading in headings]
        _print_row(headings, widths)
        end = 0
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
                if progress.rows == end:
                    row = [progress.events, moment, live.n_vertices, live.n_edges, *counts_of(live)]
                    _print_row([*row, *(self._agreement(part) if has_truth else ())], widths)
                if self.checkpoint and self.checkpoint.is_due(progress.events):
                    self._save()
        self._save()
        if self.check and progress.events % self.check:
            self._compare()

    def _save(self) -> None:
        if self.checkpoint:
            sys.stdout.flush()
            self.checkpoint.write(self.live, asdict(self.progress), self.progress.events)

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
        every = self.checkpoint.every if self.checkpoint else None
        periods = [period for period in (self.check, every) if period]
        start = 0
        while start < len(events):
            count = min([_CHUNK, *(period - self.progress.events % period for period in periods)])
            yield events[start : start + count]
            start += count

    def _apply(self, events: Events) -> None:
        start = time.perf_counter()
        if self.changes is None and self.history is None:
            self.live.apply(events, batch=False)
        else:
            for moment, change in step_through(self.live, events):
                if self.history is not None:
                    self.history.record(moment, change)
                if self.changes is not None:
                    for level in filter(None, change):
                        write_change(self.changes, moment, level)
        self.progress.seconds += time.perf_counter() - start
        self.progress.rows += len(log_of(events))
        self.progress.events += len(events)
        self.bar.update(len(events))
        if self.check and len(events) and self.progress.events % self.check == 0:
            self._compare()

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


def _print_row(cells: Sequence[object], widths: list[int]) -> None:
    tqdm.write("  ".join(map(str.rjust, map(str, cells), widths)), file=sys.stdout)
