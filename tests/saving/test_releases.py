"""The two promises: what a release stored still opens, and what it offered is still there."""

import copy
import json
import pickle
import shutil
import warnings

import interface
import pytest
from release_samples import content, outcome, replay, samples
from saved_samples import FOLDER
from sklearn.exceptions import InconsistentVersionWarning

from cutclust.cli import main

RELEASES = sorted(path.parent for path in FOLDER.glob("*/interface.json"))
each_release = pytest.mark.parametrize("release", RELEASES, ids=lambda path: path.name)


def recorded(release, name):
    return json.loads((release / f"{name}.json").read_text())


@pytest.mark.parametrize(
    "path",
    [release / f"{name}.pickle" for release in RELEASES for name in recorded(release, "contents")],
    ids=lambda path: f"{path.parent.name}-{path.stem}",
)
def test_a_released_pickle_opens_and_works(path):
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", InconsistentVersionWarning)  # of scikit-learn's own version
        opened = pickle.loads(path.read_bytes())
    again = pickle.loads(pickle.dumps(opened))
    expected = recorded(path.parent, "contents")[path.stem]
    assert ascii(content(opened)) == ascii(content(again)) == expected


def test_every_public_class_has_a_sample():
    classes = {value for _, value in interface.public_objects() if isinstance(value, type)}
    made = samples()
    assert classes <= {type(x) for x in [*made.values(), *made["History"]]}


@each_release
def test_a_released_checkpoint_resumes(release, tmp_path, capsys):
    resumed, fresh = shutil.copytree(release / "replay", tmp_path / "resumed"), tmp_path / "fresh"
    fresh.mkdir()
    shutil.copy(resumed / "events.txt", fresh)
    assert main(replay(resumed)) == 0
    assert "after 80 events" in capsys.readouterr().err
    assert main(replay(fresh)) == 0
    assert outcome(resumed) == outcome(fresh)


@pytest.fixture(scope="module")
def now():
    return interface.present()


@each_release
def test_the_released_interface_is_still_offered(release, now):
    assert list(interface.breaks(recorded(release, "interface"), now)) == []


@pytest.mark.parametrize(
    ("name", "damage"),
    [
        ("cutclust.paris", lambda x: x["parameters"].pop("weight")),
        ("cutclust.paris", lambda x: x["parameters"].update(new=["KEYWORD_ONLY", None])),
        ("cutclust.paris", lambda x: x["parameters"].update(weight=["KEYWORD_ONLY", "None"])),
        (
            "cutclust.community",
            lambda x: x["parameters"].update(graph=x["parameters"].pop("graph")),
        ),
        ("cutclust.Graph.edges", dict.clear),
        ("cutclust.UnknownVertexError", lambda x: x["bases"].remove("KeyError")),
        ("cutclust replay --method", lambda x: x["choices"].pop()),
        ("cutclust replay --window", lambda x: x.update(required=True)),
        ("flow_value", lambda x: x.update(binary="int (void)")),
    ],
)
def test_a_break_is_noticed(now, name, damage):
    damaged = copy.deepcopy(now)
    damage(damaged[name])
    assert [name in text for text in interface.breaks(now, damaged)] == [True]
    del damaged[name]
    assert list(interface.breaks(now, damaged)) == [f"{name} is gone"]
