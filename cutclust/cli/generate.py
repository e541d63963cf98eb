"""Generate a random graph with planted clusters, and a stream of changes to both.

'cutclust replay' and 'cutclust compare' read the stream, and score their clusters against the
planted ones.

Example: cutclust generate --n 100 --k 4 --p-in 0.5 --t-max 1000 --seed 1 -o stream.txt
"""

import argparse
import re
import secrets
import sys
import time
from contextlib import AbstractContextManager, ExitStack
from functools import partial
from pathlib import Path
from typing import Any, BinaryIO

from tqdm import tqdm

from cutclust._utils.files import whole_binary_file
from cutclust._utils.wording import counted, printable
from cutclust.cli import arguments, ldcrgen, messages
from cutclust.generator._journal import Code
from cutclust.generator.drawing import Run
from cutclust.generator.model import DEFAULTS, LISTS, Model
from cutclust.io.formats import event_stream
from cutclust.io.streams import Write, label_file, stream_file

_HELP = {
    "n": "vertices at first",
    "k": "clusters at first",
    "cl_sizes": "the clusters' sizes; with --n, their proportions",
    "beta": "skews the sizes",
    "p_in": "probability of an edge inside a cluster",
    "p_in_list": "the same for each cluster",
    "deg_in": "expected degree inside a cluster",
    "deg_in_list": "the same for each cluster",
    "p_out": "probability of an edge between clusters",
    "deg_out": "expected degree between clusters",
    "t_max": "steps; 0 gives the initial graph alone",
    "eta": "a step lasts until this many edges have changed",
    "p_chi": "probability that an operation is on an edge, not on a vertex",
    "p_nu": "probability that a vertex operation is an insertion",
    "p_omega": "probability that a step starts a split or a merge",
    "p_mu": "probability that this is a split",
    "theta": "how far the edges must follow before the reference clustering does",
    "p_in_new": "MEAN or GAUSSIAN: how a new cluster gets its p_in",
    "seed": "the same seed gives the same stream (default: a random one, which is reported)",
}
_PROGRESS_STEPS = 20


def add_arguments(parser: argparse.ArgumentParser) -> None:
    for key, text in _HELP.items():
        parser.add_argument(
            f"--{key.replace('_', '-')}",
            type=arguments.argument(partial(ldcrgen.parse_value, key)),
            metavar="X,Y,..." if key in LISTS else "X",
            help=text if DEFAULTS.get(key) is None else f"{text} (default: {DEFAULTS[key]})",
        )
    parser.add_argument(
        "-o",
        "--output",
        type=Path,
        metavar="FILE",
        help="GraphJ (.graphj) or text (.txt, .events), perhaps .gz; default: text on stdout",
    )
    parser.add_argument("--labels", type=Path, metavar="FILE", help="write the labels as CSV")
    java = parser.add_argument_group("the syntax of Kluge's Java program")
    java.add_argument(
        "-g",
        nargs=argparse.REMAINDER,
        help="KEY=VALUE settings follow, such as n=100 p_in_list=[0.4,0.5]; dir=, output= and "
        "binary=false say where the GraphJ file goes",
    )
    java.add_argument("-f", type=Path, metavar="FILE", help="one stream per line of settings")
    java.add_argument("-defaults", action="store_true", help="print the default settings")
    java.add_argument(
        "-v",
        action="count",
        default=0,
        help="report settings and times; -vv also the progress; -vvv also every operation",
    )
    java.add_argument("-l", action="store_true", help="write all of that to a log file")


def run(options: argparse.Namespace) -> int:
    words = options.g or []
    _parse_more(options, [word for word in words if not ldcrgen.is_setting(word)])
    if options.defaults:
        for key, value in (DEFAULTS | ldcrgen.FILE_DEFAULTS).items():
            print(f"{key}={'(not set)' if value is None else value}")
        return 0
    settings = {key: value for key in _HELP if (value := getattr(options, key)) is not None}
    settings = _combined(settings, list(filter(ldcrgen.is_setting, words)))
    jobs = _jobs_in_file(options, settings) if options.f else [_Job(options, settings, None)]
    for job in jobs:
        if job.path and "dir" in job.settings:
            job.path.parent.mkdir(parents=True, exist_ok=True)
    arguments.check_outputs(options.f or Path("-"), *(job.path for job in jobs), options.labels)
    with ExitStack() as stack:
        log = stack.enter_context(whole_binary_file(ldcrgen.log_path())) if options.l else None
        for job in jobs:
            job.carry_out(options.v, log)
    return 0


def _parse_more(options: argparse.Namespace, words: list[str]) -> None:
    """Options that stand among the settings."""
    parser = argparse.ArgumentParser(prog="cutclust generate", description=__doc__)
    add_arguments(parser)
    parser.parse_args(words, options)


def _combined(settings: dict[str, Any], words: list[str]) -> dict[str, Any]:
    more = ldcrgen.parse_settings(words)
    for key in settings.keys() & more.keys():
        raise ValueError(f"{key} is given twice")
    return settings | more


def _jobs_in_file(options: argparse.Namespace, settings: dict[str, Any]) -> list["_Job"]:
    if options.output or options.labels:
        raise ValueError("-f writes a file per line, so it takes neither -o nor --labels")
    jobs = []
    for line, words in ldcrgen.read_lines(options.f):
        flags = [word for word in words if re.fullmatch("-v+|-l", word)]
        _parse_more(options, flags)
        try:
            own = _combined(settings, [word for word in words if word not in flags])
            if isinstance(settings.get("seed"), int):
                own["seed"] += line - 1
            jobs.append(_Job(options, own, line))
        except ValueError as error:
            raise ValueError(f"{options.f}, line {line}: {error}") from None
    if not jobs:
        raise ValueError(f"{options.f} holds no settings")
    return jobs


class _Job:
    """One stream, checked before any is drawn."""

    def __init__(
        self, options: argparse.Namespace, settings: dict[str, Any], line: int | None
    ) -> None:
        self.settings = settings | {"seed": settings.get("seed", secrets.randbits(63))}
        model = Model({key: settings.get(key) for key in DEFAULTS})
        self.run = Run(model, self.settings["seed"])
        self.is_java = options.g is not None or line is not None
        self.path: Path | None = None if options.output == Path("-") else options.output
        if options.output and (clashing := settings.keys() & ldcrgen.FILE_DEFAULTS.keys()):
            raise ValueError(f"-o and {min(clashing)}= contradict each other; give only one")
        self.outputs: list[AbstractContextManager[Write]] = []
        if self.is_java and not options.output:
            self.path = ldcrgen.output_path(settings, line)
        elif not self.path:
            self.outputs.append(event_stream.writer(sys.stdout.buffer))
        if self.path:
            self.outputs.append(stream_file(self.path, model.t_max))
        if options.labels:
            self.outputs.append(label_file(options.labels))

    def carry_out(self, verbosity: int, log: BinaryIO | None) -> None:
        def report(level: int, message: str) -> None:
            if verbosity >= level:
                messages.say(message)
            if log:
                log.write(f"# {printable(message)}\n".encode())

        t_max, n_events, shown = self.run.model.t_max, 0, 0
        given = (f"{key}={value}".replace(", ", ",") for key, value in self.settings.items())
        report(1, f"settings: {' '.join(given)}")
        report(1, f"started at {time.strftime('%Y-%m-%d %H:%M:%S')}")
        traces = [file for file in (verbosity >= 3 and sys.stderr.buffer, log) if file]
        with ExitStack() as stack:
            outputs = [*self.outputs, *map(event_stream.writer, traces)]
            writers = [stack.enter_context(output) for output in outputs]
            # The bar would break into the lines of a stream on the same terminal.
            hidden = verbosity >= 3 or (not self.path and not self.is_java and sys.stdout.isatty())
            bar = tqdm(total=t_max, unit=" steps", disable=hidden or None, leave=False)
            stack.enter_context(bar)
            for journal in self.run.journals(n_steps=max(t_max // _PROGRESS_STEPS, 1)):
                for write in writers:
                    write(journal)
                n_events += int((journal.codes <= Code.REMOVE_EDGE).sum())
                bar.update(journal.last_step - bar.n)
                if (part := _PROGRESS_STEPS * journal.last_step // max(t_max, 1)) > shown:
                    report(2, f"{100 * part // _PROGRESS_STEPS}%")
                    shown = part
        report(
            int(self.is_java),
            f"{counted(n_events, 'event')} in the initial graph and {counted(t_max, 'step')}, "
            f"from seed {self.settings['seed']}{f', written to {self.path}' if self.path else ''}",
        )
        report(1, f"finished at {time.strftime('%Y-%m-%d %H:%M:%S')}")
