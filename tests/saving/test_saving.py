import contextlib
import copy
import datetime
import io
import json
import os
import pickle
import random
import warnings
import zipfile

import numpy as np
import pytest
import scipy.sparse
from damage import forge, members, tamper
from model import Model
from saved_samples import FOLDER, content, samples

import cutclust as cc
from cutclust.saving import savable

STORED = json.loads((FOLDER / "contents.json").read_text())
ROUNDS = int(os.environ.get("CUTCLUST_LOAD_FUZZ", "60"))  # damaged copies of each file


@pytest.mark.parametrize("name", STORED)
def test_files_of_released_versions_open(name):
    assert ascii(content(cc.load(FOLDER / name))) == STORED[name]


def test_every_kind_has_a_stored_sample():
    assert {name.split("-")[0] for name in STORED} == set(savable._CLASSES)


@pytest.mark.parametrize("name", list(samples()))
def test_round_trips(name, tmp_path):
    original, path = samples()[name], tmp_path / "saved"
    original.save(path)
    copies = cc.load(path), pickle.loads(pickle.dumps(original)), copy.deepcopy(original)
    expected = content(original)
    for each in copies:
        assert (type(each), content(each)) == (type(original), expected)
    with np.load(path, allow_pickle=False) as archive:
        assert json.loads(archive["cutclust"].tobytes())["version"] == 2


@pytest.mark.parametrize("seed", range(4))
def test_a_loaded_object_reports_the_changes_of_the_original(seed, tmp_path):
    original, loaded = (cc.DynamicHierarchy(None, [2, "1/2", "1/301"]) for _ in range(2))
    first, second = (Model(random.Random(seed), 25) for _ in range(2))
    for step in range(200):
        assert first.edit(original) == second.edit(loaded)
        if step % 20 == 0:
            extra = ("p", "q", 1 / 3 if seed == 3 else 0.5)
            assert original.add_edge(*extra) == loaded.add_edge(*extra)
            loaded.save(tmp_path / "live.npz")
            loaded = cc.load(tmp_path / "live.npz")
    assert list(loaded.graph().edges()) == list(original.graph().edges())


class Annotated(cc.DynamicClustering):
    pass


def test_a_subclass_pickles_with_its_attributes():
    live = Annotated(None, 1)
    live.note = "mine"
    again = pickle.loads(pickle.dumps(live))
    assert (type(again), again.note) == (Annotated, "mine")


def test_a_failed_save_leaves_the_old_file(tmp_path):
    path, day = tmp_path / "graph.npz", datetime.date(2020, 1, 1)
    cc.Graph().save(path)
    graph = cc.Graph.from_edges([(day, "a")])
    with pytest.raises(TypeError, match="cannot be saved"):
        graph.save(path)
    assert (os.listdir(tmp_path), cc.load(path).n_vertices) == (["graph.npz"], 0)
    assert pickle.loads(pickle.dumps(graph)).names == (day, "a")


def test_other_files_are_refused_with_the_reason(tmp_path):
    path = tmp_path / "other.npz"
    header, arrays = members("Graph-v1.npz")
    with pytest.raises(cc.FileFormatError, match="format version 99"):
        cc.load(forge(path, header | {"version": 99}, arrays))
    with pytest.raises(cc.FileFormatError, match=r"compressed|claim more"):
        cc.load(forge(path, header, arrays, np.savez_compressed))
    with pytest.raises(cc.FileFormatError, match="no array of numbers"):
        cc.load(forge(path, header, {key: x.astype(object) for key, x in arrays.items()}))
    scipy.sparse.save_npz(path, scipy.sparse.csr_array((2, 2)))
    with pytest.raises(cc.FileFormatError, match="not one that cutclust saved"):
        cc.load(path)
    path.write_text("a b\n")
    with pytest.raises(cc.FileFormatError, match=r"other\.npz"):
        cc.load(path)


def test_an_array_cannot_claim_more_than_it_holds(tmp_path):
    huge = io.BytesIO()
    np.lib.format.write_array_header_1_0(
        huge, {"descr": "<i4", "fortran_order": False, "shape": (2**50,)}
    )
    with zipfile.ZipFile(tmp_path / "huge.npz", "w") as archive:
        archive.writestr("cutclust.npy", huge.getvalue())
    with pytest.raises(cc.FileFormatError):
        cc.load(tmp_path / "huge.npz")


@pytest.mark.parametrize("name", STORED)
def test_damage_gives_an_error_or_the_right_answer(name, tmp_path):
    rng, data, refused = random.Random(name), (FOLDER / name).read_bytes(), 0
    for _ in range(ROUNDS):
        at = rng.randrange(len(data))
        flipped = data[:at] + bytes([data[at] ^ 1 << rng.randrange(8)]) + data[at + 1 :]
        (tmp_path / name).write_bytes(rng.choice([flipped, flipped, data[:at], data[at + 1 :]]))
        try:
            loaded = cc.load(tmp_path / name)
        except cc.FileFormatError:
            refused += 1
        else:
            assert ascii(content(loaded)) == STORED[name]
    assert refused > ROUNDS // 2


@pytest.mark.parametrize("name", STORED)
def test_a_forged_state_cannot_crash(name, tmp_path):
    """With right checksums. What passes the checks may be another object, but must be safe."""
    rng, refused = random.Random(name), 0
    for _ in range(ROUNDS):
        header, arrays = members(name)
        tamper(header, arrays, rng)
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            try:
                loaded = cc.load(forge(tmp_path / name, header, arrays))
            except cc.FileFormatError:
                refused += 1
                continue
            with contextlib.suppress(ValueError, OverflowError, TypeError):
                content(loaded)
    assert refused > ROUNDS // 5
