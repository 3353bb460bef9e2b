"""Open a workbook as grids of cells.

python-calamine does the reading. It gives an error cell as a blank, and sets aside memory for every
cell out to the furthest one. So the sheets of an .xlsx or .ods file, which are XML in a zip
archive, are first rewritten in memory. The binary formats, .xls and .xlsb, are read as they are.
"""

import io
import re
import zipfile
import zlib
from itertools import product
from string import ascii_uppercase

from growthlab.checks import DataError, choice
from growthlab.tables.error_cells import UNCALCULATED
from growthlab.tables.grid import MOST_BYTES, MOST_CELLS, MOST_ROWS, Grid, to_grid, too_large

MOST_SHEETS = 1_000
ZIP, OLD_EXCEL = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"

# A cell of an .xlsx sheet is <c r="B2" t="e"><f>A2/0</f><v>#DIV/0!</v></c>: its address and type,
# any formula, and its value. Some programs put a prefix on each name, as in <x:c>.
ERROR_TYPE = re.compile(rb't="e"(?=[^<>]*>)')
BARE_FORMULA = re.compile(
    rb"<(?P<prefix>\w+:|)c\b(?P<attributes>[^<>]*)>\s*"
    rb"<\1f\b[^<>]*(?:/>|>[^<]*</\1f>)\s*"
    rb"(?P<empty_value><\1v\s*/>|<\1v></\1v>)?\s*</\1c>"
)
FILLED_CELL = re.compile(rb'(<(?:\w+:)?c\s[^<>]*?r=")([A-Z]+)(\d+)(?="[^<>/]*>\s*<[^/])')
NO_ADDRESS = re.compile(rb'<(?:\w+:)?c\b(?![^<>]*r=")')
# An error in an .ods sheet has a type of its own and an empty value, which hide the cell's text.
ODS_ERROR = re.compile(rb'office:string-value="" calcext:value-type="error"')
# Workbooks from older Macs count their days from 1904. This is how .xlsx and .ods say so.
FROM_1904 = re.compile(rb"""date1904=["'](?:1|true)["']|null-date [^<>]*date-value="1904-""")


def _mark_uncalculated(cell: re.Match[bytes]) -> bytes:
    if cell["empty_value"] and b't="str"' in cell["attributes"]:
        return cell[0]  # the formula was calculated, and gave ""
    attributes = re.sub(rb'\st="\w+"', b"", cell["attributes"])
    prefix, mark = cell["prefix"], UNCALCULATED.encode()
    return b'<%bc%b t="str"><%bv>%b</%bv></%bc>' % (
        prefix,
        attributes,
        prefix,
        mark,
        prefix,
        prefix,
    )


def _errors_as_text(xml: bytes) -> bytes:
    return ERROR_TYPE.sub(b't="str"', BARE_FORMULA.sub(_mark_uncalculated, xml))


def _column_number(letters: bytes) -> int:
    return sum((letter - 64) * 26**i for i, letter in enumerate(reversed(letters)))


def _closed_up(xml: bytes) -> tuple[bytes, int, int]:
    """A sheet with any wide gaps between its columns closed; and its height and width."""
    used, height = set(), 0
    for cell in FILLED_CELL.finditer(xml):
        used.add(cell[2])
        height = max(height, int(cell[3]))
    width = max(map(_column_number, used), default=0)
    # A cell with no address follows the one before it, so then none can be moved.
    if width > 2 * len(used) and not NO_ADDRESS.search(xml):
        letters = (bytes(p) for n in (1, 2, 3) for p in product(ascii_uppercase.encode(), repeat=n))
        moved = dict(zip(sorted(used, key=_column_number), letters, strict=False))
        xml = FILLED_CELL.sub(lambda cell: cell[1] + moved.get(cell[2], cell[2]) + cell[3], xml)
        width = len(used)
    return xml, height, width


def _rewritten(raw: bytes) -> tuple[bytes, bool, int | None]:
    """A zipped workbook made ready to read, whether its errors are still hidden, and its epoch."""
    copy, cells, hides_errors, epoch = io.BytesIO(), 0, True, None
    with zipfile.ZipFile(io.BytesIO(raw)) as old, zipfile.ZipFile(copy, "w") as new:
        if sum(part.file_size for part in old.infolist()) > MOST_BYTES:
            raise too_large("The workbook is too large once unpacked", code="file_too_large")
        for name in dict.fromkeys(old.namelist()):
            with old.open(name) as file:
                content = file.read(old.getinfo(name).file_size)
            if name == "content.xml" or name.endswith("workbook.xml"):
                epoch = 1904 if FROM_1904.search(content) else 1900
            if name == "content.xml":
                content, hides_errors = ODS_ERROR.sub(b"", content), False
            elif "worksheets/" in name and name.endswith(".xml"):
                content, height, width = _closed_up(_errors_as_text(content))
                cells, hides_errors = cells + height * width, False
                if height > MOST_ROWS + 100 or cells > MOST_CELLS:
                    raise too_large(
                        f"A sheet has {width:,} columns, and runs to row {height}",
                        code="too_many_cells",
                    )
            new.writestr(name, content)
    return copy.getvalue(), hides_errors, epoch


def workbook_grids(raw: bytes, sheet: str | int | None) -> dict[str, Grid]:
    """The chosen sheet, or else every sheet, by name."""
    from python_calamine import CalamineError, CalamineWorkbook

    grids = {}
    try:
        raw, hides_errors, epoch = _rewritten(raw) if raw.startswith(ZIP) else (raw, True, None)
        book = CalamineWorkbook.from_filelike(io.BytesIO(raw))
        names = book.sheet_names
        if sheet is not None:
            choice("sheet", sheet, [*names, *range(len(names))])
            names = [names[sheet] if isinstance(sheet, int) else sheet]
        if len(names) > MOST_SHEETS:
            raise DataError(
                f"The workbook has {len(names):,} sheets, and at most {MOST_SHEETS:,} are "
                "searched. Choose one with sheet=.",
                code="too_many_sheets",
            )
        for name in names:
            page = book.get_sheet_by_name(name)
            grids[name] = to_grid(page.iter_rows() if page.height else [])
            grids[name].hides_errors, grids[name].epoch = hides_errors, epoch
    except (CalamineError, zipfile.BadZipFile, zlib.error, RuntimeError, EOFError) as error:
        raise DataError(
            f"Cannot read this workbook ({error}). Save it again, or as CSV.",
            code="broken_workbook",
        ) from None
    return grids
