"""Made-up tables in the layouts that field workers keep. The right values are from plain SciPy."""

import re
import warnings
from pathlib import Path

import pandas as pd
import pytest
from pytest import approx

import growthlab as gl
from tests.said import has, warned

TABLES = Path(__file__).parent / "cases" / "tables"


def raw(name):
    return pd.read_csv(TABLES / f"{name}.csv")


def ages(name, **options):
    return gl.read_ages(TABLES / f"{name}.csv", **options)


def near(*values):
    return approx(list(values), rel=3e-4, abs=5e-5 if len(values) == 3 else 0)


either_way = pytest.mark.parametrize("load", [raw, ages])


@either_way
def test_the_edge_is_no_band(load):
    table = load("radii_plus_growth")
    back = gl.back_calculate(table)
    assert len(back.lengths) == 30
    assert list(back.by_age.length[:3]) == near(79.432, 101.044, 119.022)
    assert has(back, "edge_not_counted", 10)
    stated = gl.back_calculate(table, intercept=20)
    assert list(stated.by_age.length[:3]) == near(78.124, 100.183, 118.476)
    unaged = gl.back_calculate(table.drop(columns="age"))
    assert len(unaged.lengths) == 40
    assert has(unaged, "band_at_edge", 10)


def test_one_row_a_band():
    table = ages("ages_one_row_a_band")
    assert table.animal.equals(table["Fish ID"])
    fit = gl.fit_curve(table)
    assert fit.params["linf"] == approx(267.79, abs=0.01)
    assert fit.se["linf"] == approx(5.98, rel=0.01)
    assert has(fit.notes, "by_animal", 6)
    assert has(fit.problems, "too_few_animals", 6)
    renamed = raw("ages_one_row_a_band").rename(columns={"Age": "age", "TL": "length"})
    assert list(gl.fit_curve(renamed).se) == approx(list(fit.se))


@either_way
@pytest.mark.parametrize("name", ["maturity_counts", "maturity_shares"])
def test_maturity_with_counts(load, name):
    fit = gl.maturity(load(name))
    assert (fit.n, list(fit.params), fit.problems) == (155, near(103.407, 122.666), ())


def test_maturity_as_a_number_or_a_percentage_of_each_class():
    shares = raw("maturity_shares")
    number = (shares.mature * shares.n).round()
    for table in [
        shares.assign(mature=number),
        shares.assign(mature=(100 * shares.mature).round(1)),
        shares.assign(mature=(100 * shares.mature).round().map("{:.0f}%".format)),
        shares.assign(mature=number, immature=shares.n - number).drop(columns="n"),
        gl.read_ages(
            shares.assign(mature=number).set_axis(["TL", "Total", "No. mature"], axis=1),
            length="TL",
        ),
        gl.read_ages(
            shares.eval("mature = 100 * mature").set_axis(["FL", "N", "% mature"], axis=1)
        ),
    ]:
        assert list(gl.maturity(table).params) == near(103.407, 122.666)


def test_maturity_in_words():
    for fit in [
        gl.maturity(ages("maturity_words")),
        gl.maturity(raw("maturity_words"), against="Fork length"),
    ]:
        assert fit.params.to_dict() == approx({"l50": 98.432, "l95": 109.916}, rel=1e-4)
        assert has(fit.notes, "rows_left_out", "'mature'", 2)


@either_way
@pytest.mark.parametrize(("name", "count"), [("ages_unsexed", 10), ("ages_one_unsexed", 1)])
def test_the_unsexed_are_no_third_sex(load, name, count):
    report = gl.kimura(load(name), "sex")
    assert list(report.tests.loc["all", ["chi2", "df", "p"]]) == approx([4.867, 3, 0.18], abs=2e-3)
    assert has(report, "rows_left_out", count)


def test_an_aged_subsample_and_its_catch():
    name = "ages_subsample_and_catch"
    for table in (raw(name), ages(name, keep_unaged=True)):
        key = gl.age_length_key(table, width=10)
        assert list(key.ages.share) == approx([0.45, 0.38125, 0.08125, 0.0875])
        assert gl.fit_curve(table).n == 16
        assert has(gl.fit_curve(table).notes, "rows_left_out", "'age'", 64)
    with warned("rows_left_out", 64):
        aged = ages(name)
    assert has(gl.age_length_key(aged, width=10), "catch_missing", 64, "keep_unaged=True")


@either_way
def test_two_species(load):
    table = load("ages_two_species")
    (problem,) = gl.fit_curve(table).problems
    assert has(
        [problem], "several_species", "'Species'", "C. limbatus", "C. tilstoni", "fit_groups"
    )
    assert list(gl.fit_groups(gl.fit_curve, table, "Species").table.linf) == near(258.58, 165.41)
    assert gl.kimura(table, "Species").problems == ()


@pytest.mark.parametrize("options", [{}, {"age": "Age (quarters)"}])
def test_ages_in_quarters(options):
    table = ages("ages_in_quarters", **options)
    assert list(gl.fit_curve(table).params) == near(83.476, 0.91657, -0.0455)
    assert has(table.attrs["notes"], "unit_converted", "quarters")


def test_one_row_a_capture():
    odd = raw("tags_one_row_a_capture").set_axis(["Marca", "Fecha", "Talla"], axis=1)
    for source, options in [
        (TABLES / "tags_one_row_a_capture.csv", {}),
        (odd, {"tag": "Marca", "date": "Fecha", "length": "Talla"}),
    ]:
        with warned("rows_left_out", 3):
            table = gl.read_tags(source, **options)
        assert (len(table), list(gl.fabens(table).params)) == (14, near(100.411, 0.20235))
        paired = table.attrs["notes"][0]
        assert (paired.code, re.findall(r"\d+", paired)) == (
            "captures_paired",
            ["32", "14", "3", "1"],
        )
        assert [why.code for why in table.attrs["left_out"].values()].count("never_recaptured") == 3
        assert 2 * len(table) + len(table.attrs["left_out"]) == 32


@pytest.mark.parametrize("name", ["tags_1904_bare_serials.xlsx", "tags_disc_width.csv"])
def test_tags_as_others_keep_them(name):
    assert list(gl.fabens(gl.read_tags(TABLES / name)).params) == near(100.344, 0.20302)


def test_lengths_at_marking_and_at_recapture():
    with warned("unit_assumed", "years='dt'"):
        table = gl.read_tags(TABLES / "tags_lm_lr.csv")
    assert list(gl.fabens(table).params) == near(100.344, 0.20302)


@pytest.mark.parametrize("name", ["ages_headers_1", "ages_headers_2", "ages_two_lengths"])
def test_other_headers(name):
    fit = gl.fit_curve(ages(name))
    assert (list(fit.params), fit.problems) == (near(200.80, 0.2009, -1.3385), ())


def test_sexes_in_code_are_kept():
    table = ages("ages_headers_2")
    assert set(table.sex) == {"1", "2"}
    assert has(table, "unknown_sex_codes", "['1', '2']")


@either_way
def test_length_and_weight(load):
    assert list(gl.length_weight(load("length_weight")).params) == near(3.1816e-6, 3.0956)


def test_a_wide_scatter_is_no_alarm():
    fit = gl.fit_curve(ages("ages_wide_scatter"))
    assert (fit.params["linf"], fit.problems) == (approx(60.108, rel=1e-4), ())


def test_twins_are_no_alarm():
    with warnings.catch_warnings(action="error"):
        assert len(ages("ages_twin_pups")) == 24


@pytest.mark.parametrize("path", sorted(TABLES.iterdir()), ids=lambda path: path.stem)
def test_a_first_analysis_takes_every_layout_and_says_first_what_it_took(path):
    analysis = gl.first_analysis(path)
    assert any(fit.ok for fit in analysis.fits.values())
    for shown in (repr(analysis), analysis._repr_html_()):
        assert shown.index(analysis.taken.title) < shown.index(analysis.title)
    if path.suffix == ".csv":
        frame = pd.read_csv(path)
        for header in frame.columns.difference([f"band_{i}" for i in range(2, 6)]):
            assert header in repr(analysis.taken)
        assert list(gl.first_analysis(frame).fits) == list(analysis.fits)


@pytest.mark.parametrize(
    ("name", "row", "part"),
    [
        ("tags_one_row_a_capture", "captures_paired", "francis"),
        ("ages_one_row_a_band", "by_animal", "estimates"),
        ("maturity_counts", "counted_animals", "maturity"),
        ("ages_two_species", "plain_rows", "by_species"),
        ("ages_subsample_and_catch", "plain_rows", "catch"),
        ("radii_plus_growth", "plain_rows", "back_calculated"),
        ("length_weight", "plain_rows", "length_weight"),
    ],
)
def test_a_first_analysis_does_what_the_layout_calls_for(name, row, part):
    analysis = gl.first_analysis(TABLES / f"{name}.csv")
    assert analysis.taken.notes[0].code == row
    assert len(getattr(analysis, part)) > 1
