"""``replay --follow`` at the end of a real pipe, and small batches."""

import gzip
import os
import select
import subprocess
import sys
import time

import numpy as np
import pytest
from graphs import sample_edges
from timing import duration, measure, measure_other, versus

import cutclust as cc

REPLAY = [sys.executable, "-m", "cutclust", "replay"]
# A child's own peak, which the memory of the process that starts it does not enter.
WITH_PEAK = (
    "import re, sys; from cutclust.cli import main; status = main(sys.argv[1:]); "
    "print(re.search(r'VmHWM:\\s+(\\d+)', open('/proc/self/status').read())[1]); sys.exit(status)"
)


def drifting(n_events):
    """Groups of ten names, each active for a while and then never again."""
    random = np.random.default_rng(0)
    times = np.arange(n_events)
    groups = times // 100 + random.integers(200, size=n_events)
    tails = random.integers(10, size=n_events)
    heads = (tails + random.integers(1, 10, size=n_events)) % 10
    columns = (10 * groups + tails, 10 * groups + heads, times)
    return "".join(map("u{} u{} {}\n".format, *(each.tolist() for each in columns))).encode()


@pytest.mark.skipif(sys.platform != "linux", reason="reads /proc")
def test_memory_of_a_follower(record):
    command = [sys.executable, "-c", WITH_PEAK, "replay", "-", "--follow", "--alpha", "1"]
    short, long = (
        int(subprocess.check_output([*command, "--window", "20000"], input=drifting(n)).split()[-1])
        for n in (300_000, 3_000_000)
    )
    what = "peak memory of a follower over 3 million events, in times that over 300,000"
    record(what, long / short, f"{long / 1024:.0f} MB and {short / 1024:.0f} MB", at_most=1.2)


@pytest.mark.parametrize("changes", [False, True])
@pytest.mark.parametrize("name", ["drifting", "sx-mathoverflow"])
def test_events_through_a_pipe(benchmark, record, request, tmp_path, name, changes):
    """Whole processes, each with its start and its reading."""
    path, window = tmp_path / "events.txt", "20000" if name == "drifting" else "30d"
    path.write_bytes(drifting(10**6) if name == "drifting" else in_order(request, name))

    def run(output, *source, **how):
        options = ["--alpha", "1", "--window", window, "-o", tmp_path / output]
        options += ["--changes", os.devnull] * changes
        subprocess.run([*REPLAY, *source, *options], check=True, capture_output=True, **how)
        return (tmp_path / output).read_bytes()

    text = path.read_bytes()
    piped, found = measure(benchmark, lambda: run("a.csv", "-", "--follow", input=text), 1)
    whole, expected = measure_other(lambda: run("b.csv", path), 1)
    assert found == expected
    what = f"events per second through a pipe, in times the whole file's: {name}"
    record(what + ", with changes" * changes, whole / piped, versus(piped, whole), at_least=0.7)


def in_order(request, name):
    path = request.getfixturevalue("data") / f"temporal/{name}.txt.gz"
    lines = gzip.decompress(path.read_bytes()).splitlines(keepends=True)
    return b"".join(sorted(lines, key=lambda line: int(line.split()[2])))


def test_latency(record, request):
    """One line at a time. A run in this process says how many changes each line must bring."""
    lines = in_order(request, "CollegeMsg").splitlines(keepends=True)[:20_000]
    window, waits = cc.SlidingWindow(cc.DynamicClustering(None, "1/2"), "72h"), []
    rows = [map(int, line.split()) for line in lines]
    counts = [sum(bool(c) for _, c in window.add_edge(u, v, time=t)) for u, v, t in rows]
    command = [*REPLAY, "-", "--follow", "--alpha", "1/2", "--window", "72h", "--changes", "-"]
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "stderr": subprocess.DEVNULL}
    with subprocess.Popen(command, bufsize=0, **pipes) as process:
        for line, count in zip(lines, counts, strict=True):
            start = time.perf_counter()
            process.stdin.write(line)
            if not count:
                time.sleep(0.0003)
                continue
            while count:
                assert select.select([process.stdout], [], [], 30)[0]
                count -= process.stdout.read(1 << 16).count(b"\n")
            waits.append(time.perf_counter() - start)
        process.stdin.close()
        assert process.stdout.read() == b""
    what = "from a line to the last of its changes, 99th percentile in ms: CollegeMsg"
    detail = f"median {duration(np.median(waits[1:]))}"
    record(what, 1e3 * np.percentile(waits[1:], 99), detail, at_most=1)


@pytest.mark.parametrize("weight", [1, 1 / 3])
@pytest.mark.parametrize("form", ["rows", "events"])
def test_a_batch_of_two_rows(benchmark, record, load, form, weight):
    graph = load("planted")
    live, edges = cc.DynamicClustering(graph, "1/4"), sample_edges(graph, 2000)
    rows = [(u, v, sign * weight) for sign in (1, -1) for u, v, _ in edges]
    batches = [rows[i : i + 2] for i in range(0, len(rows), 2)]
    if form == "events":
        sources, targets, weights = zip(*rows, strict=True)
        events = cc.Events(sources, targets, weights=weights)
        batches = [part for _, part in events.spans(count=2)]

    def singly():
        for u, v, change in rows:
            live.add_edge(u, v, change) if change > 0 else live.remove_edge(u, v, -change)

    together, _ = measure(benchmark, lambda: [live.apply(batch) for batch in batches], 5)
    apart, _ = measure_other(singly, 5)
    assert live.clustering() == cc.cut_clustering(graph, "1/4")
    what = f"apply of two {form}, in times two single edits: weight {weight:.2g}"
    record(what, together / apart, versus(together, apart), at_most=3)
