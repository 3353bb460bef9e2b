"""What the chapters on Francis, known ages, random k and bias say in general, over many studies."""

from functools import cache
from itertools import product

import numpy as np
import pandas as pd
import pytest
from pytest import approx

import growthlab as gl
from growthlab.fitting.comparison import f_probability
from growthlab.labs.gallery.known_age import slows
from growthlab.labs.gallery.shared import IN_LENGTH, curved_fits, fixed_draws
from growthlab.methods.ages.fit_curve import linear_model
from growthlab.methods.tags.francis import Francis, francis_model
from growthlab.simulate.ages import aged
from growthlab.simulate.estimators import MODELS
from growthlab.simulate.sharks import Population
from growthlab.simulate.tags import Design
from growthlab.tables.tags import growth_data, with_rates

CURES = ["james", "wang"]
SEVENGILLS = {"linf": 343, "k": 0.08, "k_cv": 0.59, "birth_length": 45, "years": (0.2, 3)}


@cache
def pups(seed):
    return gl.datasets.load("dusky_tags_simulated", seed=seed)


def scores(methods, studies=200, **design):
    """The summary for k, with each method's typical miss as a share of the truth."""
    result = gl.repeat_studies(methods, studies=studies, seed=0, **design)
    table = result.summary.xs("k", level="parameter")
    miss = (result.estimates["k"] / table["truth"].iloc[0] - 1).abs().fillna(np.inf)
    return table.assign(miss=miss.groupby(result.estimates["method"]).median())


# Francis


def test_alpha_and_beta_change_no_curve_and_inside_the_data_the_rates_are_far_less_tied():
    for seed in range(2):
        inside, beyond = (gl.francis(pups(seed), alpha=71, beta=beta) for beta in (82, 100))
        assert inside.loglik == approx(beyond.loglik)
        assert beyond.se["g_beta"] > 2 * inside.se["g_beta"]


def test_most_studies_of_the_pups_find_m_and_keep_a_line_and_without_m_growth_is_too_fast():
    studies = [growth_data(pups(seed))[1] for seed in range(60)]
    data = {name: np.vstack([study[name] for study in studies]) for name in studies[0]}
    line, line_m, curve, curve_m = (
        francis_model(Francis(71, 82, tuple(terms), linear)).solve(data)
        for linear, terms in product((True, False), ("vs", "vsm"))
    )
    finds_m = line.cost - line_m.cost > 1.92
    bends = np.where(finds_m, line_m.cost - curve_m.cost, line.cost - curve.cost) > 1.92
    assert finds_m.mean() > 0.6 and bends.mean() < 0.4
    assert line.theta[:, 0].mean() > 9.9 + 0.3


def test_error_at_release_makes_francis_see_growth_slow_too_soon():
    table = scores("francis", 40, release_ages=(0, 0.2), years=(0.17, 2.5), error_sd=1.66)
    assert table.loc["francis", "low"] > 0.047


@pytest.mark.parametrize(("v", "s"), list(product((0.15, 0.34, 0.5), (0.5, 2.35, 4))))
def test_one_time_at_liberty_confuses_v_with_s(v, s):
    wide, narrow = (gl.labs.francis.frame(v=v, s=s, times=t) for t in ("wide", "narrow"))
    for name in "vs":
        low, high = f"{name}_low", f"{name}_high"
        assert narrow.numbers[high] - narrow.numbers[low] > wide.numbers[high] - wide.numbers[low]
    assert pd.DataFrame(np.transpose(narrow.marks["estimates"])).corr("spearman")[0][1] < -0.2


@pytest.mark.parametrize(("v", "s"), list(product((0, 0.5), (0.5, 4))))
def test_ignored_outliers_inflate_s_and_fitting_p_brings_it_back(v, s):
    ignored, modelled = (gl.labs.francis.frame(v=v, s=s, p=0.05, model=m) for m in ("vsm", "vsmp"))
    assert ignored.numbers["s_high"] > 1.5 * modelled.numbers["s_high"]
    assert np.median(modelled.marks["estimates"][1]) == approx(s, rel=0.1)


# Known ages


def test_the_funnel_makes_standard_errors_too_small_and_the_worked_slope_is_a_freak():
    def known(tags):
        return gl.known_ages(tags[tags["known_age"] & (tags["days"] > 60)])

    studies = [known(pups(seed)) for seed in range(60)]
    lines, curves = [gl.fit_curve(s, "linear") for s in studies], list(map(gl.fit_curve, studies))
    for fits, name, least in [(lines, "slope", 1.25), (curves, "k", 1.5)]:
        spread = np.std([fit.params[name] for fit in fits])
        assert spread > least * np.median([fit.se[name] for fit in fits])
    worked = gl.fit_curve(known(gl.datasets.load("dusky_tags_simulated")), "linear")
    assert worked.params["slope"] > max(fit.params["slope"] for fit in lines)


def test_fabens_misses_the_pups_curve_on_either_side_or_gives_none():
    fits = [gl.fabens(pups(seed).query("days > 60")) for seed in range(60)]
    true = gl.VonBertalanffy(334, 0.039, birth_length=75.3).length(25)
    too_high = [fit.curve(birth_length=75.3).length(25) > true for fit in fits if fit.ok]
    assert min(sum(too_high), len(too_high) - sum(too_high), len(fits) - len(too_high)) >= 4


@pytest.mark.parametrize(("oldest", "cv"), [(5, 0), (10, 0.34), (20, 0.45)])
def test_a_parabola_sees_the_bend_when_the_curve_does(oldest, cv):
    data = aged(Population(334, 0.047, 75, k_cv=cv), fixed_draws(200, 120), (0, oldest), 3.5)
    curved, straight = curved_fits(data)[1], linear_model(IN_LENGTH).solve(data)
    p = f_probability(120 * np.log(straight.cost / curved.cost), 1, 120, 117)
    assert (
        np.mean(slows(data["age"], data["length"]) == (p < 0.05) & (curved.theta[:, -1] > 0)) > 0.95
    )


def test_twice_the_wait_shows_the_bend_more_often_than_twice_the_pups():
    def power(**settings):
        return gl.labs.known_age.frame(**settings).numbers["power"]

    for oldest, n, cv in product((5, 10), (60, 240), (0, 0.1, 0.34, 0.45)):
        waited, doubled = power(oldest=2 * oldest, n=n, cv=cv), power(oldest=oldest, n=2 * n, cv=cv)
        assert waited > doubled or waited == 1


# Random k


def test_a_slipping_tape_inflates_the_cv_of_k():
    design = SEVENGILLS | {"k_cv": 0.2, "years": (1, 2), "release_ages": (0, 12), "n": 100}
    for seed in range(5):
        exact, slipped = (gl.simulate_tags(**design, error_sd=e, seed=seed) for e in (0, 1.5))
        assert gl.random_k(slipped).params["k_cv"] > gl.random_k(exact).params["k_cv"]


def test_random_k_overstates_linf_when_the_large_sharks_are_the_fast_ones():
    for seed in range(5):
        fit = gl.random_k(gl.simulate_tags(**SEVENGILLS, release_ages=(0, 15), n=500, seed=seed))
        assert fit.params["linf"] > 343 and fit.params["k_mean"] < 0.08


def test_twenty_sharks_seldom_pick_the_true_distribution():
    data = Design((0, 15), (0.2, 3), 0).run(
        Population(343, 0.08, 45, k_cv=0.59), fixed_draws(100, 20)
    )
    tags = gl.simulate_tags(**SEVENGILLS, n=20, seed=0)
    models = [gl.random_k(tags, name).record.model for name in ("weibull", "gamma", "lognormal")]
    costs = [model.solve(data).cost for model in models]
    winners = np.nan_to_num(costs, nan=np.inf).argmin(axis=0)[np.isfinite(costs).any(axis=0)]
    assert np.mean(winners == 1) < 1 / 3


@pytest.mark.parametrize("distribution", ["gamma", "weibull", "lognormal"])
def test_a_matrix_forgets_which_sharks_are_fast(distribution):
    growth, edges = gl.RandomGrowth(343, 0.08, 0.59, distribution), np.arange(50, 346, 5)
    grown = edges[:-1] - 50

    def moments(chances):
        return chances @ grown, np.sqrt(chances @ grown**2 - (chances @ grown) ** 2)

    def chained_and_true(years):
        chain = np.linalg.matrix_power(growth.transition_matrix(edges).to_numpy(), years)
        return moments(chain[0]), moments(growth.transition_matrix(edges, years).to_numpy()[0])

    chained, true = chained_and_true(3)
    assert chained[0] == approx(true[0], rel=0.04)
    chained, true = chained_and_true(20)
    assert chained[0] > 1.05 * true[0] and chained[1] < 0.5 * true[1]


# Living with bias


def test_more_sharks_make_fabens_more_confidently_wrong():
    few, many = (scores("fabens", n=n, linf_cv=0.2).loc["fabens"] for n in (30, 1000))
    assert [few["median"], many["median"]] == approx([0.0235, 0.0235], abs=0.003)
    assert few["coverage"] > 0.15 and many["coverage"] < 0.01


def test_the_cures_are_honest_but_fabens_is_closer():
    result = gl.repeat_studies(["fabens", *CURES], linf_cv=0.2, studies=400, seed=0)
    assert (result.summary.xs("k", level="parameter")["coverage"][CURES] > 0.85).all()
    miss = (result.estimates.pivot(columns="method", values="k") - 0.047).abs()
    assert all((miss["fabens"] < miss[cure]).mean() > 0.55 for cure in CURES)


def test_a_longer_wait_does_more_for_the_cures_than_twice_the_sharks():
    design = {"linf_cv": 0.2, "error_sd": 1.66}
    more, longer = scores(CURES, n=500, **design), scores(CURES, n=250, years=(0.17, 10), **design)
    assert (longer["miss"] < 0.85 * more["miss"]).all()


@pytest.mark.parametrize("varies", [{"linf_cv": 0.2}, {"k_cv": 0.34}])
def test_long_times_rescue_a_study_of_pups(varies):
    design = {"release_ages": (0, 0.2), "error_sd": 1.66, "studies": 100, **varies}
    assert (scores(["fabens", *CURES], n=250, **design)["miss"] > 0.45).all()
    assert (scores(CURES, n=500, years=(0.17, 10), **design)["miss"] < 0.3).all()


def test_error_alone_raises_fabens_k_and_the_cures_are_no_help():
    table = scores(["gulland_holt", "fabens", *CURES], error_sd=8)
    assert table["bias_percent"]["fabens"] > 10 > abs(table["bias_percent"]["gulland_holt"])
    assert (table["miss"][CURES] > 5 * table["miss"]["fabens"]).all()


def test_the_cures_win_in_a_fast_fish():
    fish = {"linf": 110, "k": 0.4, "birth_length": 35, "release_ages": (0, 6)}
    table = scores(["fabens", *CURES], **fish, linf_cv=0.1, error_sd=1)
    assert (table["miss"][CURES] < 0.7 * table["miss"]["fabens"]).all()
    assert (table["coverage"][CURES] > 0.85).all()


@pytest.mark.parametrize(
    ("varies", "oldest", "longest"),
    [("linf", 30, 4), ("k", 0.2, 4), ("k", 0.2, 10), ("linf", 3, 1)],
)
def test_the_design_labs_quick_search_agrees_with_the_full_one(varies, oldest, longest):
    numbers = gl.labs.study_design.frame(varies=varies, oldest=oldest, longest=longest).numbers
    sharks = Population(334, 0.047, 75, **{f"{varies}_cv": 0.2 if varies == "linf" else 0.34})
    data = with_rates(
        Design((0, oldest), (0.17, longest), 1.66).run(sharks, fixed_draws(100, 500)[:80, :250])
    )
    for method, make in MODELS.items():
        k = make(data).estimates(make(data).solve(data), data)[0]["k"]
        miss = np.median(np.nan_to_num(np.abs(k / 0.047 - 1), nan=np.inf))
        assert numbers[method] == approx(miss, rel=0.1)
        assert numbers[f"{method}_growth"] < numbers[method] / 3
