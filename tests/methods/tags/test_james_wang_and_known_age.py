import numpy as np
import pandas as pd
from pytest import approx
from scipy import stats

import growthlab as gl
from tests.said import codes


def test_wang_matches_r(trout):
    fit = gl.wang(trout)
    assert list(fit.params) == approx([449.28816, 2.2828824, 0.73777988], rel=1e-4)
    assert list(fit.se) == approx([8.8757696, 0.80152054, 0.0436568], rel=1e-3)
    assert fit.loglik == approx(-480.745789)


def test_james_solves_his_equations():
    tags = gl.simulate_tags(linf_cv=0.1, error_sd=2, years=(0.2, 10), seed=1)
    linf, k = gl.james(tags).params
    r = tags.recapture_length - linf + (linf - tags.release_length) * np.exp(-k * tags.years)
    assert (r.sum(), (r * tags.years).sum()) == approx((0, 0), abs=1e-5)


def test_james_says_when_there_is_no_root():
    fit = gl.james(gl.simulate_tags(years=(1, 1), error_sd=1, seed=1))
    assert not fit.ok
    assert codes(fit)[0] == "no_root"


def test_the_cures_remove_the_bias_of_a_fast_fish():
    fish = {"linf": 110, "k": 0.4, "birth_length": 35, "release_ages": (0, 6), "linf_cv": 0.1}
    summary = gl.repeat_studies(["fabens", "james", "wang"], **fish, studies=300, seed=1).summary
    fabens, james, wang = (row for _, row in summary.xs("k", level=1).iterrows())
    assert fabens.bias_percent < -20
    assert max(abs(james.bias_percent), abs(wang.bias_percent)) < 5
    assert james.coverage == approx(0.95, abs=0.04)


def test_birth_size_and_known_ages():
    pups = pd.DataFrame(
        {"release_length": [70, 75, 83.0], "recapture_length": [80, 95, 99], "years": [1, 2, 1.5]}
    )
    assert list(gl.birth_size(pups)[["mean", "sd"]]) == approx(stats.norm.fit(pups.release_length))
    aged = gl.known_ages(pups)
    assert list(aged.age) == approx(list(pups.years + 21 / 365.25))
    assert list(aged.length) == [80, 95, 99]
