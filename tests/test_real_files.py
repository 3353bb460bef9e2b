"""Made-up files, each after a real one that was misread. The right values are from plain SciPy."""

import re
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from pytest import approx

import growthlab as gl
from tests.said import codes, has, names, of_this_table, refused, warned

FILES = Path(__file__).parent / "cases" / "files"
GRID = {"linf": range(44, 81), "k": np.linspace(0.1, 1.2, 56)}


def read(name, **options):
    return gl.read(FILES / f"{name}.csv", **options)


def raw(name):
    return pd.read_csv(FILES / f"{name}.csv")


def near(*values):
    return approx(list(values), rel=1e-3)


either_way = pytest.mark.parametrize("load", [read, raw])


@either_way
def test_specimen_numbers_are_no_counts(load):
    fit = gl.fit_curve(load("ages_specimen_numbers"))
    assert [fit.n, fit.params["linf"], fit.se["linf"]] == near(60, 294.48, 4.67)
    fit = gl.fit_curve(load("ages_num_restarts_daily"))
    assert ([fit.n, *fit.params[:2]], fit.problems) == (near(135, 475.37, 0.2524), ())


@pytest.mark.parametrize("options", [{}, {"animal": False}])
def test_a_haul_is_no_animal(options):
    fit = gl.fit_curve(read("ages_haul_number", **options))
    assert ([fit.n, fit.se["linf"]], of_this_table(fit.notes)) == (near(140, 13.35), [])


def test_three_names_that_clash_are_named_and_change_nothing():
    with warned("unclear_names"):
        table = read("ages_three_id_clashes")
    clashing = table.index[table["fish"].duplicated(keep=False)]
    fit = gl.fit_curve(table)
    assert len(clashing) == 6 and has(fit.problems, "unclear_names", *clashing, "animal=")
    assert list(fit.se) == approx(
        list(
            gl.fit_curve(
                pd.DataFrame(table.to_numpy()[:, :2]).set_axis(["age", "length"], axis=1)
            ).se
        )
    )


@pytest.mark.parametrize(
    ("name", "options"),
    [
        ("tags_month_first", {}),
        ("tags_weekdays", {}),
        ("tags_weekdays", {"dayfirst": False}),
        ("tags_length_twice", {}),
    ],
)
def test_the_same_tags(name, options):
    fit = gl.fabens(read(name, **options))
    assert [fit.n, *fit.params] == near(30, 304.63, 0.11711)


@pytest.mark.parametrize("name", ["tags_month_first", "tags_weekdays"])
def test_month_first_dates_are_not_read_day_first(name):
    with refused("wrong_date_order", "month-first", "dayfirst=False"):
        read(name, dayfirst=True)


def test_snout_vent_lengths():
    assert list(gl.fabens(read("tags_svl")).params) == near(91.07, 0.3332)


def test_merged_cells_and_a_hidden_sheet():
    table = gl.read(FILES / "ages_merged_and_hidden.xlsx")
    assert table.sex.value_counts().to_dict() == {"F": 30, "M": 30}
    assert table.length.iloc[0] == 234.2 and has(table, "hidden_sheets", "'old'")
    assert gl.read(FILES / "ages_merged_and_hidden.xlsx", sheet="old").length.iloc[0] == 187.36


@either_way
@pytest.mark.parametrize("name", ["readings_with_consensus", "readings_with_true_age"])
def test_a_consensus_or_a_known_age_is_no_reader(load, name):
    found = gl.ageing_precision(load(name))
    assert list(found[["ape", "cv"]]) == near(4.813, 6.807)
    assert found.attrs["readers"] == ("reader1", "reader2")
    other = raw(name).columns.drop(["fishID", "reader1", "reader2"])[0]
    assert len(gl.age_bias(load(name), other, "reader1").tests) == 3
    assert names(repr(found.round(1)), "'reader1'", "'reader2'")


@either_way
def test_each_animal_has_its_own_readers(load):
    found = gl.ageing_precision(load("readings_two_of_four"))
    assert list(found[["n", "ape", "cv", "d", "agreement"]]) == near(120, 5.556, 7.857, 5.556, 37.5)


@either_way
@pytest.mark.parametrize("name", ["lfq_control_tidy", "lfq_wide_dates", "lfq_long_dates"])
def test_length_frequencies(load, name):
    found = gl.elefan(load(name), **GRID)
    assert list(found.params[:2]) == approx([62, 0.46])
    assert not {"plus_group", "two_class_widths"} & set(codes(found))
    assert name == "lfq_control_tidy" or has(found.notes, "class_limits", "midpoints")


def test_an_empty_sample_is_left_out_with_a_note():
    table = read("lfq_empty_month")
    assert table.time.nunique() == 11 and has(table.attrs["notes"], "empty_samples", 2022.37)


@pytest.mark.parametrize(
    ("name", "code", "fact"),
    [("lfq_two_widths", "two_class_widths", 6), ("lfq_plus_group", "plus_group", 44)],
)
def test_uneven_classes_are_named_with_a_cure_that_works(name, code, fact):
    with warned(code, fact):
        table = read(name)
    for method in (gl.elefan, gl.shepherd):
        assert has(method(raw(name), **GRID).problems, code, fact)
    cured = eval("table" + re.search(r"\.\w+\('.*'\)", table.attrs["problems"][0])[0])
    assert code not in codes(gl.shepherd(cured, **GRID))


@either_way
@pytest.mark.parametrize("name", ["radii_as_increments", "radii_anu_prefix"])
def test_radii_and_widths(load, name):
    back = gl.back_calculate(load(name))
    assert len(back.lengths) == 242
    assert list(back.by_age.length[:3]) == approx([120.58, 193.36, 246.54], abs=0.01)


def test_weights_under_other_headers():
    fit = gl.length_weight(read("weights_spanish_batches", length="Talla", weight="Peso"))
    assert [fit.n, *fit.params] == near(90, 0.008142, 3.1351)
    with refused("unclear_header", "length='Talla', weight='Peso')"):
        read("weights_spanish_batches")
    for reader in (gl.read, gl.read_tags, gl.read_ages):
        with refused("unclear_header") as refusal:
            reader(FILES / "weights_spanish_batches.csv")
        assert "='Pez'" not in str(refusal.value)


def test_one_letter_among_the_weights():
    with warned("unreadable_values", "row 19", "'U'"):
        fit = gl.length_weight(read("weights_one_letter"))
    assert [fit.n, fit.params["b"]] == near(59, 2.9791) and has(fit, "rows_left_out", "row 19")
    assert has(gl.length_weight(raw("weights_one_letter")).problems, "unreadable_values", "row 17")


def test_two_units_of_length():
    assert codes(gl.length_weight(read("weights_mm_and_cm"))) == ["mixed_units"]


@either_way
def test_maturity_as_counts_by_age(load):
    assert list(gl.maturity(load("maturity_counts_by_age"), "age").params) == near(3.315, 5.647)


def test_several_structures_are_all_listed():
    structures = ["scale1", "scale2", "otolith1", "otolith2", "otolithC"]
    with refused("unclear_header", *(f"age={name!r}" for name in structures)):
        read("ages_several_structures")
    fit = gl.fit_curve(read("ages_several_structures", age="otolithC"))
    assert list(fit.params[:2]) == near(551.69, 0.1953)
    with warned("several_structures", "readers="):
        read("ages_several_structures", kind="readings")


REFUSED = {
    "tags_no_release_date": "missing_date",
    "ages_several_structures": "unclear_header",
    "ages_no_header": "no_header",
}


@pytest.mark.parametrize(("name", "code"), REFUSED.items())
def test_the_real_cause_is_named_and_no_call_is_shown(name, code):
    older = gl.read_tags if name.startswith("tags") else gl.read_ages
    for reader in (gl.read, older, gl.first_analysis):
        for source in (FILES / f"{name}.csv", raw(name)):
            with refused(code) as refusal:
                reader(source)
            assert not re.search(r"gl\.read\w*\(", str(refusal.value))


@pytest.mark.parametrize(
    "path",
    [p for p in sorted(FILES.iterdir()) if p.stem not in [*REFUSED, "weights_spanish_batches"]],
    ids=lambda path: path.stem,
)
def test_a_first_analysis_takes_every_kind(path):
    analysis = gl.first_analysis(path)
    part = {"lfq": "length_frequency", "readings": "precision", "radii": "back_calculated"}
    assert len(getattr(analysis, part.get(path.stem.split("_")[0], "fits"))) > 0
    assert analysis._repr_html_().count("<img") == len(analysis.plot().axes) > 0
