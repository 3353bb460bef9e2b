"""What every estimator promises, whatever it is given."""

from functools import partial

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from pytest import approx

import growthlab as gl
from tests.said import codes, refused

FOR_TAGS = [gl.gulland_holt, gl.fabens, gl.francis, gl.james, gl.wang, gl.random_k]
CURVES = ["von_bertalanffy", "gompertz", "logistic", "schnute", "schnute_richards", "linear"]
FOR_AGES = [partial(gl.fit_curve, curve=curve) for curve in CURVES]
METHODS = dict(zip([m.__name__ for m in FOR_TAGS] + CURVES, FOR_TAGS + FOR_AGES, strict=True))
METHODS["maturity"] = gl.maturity
IN_LENGTH_UNITS = {"linf", "g_alpha", "g_beta", "s", "l1", "l2", "intercept", "slope", "l50", "l95"}
every_method = pytest.mark.parametrize("name", METHODS)


def sound(name, seed=1):
    if METHODS[name] in FOR_TAGS:
        shark = {"linf": 200, "k": 0.2, "birth_length": 50, "release_ages": (0, 12), "seed": seed}
        if name == "random_k":
            return gl.simulate_tags(**shark, n=80, k_cv=0.2)
        return gl.simulate_tags(**shark, n=300, error_sd=1, linf_cv=0.03, years=(0.3, 5))
    ages = gl.simulate_ages(n=150, ages=(0, 25), error_sd=6, seed=seed)
    return ages.assign(
        mature=ages.length + np.random.default_rng(seed + 99).logistic(0, 12, 150) > 190
    )


def needed(name):
    if METHODS[name] in FOR_TAGS:
        return ["release_length", "recapture_length", "years"]
    return ["length", "mature" if name == "maturity" else "age"]


@every_method
@settings(max_examples=4)
@given(seed=st.integers(0, 50), unit=st.sampled_from([0.01, 1 / 2.54, 10]))
def test_row_order_and_unit_do_not_matter(name, seed, unit):
    table = sound(name, seed)
    other = table.sample(frac=1, random_state=seed)
    lengths = [column for column in other if "length" in column]
    other[lengths] *= unit
    first, second = METHODS[name](table), METHODS[name](other)
    expected = first.params * [unit if p in IN_LENGTH_UNITS else 1 for p in first.params.index]
    assert second.ok == first.ok
    assert list(second.params) == approx(list(expected), rel=2e-3, abs=1e-4, nan_ok=True)


values = st.one_of(st.floats(0.01, 400), st.sampled_from([1.0, 2.0, 100.0]), st.floats(0, 1e60))


@every_method
@given(rows=st.lists(st.tuples(values, values, values), min_size=1, max_size=12))
def test_any_finite_table_gives_a_fit_or_a_data_error(name, rows):
    table = pd.DataFrame(rows, columns=["release_length", "growth", "years"])
    table = table.assign(recapture_length=table.release_length + table.growth - 1)
    table = table.assign(age=table.years, length=table.growth, mature=table.release_length > 50)
    try:
        fit = METHODS[name](table)
    except gl.DataError:
        return
    assert fit.ok or fit.problems
    assert len(codes(fit)) == len(fit.problems)
    assert (
        np.isfinite(fit.params).all()
        or not fit.ok
        or "t0" in fit.params
        or "t_inflection" in fit.params
    )
    assert fit.method in repr(fit)


@every_method
def test_bad_tables_name_their_fault(name):
    table, method = sound(name), METHODS[name]
    column = needed(name)[0]

    def with_cell(value, kind=float):
        return table.assign(**{column: table[column].astype(kind).mask(table.index == 3, value)})

    for bad, *said in [
        (table.drop(columns=column), "missing_column", repr(column)),
        (table.iloc[:0], "empty_table"),
        (table.to_numpy(), "wrong_type", "DataFrame"),
        (with_cell(np.nan), "blank_values", "row 3"),
        (with_cell("big", object), "not_numbers", "'big'", "row 3"),
        (with_cell(-9), "not_positive", "row 3"),
        (table.sort_values(column).iloc[[0, -1]], "too_few_animals"),
    ]:
        with refused(*said):
            method(bad)


@pytest.mark.parametrize("method", FOR_TAGS)
def test_a_negative_time_is_refused(method):
    tags = sound("random_k")
    with refused("negative_time", "row 5"):
        method(tags.assign(years=tags.years.mask(tags.index == 5, -1)))


@every_method
def test_a_fit_is_frozen_and_leaves_its_input_alone(name):
    table = sound(name)
    fit = METHODS[name](table)
    pd.testing.assert_frame_equal(table, sound(name))
    before, params = fit.params.copy(), fit.params
    params.iloc[0] = -1
    table.iloc[:, 0] = 0.0
    pd.testing.assert_series_equal(fit.params, before)
    with pytest.raises(AttributeError):
        fit.ok = False


@every_method
def test_every_fit_predicts_plots_and_bootstraps(name):
    table = sound(name)
    fit = METHODS[name](table)
    assert fit.predict(table) == approx(fit.predict())
    assert fit.plot().get_title(loc="right") == "Simulated data"
    assert len(gl.plots.residuals(fit).lines[0].get_xdata()) == fit.n
    interval = fit.bootstrap(40, seed=1).confint()
    assert (interval.lower <= interval.upper).all()
    assert "simulated" in fit._repr_html_()
