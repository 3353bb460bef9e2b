"""No outcome may hang on a float's last bit.

Another processor rounds differently. These tests do the same to small, hard samples on this one:
they shuffle the rows, which reorders every sum, and move the lengths by a bit or two.
"""

from functools import partial

import numpy as np
import pandas as pd
import pytest
from pytest import approx

import growthlab as gl
from growthlab.fitting.bootstrap import percentile_interval
from tests.said import codes, has, refused, warned

SEVENGILL = {"linf": 343, "k": 0.08, "k_cv": 0.59, "birth_length": 45, "years": (0.2, 3)}
sevengills = partial(gl.simulate_tags, **SEVENGILL, release_ages=(0, 15))
slow_pups = partial(gl.simulate_tags, linf=220, k=0.02, n=8, release_ages=(0, 0.2), error_sd=8)
old_sharks = partial(gl.simulate_ages, n=9, ages=(15, 30), error_sd=10)
DISTRIBUTIONS = ["weibull", "gamma", "lognormal"]


def young_and_old(seed):
    ages = gl.simulate_ages(n=8, error_sd=10, seed=seed)
    return ages.assign(mature=ages.length + np.resize([-25, 25], 8) > ages.length.median())


HARD = {  # the method, its samples, and how many seeds give searches of both kinds
    "fabens": (gl.fabens, slow_pups, 20),
    "james": (gl.james, slow_pups, 20),
    "wang": (gl.wang, slow_pups, 20),
    "francis": (gl.francis, slow_pups, 6),
    "random_k": (gl.random_k, partial(sevengills, n=6), 12),
    "von_bertalanffy": (gl.fit_curve, old_sharks, 25),
    "gompertz": (partial(gl.fit_curve, curve="gompertz"), old_sharks, 25),
    "schnute": (partial(gl.fit_curve, curve="schnute"), old_sharks, 6),
    "caught": (partial(gl.fit_curve, caught=(150, 300)), old_sharks, 40),
    "age_cv": (partial(gl.fit_curve, age_cv=0.1), partial(gl.simulate_ages, n=20, error_sd=6), 12),
    "maturity": (gl.maturity, young_and_old, 20),
}


def nudged(table, bits):
    moved = {c: table[c] * (1 + bits * 2.0**-52) for c in table if "length" in c}
    return table.assign(**moved).sample(frac=1, random_state=bits)


def nudges(table):
    return [table, *(nudged(table, bits) for bits in range(1, 6))]


@pytest.mark.parametrize("name", HARD)
def test_a_hard_sample_has_one_outcome(name):
    method, sample, seeds = HARD[name]
    blank = []
    for seed in range(seeds):
        try:
            fit = method(sample(seed=seed))
        except gl.DataError:  # every pup shrank
            continue
        again = method(nudged(sample(seed=seed), 3))
        assert (again.ok, codes(again)) == (fit.ok, codes(fit))
        assert [*again.params, again.loglik] == approx(
            [*fit.params, fit.loglik], rel=5e-3, abs=1e-3, nan_ok=True
        )
        blank.append(np.isnan(fit.rss))
        if blank[-1]:
            assert not fit.ok
            assert codes(fit)[0] in {
                "no_best_fit",
                "no_root",
                "no_overlap",
                "age_error_explains_all",
            }
            numbers = [*fit.params, *fit.se, *fit.residuals, fit.loglik, fit.aic, fit.aicc]
            assert np.isnan(numbers).all()
    assert 0 < sum(blank) < len(blank)


@pytest.mark.parametrize("seed", range(2))
@pytest.mark.parametrize("name", ["laslett", "tags_and_ages", "bayes"])
def test_the_methods_that_seldom_run_off_have_one_outcome_too(name, seed):
    method = {
        "laslett": partial(gl.laslett, birth_length=45),
        "tags_and_ages": partial(gl.tags_and_ages, ages=old_sharks(seed=seed), birth_length=45),
        "bayes": partial(gl.bayes, linf=(330, 30)),
    }[name]
    sample = sevengills(n=16, error_sd=3, seed=seed)
    fit, again = method(sample), method(nudged(sample, 3))
    assert (again.ok, codes(again)) == (fit.ok, codes(fit))
    assert list(again.params) == approx(list(fit.params), rel=5e-3, abs=1e-3, nan_ok=True)


@pytest.mark.parametrize("seed", [3, 23])
def test_random_k_with_an_endless_linf_wins_nothing(seed):
    for study in nudges(sevengills(n=20, seed=seed))[:3]:
        fits = {name: gl.random_k(study, name) for name in DISTRIBUTIONS}
        lost = [name for name, fit in fits.items() if not fit.ok]
        assert "lognormal" in lost
        assert has(fits["lognormal"], "no_asymptote")
        assert gl.compare(fits).table.loc[lost, ["loglik", "weight"]].isna().all(axis=None)
        assert gl.kullback_leibler(fits).loc[lost].isna().all(axis=None)


def test_refits_that_run_off_are_the_same_ones_and_leave_linf_open():
    study = sevengills(n=20, seed=0)
    longer = study.assign(recapture_length=study.recapture_length * (1 + 2.0**-51))
    first, second = (gl.random_k(table).bootstrap(60, seed=1) for table in (study, longer))
    assert first.ok.equals(second.ok)
    assert first.failed > 0
    assert first.samples[~first.ok].isna().all(axis=None)
    assert first.confint().loc["linf", "upper"] == np.inf
    assert has(first, "refits_failed", first.failed, "L∞")


def test_a_resample_of_one_or_two_animals_gives_no_estimate():
    tags = gl.simulate_tags(n=4, years=(1, 4), error_sd=1, seed=1)
    fit = gl.wang(tags)
    picks = np.random.default_rng(1).integers(4, size=(300, 4))
    too_few = np.array([len(set(row)) < 3 for row in picks])
    assert fit.bootstrap(300, seed=1).samples[too_few].isna().all(axis=None)


def test_studies_that_run_off_are_in_no_summary():
    design = {"linf": 220, "k": 0.02, "n": 8, "release_ages": (0, 0.2), "years": (0.17, 2.5)}
    first, second = (
        gl.repeat_studies(["fabens", "wang"], **design, error_sd=error, seed=1)
        for error in (8, 8 * (1 + 2.0**-51))
    )
    assert first.estimates.ok.equals(second.estimates.ok)
    assert first.estimates.k.isna().mean() > 0.2
    pd.testing.assert_frame_equal(first.summary, second.summary, rtol=1e-3)


def test_a_best_k_below_zero_keeps_its_numbers():
    tags = gl.simulate_tags(n=30, seed=1)
    tags["recapture_length"] = tags.release_length * np.exp(0.05 * tags.years) + np.resize(
        [-1, 1], 30
    )
    fit = gl.fabens(tags)
    assert not fit.ok
    assert fit.params["k"] == approx(-0.05, abs=0.01)
    assert np.isfinite([fit.loglik, fit.se["k"], fit.rss]).all()


def test_a_fit_that_ran_off_is_in_no_average():
    ages = pd.DataFrame({"age": range(8), "length": [60, 151, 150, 149, 150, 151, 149, 149]})
    fits = {name: gl.fit_curve(ages, name) for name in ("von_bertalanffy", "linear")}
    assert codes(fits["von_bertalanffy"])[0] == "no_best_fit"
    with warned("too_few_animals", "linear"):
        assert list(gl.average_curve(fits, [3])) == approx(fits["linear"].predict([3]))
    with refused("no_estimate"):
        gl.likelihood_ratio(fits["linear"], fits["von_bertalanffy"])


def test_kappenman_leaves_out_an_animal_whose_refit_runs_off():
    """Without its one-year-old, nothing in the first group says how fast it levels off."""
    first = pd.DataFrame({"age": [0, 1, *range(9, 16)], "length": [60, 120, *range(153, 146, -1)]})
    second = gl.simulate_ages(n=20, linf=150, k=0.5, error_sd=3, seed=1)
    ages = pd.concat([first.assign(sex="F"), second.assign(sex="M")], ignore_index=True)
    results = [gl.kappenman(table, "sex") for table in nudges(ages)]
    for result in results:
        assert has(result, "refits_failed")
        assert list(result.errors.squared_error) == approx(
            list(results[0].errors.squared_error), rel=1e-2
        )


@pytest.mark.parametrize("method", [gl.gulland_holt, gl.fabens, gl.james, gl.wang])
def test_growth_at_one_speed_has_k_of_exactly_zero(method):
    tags = gl.simulate_tags(n=20, seed=1)
    for table in nudges(tags.assign(recapture_length=tags.release_length + 9.3 * tags.years)):
        fit = method(table)
        assert (fit.ok, fit.params["k"]) == (False, 0)


def test_exact_fits_tie_so_the_simplest_wins():
    ages = gl.simulate_ages(n=30, seed=1).assign(sex=["F", "M"] * 15)
    for table in nudges(ages):
        simple, full = gl.fit_curve(table), gl.fit_curve(table, "schnute")
        assert simple.rss == full.rss == 0
        assert gl.likelihood_ratio(simple, full).p == 1
        assert gl.compare([full, simple]).table.index[0] == simple.method
        assert list(gl.kimura(table, "sex").tests.chi2) == approx([0] * 4, abs=1e-9)
        assert gl.kappenman(table, "sex").choice == "common"
        line = table.assign(length=70.1 + 9.3 * table.age)
        assert list(gl.compare_lines(line, "age", "length", "sex").tests.p) == [1, 1]
        with refused("no_runs"):
            gl.runs_test(simple)


def test_an_exact_gompertz_curve_has_no_t0():
    age = np.arange(15.0)
    for table in nudges(pd.DataFrame({"age": age, "length": 270 * np.exp(-1.3 * 0.8**age)})):
        fit = gl.fit_curve(table, "schnute")
        assert fit.params["b"] == 0
        assert list(fit.derived) == approx([270, np.nan], nan_ok=True)


def test_intervals_from_perfect_data_hold_the_truth():
    summary = gl.repeat_studies(["fabens", "james", "wang"], n=30, studies=50, seed=1).summary
    assert list(summary.coverage) == [1] * 6


def test_a_likelihood_with_no_scatter_has_no_maximum():
    for table in nudges(gl.simulate_tags(n=20, seed=1))[:3]:
        for method in (gl.francis, gl.random_k):
            assert np.isnan(method(table).loglik)


def test_one_curve_written_two_ways_keeps_the_order_given():
    for table in nudges(gl.simulate_ages(n=30, error_sd=5, seed=1)):
        fits = {"t0": gl.fit_curve(table), "birth": gl.fit_curve(table[::-1], birth_length="free")}
        assert list(gl.compare(fits).table.index) == ["t0", "birth"]


def test_a_gap_that_is_the_same_at_every_age_is_put_at_the_youngest():
    curves = (gl.VonBertalanffy(linf, 0.1, -2) for linf in (270, 297))
    assert list(gl.largest_difference(*curves, ages=(1, 20))) == approx([1, 10])


def test_lengths_that_never_change_do_not_rise():
    for length in (100.1, 77.7, 0.3):
        ages = gl.simulate_ages(n=21, seed=1).assign(length=length)
        assert has(gl.fit_curve(ages, "linear"), "no_growth")
        assert np.isnan(gl.fit_curve(ages).loglik)
        with refused("length_falls"):
            gl.Conversion.fit(ages, "age", "length")


@pytest.mark.parametrize(("level", "outside"), [(0.8, 100), (0.9, 50), (0.95, 25), (0.99, 5)])
def test_a_percentile_that_falls_on_a_refit_takes_that_refit(level, outside):
    assert percentile_interval(pd.Series(range(1001)), level) == (outside, 1000 - outside)


def test_a_margin_on_a_class_limit_has_one_class_in_any_unit():
    radii = pd.DataFrame({"band_0": 4.0, "band_1": 5.0, "radius": [5.1, 5.55] * 2})
    for unit in (1, 10, 0.1):
        counts = gl.edge_analysis((radii * unit).assign(month=[1, 1, 7, 7])).counts
        assert counts.sum().to_dict() == {"narrow": 2, "broad": 2}


def test_a_class_that_ends_at_linf_adds_nothing_in_any_unit():
    catch = gl.simulate_lengths(k=0.3, seed=1)
    linf, k = np.arange(200, 271, 5), np.linspace(0.1, 2, 9)
    in_cm = gl.shepherd(catch, linf=linf, k=k).surface
    in_m = gl.shepherd(catch.assign(length=catch.length / 100), linf=linf / 100, k=k).surface
    assert in_m.to_numpy() == approx(in_cm.to_numpy())
