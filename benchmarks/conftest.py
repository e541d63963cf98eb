"""Fixtures of the benchmarks, and the closing table of ratios beside their targets."""

import functools
import os
from pathlib import Path

import pytest

import cutclust as cc

DATA = Path(os.environ.get("CUTCLUST_DATA", Path(__file__).resolve().parents[2] / "shared/data"))
ROWS = []


@pytest.fixture(scope="session")
def data():
    if not (DATA / "static").is_dir():
        pytest.skip("the public data sets are absent; set CUTCLUST_DATA to their folder")
    return DATA


@pytest.fixture(scope="session")
def load(data):
    @functools.cache
    def load(name):
        (path,) = data.glob(f"*/{name}.[gt]*")
        return cc.read_graph(path)

    return load


@pytest.fixture(scope="session")
def networkit():
    module = pytest.importorskip("networkit", reason="NetworKit is missing: install .[bench]")
    module.setNumberOfThreads(1)
    return module


@pytest.fixture(scope="session")
def record():
    """Add a row to the closing table. A miss is shown there, and fails nothing."""

    def record(what, value, detail="", *, at_least=None, at_most=None):
        target = ""
        if at_least is not None:
            target = f">= {at_least:g} {'met' if value >= at_least else 'MISSED'}"
        if at_most is not None:
            target = f"<= {at_most:g} {'met' if value <= at_most else 'MISSED'}"
        ROWS.append((what, f"{value:,.0f}" if value >= 100 else f"{value:.3g}", target, detail))

    return record


def pytest_terminal_summary(terminalreporter):
    if ROWS:
        terminalreporter.section("ratios and targets")
        widths = [max(map(len, column)) for column in zip(*ROWS, strict=True)]
        for row in ROWS:
            terminalreporter.line("  ".join(map(str.ljust, row, widths)).rstrip())
