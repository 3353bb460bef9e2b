"""Open a workbook as grids of cells. Its hidden sheets are passed over, unless one is asked for."""

import io
import zipfile
import zlib
from xml.etree.ElementTree import ParseError

from growthlab.checks import DataError, Note, choice
from growthlab.tables.excel import Excel
from growthlab.tables.grid import MOST_BYTES, Grid, too_large
from growthlab.tables.opendocument import OpenDocument

MOST_SHEETS = 1_000
ZIP, OLD_EXCEL = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"


def _unpacked(raw: bytes) -> dict[str, bytes]:
    """The files in a zip archive. None is read past the size that the archive gives for it."""
    parts = {}
    with zipfile.ZipFile(io.BytesIO(raw)) as archive:
        if sum(part.file_size for part in archive.infolist()) > MOST_BYTES:
            raise too_large("The workbook is too large once unpacked", code="file_too_large")
        for part in archive.infolist():
            with archive.open(part) as file:
                parts[part.filename] = file.read(part.file_size)
    return parts


def _chosen(visible: dict[str, bool], sheet: str | int | None, notes: list[str]) -> list[str]:
    names = list(visible)
    if sheet is not None:
        choice("sheet", sheet, [*names, *range(len(names))])
        return [names[sheet] if isinstance(sheet, int) else sheet]
    if len(names) > MOST_SHEETS:
        raise DataError(
            f"The workbook has {len(names):,} sheets, and at most {MOST_SHEETS:,} are "
            "searched. Choose one with sheet=.",
            code="too_many_sheets",
        )
    if hidden := [name for name in names if not visible[name]]:
        said = f"The hidden sheets {hidden[:10]} were passed over. To read one, name it as sheet=."
        notes.append(Note("hidden_sheets", said))
    return [name for name in names if visible[name]]


def workbook_grids(raw: bytes, sheet: str | int | None, notes: list[str]) -> dict[str, Grid]:
    """The chosen sheet, or else every visible sheet, by name."""
    from python_calamine import CalamineError

    broken = (CalamineError, zipfile.BadZipFile, zlib.error, ParseError)
    try:
        parts = _unpacked(raw) if raw.startswith(ZIP) else {}
        book = OpenDocument(parts["content.xml"]) if "content.xml" in parts else Excel(raw, parts)
        return {name: book.grid(name) for name in _chosen(book.visible, sheet, notes)}
    except DataError:
        raise
    except (*broken, RuntimeError, EOFError, ValueError) as error:
        raise DataError(
            f"Cannot read this workbook ({error}). Save it again, or as CSV.",
            code="broken_workbook",
        ) from None
