import numpy as np
import pandas as pd
import pytest
from pytest import approx

import growthlab as gl
from tests.said import codes, has, refused

FEMALES = gl.datasets.load("nervous_simulated").query("sex == 'F' and not embryo")


@pytest.mark.parametrize("against", ["length", "age"])
def test_maturity_matches_reweighted_least_squares(against):
    x, y, beta = (
        np.column_stack([np.ones(len(FEMALES)), FEMALES[against]]),
        FEMALES.mature,
        np.zeros(2),
    )
    for _ in range(30):
        p = 1 / (1 + np.exp(-x @ beta))
        information = x.T * (p * (1 - p)) @ x
        beta = beta + np.linalg.solve(information, x.T @ (y - p))
    gradient = np.array([-1 / beta[1], beta[0] / beta[1] ** 2])
    fit = gl.maturity(FEMALES, against)
    assert list(fit.params) == approx((np.log([1, 19]) - beta[0]) / beta[1])
    assert fit.se.iloc[0] == approx(
        np.sqrt(gradient @ np.linalg.inv(information) @ gradient), rel=1e-4
    )
    assert fit.loglik == approx(np.log(np.where(y, p, 1 - p)).sum())
    assert fit.predict(fit.params.to_numpy()) == approx([0.5, 0.95])


def test_two_lengths_have_a_closed_form():
    table = pd.DataFrame({"length": [90] * 10 + [110] * 10, "mature": [1] * 2 + [0] * 10 + [1] * 8})
    fit = gl.maturity(table)
    assert list(fit.params) == approx([100, 100 + 10 * np.log(19) / np.log(4)])
    lower, upper = fit.confint(method="profile").loc["l50"]
    assert (lower + upper) / 2 == approx(100, abs=0.01)


def test_flat_maturity(cases):
    fit = gl.maturity(pd.read_csv(cases / "maturity_flat.csv"))
    assert not fit.ok
    assert fit.params.isna().all()
    assert codes(fit)[0] == "maturity_does_not_rise"


def test_separated_maturity(cases):
    fit = gl.maturity(pd.read_csv(cases / "maturity_separated.csv"))
    assert not fit.ok
    assert has(fit.problems[:1], "no_overlap", 93, 101)


def test_stages_and_one_class_are_refused():
    with refused("unclear_stages"):
        gl.maturity(FEMALES.assign(mature=FEMALES.mature + 1))
    with refused("one_state"):
        gl.maturity(FEMALES.assign(mature=True))


@pytest.mark.parametrize("birth", [None, "free", 70])
def test_age_at_maturity_agrees_with_the_confidence_band(birth):
    fit = gl.fit_curve(gl.simulate_ages(n=300, error_sd=8, seed=1), birth_length=birth)
    result = gl.age_at_maturity(fit, 200, seed=1)
    expected = fit.age_at(200, "confidence").iloc[0]
    assert [result.age, result.lower, result.upper] == approx(list(expected), abs=0.04)


def test_age_at_maturity_from_tags():
    fit = gl.fabens(gl.simulate_tags(error_sd=0.5, seed=1))
    result = gl.age_at_maturity(fit, 235, birth_length=75, seed=1)
    assert result.lower < np.log(259 / 99) / 0.047 < result.upper
    assert gl.age_at_maturity(fit, 400, birth_length=75, n=50).age == np.inf


def test_rules_of_thumb():
    assert gl.longevity(0.11) == approx(31.5, abs=0.05)
    assert list(gl.linf_from_largest(133)) == approx([140, 136.2], abs=0.05)
    # Pauly's equation is also quoted in natural logarithms, with these rounded coefficients.
    natural = np.exp(-0.0152 - 0.279 * np.log(124) + 0.6543 * np.log(0.2) + 0.463 * np.log(23))
    assert gl.pauly_mortality(124, 0.2, 23) == approx(natural, rel=0.002)
    with refused("bad_setting", "temperature"):
        gl.pauly_mortality(124, 0.2, 73)


def test_the_problems_of_each_fit_reach_the_age_at_maturity_with_their_codes():
    mixed = FEMALES.assign(species=np.resize(["dusky", "night"], len(FEMALES)))
    report = gl.age_at_maturity(
        gl.fit_curve(FEMALES, birth_length=40), gl.maturity(mixed), n=20, seed=1
    )
    assert {"fixed_value_rejected", "several_species"} <= set(codes(report))
