"""What a release leaves with its users: pickles, a checkpoint of a replay, and its interface.

With a release installed, ``python tests/support/release_samples.py COMMIT`` writes them to
``tests/saved/COMMIT/``. They then stay as they are.
"""

import contextlib
import dataclasses
import io
import json
import os
import pickle
import sys
from unittest import mock

import interface
import saved_samples
from matplotlib.figure import Figure
from reference import ROOT
from saved_samples import EDGES, FOLDER, A, D, F, ordered

import cutclust as cc
from cutclust.cli import main
from cutclust.sklearn import CutClustering, CutCommunities, Paris

POINTS = [[0], [1], [2], [10], [11], [12]]
STREAM = cc.Events("abcdab", "bcaded", weights=[2, 2, 2, 1, 3, 1], times=range(6), window=4)


def raised(call, *arguments):
    try:
        call(*arguments)
    except Exception as error:
        return error
    raise AssertionError(f"{call} raised nothing")


def history():
    live = cc.DynamicClustering(None, 1)
    record = cc.plot.History(live)
    for time, (u, v) in enumerate(["ab", "cd", "bc"]):
        record.record(time, live.add_edge(u, v, 2))
    return live, record


def samples():
    """An object of every public class, and of each kind that only a public call returns."""
    graph = cc.Graph.from_edges(EDGES)
    clustering = cc.cut_clustering(graph, 1)
    change = cc.DynamicHierarchy(graph, [2, 1]).add_edge(A, D, 9)
    cluster = cc.cut_hierarchy(graph).persistent_clusters()[0]
    ordered(cluster)  # fills the caches of its forest, which a pickle then holds too
    comparison = cc.experiments.compare(None, STREAM, 1, methods=["certificates"])
    settings = {"n": 10, "t_max": 3}
    return saved_samples.samples() | {
        "Change": change,
        "LevelChange": change[1],
        "TreeChange": cc.DynamicCutTree(graph).add_edge(A, F),
        "Cluster": cluster,
        "Stats": clustering.stats,
        "Verification": cc.verify(graph, clustering),
        "Guarantee": cc.metrics.guarantee(graph, clustering),
        "ClusterOperation": saved_samples.samples()["Stream"].cluster_operations[0],
        "UnknownVertexError": raised(clustering.cluster_of, "nobody"),
        "FileFormatError": raised(cc.read_graph, io.StringIO("a b -1\n")),
        "UnboundedFlowError": raised(cc.maximum_flow, [[0, float("inf")], [0, 0]], 0, 1),
        "TrivialClusteringWarning": cc.TrivialClusteringWarning("every level is trivial"),
        "CutClustering": CutClustering(alpha=0.1, n_neighbors=2).fit(POINTS),
        "CutCommunities": CutCommunities(min_core=3, n_neighbors=2).fit(POINTS),
        "Paris": Paris(2, n_neighbors=3).fit(POINTS),
        "Comparison": comparison,
        "Row": comparison.rows[0],
        "SweepRow": cc.experiments.sweep(settings, [1], methods=["flake"], n_jobs=1)[0],
        "from_scratch": cc.experiments.from_scratch(cc.cut_clustering),
        "History": history(),
        "references": dict(interface.public_objects()),
    }


def content(x):
    """As `saved_samples.content`: what a user sees of an object who goes on using it."""
    match x:
        case Exception():
            return [base.__name__ for base in type(x).__mro__], str(x)
        case cc.Change():
            return [content(level) for level in x]
        case cc.LevelChange():
            return x.alpha, *(ordered(y.items()) for y in (x.moved, x.merged, x.split)), x[2:4]
        case cc.Cluster():
            return ordered(x.members), x.alpha_range, x.levels, ordered(x.parent)
        case cc.experiments.Comparison():
            return x.table(), x.row("certificates").exact
        case cc.experiments.Row() | cc.Stats() | cc.Verification():
            return dataclasses.astuple(x)
        case CutClustering() | CutCommunities() | Paris():
            fitted = x.labels_.tolist(), content(x.graph_)
            return fitted, x.fit_predict([*POINTS[1:], [13]]).tolist()
        case (cc.DynamicClustering() as live, record):
            record.record(5, live.remove_edge("b", "c"))
            return repr(record), cc.plot.replay(record, ax=Figure().add_subplot()).get_title()
        case tuple():
            return type(x).__name__, *x
        case dict():
            now = dict(interface.public_objects())
            return {name: value is now[name] for name, value in x.items()}
        case _ if callable(x):
            return cc.experiments.compare(None, STREAM, 1, methods={"own": x}).row("own").exact
    return saved_samples.content(x)


def replay(folder):
    """The command whose checkpoint is kept."""
    files = {"--changes": "changes.jsonl", "-o": "final.csv", "--checkpoint": "checkpoint.npz"}
    paths = [str(part) for flag, name in files.items() for part in (flag, folder / name)]
    options = ["--window", "2d", "--alpha", "2", "--alpha", "1/2", "--checkpoint-every", "40"]
    return ["replay", str(folder / "events.txt"), *options, "--check", "25", *paths]


def outcome(folder):
    """Of a replay. The order within one change is not fixed."""
    changes = list(map(json.loads, (folder / "changes.jsonl").read_text().splitlines()))
    for change in changes:
        for key in ("moved", "merged", "split"):
            change[key].sort(key=str)
    return changes, (folder / "final.csv").read_text()


def interrupt_a_replay(folder):
    messages = ROOT / "examples" / "messages.txt"
    folder.mkdir()
    (folder / "events.txt").write_text("".join(messages.read_text().splitlines(True)[:160]))
    replace, saves = os.replace, iter(range(2))

    def until_the_third(*paths):
        if next(saves, None) is None:
            raise KeyboardInterrupt
        replace(*paths)

    with mock.patch("os.replace", until_the_third), contextlib.redirect_stdout(io.StringIO()):
        assert main(replay(folder)) == 130


def write_lines(path, entries):
    lines = (f"{json.dumps(key)}: {json.dumps(value)}" for key, value in entries.items())
    path.write_text("{\n" + ",\n".join(lines) + "\n}\n")


if __name__ == "__main__":
    target = FOLDER / sys.argv[1]
    target.mkdir()
    contents = {}
    for name, sample in samples().items():
        (target / f"{name}.pickle").write_bytes(pickle.dumps(sample))
        contents[name] = ascii(content(sample))
    write_lines(target / "contents.json", contents)
    write_lines(target / "interface.json", interface.present())
    interrupt_a_replay(target / "replay")
