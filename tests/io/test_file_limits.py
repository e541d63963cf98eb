"""Small files that claim or unpack to gigabytes are refused within one gigabyte of memory."""

import bz2
import gzip
import io
import json
import lzma
import os
import subprocess
import sys
import zipfile

import numpy as np
import pytest
from sample_files import MATRIX

BILLION = 10**9
READER = """
import json, pathlib, resource, sys
# A free-threaded Python has reserved a gigabyte before it starts.
at_start = int(pathlib.Path("/proc/self/statm").read_text().split()[0]) * resource.getpagesize()
resource.setrlimit(resource.RLIMIT_AS, (at_start + 2**30, at_start + 2**30))
import cutclust as cc
outcomes = {}
for path in pathlib.Path(sys.argv[1]).iterdir():
    try:
        outcomes[path.name] = repr(cc.read_graph(path))
    except cc.FileFormatError as error:
        outcomes[path.name] = str(error)
print(json.dumps(outcomes))
"""


def bomb(unit, start=b"", compress=gzip.compress):
    """Two gigabytes. Compressed streams may be joined, so it is quickly made."""
    return compress(start) + compress(unit * (2**21 // len(unit))) * 1000


def archive(**members):
    file = io.BytesIO()
    with zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED) as packed:
        for name, value in members.items():
            with packed.open(f"{name}.npy", "w") as member:
                if isinstance(value, dict):
                    np.lib.format.write_array_header_1_0(member, value)
                else:
                    np.save(member, value)
    return file.getvalue()


def coo(n, data):
    return archive(format="coo", shape=[n, n], row=[0], col=[1], data=data)


def understated(method):
    """A zip archive whose directory says that its member has ten bytes."""
    file = io.BytesIO()
    with zipfile.ZipFile(file, "w", method) as packed:
        packed.writestr("edges.txt", b"1 2\n" * 2**18)
        packed.filelist[0].file_size = 10
    return file.getvalue()


LAUGHS = "".join(f'<!ENTITY e{i + 1} "{f"&e{i};" * 10}">' for i in range(12))
UNMENTIONED = "the limit on those that a file never mentions"
CASES = {
    "vertices.graph": (lambda: f"{2 * BILLION} 1\n2\n1\n", "but 2 lines follow"),
    "edges.graph": (lambda: f"2 {10**17}\n2\n1\n", "but there are 2"),
    "weights.graph": (lambda: "2 1 10 999999999\n2\n1\n", "weights that the header promises"),
    "vertices.mtx": (
        lambda: f"{MATRIX}coordinate pattern general\n{BILLION} {BILLION} 1\n1 2\n",
        UNMENTIONED,
    ),
    "entries.mtx": (
        lambda: f"{MATRIX}coordinate pattern general\n2 2 {10**15}\n1 2\n",
        "there are 1",
    ),
    "dense.mtx": (lambda: f"{MATRIX}array real general\n{BILLION} {BILLION}\n1\n", "there are 1"),
    "vertices.net": (lambda: f"*Vertices {BILLION}\n*Edges\n1 2\n", UNMENTIONED),
    "more.net": (lambda: f"*Vertices {2**31}\n", "more than the limit of 2147483645"),
    "vertices.max": (lambda: f"p max {BILLION} 1\na 1 2 3\n", UNMENTIONED),
    "allowed.max": (lambda: "p max 1000002 1\na 1 2 3\n", "Graph(1,000,002 vertices, 1 edge)"),
    "shape.npz": (lambda: coo(BILLION, [1]), UNMENTIONED),
    "array.npz": (
        lambda: coo(2, {"descr": "<f8", "fortran_order": False, "shape": (BILLION,)}),
        "damaged",
    ),
    "bomb.npz": (lambda: coo(2, np.zeros(2**21)), "250 times its size"),
    "deflate.zip": (lambda: understated(zipfile.ZIP_DEFLATED), "damaged"),
    "lzma.zip": (lambda: understated(zipfile.ZIP_LZMA), "only stored and deflated"),
    "exponent.txt": (lambda: "1 2 1e999999999\n", "not a number"),
    "laughs.xml": (
        lambda: f'<!DOCTYPE graphml [<!ENTITY e0 "ha">{LAUGHS}]><graphml>&e12;</graphml>',
        "expand without end",
    ),
    "deep.xml": (lambda: bomb(b"<a>", b"<graphml>"), "nest deeper"),
    "tag.xml": (lambda: bomb(b"a", b'<graphml id="'), "a tag is longer"),
    "deep.gml": (lambda: bomb(b"a [ ", b"graph [ "), "nest deeper"),
    "value.gml": (lambda: bomb(b"a", b'graph [ a "'), "a value is longer"),
    "zeros.gz": (lambda: bomb(b"\0"), "not text"),
    "blank.bz2": (lambda: bomb(b" " * 31 + b"\n", compress=bz2.compress), "250 times its size"),
    "edges.xz": (lambda: bomb(b"1 2\n", compress=lzma.compress), "250 times its size"),
    "line.txt": (lambda: b"1 2\n" + b"3 " * (33 << 20), "line 2: this line is longer"),
    "field.txt": (lambda: b"1 " + b"a" * (2 << 20), "a field is longer"),
    "quote.csv": (lambda: b'a,b\n"' + (b"a" * 63 + b"\n") * (65 << 14), "line 2: a quote is not"),
}


@pytest.fixture(scope="module")
def outcomes(tmp_path_factory):
    if sys.platform != "linux" or "asan" in os.environ.get("LD_PRELOAD", ""):
        pytest.skip("needs a cap on the address space")
    folder = tmp_path_factory.mktemp("absurd")
    for name, (make, _) in CASES.items():
        content = make()
        (folder / name).write_bytes(content.encode() if isinstance(content, str) else content)
    environment = os.environ | {"OPENBLAS_NUM_THREADS": "1"}  # each thread reserves memory
    done = subprocess.run(
        [sys.executable, "-c", READER, folder], capture_output=True, env=environment
    )
    for path in folder.iterdir():
        path.unlink()
    assert done.returncode == 0, done.stderr.decode()
    return json.loads(done.stdout)


@pytest.mark.parametrize("name", CASES)
def test_under_a_memory_cap(outcomes, name):
    assert CASES[name][1] in outcomes[name]
    assert len(outcomes[name]) < 500
