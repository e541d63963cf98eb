"""`compare` against counts taken by hand, and its forms of output."""

import csv
import pickle
import runpy
import time
from xml.etree import ElementTree

import pytest
from matplotlib.figure import Figure
from reference import ROOT
from sklearn.metrics import adjusted_rand_score

import cutclust as cc
from cutclust.cli import main
from cutclust.experiments import compare, from_scratch

pytestmark = pytest.mark.filterwarnings("ignore:this method is a heuristic")

MESSAGES = ROOT / "examples" / "messages.txt"


@pytest.fixture(scope="module")
def stream():
    return cc.generate(n=40, k=4, p_in=0.7, p_out=0.01, t_max=120, p_chi=0.95, seed=3)


def singletons(graph, alpha):
    return range(graph.n_vertices)


def test_each_kind_of_edit_is_told_apart():
    kinds = ["edge"] * 5 + ["add_vertex", "remove_vertex"]
    events = cc.Events("aabbazb", "bbccbzb", weights=[3, 1, 1, -1, -1, 0, 0], kinds=kinds)
    rows = compare(None, events, 1, methods="hartmann").rows
    assert [(row.kind, row.edits, row.flows, row.moved) for row in rows] == [
        ("intra-cluster addition", 1, 0, 0),
        ("inter-cluster addition", 2, 1.5, 0),
        ("intra-cluster deletion", 1, 1, 0),
        ("inter-cluster deletion", 1, 0, 0),
        ("vertex addition", 1, 0, 0),
        ("vertex removal", 1, 4, 0),
        ("all", 7, pytest.approx(8 / 7), 0),
    ]


def test_the_means_are_those_of_a_plain_replay(stream):
    alphas = ["1/2", "1/5"]
    result = compare(stream.initial_graph, stream.events, alphas, checks=2)
    assert len(result.methods) == 7
    for method in result.methods:
        live = cc.DynamicHierarchy(stream.initial_graph, alphas, method=method)
        before, moved = live.stats, 0
        for i in range(len(stream.events)):
            for level in live.apply(stream.events[i]):
                moved += sum(None not in pair for pair in level.moved.values())
        row = result.row(method)
        assert (row.edits, row.measured, row.limited_by) == (len(stream.events), row.edits, "")
        assert row.flows * row.edits == pytest.approx(live.stats.flows - before.flows)
        assert row.moved * row.edits == pytest.approx(moved)
        assert row.seconds > 0 and row.arc_scans > 0
        assert row.exact == 1 or method in ("hartmann", "saha-mitra")
    assert result.row("saha-mitra").exact < 1
    assert pickle.loads(pickle.dumps(result)) == result


def test_agreement_equals_that_by_scikit_learn(stream):
    events = stream.events[:30]
    methods = {"coarse": from_scratch(lambda graph, alpha: cc.cut_clustering(graph, alpha / 4))}
    row = compare(stream.initial_graph, events, "2/3", methods=methods, checks=30).row("coarse")
    live, scores = cc.DynamicClustering(stream.initial_graph, "2/3"), []
    for i in range(30):
        live.apply(events[i])
        found = cc.cut_clustering(live.graph(), "1/6")
        truth = list(map(events[i].ground_truth().cluster_of, found.names))
        scores.append(
            [adjusted_rand_score(x, found.labels) for x in (live.clustering().labels, truth)]
        )
    assert (row.checks, row.flows) == (30, None)
    means = [sum(column) / 30 for column in zip(*scores, strict=True)]
    assert [row.ari_exact, row.ari_truth] == pytest.approx(means)
    assert row.exact < 1


def test_an_object_of_ones_own_is_measured_like_a_built_in_one(stream):
    methods = {"built-in": "certificates", "own": cc.DynamicHierarchy}
    result = compare(stream.initial_graph, stream.events, "1/2", methods=methods)
    ours, theirs = result.row("built-in"), result.row("own")
    assert (theirs.flows, theirs.exact, theirs.ari_truth) == (ours.flows, 1, ours.ari_truth)
    assert theirs.moved == pytest.approx(ours.moved) and ours.moved > 0


def test_a_sample_estimates_the_whole_and_says_so():
    # Edit i leaves i + 1 separate pairs, so the static method needs i + 1 flows.
    events = cc.Events(range(0, 200, 2), range(1, 200, 2), weights=[2] * 100)
    methods = {"whole": "flake", "part": "flake"}
    result = compare(None, events, 1, methods=methods, sample={"part": 20}, stretches=5)
    whole, part = result.row("whole"), result.row("part")
    assert (whole.measured, whole.flows) == (100, 50.5)
    assert (part.measured, part.flows, part.limited_by, part.exact) == (20, 50.5, "sample", 1)
    assert str(result).endswith("* sampled, so estimated: part")
    assert compare(None, events, 1, methods="flake", sample=100).row("flake").limited_by == ""


def test_a_budget_cuts_only_the_slow_method_short(stream):
    def slow(graph, alpha):
        time.sleep(0.01)
        return cc.cut_clustering(graph, alpha)

    methods = {"fast": "certificates", "slow": from_scratch(slow)}
    budget = {"fast": 1000, "slow": 0.1}
    result = compare(
        stream.initial_graph, stream.events, 1, methods=methods, budget=budget, stretches=3
    )
    assert result.row("fast").measured == len(stream.events)
    row = result.row("slow")
    assert 3 <= row.measured <= 13 and (row.limited_by, row.exact) == ("budget", 1)
    assert str(result).endswith("* cut short by a time budget, so estimated: slow")


@pytest.mark.parametrize("weights", [[0.1, 2.75, 1], [1 / 3, 2**0.5, 1e-3]])
def test_expiries_and_weights_that_are_not_whole(weights):
    ends = [i % 5 for i in range(30)], [(i + 1 + i % 3) % 5 for i in range(30)]
    events = cc.Events(*ends, weights=weights * 10, window=7)
    methods = ["certificates", "doll-advanced"]
    result = compare(None, events, "1/3", methods=methods, sample={"doll-advanced": 20})
    assert [(result.row(m).edits, result.row(m).exact) for m in methods] == [(53, 1)] * 2


def test_step_0_of_a_generated_file_is_the_starting_graph(stream, tmp_path):
    stream.write(tmp_path / "stream.graphj")
    read = compare(None, cc.read_events(tmp_path / "stream.graphj"), 1, methods="flake")
    given = compare(stream.initial_graph, stream.events, 1, methods="flake")
    assert read.row("flake").edits == given.row("flake").edits
    assert read.row("flake").ari_truth == pytest.approx(given.row("flake").ari_truth)


@pytest.mark.parametrize(
    ("options", "error", "words"),
    [
        ({"methods": ["leiden"]}, ValueError, "must be one of"),
        ({"methods": []}, ValueError, "empty"),
        ({"methods": [singletons]}, TypeError, "needs a name"),
        ({"sample": 0}, ValueError, "sample"),
        ({"sample": {"flak": 5}}, ValueError, "not among"),
        ({"budget": float("nan")}, ValueError, "budget"),
        ({"stretches": 1.5}, ValueError, "stretches"),
        ({"events": []}, ValueError, "no edits"),
        ({"events": [(0, 1, 1), (0, 1, -2)]}, ValueError, "event 1"),
        ({"alphas": []}, ValueError, "empty"),
    ],
)
def test_bad_input_is_refused(options, error, words):
    with pytest.raises(error, match=words):
        compare(**{"graph": None, "events": [(0, 1, 1)], "alphas": 1} | options)


def test_names_stay_text_in_table_csv_and_figure(tmp_path):
    name = "=$\\nope$\x1b[2J<b>"
    methods = {name: from_scratch(singletons), "flake": "flake"}
    result = compare(None, [(0, 1, 2), (1, 2, 2)], 1, methods=methods)
    assert "\x1b" not in str(result)
    result.to_csv(tmp_path / "rows.csv")
    with (tmp_path / "rows.csv").open(newline="") as file:
        rows = list(csv.DictReader(file))
    assert [(row["method"], row["flows"], row["exact"]) for row in rows[1::2]] == [
        ("'" + name, "", "0.0"),
        ("flake", "1.0", "1.0"),
    ]
    ax = result.plot("flows", ax=Figure().add_subplot())
    assert [bar.get_width() for bar in ax.patches] == [1]
    ax.figure.savefig(tmp_path / "figure.svg")
    assert ElementTree.parse(tmp_path / "figure.svg").getroot().tag.endswith("svg")
    with pytest.raises(ValueError, match="column"):
        result.plot("exact")


def test_the_command(tmp_path, capsys):
    arguments = (
        "--alpha 1 --window 7d --method hartmann --method flake --sample 50 --sample flake=20"
    )
    outputs = ["-o", str(tmp_path / "rows.csv"), "--plot", str(tmp_path / "figure.png")]
    assert main(["compare", str(MESSAGES), *arguments.split(), "--totals", *outputs]) == 0
    lines = capsys.readouterr().out.splitlines()
    assert [line.split()[4] for line in lines[1:3]] == ["50", "20"]
    assert lines[3] == "* sampled, so estimated: hartmann, flake"
    assert (tmp_path / "rows.csv").read_text().count(",all,") == 2
    assert (tmp_path / "figure.png").read_bytes().startswith(b"\x89PNG")
    assert main(["compare", str(MESSAGES), "--alpha", "1", "--sample", "nope=5"]) == 2
    assert "not among" in capsys.readouterr().err


def test_the_example_with_leiden(capsys):
    pytest.importorskip("igraph")
    result = runpy.run_path(str(ROOT / "examples" / "compare_with_leiden.py"))["main"](40)
    assert "of the time of a fresh run" in capsys.readouterr().out
    assert result.row("certificates").exact == result.row("recompute").exact == 1
    assert result.row("leiden").ari_truth > 0.8


def test_auto_picks_an_alpha_that_finds_the_planted_clusters():
    settings = {"n": 40, "k": 4, "p_in": 0.8, "p_out": 0.004, "t_max": 20, "p_omega": 0}
    stream, methods = cc.generate(**settings, seed=0), ["certificates"]
    result = cc.experiments.compare(
        stream.initial_graph, stream.events, [50, "auto"], methods=methods
    )
    assert result.alphas[0] == 50
    assert cc.cut_clustering(stream.initial_graph, result.alphas[1]) == stream.ground_truth(0)
    rows = cc.experiments.sweep(settings, ["auto"], methods=methods, seeds=[0], n_jobs=1)
    assert {(row.alpha, row.error) for row in rows} == {("auto", "")}


def test_communities_are_compared_with_their_own_fresh_run():
    stream = cc.generate(n=60, k=4, p_in=0.6, p_out=0.05, t_max=60, seed=0)
    methods = {
        "kept": "communities",
        "fresh": from_scratch(cc.cut_communities),
        "own": lambda graph, alphas: cc.DynamicCommunities(graph, alphas[0], 3),
    }
    result = compare(stream.initial_graph, stream.events, "auto", methods=methods)
    for row in map(result.row, methods):
        assert row.exact == 1 and row.ari_truth > 0.8
    assert result.row("kept").moved == result.row("fresh").moved
    assert result.row("kept", "intra-cluster addition").edits > 0
    with pytest.raises(ValueError, match="one alpha"):
        compare(stream.initial_graph, stream.events, [1, 2], methods=["communities"])
