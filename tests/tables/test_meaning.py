"""What columns and cells mean, and what is never guessed."""

import io
import warnings

import pytest
from pytest import approx

import growthlab as gl
from tests.said import codes, has, refused, warned


def tags(text, **options):
    return gl.read_tags(io.StringIO(text), **options)


def dated(first, second, **options):
    return tags(f"L1;L2;release date;recapture date\n80;104;{first};{second}\n", **options)


@pytest.mark.parametrize(
    "header",
    [
        "release_length,recapture_length,days",
        "Release FL (cm),Recapture FL (cm),Days at liberty",
        "lenRel,lenRec,daysAtLarge",
        "LENREL,LENREC,DAL",
        "TL at tagging,TL at recapture,Time at liberty (d)",
        "FL1 [mm],FL2 [mm],liberty.days",
        "Initial length,Final length,Days out",
    ],
)
def test_usual_headers(header):
    assert list(tags(f"{header}\n80,104,730.5\n").iloc[0]) == approx([80, 104, 2])


@pytest.mark.parametrize(
    ("first", "second"),
    [
        ("2019-04-03", "2021-02-01"),
        ("2019/4/3", "2021/2/1 14:30"),
        ("20190403", "20210201"),
        ("3 Apr 2019", "February 1, 2021"),
        ("03-Apr-19", "01-Feb-21"),
        ("43558", "44228"),
        ("15.04.2019", "13.02.2021"),
        ("4/15/19", "2/13/21"),
    ],
)
def test_usual_dates(first, second):
    assert dated(first, second).years.iloc[0] * 365.25 == approx(670)


def test_decimal_years_and_the_season_of_release():
    assert list(dated("2019,25", "2021,5")[["years", "release_time"]].iloc[0]) == [2.25, 2019.25]
    assert dated("2020-07-02", "2021-01-01").release_time.iloc[0] == approx(2020.5)


@pytest.mark.parametrize(
    ("text", "cause", "settled"),
    [
        (
            "L1,L2,time\n80,90,2\n",
            ("ambiguous_unit", "days='time'", "years='time'"),
            {"years": "time"},
        ),
        (
            "L1,L2,days,years\n80,90,30,2\n",
            ("times_disagree", "days=", "years="),
            {"years": "years"},
        ),
        (
            "Rel FL,Rel TL,L2,years\n80,95,90,2\n",
            ("ambiguous_column", "release_length="),
            {"release_length": "rel fl"},
        ),
        (
            "a,b,c\n80,90,2\n",
            ("unclear_header", "release_length="),
            {"release_length": "a", "recapture_length": "b", "years": "c"},
        ),
        ('L1,L2,years\n80,90,"2,000"\n', ("ambiguous_decimal", "decimal="), {"decimal": ","}),
        ("L1;L2;years\n80;90;2.000\n", ("ambiguous_decimal", "decimal="), {"decimal": "."}),
    ],
)
def test_ambiguity_names_the_keyword_that_settles_it(text, cause, settled):
    with refused(*cause):
        tags(text)
    assert list(tags(text, **settled).iloc[0, :3]) == [80, 90, 2]


def test_mixed_date_orders_and_bare_years_are_refused():
    with refused("mixed_date_orders", "dayfirst"):
        dated("25/03/2019", "03/25/2020")
    with refused("dates_are_numbers", "days=", "years="):
        dated("2019", "2021")


def test_every_row_left_out_has_its_number_and_reason():
    text = (
        "Title\nL1,L2,days\n80,90,300\n\nNA,90,300\n80,ca 90,300\n80,90,-4\n-999,90,9\n81,80.5,9\n"
    )
    with pytest.warns(gl.DataWarning) as caught:
        table = tags(text)
    assert list(table.index) == [3, 9]
    reasons = {5: "blank_values", 6: "unreadable_values", 7: "negative_time", 8: "not_positive"}
    for row, code in reasons.items():
        assert table.attrs["left_out"][row].code == code
        assert has(caught[0].message, "rows_left_out", f"row {row}", table.attrs["left_out"][row])


@pytest.mark.parametrize(
    ("text", "cause", "recapture"),
    [
        ("L1 (cm),L2 (mm),days\n80,900,300\n", ("unit_converted", "'L2 (mm)'", "cm"), 90),
        (
            "Release FL,Recapture TL,days\n80,90,300\n",
            ("mixed_measures", "'Release FL'", "'Recapture TL'"),
            90,
        ),
        ("L1,L2,days\n80,90,300\n80,90,300\n", ("repeated_record", "row 3"), 90),
        ("L1,L2,years\n80,90,300\n", ("time_not_in_years", "'years'"), 90),
        (
            "L1,L2,days,date1,date2\n80,90,300,2019-01-01,2021-01-01\n",
            ("times_disagree", "row 2"),
            90,
        ),
    ],
)
def test_suspect_rows_are_named_and_kept(text, cause, recapture):
    with warned(*cause):
        assert tags(text).recapture_length.iloc[-1] == approx(recapture)


def test_ages():
    table = gl.read_ages(
        io.StringIO("Age (months),TL (cm),Gender,mature\n18,70,♀,TRUE\n18,70,?,false\n")
    )
    assert table.to_dict("list") == {
        "age": [1.5, 1.5],
        "length": [70, 70],
        "sex": ["F", "U"],
        "mature": [True, False],
    }
    with refused("ambiguous_column", "length='FL'"):
        gl.read_ages(io.StringIO("age,FL,TL\n1,60,70\n"))


def test_simulated_data_stay_labelled_through_a_file():
    assert gl.read_tags(io.StringIO(gl.simulate_tags(seed=1).to_csv())).attrs["simulated"]


def test_the_field_sheet(cases):
    with warned("rows_left_out", "row 10"):
        table = gl.read_tags(cases / "tags_field_sheet.csv")
    assert (len(table), list(table.attrs["left_out"])) == (11, [10])
    assert (table.Tag.iloc[0], table["Région"].iloc[0]) == ("0001", "Baie nord")
    assert list(gl.fabens(table).params) == approx([250.52, 0.23814], rel=1e-4)


def test_ambiguous_dates(cases):
    with refused("ambiguous_dates", "dayfirst"):
        gl.read_tags(cases / "tags_ambiguous_dates.csv")
    assert (
        gl.read_tags(cases / "tags_ambiguous_dates.csv", dayfirst=True).years.iloc[0]
        == 670 / 365.25
    )


def test_mixed_units(cases):
    with warned("unit_slip", "rows 5, 9"):
        table = gl.read_tags(cases / "tags_mixed_units.csv")
    assert has(gl.fabens(table), "unit_slip", "rows 5, 9")


def test_swapped_columns(cases):
    with refused("swapped_columns"):
        gl.read_tags(cases / "tags_columns_swapped.csv")


def test_the_r_packages_files(peer_folder, bonito, trout):
    def read(reader, name, **options):
        with warnings.catch_warnings(action="ignore", category=gl.DataWarning):
            table = reader(peer_folder / f"{name}.csv", **options)
        assert set(codes(table)) <= {"repeated_record", "unnamed_animals", "unclear_names"}
        return table

    assert read(gl.read_tags, "bonito")[list(bonito)].to_numpy() == approx(bonito.to_numpy())
    with warned("unit_assumed", "years='dt'"):
        gl.read_tags(peer_folder / "trout.csv")
    assert read(gl.read_tags, "trout", years="dt")[list(trout)].to_numpy() == approx(
        trout.to_numpy()
    )
    for name, n in [("kimura", 24), ("blacktip_growth", 294), ("smbasswb", 445)]:
        assert len(read(gl.read_ages, name)) == n


def test_a_row_of_units_is_part_of_the_header():
    table = gl.read_ages(io.StringIO("Age,TL\nmonths,cm\n18,70\n"))
    assert (table.age.to_dict(), table.attrs["left_out"]) == ({3: 1.5}, {})


def test_a_row_of_averages_is_no_animal():
    with warned("rows_left_out", "row 5"):
        table = tags("Tag,L1,L2,days\na,80,90,300\nb,82,91,310\nc,84,92,320\nMean,82,91,310\n")
    assert (len(table), table.attrs["left_out"][5].code) == (3, "summary_row")
    assert len(tags("Measured as,L1,L2,days\ntotal,80,90,300\ntotal,82,91,310\n")) == 2


def test_cells_that_have_slipped_under_the_wrong_headers():
    with warned("more_cells_than_headers", "row 3"):
        tags("L1,L2,days\n80,90,300\n81,92,5,310\n")
    with refused("more_cells_than_headers"):
        tags("L1,L2,days\n1,80,90,300\n2,81,92,310\n")
