"""Fixtures of the benchmarks, the closing table of ratios beside their targets, and the figure."""

import functools

import pytest
from graphs import DATA, FAMILIES, generated

import cutclust as cc

NO_DATA = (
    "the public data sets are absent. They are from the 10th DIMACS Implementation Challenge, "
    "Walshaw's Graph Partitioning Archive and SNAP; docs/performance.md says how to lay them out"
)
ROWS = []


def pytest_addoption(parser):
    parser.addoption("--figure", metavar="FILE", help="draw the main ratios into this picture")


@pytest.fixture(scope="session")
def data():
    if not (DATA / "static").is_dir():
        pytest.skip(NO_DATA)
    return DATA


@pytest.fixture(scope="session")
def load():
    """A public graph by name, or a generated one of 50,000 edges."""

    @functools.cache
    def load(name):
        if name in FAMILIES:
            return generated(name, 50_000)[0]
        return cc.read_graph(next(DATA.glob(f"*/{name}.[gte][rxd]*"), None) or pytest.skip(NO_DATA))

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
        ROWS.append((what, value, target, detail))

    return record


def pytest_terminal_summary(terminalreporter, config):
    if not ROWS:
        return
    terminalreporter.section("ratios and targets")
    rows = [(what, f"{x:,.0f}" if x >= 100 else f"{x:.3g}", *rest) for what, x, *rest in ROWS]
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    for row in rows:
        terminalreporter.line("  ".join(map(str.ljust, row, widths)).rstrip())
    if path := config.getoption("figure"):
        from figure import draw

        draw({what: value for what, value, *_ in ROWS}, path)
