"""Compare the methods that keep clusters up to date, on one stream.

For each method and kind of edit it measures the time, the work, and the agreement with the exact
result.

Example: cutclust compare examples/messages.txt --window 7d --alpha 1 --sample 200
"""

import argparse
from collections.abc import Callable
from pathlib import Path
from typing import Any

import cutclust
from cutclust._exact.times import to_duration
from cutclust.cli import arguments, inputs, picture
from cutclust.clustering.dynamic.choice import FOR_CLUSTERS
from cutclust.clustering.dynamic.methods import METHODS
from cutclust.communities.static import stream_choice


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--alpha",
        type=arguments.alpha_value,
        action="append",
        metavar="A",
        help="may be repeated, for a hierarchy (default: auto, as for replay)",
    )
    add_method_arguments(parser)
    parser.add_argument("--totals", action="store_true", help="print one row per method")
    parser.add_argument("-o", "--output", type=csv_path, help="write all rows (.csv)")
    picture.add_option(parser, "time and flows per edit")
    inputs.add_event_arguments(parser)


def add_method_arguments(parser: argparse.ArgumentParser) -> None:
    """Those that ``sweep`` has too."""
    add = parser.add_argument
    add(
        "--window",
        type=arguments.argument(lambda text: to_duration(text, "window")),
        metavar="W",
        help="events expire after this time, as in replay",
    )
    add(
        "--method",
        choices=[*METHODS, "communities"],
        action="append",
        metavar="M",
        help=f"may be repeated (default: all of {', '.join(METHODS)}); or communities",
    )
    add(
        "--sample",
        type=_per_method(arguments.positive_count),
        action="append",
        metavar="[M=]N",
        help="measure only N edits, with every method or with M; may be repeated",
    )
    add(
        "--budget",
        type=_per_method(lambda text: float(to_duration(text, "budget"))),
        action="append",
        metavar="[M=]SECONDS",
        help="spend only this time on the edits of each method, or of M; may be repeated",
    )
    add(
        "--stretches",
        type=arguments.positive_count,
        metavar="N",
        help="spread a sample or a budget over N parts of the stream (default: 10)",
    )
    add(
        "--checks",
        type=int,
        metavar="N",
        help="comparisons with the exact result, per kind of edit (default: 10)",
    )


def _per_method(parse: Callable[[str], Any]) -> Callable[[str], tuple[str, Any]]:
    @arguments.argument
    def pair(text: str) -> tuple[str, Any]:
        method, _, value = text.rpartition("=")
        return method, parse(value)

    return pair


@arguments.argument
def csv_path(text: str) -> Path:
    if not text.lower().endswith(".csv"):
        raise ValueError(f"the name must end in .csv, unlike {text!r}")
    return Path(text)


def method_options(options: argparse.Namespace) -> dict[str, Any]:
    """The keyword arguments that `compare` and `sweep` share."""
    methods = options.method or METHODS
    arguments: dict[str, Any] = {"methods": methods, "progress": True}
    for name in ("sample", "budget"):
        given = dict(getattr(options, name) or ())
        arguments[name] = dict.fromkeys(methods, given.pop("", None)) | given
    for name in ("stretches", "checks"):
        if getattr(options, name) is not None:
            arguments[name] = getattr(options, name)
    return arguments


def run(options: argparse.Namespace) -> int:
    arguments.check_outputs(options.file, options.output, options.plot)
    events = inputs.load_events(options, options.window)
    choice = stream_choice() if set(options.method or ()) == {"communities"} else FOR_CLUSTERS
    alphas = inputs.alphas_for(options.alpha, events, choice)
    result = cutclust.experiments.compare(None, events, alphas, **method_options(options))
    print(result.table(by_kind=not options.totals))
    if options.output:
        result.to_csv(options.output)
    picture.save(
        options.plot,
        lambda _, ax: result.plot("seconds", ax=ax),
        lambda _, ax: result.plot("flows", ax=ax),
        size=(10, 1.5 + 0.4 * len(result.methods)),
    )
    return 0
