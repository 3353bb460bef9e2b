import pickle
from functools import cache, partial

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx
from scipy import stats

import growthlab as gl
from growthlab.fitting.batches import derivatives
from growthlab.fitting.record import delta_method
from growthlab.methods.tags.francis import Francis, francis_model
from growthlab.methods.tags.francis_search import CORNER
from growthlab.tables.tags import tag_data
from tests.methods.tags.growth_sd_by_hand import LENGTHS, TRUTHS, by_simplex, mean_and_sd, simulated
from tests.said import codes, has, refused, warned

FORMS = ["capped", "exponential", "power"]
CEILINGS = FORMS[:2]
WIDENING = simulated("power", 200, 1, v=0.05, tau=1.6)  # no ceiling can fit these


@cache
def fitted(form):
    return gl.francis(simulated(form, 300, 0), **LENGTHS, growth_sd=form)


def test_the_power_form_matches_grotagplus(bonito):
    fit = gl.francis(bonito, alpha=35, beta=55, growth_sd="power")
    known = {"g_alpha": 8.4397, "g_beta": 6.3842, "v": 0.65846, "tau": 0.78570, "s": 0.91201}
    assert fit.params.to_dict() == approx(known, abs=1e-4)
    assert fit.loglik == approx(-227.0370, abs=1e-4)


@pytest.mark.parametrize("form", CEILINGS)
def test_bonito_show_no_ceiling(bonito, form):
    fit = gl.francis(bonito, alpha=35, beta=55, growth_sd=form)
    assert (fit.ok, fit.params["tau"]) == (True, np.inf)
    assert fit.loglik == approx(-227.3031, abs=1e-4)
    assert has(fit.problems[:1], "no_sd_ceiling", 0.44)


@pytest.mark.parametrize("form", ["exponential", "power"])
def test_the_trouts_error_falls_to_zero(trout, form):
    fit = gl.francis(trout, growth_sd=form)
    assert (fit.ok, fit.params["s"]) == (True, 0)
    assert list(fit.se.index[fit.se.isna()]) == ["s"]
    assert codes(fit)[0] == "no_measurement_error"


def test_the_trouts_cap_leaves_a_little_error(trout):
    fit = gl.francis(trout, **LENGTHS, growth_sd="capped")
    start = fit.params.to_dict()
    assert fit.loglik == approx(by_simplex("capped", trout, start), abs=1e-4)
    assert 0.001 < fit.loglik - by_simplex("capped", trout, start, held={"s": 0}) < 0.01


@pytest.mark.parametrize("form", FORMS)
@given(
    g_beta=st.floats(-2, 11),  # below zero, some sharks are beyond L∞
    cv=st.floats(0.05, 1),
    shape=st.floats(0.05, 2),
    beyond=st.booleans(),
    more=st.sampled_from([(), ("m",), ("m", "p", "season")]),
)
def test_the_fast_form_is_the_plain_equation(form, g_beta, cv, shape, beyond, more):
    equation = Francis(80, 200, ("v", "s", *more), form=form, typical=9, varies_beyond_linf=beyond)
    errors, data = francis_model(equation).errors, tag_data(WIDENING[:30])
    data["release_time"] = np.linspace(0, 3, 30)[None]
    data["years"][0, 0] = 0
    others = {"s": 2, "m": 0.5, "p": 0.05, "cos": 0.2, "sin": 0.3}
    theta = equation.pack({"g_alpha": 12, "g_beta": g_beta, "v": cv**2, "shape": shape, **others})

    fast = partial(errors.fast_cost, equation, data=data)
    x = np.abs(equation.expected(theta, data)) / 9
    rounded = form == "capped" and (abs(x * shape - 1) < CORNER).any()
    plain = -errors.loglik(equation, theta, data)
    assert fast(theta)[0] == approx(plain, rel=CORNER if rounded else 1e-9)
    assert fast(theta)[1] == approx(derivatives(lambda t: fast(t)[0], theta), 1e-3, 1e-3)
    for name, value in [("v", 0.2), ("tau", 1.5), ("s", 3)]:
        assert equation.report(equation.pin(theta, data, name, value), data)[name] == approx(value)


@pytest.mark.parametrize("form", FORMS)
def test_the_reported_numbers_are_those_of_the_equation(form):
    fit, tags = fitted(form), fitted(form).data
    mu, sd = mean_and_sd(form, tags.release_length, tags.years, **fit.params)
    assert (fit.ok, fit.problems) == (True, ())
    assert list(fit.fitted.sd) == approx(list(sd))
    assert fit.loglik == approx(stats.norm.logpdf(fit.fitted.increment, mu, sd).sum())
    assert fit.plot().get_title("left") == "Francis"
    assert pickle.loads(pickle.dumps(fit)).loglik == fit.loglik


@pytest.mark.parametrize("seed", range(4))
def test_the_caps_corners_do_not_stop_the_search(seed):
    tags = simulated("capped" if seed % 2 else "proportional", 80, seed)
    starts = [TRUTHS["capped"] | {"tau": tau} for tau in (2, 4, 8)]
    best = max(by_simplex("capped", tags, start) for start in starts)
    assert gl.francis(tags, **LENGTHS, growth_sd="capped").loglik > best - 0.002


@pytest.mark.parametrize("form", FORMS)
@np.errstate(all="ignore")
def test_the_truth_is_recovered_and_the_intervals_cover_it(form):
    model, truth = fitted(form).record.model, pd.Series(TRUTHS[form])
    studies = [tag_data(simulated(form, 300, seed)) for seed in range(60)]
    data = {name: np.vstack([study[name] for study in studies]) for name in studies[0]}
    solution, covariance = model.with_covariance(model.solve(data), data)
    found = pd.DataFrame(model.estimates(solution, data)[0])
    variances = np.diagonal(delta_method(model.equation, solution.theta, covariance, data), 0, 1, 2)
    covered = (found - truth).abs() < 1.96 * np.sqrt(variances)
    assert found.median().to_dict() == approx(truth.to_dict(), rel=0.1)
    assert covered.mean().min() > 0.85
    assert 0.91 < covered.mean(axis=None) < 0.98


@pytest.mark.parametrize("form", FORMS)
def test_a_profile_ends_where_the_likelihood_has_fallen_enough(form):
    fit = fitted(form)
    ends = fit.confint(method="profile")
    for name in ("v", "tau"):
        for end in ends.loc[name]:
            there = by_simplex(form, fit.data, fit.params.to_dict(), held={name: end})
            assert fit.loglik - there == approx(1.92, abs=0.03)


@pytest.mark.parametrize("form", FORMS)
def test_the_bootstrap_simulates_the_fitted_form(form):
    fit = fitted(form)
    refits = fit.bootstrap(50, seed=1)
    assert refits.failed == 0
    assert ((refits.samples.median() - fit.params).abs() < 0.6 * fit.se).all()
    assert refits.samples.g_alpha.std() == approx(fit.se["g_alpha"], rel=0.3)


@pytest.mark.parametrize("form", CEILINGS)
def test_with_no_ceiling_the_fit_is_the_proportional_one(form):
    simple, fit = gl.francis(WIDENING), gl.francis(WIDENING, growth_sd=form)
    assert (fit.ok, fit.params["tau"]) == (True, np.inf)
    assert codes(fit)[0] == "no_sd_ceiling"
    assert list(fit.fitted.sd) == approx(list(simple.fitted.sd), rel=1e-4)
    with warned("no_sd_ceiling"):
        test = gl.likelihood_ratio(simple, fit)
    assert test.to_dict() == approx({"chi2": 0, "df": 1, "p": 1}, 0, 1e-3)
    assert list(fit.se.index[fit.se.isna()]) == {"capped": ["tau"]}.get(form, ["v", "tau"])
    assert fit.confint(method="profile").loc["tau"].isna().all()
    assert fit.bootstrap(20, seed=1).confint().loc["tau", "upper"] == np.inf


def test_a_year_at_liberty_with_sharks_that_stopped_growing(cases):
    """Putting L∞ on a shark that did not grow makes a spike. The figures are from plain SciPy."""
    tags, lengths = pd.read_csv(cases / "fit_francis_one_year.csv"), {"alpha": 80, "beta": 150}
    fit = gl.francis(tags, **lengths, growth_sd="power")
    assert [*fit.params[:2], fit.loglik] == approx([22.998, 4.346, -267.775], abs=1e-3)
    assert fit.ok
    assert codes(fit)[:2] == ["spike_at_linf", "uncertain_measurement_error"]
    with refused("not_nested"):  # its sharks beyond L∞ do not vary, and those of the other fit do
        gl.likelihood_ratio(gl.francis(tags, **lengths), fit)
    for form in CEILINGS:
        assert gl.francis(tags, **lengths, growth_sd=form).ok


def test_nearly_all_such_samples_have_a_fit():
    def sample(seed):
        rng = np.random.default_rng(seed)
        length = rng.uniform(70, 172, 110).round()
        mu = (166 - length) * 0.266
        grown = rng.normal(mu, np.hypot(1.2 * np.maximum(mu, 0) ** 0.5, 0.7)).round()
        columns = {"release_length": length, "recapture_length": length + grown, "years": 1.0}
        return pd.DataFrame(columns)

    fits = [gl.francis(sample(seed), alpha=80, beta=150, growth_sd="power") for seed in range(20)]
    rates = pd.DataFrame([fit.params[:2] for fit in fits if fit.ok])
    assert len(rates) >= 18
    assert list(rates.median()) == approx([86 * 0.266, 16 * 0.266], rel=0.05)


def narrowing():
    """Growth of 10 cm a year, with a scatter that shrinks as time passes."""
    years = np.repeat(np.linspace(0.1, 3, 20), 2)
    grown = 10 * years + np.tile([-1, 1], 20) * np.linspace(2, 1, 40)
    return pd.DataFrame({"release_length": 100, "recapture_length": 100 + grown, "years": years})


def test_a_power_cannot_fall_below_zero():
    fit = gl.francis(narrowing(), terms="v", linear=True, growth_sd="power")
    assert (fit.ok, fit.params["tau"]) == (True, 0)
    assert codes(fit)[0] == "constant_sd"


def test_a_form_with_no_best_fit_is_a_result():
    pups = gl.simulate_tags(linf=220, k=0.02, n=8, release_ages=(0, 0.2), error_sd=8, seed=2)
    fit = gl.francis(pups, growth_sd="power")
    assert not fit.ok
    assert np.isnan([*fit.params, fit.loglik]).all()
    assert has(fit.problems[:1], "no_best_fit", "growth_sd='proportional'")


@pytest.mark.parametrize("form", FORMS)
def test_identical_sharks_leave_tau_undefined(form):
    fit = gl.francis(narrowing(), linear=True, growth_sd=form)
    assert fit.ok
    assert np.isnan(fit.params["tau"])
    assert codes(fit)[0] == "no_variation"
    assert fit.loglik == approx(gl.francis(fit.data, linear=True, terms="s").loglik)


def test_a_cap_on_a_few_sharks_is_doubted():
    years = np.repeat([*np.linspace(0.1, 2, 20), 6, 7], 2)
    error = np.tile([-1, 1], 22) * np.hypot(np.minimum(3 * years, 8), 1)
    columns = {"release_length": 100, "recapture_length": 100 + 10 * years + error, "years": years}
    fit = gl.francis(pd.DataFrame(columns), linear=True, growth_sd="capped")
    assert fit.params["tau"] == approx(8, rel=0.01)
    assert has(fit.problems[:1], "few_at_cap", 4, 44)


@pytest.mark.parametrize("form", FORMS)
def test_each_form_contains_the_proportional_one_and_no_other(form):
    fit = fitted(form)
    simple = gl.francis(fit.data, **LENGTHS)
    test = gl.likelihood_ratio(simple, fit)
    assert (test.df, test.p < 0.05) == (1, True)
    assert list(gl.compare([simple, fit]).table.parameters.items())[0] == (fit.method, 5)
    other = gl.francis(fit.data, linear=True, growth_sd=FORMS[FORMS.index(form) - 1])
    with refused("not_nested"):
        gl.likelihood_ratio(other, fit)


def test_rows_typed_twice_add_nothing_if_the_animals_are_named():
    once = fitted("capped")
    twice = pd.concat([once.data.assign(animal=range(300))] * 2, ignore_index=True)
    simple, fit = (gl.francis(twice, **LENGTHS, growth_sd=f) for f in ("proportional", "capped"))
    assert list(fit.params) == approx(list(once.params), rel=1e-3)
    assert list(fit.se) == approx(list(once.se), rel=0.25)
    assert gl.likelihood_ratio(simple, fit).chi2 < 1.5 * (fit.loglik - simple.loglik)
    assert fit.bootstrap(2, seed=1).failed == 0


@pytest.mark.parametrize("form", FORMS)
def test_no_outcome_hangs_on_the_unit_or_the_order_of_rows(form):
    tags = simulated(form, 40, 0)
    in_mm = (tags * [10, 10, 1])[::-1]
    fit, again = (gl.francis(table, growth_sd=form) for table in (tags, in_mm))
    assert (again.ok, codes(again)) == (fit.ok, codes(fit))
    assert again.loglik + 40 * np.log(10) == approx(fit.loglik, abs=1e-3, nan_ok=True)


def test_the_ladder_tries_the_forms_on_request():
    tags = simulated("exponential", 200, 1, v=0.3)
    report = gl.francis_models(tags, terms=("s", "v"), growth_sd=["power", "exponential"])
    rungs = ["s", "s, v", "s, v; power", "s, v; exponential"]
    assert list(report.table.index) == [f"{a}: {b}" for a in ("linear", "curved") for b in rungs]
    loglik = report.table.loglik
    assert loglik[-2:].min() > loglik["curved: s, v"] + 1.92
    assert report.best is report.fits[loglik.idxmax()]
    plain = gl.francis_models(WIDENING, terms=("s", "v"), growth_sd="exponential")
    assert plain.best is plain.fits["curved: s, v"]


@pytest.mark.parametrize("method", [gl.francis, gl.francis_models])
def test_a_form_that_cannot_be_fitted_is_refused(method):
    for options, *said in [
        ({"growth_sd": "linear"}, "bad_setting", "growth_sd"),
        ({"growth_sd": None}, "bad_setting", "growth_sd"),
        ({"growth_sd": "power", "terms": ("s", "m")}, "missing_term", "'v'"),
    ]:
        with refused(*said):
            method(WIDENING, **options)
