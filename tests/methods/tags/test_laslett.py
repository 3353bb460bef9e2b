import pickle

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from pytest import approx
from scipy import integrate, stats

import growthlab as gl
from growthlab.fitting.batches import derivatives
from tests import plain_pairs
from tests.said import codes, has, refused

NAMES = ["linf", "k", "linf_sd", "error_sd"]
TRUTH = np.array([334, 0.047, 33.4, 2.35])


def study(seed=1, n=150, **changes):
    return gl.simulate_tags(n=n, seed=seed, **{"error_sd": 2.35, "linf_cv": 0.1} | changes)


TAGS = study()


@pytest.fixture(scope="module")
def fit():
    return gl.laslett(TAGS, birth_length=75)


@pytest.mark.parametrize(
    ("distribution", "params", "loglik"),
    [
        ("flexible", [99.170, 0.51722, 5.027, 2.052], -3479.933),
        ("lognormal", [99.150, 0.51748, 5.005, 2.069], -3482.779),
    ],
)
def test_evesons_tags(peer, distribution, params, loglik):
    tags = peer("lepdata").set_axis(["release_length", "recapture_length", "years"], axis=1)
    fit = gl.laslett(tags, distribution=distribution)
    first = plain_pairs.standing_still(fit) if distribution == "flexible" else fit
    assert list(first.params[NAMES]) == approx(params, rel=3e-4)
    assert first.loglik == approx(loglik, abs=0.002)
    assert not fit.problems
    assert has(fit, "no_birth_length")
    # fishmethods takes a Laplace approximation in place of the integral.
    theirs, their_se = np.array([[99.223, 0.51662, 5.021, 1.998], [0.80, 0.015, 0.46, 0.24]])
    assert (abs(fit.params[NAMES] - theirs) < 0.35 * their_se).all()
    assert list(fit.se[NAMES]) == approx(their_se, rel=0.16)


def test_a_plain_search_with_scipy_finds_the_same(fit):
    first, plain = plain_pairs.standing_still(fit), plain_pairs.best(TAGS, TRUTH, 75)
    assert first.loglik == approx(plain_pairs.loglik(TAGS, first.params, 75), abs=0.01)
    assert (abs(plain - first.params) < 0.03 * fit.se).all()
    assert (abs(plain - fit.params) < 0.3 * fit.se).all()


def test_the_edges_of_the_steps_give_no_false_precision():
    """Old sharks and a good tape fix each age closely. A histogram that stands still then fails."""
    design = {"linf": 300, "k": 0.12, "birth_length": 60, "release_ages": (0, 25), "error_sd": 1}
    tables = [study(seed, 200, linf_cv=0.08, **design) for seed in range(30)]
    fits = [gl.laslett(tags, birth_length=60) for tags in tables]
    still = [plain_pairs.standing_still(fit) for fit in fits]
    z, z_still = (np.array([(f.params.linf - 300) / f.se.linf for f in of]) for of in (fits, still))
    assert np.sqrt(np.mean(z**2)) < 1.3
    assert np.sqrt(np.nanmean(z_still**2)) > 1.6


@pytest.mark.parametrize("born", [None, 40, 45, 46, 50])
def test_the_mean_is_never_better_known_than_if_every_linf_were(sevengills, born):
    fit = gl.laslett(sevengills["all wild"], birth_length=born)
    assert fit.se["linf"] >= 0.999 * fit.params["linf_sd"] / np.sqrt(38) > 8


def test_the_sum_over_lognormal_ages_is_the_integral():
    tags = TAGS[:25]
    fit = gl.laslett(tags, birth_length=75, distribution="lognormal")
    linf, k, linf_sd, error_sd, mean, sd = fit.params

    def density(z):
        ages = np.exp(mean + sd * z) + np.outer(tags.years, [0, 1])
        return stats.norm.pdf(z) * np.array(
            [
                stats.multivariate_normal.pdf(
                    lengths,
                    75 + (linf - 75) * done,
                    linf_sd**2 * np.outer(done, done) + error_sd**2 * np.eye(2),
                )
                for lengths, done in zip(tags.to_numpy()[:, :2], -np.expm1(-k * ages), strict=True)
            ]
        )

    each = integrate.quad_vec(density, -6, 6, epsrel=1e-4, points=np.linspace(-5, 5, 6))[0]
    assert fit.loglik == approx(np.log(each).sum(), abs=0.02)


@pytest.mark.parametrize("distribution", ["flexible", "lognormal"])
@pytest.mark.parametrize("k", [0.047, 1e-6, -0.01])
def test_the_fast_form_has_the_equations_values_and_their_derivatives(distribution, k):
    record = gl.laslett(TAGS, birth_length=75, distribution=distribution).record
    model, theta = record.model, record.solution.theta * 1.05
    theta[0, 1] = k
    _, gradient, _ = model.errors.cost(model.equation, theta, record.data)
    plain = model.errors.loglik(model.equation, theta, record.data)
    assert model.errors.at(theta, record.data).logs.sum() == approx(plain[0], rel=1e-9)
    numerical = derivatives(lambda t: model.errors.cost(model.equation, t, record.data)[0], theta)
    assert gradient == approx(numerical, rel=1e-3, abs=1e-3)


def test_intervals_hold_a_simulated_truth_where_fabenss_do_not():
    fits = [gl.laslett(study(seed), birth_length=75) for seed in range(40)]
    held = sum((fit.confint().lower < TRUTH) & (fit.confint().upper > TRUTH) for fit in fits)
    assert held.min() >= 33
    assert np.median([fit.params for fit in fits], axis=0) == approx(TRUTH, rel=0.05)
    assert sum(bool(fit.problems) for fit in fits) <= 2
    assert sum(gl.fabens(fit.data).confint().upper["k"] > 0.047 for fit in fits) < 25


def test_residuals_are_level_and_of_the_expected_size():
    tags = study(n=2000, linf_cv=0.15)
    fit = gl.laslett(tags, birth_length=75)
    z = fit.residuals / fit.fitted.sd
    assert [z.mean(), z.std(), z.corr(tags.release_length)] == approx([0, 1, 0], abs=0.06)
    assert (fit.fitted.increment - fit.fitted.predicted).corr(tags.release_length) > 0.1


def test_it_does_all_that_a_fit_does(fit):
    linf, k = fit.params[["linf", "k"]]
    assert fit.curve() == gl.VonBertalanffy(linf, k, birth_length=75)
    assert fit.predict(release_length=100, years=2) == approx(fit.curve().increment(100, 2))
    wald = fit.confint(method="wald")
    width = (wald.upper - wald.lower).to_numpy()[:, None]
    assert (abs(fit.confint(method="profile") - wald) < 0.2 * width).all(axis=None)
    refits = pickle.loads(pickle.dumps(fit)).bootstrap(30, seed=1)
    assert list(refits.samples.std()) == approx(list(fit.se), rel=0.5)
    assert fit.plot().get_title("left") == "Laslett"
    other = gl.laslett(TAGS, birth_length=75, distribution="lognormal")
    assert gl.compare([other, fit]).table.index[0] == fit.method
    with refused("different_likelihoods"):
        gl.compare([fit, gl.fabens(TAGS)])


@settings(max_examples=6)
@given(st.sampled_from([0.01, 10]), st.sampled_from([1, 12]), st.integers(0, 1000))
def test_units_and_the_order_of_rows_do_not_matter(fit, length, time, seed):
    tags = (TAGS * [length, length, time, 1]).sample(frac=1, random_state=seed)
    other = gl.laslett(tags, birth_length=75 * length)
    assert list(other.params) == approx(fit.params * [length, 1 / time, length, length], rel=1e-3)


def test_counts_are_animals_and_repeated_rows_are_not(fit):
    counted = gl.laslett(TAGS.assign(n=2), birth_length=75)
    spare = np.sqrt((150 - 15) / (300 - 15))  # the animals, less the parameters
    assert list(counted.se) == approx(list(fit.se * spare), rel=0.01)
    twice = gl.laslett(pd.concat([TAGS.assign(animal=TAGS.index)] * 2), birth_length=75)
    assert list(twice.se) == approx(list(fit.se), rel=0.02)
    assert twice.se["k"] > 1.2 * counted.se["k"]
    assert has(
        gl.laslett(TAGS.assign(species=["a", "b"] * 75), birth_length=75), "several_species", 2
    )


def test_a_tiny_error_gets_a_finer_sum():
    tags = study(error_sd=0.6)
    fit = gl.laslett(tags, birth_length=75)
    assert fit.params["error_sd"] == approx(0.6, rel=0.25)
    first = plain_pairs.standing_still(fit)
    assert first.loglik == approx(plain_pairs.loglik(tags, first.params, 75, points=160), abs=0.1)


def test_what_can_go_wrong_is_said(sevengills):
    assert has(gl.laslett(study(error_sd=0), birth_length=75), "no_measurement_error")
    alike = [gl.laslett(study(seed, linf_cv=0), birth_length=75) for seed in range(8)]
    assert any(has(fit, "no_variation") and fit.ok for fit in alike)
    few = gl.laslett(sevengills["all wild"], birth_length=45)
    assert has(few, "too_few_animals", 38)
    assert {"no_measurement_error", "implausible_variation"} <= set(codes(few))

    speeding = study(linf_cv=0)
    speeding["recapture_length"] += 0.07 * speeding.release_length * speeding.years
    fit = gl.laslett(speeding, birth_length=75)
    assert not fit.ok
    assert fit.params["k"] < 0
    assert has(fit, "no_asymptote")
    assert np.isfinite(fit.predict(release_length=100, years=1))


@pytest.mark.parametrize(
    ("tags", "options", "said"),
    [
        (TAGS, {"distribution": "gamma"}, ("bad_setting", "flexible")),
        (TAGS, {"birth_length": 750}, ("different_units", 750)),
        (TAGS, {"birth_length": -1}, ("bad_setting", "birth_length")),
        (TAGS.assign(release_length=75.0), {}, ("one_size", "known_ages")),
        (TAGS[:4], {}, ("too_few_animals", 15)),
        (TAGS.assign(n=200), {}, ("over_limit", "20,000")),
    ],
)
def test_bad_input_is_refused(tags, options, said):
    with refused(*said):
        gl.laslett(tags, **options)
