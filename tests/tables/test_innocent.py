"""A column with no bearing on the animals changes no result, in a table or in a part of it."""

import io
import json
import warnings
from functools import partial

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from pytest import approx

import growthlab as gl
from tests import error_rates_tables, samples
from tests.said import codes, has, warned
from tests.tables.made_up import OTHER, VAGUE, part_of, single_animals, tally, with_innocent_columns

pytestmark = pytest.mark.filterwarnings("ignore::growthlab.DataWarning")
seeds = st.integers(0, 10**6)
GRID = {"linf": range(230, 320, 20), "k": [0.2, 0.3, 0.4]}


def aged(rng):
    return single_animals(rng, 90)


def tagged(rng):
    return samples.sound_tags(110, 0.03, rng.integers(10**6)).round(2)


def growing(rng):
    return tagged(rng).query("recapture_length > release_length")


def vertebrae(rng):
    return gl.simulate_vertebrae(n=60, radius_cv=0.03, seed=rng.integers(10**6)).round(3)


def readings(rng):
    return gl.simulate_readings(rng.integers(0, 20, 60), readers=3, seed=rng.integers(10**6))


def catch(rng):
    return gl.simulate_lengths(k=0.3, seed=rng.integers(10**6))


def lives(rng):
    return samples.lives(15, rng.integers(10**6)).rename(columns={"animal": "Fish ID"}).round(1)


def fitted(method, **options):
    return lambda table: [(fit := method(table, **options)).n, *fit.params, *fit.se]


def part(method, name, *arguments, **options):
    return lambda table: getattr(method(table, *arguments, **options), name).select_dtypes("number")


METHODS = {
    **{
        m.__name__: (tagged, fitted(m))
        for m in (gl.fabens, gl.gulland_holt, gl.francis, gl.james, gl.wang)
    },
    "random_k": (growing, fitted(gl.random_k)),
    "laslett": (tagged, fitted(gl.laslett, birth_length=50)),
    "tags_and_ages": (aged, fitted(partial(gl.tags_and_ages, samples.sound_tags(60, 0.05, 1)))),
    "bayes": (aged, fitted(gl.bayes, linf=(200, 30), birth_length=(50, 10))),
    **{m.__name__: (aged, fitted(m)) for m in (gl.fit_curve, gl.maturity, gl.length_weight)},
    "by animal": (lives, fitted(gl.fit_curve)),
    "counts": (lambda rng: tally(rng, 400, header="n")[0], fitted(gl.fit_curve)),
    "fit_groups": (aged, part(partial(gl.fit_groups, gl.fit_curve), "table", "sex")),
    "kimura": (aged, part(gl.kimura, "tests", "sex")),
    "kappenman": (aged, part(gl.kappenman, "errors", "sex")),
    "compare_lines": (aged, part(gl.compare_lines, "tests", "age", "length", "sex")),
    "compare_samples": (aged, part(gl.compare_samples, "tests", "length", "sex")),
    "age_length_key": (aged, part(gl.age_length_key, "ages", width=20)),
    "Conversion": (aged, lambda table: gl.Conversion.fit(table, "length", "weight").slope),
    "birth_size": (tagged, gl.birth_size),
    "back_calculate": (vertebrae, part(gl.back_calculate, "by_age")),
    "marginal_increments": (vertebrae, part(gl.marginal_increments, "by_month")),
    "edge_analysis": (vertebrae, part(gl.edge_analysis, "counts")),
    "ageing_precision": (readings, gl.ageing_precision),
    "age_bias": (readings, part(gl.age_bias, "tests", "reader_1", "reader_2")),
    "shepherd": (catch, part(gl.shepherd, "surface", **GRID)),
    "elefan": (catch, part(gl.elefan, "surface", **GRID)),
}


def outcome(method, table):
    try:
        return np.asarray(method(table), float).ravel()
    except gl.DataError as error:  # a part may be too small for a method, with or without them
        return error.code


def through_a_file(table):
    read = gl.read(io.StringIO(table.to_csv(index=False)))
    return read.set_axis(table.index)


@pytest.mark.parametrize(("make", "method"), METHODS.values(), ids=METHODS)
@settings(max_examples=4)
@given(seed=seeds)
def test_no_estimate_and_no_error_moves(make, method, seed):
    rng = np.random.default_rng(seed)
    table = make(rng).reset_index(drop=True)
    more = with_innocent_columns(table, rng)
    rows = (
        part_of(table, rng).index
        if "n" not in table
        else table.sample(frac=1, random_state=1).index
    )
    right = approx(outcome(method, table.loc[rows]), rel=1e-6, nan_ok=True)
    assert outcome(method, more.loc[rows]) == right
    assert outcome(method, through_a_file(more).loc[rows]) == right
    assert outcome(method, through_a_file(more.loc[rows])) == right


@pytest.mark.parametrize("case", error_rates_tables.CASES.values(), ids=error_rates_tables.CASES)
def test_few_tables_are_misread(case):
    assert error_rates_tables.rates(case, 15)[0] == 0


@given(
    seed=seeds,
    header=st.sampled_from(["Number", "N", "num", "Count", "No. of fish", "Freq"]),
    columns=st.sampled_from([("age", "length"), ("sex", "age", "length")]),
)
def test_real_counts_keep_their_results(seed, header, columns):
    rng = np.random.default_rng(seed)
    table, written_out = tally(rng, 500, columns, header)
    table = with_innocent_columns(table, rng, [*OTHER, *VAGUE[4:]]).sample(frac=1, random_state=1)
    right = gl.fit_curve(written_out)
    for fit in (gl.fit_curve(table), gl.fit_curve(gl.read(table))):
        assert [fit.n, *fit.params, *fit.se] == approx([500, *right.params, *right.se], rel=1e-4)
        assert "unclear_counts" not in codes(fit)


def test_a_part_of_a_table_that_was_read_is_not_judged_again():
    counts, _ = tally(np.random.default_rng(1), 2000)
    few = gl.read(counts).iloc[::9]
    assert gl.maturity(few.assign(mature=few.age % 2)).n == few["Number"].sum()
    numbered = gl.read(single_animals(np.random.default_rng(1), 60).assign(n=range(1, 61)))
    assert gl.length_weight(numbered.iloc[[3, 1, 7, 5]]).n == 4


SHARKS = single_animals(np.random.default_rng(2), 80)
LITTERS = np.random.default_rng(2).integers(1, 5, 80)


@pytest.mark.parametrize(("header", "taken"), [("Number", False), ("Count", True)])
def test_a_doubt_is_a_problem_that_either_keyword_ends(header, taken):
    table = SHARKS.assign(**{header: LITTERS})
    with warned("unclear_counts", f"n={header!r}", "n=False"):
        read = gl.read(table)
    for fit in (gl.fit_curve(table), gl.fit_curve(read), gl.fit_curve(read.head(70))):
        assert has(fit.problems, "unclear_counts", f"n={header!r}")
    assert gl.fit_curve(read).n == (LITTERS.sum() if taken else 80)
    with warnings.catch_warnings(action="error"):
        for choice, n in [(header, LITTERS.sum()), (False, 80)]:
            settled = gl.read(table, n=choice)
            for fit in (gl.fit_curve(settled), gl.fit_curve(gl.read(settled))):
                assert (fit.n, fit.problems) == (n, ())


def test_a_column_that_is_named_after_the_reading_is_used():
    read = gl.read(SHARKS.assign(Number=LITTERS))
    fit = gl.fit_curve(read.rename(columns={"Number": "n"}))
    assert (fit.n, fit.problems) == (LITTERS.sum(), ())
    assert gl.fit_curve(read.drop(columns="Number")).problems == ()
    assert has(gl.fit_curve(gl.read(SHARKS).assign(animal=np.arange(80) % 40)), "by_animal", 40)


def test_two_files_that_number_their_animals_alike_can_be_joined():
    files = [single_animals(np.random.default_rng(seed), 50) for seed in (1, 2)]
    joined = pd.concat([gl.read(file.assign(ID=range(1, 51))) for file in files], ignore_index=True)
    assert "roles" in joined.attrs
    assert list(gl.fit_curve(joined).se) == approx(list(gl.fit_curve(pd.concat(files)).se))


def test_the_verdicts_can_be_stored_as_json():
    read = gl.read(SHARKS.assign(Number=LITTERS))
    read.attrs = json.loads(json.dumps(read.attrs))  # as to_parquet and read_parquet do
    assert (gl.fit_curve(read).n, len(gl.fit_curve(read).problems)) == (80, 1)


def test_the_sample_size_of_each_mean_under_a_vague_header():
    means = SHARKS.groupby("age").length.agg(length="mean", N="size").reset_index().iloc[::2]
    read = gl.read(means.drop(index=[2, 6]))
    assert list(gl.fit_curve(read, weights="n").se) == list(gl.fit_curve(read, weights="N").se)
    assert has(gl.fit_curve(read), "unweighted_means", "weights='n'")
