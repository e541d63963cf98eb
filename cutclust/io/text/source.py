"""A file as a stream of clean text: opening, decompression and decoding in one place."""

import bz2
import codecs
import gzip
import io
import itertools
import lzma
import os
import re
import sys
import zlib
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import cached_property
from typing import IO, Any, TypeAlias, TypeGuard

from cutclust._utils.files import PathLike
from cutclust._utils.warn import warn
from cutclust.io.text._fields import unify_line_ends

Input: TypeAlias = PathLike | IO[Any]

BLOCK = 1 << 18  # bytes at a time, so that a block's fields stay in the cache
_HEAD = 1 << 18
_PEEK = 1 << 12
_FREE_EXPANSION = 8 << 20
_MAX_EXPANSION = 250  # real graphs compress by 3 to 50

_COMPRESSIONS: dict[bytes, Callable[[Any], Any]] = {
    rb"\x1f\x8b": lambda file: gzip.GzipFile(fileobj=file, mode="rb"),
    rb"BZh[1-9](1AY&SY|\x17rE8P\x90)": bz2.BZ2File,
    rb"\xfd7zXZ\x00": lzma.LZMAFile,
}
_MARKED_ENCODINGS = {
    rb"\xff\xfe\0\0|\0\0\xfe\xff": "utf-32",
    rb"\xff\xfe|\xfe\xff": "utf-16",
    rb"\xef\xbb\xbf": "utf-8-sig",
}
_UNMARKED_ENCODINGS = {rb"([\t\r\n -~]\0){3}": "utf-16-le", rb"(\0[\t\r\n -~]){3}": "utf-16-be"}
_XML_ENCODING = re.compile(rb"""<\?xml[^>]{0,99}encoding\s*=\s*["']([-\w]{1,40})["']""")


class FileFormatError(ValueError):
    """A file that cannot be read as asked. The message names the file and, if it can, the line."""


@contextmanager
def open_source(path: Input, encoding: str | None) -> Iterator["Source"]:
    """A path, ``"-"`` for standard input, or an open file, which stays open."""
    if is_path(path):
        with open(path, "rb") as file:
            yield Source(file, os.fsdecode(path), encoding)
    else:
        yield Source(*already_open(path), encoding)


def is_path(path: Input) -> TypeGuard[PathLike]:
    return isinstance(path, str | os.PathLike) and os.fspath(path) != "-"


def already_open(given: Input) -> tuple[IO[Any], str]:
    """The file and the name of an input that is no path."""
    if isinstance(given, str | os.PathLike):
        if sys.stdin is None:
            raise ValueError("standard input is closed")
        return getattr(sys.stdin, "buffer", sys.stdin), "standard input"
    if not hasattr(given, "read"):
        raise TypeError(f"expected a path or an open file, not {type(given).__name__}")
    return given, str(getattr(given, "name", "the file"))


class _Rewound(io.RawIOBase):
    """A file whose start can be looked at, though it may be a pipe. It counts what is read."""

    def __init__(self, file: IO[Any], least: int) -> None:
        self.file, self.n_bytes = file, 0
        self.is_text = isinstance(file.read(0), str)
        self.pending = b""
        while len(self.pending) < least and (more := self._more(_PEEK)):
            self.pending += more

    def _more(self, size: int) -> bytes:
        data = self.file.read(size)
        return data.encode(errors="surrogatepass") if self.is_text else data  # type: ignore[no-any-return]

    def read(self, size: int = -1, /) -> bytes:
        data = self.pending or self._more(size)
        data, self.pending = data[:size], data[size:]
        self.n_bytes += len(data)
        return data


class Source:
    """A file that is read once, from start to end. `head` and `sample` show how it starts.

    One that `is_live` never waits for more than a few bytes, so its head may be very short.
    """

    def __init__(
        self, file: IO[Any], name: str, encoding: str | None, is_live: bool = False
    ) -> None:
        self.name = name
        self.suffix = os.path.splitext(re.sub(r"\.(gz|bz2|xz)$", "", name.lower()))[1]
        self._file = _Rewound(file, 4 if is_live else 16)
        self.encoding = "utf-8" if self._file.is_text else encoding
        self._stream: Any = None  # decompresses
        for magic, decompressor in _COMPRESSIONS.items():
            if re.match(magic, self._file.pending):
                self._stream = decompressor(self._file)
        self._n_bytes = 0
        self.head = b""
        least = 4 if is_live else _HEAD
        while len(self.head) < least and (more := self._read(_HEAD - len(self.head))):
            self.head += more
        self.is_short = len(self.head) < least  # then the head is all of it

    def error(self, problem: str, line: Any = None) -> FileFormatError:
        return FileFormatError(f"{self._place(line)}: {problem}")

    def warn(self, problem: str, line: Any = None) -> None:
        warn(f"{self._place(line)}: {problem}")

    def on_line(self, line: int) -> str:
        return f" on line {line} of {self.name}"

    def _place(self, line: Any) -> str:
        return self.name if line is None else f"{self.name}, line {line}"

    def check_expansion(self, size: int) -> None:
        """Refuse if what was read so far unpacks to an absurd `size`."""
        if size > _FREE_EXPANSION + _MAX_EXPANSION * self._file.n_bytes:
            raise self.error(
                f"it expands to more than {_MAX_EXPANSION} times its size, which is the limit; "
                "if you trust it, decompress it first"
            )

    def _read(self, size: int) -> bytes:
        if self._stream is None:
            return self._file.read(size)
        try:
            data: bytes = self._stream.read1(size)
        except (OSError, EOFError, zlib.error, lzma.LZMAError) as error:
            raise self.error(f"the compressed data is damaged ({error})") from None
        except MemoryError:
            raise MemoryError(f"{self.name}: not enough memory to decompress it") from None
        self._n_bytes += len(data)
        self.check_expansion(self._n_bytes)
        return data

    def _blocks(self) -> Iterator[bytes]:
        for start in range(0, len(self.head), BLOCK):
            yield self.head[start : start + BLOCK]
        if not self.is_short:
            yield from iter(lambda: self._read(BLOCK), b"")

    def read_bytes(self) -> bytes:
        """All of it, decompressed."""
        whole = io.BytesIO()
        whole.writelines(self._blocks())
        return whole.getvalue()

    @cached_property
    def sample(self) -> bytes:
        """The head as clean text. Its last line may be cut short, unless `is_short`."""
        return b"".join(self._clean(iter([self.head]), self.is_short))

    def chunks(self) -> Iterator[bytes]:
        """All of it as UTF-8 with one newline at the end of a line, cut between characters."""
        return self._clean(self._blocks(), True)

    def _clean(self, blocks: Iterator[bytes], is_whole: bool) -> Iterator[bytes]:
        encoding = self.text_encoding()
        decoder = codecs.getincrementaldecoder(encoding)()
        line, after_return, held = 1, False, b""
        for block in itertools.chain(blocks, [b""] if is_whole else []):
            data = block
            if encoding != "utf-8" or decoder.getstate()[0] or not data.isascii():
                try:
                    data = decoder.decode(block, not block).encode()
                except UnicodeError as error:
                    raise self.error(
                        f"this is not {encoding} text; name its encoding, as in encoding='cp1252'",
                        line + block.count(b"\n", 0, getattr(error, "start", 0)),
                    ) from None
            if not data:
                continue
            if b"\0" in data:
                raise self.error("this is not text, nor a known binary format")
            text, n_lines = unify_line_ends(data.removeprefix(b"\n" * after_return))
            line, after_return = line + n_lines, data.endswith(b"\r")
            # Old Windows tools end a file with this mark, so it counts only if more follows.
            text, held = held + text.removesuffix(b"\x1a"), b"\x1a" * text.endswith(b"\x1a")
            yield text

    def text_encoding(self) -> str:
        for pattern, encoding in _MARKED_ENCODINGS.items():
            if re.match(pattern, self.head):
                return encoding
        declared = _XML_ENCODING.match(self.head)
        name = self.encoding
        if not name and declared and not declared[1].lower().startswith((b"utf-16", b"utf-32")):
            name = declared[1].decode()
        guesses = (e for start, e in _UNMARKED_ENCODINGS.items() if re.match(start, self.head))
        name = name or next(guesses, "utf-8")
        try:
            "a".encode(name)  # which also fails for codecs that are not for text
        except (LookupError, ValueError):
            raise self.error(f"unknown encoding {name!r}") from None
        return codecs.lookup(name).name


def excerpt(text: str) -> str:
    """Some of a file's text, quoted for a message."""
    return repr(text if len(text) <= 60 else text[:57] + "...")
