"""``replay --follow`` on real pipes and files, against the replay of a whole file."""

import gzip
import json
import os
import select
import signal
import subprocess
import sys
import time
from contextlib import contextmanager

import pytest
from reference import ROOT

from cutclust.cli import main

MESSAGES = ROOT / "examples/messages.txt"
LINES = MESSAGES.read_bytes().splitlines(keepends=True)
KINDS = {
    "clustering": ["--alpha", "1"],
    "hierarchy": ["--alpha", "4", "--alpha", "1"],
    "communities": ["--alpha", "1/64", "--communities"],
}
PIPES = dict.fromkeys(("stdin", "stdout", "stderr"), subprocess.PIPE)


@contextmanager
def running(*arguments):
    command = [sys.executable, "-m", "cutclust", "replay", *map(str, arguments)]

    def hear_ctrl_c():  # a background job ignores it
        signal.signal(signal.SIGINT, signal.SIG_DFL)

    with subprocess.Popen(command, **PIPES, bufsize=0, preexec_fn=hear_ctrl_c) as process:
        try:
            yield process
        finally:
            process.kill()


def line_from(pipe):
    assert select.select([pipe], [], [], 60)[0]
    return pipe.readline().decode()


def wait_for(process, n_events):
    while line_from(process.stdout).split()[0] != str(n_events):
        pass


def follow(text, *arguments):
    with running("-", "--follow", "--alpha", "1/2", *arguments) as process:
        out, err = process.communicate(text.encode(), 60)
    return process.returncode, out.decode(), err.decode()


def outputs(folder, name="changes.jsonl"):
    folder.mkdir(exist_ok=True)
    return ["--window", "3d", "--changes", str(folder / name), "-o", str(folder / "final.csv")]


def written(folder):
    return {path.name: path.read_bytes() for path in folder.iterdir()}


@pytest.mark.parametrize("kind", KINDS)
def test_a_pipe_gives_what_the_whole_file_gives(tmp_path, kind):
    whole, piped, quick = (tmp_path / name for name in ("whole", "piped", "quick"))
    assert main(["replay", str(MESSAGES), *KINDS[kind], *outputs(whole)]) == 0
    quick.mkdir()
    for more in (outputs(piped), ["--window", "3d", "-o", quick / "final.csv"]):
        with running("-", "--follow", *KINDS[kind], *more, "--check", 900) as process:
            assert b"5 checks" in process.communicate(b"".join(LINES), 100)[0]
    assert written(piped) == written(whole)
    assert written(quick)["final.csv"] == written(whole)["final.csv"]

    ids = {}
    for change in map(json.loads, written(whole)["changes.jsonl"].splitlines()):
        ids |= {(move["vertex"], change["alpha"]): move["to"] for move in change["moved"]}
    alphas = KINDS[kind][1::2][: 1 + (kind == "hierarchy")]
    for vertex, *own in (x.split(",") for x in written(whole)["final.csv"].decode().split()[1:]):
        assert own[: len(alphas)] == [str(ids[vertex, alpha]) for alpha in alphas]


@pytest.mark.parametrize("way", ["pipe", "fifo", "file"])
def test_each_change_comes_at_once_and_half_a_line_waits(tmp_path, way):
    path = tmp_path / "log"
    os.mkfifo(path) if way == "fifo" else path.touch()
    with running(
        "-" if way == "pipe" else path, "--follow", "--alpha", "1/2", "--changes", "-"
    ) as p:
        with p.stdin if way == "pipe" else path.open("ab", 0) as log:
            log.write(b"a b 1\nc d 2")
            assert json.loads(line_from(p.stdout))["time"] == 1
            assert not select.select([p.stdout], [], [], 0.2)[0]
            log.write(b"0\n")
            assert json.loads(line_from(p.stdout))["time"] == 20
        if way == "file":
            p.terminate()
        assert p.wait(60) == (143 if way == "file" else 0)


@pytest.mark.parametrize("stop", [signal.SIGTERM, signal.SIGINT, signal.SIGKILL])
@pytest.mark.parametrize("way", ["file", "again", "rest"])
def test_a_stopped_follower_resumes_with_the_same_lines(tmp_path, way, stop):
    # After a kill, the sender must repeat what came after the last checkpoint.
    cut = 1400 if stop == signal.SIGKILL else 1500
    whole, parts, log = tmp_path / "whole", tmp_path / "parts", tmp_path / "log"
    name = "changes.jsonl.gz" if stop == signal.SIGINT else "changes.jsonl"
    assert main(["replay", str(MESSAGES), "--alpha", "1", *outputs(whole)]) == 0
    command = [log if way == "file" else "-", "--follow", "--alpha", 1, *outputs(parts, name)]
    command += ["--checkpoint", tmp_path / "state", "--checkpoint-every", 700, "--every", 500]
    top = len(LINES) - 4000
    first = b"".join(LINES[: top + 1500])
    second = b"".join(LINES[top + cut :] if way == "rest" else LINES)
    for text, count in ((first, 1500), (second, 4000)):
        log.write_bytes(text)
        with running(*command) as process:
            if way != "file":
                process.stdin.write(text)
            wait_for(process, count)
            number = stop if count == 1500 else signal.SIGTERM
            process.send_signal(number)
            assert process.wait(60) == (-9 if number == signal.SIGKILL else 128 + number)
        if number != signal.SIGKILL:
            assert set(written(parts)) == {name, "final.csv"}
    found = written(parts)
    found["changes.jsonl"] = gzip.decompress(found.pop(name)) if ".gz" in name else found[name]
    assert found == written(whole)
    if way == "file":
        log.write_bytes(b"".join(LINES[: top + 9] + LINES[top + 10 :] + LINES[-1:]))
        log.write_bytes(log.read_bytes().replace(LINES[-1].split()[0], b"other"))
        with running(*command) as process:
            assert b"differs from the input of the checkpoint" in process.communicate(None, 60)[1]


@pytest.mark.parametrize("has_checkpoint", [False, True])
def test_sigterm_leaves_no_partial_file_of_a_whole_replay(tmp_path, has_checkpoint):
    folder, log = tmp_path / "out", tmp_path / "log"
    log.write_text("".join(f"{i % 97} {100 + i % 89} {i}\n" for i in range(300_000)))
    more = ["--checkpoint", folder / "state"] * has_checkpoint
    with running(log, "--alpha", 1, *outputs(folder), "--window", 50, *more) as process:
        while not any(folder.iterdir()):
            time.sleep(0.01)
        time.sleep(0.1)
        process.terminate()
        assert process.wait(60) == 143
    assert set(written(folder)) == ({"changes.jsonl", "state"} if has_checkpoint else set())


def test_a_closed_output_ends_the_run_quietly():
    with running("-", "--follow", "--alpha", "1/2", "--changes", "-") as process:
        process.stdin.write(b"a b 1\n")
        line_from(process.stdout)
        process.stdout.close()
        process.stdin.write(b"c d 2\n")
        assert process.wait(60) == 141
        assert b"rror" not in process.stderr.read()


def test_late_bad_and_missing():
    text = "a b 1 10\nb c 1 8\nc d 1 2\nnonsense\nx y -1 11\nz z 1 11\nd e 1 12\n"
    arguments = []
    for message, more in [
        ("late by 2 on line 2", ["--lateness", "2"]),
        ("late by 8 on line 3", ["--late", "drop"]),
        ("line 4: expected", ["--on-bad-lines", "skip"]),
        ("unknown vertex 'x' on line 5", ["--missing", "ignore"]),
    ]:
        status, _, err = follow(text, *arguments)
        assert (status, message in err, more[0] in err) == (2, True, True)
        arguments += more
    status, out, err = follow(text, *arguments)
    assert (status, out.splitlines()[-2].split()) == (0, ["5", "12", "5", "3", "2"])
    for note in ("1 bad line", "1 late event", "1 self-loop", "1 removal"):
        assert note in err


def test_reports_by_span_are_those_of_the_whole_file(capsys):
    assert main(["replay", str(MESSAGES), "--alpha", "1/2", "--window", "3d", "--every", "9d"]) == 0
    _, out, _ = follow(MESSAGES.read_text(), "--window", "3d", "--every", "9d")
    assert out.splitlines()[:-1] == capsys.readouterr().out.splitlines()[:-1]


def test_a_generated_stream_can_be_followed(tmp_path):
    path, files = tmp_path / "stream.txt", [tmp_path / name for name in "ab"]
    assert main(["generate", "-o", str(path), "--seed", "1"]) == 0
    assert main(["replay", str(path), "--alpha", "1/2", "--changes", str(files[0])]) == 0
    assert follow(path.read_text(), "--changes", files[1])[0] == 0
    assert files[0].read_text() == files[1].read_text() != ""


def test_options_that_do_not_fit(capsys):
    for more, message in [
        (["--follow"], "--follow needs --alpha"),
        (["--follow", "--alpha", "auto"], "--follow needs --alpha"),
        (["--late", "drop"], "need --follow"),
    ]:
        assert main(["replay", str(MESSAGES), *more]) == 2
        assert message in capsys.readouterr().err


def test_standard_output_as_a_file_is_appended_to(tmp_path):
    log = tmp_path / "log"
    log.write_text("before\n")
    command = [sys.executable, "-m", "cutclust", "convert", "-", "/dev/stdout", "--to", "csv"]
    with log.open("a") as file:
        subprocess.run(command, input=b"a b\n", stdout=file, check=True)
    assert log.read_text().split() == ["before", "source,target", "a,b"]
