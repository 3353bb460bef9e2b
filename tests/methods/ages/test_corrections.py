"""fit_curve with `caught` and `age_cv`."""

from functools import partial

import numpy as np
import pandas as pd
import pytest
import scipy
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx

import growthlab as gl
from growthlab.fitting.batches import derivatives
from growthlab.fitting.histogram import best_shares
from growthlab.methods.ages import gear
from tests.said import codes, has, refused, warned
from tests.samples import NIGHT as TRUTH
from tests.samples import catch, misread


def holds(fit):
    lower, upper = fit.confint().loc["linf"]
    return lower < TRUTH.linf < upper


# The gear


def test_blacktips_above_a_metre_match_fishmethods(peer):
    sharks = peer("blacktip_growth").rename(columns=str.lower).query("length > 1000")
    fit = gl.fit_curve(sharks, caught=(1000, None))
    assert list(fit.params) == approx([2697.5, 0.088534, -4.0131, 0.062538], rel=1e-4)
    assert fit.loglik == approx(-1409.718, abs=1e-3)


@pytest.mark.parametrize("error", ["additive", "proportional", "multiplicative"])
def test_the_estimate_is_the_best_of_scipys_truncated_normal(error):
    table = catch(1, 130, 220)
    scale = np.log if error == "multiplicative" else np.asarray

    def loglik(linf, k, t0, size):
        mu = linf * (1 - np.exp(-k * (table.age - t0)))
        sd = size * mu if error == "proportional" else size
        ends = [(scale(end) - scale(mu)) / sd for end in (130, 220)]
        logs = scipy.stats.truncnorm.logpdf(scale(table.length), *ends, scale(mu), sd)
        return np.sum(logs - (np.log(table.length) if error == "multiplicative" else 0))

    fit = gl.fit_curve(table, caught=(130, 220), error=error)
    assert fit.loglik == approx(loglik(*fit.params))
    best = scipy.optimize.minimize(
        lambda x: -loglik(*x * fit.params), [1.02] * 4, method="Nelder-Mead"
    )
    assert -best.fun == approx(fit.loglik, abs=1e-3)


def test_a_share_far_out_in_either_tail_keeps_its_digits():
    far = scipy.stats.norm.logsf(40)
    assert gear.log_share(np.array([40, -np.inf]), np.array([np.inf, -40])) == approx([far, far])


@pytest.mark.parametrize("error", ["additive", "multiplicative"])
def test_with_no_limit_it_is_least_squares(error):
    table = catch(1)
    plain, full = (gl.fit_curve(table, error=error, caught=c) for c in (None, (None, None)))
    assert list(full.params[:3]) == approx(list(plain.params), rel=1e-4)
    assert (full.loglik, full.aicc) == approx((plain.loglik, plain.aicc))


@pytest.mark.parametrize(("low", "high", "way"), [(150, np.inf, -1), (0, 200, 1)])
def test_the_bias_goes_and_the_intervals_hold_the_truth(low, high, way):
    tables = [catch(seed, low, high) for seed in range(80)]
    plain = np.median([gl.fit_curve(table).params["k"] for table in tables])
    fits = [gl.fit_curve(table, caught=(low, high)) for table in tables]
    assert way * (plain / TRUTH.k - 1) > 0.12
    assert np.median([fit.params["k"] for fit in fits]) == approx(TRUTH.k, rel=0.04)
    assert np.mean([holds(fit) for fit in fits]) > 0.88
    assert np.mean([has(fit, "gradual_gear") for fit in fits]) < 0.05


def test_the_wrong_kind_of_scatter_is_named():
    for seed in range(5):
        fit = gl.fit_curve(catch(seed, high=200), caught=(None, 200), error="additive")
        assert has(fit.problems[:1], "wrong_scatter", "error='proportional'")
        fit = gl.fit_curve(catch(seed, high=200, constant=True), caught=(None, 200))
        assert has(fit.problems[:1], "wrong_scatter", "error='additive'")


def test_a_limit_that_the_catch_does_not_reach_is_named():
    for seed in range(5):
        fit = gl.fit_curve(catch(seed, high=200, n=1500), caught=(None, 208))
        assert has(fit, "gradual_gear", 208)


# Error in the ages


def test_the_sum_over_true_ages_is_the_integral():
    table = misread(1, n=40, cv=0.1)
    fit = gl.fit_curve(table, age_cv=0.1)
    record = fit.record
    errors, curve = record.model.errors, fit.curve()
    at = errors.at(record.model.equation, record.theta, record.data)
    edges, shares = errors.true_ages.edges, at.shares[0]

    def density(age, reading, length):
        of_length = scipy.stats.norm.pdf(length, curve.length(age), fit.params["sd"])
        return scipy.stats.norm.pdf(reading, age, 0.1 * age) * of_length

    total = 0
    for share, low, high in zip(shares, edges, edges[1:], strict=False):
        ages = np.geomspace(low, high, 2001)[:, None]
        each = density(ages, table.age.to_numpy(), table.length.to_numpy())
        total += share / (high - low) * scipy.integrate.simpson(each, x=ages, axis=0)
    assert fit.loglik == approx(np.log(total).sum(), abs=0.05)


@pytest.mark.parametrize("ages", ["even", "peaked"])
def test_noisy_ages_no_longer_bias_the_curve(ages):
    tables = [misread(seed, ages=ages) for seed in range(25)]
    assert np.median([gl.fit_curve(table).params["linf"] for table in tables]) < 262
    fits = [gl.fit_curve(table, age_cv=0.2) for table in tables]
    found = np.median([fit.params[["linf", "k", "sd"]] for fit in fits], axis=0)
    assert found[0] == approx(270, abs=3)
    assert found[1:] == approx([0.112, 7], rel=0.06)
    assert np.mean([holds(fit) for fit in fits]) >= 0.84
    assert np.mean([bool(fit.problems) for fit in fits]) <= 0.12


def test_the_histogram_is_the_one_that_plain_reweighting_tends_to():
    by_step = np.random.default_rng(1).random((1, 200, 5)) ** 4 * [1, 1, 0.9, 0.3, 1.1]
    shares = np.full(5, 0.2)
    for _ in range(3000):
        shares *= np.mean(by_step[0] / (by_step[0] @ shares)[:, None], axis=0)
    assert best_shares(by_step, np.zeros((1, 200), bool))[0] == approx(shares, abs=1e-4)
    assert shares[3] < 1e-6


def test_a_fan_is_named_where_the_scatter_was_taken_as_constant():
    for seed in range(3):
        table = gl.simulate_ages(n=1000, linf_cv=0.07, error_sd=2, seed=seed)
        table["age"] *= 1 + 0.1 * np.random.default_rng(seed + 10).normal(size=1000)
        assert has(gl.fit_curve(table, age_cv=0.1), "wrong_scatter", "error='proportional'")


def test_a_small_cv_changes_little_even_with_whole_counts_and_pups():
    table = gl.simulate_ages(n=300, error_sd=8, seed=1)
    table["age"] = table["age"].round()
    plain, fit = gl.fit_curve(table), gl.fit_curve(table, age_cv=0.01)
    assert list(fit.params[:3]) == approx(list(plain.params), rel=0.003)
    assert has(fit, "exact_ages", (table.age == 0).sum())
    assert list(gl.fit_curve(table, age_cv=0).params[:3]) == approx(list(plain.params), rel=1e-4)


def test_the_cv_comes_from_the_readers_and_is_less_for_their_mean():
    table, readers = misread(1, cv=0.1, n=2000), ["first", "second"]
    for age, cv in [(table["first"], 0.1), (table[readers].mean(axis=1), 0.1 / np.sqrt(2))]:
        fit = gl.fit_curve(table.assign(age=age).head(2000), age_cv=readers)
        assert fit.age_cv == approx(cv, rel=0.06)


def test_a_wild_reading_and_a_biased_reader_are_named():
    table, readers = misread(1, cv=0.08, n=120), ["first", "second"]
    assert not gl.fit_curve(table, age_cv=readers).problems
    slip = table.assign(second=table["second"].mask(table.index == table.age.idxmax(), 0))
    assert has(gl.fit_curve(slip, age_cv=readers), "outlying_readings", f"row {table.age.idxmax()}")
    low = table.assign(second=0.85 * table["second"])
    assert has(gl.fit_curve(low, age_cv=readers), "reader_bias", "'second'")


def test_a_cv_that_leaves_no_scatter_fails_with_that_cause():
    fit = gl.fit_curve(gl.simulate_ages(error_sd=1, seed=1), age_cv=0.2)
    assert not fit.ok
    assert codes(fit)[0] == "age_error_explains_all"


def test_clumps_of_ages_that_leave_some_steps_empty_still_settle():
    for seed in range(8):
        rng = np.random.default_rng(seed)
        age = rng.choice([0, 0.42, 0.83, 0.92, 1, 1.83, 2, 4, 7, 11, 15], 300)
        table = pd.DataFrame({"age": age, "length": TRUTH.length(age) + 9 * rng.normal(size=300)})
        assert gl.fit_curve(table, age_cv=0.08).ok


def test_both_faults_at_once():
    def study(seed):
        table = catch(seed, high=215, n=500)
        return table.assign(
            age=table.age * (1 + 0.1 * np.random.default_rng(seed).normal(size=500))
        )

    fits = [gl.fit_curve(study(seed), caught=(None, 215), age_cv=0.1) for seed in range(12)]
    assert np.median([fit.params["linf"] for fit in fits]) == approx(270, abs=8)


# What they share with every fit

SETTINGS = [{"caught": (90, 225)}, {"age_cv": 0.08}, {"caught": (90, 225), "age_cv": 0.08}]
SAMPLE = catch(2, 90, 225, n=120).assign(sex=["F", "M"] * 60)
every_setting = pytest.mark.parametrize("options", SETTINGS, ids=str)


@every_setting
@pytest.mark.parametrize("error", ["additive", "proportional", "multiplicative"])
def test_the_fast_cost_is_the_equations_and_has_its_derivatives(options, error):
    fit = gl.fit_curve(SAMPLE, error=error, **options).record
    cost = partial(fit.model.errors.cost, fit.model.equation, data=fit.data)
    theta = 1.02 * fit.solution.theta + 0.003
    plain = fit.model.errors.loglik(fit.model.equation, theta, fit.data)
    assert -cost(theta)[0] == approx(plain, abs=0.02)  # the cost has its pseudocounts
    assert cost(theta)[1] == approx(derivatives(lambda t: cost(t)[0], theta), rel=1e-4, abs=1e-4)


@pytest.mark.parametrize("options", SETTINGS[:2], ids=str)
def test_the_three_kinds_of_interval_agree(options):
    table = SAMPLE if "caught" in options else misread(1, cv=0.08, n=120)
    fit = gl.fit_curve(table, birth_length=70, **options)
    wald = np.ptp(fit.confint().to_numpy()[:2], axis=1)
    for method in ("profile", "bootstrap"):
        found = fit.confint(method=method, n=120, seed=1).to_numpy()[:2]
        assert np.ptp(found, axis=1) == approx(wald, rel=0.3)


@every_setting
@pytest.mark.parametrize("curve", ["gompertz", "logistic", "linear", "schnute"])
def test_other_curves_fit_and_plot(options, curve):
    fit = gl.fit_curve(SAMPLE, curve, **options)
    assert fit.ok
    labels = [text.get_text() for text in fit.plot().get_legend().get_texts()]
    assert ("95% prediction band" in labels) == ("age_cv" not in options)
    assert ("Limit of the gear" in labels) == ("caught" in options)
    assert np.std(fit.residuals / fit.fitted["sd"]) == approx(1, abs=0.12)


def test_residuals_near_a_limit_are_level_and_the_prediction_band_is_for_the_sea():
    fit = gl.fit_curve(catch(1, high=200, n=3000), caught=(None, 200))
    scores = (fit.residuals / fit.fitted["sd"])[fit.data.age > 10]
    assert abs(scores.mean()) < 3 / np.sqrt(len(scores))
    band = fit.band(9, "prediction").iloc[0]
    assert [band.lower, band.upper] == approx(TRUTH.length(9) * np.array([0.902, 1.098]), rel=0.01)


@every_setting
def test_groups(options):
    tests = gl.kimura(SAMPLE, "sex", **options)
    assert (tests.tests["p"] > 0.01).all()
    assert tests.constrained.loc["k", "k"].nunique() == 1
    assert tests.plot().get_legend()
    assert gl.bernard(*tests.fits.values()).df == 3
    larger = SAMPLE.assign(age=SAMPLE.age * np.where(SAMPLE.sex == "F", 1.4, 1))
    assert gl.kimura(larger, "sex", **options).tests.loc["all", "p"] < 0.001


def test_kimura_by_likelihood_is_kimura_by_least_squares_where_nothing_is_corrected():
    plain, full = (gl.kimura(SAMPLE, "sex", error="additive", caught=c) for c in (None, (0, None)))
    assert list(full.tests["chi2"]) == approx(list(plain.tests["chi2"]), abs=1e-3)
    assert full.constrained.to_numpy() == approx(plain.constrained.to_numpy(), rel=2e-3)


def test_repeated_rows_widen_the_errors_and_are_named():
    twice = pd.concat([SAMPLE.assign(animal=range(120))] * 2)
    once, fit = (gl.fit_curve(table, error="proportional") for table in (SAMPLE, twice))
    assert list(fit.se) == approx(list(once.se), rel=0.25)
    tests = [gl.kimura(t, "sex", error="proportional").tests["p"] for t in (SAMPLE, twice)]
    assert list(tests[1][:3]) == approx(list(tests[0][:3]), abs=0.15)
    assert tests[1]["all"] > gl.kimura(twice.drop(columns="animal"), "sex").tests["p"]["all"] + 0.1
    assert has(gl.fit_curve(twice, caught=(90, 225)), "repeated_animals")


@every_setting
@given(st.randoms(use_true_random=False), st.sampled_from([0.01, 10.0]))
def test_the_order_of_rows_and_the_unit_of_length_do_not_matter(options, random, unit):
    table = SAMPLE.head(60)
    other = table.iloc[random.sample(range(60), 60)].eval("length = length * @unit")
    scaled = options | ({"caught": (90 * unit, 225 * unit)} if "caught" in options else {})
    first, second = gl.fit_curve(table, **options), gl.fit_curve(other, **scaled)
    assert second.params["linf"] / unit == approx(first.params["linf"], rel=1e-3)


def test_counts_are_animals():
    night = gl.datasets.load("night_counts").rename(columns={"length_class_midpoint": "length"})
    rows = night.loc[night.index.repeat(night.n), ["age", "length"]]
    first, second = (gl.fit_curve(t, caught=(110, None), age_cv=0.05) for t in (night, rows))
    assert (first.n, first.loglik) == (317, approx(second.loglik))


def test_only_like_is_compared_with_like():
    plain, noisy = gl.fit_curve(SAMPLE), gl.fit_curve(SAMPLE, age_cv=0.08)
    with refused("different_likelihoods", "age_cv="):
        gl.compare([plain, noisy])
    flexible = gl.fit_curve(SAMPLE, "schnute", caught=(90, 225))
    with refused("different_likelihoods", 90, 225):
        gl.compare([plain, flexible])
    with refused("not_nested"):
        gl.likelihood_ratio(plain, gl.fit_curve(SAMPLE, "schnute", error="proportional"))
    with warned("no_asymptote"):
        assert gl.likelihood_ratio(gl.fit_curve(SAMPLE, caught=(90, 225)), flexible)["df"] == 1
    assert (
        gl.compare([noisy, gl.fit_curve(SAMPLE, "linear", age_cv=0.08)]).table["weight"].iloc[0]
        > 0.9
    )


@pytest.mark.parametrize("options", [{"caught": (50, None)}, {"age_cv": 0.05}])
def test_growth_that_never_slows_is_a_result(options):
    age = np.linspace(1, 10, 80)
    length = 60 + 8 * age + age**2 + 6 * np.random.default_rng(1).normal(size=80)
    fit = gl.fit_curve(pd.DataFrame({"age": age, "length": length}), **options)
    assert not fit.ok
    assert codes(fit)[0] == "no_asymptote"


@pytest.mark.parametrize(
    ("options", "code", "fact"),
    [
        ({"caught": 150}, "bad_setting", "(low, high)"),
        ({"caught": (150, None)}, "outside_gear", "rows"),
        ({"caught": (230, 80)}, "bad_setting", 230),
        ({"caught": ("small", None)}, "bad_setting", "'small'"),
        ({"age_cv": 8}, "bad_setting", "8%"),
        ({"age_cv": 0.5}, "bad_setting", 0.35),
        ({"age_cv": 1e-9}, "bad_setting", 0.002),
        ({"age_cv": -0.1}, "bad_setting", -0.1),
        ({"age_cv": "age"}, "bad_setting", "'reader_1'"),
        ({"age_cv": ["age"]}, "bad_setting", "age_cv"),
        ({"age_cv": ["age", "absent"]}, "missing_column", "'absent'"),
        ({"age_cv": ["age", "length"]}, "bad_setting", "'length'"),
        ({"age_cv": 0.1, "weights": np.ones(120)}, "needs_single_animals", "weights"),
    ],
)
def test_bad_settings_are_named(options, code, fact):
    with refused(code, fact):
        gl.fit_curve(SAMPLE, **options)


def test_means_and_too_many_rows_are_refused():
    means = gl.datasets.load("dusky_means").query("kind == 'back_calculated'")
    with refused("needs_single_animals"):
        gl.fit_curve(means, caught=(50, None))
    with refused("over_limit", "50,000"):
        gl.fit_curve(SAMPLE.assign(n=500), age_cv=0.1)
