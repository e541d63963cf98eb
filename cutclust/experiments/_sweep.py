"""`sweep`: many comparisons on an executor. Only the calling process writes."""

import dataclasses
import itertools
import os
import signal
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from concurrent.futures import (
    BrokenExecutor,
    CancelledError,
    Executor,
    Future,
    ProcessPoolExecutor,
    as_completed,
)
from pathlib import Path
from typing import Any, NamedTuple, TypeAlias

import numpy as np
from tqdm import tqdm

from cutclust._exact.alpha import Alpha
from cutclust._exact.times import Duration, to_duration
from cutclust._utils.files import PathLike
from cutclust.experiments._compare import (
    CHECKS,
    STRETCHES,
    Budget,
    Limits,
    Sample,
    compare,
    require_count,
    to_levels,
    to_limits,
)
from cutclust.experiments._ledger import Ledger, key_of
from cutclust.experiments._players import Factory, Methods, to_methods
from cutclust.experiments._results import SweepRow, one_line
from cutclust.generator import generate
from cutclust.generator.model import DEFAULTS, LISTS
from cutclust.io.read import read_events

Input: TypeAlias = PathLike | Mapping[str, Any]
_Record: TypeAlias = Callable[[list[SweepRow]], None]

_LONGEST_ERROR = 1000
LOST = "ConnectionError: the executor was lost or shut down before this task had ended"


class _Task(NamedTuple):
    blank: SweepRow  # says which task this is
    source: Path | dict[str, Any]  # a file, or the arguments of `generate`
    reading: dict[str, Any]
    alphas: tuple[Alpha, ...]
    method: str | Factory
    limits: Limits


def sweep(
    inputs: Input | Iterable[Input],
    alphas: Alpha | Iterable[Alpha | Iterable[Alpha]],
    *,
    methods: Methods | None = None,
    seeds: Iterable[int] = (0,),
    output: PathLike | None = None,
    executor: Executor | None = None,
    n_jobs: int | None = None,
    window: Duration | None = None,
    read_options: Mapping[str, Any] | None = None,
    sample: Sample = None,
    budget: Budget = None,
    stretches: int = STRETCHES,
    checks: int = CHECKS,
    progress: bool = False,
) -> tuple[SweepRow, ...]:
    """Run `compare` for every input, seed, α and method, and return the rows in that order.

    Each combination is one task. One that fails gives a row with its `error`. Nothing but the
    times, and what a `budget` makes depend on them, depends on the workers.

    Parameters
    ----------
    inputs : paths and mappings
        A path is a stream for `read_events`, which the workers read. A mapping holds arguments of
        `generate`; a list in place of a value stands for each of its members in turn.
    alphas : iterable
        Each member is one α, or a list of them that is kept as one hierarchy.
    methods, sample, budget, stretches, checks, progress
        As for `compare`. A method of your own must pickle.
    seeds : iterable of int
        For the generator. A file is run once.
    output : str or path, optional
        A CSV file, which gets each task's rows as it ends. The tasks that it already holds are
        skipped, unless they failed.
    executor : concurrent.futures.Executor, optional
        Such as ``distributed.Client(address).get_executor()``. It is left open. If it is lost on
        the way, each task that has not ended gets an error that says so.
    n_jobs : int, optional
        Without an executor, the number of local processes; by default one per processor.
    window, read_options : optional
        The window, and any other arguments, for `read_events`.

    Returns
    -------
    tuple of SweepRow

    Raises
    ------
    ValueError
        If an option is not valid, or `output` is not what a sweep wrote. No task has run then.

    Examples
    --------
    >>> settings = {"n": 20, "p_in": [0.5, 0.9], "t_max": 10}
    >>> rows = sweep(settings, ["1/2"], methods=["certificates"], n_jobs=1)
    >>> [(row.input, row.exact) for row in rows if row.kind == "all"]
    [('n=20 p_in=0.5 t_max=10', 1.0), ('n=20 p_in=0.9 t_max=10', 1.0)]
    """
    if n_jobs is not None:
        require_count("n_jobs", n_jobs, 1)
        if executor is not None:
            raise ValueError("n_jobs is for local processes; an executor has its own workers")
    chosen = to_methods(methods)
    limits = to_limits(chosen, sample, budget, stretches, checks)
    reading = dict(read_options or {})
    if window is not None:
        reading["window"] = to_duration(window, "window")
    if isinstance(alphas, str) or not isinstance(alphas, Iterable):
        alphas = [alphas]
    grid = itertools.product(_sources(inputs, list(seeds)), map(to_levels, alphas), chosen)
    tasks = {}
    for (name, source, seed), levels, label in grid:
        options = limits[label]._asdict() | (reading if isinstance(source, Path) else {})
        blank = SweepRow(
            input=name,
            seed=seed,
            alpha=" ".join(map(str, levels)),
            method=one_line(label),
            options=_words(options),
        )
        tasks[key_of(blank)] = _Task(blank, source, reading, levels, chosen[label], limits[label])
    if not tasks:
        raise ValueError("the sweep is empty: it needs an input, an alpha and a seed")

    ledger = Ledger(None if output is None else Path(output))
    for key in tasks.keys() & ledger.tasks.keys():
        if ledger.tasks[key][0].error:
            del ledger.tasks[key]
    ledger.rewrite()
    pending = [task for key, task in tasks.items() if key not in ledger.tasks]
    with tqdm(
        total=len(tasks),
        initial=len(tasks) - len(pending),
        unit=" tasks",
        disable=None if progress else True,
        leave=False,
    ) as bar:

        def record(rows: list[SweepRow]) -> None:
            ledger.add(rows)
            bar.update()

        if executor is None:
            _run_locally(pending, n_jobs or os.cpu_count() or 1, record)
        else:
            for task, error in _run_on(executor, pending, record):
                record(_failure(task, error))
    ledger.rewrite(tasks)
    return tuple(row for key in tasks for row in ledger.tasks[key])


def _sources(
    inputs: Input | Iterable[Input], seeds: list[int]
) -> Iterator[tuple[str, Path | dict[str, Any], int | None]]:
    for seed in seeds:
        require_count("a seed", seed, 0)
    for given in [inputs] if isinstance(inputs, str | os.PathLike | Mapping) else inputs:
        if isinstance(given, str | os.PathLike):
            yield one_line(os.fspath(given)), Path(given).absolute(), None
            continue
        if not isinstance(given, Mapping):
            raise TypeError(
                f"an input must be a path or the settings of the generator, not {given!r}; "
                "save Events to a file first"
            )
        for name in given.keys() - DEFAULTS.keys():
            raise ValueError(f"there is no setting {name!r}; there are {', '.join(DEFAULTS)}")
        for values in itertools.product(*(_choices(*setting) for setting in given.items())):
            settings = dict(zip(given, values, strict=True))
            for seed in map(int, seeds):
                yield _words(settings) or "defaults", settings | {"seed": seed}, seed


def _choices(name: str, value: Any) -> list[Any]:
    """Three of the generator's arguments are lists themselves."""
    if isinstance(value, str) or not np.iterable(value):
        return [value]
    values = [np.asarray(member).tolist() for member in value]
    return [values] if name in LISTS and not any(map(np.iterable, values)) else values


def _words(settings: Mapping[str, Any]) -> str:
    """The same text for the same settings, in whatever order, and for 1 as for 1.0."""
    pairs = sorted((name, value) for name, value in settings.items() if value is not None)
    words = (f"{name}={int(x) if isinstance(x, float) and x % 1 == 0 else x}" for name, x in pairs)
    return one_line(" ".join(words))


def _run(task: _Task) -> list[SweepRow]:
    label = task.blank.method
    try:
        if isinstance(task.source, Path):
            graph, events = None, read_events(task.source, **task.reading)
        else:
            stream = generate(**task.source)
            graph, events = stream.initial_graph, stream.events
        limits = task.limits._asdict()
        rows = compare(graph, events, task.alphas, methods={label: task.method}, **limits).rows
    except Exception as error:
        return _failure(task, error)
    return [dataclasses.replace(task.blank, **dataclasses.asdict(row)) for row in rows]


def _failure(task: _Task, error: BaseException) -> list[SweepRow]:
    text = one_line(f"{type(error).__name__}: {error}".removesuffix(": "))[:_LONGEST_ERROR]
    return [dataclasses.replace(task.blank, error=LOST if _is_loss(error) else text)]


def _is_loss(error: BaseException) -> bool:
    """Dask cancels what runs when its scheduler goes, and refuses more in a class of its own."""
    return isinstance(error, CancelledError) or type(error).__name__ == "ClosedClientError"


def _run_on(
    executor: Executor, tasks: Sequence[_Task], record: _Record
) -> list[tuple[_Task, BaseException]]:
    """Record each task as it ends. Returns, in order, those that a broken executor left undone."""
    futures: dict[Future[list[SweepRow]], int] = {}
    undone: dict[int, BaseException] = {}

    def fail(index: int, error: BaseException) -> None:
        if isinstance(error, BrokenExecutor):
            undone[index] = error
        else:
            record(_failure(tasks[index], error))

    try:
        for index, task in enumerate(tasks):
            try:
                futures[executor.submit(_run, task)] = index
            except Exception as error:
                fail(index, error)
        for future in as_completed(futures):
            try:
                rows = future.result()
            except Exception as error:
                fail(futures[future], error)
            else:
                record(rows)
    finally:
        for future in futures:
            future.cancel()
    return [(tasks[index], undone[index]) for index in sorted(undone)]


def _run_locally(tasks: Sequence[_Task], n_jobs: int, record: _Record) -> None:
    """A process that dies takes its pool along; the tasks it may have run are then tried alone."""
    while tasks:
        tasks = [task for task, _ in _run_in_pool(tasks, n_jobs, record)]
        for suspect in tasks[:n_jobs]:
            for task, error in _run_in_pool([suspect], 1, record):
                record(_failure(task, error))
        tasks = tasks[n_jobs:]


def _run_in_pool(
    tasks: Sequence[_Task], n_jobs: int, record: _Record
) -> list[tuple[_Task, BaseException]]:
    # On Ctrl-C the workers just end, without a traceback each.
    pool = ProcessPoolExecutor(
        min(n_jobs, len(tasks)), initializer=signal.signal, initargs=(signal.SIGINT, signal.SIG_DFL)
    )
    is_done = False
    try:
        undone, is_done = _run_on(pool, tasks, record), True
        return undone
    finally:
        pool.shutdown(wait=is_done, cancel_futures=True)
