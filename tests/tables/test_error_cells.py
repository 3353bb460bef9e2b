"""A spreadsheet's errors are named, in every kind of source and column."""

import io
import re
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from pytest import approx

import growthlab as gl
from tests.said import has, refused
from tests.tables.books import HEADER, with_xml, workbook

SAVED = Path(__file__).parent / "saved"  # ROWS, with formulas for its errors, from LibreOffice
ROWS = [
    ["L1", "L2", "days", "release date", "recapture date", "sex", "weight"],
    [80, 90, 365, "2019-01-01", "2020-01-01", "F", 4.5],
    [81, "#N/A", 365, "2019-01-01", "2020-01-01", "F", 5],
    [82, 92, "#VALUE!", "2019-01-01", "2020-01-02", "M", 6],
    [83, 93, 365, "2019-01-01", "2020-01-01", "#NAME?", "#DIV/0!"],
    [84, None, 365, "2019-01-01", "2020-01-01", "M", 7],
]


def text(rows):
    return pd.DataFrame(rows).to_csv(index=False, header=False)


def read(source, reader=gl.read_ages):
    with pytest.warns(gl.DataWarning) as caught:
        table = reader(io.StringIO(source) if isinstance(source, str) else source)
    return table, caught[0].message.problems


def are(problems, *expected):
    """Whether each problem in turn has the code, and names the facts, of one of `expected`."""
    return all(has([problem], *one) for problem, one in zip(problems, expected, strict=True))


def reasons(table):
    return {row: reason.code for row, reason in table.attrs["left_out"].items()}


@pytest.mark.parametrize(
    "source",
    [
        text(ROWS),
        workbook(tags=ROWS),
        SAVED / "errors.ods",
        pd.DataFrame(ROWS[1:], range(2, 7), ROWS[0]),
        pd.DataFrame(ROWS[1:], range(2, 7), ROWS[0]).astype("string"),
        pd.DataFrame(ROWS[1:], range(2, 7), ROWS[0]).astype("category"),
    ],
    ids=["csv", "xlsx", "ods", "frame", "strings", "categories"],
)
def test_errors_are_named_in_every_kind_of_column(source):
    table, warning = read(source, gl.read_tags)
    assert are(
        warning,
        ("rows_left_out", "row 6", "'L2'"),
        ("rows_left_out", "row 3", "'L2'", "#N/A"),
        ("spreadsheet_error", "'days'", "#VALUE!", "row 4"),
        ("spreadsheet_error", "'sex'", "#NAME?", "row 5", "U"),
        ("spreadsheet_error", "'weight'", "#DIV/0!", "row 5"),
    )
    assert reasons(table) == {3: "spreadsheet_error", 6: "blank_values"}
    assert list(table.years * 365.25) == approx([365, 366, 365])
    assert list(table.sex) == ["F", "M", "U"]
    assert list(table.weight) == approx([4.5, 6, np.nan], nan_ok=True)


def test_an_xls_file_says_that_its_blanks_may_be_errors():
    table, warning = read(SAVED / "errors.xls", gl.read_tags)
    assert has(warning, "rows_left_out", "rows 3, 6", "'L2'", "#N/A")
    assert reasons(table) == {3: "blank_values", 6: "blank_values"}
    assert has(table, "hidden_errors", ".xlsx")


@pytest.mark.parametrize(
    "error",
    ["#REF!", "#NUM!", "#NULL!", "#SPILL!", "#CALC!", "#GETTING_DATA", "Err:502", "########"]
    + ["#NV", "#WERT!", "#ÜBERLAUF!", "#NOM?", "#¡DIV/0!", "#¿NOMBRE?", "#N/D", "#Н/Д", "#ЗНАЧ!"],
)
def test_every_spelling(error):
    cell = f'<row r="3"><c r="A3"><v>2</v></c><c r="B3" t="e"><v>{error}</v></c></row>'
    for source in (f"age;length\n1;50\n2; {error} \n", with_xml(HEADER + cell)):
        reason = read(source)[0].attrs["left_out"][3]
        assert has([reason], "spreadsheet_error", "'length'", error)


def test_tags_and_remarks_are_not_errors():
    remarks = ["#12", "#A12?", "#ABC", "#lost?", "#", "see #REF! in the log"]
    table = gl.read_ages(pd.DataFrame({"age": 1, "length": range(50, 56), "remark": remarks}))
    assert list(table.remark) == remarks


@pytest.mark.parametrize("prefix", ["", "x"])
@pytest.mark.parametrize(
    ("cell", "reason"),
    [
        ('<c r="B3"><f>B2+1</f><v/></c>', "uncalculated_formula"),
        ('<c r="B3" t="n"><f>B2+1</f><v></v></c>', "uncalculated_formula"),
        ('<c t="str" r="B3"><f t="shared" si="0"/></c>', "uncalculated_formula"),
        ('<c r="B3" t="e"><f>1/0</f><v>#DIV/0!</v></c>', "spreadsheet_error"),
        ('<c r="B3" t="str"><f>""</f><v></v></c>', "blank_values"),
    ],
)
def test_formulas(cell, reason, prefix):
    row = f'<row r="3"><c r="A3"><f>A2+1</f><v>2</v></c>{cell}</row>'
    table, warning = read(with_xml(HEADER + row, prefix))
    assert reasons(table) == {3: reason}
    assert are(warning, ("rows_left_out", "row 3", "'length'", *re.findall("#DIV/0!", cell)))


def test_each_error_of_a_row_is_named_once():
    _, warning = read(
        "L1,L2,date1,date2\n80,90,2019-01-01,2020-01-01\n#REF!,9,#NUM!,", gl.read_tags
    )
    assert are(
        warning,
        ("rows_left_out", "row 3", "'date1'", "#NUM!"),
        ("spreadsheet_error", "'L1'", "#REF!", "row 3"),
    )


def test_errors_in_many_columns_share_a_line():
    bands = {f"band {i}": ["#N/A"] for i in range(1, 23)}
    lines = read(pd.DataFrame({"age": 1, "length": 50, **bands}))[1]
    assert len(lines) == 21
    assert are(
        lines[-2:],
        ("spreadsheet_error", "'band 20'"),
        ("spreadsheet_error", "['band 21', 'band 22']"),
    )


def test_a_column_of_nothing_but_errors():
    with refused("unreadable_column", "'length'", "#REF!", "rows 2, 3"):
        gl.read_ages(workbook(ages=[["age", "length"], [1, "#REF!"], [2, "#REF!"]]))


def test_errors_neither_make_nor_spoil_a_row_of_units():
    assert list(read("age,length,sex\n#N/D,#N/D,M\n1,50,F\n")[0].attrs["left_out"]) == [2]
    table = gl.read_ages(b"age,length,ratio\nmonths,cm,#DIV/0!\n18,50,1\n")
    assert list(table.age) == [1.5]
