"""A tagging database, with one row for each capture."""

import io
import warnings

import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx

import growthlab as gl
from tests import samples
from tests.said import has, refused

SOUND = "A,2015-01-01,100\nA,2017-01-01,130\n"


def read(source, **options):
    with warnings.catch_warnings(action="ignore", category=gl.DataWarning):
        return gl.read_tags(io.StringIO(source) if isinstance(source, str) else source, **options)


def pairs(table):
    return sorted(zip(table.release_length, table.recapture_length, strict=True))


@given(seed=st.integers(0, 10**6))
def test_first_is_paired_with_last_in_any_order_and_every_row_is_accounted_for(seed):
    rows, ends = samples.database(25, seed)
    table = read(rows)
    assert pairs(table) == sorted(zip(ends["first"], ends["last"], strict=True))
    assert sorted([*table.index, *table.recapture_row, *table.attrs["left_out"]]) == list(
        rows.index
    )
    between = rows.Date[table.recapture_row].set_axis(table.index) - rows.Date[table.index]
    assert list(table.years) == approx(list(between.dt.days / 365.25))


@pytest.mark.parametrize(
    ("header", "rows", "code"),
    [
        ("Sex", ["F", "U", "M", "M"], "tag_changes_sex"),
        ("Species", ["dusky", "dusky", "night", ""], "tag_changes_species"),
        ("Event", ["release", "recapture", "release", "recapture"], "tag_released_again"),
        ("Recapture", ["N", "Y", "N", "Y"], "tag_released_again"),
    ],
)
def test_a_reused_tag_is_two_animals(header, rows, code):
    lines = [f"7,{2010 + i}-01-01,{100 + 10 * i},{cell}\n" for i, cell in enumerate(rows)]
    table = read(f"Tag,Date,FL,{header}\n" + "".join(lines))
    assert (pairs(table), list(table.animal)) == ([(100, 110), (120, 130)], ["7", "7 (2)"])
    assert has(table, code, "row 4")


def test_a_tag_that_turns_up_on_a_pup():
    table = read(f"Tag,Date,FL\n{SOUND}A,2019-01-01,60\nA,2020-01-01,75\n")
    assert pairs(table) == [(60, 75), (100, 130)]
    assert has(table, "tag_on_smaller_animal", "row 4")


def test_a_recapture_dated_before_its_release():
    marked = "Tag,Date,FL,Type\nA,2015-01-01,100,T\nA,2017-01-01,130,R\n"
    table = read(marked + "B,2016-01-01,90,T\nB,2014-01-01,105,R\n")
    assert pairs(table) == [(100, 130)]
    assert table.attrs["left_out"][5].code == "negative_time"
    unmarked = read(f"Tag,Date,FL\n{SOUND}B,2016-01-01,90\nB,2014-01-01,105\n")
    assert has(unmarked, "shrinkage", "row 5")


def test_an_animal_released_again_on_the_day_of_its_recapture_is_the_same_one():
    rows = ["2015-01-01,100,release", "2016-01-01,115,recapture", "2016-01-01,115,release"]
    table = read(
        "Tag,Date,FL,Event\n" + "".join(f"A,{r}\n" for r in [*rows, "2017-01-01,130,recapture"])
    )
    assert pairs(table) == [(100, 130)]


def test_a_capture_with_no_length_or_no_tag_gives_way_to_the_others():
    table = read(f"Tag,Date,FL\n{SOUND}A,2018-01-01,\n,2015-01-01,80\n,2016-01-01,90\n")
    assert (pairs(table), sorted(table.attrs["left_out"])) == ([(100, 130)], [4, 5, 6])


def test_the_sex_may_be_known_from_a_later_capture():
    assert list(read("Tag,Date,FL,Sex\nA,2015-01-01,100,\nA,2017-01-01,130,female\n").sex) == ["F"]


@pytest.mark.parametrize(
    "text",
    [
        "Tag,Year,Month,Day,FL\nA,2015,1,1,100\nA,2017,1,1,130\n",
        "PIT tag,Capture date,DW (cm)\n0042,1 Jan 2015,100\n42,1 Jan 2017,130\n",
        "Fish ID;Date;TL\na;2015,0;100\nA ;2017,001;130\n",
        "Tag,Date,Length,Unit\nA,2015-01-01,100,cm\nA,2016-01-01,110,cm\nA,2017-01-01,1300,mm\n",
    ],
)
def test_other_ways_to_keep_it(text):
    assert list(read(text).iloc[0, :3]) == approx([100, 130, 2], rel=1e-3)


def test_no_animal_was_seen_again():
    with refused("no_recaptures", "'Tag'"):
        read("Tag,Date,FL\nA,2015-01-01,100\nB,2017-01-01,130\n")


def test_an_animal_with_several_recaptures_in_rows_of_their_own():
    rows = samples.recaptured_often(20, seed=1).rename(columns={"animal": "Marca"})
    assert has(gl.fabens(read(rows, tag="Marca")), "by_animal", 20)


@pytest.mark.parametrize("codes", [("R", "RC"), (0, 1), ("marcado", "recapturado")])
def test_event_codes_of_any_kind_show_a_recapture_dated_too_early(codes):
    rows = samples.database(60, seed=1)[0].sort_values(["Tag", "Date"])
    rows["Event"] = rows.Tag.duplicated().map({False: codes[0], True: codes[1]})
    wrong = rows.index[rows.Tag.duplicated()][0]
    rows.loc[wrong, "Date"] = "2001-01-01"
    assert read(rows).attrs["left_out"][wrong].code == "negative_time"


def test_an_age_at_release_does_not_make_it_a_table_of_ages():
    rows = samples.database(40, seed=1)[0].rename(columns={"Length": "length"})
    for age in (rows.length.floordiv(30).mask(rows.Tag.duplicated()), "adult"):
        assert "fabens" in gl.first_analysis(rows.assign(age=age)).fits
