import numpy as np
import pytest
from pytest import approx
from scipy import integrate, stats

import growthlab as gl
from tests.said import codes, has, refused

NAMES = ["weibull", "gamma", "lognormal"]
REFITS = {
    "captive females": [
        (278.5, 0.2326, 0.505, -49.388),
        (275.9, 0.2398, 0.521, -49.135),
        (274.6, 0.2455, 0.590, -49.077),
    ],
    "wild females": [
        (338.6, 0.0834, 0.551, -54.141),
        (343.3, 0.0797, 0.593, -54.313),
        (358.0, 0.0723, 0.714, -54.804),
    ],
    "wild males": [
        (264.8, 0.1392, 0.573, -31.223),
        (265.9, 0.1359, 0.597, -31.111),
        (265.7, 0.1374, 0.695, -31.006),
    ],
}


@pytest.mark.parametrize("group", REFITS)
def test_refits_match_plain_scipy(sevengills, group):
    fits = {name: gl.random_k(sevengills[group], name) for name in NAMES}
    for fit, expected in zip(fits.values(), REFITS[group], strict=True):
        assert list(fit.params) == approx(expected[:3], rel=1e-3)
        assert fit.loglik == approx(expected[3], abs=0.001)
    weibull, gamma, _ = (row[3] for row in REFITS[group])
    divergence = gl.kullback_leibler(fits).loc["weibull", "gamma"]
    assert divergence == approx((weibull - gamma) / len(sevengills[group]), abs=2e-4)


@pytest.mark.parametrize(
    ("published", "table_4"),
    [
        ((286, 0.221, 0.49), [45.8, 36.1, 26.4, 16.8]),
        ((357, 0.074, 0.58), [21.6, 18.1, 14.6, 11.1]),
        ((277, 0.123, 0.57), [25.7, 20.1, 14.4, 8.7]),
    ],
)
def test_the_published_increments(published, table_4):
    assert gl.RandomGrowth(*published).increment([50, 100, 150, 200]) == approx(table_4, abs=0.2)


@pytest.mark.parametrize("name", NAMES)
def test_density_has_unit_area_and_the_stated_mean(name):
    growth = gl.RandomGrowth(300, 0.15, 0.5, name)
    area, mean = (
        integrate.quad(lambda x, p=p: x**p * growth.density(x, 100, 2), 0, 200)[0] for p in (0, 1)
    )
    assert (area, mean) == approx((1, growth.increment(100, 2)), rel=1e-5)


def test_the_matrix_matches_simulated_sharks():
    rng, edges = np.random.default_rng(1), np.arange(50, 326, 25)
    matrix = gl.RandomGrowth(300, 0.15, 0.5).transition_matrix(edges)
    start, k = rng.uniform(100, 125, 200_000), stats.gamma(4, scale=0.0375).rvs(200_000, rng)
    shares = np.histogram(300 - (300 - start) * np.exp(-k), edges)[0] / 200_000
    assert matrix.loc["100–125"].to_numpy() == approx(shares, abs=0.004)
    assert matrix.sum(axis=1).to_numpy() == approx(1)
    assert (matrix >= 0).all(axis=None)


@pytest.mark.parametrize(("cv", "summary"), [(0.5, "mean"), (0.02, "everything")])
def test_four_quarters_make_a_year_to_within_a_class(cv, summary):
    growth, edges = gl.RandomGrowth(300, 0.15, cv), np.arange(50, 301, 5)
    year = growth.transition_matrix(edges).to_numpy()
    quarters = np.linalg.matrix_power(growth.transition_matrix(edges, 0.25).to_numpy(), 4)
    assert quarters @ edges[:-1] == approx(year @ edges[:-1], abs=1)
    if summary == "everything":
        assert np.abs(quarters.cumsum(1) - year.cumsum(1)).sum(1).max() < 1  # classes apart


def test_sharks_that_did_not_grow_are_named(sevengills):
    tags = sevengills["wild females"].copy()
    tags.loc[1, "recapture_length"] = tags.loc[1, "release_length"]
    with refused("no_growth", "row 1", "francis()"):
        gl.random_k(tags)


def test_no_interior_maximum_is_a_stated_failure():
    """The largest recapture is so near L∞ that the likelihood climbs all the way to it."""
    tags = gl.simulate_tags(
        linf=200, k=0.5, n=8, release_ages=(0, 1), years=(1, 30), k_cv=0.1, seed=1
    )
    tags["recapture_length"] = tags.recapture_length.round()
    fit = gl.random_k(tags)
    assert not fit.ok
    assert codes(fit)[0] == "no_best_fit"


def test_growth_that_never_slows_gives_no_linf():
    tags = gl.simulate_tags(n=40, release_ages=(0, 0.2), years=(0.5, 2), k_cv=0.3, seed=1)
    tags["recapture_length"] = tags.release_length * np.exp(
        0.3 * tags.years * np.linspace(0.7, 1.3, 40)
    )
    fit = gl.random_k(tags)
    assert not fit.ok
    assert has(fit, "no_asymptote")
