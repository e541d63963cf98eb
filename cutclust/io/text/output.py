"""Text files for writing, plain or compressed, and names that are safe in them."""

import bz2
import gzip
import io
import lzma
import os
from collections.abc import Callable, Hashable, Iterator
from contextlib import contextmanager
from functools import partial
from typing import Any, BinaryIO, Self, TextIO

from cutclust._utils.files import PathLike, whole_binary_file, whole_file

_COMPRESSORS: dict[str, Callable[[Any], Any]] = {
    ".gz": lambda file: gzip.GzipFile("", "wb", 6, file, mtime=0),
    ".bz2": partial(bz2.BZ2File, mode="wb"),
    ".xz": partial(lzma.LZMAFile, mode="wb"),
}


def suffix_of(path: PathLike) -> str:
    """Before that of a compression."""
    stem, suffix = os.path.splitext(os.fspath(path).lower())
    return os.path.splitext(stem)[1] if suffix in _COMPRESSORS else suffix


@contextmanager
def text_file(path: PathLike) -> Iterator[TextIO]:
    """`whole_file`, compressed if its name says so."""
    compressor = _COMPRESSORS.get(os.path.splitext(path)[1].lower())
    if compressor is None:
        with whole_file(path) as file:
            yield file
    else:
        with (
            whole_binary_file(path) as binary,
            io.TextIOWrapper(compressor(binary), encoding="utf-8", newline="") as file,
        ):
            yield file


class GrowingText:
    """Text that others read while it is written, compressed if `name` says so."""

    def __init__(self, file: BinaryIO, name: PathLike) -> None:
        self._file = file
        self._compressor = _COMPRESSORS.get(os.path.splitext(name)[1].lower())
        self._stream: Any = None

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *error: object) -> None:
        self.seal()

    def write(self, text: str) -> None:
        if self._stream is None:
            self._stream = self._compressor(self._file) if self._compressor else self._file
        self._stream.write(text.encode())

    def flush(self) -> None:
        """Of the compressions only gzip hands on all that it has."""
        if self._stream is not None:
            self._stream.flush()
            self._file.flush()

    def seal(self) -> None:
        """Leave a whole file. Compressed streams may follow one another, so writing can go on."""
        if self._stream is not None and self._compressor:
            self._stream.close()
        self._stream = None
        self._file.flush()


def cell(name: Hashable) -> str:
    """A name for a spreadsheet: an apostrophe keeps it from being run as a formula."""
    text = str(name)
    if not isinstance(name, int | float) and text.lstrip().startswith(("=", "+", "-", "@", "'")):
        return "'" + text
    return text
