"""A fit with no problem listed can be trusted: the checks, and what is built on them."""

import io
import pickle
from functools import partial

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from pytest import approx
from scipy import optimize, stats

import growthlab as gl
from growthlab.checks import Problem
from growthlab.course.source import ROOT
from growthlab.fitting import misfit
from tests import samples
from tests.calibration.sharks import Study
from tests.said import codes, has, refused, warned


@pytest.fixture(scope="module")
def case(cases):
    return lambda name: gl.read(cases / "files" / f"{name}.csv")


def study(seed, n=300):
    return Study(np.random.default_rng(seed), n)


# The tests on residuals.


def test_a_trend_is_the_f_test_of_the_added_columns():
    rng = np.random.default_rng(1)
    x = rng.normal(size=(40, 4))
    y = x @ [1, 2, 0.3, 0.2] + rng.normal(size=40)
    small, large = (np.linalg.lstsq(columns, y)[1][0] for columns in (x[:, :2], x))
    f = (small - large) / 2 / (large / 36)
    assert misfit.trend(y, x[:, 2:], x[:, :2], None, df=2).p == approx(stats.f.sf(f, 2, 36))


def test_animals_with_several_rows_raise_no_more_alarms_than_others():
    fits = [gl.fit_curve(samples.lives(40, seed)) for seed in range(60)]
    assert np.mean([bool(fit.problems) for fit in fits]) <= 0.1


@settings(max_examples=10)
@given(st.integers(0, 1000), st.sampled_from([0.01, 10]), st.sampled_from([1, -1]))
def test_the_verdict_depends_on_neither_the_unit_nor_the_order(seed, unit, shape):
    for method, table in [
        (gl.fit_curve, study(seed).aged(shape=shape)),
        (gl.fabens, study(seed).tags(shape=shape)),
    ]:
        other = table.sample(frac=1, random_state=seed)
        other[[name for name in other if "length" in name]] *= unit
        assert codes(method(other)) == codes(method(table))


def test_the_checks_wait_until_they_are_asked_for(monkeypatch):
    ages = study(1).aged()
    monkeypatch.setattr(misfit.Misfit, "__init__", lambda *_: pytest.fail("A check ran."))
    gl.fit_curve(ages).bootstrap(20, seed=1).confint()
    gl.labs.lost_ages.frame(birth="wrong")
    with pytest.raises(pytest.fail.Exception):
        repr(gl.fit_curve(ages))


def test_a_fit_can_be_stored_before_it_is_checked():
    for fit in (gl.fit_curve(study(1).aged(shape=-1)), gl.fabens(study(1).tags("linf"))):
        assert pickle.loads(pickle.dumps(fit)).problems == fit.problems != ()


# Curves.


def test_a_birth_length_that_the_data_reject(case):
    table = case("fit_birth_length_rejected")
    assert has(gl.fit_curve(table), "no_asymptote", "birth_length=", "reject")
    fit = gl.fit_curve(table, birth_length=70)
    assert list(fit.params) == approx([167.6, 0.32], rel=0.01)
    assert has(fit.problems, "fixed_value_rejected", 70, "greater", "'linear'", 13)
    old = study(1).aged().query("age > 5")
    assert has(gl.fit_curve(old, birth_length=study(1).born).notes, "unseen_bias", "birth length")


@pytest.mark.parametrize(("curve", "shape"), [("gompertz", 1e-4), ("logistic", -1)])
@pytest.mark.parametrize("error", ["additive", "multiplicative", "proportional"])
def test_each_curve_tests_its_birth_length(curve, shape, error):
    sharks = study(2)
    table = sharks.aged("even" if error == "additive" else "proportional", shape)
    for times, way in [(0.6, "greater"), (1.4, "smaller")]:
        fit = gl.fit_curve(table, curve, birth_length=times * sharks.born, error=error)
        assert has(fit.problems, "fixed_value_rejected", way)


def test_a_wrong_shape_is_named_and_passed_on(case):
    table = case("fit_wrong_shape").assign(sex=["F", "M"] * 200)
    fit, logistic = gl.fit_curve(table), gl.fit_curve(table, "logistic")
    assert has(fit.problems, "wrong_shape", "'logistic'", 103)
    assert logistic.problems == () and has(logistic.notes, "other_k", "mortality")
    by_sex = gl.fit_groups(gl.fit_curve, table, "sex")
    for built in [
        by_sex,
        gl.kimura(table, "sex"),
        gl.kappenman(table, "sex"),
        gl.bernard(*by_sex.fits.values()),
        gl.age_at_maturity(fit, 30, n=20, seed=1),
        gl.bayes(table, linf=(45, 8), birth_length=(10, 3)),
        gl.compare([fit, gl.fit_curve(table, "linear")]),
        gl.first_analysis(table),
        fit.bootstrap(20, seed=1),
    ]:
        assert has(built.problems, "wrong_shape"), built.title
        assert not any(isinstance(note, Problem) for note in built.notes)
    assert gl.compare([fit, logistic]).problems == ()
    for call in [
        lambda: gl.likelihood_ratio(gl.fit_curve(table, "linear"), fit),
        lambda: gl.average_curve([fit, gl.fit_curve(table, "linear")], 3),
        lambda: gl.largest_difference(fit, logistic, (0, 10)),
    ]:
        with warned("wrong_shape"):
            call()


def test_a_shape_that_only_the_pooled_animals_show_reaches_the_test():
    tables = (study(s, 80).aged(shape=1e-4).assign(sex=["F", "M"] * 40) for s in range(60))
    reports = [gl.kimura(table, "sex") for table in tables]
    wrong = [report for report in reports if has(report.pooled, "wrong_shape")]
    assert all(has(report.problems, "wrong_shape") for report in wrong)
    assert any(has(report.problems, "wrong_shape", "Pooled") for report in wrong)


def test_seasonal_growth_is_noticed_and_the_references_recipe_fits_it(case):
    table = case("ages_seasonal")
    assert has(gl.fit_curve(table).problems, "wrong_shape", "seasonal")
    with refused("bad_setting", "gl.Curve"):
        gl.fit_curve(table, "seasonal")
    page = (ROOT / "book" / "back" / "library.md").read_text("utf-8")
    recipe = page.split("### Seasonal growth")[1].split("```python")[1].split("```")[0]
    names = {"gl": gl, "np": np, "ages": table}
    exec(recipe, names)
    fit, truth = names["fit"], pd.Series({"linf": 30, "k": 0.8, "amplitude": 0.9})
    assert ((fit.params - truth) / fit.se).abs().max() < 3
    assert not has(fit, "wrong_shape")


def test_uneven_scatter_is_a_problem_where_the_robust_interval_is_the_cure():
    studies = [study(seed, 200) for seed in range(100)]
    fits = [gl.fit_curve(sharks.aged(thinning=3.5)) for sharks in studies]
    assert np.mean([has(fit, "wrong_scatter", "'robust'") for fit in fits]) > 0.85
    held = {
        method: np.mean(
            [
                np.searchsorted(fit.confint(method=method).loc["linf"], sharks.linf) == 1
                for fit, sharks in zip(fits, studies, strict=True)
            ]
        )
        for method in ("wald", "robust")
    }
    assert held["wald"] < 0.85 < held["robust"]


def test_the_robust_interval_of_a_ratio_is_fiellers():
    """Gulland and Holt's L∞ is −intercept/slope, for which Fieller's ends solve a quadratic."""
    fit = gl.gulland_holt(study(1, 25).tags("linf"))
    x, y = fit.fitted.mean_length.to_numpy(), fit.fitted.growth_rate.to_numpy()
    without = np.array([np.polyfit(np.delete(x, i), np.delete(y, i), 1) for i in range(25)])
    (b, a), v = np.polyfit(x, y, 1), 24 * np.cov(without.T, ddof=0) * stats.t.ppf(0.975, 23) ** 2
    ends = np.sort(np.roots([b * b - v[0, 0], 2 * (a * b - v[0, 1]), a * a - v[1, 1]]))
    assert list(fit.confint(method="robust").loc["linf"]) == approx(ends, rel=1e-4)


def test_where_k_may_be_zero_the_robust_interval_has_no_upper_end(sevengills):
    fit = gl.wang(sevengills["all wild"])
    assert fit.confint().lower["k"] < 0
    assert fit.confint().upper["linf"] == np.inf > fit.confint(method="wald").upper["linf"]
    assert has(fit.notes, "uncertain_asymptote")


def test_limits_copied_from_a_gradual_gear_are_named():
    for seed in range(5):
        table = samples.catch(seed, n=3000)
        felt = table.length + 8 * np.random.default_rng(seed).logistic(size=3000)
        table = table[felt.between(110, 220)].head(300)
        fit = gl.fit_curve(table, caught=(table.length.min(), table.length.max()))
        assert has(fit.problems, "gradual_gear")


def test_rounded_lengths_may_lie_on_a_true_limit():
    tables = [samples.catch(seed, 109.5, 220.5).round({"length": 0}) for seed in range(40)]
    alarms = [has(gl.fit_curve(table, caught=(110, 220)), "gradual_gear") for table in tables]
    assert np.mean(alarms) <= 0.1


def test_an_outlier_is_a_problem_only_if_it_moves_the_estimate():
    table = study(3, 1000).aged("even").sort_values("age", ignore_index=True)
    sd = gl.fit_curve(table).fitted.sd[0]
    one = table.assign(length=table.length + 8 * sd * (table.index == 500))
    assert has(gl.fit_curve(one).notes, "outliers", "row 500")
    three = table.assign(length=table.length + 9 * sd * (table.index > 996))
    assert has(gl.fit_curve(three).problems, "outliers", "rows 997, 998, 999")


# Tags.


@pytest.mark.parametrize("varies", ["linf", "k"])
def test_individual_variation_is_named_with_its_direction(varies):
    sharks = study(1)
    tags = sharks.tags(varies)
    for result in (gl.fabens(tags), gl.gulland_holt(tags), gl.bayes(tags, linf=(sharks.linf, 30))):
        assert has(result.problems, "individual_variation", "L∞ up", "laslett")


@pytest.mark.parametrize(
    "method",
    [gl.gulland_holt, gl.fabens, gl.francis, gl.james, gl.wang, gl.random_k, gl.laslett],
)
def test_a_bias_with_no_sign_has_a_note(method):
    assert has(method(study(1).tags("k", tape=0.1)).notes, "unseen_bias", "check_design")


def test_values_fixed_for_tags_are_tested():
    sharks = study(1)
    tags, ages = sharks.tags("linf"), sharks.aged()
    assert has(gl.francis(tags, linear=True).problems, "fixed_value_rejected", "linear=True")
    assert has(gl.fabens(tags, birth_length=2 * sharks.born).problems, "fixed_value_rejected")
    fit = gl.tags_and_ages(tags, ages, birth_length=0.7 * sharks.born)
    assert has(fit.problems, "fixed_value_rejected")


# Maturity.


def test_a_share_that_levels_off(case):
    table = case("maturity_plateau")
    plain, free = gl.maturity(table), gl.maturity(table, ceiling="free")
    assert has(plain.problems, "share_levels_off", 0.81, "ceiling='free'")
    assert free.params.to_dict() == approx({"l50": 40.57, "l95": 48.54, "ceiling": 0.806}, 1e-3)
    assert free.problems == ()
    assert free.predict(free.params["l50"]) == approx(free.params["ceiling"] / 2)
    assert gl.likelihood_ratio(plain, free)["chi2"] == approx(2 * (free.loglik - plain.loglik))
    wald = free.confint(method="wald")
    for other in (free.confint(), free.bootstrap(200, seed=1).confint()):
        assert ((other - wald).abs().max(axis=1) < 0.8 * free.se).all()
    assert has(gl.maturity(table, ceiling=0.5).problems, "fixed_value_rejected", 0.5, 0.81)


def test_a_fixed_ceiling_gives_what_scipy_gives(case):
    table = case("maturity_plateau")

    def cost(x):
        share = 0.8 * stats.logistic.cdf(table.length, x[0], (x[1] - x[0]) / np.log(19))
        return -stats.bernoulli.logpmf(table.mature, share).sum()

    best, fit = optimize.minimize(cost, [40, 50]), gl.maturity(table, ceiling=0.8)
    assert [*fit.params, fit.loglik] == approx([*best.x, -best.fun], rel=1e-4)
    assert (fit.derived["ceiling"], fit.problems) == (0.8, ())


def test_a_free_ceiling_can_end_at_one():
    table = study(1).staged()
    free, plain = gl.maturity(table, ceiling="free"), gl.maturity(table)
    assert list(free.params) == approx([*plain.params, 1], rel=1e-4)
    assert free.problems == () and has(free.notes, "on_bound")


@pytest.mark.parametrize("ceiling", [0, 1.2, 80, "fixed", None, [0.5], np.nan])
def test_an_impossible_ceiling_is_refused(ceiling):
    with refused("bad_setting", "ceiling"):
        gl.maturity(study(1).staged(), ceiling=ceiling)


def test_both_states_at_one_age_alone(case):
    assert has(gl.maturity(case("fit_maturity_one_age"), "age"), "no_overlap", "only at age 4")


# Problems and notes.

SHARKS = samples.sound_ages(100, 0.05, 1)[["age", "length", "mature"]].astype(object)


def sheet(column, rows, cell):
    table = SHARKS.copy()
    table.loc[: rows - 1, column] = cell
    return io.StringIO(table.to_csv(index=False))


@pytest.mark.filterwarnings("ignore::growthlab.DataWarning")
@pytest.mark.parametrize("reader", [gl.read, gl.read_ages, pd.read_csv])
@pytest.mark.parametrize("column", ["age", "length"])
@pytest.mark.parametrize(
    ("rows", "cell", "doubt"),
    [(3, "", False), (60, "", False), (3, "lost", False), (40, "lost", True)],
)
def test_blanks_are_a_note_and_much_that_is_unreadable_a_problem(reader, column, rows, cell, doubt):
    table = reader(sheet(column, rows, cell))
    if reader is pd.read_csv:  # a method reads a table with raw headers
        table = table.rename(columns=str.title)
    fit = gl.fit_curve(table)
    assert fit.n == 100 - rows
    assert has(fit.problems, "rows_left_out") == doubt
    assert has(fit, "rows_left_out") or has(table.attrs["notes"], "rows_left_out")


@pytest.mark.parametrize(("rows", "part"), [(3, "notes"), (60, "problems")])
def test_maturity_says_that_read_ages_lost_the_unaged(rows, part):
    with warned("rows_left_out", rows):
        table = gl.read_ages(sheet("age", rows, ""))
    assert has(getattr(gl.maturity(table), part), "unaged_left_out", rows, "keep_unaged=True")
    assert not has(gl.fit_curve(table), "unaged_left_out")


def test_a_few_failed_refits_are_a_note():
    fits = (gl.maturity(study(seed, n).staged()) for seed in range(10) for n in (130, 200))
    runs = [fit.bootstrap(400, seed=1) for fit in fits if fit.ok]
    few, many = ([run for run in runs if a < run.failed <= b] for a, b in [(0, 20), (20, 400)])
    assert few and all(has(run.notes, "refits_failed", run.failed) for run in few)
    assert many and all(has(run.problems, "refits_failed", run.failed) for run in many)


def test_a_problem_prints_as_one_and_stays_text():
    report = gl.fit_groups(gl.fit_curve, study(1).aged(shape=-1).assign(bay="<b>"), "bay")
    assert "- Problem: <b>: The curve" in repr(report)
    assert "<strong>Problem:</strong> &lt;b&gt;: The curve" in report._repr_html_()


def test_with_no_seed_the_runs_are_the_mean_over_all_orders():
    fit = gl.fit_curve(SHARKS.infer_objects())
    drawn = [gl.runs_test(fit, seed=seed)["runs"] for seed in range(300)]
    assert gl.runs_test(fit).equals(gl.runs_test(fit))
    assert gl.runs_test(fit)["runs"] == approx(np.mean(drawn), abs=3 * stats.sem(drawn))


# Slips that get a clear error, or simply work.

AGES, TAGS = study(1, 60).aged().assign(sex=["F", "M"] * 30), study(1, 60).tags("linf")
BONES = gl.simulate_vertebrae(n=20, seed=1)
BY = ["sex", "age"]


@pytest.mark.parametrize(
    ("call", "said"),
    [
        *(
            (call, ("wrong_type", "one column"))
            for call in [
                partial(gl.fit_groups, gl.fit_curve, AGES, BY),
                partial(gl.kimura, AGES, BY),
                partial(gl.kappenman, AGES, BY),
                partial(gl.compare_lines, AGES, "age", "length", BY),
                partial(gl.compare_samples, AGES, "length", BY),
                partial(gl.plots.scatter, AGES, "age", "length", by=BY),
                partial(gl.plots.histogram, AGES, "age", by=BY),
                lambda: gl.fit_curve(AGES).bootstrap(5, by=BY),
                lambda: gl.runs_test(gl.fit_curve(AGES), by=BY),
            ]
        ),
        (partial(gl.runs_test, AGES), ("wrong_type", "fit")),
        (partial(gl.plots.residuals, AGES), ("wrong_type", "fit")),
        (partial(gl.francis, TAGS, terms=None), ("bad_setting", "term")),
        (partial(gl.francis_models, TAGS, terms=None), ("bad_setting", "term")),
        (partial(gl.plots.lines, AGES), ("not_numbers", "'sex'")),
        (partial(gl.plots.lines, "text"), ("wrong_type", "str")),
        *(
            (
                partial(gl.back_calculate, pd.concat([BONES, BONES[[name]]], axis=1)),
                ("duplicate_column", name),
            )
            for name in ("month", "band_1", "length")
        ),
        (
            partial(gl.fit_groups, gl.fit_curve, gl.simulate_ages(n=20_000, seed=1), "age"),
            ("over_limit", "1,000"),
        ),
        (
            partial(gl.age_length_key, gl.simulate_ages(n=20_000, seed=1), width=0.01),
            ("over_limit", "1,000,000"),
        ),
    ],
)
def test_a_slip_gets_a_clear_error(call, said):
    with refused(*said):
        call()


@pytest.mark.parametrize("seed", [-1, 1.5, "one"])
@pytest.mark.parametrize(
    "call",
    [
        gl.simulate_tags,
        gl.simulate_ages,
        gl.simulate_vertebrae,
        gl.simulate_lengths,
        gl.repeat_studies,
        partial(gl.simulate_readings, [1, 2]),
        partial(gl.datasets.load, "nervous_simulated"),
        partial(gl.bayes, TAGS, linf=(250, 50)),
        lambda seed: gl.fabens(TAGS).bootstrap(5, seed=seed),
        lambda seed: gl.runs_test(gl.fabens(TAGS), seed=seed),
        lambda seed: gl.age_at_maturity(gl.fit_curve(AGES), 150, seed=seed),
    ],
)
def test_a_bad_seed_gets_a_clear_error(call, seed):
    with refused("bad_setting", "seed"):
        call(seed=seed)


@pytest.mark.parametrize("which", [[0], [1], [0, 1]])
def test_tags_and_ages_take_an_index_of_several_levels(which):
    tables = [TAGS, AGES]
    plain = gl.tags_and_ages(*tables)
    for place in which:
        tables[place] = pd.concat({"a": tables[place]})
    fit = gl.tags_and_ages(*tables)
    assert (list(fit.params), codes(fit)) == (approx(list(plain.params)), codes(plain))
