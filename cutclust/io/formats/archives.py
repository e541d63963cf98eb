"""Zip archives: what kind of file one is, within the limits on expansion."""

import io
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager

from cutclust.io.text.source import FileFormatError, Source
from cutclust.saving.archive import HEADER

MAGIC = b"PK\x03\x04"
# zipfile bounds what it unpacks only for these, and only if it is asked for a number of bytes.
_METHODS = (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED)


def unpack(source: Source) -> tuple[str | None, Source]:
    """What a zip archive is, and its bytes again; or None and its only member.

    It may be "saved", "npz" or "xlsx".
    """
    file = io.BytesIO(source.read_bytes())
    with as_damage(source):
        archive = zipfile.ZipFile(file)
        source.check_expansion(sum(info.file_size for info in archive.infolist()))
        if any(info.compress_type not in _METHODS for info in archive.infolist()):
            raise source.error("only stored and deflated zip archives are read; unpack it first")
        members = [x for x in archive.namelist() if not x.endswith("/") and x[:9] != "__MACOSX/"]
        if HEADER in members or {"format.npy", "shape.npy", "data.npy"} <= set(members):
            file.seek(0)
            return "saved" if HEADER in members else "npz", Source(file, source.name, None)
        if "xl/workbook.xml" in members:
            file.seek(0)
            return "xlsx", Source(file, source.name, None)
        if len(members) == 1 and not members[0].endswith(".npy"):
            with archive.open(members[0]) as member:
                content = member.read(archive.getinfo(members[0]).file_size + 1)
            return None, Source(io.BytesIO(content), f"{source.name}/{members[0]}", source.encoding)
    if "[Content_Types].xml" in members or "mimetype" in members:
        raise source.error(
            "this is a workbook or a document that is not read; save it as .xlsx or CSV"
        )
    raise source.error(
        "this archive holds neither one file nor a matrix from scipy.sparse.save_npz"
    )


@contextmanager
def as_damage(source: Source) -> Iterator[None]:
    try:
        yield
    except (FileFormatError, MemoryError):
        raise
    except Exception as error:  # zipfile, its decompressors and NumPy each have their own kinds
        raise source.error(f"the archive is damaged ({str(error)[:200]})") from None
