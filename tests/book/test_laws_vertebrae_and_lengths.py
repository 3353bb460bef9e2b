"""The general claims of the chapters on the curve, on vertebrae and on lengths alone.

Each is tried over many simulated studies, or over the settings of the chapter's own lab.
"""

from itertools import product

import numpy as np
import pandas as pd
import pytest
from pytest import approx
from scipy.optimize import curve_fit

import growthlab as gl
from growthlab.labs.gallery import back_calculation, modes
from growthlab.simulate.catches import Stock, grow_vertebrae


def stops(lab, name):
    return next(control.stops for control in lab.controls if control.name == name)


def seen(lab, number, **settings):
    return lab.frame(**settings).numbers[number]


def night_vertebrae(seed):
    return gl.simulate_vertebrae(linf_cv=0.08, birth_month=7, birth_season=6, seed=seed)


# The von Bertalanffy curve


def test_along_the_ridge_the_rate_holds_at_middle_sizes_and_not_at_the_ends():
    means = gl.datasets.load("night_means").query("sex == 'both' and kind == 'back_calculated'")
    rates = []
    for linf in (250, 270, 300, 350):

        def held(age, k, t0, linf=linf):
            return linf * (1 - np.exp(-k * (age - t0)))

        (k, t0), _ = curve_fit(held, means["age"], means["length"], p0=[0.1, -2])
        rates.append(k * (linf - np.array([held(0, k, t0), 170, 235])))
    birth, middle, old = np.max(rates, axis=0) / np.min(rates, axis=0)
    assert middle < 1.1
    assert min(birth, old) > 1.5


def test_old_animals_shorten_the_ridge_but_do_not_remove_it():
    for seed in range(5):
        young, old = (
            gl.fit_curve(gl.simulate_ages(ages=(0, oldest), error_sd=8, seed=seed))
            for oldest in (10, 30)
        )
        assert old.se["linf"] < young.se["linf"] / 3
        assert old.cov.loc["linf", "k"] / old.se["linf"] / old.se["k"] < -0.7


def test_the_curve_labs_map_is_never_blank_and_says_when_nothing_is_shaded():
    lab = gl.labs.curve
    for birth_length in stops(lab, "birth_length"):
        frame = lab.frame(birth_length=birth_length)
        assert frame.marks["outer"].size
        assert ("nothing is shaded" in frame.verdict) == (not frame.marks["ring"].size)


# Reading a vertebra


def test_the_ape_sees_noise_and_is_blind_to_missed_bands():
    noises = (0.025, 0.1, 0.25)
    ape = np.array(
        [[seen(gl.labs.readers, "ape", cv=cv, missed=m) for cv in noises] for m in (0, 0.3, 0.6)]
    )
    assert (np.diff(ape, axis=1) > 3).all()
    assert (np.ptp(ape, axis=0) < 0.3).all()


def test_noise_lowers_linf_and_missed_bands_raise_it():
    noises, lab = (0, 0.1, 0.25), gl.labs.readers
    linf = [[seen(lab, "linf", cv=cv, missed=m) for cv in noises] for m in (0, 0.3, 0.5)]
    assert linf[0][0] == approx(334, rel=0.01)
    assert (np.diff(linf, axis=1) < -5).all()
    assert (np.diff(linf, axis=0) > 3).all()


def test_the_readers_lab_counts_the_studies_with_no_linf():
    assert "find none" in gl.labs.readers.frame(cv=0, missed=0.6).verdict
    assert "find none" not in gl.labs.readers.frame().verdict


def test_bowker_misses_the_hasty_reader_about_half_the_time_and_the_others_seldom():
    caught = []
    for seed in range(40):
        bands = np.floor(night_vertebrae(seed)["age"])
        readings = gl.simulate_readings(bands, readers=1, seed=seed)
        hasty = gl.simulate_readings(bands, readers=1, missed=0.6, seed=100 + seed)
        readings["hasty"] = hasty["reader_1"]
        caught.append(gl.age_bias(readings, "reader_1", "hasty").tests["p"] < 0.05)
    power = pd.DataFrame(caught).mean()
    assert 0.3 < power["bowker"] < 0.7
    assert power[["mcnemar", "evans_hoenig"]].min() > 0.75


def test_missed_bands_cost_the_oldest_age_most_and_lower_paulys_mortality():
    for seed in range(10):
        sharks = gl.simulate_ages(n=300, ages=(0, 30), error_sd=8, seed=seed)
        counts = gl.simulate_readings(sharks["age"], readers=1, cv=0.02, missed=0.5, seed=seed)
        counted = sharks.assign(age=counts["reader_1"])
        right, wrong = (gl.fit_curve(table).params[["linf", "k"]] for table in (sharks, counted))
        lost = 1 - counted["age"].max() / sharks["age"].max()
        assert lost > 1 - wrong["k"] / right["k"] > wrong["linf"] / right["linf"] - 1 > 0.1
        assert gl.pauly_mortality(*wrong, 23) < 0.9 * gl.pauly_mortality(*right, 23)


def test_a_long_season_flattens_the_cycle_and_a_whole_year_hides_it_from_any_sample():
    lab = gl.labs.margins
    swings = [np.ptp(lab.frame(season=s).marks["true"][1]) for s in stops(lab, "season")]
    assert (np.diff(swings) < 0).all()
    assert max(seen(lab, "power", season=12, each=n) for n in stops(lab, "each")) < 0.1


def test_more_sharks_find_a_cycle_more_often():
    for season in (4, 6, 8, 9, 10):
        few, many = (seen(gl.labs.margins, "power", season=season, each=n) for n in (2, 30))
        assert many > few + 0.15


def test_the_young_can_make_a_pooled_cycle_on_their_own():
    for seed in range(3):
        vertebrae = night_vertebrae(seed)
        old, rng = vertebrae["age"] >= 8, np.random.default_rng(seed)
        vertebrae.loc[old, "month"] = rng.permutation(vertebrae.loc[old, "month"])
        assert gl.marginal_increments(vertebrae).anova["p"].iloc[0] < 0.01


def test_the_percent_measure_suits_only_a_sample_of_similar_ages():
    def share_of_f(vertebrae):
        percent, ratio = (
            gl.marginal_increments(vertebrae, measure).anova["f"].iloc[0]
            for measure in ("percent", "ratio")
        )
        return percent / ratio

    vertebrae = gl.simulate_vertebrae(n=5000, linf_cv=0.08, birth_month=7, birth_season=6, seed=0)
    assert share_of_f(vertebrae) < 0.3
    assert share_of_f(vertebrae.query("4 <= age < 7")) > 0.6


# Back-calculation


@pytest.mark.parametrize("method", stops(gl.labs.back_calculation, "method"))
def test_the_lab_back_calculates_as_the_library_does(method):
    lab, stock = back_calculation, Stock(back_calculation.POPULATION, 0.15, 17, 1, 0, 0.5)
    caught = grow_vertebrae(stock, lab.fixed_draws(1, lab.SHARKS)[0], lab.TIME, 42, lab.SLOPE, 0.03)
    table = pd.DataFrame(caught.pop("bands")).add_prefix("band_").assign(**caught)
    means = gl.labs.back_calculation.frame(method=method, intercept=42, selection=0.5).marks[
        "means"
    ]
    assert means[1] == approx(gl.back_calculate(table, method).by_age["length"].to_numpy())


def test_an_ignored_intercept_spoils_the_young_and_selection_the_old():
    lab = gl.labs.back_calculation
    for method, intercept, selection in product(*(control.stops for control in lab.controls)):
        out = lab.frame(method=method, intercept=intercept, selection=selection).numbers
        ignored = method == "dahl_lea" and intercept > 0
        assert out["birth"] < -4 if ignored else abs(out["birth"]) < 1
        assert out["late"] < -4 if selection else abs(out["late"]) < 0.1 * intercept + 1.5
        assert out["slope"] < -0.1 if ignored or selection else abs(out["slope"]) < 0.1


def test_both_faults_can_give_the_same_slope():
    lab = gl.labs.back_calculation
    ignored = seen(lab, "slope", method="dahl_lea", intercept=10, selection=0)
    assert ignored == approx(seen(lab, "slope", method="fraser_lee", selection=0.5), abs=0.08)


def test_scatter_in_the_radii_lengthens_the_back_calculated_pups_a_little():
    def birth(radius_cv, seed):
        sharks = gl.simulate_vertebrae(linf_cv=0.1, radius_cv=radius_cv, error_sd=2, seed=seed)
        return gl.back_calculate(sharks).by_age["length"][0]

    assert np.mean([birth(0, seed) for seed in range(10)]) == approx(70, abs=0.2)
    assert np.mean([birth(0.04, seed) for seed in range(10)]) == approx(71, abs=0.5)


def test_going_by_shark_about_triples_the_interval():
    ratios = []
    for seed in range(6):
        sharks = gl.simulate_vertebrae(linf_cv=0.1, radius_cv=0.04, error_sd=2, seed=seed)
        fit = gl.fit_curve(gl.back_calculate(sharks).lengths)
        rows, whole = gl.fit_curve(fit.data[["age", "length"]]).confint(), fit.confint()
        ratios.append(np.ptp(whole.loc["linf"]) / np.ptp(rows.loc["linf"]))
    assert min(ratios) > 2
    assert np.median(ratios) == approx(3.3, abs=0.5)


def test_the_ordinary_interval_from_back_calculated_lengths_fails_far_too_often():
    held = []
    for seed in range(100, 130):
        study = gl.back_calculate(gl.simulate_vertebrae(n=60, linf_cv=0.1, seed=seed))
        fits = gl.fit_curve(study.lengths[["age", "length"]]), gl.fit_curve(study.lengths)
        held.append([f.confint().lower["linf"] < 270 < f.confint().upper["linf"] for f in fits])
    by_row, by_shark = np.mean(held, axis=0)
    assert by_row < 0.8 < by_shark


# Lengths alone


def test_the_lab_finds_the_peak_that_the_library_finds():
    stock = Stock(modes.Population(270, 0.2, 70, k_cv=0.1), 0.25, 25, 1, 2)
    time = np.resize(modes.TIMES, modes.SHARKS)
    draws = modes.fixed_draws(modes.STUDIES, modes.SHARKS)[0]
    length = modes.caught_lengths(stock, draws, time, 3, 1)[1]
    catch = pd.DataFrame({"length": length // 5 * 5, "time": time, "n": 1})
    best = gl.shepherd(catch, linf=modes.LINFS, k=modes.KS, width=5).params
    linf, k = gl.labs.modes.frame(k=0.2, cv=0.1, youngest=1).marks["estimates"]
    assert [linf[0], k[0]] == approx([best["linf"], best["k"]])


def test_shepherd_needs_fast_growth_that_varies_little():
    lab = gl.labs.modes
    for youngest in stops(lab, "youngest"):
        assert seen(lab, "close", k=0.05, cv=0, youngest=youngest) < 0.15
        for k in (0.11, 0.2, 0.5):
            assert seen(lab, "close", k=k, cv=0, youngest=youngest) > 0.8
            assert seen(lab, "close", k=k, cv=0.2, youngest=youngest) < 0.7


def test_when_sharks_differ_losing_the_young_sends_k_upward():
    for k, cv in product((0.08, 0.11, 0.2, 0.3), (0.15, 0.34)):
        with_pups, without = (seen(gl.labs.modes, "k", k=k, cv=cv, youngest=y) for y in (0, 2))
        assert without > 2 * max(k, with_pups)


def test_the_young_modes_give_the_early_rate_but_not_linf():
    for k in (0.11, 0.15, 0.2):
        linf, found = gl.labs.modes.frame(k=k, cv=0.1, youngest=0).marks["estimates"]
        rate = found * (linf - 90) / (k * (270 - 90))
        assert np.mean(np.abs(rate - 1) < 0.2) > 0.85
        assert np.ptp(np.quantile(linf, [0.1, 0.9])) > 60


def test_key_and_slicing_find_the_share_of_juveniles_equally_well():
    aged = gl.datasets.load("night_counts").rename(columns={"length_class_midpoint": "length"})
    curve, misses = gl.VonBertalanffy(270, 0.112, -2.705), []
    for seed in range(10):
        landed = gl.simulate_ages(n=1055, ages=(2, 12), linf_cv=0.06, error_sd=4, seed=seed)
        keyed = gl.age_length_key(aged, landed, width=5).ages["share"].loc[:7].sum()
        sliced = np.mean(landed["length"] < curve.length(8))
        misses.append(np.array([keyed, sliced]) - np.mean(landed["age"] < 8))
    assert np.abs(misses).max() < 0.06
    assert np.ptp(np.mean(misses, axis=0)) < 0.01


def test_a_borrowed_key_finds_too_many_old_sharks_after_a_decline():
    def year(mortality, seed):
        sharks = gl.simulate_vertebrae(
            n=3000, linf_cv=0.1, error_sd=5, mortality=mortality, seed=seed
        )
        return sharks.assign(age=np.floor(sharks["age"]))

    for seed in range(5):
        before, after = year(0.1, seed), year(0.4, 50 + seed)
        borrowed = gl.age_length_key(before, after, width=10).ages["share"].loc[8:].sum()
        assert borrowed > 1.2 * np.mean(after["age"] >= 8)
