from itertools import combinations

import numpy as np
import pandas as pd
import pytest
from pytest import approx

import growthlab as gl
from tests.said import refused

TRUTH = {"g_alpha": 12, "g_beta": 6, "v": 0.25, "s": 1.5, "m": 0.8, "p": 0.05, "u": 0.6, "w": 0.3}
EVERY_TERM = ("v", "s", "m", "p", "season")


def from_the_model(n, seed, g_alpha, g_beta, v, s, m, p, u, w):
    """Written from Francis's equations, with none of the library's code; α = 80, β = 200."""
    rng = np.random.default_rng(seed)
    length, start, years = rng.uniform(70, 220, n), rng.random(n), 3 * rng.random(n) ** 2
    phi = u * np.sin(2 * np.pi * (np.array([start, start + years]) - w)) / (2 * np.pi)
    linf = (200 * g_alpha - 80 * g_beta) / (g_alpha - g_beta)
    mu = (linf - length) * (1 - (1 + (g_alpha - g_beta) / -120) ** (years + phi[1] - phi[0]))
    grown = np.where(
        rng.random(n) < p, rng.uniform(-20, 65, n), rng.normal(mu + m, np.hypot(v * mu, s))
    )
    columns = {"release_length": length, "recapture_length": length + grown}
    return pd.DataFrame({**columns, "years": years, "release_time": start})


@pytest.mark.parametrize(
    ("terms", "loglik", "g_alpha"),
    [
        (("s",), -262.2421, 8.814),
        (("s", "v"), -227.3031, 8.605),
        (("s", "v", "m"), -217.4288, 11.051),
        (("s", "v", "m", "p"), -217.4288, 11.050),
        (EVERY_TERM, -205.3473, 11.001),
    ],
)
def test_bonito_match_grotag(bonito, terms, loglik, g_alpha):
    fit = gl.francis(bonito, alpha=35, beta=55, terms=terms)
    assert fit.ok
    assert fit.loglik == approx(loglik, abs=0.002)
    assert fit.params["g_alpha"] == approx(g_alpha, abs=0.02)


@pytest.mark.parametrize("terms", [("v", "s"), ("v", "s", "m"), EVERY_TERM])
def test_bootstraps_lose_few_refits(bonito, terms):
    assert gl.francis(bonito, alpha=35, beta=55, terms=terms).bootstrap(300, seed=1).failed < 6


@pytest.mark.parametrize("seed", range(2))
def test_every_term_is_recovered(seed):
    fit = gl.francis(from_the_model(1500, seed, **TRUTH), alpha=80, beta=200, terms=EVERY_TERM)
    truth = pd.Series(TRUTH)
    assert ((fit.params - truth).abs() < 3.5 * fit.se).all()
    assert (fit.se < 0.2 * truth).all()


@pytest.mark.parametrize("n", [40, 200])  # with many tags, the search passes over hopeless models
@pytest.mark.parametrize("seed", range(4))
def test_no_model_fits_worse_than_one_nested_in_it(n, seed):
    table = gl.francis_models(from_the_model(n, seed, **TRUTH)).table["loglik"]
    linear, curved = table.to_numpy().reshape(2, -1)
    assert (curved >= linear - 1e-7).all()
    assert all(b >= a - 1e-7 for row in (linear, curved) for a, b in combinations(row, 2))


def test_growth_that_speeds_up_is_valid():
    tags = from_the_model(600, 1, **TRUTH | {"g_alpha": 6, "g_beta": 12, "p": 0, "u": 0, "m": 0})
    fit = gl.francis(tags, alpha=80, beta=200)
    assert fit.ok
    assert list(fit.params[:2]) == approx([6, 12], rel=0.08)
    assert np.isnan(fit.derived["linf"])


def test_sharks_beyond_linf_do_not_break_the_likelihood():
    tags = from_the_model(600, 1, **TRUTH | {"g_beta": 0.5, "p": 0, "u": 0, "m": 0})
    fit = gl.francis(tags, alpha=80, beta=200)
    assert fit.ok
    assert fit.derived["linf"] == approx(205.2, rel=0.02)
    assert tags.release_length.max() > fit.derived["linf"]


def test_the_likelihood_is_continuous_through_linear_growth():
    tags = from_the_model(
        400, 1, **TRUTH | {"g_beta": 12.001, "v": 0, "s": 1e-3, "m": 0, "p": 0, "u": 0}
    )
    assert list(gl.francis(tags, alpha=80, beta=200, terms="s").params[:2]) == approx(
        [12, 12.001], abs=3e-4
    )


def test_the_parametric_bootstrap_agrees_with_the_standard_errors():
    fit = gl.francis(gl.datasets.load("dusky_tags_simulated"), linear=True)
    assert list(fit.bootstrap(600, seed=1).samples.std()) == approx(list(fit.se), rel=0.15)


def test_terms_that_cannot_work_are_refused(sevengills):
    for terms, *said in [
        (("m",), "missing_term", "'v'", "'s'"),
        (("s", "season"), "missing_column", "'release_time'"),
        (("x",), "bad_setting", "'x'"),
    ]:
        with refused(*said):
            gl.francis(sevengills["all wild"], terms=terms)


def test_short_term_error():
    days, grown = np.array([3, 30, 12, 31]), np.array([1, 3, -1, 50])
    tags = pd.DataFrame(
        {"release_length": 80, "recapture_length": 80 + grown, "years": days / 365.25}
    )
    assert gl.short_term_error(tags).to_dict() == {"m": 1, "s": 2, "n": 3}
