"""A pytest plugin for NetworkX's own tests: it fails the run unless the backend did answer."""

import functools
from collections import Counter

import pytest

from _cutclust_networkx import get_info
from cutclust import _networkx as backend

NAMES = list(get_info()["functions"])
answered = Counter()


def counting(name, function):
    @functools.wraps(function)
    def counted(*args, **kwargs):
        result = function(*args, **kwargs)
        answered[name] += 1
        return result

    return counted


def pytest_sessionstart():
    for name in NAMES:
        setattr(backend, name, counting(name, getattr(backend, name)))


def pytest_sessionfinish(session):
    if not all(answered[name] for name in NAMES):
        session.exitstatus = pytest.ExitCode.TESTS_FAILED


def pytest_terminal_summary(terminalreporter):
    terminalreporter.section("calls that cutclust answered; none may be 0")
    for name in NAMES:
        terminalreporter.line(f"{answered[name]:>7,}  {name}")
