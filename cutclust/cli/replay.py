"""Follow time-stamped edges, and keep the clusters up to date.

Each event adds weight to an edge, and a window takes that back later. The clusters are right after
every event and every expiry.

Example: cutclust replay examples/messages.txt --window 7d --alpha 1 --changes changes.jsonl
"""

import argparse
import sys
from collections.abc import Iterator
from contextlib import contextmanager, nullcontext
from dataclasses import asdict
from fractions import Fraction
from pathlib import Path
from typing import Any, TextIO

import numpy as np
from tqdm import tqdm

from cutclust import (
    Change,
    Communities,
    DynamicCommunities,
    DynamicHierarchy,
    Events,
    SlidingWindow,
)
from cutclust._exact.alpha import is_auto
from cutclust._exact.times import to_duration
from cutclust._utils.files import open_in_place, whole_binary_file
from cutclust._utils.wording import counted
from cutclust.cli import arguments, communities, inputs, messages, picture, stopping
from cutclust.cli.checkpoint import Checkpoint, fingerprint
from cutclust.cli.follow import Follower
from cutclust.cli.playback import DifferenceError, Live, Playback, Progress, is_exact
from cutclust.clustering.dynamic.choice import FOR_CLUSTERS
from cutclust.clustering.dynamic.clustered import ids_of
from cutclust.clustering.dynamic.methods import METHODS
from cutclust.communities.dynamic.live import snapshots
from cutclust.communities.sharpened import sharpened
from cutclust.communities.static import note_on, stream_choice
from cutclust.editing.window import LATE, set_rules
from cutclust.io.text.output import GrowingText
from cutclust.io.write import write_clustering, write_hierarchy
from cutclust.saving import State, item

_DEFAULT_REPORTS = 10


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--window",
        type=arguments.argument(lambda text: _span(text, "window")),
        metavar="W",
        help="events expire after this time: a number, or 90m, 72h, 7d for times in seconds",
    )
    parser.add_argument(
        "--follow",
        action="store_true",
        help="take each event as it arrives, from a pipe or a file that grows; needs --alpha",
    )
    parser.add_argument(
        "--lateness",
        type=arguments.argument(lambda text: _span(text, "lateness")),
        metavar="SPAN",
        help="with --follow: how far an event may lie behind the latest (default: 0)",
    )
    parser.add_argument(
        "--late", choices=LATE, help="with --follow: what to do with a later one (default: error)"
    )
    parser.add_argument(
        "--alpha",
        type=arguments.alpha_value,
        action="append",
        metavar="A",
        help="such as 1 or 1/4; lower is coarser; may be repeated, for several levels (default: "
        "auto, chosen from the graph as the events make it)",
    )
    parser.add_argument(
        "--communities", action="store_true", help="follow communities, not the cut clustering"
    )
    communities.add_settings(parser)
    parser.add_argument(
        "--every",
        type=arguments.argument(_parse_interval),
        metavar="N|SPAN",
        help="report every N events, or every span of time such as 1d "
        "(default: ten reports, or with --follow one a second)",
    )
    parser.add_argument(
        "--check",
        type=arguments.positive_count,
        metavar="N",
        help="compare with a fresh run every N events and at the end; exit 1 on a difference",
    )
    parser.add_argument(
        "--changes",
        type=Path,
        metavar="FILE",
        help="write changes as JSON Lines; - is standard output",
    )
    arguments.add_output_option(parser, "the final clusters")
    picture.add_option(parser, "cluster sizes, merges and splits over time")
    parser.add_argument(
        "--method",
        choices=METHODS,
        default=METHODS[0],
        help="how the clusters follow the edits (default: %(default)s)",
    )
    parser.add_argument(
        "--checkpoint",
        type=Path,
        metavar="FILE",
        help="save the state here now and then; the same command then resumes from it",
    )
    parser.add_argument(
        "--checkpoint-every",
        type=arguments.positive_count,
        metavar="N",
        help="save every N events (default: every few seconds)",
    )
    inputs.add_event_arguments(parser)


def _span(text: str, what: str) -> str:
    """It stays a text, which shows whether it has a unit."""
    to_duration(text, what, may_be_zero=what == "lateness")
    return text


def _parse_interval(text: str) -> int | Fraction:
    """An int counts events; a Fraction is a span of time."""
    if text[-1:].isalpha():
        return to_duration(text, "span")
    if not text.isdecimal() or int(text) == 0:
        raise ValueError(f"expected a number of events, or a span such as 1d or 60s, not {text!r}")
    return int(text)


def run(options: argparse.Namespace) -> int:
    outputs = options.output, options.changes, options.plot, options.checkpoint
    arguments.check_outputs(options.file, *outputs)
    _check_options(options)
    events = None if options.follow else inputs.load_events(options, options.window)
    checkpoint = _checkpoint(options, events)
    saved = checkpoint.saved if checkpoint else None
    progress = _progress(options, saved)
    window = _window(options, saved) if events is None else None
    live: Live = window.live if window else _live(options, events, saved)
    history = picture.history_of(options.plot, live)
    table = sys.stderr if str(options.changes) in ("-", "/dev/stdout") else sys.stdout
    try:
        with _open_changes(options, checkpoint) as changes:
            playback = Playback(live, progress, options.check, changes, history, checkpoint, table)
            if window:
                follower = Follower(playback, window, options, saved)
                with stopping.handled(request := follower.request):
                    follower.run()
            else:
                request = _play(playback, events, options.every)
    except DifferenceError as error:
        messages.say(f"cutclust: check failed: {error}")
        return 1
    if options.follow or not request.number:  # a signal is the usual end of a follower
        _finish(options, playback)
    request.raise_if_made()
    return 0


def _play(playback: Playback, events: Any, every: int | Fraction | None) -> stopping.Request:
    """Without a checkpoint there is nothing to keep, and a signal ends the run at once."""
    request, done = stopping.Request(), playback.progress.events
    with (
        tqdm(total=len(events), initial=done, unit=" events", disable=None, leave=False) as bar,
        stopping.handled(request) if playback.checkpoint else nullcontext(),
    ):
        playback.play(events, every or -(-len(events) // _DEFAULT_REPORTS) or 1, bar, request)
    return request


def _finish(options: argparse.Namespace, playback: Playback) -> None:
    live, progress = playback.live, playback.progress
    graph, levels = live.graph(), snapshots(live)
    ids = [np.array(ids_of(live, level), dtype=np.intp) for level in range(len(levels))]
    if options.output and isinstance(live, DynamicHierarchy) and len(levels) > 1:
        write_hierarchy(live.hierarchy(), options.output, ids)
    elif options.output:
        write_clustering(levels[0], options.output, graph=graph, ids=ids[0])
    picture.save_replay(options.plot, playback.history)
    if options.check:
        verdict = (
            " against a fresh run: all equal" if is_exact(live) else " of the cuts: all minimum"
        )
        print(counted(progress.checks, "check") + verdict, file=playback.table)
    print(
        f"{counted(progress.events, 'event')} in {progress.seconds:.2f} s: "
        f"{progress.events / max(progress.seconds, 1e-9):,.0f} events per second, "
        f"{live.stats.flows / max(progress.events, 1):.2f} flows per event",
        file=playback.table,
    )
    for level in levels:
        if not isinstance(level, Communities):
            messages.note_if_trivial(graph, level)
        elif note := note_on(level, sharpened(graph, 1)[1]):
            messages.say(f"note: at the end {note}")


def _check_options(options: argparse.Namespace) -> None:
    if options.checkpoint_every and not options.checkpoint:
        raise ValueError("--checkpoint-every needs --checkpoint FILE")
    if options.follow and (not options.alpha or any(map(is_auto, options.alpha))):
        raise ValueError(
            "--follow needs --alpha with a number, as there is no whole stream to choose it from; "
            "a replay of a sample without --follow prints its choice"
        )
    if not options.follow and (options.lateness or options.late):
        raise ValueError("--lateness and --late need --follow; a whole file is sorted by time")
    if not options.communities:
        if options.min_core or options.resolution is not None:
            raise ValueError("--min-core and --resolution need --communities")
    elif len(options.alpha or ()) > 1:
        raise ValueError("--communities takes one --alpha")
    elif options.method != METHODS[0]:
        raise ValueError(f"--communities has no --method {options.method}")
    communities.settings_of(options)


def _checkpoint(options: argparse.Namespace, events: Events | None) -> Checkpoint | None:
    if options.checkpoint is None:
        return None
    settings: State = {
        "--follow": options.follow or None,
        "--alpha": sorted(map(str, options.alpha or ["auto"])),
        "--method": options.method,
    }
    if events is None:
        settings["--window"] = options.window and to_duration(options.window, "window")
    else:
        settings["FILE or --window"] = fingerprint(events)
    min_core, resolution = communities.settings_of(options)
    own = {"--communities": True, "--min-core": min_core, "--resolution": str(resolution)}
    settings |= own if options.communities else dict.fromkeys(own)
    every = options.checkpoint_every
    return Checkpoint(options.checkpoint, every, settings, options.changes, options.follow)


def _progress(options: argparse.Namespace, saved: State | None) -> Progress:
    if saved is None:
        return Progress()
    progress = Progress(*(item(saved, key, type(zero)) for key, zero in asdict(Progress()).items()))
    partly = "; the picture starts there" if options.plot else ""
    messages.say(
        f"resuming from {options.checkpoint} after {counted(progress.events, 'event')}{partly}"
    )
    return progress


def _window(options: argparse.Namespace, saved: State | None) -> SlidingWindow[Change]:
    if saved is None:
        window = SlidingWindow(_live(options, None, None), options.window)
    else:
        window = item(saved, "live", SlidingWindow)
        _live(options, None, {"live": window.live})
    set_rules(window, options.lateness or 0, options.late or "error", options.missing)
    return window


def _live(options: argparse.Namespace, events: Events | None, saved: State | None) -> Live:
    if saved and options.communities:
        return item(saved, "live", DynamicCommunities)
    if saved:
        return item(saved, "live", DynamicHierarchy)
    min_core, resolution = communities.settings_of(options)
    choice = stream_choice(min_core, resolution) if options.communities else FOR_CLUSTERS
    alphas = options.alpha if events is None else inputs.alphas_for(options.alpha, events, choice)
    if options.communities:
        return DynamicCommunities(None, alphas[0], min_core, resolution=resolution)
    return DynamicHierarchy(None, alphas, method=options.method)


@contextmanager
def _open_changes(
    options: argparse.Namespace, checkpoint: Checkpoint | None
) -> Iterator[TextIO | GrowingText | None]:
    path = options.changes
    if path is None or str(path) == "-":
        yield path and sys.stdout
    elif checkpoint and checkpoint.changes:
        with checkpoint.open_changes() as text:
            yield text
    else:
        opened = open_in_place if options.follow else whole_binary_file
        with opened(path) as file, GrowingText(file, path) as text:
            yield text
