"""Empty cells count for nothing, and a table beyond a limit is refused."""

import io
import zipfile

import numpy as np
import pandas as pd
import pytest

import growthlab as gl
from growthlab.tables import workbooks
from growthlab.tables.grid import EXCEL_COLUMNS, MOST_BYTES, MOST_COLUMNS, MOST_ROWS
from tests.said import has, refused, warned
from tests.tables.books import HEADER, with_xml, workbook

ROWS = [["age", "length"], *([1 + i % 5, 50 + 10 * (i % 5)] for i in range(2000))]
TABLE = pd.DataFrame(ROWS[1:], range(2, 2002), ROWS[0], dtype=float)
PADDING = EXCEL_COLUMNS - 2


def csv(rows):
    return "".join(",".join(map(str, row)) + "\n" for row in rows).encode()


def frame(rows):
    return pd.DataFrame(rows[1:], columns=rows[0])


def sheet(rows):
    return workbook(ages=rows)


def test_a_csv_file_padded_to_excels_last_column():
    padded = csv(ROWS).replace(b"\n", b"," * PADDING + b"\n")
    table = gl.read_ages(padded[:-1] + b"stray\n")
    assert table[["age", "length"]].equals(TABLE)
    assert table.iloc[:, 2:].stack().dropna().to_dict() == {(2001, "unnamed"): "stray"}


@pytest.mark.parametrize("blank", [np.nan, ""])
def test_a_padded_dataframe(blank):
    padding = pd.DataFrame(blank, TABLE.index[:5], range(PADDING), dtype=object)
    table = gl.read_ages(TABLE[:5].join(padding))
    assert table.equals(TABLE[:5])
    assert has(table.attrs["notes"], "columns_left_out", "16,382")


def test_stray_cells_far_to_the_right_keep_their_rows_and_their_order():
    table = gl.read_ages(sheet([*ROWS, {"A": 1, "B": 50, "Z": "near", "XFD": "far"}]))
    assert table.iloc[:-1, :2].equals(TABLE)
    assert table.loc[2002].tolist() == [1, 50, "near", "far"]


@pytest.mark.parametrize("empty", ['<c r="XFD9000" s="0"/>', '<c r="XFD9000" s="0" t="n"></c>'])
def test_formatted_empty_cells_are_no_part_of_the_table(empty):
    table = gl.read_ages(with_xml(f'{HEADER}<row r="9000">{empty}</row>'))
    assert table.to_dict("index") == {2: {"age": 1, "length": 50}}


def test_cells_with_no_address_stay_under_their_headers():
    header = '<c r="Y1" t="str"><v>age</v></c><c t="str"><v>length</v></c>'
    row = '<c r="Y2"><v>1</v></c><c><v>50</v></c><c r="AZ2"><v>7</v></c>'
    table = gl.read_ages(with_xml(f'<row r="1">{header}</row><row r="2">{row}</row>'))
    assert table.loc[2].tolist() == [1, 50, 7]


@pytest.mark.parametrize("save", [csv, sheet])
def test_thousands_of_headers_over_nothing(save):
    header = ROWS[0] + [f"Column{i}" for i in range(PADDING)]
    with warned("columns_left_out", "16,382", "row 1"):
        assert gl.read_ages(save([header, *ROWS[1:6]])).equals(TABLE[:5])


@pytest.mark.parametrize("save", [csv, sheet, frame])
def test_the_most_columns_are_read_and_one_more_is_refused(save):
    def rows(width):
        return [["band"] * (width - 2) + ROWS[0], [*range(width - 2), 1, 50]]

    table = gl.read_ages(save(rows(MOST_COLUMNS)))
    assert table.iloc[0].tolist() == [1, 50, *range(MOST_COLUMNS - 2)]
    assert list(table)[2:6] == ["band" + " (again)" * n for n in range(4)]
    assert list(table)[53] == "band (again 51)"
    with refused("too_many_columns", "2,001", "2,000", "CSV"):
        gl.read_ages(save(rows(MOST_COLUMNS + 1)))


def test_one_huge_line_and_columns_that_no_one_row_fills_are_refused():
    with refused("too_many_columns"):
        gl.read_ages(b"1," * 100_000)
    with refused("too_many_columns"):
        gl.read_ages(csv([ROWS[0], *([""] * i + [1] for i in range(MOST_COLUMNS + 5))]))


def test_too_many_cells_are_refused():
    rows = [range(MOST_COLUMNS), *([[1]] * 10_000)]
    with refused("too_many_cells"):
        gl.read_ages(csv(rows))
    with refused("too_many_cells", "2,000", "row 10001"):
        gl.read_ages(sheet(rows))


def test_too_many_sheets_need_a_choice(monkeypatch):
    monkeypatch.setattr(workbooks, "MOST_SHEETS", 2)
    book = workbook(notes=[], ages=ROWS[:6])
    with refused("too_many_sheets", 3, "sheet="):
        gl.read_ages(book)
    assert gl.read_ages(book, sheet="ages").equals(TABLE[:5])


def test_an_endless_file_is_not_read_past_the_limit():
    class Endless:
        def read(self, size):
            return b"1" * size

    with refused("file_too_large", "50 MB"):
        gl.read_ages(Endless())
    with refused("too_many_rows"):
        gl.read_ages(b"age,length\n" + b"1,2\n" * (MOST_ROWS + 200))


def test_a_small_workbook_that_unpacks_to_a_huge_one_is_refused():
    file = io.BytesIO(sheet(ROWS[:2]))
    with zipfile.ZipFile(file, "a", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("xl/padding.xml", b" " * MOST_BYTES)
    with refused("file_too_large"):
        gl.read_ages(file.getvalue())


def test_a_stray_cell_in_the_far_corner_is_refused():
    corner = '<row r="1048576"><c r="XFD1048576"><v>1</v></c></row>'
    with refused("too_many_cells", "row 1048576"):
        gl.read_ages(with_xml(HEADER + corner))
