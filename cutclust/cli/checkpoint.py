"""``replay --checkpoint``: the state of a replay on disk, in step with its file of changes.

The changes go to a side file, which gets its real name at the end. A checkpoint is written whole,
after the changes that it counts are on disk. Resuming cuts off whatever came after it.
"""

import hashlib
import os
import time
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import TextIO

from cutclust import Events, load
from cutclust.events import log_of
from cutclust.saving import Savable, State, item, savable

_LEAST_SECONDS = 2.0  # between two checkpoints
_WORK_PER_SAVE = 10  # so that saving takes at most a tenth of the time


class Checkpoint:
    def __init__(
        self, path: Path, every: int | None, events: Events, settings: State, changes: Path | None
    ) -> None:
        """`settings` are the options, by flag, that a resumed run must share with the first."""
        if changes and changes.exists() and not changes.is_file():
            raise ValueError(f"with --checkpoint, --changes must be a plain file, unlike {changes}")
        self.path, self.every, self.changes = path, every, changes and changes.resolve()
        self.settings = {"FILE or --window": _fingerprint(events), "--changes": bool(changes)}
        self.settings |= settings
        self.saved: State | None = self._read() if path.exists() else None
        self._file: TextIO | None = None
        self._hash, self._hashed = hashlib.sha256(), 0
        self._due_time, self._last_count = time.monotonic() + _LEAST_SECONDS, 0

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
        return self.changes.with_name(self.changes.name + ".partial")

    @contextmanager
    def open_changes(self) -> Iterator[TextIO]:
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
        with self._side_file.open("a", encoding="utf-8", newline="") as self._file:
            self._file.truncate(size)
            yield self._file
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
        return time.monotonic() >= self._due_time

    def write(self, live: Savable, progress: State, n_events: int) -> None:
        start = time.monotonic()
        state = {"kind": "replay checkpoint", "settings": self.settings, "live": live, **progress}
        if self._file is not None:
            self._file.flush()
            os.fsync(self._file.fileno())
            size = os.fstat(self._file.fileno()).st_size
            state |= {"changes_size": size, "changes_hash": self._digest(self._side_file, size)}
        savable.write(self.path, state)
        now = time.monotonic()
        self._due_time = now + max(_LEAST_SECONDS, _WORK_PER_SAVE * (now - start))
        self._last_count = n_events


def _fingerprint(events: Events) -> str:
    log = log_of(events)
    digest = hashlib.sha256(ascii((log.names.sequence, log.resolution)).encode())
    for column in log.rows.columns():
        digest.update(column.astype("<i8").tobytes())
    return digest.hexdigest()
