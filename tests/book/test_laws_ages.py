"""The general claims of the chapters on ages and on your own data, tried on many studies."""

from itertools import product

import numpy as np
import pandas as pd
import pytest
from pytest import approx
from scipy.stats import chi2, f

import growthlab as gl
from growthlab.datasets.stand_ins import nervous

SCATTERS = [{"linf_cv": 0.07, "error_sd": 8}, {"k_cv": 0.2, "error_sd": 3}, {"error_sd": 12}]


def numbers(lab, **settings):
    return getattr(gl.labs, lab).frame(**settings).numbers


def caught(rule, seed, **design):
    sharks = gl.simulate_ages(n=10_000, seed=seed, **design)
    return gl.fit_curve(sharks.query(rule), birth_length="free").params


@pytest.mark.parametrize("scatter", SCATTERS)
def test_gear_that_misses_small_sharks_lifts_the_start_and_lowers_k(scatter):
    for seed in range(4):
        linf, k, birth = caught("length > 150", seed, **scatter)
        assert birth > 85
        assert k < 0.1
        assert linf > 274


def test_very_old_sharks_hold_linf_in_place_when_the_small_are_missed():
    for seed in range(4):
        linf = caught("length > 150", seed, ages=(0, 40), **SCATTERS[0])["linf"]
        assert linf == approx(270, abs=3)


@pytest.mark.parametrize("scatter", SCATTERS)
def test_gear_that_misses_large_sharks_lowers_linf_and_raises_k(scatter):
    for seed in range(4):
        linf, k, _ = caught("length < 220", seed, **scatter)
        assert linf < 245
        assert k > 0.14


def test_missing_ages_leave_the_median_k_near_the_truth_unless_the_anchor_is_wrong():
    for youngest, oldest in [(0, 8), *product((0, 2, 4, 6), (12, 30))]:
        ages = {"youngest": youngest, "oldest": oldest}
        for birth in ("free", "right"):
            assert numbers("lost_ages", birth=birth, **ages)["k"] == approx(0.112, rel=0.15)
        assert numbers("lost_ages", birth="wrong", **ages)["k"] > 0.118


def test_with_the_right_shape_weights_and_multiplicative_error_change_the_curve_little():
    for seed in range(10):
        sharks = gl.simulate_ages(n=1000, linf_cv=0.07, error_sd=3, seed=seed)
        plain, young = gl.fit_curve(sharks), 1 / (1 + sharks["age"])
        for options in ({"weights": young}, {"error": "multiplicative"}):
            other = gl.fit_curve(sharks, **options)
            assert abs(gl.largest_difference(plain, other, ages=(1, 20)).percent) < 2


def test_the_intervals_agree_in_a_large_sample_of_all_ages():
    for seed in range(5):
        fit = gl.fit_curve(gl.simulate_ages(linf_cv=0.07, error_sd=3, seed=seed))
        wald, profile = (fit.confint(method=m).loc["linf"] for m in ("wald", "profile"))
        assert list(profile) == approx(list(wald), abs=3)


def test_with_embryos_von_bertalanffy_leaves_a_wave_and_its_k_depends_on_the_error_model():
    for seed in range(8):
        ages = gl.from_conception(nervous(seed).query("sex == 'F'"), gestation=11 / 12)
        usual = gl.fit_curve(ages)
        assert gl.runs_test(usual, seed=1).p < 0.02
        assert gl.fit_curve(ages, error="multiplicative").params["k"] > 1.2 * usual.params["k"]


@pytest.mark.filterwarnings("ignore::growthlab.DataWarning")  # the simple curve is the wrong one
def test_after_birth_schnutes_gain_is_sometimes_missed_and_the_sexes_differ_by_about_8_percent():
    missed, gaps = [], []
    for seed in range(40):
        born = nervous(seed).query("not embryo")
        females, males = (born[born["sex"] == sex] for sex in "FM")
        simple = gl.fit_curve(females)
        missed.append(gl.likelihood_ratio(simple, gl.fit_curve(females, "schnute")).p > 0.05)
        gaps.append(gl.largest_difference(simple, gl.fit_curve(males), ages=(1, 12)).percent)
    assert np.mean(missed) == approx(0.25, abs=0.1)
    assert np.median(gaps) == approx(-8, abs=0.6)


def test_more_sharks_make_a_difference_significant_and_no_larger():
    for a, b in [(0.2, 0), (0.3, -1), (0, 4), (0.1, 3)]:
        few, many = (numbers("schnute", a=a, b=b, each=each) for each in (2, 300))
        assert few["power"] < 0.5
        assert many["power"] > 0.95
        assert few["gap"] == many["gap"]


def test_only_a_large_a_and_b_pass_five_percent_and_a_negative_k_is_named():
    lab = gl.labs.schnute
    for a, b in product(*(control.stops for control in lab.controls[:2])):
        frame = lab.frame(a=a, b=b, each=300)
        assert (frame.numbers["gap"] > 5) == (a >= 0.3 and b == 4)
        assert ("negative" in frame.verdict) == (frame.numbers["k"] < 0)


def test_the_lines_and_kappenman_raise_too_many_false_alarms_and_bernard_has_least_power():
    for n in (10, 25, 40, 60):
        alarms, found = (numbers("two_groups", n=n, difference=d) for d in (0, 4))
        assert min(alarms["lines"], alarms["kappenman"]) > 0.075
        assert found["bernard"] < min(found["kimura"], found["lines"], found["kappenman"]) - 0.05


def test_p_f_keeps_nearer_to_five_percent_in_a_small_sample():
    tests = []
    for seed in range(200):
        sharks = gl.simulate_ages(n=20, error_sd=10, seed=seed)
        groups = [gl.fit_curve(sharks.iloc[start::2]).rss for start in (0, 1)]
        tests.append(gl.fit_curve(sharks).rss / sum(groups))
    ratio = np.array(tests)
    last = gl.kimura(sharks.assign(group=np.arange(20) % 2), "group").tests.loc["all", "p_f"]
    assert last == approx(f.sf((ratio[-1] - 1) * 14 / 3, 3, 14), rel=1e-4)
    assert np.mean(20 * np.log(ratio) > chi2.isf(0.05, 3)) > 0.09
    assert np.mean((ratio - 1) * 14 / 3 > f.isf(0.05, 3, 14)) < 0.085


def test_rows_that_share_sharks_make_p_values_far_too_small():
    rng, curve = np.random.default_rng(1), gl.VonBertalanffy(270, 0.112, birth_length=70)
    shark, age = np.divmod(np.arange(20 * 15), 15)
    alarms = []
    for _ in range(20):
        length = curve.length(age) * rng.normal(1, 0.07, 20)[shark] + rng.normal(0, 3, age.size)
        rows = pd.DataFrame({"age": age, "length": length, "group": shark % 2})
        alarms.append(gl.kimura(rows, "group").tests.loc["all", "p"] < 0.05)
    assert np.mean(alarms) > 0.2


def test_error_alone_raises_the_typical_mortality():
    for sample in ("pups", "all"):
        errors = (0, 1.66, 4, 8)
        m = [numbers("cost_of_bias", sample=sample, error_sd=e, cv=0)["mortality"] for e in errors]
        assert (np.diff(m) > 0).all()


@pytest.mark.parametrize("varies", ["k", "linf"])
def test_variability_alone_lowers_k_and_harms_the_age_at_maturity_least(varies):
    true = numbers("cost_of_bias", error_sd=0, cv=0)
    for cv in (0.1, 0.2, 0.34):
        found = numbers("cost_of_bias", sample="all", varies=varies, error_sd=0, cv=cv)
        age, span, m = (np.log(found[x] / true[x]) for x in ("age", "longevity", "mortality"))
        assert 0 < age < -m < span
    assert numbers("cost_of_bias", varies=varies, error_sd=0, cv=0.2)["failed"] > 0.5


def sheet(cv, seed):
    """A study like the one behind the field sheet."""
    design = {"n": 88, "release_ages": (0, 18), "years": (0.02, 4), "error_sd": 2}
    return gl.simulate_tags(linf=300, k=0.12, birth_length=45, linf_cv=cv, seed=seed, **design)


def test_the_field_sheets_shortfall_in_k_is_half_bias_and_half_luck():
    k = np.array([gl.fabens(sheet(0.06, seed)).params["k"] for seed in range(200)])
    assert np.median(k) == approx(0.113, abs=0.0015)
    assert np.mean(k <= 0.106) == approx(0.1, abs=0.04)


def test_v_tells_slight_variation_from_strong_and_s_soaks_some_up():
    slight, strong = (
        pd.DataFrame([gl.francis(sheet(cv, seed)).params for seed in range(15)]).median()
        for cv in (0.05, 0.15)
    )
    assert slight["v"] < 0.14
    assert strong["v"] > 0.3
    assert slight["s"] / 2**0.5 > 2.1


def test_on_shared_ages_the_night_sharks_sexes_change_places():
    sexes = gl.datasets.load("night_means").query("sex != 'both' and kind == 'back_calculated'")
    assert list(sexes.groupby("sex")["age"].max()) == [15, 11]
    for table, females_larger in [(sexes, True), (sexes.query("age <= 11"), False)]:
        linf = gl.fit_groups(gl.fit_curve, table, "sex").table["linf"]
        assert (linf["F"] > linf["M"]) == females_larger
