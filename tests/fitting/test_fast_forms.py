"""Every fast form gives what its plain equation gives, and so do its slopes and its cost."""

import inspect
import pickle
from functools import cache, partial

import numpy as np
import pytest
from pytest import approx
from scipy import stats

import growthlab as gl
from growthlab.fitting.batches import derivatives
from growthlab.fitting.equation import Form, beside, evaluate
from growthlab.fitting.error_models import LeastSquares
from growthlab.fitting.fit import record_of
from growthlab.fitting.solver import exact_curvature
from growthlab.labs.gallery.schnute import Fenced
from growthlab.methods.ages.corrections import WithScatter
from growthlab.methods.ages.kimura import OneInCommon
from growthlab.methods.ages.own_curve import Guessed
from growthlab.methods.ages.schnute import RichardsForm, SchnuteForm
from growthlab.methods.ages.shared_parameters import Joined, Named
from growthlab.methods.lengths.shepherd import score, waves
from growthlab.methods.tags.james import imbalance
from growthlab.methods.tags.laslett_fast import OwnLinf
from growthlab.methods.tags.random_growth import log_g, shape_and_scale
from growthlab.methods.tags.tags_and_ages_fast import Shared
from growthlab.simulate.estimators import AsCurve
from tests.methods.tags.growth_sd_by_hand import simulated

SHARK = {"linf": 200, "k": 0.2, "birth_length": 50, "seed": 1}
GROWN = gl.simulate_tags(**SHARK, n=150, release_ages=(0, 10), k_cv=0.3)
PRECISE = gl.simulate_tags(**SHARK, n=150, release_ages=(0, 2), years=(0.2, 8), error_sd=0.5)
TAGS = gl.simulate_tags(**SHARK, n=150, release_ages=(0, 10), k_cv=0.15, error_sd=2)
TAGS["release_time"] = np.linspace(2000, 2003, 150)
TAGS.loc[:3, "recapture_length"] += 40  # outliers
AGES = gl.simulate_ages(**SHARK, n=150, ages=(0.5, 20), error_sd=5)
AGES["mature"] = AGES.length + np.resize([-25, 0, 25], 150) > 150
LEVELLING = ["von_bertalanffy", "gompertz", "logistic"]
EVERY_TERM = ("v", "s", "m", "p", "season")

FITS = {
    **{m.__name__: partial(m, PRECISE) for m in (gl.fabens, gl.gulland_holt, gl.wang, gl.james)},
    "francis": partial(gl.francis, TAGS),
    "francis, every term": partial(gl.francis, TAGS, terms=EVERY_TERM),
    "francis, linear": partial(gl.francis, TAGS, terms=("s", "season"), linear=True),
    **{
        f"francis, {form} SD": partial(gl.francis, simulated(form, 150, 0), growth_sd=form)
        for form in ("capped", "exponential", "power")
    },
    **{d: partial(gl.random_k, GROWN, d) for d in ("gamma", "weibull", "lognormal")},
    **{c: partial(gl.fit_curve, AGES, c) for c in ("schnute", "schnute_richards", "linear")},
    **{
        f"{curve}, born {birth}": partial(gl.fit_curve, AGES, curve, birth_length=birth)
        for curve in LEVELLING
        for birth in (None, "free", 50)
    },
    "logarithms": partial(gl.fit_curve, AGES, error="multiplicative", weights="age"),
    "length_weight": partial(
        gl.length_weight, AGES.assign(weight=AGES.length**3 * (9 + AGES.age % 1))
    ),
    **{f"maturity by {x}": partial(gl.maturity, AGES, x) for x in ("length", "age")},
}


@cache
def fitted(name):
    return FITS[name]()


def near_the_best(name):
    """The model, its data, and some parameters a few percent from its best fit."""
    fit = record_of(fitted(name))
    assert fit.ok
    shifts = np.random.default_rng(1).uniform(1, 1.03, (5, 1, len(fit.model.form.working)))
    return fit.model, fit.data, fit.solution.theta * shifts


@pytest.mark.parametrize("name", FITS)
@np.errstate(all="ignore")
def test_a_fast_form_is_its_plain_equation(name):
    model, data, thetas = near_the_best(name)
    form, errors = model.form, model.errors
    for theta in thetas:
        values = beside(form.report(theta, data), data)
        values["mu"] = evaluate(model.equation, values)
        assert form.mean(theta, data) == approx(values["mu"], rel=1e-9)
        if name == "james":
            continue  # it has no cost
        cost, gradient, _ = errors.cost(form, theta, data)
        if isinstance(errors, LeastSquares):
            assert cost == approx(
                np.sum(errors.residuals(values) ** 2 * data.get("row_weight", 1)) / 2
            )
        else:
            assert cost == approx(-evaluate(errors.log_density, values).sum(), rel=1e-9)
        by_differences = derivatives(lambda moved: errors.cost(form, moved, data)[0], theta)
        assert gradient == approx(by_differences, rel=1e-4, abs=1e-4)


@pytest.mark.parametrize("name", [name for name in FITS if name != "james"])
@np.errstate(all="ignore")
def test_one_dataset_has_the_curvature_that_it_has_in_a_batch(name):
    model, data, thetas = near_the_best(name)
    cost, pair = partial(model.errors.cost, model.form), np.vstack(thetas[:2])
    twice = {column: values.repeat(2, axis=0) for column, values in data.items()}
    alone, among = exact_curvature(cost, pair[:1], data)[0], exact_curvature(cost, pair, twice)[0]
    size = np.sqrt(np.abs(np.outer(among.diagonal(), among.diagonal())))
    assert alone / size == approx(among / size, abs=1e-4)


def test_no_form_is_left_out():
    def kinds(form):
        return {form}.union(*map(kinds, form.__subclasses__()))

    tested = {kind for name in FITS for kind in inspect.getmro(type(near_the_best(name)[0].form))}
    # Two run a plain equation, one renames Francis's estimates, and one ends a lab's search.
    # The last three are held to their equations in tests/length_at_age/test_corrections.py.
    others = {Guessed, OneInCommon, AsCurve, Fenced, WithScatter, Named, Joined}
    others |= {OwnLinf, Shared}  # in test_laslett.py and test_tags_and_ages.py
    assert kinds(Form) - tested == others


@pytest.mark.parametrize("name", FITS)
def test_a_fit_can_be_sent_to_another_process(name):
    fit = pickle.loads(pickle.dumps(fitted(name)))
    assert fit.bootstrap(3, seed=1).samples.equals(fitted(name).bootstrap(3, seed=1).samples)


def test_a_prediction_runs_the_plain_equation(monkeypatch):
    monkeypatch.setattr("growthlab.methods.tags.fabens.increment", lambda years: 7 * years)
    assert gl.fabens(TAGS).predict(release_length=100, years=2) == 14


def test_a_fit_with_no_linf_still_predicts():
    speeding = GROWN.assign(recapture_length=GROWN.release_length * np.exp(0.05 * GROWN.years))
    fit = gl.fabens(speeding)
    assert np.isnan(fit.params["linf"])
    assert fit.predict(release_length=100, years=2) == approx(100 * np.expm1(0.1))


def test_jamess_root_balances_the_residuals():
    residuals = fitted("james").residuals.to_numpy()[None]
    assert np.ravel(imbalance(residuals, PRECISE.years.to_numpy())) == approx([0, 0], abs=1e-5)


@pytest.mark.parametrize("b", [-9, -1, 0, 0.5, 3])
@pytest.mark.parametrize("a", [-0.1, 0, 0.3])
def test_schnutes_slopes_hold_where_a_or_b_is_zero(a, b):
    data = {"age": np.array([[2, 3.5, 9, 16]])}
    for kind, more in [(SchnuteForm, []), (RichardsForm, [0.7])]:
        form, theta = kind((2, 16), LeastSquares("length")), np.array([[60.0, 130, a, b, *more]])
        slopes = np.stack(form.mean_and_slopes(theta, data)[1], axis=-1)
        assert slopes == approx(derivatives(partial(form.mean, data=data), theta), 1e-4, 1e-4)


@pytest.mark.parametrize(
    ("name", "family"),
    [("gamma", stats.gamma), ("weibull", stats.weibull_min), ("lognormal", stats.lognorm)],
)
def test_the_density_of_k_is_scipys(name, family):
    k, (shape, scale) = np.array([0.01, 0.1, 0.4]), shape_and_scale(name, 0.1, 0.5)
    assert log_g(k, name, 0.1, 0.5) == approx(family.logpdf(k, shape, scale=scale))


def test_shepherds_complex_sum_is_the_best_of_his_scores():
    catch = gl.simulate_lengths(k=0.3, seed=1)
    lower, time, n = (catch[name].to_numpy() for name in ("length", "time", "n"))
    for linf, k in [(200, 0.4), (270, 0.3), (330, 0.1)]:
        total = waves(linf, k, lower, 5, time) @ np.sqrt(n)
        scores = [score(linf, k, t0, lower, 5, time, n) for t0 in np.arange(1000) / 1000]
        assert abs(total) == approx(max(scores), rel=1e-4)
        assert np.angle(total) / (2 * np.pi) % 1 == approx(np.argmax(scores) / 1000, abs=1e-3)
