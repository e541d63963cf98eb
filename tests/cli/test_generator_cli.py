import os
from pathlib import Path

import pytest

import cutclust as cc
from cutclust.cli import main

EXAMPLE = "n=100 k=4 p_in_list=[0.4,0.5,0.65,0.7] p_out=0.08"


@pytest.fixture
def command(capsys, monkeypatch, tmp_path):
    monkeypatch.chdir(tmp_path)

    def command(line, status=0):
        try:
            assert main(line.split()) == status
        except SystemExit as stop:
            assert stop.code == status
        return capsys.readouterr()

    return command


def written(name, **parameters):
    cc.generate(**parameters).write(name)
    return Path(name).read_bytes()


def test_ordinary_options(command):
    line = "generate --cl-sizes 20,30 --p-in 0.4 --t-max 500 --p-in-new gaussian --seed 3"
    parameters = {
        "cl_sizes": [20, 30],
        "p_in": 0.4,
        "t_max": 500,
        "p_in_new": "GAUSSIAN",
        "seed": 3,
    }
    assert command(line).out.encode() == written("a.txt", **parameters)
    assert command(f"{line} -o b.graphj --labels b.csv").out == ""
    assert Path("b.graphj").read_bytes() == written("a.graphj", **parameters)
    cc.generate(**parameters).write_labels("a.csv")
    assert Path("b.csv").read_bytes() == Path("a.csv").read_bytes()


def test_a_random_seed_is_reported(command):
    out, err = command("generate")
    assert command(f"generate --seed {err.split()[-1]}").out == out != command("generate").out


def test_the_java_syntax(command):
    assert command(f"generate -g {EXAMPLE} dir=out output=a --seed 1") == ("", "")
    parameters = {"n": 100, "p_in_list": [0.4, 0.5, 0.65, 0.7], "p_out": 0.08, "seed": 1}
    assert Path("out/a.graphj").read_bytes() == written("out/b.graphj", **parameters)
    command("generate -g binary=false")
    assert os.listdir() == ["out"]
    command("generate -g"), command("generate -g")
    assert [cc.Stream.read(path).t_max for path in Path().glob("ldcr_graph_*.graphj")] == [100] * 2
    assert {"n=60", "p_omega=0.02", "binary=true"} < set(command("generate -defaults").out.split())


def test_a_file_of_settings(command, write):
    write('n=30 output="a b" -v\r\n\r\n# none\r\n-g cl_sizes=[5, 6] output=c\r\n', "runs")
    assert command("generate -f runs --seed 7").err.count("started at") == 2
    assert Path("a b_0001.graphj").read_bytes() == written("x.graphj", n=30, seed=7)
    assert Path("c_0004.graphj").read_bytes() == written("x.graphj", cl_sizes=[5, 6], seed=10)


def test_verbosity_and_the_log(command):
    one, two, three = (
        command(f"generate -g n=9 -{'v' * i} seed=1 output=a").err for i in (1, 2, 3)
    )
    assert "settings: n=9 seed=1" in one
    assert "finished at" in one
    assert [text.count("%") for text in (one, two, three)] == [0, 20, 20]
    assert ["add_edge" in text for text in (one, two, three)] == [False, False, True]
    assert command("generate -l -g n=9 seed=1 binary=false").err == ""
    (log,) = Path().glob("ldcr_generator_logfile_*.log")
    assert "# 100%" in log.read_text()
    assert list(cc.Stream.read(log).events.edits()) == list(cc.generate(n=9, seed=1).events.edits())


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("--p-in 2", "p_in must be a number between 0 and 1"),
        ("--n many", "n must be a number"),
        ("--n 1e8", "GB of memory"),
        ("--seed -1", "seed must be"),
        ("-o a.png", "must end in .graphj"),
        ("-o a.txt --labels a.txt", "another output"),
        ("-o missing/a.txt", "folder does not exist"),
        ("--p-chi 1 --t-max 3e9 -o a.graphj", "write a text stream"),
        ("-g p_inList=[1]", "p_in_list"),
        ("-g n=", "KEY=VALUE"),
        ("-g n=5 n=6", "n is given twice"),
        ("--n 5 -g n=6", "n is given twice"),
        ("-g cl_sizes=[1,x]", "cl_sizes must be a list"),
        ("-g binary=maybe", "true or false"),
        ("-g output=a -o b.txt", "contradict"),
        ("-g stray", "stray"),
        ("-f runs", "runs, line 2: k gives 9 clusters"),
        ("-f runs -o a.txt", "neither -o"),
        ("-f nothing", "No such file"),
    ],
)
def test_bad_input(command, write, line, message):
    write("n=5\nn=5 k=9\n", "runs")
    assert message in command(f"generate {line}", 2).err
    assert os.listdir() == ["runs"]


@pytest.mark.parametrize("name", ["s.graphj", "s.txt"])
def test_replay_reports_the_agreement(command, name):
    stream = cc.generate(n=40, k=4, p_in=0.9, p_out=0.01, p_omega=0.05, t_max=300, seed=2)
    stream.write(name)
    lines = command(f"replay {name} --alpha 1/2 --every 100 --check 500").out.splitlines()
    assert lines[0].split()[-2:] == ["ARI-truth@1/2", "ARI-reference@1/2"]
    events, live, scores = cc.read_events(name), cc.DynamicClustering(None, "1/2"), []
    for start, line in zip(range(0, len(events), 100), lines[1:-2], strict=True):
        live.apply(part := events[start : start + 100])
        planted = part.ground_truth(), part.reference()
        scores.append([cc.metrics.adjusted_rand_index(live.clustering(), p) for p in planted])
        assert list(map(float, line.split()[-2:])) == pytest.approx(scores[-1], abs=0.00051)
    assert max(map(max, scores)) > 0.8
    assert any(abs(truth - reference) > 0.05 for truth, reference in scores)
