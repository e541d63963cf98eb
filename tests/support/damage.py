"""Sample files, ways to damage them, and what a reader may make of the result."""

import gzip
import io
import json
import re
import warnings
import zipfile

import numpy as np
import scipy.sparse
from sample_files import EDGE_LISTS, FURTHER, GRAPHS, npz
from saved_samples import FOLDER

import cutclust as cc
from cutclust._utils.extras import MissingExtraError
from cutclust.io.read import read_arcs

SAMPLES = {name: content.encode() for name, content in (GRAPHS | EDGE_LISTS | FURTHER).items()}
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
    except MissingExtraError:
        return None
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


def members(name):
    """The header and the arrays of a saved sample."""
    with np.load(FOLDER / name) as archive:
        arrays = dict(archive)
    return json.loads(arrays.pop("cutclust").tobytes()), arrays


def forge(path, header, arrays, write=np.savez):
    write(path, cutclust=np.frombuffer(json.dumps(header).encode(), np.uint8), **arrays)
    return path


def places(node):
    for key, child in node.items() if isinstance(node, dict) else enumerate(node):
        yield node, key
        if isinstance(child, dict | list):
            yield from places(child)


def tamper(header, arrays, draw):
    """Change one thing in a saved state."""
    key = draw.choice(list(arrays))
    if draw.random() < 0.4 or not arrays[key].size:
        node, at = draw.choice(list(places(header)))
        node[at] = draw.choice([None, -1, 0, 1, 3, 2**31, 2**63, "x", [], {"list": []}])
    elif draw.random() < 0.2:
        arrays[key] = draw.choice([arrays[key][1:], arrays[key][::-1], arrays[key] * 0.5])
    else:
        value = np.int64(draw.choice([-2, -1, 0, 1, 2, 5, 6, 7, 99, 2**31 - 1, 2**63 - 1]))
        arrays[key].flat[draw.randrange(arrays[key].size)] = value.astype(arrays[key].dtype)
