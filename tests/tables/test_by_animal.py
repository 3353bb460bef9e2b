"""Repeated rows of one animal widen the errors, by the right amount."""

import numpy as np
import pandas as pd
import pytest
from pytest import approx

import growthlab as gl
from tests import samples
from tests.error_rates import by_animal, holds
from tests.said import codes, has, warned

LIVES, OFTEN = samples.lives(24, seed=1), samples.recaptured_often(40, seed=1)


@pytest.mark.parametrize(
    ("method", "table"),
    [(gl.fit_curve, LIVES), (gl.fabens, OFTEN), (gl.gulland_holt, OFTEN), (gl.francis, OFTEN)],
)
def test_the_errors_are_those_of_refitting_without_each_animal(method, table):
    options = {"alpha": 70, "beta": 160} if method is gl.francis else {}
    refits = pd.DataFrame(
        [method(table[table.animal != name], **options).params for name in table.animal.unique()]
    )
    jackknife = np.sqrt((len(refits) - 1) * refits.var(ddof=0))
    assert list(method(table, **options).se[:2]) == approx(list(jackknife[:2]), rel=0.1)


def test_intervals_and_tests_keep_their_promise():
    rates = by_animal(20, 80)
    assert rates["by row"] < 0.75
    assert min(rates["by animal"], rates["bootstrap"]) > 0.85
    assert rates["kimura by animal"] < 0.12 < 0.4 < rates["kimura by row"]


def test_a_likelihood_keeps_its_promise_too():
    truth, held = 130 * (1 - np.exp(-samples.K)), []
    for seed in range(40):
        table = samples.recaptured_often(40, seed)
        fits = [gl.francis(t, alpha=70, beta=160) for t in (table.drop(columns="animal"), table)]
        held.append([holds(fit.confint(), "g_alpha", truth) for fit in fits])
    by_row, by_shark = np.mean(held, axis=0)
    assert by_row < 0.85 < by_shark


def test_a_real_difference_is_still_found():
    table = samples.lives(60, seed=1)
    table.loc[table.sex == "M", "length"] *= 0.85
    assert gl.kimura(table, "sex").tests.p["all"] < 0.001
    assert gl.compare_lines(table, "age", "length", "sex").tests.p["elevation"] < 0.01


@pytest.mark.filterwarnings("ignore::growthlab.DataWarning")  # that the rows are copies
def test_copying_every_row_adds_no_evidence():
    once = samples.sound_ages(300, 0.08, seed=1).rename_axis("animal").reset_index()
    once["length"] *= np.where(once.sex == "M", 0.98, 1)
    copied = once.loc[once.index.repeat(5)]

    def evidence(table):
        fit, mature = gl.fit_curve(table), gl.maturity(table)
        curved = gl.likelihood_ratio(
            gl.fit_curve(table, "gompertz"), gl.fit_curve(table, "schnute")
        )
        lines = gl.compare_lines(table, "age", "length", "sex")
        widths = [np.ptp(f.confint(method="profile").iloc[0]) for f in (fit, mature)]
        widths += [np.ptp(f.bootstrap(300, seed=1).confint().iloc[0]) for f in (fit, mature)]
        widths += [np.ptp(fit.band(15).to_numpy()), lines.lines.slope_se.iloc[0]]
        by_sex = gl.kimura(table, "sex")
        tests = [by_sex.tests.chi2["linf"], curved.chi2, lines.tests.f["elevation"]]
        return [*widths, *np.sqrt(tests), np.sqrt(gl.bernard(*by_sex.fits.values()).t2)]

    assert evidence(copied) == approx(evidence(once), rel=0.3)
    errors = [gl.kappenman(table, "sex").errors.squared_error for table in (once, copied)]
    assert list(errors[1]) == approx(list(5 * errors[0]), rel=1e-3)


def test_kimuras_tests_do_not_depend_on_the_order_of_the_rows():
    shuffled = gl.kimura(LIVES.sample(frac=1, random_state=1), "sex").tests
    assert shuffled.to_numpy() == approx(gl.kimura(LIVES, "sex").tests.to_numpy(), rel=1e-3)


def test_a_method_that_goes_by_row_says_so():
    fits = [gl.fit_curve(LIVES, curve) for curve in ("von_bertalanffy", "gompertz")]
    readings = gl.simulate_readings([5] * 8, seed=1).assign(animal=[1, 2] * 4)
    vertebrae = gl.simulate_vertebrae(n=60, seed=1).assign(animal=np.arange(60) // 2)
    for report in [
        gl.compare(fits),
        gl.compare_samples(LIVES, "length", "sex"),
        gl.age_length_key(LIVES, width=20),
        gl.francis_models(OFTEN, terms="s"),
        gl.age_bias(readings, "reader_1", "reader_2"),
        gl.marginal_increments(vertebrae),
        gl.edge_analysis(vertebrae),
        gl.back_calculate(vertebrae),
        gl.check_design(OFTEN, linf=200, k=0.2, birth_length=50, error_sd=1, studies=2),
    ]:
        assert "repeated_animals" in codes(report), report.title
    for call in [
        lambda: gl.runs_test(fits[0]),
        lambda: gl.average_curve(fits, 5),
        lambda: gl.birth_size(OFTEN),
        lambda: gl.ageing_precision(readings),
    ]:
        with warned("repeated_animals"):
            call()


def test_very_few_animals():
    one = gl.fit_curve(LIVES[LIVES.animal == 1])
    assert "one_animal" in codes(one)
    few = gl.fit_curve(LIVES[LIVES.animal < 5])
    assert has(few, "too_few_animals", 5)
    assert has(few.bootstrap(20, seed=1).problems[-1:], "too_few_animals", 5)
