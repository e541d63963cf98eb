"""``replay --checkpoint``, ``--method`` and ``--plot``."""

import signal
import subprocess
import sys
import time

import pytest
from reference import ROOT
from release_samples import outcome

from cutclust.cli import main, playback

REPLAY = ["replay", str(ROOT / "examples/messages.txt"), "--window", "7d", "--alpha", "4"]


def command(folder, *more):
    files = ["--changes", folder / "changes.jsonl", "-o", folder / "final.csv"]
    return list(map(str, [*REPLAY, "--alpha", "1", *files, *more]))


@pytest.fixture(scope="module")
def expected(tmp_path_factory):
    folder = tmp_path_factory.mktemp("plain")
    assert main(command(folder)) == 0
    assert len(outcome(folder)[0]) > 200
    return outcome(folder)


def interrupt_after(monkeypatch, count):
    calls, write_change = iter(range(count)), playback.write_change

    def write(file, *arguments):
        if next(calls, None) is None:
            file.write('{"half a li')
            raise KeyboardInterrupt
        write_change(file, *arguments)

    monkeypatch.setattr(playback, "write_change", write)


@pytest.mark.parametrize("every", ["333", "1d"])
def test_ctrl_c_loses_and_repeats_nothing(tmp_path, expected, monkeypatch, capsys, every):
    arguments = command(tmp_path, "--checkpoint", tmp_path / "state", "--checkpoint-every", "70")
    arguments += ["--every", every, "--check", "900"]
    for share in (3, 4):
        with monkeypatch.context() as patch:
            interrupt_after(patch, len(expected[0]) // share)
            assert main(arguments) == 130
        assert not (tmp_path / "changes.jsonl").exists()
    for _ in range(2):  # the second time there is nothing left to do
        capsys.readouterr()
        assert main(arguments) == 0
        out, err = capsys.readouterr()
        assert "resuming from" in err
        assert "5 checks against a fresh run" in out
        assert outcome(tmp_path) == expected


def test_kill_loses_and_repeats_nothing(tmp_path, expected):
    state = tmp_path / "state"
    arguments = command(tmp_path, "--checkpoint", state, "--checkpoint-every")
    for delay in (0.0, 0.1):
        before = state.exists() and state.stat().st_mtime_ns
        with subprocess.Popen([sys.executable, "-m", "cutclust", *arguments, "2"]) as process:
            while process.poll() is None and before == (
                state.exists() and state.stat().st_mtime_ns
            ):
                time.sleep(0.005)
            time.sleep(delay)
            process.kill()
        assert process.returncode == -signal.SIGKILL
    assert main([*arguments, "1000"]) == 0
    assert outcome(tmp_path) == expected


def test_a_checkpoint_that_does_not_fit_is_refused_and_kept(tmp_path, capsys):
    state = tmp_path / "state"
    arguments = command(tmp_path, "--checkpoint", state)
    assert main(arguments) == 0
    kept = state.read_bytes()
    for flag, value in [("--alpha", "2"), ("--window", "6d"), ("--method", "recompute")]:
        assert main([*arguments, flag, value]) == 2
        assert f"{flag}; repeat that command" in capsys.readouterr().err
    (tmp_path / "changes.jsonl").write_text("something else\n")
    assert main(arguments) == 2
    assert "does not hold the changes" in capsys.readouterr().err
    assert main([*REPLAY, "--checkpoint", str(tmp_path / "changes.jsonl")]) == 2
    assert (tmp_path / "changes.jsonl").read_text() == "something else\n"
    assert state.read_bytes() == kept


@pytest.mark.parametrize(
    ("method", "verdict"), [("doll-advanced", "all equal"), ("hartmann", "all minimum")]
)
def test_other_methods_and_the_picture(write, tmp_path, capsys, method, verdict):
    lines = (ROOT / "examples/messages.txt").read_text().splitlines(keepends=True)
    path, picture = write("".join(lines[:200])), tmp_path / "replay.png"
    options = ["--alpha", "1", "--method", method, "--check", "20", "--plot", str(picture)]
    assert main(["replay", str(path), *options]) == 0
    assert verdict in capsys.readouterr().out
    assert picture.read_bytes().startswith(b"\x89PNG")
