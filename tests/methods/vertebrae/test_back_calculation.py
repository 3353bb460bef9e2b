import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx

import growthlab as gl
from growthlab.methods.vertebrae import back_calculation
from tests.said import has, refused

BASS = {
    "dahl_lea": [48.9566, 94.7791, 129.696, 156.465, 192.9701, 227.4678, 263.9113, 272.1856],
    "fraser_lee": [87.8701, 121.0832, 149.71, 175.9687, 204.9621, 234.6035, 266.0917, 279.6634],
}


@pytest.mark.parametrize("method", BASS)
def test_bass_match_r(peer, method):
    bass = peer("smbasswb").rename(columns={"lencap": "length", "radcap": "radius"})
    for band in range(1, 13):  # as R does, ignore what lies beyond the age at capture
        bass[f"anu{band}"] = bass[f"anu{band}"].where(bass.agecap >= band)
    result = gl.back_calculate(bass, method, prefix="anu")
    assert list(result.by_age.length[:8]) == approx(BASS[method], rel=1e-5)
    assert list(result.by_age.n) == [445, 407, 335, 241, 226, 158, 71, 10, 6, 2, 2, 1]
    assert (result.line.intercept, result.line.slope) == approx((55.7711705, 23.4505428))


@pytest.mark.parametrize(
    ("method", "intercept"), [("fraser_lee", 40), ("regression", 40), ("dahl_lea", 0)]
)
def test_a_vertebra_with_no_noise_gives_its_true_lengths(method, intercept):
    lengths = gl.back_calculate(gl.simulate_vertebrae(intercept=intercept, seed=1), method).lengths
    assert list(lengths.length) == approx(list(270 - 200 * np.exp(-0.112 * lengths.age)))


def test_faulty_vertebrae_are_reported_and_not_used():
    sharks = gl.simulate_vertebrae(n=60, seed=1).query("age > 3").reset_index(drop=True)
    sharks.loc[1, ["band_1", "band_2"]] = sharks.loc[1, ["band_2", "band_1"]].to_numpy()
    sharks.loc[2, sharks.columns.str.startswith("band_")] = np.nan
    sharks.loc[3, "radius"] = 2.5
    sharks.loc[4, "length"] = 38
    result = gl.back_calculate(
        sharks, line=gl.Conversion.published("night", "radius", "total_length")
    )
    faults = {1: "radii_out_of_order", 2: "no_radii", 3: "band_beyond_edge", 4: "length_falls"}
    for row, code in faults.items():
        assert result.left_out[row].code == code
        assert has(result, "rows_left_out", f"row {row}", result.left_out[row])
    assert set(result.lengths.animal) == set(sharks.index) - {1, 2, 3, 4}


def test_length_that_falls_with_radius_is_refused():
    sharks = gl.simulate_vertebrae(seed=1)
    for method in BASS:
        with refused("length_falls", "'radius'"):
            gl.back_calculate(sharks.assign(length=400 - sharks.length), method)
    with refused("line_does_not_fit", ".inverse()"):
        gl.back_calculate(sharks, line=gl.Conversion.published("night", "total_length", "radius"))


@given(st.floats(0.1, 20), st.floats(-50, 50), st.floats(1, 500))
def test_a_conversion_states_its_direction_and_inverts(slope, intercept, length):
    forward = gl.Conversion("fork", "total", slope, intercept)
    assert forward.inverse().convert(forward.convert(length)) == approx(length)
    assert repr(forward).startswith("total =")
    assert repr(forward.inverse()).startswith("fork =")


def test_a_published_conversion_in_reverse():
    assert gl.Conversion.published("dusky", "total_length", "fork_length").convert(
        238.93
    ) == approx(200)


def test_the_real_night_shark_table():
    table = gl.datasets.load("night_back_calculated")
    table = table.rename(columns={"band": "age", "mean_length": "length"})
    lee = gl.lee_phenomenon(table, weights="n")
    assert list(lee.table.mean()[:5]) == approx([66.8, 92.2, 113.7, 129.2, 143.1], abs=0.051)
    assert lee.trends.query("p < 0.05 and slope < 0").empty


@pytest.mark.parametrize("seed", range(3))
def test_selective_mortality_makes_lees_phenomenon(seed):
    sharks = gl.simulate_vertebrae(linf_cv=0.12, selection=1, seed=seed)
    back = gl.back_calculate(sharks).lengths
    trend = gl.lee_phenomenon(back).trends.loc[2]
    young = back.query("age == 2")
    assert trend.slope == approx(
        pd.Series.cov(young.length, young.age_at_capture) / young.age_at_capture.var()
    )
    assert trend.slope < -2 * trend.se


@pytest.mark.parametrize("method", [*BASS, "regression"])
def test_the_lengths_come_from_the_plain_equation(monkeypatch, method):
    sharks, equation = gl.simulate_vertebrae(n=40, seed=1), back_calculation.earlier_length
    right = gl.back_calculate(sharks, method).lengths.length
    monkeypatch.setattr(back_calculation, "earlier_length", lambda *given: equation(*given) / 2)
    assert list(gl.back_calculate(sharks, method).lengths.length) == approx(list(right / 2))
