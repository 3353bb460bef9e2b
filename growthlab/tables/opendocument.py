"""Read the sheets of an .ods workbook.

The format writes a run of equal cells once, with their number. python-calamine fills every run out,
so that one stray cell in the last column costs gigabytes. Here an empty run costs nothing.
"""

import datetime as dt
from collections.abc import Iterator
from xml.etree.ElementTree import Element, fromstring

from growthlab.tables.cells import Cell
from growthlab.tables.grid import EXCEL_COLUMNS, MOST_CELLS, MOST_ROWS, Grid, to_grid, too_large

OFFICE, TABLE, TEXT, STYLE = (
    f"{{urn:oasis:names:tc:opendocument:xmlns:{name}:1.0}}"
    for name in ("office", "table", "text", "style")
)


def _value(cell: Element) -> Cell:
    kind = cell.get(f"{OFFICE}value-type")
    if kind in ("float", "percentage", "currency"):
        return float(cell.get(f"{OFFICE}value", "nan"))
    if kind == "date":
        return dt.datetime.fromisoformat(cell.get(f"{OFFICE}date-value", ""))
    if kind == "boolean":
        return cell.get(f"{OFFICE}boolean-value") == "true"
    for space in cell.iter(f"{TEXT}s"):
        space.text = " "
    return "\n".join("".join(line.itertext()) for line in cell.findall(f"{TEXT}p"))


def _cells(row: Element) -> tuple[list[Cell], dict[int, int]]:
    """A row up to its last filled cell; and the height of each merged cell, by its column."""
    cells: list[Cell] = []
    heights, column = {}, 0
    for cell in row:
        repeats = int(cell.get(f"{TABLE}number-columns-repeated", 1))
        if (value := _value(cell)) != "":
            if column + repeats > EXCEL_COLUMNS:
                raise too_large("The table has too many columns", code="too_many_columns")
            cells += [""] * (column - len(cells))
            cells += [value] * repeats
            if (height := int(cell.get(f"{TABLE}number-rows-spanned", 1))) > 1:
                heights[column] = height
        column += repeats
    return cells, heights


def _grid(sheet: Element) -> Grid:
    merged: list[tuple[int, int, int]] = []
    hidden: list[int] = []

    def rows() -> Iterator[list[Cell]]:
        given, above, filled = 0, 0, 0
        for row in sheet.iter(f"{TABLE}table-row"):
            (cells, heights), repeats = _cells(row), int(row.get(f"{TABLE}number-rows-repeated", 1))
            if cells:
                filled += repeats * (len(cells) - cells.count(""))
                if above + repeats > MOST_ROWS + 100 or filled > MOST_CELLS:
                    said = f"A sheet runs to row {above + repeats}"
                    raise too_large(said, code="too_many_cells")
                merged.extend((above + 1, above + n, column) for column, n in heights.items())
                if row.get(f"{TABLE}visibility", "visible") != "visible":
                    hidden.extend(range(above + 1, above + repeats + 1))
                yield from [[]] * (above - given) + [cells] * repeats
                given = above + repeats
            above += repeats

    grid = to_grid(rows())
    grid.fill_down(merged)
    grid.hidden_rows = hidden
    return grid


class OpenDocument:
    """`visible` says of each sheet, by its name, whether it is shown."""

    def __init__(self, content: bytes) -> None:
        document = fromstring(content)
        hiding = {
            style.get(f"{STYLE}name")
            for style in document.iter(f"{STYLE}style")
            if any(part.get(f"{TABLE}display") == "false" for part in style)
        }
        found = document.iterfind(f"*/{OFFICE}spreadsheet/{TABLE}table")
        self.sheets = {sheet.get(f"{TABLE}name", ""): sheet for sheet in found}
        styles = {name: sheet.get(f"{TABLE}style-name") for name, sheet in self.sheets.items()}
        self.visible = {name: style not in hiding for name, style in styles.items()}
        zero = document.find(f"*/*/*/{TABLE}null-date")
        from_1904 = zero is not None and zero.get(f"{TABLE}date-value", "").startswith("1904")
        self.epoch = 1904 if from_1904 else 1900

    def grid(self, name: str) -> Grid:
        grid = _grid(self.sheets[name])
        grid.epoch = self.epoch
        return grid
