"""Excel workbooks, through openpyxl. A sheet is turned into text, and read as such a file is."""

import io
import re
import warnings
import zipfile
from typing import Any

from cutclust._utils.extras import imported
from cutclust.graph.attributes import normal
from cutclust.io.formats.archives import as_damage
from cutclust.io.options import Options
from cutclust.io.tables.frames import as_text
from cutclust.io.text.source import Source, excerpt

_EDGE_SHEETS = ("edges", "edgelist", "links", "ties", "events")
_DECLARATION = re.compile(rb"<\0*!\0*D\0*O\0*C\0*T\0*Y\0*P\0*E")
_MAX_ROWS = 1 << 20  # Excel's own limit


def sheet_as_text(source: Source, options: Options) -> Source:
    """Tab-separated, with each row of the sheet on the line of that number."""
    openpyxl, data = imported("openpyxl", "an Excel file"), source.read_bytes()
    with as_damage(source), warnings.catch_warnings():
        warnings.simplefilter("ignore")  # of styles and other things that are not read
        archive = zipfile.ZipFile(io.BytesIO(data))
        for info in archive.infolist():
            with archive.open(info) as member:
                if _DECLARATION.search(member.read(info.file_size + 1)):
                    raise source.error("XML that declares entities is refused")
        book = openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=True)
        sheet = _chosen(source, book.worksheets, options.sheet)
        sheet.reset_dimensions()
        text = io.BytesIO()
        for number, row in enumerate(sheet.iter_rows(values_only=True)):
            if number >= _MAX_ROWS:
                raise source.error(f"a sheet cannot have more than {_MAX_ROWS} rows")
            text.write("\t".join(map(_cell, row)).encode(errors="replace") + b"\n")
            source.check_expansion(text.tell())
    rows = text.getvalue()
    while rows.strip() and not re.search(rb"(?m)^[^\t\n]", rows):  # an empty margin at the left
        rows = re.sub(rb"(?m)^\t", b"", rows)
    return Source(io.BytesIO(rows), f"{source.name} (sheet {excerpt(sheet.title)})", "utf-8")


def _chosen(source: Source, sheets: list[Any], wanted: str | None) -> Any:
    titles = ", ".join(excerpt(sheet.title) for sheet in sheets[:20])
    if wanted is not None:
        for sheet in sorted(sheets, key=lambda sheet: sheet.title != wanted):
            if normal(sheet.title) == normal(wanted):
                return sheet
        raise source.error(f"there is no sheet {wanted!r}, but there are {titles}")
    filled = [
        sheet
        for sheet in sheets
        if any(any(row) for row in sheet.iter_rows(max_row=50, max_col=50, values_only=True))
    ] or sheets[:1]
    named = [sheet for sheet in filled if normal(sheet.title) in _EDGE_SHEETS]
    if len(named or filled) != 1:
        raise source.error(f"choose among its sheets {titles} with sheet=")
    return (named or filled)[0]


def _cell(value: Any) -> str:
    if value is None:
        return ""
    text = as_text(int(value) if isinstance(value, bool) else value)
    if isinstance(value, str) and re.search(r'^[#%]|[\t\r\n"]', text):
        return '"' + text.replace('"', '""') + '"'
    return text
