"""What a row is taken to be, and that the way a table is kept does not change the answer."""

from functools import partial

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx

import growthlab as gl
from tests import samples
from tests.said import codes, has, of_this_table

AGES, TAGS = samples.sound_ages(80, 0.08, seed=1), samples.sound_tags(60, 0.08, seed=1)
METHODS = {
    **{
        curve: (partial(gl.fit_curve, curve=curve), AGES)
        for curve in ("von_bertalanffy", "gompertz", "logistic", "schnute")
    },
    **{method.__name__: (method, AGES) for method in (gl.maturity, gl.length_weight)},
    **{m.__name__: (m, TAGS) for m in (gl.fabens, gl.gulland_holt, gl.francis, gl.james, gl.wang)},
}
every_method = pytest.mark.parametrize(("method", "table"), METHODS.values(), ids=METHODS)
seeds = st.integers(0, 10**6)


def with_counts(table, seed):
    counted = table.assign(n=np.random.default_rng(seed).integers(0, 5, len(table)))
    return counted, table.loc[table.index.repeat(counted.n)].reset_index(drop=True)


@pytest.mark.parametrize("name", ["von_bertalanffy", "maturity", "length_weight", "fabens"])
@given(seed=seeds)
def test_counts_give_what_their_rows_would(name, seed):
    method, table = METHODS[name]
    counted, written_out = with_counts(table, seed)
    fit, same = method(counted.sample(frac=1, random_state=seed)), method(written_out)
    assert (fit.n, fit.ok) == (same.n, same.ok)
    numbers = [[*f.params, *f.se, f.aicc] for f in (fit, same)]
    assert numbers[0] == approx(numbers[1], rel=1e-3, nan_ok=True)
    assert has(fit, "counted_animals", "'n'", len(written_out))


def test_counts_serve_the_tests_and_the_tables_too():
    readings = gl.simulate_readings(np.arange(30) % 12, seed=1)
    edges = pd.DataFrame({"month": np.arange(24) % 6 + 1, "edge": ["band"] * 12 + ["broad"] * 12})
    for analyse, table in [
        (lambda t: gl.kimura(t, "sex").tests, AGES),
        (lambda t: gl.kappenman(t, "sex").errors, AGES),
        (lambda t: gl.compare_lines(t, "age", "length", "sex").tests, AGES),
        (lambda t: gl.compare_samples(t, "length", "sex").tests[["d", "p"]], AGES),
        (lambda t: gl.age_length_key(t, width=20).ages, AGES),
        (lambda t: gl.age_bias(t, "reader_1", "reader_2").tests, readings),
        (lambda t: gl.edge_analysis(t).counts, edges),
        (lambda t: gl.francis(t).params, TAGS),
    ]:
        counted, written_out = with_counts(table, 1)
        assert analyse(counted).to_numpy() == approx(analyse(written_out).to_numpy(), rel=1e-4)


def test_the_night_sharks_counts_are_317_animals():
    counts = gl.read_ages(gl.datasets.load("night_counts"), length="length_class_midpoint")
    assert gl.fit_curve(counts).n == 317
    assert has(gl.fit_curve(counts, weights="n"), "counts_as_weights", "weights=")


def test_means_say_which_weighting_was_used():
    means = gl.datasets.load("dusky_means").query("kind == 'back_calculated'")
    for table in (means, means[["age", "length", "n"]]):
        plain, weighted = gl.fit_curve(table), gl.fit_curve(table, weights="n")
        assert list(plain.params) == list(gl.fit_curve(table[["age", "length"]]).params)
        assert has(plain.problems, "unweighted_means", "weights='n'")
        assert (
            has(weighted.notes, "weighted_means", "'n'") and len(of_this_table(weighted.notes)) == 1
        )
    sexes = pd.concat([means[["age", "length", "n"]].assign(sex=sex) for sex in "FM"])
    assert codes(gl.kimura(sexes, "sex")).count("unweighted_means") == 1


@pytest.mark.parametrize(
    ("column", "values", "code"),
    [
        ("n", np.linspace(0.5, 3, 80), "counts_not_whole"),
        ("n", np.arange(80) + 1, "counts_number_rows"),
        ("n", AGES.age + 1, "counts_follow_age"),
        ("Count", AGES.age, ""),
        ("Number", np.arange(80) + 501, ""),
        ("n", 1, ""),
    ],
)
def test_a_column_that_only_looks_like_a_count(column, values, code):
    fit = gl.fit_curve(AGES.assign(**{column: values}))
    assert list(fit.se) == list(gl.fit_curve(AGES).se)
    assert has(fit.problems, code, repr(column)) if code else not of_this_table(fit)


@every_method
def test_every_method_names_mixed_species(method, table):
    mixed = table.assign(species=np.resize(["dusky", "Dusky ", "night", None], len(table)))
    assert has(method(mixed).problems[:1], "several_species", 2, "'dusky', 'night'")
    assert method(table.assign(species="dusky")).problems == method(table).problems


def test_names_that_are_all_different_or_blank_change_nothing():
    for names in (range(80), [None] * 80, ["untagged"] * 70 + list("abcdefghij")):
        fit = gl.fit_curve(AGES.assign(Tag=names))
        assert (list(fit.se), of_this_table(fit)) == (list(gl.fit_curve(AGES).se), [])


def test_a_column_of_kinds_does_not_name_animals():
    assert not of_this_table(gl.fit_curve(AGES.assign(Fish=["wild", "farmed"] * 40)))


def test_bands_without_a_usual_name_are_suspected():
    lives = samples.lives(20, seed=1).sort_values(["animal", "age"])
    lives["length"] = lives.groupby("animal").length.transform(np.sort)
    odd = lives.rename(columns={"animal": "Individuo"}).sample(frac=1, random_state=1)
    assert has(gl.fit_curve(odd), "unnamed_animals", "animal='Individuo'")
    assert has(gl.fit_curve(lives[["age", "length"]]), "unnamed_animals", 20, "'animal'")


@pytest.mark.parametrize("unsexed", ["U", "unknown", "immature", "?", "", None, "juv", "both"])
def test_the_unsexed_take_no_part_in_a_test(unsexed):
    spelt = AGES.assign(sex=np.resize(["F", "male", "f ", "M"], 80))
    table = pd.concat([spelt, AGES.head(9).assign(sex=unsexed)], ignore_index=True)
    for test, part in [
        (partial(gl.kimura, by="sex"), "tests"),
        (partial(gl.kappenman, by="sex"), "errors"),
        (partial(gl.compare_lines, x="age", y="length", by="sex"), "tests"),
    ]:
        assert getattr(test(table), part).to_numpy() == approx(getattr(test(AGES), part).to_numpy())
        assert has(test(table), "rows_left_out", 9, "rows 80, 81")


def test_three_codes_of_sex_are_questioned():
    assert "more_than_two_sexes" in codes(gl.kimura(AGES.assign(sex=np.arange(80) % 3), "sex"))


@pytest.mark.parametrize("name", ["von_bertalanffy", "maturity", "length_weight"])
@pytest.mark.parametrize(("n", "cv"), [(160, 0.1), (1000, 0.15)])
def test_sound_samples_seldom_raise_an_alarm(name, n, cv):
    fits = [METHODS[name][0](samples.sound_ages(n, cv, seed)) for seed in range(60)]
    assert np.mean([bool(fit.problems) for fit in fits]) <= 0.1
    assert not any(has(fit, "linf_too_low") for fit in fits)


def test_an_animal_far_beyond_the_scatter_still_does():
    table = AGES.assign(length=AGES.length.mask(AGES.index == AGES.age.idxmax(), 400))
    assert "linf_too_low" in codes(gl.fit_curve(table))


def test_numbers_that_start_again_each_year_are_different_animals():
    table = AGES.assign(
        fish=np.arange(80) % 4 + 10 * (np.arange(80) // 16), year=np.arange(80) // 4
    )
    table = pd.concat(
        [
            table.assign(age=AGES.age // 4),
            table.assign(age=AGES.age // 4, year=table.year + 50, length=AGES.length * 1.04),
        ]
    )
    fit = gl.fit_curve(table.rename(columns={"fish": "animal"}))
    assert list(fit.se) == list(gl.fit_curve(table[["age", "length"]]).se)
    assert has(fit, "names_start_again", "['year']")
    unexplained = table.rename(columns={"fish": "animal"}).drop(columns=["year", "sex"])
    assert "names_not_animals" in codes(gl.fit_curve(unexplained))
    lives = samples.lives(20, seed=1)
    restarted = lives.assign(animal=lives.animal % 10, site=lives.animal // 10)
    assert list(gl.fit_curve(restarted).se) == approx(list(gl.fit_curve(lives).se))


def test_values_at_capture_repeated_for_each_band_are_questioned():
    table = AGES.rename_axis("animal").reset_index()
    assert "repeated_values" in codes(gl.fit_curve(table.loc[table.index.repeat(table.age + 1)]))


@pytest.mark.parametrize("header", ["CANoAtLngt", "Freq", "Anzahl"])
def test_counts_under_other_headers_are_used_or_suspected(header):
    fish = samples.sound_ages(900, 0.08, seed=1)[["age", "length"]].round({"length": -1})
    fit = gl.fit_curve(fish.value_counts().reset_index(name=header))
    assert fit.n == 900 if header != "Anzahl" else has(fit, "unnamed_counts", "n='Anzahl'")
    assert not of_this_table(gl.fit_curve(fish.assign(month=np.arange(900) % 12 + 1)))


def test_units_by_row_are_converted_by_the_reader_or_else_named():
    table = AGES.assign(age=AGES.age * 4, age_units="quarters")
    assert has(gl.fit_curve(table), "mixed_units", "'age_units'", "['quarters']")
    fit = gl.first_analysis(table).fits["von_bertalanffy"]
    assert (list(fit.params), fit.problems) == (approx(list(gl.fit_curve(AGES).params)), ())
    assert has(
        gl.fit_curve(AGES.assign(length_type=["TL", "FL"] * 40)), "mixed_units", "'length_type'"
    )
