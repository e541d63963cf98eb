"""The manual's commands, links and examples, and the docstrings that its reference is made of."""

import dataclasses
import inspect
import re
import runpy
import shlex
import shutil

import interface
import pytest
from reference import ROOT

import cutclust as cc
from cutclust.cli import main

PAGES = [ROOT / "README.md", ROOT / "CONTRIBUTING.md", *sorted(ROOT.glob("docs/**/*.md"))]
COMMANDS = sorted(
    {flag.split()[1] for flag in interface.command_interface() if flag.count(" ") > 1}
)


def commands_of(page):
    blocks = re.findall(r"```sh\n(.*?)```", page.read_text("utf-8"), re.S)
    lines = "".join(blocks).replace("\\\n", " ").splitlines()
    # The tests of the sweep start a scheduler, and so have an address for it.
    return [line for line in lines if line.startswith("cutclust ") and "ADDRESS" not in line]


@pytest.mark.parametrize("page", [*filter(commands_of, PAGES)], ids=lambda page: page.name)
def test_the_commands_run(page, monkeypatch, tmp_path):
    shutil.copytree(ROOT / "examples", tmp_path / "examples")
    monkeypatch.chdir(tmp_path)
    for command in commands_of(page):
        assert main(shlex.split(command, comments=True)[1:]) == 0, command


@pytest.mark.parametrize("command", COMMANDS)
def test_the_help_opens_with_an_example_that_runs(command, monkeypatch, tmp_path, capsys):
    shutil.copytree(ROOT / "examples", tmp_path / "examples")
    monkeypatch.chdir(tmp_path)
    with pytest.raises(SystemExit):
        main([command, "--help"])
    opening = capsys.readouterr().out.partition("usage:")[0]
    example = opening[opening.index(f"cutclust {command} ") :].splitlines()[0]
    assert main(shlex.split(example)[1:]) == 0


def test_the_picture_example_moves_pixels_with_its_stroke(tmp_path, capsys):
    runpy.run_path(str(ROOT / "examples" / "segment.py"))["main"](output=tmp_path / "cut.png")
    assert re.search(r"a stroke moved [1-9]", capsys.readouterr().out)
    assert (tmp_path / "cut.png").read_bytes().startswith(b"\x89PNG")


def test_the_large_graph_example_finds_the_planted_groups():
    assert runpy.run_path(str(ROOT / "examples" / "large_graph.py"))["main"](2000) > 0.9


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    for name, anchor in re.findall(r"\]\(([^)#:]*)#?([^)]*)\)", page.read_text("utf-8")):
        target = page.parent / name if name else page
        assert target.exists(), name
        if anchor:
            titles = re.findall(r"^#+ (.*)", target.read_text("utf-8").lower(), re.M)
            assert anchor in [re.sub(r"[^\w -]", "", t).replace(" ", "-") for t in titles]


def test_the_reference_has_every_public_name():
    listed = set(re.findall(r"`(\w+)", (ROOT / "docs/api.md").read_text("utf-8")))
    assert set(cc.__all__) <= listed
    pages = "".join(page.read_text("utf-8") for page in ROOT.glob("docs/api/*.md"))
    assert set(cc.__all__) <= set(re.findall(r"^::: cutclust\.(\w+)", pages, re.M))


def test_the_overview_leads_to_every_page():
    overview = (ROOT / "docs/index.md").read_text("utf-8")
    others = {page.name for page in ROOT.glob("docs/*.md")} - {"index.md"}
    assert others <= set(re.findall(r"\]\(([\w-]+\.md)", overview))


def public_callables():
    for name, value in interface.public_objects():
        if not inspect.isclass(value):
            yield name, value
        elif not issubclass(value, BaseException):
            yield name, value
            for member in interface.members(value):
                if member[0] != "_" and inspect.isroutine(method := getattr(value, member, None)):
                    yield f"{name}.{member}", method


def test_each_public_callable_tells_its_parameters_and_result_and_has_an_example():
    lacking = []
    for name, function in public_callables():
        text, signature = inspect.getdoc(function) or "", inspect.signature(function)
        if dataclasses.is_dataclass(function):  # whose base may tell some of the fields
            text += inspect.getdoc(function.__base__)
        wanted = [">>>", *(p for p in signature.parameters if p != "self" and p[0] != "_")]
        if not inspect.isclass(function) and signature.return_annotation not in (None, "None"):
            wanted.append("(Returns|Yields)\n---")
        lacking += [f"{name}: {part}" for part in wanted if not re.search(part, text)]
    assert lacking == []
