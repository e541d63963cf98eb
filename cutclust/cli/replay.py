"""Replay time-stamped edges, keeping the clustering up to date after every edit."""

import argparse
import math
import sys
import time
from collections.abc import Iterator, Sequence
from contextlib import nullcontext
from fractions import Fraction
from pathlib import Path
from typing import Any, TextIO

from tqdm import tqdm

from cutclust import DynamicClustering, DynamicHierarchy, Events, cut_clustering, metrics
from cutclust._files import whole_file
from cutclust._numbers import DEGREE_LIMIT, Alpha, is_auto, plain, simplest_between
from cutclust.cli import common
from cutclust.events import to_duration
from cutclust.graph import counted
from cutclust.io.write import write_change, write_clustering, write_hierarchy

_CHUNK = 2000  # events between two steps of the progress bar
_DEFAULT_REPORTS = 10


class _DifferenceError(Exception):
    pass


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--window",
        type=common.argument(lambda text: to_duration(text, "window")),
        metavar="W",
        help="events expire after this time: a number, or 90m, 72h, 7d for times in seconds",
    )
    parser.add_argument(
        "--alpha",
        type=common.alpha_value,
        action="append",
        metavar="A",
        help="may be repeated (default: auto, the best for the graph halfway through the events)",
    )
    parser.add_argument(
        "--every",
        type=common.argument(_parse_interval),
        metavar="N|SPAN",
        help="report every N events, or every span of time such as 1d (default: ten reports)",
    )
    parser.add_argument(
        "--check",
        type=common.positive_count,
        metavar="N",
        help="compare with a fresh run every N events and at the end; exit 1 on a difference",
    )
    parser.add_argument("--changes", type=Path, metavar="FILE", help="write changes as JSON Lines")
    parser.add_argument(
        "-o", "--output", type=common.result_path, help="write the final clusters (.csv, .json)"
    )
    common.add_event_arguments(parser)


def _parse_interval(text: str) -> int | Fraction:
    """An int counts events; a Fraction is a span of time."""
    if text[-1:].isalpha():
        return to_duration(text, "span")
    if not text.isdecimal() or int(text) == 0:
        raise ValueError(f"expected a number of events, or a span such as 1d or 60s, not {text!r}")
    return int(text)


def run(options: argparse.Namespace) -> int:
    common.check_outputs(options.file, options.output, options.changes)
    events = common.load_events(options, options.window)
    live = DynamicHierarchy(None, _alphas(options.alpha or ["auto"], events))
    try:
        with (
            whole_file(options.changes) if options.changes else nullcontext() as changes,
            tqdm(total=len(events), unit=" events", disable=None, leave=False) as bar,
        ):
            replay = _Replay(live, changes, options.check, bar)
            replay.play(events, options.every or -(-len(events) // _DEFAULT_REPORTS) or 1)
    except _DifferenceError as error:
        common.say(f"cutclust: check failed: {error}")
        return 1

    hierarchy = live.hierarchy()
    if options.output and len(hierarchy) == 1:
        write_clustering(hierarchy[0], options.output)
    elif options.output:
        write_hierarchy(hierarchy, options.output)
    if options.check:
        print(f"{counted(replay.n_checks, 'check')} against a fresh run: all equal")
    print(
        f"{counted(len(events), 'event')} in {replay.seconds:.2f} s: "
        f"{len(events) / max(replay.seconds, 1e-9):,.0f} events per second, "
        f"{live.stats.flows / max(len(events), 1):.2f} flows per event"
    )
    for level in hierarchy:
        common.note_if_trivial(hierarchy._graph, level)
    return 0


def _alphas(given: list[Alpha], events: Events) -> list[Alpha]:
    if not any(map(is_auto, given)):
        return given
    halfway = DynamicClustering(None, DEGREE_LIMIT)  # only its graph is of use
    halfway.apply(events[: (len(events) + 1) // 2])
    if not halfway.n_edges:
        raise ValueError("the graph is empty halfway through, so alpha cannot be chosen; give one")
    best = cut_clustering(halfway.graph(), "auto")
    # At the edge of its range the next event could tip it over, so take the middle.
    low, high = best.alpha_range or (best.alpha, best.alpha)
    width = Fraction(0) if high == math.inf else Fraction(high) - low
    chosen = simplest_between(low + width / 4, low + width / 2)
    common.say(f"chose alpha = {chosen}, in the best level of the graph halfway through")
    fixed = [alpha for alpha in given if not is_auto(alpha)]
    return fixed if chosen in fixed else [*fixed, chosen]


class _Replay:
    def __init__(
        self, live: DynamicHierarchy, changes: TextIO | None, check: int | None, bar: "tqdm[Any]"
    ) -> None:
        self.live, self.changes, self.check, self.bar = live, changes, check, bar
        self.done = self.n_checks = 0
        self.seconds = 0.0  # in updates, and in writing changes; not in checks and reports

    def play(self, events: Events, every: int | Fraction) -> None:
        headings = ["events", "time", "vertices", "edges"]
        headings += [f"clusters@{alpha}" for alpha in self.live.alphas]
        has_truth = events[:0].ground_truth() is not None
        if has_truth:
            headings += [f"ARI-{of}@{a}" for a in self.live.alphas for of in ("truth", "reference")]
        widths = [max(len(heading), 10) for heading in headings]
        _print_row(headings, widths)
        for part, moment in _parts(events, every):
            self._advance(part)
            row = [self.done, moment, self.live.n_vertices, self.live.n_edges]
            agreement = self._agreement(part) if has_truth else ()
            _print_row([*row, *self.live.n_clusters, *agreement], widths)
        if self.check and self.done % self.check:
            self._compare()

    def _agreement(self, applied: Events) -> Iterator[str]:
        """Each level's adjusted Rand index with the ground truth, and then with the reference."""
        planted = [p for p in (applied.ground_truth(), applied.reference()) if p is not None]
        for alpha in self.live.alphas:
            found = self.live.clustering(alpha)
            for partition in planted:
                labels = list(map(partition.cluster_of, found.names))
                yield f"{metrics.adjusted_rand_index(found.labels, labels):.3f}"

    def _advance(self, events: Events) -> None:
        start = 0
        while start < max(len(events), 1):  # a span of time may hold nothing but expiries
            count = min(_CHUNK, self.check - self.done % self.check if self.check else _CHUNK)
            chunk = events[start : start + count] if len(events) else events
            self._apply(chunk)
            start += count
            self.done += len(chunk)
            self.bar.update(len(chunk))
            if self.check and len(chunk) and self.done % self.check == 0:
                self._compare()

    def _apply(self, events: Events) -> None:
        start = time.perf_counter()
        if self.changes is None:
            self.live.apply(events, batch=False)
        else:
            for moment, change in self.live._step_through(events):
                for level in filter(None, change):
                    write_change(self.changes, moment, level)
        self.seconds += time.perf_counter() - start

    def _compare(self) -> None:
        graph = self.live.graph()
        for alpha in self.live.alphas:
            if self.live.clustering(alpha) != cut_clustering(graph, alpha):
                raise _DifferenceError(
                    f"after {self.done} events the clustering at alpha = {alpha} "
                    "differs from a fresh run"
                )
        self.n_checks += 1


def _parts(events: Events, every: int | Fraction) -> Iterator[tuple[Events, int | float]]:
    """The events between two reports, and the time of the report. Idle spans are skipped."""
    if isinstance(every, int):
        for start in range(0, len(events), every):
            part = events[start : start + every]
            yield part, plain(part._time_of(-1))
        return
    row, n_rows = 0, len(events._rows.ticks)
    while row < n_rows:
        first = events._time_of(0)
        end = first + ((events._time_of(row) - first) // every + 1) * every
        stop = events._row_at(end)
        yield events._part(row, stop), plain(min(end, events._time_of(-1)))
        row = stop


def _print_row(cells: Sequence[object], widths: list[int]) -> None:
    tqdm.write("  ".join(map(str.rjust, map(str, cells), widths)), file=sys.stdout)
