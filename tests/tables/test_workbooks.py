"""A workbook is read as it is shown: merged cells, hidden sheets and rows, and two-row headers."""

import io
import tracemalloc
import zipfile

import openpyxl
import pytest

import growthlab as gl
from tests.said import has, refused

ROWS = [
    ["Sex", "Age", "TL"],
    ["F", 1, 70],
    [None, 2, 90],
    [None, 3, 105],
    ["M", 1, 68],
    [None, 2, 85],
]


def xlsx(rows, merged, hidden=(), skip=0):
    book, file = openpyxl.Workbook(), io.BytesIO()
    book.active.append(["Age", "TL"])
    book.active.append([9, 99])
    book.active.sheet_state, sheet = "hidden", book.create_sheet("shown")
    for row in rows:
        sheet.append([None] * skip + row)
    for top, left, bottom, right in merged:
        sheet.merge_cells(None, top, skip + left, bottom, skip + right)
    for row in hidden:
        sheet.row_dimensions[row].hidden = True
    book.active = 1
    book.save(file)
    return file.getvalue()


def ods_of(sheets):
    """An .ods file from the XML of its sheets. Those of the style "off" are hidden."""
    spaces = " ".join(
        f'xmlns:{name}="urn:oasis:names:tc:opendocument:xmlns:{name}:1.0"'
        for name in ("office", "table", "text", "style")
    )
    style = '<style:table-properties table:display="false"/>'
    style = f'<style:style style:name="off">{style}</style:style>'
    xml = (
        f"<office:document-content {spaces}><office:automatic-styles>{style}"
        f"</office:automatic-styles><office:body><office:spreadsheet>{sheets}"
        "</office:spreadsheet></office:body></office:document-content>"
    )
    file = io.BytesIO()
    with zipfile.ZipFile(file, "w") as archive:
        archive.writestr("content.xml", xml)
    return file.getvalue()


def cell(value, more=""):
    kind = f'office:value-type="float" office:value="{value}"' if isinstance(value, int) else ""
    text = "" if value is None else f"<text:p>{value}</text:p>"
    return f"<table:table-cell {kind} {more}>{text}</table:table-cell>"


def gap(cells):
    return cell(None, f'table:number-columns-repeated="{cells}"') if cells else ""


def row_of(cells, more=""):
    return f"<table:table-row {more}>{''.join(cells)}</table:table-row>"


def sheet_of(rows, name="shown", style=""):
    return (
        f'<table:table table:name="{name}" table:style-name="{style}">{"".join(rows)}</table:table>'
    )


def ods(rows, merged, hidden=(), skip=0):
    spans = {(top, left): bottom - top + 1 for top, left, bottom, _ in merged}
    written = [
        row_of(
            [gap(skip)]
            + [
                cell(v, f'table:number-rows-spanned="{spans.get((i, j), 1)}"')
                for j, v in enumerate(row, 1)
            ],
            'table:visibility="collapse"' * (i in hidden),
        )
        for i, row in enumerate(rows, 1)
    ]
    old = [row_of(map(cell, row)) for row in (["Age", "TL"], [9, 99])]
    return ods_of(sheet_of(old, "Sheet", "off") + sheet_of(written))


each_format = pytest.mark.parametrize("save", [xlsx, ods])


@each_format
@pytest.mark.parametrize("skip", [0, 1, 40])
def test_merged_cells_hidden_rows_and_a_hidden_sheet(save, skip):
    book = save(ROWS, [(2, 1, 4, 1), (5, 1, 6, 1)], [3, 6], skip)
    table = gl.read(book)
    assert table.sex.to_dict() == dict(enumerate("FFFMM", 2))
    assert has(table, "merged_cells", "rows 3, 4, 6") and has(table, "hidden_rows", "rows 3, 6")
    assert has(table, "hidden_sheets", "'Sheet'")
    assert list(gl.read(book, sheet="Sheet").length) == [99]


@each_format
def test_a_blank_that_is_not_merged_stays_blank(save):
    assert list(gl.read(save(ROWS, [(2, 1, 3, 1)])).sex) == list("FFUMU")


TAG = ["K1", "2019-04-03", 80, "2021-02-01", 104]


@pytest.mark.parametrize("save", [xlsx, ods, None])
@pytest.mark.parametrize(
    "headers",
    [
        [["Tag", "Release", None, "Recapture", None], [None, "Date", "TL", "Date", "TL"]],
        [
            ["Tag", "Date", "TL", "Date", "TL"],
            [None, "release", "release", "recapture", "recapture"],
        ],
        [["Tagging"] + [None] * 4, ["Tag", "Date", "TL", "Date", "TL"]],
        [["A title"] + [None] * 4, ["Tag", "Date", "TL", "Recapture date", "Recapture TL"]],
    ],
)
def test_headers_in_two_rows_or_repeated(save, headers):
    rows, merged = [*headers, TAG], [(1, 1, 2, 1)] * (headers[1][0] is None)
    text = "".join(",".join(str(c or "") for c in row) + "\n" for row in rows)
    table = gl.read(save(rows, merged) if save else text.encode())
    assert list(table.loc[3].iloc[:3]) == [80, 104, 670 / 365.25]


def test_a_stray_cell_far_out_in_an_ods_file_costs_little_memory():
    rows = [row_of([cell(1 + i % 5), cell(50 + i % 40), gap(16_382)]) for i in range(2000)]
    stray = row_of([cell(1), cell(50), gap(16_381), cell("check")])
    rest = row_of([gap(16_384)], 'table:number-rows-repeated="1046000"')
    book = ods_of(sheet_of([row_of(map(cell, ["age", "length"])), *rows, stray, rest]))
    tracemalloc.start()
    table, peak = gl.read(book), tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert (len(table), table.iloc[-1, 2]) == (2001, "check") and peak < 50e6


@pytest.mark.parametrize(
    ("rows", "code"),
    [
        (row_of([cell(1)], 'table:number-rows-repeated="999999999"'), "too_many_cells"),
        (row_of([cell(1, 'table:number-columns-repeated="999999999"')]), "too_many_columns"),
        (row_of([cell(1)], 'table:number-rows-repeated="many"'), "broken_workbook"),
        ("<table:table-row>", "broken_workbook"),
    ],
)
def test_a_small_ods_file_that_is_huge_or_broken(rows, code):
    with refused(code):
        gl.read(ods_of(sheet_of([rows])))


@pytest.mark.parametrize(
    "start", ["<html><body>", "<!DOCTYPE html>\n", "", '<?xml version="1.0"?>']
)
def test_a_web_page_saved_as_xls_is_named(start):
    with refused("markup_file", "HTML", ".xlsx"):
        gl.read(f"{start}<table><tr><td>age</td><td>length</td></tr></table>".encode())
