from functools import partial

import numpy as np
import pandas as pd
import pytest

import growthlab as gl

SHARK = {"linf": 200, "k": 0.2, "birth_length": 50, "error_sd": 0.5, "seed": 1}
tags, ages = partial(gl.simulate_tags, **SHARK), partial(gl.simulate_ages, **SHARK)
with_linf = pytest.mark.parametrize(
    "method", [gl.gulland_holt, gl.fabens, gl.francis, gl.james, gl.wang]
)


def said(fit):
    return " ".join(fit.problems)


@with_linf
def test_tag_methods_share_their_checks(method):
    wide = tags(release_ages=(0, 12))
    for table, message in [
        (tags(release_ages=(0, 1.5), years=(0.5, 1.5)), "far beyond the largest"),
        (tags(release_ages=(5, 25)), "no young"),
        (tags(release_ages=(0, 0.1)), "about one size"),
        (wide.head(8), "Too few animals"),
        (wide.assign(years=wide.years * 365), "look like days"),
        (wide.assign(years=wide.years / 365), "implausible"),
    ]:
        assert message in said(method(table))


@with_linf
def test_growth_that_never_slows(method):
    table = tags(release_ages=(0, 12))
    table["recapture_length"] = table.release_length * np.exp(0.05 * table.years) + np.resize(
        [-0.3, 0.3], 274
    )
    assert ("no root" if method is gl.james else "does not slow") in said(method(table))


def test_linf_far_below_the_largest():
    table = tags(release_ages=(0, 12))
    table.loc[0, ["release_length", "recapture_length", "years"]] = 300, 300.5, 0.2
    assert "far below the largest" in said(gl.fabens(table))


def test_a_term_on_its_bound(sevengills):
    fit = gl.francis(sevengills["wild males"])
    assert "s is on its bound" in said(fit)
    assert np.isnan(fit.se["s"])


def test_age_fits_have_the_same_checks():
    wide = ages(ages=(0, 20))
    assert "far beyond" in said(gl.fit_curve(ages(ages=(0, 3))))
    assert "look like days" in said(gl.fit_curve(wide.assign(age=wide.age * 365)))
    slip = wide.assign(length=wide.length.mask(wide.index == 7, 1500))
    assert "row 7" in said(gl.fit_curve(slip))


def test_identical_rows_determine_nothing():
    fit = gl.fabens(pd.DataFrame({"release_length": [80] * 9, "recapture_length": 90, "years": 1}))
    assert not fit.ok
    assert fit.params.isna().all()
