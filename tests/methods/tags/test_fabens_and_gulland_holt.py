import numpy as np
import pytest
from pytest import approx

import growthlab as gl
from tests.said import codes, has, refused


@pytest.mark.parametrize(
    ("group", "params", "se", "rss", "line"),
    [
        ("captive females", [288.81, 0.12207], [38.94, 0.03754], 3154.38, [262.32, 0.24994]),
        ("wild females", [340.82, 0.08912], [43.92, 0.02633], 729.43, [290.86, 0.13568]),
        ("wild males", [250.52, 0.23814], [11.02, 0.0515], 394.42, [254.51, 0.15832]),
        ("all wild", [289.98, 0.12764], [24.50, 0.03043], 3642.88, [270.52, 0.16810]),
    ],
)
def test_sevengills_match_plain_scipy(sevengills, group, params, se, rss, line):
    fit = gl.fabens(sevengills[group])
    assert list(fit.params) == approx(params, rel=1e-4)
    assert list(fit.se) == approx(se, rel=1e-3)
    assert fit.rss == approx(rss, rel=1e-5)
    assert list(gl.gulland_holt(sevengills[group]).params) == approx(line, rel=1e-4)


def test_trout_match_r(trout):
    fit = gl.fabens(trout)
    assert list(fit.params) == approx([671.35706, 0.27109152], rel=1e-5)
    assert list(fit.se) == approx([46.275284, 0.044629695], rel=1e-4)
    assert (fit.loglik, fit.aic) == approx((-483.351896, 972.703791))
    profile = np.array([[598.7524, 798.6874], [0.1857786, 0.3643623]])
    assert fit.confint(method="profile").to_numpy() == approx(profile, rel=2e-4)
    assert list(gl.gulland_holt(trout).params) == approx([735.154767, 0.25489271])


def test_bonito_fail_fabens_as_in_r(bonito):
    fit = gl.fabens(bonito)
    assert not fit.ok
    assert np.isnan(fit.params["linf"])
    assert (fit.params["k"], fit.loglik) == approx((-0.0592182, -262.242084), rel=1e-4)
    assert has(fit, "no_asymptote")


def test_gulland_holt_names_the_bonito_with_no_time(bonito):
    fit = gl.gulland_holt(bonito)
    assert (fit.n, *fit.params) == approx((137, 37.775518, 1.0304284))
    assert has(fit, "rows_left_out", f"row {bonito.years.idxmin()}")


def test_a_rising_line_is_a_result():
    pups = gl.simulate_tags(release_ages=(0, 0.2), years=(0.17, 2.5), k_cv=0.34, seed=1)
    fit = gl.gulland_holt(pups)
    assert not fit.ok
    assert fit.params["k"] < 0
    assert codes(fit)[0] == "no_asymptote"
    with refused("no_estimate"):
        fit.curve(75)


def test_perfect_data_give_the_truth_and_its_t0():
    fit = gl.fabens(gl.simulate_tags(seed=1), birth_length=75)
    assert list(fit.params) == approx([334, 0.047, np.log(1 - 75 / 334) / 0.047])
    assert fit.curve().length(0) == approx(75)
    assert fit.predict(release_length=100, years=2) == approx(234 * (1 - np.exp(-0.094)))
