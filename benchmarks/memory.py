"""The memory of this process, on Linux; and a way to measure it for a function in a fresh one."""

import ctypes
import multiprocessing
import re
import sys
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

import pytest

needs_proc = pytest.mark.skipif(sys.platform != "linux", reason="memory is read from /proc")


def _status(key):
    return 1024 * int(re.search(rf"{key}:\s+(\d+)", Path("/proc/self/status").read_text())[1])


def resident():
    return _status("VmRSS")


def peak():
    return _status("VmHWM")


def reset_peak():
    """Freed memory first goes back to the system, or the next step would get it for nothing."""
    getattr(ctypes.CDLL(None), "malloc_trim", int)(0)
    Path("/proc/self/clear_refs").write_text("5")


def in_fresh_process(function, *arguments):
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
        return pool.submit(function, *arguments).result()
