"""The posterior itself: against other software, a plain grid, and truths drawn from the prior."""

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from pytest import approx
from scipy import optimize, stats

import growthlab as gl
from growthlab.methods.bayes.bayes import length_after

BOUNDS = {"k_bounds": (0, 1), "error_bounds": (0, 100)}
DUSKY = {"linf": (330, 30), "birth_length": (75, 5)}


def summary(fit):
    return fit.table.join(fit.confint())


def assert_near(fit, expected, sds):
    """Each of the mean, SD, 2.5% and 97.5% points, to within this many posterior SDs."""
    for name, values in expected.items():
        assert list(summary(fit).loc[name]) == approx(values, abs=sds * values[1]), name


def test_sevengills_agree_with_emcee(sevengills):
    fit = gl.bayes(sevengills["wild females"], linf=(300, 20), **BOUNDS)
    emcee = {
        "linf": [309.5, 16.13, 279.07, 342.35],
        "k": [0.11254, 0.018794, 0.080538, 0.1542],
        "error_sd": [6.8535, 1.2418, 4.9358, 9.7708],
    }
    assert list(fit.params.index) == list(emcee)
    assert_near(fit, emcee, 0.025)


def test_ages_with_no_asymptote_agree_with_emcee(cases):
    fit = gl.bayes(gl.read_ages(cases / "ages_no_asymptote.csv"), **DUSKY, **BOUNDS)
    emcee = {
        "linf": [340.91, 26.692, 290.15, 394.62],
        "k": [0.099877, 0.01379, 0.077011, 0.13083],
        "birth_length": [68.251, 3.409, 61.592, 74.988],
        "error_sd": [5.0696, 0.76738, 3.8348, 6.8212],
    }
    assert list(fit.params.index) == list(emcee)
    assert_near(fit, emcee, 0.025)


def test_the_example_of_bayesgrowth_agrees_with_its_draws_and_is_a_conflict(peer):
    fit = gl.bayes(peer("bayesgrowth_example"), linf=(440, 5), birth_length=(0, 0.001), **BOUNDS)
    emcee = {
        "linf": [317.98, 4.1515, 310.68, 327.0],
        "k": [0.66068, 0.03487, 0.59149, 0.72848],
        "birth_length": [0.00080355, 0.00060348, 3.2775e-05, 0.0022412],
        "error_sd": [24.318, 0.87843, 22.718, 26.152],
    }
    stan = {"linf": [318.02, 4.1518, 310.95, 326.98], "k": [0.66038, 0.034483, 0.59283, 0.72641]}
    assert_near(fit, emcee, 0.025)
    assert_near(fit, stan, 0.08)  # its 3,600 draws fix a 2.5% point no better
    assert stats.chi2.isf(fit.conflict_p, 2) == approx(948.77, abs=0.05)


def plain_grid(table, ranges, normal, cells):
    """Prior times likelihood at every combination of every parameter, with no algebra."""
    edges = {name: np.linspace(*ends, cells + 1) for name, ends in ranges.items()}
    axes = [(ends[1:] + ends[:-1]) / 2 for ends in edges.values()]
    at = dict(zip(ranges, np.meshgrid(*axes, indexing="ij", sparse=True), strict=True))
    squares = 0
    for row in table.itertuples():
        if "age" in table:
            miss = row.length - length_after(at["linf"], at["k"], at["birth_length"], row.age)
        else:
            expected = length_after(at["linf"], at["k"], row.release_length, row.years)
            miss = row.recapture_length - expected
        squares = squares + miss**2
    logs = -len(table) * np.log(at["error_sd"]) - squares / at["error_sd"] ** 2 / 2
    logs = logs + sum(stats.norm.logpdf(at[name], *prior) for name, prior in normal.items())
    weight = np.exp(logs - logs.max())
    weight /= weight.sum()
    means = {name: np.sum(weight * at[name]) for name in ranges}
    cov = [
        [np.sum(weight * (at[a] - means[a]) * (at[b] - means[b])) for a in ranges] for b in ranges
    ]
    expected = {}
    for place, name in enumerate(ranges):
        alone = np.moveaxis(weight, place, 0).reshape(cells, -1).sum(axis=1)
        ends = np.interp([0.025, 0.975], np.append(0, alone.cumsum()), edges[name])
        expected[name] = [means[name], np.sqrt(cov[place][place]), *ends]
    sds = np.sqrt(np.diag(cov))
    return expected, np.array(cov) / np.outer(sds, sds)


def test_tags_equal_a_plain_grid_whose_bounds_bite(sevengills):
    tags, k, error = sevengills["wild males"], (0.05, 0.3), (8, 20)
    fit = gl.bayes(tags, linf=(250, 25), k_bounds=k, error_bounds=error, draws=40_000)
    ranges = {"linf": (150, 370), "k": k, "error_sd": error}
    expected, correlation = plain_grid(tags, ranges, {"linf": (250, 25)}, 120)
    assert_near(fit, expected, 0.015)
    assert fit.samples.corr().to_numpy() == approx(correlation, abs=0.02)


def test_ages_equal_a_plain_grid_where_the_birth_length_is_cut_off_at_zero():
    ages = gl.simulate_ages(linf=100, k=0.3, birth_length=1, ages=(2, 9), n=15, error_sd=4, seed=1)
    normal, k, error = {"linf": (100, 8), "birth_length": (2, 10)}, (0.15, 0.45), (1, 9)
    fit = gl.bayes(ages, **normal, k_bounds=k, error_bounds=error, draws=40_000)
    ranges = {"linf": (80, 130), "k": k, "birth_length": (0, 35), "error_sd": error}
    expected, correlation = plain_grid(ages, ranges, normal, 48)
    assert_near(fit, expected, 0.04)
    assert fit.samples.corr().to_numpy() == approx(correlation, abs=0.02)
    assert fit.samples["birth_length"].min() > 0


@pytest.mark.parametrize("kind", ["tags", "ages"])
def test_intervals_hold_truths_drawn_from_the_prior_as_often_as_they_say(kind):
    rng, studies, n = np.random.default_rng(1), 100, 12
    uniform = {"k_bounds": (0.02, 0.4), "error_bounds": (1, 12)}
    below = []
    for _ in range(studies):
        truth = pd.Series(
            {
                "linf": rng.normal(330, 30),
                "k": rng.uniform(0.02, 0.4),
                "birth_length": rng.normal(75, 5),
                "error_sd": rng.uniform(1, 12),
            }
        )
        start = rng.uniform(80, 200, n) if kind == "tags" else truth["birth_length"]
        years = rng.uniform(1, 6, n)
        length = rng.normal(length_after(*truth[["linf", "k"]], start, years), truth["error_sd"])
        columns = {"release_length": start, "recapture_length": length, "years": years}
        table = pd.DataFrame(columns if kind == "tags" else {"age": years, "length": length})
        fit = gl.bayes(table, **DUSKY, **uniform, draws=1000)
        ends = fit.confint(0.8)
        inside = (ends["lower"] < truth) & (truth < ends["upper"])
        below.append(pd.concat({"rank": (fit.samples < truth).mean(), "inside": inside}))
    below = pd.DataFrame(below).astype(float)
    assert list(below["inside"].mean()) == approx([0.8] * 4, abs=0.12)  # three standard errors
    for name, ranks in below["rank"].items():
        assert stats.kstest(ranks, "uniform").pvalue > 0.002, name


def test_the_draws_are_seeded_independent_and_from_the_posterior():
    ages = gl.simulate_ages(n=2000, ages=(0, 2), error_sd=1, seed=1)  # a long, thin ridge
    fit, same, other = (gl.bayes(ages, **DUSKY, seed=seed) for seed in (3, 3, 4))
    assert fit.samples.equals(same.samples)
    assert not fit.samples.equals(other.samples)
    assert list(fit.params) == approx(list(other.params))
    scores = (fit.samples - fit.params) / fit.se
    assert list(scores.mean()) == approx([0] * 4, abs=0.06)
    assert list(scores.std()) == approx([1] * 4, abs=0.05)
    assert abs(fit.samples["k"].autocorr()) < 0.06


def test_many_animals_and_a_vague_prior_give_the_plain_fit():
    tags = gl.simulate_tags(n=3000, error_sd=1, seed=1)
    fit, plain = gl.bayes(tags, linf=(320, 80)), gl.fabens(tags)
    for name in ("linf", "k"):
        assert fit.params[name] == approx(plain.params[name], abs=0.05 * plain.se[name])
        assert fit.se[name] == approx(plain.se[name], rel=0.01)
    assert fit.problems == ()


@pytest.mark.parametrize("mean", [260, 300])
def test_the_prior_share_is_how_far_the_estimate_follows_the_prior(sevengills, mean):
    low, fit, high = (
        gl.bayes(sevengills["wild females"], linf=(mean + step, 20)) for step in (-1, 0, 1)
    )
    assert fit.prior_share == approx((high.params - low.params)["linf"] / 2, rel=0.01)


def test_the_conflict_is_a_likelihood_ratio_test(sevengills):
    tags = sevengills["wild females"]

    def cost(values):
        miss = tags["recapture_length"] - length_after(*values, tags["release_length"], tags.years)
        return -stats.norm.logpdf(miss, 0, np.sqrt(np.mean(miss**2))).sum() + (
            ((values[0] - 240) / 10) ** 2 / 2
        )

    joint = optimize.minimize(cost, [260, 0.14], method="Nelder-Mead").fun
    expected = stats.chi2.sf(2 * (gl.fabens(tags).loglik + joint), 1)
    assert gl.bayes(tags, linf=(240, 10)).conflict_p == approx(expected, rel=0.02)


@st.composite
def tables(draw):
    simulate = draw(st.sampled_from([gl.simulate_tags, gl.simulate_ages]))
    n, error = draw(st.integers(8, 60)), draw(st.sampled_from([0.5, 2, 5]))
    return simulate(linf=300, k=0.1, n=n, error_sd=error, seed=draw(st.integers(0, 999)))


def assert_same(one, other, scale=1):
    found = summary(other).div([scale, 1, scale, scale], axis=0)
    assert (found - summary(one)).div(one.se, axis=0).to_numpy() == approx(0, abs=0.01)
    assert other.conflict_p == approx(one.conflict_p, abs=0.02)
    assert other.ok == one.ok


@settings(max_examples=10)
@given(tables())
def test_the_order_of_the_rows_does_not_matter(table):
    assert_same(gl.bayes(table, **DUSKY), gl.bayes(table.sample(frac=1, random_state=1), **DUSKY))


@settings(max_examples=10)
@given(tables(), st.sampled_from([0.01, 10]))
def test_the_unit_of_length_does_not_matter(table, scale):
    scaled = table.assign(**{name: table[name] * scale for name in table if "length" in name})
    priors = {name: (mean * scale, sd * scale) for name, (mean, sd) in DUSKY.items()}
    assert_same(gl.bayes(table, **DUSKY), gl.bayes(scaled, **priors), scale)


@settings(max_examples=10)
@given(tables())
def test_counts_are_the_same_as_rows_written_out(table):
    table = table.round({"age": 0}).iloc[[0, *range(len(table))]].reset_index(drop=True)
    counts = 1 + np.arange(len(table)) % 3  # the first row is there twice, so these are no means
    counted = gl.bayes(table.assign(n=counts), **DUSKY)
    assert counted.n == counts.sum()
    assert_same(gl.bayes(table.loc[table.index.repeat(counts)], **DUSKY), counted)
