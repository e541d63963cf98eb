"""A tree of plain values and arrays as an ``.npz`` file, without pickle; see ``docs/saving.md``."""

import json
import math
import os
import zipfile
from collections.abc import Callable
from fractions import Fraction
from typing import IO, Any, TypeAlias

import numpy as np
from numpy.lib import format as npy
from numpy.typing import NDArray

from cutclust._exact.alpha import FloatAlpha
from cutclust._names import Names
from cutclust._utils.files import PathLike, whole_binary_file
from cutclust.stats import Stats

Describe: TypeAlias = Callable[[object], tuple[str, Any] | None]  # an object's kind and state

VERSION = 2
HEADER = "cutclust.npy"

_SEQUENCES: dict[str, Any] = {"tuple": tuple, "list": list, "frozenset": frozenset}
_CHUNK = 1 << 24  # bytes read between two chances for Ctrl-C


def check_version(version: object) -> None:
    if version not in range(1, VERSION + 1):
        raise ValueError(
            f"it has format version {version!r}, and this cutclust reads up to {VERSION}; "
            "a newer release may open it"
        )


def write(path: PathLike, value: Any, describe: Describe) -> None:
    encoder = _Encoder(describe)
    header = json.dumps({"version": VERSION, "content": encoder.encode(value, "content")})
    members = {HEADER: np.frombuffer(header.encode(), dtype=np.uint8), **encoder.arrays}
    with whole_binary_file(path) as file, zipfile.ZipFile(file, "w") as archive:
        for name, array in members.items():
            with archive.open(zipfile.ZipInfo(name), "w", force_zip64=True) as member:
                npy.write_array(member, np.asarray(array, order="C"), (1, 0), allow_pickle=False)


class _Encoder:
    def __init__(self, describe: Describe) -> None:
        self.describe = describe
        self.arrays: dict[str, NDArray[Any]] = {}

    def encode(self, value: Any, place: str) -> Any:
        """JSON, in which anything but a scalar is an object with one key: its type."""
        if isinstance(value, np.generic) and value.dtype.kind in "biufU":
            value = value.item()
        if value is None or type(value) in (bool, int, str):
            return value
        if type(value) is float:
            return value if math.isfinite(value) else {"float": str(value)}
        if isinstance(value, Fraction):
            tag = "float_alpha" if isinstance(value, FloatAlpha) else "fraction"
            return {tag: value.as_integer_ratio()}
        if isinstance(value, bytes):
            return {"bytes": value.hex()}
        if isinstance(value, Stats):
            return {"stats": [int(value.flows), int(value.arc_scans)]}
        if isinstance(value, np.ndarray) and value.dtype.kind in "biuf":
            name = (
                f"{place}.npy"
                if f"{place}.npy" not in self.arrays
                else f"{place}.{len(self.arrays)}.npy"
            )
            self.arrays[name] = value
            return {"array": name}
        if isinstance(value, range):
            return {"range": [value.start, value.stop, value.step]}
        if isinstance(value, Names):
            names: Any = value.sequence
            if not isinstance(names, range) and all(
                type(x) is int and abs(x) < 2**63 for x in names
            ):
                names = np.array(names, dtype=np.int64)
            return {"names": self.encode(names, place)}
        for tag, kind in _SEQUENCES.items():
            if isinstance(value, kind):
                return {tag: [self.encode(x, place) for x in value]}
        if isinstance(value, dict):
            pairs = [
                [self.encode(key, place), self.encode(x, f"{place}.{key}")]
                for key, x in value.items()
            ]
            return {"dict": pairs}
        if described := self.describe(value):
            kind_name, state = described
            return {"object": [kind_name, self.encode(state, place)]}
        raise TypeError(
            f"{value!r} cannot be saved: vertex names must be numbers, strings, bytes, or tuples "
            "or frozensets of those; pickle takes any others"
        )


def read(file: IO[bytes], restore: Callable[..., Any]) -> Any:
    """The saved value. A damaged file raises whatever notices the damage first."""
    file_size = file.seek(0, os.SEEK_END)
    with zipfile.ZipFile(file) as archive:
        if HEADER not in archive.namelist():
            raise ValueError("it is an archive, but not one that cutclust saved")
        if sum(info.file_size for info in archive.infolist()) > file_size:
            raise ValueError("its members claim more bytes than it has")
        if any(info.compress_type != zipfile.ZIP_STORED for info in archive.infolist()):
            raise ValueError("its members are compressed, which those of a saved file never are")
        unread = set(archive.namelist())

        def take(name: str) -> NDArray[Any]:
            unread.remove(name)
            return _read_array(archive, archive.getinfo(name))

        header = json.loads(take(HEADER).tobytes())
        check_version(header["version"])
        return _decode(header["content"], take, lambda *pair: restore(*pair, VERSION))


def _read_array(archive: zipfile.ZipFile, info: zipfile.ZipInfo) -> NDArray[Any]:
    with archive.open(info) as member:
        # All of it, so that the checksum is tested before a byte is believed.
        data = np.empty(info.file_size, dtype=np.uint8)
        for start in range(0, info.file_size, _CHUNK):
            data[start : start + _CHUNK] = np.frombuffer(member.read(_CHUNK), dtype=np.uint8)
        member.seek(0)
        npy.read_magic(member)
        shape, is_fortran, dtype = npy.read_array_header_1_0(member)
        if is_fortran or dtype.kind not in "biuf" or member.tell() % dtype.itemsize:
            raise ValueError(f"{info.filename!r} is no array of numbers")
        array = data[member.tell() :].view(dtype).reshape(shape)
    return array.astype(dtype.newbyteorder("="), copy=False)


def _decode(node: Any, take: Callable[[str], NDArray[Any]], restore: Callable[..., Any]) -> Any:
    if not isinstance(node, dict):
        return node
    ((tag, body),) = node.items()
    if tag in _SEQUENCES:
        return _SEQUENCES[tag](_decode(x, take, restore) for x in body)
    match tag:
        case "float":
            return float(body)
        case "fraction":
            return Fraction(*map(int, body))
        case "float_alpha":
            return FloatAlpha(*map(int, body))
        case "bytes":
            return bytes.fromhex(body)
        case "stats":
            return Stats(*map(int, body))
        case "array":
            return take(body)
        case "range":
            return range(*body)
        case "names":
            names = _decode(body, take, restore)
            return Names(names) if isinstance(names, range) else Names.checked(names, len(names))
        case "dict":
            return {_decode(key, take, restore): _decode(x, take, restore) for key, x in body}
        case "object":
            return restore(body[0], dict(_decode(body[1], take, restore)))
    raise ValueError(f"it holds an unknown type of value, {tag!r}")
