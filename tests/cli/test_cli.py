import contextlib
import csv
import json
import os
import subprocess
import sys

import pytest
from oracle import TRIANGLES
from reference import ROOT

import cutclust as cc
from cutclust.cli import playback

MESSAGES = ROOT / "examples" / "messages.txt"


@pytest.fixture
def triangles(write):
    return write("".join(f"{u} {v}\n" for u, v in TRIANGLES))


def read_csv(path):
    with path.open(newline="", encoding="utf-8") as file:
        return list(csv.reader(file))


def test_cluster(run, triangles, tmp_path):
    status, out, err = run("cluster", triangles, "--alpha", "1/2", "-o", tmp_path / "out.csv")
    assert status == 0
    assert "clusters    2 (0 singletons)" in out
    assert err.strip().endswith("with the columns source, target")
    rows = [[str(v), str(v // 3)] for v in range(6)]
    assert read_csv(tmp_path / "out.csv") == [["vertex", "cluster"], *rows]


def test_the_default_alpha_is_chosen_and_printed(run, triangles, tmp_path):
    _, out, _ = run("cluster", triangles, "-o", tmp_path / "out.json")
    assert "alpha       1/2 (chosen" in out
    vertices = [{"vertex": v, "cluster": v // 3} for v in range(6)]
    assert json.loads((tmp_path / "out.json").read_text()) == {"alpha": "1/2", "vertices": vertices}


def test_trivial_results_say_so(run, triangles, write):
    assert "only singletons; try a lower alpha" in run("cluster", triangles, "--alpha", 5)[2]
    assert "one cluster; try a higher alpha" in run("cluster", triangles, "--alpha", 0)[2]
    assert "try a lower alpha" in run("replay", MESSAGES, "--alpha", 1000)[2]
    for command in ("cluster", "hierarchy"):
        assert "every level is trivial" in run(command, write("1 2\n2 3\n3 1\n", "k3.txt"))[2]
        assert run(command, write("", "empty.txt"))[0] == 0


def test_names_stay_text(run, write, tmp_path):
    path = write('=1+1,\x1b[2Jx,5\n\x1b[2Jx,"@a,b",5\n')
    _, out, err = run("cluster", path, "--alpha", 1, "-o", tmp_path / "out.csv")
    assert r"\x1b[2Jx" in out
    assert "\x1b" not in out + err
    names = [row[0] for row in read_csv(tmp_path / "out.csv")[1:]]
    assert names == ["'=1+1", "\x1b[2Jx", "'@a,b"]
    assert "\x1b" not in run("cluster", tmp_path / "\x1b[2J")[2]


def test_hierarchy(run, triangles, tmp_path):
    status, out, _ = run("hierarchy", triangles, "-o", tmp_path / "tree.json")
    assert (status, out.splitlines()[0]) == (0, "6 vertices, 7 edges, 3 levels")
    tree = json.loads((tmp_path / "tree.json").read_text())
    clusters = {cluster["id"]: cluster for cluster in tree["clusters"]}
    node, chain = tree["vertices"][4]["cluster"], []
    while node is not None:
        chain.append([clusters[node][key] for key in ("size", "alpha_low", "alpha_high")])
        node = clusters[node]["parent"]
    assert chain == [[1, "1", None], [3, "1/3", "1"], [6, "0", "1/3"]]
    run("hierarchy", triangles, "--alpha", 2, "--alpha", 0.5, "-o", tmp_path / "labels.csv")
    rows = read_csv(tmp_path / "labels.csv")
    assert (rows[0], rows[5]) == (["vertex", "alpha=2", "alpha=1/2"], ["4", "4", "1"])


@pytest.mark.parametrize("every", ["900", "3d", "5h"])
def test_replay_reports_the_true_state(run, every):
    status, out, _ = run("replay", MESSAGES, "--window", "2d", "--alpha", 1, "--every", every)
    *rows, last = [line.split() for line in out.splitlines()[1:]]
    assert status == 0
    assert " ".join(last).endswith("flows per event")
    assert rows[-1][0] == "4000"
    lines = [line.split() for line in MESSAGES.read_text().splitlines()[1:]]
    for count, time, *state in [list(map(int, row)) for row in rows]:
        # A span ends just before its time; a count ends with its event.
        now = time if every.isdigit() or count == 4000 else time - 1
        held = [(u, v) for u, v, t in lines[:count] if int(t) > now - 2 * 86400]
        graph = cc.Graph.from_edges(held, symmetrize="sum")
        assert state == [graph.n_vertices, graph.n_edges, cc.cut_clustering(graph, 1).n_clusters]


def test_the_written_changes_rebuild_the_result(run, tmp_path):
    log, final = tmp_path / "changes.jsonl", tmp_path / "final.json"
    options = ["--window", "3d", "--check", 700, "--changes", log, "-o", final]
    status, out, err = run("replay", MESSAGES, *options)
    assert status == 0
    assert "6 checks against a fresh run: all equal" in out
    assert "chose alpha" in err
    ids = {}
    for line in log.read_text().splitlines():
        for move in json.loads(line)["moved"]:
            assert ids.pop(move["vertex"], None) == move["from"]
            if move["to"] is not None:
                ids[move["vertex"]] = move["to"]
    labels = {row["vertex"]: row["cluster"] for row in json.loads(final.read_text())["vertices"]}
    assert cc.Partition(ids.values(), names=ids) == cc.Partition(labels.values(), names=labels)


def test_a_failed_check_exits_non_zero(run, monkeypatch):
    monkeypatch.setattr(playback, "cut_clustering", lambda graph, _: cc.cut_clustering(graph, 1000))
    status, _, err = run("replay", MESSAGES, "--alpha", 1, "--check", 100)
    assert status == 1
    assert "after 100 events the clustering at alpha = 1 differs" in err


@pytest.mark.parametrize(
    ("content", "arguments", "message"),
    [
        ("1 2\n", "cluster --alpha -1", "alpha must be"),
        ("1 2\n", "cluster --alpha many", "alpha must be"),
        ("1 2\n3\n", "cluster", "line 2"),
        ("1 2 -1\n", "hierarchy", "negative"),
        (f"1 2 {2**61}\n", "cluster", "divide them"),
        ("1 2 3 4 5\n", "cluster", "--columns time,source,target"),
        ("1 2\n", "cluster -o out.xlsx", ".csv or .json"),
        ("1 2\n", "cluster -o absent/out.csv", "folder does not exist"),
        ("1 2\n", "cluster -o input.csv", "it is the input"),
        ("1 2\n", "cluster --encoding klingon", "unknown encoding"),
        ("1 2 3\n", "replay --window soon", "window must be"),
        ("1 2 3\n", "replay --every 0", "number of events"),
        ("1 2 3\n", "replay --check 0", "above zero"),
        ("1 2 3\n", "replay --alpha 1 --alpha 1.0", "given twice"),
        ("1 2 1 5\n1 2 -2 6\n", "replay --alpha 1 --changes log", "more weight"),
        ("", "replay", "alpha cannot be chosen"),
    ],
)
def test_bad_input(run, write, monkeypatch, tmp_path, content, arguments, message):
    monkeypatch.chdir(tmp_path)
    status, _, err = run(*arguments.split(), write(content, "input.csv"))
    assert status == 2
    assert message in err
    assert os.listdir(tmp_path) == ["input.csv"]


@pytest.mark.skipif(os.name != "posix", reason="needs a pseudo-terminal")
def test_the_progress_bar_shows_on_a_terminal_only():
    import pty
    import termios

    command = [sys.executable, "-m", "cutclust", "replay", MESSAGES, "--alpha", "1"]
    assert b"%|" not in subprocess.run(command, capture_output=True, check=True).stderr
    reader, writer = pty.openpty()
    termios.tcsetwinsize(writer, (24, 80))
    with subprocess.Popen(command, stdout=subprocess.DEVNULL, stderr=writer):
        os.close(writer)
        shown = b""
        with open(reader, "rb", buffering=0) as terminal, contextlib.suppress(OSError):
            while chunk := terminal.read(4096):
                shown += chunk
    assert b"%|" in shown
