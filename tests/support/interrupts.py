"""Ctrl-C at a moment when compiled code is at work."""

import signal
from contextlib import contextmanager
from pathlib import Path

import pytest


@contextmanager
def interrupted():
    """Expect a KeyboardInterrupt, raised when one compiled call looks for signals a second time.

    Python code would have moved on between two ticks of the timer, so only a kernel is hit.
    """
    last = None

    def press(number, frame):
        nonlocal last
        if last == (frame, frame.f_lasti):
            signal.setitimer(signal.ITIMER_REAL, 0)
            raise KeyboardInterrupt
        last = frame, frame.f_lasti

    former = signal.signal(signal.SIGALRM, press)
    try:
        signal.setitimer(signal.ITIMER_REAL, 0.002, 0.002)
        with pytest.raises(KeyboardInterrupt) as caught:
            yield
    finally:
        signal.setitimer(signal.ITIMER_REAL, 0)
        signal.signal(signal.SIGALRM, former)
    assert Path(caught.traceback[-2].path).suffix in (".pyx", ".pxd")
