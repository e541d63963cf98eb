"""Files that appear under their name only once they are written to the end."""

import io
import os
import re
import secrets
import shutil
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import BinaryIO, TextIO, TypeAlias

PathLike: TypeAlias = str | os.PathLike[str]


def _descriptor(path: Path) -> int | None:
    """That of this process which a path such as /dev/stdout stands for."""
    named = {"/dev/stdout": 1, "/dev/stderr": 2}
    match = re.fullmatch(r"/(dev|proc/self)/fd/(\d{1,9})", path.as_posix())
    return int(match[2]) if match else named.get(path.as_posix())


def is_stream(path: Path) -> bool:
    """Whether this is a pipe, a device or an open descriptor, none of which can be replaced."""
    return _descriptor(path) is not None or (path.exists() and not path.is_file())


def open_in_place(path: Path) -> BinaryIO:
    """For writing. A descriptor goes on from where it is, as the shell's ``>>`` expects."""
    if (descriptor := _descriptor(path)) is None:
        return path.open("wb")
    for stream in filter(None, (sys.stdout, sys.stderr)):
        stream.flush()
    return open(os.dup(descriptor), "wb")


@contextmanager
def whole_binary_file(path: PathLike) -> Iterator[BinaryIO]:
    path = Path(path)
    if is_stream(path):
        with open_in_place(path) as file:
            yield file
        return
    target = path.resolve()
    partial = target.with_name(f".{secrets.token_hex(8)}.partial")
    try:
        with partial.open("xb") as file:
            if target.exists():
                shutil.copymode(target, partial)
            yield file
            file.flush()
            os.fsync(file.fileno())
        os.replace(partial, target)
    except OSError as error:
        if error.filename == str(partial):
            error.filename = str(path)
        raise
    finally:
        partial.unlink(missing_ok=True)


@contextmanager
def whole_file(path: PathLike) -> Iterator[TextIO]:
    """The same for UTF-8 text."""
    with whole_binary_file(path) as binary:
        file = io.TextIOWrapper(binary, encoding="utf-8", newline="")
        try:
            yield file
        finally:
            file.detach()
