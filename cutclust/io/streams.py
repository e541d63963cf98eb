"""Generated streams in files: which format a file has, and which its name asks for."""

import os
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, contextmanager
from typing import IO, TypeAlias

from cutclust._utils.files import PathLike
from cutclust.generator.journal import Journal
from cutclust.io.formats import event_stream, graphj
from cutclust.io.text.output import suffix_of, text_file
from cutclust.io.text.source import Input, open_source

Write: TypeAlias = Callable[[Journal], None]  # takes consecutive journals
Writer: TypeAlias = Callable[[IO[bytes]], AbstractContextManager[Write]]


def read_journal(path: Input) -> Journal:
    with open_source(path, None) as source:
        data = source.read_bytes()
    if event_stream.looks_like(data):
        return event_stream.read_journal(data, source.name)
    if graphj.looks_like(data) or source.suffix == ".graphj":
        return graphj.read_journal(data, source.name)
    raise source.error("this is neither GraphJ nor a text event stream")


def stream_file(path: PathLike, t_max: int) -> AbstractContextManager[Write]:
    """Refuses at once what could not be written; the file is opened on entry."""
    if suffix_of(path) == ".graphj":
        graphj.require_fit(t_max)
        return _opened(path, graphj.writer)
    if suffix_of(path) not in ("", ".txt", ".events"):
        raise ValueError(
            "the name must end in .graphj for GraphJ, or in .txt or .events for text, "
            f"unlike {os.fspath(path)!r}"
        )
    return _opened(path, event_stream.writer)


def label_file(path: PathLike) -> AbstractContextManager[Write]:
    return _opened(path, event_stream.label_writer)


@contextmanager
def _opened(path: PathLike, writer: Writer) -> Iterator[Write]:
    with text_file(path) as file, writer(file.buffer) as write:
        yield write
