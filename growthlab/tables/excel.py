"""Read the sheets of an Excel workbook.

python-calamine does the reading. It gives an error cell as a blank, and sets aside memory for every
cell out to the furthest one. So the sheets of an .xlsx file, which are XML in a zip archive, are
first rewritten in memory. The binary formats, .xls and .xlsb, are read as they are.
"""

import io
import re
import zipfile
from itertools import product
from string import ascii_uppercase
from xml.etree.ElementTree import fromstring

from growthlab.tables.error_cells import UNCALCULATED
from growthlab.tables.grid import MOST_CELLS, MOST_ROWS, Grid, to_grid, too_large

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
MERGED = re.compile(rb'(mergeCell ref=")([A-Z]+)(\d+:)[A-Z]+')
HIDDEN_ROW = re.compile(rb'<(?:\w+:)?row(?=[^<>]*\shidden="(?:1|true)")[^<>]*?\sr="(\d+)"')
# Workbooks from older Macs count their days from 1904.
FROM_1904 = re.compile(rb"""date1904=["'](?:1|true)["']""")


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

        def merged(cell: re.Match[bytes]) -> bytes:  # only its first column holds anything
            column = moved.get(cell[2], b"XFD")
            return cell[1] + column + cell[3] + column

        xml = MERGED.sub(merged, xml)
        width = len(used)
    return xml, height, width


def _rewritten(parts: dict[str, bytes]) -> bytes:
    """The files of a zipped workbook, made ready to read and zipped again."""
    copy, cells = io.BytesIO(), 0
    with zipfile.ZipFile(copy, "w") as archive:
        for name, content in parts.items():
            if "worksheets/" in name and name.endswith(".xml"):
                content, height, width = _closed_up(_errors_as_text(content))
                cells += height * width
                if height > MOST_ROWS + 100 or cells > MOST_CELLS:
                    raise too_large(
                        f"A sheet has {width:,} columns, and runs to row {height}",
                        code="too_many_cells",
                    )
            archive.writestr(name, content)
    return copy.getvalue()


def _sheets(parts: dict[str, bytes]) -> dict[str, bytes]:
    """The XML of each sheet of an .xlsx file, by the sheet's name."""
    book, links = parts.get("xl/workbook.xml"), parts.get("xl/_rels/workbook.xml.rels")
    if not (book and links):
        return {}
    files = {link.get("Id"): link.get("Target", "") for link in fromstring(links)}
    found = {}
    for sheet in fromstring(book).iterfind("{*}sheets/{*}sheet"):
        link = next((value for key, value in sheet.items() if key.endswith("}id")), None)
        file = "xl/" + files.get(link, "").removeprefix("/xl/")
        found[sheet.get("name", "")] = parts.get(file, b"")
    return found


class Excel:
    """`visible` says of each sheet, by its name, whether it is shown."""

    def __init__(self, raw: bytes, parts: dict[str, bytes]) -> None:
        from python_calamine import CalamineWorkbook, SheetVisibleEnum

        self.book = CalamineWorkbook.from_filelike(io.BytesIO(_rewritten(parts) if parts else raw))
        self.xml = _sheets(parts)
        self.epoch = 1904 if FROM_1904.search(parts.get("xl/workbook.xml", b"")) else 1900
        shown = SheetVisibleEnum.Visible
        self.visible = {sheet.name: sheet.visible == shown for sheet in self.book.sheets_metadata}

    def grid(self, name: str) -> Grid:
        sheet = self.book.get_sheet_by_name(name)
        grid = to_grid(sheet.iter_rows() if sheet.height else [])
        start = sheet.start[1] if sheet.start else 0  # iter_rows leaves out the columns before it
        merged = sheet.merged_cell_ranges or []
        grid.fill_down((top + 1, end + 1, column - start) for (top, column), (end, _) in merged)
        if name in self.xml:
            grid.epoch = self.epoch
            grid.hidden_rows = [int(row) for row in HIDDEN_ROW.findall(self.xml[name])]
        grid.hides_errors = name not in self.xml
        return grid
