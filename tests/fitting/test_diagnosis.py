from functools import partial

import numpy as np
import pandas as pd
import pytest

import growthlab as gl
from tests.said import codes, has

SHARK = {"linf": 200, "k": 0.2, "birth_length": 50, "error_sd": 0.5, "seed": 1}
tags, ages = partial(gl.simulate_tags, **SHARK), partial(gl.simulate_ages, **SHARK)
with_linf = pytest.mark.parametrize(
    "method", [gl.gulland_holt, gl.fabens, gl.francis, gl.james, gl.wang]
)


@with_linf
def test_tag_methods_share_their_checks(method):
    wide = tags(release_ages=(0, 12))
    for table, code in [
        (tags(release_ages=(0, 1.5), years=(0.5, 1.5)), "linf_extrapolated"),
        (tags(release_ages=(0, 0.1)), "narrow_sizes"),
        (wide.head(8), "too_few_animals"),
        (wide.assign(years=wide.years * 365), "time_not_in_years"),
        (wide.assign(years=wide.years / 365), "implausible_growth"),
    ]:
        assert code in codes(method(table))


@with_linf
def test_growth_that_never_slows(method):
    table = tags(release_ages=(0, 12))
    table["recapture_length"] = table.release_length * np.exp(0.05 * table.years) + np.resize(
        [-0.3, 0.3], 274
    )
    assert ("no_root" if method is gl.james else "no_asymptote") in codes(method(table))


def test_large_animals_alone_and_a_k_that_no_fish_has():
    assert codes(gl.fabens(tags(release_ages=(3.5, 25)))) == ["no_young_animals"]
    assert "implausible_k" in codes(gl.fabens(tags(k=5, release_ages=(0, 1), years=(0.1, 1))))


def test_linf_far_below_the_largest():
    table = tags(release_ages=(0, 12))
    table.loc[0, ["release_length", "recapture_length", "years"]] = 300, 300.5, 0.2
    assert "linf_too_low" in codes(gl.fabens(table))


def test_a_term_on_its_bound(sevengills):
    fit = gl.francis(sevengills["wild males"])
    assert has(fit, "on_bound", "s")
    assert np.isnan(fit.se["s"])


def test_age_fits_have_the_same_checks():
    wide = ages(ages=(0, 20))
    assert "linf_extrapolated" in codes(gl.fit_curve(ages(ages=(0, 3))))
    assert "time_not_in_years" in codes(gl.fit_curve(wide.assign(age=wide.age * 365)))
    slip = wide.assign(length=wide.length.mask(wide.index == 7, 1500))
    assert has(gl.fit_curve(slip), "unit_slip", "row 7")


def test_identical_rows_determine_nothing():
    fit = gl.fabens(pd.DataFrame({"release_length": [80] * 9, "recapture_length": 90, "years": 1}))
    assert not fit.ok
    assert fit.params.isna().all()
