"""``replay --follow``: each event as it arrives."""

import argparse
import math
import time
from fractions import Fraction

from cutclust import Change, SlidingWindow
from cutclust._exact.times import TICKS, time_at, to_ticks
from cutclust._utils.wording import counted
from cutclust.cli import inputs, messages
from cutclust.cli.playback import Playback
from cutclust.cli.stopping import Request
from cutclust.editing.window import feed, move_on
from cutclust.events.arrivals import Arrivals
from cutclust.io.chunks import tell_of_bad_lines
from cutclust.io.event_lines import EventLines, Mark
from cutclust.io.options import Options
from cutclust.io.text.feed import open_feed
from cutclust.saving import State, item, items

_REPORT_SECONDS = 1.0  # between two reports, unless --every says otherwise


class _EnoughError(Exception):
    """Ends the reading on request, when all that was read has been applied."""


class Follower:
    def __init__(
        self,
        playback: Playback,
        window: SlidingWindow[Change],
        options: argparse.Namespace,
        saved: State | None,
    ) -> None:
        self.playback, self.window, self.options = playback, window, options
        self.mark: Mark | None = None
        self.origin: int | None = None  # the time of the first event, in ticks
        self.span_end: int | None = None
        if saved and saved.get("mark") is not None:
            values = dict(zip(Mark._fields, items(saved, "mark", object, 5), strict=True))
            kinds = zip(Mark._fields, (bytes, int, str, str, str), strict=True)
            self.mark = Mark(*(item(values, key, kind) for key, kind in kinds))
            self.origin = item(saved, "origin", int)
        is_file = str(options.file) != "-" and options.file.is_file()
        self.lines = EventLines(Options(**inputs.reader_options(options)), self.mark, not is_file)
        self.tell = self._record if playback.is_recorded else None
        self.reported, self.report_time = playback.progress.events, -math.inf
        self.request = Request()

    def run(self) -> None:
        """Until the input ends, or `request` is made."""
        self.playback.print_headings()
        path, is_known = self.options.file, False
        try:
            with open_feed(path, self.lines.options.encoding, True, self._pause) as source:
                for arrivals in self.lines.read(source):
                    if not is_known:
                        inputs.say_read(self.options, self.lines.how)
                        is_known = True
                    self._take(arrivals)
        except _EnoughError:
            pass
        self._report(self.window.time)
        self._save()
        self.playback.check_the_end()
        self._say_dropped()

    def _record(self, ticks: int, change: Change) -> None:
        if change:
            self.playback.record(time_at(ticks), change)

    def _pause(self, is_idle: bool) -> None:
        """All that was read has been applied."""
        playback = self.playback
        if self.request.number:
            raise _EnoughError
        if self.options.every is None and time.monotonic() >= self.report_time + _REPORT_SECONDS:
            self._report(self.window.time)
        playback.flush()
        if playback.is_save_due():
            self._save()
        if is_idle:
            self.lines.check_patience()

    def _take(self, arrivals: Arrivals) -> None:
        playback, every, start = self.playback, self.options.every, 0
        if self.origin is None:
            self.origin = to_ticks(arrivals.times[0])
        while start < len(arrivals.times):
            count = playback.until_due(every if isinstance(every, int) else None)
            part = arrivals.part(start, start + count)
            if isinstance(every, Fraction):
                part = self._within_span(part, math.ceil(every * TICKS))
            began = time.perf_counter()
            feed(self.window, part, self.tell)
            self.mark = self.lines.mark_after(part)
            playback.count(len(part.times), began)
            start += len(part.times)
            if isinstance(every, int) and playback.progress.events % every == 0:
                self._report(self.window.time)
            if playback.is_save_due():
                self._save()

    def _within_span(self, part: Arrivals, span: int) -> Arrivals:
        """The events before the end of a span. If the first lies beyond it, report that span."""
        assert self.origin is not None
        first = to_ticks(part.times[0])
        if self.span_end is not None and first >= self.span_end:
            move_on(self.window, self.span_end - 1, self.tell)
            self._report(time_at(self.span_end))
        if self.span_end is None or first >= self.span_end:
            self.span_end = self.origin + ((first - self.origin) // span + 1) * span
        end = self.span_end
        beyond = (i for i, moment in enumerate(part.times) if to_ticks(moment) >= end)
        return part.part(0, next(beyond, None))

    def _report(self, moment: object) -> None:
        if self.playback.progress.events > self.reported:
            self.reported, self.report_time = self.playback.progress.events, time.monotonic()
            self.playback.report(moment)

    def _save(self) -> None:
        self.playback.save(self.window, mark=self.mark, origin=self.origin)

    def _say_dropped(self) -> None:
        tell_of_bad_lines(self.lines)
        for verb, count, what in [
            ("dropped", self.lines.n_loops, "self-loop"),
            ("dropped", self.window.n_late, "late event"),
            ("too little was there for", self.window.n_missing, "removal"),
        ]:
            if count:
                messages.say(f"note: {verb} {counted(count, what)}")
