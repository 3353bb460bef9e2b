"""What bayes says of priors, bounds and real tables, and what it refuses."""

import html

import numpy as np
import pandas as pd
import pytest
from pytest import approx

import growthlab as gl
from growthlab.checks import Limit
from tests.said import codes, has, refused

NIGHT = {"linf": (270, 30), "birth_length": (70, 5)}
AGES = gl.simulate_ages(n=80, error_sd=6, seed=1)
TAGS = gl.simulate_tags(linf=270, k=0.112, n=80, error_sd=1, seed=1)


@pytest.mark.parametrize("table", [AGES, TAGS])
def test_a_sound_study_passes_in_silence_and_is_left_unchanged(table):
    before = table.copy()
    fit = gl.bayes(table, **NIGHT)
    assert fit.ok
    assert fit.problems == ()
    assert table.equals(before)
    assert "simulated" in fit.title
    assert fit.samples.attrs["simulated"]
    assert has(fit, "priors", "270 ± 30")


def test_young_animals_leave_it_to_the_prior():
    fit = gl.bayes(gl.simulate_ages(ages=(0, 2), n=40, error_sd=6, seed=1), **NIGHT)
    assert fit.ok
    assert codes(fit) == ["prior_decides"]
    assert html.escape(fit.problems[0]) in fit._repr_html_()


def test_old_animals_expose_a_wrong_prior():
    fit = gl.bayes(AGES, linf=(400, 20), birth_length=(70, 5))
    assert has(fit, "prior_conflict", "p < 0.001")


def test_a_wrong_birth_length_is_a_conflict_for_ages_and_is_untouched_by_tags():
    wrong = {"linf": (270, 30), "birth_length": (40, 3)}
    assert has(gl.bayes(AGES, **wrong), "prior_conflict")
    fit, without = gl.bayes(TAGS, **wrong), gl.bayes(TAGS, linf=(270, 30))
    assert list(fit.table.loc["birth_length"]) == approx([40, 3])
    assert list(fit.params.drop("birth_length")) == approx(list(without.params))
    assert fit.conflict_p == approx(without.conflict_p, abs=0.01)
    assert has(fit, "prior_kept")


@pytest.mark.parametrize("scale", [0.1, 10])
def test_a_prior_in_another_unit_is_named(scale):
    fit = gl.bayes(TAGS, linf=(270 * scale, 30 * scale))
    assert has(fit, "different_units")


def test_a_fast_fish_is_told_of_the_default_bound_and_can_widen_it():
    fish = gl.simulate_ages(linf=80, k=4, birth_length=5, ages=(0, 1.5), error_sd=2, seed=1)
    priors = {"linf": (80, 10), "birth_length": (5, 2)}
    fit = gl.bayes(fish, **priors)
    assert not fit.ok
    assert fit.title != gl.bayes(fish, **priors, k_bounds=(0, 10)).title
    assert has(fit.problems[:1], "on_bound", "k", 3)
    with refused("no_estimate", "k_bounds="):
        fit.curve()
    wider = gl.bayes(fish, **priors, k_bounds=(0, 10))
    assert wider.ok
    assert wider.params["k"] == approx(4, abs=0.3)


@pytest.mark.parametrize(
    ("bounds", "facts"),
    [
        ({"error_bounds": (0, 2)}, ("error_sd", 2)),
        ({"error_bounds": (20, 50)}, ("error_sd", 20)),
        ({"k_bounds": (0.2, 1)}, ("k", 0.2)),
    ],
)
def test_a_bound_that_sets_the_answer_is_a_failure(bounds, facts):
    fit = gl.bayes(AGES, **NIGHT, **bounds)
    assert not fit.ok
    assert has(fit.problems[:1], "on_bound", *facts)


def test_a_bound_that_trims_a_tail_is_only_a_doubt():
    upper = gl.bayes(AGES, **NIGHT).confint(0.93).loc["k", "upper"]
    fit = gl.bayes(AGES, **NIGHT, k_bounds=(0, upper))
    assert fit.ok
    assert has(fit, "on_bound")


def test_animals_that_did_not_grow_fail_with_a_cause():
    tags = TAGS.assign(release_length=100.0, recapture_length=100 + np.resize([-2, 2], 80))
    fit = gl.bayes(tags, linf=(270, 30))
    assert not fit.ok
    assert codes(fit)[0] == "no_growth"


def test_lengths_that_fall_with_age_fail():
    falling = AGES.assign(length=400 - AGES["length"])
    assert not gl.bayes(falling, linf=(270, 60), birth_length=(200, 100)).ok


@pytest.mark.parametrize("simulate", [gl.simulate_ages, gl.simulate_tags])
def test_exact_data_give_their_curve_and_say_so(simulate):
    fit = gl.bayes(simulate(linf=270, k=0.112, n=30, seed=1), **NIGHT)
    assert list(fit.params[["linf", "k"]]) == approx([270, 0.112], rel=1e-5)
    assert has(fit, "no_scatter")
    assert np.isfinite(fit.confint()).all(axis=None)


def test_a_long_low_tail_is_named_and_does_not_bend_the_curve():
    """Animals of one age may all be fully grown, and any high k would then do."""
    ages = gl.simulate_ages(ages=(5, 5), n=50, error_sd=5, seed=1)
    fit = gl.bayes(ages, **NIGHT)
    assert fit.curve().length(5) == approx(ages["length"].mean(), rel=0.01)
    assert has(fit, "on_bound", "k", 3)
    assert gl.bayes(ages, **NIGHT, k_bounds=(0, 6)).se["k"] > 1.5 * fit.se["k"]


def test_what_the_rows_are_is_never_passed_over():
    for table, *said in [
        (TAGS.assign(animal=np.arange(80) // 2), "repeated_animals", 40),
        (AGES.assign(species=["dusky", "night"] * 40), "several_species", 2),
        (AGES.assign(unit=["cm", "mm"] * 40), "mixed_units"),
        (AGES.assign(length=AGES["length"].mask(AGES.index == 3, 2500)), "unit_slip", "row 3"),
        (TAGS.assign(years=TAGS["years"] * 365), "time_not_in_years"),
        (TAGS.head(5), "too_few_animals", 5),
    ]:
        assert has(gl.bayes(table, **NIGHT).problems, *said)
    unaged = AGES.assign(age=AGES["age"].mask(AGES.index == 3))
    assert has(gl.bayes(unaged, **NIGHT).notes, "rows_left_out", "'age'")


def test_means_are_named_and_can_be_weighted():
    means = gl.datasets.load("night_means").query("sex == 'both' and kind == 'back_calculated'")
    means = means.assign(n=np.geomspace(300, 2, len(means)).round())
    vague = {"linf": (270, 60), "birth_length": (70, 60)}
    assert has(gl.bayes(means, **vague).problems, "unweighted_means", "weights='n'")
    fit, plain = gl.bayes(means, **vague, weights="n"), gl.fit_curve(means, weights="n")
    assert not has(fit, "unweighted_means")
    assert fit.params["k"] == approx(plain.params["k"], abs=0.1 * plain.se["k"])


def test_the_curve_of_tags_needs_a_birth_length():
    fit = gl.bayes(TAGS, linf=(270, 30))
    with refused("no_ages", "birth_length="):
        fit.curve()
    curve = fit.curve(birth_length=60)
    assert [curve.linf, curve.k, curve.birth_length] == approx([*fit.params[:2], 60], rel=0.001)
    assert gl.bayes(TAGS, **NIGHT).curve().birth_length == approx(70)


@pytest.mark.parametrize("parameter", ["linf", "k", "birth_length", "error_sd"])
def test_the_plot_draws_the_posterior_beside_the_prior(parameter):
    fit = gl.bayes(AGES, **NIGHT)
    ax = fit.plot(parameter=parameter)
    (x, density), (_, prior) = (line.get_data() for line in ax.lines)
    assert np.trapezoid(density, x) == approx(1, abs=0.01)
    assert np.trapezoid(x * density, x) == approx(fit.params[parameter], rel=0.01)
    peaks = {"linf": 0.3989 / 30, "k": 1 / 3, "birth_length": 0.3989 / 5, "error_sd": 1 / 270}
    assert prior.max() == approx(peaks[parameter], rel=0.001)
    assert ax.get_title("right") == "Simulated data"


@pytest.mark.parametrize(
    ("changes", "fact"),
    [
        ({"birth_length": None}, "birth_length="),
        ({"linf": 270}, "(mean, SD)"),
        ({"linf": (250, 350)}, "250 ± 350"),
        ({"linf": (270, 0)}, "linf"),
        ({"linf": (np.nan, 3)}, "nan"),
        ({"birth_length": (700, 50)}, "birth_length"),
        ({"k_bounds": (0.1, 0.1)}, "k_bounds"),
        ({"k_bounds": (0, 1000)}, 50),
        ({"error_bounds": 5}, "error_bounds"),
    ],
)
def test_a_bad_prior_is_named(changes, fact):
    with refused("bad_setting", fact):
        gl.bayes(AGES, **NIGHT | changes)


def test_bad_input_is_named():
    for table, changes, *said in [
        (AGES, {"draws": 10**9}, "over_limit", "draws"),
        (AGES.head(3), {}, "too_few_animals", 4),
        (AGES.head(0), {}, "empty_table"),
        (AGES.assign(age=0), {}, "one_age"),
        (AGES.assign(age=AGES["age"].mask(AGES.index == 7, -99)), {}, "negative_values", "row 7"),
        (AGES.assign(length="long"), {}, "not_numbers"),
        (AGES.assign(n=Limit.PRIOR_ROWS).round().iloc[[0, 0, 1, 2]], {}, "over_limit", "50,000"),
        (TAGS.drop(columns="years"), {}, "missing_column", "'years'"),
        (TAGS.assign(age=1, length=90), {}, "ambiguous_kind"),
        (TAGS, {"weights": "years"}, "bad_setting", "weights="),
        (TAGS.assign(recapture_length=TAGS["release_length"] - 5), {}, "swapped_columns"),
        (pd.DataFrame({"x": [1, 2]}), {}, "missing_column", "'x'"),
        ("sharks.csv", {}, "file_for_table"),
    ]:
        with refused(*said):
            gl.bayes(table, **NIGHT | changes)


def test_other_wrong_requests_are_named():
    fit = gl.bayes(TAGS, linf=(270, 30))
    sexed = TAGS.assign(sex=["F", "M"] * 40)
    for call, *said in [
        (lambda: fit.confint(95), "bad_setting", "level"),
        (lambda: fit.plot(parameter="birth_length"), "bad_setting", "'error_sd'"),
        (lambda: gl.repeat_studies(gl.bayes), "bad_setting", "prior="),
        (lambda: gl.fit_groups(gl.bayes, sexed, "sex", **NIGHT), "wrong_type", "Fit"),
    ]:
        with refused(*said):
            call()
