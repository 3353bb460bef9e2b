"""One rule orders the day and the month, whatever surrounds them."""

import datetime as dt

import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx

import growthlab as gl
from tests.said import has, refused, warned
from tests.tables.books import workbook

AROUND = [
    "{}",
    "%a {}",
    "{} %A",
    "%A, {} 14:30",
    "{} UTC",
    "{}.",
    "mar {} (haul 5)",
    "{}T09:15+02:00",
]
AROUND += ["10:30 pm, {}", "{} 23:59:59.5 GMT-0500", "le {} à 14h30"]
FORMS = {"%d/%m/%Y": True, "%m/%d/%Y": False, "%d.%m.%y": True, "%m-%d-%y": False}
FORMS |= dict.fromkeys(["%Y-%m-%d", "%Y/%m/%d"])
days = st.dates(dt.date(1990, 1, 1), dt.date(2019, 12, 31))


def table_of(released, recaptured="2021-02-01"):
    return pd.DataFrame({"L1": 80, "L2": 104, "date1": released, "date2": recaptured})


@pytest.mark.filterwarnings("ignore::growthlab.DataWarning")
@pytest.mark.parametrize("form", FORMS)
@given(
    dates=st.lists(days, min_size=1, max_size=6),
    around=st.lists(st.sampled_from(AROUND), min_size=6, max_size=6),
)
def test_no_words_swap_or_drop_a_date(form, dates, around):
    written = [day.strftime(words.format(form)) for day, words in zip(dates, around, strict=False)]
    table = gl.read(table_of(written), dayfirst=FORMS[form])
    assert list(table.release_date.dt.date) == dates


@pytest.mark.parametrize(
    "text",
    [
        "Wed 3rd April 2019",
        "Wed Apr 03 14:00:00 UTC 2019",
        "03Apr2019",
        "mar, 3 abr 2019",
        "3 avril 2019",
        "2019-Apr-03",
        "3.4.2019.",
        "2019年4月3日",
        "3 4 2019",
    ],
)
def test_other_ways_of_writing_a_day(text):
    assert gl.read(table_of([text]), dayfirst=True).years.iloc[0] * 365.25 == approx(670)


@pytest.mark.parametrize(
    "text",
    [
        "April 2019",
        "3-5/4/2019",
        "3/4/2019 or 5/4/2019",
        "before 2019-04-03",
        "31/04/2019",
        "3 Apr or May 2019",
    ],
)
def test_what_is_not_one_day_is_left_out_and_named(text):
    with warned("rows_left_out", "row 1", "'date1'"):
        assert len(gl.read(table_of(["25/03/2019", text]))) == 1


def test_a_weekday_does_not_settle_the_order():
    with refused("ambiguous_dates", "dayfirst=True", "dayfirst=False") as refusal:
        gl.read(table_of(["Wed 03/04/2019"]))
    assert "gl.read" not in str(refusal.value)


def test_an_order_that_the_dates_contradict():
    table = table_of(["03/25/2019", "03/04/2019"])
    with refused("wrong_date_order", "'03/25/2019'", "dayfirst=False"):
        gl.read(table, dayfirst=True)
    with refused("wrong_date_order", "header"):
        gl.read(table.rename(columns={"date1": "date1 (dd/mm/yyyy)"}))
    with warned("mixed_date_orders", "'03/25/2019'"):
        mixed = gl.read(table_of(["25/03/2019", "26/03/2019", "03/25/2019"]), dayfirst=True)
    assert list(mixed.attrs["left_out"]) == [2]


def test_dates_that_a_spreadsheet_converted_in_part():
    typed = [dt.date(2019, 3, day) for day in (1, 5, 9, 11, 14, 20, 27)]
    cells = [dt.date(d.year, d.day, d.month) if d.day <= 12 else f"{d:%d/%m/%Y}" for d in typed]
    rows = [[80 + i, 104 + i, cell, dt.date(2021, 2, 1)] for i, cell in enumerate(cells)]
    with warned("dates_half_converted", "rows 2, 3, 4, 5"):
        gl.read(workbook(tags=[["L1", "L2", "date1", "date2"], *rows]))


def test_a_date_that_is_lost_beside_a_duration_is_named():
    table = gl.read(table_of(["2019-04-03", "spring"]).assign(days=[670, 671]))
    assert len(table) == 2 and has(table, "dates_not_used", "row 1")
