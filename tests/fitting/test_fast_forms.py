"""Every fast form gives what its plain equation gives, and so do its derivatives and its cost."""

import pickle
from functools import cache, partial

import numpy as np
import pytest
from pytest import approx
from scipy import stats

import growthlab as gl
from growthlab.fitting import Equation, LeastSquares, Likelihood
from growthlab.fitting.batches import derivatives
from growthlab.methods.ages.corrections import WithScatter
from growthlab.methods.ages.likelihood import Sampling
from growthlab.methods.ages.schnute import RichardsCurve, SchnuteCurve
from growthlab.methods.lengths.shepherd import score, waves
from growthlab.methods.tags.james import imbalance
from growthlab.methods.tags.laslett_fast import FastPairs
from growthlab.methods.tags.random_growth import log_g, shape_and_scale
from growthlab.methods.tags.tags_and_ages_fast import FastTogether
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


@pytest.mark.parametrize("name", FITS)
@np.errstate(all="ignore")
def test_a_fast_form_is_its_plain_equation(name):
    fit = fitted(name).record
    equation, errors, data = fit.model.equation, fit.model.errors, fit.data
    assert fit.ok
    # A fit whose fast form is wrong still comes out right, since it is made again without it.
    assert equation.fast == type(equation).fast and getattr(errors, "fast", True)
    for shift in np.random.default_rng(1).uniform(1, 1.03, (5, *fit.theta.shape)):
        theta = fit.theta * shift
        plain = equation.predict(equation.values(theta, data))
        assert equation.mean_and_jacobian(theta, data)[0] == approx(plain, rel=1e-9)
        if name == "james":
            continue  # it has no cost
        cost, gradient, _ = errors.cost(equation, theta, data)
        if isinstance(errors, LeastSquares):
            assert cost == approx(errors.rss(equation, theta, data) / 2)
        else:
            assert cost == approx(-errors.loglik(equation, theta, data), rel=1e-9)
        by_differences = derivatives(lambda moved: errors.cost(equation, moved, data)[0], theta)
        assert gradient == approx(by_differences, rel=1e-4, abs=1e-4)


def test_no_fast_form_is_left_out():
    def with_own(method, kind):
        below = set().union(*(with_own(method, sub) for sub in kind.__subclasses__()))
        return below | ({kind} if method in vars(kind) else set())

    models = [fitted(name).record.model for name in FITS]
    tested = {kind for m in models for part in (m.equation, m.errors) for kind in type(part).mro()}
    fast = with_own("fast_form", Equation) | with_own("fast_cost", Likelihood)
    # These are in test_corrections.py, test_laslett.py and test_tags_and_ages.py.
    assert fast - tested == {WithScatter, Sampling, FastPairs, FastTogether}


@pytest.mark.parametrize("name", FITS)
def test_a_fit_can_be_sent_to_another_process(name):
    fit = pickle.loads(pickle.dumps(fitted(name)))
    assert fit.bootstrap(3, seed=1).samples.equals(fitted(name).bootstrap(3, seed=1).samples)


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
def test_schnutes_derivatives_hold_where_a_or_b_is_zero(a, b):
    data = {"age": np.array([[2, 3.5, 9, 16]])}
    for kind, more in [(SchnuteCurve, []), (RichardsCurve, [0.7])]:
        fast = partial(kind((2, 16), LeastSquares("length")).fast_form, data=data)
        theta = np.array([[60.0, 130, a, b, *more]])
        by_differences = derivatives(lambda moved, fast=fast: fast(moved)[0], theta)
        assert np.stack(fast(theta)[1], axis=-1) == approx(by_differences, 1e-4, 1e-4)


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
