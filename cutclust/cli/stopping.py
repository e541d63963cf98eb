"""Ctrl-C and SIGTERM, which mean the same to a command."""

import signal
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import NoReturn


class Stopped(KeyboardInterrupt):
    def __init__(self, number: int) -> None:
        self.status = 128 + number


def _stop(number: int, frame: object = None) -> NoReturn:
    raise Stopped(number)


@contextmanager
def handled(handler: Callable[[int, object], None] = _stop) -> Iterator[None]:
    """By default, either signal raises `Stopped`. One that is ignored stays so."""
    numbers = [n for n in (signal.SIGINT, signal.SIGTERM) if signal.getsignal(n) != signal.SIG_IGN]
    is_main = threading.current_thread() is threading.main_thread()
    former = {number: signal.signal(number, handler) for number in numbers if is_main}
    try:
        yield
    finally:
        for number, before in former.items():
            signal.signal(number, signal.SIG_DFL if before is None else before)


class Request:
    """A handler that lets the work reach a clean point. A second signal does not wait."""

    def __init__(self) -> None:
        self.number = 0

    def __call__(self, number: int, frame: object) -> None:
        if self.number:
            _stop(number)
        self.number = number

    def raise_if_made(self) -> None:
        if self.number:
            _stop(self.number)
