"""Types of arguments, and the options that several commands share."""

import argparse
from collections.abc import Callable
from fractions import Fraction
from pathlib import Path
from typing import TypeVar

from cutclust._exact.alpha import is_auto, to_alpha
from cutclust._utils.extras import MissingExtraError, imported
from cutclust._utils.files import is_stream
from cutclust._utils.wording import printable
from cutclust.io.text.output import suffix_of
from cutclust.io.write import SUFFIXES

T = TypeVar("T")


def argument(parse: Callable[[str], T]) -> Callable[[str], T]:
    """An argparse type that shows the message of a ValueError."""

    def checked(text: str) -> T:
        try:
            return parse(text)
        except ValueError as error:
            raise argparse.ArgumentTypeError(printable(str(error))) from None

    return checked


@argument
def alpha_value(text: str) -> Fraction | str:
    return text if is_auto(text) else to_alpha(text)


@argument
def positive_count(text: str) -> int:
    if not text.isdecimal() or int(text) == 0:
        raise ValueError(f"expected a whole number above zero, not {text!r}")
    return int(text)


@argument
def result_path(text: str) -> Path:
    if suffix_of(text) not in SUFFIXES:
        raise ValueError(f"the name must end in {' or '.join(SUFFIXES)}, unlike {text!r}")
    if suffix_of(text) == ".parquet":
        try:
            imported("pyarrow", "a Parquet file")
        except MissingExtraError as error:
            raise ValueError(str(error)) from None
    return Path(text)


def add_output_option(parser: argparse.ArgumentParser, what: str) -> None:
    parser.add_argument(
        "-o", "--output", type=result_path, help=f"write {what} ({', '.join(SUFFIXES)})"
    )


def add_jobs_option(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--jobs", type=int, default=1, metavar="N", help="threads; -1 is one per core (default: 1)"
    )


def check_outputs(source: Path, *outputs: Path | None) -> None:
    """Refuse, before the work is done, what could not or should not be written."""
    taken = {source.resolve(): "the input"}
    for path in filter(None, outputs):
        if str(path) == "-" or is_stream(path):
            continue
        if not path.resolve().parent.is_dir():
            raise ValueError(f"cannot write {path}: its folder does not exist")
        if path.resolve() in taken:
            raise ValueError(f"will not write {path}: it is {taken[path.resolve()]}")
        taken[path.resolve()] = "another output"
