"""Damaged files are read or refused cleanly, and alike wherever their blocks happen to end.

For a longer search set CUTCLUST_FUZZ to the first and last seed, such as ``100:20000``.
"""

import gzip
import io
import os
import random
import re
import warnings
import zipfile

import numpy as np
import pytest
import scipy.sparse
from sample_files import EDGE_LISTS, GRAPHS, npz

import cutclust as cc
from cutclust.io.read import read_arcs
from cutclust.io.text import source as text

SEEDS = range(*map(int, os.environ.get("CUTCLUST_FUZZ", "0:60").split(":")))
SAMPLES = {name: content.encode() for name, content in (GRAPHS | EDGE_LISTS).items()}
SAMPLES["pajek lists"] = b'*Vertices 3 1\n1 "a"\n2 b\n3 c\n*Arcslist\n1 2 3\n*Matrix\n1 0\n'
SAMPLES["contacts"] = b"20 a b x y\n40 b c x x\n80 a c y y\n"
SAMPLES["bipartite"] = b"% bip unweighted\n% 2 2 1\n1 1\n2 1\n"
SAMPLES["gzip"] = gzip.compress(SAMPLES["snap"], mtime=0)
SAMPLES |= {
    f"npz {kind}": npz(scipy.sparse.csr_array(np.triu(np.ones((4, 4)))).asformat(kind))
    for kind in ("csr", "coo", "bsr", "dia")
}
PIECES = [bytes([byte]) for byte in b' \t\n\r,;|"#%*[]<>&{}-+./01e\0\x1a\xff'] + [
    *(str(number).encode() for number in (-1, 2**31, 2**53, 2**63 - 1, 2**64, 10**30)),
    *("inf", "nan", "1e400", "1e-400", "1/0", "1/3", "1,500", "0000-00-00", "9999-12-31"),
    *"é²٣\xa0\u2028",
    b"9" * 5000,
    b'""',
]
OPTIONS = [{}] * 6 + [{"header": True}, {"decimal": ","}, {"negative": "abs"}, {"weight": None}]
OPTIONS += [{"negative": "drop"}, {"columns": "2,1,3"}, {"comments": ""}, {"delimiter": ","}]


def mutate(data, draw):
    tokens = re.findall(rb"[\w.]+|[^\w.]", data)
    for _ in range(draw.choice([1, 1, 2, 4])):
        at = draw.randrange(len(tokens) + 1)
        piece = draw.choice(draw.choice([PIECES, PIECES, tokens or PIECES]))
        piece = piece.encode() if isinstance(piece, str) else piece
        end = at + draw.choice([0, 1, 1, 1, 5, len(tokens)])
        tokens[at:end] = draw.choice([[piece], [piece], [piece], [], tokens[at : at + 9] * 2])
    return b"".join(tokens)


def mutate_member(data, draw):
    """Past the checksum, which would catch any change to the archive itself."""
    file = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(data)) as old, zipfile.ZipFile(file, "w") as new:
        chosen = draw.choice(old.namelist())
        for name in old.namelist():
            member = bytearray(old.read(name))
            if name == chosen:
                member[-draw.randint(1, len(member) - 120)] = draw.choice([0, 1, 3, 127, 128, 255])
            new.writestr(name, mutate(bytes(member), draw) if draw.random() < 0.05 else member)
    return file.getvalue()


def outcome(read, data, options):
    """The content, or None for a refusal that says where the fault is."""
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", UserWarning)
            result = read(io.BytesIO(data), **options)
    except OverflowError as error:
        assert "2**6" in str(error)
        return None
    except ValueError as error:
        assert re.search("the file|applies to edge lists", str(error))
        assert len(str(error)) < 2000
        return None
    if read is read_arcs:
        size, tails, heads, values = result.entries[:4]
        assert len(tails) == len(heads) == len(tails if values is None else values)
        assert all(0 <= end < size == len(result.names) for end in [*tails, *heads])
        return [result.place(i) for i in range(len(tails))]
    return list(result.edges() if read is cc.read_graph else result.edits())


@pytest.mark.parametrize("name", SAMPLES)
def test_mutations(monkeypatch, name):
    for seed in SEEDS:
        draw = random.Random(f"{name} {seed}")
        is_inside = name.startswith("npz") and draw.random() < 0.8
        data = (mutate_member if is_inside else mutate)(SAMPLES[name], draw)
        options = draw.choice(OPTIONS)
        if name in GRAPHS and draw.random() < 0.5:
            options = {"format": name.split()[0]}
        readers = [cc.read_graph, read_arcs] + [cc.read_events] * 2 * (name in EDGE_LISTS)
        read = draw.choice(readers)
        try:
            whole = outcome(read, data, options)
            with monkeypatch.context() as patch:
                patch.setattr(text, "BLOCK", draw.randint(1, 30) + len(data) // 50)
                assert outcome(read, data, options) == whole
        except Exception as error:
            error.add_note(f"seed {seed}: {read.__name__}({data[:700]!r}, {options})")
            raise
