import numpy as np
import pandas as pd
import pytest
from pytest import approx
from scipy import optimize

import growthlab as gl
from tests.said import has


@pytest.fixture(scope="module")
def blacktip(peer):
    return peer("blacktip_growth").rename(columns=str.lower)


@pytest.mark.parametrize(
    ("kind", "sex", "params", "rss"),
    [
        ("back_calculated", "both", [270.01, 0.11154, -2.7052], 38.33),
        ("back_calculated", "F", [265.44, 0.11396, -2.6952], 45.86),
        ("back_calculated", "M", [256.50, 0.12431, -2.5377], 19.90),
        ("observed", "both", [289.85, 0.08467, -4.3946], 31.34),
        ("observed", "F", [297.06, 0.07748, -4.8530], 125.78),
        ("observed", "M", [306.10, 0.07576, -4.6631], 37.95),
    ],
)
def test_the_night_shark_table(kind, sex, params, rss):
    fit = gl.fit_curve(gl.datasets.load("night_means").query("kind == @kind and sex == @sex"))
    assert list(fit.params) == approx(params, rel=1e-4)
    assert fit.rss == approx(rss, abs=0.006)


def test_the_dusky_means_with_and_without_weights():
    means = gl.datasets.load("dusky_means").query("kind == 'back_calculated'")
    fit = gl.fit_curve(means)
    assert [*fit.params, *fit.se] == approx(
        [338.09, 0.04552, -4.954, 15.94, 0.00534, 0.665], rel=1e-3
    )
    assert list(gl.fit_curve(means, weights="n").params) == approx([530.5, 0.0211, -7.28], rel=2e-3)


@pytest.mark.parametrize(
    ("curve", "params", "se", "aic"),
    [
        ("von_bertalanffy", [2439.533, 0.1253545, -2.513333], 50.41328, 3534.95795),
        ("gompertz", [2250.221, 0.2075014, 0.7729788], 32.62768, 3569.40345),
        ("logistic", [2163.897, 0.2894393, 2.353202], 26.47076, 3605.25759),
        ("schnute", [618.6225, 2318.709, 0.01961428, 2.277935], 16.93956, 3515.25530),
    ],
)
def test_blacktip_match_r(blacktip, curve, params, se, aic):
    fit = gl.fit_curve(blacktip, curve)
    assert list(fit.params) == approx(params, rel=1e-4)
    assert (fit.se.iloc[0], fit.aic) == approx((se, aic), rel=1e-4)
    assert fit.aic == approx(aic, abs=1e-4)


@pytest.mark.parametrize(
    ("birth", "aicc", "first"),
    [
        ("free", [3535.1, 3569.54, 3605.4], [2439.565, 0.1253499, 659.2972]),
        (600, [3549.09, 3610.48, 3677.17], [2350.036, 0.1436146]),
    ],
)
def test_blacktip_aicc_match_r(blacktip, birth, aicc, first):
    names = ["von_bertalanffy", "gompertz", "logistic"]
    fits = {name: gl.fit_curve(blacktip, name, birth_length=birth) for name in names}
    table = gl.compare(fits).table
    assert list(table.index) == names
    assert list(table.aicc) == approx(aicc, abs=0.006)
    assert list(fits[names[0]].params) == approx(first, rel=2e-4)


def test_multiplicative_error_is_least_squares_on_logarithms():
    ages = gl.simulate_ages(linf_cv=0.08, error_sd=2, seed=1)
    best, cov = optimize.curve_fit(
        lambda t, linf, k, t0: np.log(linf * (1 - np.exp(-k * (t - t0)))),
        ages.age,
        np.log(ages.length),
        [270, 0.1, -3],
    )
    fit = gl.fit_curve(ages, error="multiplicative")
    assert [*fit.params, *fit.se] == approx([*best, *np.sqrt(np.diag(cov))], rel=1e-4)


def test_schnute_richards_recovers_its_truth():
    age = np.linspace(0.2, 25, 60)
    length = 200 * (1 - 0.8 * np.exp(-0.05 * age**1.4)) ** (1 / 1.5) + np.resize([0.01, -0.01], 60)
    fit = gl.fit_curve(pd.DataFrame({"age": age, "length": length}), "schnute_richards")
    assert [*fit.params[["a", "b", "c"]], fit.derived["linf"]] == approx(
        [0.05, 1.5, 1.4, 200], rel=0.02
    )


def test_bands_and_ages_hold_95_per_cent_of_new_sharks():
    fit = gl.fit_curve(gl.simulate_ages(n=2000, error_sd=8, seed=1))
    new = gl.simulate_ages(n=4000, ages=(2, 15), error_sd=8, seed=2).reset_index(drop=True)
    band, aged = fit.band(new.age, "prediction"), fit.age_at(new.length)
    for value, limits in [(new.length, band), (new.age, aged)]:
        assert value.between(limits.lower.to_numpy(), limits.upper.to_numpy()).mean() == approx(
            0.95, abs=0.015
        )
    assert fit.age_at(200).age.iloc[0] == approx(fit.curve().age(200), abs=0.001)


def test_the_confidence_band_of_a_line_is_the_textbook_one():
    ages = gl.simulate_ages(n=32, error_sd=8, seed=1)
    fit = gl.fit_curve(ages, "linear")
    se = np.sqrt(fit.rss / 30 * (1 / 32 + (25 - ages.age.mean()) ** 2 / (31 * ages.age.var())))
    band = fit.band(25).iloc[0]
    assert band.upper - band.length == approx(2.042272 * se, rel=1e-5)


def test_no_asymptote(cases):
    fit = gl.fit_curve(pd.read_csv(cases / "ages_no_asymptote.csv"))
    assert has(fit, "uncertain_asymptote", "birth_length=", "'linear'")
    assert fit.confint(method="profile").loc["linf", "upper"] == np.inf


def test_only_old(cases):
    fit = gl.fit_curve(pd.read_csv(cases / "ages_only_old.csv"))
    assert has(fit, "no_young_animals", "k", "t₀")


def test_t0_of_zero(cases):
    fit = gl.fit_curve(pd.read_csv(cases / "ages_t0_zero.csv"))
    assert list(fit.params) == approx([120, 0.3, 0], abs=1e-5)
    assert list(fit.se) == approx([2.7997, 0.02681, 0.12914], rel=2e-4)


def test_counting_from_conception_only_moves_t0():
    ages = gl.simulate_ages(error_sd=5, seed=1)
    change = gl.fit_curve(gl.from_conception(ages, 0.9)).params - gl.fit_curve(ages).params
    assert list(change) == approx([0, 0, 0.9], abs=1e-4)


def test_the_published_differences_between_two_curves():
    usual, schnute = (
        gl.VonBertalanffy(123.8, 0.198, -2.52),
        gl.Schnute(83.9, 117.2, 0.007, 3.99, (3, 12)),
    )
    for ages, percent in [((1, 3), 4.7), ((5, 10), -2.0), ((12, 16.4), 4.4)]:
        assert gl.largest_difference(usual, schnute, ages).percent == approx(percent, abs=0.06)
