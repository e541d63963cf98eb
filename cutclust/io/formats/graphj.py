"""GraphJ, the binary format of Kluge's generator and of the older DCRGenerator.

A file has a part for the graph and then one for the clusters. Each is two counts, that many opcodes
of one byte, and that many arguments of four, all big-endian. The DCRGenerator has a third count in
its second part, of doubles at the end. Vertices and clusters count from 1.
"""

import re
import shutil
import struct
import tempfile
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from typing import IO, Any

import numpy as np
from numpy.typing import NDArray

from cutclust._utils.arrays import Int32Array
from cutclust.events import Events
from cutclust.generator._journal import Code
from cutclust.generator.journal import Journal, Start, to_events
from cutclust.io.text.source import FileFormatError

_NEXT_STEP = 7  # among graph operations; among cluster operations it is 0
_MAX_COUNT = 2**31 - 1
_GRAPH_ARITIES = {1: 2, 2: 1, 3: 2, 4: 2, 5: 2, 6: 2, _NEXT_STEP: 0}
_CLUSTER_ARITIES = {0: 0, 1: 3, 2: 3, 3: 3, 4: 3}
_SPOOL = 1 << 24  # bytes of a section that wait in memory; more go to a temporary file


def looks_like(data: bytes) -> bool:
    """There is no magic number, but no text has a run of opcodes where the first ones stand."""
    count = int.from_bytes(data[:4])
    return bool(re.fullmatch(rb"[\x01\x07][\x01-\x07]*", data[8 : 8 + min(count or 8, 8)]))


def read_events(data: bytes, name: str) -> Events:
    return to_events(read_journal(data, name), Start())


def read_journal(data: bytes, name: str) -> Journal:
    try:
        journal = _decode(data)
    except ValueError as error:
        raise FileFormatError(f"{name}: this is not a whole GraphJ file: {error}") from None
    if problem := journal.problem(base=1):
        raise FileFormatError(f"{name}: this GraphJ file is corrupt: {problem}")
    return journal


def _decode(data: bytes) -> Journal:
    n_codes, n_arguments = _counts(data, 0, "graph")
    codes, arguments = _part(data, 8, n_codes, n_arguments, _GRAPH_ARITIES, "graph")
    steps = np.cumsum(codes == _NEXT_STEP)
    is_record = codes != _NEXT_STEP
    last_step, steps, codes = n_codes - int(is_record.sum()), steps[is_record], codes[is_record]
    is_pair = codes != Code.REMOVE_VERTEX
    ends = np.cumsum(is_pair + 1) - 1
    firsts, seconds = arguments[ends - is_pair], arguments[ends]

    start = 8 + n_codes + 4 * n_arguments
    n_codes, n_arguments = _counts(data, start, "cluster")
    spare = len(data) - (start + 8 + n_codes + 4 * n_arguments)
    if spare and spare != 4 + 8 * int.from_bytes(data[start + 8 : start + 12]):
        raise ValueError(f"by its counts it ends {spare:,} bytes before it does")
    start += 12 if spare else 8
    kinds, clusters = _part(data, start, n_codes, n_arguments, _CLUSTER_ARITIES, "cluster")
    rows = np.flatnonzero(kinds)
    operations = np.column_stack(
        [rows - np.arange(len(rows)), kinds[rows], clusters.reshape(-1, 3)]
    )
    return Journal(steps, codes, firsts, seconds, operations, last_step)


def _counts(data: bytes, start: int, what: str) -> tuple[int, int]:
    """Checked against the size of the file, so that nothing is allocated on their word."""
    if len(data) < start + 8:
        raise ValueError(f"it is truncated before the counts of its {what} operations")
    n_codes, n_arguments = struct.unpack_from(">II", data, start)
    if len(data) < start + 8 + n_codes + 4 * n_arguments:
        raise ValueError(
            f"it is truncated or corrupt, as its {len(data):,} bytes cannot hold the {n_codes:,} "
            f"{what} operations with {n_arguments:,} arguments that it announces"
        )
    return n_codes, n_arguments


def _part(
    data: bytes, start: int, n_codes: int, n_arguments: int, arities: dict[int, int], what: str
) -> tuple[NDArray[np.uint8], Int32Array]:
    """The opcodes, and their arguments counted from 0."""
    codes = np.frombuffer(data, np.uint8, n_codes, start)
    counts = np.bincount(codes, minlength=256)
    for code in sorted(set(np.flatnonzero(counts).tolist()) - set(arities)):
        raise ValueError(f"byte {data.index(code, start):,} is {code}, which is no {what} opcode")
    needed = sum(int(counts[code]) * arity for code, arity in arities.items())
    if needed != n_arguments:
        raise ValueError(f"its {what} operations take {needed:,} arguments, not {n_arguments:,}")
    return codes, np.frombuffer(data, ">i4", n_arguments, start + n_codes) - np.int32(1)


@contextmanager
def writer(file: IO[bytes]) -> Iterator[Callable[[Journal], None]]:
    """Takes consecutive journals. The counts come first, so all is written at the end."""
    with ExitStack() as stack:
        sections = [stack.enter_context(tempfile.SpooledTemporaryFile(_SPOOL)) for _ in range(4)]
        counts, step = [0, 0, 0, 0], 0

        def write(journal: Journal) -> None:
            nonlocal step
            require_fit(journal.last_step)
            for i, section in enumerate(_sections(journal, step)):
                counts[i] += len(section)
                require_fit(counts[i])
                sections[i].write(section.data)
            step = journal.last_step

        yield write
        for i, section in enumerate(sections):
            if i % 2 == 0:
                file.write(struct.pack(">II", counts[i], counts[i + 1]))
            section.seek(0)
            shutil.copyfileobj(section, file)


def require_fit(count: int) -> None:
    if count > _MAX_COUNT:
        raise OverflowError(
            "GraphJ holds fewer than 2**31 steps, operations or arguments; write a text stream"
        )


def _sections(journal: Journal, step: int) -> Iterator[NDArray[Any]]:
    """For a journal that follows `step`."""
    n_steps, operations = journal.last_step - step, journal.operations
    yield _opcodes(journal.steps - step, journal.codes, n_steps, _NEXT_STEP)
    arguments = np.column_stack([journal.firsts, journal.seconds]).ravel()
    unused = 2 * np.flatnonzero(journal.codes == Code.REMOVE_VERTEX)
    yield (np.delete(arguments, unused) + 1).astype(">i4")
    yield _opcodes(operations[:, 0] - step, operations[:, 1], n_steps, 0)
    yield (operations[:, 2:].ravel() + 1).astype(">i4")


def _opcodes(steps: Any, codes: Any, n_steps: int, next_step: int) -> NDArray[np.uint8]:
    opcodes = np.full(len(codes) + n_steps, next_step, dtype=np.uint8)
    opcodes[steps + np.arange(len(codes))] = codes
    return opcodes
