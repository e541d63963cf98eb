"""The command against a real scheduler and worker on the loopback address, which then fail."""

import csv
import json
import os
import socket
import subprocess
import sys
import time
from contextlib import ExitStack, contextmanager

import pytest

pytest.importorskip("distributed")

ENVIRONMENT = os.environ | {"DASK_DISTRIBUTED__COMM__TIMEOUTS__CONNECT": "3s"}
SWEEP = ["--generate", "n=150", "k=5", "p_in=0.4", "t_max=60", "--seeds", "12", "--alpha", "1/4"]


def wait_for(condition):
    deadline = time.monotonic() + 120
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.01)


@contextmanager
def running(*arguments, output=subprocess.DEVNULL):
    command = [sys.executable, "-m", *map(str, arguments)]
    with subprocess.Popen(command, stdout=output, stderr=output, text=True, env=ENVIRONMENT) as job:
        try:
            yield job
        finally:
            job.kill()


@contextmanager
def cluster(file):
    local = ["--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"]
    local += ["--scheduler-file", file]
    with ExitStack() as stack:
        scheduler = stack.enter_context(running("dask", "scheduler", "--port", 0, *local))
        stack.enter_context(running("dask", "worker", "--no-nanny", "--nthreads", 1, *local))
        wait_for(lambda: file.exists() and file.read_text().rstrip().endswith("}"))
        yield scheduler, json.loads(file.read_text())["address"]


def sweep(address, path):
    options = [*SWEEP, "--method", "flake", "--scheduler", address, "-o", path]
    return running("cutclust", "sweep", *options, output=subprocess.PIPE)


def finished(path):
    with path.open(newline="") as file:
        return [row for row in csv.DictReader(file) if row["kind"] == "all" and row["error"] == ""]


def test_a_scheduler_that_is_not_there(tmp_path):
    with socket.socket() as held:
        held.bind(("127.0.0.1", 0))  # and does not listen
        address = f"tcp://127.0.0.1:{held.getsockname()[1]}"
        with sweep(address, tmp_path / "rows.csv") as job:
            messages = job.communicate(timeout=120)[1]
    assert job.returncode == 2 and len(messages.splitlines()) == 1
    assert f"cannot reach a Dask scheduler at {address}" in messages


def test_a_scheduler_that_dies_costs_no_finished_task(tmp_path):
    path = tmp_path / "rows.csv"
    with cluster(tmp_path / "first.json") as (scheduler, address), sweep(address, path) as job:
        wait_for(lambda: path.exists() and finished(path))
        scheduler.kill()
        messages = job.communicate(timeout=120)[1]
    kept = finished(path)
    assert job.returncode == 1 and 0 < len(kept) < 12 and "Traceback" not in messages
    assert f"{address} was lost, with {12 - len(kept)} task" in messages

    with cluster(tmp_path / "second.json") as (_, address), sweep(address, path) as job:
        assert job.communicate(timeout=120)[0].endswith(", 0 failed\n")
    rows = finished(path)
    assert [row["seed"] for row in rows] == list(map(str, range(12)))
    assert all(row in rows for row in kept)  # with their times, so they were not run again
