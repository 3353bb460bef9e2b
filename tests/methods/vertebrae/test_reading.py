import numpy as np
import pandas as pd
import pytest
from pytest import approx
from scipy import stats

import growthlab as gl
from tests.said import has, refused


@pytest.mark.parametrize(
    ("name", "columns", "expected"),
    [
        ("sbotos", ["reader1", "reader2"], [0.8228318, 1.1636598, 0.8228318, 84.44444, 135, 0]),
        ("shadcr", ["agerA1", "agerA2"], [6.886621, 9.739153, 6.886621, 50.98039, 51, 2]),
        (
            "shadcr",
            ["agerA1", "agerB1", "agerC1"],
            [16.69617, 22.98115, 13.26818, 6.060606, 33, 0],
        ),
    ],
)
def test_precision_matches_r(peer, name, columns, expected):
    readings = peer(name)[columns]
    found = gl.ageing_precision(readings if len(columns) == 2 else readings.dropna())
    assert list(found[:6]) == approx(expected, rel=1e-6)  # R uses animals with every reading


@pytest.mark.parametrize(
    ("name", "columns", "expected"),
    [
        (
            "sbotos",
            ["reader1", "reader2"],
            [[0.04761905, 1, 0.8272593], [1.2, 2, 0.5488116], [13, 13, 0.4478117]],
        ),
        (
            "shadcr",
            ["trueAge", "agerA1"],
            [[1.580645, 1, 0.2086678], [2.636364, 3, 0.4511502], [8.333333, 10, 0.5963127]],
        ),
    ],
)
def test_symmetry_matches_r(peer, name, columns, expected):
    assert gl.age_bias(peer(name), *columns).tests.to_numpy() == approx(
        np.array(expected), rel=1e-6
    )


def test_blanks_and_age_zero_are_counted():
    readings = pd.DataFrame({"a": [0, 2, 5, 4], "b": [0, 3, None, 4]})
    result = gl.ageing_precision(readings)
    assert list(result[["ape", "n", "incomplete", "age_zero"]]) == approx([20 / 3, 3, 1, 1])
    assert has(gl.age_bias(readings, "a", "b"), "rows_left_out", 1)
    assert list(gl.age_bias(readings.assign(b=readings.a), "a", "b").tests.p) == [1, 1, 1]
    with refused("too_few_readings"):
        gl.ageing_precision(readings[["a"]])


def test_the_three_measures_by_hand():
    table = pd.DataFrame({"month": [1, 1, 6, 6, 6], "radius": [5.5, 5.2, 6, 5.8, 3], "band_0": 2.0})
    table = table.assign(band_1=[4, 4, 4, 4, None], band_2=[5, 5, 5, 5, None])
    margins = {m: gl.marginal_increments(table, m) for m in ("ratio", "proportion", "percent")}
    assert list(margins["ratio"].margins.margin) == approx([0.5, 0.2, 1, 0.8])
    assert has(margins["ratio"], "rows_left_out", "row 4")
    assert list(margins["proportion"].margins.margin) == approx([0.5, 0.2, 1, 0.8, 0.5])
    assert margins["percent"].margins.margin[0] == approx(100 * 0.5 / 0.65)


def test_tukey_matches_scipy():
    vertebrae = gl.simulate_vertebrae(birth_season=7, seed=1).query("month in (1, 4, 7, 10)")
    result = gl.marginal_increments(vertebrae)
    samples = [rows.margin for _, rows in result.margins.groupby("month")]
    theirs, pairs = stats.tukey_hsd(*samples), np.triu_indices(4, 1)
    assert list(result.tukey.hsd) == approx(
        list((theirs.confidence_interval().high - theirs.statistic)[pairs])
    )
    assert list(result.tukey.differs) == list(theirs.pvalue[pairs] < 0.05)
    assert result.anova.p.iloc[0] == approx(stats.f_oneway(*samples).pvalue)


def test_margins_and_edges_find_the_month_of_the_band():
    vertebrae = gl.simulate_vertebrae(n=600, birth_month=5, seed=1)
    assert gl.marginal_increments(vertebrae).by_month["mean"].idxmin() == 5
    edges = gl.edge_analysis(vertebrae)
    assert edges.shares["band"].idxmax() == 5
    assert edges.chi2 == approx(stats.chi2_contingency(edges.counts).statistic)
    judged = pd.DataFrame({"month": [1, 1, 7], "edge": ["dark", "light", "dark"]})
    assert gl.edge_analysis(judged).counts.to_numpy().tolist() == [[1, 1], [1, 0]]


def test_assigned_ages_are_the_simulated_ones():
    sharks = gl.simulate_vertebrae(birth_month=11, seed=1)
    bands = sharks.filter(like="band_").count(axis=1) - 1
    ages = gl.assign_age(bands, sharks.month + 0.5, birth_month=11, band_month=11)
    assert ages == approx(sharks.age.to_numpy(), abs=1 / 24 + 1e-9)
    assert gl.assign_age([0, 1, 1], [3, 10, 9], birth_month=11, band_month=10) * 12 == approx(
        [4, 11, 22]
    )


def test_the_test_among_months_is_the_plain_anova(monkeypatch):
    monkeypatch.setattr("growthlab.methods.vertebrae.margins.anova", lambda *_: (7.0, 2, 30, 0.5))
    report = gl.marginal_increments(gl.simulate_vertebrae(seed=1).query("month < 4"))
    assert list(report.anova.iloc[0]) == [7, 2, 30, 0.5]
