"""A pipe or a growing file, read as far as it has come."""

import io
import os
import select
import stat
import sys
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any

from cutclust.io.text.source import FileFormatError, Input, Source, already_open, is_path

Pause = Callable[[bool], object]  # runs before each read, and is told whether the input is idle

_MOST = 1 << 16  # bytes at a time
_PATIENCE = 0.05  # seconds between two pauses of an idle input
_FIRST_NAP = 0.0002  # seconds at the end of a file; they double up to a fifth of the patience
_COMPRESSED = (".gz", ".bz2", ".xz", ".zip")


class _Feed(io.RawIOBase):
    """`read` gives what is there, and waits only if that is nothing."""

    def __init__(self, descriptor: int, growing: str | None, pause: Pause) -> None:
        self.descriptor, self.growing, self.pause = descriptor, growing, pause
        self.can_select = os.name == "posix"

    def read(self, size: int = -1, /) -> bytes:
        nap = _FIRST_NAP
        self.pause(False)
        while size:
            if not self.can_select or select.select([self.descriptor], [], [], _PATIENCE)[0]:
                data = os.read(self.descriptor, min(size, _MOST))
                if data or self.growing is None:
                    return data
                self._check_file(self.growing)
                time.sleep(nap := min(2 * nap, _PATIENCE / 5))
            self.pause(True)
        return b""

    def _check_file(self, path: str) -> None:
        own = os.fstat(self.descriptor)
        position = os.lseek(self.descriptor, 0, os.SEEK_CUR)
        is_replaced = os.path.exists(path) and not os.path.samestat(own, os.stat(path))
        if own.st_size < position or (is_replaced and own.st_size == position):
            raise FileFormatError(
                f"{path} was cut short or replaced while it was followed; "
                "to follow a log that is rotated, pipe it through 'tail -F'"
            )


class _Eager(io.RawIOBase):
    """An open file of the caller's, which may have a buffer of its own."""

    def __init__(self, file: Any) -> None:
        self.file = file

    def read(self, size: int = -1, /) -> Any:
        if hasattr(self.file, "read1"):
            return self.file.read1(size)
        is_slow = isinstance(self.file, io.TextIOBase) and not self.file.seekable()
        return self.file.readline(size) if is_slow else self.file.read(size)


@contextmanager
def open_feed(path: Input, encoding: str | None, follows: bool, pause: Pause) -> Iterator[Source]:
    """As `open_source`. A plain file that it `follows` has no end, unless it is compressed."""
    feed: Any
    if is_path(path):
        name = os.fsdecode(path)
        # Opening a FIFO would wait for its writer, with no pause.
        flags = os.O_NONBLOCK * (sys.platform == "linux") if os.name == "posix" else 0
        with open(path, "rb", 0, opener=lambda file, given: os.open(file, given | flags)) as file:
            grows = follows and stat.S_ISREG(os.fstat(file.fileno()).st_mode)
            growing = name if grows and not name.lower().endswith(_COMPRESSED) else None
            feed = _Feed(file.fileno(), growing, pause)
            yield Source(feed, name, encoding, True)
        return
    given, name = already_open(path)
    is_own = follows and sys.stdin is sys.__stdin__ and name == "standard input"
    feed = _Feed(given.fileno(), None, pause) if is_own else _Eager(given)
    yield Source(feed, name, encoding, True)
