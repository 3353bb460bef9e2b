import numpy as np
import pytest
import scipy
from pytest import approx

import growthlab as gl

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
    assert "In no group, with no age: 1 (row 0)." in report.notes
    with pytest.raises(gl.DataError, match="or a column 'age'"):
        gl.edge_analysis(edges.drop(columns="age"), age_groups=5)


def test_a_group_that_cannot_be_tested_is_named():
    notes = " ".join(gl.marginal_increments(SHARKS, age_groups=[1, 90]).notes)
    assert "group 0 was not tested" in notes
    assert "group 90 or more was not tested. It has no animals." in notes


@pytest.mark.parametrize("starts", [[0], [5, 3], [2.5], ["old"], []])
def test_bad_groups_are_named(starts):
    with pytest.raises(gl.DataError, match="age_groups"):
        gl.marginal_increments(SHARKS, age_groups=starts)


def test_bands_that_stop_leave_the_sharks_and_their_early_bands_as_they_were():
    usual = gl.simulate_vertebrae(**DESIGN, seed=2)
    same = ["month", "age", "length", "radius", *(f"band_{i}" for i in range(7))]
    assert SHARKS[same].equals(usual[same])
    old = SHARKS.age > 16
    assert ((BANDS + 0.5 - 6) / (SHARKS.age - 6))[old].median() == approx(0.4, abs=0.04)
