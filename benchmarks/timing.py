"""How everything is timed: the median of a few rounds, for the peers and for cutclust alike."""

import statistics
import time


def measure(benchmark, function, rounds=7, setup=None):
    """(seconds, result) through pytest-benchmark, which times one function per test."""
    result = benchmark.pedantic(function, setup=setup, rounds=rounds)
    return benchmark.stats.stats.median, result


def measure_other(function, rounds=7, budget=5.0):
    """(seconds, result) of what a test compares with. No round starts after `budget` seconds."""
    times = []
    while len(times) < rounds and sum(times) < budget:
        start = time.perf_counter()
        result = function()
        times.append(time.perf_counter() - start)
    return statistics.median(times), result


def remove_and_restore(live, edges):
    """Single calls from Python, each up to date when it returns."""
    for u, v, _ in edges:
        live.remove_edge(u, v)
    for u, v, weight in edges:
        live.add_edge(u, v, weight)
    return live


def edit_times(live, edges, new):
    """Seconds of each call, by kind of edit. The new edges stay."""
    kinds = {
        "deletion": (live.remove_edge, edges),
        "putting back": (live.add_edge, edges),
        "new edge": (live.add_edge, new),
    }
    return {kind: [seconds_of(edit, *row) for row in rows] for kind, (edit, rows) in kinds.items()}


def seconds_of(function, *arguments):
    start = time.perf_counter()
    function(*arguments)
    return time.perf_counter() - start


def mean_and_tail(times):
    tail = statistics.quantiles(times, n=100)[-1]
    return f"mean {duration(statistics.fmean(times))}, 99th percentile {duration(tail)}"


def versus(ours, theirs):
    return f"{duration(ours)} against {duration(theirs)}"


def duration(seconds):
    unit, factor = ("s", 1) if seconds >= 1 else ("ms", 1e3) if seconds >= 1e-3 else ("us", 1e6)
    return f"{seconds * factor:.3g} {unit}"
