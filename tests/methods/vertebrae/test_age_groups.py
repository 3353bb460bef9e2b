import numpy as np
import pytest
import scipy
from pytest import approx

import growthlab as gl
from tests.said import has, refused

DESIGN = {"n": 500, "oldest": 30, "mortality": 0.12, "birth_month": 7, "birth_season": 4}
SHARKS = gl.simulate_vertebrae(**DESIGN, yearly_until=6, seed=2)
BANDS = SHARKS.filter(like="band_").count(axis=1) - 1


def test_each_group_is_tested_as_if_alone():
    report = gl.marginal_increments(SHARKS, age_groups=[3, 4, 7])
    assert list(report.by_age.index) == ["0 to 2", "3", "4 to 6", "7 or more"]
    assert report.by_age["n"].sum() == len(report.margins)
    old = report.margins[BANDS[report.margins.index] >= 7].groupby("month")["margin"]
    expected = scipy.stats.f_oneway(*(margins for _, margins in old))
    assert list(report.by_age.loc["7 or more", ["f", "p"]]) == approx(list(expected))
    assert len(gl.plots.margins(report).get_legend().get_texts()) == 4


def test_judged_edges_go_by_age_and_name_the_unaged():
    edges = SHARKS[["month", "age"]].assign(edge=np.resize(["opaque", "clear", "clear"], 500))
    edges.loc[0, "age"] = np.nan
    report = gl.edge_analysis(edges, age_groups=5)
    assert list(report.by_age["n"]) == [(edges.age < 5).sum(), (edges.age >= 5).sum()]
    assert has(report, "rows_left_out", 1, "row 0")
    with refused("missing_column", "'age'"):
        gl.edge_analysis(edges.drop(columns="age"), age_groups=5)


def test_a_group_that_cannot_be_tested_is_named():
    report = gl.marginal_increments(SHARKS, age_groups=[1, 90])
    assert list(report.groups) == ["1 to 89"]
    assert has(report, "too_few_months", 0)
    assert has(report, "empty_table", "90 or more")


def test_a_groups_own_doubt_is_passed_on_under_its_name():
    report = gl.edge_analysis(SHARKS, age_groups=[7])
    assert has(report.groups["7 or more"], "small_counts")
    assert has(report, "small_counts", "7 or more")
    assert has(report, "no_cycle_in_group", "'7 or more'")


@pytest.mark.parametrize("starts", [[0], [5, 3], [2.5], ["old"], []])
def test_bad_groups_are_named(starts):
    with refused("not_numbers" if starts == ["old"] else "bad_setting", "age_groups"):
        gl.marginal_increments(SHARKS, age_groups=starts)


def test_bands_that_stop_leave_the_sharks_and_their_early_bands_as_they_were():
    usual = gl.simulate_vertebrae(**DESIGN, seed=2)
    same = ["month", "age", "length", "radius", *(f"band_{i}" for i in range(7))]
    assert SHARKS[same].equals(usual[same])
    old = SHARKS.age > 16
    assert ((BANDS + 0.5 - 6) / (SHARKS.age - 6))[old].median() == approx(0.4, abs=0.04)
