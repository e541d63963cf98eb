"""``communities``, ``replay --communities`` and what leads to them."""

import csv
import json

import networkx as nx
import pytest
from reference import ROOT

import cutclust as cc
from cutclust.cli import playback

MESSAGES = ROOT / "examples" / "messages.txt"
REPLAY = ["replay", MESSAGES, "--communities", "--window", "7d"]


@pytest.fixture
def classes(write):
    graph = nx.planted_partition_graph(4, 25, 0.5, 0.05, seed=0)
    return write("".join(f"={u} ={v}\n" for u, v in graph.edges))


def test_communities_with_every_output(run, classes, tmp_path):
    found = cc.cut_communities(cc.read_graph(classes))
    rows = list(zip(found.names, found.labels.tolist(), found.is_core.tolist(), strict=True))
    for suffix in ("csv", "json", "graphml"):
        status, out, err = run("communities", classes, "-o", tmp_path / f"out.{suffix}")
        assert (status, "note" in err) == (0, False)
        assert f"alpha       {found.alpha} (chosen)\ncommunities 4\nsizes       25 25 25 25" in out
    assert list(csv.reader((tmp_path / "out.csv").read_text().splitlines())) == [
        ["vertex", "cluster", "core"],
        *([f"'{name}", str(label), str(int(core))] for name, label, core in rows),
    ]
    saved = json.loads((tmp_path / "out.json").read_text())
    assert [tuple(vertex.values()) for vertex in saved["vertices"]] == rows
    nodes = nx.read_graphml(tmp_path / "out.graphml").nodes(data=True)
    assert [(name, data["cluster"], data["core"]) for name, data in nodes] == rows
    assert run("communities", classes, "--plot", tmp_path / "out.svg")[0] == 0
    assert "100 vertices in 4 communities" in (tmp_path / "out.svg").read_text()


def test_a_listed_level_can_be_taken(run, classes):
    rows = [line.split() for line in run("communities", classes, "--levels")[1].splitlines()[-9:]]
    assert int(rows[0][2]) >= int(rows[4][2]) == 4 > int(rows[-1][2])
    for resolution, alpha, count, *_ in rows:
        out = run("communities", classes, "--resolution", resolution, "--alpha", alpha)[1]
        assert f"communities {count}\n" in out


def test_notes(run, write, classes):
    assert "no core of 4" in run("communities", classes, "--alpha", "1")[2]
    assert "no triangles" in run("communities", write("0 1\n1 2\n2 3\n3 0\n", "ring.txt"))[2]
    assert "cutclust communities" in run("cluster", classes)[2]
    assert "communities" not in run("cluster", ROOT / "examples/teams.txt")[2]


def test_a_hierarchy_within_a_size(run, tmp_path):
    teams = ROOT / "examples/teams.txt"
    out = run("hierarchy", teams, "--max-size", "25", "-o", tmp_path / "out.json")[1]
    expected = cc.cut_hierarchy(cc.read_graph(teams)).coarsest(25)
    assert f"at most 25 vertices each: {expected.n_clusters} clusters" in out
    vertices = json.loads((tmp_path / "out.json").read_text())["vertices"]
    assert [vertex["cluster"] for vertex in vertices] == expected.labels.tolist()


def test_a_replay_checks_writes_and_resumes(run, tmp_path, monkeypatch):
    def command(name):
        files = ["--changes", tmp_path / f"{name}.jsonl", "-o", tmp_path / f"{name}.csv"]
        return [*REPLAY, "--min-core", "3", "--check", "500", *files]

    status, out, err = run(*command("whole"), "--plot", tmp_path / "replay.png")
    assert (status, "chose alpha" in err) == (0, True)
    assert "8 checks against a fresh run: all equal" in out
    assert (tmp_path / "whole.csv").read_text().startswith("vertex,cluster,core")

    resumable = [*command("parts"), "--checkpoint", tmp_path / "state", "--checkpoint-every", "25"]
    calls, write_change = iter(range(40)), playback.write_change

    def interrupt(*arguments):
        if next(calls, None) is None:
            raise KeyboardInterrupt
        write_change(*arguments)

    with monkeypatch.context() as patch:
        patch.setattr(playback, "write_change", interrupt)
        assert run(*resumable)[0] == 130
    assert "another --resolution" in run(*resumable, "--resolution", "2")[2]
    assert "resuming" in run(*resumable)[2]
    whole, parts = (
        [
            record | {"moved": sorted(map(str, record["moved"]))}
            for record in map(json.loads, (tmp_path / f"{name}.jsonl").read_text().splitlines())
        ]
        for name in ("whole", "parts")
    )
    assert whole == parts
    assert (tmp_path / "whole.csv").read_text() == (tmp_path / "parts.csv").read_text()


def test_a_check_notices_a_difference(run, monkeypatch):
    monkeypatch.setattr(playback, "afresh", lambda graph, _: cc.cut_communities(graph, 2))
    status, _, err = run(*REPLAY, "--check", "500")
    assert (status, "differs from a fresh run" in err) == (1, True)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ([*REPLAY, "--alpha", "1", "--alpha", "2"], "one --alpha"),
        ([*REPLAY, "--method", "flake"], "no --method"),
        ([*REPLAY, "--resolution", "0"], "resolution must be"),
        (["replay", MESSAGES, "--min-core", "3"], "need --communities"),
        (["communities", MESSAGES, "--min-core", "0"], "above zero"),
    ],
)
def test_refused_options(run, arguments, message):
    status, _, err = run(*arguments)
    assert (status, message in err) == (2, True)
