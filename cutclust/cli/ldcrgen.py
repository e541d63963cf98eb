"""The ``key=value`` syntax of Kluge's Java program, ldcrgen, and the names that it gives files."""

import itertools
import re
import time
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import Any

from cutclust.generator.model import DEFAULTS, LISTS
from cutclust.io.text.source import open_source

FILE_DEFAULTS = {"dir": ".", "output": "ldcr_graph_<date>_<time>", "binary": "true"}
_KEYS = (*DEFAULTS, "seed", *FILE_DEFAULTS)
_WORD = re.compile(r'(?:"[^"]*"|\[[^\]]*\]|\S)+')


def is_setting(word: str) -> bool:
    return "=" in word and not word.startswith("-")


def parse_value(key: str, text: str) -> Any:
    """The type only; the generator checks the range."""
    if key == "binary":
        if text.lower() not in ("true", "false"):
            raise ValueError(f"binary must be true or false, not {text!r}")
        return text.lower() == "true"
    if key in ("p_in_new", "dir", "output"):
        return text
    if key in LISTS:
        return [_number(key, part) for part in text.removeprefix("[").removesuffix("]").split(",")]
    return _number(key, text)


def _number(key: str, text: str) -> int | float:
    try:
        return int(text) if re.fullmatch(r"\s*[-+]?\d+\s*", text) else float(text)
    except ValueError:
        kind = "a list of numbers such as [1,2]" if key in LISTS else "a number"
        raise ValueError(f"{key} must be {kind}, but has {text!r}") from None


def parse_settings(words: Iterable[str]) -> dict[str, Any]:
    settings = {}
    for word in words:
        key, _, text = word.partition("=")
        if key not in _KEYS or not text:
            raise ValueError(f"expected KEY=VALUE with one of {', '.join(_KEYS)}; not {word!r}")
        if key in settings:
            raise ValueError(f"{key} is given twice")
        settings[key] = parse_value(key, text)
    return settings


def read_lines(path: Path) -> Iterator[tuple[int, list[str]]]:
    """The number and the words of each line that is neither empty nor a comment."""
    with open_source(path, None) as source:
        text = b"".join(source.chunks()).decode()
    for number, line in enumerate(text.split("\n"), 1):
        words = [word.replace('"', "") for word in _WORD.findall(line)]
        if words := list(itertools.takewhile(lambda word: not word.startswith("#"), words)):
            yield number, [word for word in words if word != "-g"]


def output_path(settings: dict[str, Any], line: int | None) -> Path | None:
    if not settings.get("binary", True):
        return None
    folder, ending = Path(settings.get("dir", ".")), f"_{line:04}.graphj" if line else ".graphj"
    if "output" in settings:
        return folder / f"{settings['output'].removesuffix('.graphj')}{ending}"
    return _dated(folder, "ldcr_graph", ending)


def log_path() -> Path:
    return _dated(Path(), "ldcr_generator_logfile", ".log")


def _dated(folder: Path, stem: str, ending: str) -> Path:
    """A free name, although several runs may start within a second."""
    stem += time.strftime("_%Y-%m-%d_%H-%M-%S")
    paths = (folder / f"{stem}{f'-{i}' if i > 1 else ''}{ending}" for i in itertools.count(1))
    return next(path for path in paths if not path.exists())
