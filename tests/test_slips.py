"""Slips that a student makes get a message, and never a quiet wrong answer."""

import io

import numpy as np
import pandas as pd
import pytest
from pytest import approx

import growthlab as gl
from tests.said import codes, has, refused, warned

AGES = gl.simulate_ages(n=80, error_sd=6, seed=1).assign(sex=np.resize(["F", "M"], 80))
TAGS = gl.simulate_tags(n=80, error_sd=1, seed=1)
BONES = gl.simulate_vertebrae(n=60, radius_cv=0.03, seed=1)
GRID = {"linf": [250, 270, 290], "k": [0.1, 0.2, 0.3]}


def tags(text, **options):
    return gl.read_tags(io.StringIO(text), **options)


def ages(text, **options):
    return gl.read_ages(io.StringIO(text), **options)


def with_cell(table, column, value, row=3):
    return table.assign(**{column: table[column].mask(table.index == row, value)})


@pytest.mark.parametrize(
    ("slip", "cause"),
    [
        (lambda: tags("L1,L2,date1,date2\n100,115,15-01-05,16-02-09\n"), ["ambiguous_year"]),
        (lambda: tags("L1;L2;date1;date2\n100;115;03.2010;06.2012\n"), ["date_without_day"]),
        (
            lambda: tags("L1,L2,Days out\n100,115,300\n", years="Days out"),
            ["unit_contradicted", "days='Days out'"],
        ),
        (
            lambda: gl.read_tags(pd.read_csv(io.StringIO("FL,FL,L2,days\n1,2,3,4\n"))),
            ["unclear_header", "release_length="],
        ),
        (lambda: gl.read_ages(AGES.assign(notes=[[1]] * 80)), ["nested_values", "'notes'"]),
        (lambda: gl.first_analysis("ages.csv"), ["cannot_open"]),
        (lambda: gl.shepherd(gl.simulate_lengths(times=[2, 5, 8]), **GRID), ["time_not_in_years"]),
        (
            lambda: gl.shepherd(gl.simulate_lengths().eval("length = length * 10"), **GRID),
            ["unit_slip"],
        ),
        (
            lambda: gl.kappenman(AGES.assign(sex=["F"] * 5 + ["M"] * (len(AGES) - 5)), "sex"),
            ["too_few_animals", "'F'", 5],
        ),
        (
            lambda: gl.ageing_precision(pd.DataFrame({"first": [4] * 80, "row": range(80)})),
            ["not_a_reading", "'row'"],
        ),
        (
            lambda: gl.back_calculate(BONES, line=gl.Conversion("radius", "length", 135, 418)),
            ["line_does_not_fit"],
        ),
        (lambda: gl.back_calculate(BONES, line=(40, 13)), ["wrong_type", "Conversion"]),
        (lambda: gl.lee_phenomenon(gl.back_calculate(BONES)), ["report_for_table"]),
        (
            lambda: gl.edge_analysis(pd.DataFrame({"month": [1, 13], "edge": ["a", "b"]})),
            ["not_a_month", "row 1"],
        ),
        (lambda: gl.age_at_maturity(gl.fit_curve(AGES), 1.8, n=9), ["unit_slip", 1.8]),
        (lambda: gl.age_length_key(AGES, width=1000), ["too_few_classes"]),
        (
            lambda: gl.check_design(TAGS, linf=334, k=0.05, birth_length=75, error_sd=200),
            ["unit_slip", "error_sd"],
        ),
        (lambda: gl.compare(gl.fit_curve(AGES)), ["wrong_type"]),
        (lambda: gl.bernard(AGES, AGES), ["wrong_type"]),
        (lambda: gl.plots.curves([gl.fit_curve(AGES)], (0, 9)), ["wrong_type"]),
    ],
)
def test_a_slip_is_refused_with_its_cause(slip, cause):
    with refused(*cause):
        slip()


def test_numbers_that_mark_a_missing_value_are_named():
    oldest = AGES.age.idxmax()
    embryo = gl.fit_curve(with_cell(AGES, "age", -1, oldest))
    late = gl.fabens(with_cell(TAGS, "years", 9999 / 365.25))
    assert has(gl.fit_curve(with_cell(AGES, "age", 99)).problems[:1], "outlying_time", "row 3")
    assert has(embryo.problems[:1], "too_long_for_embryo", f"row {oldest}")
    assert has(late.problems[:1], "outlying_time", "row 3")
    assert gl.read_ages(gl.datasets.load("nervous_simulated")).attrs["problems"] == ()


def test_groups_with_their_own_reference_points_say_so():
    sized = TAGS.assign(large=TAGS.release_length > 200)
    assert codes(gl.fit_groups(gl.francis, sized, "large"))[0] == "different_reference_points"
    assert "different_reference_points" not in codes(
        gl.fit_groups(gl.francis, sized, "large", alpha=150, beta=250)
    )


def test_one_bad_vertebra_does_not_spoil_the_rest():
    named = BONES.assign(animal=[f"S{i}" for i in range(60)])
    for value in (10 * BONES.length[3], np.nan):
        result = gl.back_calculate(with_cell(named, "length", value))
        assert list(result.left_out.index) == [3]
        assert result.by_age.length[0] == approx(70, abs=1.5)
        assert result.lengths.animal[0] == "S0"


def test_identical_sharks_show_no_lees_phenomenon():
    back = gl.back_calculate(gl.simulate_vertebrae(n=60, seed=1))
    assert (gl.lee_phenomenon(back.lengths).trends.p == 1).all()


def test_a_planned_study_can_be_checked_and_its_days_are_noticed():
    plan = pd.DataFrame({"release_length": np.linspace(80, 280, 40), "years": 400})
    check = gl.check_design(plan, linf=334, k=0.05, birth_length=75, error_sd=2, studies=5)
    assert codes(check)[0] == "time_not_in_years"


@pytest.mark.parametrize(
    "text",
    [
        "L1,L2,date1 (yy-mm-dd),date2 (yy-mm-dd)\n100,115,19-04-03,21-02-01\n",
        "L1,L2,date1 (dd/mm/yyyy),date2 (dd/mm/yyyy)\n100,115,03/04/2019,01/02/2021\n",
        "L1,L2,days,date1,date2\n100,115,,2019-04-03,2021-02-01\n",
        "Length at capture,Recapture length,days\n100,115,670\n",
        "Length at capture,Release length,days\n115,100,670\n",
    ],
)
def test_less_usual_tag_sheets(text):
    assert list(tags(text).iloc[0, :3]) == approx([100, 115, 670 / 365.25])


def test_less_usual_age_sheets():
    table = ages("site;Final age;TL;Sex (M/F);Mature;radius\nSD;0+;80;f;0;1,25\nLA;1+;95;m;1;2,5\n")
    assert table[["age", "sex", "mature", "radius"]].to_numpy().tolist()[:2] == [
        [0, "F", 0, 1.25],
        [1, "M", 1, 2.5],
    ]
    with warned("unit_converted", "months"):
        assert ages("Age (m),TL\n18,70\n").age.iloc[0] == 1.5


def test_a_difference_of_dates_is_a_time_at_liberty():
    frame = pd.DataFrame({"L1": [100], "L2": [115], "liberty": [pd.Timedelta(days=670)]})
    assert gl.read_tags(frame).years[0] == approx(670 / 365.25)
