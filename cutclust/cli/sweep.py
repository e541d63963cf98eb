"""Run 'cutclust compare' for every combination of streams, alphas and seeds.

The tasks run in local processes, or on a Dask cluster. The same command goes on from the tasks that
its output already holds.

Example: cutclust sweep --generate n=50,100 t_max=20 --alpha 1/2 --seeds 2 -o sweep.csv
"""

import argparse
import logging
from collections.abc import Iterator
from concurrent.futures import Executor
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any

import cutclust
from cutclust._utils.wording import counted, printable
from cutclust.cli import arguments, compare, messages

_CLOSING = 3  # seconds; a client whose scheduler is gone would try to reach it for much longer


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("files", nargs="*", type=Path, metavar="FILE", help="streams, as replay reads them")
    add(
        "--generate",
        type=_setting,
        nargs="+",
        action="append",
        default=[],
        metavar="NAME=V[,V...]",
        help="settings of the generator, such as n=200 p_out=0.01,0.02 cl_sizes=1:2:4; "
        "every combination is run; may be repeated",
    )
    add(
        "--alpha",
        type=lambda text: [list(map(arguments.alpha_value, x.split(":"))) for x in text.split(",")],
        action="extend",
        required=True,
        metavar="A[,A...]",
        help="each is run on its own; A:B:C is one hierarchy; may be repeated",
    )
    add(
        "--seeds",
        type=arguments.positive_count,
        default=1,
        metavar="N",
        help="generate with the seeds 0 to N-1 (default: 1)",
    )
    compare.add_method_arguments(parser)
    add("--columns", help="the role of each column of the files, such as time,source,target")
    add(
        "-o",
        "--output",
        type=compare.csv_path,
        required=True,
        help="gets the rows as they finish (.csv); the tasks that it holds are not run again",
    )
    where = parser.add_mutually_exclusive_group().add_argument
    where(
        "-j",
        "--jobs",
        type=arguments.positive_count,
        metavar="N",
        help="local processes (default: one per processor)",
    )
    where("--scheduler", metavar="ADDRESS", help="run on the Dask cluster with this scheduler")


@arguments.argument
def _setting(text: str) -> tuple[str, list[Any]]:
    name, _, values = text.partition("=")
    if not values:
        raise ValueError(f"expected a setting such as p_out=0.01,0.02, not {text!r}")
    choices = [list(map(_value, value.split(":"))) for value in values.split(",")]
    return name.replace("-", "_"), [each[0] if len(each) == 1 else each for each in choices]


def _value(text: str) -> int | float | str:
    for number in (int, float):
        with suppress(ValueError):
            return number(text)
    return text


def run(options: argparse.Namespace) -> int:
    if not options.files and not options.generate:
        raise ValueError("there is nothing to run: name a file, or give --generate")
    for file in options.files:
        arguments.check_outputs(file, options.output)
    with _executor(options.scheduler) as executor:
        rows = cutclust.experiments.sweep(
            [*options.files, *map(dict, options.generate)],
            options.alpha,
            seeds=range(options.seeds),
            output=options.output,
            executor=executor,
            n_jobs=options.jobs,
            window=options.window,
            read_options={"columns": options.columns},
            **compare.method_options(options),
        )
    return _report([row for row in rows if row.kind == "all"], options)


def _report(tasks: list["cutclust.experiments.SweepRow"], options: argparse.Namespace) -> int:
    from cutclust.experiments._sweep import LOST  # only this command pays for loading it

    failed = [row for row in tasks if row.error]
    lost = [row for row in failed if row.error == LOST]
    for row in failed:
        if row.error != LOST:
            seed = "" if row.seed is None else f", seed = {row.seed}"
            what = f"{row.method} on {row.input} at alpha = {row.alpha}{seed} ({row.options})"
            messages.say(f"failed: {what}: {row.error}")
    if lost:
        messages.say(
            f"the connection to the Dask scheduler at {options.scheduler} was lost, with "
            f"{counted(len(lost), 'task')} left; the {len(tasks) - len(failed)} that are finished "
            "are kept, and the same command goes on from them"
        )
    print(printable(f"{counted(len(tasks), 'task')} in {options.output}, {len(failed)} failed"))
    return 1 if failed else 0


@contextmanager
def _executor(scheduler: str | None) -> Iterator[Executor | None]:
    if scheduler is None:
        yield None
        return
    try:
        from distributed import Client
    except ImportError:
        raise ValueError(
            "--scheduler needs Dask: pip install distributed, or the extra cutclust[dask]"
        ) from None
    logging.disable(logging.ERROR)  # Dask's tracebacks would bury the one message that helps
    try:
        try:
            client = Client(scheduler, set_as_default=False)
        except (OSError, ValueError) as error:
            raise ValueError(f"cannot reach a Dask scheduler at {scheduler} ({error})") from None
        try:
            if not client.scheduler_info().get("workers"):
                messages.say(f"the scheduler at {scheduler} has no workers yet; waiting for one")
            yield client.get_executor(pure=False)
        finally:
            with suppress(OSError):
                client.close(timeout=_CLOSING)
    finally:
        logging.disable(logging.NOTSET)
