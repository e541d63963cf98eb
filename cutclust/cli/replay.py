"""Replay time-stamped edges, keeping the clustering up to date after every edit."""

import argparse
from contextlib import AbstractContextManager, nullcontext
from dataclasses import asdict
from fractions import Fraction
from pathlib import Path
from typing import TextIO

from tqdm import tqdm

from cutclust import Communities, DynamicCommunities, DynamicHierarchy, Events
from cutclust._exact.times import to_duration
from cutclust._utils.files import whole_file
from cutclust._utils.wording import counted
from cutclust.cli import arguments, communities, inputs, messages, picture
from cutclust.cli.checkpoint import Checkpoint
from cutclust.cli.playback import DifferenceError, Live, Playback, Progress, is_exact
from cutclust.clustering.dynamic.choice import FOR_CLUSTERS
from cutclust.clustering.dynamic.methods import METHODS
from cutclust.communities.dynamic.live import snapshots
from cutclust.communities.sharpened import sharpened
from cutclust.communities.static import note_on, stream_choice
from cutclust.io.write import write_clustering, write_hierarchy
from cutclust.saving import State, item

_DEFAULT_REPORTS = 10


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--window",
        type=arguments.argument(lambda text: to_duration(text, "window")),
        metavar="W",
        help="events expire after this time: a number, or 90m, 72h, 7d for times in seconds",
    )
    parser.add_argument(
        "--alpha",
        type=arguments.alpha_value,
        action="append",
        metavar="A",
        help="may be repeated (default: auto, chosen from the graph as the events make it)",
    )
    parser.add_argument(
        "--communities", action="store_true", help="follow communities, not the cut clustering"
    )
    communities.add_settings(parser)
    parser.add_argument(
        "--every",
        type=arguments.argument(_parse_interval),
        metavar="N|SPAN",
        help="report every N events, or every span of time such as 1d (default: ten reports)",
    )
    parser.add_argument(
        "--check",
        type=arguments.positive_count,
        metavar="N",
        help="compare with a fresh run every N events and at the end; exit 1 on a difference",
    )
    parser.add_argument("--changes", type=Path, metavar="FILE", help="write changes as JSON Lines")
    arguments.add_output_option(parser, "the final clusters")
    picture.add_option(parser, "cluster sizes, merges and splits over time")
    parser.add_argument(
        "--method", choices=METHODS, default=METHODS[0], help="of updating (default: %(default)s)"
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
    events = inputs.load_events(options, options.window)
    checkpoint = _checkpoint(options, events)
    live, progress = _starting_point(options, events, checkpoint)
    history = picture.history_of(options.plot, live)
    bar = tqdm(
        total=len(events), initial=progress.events, unit=" events", disable=None, leave=False
    )
    try:
        with bar, _open_changes(options.changes, checkpoint) as changes:
            playback = Playback(live, progress, options.check, changes, history, checkpoint, bar)
            playback.play(events, options.every or -(-len(events) // _DEFAULT_REPORTS) or 1)
    except DifferenceError as error:
        messages.say(f"cutclust: check failed: {error}")
        return 1

    graph, levels = live.graph(), snapshots(live)
    if options.output and isinstance(live, DynamicHierarchy) and len(levels) > 1:
        write_hierarchy(live.hierarchy(), options.output)
    elif options.output:
        write_clustering(levels[0], options.output, graph=graph)
    picture.save_replay(options.plot, history)
    if options.check:
        verdict = (
            " against a fresh run: all equal" if is_exact(live) else " of the cuts: all minimum"
        )
        print(counted(progress.checks, "check") + verdict)
    print(
        f"{counted(len(events), 'event')} in {progress.seconds:.2f} s: "
        f"{len(events) / max(progress.seconds, 1e-9):,.0f} events per second, "
        f"{live.stats.flows / max(len(events), 1):.2f} flows per event"
    )
    for level in levels:
        if not isinstance(level, Communities):
            messages.note_if_trivial(graph, level)
        elif note := note_on(level, sharpened(graph, 1)[1]):
            messages.say(f"note: at the end {note}")
    return 0


def _check_options(options: argparse.Namespace) -> None:
    if options.checkpoint_every and not options.checkpoint:
        raise ValueError("--checkpoint-every needs --checkpoint FILE")
    if not options.communities:
        if options.min_core or options.resolution is not None:
            raise ValueError("--min-core and --resolution need --communities")
    elif len(options.alpha or ()) > 1:
        raise ValueError("--communities takes one --alpha")
    elif options.method != METHODS[0]:
        raise ValueError(f"--communities has no --method {options.method}")
    communities.settings_of(options)


def _checkpoint(options: argparse.Namespace, events: Events) -> Checkpoint | None:
    if options.checkpoint is None:
        return None
    settings: State = {
        "--alpha": sorted(map(str, options.alpha or ["auto"])),
        "--method": options.method,
    }
    min_core, resolution = communities.settings_of(options)
    own = {"--communities": True, "--min-core": min_core, "--resolution": str(resolution)}
    settings |= own if options.communities else dict.fromkeys(own)
    every = options.checkpoint_every
    return Checkpoint(options.checkpoint, every, events, settings, options.changes)


def _starting_point(
    options: argparse.Namespace, events: Events, checkpoint: Checkpoint | None
) -> tuple[Live, Progress]:
    if checkpoint is None or checkpoint.saved is None:
        return _empty(options, events), Progress()
    fields = asdict(Progress()).items()
    progress = Progress(*(item(checkpoint.saved, key, type(zero)) for key, zero in fields))
    partly = "; the picture starts there" if options.plot else ""
    messages.say(
        f"resuming from {checkpoint.path} after {counted(progress.events, 'event')}{partly}"
    )
    if options.communities:
        return item(checkpoint.saved, "live", DynamicCommunities), progress
    return item(checkpoint.saved, "live", DynamicHierarchy), progress


def _empty(options: argparse.Namespace, events: Events) -> Live:
    if not options.communities:
        alphas = inputs.alphas_for(options.alpha, events, FOR_CLUSTERS)
        return DynamicHierarchy(None, alphas, method=options.method)
    min_core, resolution = communities.settings_of(options)
    choice = stream_choice(min_core, resolution)
    (alpha,) = inputs.alphas_for(options.alpha, events, choice)
    return DynamicCommunities(None, alpha, min_core, resolution=resolution)


def _open_changes(
    path: Path | None, checkpoint: Checkpoint | None
) -> AbstractContextManager[TextIO | None]:
    if path is None:
        return nullcontext()
    return checkpoint.open_changes() if checkpoint else whole_file(path)
