"""``replay --checkpoint``: the state of a replay on disk, in step with its file of changes.

A checkpoint is written whole, after the changes that it counts are on disk. Resuming cuts off
whatever came after it. Unless others read them as they come, the changes go to a side file, which
gets its real name when the run ends or is stopped.
"""

import hashlib
import os
import time
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import BinaryIO

from cutclust import Events, load
from cutclust._utils.files import is_stream
from cutclust.events import log_of
from cutclust.io.text.output import GrowingText
from cutclust.saving import Savable, State, item, savable

_LEAST_SECONDS = 2.0  # between two checkpoints
_WORK_PER_SAVE = 10  # so that saving takes at most a tenth of the time


class Checkpoint:
    def __init__(
        self, path: Path, every: int | None, settings: State, changes: Path | None, follows: bool
    ) -> None:
        """`settings` are the options, by flag, that a resumed run must share with the first."""
        self.path, self.every, self._follows = path, every, follows
        is_file = changes and str(changes) != "-" and not is_stream(changes)
        self.changes = changes.resolve() if changes and is_file else None
        self.settings = settings | {"--changes": bool(self.changes)}
        self.saved: State | None = self._read() if path.exists() else None
        self._file: BinaryIO | None = None
        self._hash, self._hashed = hashlib.sha256(), 0
        self._due_time = time.monotonic() + _LEAST_SECONDS
        self._last_count = item(self.saved, "events", int) if self.saved else 0

    def _read(self) -> State:
        saved = load(self.path)
        if not isinstance(saved, dict) or saved.get("kind") != "replay checkpoint":
            raise ValueError(f"{self.path} is no checkpoint of a replay; name another file")
        for flag, value in self.settings.items():
            if item(saved, "settings", dict).get(flag) != value:
                raise ValueError(
                    f"the checkpoint {self.path} is from a replay with another {flag}; "
                    "repeat that command, or remove the checkpoint to start again"
                )
        return saved

    @property
    def _side_file(self) -> Path:
        assert self.changes is not None
        return self.changes.with_name(self.changes.name + ".partial" * (not self._follows))

    @contextmanager
    def open_changes(self) -> Iterator[GrowingText]:
        """The file of changes, as far as the checkpoint had come."""
        assert self.changes is not None
        size = item(self.saved, "changes_size", int) if self.saved else 0
        if self.saved and size:
            found = self._side_file if self._side_file.exists() else self.changes
            if not found.exists() or self._digest(found, size) != self.saved.get("changes_hash"):
                raise ValueError(
                    f"{found} does not hold the changes up to the checkpoint {self.path}; "
                    "restore it, or remove the checkpoint to start again"
                )
            found.replace(self._side_file)
        # Format 1 knew no compression, whatever the name.
        self._is_plain = bool(size and self.saved and self.saved.get("is_plain", True))
        with self._side_file.open("ab") as self._file:
            self._file.truncate(size)
            with GrowingText(self._file, "" if self._is_plain else self.changes) as self._text:
                yield self._text
        self._side_file.replace(self.changes)

    def _digest(self, path: Path, size: int) -> str:
        """Of the first `size` bytes. Only those that are new since the last call are read."""
        with path.open("rb") as file:
            file.seek(self._hashed)
            while self._hashed < size and (block := file.read(min(size - self._hashed, 1 << 20))):
                self._hash.update(block)
                self._hashed += len(block)
        return self._hash.hexdigest()

    def is_due(self, n_events: int) -> bool:
        if self.every:
            return n_events // self.every > self._last_count // self.every
        return n_events > self._last_count and time.monotonic() >= self._due_time

    def write(self, live: Savable, progress: State, n_events: int) -> None:
        start = time.monotonic()
        state = {"kind": "replay checkpoint", "settings": self.settings, "live": live, **progress}
        if self._file is not None:
            self._text.seal()
            state["is_plain"] = self._is_plain
            os.fsync(self._file.fileno())
            size = os.fstat(self._file.fileno()).st_size
            state |= {"changes_size": size, "changes_hash": self._digest(self._side_file, size)}
        savable.write(self.path, state)
        now = time.monotonic()
        self._due_time = now + max(_LEAST_SECONDS, _WORK_PER_SAVE * (now - start))
        self._last_count = n_events


def fingerprint(events: Events) -> str:
    log = log_of(events)
    digest = hashlib.sha256(ascii((log.names.sequence, log.resolution)).encode())
    for column in log.rows.columns():
        digest.update(column.astype("<i8").tobytes())
    return digest.hexdigest()
