import numpy as np
import pytest
import scipy
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx

import growthlab as gl
from tests.said import has, refused, warned

DUSKY = {"linf": 334, "k": 0.047, "t0": -5.18}


def test_the_rules_match_fsa_and_fishmethods():
    assert gl.mortality(**DUSKY, max_age=40, age=10, length=100, weight=10).to_dict() == approx(
        {
            "then_max_age": 0.16696,
            "hamel_cope": 0.135,
            "then_growth": 0.064935,
            "chen_watanabe_mean": 0.079067,
            "chen_watanabe": 0.092147,
            "gislason": 0.21142,
            "lorenzen": 0.21141,
        },
        rel=5e-5,
    )
    assert list(gl.mortality(max_age=55)) == approx([0.12472, 0.098182], rel=5e-5)


@given(st.floats(0.01, 3), st.floats(-6, 0.5), st.floats(1.5, 400))
def test_the_lifetime_mean_is_the_average_of_the_rule_by_age_and_is_above_k(k, t0, max_age):
    total = scipy.integrate.quad(lambda age: k / -np.expm1(-k * (age - t0)), 1, max_age)[0]
    mean = gl.mortality(k=k, t0=t0, max_age=max_age)["chen_watanabe_mean"]
    assert mean == approx(total / (max_age - 1), rel=1e-4)
    assert mean >= k * (1 - 1e-12)


def test_pauly_is_the_released_rule_and_several_ages_give_a_table():
    table = gl.mortality(**DUSKY, temperature=20, age=[0, 10, 30])
    assert (table.columns.name, list(table)) == ("age", [0, 10, 30])
    assert list(table.loc["pauly"]) == approx([gl.pauly_mortality(334, 0.047, 20)] * 3)
    by_length = gl.mortality(
        linf=334, k=0.047, length=gl.VonBertalanffy(**DUSKY).length([0, 10, 30])
    )
    assert list(table.loc["gislason"]) == approx(list(by_length.loc["gislason"]))


def test_a_figure_that_no_rule_uses_is_named():
    with warned("setting_not_used", "linf", "k") as caught:
        assert len(gl.mortality(max_age=30, linf=300, temperature=20)) == 2
    assert has(caught[0].message.problems[1:], "setting_not_used", "temperature")


@pytest.mark.parametrize(
    ("figures", "cause"),
    [
        ({"linf": 2.7, "k": 0.1}, ["unit_slip", "linf", "cm"]),
        ({"weight": 20_000}, ["unit_slip", 20000, "kg"]),
        ({"k": 0.1, "t0": 1.5, "max_age": 20}, ["age_below_t0", "chen_watanabe_mean"]),
    ],
)
def test_doubtful_figures_are_used_with_a_warning(figures, cause):
    with warned(*cause):
        assert gl.mortality(**figures).notna().all()


@pytest.mark.parametrize(
    ("figures", "cause"),
    [
        ({}, ["no_suitable_method"]),
        ({"k": 0.1}, ["no_suitable_method"]),
        ({"max_age": 0}, ["bad_setting", "max_age", 1]),
        ({"linf": 2697, "k": 0.1}, ["bad_setting", "linf", "cm"]),
        ({"linf": 300, "k": np.nan}, ["bad_setting", "k", "nan"]),
        ({"weight": 90_000}, ["unit_slip", "kg"]),
        ({"weight": [1, -1]}, ["not_positive", "'weight'"]),
        ({"weight": []}, ["empty_table"]),
        ({**DUSKY, "age": -6}, ["age_below_t0"]),
        ({**DUSKY, "age": [1, 2], "weight": [3]}, ["unequal_sizes"]),
    ],
)
def test_bad_figures_are_named(figures, cause):
    with refused(*cause):
        gl.mortality(**figures)


RULES = ["then_max_age", "hamel_cope", "then_growth", "pauly", "chen_watanabe_mean"]


@pytest.mark.parametrize("rule", [*RULES, "chen_watanabe", "gislason", "lorenzen"])
def test_each_value_comes_from_its_plain_equation(monkeypatch, rule):
    figures = DUSKY | {"max_age": 40, "temperature": 20, "age": 10, "weight": 10}
    right, equation = gl.mortality(**figures), "pauly_mortality" if rule == "pauly" else rule
    monkeypatch.setattr(f"{gl.mortality.__module__}.{equation}", lambda *_: 9.0)
    assert gl.mortality(**figures).to_dict() == right.to_dict() | {rule: 9.0}
