"""Sweeps: the same rows on any workers, and none lost or doubled whatever happens on the way."""

import csv
import dataclasses
import os
import signal
import sys
import time
from concurrent.futures import ThreadPoolExecutor
from functools import partial

import pytest
import sweep_methods
from reference import ROOT

import cutclust as cc
from cutclust.cli import main
from cutclust.experiments import compare, sweep

SETTINGS = {"n": 16, "p_in": 0.7, "p_out": [0.01, 0.05], "t_max": 10}
GRID = {"inputs": SETTINGS, "alphas": ["1/2", [1, "1/3"]], "seeds": [0, 1], "checks": 1}
METHODS = ["certificates", "hartmann"]


def timeless(rows):
    return [dataclasses.replace(row, seconds=None) for row in rows]


def read(path):
    with path.open(newline="", encoding="utf-8") as file:
        return list(csv.DictReader(file))


def assert_holds_exactly(path, rows):
    found = [(r["input"], r["alpha"], r["seed"], r["method"], r["kind"]) for r in read(path)]
    assert found == [(r.input, r.alpha, str(r.seed), r.method, r.kind) for r in rows]
    assert len(set(found)) == len(found)


@pytest.fixture
def thread():
    with ThreadPoolExecutor(1) as executor:
        yield executor


@pytest.fixture(scope="module")
def cluster():
    """Two worker processes, on the loopback interface only."""
    distributed = pytest.importorskip("distributed")
    with (
        distributed.LocalCluster(
            host="127.0.0.1",
            n_workers=2,
            threads_per_worker=1,
            dashboard_address=None,
            scheduler_kwargs={"dashboard": False, "dashboard_address": "127.0.0.1:0"},
            worker_dashboard_address=None,
        ) as local,
        distributed.Client(local, set_as_default=False) as client,
    ):
        yield client


def test_the_rows_are_those_of_compare_on_any_number_of_workers(thread, tmp_path):
    rows = sweep(**GRID, methods=METHODS, executor=thread)
    assert sum(row.kind == "all" for row in rows) == 16
    for n_jobs in (1, 3):
        path = tmp_path / f"{n_jobs}.csv"
        assert timeless(sweep(**GRID, methods=METHODS, n_jobs=n_jobs, output=path)) == timeless(
            rows
        )
        assert_holds_exactly(path, rows)
    stream = cc.generate(**SETTINGS | {"p_out": 0.05}, seed=1)
    last = compare(stream.initial_graph, stream.events, [1, "1/3"], methods="hartmann", checks=1)
    (expected,) = timeless(last.rows[-1:])
    assert dataclasses.asdict(timeless(rows)[-1]) == dataclasses.asdict(expected) | {
        "input": "n=16 p_in=0.7 p_out=0.05 t_max=10",
        "alpha": "1 1/3",
        "seed": 1,
        "options": "checks=1 stretches=10",
        "error": "",
    }


def test_a_rerun_does_only_what_is_missing_or_failed(thread, tmp_path):
    path = tmp_path / "rows.csv"
    methods = {"-mine": partial(sweep_methods.counting, tmp_path)}

    def run(**options):
        rows = sweep(**GRID | options, methods=methods, executor=thread, output=path)
        starts = [file.unlink() for file in tmp_path.glob("start-*")]
        return rows, len(starts)

    (tmp_path / "broken").touch()
    rows, n_starts = run()
    assert n_starts == 8
    assert [row.error for row in rows if row.error] == ["RuntimeError: =out of\\norder"] * 4
    assert sum(bool(row["error"]) for row in read(path)) == 4
    (tmp_path / "broken").unlink()
    rows, n_starts = run()
    assert n_starts == 4 and not any(row.error for row in rows)
    assert run() == (rows, 0)
    assert len(read(path)) == len(rows)
    more, n_starts = run(seeds=[1, 2])
    assert n_starts == 4 and len(read(path)) == len({*rows, *more})
    assert run(checks=2)[1] == 8


def test_a_file_that_was_cut_anywhere_is_completed(thread, tmp_path):
    path = tmp_path / "rows.csv"
    options = {"inputs": SETTINGS, "alphas": 1, "methods": "flake", "checks": 0}
    rows = sweep(**options, executor=thread, output=path)
    content = path.read_bytes()
    for size in [0, *range(content.index(b"\n") + 1, len(content), 97), len(content) - 1]:
        path.write_bytes(content[:size])
        assert timeless(sweep(**options, executor=thread, output=path)) == timeless(rows)
        assert_holds_exactly(path, rows)


def test_rows_are_written_as_they_finish_and_outlast_ctrl_c(thread, tmp_path):
    path = tmp_path / "rows.csv"

    def interrupting(graph, alphas):
        if alphas[0] == 2:
            wait_for(lambda: read(path))
            raise KeyboardInterrupt
        return cc.DynamicHierarchy(graph, alphas)

    with pytest.raises(KeyboardInterrupt):
        sweep({"n": 8}, [1, 2], methods={"m": interrupting}, executor=thread, output=path)
    assert (read(path)[-1]["alpha"], read(path)[-1]["kind"]) == ("1", "all")


def test_another_file_is_left_alone(write):
    path = write("vertex,cluster\na,0\n", "labels.csv")
    with pytest.raises(ValueError, match="not what a sweep wrote"):
        sweep(SETTINGS, 1, output=path)
    assert path.read_text() == "vertex,cluster\na,0\n"


def test_a_task_that_kills_its_process_fails_alone():
    methods = {"dying": sweep_methods.dying}
    rows = sweep({"n": 8, "t_max": 5}, [3, 1, 2, 4, 5], methods=methods, n_jobs=2)
    errors = {row.alpha: row.error.partition(":")[0] for row in rows if row.kind == "all"}
    assert errors == {"3": "", "1": "BrokenProcessPool", "2": "", "4": "", "5": ""}


def test_files_lists_of_sizes_and_failures(thread, write):
    inputs = [
        write("a b 1\nb c 2\na c 9\n"),
        write("a b c d e f\n\0", "bad.txt"),
        {"cl_sizes": [3, 4], "t_max": 2},
        {"cl_sizes": [[3, 4], [5, 5]], "t_max": 2},
        {"p_in": 7},
    ]
    options = {"window": 5, "read_options": {"columns": "source,target,time"}}
    rows = sweep(inputs, 1, methods="flake", executor=thread, **options)
    totals = [row for row in rows if row.kind == "all"]
    assert (totals[0].edits, totals[0].seed) == (5, None)
    assert [row.input for row in totals[2:4]] == [f"cl_sizes={x} t_max=2" for x in ([3, 4], [5, 5])]
    kinds = [row.error.partition(":")[0] for row in totals]
    assert kinds == ["", "FileFormatError", "", "", "ValueError"]


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"inputs": {"size": 3}}, "no setting 'size'"),
        ({"inputs": []}, "empty"),
        ({"seeds": [-1]}, "seed"),
        ({"n_jobs": 0}, "n_jobs"),
        ({"methods": ["nope"]}, "must be one of"),
    ],
)
def test_bad_input_is_refused_before_any_task(options, words):
    with pytest.raises(ValueError, match=words):
        sweep(**GRID | options)


def wait_for(condition):
    deadline = time.monotonic() + 60
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.01)


def test_the_command_locally_and_on_a_cluster(cluster, tmp_path, capsys):
    arguments = ["sweep", str(ROOT / "examples" / "messages.txt"), "--window", "1d"]
    arguments += "--generate p_in=0.6,0.9 cl_sizes=5:6 t_max=9 --seeds 2 --alpha 1:1/2".split()  # noqa: SIM905
    arguments += ["--method", "doll-advanced", "--sample", "20", "--checks", "1"]
    tables = []
    for i, where in enumerate([["-j", "2"], ["--scheduler", cluster.scheduler.address]]):
        assert main([*arguments, *where, "-o", str(tmp_path / f"{i}.csv")]) == 0
        assert capsys.readouterr().out.startswith("5 tasks in ")
        tables.append([row | {"seconds": ""} for row in read(tmp_path / f"{i}.csv")])
    assert tables[0] == tables[1]
    assert {row["exact"] for row in tables[0] if row["kind"] == "all"} == {"1.0"}


def test_communities(tmp_path):
    settings = ["--generate", "n=40", "k=4", "p_in=0.8", "t_max=20", "--alpha", "auto,1/64"]
    assert main(["sweep", *settings, "--method", "communities", "-o", f"{tmp_path}/rows.csv"]) == 0
    totals = [row for row in read(tmp_path / "rows.csv") if row["kind"] == "all"]
    assert [(row["alpha"], row["exact"]) for row in totals] == [("auto", "1.0"), ("1/64", "1.0")]
    assert all(float(row["ari_truth"]) > 0.8 for row in totals)


def test_the_command_reports_what_failed(tmp_path, capsys, monkeypatch):
    arguments = ["sweep", "--alpha", "1", "--method", "flake", "-o", str(tmp_path / "rows.csv")]
    assert main([*arguments, str(tmp_path / "missing.txt")]) == 1
    assert "FileNotFoundError" in capsys.readouterr().err
    assert main([*arguments, "--generate", "p_in=7", "--seeds", "2", "--checks", "3"]) == 1
    assert "flake on p_in=7 at alpha = 1, seed = 1 (checks=3 " in capsys.readouterr().err
    assert main(arguments) == 2
    monkeypatch.setitem(sys.modules, "distributed", None)
    assert main([*arguments, "--generate", "n=9", "--scheduler", "unused"]) == 2
    assert "cutclust[dask]" in capsys.readouterr().err


@pytest.mark.skipif(os.name == "nt", reason="needs SIGKILL and symbolic links")
def test_a_dask_worker_that_is_killed_part_way_costs_no_row(cluster, thread, tmp_path):
    path, victim = tmp_path / "rows.csv", tmp_path / "victim"
    workers = set(cluster.run(os.getpid).values())

    def kill():
        wait_for(lambda: victim.is_symlink() and read(path))
        pid, n_rows = int(os.readlink(victim)), len(read(path))
        assert pid in workers
        os.kill(pid, signal.SIGKILL)
        return n_rows

    killing = thread.submit(kill)
    methods = {"m": partial(sweep_methods.hanging_once, tmp_path)}
    rows = sweep(**GRID, methods=methods, executor=cluster.get_executor(pure=False), output=path)
    assert 0 < killing.result() < len(rows)
    assert timeless(rows) == timeless(sweep(**GRID, methods=methods, executor=thread))
    assert sum(row.kind == "all" and not row.error for row in rows) == 8
    assert_holds_exactly(path, rows)
