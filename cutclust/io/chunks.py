"""`iter_events`: a stream of any length, piece by piece."""

import itertools
import os
from collections.abc import Iterable, Iterator, Sequence
from typing import Any

from cutclust._exact.scalars import whole_number
from cutclust._exact.times import Duration
from cutclust._utils.warn import warn
from cutclust._utils.wording import counted
from cutclust.events import Events
from cutclust.events.arrivals import Arrivals
from cutclust.events.log import Missing
from cutclust.io.event_lines import EventLines
from cutclust.io.options import Options
from cutclust.io.text.feed import open_feed
from cutclust.io.text.source import Input, open_source


def iter_events(
    source: Input | Iterable[Sequence[Any]],
    *,
    size: int = 10_000,
    follow: bool = False,
    **options: Any,
) -> Iterator[Events]:
    """Yield a stream as `Events` chunks, for `SlidingWindow.apply`, without holding all of it.

    Parameters
    ----------
    source : path, open file or iterable of rows
        A file holds lines of events, as for `read_events`. A row is ``(u, v, time)`` or
        ``(u, v, weight, time)``.
    size : int
        The most events in a chunk. A file's chunk ends earlier when no more has arrived. Rows are
        collected until the chunk is full, so give 1 for a source that makes you wait.
    follow : bool
        At the end of a plain file, wait for it to grow, and never stop.
    **options
        For a file, those of `read_events`, except `window` and `missing`.

    Yields
    ------
    Events
        Each is sorted by time within itself. In a file, a name is an integer if it is written as
        one.

    Raises
    ------
    FileFormatError
        At a bad line, once the events above it have been yielded.

    Examples
    --------
    >>> rows = [("a", "b", 1), ("b", "c", 2), ("c", "a", 5)]
    >>> [len(chunk) for chunk in iter_events(rows, size=2)]
    [2, 1]
    """
    size = whole_number(size, "size", 1)
    if isinstance(source, str | os.PathLike) or hasattr(source, "read"):
        return _from_file(source, size, follow, EventLines(Options(**options)))  # type: ignore[arg-type]
    for name in [*options, *["follow"] * follow]:
        raise TypeError(f"{name}= applies to files, not to rows")
    if hasattr(source, "columns"):
        raise TypeError("a table is in memory already; read it with read_events")
    return _from_rows(iter(source), size)


def _from_file(path: Input, size: int, follow: bool, lines: EventLines) -> Iterator[Events]:
    def pause(is_idle: bool) -> None:
        if is_idle:
            lines.check_patience()

    with open_feed(path, lines.options.encoding, follow, pause) as source:
        for arrivals in lines.read(source):
            for start in range(0, len(arrivals.times), size):
                part = arrivals.part(start, start + size)
                yield events_from(part)
    tell_of_bad_lines(lines)


def events_from(
    arrivals: Arrivals, window: Duration | None = None, missing: Missing = "error"
) -> Events:
    return Events(
        arrivals.sources,
        arrivals.targets,
        weights=arrivals.amounts,
        times=arrivals.times,
        kinds=arrivals.kind_names(),
        window=window,
        missing=missing,
    )


def read_good_lines(
    path: Input, options: Options, window: Duration | None, missing: Missing
) -> tuple[Events, str]:
    """A whole file but for its bad lines, and a few words on how it was read."""
    lines = EventLines(options)
    with open_source(path, options.encoding) as source:
        whole = Arrivals([], [], [], [], [], [], source.on_line)
        for part in lines.read(source):
            for column, more in zip(whole[:6], part[:6], strict=True):
                column += more
    tell_of_bad_lines(lines)
    if any(isinstance(name, str) for name in itertools.chain(whole.sources, whole.targets)):
        sources, targets = (list(map(str, ends)) for ends in whole[1:3])
        whole = whole._replace(sources=sources, targets=targets)
    return events_from(whole, window, missing), lines.how + dropped_loops(lines.n_loops)


def dropped_loops(count: int) -> str:
    return f", without {counted(count, 'self-loop')}" if count else ""


def tell_of_bad_lines(lines: EventLines) -> None:
    if lines.n_bad:
        warn(f"skipped {counted(lines.n_bad, 'bad line')}; the first: {lines.first_bad}")


def _from_rows(rows: Iterator[Sequence[Any]], size: int) -> Iterator[Events]:
    count = 0
    while chunk := list(itertools.islice(rows, size)):
        for number, row in enumerate(chunk, count):
            if isinstance(row, str | bytes | dict) or not 3 <= len(row) <= 4:
                raise ValueError(
                    f"row {number} is {row!r}, but must be (u, v, time) or (u, v, weight, time)"
                )
        sources, targets, times = ([row[i] for row in chunk] for i in (0, 1, -1))
        weights = [row[2] if len(row) == 4 else 1 for row in chunk]
        count += len(chunk)
        yield Events(sources, targets, weights=weights, times=times)
