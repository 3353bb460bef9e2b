"""An ordinary file gives what a clean one gives."""

import datetime as dt
import io
from types import SimpleNamespace

import pandas as pd
import pytest
from pytest import approx

import growthlab as gl
from tests.said import refused
from tests.tables.books import workbook

CLEAN = (
    "Tag,Sex,L1,L2,Days at liberty\n007,F,80.5,104,670\n008,M,120,119.5,20\n009,F,160.25,176,827\n"
)
VALUES = [80.5, 104, 670 / 365.25, 120, 119.5, 20 / 365.25, 160.25, 176, 827 / 365.25]
EUROPEAN = CLEAN.replace(",", ";").replace(".", ",")


def values(table):
    return list(table[["release_length", "recapture_length", "years"]].to_numpy().ravel())


@pytest.mark.parametrize(
    "content",
    [
        *(
            CLEAN.encode(code)
            for code in ("utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32")
        ),
        f"Marquage – données\n\n{CLEAN}".encode("cp1252"),
        f"Мечение акул в заливе, данные за год\n{CLEAN}".encode("cp1251"),
        CLEAN.replace(",", "\t"),
        CLEAN.replace(",", "\t").replace(".", ","),
        EUROPEAN,
        "sep=;\n" + EUROPEAN,
        CLEAN.replace("80.5", '"80,5"').replace("119.5", '"119,5"').replace("160.25", '"160,25"'),
        CLEAN.replace("\n", "\r\n"),
        CLEAN.replace("\n", "\r"),
        CLEAN.replace("\n", "\n\n,,,,\n"),
        CLEAN.replace(",", " , "),
        CLEAN.replace(",", ",,"),
        "".join(f",{line},\n" for line in CLEAN.splitlines()),
        CLEAN.upper(),
        CLEAN.replace("F,", "female,").replace("M,", "Male,"),
        "Length and age, release and recapture\nBy boat, 2019\n" + CLEAN,
    ],
)
def test_ordinary_files(content):
    table = gl.read_tags(io.StringIO(content) if isinstance(content, str) else io.BytesIO(content))
    assert values(table) == approx(VALUES)
    assert list(table.sex) == ["F", "M", "F"]
    assert list(table.iloc[:, 3]) == ["007", "008", "009"]


def test_every_kind_of_source(tmp_path):
    path = tmp_path / "tags.csv"
    path.write_text(CLEAN)
    upload = {"name": "tags.csv", "content": memoryview(CLEAN.encode())}
    frame = pd.read_csv(path)
    with path.open() as text, path.open("rb") as binary:
        for source in (path, str(path), text, binary, upload, (upload,), frame, gl.read_tags(path)):
            assert values(gl.read_tags(source)) == approx(VALUES)
    assert frame.equals(pd.read_csv(path))


def old_upload(*names):
    """The value of a FileUpload under ipywidgets 7."""
    return {name: {"metadata": {"name": name}, "content": CLEAN.encode()} for name in names}


@pytest.mark.parametrize("name", ["tags.csv", "content"])
def test_an_upload_under_ipywidgets_7(name):
    widget = SimpleNamespace(accept=".csv", value=old_upload(name))
    for source in (widget, widget.value, widget.value[name]):
        assert values(gl.read_tags(source)) == approx(VALUES)


@pytest.mark.parametrize(("value", "n"), [({}, 0), ((), 0), (old_upload("a.csv", "b.csv"), 2)])
def test_an_upload_must_hold_one_file(value, n):
    with refused("not_one_file", n):
        gl.read_ages(value)


def test_a_workbook_with_a_title_real_dates_and_a_sheet_of_notes():
    header = [None, "Date tagged", "Release FL", "Date recaptured", "Recapture FL"]
    rows = [
        ["Tags"],
        [],
        header,
        [None, dt.date(2019, 4, 3), 80, dt.datetime(2021, 2, 1, 9), 104.5],
    ]
    table = gl.read_tags(workbook(notes=[["Kept by the crew"], ["Lengths in cm"]], tags=rows))
    assert values(table) == approx([80, 104.5, 670 / 365.25])
    assert list(table.index) == [4]


def test_true_in_one_column_and_1_in_another_stay_apart():
    table = gl.read_ages(workbook(ages=[["mature", "Age", "TL"], [True, 1, 90], [False, 0, 50]]))
    assert (list(table.age), table.mature.dtype) == ([1, 0], bool)


def test_several_sheets_need_a_choice():
    book = workbook(north=[["Age", "TL"], [1, 50]], south=[["Age", "TL"], [2, 70]])
    with refused("several_sheets", "'north'", "'south'", "sheet="):
        gl.read_ages(book)
    assert gl.read_ages(book, sheet="south").length.tolist() == [70]


@pytest.mark.parametrize(
    ("source", "code"),
    [
        ("no such file.csv", "cannot_open"),
        (b"", "empty_file"),
        (b"L1,L2,days\n", "empty_table"),
        (b"\x89PNG\r\n\x1a\n\x00\x00\x00\rIHDR" + bytes(range(256)), "unknown_format"),
        (b"PK\x03\x04 broken", "broken_workbook"),
        (b'L1,L2,days,note\n80,90,300,"open\n81,92,310,x\n82,93,320,y\n', "broken_csv"),
        (42, "wrong_type"),
    ],
)
def test_what_is_no_table_gets_a_clear_error(source, code):
    with refused(code):
        gl.read_tags(source)
