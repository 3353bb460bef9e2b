import pickle

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from pytest import approx

import growthlab as gl
from growthlab.fitting.batches import derivatives
from growthlab.labs.gallery import into_focus
from growthlab.methods.tags.laslett_fast import with_equation
from growthlab.tables.tags import COLUMNS
from tests import plain_pairs
from tests.said import has, names, refused
from tests.samples import tagged_and_aged

TRUTH = np.array([334, 0.047, 33.4, 2.35, 75])
TAGS, AGES = tagged_and_aged(1, oldest_tagged=30)


@pytest.fixture(scope="module")
def fit():
    return gl.tags_and_ages(TAGS, AGES)


def test_a_plain_search_with_scipy_finds_the_same(fit):
    first = plain_pairs.standing_still(fit)
    *params, born = first.params
    assert first.loglik == approx(plain_pairs.loglik(TAGS, params, born, AGES), abs=0.01)
    given = gl.tags_and_ages(TAGS, AGES, birth_length=75)
    plain = plain_pairs.best(TAGS, TRUTH[:4], 75, AGES)
    assert (abs(plain - plain_pairs.standing_still(given).params) < 0.03 * given.se).all()
    assert (abs(plain - given.params) < 0.3 * given.se).all()
    assert gl.likelihood_ratio(given, fit)["df"] == 1


@pytest.mark.parametrize("apart", [False, True])
def test_the_fast_form_has_the_equations_values_and_their_derivatives(fit, apart):
    record = fit.record
    model, theta, data = record.model, record.solution.theta * 1.03, record.data
    if apart:
        model, theta = with_equation(model, apart=True), np.column_stack([theta, [11.0], [0.04]])
    _, gradient, _ = model.errors.cost(model.equation, theta, data)
    plain = model.errors.loglik(model.equation, theta, data)
    assert model.errors.at(theta, data).logs.sum() == approx(plain[0], rel=1e-9)
    numerical = derivatives(lambda t: model.errors.cost(model.equation, t, data)[0], theta)
    assert gradient == approx(numerical, rel=1e-3, abs=1e-3)


def test_intervals_hold_a_simulated_truth_and_sound_tables_agree():
    fits = [gl.tags_and_ages(*tagged_and_aged(seed)) for seed in range(30)]
    held = sum((fit.confint().lower < TRUTH) & (fit.confint().upper > TRUTH) for fit in fits)
    assert held[["linf", "k"]].min() >= 25
    assert held.sum() >= 0.87 * 5 * len(fits)
    found = pd.DataFrame([fit.params for fit in fits]).median() / TRUTH
    assert list(found.drop("error_sd")) == approx([1] * 4, rel=0.06)
    assert 0.88 < found["error_sd"] < 1.02  # the histogram takes up a little of the error
    assert np.mean([fit.agreement["chi2"] for fit in fits]) == approx(2, abs=1)
    assert sum(bool(fit.problems) for fit in fits) <= 3


@pytest.mark.parametrize(("stretch", "cause"), [(0.6, "under-count"), (1.6, "over-count")])
def test_a_wrong_clock_is_found_with_its_direction(stretch, cause):
    fit = gl.tags_and_ages(TAGS, AGES.assign(age=AGES.age * stretch))
    assert fit.agreement["p"] < 1e-4
    assert has(fit.problems[:1], "tables_disagree", cause)
    rates = fit.apart["birth_rate"]
    assert rates["tags"] / rates["ages"] == approx(stretch, rel=0.2)


def test_it_does_all_that_a_fit_does(fit):
    curve = fit.curve()
    assert curve.birth_length == approx(fit.params["birth_length"])
    assert fit.predict(age=[0, 12]) == approx(curve.length([0, 12]))
    assert fit.predict(release_length=100, years=2) == approx(curve.increment(100, 2))
    assert list(fit.residuals["ages"]) == approx(list(AGES.length - curve.length(AGES.age)))
    assert fit.n == len(TAGS) + len(AGES)
    assert has(fit, "tables_agree")
    assert "simulated" in repr(fit)
    refits = pickle.loads(pickle.dumps(fit)).bootstrap(25, seed=1)
    assert refits.samples["k"].std() == approx(fit.se["k"], rel=0.5)
    ax = fit.plot()
    assert len(ax.lines[0].get_xdata()) == len(AGES)
    hidden = np.sum(TAGS.release_length > curve.length(AGES.age.max()))
    assert len(ax.collections[0].get_segments()) == len(TAGS) - hidden
    assert f"{hidden} larger" in ax.get_legend().get_texts()[1].get_text()


@settings(max_examples=4)
@given(st.sampled_from([0.01, 10]), st.integers(0, 1000))
def test_the_unit_and_the_order_of_rows_do_not_matter(fit, unit, seed):
    tables = TAGS * [unit, unit, 1, 1], AGES * [1, unit]
    other = gl.tags_and_ages(*(table.sample(frac=1, random_state=seed) for table in tables))
    assert list(other.params) == approx(fit.params * [unit, 1, unit, unit, unit], rel=1e-3)
    assert other.agreement["chi2"] == approx(fit.agreement["chi2"], abs=0.01)


def test_the_rows_of_each_table_are_read_as_other_methods_read_them():
    counted = gl.tags_and_ages(TAGS, AGES.assign(n=3))
    written = pd.concat([AGES] * 3, ignore_index=True)
    assert list(counted.params) == approx(list(gl.tags_and_ages(TAGS, written).params), rel=1e-4)
    assert has(counted, "counted_animals", "ages", "'n'")

    named = gl.tags_and_ages(TAGS, written.assign(animal=written.index % len(AGES)))
    assert has(named, "by_animal")
    assert named.se["birth_length"] > 1.2 * counted.se["birth_length"]
    assert named.agreement["p"] > counted.agreement["p"]

    unaged = gl.tags_and_ages(TAGS.assign(age=3), AGES.assign(age=AGES.age.mask(AGES.index < 2)))
    assert unaged.n == len(TAGS) + len(AGES) - 2
    assert has(unaged, "rows_left_out", "ages", 2)

    both = gl.tags_and_ages(TAGS.assign(animal=TAGS.index), AGES.assign(animal=AGES.index))
    assert has(both, "shared_names", 40)


def test_tables_that_do_not_belong_together():
    mixed = gl.tags_and_ages(TAGS.assign(species="dusky"), AGES.assign(species="night"))
    assert has(mixed, "several_species", 2)
    assert has(mixed, "agreement_untested", "species")
    noise = np.random.default_rng(0).normal(0, 30, len(AGES))
    noisy = AGES.assign(length=AGES.length + np.where(AGES.age > 2, noise, 0))
    assert has(gl.tags_and_ages(TAGS, noisy), "excess_scatter")


def test_one_aged_shark_is_used_but_cannot_be_tested():
    fit = gl.tags_and_ages(TAGS, AGES[:1], birth_length=75)
    assert fit.ok
    assert fit.agreement.isna().all()
    assert has(fit, "agreement_untested")


@pytest.mark.parametrize(
    ("tags", "ages", "code"),
    [
        (AGES, TAGS, "swapped_tables"),
        (TAGS, TAGS, "missing_column"),
        (TAGS[:9], AGES, "too_few_animals"),
        (TAGS, AGES * [1, 10], "different_units"),
        (
            TAGS,
            gl.datasets.load("night_means").query("kind == 'observed' and sex == 'F'"),
            "needs_single_animals",
        ),
        (TAGS.assign(n=200), AGES, "over_limit"),
        (TAGS, "ages.csv", "file_for_table"),
    ],
)
def test_bad_input_is_refused(tags, ages, code):
    with refused(code):
        gl.tags_and_ages(tags, ages)


@pytest.mark.parametrize("varies", ["linf", "k"])
@pytest.mark.parametrize("aged", [0, 2, 40])
def test_the_lab_gives_what_a_single_fit_does(varies, aged):
    tags, ages = into_focus.studies(varies, aged, 30)
    _, shown = gl.labs.into_focus.frame(varies=varies, aged=aged, oldest=30).marks["estimates"]
    for study in (0, 12):
        tables = [pd.DataFrame({name: tags[name][study] for name in COLUMNS})]
        tables += [pd.DataFrame({name: ages[name][study] for name in ages})] if aged else []
        fit = (gl.tags_and_ages if aged else gl.laslett)(*tables, birth_length=75)
        assert shown[study] == approx(fit.params["k"], abs=0.2 * fit.se["k"])


def test_repeated_studies_run_the_same_fits_on_the_same_sharks():
    design = {"n": 150, "linf_cv": 0.1, "error_sd": 2.35, "seed": 1}
    methods = ["fabens", "tags_and_ages", "laslett", gl.bayes]
    result = gl.repeat_studies(methods, studies=1, prior=(330, 30), **design)
    found, tags = result.estimates.set_index("method")["k"], gl.simulate_tags(**design)
    assert found["fabens"] == approx(gl.fabens(tags).params["k"])
    assert found["laslett"] == approx(gl.laslett(tags, birth_length=75).params["k"])
    assert found["bayes"] == approx(gl.bayes(tags, linf=(330, 30)).params["k"])
    assert any(names(note, "tags_and_ages", 40) for note in result.notes)
    with refused("bad_setting", "prior="):
        gl.repeat_studies("bayes")
    with refused("over_limit"):
        gl.repeat_studies("laslett", studies=100_000)


def test_more_aged_sharks_narrow_a_planned_study():
    plan = pd.DataFrame({"release_length": 76.0, "years": np.linspace(0.5, 3, 100)})
    truth = {"linf": 334, "k": 0.047, "birth_length": 75, "error_sd": 2, "linf_cv": 0.1}
    few, many = (
        gl.check_design(plan, methods="tags_and_ages", aged=n, studies=5, seed=1, **truth)
        for n in (5, 200)
    )
    assert many.estimates["k_margin"].median() < few.estimates["k_margin"].median() / 2
